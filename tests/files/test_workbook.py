import dataclasses
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner.analysis.tables import HEADERS, category_table
from shelfplanner.atomic_write import SaveError
from shelfplanner.demand.model import build_model
from shelfplanner.files.plan_workbook import write_plan
from shelfplanner.files.workbook import write_template, write_workbook
from shelfplanner.importing.loading import load_store, read_files
from shelfplanner.plan import Plan
from shelfplanner.store.build import build_store
from shelfplanner.store.columns import ITEMS, PLAN_SHEETS, SETTINGS, TABLES
from shelfplanner.store.draft import draft_of
from shelfplanner.store.editing import with_changes
from shelfplanner.store.shelving import with_pillar, with_standard_bays
from tests.helpers.plans import best_plan, placed_plan, todays_shelves
from tests.helpers.stores import random_store, worked_example

AWKWARD = [
    "=1+1", "+1", "-2", "@SUM(A1)", "<b>x</b>", "A&B", "#N/A", "NA", "TRUE", "Total", "007", "1e5", "1/2", "'quoted",
    "چای سیاه", "bell\x07tab\tend", "two\r\nlines", "_x0041_", "a_x005F_b", "\uffff",
]  # fmt: skip
TEXTS = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=8).filter(
    lambda text: text == text.strip() and text.isprintable()
)


def cells(sheet):
    head, *body = sheet.values
    return [dict(zip(head, row, strict=True)) for row in body]


@given(st.integers(0, 10**6), st.lists(TEXTS, min_size=4, max_size=4), st.booleans())
@settings(max_examples=30)
def test_an_exported_plan_reads_back_as_its_store(tmp_path_factory, seed, texts, shelves):
    draft = draft_of(random_store(seed))
    draft = with_changes(draft, "items", {0: {"sku": texts[0] + "."}})
    draft = with_changes(draft, "items", {0: {"name": texts[1], "brand": texts[2], "barcode": "0012345678905"}})
    draft = with_changes(draft, "categories", {0: {"name": texts[3] + "."}})
    draft = with_changes(draft, "settings", {0: {"name": texts[1]}})
    store = build_store(with_pillar(with_standard_bays(draft), [0], 1, 2) if shelves else draft)
    path = tmp_path_factory.mktemp("plan") / "plan.xlsx"
    write_plan(Plan(build_model(store), [1] * len(store.items)), path)
    assert load_store(path) == store


def test_awkward_text_stays_text_as_a_sku_a_name_and_a_category(tmp_path):
    first = worked_example().items[0]
    items = tuple(dataclasses.replace(first, sku=text, name=text, category=text) for text in AWKWARD)
    store = build_store(draft_of(dataclasses.replace(worked_example(), items=items, categories=())))
    write_plan(Plan(build_model(store), [1] * len(items)), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}
    assert load_store(tmp_path / "plan.xlsx") == store


def test_margins_under_one_per_cent_are_not_read_back_as_fractions(tmp_path):
    draft = with_changes(draft_of(worked_example()), "items", {n: {"margin_percent": 0.25} for n in range(6)})
    draft = with_changes(draft, "settings", {0: {"keep_top_sellers_percent": 0.5}})
    write_workbook(draft, tmp_path / "store.xlsx")
    assert load_store(tmp_path / "store.xlsx") == build_store(draft)


def test_unfinished_work_is_written_as_it_stands(tmp_path):
    changes = {0: {"price": "ask Sam"}, 1: {"width_cm": None}, 2: {"set_aside": True}}
    draft = with_changes(draft_of(worked_example()), "items", changes)
    write_workbook(draft, tmp_path / "store.xlsx")
    assert read_files([tmp_path / "store.xlsx"]).draft.items == draft.items


def test_estimates_stay_estimates(tmp_path):
    draft = with_changes(draft_of(worked_example()), "items", {n: {"width_cm": None} for n in range(6)})
    store = build_store(with_changes(draft, "categories", {n: {"typical_width_cm": 8} for n in range(2)}))
    write_plan(best_plan(store), tmp_path / "plan.xlsx")
    assert load_store(tmp_path / "plan.xlsx") == store


