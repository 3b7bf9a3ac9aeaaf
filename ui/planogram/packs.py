"""The packs on a board, in as much detail as their size on the page allows."""

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QGradient, QImage, QLinearGradient, QPainter, QPen, QTransform

from ui.planogram.colouring import Colouring
from ui.planogram.pack_names import Lettering, PackName, letter_pack, letter_photo
from ui.planogram.photos import Photos
from ui.planogram.scene import BOARD_MM, FacingRun, Scene, Shelf, Unit
from ui.planogram.style import BLACK, PLATE_INK, WHITE, Style, blend, contrasting_ink
from ui.planogram.text_fitting import FittedText, TextFitter

# How wide a typical facing must be, in pixels, for each level of detail.
SINGLE_FACINGS_FROM = 2.6
NAMES_FROM = 12.0
_NAME_SIZES: tuple[int, ...] = (16, 14, 12, 11, 10, 9, 8)
_PAPER_NAME_SIZES = (12, 10, 9, 8, 7)
# Pixels under the board above that a flag may take.
_FLAG_ROOM = 11
# From this width in pixels, a pack's photo can be read without a caption.
_READABLE_PHOTO = 70
_CLEAR_TOP = 8


class _PackColours(NamedTuple):
    body: QColor
    lid: QColor
    # Fades the packs' outlines behind a name.
    backing: QColor
    ink: QColor
    shading: QBrush
    outline: QPen


