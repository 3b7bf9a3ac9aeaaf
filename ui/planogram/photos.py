"""Pack photos: made small enough to travel with the project, and decoded as they come into view."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QRect, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QImageWriter, QPainter

# A 10 cm pack on a bay's sheet then prints at about 300 dots an inch.
_LONGEST_SIDE = 256
_JPEG_QUALITY = 82
# A pixel this light in every channel is background.
_BACKGROUND = 243
_KEPT_DECODED = 600


class Photos:
    """Decodes photos by SKU, and keeps the latest used. It belongs to one thread."""

    def __init__(self, files: Mapping[str, bytes] | None = None) -> None:
        self.files = files or {}
        self._decoded = lru_cache(_KEPT_DECODED)(QImage.fromData)

    def get(self, sku: str) -> QImage | None:
        image = self._decoded(self.files[sku]) if sku in self.files else None
        return None if image is None or image.isNull() else image


def small_photo(path: Path) -> bytes | None:
    """The picture as a small JPEG, cut down to the pack; None if it cannot be read."""
    reader = QImageReader(str(path))
    reader.setDecideFormatFromContent(True)
    reader.setAutoTransform(True)
    if max(reader.size().toTuple()) > 2 * _LONGEST_SIDE:
        reader.setScaledSize(_within(reader.size(), 2 * _LONGEST_SIDE))
    if (picture := reader.read()).isNull():
        return None
    flat = QImage(picture.size(), QImage.Format.Format_RGBX8888)
    flat.fill(Qt.GlobalColor.white)
    with QPainter(flat) as painter:
        painter.drawImage(flat.rect(), picture)
    return small_jpeg(flat.copy(_subject(flat)))


def small_jpeg(pack: QImage) -> bytes | None:
    """A pack's picture as the project keeps it."""
    pack = pack.scaled(_within(pack.size(), _LONGEST_SIDE), mode=Qt.TransformationMode.SmoothTransformation)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QImageWriter(buffer, b"jpeg")
    writer.setQuality(_JPEG_QUALITY)
    return bytes(buffer.data().data()) if writer.write(pack) else None


def _within(size: QSize, side: int) -> QSize:
    return size.scaled(size.boundedTo(QSize(side, side)), Qt.AspectRatioMode.KeepAspectRatio).expandedTo(QSize(1, 1))


def _subject(image: QImage) -> QRect:
    """The picture less its white margins, which suppliers' square photos have and a pack on a shelf has not."""
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)
    ink = pixels[:, :, :3].min(axis=2) < _BACKGROUND
    rows, columns = np.flatnonzero(ink.any(axis=1)).tolist(), np.flatnonzero(ink.any(axis=0)).tolist()
    return QRect(columns[0], rows[0], columns[-1] - columns[0] + 1, rows[-1] - rows[0] + 1) if rows else image.rect()
