"""Confirming a layout by role, and putting a misreading right without editing the file."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from shelfplanner.importing.options import ROW_ROLES
from tests.helpers.import_wizard import Shop
from tests.helpers.shop_files import text_file, workbook

CATALOGUE = "PLU,Description,Dept,Retail,Unit Cost\nA1,Oat crackers,Biscuits,2,1.2\nB1,Lime soda,Drinks,1.5,0.9"
SALES = "Date,PLU,Qty Sold\n2025-{month}-06,A1,30\n2025-{month}-12,B1,80"
GROUPED = """Item,Qty sold,Net sales
    Biscuits,,
    Oat crackers,30,60
    Ginger thins,12,36
    Drinks,,
    Lime soda,80,120
    Pear juice,20,50"""


@pytest.fixture
def shop(qtbot, workspace):
    return Shop(qtbot, workspace)


def sales(folder, month):
    return text_file(folder, SALES.format(month=month), f"{month}.csv")


def worked(wizard):
    lines = wizard.roles.page.worked.lines
    return {item.text(): figures.text() for _, item, figures in lines if figures.isVisible()}


def read(wizard, key):
    return [row.get(key) for row in wizard.outcome.imported.draft.items]


def test_each_new_layout_is_shown_once_and_next_month_asks_nothing(shop, tmp_path):
    wizard = shop.drop(text_file(tmp_path, CATALOGUE), sales(tmp_path, "01"), sales(tmp_path, "02"))
    assert wizard.step is wizard.roles and wizard.roles.tabs.count() == 2 and "next file" in wizard.next.text()
    assert wizard.roles.page.form.columns["money"].currentText().startswith("Retail")
    shop.click(wizard.next)
    assert wizard.step is wizard.roles and worked(wizard)["Oat crackers"] == "30 × 2.00, of which 0.80 is profit"
    shop.click(wizard.next)
    assert wizard.step is wizard.check
    shop.finish(wizard)
    wizard = shop.drop(sales(tmp_path, "03"))
    assert wizard.step is wizard.check and not wizard.check.doubts.banners


def test_a_tills_file_is_confirmed_even_beside_our_own_shelves(shop, tmp_path):
    ours = {"Items": [["SKU", "Width (cm)"], ["A1", 8], ["B1", 7]], "Store": [["Shelf length (cm)", 90]]}
    wizard = shop.drop(text_file(tmp_path, CATALOGUE), sales(tmp_path, "01"), workbook(tmp_path, ours))
    assert wizard.step is wizard.roles and wizard.roles.page.reading.file == "items.csv"


def test_the_worked_rows_follow_each_answer(shop, tmp_path):
    wizard = shop.drop(text_file(tmp_path, "PLU,Description,Qty Sold,Price,Cost\nA1,Tea,4,8,6\nB1,Salt,2,9,3"))
    assert worked(wizard)["Tea"] == "4 × 8.00, of which 2.00 is profit"
    form = wizard.roles.page.form
    shop.choose(form.ways["money"], "in all")
    shop.choose(form.ways["cost"], "in all")
    assert worked(wizard)["Tea"] == "4 × 2.00, of which 0.50 is profit"
    shop.answer(wizard, "cost", "Not in this file")
    assert worked(wizard)["Tea"] == "4 × 2.00" and not form.ways["cost"].isVisible()


def test_a_guess_at_unknown_headers_needs_only_a_yes(shop, tmp_path):
    wizard = shop.drop(text_file(tmp_path, "Zork,Blip\nOat crackers,30\nGinger thins,12\nLime soda,80\nPear juice,9"))
    assert "guesses" in wizard.roles.page.questions.label.text()
    shop.click(wizard.next)
    assert wizard.step is wizard.check and len(read(wizard, "name")) == 4


def test_rows_like_one_take_its_role_and_keep_it_next_month(shop, tmp_path):
    wizard = shop.drop(text_file(tmp_path, GROUPED))
    page = wizard.roles.page
    assert page.form.columns["category"].currentText() == "The heading rows"
    shop.pick(page.preview.row_menu(0), ROW_ROLES["item"])
    assert (read(wizard, "name"), read(wizard, "units_sold")) == (["Biscuits", "Drinks"], [42, 100])
    assert page.preview.item(4, 0).text().startswith(ROW_ROLES["item"])
    shop.finish(wizard)
    shop.document.close()
    wizard = shop.drop(text_file(tmp_path, GROUPED.replace("30,60", "31,62")))
    assert wizard.step is wizard.check and read(wizard, "units_sold") == [43, 100]


def test_a_columns_menu_opens_by_mouse_and_by_keyboard(shop, tmp_path, qtbot):
    preview = shop.drop(text_file(tmp_path, CATALOGUE)).roles.page.preview
    cell = preview.visualRect(preview.model().index(1, 4)).center()
    for press in (
        lambda: qtbot.mouseClick(preview.viewport(), Qt.MouseButton.LeftButton, pos=cell),
        lambda: qtbot.keyClick(preview, Qt.Key.Key_Space),
    ):
        press()
        (menu,) = (each for each in preview.findChildren(QMenu) if each.isVisible())
        chosen = [action.text() for each in menu.findChildren(QMenu) for action in each.actions() if action.isChecked()]
        assert chosen == ["Price"]
        menu.close()


def test_an_unused_column_of_figures_is_asked_about_and_can_be_added(shop, tmp_path):
    rows = (f"A{n},Tea {n},{2 + n / 4},{30 - n},{n * 7 % 5}" for n in range(8))
    wizard = shop.drop(text_file(tmp_path, "\n".join(["PLU,Description,Price,Qty Sold,Nett. Zork", *rows])))
    questions = wizard.roles.page.questions
    assert "“Nett. Zork”" in questions.label.text() and "map" not in questions.label.text()
    shop.read_as(wizard, 4, "Add to Units sold")
    assert read(wizard, "units_sold")[:3] == [30, 31, 32] and not questions.isVisible()