@dataclass(eq=False)
class PackPainter:
    """Paints the packs of a scene, with their names, flags and numbers."""

    scene: Scene
    style: Style
    colouring: Colouring
    fitter: TextFitter
    photos: Photos
    pinned: frozenset[str]

    def __post_init__(self) -> None:
        self._batches: dict[tuple[Unit, bool], list[tuple[QColor, list[QRectF]]]] = {}

    def paint_far(self, painter: QPainter, unit: Unit, per_pack: bool) -> None:
        """Plain rectangles, a call for each colour. The painter works in millimetres."""
        if (unit, per_pack) not in self._batches:
            bodies: dict[str, list[QRectF]] = defaultdict(list)
            for run in unit.runs:
                rects = _pack_rects(run, run.rect.adjusted(2, 0, -2, 0), 6) if per_pack else [run.rect]
                bodies[self.colouring.fill(run)] += rects
            batches = self._batches[unit, per_pack] = []
            for fill, rects in bodies.items():
                batches.append((_pack_colours(fill, self.style).body, rects))
                if per_pack:
                    batches.append((_pack_colours(fill, self.style).lid, [_lid(rect, 20) for rect in rects]))
        painter.setPen(Qt.PenStyle.NoPen)
        for colour, batch in self._batches[unit, per_pack]:
            painter.setBrush(colour)
            painter.drawRects(batch)

    def paint_near(self, painter: QPainter, runs: list[FacingRun], view: QTransform) -> dict[FacingRun, float]:
        """Each pack, then the names across them, in pixels. Returns how high each run reaches with its name."""
        by_fill: dict[str, list[FacingRun]] = defaultdict(list)
        for run in runs:
            by_fill[self.colouring.fill(run)].append(run)
        tops: dict[FacingRun, float] = {}
        for fill, alike in by_fill.items():
            tops |= self._paint_alike(painter, alike, view, _pack_colours(fill, self.style))
        return tops

    def _paint_alike(
        self, painter: QPainter, runs: list[FacingRun], view: QTransform, colours: _PackColours
    ) -> dict[FacingRun, float]:
        """Paint runs of one colour together, since a PDF records each change of pen."""
        bodies: list[QRectF] = []
        names: Lettering = []
        backings = []
        tops = {}
        gap = min(2.5, 0.5 + 3 * view.m11())
        for run in runs:
            rect = view.mapRect(run.rect)
            room = view.mapRect(run.room)
            if (photo := self._photo(run, rect)) is None:
                # Neighbouring items stand further apart than one item's facings.
                bodies += _pack_rects(run, rect.adjusted(gap / 2, 0, -gap / 2, 0), gap)
            else:
                rect = self._paint_photos(painter, run, view, photo, colours.body)
            lettering = self._lettering(run, rect, view, photo is not None)
            within_outline = room.adjusted(gap + 0.5, 0, -gap - 0.5, -0.5)
            boxes = [fitted.box(centre).adjusted(-1, 0, 1, 0) & within_outline for fitted, centre in lettering]
            names += lettering
            backings += boxes
            tops[run] = min([rect.top(), *(box.top() for box in boxes)])
        self._paint_bodies(painter, bodies, colours, view.m11())
        if backings:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colours.backing)
            painter.drawRects(backings)
        self.fitter.draw_all(painter, names, colours.ink)
        return tops

    def _photo(self, run: FacingRun, rect: QRectF) -> QImage | None:
        """The run's photo. One that changes gives a small photo up for its colour and its name."""
        mark = self.colouring.mark(run.item.sku, run.placement)
        if mark and mark.kind != "slide" and rect.width() / run.facings < _READABLE_PHOTO:
            return None
        return self.photos.get(run.item.sku)

    def _lettering(self, run: FacingRun, rect: QRectF, view: QTransform, has_photo: bool) -> Lettering:
        """What is written on a run whose packs fill `rect`."""
        room = view.mapRect(run.room)
        if self.colouring.flag(run) or run.item.sku in self.pinned:
            room.setTop(min(room.top() + _FLAG_ROOM, room.bottom() - 1))
        # Paper has the numbers on the boards' edges, and a photo needs one only in a comparison.
        is_numbered = not self.style.paper and (not has_photo or bool(self.colouring.marks))
        name = PackName(run.item, self.scene.brands[run.index], str(run.number) if is_numbered else "")
        sizes = _PAPER_NAME_SIZES if self.style.paper else _NAME_SIZES
        if has_photo:
            is_readable = rect.width() / run.facings >= _READABLE_PHOTO
            return [] if is_readable else letter_photo(self.fitter, name, rect, room, sizes[-1])
        # Large type only on large packs, so that neighbours look alike.
        sizes = (*(size for size in sizes[:-2] if size <= 6 + 18 * view.m11()), *sizes[-2:])
        if run.facings > 1:
            # The packs' tops stay clear of the name, so that they can be counted.
            rect = rect.adjusted(0, min(_CLEAR_TOP, rect.height() / 4), 0, 0)
        return letter_pack(self.fitter, name, rect, room, sizes)

    def _paint_photos(
        self, painter: QPainter, run: FacingRun, view: QTransform, photo: QImage, colour: QColor
    ) -> QRectF:
        """Paint a photo for each pack, and return the rectangle that they fill."""
        rect, room = view.mapRect(run.rect), view.mapRect(run.room)
        if not run.item.height_mm:
            natural = rect.width() / run.facings * photo.height() / photo.width()
            rect.setTop(rect.bottom() - min(natural, 0.95 * room.height()))
        if self.colouring.mark(run.item.sku, run.placement):
            painter.fillRect(room, colour)
        for pack in _pack_rects(run, rect, 1):
            painter.drawImage(pack, photo)
        # The photo hides the pack's colour, so a strip at its foot carries it.
        painter.fillRect(QRectF(rect.left() + 0.5, rect.bottom() - 2.5, rect.width() - 1, 2.5), colour)
        return rect

    def paint_strays(self, painter: QPainter, shelf: Shelf, view: QTransform) -> None:
        """Packs of unknown codes, as dashed boxes."""
        for place, rect in shelf.strays:
            box, mark = view.mapRect(rect).adjusted(0.5, 0, -0.5, 0), self.colouring.mark(place.sku, place)
            painter.setPen(QPen(self.style.ink, 1, Qt.PenStyle.DashLine))
            painter.setBrush(self.style.back)
            painter.drawRect(box)
            for text in (f"? {place.sku}", "?"):
                if fitted := self.fitter.fit(text, box.width() - 1, box.height() - 1, (10, 8), turn=True):
                    self.fitter.draw(painter, fitted, box.center(), self.style.ink)
                    break
            if mark and box.height() > 16:
                self.paint_tags(painter, [(mark.flag, QPointF(box.center().x(), box.top() - 4), 7)], PLATE_INK, WHITE)

    def _paint_bodies(self, painter: QPainter, packs: list[QRectF], colours: _PackColours, scale: float) -> None:
        painter.setPen(colours.outline)
        if self.style.paper and packs:
            painter.setBrush(colours.body)
            painter.drawRects(packs)
            return
        painter.setBrush(colours.shading)
        for pack in packs:
            radius = min(6.0, 12 * scale, pack.width() / 4)
            painter.drawRoundedRect(pack, radius, radius)

    def paint_marks(self, painter: QPainter, run: FacingRun, view: QTransform, above: float | None = None) -> None:
        """A flag and a pin, over the packs or `above` this height. Paint them last, so that nothing hides them."""
        flag, pinned = self.colouring.flag(run), run.item.sku in self.pinned
        if not flag and not pinned:
            return
        room = view.mapRect(run.room)
        top = max(room.top() + 5, (view.mapRect(run.rect).top() if above is None else above) - 5)
        if flag:
            size = 8 if self.style.paper or room.width() < 60 else 10
            if self.fitter.width(flag, size, True) > room.width():
                size, flag = 7, flag if self.fitter.width(flag, 7, True) <= room.width() else flag[0]
            # A slide is the least of the changes, and the most common.
            colours = (WHITE, PLATE_INK) if flag in "←→" else (PLATE_INK, WHITE)
            self.paint_tags(painter, [(flag, QPointF(room.center().x(), top), size)], *colours)
        if pinned:
            self.paint_pin(painter, QPointF(room.right() - 5, top - 2))

    def paint_pin(self, painter: QPainter, head: QPointF) -> None:
        painter.setPen(QPen(self.style.ink, 1.6, c=Qt.PenCapStyle.RoundCap))
        painter.drawLine(QLineF(head, head + QPointF(-6, 9)))
        painter.setPen(QPen(WHITE, 1.2))
        painter.setBrush(QColor("#d1242f"))
        painter.drawEllipse(head, 4.6, 4.6)

    def paint_numbers(self, painter: QPainter, unit: Unit, view: QTransform) -> None:
        """Each position's number, on its board's edge."""
        tags = []
        for shelf in unit.shelves:
            edge = view.m22() * (shelf.room.bottom() + BOARD_MM / 2) + view.dy()
            taken = float("-inf")
            for run in shelf.runs:
                rect = view.mapRect(run.rect)
                text, middle = str(run.number), rect.center().x()
                size = 10 if rect.width() >= 20 else 7
                half = self._tag_width(text, size) / 2
                # Narrow neighbours take turns above and on the edge.
                crowded = middle - half < taken
                taken = taken if crowded else middle + half
                tags.append((text, QPointF(middle, edge - 11 * crowded), size))
        self.paint_tags(painter, tags, WHITE, BLACK)

    def paint_tags(self, painter: QPainter, tags: list[tuple[str, QPointF, int]], fill: QColor, ink: QColor) -> None:
        painter.setPen(QPen(ink, 0.7))
        painter.setBrush(fill)
        boxes = []
        for text, centre, size in tags:
            width = self._tag_width(text, size)
            boxes.append(QRectF(centre.x() - width / 2, centre.y() - size / 2 - 1, width, size + 2))
        if self.style.paper:
            painter.drawRects(boxes)
        else:
            for box in boxes:
                painter.drawRoundedRect(box, 3, 3)
        self.fitter.draw_all(painter, [(FittedText((text,), size, True), centre) for text, centre, size in tags], ink)

    def _tag_width(self, text: str, size: int) -> float:
        return max(self.fitter.width(text, size, True) + 4, size + 2)

    def paint_brands(self, painter: QPainter, shelf: Shelf, view: QTransform) -> None:
        """Name the brands along the board's edge."""
        for brand, group in groupby(shelf.runs, lambda run: self.scene.brands[run.index]):
            runs = list(group)
            left, right = runs[0].rect.left(), runs[-1].rect.right()
            edge = view.mapRect(QRectF(left, shelf.room.bottom(), right - left, BOARD_MM)).adjusted(4, 0, -4, 0)
            size = int(min(13, max(8, edge.height() * 0.8)))
            if brand and edge.width() > 3 * size:
                # A shelf-edge strip hangs a little below a thin board.
                edge.setHeight(max(edge.height(), size + 1))
                taken = min(edge.width(), self.fitter.width(brand, size))
                painter.fillRect(QRectF(edge.left() - 2, edge.top(), taken + 4, edge.height()), self.style.board)
                self.fitter.line(painter, brand, edge, size, WHITE)


