"""A scanner types into the real window: from a till's file to a printed, adopted reset."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from shelfplanner.project import Project
from shelfplanner.store.build import build_store
from shelfplanner.store.values import Placement
from tests.helpers.drawn_store import ean, surveyed_shop, till_draft
from tests.helpers.driving import PATIENCE_MS, Answer, save_dialog_gives, settle
from tests.helpers.layout_checker import misfits
from tests.helpers.pdfs import page_texts
from tests.helpers.shelf_gestures import LEFT
from ui.pages.data.sizes_dialog import SizesDialog
from ui.pages.shelves.scan_dialog import ScanDialog
from ui.pages.shelves.tick_off_dialog import TickOffDialog

Key = Qt.Key


def scan(dialog, *entries):
    """Type into whatever has the focus, as a scanner does. A key is pressed by itself."""
    for entry in entries:
        if isinstance(entry, str):
            QTest.keyClicks(dialog.focusWidget(), entry)
        QTest.keyClick(dialog.focusWidget(), Key.Key_Return if isinstance(entry, str) else entry)


def drawn(dialog):
    return [
        [(run.item.sku, run.facings) for run in shelf.runs] for shelf in dialog.canvas.drawing.scene.units[0].shelves
    ]


@pytest.fixture
def beeps(monkeypatch):
    heard = []
    monkeypatch.setattr(QApplication, "beep", lambda: heard.append(True))
    return heard


@pytest.fixture
def dialog(driver, beeps):
    driver.document.open(Project(till_draft()))
    driver.settle()
    driver.page.next_step.button.click()
    dialog = driver.page.findChild(ScanDialog)
    yield dialog
    if driver.page.findChild(ScanDialog):
        dialog.done(0)


def test_a_bay_is_scanned_planned_printed_and_adopted(qtbot, window, tmp_path, monkeypatch):
    document = window.document
    document.open(Project(till_draft()))
    settle(qtbot, window)
    window.workspace.scan_requested.emit()
    page, dialog = window.pages.page("shelves"), window.findChild(ScanDialog)
    scan(dialog, ean(0), "4", ean(1), ean(1), ean(1), f"2*{ean(6)}", ean(7), Key.Key_Down)
    scan(dialog, ean(2), "6", ean(3), "3", ean(5))
    dialog.buttons["plan"].click()
    settle(qtbot, window)
    plan = document.plan
    assert plan.changes.count > 0
    assert plan.profit > plan.current_profit
    assert not misfits(plan)
    assert not any(item.elsewhere for item in plan.store.items if item.sku in plan.changes.by_sku)
    assert page.views.today.isVisible()
    assert page.section_panel.status.text().startswith(f"{plan.changes.count} changes")

    save_dialog_gives(monkeypatch, tmp_path / "reset.pdf")
    page.controls.print.trigger()
    assert window.pages.current == "print"
    window.commands["pdf"].trigger()
    window.findChild(SizesDialog).skip_button.click()
    qtbot.waitUntil((tmp_path / "reset.pdf").exists, timeout=PATIENCE_MS)
    settle(qtbot, window)
    printed = " ".join(" ".join(page_texts(tmp_path / "reset.pdf")).split())
    assert all(item.name in printed for item in plan.store.items if item.sku in plan.changes.by_sku)

    window.workspace.adopt_requested.emit(plan.search.section)
    window.findChild(TickOffDialog).go.click()
    settle(qtbot, window)
    assert set(build_store(document.draft).positions) == set(plan.placements)
    assert not document.plan.changes.changes
    assert not page.views.today.isVisible()
    document.undo_stack.undo()
    assert document.plan is plan


def test_the_drawing_grows_with_each_scan_and_undo_takes_it_back(dialog):
    scan(dialog, ean(0), ean(0), ean(1), Key.Key_Plus, Key.Key_Plus, Key.Key_Minus, Key.Key_Down, ean(2))
    assert drawn(dialog) == [[("S0", 2), ("S1", 2)], [("S2", 1)]]
    for _ in range(3):
        QTest.keyClick(dialog.focusWidget(), Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert drawn(dialog) == [[("S0", 2), ("S1", 3)]]


def test_a_scanners_tab_or_second_enter_starts_no_new_shelf(dialog):
    QTest.keyClicks(dialog.focusWidget(), ean(0) + "\t")
    QTest.keyClicks(dialog.focusWidget(), ean(1) + "\r\r")
    assert drawn(dialog) == [[("S0", 1), ("S1", 1)]]
    dialog.field._entered_at = 0
    scan(dialog, "")
    assert len(drawn(dialog)) == 2


def test_an_unknown_code_sounds_and_is_linked_to_an_item_by_name(driver, dialog, beeps):
    scan(dialog, ean(0), "4006381333931")
    assert len(beeps) == 1
    assert "4006381333931" in dialog.message.label.text()
    scan(dialog, "jam 9", "4006381333931", "tea no. 3")
    assert drawn(dialog) == [[("S0", 1), ("S9", 2), ("S3", 1)]]
    assert len(beeps) == 1
    dialog.buttons["save"].click()
    assert driver.document.draft.items[9].text("other_codes") == "4006381333931"


def test_a_missed_pack_and_a_missed_shelf_are_put_right_by_a_click(dialog):
    def click(nth):
        run = dialog.canvas.drawing.scene.units[0].shelves[0].runs[nth]
        QTest.mouseClick(dialog.canvas, LEFT, pos=dialog.canvas.camera.view.map(run.rect.center()).toPoint())

    scan(dialog, *map(ean, (0, 2, 3, 4)))
    click(0)
    scan(dialog, ean(1))
    click(3)
    dialog.buttons["split"].click()
    assert [[sku for sku, _ in shelf] for shelf in drawn(dialog)] == [["S0", "S1", "S2"], ["S3", "S4"]]


def test_bays_are_read_from_files_one_after_another_each_one_undo_step(driver, dialog, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(tmp_path / "codes.txt")], ""))
    dialog.buttons["file"].click()
    assert "codes.txt cannot be read" in dialog.message.label.text()
    dialog.bay_width.setValue(125)
    for text, button in ((f"{ean(0)},5\n{ean(1)},5\n\n{ean(2)},9", "another"), (f"{ean(8)},7", "save")):
        (tmp_path / "codes.txt").write_text(text)
        dialog.buttons["file"].click()
        dialog.buttons[button].click()
    driver.settle()
    assert [(board.key, board.width_mm) for board in driver.document.checked.store.boards] == [
        (("A", 1, 1), 1250), (("A", 1, 2), 1250), (("A", 2, 1), 1250),
    ]  # fmt: skip
    assert driver.document.undo_stack.count() == 2
    assert driver.canvas.camera.subject == driver.page.views.scene.units[1].rect
    assert "Estimated widths: 1" in driver.page.section_panel.caution.text()


def test_scans_are_not_lost_to_escape(dialog):
    scan(dialog, ean(0))
    answer = Answer(dialog, "Cancel")
    scan(dialog, Key.Key_Escape)
    assert "Discard" in answer.asked
    assert dialog.isVisible()


def test_scanning_a_known_shelf_replaces_it_and_no_shelf_is_invented(driver, beeps):
    driver.open(None, surveyed_shop([Placement("tea", "A", 2, 2, 0, 1), Placement("salt", "A", 2, 1, 0, 2)]))
    driver.page.sections.scan(("A", 2))
    dialog = driver.page.findChild(ScanDialog)
    scan(dialog, "rock", Key.Key_Down, Key.Key_Down)
    assert drawn(dialog) == [[("rock", 1)], [("salt", 2)]]
    assert "no shelf below" in dialog.message.label.text()
    dialog.buttons["save"].click()


def test_scans_that_run_on_into_the_next_shelf_are_pointed_out(dialog):
    scan(dialog, ean(0), "9")
    assert "more than one shelf" not in dialog.message.label.text()
    scan(dialog, ean(1), "17", ean(2), "17")
    assert "more than one shelf" in dialog.message.label.text()
