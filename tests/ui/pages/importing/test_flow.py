"""Dropping and pasting files, through the real wizard."""

import subprocess
import sys
from datetime import date

import pytest
from PySide6.QtCore import Qt

from shelfplanner.importing.loading import read_files
from shelfplanner.project import Project
from shelfplanner.settings import Section
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.editing import with_changes
from tests.helpers.import_wizard import Shop
from tests.helpers.shop_files import CELLS, HEADER, ROWS, text_file, workbook
from tests.helpers.stores import worked_example
from tests.helpers.trading_shop import TradingShop
from ui.pages.importing.flow import fill_gaps, import_files, import_text
from ui.pages.importing.plan_step import Start
from ui.pages.importing.questions import usual_spans
from ui.system import preferences

FOREIGN = "Zork,<b>Blip</b>,Quux,Frob\nA,Tee,4,80\nB,Suola,1,95"
# Undated, with no costs, widths or facings.
TILL = """SKU,Item,Category,Items sold,Price
    T1,Black tea,Tea,80,4
    T2,Green tea,Tea,40,5
    T3,Mint tea,Tea,4,3
    S1,Sea salt,Salt,20,1
    S2,Rock salt,Salt,8,2"""
FOUR_WEEKS = date(2025, 1, 6), date(2025, 2, 2)


def receipts(first, days, **units):
    lines = (f"2025-01-{day:02},{sku},{count}" for day in range(first, first + days) for sku, count in units.items())
    return "\n".join(["Date,SKU,Qty", *lines])


@pytest.fixture
def shop(qtbot, workspace):
    return Shop(qtbot, workspace)


@pytest.fixture
def at_the_gaps(shop, tmp_path):
    wizard = shop.drop_and_confirm(text_file(tmp_path, TILL))
    shop.say_days(wizard, *FOUR_WEEKS)
    shop.click(wizard.next)
    assert wizard.step is wizard.gaps
    return wizard


def figures(wizard):
    return [card.figure.text() for card in wizard.check.cards.values()]


def test_our_own_workbook_opens_as_it_is(shop, tmp_path):
    store = [["Shelf length (cm)", 90], ["Period (days)", 7]]
    assert shop.drop(workbook(tmp_path, {"Items": [HEADER, *ROWS], "Store": store})) is None
    assert [row.cells for row in shop.document.draft.items] == CELLS
    assert not build_store(shop.document.draft).is_careful
    assert shop.document.folder == tmp_path and not shop.document.is_modified


def test_a_pasted_table_becomes_a_careful_project(shop):
    import_text(shop.workspace, "\n".join("\t".join(map(str, row)) for row in [HEADER, *ROWS]), shop.window)
    shop.finish(shop.settle())
    settings = shop.document.draft.settings
    assert shop.column("units_sold") == [1400, 12, 10]
    assert (settings.get("planning"), settings.get("keep_top_sellers_percent")) == ("careful", 20)


def test_a_refusal_is_shown_and_the_project_stays(shop, tmp_path):
    shop.document.open(project := Project(draft_of(worked_example())))
    errors = []
    shop.workspace.tasks.failed.connect(errors.append)
    assert shop.drop(tmp_path / "~$items.xlsx") is None
    assert "lock file" in str(errors[0])
    assert shop.document.project is project


def test_an_undated_report_gets_no_weekly_figure_until_its_days_are_given(shop, tmp_path):
    wizard = shop.drop_and_confirm(text_file(tmp_path, TILL))
    assert wizard.step is wizard.check and not wizard.next.isEnabled()
    assert figures(wizard) == ["?", "?", "?", "5"]
    shop.say_days(wizard, *FOUR_WEEKS)
    assert figures(wizard) == ["142", "?", "28 days", "5"]
    assert wizard.check.sellers.texts()[0] == ["Black tea", "20", "80"]
    assert [line[0] for line in wizard.check.categories.texts()] == ["Tea", "Salt"]
    shop.click(next(iter(wizard.check.days.buttons.values())))
    assert figures(wizard)[:3] == ["568", "?", "7 days"]


def test_the_usual_spans_are_whole_and_over():
    week, _, month, *_ = usual_spans(date(2024, 3, 3)).values()
    assert (week, month) == ((date(2024, 2, 19), date(2024, 2, 25)), (date(2024, 2, 1), date(2024, 2, 29)))


