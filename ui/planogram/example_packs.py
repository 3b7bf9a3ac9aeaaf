"""Draws pictures of the synthetic example's packs, so that none has to be shipped."""

import zlib
from collections import defaultdict
from collections.abc import Iterable
from itertools import cycle

from PySide6.QtCore import QBuffer, QIODevice, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QImageWriter, QPainter, QPen

from shelfplanner.store.values import Item
from ui.planogram.style import WHITE, blend

_PIXELS_A_MM = 1.0
_LONGEST_SIDE = 200
# For PNG this trades size for speed, and loses nothing.
_QUALITY = 70
# More than any category has brands, so that no two of its brands look alike.
_BRAND_COLOURS = ("#b5352f", "#2460a7", "#2e7d4f", "#c2681a", "#5b4096", "#14798a", "#6d4630", "#a33570")
# Packs are pale, so that the marks of a plan's changes stand out among them.
_PALENESS = 0.68
_METAL = QColor("#b9bec6")
_TEXT_FLAGS = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def draw_packs(items: Iterable[Item]) -> dict[str, bytes]:
    """A PNG file for each item's SKU: the pack's shape, in its brand's colour. It may run in a worker."""
    next_colour = cycle(map(QColor, _BRAND_COLOURS)).__next__
    colour_of: dict[tuple[str, str], QColor] = defaultdict(next_colour)
    return {item.sku: _png(_picture(item, colour_of[item.category, item.brand])) for item in items}


def _picture(item: Item, colour: QColor) -> QImage:
    height_mm = item.height_mm or item.width_mm
    scale = min(_PIXELS_A_MM, _LONGEST_SIDE / max(item.width_mm, height_mm))
    image = QImage(round(item.width_mm * scale), round(height_mm * scale), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    product = item.name.removeprefix(item.brand).removesuffix(item.size).strip()
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        face = _paint_shape(painter, QRectF(image.rect()).adjusted(1, 0, -1, 0), item, colour)
        # The drawing names each pack in a caption, so the picture shows its flavour only as a colour.
        painter.setPen(QPen(WHITE, 2))
        painter.setBrush(_flavour_colour(product))
        radius = min(0.32 * face.width(), 0.2 * face.height())
        painter.drawEllipse(face.center(), radius, radius)
        _write(painter, _part(face, 0, 0.28), item.brand, colour)
        _write(painter, _part(face, 0.76, 0.96), item.size, colour)
    return image


def _paint_shape(painter: QPainter, pack: QRectF, item: Item, colour: QColor) -> QRectF:
    """Paint a bottle, a can or jar, or a box or bag. Returns the part that takes print."""
    slimness = pack.height() / pack.width()
    is_liquid = item.size.endswith((" ml", " L")) and "×" not in item.size
    is_round = abs(item.width_mm - (item.depth_mm or 0)) < 0.06 * item.width_mm
    painter.setBrush(blend(colour, WHITE, _PALENESS))
    if is_liquid and slimness > 2:
        neck = pack.width() * 0.32
        painter.drawRect(_part(pack, 0.05, 0.3).adjusted(neck, 0, -neck, 0))
        painter.drawRoundedRect(_part(pack, 0.16, 0.7), pack.width() / 2, pack.width() / 2)
        painter.drawRoundedRect(_part(pack, 0.35, 1), 5, 5)
        painter.fillRect(_part(pack, 0, 0.06).adjusted(neck - 1, 0, 1 - neck, 0), colour)
        return _part(pack, 0.36, 0.92)
    if is_round:
        painter.drawRoundedRect(_part(pack, 0.08, 1), 5, 5)
        painter.fillRect(_part(pack, 0, 0.1).adjusted(2, 0, -2, 0), _METAL)
        return _part(pack, 0.12, 0.93)
    painter.drawRoundedRect(pack, 3, 3)
    margin = 0.12 if slimness > 1 else 0.02
    return _part(pack, margin, 1 - margin).adjusted(2, 0, -2, 0)


def _write(painter: QPainter, box: QRectF, text: str, colour: QColor) -> None:
    """Write text in about the largest type that fits the box."""
    font = QFont()
    font.setBold(True)
    size = max(4, int(min(box.height() * 0.75, 20)))
    while True:
        font.setPixelSize(size)
        painter.setFont(font)
        needed = painter.boundingRect(box, _TEXT_FLAGS, text)
        if size <= 4 or (needed.width() <= box.width() - 2 and needed.height() <= box.height()):
            break
        size = int(size * 0.85)
    painter.setPen(colour)
    painter.drawText(box, _TEXT_FLAGS, text)


def _part(box: QRectF, top: float, bottom: float) -> QRectF:
    """The band of a box between two shares of its height."""
    return QRectF(box.left(), box.top() + top * box.height(), box.width(), (bottom - top) * box.height())


def _flavour_colour(product: str) -> QColor:
    return QColor.fromHsv(zlib.crc32(product.encode()) % 360, 110, 215)


def _png(image: QImage) -> bytes:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QImageWriter(buffer, b"png")
    writer.setQuality(_QUALITY)
    # Fewer shades make a smaller file.
    writer.write(image.convertToFormat(QImage.Format.Format_ARGB4444_Premultiplied))
    return bytes(buffer.data().data())
