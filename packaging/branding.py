"""The icon and the version details that Explorer shows, and the installer's picture."""

import struct
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QRectF, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

_SIDES = (16, 20, 24, 32, 40, 48, 64, 256)


def write_icon(drawing: Path, path: Path) -> None:
    """Qt's own writer puts one size in a file, which Windows would then blur for all the others."""
    pictures = [_png(drawing, side) for side in _SIDES]
    directory = struct.pack("<HHH", 0, 1, len(pictures))
    offset = len(directory) + 16 * len(pictures)
    for side, picture in zip(_SIDES, pictures, strict=True):
        directory += struct.pack("<BBBBHHII", side % 256, side % 256, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    path.write_bytes(directory + b"".join(pictures))


def write_banner(drawing: Path, path: Path) -> None:
    """For the installer's last page: twice the 164 × 314 that NSIS shows at 100% scaling."""
    image = QImage(328, 628, QImage.Format.Format_RGB888)
    image.fill("#e3eefc")
    with QPainter(image) as painter:
        QSvgRenderer(drawing.read_bytes()).render(painter, QRectF(68, 96, 192, 192))
    image.save(str(path), "BMP")


def version_details(version: str, program: str, description: str) -> Any:
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, version.split(".")), 0)
    fields = {
        "ProductName": "Shelfplanner",
        "ProductVersion": version,
        "FileDescription": description,
        "FileVersion": version,
        "OriginalFilename": f"{program}.exe",
    }
    # US English, in Unicode.
    table = info.StringTable("040904B0", [info.StringStruct(key, value) for key, value in fields.items()])
    language = info.VarFileInfo([info.VarStruct("Translation", [0x0409, 0x04B0])])
    return info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([table]), language])


def _png(drawing: Path, side: int) -> bytes:
    image = QImage(side, side, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(drawing.read_bytes()).render(painter)
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())
