"""Each way in which scanning has gone wrong, as a scanner and a person type it into the real window."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from shelfplanner import update
from shelfplanner.project import Project
from shelfplanner.store.build import build_store
from shelfplanner.store.gtin import with_check_digit
from shelfplanner.store.values import Placement
from tests.helpers.drawn_store import ean, surveyed_shop, till_draft
from tests.ui.pages.shelves.test_scanning import Key, beeps, drawn, scan  # noqa: F401
from ui.pages.shelves.scan_dialog import ScanDialog
from ui.reports.barcodes import barcode_for

FRENCH, CZECH, SHIFTED = "à&é\"'(-è_ç", "é+ěščřžýáí", ")!@#$%^&*("
NEW_CODE = "4006381333931"


@pytest.fixture
def scanning(driver, beeps):  # noqa: F811
    """Opens the dialog on a till's items, of which the first have these cells."""

    def open_dialog(*cells):
        draft = till_draft()
        items = [row.with_cells(own) for row, own in zip(draft.items, cells, strict=False)]
        driver.document.open(Project(replace(draft, items=(*items, *draft.items[len(items) :]))))
        driver.settle()
        driver.page.next_step.button.click()
        return driver.page.findChild(ScanDialog)

    yield open_dialog
    if dialog := driver.page.findChild(ScanDialog):
        dialog.done(0)


def keys(dialog, text):
    """Type any characters, each into whatever has the focus by then."""
    for letter in text:
        key = {"\r": Key.Key_Return, "\t": Key.Key_Tab}.get(letter, ord(letter.upper()))
        for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            QApplication.sendEvent(dialog.focusWidget(), QKeyEvent(kind, key, Qt.KeyboardModifier.NoModifier, letter))


def garbled(code, row):
    return code.translate(str.maketrans("0123456789", row))


def test_linked_codes_are_stored_clean_beside_the_tills_and_next_months_sales_match_either(driver, scanning, tmp_path):
    dialog = scanning()
    scan(dialog, f"]E0{NEW_CODE}", "jam 9", "]C10105000159484695" + "10LOT7", "jam 9", NEW_CODE, ean(8))
    assert drawn(dialog) == [[("S9", 3), ("S8", 1)]]
    dialog.buttons["save"].click()
    row = driver.document.draft.items[9]
    assert (row.text("barcode"), row.text("other_codes")) == (ean(9), f"{NEW_CODE}, 5000159484695")
    for code in (ean(9), NEW_CODE):
        (tmp_path / "sales.csv").write_text(f"Date,Barcode,Units sold\n2026-03-02,{code},30\n2026-03-08,{ean(8)},5\n")
        store = update(build_store(driver.document.draft), tmp_path / "sales.csv")
        assert store.history.units_of(["S9"])[0, -1] == 30


def test_a_prefix_that_an_earlier_release_stored_is_not_printed():
    assert barcode_for(f"]E0{NEW_CODE}") == barcode_for(NEW_CODE)


@pytest.mark.parametrize("ending", ["\r", "\t", "\r\t"], ids=repr)
@pytest.mark.parametrize("code", [ean(5), f"]E0{ean(5)}", garbled(ean(5), FRENCH), NEW_CODE, "036000291452"])
def test_a_scan_straight_after_typing_the_width_leaves_the_width_and_counts(driver, scanning, code, ending):
    dialog = scanning({"barcode": "036000291452"})
    dialog.bay_width.setFocus()
    dialog.bay_width.selectAll()
    keys(dialog, "90" + code + ending + ean(1) + ending)
    sku = {NEW_CODE: NEW_CODE, "036000291452": "S0"}.get(code, "S5")
    assert drawn(dialog) == [[(sku, 1), ("S1", 1)]]
    dialog.buttons["save"].click()
    assert [row.get("width_cm") for row in driver.document.draft.shelves] == [90]


@pytest.mark.parametrize(("control", "typed"), [("aisle", "Chiller"), ("bay", "12"), ("fixture", ""), ("partial", "")])
def test_a_scan_is_caught_in_any_other_control(scanning, control, typed):
    dialog = scanning()
    getattr(dialog, control).setFocus()
    QTest.keySequence(dialog.focusWidget(), "Ctrl+A")
    keys(dialog, typed + ean(3) + "\r")
    bay = dialog.session.bay
    assert drawn(dialog) == [[("S3", 1)]] and dialog.focusWidget() is dialog.field.edit
    assert (bay.aisle, bay.bay) == (typed if control == "aisle" else "A", 12 if control == "bay" else 1)


