"""Looking around the Shelves page: zoom, finding, today beside the plan, pictures and saved views."""

from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QTransform, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from shelfplanner.atomic_write import SaveError
from shelfplanner.project import Project
from shelfplanner.store.draft import Draft, draft_of
from shelfplanner.store.values import Placement
from tests.helpers.drawn_store import NAMES, shop, shop_plan, surveyed_shop
from tests.helpers.driving import save_dialog_gives, settle
from tests.helpers.layout_checker import misfits
from tests.helpers.plans import best_plan
from tests.helpers.shelf_gestures import LEFT, PLAIN
from tests.helpers.stores import worked_example
from ui.pages.shelves.frame_cache import FrameCache

Key = Qt.Key


def test_the_wheel_zooms_about_the_pointer_and_no_farther_out_than_the_store(driver):
    camera, at = driver.canvas.camera, QPointF(driver.on_item("green"))

    def turn(notches):
        wheel = QWheelEvent(
            at,
            at,
            QPoint(),
            QPoint(0, 120 * notches),
            Qt.MouseButton.NoButton,
            PLAIN,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(driver.canvas, wheel)
        driver.settle()

    whole, spot = camera.view, camera.to_scene(at)
    turn(2)
    assert camera.view.m11() > 1.9 * whole.m11()
    assert (camera.to_scene(at) - spot).manhattanLength() < 0.01
    turn(-9)
    assert camera.view == whole


def test_the_store_cannot_be_panned_out_of_sight(driver):
    QTest.mousePress(driver.canvas, LEFT, pos=QPoint(2, 2))
    QTest.mouseMove(driver.canvas, QPoint(9000, 9000))
    QTest.mouseRelease(driver.canvas, LEFT, pos=QPoint(9000, 9000))
    assert driver.canvas.camera.subject is None
    assert driver.canvas.camera.seen.intersects(driver.page.views.scene.rect)


@pytest.mark.parametrize("ratio", [1.0, 1.5])
def test_a_panned_frame_equals_one_drawn_afresh(driver, ratio):
    def pixels(frames, *shifts):
        size = driver.canvas.size()
        image = QImage(size * ratio, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        with QPainter(image) as painter:
            for shift in shifts:
                frames.paint(painter, driver.canvas.camera.view * QTransform.fromTranslate(*shift), size, ratio, False)
        return np.array(image.constBits(), dtype=int)

    panned = pixels(FrameCache(driver.canvas.drawing), (-300, 201), (-211, 90), (77, -33), (5, 3))
    assert np.mean(abs(panned - pixels(FrameCache(driver.canvas.drawing), (5, 3))) > 40) < 0.001


def test_keys_go_from_the_store_to_a_bay_and_along_the_walk(driver):
    views = driver.page.views
    driver.click("tea")
    driver.press(Key.Key_B)
    seen = [views.location_label()]
    driver.press(Key.Key_Escape)
    for _ in range(3):
        driver.press(Key.Key_PageDown)
        seen.append(views.location_label())
    assert seen == ["Aisle A, bay 1", "Aisle A, bay 2", "Aisle B, bay 1", "Aisle B, bay 1"]
    driver.press(Key.Key_Home)
    assert driver.page.controls.levels["store"].isChecked()


def test_arrows_choose_the_neighbours_and_a_screen_reader_hears_of_them(driver):
    driver.click("tea")
    chosen = []
    for key in (Key.Key_Up, Key.Key_Down, Key.Key_Right, Key.Key_Right, Key.Key_Right):
        driver.press(key)
        chosen.append(driver.page.views.sku)
    assert chosen == ["chai", "tea", "green", "salt", "rock"]
    assert "Aisle B, bay 1, shelf 1" in driver.canvas.accessibleDescription()


@pytest.mark.parametrize(
    ("typed", "sku"),
    [("BLACK hill", "tea"), ("зеленый", "green"), ("چاي", "chai"), ("โบราณ", "thai"), ("cafe", "salt")],
)
def test_an_item_is_found_whatever_its_case_accents_or_keyboard(driver, typed, sku):
    field = driver.page.finder.field
    field.setText(typed)
    QTest.keyClick(field, Key.Key_Return)
    assert driver.page.finder.count.text() == "1 item"
    assert driver.page.panel.name.text() == NAMES[sku]
    assert driver.page.panel.name.textFormat() == Qt.TextFormat.PlainText


def test_opening_every_category_at_once_lists_its_items_and_they_follow_edits(driver):
    tree = driver.page.finder.tree
    tree.expandAll()
    tea = tree.topLevelItem(0)
    driver.qtbot.waitUntil(lambda: tea.childCount() == 4)
    tree.setCurrentItem(tea.child(3))
    assert (driver.page.panel.name.text(), tea.child(3).text(1)) == (NAMES["thai"], "–")
    driver.page.controls.stock.trigger()
    assert tea.child(3).text(1) == "×1"


def test_other_pages_can_ask_for_an_item_or_a_category_while_it_is_hidden(driver):
    driver.page.hide()
    driver.open(shop_plan())
    driver.workspace.item_requested.emit("rock")
    driver.page.show()
    assert driver.canvas.camera.seen.contains(driver.canvas.chosen.rect)
    driver.workspace.category_requested.emit("Tea")
    assert driver.canvas.camera.subject == driver.page.views.scene.units[0].rect
    driver.workspace.item_requested.emit("unknown")
    driver.workspace.category_requested.emit("unknown")
    assert driver.canvas.chosen is None


def test_todays_facings_are_not_passed_off_as_positions(driver):
    views = driver.page.views
    driver.page.controls.compare.trigger()
    assert "no positions" in views.today_caption.text()
    assert [run.facings for run in views.today.drawing.scene.runs_by_sku["green"]] == [4]
    driver.page.show_category("Salt")
    assert views.today.camera.subject == views.today.drawing.scene.category_rect("Salt")


def test_the_shelves_as_they_stand_move_in_step_with_the_plan(driver):
    today = (Placement("thai", "A", 1, 2, 0, 2), Placement("rock", "A", 2, 1, 0, 1))
    driver.open(shop_plan(surveyed_shop(today)))
    views = driver.page.views
    driver.page.controls.compare.trigger()
    driver.page.bar.colour_by.setCurrentText("Change from today")
    assert views.today_caption.text() == "Today"
    assert {"New", "Moved", "Taken off"} <= {name for _, name in driver.page.legend.entries}
    views.today.camera.zoom(2)
    driver.settle()
    assert views.today.camera.view == driver.canvas.camera.view
    views.today.picked.emit(views.today.drawing.scene.runs_by_sku["thai"][0])
    assert (driver.page.panel.name.text(), driver.page.panel.today.text()) == (NAMES["thai"], "Today: 2")


def test_before_any_plan_it_shows_today_or_says_what_is_missing(driver):
    driver.open(None, worked_example())
    assert "today's facings" in driver.page.next_step.label.text()
    driver.click("001")
    assert driver.page.panel.facings.text() == "3 facings"
    assert not driver.page.controls.more.isEnabled()
    driver.open(None, shop(items=tuple(replace(item, current_facings=None) for item in shop().items)))
    assert [len(unit.runs) for unit in driver.page.views.scene.units] == [0, 0, 0]
    driver.document.open(Project(Draft()))
    driver.settle()
    assert driver.page.views.scene is None
    driver.canvas.setFocus()
    driver.press(Key.Key_Right, Key.Key_PageDown, Key.Key_Plus)
    with driver.qtbot.waitSignal(driver.workspace.page_requested):
        driver.page.next_step.button.click()


def test_one_click_gives_standard_bays_and_optimising_the_rest_keeps_a_pin(qtbot, window):
    document = window.document
    document.open(Project(draft_of(worked_example()), best_plan()))
    settle(qtbot, window)
    window.pages.show_page("shelves")
    page = window.pages.page("shelves")
    page.next_step.button.click()
    settle(qtbot, window)
    assert page.views.scene.rows
    assert not misfits(document.plan)
    assert "assumed" in page.next_step.label.text()
    page.show_item("003")
    page.controls.fewer.trigger()
    pinned = [place for place in document.plan.placements if place.pinned]
    page.controls.plan.trigger()
    settle(qtbot, window)
    assert document.undo_stack.undoText() == "Optimise"
    assert [place for place in document.plan.placements if place.sku == "003"] == pinned != []


def test_packs_show_their_picture_and_fall_back_to_their_name(driver, tmp_path):
    picture = QImage(900, 900, QImage.Format.Format_RGB32)
    picture.fill(QColor("#ff00ff"))
    (tmp_path / "photos").mkdir()
    picture.save(str(tmp_path / "photos" / "чай.png"))
    (tmp_path / "torn.png").write_bytes(b"\x89PNG")
    images = {"tea": "photos\\чай.png", "green": "torn.png", "chai": "missing.jpg", "salt": "photos", "rock": "a\0b"}
    items = tuple(replace(item, image=images.get(item.sku, "")) for item in shop().items)
    with driver.qtbot.waitSignal(driver.workspace.said) as said:
        driver.open(shop_plan(shop(items=items)), folder=tmp_path)
    assert "for 4 of the names" in said.args[0]
    shown = driver.canvas.grab().toImage()
    assert list(driver.canvas.drawing.photos.files) == ["tea"]
    assert shown.pixelColor((driver.on_item("tea") + QPoint(0, 5)) * shown.devicePixelRatio()).hue() == 300


def test_the_view_is_saved_as_png_or_as_svg_with_real_text(driver, tmp_path, monkeypatch):
    driver.page.bar.colour_by.setCurrentText("Profit per length")
    for name in ("view.png", "view.svg"):
        save_dialog_gives(monkeypatch, tmp_path / name)
        driver.page.controls.save.trigger()
        driver.settle()
    image = QImage(str(tmp_path / "view.png"))
    assert image.width() == 3 * driver.canvas.width()
    assert image.pixelColor(3 * (driver.on_item("salt") + QPoint(9, 14))) != image.pixelColor(1, 1)
    text = " ".join(" ".join(ElementTree.parse(tmp_path / "view.svg").getroot().itertext()).split())
    assert "<b>Salt</b>" in text
    assert "Loses money" in text


def test_a_view_that_cannot_be_saved_says_so(driver, tmp_path, monkeypatch):
    save_dialog_gives(monkeypatch, tmp_path / "no folder" / "view.png")
    with driver.qtbot.waitSignal(driver.workspace.tasks.failed, timeout=60_000) as failure:
        driver.page.controls.save.trigger()
    assert isinstance(failure.args[0], SaveError)


def test_every_button_has_a_name_and_the_page_fits_a_small_screen(driver):
    driver.click("salt")
    buttons = [each for part in (driver.page.bar, driver.page.panel) for each in part.findChildren(QAbstractButton)]
    assert len(buttons) > 10
    assert all(button.text() or button.accessibleName() for button in buttons)
    assert driver.page.minimumSizeHint().height() < 400
