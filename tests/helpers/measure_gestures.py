"""What a manager does in the dialog that measures a bay."""

import os
from pathlib import Path

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.helpers.driving import PATIENCE_MS, drop, files
from ui.pages.shelves.measuring.dialog import MeasureDialog

LEFT = Qt.MouseButton.LeftButton


def look(widget, name):
    """Save a picture of a step, if SHELFPLANNER_PICTURES names a folder for it."""
    if folder := os.environ.get("SHELFPLANNER_PICTURES"):
        QTest.qWait(500)
        widget.grab().save(str(Path(folder) / f"{name}.png"))


def open_dialog(qtbot, window):
    def shown():
        return [each for each in window.findChildren(MeasureDialog) if each.isVisible()]

    qtbot.waitUntil(lambda: bool(shown()), timeout=PATIENCE_MS)
    QApplication.processEvents()
    return shown()[0]


def drop_photo(qtbot, target, window, path):
    drop(target, files(path))
    dialog = open_dialog(qtbot, window)
    qtbot.waitUntil(lambda: not dialog.corners.view.image.isNull() or dialog.message.isVisible(), timeout=PATIENCE_MS)
    return dialog


def click_corners(dialog, photo):
    view = dialog.corners.view
    scale = view.image.width() / photo.pixels.shape[1]
    for x, y in photo.corners * scale:
        QTest.mouseClick(view, LEFT, pos=view.view.map(QPointF(x, y)).toPoint())


def straighten(qtbot, dialog, photo):
    click_corners(dialog, photo)
    dialog.corners.bay_height.setValue(photo.height_mm / 10)
    look(dialog, "corners")
    dialog.next.click()
    qtbot.waitUntil(lambda: dialog.steps.currentWidget() is dialog.marks, timeout=PATIENCE_MS)


def drag(view, line, by_mm, modifier=Qt.KeyboardModifier.NoModifier):
    start = view.segment_of(line).center()
    end = start + (QPointF(by_mm, 0) if line.is_upright else QPointF(0, by_mm))
    QTest.mousePress(view, LEFT, modifier, view.view.map(start).toPoint())
    QTest.mouseMove(view, view.view.map(end).toPoint())
    QTest.mouseRelease(view, LEFT, modifier, view.view.map(end).toPoint())
