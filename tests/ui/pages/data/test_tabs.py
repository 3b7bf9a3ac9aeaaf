"""Each tab's own buttons and dialogs."""

import dataclasses

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox

from shelfplanner.demand.model import build_model
from shelfplanner.errors import InputError
from shelfplanner.planning import optimise
from shelfplanner.project import Project
from shelfplanner.routine.new_sales import add_sales
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.editing import with_changes, with_settings
from shelfplanner.store.shelving import with_standard_bays
from shelfplanner.store.values import Placement
from tests.helpers.drawn_store import surveyed_shop
from tests.helpers.sales import daily
from tests.helpers.stores import worked_example
from ui.pages.data import copy_paste
from ui.pages.data.item_roles import CURVE
from ui.pages.importing.plan_step import Start
from ui.pages.importing.wizard import ImportWizard
from ui.reports import tables


def edit(document, table, changes):
    document.change_draft("Edit", with_changes(document.draft, table, changes))


def trigger(menu, words):
    next(action for action in menu.actions() if words in action.text()).trigger()


def test_rules_reach_the_model_and_can_be_filtered_by(page, document):
    items = page.items
    for rows, rule in (([0, 3], "Must stock"), ([1], "Never stock")):
        items.view.select_rows(rows)
        trigger(items.rules, rule)
    items.view.select_rows([3, 4])
    items.lock().accept()
    model = build_model(build_store(document.draft))
    assert model.min_facings.tolist() == [1, 0, 0, 2, 1, 0]
    assert model.max_facings.tolist() == [4, 0, 4, 2, 1, 4]
    items.state.setCurrentText("Locked")
    assert items.model.order == [3, 4]


def test_many_rows_change_at_once(page, document):
    page.items.view.select_rows([0, 2])
    dialog = page.items.change_rows("price")
    dialog.how.setCurrentIndex(dialog.how.findData("percent"))
    dialog.value.setText("ten")
    dialog.accept()
    assert "not a number" in dialog.refusal.label.text()
    dialog.value.setText("-10%")
    dialog.accept()
    assert [row.get("price") for row in document.draft.items[:3]] == [3.6, 12, 4.5]
    assert document.undo_stack.count() == 1


def test_a_dialog_closes_if_its_rows_change_under_it(page, document):
    page.items.view.select_rows([5])
    dialog = page.items.change_rows("price")
    document.change_draft("Import", document.draft.with_rows("items", document.draft.items[:2]))
    assert not dialog.isVisible()


def test_a_column_shows_once_it_holds_something(page, document, settle):
    assert "barcode" not in [column.key for column in page.items.view.shown_columns()]
    edit(document, "items", {2: {"barcode": "0012"}})
    settle()
    assert "barcode" in [column.key for column in page.items.view.shown_columns()]


def test_from_no_widths_to_a_store_with_marked_estimates(page, document, settle):
    edit(document, "items", {n: {"width_cm": None} for n in range(6)})
    settle()
    assert not page.problems.set_aside.isVisible()
    page.problems.fill.click()
    settle()
    wizard = page.findChild(ImportWizard)
    wizard.gaps.widths.usual.setText("7.5")
    wizard.next.click()
    wizard.plan.choices[Start.LATER].click()
    wizard.next.click()
    settle()
    assert [item.width_mm for item in document.checked.store.items] == [75] * 6
    assert page.items.model.index(0, 4).data() == "≈ 7.5"
    assert not page.problems.isVisible()
    assert page.items.note.button.isVisible()


def test_the_measuring_sheet_lists_best_sellers_first(page, document, settle, monkeypatch):
    printed, original = [], tables.print_tables
    monkeypatch.setattr(tables, "print_tables", lambda *given: printed.extend(given[3]) or original(*given))
    edit(document, "items", {n: {"width_cm": None} for n in (1, 2, 3)})
    settle()
    page.problems.measure.click()
    settle()
    assert [row[1] for row in printed[0].rows] == ["004", "003", "002"]
    assert page.findChild(QDialog).isVisible()
    page.findChild(QDialog).reject()


def test_bad_rows_are_set_aside_in_one_click(page, document, settle):
    edit(document, "items", {1: {"price": "?"}, 5: {"width_cm": -3}})
    settle()
    assert page.problems.set_aside.text() == "Set 2 items aside"
    page.problems.set_aside.click()
    settle()
    assert [item.sku for item in document.checked.store.items] == ["001", "003", "004", "005"]
    page.items.state.setCurrentText("Set aside")
    assert page.items.model.order == [1, 5]