def test_a_figure_leads_to_its_column_and_follows_the_correction(shop, tmp_path):
    wizard = shop.drop_and_confirm(text_file(tmp_path, "SKU,Category,Price,Sold,Shelf tag\nA,Tea,4,10,5\nB,Tea,2,10,3"))
    shop.say_days(wizard, date(2025, 1, 6), date(2025, 1, 12))
    links = wizard.check.links["takings"]
    assert "items.csv" in links.text() and figures(wizard)[0] == "60"
    links.linkActivated.emit(str([source.label for source in links.sources].index("Price")))
    preview = wizard.roles.page.preview
    assert wizard.step is wizard.roles and preview.horizontalHeaderItem(preview.currentColumn()).text() == "Price"
    shop.answer(wizard, "money", "Shelf tag")
    shop.click(wizard.next)
    assert figures(wizard)[0] == "80"


def test_a_doubt_is_cured_by_its_button_and_not_asked_again(shop, tmp_path):
    rows = (
        f"2025-01-0{6 + n},{name},A{n},Tea,{sold},2" for name, sold in (("North", 10), ("South", 1)) for n in range(3)
    )
    path = text_file(tmp_path, "\n".join(["Date,Store,SKU,Category,Qty,Price", *rows]))
    wizard = shop.drop(path)
    (banner,) = wizard.roles.page.doubts.banners
    assert banner.property("role") == "note-warning"
    shop.click(next(button for button in banner.choices.values() if "South" in button.text()))
    south = figures(wizard)[0]
    shop.finish(wizard)
    assert sum(shop.column("units_sold")) * 2 == pytest.approx(float(south), abs=0.5) and float(south) < 30
    shop.document.close()
    wizard = shop.drop(path)
    assert wizard.step is wizard.check and figures(wizard)[0] == south and not wizard.check.doubts.banners
    assert "those of South alone" in wizard.check.chain.label.text()
    assert wizard.outcome.draft.settings.get("name") == "South"
    shop.click(wizard.cancel)
    shop.document.open(Project(with_changes(wizard.outcome.draft, "settings", {0: {"name": "NORTH"}})))
    assert "those of North alone" in shop.drop(path).check.chain.label.text()


def test_one_category_is_planned_on_its_own_bays_with_its_guesses_marked(shop, at_the_gaps):
    wizard, gaps = at_the_gaps, at_the_gaps.gaps
    gaps.margins.grid.item(0, 2).setText("a third")
    shop.click(wizard.next)
    assert wizard.step is gaps and "not a number" in wizard.refusal.label.text()
    gaps.margins.grid.item(0, 2).setText("33")
    assert gaps.widths.grid.item(0, 0).text() == "Black tea"
    gaps.widths.grid.item(0, 2).setText("70 mm")
    shop.click(wizard.next)
    shop.click(wizard.back)
    assert gaps.widths.grid.item(0, 2).text() == "70 mm"
    shop.click(wizard.next)
    shop.click(wizard.plan.choices[Start.CATEGORY])
    wizard.plan.shelves.setValue(2)
    assert not shop.document.is_open
    assert shop.click(wizard.next) is None
    store = shop.document.plan.store
    assert [(item.sku, item.width_mm, item.margin_percent, item.guessed) for item in store.items[:2]] == [
        ("T1", 70, 33, ("margin_percent",)),
        ("T2", 70, 33, ("width_cm", "margin_percent")),
    ]
    assert (len(store.items), store.shelf_length_mm, store.period_days, store.shelves_assumed) == (3, 2000, 7, False)
    assert store.items[0].units_sold == pytest.approx(20) and shop.document.is_modified


def test_a_scan_is_the_offered_start_and_guesses_no_width(shop, at_the_gaps, qtbot):
    shop.click(at_the_gaps.next)
    assert at_the_gaps.plan.start is Start.SCAN
    with qtbot.waitSignal(shop.workspace.scan_requested, timeout=60_000):
        at_the_gaps.next.click()
    cells = [row.cells for row in shop.document.draft.categories]
    assert cells == [{"name": name, "typical_margin_percent": 25} for name in ("Tea", "Salt")]


