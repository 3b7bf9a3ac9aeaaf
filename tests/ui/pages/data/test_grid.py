"""Typing, sorting, filtering, copying and pasting, through the keyboard where a manager would use it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QLocale, QPoint, Qt
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QApplication, QMessageBox

from shelfplanner.project import Project
from shelfplanner.store.build import build_store
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft, draft_of
from shelfplanner.store.editing import with_changes
from tests.helpers.stores import worked_example
from ui.pages.data import copy_paste
from ui.pages.data.clipboard import block_of, put_block, split_cells
from ui.widgets.cell_text import CellText
from ui.widgets.formats import Formats

Key, CTRL = Qt.Key, Qt.KeyboardModifier.ControlModifier
Role = Qt.ItemDataRole


def column(draft, key):
    return [row.get(key) for row in draft.items]


def shown(tab, key="sku"):
    return [tab.model.rows[index].get(key) for index in tab.model.order]


def cell(tab, line, key):
    return tab.model.index(line, [each.key for each in tab.model.columns].index(key))


def select(tab, first, last):
    tab.show_cell(tab.model.order[first[0]], first[1])
    block = QItemSelection(cell(tab, *first), cell(tab, *last))
    tab.view.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def start_typing(qtbot, tab, text):
    qtbot.keyClicks(tab.view, text[0])
    editor = QApplication.focusWidget()
    qtbot.keyClicks(editor, text[1:])
    return editor


def enter(qtbot, tab, text, key=Key.Key_Return):
    qtbot.keyClick(start_typing(qtbot, tab, text), key)
    QApplication.processEvents()


def paste(qtbot, tab, text):
    QGuiApplication.clipboard().setText(text)
    qtbot.keyClick(tab.view, Key.Key_V, CTRL)


def use_formats(workspace, locale, inches=False):
    workspace.formats = Formats(QLocale(locale), inches)
    workspace.formats_changed.emit()


def test_typing_goes_down_with_enter_and_across_with_tab_and_undoes(page, document, qtbot):
    before = document.draft
    page.show_cell("items", 0, "price")
    enter(qtbot, page.items, "4.5")
    enter(qtbot, page.items, "13", Key.Key_Tab)
    enter(qtbot, page.items, "30%")
    assert column(document.draft, "price")[:2] == [4.5, 13]
    assert document.draft.items[1].get("margin_percent") == 30
    assert document.undo_stack.undoText() == "Change Margin %"
    document.undo_stack.setIndex(0)
    assert document.draft is before
    assert cell(page.items, 0, "price").data() == "4.00"


def test_a_bad_cell_is_marked_as_typed_then_listed_a_click_away(page, document, qtbot, settle):
    page.show_cell("items", 4, "price")
    editor = start_typing(qtbot, page.items, "<b>2")
    assert "not a number" in editor.accessibleDescription()
    qtbot.keyClick(editor, Key.Key_Return)
    qtbot.waitUntil(lambda: document.draft.items[4].get("price") == "<b>2")
    assert "&lt;b&gt;2" in cell(page.items, 4, "price").data(Role.ToolTipRole)
    assert cell(page.items, 4, "price").data(Role.DecorationRole) is not None
    settle()
    page.items.category.setCurrentText("Tea")
    page.tabs.setCurrentWidget(page.settings)
    listed = page.problems.list
    first = listed.model().index(0, 0)
    assert first.data().startswith("Items, row 5 (Sea salt 500 g): Price is “<b>2”")
    qtbot.mouseClick(listed.viewport(), Qt.MouseButton.LeftButton, pos=listed.visualRect(first).center())
    assert page.tabs.currentWidget() is page.items
    assert (page.items.view.current_row(), page.items.view.current_column().key) == (4, "price")


def test_opening_a_cell_and_leaving_it_changes_nothing(page, document, workspace, qtbot):
    use_formats(workspace, "en_US", inches=True)
    page.show_cell("items", 2, "width_cm")
    page.items.view.edit(page.items.view.currentIndex())
    qtbot.keyClick(QApplication.focusWidget(), Key.Key_Return)
    QApplication.processEvents()
    assert document.undo_stack.count() == 0
    assert page.items.view.current_row() == 3


def test_lengths_show_and_are_typed_in_inches(page, document, workspace, qtbot):
    use_formats(workspace, "en_US", inches=True)
    width = cell(page.items, 0, "width_cm")
    assert (width.data(), page.items.model.headerData(width.column(), Qt.Orientation.Horizontal)) == (
        "3.15",
        "Width\n(in)",
    )
    page.show_cell("items", 0, "width_cm")
    enter(qtbot, page.items, "5")
    assert build_store(document.draft).items[0].width_mm == 127


def test_an_edit_lands_on_the_row_shown_and_does_not_move_it(page, document, qtbot):
    page.items.view.horizontalHeader().setSortIndicator(
        cell(page.items, 0, "price").column(), Qt.SortOrder.DescendingOrder
    )
    assert shown(page.items) == ["002", "003", "001", "006", "005", "004"]
    page.show_cell("items", 1, "price")
    enter(qtbot, page.items, "0.5")
    assert column(document.draft, "price")[1] == 0.5
    assert shown(page.items)[0] == "002"


def test_search_and_filters_narrow_together(page, document, qtbot):
    items = page.items
    document.change_draft("", with_changes(document.draft, "items", {0: {"name": "Thé noir"}}))
    items.search.setText("THE hill")
    qtbot.waitUntil(lambda: shown(items) == ["001"])
    assert items.count.text() == "1 of 6"
    items.unfilter_action.trigger()
    items.category.setCurrentText("Salt")
    items.show_only(ITEMS.by_key["price"], "≥", 2.5)
    assert shown(items) == ["005", "006"]


def test_rows_are_added_and_deleted_under_a_filter(page, document, qtbot):
    items = page.items
    items.category.setCurrentText("Salt")
    items.add_action.trigger()
    enter(qtbot, items, "007")
    assert shown(items) == ["004", "005", "006", "007"]
    items.view.select_rows([3, 5])
    items.delete_action.trigger()
    assert shown(items) == ["005", "007"]
    assert column(document.draft, "sku") == ["001", "002", "003", "005", "007"]


def test_delete_and_fill_down_touch_only_rows_that_show(page, document, qtbot):
    page.items.show_only(ITEMS.by_key["current_facings"], "=", 1)
    select(page.items, (0, "price"), (1, "price"))
    qtbot.keyClick(page.items.view, Key.Key_D, CTRL)
    assert column(document.draft, "price") == [4, 12, 5, 1, 12, 3]
    qtbot.keyClick(page.items.view, Key.Key_Delete)
    assert column(document.draft, "price") == [4, None, 5, 1, None, 3]


def test_copying_gives_excel_the_locales_numbers_and_marks_text_as_text(page, document, workspace, qtbot):
    use_formats(workspace, "de_DE")
    document.change_draft("", with_changes(document.draft, "items", {2: {"name": "=1+1 <b>", "price": 1234.5}}))
    select(page.items, (2, "sku"), (2, "price"))
    qtbot.keyClick(page.items.view, Key.Key_C, CTRL)
    data = QGuiApplication.clipboard().mimeData()
    assert data.text() == "003\t=1+1 <b>\tTea\t7,1\t1234,5\n"
    assert '0;@">003</td>' in data.html()
    assert '0;@">=1+1 &lt;b&gt;</td>' in data.html()


def test_a_block_is_pasted_in_one_step_and_runs_on_into_new_rows(page, document, workspace, qtbot):
    use_formats(workspace, "de_DE")
    page.show_cell("items", 5, "width_cm")
    paste(qtbot, page.items, "7,5\t1.250,00 €\r\n80 mm\tn/a\r\n")
    assert column(document.draft, "width_cm")[5:] == [7.5, 8]
    assert column(document.draft, "price")[5:] == [1250, "n/a"]
    assert document.undo_stack.count() == 1


def test_one_value_fills_the_selection(page, document, qtbot):
    select(page.items, (1, "price"), (3, "price"))
    paste(qtbot, page.items, "9\r\n")
    assert column(document.draft, "price") == [4, 9, 9, 9, 2.5, 3]


def test_with_headings_rows_find_their_sku_and_columns_their_place(page, document, qtbot):
    page.show_cell("items", 0, "name")
    paste(qtbot, page.items, "Case pack\tsku\tWidth (mm)\n12\t005\t90\n6\t001\t\n24\t099\t75\n")
    assert column(document.draft, "case_pack") == [6, None, None, None, 12, None, 24]
    assert column(document.draft, "width_cm") == [None, 14, 7.1, 10, 9, 18, 7.5]
    assert column(document.draft, "sku")[-1] == "099"


@pytest.mark.parametrize(("locale", "inches"), [("en_US", True), ("de_DE", False), ("fa_IR", False), ("fr_FR", True)])
def test_a_whole_table_copied_out_and_into_an_empty_store_is_the_same(page, document, workspace, qtbot, locale, inches):
    use_formats(workspace, locale, inches)
    page.show_cell("items", 0, "sku")
    qtbot.keyClick(page.items.view, Key.Key_A, CTRL)
    qtbot.keyClick(page.items.view, Key.Key_C, CTRL | Qt.KeyboardModifier.ShiftModifier)
    document.open(Project(Draft()))
    qtbot.keyClick(page.items.view, Key.Key_V, CTRL)
    assert document.draft.items == draft_of(worked_example()).items


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("\t".join("1" * 30), "room for"),
        ("SKU\tPrice\tShoe size\n001\t2\t44\n", "Shoe size"),
        ("SKU\tPrice\n001\t2\n001\t3\n", "more than one row"),
    ],
)
def test_a_paste_that_would_lose_something_is_refused(page, document, qtbot, text, words):
    page.show_cell("items", 0, "sku")
    paste(qtbot, page.items, text)
    assert words in page.findChild(QMessageBox).text()
    assert document.undo_stack.count() == 0


@given(st.lists(st.lists(st.text('a"\t\n ,', max_size=5), min_size=2, max_size=2), min_size=1, max_size=4))
def test_cells_survive_the_clipboard(qapp, rows):
    put_block(block_of(rows, [True, True]))
    assert split_cells(QGuiApplication.clipboard().text()) == rows


def test_a_stray_quote_swallows_nothing():
    assert split_cells('"Best" tea\t12" pan\r\n"open\tx\r\n') == [['"Best" tea', '12" pan'], ['"open', "x"]]


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("sku", " 001 ", "001"),
        ("price", "۱۲٫۵", 12.5),
        ("price", "1,250", 1250),
        ("price", "2,5", 2.5),
        ("price", "5%", "5%"),
        ("price", "8 cm", "8 cm"),
        ("width_cm", "£8", "£8"),
        ("width_cm", '2"', 5.08),
        ("margin_percent", "0.5", 0.5),
        ("elasticity", "impulse", 0.29),
        ("elasticity", "20%", 0.2),
        ("set_aside", "yes", True),
        ("set_aside", "No", None),
    ],
)
def test_what_is_typed_is_read_for_its_column(qapp, key, text, expected):
    assert CellText(Formats(QLocale("en_GB"))).read(ITEMS.by_key[key], text) == expected


def test_a_large_paste_lands_later_and_never_over_a_newer_edit(page, workspace, document, qtbot, settle):
    text = "".join(f"{n}\tItem {n}\tTea\t8\t1.5\t20\t3\n" for n in range(1000, 2000))
    paste(qtbot, page.items, text)
    with qtbot.waitSignal(workspace.tasks.failed, timeout=60_000) as refused:
        page.items.model.change("Edit", {0: {"price": 7}})
    settle()
    assert (len(document.draft.items), document.draft.items[0].get("price")) == (6, 7)
    assert "“Paste” was not done" in str(refused.args[0])
    page.items.paste()
    settle()
    assert len(document.checked.store.items) == 1006


def test_a_new_category_is_listed_and_offered_as_it_is_typed(page, document, qtbot):
    page.items.model.change("Edit", {0: {"category": "Herbs"}})
    assert shown(page.categories, "name") == ["Tea", "Salt", "Herbs"]
    assert page.items.category.findText("Herbs") == 1
    document.undo_stack.undo()
    assert shown(page.categories, "name") == ["Tea", "Salt"]


@pytest.mark.parametrize(
    ("keys", "expected", "row"),
    [
        ([Key.Key_Return], "Sa", 1),
        ([Key.Key_Down, Key.Key_Return], "Salt", 1),
        ([Key.Key_Tab], "Sa", 0),
        ([Key.Key_Down, Key.Key_Tab], "Salt", 0),
    ],
)
def test_one_key_ends_the_edit_while_suggestions_show(page, document, qtbot, keys, expected, row):
    page.show_cell("items", 0, "category")
    popup = start_typing(qtbot, page.items, "Sa").completer().popup()
    assert popup.isVisible()
    for key in keys:
        qtbot.keyClick(popup, key)
    QApplication.processEvents()
    assert (document.draft.items[0].get("category"), page.items.view.current_row()) == (expected, row)
    assert document.undo_stack.count() == 1


def press(qtbot, keys):
    """Each key goes where a real one would."""
    for key in keys:
        qtbot.keyClick(
            QApplication.activePopupWidget() or QApplication.focusWidget(), Key.Key_Tab if key == "\t" else key
        )
        QApplication.processEvents()


def test_new_rows_are_typed_across_with_tab_past_suggestions_and_empty_cells(page, document, qtbot):
    tab = page.fixtures
    page.show_cell("shelves", None, None)
    for shelf in (1, 2):
        tab.add_row()
        press(qtbot, f"A\t1\t{shelf}\t100\t\t40\t")
        assert tab.view.hasFocus()
    keys = ("aisle", "bay", "shelf", "width_cm", "height_cm", "depth_cm")
    assert [[row.get(key) for key in keys] for row in tab.model.rows] == [["A", 1, n, 100, None, 40] for n in (1, 2)]


@pytest.mark.parametrize(("row", "key"), [(2, Key.Key_F6), (0, Key.Key_Backtab)])
def test_the_keyboard_can_leave_the_grid(page, qtbot, row, key):
    page.show_cell("items", row, "sku")
    qtbot.keyClick(page.items.view, key)
    assert QApplication.focusWidget() not in (None, page.items.view)


def test_a_half_typed_cell_does_not_land_in_the_next_store(page, document, qtbot):
    page.show_cell("items", 0, "price")
    start_typing(qtbot, page.items, "99")
    other = with_changes(document.draft, "items", {0: {"sku": "X"}})
    document.open(Project(other))
    QApplication.processEvents()
    assert document.draft is other


def test_a_heading_sorts_up_then_down_then_not_at_all(page, qtbot):
    header, orders = page.items.view.horizontalHeader(), []
    spot = QPoint(header.sectionViewportPosition(cell(page.items, 0, "price").column()) + 20, 10)
    for _ in range(3):
        qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)
        orders.append(shown(page.items)[0])
    assert orders == ["004", "002", "001"]


def test_the_cells_menu_sorts_and_filters(page):
    page.show_cell("items", 4, "price")
    actions = {action.text(): action for action in page.items.cell_menu().findChildren(QAction)}
    actions["Price ≤ 2.50"].trigger()
    actions["Sort, highest first"].trigger()
    assert shown(page.items) == ["005", "004"]


@pytest.mark.parametrize(
    ("key", "shift", "rows"),
    [(Key.Key_Space, False, range(6)), (Key.Key_Down, False, [5]), (Key.Key_Up, True, range(3))],
)
def test_excels_keys_along_a_column(page, qtbot, key, shift, rows):
    page.show_cell("items", 2, "price")
    qtbot.keyClick(page.items.view, key, CTRL | Qt.KeyboardModifier.ShiftModifier if shift else CTRL)
    assert page.items.view.blocks() == [(list(rows), [ITEMS.by_key["price"]])]


@pytest.fixture
def large(page, monkeypatch):
    """The items with every price selected, where that counts as many cells."""
    monkeypatch.setattr(copy_paste, "_CELLS_AT_ONCE", 2)
    monkeypatch.setattr(copy_paste, "_CELLS_COPIED_AT_ONCE", 2)
    select(page.items, (0, "price"), (5, "price"))
    return page.items


def test_a_large_cut_runs_on_a_worker_and_never_leaves_the_old_clipboard(large, document, settle):
    draft, clipboard = document.draft, QGuiApplication.clipboard()
    clipboard.setText("earlier")
    copy_paste.cut(large.view)
    assert document.draft is draft and clipboard.text() == ""
    settle()
    assert clipboard.text().split() == ["4", "12", "5", "1", "2.5", "3"]
    assert column(document.draft, "price") == [None] * 6


def test_a_large_copy_gives_way_to_a_later_one(large, settle):
    copy_paste.copy(large.view)
    QGuiApplication.clipboard().setText("later")
    settle()
    assert QGuiApplication.clipboard().text() == "later"


def test_a_large_change_runs_on_a_worker_and_undoes_no_edit_made_meanwhile(large, workspace, document, settle, qtbot):
    dialog = large.change_rows("price")
    dialog.value.setText("7")
    dialog.accept()
    assert column(document.draft, "price")[0] == 4
    settle()
    assert column(document.draft, "price") == [7] * 6
    with qtbot.waitSignal(workspace.tasks.failed, timeout=60_000):
        copy_paste.clear(large.view)
        large.model.change("Edit", {0: {"price": 9}})
    assert column(document.draft, "price") == [9, 7, 7, 7, 7, 7]