def test_unlisted_categories_are_ready_to_edit_order_and_bound(page, document, settle):
    document.open(Project(document.draft.with_rows("categories", [])))
    settle()
    tab = page.categories
    page.tabs.setCurrentWidget(tab)
    assert [tab.model.index(1, number).data() for number in (0, 10, 11)] == ["Salt", "3", "28.5"]
    assert tab.note.isVisible()
    tab.view.select_rows([1])
    trigger(tab.order, "Move up")
    trigger(tab.presets, "commodity")
    tab.propose_limits().accept()
    salt, tea = build_store(document.draft).categories
    assert (salt.name, salt.elasticity, tea.elasticity) == ("Salt", 0.13, None)
    assert salt.min_width_mm < 285 < salt.max_width_mm
    assert not tab.note.isVisible()


@pytest.mark.parametrize(
    ("bounds", "words"),
    [
        ({}, "leave 35\xa0cm for the plan"),
        ({"min_width_cm": 60, "max_width_cm": None}, "need 5\xa0cm more"),
        ({"max_width_cm": 22}, "leave 8\xa0cm of shelf empty"),
    ],
)
def test_the_bar_sets_the_bounds_against_the_length(page, document, settle, bounds, words):
    edit(document, "categories", {0: bounds})
    settle()
    assert words in page.categories.space_bar.verdict.text()
    assert "Store 70\xa0cm" in page.categories.space_bar.gauge.accessibleName()


def test_the_quick_shelf_editor(page, document, qtbot, settle):
    tab = page.fixtures
    page.tabs.setCurrentWidget(tab)
    dialog = tab.add_bays()
    assert dialog.sentence.text() == "7 bays of 100\xa0cm with 6 shelves: 4,200\xa0cm of shelf"
    dialog.accept()
    tab.duplicate_aisle().accept()
    settle()
    qtbot.mouseClick(tab.sketch, Qt.MouseButton.LeftButton, pos=tab.sketch.boards()[8].center().toPoint())
    tab.reserve().accept()
    pillar = tab.block_pillar()
    pillar.pillar_width.setText("120")
    pillar.accept()
    assert "Shorten it" in pillar.refusal.label.text()
    pillar.pillar_width.setText("20")
    pillar.accept()
    store = build_store(document.draft)
    assert store.shelf_length_mm == 84_000 - 6 * 200
    assert [(board.aisle, board.bay, board.shelf) for board in store.boards if board.category] == [("A", 2, 3)]


def test_standard_bays_are_one_click_and_said_to_be_assumed(page, document):
    page.tabs.setCurrentWidget(page.fixtures)
    page.fixtures.note.button.click()
    assert build_store(document.draft).shelves_assumed
    assert "assumed" in page.fixtures.note.label.text()
    page.fixtures.note.button.click()
    assert not build_store(document.draft).shelves_assumed
    assert not page.fixtures.note.isVisible()


def test_starting_from_the_estimate_changes_no_demand(page, document, settle):
    page.substitution.note.button.click()
    settle()
    given = build_model(document.checked.store)
    assert given.store.links
    assert given.base_demand == pytest.approx(build_model(worked_example()).base_demand)
    edit(document, "items", {0: {"name": "Assam"}})
    assert page.substitution.model.index(0, 3).data() == "Assam"


def test_settings_are_typed_judged_and_undone(page, document, qtbot, settle):
    page.show_cell("settings", 0, "shelf_length_cm")
    field = page.settings.fields["shelf_length_cm"]
    qtbot.keyClicks(field, "2 m")
    qtbot.keyClick(field, Qt.Key.Key_Return)
    assert build_store(document.draft) == dataclasses.replace(worked_example(), shelf_length_mm=2000)
    assert field.text() == "200"
    qtbot.keyClicks(field, "abc")
    qtbot.keyClick(field, Qt.Key.Key_Return)
    assert "not a number" in page.settings.notes["shelf_length_cm"].text()
    document.undo_stack.setIndex(0)
    assert field.text() == "70"


def test_another_store_opens_unfiltered(page, document):
    page.items.category.setCurrentText("Salt")
    page.tabs.setCurrentWidget(page.fixtures)
    document.open(Project(document.draft))
    assert page.tabs.currentWidget() is page.items
    assert page.items.model.order == list(range(6))


