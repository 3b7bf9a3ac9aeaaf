"""The packs on a board, in as much detail as their size on the page allows."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QGradient, QImage, QLinearGradient, QPainter, QPen, QTransform

from ui.shelves.colouring import Colouring
from ui.shelves.lettering import Lettering
from ui.shelves.scene import BOARD_MM, Block, Ledge, Unit
from ui.shelves.style import BLACK, PLATE_INK, WHITE, Style, blend

# How wide a typical facing must be, in pixels, for each level of detail.
SINGLE_FACINGS_FROM = 2.6
NAMES_FROM = 12.0
_NAME_SIZES = (16, 14, 12, 11, 10, 9, 8)
_PAPER_NAME_SIZES = (12, 10, 9, 8, 7)


@dataclass(eq=False)
class Packs:
    style: Style
    colouring: Colouring
    lettering: Lettering
    pictures: Mapping[str, QImage] = field(default_factory=dict)
    pinned: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        self._batches: dict[tuple[Unit, bool], list[tuple[QColor, list[QRectF]]]] = {}
        self._looks: dict[str, tuple[QColor, QBrush, QPen]] = {}

    def paint_far(self, painter: QPainter, unit: Unit, singly: bool) -> None:
        """Plain rectangles, a call for each colour. The painter works in millimetres."""
        if (unit, singly) not in self._batches:
            rects: dict[str, list[QRectF]] = defaultdict(list)
            for block in unit.blocks:
                rects[self.colouring.fills[block.index]] += _singles(block, block.rect, 9) if singly else [block.rect]
            self._batches[unit, singly] = [(self._look(fill)[0], each) for fill, each in rects.items()]
        painter.setPen(Qt.PenStyle.NoPen)
        for colour, batch in self._batches[unit, singly]:
            painter.setBrush(colour)
            painter.drawRects(batch)

    def paint_near(self, painter: QPainter, block: Block, view: QTransform) -> float:
        """Each pack, then the name across them. The painter works in pixels. Returns the top of it all."""
        rect = view.mapRect(block.rect)
        colour, shading, outline = self._look(self.colouring.fills[block.index])
        if (picture := self.pictures.get(block.item.image)) is not None:
            for single in _singles(block, rect, 1):
                painter.drawImage(single, picture)
            painter.fillRect(QRectF(rect.left(), rect.bottom(), rect.width() - 1, view.m22() * BOARD_MM / 2), colour)
            return rect.top()
        if self.style.paper:
            painter.setPen(outline)
            painter.setBrush(colour)
            painter.drawRects(_singles(block, rect, 0))
            painter.setPen(QPen(BLACK, 0.9))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(rect)
        else:
            width = rect.width() / block.facings
            radius = min(7.0, width * 0.13, rect.height() / block.stack * 0.2)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(shading)
            for single in _singles(block, rect, max(1.0, width * 0.035)):
                painter.drawRoundedRect(single, radius, radius)
        return self._name(painter, block, rect, view.m22() * (block.rect.bottom() - block.ceiling))

    def paint_marks(self, painter: QPainter, block: Block, view: QTransform, top: float) -> None:
        """A flag and a pin, after all the packs so that no neighbour hides them."""
        flag, pinned = self.colouring.flags.get(block.index), block.item.sku in self.pinned
        if not flag and not pinned:
            return
        room = view.mapRect(block.room)
        top = max(room.top() + 6, top - 4)
        if flag:
            size = 8 if self.style.paper or room.width() < 60 else 10
            if self.lettering.width(flag, size, True) > room.width():
                size, flag = 7, flag if self.lettering.width(flag, 7, True) <= room.width() else flag[0]
            self.tag(painter, flag, QPointF(room.center().x(), top), size, PLATE_INK, WHITE)
        if pinned:
            head = QPointF(room.right() - 5, top - 2)
            painter.setPen(QPen(self.style.ink, 1.6, c=Qt.PenCapStyle.RoundCap))
            painter.drawLine(head, head + QPointF(-6, 9))
            painter.setPen(QPen(WHITE, 1.2))
            painter.setBrush(QColor("#d1242f"))
            painter.drawEllipse(head, 4.6, 4.6)

    def paint_numbers(self, painter: QPainter, ledge: Ledge, view: QTransform) -> None:
        """Each position's number on the board's edge, and its facings where there is room."""
        edge = view.m22() * (ledge.room.bottom() + BOARD_MM / 2) + view.dy()
        taken = float("-inf")
        for block in ledge.blocks:
            rect = view.mapRect(block.rect)
            text = str(block.number)
            size = 10 if rect.width() >= 20 else 7
            half = max(self.lettering.width(text, size, True) + 4, size + 2) / 2
            # Narrow neighbours take turns above and on the edge.
            crowded = rect.center().x() - half < taken
            taken = taken if crowded else rect.center().x() + half
            self.tag(painter, text, QPointF(rect.center().x(), edge - 11 * crowded), size, WHITE, BLACK)

    def tag(self, painter: QPainter, text: str, centre: QPointF, size: int, fill: QColor, ink: QColor) -> None:
        width = max(self.lettering.width(text, size, True) + 4, size + 2)
        box = QRectF(centre.x() - width / 2, centre.y() - size / 2 - 1, width, size + 2)
        painter.setPen(QPen(ink, 0.7))
        painter.setBrush(fill)
        if self.style.paper:
            painter.drawRect(box)
        else:
            painter.drawRoundedRect(box, 3, 3)
        self.lettering.line(painter, text, box, size, ink, True, 0.5)

    def _name(self, painter: QPainter, block: Block, rect: QRectF, clear: float) -> float:
        sizes = _PAPER_NAME_SIZES if self.style.paper else _NAME_SIZES
        # Large type only on large packs, so that neighbours look alike.
        sizes = tuple(size for size in sizes[:-2] if size <= clear / 8) + sizes[-2:]
        edge = 1 if self.style.paper else 0
        name, width = block.item.label, rect.width() - max(3, 0.14 * rect.width())
        fitted = self.lettering.fit(name, width, 0.86 * rect.height() - 4, sizes, turn=True)
        if fitted is None or not fitted.whole:
            # A low pack's label may stand up into the room above it.
            room = clear - 5 - 3 * edge - 9 * (block.index in self.colouring.flags)
            fitted = self.lettering.fit(name, rect.width() - 2, room, sizes[-2:], turn=True)
        if fitted is None:
            return rect.top()
        box = fitted.box(rect.center())
        padding = min(4.0, (rect.width() - box.width()) / 2 - 0.5)
        box.adjust(-padding, -1.5, padding, 1.5)
        box.moveBottom(min(box.bottom() + 0.08 * rect.height(), rect.bottom() - 1.5 - 2 * edge))
        if self.style.paper:
            painter.fillRect(box, self.style.plate)
        else:
            painter.setBrush(blend(self.style.plate, self._look(self.colouring.fills[block.index])[0], 0.1))
            painter.drawRoundedRect(box, 2.5, 2.5)
        self.lettering.draw(painter, fitted, box.center(), PLATE_INK)
        return min(rect.top(), box.top())

    def _look(self, fill: str) -> tuple[QColor, QBrush, QPen]:
        if fill not in self._looks:
            colour = blend(QColor(fill), WHITE, self.style.paleness)
            lid = blend(colour, BLACK, 0.2)
            shading = QLinearGradient(0, 0, 0, 1)
            shading.setCoordinateMode(QGradient.CoordinateMode.ObjectMode)
            shading.setStops(
                [(0, lid), (0.09, lid), (0.1, blend(colour, WHITE, 0.14)), (1, blend(colour, BLACK, 0.06))]
            )
            self._looks[fill] = colour, QBrush(shading), QPen(blend(colour, BLACK, 0.5), 0.4)
        return self._looks[fill]


def _singles(block: Block, rect: QRectF, gap: float) -> list[QRectF]:
    width, height = rect.width() / block.facings, rect.height() / block.stack
    gap = min(gap, width / 3, height / 3)
    left, top = rect.left() + gap / 2, rect.top() + gap
    return [
        QRectF(left + across * width, top + up * height, width - gap, height - gap)
        for across in range(block.facings)
        for up in range(block.stack)
    ]
