"""Measuring a bay from a synthetic photo, in the real window."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QImageIOHandler, QImageWriter
from PySide6.QtTest import QTest

from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.photo.marks import Line
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers.bay_photos import as_scanned, photograph, small_shop
from tests.helpers.driving import Answer, settle
from tests.helpers.measure_gestures import click_corners, drag, drop_photo, look, open_dialog, straighten
from ui.pages.shelves.measuring import dialog as dialog_module
from ui.pages.shelves.measuring.images import read_photo

SHOP = small_shop()


@pytest.fixture(scope="module")
def photo():
    return photograph(SHOP)


@pytest.fixture
def measuring(qtbot, window, photo, tmp_path):
    def start(project=None, path=None):
        window.document.open(project or Project(as_scanned(SHOP)))
        settle(qtbot, window)
        return drop_photo(qtbot, window, window, path or photo.save(tmp_path / "IMG_7431.jpg"))

    return start


def test_a_dropped_photo_gives_sizes_and_pictures_in_one_undo_step(qtbot, window, measuring, photo, tmp_path):
    dialog = measuring()
    before = window.document.project
    assert not dialog.next.isEnabled() and dialog.status.text() == "Corners still to click: 4."
    straighten(qtbot, dialog, photo)
    view, line = dialog.marks.view, Line("right", 1, 1)
    guessed = dialog.marks.marks.place_of(line)
    drag(view, line, 40)
    assert dialog.marks.marks.place_of(line) == pytest.approx(guessed + 40, abs=20)
    dialog.back.click()
    dialog.next.click()
    dialog.marks.undo.click()
    assert dialog.marks.marks.place_of(line) == guessed and not dialog.marks.undo.isEnabled()
    look(dialog, "lines")
    dialog.next.click()
    settle(qtbot, window)
    look(window, "measured")

    store, project = window.document.checked.store, window.document.project
    errors = [item.width_mm / true.width_mm - 1 for item, true in zip(store.items, SHOP.items, strict=True)]
    assert np.mean(np.abs(errors) <= 0.05) > 0.75 and not any(item.width_estimated for item in store.items)
    assert [board.height_mm for board in store.boards] == pytest.approx([420, 330, 330, 400], abs=15)
    assert project.photos.keys() == {item.sku for item in SHOP.items}
    save_project(project, tmp_path / "one bay.shelfplan")
    assert open_project(tmp_path / "one bay.shelfplan").photos == project.photos
    assert 50 * (tmp_path / "one bay.shelfplan").stat().st_size < 30e6
    window.commands["undo"].trigger()
    assert window.document.project is before


def test_measured_sizes_and_pictures_are_replaced_only_where_ticked(qtbot, window, measuring, photo):
    wrong = tuple(replace(item, width_mm=item.width_mm - 20) for item in SHOP.items[:2])
    dialog = measuring(Project(draft_of(replace(SHOP, items=(*wrong, *SHOP.items[2:]))), photos={"100": b"own"}))
    assert dialog.corners.size_mm == (1000, photo.height_mm)
    straighten(qtbot, dialog, photo)
    dialog.next.click()
    sizes = dialog.replacing.sizes
    sizes.choose(next(size for size in sizes.lines.ticks if size[:2] == ("width", "100")))
    QTest.keyClick(sizes, Qt.Key.Key_Space)
    look(dialog, "replace")
    dialog.next.click()
    settle(qtbot, window)
    first, *others = window.document.checked.store.items
    assert first.width_mm > wrong[0].width_mm + 10 and others == [wrong[1], *SHOP.items[2:]]
    assert window.document.project.photos["100"] == b"own"


def test_the_keys_do_what_the_mouse_does_and_leaving_asks_first(qtbot, window, measuring, photo):
    dialog = measuring()
    QTest.keyClick(dialog.corners.view, Qt.Key.Key_Space)
    QTest.keyClick(dialog.corners.view, Qt.Key.Key_Right)
    assert dialog.corners.view.corners == [(302, 200)]
    dialog.corners.view.show_photo(dialog.corners.view.image)
    straighten(qtbot, dialog, photo)
    left = dialog.marks.marks.shelves[0].runs[0].left
    for key in (Qt.Key.Key_Space, Qt.Key.Key_Space, Qt.Key.Key_Right):
        QTest.keyClick(dialog.marks.view, key)
    assert dialog.marks.marks.shelves[0].runs[0].left == left + 1
    whole = dialog.marks.sizes.texts()[1]
    dialog.marks.layers.setValue(2)
    assert dialog.marks.sizes.texts()[1][2] != whole[2]
    answer = Answer(window, "Discard")
    dialog.reject()
    assert answer.asked and not window.document.is_modified


def test_a_slanted_photo_is_warned_of(qtbot, measuring, tmp_path):
    slanted = photograph(SHOP, aside_mm=1500)
    dialog = measuring(path=slanted.save(tmp_path / "slanted.jpg"))
    straighten(qtbot, dialog, slanted)
    look(dialog, "slanted")
    assert dialog.message.isVisible() and "too slanted" in dialog.message.label.text()
    dialog.reject()


@pytest.mark.parametrize(("name", "advice"), [("IMG_7431.HEIC", "Most Compatible"), ("cut short.jpg", "as a JPEG")])
def test_a_file_that_cannot_be_read_is_named_with_the_remedy(measuring, tmp_path, name, advice):
    (tmp_path / name).write_bytes(b"\xff\xd8 not much of a photo")
    dialog = measuring(path=tmp_path / name)
    assert name in dialog.message.label.text() and advice in dialog.message.label.text()
    dialog.reject()


def test_a_shop_with_no_scanned_bay_is_sent_to_scan_one(qtbot, window):
    window.document.open(Project(draft_of(replace(SHOP, positions=()))))
    answer = Answer(window, "Cancel")
    window.commands["measure"].trigger()
    qtbot.waitUntil(lambda: answer.asked is not None, timeout=60_000)
    assert "Scan the bay first" in answer.asked
    window.document.open(Project(as_scanned(SHOP)))
    window.commands["measure"].trigger()
    look(dialog := open_dialog(qtbot, window), "empty")
    dialog.reject()


def test_a_50_megapixel_photo_is_read_small_and_off_the_windows_thread(measuring, photo, tmp_path, monkeypatch):
    threads = []
    monkeypatch.setattr(
        dialog_module, "read_photo", lambda path: threads.append(threading.get_ident()) or read_photo(path)
    )
    dialog = measuring(path=photo.save(tmp_path / "large.jpg", (6120, 8160)))
    click_corners(dialog, photo)
    assert dialog.corners.view.image.size().toTuple() == (2400, 3200) and len(dialog.corners.view.corners) == 4
    assert threads and threading.get_ident() not in threads
    dialog.reject()


def test_a_photo_from_a_turned_phone_is_read_upright(qapp, tmp_path):
    image = QImage(60, 40, QImage.Format.Format_RGB32)
    image.fill(0)
    writer = QImageWriter(str(tmp_path / "turned.tif"))
    writer.setTransformation(QImageIOHandler.Transformation.TransformationRotate90)
    assert writer.write(image)
    del writer
    assert read_photo(tmp_path / "turned.tif").shape == (60, 40, 3)