def test_enter_in_a_field_goes_ahead_after_the_focus_has_been_on_a_button(page, document, settle, qtbot):
    page.items.view.selectAll()
    dialog = page.items.change_rows("width_cm")
    with qtbot.waitActive(dialog, timeout=60_000):
        dialog.activateWindow()
    dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Cancel).setFocus()
    dialog.value.setFocus()
    qtbot.keyClicks(dialog.value, "9")
    qtbot.keyClick(dialog.value, Qt.Key.Key_Return)
    settle()
    assert [item.width_mm for item in document.checked.store.items] == [90] * 6


def test_problems_are_listed_in_the_grids_words_and_unit(page, workspace, document, settle):
    edit(document, "items", {0: {"elasticity": 3.0}, 1: {"width_cm": -2.54}})
    settle()
    workspace.formats = dataclasses.replace(workspace.formats, inches=True)
    workspace.formats_changed.emit()
    first, second = page.problems.list.texts()
    assert "Facing effect is 3" in first and "Width (in) is -1." in second


def test_repeated_problems_make_one_line_and_the_most_takings_come_first(page, document, settle):
    edit(document, "items", {5: {"width_cm": -1}, 4: {"width_cm": -2}, 0: {"elasticity": 3.0}})
    settle()
    first, second = page.problems.list.texts()
    assert "Black tea" in first and "takings of 160 a week" in first.replace("€", "")
    assert "row 5" in second and "1 more like it" in second


def test_a_chiller_takes_three_clicks_and_the_rest_of_the_shop_stays(page, document):
    edit(document, "settings", {0: {"shelf_length_cm": 3000}})
    dialog = page.fixtures.add_bays("chilled")
    dialog.accept()
    assert "Tick the categories" in dialog.refusal.label.text()
    dialog.fixture.goods.item(0).setCheckState(Qt.CheckState.Checked)
    dialog.accept()
    store = build_store(document.draft)
    assert store.shelf_length_mm == 30_000
    assert sum(board.width_mm for board in store.boards if board.fixture == "chilled") == 10_000
    assert [(category.name, category.fixture) for category in store.categories] == [("Tea", ""), ("Salt", "chilled")]
    page.fixtures.view.select_rows([0])
    dialog = page.fixtures.set_fixture()
    assert dialog.fixture.goods.item(0).checkState() == Qt.CheckState.Checked
    dialog.accept()
    assert {board.fixture for board in build_store(document.draft).boards if board.key[:2] == ("A", 1)} == {"chilled"}