def test_with_facings_a_category_is_planned_in_the_space_that_it_has(shop, tmp_path):
    rows = [[*row, facings] for row, facings in zip(ROWS, (1, 3, 2), strict=True)]
    shop.finish(shop.drop(workbook(tmp_path, [[*HEADER, "Facings"], *rows])), Start.CATEGORY)
    plan = shop.document.plan
    assert plan.store.shelf_length_mm == 80 + 3 * 71 + 2 * 85
    assert plan.search.section == Section(categories=("Salt",)) and plan.facings.tolist()[:2] == [1, 3]


def test_the_open_projects_gaps_are_filled_as_one_undo_step(shop):
    gaps = {0: {"width_cm": None}, 1: {"price": None}, 5: {"category": None}}
    shop.document.open(Project(before := with_changes(draft_of(worked_example()), "items", gaps)))
    fill_gaps(shop.workspace, shop.window)
    wizard = shop.settle()
    assert wizard.step is wizard.gaps and wizard.gaps.unusable.isVisible() and not wizard.back.isEnabled()
    shop.finish(wizard)
    items = build_store(shop.document.draft).items
    assert (len(items), items[0].guessed, items[-1].category) == (5, ("width_cm",), "Other")
    shop.document.undo_stack.undo()
    assert shop.document.draft is before


def test_a_file_is_added_or_left_out_on_the_way(shop, tmp_path):
    wizard = shop.drop(text_file(tmp_path, "SKU,Category,Price,Cost\nA,Tea,4,3\nB,Tea,2,1"))
    shop.click(wizard.next)
    assert wizard.gaps.no_sales.isVisible()
    wizard.add_files([tmp_path / "gone.csv"])
    shop.settle()
    assert "gone.csv" in wizard.refusal.label.text()
    for name in ("sales.csv", "copy.csv"):
        wizard.add_files([text_file(tmp_path, receipts(6, 7, A=1, B=2), name)])
        shop.settle()
    assert wizard.step is wizard.roles and wizard.roles.page.reading.file == "copy.csv"
    shop.click(wizard.next)
    assert wizard.step is wizard.check and figures(wizard) == ["56", "21", "7 days", "2"]
    shop.click(wizard.back)
    shop.click(wizard.roles.page.uses["copy.csv", None])
    assert wizard.outcome.missing == ("Width", "Units sold")


def map_foreign(shop, wizard):
    for question, header in (("code", "Zork"), ("name", "<b>Blip</b>"), ("money", "Quux")):
        shop.answer(wizard, question, header)
    shop.read_as(wizard, 3, "Width")
    return wizard.roles.page


def test_unknown_headers_are_mapped_once_and_remembered(shop, tmp_path):
    wizard = shop.drop(text_file(tmp_path, FOREIGN))
    assert wizard.step is wizard.roles
    page = map_foreign(shop, wizard)
    assert page.preview.horizontalHeaderItem(2).text() == "<b>Blip</b>"
    assert (page.unit.isVisible(), page.unit.currentText()) == (True, "millimetres")
    assert "Not found: Category" in wizard.roles.status.text()
    shop.finish(wizard)
    assert (shop.column("sku"), shop.column("width_cm")) == (["A", "B"], [8, 9.5])

    shop.document.open(Project())
    wizard = shop.drop(text_file(tmp_path, FOREIGN.replace("80", "70"), "april.csv"))
    assert wizard.step is wizard.check
    shop.click(wizard.back)
    shop.choose(wizard.roles.page.unit, "centimetres")
    shop.finish(wizard)
    assert shop.column("width_cm") == [70, 95]


def test_cancel_changes_and_remembers_nothing(shop, tmp_path):
    path = text_file(tmp_path, FOREIGN)
    preferences.settings().setValue("import_answers", '{"damaged": 1}')
    wizard = shop.drop(path)
    map_foreign(shop, wizard)
    shop.qtbot.keyClick(wizard, Qt.Key.Key_Escape)
    assert shop.settle() is None and not shop.document.draft.items
    wizard = shop.drop(path)
    assert wizard.step is wizard.roles and not wizard.outcome.request.options.answers