def test_a_scan_straight_after_typing_a_count_keeps_both(scanning):
    dialog = scanning()
    scan(dialog, ean(0), "4" + ean(1), "12" + ean(2))
    assert drawn(dialog) == [[("S0", 4), ("S1", 12), ("S2", 1)]]


def test_a_width_that_is_also_an_items_number_is_a_width(scanning):
    dialog = scanning({"sku": "120"})
    dialog.bay_width.setFocus()
    dialog.bay_width.selectAll()
    keys(dialog, "120\r")
    assert drawn(dialog) == [[]] and dialog.session.bay.shelves[0].width_mm == 1200


def test_where_items_are_numbered_from_one_a_number_after_a_pack_is_its_count(scanning):
    dialog = scanning(*({"sku": str(number)} for number in range(1, 7)))
    scan(dialog, ean(0), "4")
    assert drawn(dialog) == [[("1", 4)]] and "#4" in dialog.message.label.text()
    scan(dialog, "#4", "2", "3*5", Key.Key_Down, "6")
    assert drawn(dialog) == [[("1", 4), ("4", 2), ("5", 3)], [("6", 1)]]


@pytest.mark.parametrize("ending", ["\r\t", "\t\r", "\t\t", "\r\r"], ids=repr)
def test_two_ending_keys_lose_no_scan_and_start_no_shelf(scanning, ending):
    dialog = scanning()
    keys(dialog, "".join(ean(number) + ending for number in range(3)))
    assert drawn(dialog) == [[("S0", 1), ("S1", 1), ("S2", 1)]]


@pytest.mark.parametrize("row", [FRENCH, CZECH, SHIFTED], ids=["French", "Czech", "French scanner"])
def test_digits_that_arrive_as_symbols_are_read_and_remove_nothing(scanning, row):
    codes = [with_check_digit(start + "1234567890") for start in ("66", "11", "69")]
    dialog = scanning(*({"barcode": code} for code in codes))
    keys(dialog, "".join(garbled(code, row) + "\r" for code in (*codes, NEW_CODE)))
    assert drawn(dialog) == [[("S0", 1), ("S1", 1), ("S2", 1), (NEW_CODE, 1)]]


def test_plus_and_minus_still_count_alone_or_just_before_a_scan(qtbot, scanning):
    dialog = scanning()
    keys(dialog, f"{ean(0)}\r++")
    qtbot.waitUntil(lambda: drawn(dialog) == [[("S0", 3)]])
    keys(dialog, f"-{ean(1)}\r")
    QTest.keyClick(dialog.focusWidget(), Key.Key_Plus, Qt.KeyboardModifier.KeypadModifier)
    assert drawn(dialog) == [[("S0", 2), ("S1", 2)]]


def test_priced_packs_and_magazines_are_known_and_one_link_serves_every_pack(driver, scanning):
    magazine = with_check_digit("977123456700")
    dialog = scanning({"barcode": with_check_digit("211234500000")}, {"barcode": magazine})
    scan(
        dialog, with_check_digit("211234500349"), with_check_digit("211234501275"), magazine + "07", f"{magazine} 00512"
    )
    scan(dialog, with_check_digit("225555500199"), "jam 9", with_check_digit("225555500420"))
    assert drawn(dialog) == [[("S0", 2), ("S1", 2), ("S9", 2)]]
    dialog.buttons["another"].click()
    scan(dialog, with_check_digit("225555500777"))
    assert drawn(dialog) == [[("S9", 1)]]


def test_shelves_have_the_numbers_that_they_have_on_paper(driver, beeps):  # noqa: F811
    driver.open(None, surveyed_shop([Placement("tea", "A", 2, 2, 0, 1), Placement("salt", "A", 2, 1, 0, 2)]))
    driver.page.sections.scan(("A", 2))
    dialog = driver.page.findChild(ScanDialog)
    assert dialog.heading.text() == "Shelf 2, the top one"
    scan(dialog, Key.Key_Down)
    assert dialog.heading.text() == "Shelf 1" and dialog.session.scans[0].sku == "salt"
    dialog.done(0)


def test_the_aisle_box_shows_a_whole_name(scanning):
    edit = scanning().aisle.lineEdit()
    assert edit.width() > edit.fontMetrics().horizontalAdvance("Chiller wall 2")
