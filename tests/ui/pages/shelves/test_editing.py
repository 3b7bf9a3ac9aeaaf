"""Hand edits, by mouse and by keyboard: one undo step each, with their effect or their refusal in words."""

import random

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from shelfplanner.layout.edits import excess_on, pinned_skus
from tests.helpers.driving import files
from tests.helpers.layout_checker import misfits
from tests.helpers.plans import best_plan
from tests.helpers.shelf_gestures import LEFT
from ui.pages.shelves.move_dialog import MoveDialog

Key = Qt.Key
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def test_a_drag_lands_where_it_showed_and_is_one_undo_step(driver):
    before = driver.document.plan
    assert driver.drag("tea", driver.on_board(("A", 1, 2), 450)).startswith("Fits here")
    assert driver.places("tea") == [("A", 1, 2, 300, 3)]
    assert driver.said == "Aisle A, bay 1, shelf 2. Profit is unchanged. It is pinned until you release it."
    assert driver.canvas.chosen.placement.shelf == 2
    driver.document.undo_stack.undo()
    assert driver.document.plan is before
    assert driver.canvas.chosen.placement.shelf == 1
    assert not driver.said


@pytest.mark.parametrize(("board", "reason"), [(("A", 1, 3), "28 cm tall"), (("A", 2, 2), "reserved for Salt")])
def test_a_move_that_cannot_stand_is_refused_before_and_after_letting_go(driver, board, reason):
    assert reason in driver.drag("chai", driver.on_board(board, 300))
    assert reason in driver.said
    assert driver.document.undo_stack.count() == 0


def test_a_full_board_offers_to_make_room_and_names_who_pays(driver):
    driver.drag("rock", driver.on_board(("A", 1, 1), 300))
    assert "10 cm too full" in driver.said.replace("\xa0", " ") and "Fewer facings for" in driver.said
    assert driver.document.plan.violations
    driver.page.toast.button.click()
    assert not misfits(driver.document.plan)
    assert driver.places("rock")[0][:3] == ("A", 1, 1)
    assert driver.document.plan.facings.sum() == 10
    assert driver.document.undo_stack.count() == 2


def test_a_message_that_covers_a_shelf_is_clicked_away(driver):
    driver.drag("rock", driver.on_board(("A", 1, 1), 300))
    assert driver.said
    QTest.mouseClick(driver.page.toast, LEFT)
    assert not driver.said
    driver.canvas.setFocus()
    driver.press(Key.Key_R)
    assert not misfits(driver.document.plan)


def test_shift_makes_room_and_ctrl_swaps(driver):
    driver.drag("chai", driver.on_item("salt"), CTRL)
    assert (driver.places("chai"), driver.places("salt")) == ([("A", 2, 1, 0, 2)], [("A", 1, 2, 0, 2)])
    driver.drag("rock", driver.on_item("tea"), SHIFT)
    assert driver.places("rock")[0][:3] == ("A", 1, 1)


def test_escape_or_letting_go_elsewhere_changes_nothing(driver):
    target = driver.on_board(("A", 1, 2), 450)
    driver.carry("tea", target)
    QTest.keyClick(driver.canvas, Key.Key_Escape)
    QTest.mouseRelease(driver.canvas, LEFT, pos=target)
    driver.drag("tea", QPoint(driver.canvas.width() + 50, 100))
    driver.drag("tea", driver.on_item("tea") + QPoint(0, 14))
    assert driver.document.undo_stack.count() == 0


def test_a_plan_that_lands_during_a_drag_ends_the_drag(driver):
    target = driver.on_board(("A", 1, 2), 450)
    driver.carry("tea", target)
    driver.document.change_plan("Optimise", best_plan())
    QTest.mouseRelease(driver.canvas, LEFT, pos=target)
    assert driver.document.undo_stack.count() == 1


def test_facings_by_key_show_the_profit_and_name_a_broken_rule(driver):
    start = driver.document.plan.profit
    driver.click("chai")
    driver.press(Key.Key_Plus)
    gain = driver.workspace.formats.money(driver.document.plan.profit - start)
    assert driver.said.startswith(f"Profit rises by {gain}")
    assert "Rule" not in driver.said
    driver.press(Key.Key_Plus)
    assert "Rule broken: Tea has 100 cm, above its maximum of 90 cm." in driver.said
    driver.press(Key.Key_Minus)
    assert driver.said.startswith("Profit falls")
    assert driver.page.panel.facings.text() == "3 facings"
    assert driver.document.undo_stack.count() == 3


def test_an_item_is_taken_off_stocked_and_pinned_by_key(driver):
    driver.click("chai")
    driver.press(Key.Key_Delete)
    assert driver.places("chai") == []
    driver.press(Key.Key_Insert)
    assert len(driver.places("chai")) == 1
    assert pinned_skus(driver.document.plan) == {"chai"}
    assert "1 item is pinned" in driver.page.section_panel.held.text()
    driver.page.controls.release_all.trigger()
    assert not pinned_skus(driver.document.plan)
    assert not driver.page.controls.pin.isChecked()