def test_a_meaning_moves_from_one_column_to_another(shop, tmp_path):
    wizard = shop.drop(text_file(tmp_path, "SKU,Price [North],Price [South],Sold\n1,4,5,1.200\n2,4,5,3"))
    page = wizard.roles.page
    assert "Price [South]" in page.questions.label.text()
    shop.read_as(wizard, 2, "Price")
    shop.choose(page.mark, "1,234.50")
    assert page.preview.item(0, 2).text().startswith("Not used")
    assert page.form.columns["money"].currentText().startswith("Price [South]")
    shop.finish(wizard)
    assert (shop.column("price"), shop.column("units_sold")) == ([5, 5], [pytest.approx(1.2), 3])


def test_months_share_a_meaning(shop, tmp_path):
    wizard = shop.drop(text_file(tmp_path, "SKU,Name,Jan,Feb,Mar,Extra\nA1,Tea,1,2,4,8"))
    page = wizard.roles.page
    shop.read_as(wizard, 2, "Not used")
    shop.read_as(wizard, 3, "Units sold")
    assert page.answer().fields[2:] == ("", "units_sold", "units_sold", "")
    assert page.form.columns["sold"].currentText() == "Feb + Mar"
    shop.answer(wizard, "sold", "Extra")
    assert page.answer().fields[2:] == ("", "", "", "units_sold")


def test_another_sheet_can_be_chosen(shop, tmp_path):
    sheets = {"March": [HEADER, *ROWS], "April": [HEADER, *([*row[:6], 5] for row in ROWS)]}
    wizard = shop.drop(workbook(tmp_path, sheets))
    if wizard.step is wizard.check:
        shop.click(wizard.back)
    for box, used in zip(wizard.roles.page.uses.values(), (False, True), strict=True):
        if box.isChecked() != used:
            shop.click(box)
    assert [row.get("units_sold") for row in wizard.outcome.imported.draft.items] == [5, 5, 5]


def test_next_months_sales_take_one_click_and_count_once(shop, tmp_path):
    shop.document.open(Project(before := draft_of(worked_example())))
    pages, path = [], text_file(tmp_path, receipts(6, 14, **{"001": 5, "004": 1}))
    shop.workspace.page_requested.connect(pages.append)
    wizard = shop.drop_and_confirm(path)
    added = " ".join(wizard.check.added.texts())
    assert "14 days, 84 units" in added
    shop.click(wizard.check.show_changes)
    assert ["Black tea 100 g", "Units sold", "40", "35"] in wizard.check.changes.texts()
    assert shop.document.draft is before
    assert shop.click(wizard.next) is None
    assert (shop.column("units_sold")[0], pages) == (35, ["optimise"])
    wizard = shop.drop(path)
    assert wizard.step is wizard.check and "count once" in " ".join(wizard.check.added.texts())
    shop.click(wizard.next)
    shop.document.undo_stack.undo()
    assert shop.document.draft is before


def test_an_undated_month_is_not_taken_for_a_week(shop, tmp_path):
    shop.document.open(Project(draft_of(store := worked_example())))
    lines = (f"{item.sku},{4 * item.units_sold}" for item in store.items if item.current_facings)
    wizard = shop.drop_and_confirm(text_file(tmp_path, "\n".join(["SKU,Sold", *lines])))
    assert wizard.check.days.isVisible() and "guess" in wizard.check.days.label.text()
    shop.say_days(wizard, *FOUR_WEEKS)
    shop.click(wizard.next)
    assert shop.column("units_sold") == pytest.approx([item.units_sold for item in store.items])


def trading(shop, tmp_path):
    """Open a synthetic shop with January's sales, and give that shop."""
    trader = TradingShop(tmp_path)
    shop.document.open(Project(read_files([trader.workbook(), trader.month(1)]).draft))
    return trader


def test_a_list_of_top_sellers_on_too_few_days_is_questioned(shop, tmp_path):
    trader = trading(shop, tmp_path)
    rows = [f"{name}-{n},{190 // (n + 1)}" for name in ("Tea", "Soup", "Sweets") for n in range(2)]
    wizard = shop.drop_and_confirm(trader.file("top.csv", ["SKU,Sold", *rows, "Tea-3,many"]))
    shop.say_days(wizard, date(2025, 2, 1), date(2025, 2, 7))
    report = wizard.check.report
    assert "usual level" in report.doubts.label.text() and "top sellers" in report.unlisted.label.text()
    assert "cell B8" in report.unreadable.label.text()
    assert wizard.outcome.draft.items[2].get("units_sold") > 0
    shop.click(report.unlisted.button)
    assert [row.get("units_sold") > 0 for row in wizard.outcome.draft.items[2:4]] == [False, True]


