import json
import os
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

from shelfplanner.files.project_file import save_project
from shelfplanner.files.workbook import write_workbook
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers.pdfs import open_pdf, page_texts
from tests.helpers.plans import placed_plan, reset_plan
from ui.cli import main


def test_a_saved_plan_is_printed_with_no_screen(tmp_path):
    plan = reset_plan()
    save_project(Project(draft_of(plan.store), plan), tmp_path / "a.shelfplan")
    environment = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = ["report", tmp_path / "a.shelfplan", "--out", tmp_path / "a.pdf", "--paper", "Letter", "--json"]
    done = subprocess.run([sys.executable, "-m", "ui", *command], env=environment, capture_output=True, check=True)
    texts = page_texts(tmp_path / "a.pdf")
    result = json.loads(done.stdout)
    assert "guessed from the item's name" in result["warnings"].pop()
    assert result == {"pages": len(texts), "warnings": list(plan.warnings)}
    assert texts[0].startswith("Work order")
    assert open_pdf(tmp_path / "a.pdf")[0].get_size() == (612, 792)


def test_the_whole_pack_of_a_reset_is_on_offer(qapp, tmp_path):
    plan = reset_plan()
    save_project(Project(draft_of(plan.store), plan), tmp_path / "a.shelfplan")
    assert main(["report", str(tmp_path / "a.shelfplan"), "--out", str(tmp_path / "a.pdf"), "--whole-pack"]) == 0
    assert "Space by category" in " ".join(page_texts(tmp_path / "a.pdf"))


def test_a_stale_plan_is_printed_with_a_warning(qapp, tmp_path, capsys):
    plan = placed_plan()
    save_project(Project(draft_of(replace(plan.store, max_facings=3)), plan), tmp_path / "a.shelfplan")
    assert main(["report", str(tmp_path / "a.shelfplan"), "--out", str(tmp_path / "a.pdf")]) == 0
    assert "data has changed" in capsys.readouterr().err
    assert "data has changed" in page_texts(tmp_path / "a.pdf")[0]


def test_labels_get_the_prices_as_edited_since_and_a_missing_one_is_explained(qapp, tmp_path, capsys):
    plan = placed_plan()
    items = [replace(item, price=777.0, price_source="average" * (item.sku == "003")) for item in plan.store.items]
    save_project(Project(draft_of(replace(plan.store, items=tuple(items))), plan), tmp_path / "a.shelfplan")
    assert main(["report", str(tmp_path / "a.shelfplan"), "--out", str(tmp_path / "a.pdf")]) == 0
    assert page_texts(tmp_path / "a.pdf")[-1].count("777") == 3
    assert "or add a price list: Green tea 100 g (003)." in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "out", "words"),
    [
        ("empty.shelfplan", "a.pdf", "holds no plan"),
        ("store.xlsx", "a.pdf", "not a saved project"),
        ("absent.shelfplan", "a.pdf", "absent.shelfplan"),
        ("empty.shelfplan", "a.txt", ".pdf"),
        ("empty.shelfplan", "nowhere/a.pdf", "no folder"),
    ],
)
def test_what_cannot_be_printed_is_refused(qapp, tmp_path, capsys, name, out, words):
    draft = draft_of(placed_plan().store)
    save_project(Project(draft), tmp_path / "empty.shelfplan")
    write_workbook(draft, tmp_path / "store.xlsx")
    assert main(["report", str(tmp_path / name), "--out", str(tmp_path / out)]) == 2
    assert words in capsys.readouterr().err and not (tmp_path / out).exists()


def test_changed_prices_alone_get_labels_without_a_plan(qapp, tmp_path, capsys):
    store = reset_plan().store
    command = ["report", str(tmp_path / "a.shelfplan"), "--out", str(tmp_path / "a.pdf"), "--changed-prices"]
    save_project(Project(draft_of(store)), tmp_path / "a.shelfplan")
    assert main(command) == 2 and "no changed prices" in capsys.readouterr().err
    items = (replace(store.items[0], label_price=0.01), *store.items[1:])
    save_project(Project(draft_of(replace(store, items=items))), tmp_path / "a.shelfplan")
    assert main([*command, "--label-size", "strip", "--per-100"]) == 0
    (text,) = page_texts(tmp_path / "a.pdf")
    assert [item.sku for item in items if item.name in text] == ["001"]
    assert "60 × 25 mm" in text and "per 100 g" in text


def test_a_suppliers_copy_has_no_money_but_prices(qapp, tmp_path, capsys):
    plan = reset_plan()
    project = str(tmp_path / "a.shelfplan")
    save_project(Project(draft_of(plan.store), plan), project)
    assert main(["report", project, "--out", str(tmp_path / "a.pdf"), "--for-supplier"]) == 0
    text = " ".join(page_texts(tmp_path / "a.pdf")).lower()
    assert "planogram" in text and not [word for word in ("profit", "margin", "cost", "sold") if word in text]
    for command in ("report", "optimize"):
        assert main([command, project, "--out", str(tmp_path / f"{command}.xlsx"), "--for-supplier"]) == 0
        assert openpyxl.load_workbook(tmp_path / f"{command}.xlsx").sheetnames == [
            "Shelf list",
            "Range",
            "Space by brand",
        ]
    assert main(["optimize", project, "--out", str(tmp_path / "b.shelfplan"), "--for-supplier"]) == 2
    assert "A project holds your costs" in capsys.readouterr().err
