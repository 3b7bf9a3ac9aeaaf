"""The month's commands: plan a section, adopt it, add the new sales."""

import json

import pytest

from shelfplanner.files.project_file import open_project
from shelfplanner.files.workbook import write_workbook
from shelfplanner.store.draft import draft_of
from tests.helpers.stores import worked_example
from ui.cli import main

SALES = {"001": 40, "002": 30, "004": 20}


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main([*line.split(), "--json"]) == status, capsys.readouterr().err
        return json.loads(capsys.readouterr().out)

    write_workbook(draft_of(worked_example()), tmp_path / "store.xlsx")
    run.plan = run("optimize store.xlsx --out plan.shelfplan")
    return run


def report(tmp_path, header, *leads):
    lines = [f"{lead}{sku},{units}" for lead in leads for sku, units in SALES.items()]
    (tmp_path / "sales.csv").write_text("\n".join([header, *lines]))


def test_an_adopted_plan_is_today(run):
    assert run("adopt plan.shelfplan --out shop.shelfplan")["changes"] == run.plan["changes"] > 0
    today = run("evaluate shop.shelfplan")
    assert (today["facings"], today["profit"]) == (run.plan["facings"], pytest.approx(run.plan["profit"]))


def test_adopting_a_section_leaves_the_rest_open(run):
    before = run("evaluate store.xlsx")["facings"]
    done = run("adopt plan.shelfplan --category Tea --date 2026-03-02 --out shop.shelfplan")
    tea = {item.sku for item in worked_example().items if item.category == "Tea"}
    wanted = {sku: (run.plan["facings"] if sku in tea else before)[sku] for sku in before}
    assert run("evaluate shop.shelfplan")["facings"] == wanted
    assert done["changes"] + done["changes_left"] == run.plan["changes"]


def test_a_section_that_the_store_lacks_names_the_nearest(run):
    assert "Tea" in run("optimize store.xlsx --category Tee", 2)["error"]
    assert "A:3" in run("optimize store.xlsx --bay 3", 2)["error"]


def test_the_same_days_count_once(run, tmp_path):
    report(tmp_path, "Week,SKU,Units sold", "2026-W10,", "2026-W11,")
    assert "14 days" in run("update plan.shelfplan sales.csv --out once.shelfplan")["summary"][0]
    assert "count once" in " ".join(run("update once.shelfplan sales.csv --out twice.shelfplan")["summary"])
    assert open_project("once.shelfplan").draft.history == open_project("twice.shelfplan").draft.history


def test_an_undated_month_is_not_taken_for_a_week(run, tmp_path):
    report(tmp_path, "SKU,Units sold", "")
    assert "--days" in run("update plan.shelfplan sales.csv --out new.shelfplan", 2)["error"]
    assert not (tmp_path / "new.shelfplan").exists()
    run("update plan.shelfplan sales.csv --from 2026-03-02 --days 28 --out new.shelfplan")
    units = {item["sku"]: item["units"] for item in run("check new.shelfplan")["items"]}
    assert units["001"] == SALES["001"] / 4


@pytest.mark.parametrize(
    ("text", "cause"),
    [("Week,SKU,Units sold\n2026-W10,X1,4\n2026-W10,X2,5", "this shop"), ("SKU,Width (cm)\n001,-4\n002,8", "B2")],
)
def test_a_file_that_would_spoil_the_project_is_refused(run, tmp_path, text, cause):
    (tmp_path / "new.csv").write_text(text)
    before = (tmp_path / "plan.shelfplan").read_bytes()
    assert cause in run("update plan.shelfplan new.csv --out plan.shelfplan", 2)["error"]
    assert (tmp_path / "plan.shelfplan").read_bytes() == before


def test_history_lists_re_dates_and_removes_a_report(run, tmp_path):
    report(tmp_path, "SKU,Units sold", "")
    before = run("evaluate plan.shelfplan")["profit"]
    run("update plan.shelfplan sales.csv --from 2026-03-02 --days 7 --out shop.shelfplan")
    listed = run("history shop.shelfplan --redate 2 --days 14 --out shop.shelfplan")["reports"]
    assert listed == run("history shop.shelfplan")["reports"]
    assert listed[1] == {"id": 2, "file": "sales.csv", "first_day": "2026-03-02", "days": 14, "units": 90}
    assert "--out" in run("history shop.shelfplan --remove 2", 2)["error"]
    assert run("history shop.shelfplan --remove 2 --out shop.shelfplan")["reports"] == []
    assert run("evaluate shop.shelfplan")["profit"] == pytest.approx(before)


def test_sales_in_the_future_are_questioned(run, tmp_path):
    report(tmp_path, "SKU,Units sold", "")
    warnings = run("update plan.shelfplan sales.csv --from 2150-03-02 --days 7 --out shop.shelfplan")["warnings"]
    assert "still to come" in warnings[0]