def test_ctrl_and_arrows_move_an_item_along_up_and_to_the_next_bay(driver):
    driver.click("tea")
    driver.press(Key.Key_Right, modifier=CTRL)
    assert (driver.places("green"), driver.places("tea")) == ([("A", 1, 1, 0, 3)], [("A", 1, 1, 300, 3)])
    driver.press(Key.Key_Left, Key.Key_Up, modifier=CTRL)
    assert driver.places("tea")[0][:3] == ("A", 1, 2)
    driver.click("rock")
    driver.press(Key.Key_Left, modifier=CTRL)
    assert driver.places("rock")[0][:3] == ("A", 2, 1)


def test_the_move_dialog_judges_each_choice_before_it_is_made(driver):
    driver.click("chai")
    driver.press(Key.Key_M)
    dialog = driver.page.findChild(MoveDialog)
    dialog.shelf.setCurrentIndex(0)
    assert "tall" in dialog.verdict.label.text()
    assert not dialog.go.isEnabled()
    dialog.aisle.setCurrentText("B")
    dialog.position.setCurrentText("After =Rock salt")
    dialog.go.click()
    assert driver.places("chai") == [("B", 1, 1, 100, 2)]


def test_an_item_that_is_not_stocked_is_dragged_from_the_list(driver):
    finder = driver.page.finder
    finder.field.setText("thai")
    driver.settle()
    point = driver.on_board(("A", 1, 3), 250)

    def dropped(mime):
        enter = QDragEnterEvent(QPointF(point), Qt.DropAction.CopyAction, mime, LEFT, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(driver.canvas, enter)
        drop = QDropEvent(QPointF(point), Qt.DropAction.CopyAction, mime, LEFT, Qt.KeyboardModifier.NoModifier)
        return enter.isAccepted() and QApplication.sendEvent(driver.canvas, drop)

    assert not dropped(files("store.xlsx"))
    assert dropped(finder.tree.mimeData([finder.tree.topLevelItem(0)]))
    assert driver.places("thai") == [("A", 1, 3, 200, 1)]


def test_typing_in_the_find_field_edits_nothing(driver):
    driver.click("chai")
    driver.press(Key.Key_F, modifier=CTRL)
    QTest.keyClicks(driver.page.focusWidget(), "p+-mt")
    driver.press(Key.Key_Delete)
    assert driver.page.finder.field.text() == "p+-mt"
    assert driver.document.undo_stack.count() == 0


def test_a_store_without_shelves_takes_changes_of_facings(driver):
    driver.open(best_plan())
    driver.click("003")
    driver.press(Key.Key_Minus)
    assert driver.document.plan.facings_by_sku["003"] == 2
    driver.press(Key.Key_Plus, Key.Key_Plus)
    assert "the store has" in driver.said
    assert not driver.page.controls.move.isEnabled()


@pytest.mark.parametrize("seed", range(3))
def test_any_run_of_keys_leaves_a_plan_that_fits_or_is_overfull_is_drawn_truly_and_can_be_undone(driver, seed):
    rng, first = random.Random(seed), driver.document.plan
    arrows = [Key.Key_Left, Key.Key_Right, Key.Key_Up, Key.Key_Down]
    others = [Key.Key_Plus, Key.Key_Minus, Key.Key_Delete, Key.Key_Insert, Key.Key_P, Key.Key_R, Key.Key_T, Key.Key_S]
    driver.click("tea")
    for _ in range(80):
        if rng.random() < 0.6:
            driver.press(rng.choice(arrows), modifier=rng.choice([Qt.KeyboardModifier.NoModifier, CTRL, CTRL | SHIFT]))
        else:
            driver.press(rng.choice(others))
        drawn = [run.placement for unit in driver.page.views.scene.units for run in unit.runs]
        plan = driver.document.plan
        assert not misfits(plan) or any(excess_on(plan, board) for board in plan.boards)
        assert sorted(drawn, key=str) == sorted(driver.document.plan.placements, key=str)
    assert driver.document.undo_stack.count() > 10
    driver.document.undo_stack.setIndex(0)
    assert driver.document.plan is first


def test_two_packs_change_places_between_full_shelves_one_after_the_other(driver):
    driver.drag("chai", driver.on_board(("A", 1, 1), 590))
    assert misfits(driver.document.plan)
    driver.drag("tea", driver.on_board(("A", 1, 2), 200))
    assert not misfits(driver.document.plan) and "too full" not in driver.said
    assert (driver.places("green"), driver.places("chai")) == ([("A", 1, 1, 100, 3)], [("A", 1, 1, 400, 2)])


def test_packs_chosen_with_shift_move_together_by_drag_key_and_dialog(driver):
    def shelves():
        return {driver.places(sku)[0][:3] for sku in ("tea", "green")}

    driver.click("tea")
    QTest.mouseClick(driver.canvas, LEFT, SHIFT, driver.on_item("green"))
    driver.drag("green", driver.on_board(("A", 1, 3), 450))
    assert (driver.places("tea"), driver.places("green")) == ([("A", 1, 3, 0, 3)], [("A", 1, 3, 300, 3)])
    assert pinned_skus(driver.document.plan) == {"tea", "green"} and driver.document.undo_stack.count() == 1
    driver.press(Key.Key_Down, Key.Key_Down, modifier=CTRL)
    assert shelves() == {("A", 1, 1)} and not misfits(driver.document.plan)
    driver.press(Key.Key_M)
    dialog = driver.page.findChild(MoveDialog)
    dialog.shelf.setCurrentIndex(0)
    dialog.go.click()
    assert shelves() == {("A", 1, 3)}
    driver.click("tea")
    assert not driver.canvas.together