def test_a_report_is_replaced_by_another_file(shop, tmp_path):
    trader = trading(shop, tmp_path)
    wizard = shop.drop(trader.month(2), replaces=1)
    shop.confirm(wizard)
    shop.click(wizard.next)
    assert [report.file for report in shop.document.draft.history.reports] == ["sales-2.csv"]


def test_an_update_speaks_the_unit_on_screen(shop, tmp_path):
    shop.workspace.use_inches(True)
    shop.document.open(Project(draft_of(worked_example())))
    wizard = shop.drop_and_confirm(text_file(tmp_path, "SKU,Height (mm)\n001,127", name="measures.csv"))
    shop.click(wizard.check.show_changes)
    assert wizard.check.changes.texts()[0][1:] == ["Height (in)", "", "5.0"]
    shop.click(wizard.next)
    assert shop.column("height_cm")[0] == 12.7


def test_another_shops_files_become_a_new_store_unless_told_otherwise(shop, tmp_path):
    shop.document.open(Project(draft_of(worked_example())))
    wizard = shop.drop_and_confirm(text_file(tmp_path, TILL))
    assert not wizard.outcome.is_update and "0 of these 5" in wizard.check.place.label.text()
    shop.click(wizard.check.place.button)
    shop.finish(wizard)
    assert len(shop.document.draft.items) == 11


def test_replacing_the_project_needs_consent(shop, tmp_path):
    shop.document.open(project := Project(draft_of(worked_example())))
    path = workbook(tmp_path, {"Items": [HEADER, *ROWS], "Store": [["Shelf length (cm)", 90]]})
    assert shop.drop(path, may_replace=lambda: False) is None
    assert shop.document.project is project
    shop.drop(path)
    shop.document.undo_stack.undo()
    assert shop.document.project is project
    shop.drop(path, may_replace=lambda: True)
    assert (len(shop.document.draft.items), shop.document.undo_stack.count()) == (3, 0)


def test_an_edit_made_while_reading_survives_the_update(shop, tmp_path):
    shop.document.open(Project(draft := draft_of(worked_example())))
    import_files(shop.workspace, [text_file(tmp_path, receipts(6, 7, **{"001": 5}))], shop.window)
    shop.document.change_draft("Rename", draft.with_rows("settings", [draft.settings.with_cells({"name": "Mine"})]))
    shop.finish(shop.settle())
    assert (shop.document.draft.settings.get("name"), shop.column("units_sold")[0]) == ("Mine", 35)


def test_the_window_does_not_wait_for_the_readers():
    heavy = "{'numpy', 'openpyxl', 'xlrd', 'rapidfuzz', 'charset_normalizer'}"
    code = f"import sys, ui.pages.importing.flow; sys.exit(bool({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_position_list_without_shelf_widths_gives_its_own_bays(shop, tmp_path):
    listed = "Segment,Shelf,Position,SKU,Facings\n1,1,1,001,2\n1,1,2,002,3\n1,2,1,001,1\n2,1,1,003,4"
    shop.finish(shop.drop(workbook(tmp_path, [HEADER, *ROWS]), text_file(tmp_path, listed, "positions.csv")))
    store = build_store(shop.document.draft)
    assert [(board.bay, board.shelf, board.width_mm) for board in store.boards] == [
        (1, 1, 380),
        (1, 2, 380),
        (2, 1, 340),
    ]
    assert len(store.positions) == 4 and store.shelves_assumed


def test_a_store_sheet_that_states_no_period_leaves_the_project_weekly(shop, tmp_path):
    listed = workbook(tmp_path, {"Items": [HEADER[:6], *(row[:6] for row in ROWS)], "Store": [["Name", "Mine"]]})
    shop.finish(shop.drop(listed, text_file(tmp_path, receipts(6, 14, **{"001": 5}))))
    assert (shop.document.draft.settings.get("period_days"), shop.column("units_sold")[0]) == (7, 35)