def test_a_category_is_dragged_to_its_place(page, document, qtbot):
    page.tabs.setCurrentWidget(page.categories)
    header = page.categories.view.verticalHeader()
    step = header.defaultSectionSize()
    qtbot.mousePress(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(10, step // 2))
    for y in (step, step + 12, 2 * step - 2):
        qtbot.mouseMove(header.viewport(), QPoint(10, y))
    qtbot.mouseRelease(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(10, 2 * step - 2))
    assert [category.name for category in build_store(document.draft).categories] == ["Salt", "Tea"]
    assert header.logicalIndex(0) == 0 and page.categories.model.index(0, 0).data() == "Salt"


def test_a_new_product_borrows_from_the_item_picked(page, document):
    dialog = page.items.new_product([])
    dialog.like.setCurrentIndex(dialog.like.findText("Black tea", Qt.MatchFlag.MatchContains))
    dialog.fields["sku"].setText("001")
    dialog.accept()
    assert "no other item has" in dialog.refusal.label.text()
    dialog.fields["sku"].setText("N1")
    dialog.fields["price"].setText("4.5")
    dialog.accept()
    model = build_model(store := build_store(document.draft))
    new = store.items[-1]
    assert (new.like_sku, new.category, new.price, new.price_source, new.width_estimated) == (
        "001",
        "Tea",
        4.5,
        "",
        True,
    )
    assert model.base_demand[-1] > 0


def with_sales(document, settle):
    draft, _ = add_sales(with_settings(document.draft, {"planning": "careful"}), daily({"001": 5, "004": 2}, 0, 28))
    document.open(Project(draft))
    settle()


def test_the_forecast_stands_beside_the_weeks_and_follows_a_typed_figure(page, document, settle):
    with_sales(document, settle)
    model = page.items.model
    units, forecast = (model.index(0, [c.key for c in model.columns].index(key)) for key in ("units_sold", "forecast"))
    assert forecast.column() == units.column() + 1 and not page.items.view.isColumnHidden(forecast.column())
    assert model.data(forecast, CURVE) == pytest.approx([40, 35, 35, 35, 35])
    before = float(forecast.data())
    assert 28 < before < 40
    model.setData(units, "200")
    settle()
    assert float(forecast.data()) > 150 and "35" in units.data(Qt.ItemDataRole.ToolTipRole)
    model.setData(units, "")
    settle()
    assert (units.data(), float(forecast.data())) == ("35", before)


def test_with_a_history_the_period_only_restates_the_figures(page, document, settle):
    with_sales(document, settle)
    page.settings.fields["period_days"].setText("28")
    page.settings.fields["period_days"].editingFinished.emit()
    assert [row.get("units_sold") for row in document.draft.items[:3]] == [140, 24, 48]


def test_careful_planning_is_offered_in_one_line_until_a_choice_is_made(page, document, settle):
    page.careful_note.button.click()
    settle()
    assert document.checked.store.is_careful and not page.careful_note.isVisible()
    assert "estimated" in page.settings.fields["hourly_cost"].placeholderText()
    box = page.settings.boxes["planning"]
    box.setCurrentIndex(box.findData("literal"))
    box.activated.emit(box.currentIndex())
    assert not build_store(document.draft).is_careful and not page.careful_note.isVisible()


def test_days_of_supply_that_cannot_fit_are_told_at_once_with_a_number_that_works(page, document, settle):
    edit(document, "items", {n: {"depth_cm": 10, "height_cm": 10, "min_facings": 1} for n in range(6)})
    document.change_draft("Shelves", with_settings(with_standard_bays(document.draft), {"min_days_of_supply": 70}))
    settle()
    assert page.supply_note.isVisible()
    page.supply_note.button.click()
    settle()
    assert not page.supply_note.isVisible() and document.checked.store.min_days_of_supply > 0
    assert optimise(document.checked.store).placements


def test_current_facings_are_the_sums_of_the_positions(page, document, settle):
    edit(document, "items", {0: {"current_facings": None}})
    edit(
        document, "positions", {n: {"sku": "001", "aisle": "A", "bay": 1, "shelf": n + 1, "facings": 3} for n in (0, 1)}
    )
    model = page.items.model
    cell = model.index(0, [column.key for column in model.columns].index("current_facings"))
    assert cell.data() == "6" and not cell.flags() & Qt.ItemFlag.ItemIsEditable
    assert page.positions.model.index(0, 1).data() == "Black tea 100 g"


def test_a_barcode_that_excel_rounded_overwrites_nothing(page, document, workspace):
    edit(document, "items", {0: {"barcode": "4006381333931"}})
    before, errors = document.draft, []
    workspace.tasks.failed.connect(errors.append)
    page.show_cell("items", 0, "barcode")
    page.items.model.setData(page.items.view.currentIndex(), "4.00638E+12")
    with pytest.raises(InputError, match="Nothing was changed"):
        copy_paste.paste(page.items.view, workspace, "4.00638E+12\n123\n")
    assert document.draft is before and "4.00638E+12" in str(errors[0])


def test_real_bays_replace_the_assumed_ones_but_not_the_chiller_and_fit_the_tallest_pack(page, document):
    edit(document, "settings", {0: {"shelf_length_cm": 3000}})
    edit(document, "items", {0: {"height_cm": 33}})
    dialog = page.fixtures.add_bays("chilled")
    dialog.fixture.goods.item(0).setCheckState(Qt.CheckState.Checked)
    dialog.accept()
    dialog = page.fixtures.add_bays("shelf")
    dialog.replace.setChecked(True)
    dialog.accept()
    boards = build_store(document.draft).boards
    assert {(board.aisle, board.height_mm) for board in boards} == {("Chiller", 300), ("B", 350)}


def test_space_today_counts_what_was_scanned(page, document, settle):
    store = surveyed_shop([Placement("tea", "A", 1, 1, 0, 3)])
    draft = draft_of(store)
    unfaced = [row.with_cells({"current_facings": None}) for row in draft.items]
    document.open(Project(draft.with_rows("items", unfaced)))
    settle()
    model = page.categories.model
    column = next(column for column in model.columns if column.key == "today_cm")
    tea = next(item for item in store.items if item.sku == "tea")
    shown = {row.text("name"): model.cell(index, column) for index, row in enumerate(model.rows)}
    assert {name: width for name, width in shown.items() if width is not None} == {"Tea": 3 * tea.width_mm / 10}