def test_the_template_explains_every_column(tmp_path):
    write_template(tmp_path / "template.xlsx")
    book = openpyxl.load_workbook(tmp_path / "template.xlsx")
    for table in TABLES.values():
        headings = book[table.sheet]["A"][1:] if table is SETTINGS else book[table.sheet][1]
        assert [(cell.value, cell.comment.text) for cell in headings] == [(c.header, c.note) for c in table.columns]
    assert {"Setting": "Keep top sellers %", "Value": 20} in cells(book["Store"])
    formats = {
        cell.value: book["Items"].column_dimensions[cell.column_letter].number_format for cell in book["Items"][1]
    }
    assert (formats["SKU"], formats["Barcode"], formats["Price"]) == ("@", "@", "General")


def test_the_manual_names_every_column():
    manual = (Path(__file__).resolve().parents[2] / "docs" / "reference" / "workbook.md").read_text(encoding="utf-8")
    assert [column.header for table in TABLES.values() for column in table.columns if column.header not in manual] == []


def test_a_filled_in_template_is_a_store(tmp_path):
    write_template(path := tmp_path / "template.xlsx")
    book = openpyxl.load_workbook(path)
    row = {"sku": "001", "category": "Tea", "width_cm": 8, "price": 4, "margin_percent": 25, "units_sold": 40}
    book["Items"].append([row.get(column.key) for column in ITEMS.columns])
    book["Store"]["B3"] = 70
    book.save(path)
    store = load_store(path)
    assert (store.items[0].sku, store.shelf_length_mm, store.keep_top_sellers_percent) == ("001", 700, 20)


def test_the_export_shows_the_plans_figures_ready_to_filter_and_print(tmp_path):
    plan = best_plan()
    write_plan(plan, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == [*PLAN_SHEETS[:5], "Space against sales", "Items", "Categories", "Store"]
    summary = cells(book["Summary"])
    assert (summary[0]["Today"], summary[0]["Plan"]) == pytest.approx((66.4, 97.965017))
    assert any("drops top sellers" in (row["Measure"] or "") for row in summary)
    *items, _, total = cells(book["Plan by item"])
    assert {row["SKU"]: row["Facings"] for row in items} == plan.facings_by_sku
    assert (total["Facings"], total["Profit"]) == pytest.approx((7, plan.profit))
    expected = category_table(plan).rename(columns=HEADERS).to_dict("records")
    assert cells(book["Plan by category"])[:2] == expected
    assert book["Plan by item"].auto_filter.ref.endswith("7")
    for sheet in book:
        assert (sheet.freeze_panes, sheet.print_title_rows, sheet.page_setup.fitToWidth) == ("A2", "$1:$1", 1)


def test_a_placed_plan_lists_its_positions_and_its_moves(tmp_path):
    plan = placed_plan()
    write_plan(plan, tmp_path / "plan.xlsx", todays_shelves())
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    listed = {(row["SKU"], row["Bay"], row["Shelf"], row["From left (cm)"]) for row in cells(book["Shelf list"])}
    assert listed == {(each.sku, each.bay, each.shelf, each.x_mm / 10) for each in plan.placements}
    assert "Yes" in [row["Moved"] for row in cells(book["Changes"])]


def test_without_todays_facings_nothing_is_claimed_about_today(tmp_path):
    items = tuple(dataclasses.replace(item, current_facings=None) for item in worked_example().items)
    write_plan(best_plan(dataclasses.replace(worked_example(), items=items)), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert "Changes" not in book
    assert not [cell.value for sheet in book for cell in sheet[1] if "today" in cell.value.lower()]


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def disk_full(book, file):
        file.write(b"PK")
        raise OSError(28, "No space left on device")

    (path := tmp_path / "plan.xlsx").write_bytes(b"earlier")
    monkeypatch.setattr(openpyxl.Workbook, "save", disk_full)
    with pytest.raises(SaveError, match="No space left"):
        write_plan(best_plan(), path)
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("plan.xlsx", b"earlier")]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_opens_the_export_and_saves_the_same_store(tmp_path):
    store = build_store(with_changes(draft_of(worked_example()), "items", {0: {"name": "=1+1"}, 1: {"name": "A&B"}}))
    write_plan(best_plan(store), tmp_path / "plan.xlsx")
    command = [shutil.which("soffice"), f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless"]
    command += ["--convert-to", "xlsx", "--outdir", tmp_path / "saved", tmp_path / "plan.xlsx"]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    assert load_store(tmp_path / "saved" / "plan.xlsx") == store
