"""`shelfplanner check`, and the sample files that it must read right."""

import json

import pytest

from shelfplanner.files.project_file import save_project
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers.shared_files import shared_file
from tests.helpers.shop_files import HEADER, ROWS, text_file, workbook
from tests.helpers.stores import worked_example
from ui.cli import main


@pytest.fixture
def run(capsys):
    def run(*arguments):
        status = main([*map(str, arguments), "--json"])
        return status, json.loads(capsys.readouterr().out)

    return run


def test_a_ready_store(tmp_path, run):
    status, report = run("check", workbook(tmp_path, [HEADER, ROWS[0]]), "--shelf-length", 70)
    item = {"sku": "001", "name": "Black tea", "category": "Tea", "width_cm": 8, "price": 4, "unit_profit": 1}
    expected = {"ready": True, "missing": [], "items": [{**item, "units": 1400}], "problems": [], "period_days": None}
    assert status == 0 and {key: report[key] for key in expected} == expected


def test_what_is_missing_and_wrong(tmp_path, run):
    status, report = run("check", workbook(tmp_path, [["SKU", "Category", "Price", "Cost"], ["1", "Tea", "ask", 2]]))
    assert (status, report["ready"]) == (2, False)
    assert report["missing"] == ["Width (cm)", "Units sold", "Shelf length (cm)"]
    assert (report["items"][0]["price"], report["items"][0]["unit_profit"]) == (None, None)
    places = [(p["severity"], p["file"], p["sheet"], p["cell"]) for p in report["problems"] if "ask" in p["message"]]
    assert places == [("error", "items.xlsx", "Sheet1", "C2")]


def test_a_file_that_cannot_be_read_still_gives_json(tmp_path, run):
    status, report = run("check", tmp_path / "gone.csv")
    assert (status, report["items"], report["problems"][0]["file"]) == (2, [], "gone.csv")


def test_a_saved_project(tmp_path, run):
    save_project(Project(draft_of(worked_example())), tmp_path / "shop.shelfplan")
    status, report = run("check", tmp_path / "shop.shelfplan")
    assert (status, len(report["items"])) == (0, 6)


def test_the_account_for_people(tmp_path, capsys):
    path = text_file(tmp_path, "Code,Lager,Hinta\n1,5,2")
    assert main(["check", str(path), "--map", "Hinta=Price"]) == 2
    out, err = capsys.readouterr()
    lines = {" ".join(line.split()) for line in out.splitlines()}
    assert lines >= {
        "Which is the item's code? “Code”, an SKU", "The money? “Hinta”, each", "How many sold? not in this file",
        "“Lager” not used",
    }  # fmt: skip
    assert "Category is missing" in err


def test_the_sample_tills(run):
    for case in json.loads(shared_file("tills/expected.json").read_text(encoding="utf-8")):
        paths = [shared_file(f"tills/{name}") for name in case["files"]]
        status, report = run("check", *paths, "--shelf-length", 100)
        assert (status, report["missing"]) == (2 if case["missing"] else 0, case["missing"]), case["shows"]
        for item, expected in zip(report["items"], case["items"], strict=True):
            assert {key: item[key] for key in expected} == pytest.approx(expected), case["shows"]


@pytest.mark.parametrize("size", ["small", "large"])
def test_the_raw_aalto_files_are_the_aalto_stores(run, size):
    status, raw = run("check", shared_file(f"aalto/{size}/products.csv"), "--unit", "mm", "--shelf-length", 2520)
    _, clean = run("check", shared_file(f"stores/aalto-{size}.xlsx"))
    assert status == 0
    for key, slack in (("price", 1e-6), ("unit_profit", 1e-5), ("units", 1e-6), ("width_cm", 0.1)):
        assert [item[key] for item in raw["items"]] == pytest.approx([item[key] for item in clean["items"]], abs=slack)


def test_rules_that_cannot_be_met_are_a_warning(tmp_path, run):
    bounds = [["Category", "Min width (cm)"], ["Tea", 60], ["Salt", 50]]
    path = workbook(tmp_path, {"Items": [HEADER, *ROWS], "Categories": bounds})
    status, report = run("check", path, "--shelf-length", 70)
    assert (status, report["ready"]) == (0, True)
    assert "No plan can meet the rules" in report["problems"][0]["message"]
    assert run("check", path, "--shelf-length", 200)[1]["problems"] == []
