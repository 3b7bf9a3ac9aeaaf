"""Shelves moved, added and removed on the drawing change the shop and the open plan at once, as one undo step."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from shelfplanner.store.values import Placement
from tests.helpers.drawn_store import shop, shop_plan, surveyed_shop
from tests.helpers.shelf_gestures import LEFT
from ui.pages.shelves.heights_dialog import HeightsDialog

Key = Qt.Key
ALT = Qt.KeyboardModifier.AltModifier


def heights(driver):
    """Of bay A:1, in the shop's own tables."""
    driver.settle()
    return [board.height_mm for board in driver.document.checked.store.boards if board.key[:2] == ("A", 1)]


def drag_board(driver, shelf, rise_mm, release=True):
    room = next(each.room for each in driver.page.views.scene.units[0].shelves if each.board.shelf == shelf)
    start, end = (
        driver.canvas.camera.view.map(QPointF(room.center().x(), room.bottom() + 18 - up)) for up in (0, rise_mm)
    )
    QTest.mousePress(driver.canvas, LEFT, pos=start.toPoint())
    QTest.mouseMove(driver.canvas, end.toPoint())
    driver.canvas.grab()
    if release:
        QTest.mouseRelease(driver.canvas, LEFT, pos=end.toPoint())
        driver.settle()


def test_a_lowered_shelf_takes_a_taller_pack_at_once(driver):
    before = driver.document.project
    assert "tall" in driver.drag("chai", driver.on_board(("A", 1, 3), 300))
    drag_board(driver, 2, -80)
    drag_board(driver, 3, -70)
    assert heights(driver) == [225, 295, 300]
    assert not driver.document.plan_is_stale and driver.said.startswith("Aisle A, bay 1: clear heights")
    assert driver.drag("chai", driver.on_board(("A", 1, 3), 300)).startswith("Fits here")
    assert driver.document.undo_stack.count() == 3
    driver.document.undo_stack.setIndex(0)
    assert driver.document.project is before


def test_a_shelf_brought_down_onto_a_pack_is_named(driver):
    drag_board(driver, 3, -100)
    assert "Rule broken" in driver.said and "tall" in driver.said


def test_escape_leaves_the_shelf_where_it_was(driver):
    drag_board(driver, 2, 100, release=False)
    QTest.keyClick(driver.canvas, Key.Key_Escape)
    QTest.mouseRelease(driver.canvas, LEFT)
    assert heights(driver) == [300, 300, 220] and driver.document.undo_stack.count() == 0


def test_keys_pressed_in_quick_succession_all_count(driver):
    driver.click("chai")
    driver.press(Key.Key_Down, Key.Key_Down, Key.Key_Down, modifier=ALT)
    assert heights(driver) == [225, 375, 220]


def test_a_shelf_is_added_and_removed_and_packs_keep_their_boards(driver):
    driver.click("tea")
    driver.press(Key.Key_Insert, modifier=ALT)
    assert heights(driver) == [200, 70, 300, 220] and driver.places("chai")[0][:3] == ("A", 1, 3)
    QTest.mouseClick(driver.canvas, LEFT, pos=driver.on_board(("A", 1, 2), 300))
    driver.page.controls.remove_shelf.trigger()
    assert heights(driver) == [300, 300, 220] and driver.places("chai")[0][:3] == ("A", 1, 2)
    assert not driver.document.plan_is_stale


def test_the_base_cannot_be_moved_or_removed(driver):
    driver.click("tea")
    driver.press(Key.Key_Up, Key.Key_Delete, modifier=ALT)
    drag_board(driver, 1, 100)
    assert driver.document.undo_stack.count() == 0


def test_without_a_plan_todays_shelves_are_edited(driver):
    driver.open(None, surveyed_shop([Placement("tea", "A", 1, 2, 0, 3)]))
    drag_board(driver, 2, -80)
    assert heights(driver) == [225, 375, 220] and driver.document.plan is None
    assert driver.page.views.scene.plan.boards[0].height_mm == 225 and "clear heights" in driver.said


@pytest.mark.parametrize("inches", [False, True])
def test_unknown_heights_are_asked_for_and_never_guessed(driver, inches, monkeypatch):
    monkeypatch.setattr(driver.workspace, "formats", replace(driver.workspace.formats, inches=inches))
    store = shop()
    driver.open(shop_plan(replace(store, boards=(replace(store.boards[0], height_mm=None), *store.boards[1:]))))
    drag_board(driver, 2, -80)
    assert driver.document.undo_stack.count() == 0
    driver.page.toast.button.click()
    dialog = driver.page.findChild(HeightsDialog)
    dialog.boxes[0].setValue(10 if inches else 25.4)
    dialog.accept()
    assert heights(driver) == [254, 300, 220]
