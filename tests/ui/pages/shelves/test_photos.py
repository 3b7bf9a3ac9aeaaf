"""A folder of photos reaches the screen, the saved project and paper."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from shelfplanner.files.project_file import open_project, save_project
from tests.helpers.driving import next_box, open_store
from ui.pages.shelves.photos import add_photos


def supplier_photo(path, background):
    """A magenta pack, half as wide as tall, in the middle of a square."""
    image = QImage(1200, 1200, QImage.Format.Format_ARGB32)
    image.fill(background)
    with QPainter(image) as painter:
        painter.fillRect(400, 200, 400, 800, QColor("#ff00ff"))
    image.save(str(path))


def test_dropped_photos_are_cut_to_the_pack_drawn_and_saved_with_the_project(driver, tmp_path):
    supplier_photo(tmp_path / "tea.png", Qt.GlobalColor.transparent)
    supplier_photo(tmp_path / "green_front.jpg", Qt.GlobalColor.white)
    supplier_photo(tmp_path / "holiday.jpg", Qt.GlobalColor.white)
    (tmp_path / "rock.jpg").write_bytes(b"torn")
    add_photos(driver.workspace, [tmp_path], driver.page)
    said = next_box(driver.qtbot, driver.page)
    assert all(part in said for part in ("added: 2", "holiday.jpg", "rock.jpg"))
    shown = driver.canvas.grab().toImage()
    assert abs(shown.pixelColor((driver.on_item("tea") + QPoint(0, 5)) * shown.devicePixelRatio()).hue() - 300) < 5
    save_project(driver.document.project, tmp_path / "shop.shelfplan")
    photos = open_project(tmp_path / "shop.shelfplan").photos
    assert photos.keys() == {"tea", "green"}
    assert all(abs(QImage.fromData(photo).width() - 128) < 5 and len(photo) < 10_000 for photo in photos.values())
    driver.click("tea")
    driver.page.controls.remove_photo.trigger()
    assert list(driver.canvas.drawing.photos.files) == ["green"]
    driver.document.undo_stack.setIndex(0)
    assert not driver.canvas.drawing.photos.files


def test_files_that_cannot_be_used_are_named_and_do_not_spoil_a_drop(qtbot, window, tmp_path):
    open_store(qtbot, window)
    names = ("001.jpg", "002.jfif", "003_front.png", "003.heic", "004.HEIC", "Thumbs.db")
    supplier_photo(tmp_path / "001.jpg", Qt.GlobalColor.white)
    for name in names[1:]:
        (tmp_path / name).write_bytes((tmp_path / "001.jpg").read_bytes() if name in names[:3] else b"ftypheic")
    window.file_actions.open_paths([tmp_path / name for name in names])
    said = next_box(qtbot, window)
    assert window.document.project.photos.keys() == {"001", "002", "003"}
    assert "004.HEIC" in said and "Thumbs.db" in said
