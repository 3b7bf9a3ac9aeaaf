"""Paints the outlines and names of category and brand blocks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from PySide6.QtCore import QLineF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from ui.planogram.scene import BOARD_MM, Unit
from ui.planogram.style import PLATE_INK, WHITE, Style, blend
from ui.planogram.text_fitting import FittedText, TextFitter
from ui.planogram.zones import Zone, brand_of, edges_of, signs_of, zones_of

# Pixels for each millimetre from which brands are outlined.
_BRANDS_FROM = 0.075


class BlockPainter:
    """The blocks of some neighbouring bays. The painter works in pixels."""

    def __init__(self, units: list[Unit], style: Style, fitter: TextFitter) -> None:
        self._units, self._style, self._fitter = units, style, fitter
        self._zones = zones_of(units)
        self._edges = edges_of(self._zones)

    @cached_property
    def _brand_edges(self) -> list[QLineF]:
        return edges_of(zones_of(self._units, brand_of))

    @cached_property
    def _signs(self) -> list[Zone]:
        return signs_of(self._zones)

    def paint_patches(self, painter: QPainter, view: QTransform, colours: Mapping[str, str]) -> None:
        """Each category as one flat colour in place of its packs."""
        patches = defaultdict(list)
        for category, rect in self._zones:
            patches[category].append(view.mapRect(rect))
        painter.setPen(Qt.PenStyle.NoPen)
        for category, rects in patches.items():
            painter.setBrush(blend(QColor(colours[category]), WHITE, self._style.paleness))
            painter.drawRects(rects)
        rooms = [shelf.room for unit in self._units for shelf in unit.shelves]
        lines = [QLineF(room.bottomLeft(), room.bottomRight()).translated(0, BOARD_MM) for room in rooms]
        lines += [QLineF(unit.rect.topLeft(), unit.rect.bottomLeft()) for unit in self._units[1:]]
        painter.setPen(QPen(WHITE, 0.6))
        painter.drawLines([view.map(line) for line in lines])

    def paint_outlines(self, painter: QPainter, view: QTransform, with_brands: bool = True) -> None:
        """Categories in a strong line; close enough, brands in a fine one."""
        style, scale = self._style, view.m11()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, style.paper)
        if with_brands and scale >= _BRANDS_FROM:
            painter.setPen(QPen(style.muted, 0.8 if style.paper else 1, Qt.PenStyle.DotLine))
            painter.drawLines([view.map(line) for line in self._brand_edges])
        width = 1 if scale < _BRANDS_FROM else 2
        painter.setPen(QPen(style.ink if style.paper else blend(style.ink, style.back, 0.2), width))
        painter.drawLines([view.map(line) for line in self._edges])
        painter.restore()

    def paint_signs(self, painter: QPainter, view: QTransform, within: QRectF, ranks: Mapping[str, int]) -> None:
        """From afar: each category's name, after any rank, in the middle of its block. `within` is in pixels."""
        sizes = (*(size for size in (12, 11, 10) if size <= 70 * view.m11() + 5), 9, 8)
        taken: list[QRectF] = []
        for category, rect in self._signs:
            text = f"{ranks[category]}.\u00a0{category}" if category in ranks else category
            self.paint_sign(painter, text, view.mapRect(rect), sizes, within, taken)

    def paint_sign(
        self, painter: QPainter, text: str, room: QRectF, sizes: tuple[int, ...], within: QRectF, taken: list[QRectF]
    ) -> None:
        """A name on a plate, if one fits clear of those `taken`, to which it is added."""
        style = self._style
        for fitted in filter(None, self._sign_choices(text, room, sizes)):
            box = fitted.box(room.center()).adjusted(-fitted.size / 3, -1.5, fitted.size / 3, 1.5)
            box.moveLeft(max(within.left(), min(box.left(), within.right() - box.width())))
            box.moveTop(max(box.top(), room.top()))
            if not any(box.intersects(other) for other in taken):
                plate = QColor(style.plate)
                plate.setAlpha(232)
                painter.setPen(QPen(QColor(0, 0, 0, 50), 1))
                painter.setBrush(plate)
                painter.drawRoundedRect(box, 3.5, 3.5)
                self._fitter.draw(painter, fitted, box.center(), PLATE_INK)
                taken.append(box)
                return

    def _sign_choices(self, text: str, room: QRectF, sizes: tuple[int, ...]) -> Iterator[FittedText | None]:
        """Ways to set a sign's text, the best first. It may cover its neighbours' packs, never their signs."""
        fit, width, height = self._fitter.fit, room.width() - 6, room.height()
        if height < 8 or width < 4:
            return
        yield fit(text, width, min(height, 1.5 * sizes[0]), sizes[:3], True)
        yield fit(text, width, height, sizes[-3:], True)
        yield fit(text, width + 4, height - 6, sizes[-2:], True, turn=True)
        if width >= 14:
            yield fit(text, width + 16, height + 4, sizes[-1:], True)
            first = text.split(" ")[0].rstrip(",")
            yield fit(first + "…", width + 8, height, sizes[-1:], True) if " " in text else None
        yield self._fitter.fit_part(text, width + 4, height - 6, sizes[-1], True, turn=True)


def paint_tabs(painter: QPainter, view: QTransform, unit: Unit, style: Style, fitter: TextFitter) -> None:
    """Close up, in a bay that categories share: each one's name at the top of its block, above the packs."""
    size = 8 if view.m11() < 0.35 else 10
    for category, rect in signs_of(zones_of([unit])) if len(unit.categories) > 1 else ():
        tab = view.mapRect(rect)
        tab.setSize(QSizeF(min(tab.width(), fitter.width(category, size, True) + 7), size + 3))
        if tab.width() >= 3 * size:
            painter.fillRect(tab, style.ink)
            fitter.line(painter, category, tab.adjusted(3, 0, -3, 0), size, style.back, True)