@lru_cache(maxsize=2048)
def _pack_colours(fill: str, style: Style) -> _PackColours:
    body = blend(QColor(fill), WHITE, style.paleness)
    shading = QLinearGradient(0, 0, 0, 1)
    shading.setCoordinateMode(QGradient.CoordinateMode.ObjectMode)
    shading.setStops([(0, blend(body, WHITE, 0.2)), (0.3, body), (0.75, body), (1, blend(body, BLACK, 0.1))])
    backing = QColor(body)
    if style.paper:
        outline = QPen(BLACK, 0.6)
    else:
        outline = QPen(blend(body, BLACK, 0.4), 0.8)
        backing.setAlpha(215)
    return _PackColours(body, blend(body, BLACK, 0.16), backing, contrasting_ink(body), QBrush(shading), outline)


def _lid(pack: QRectF, most: float) -> QRectF:
    return QRectF(pack.left(), pack.top(), pack.width(), min(most, pack.height() / 6))


def _pack_rects(run: FacingRun, rect: QRectF, gap: float) -> list[QRectF]:
    width, height = rect.width() / run.facings, rect.height() / run.stack
    gap = min(gap, width / 3, height / 3)
    left, top = rect.left() + gap / 2, rect.top() + gap
    return [
        QRectF(left + across * width, top + up * height, width - gap, height - gap)
        for across in range(run.facings)
        for up in range(run.stack)
    ]
