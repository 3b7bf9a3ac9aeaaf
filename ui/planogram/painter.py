"""Shelves on paper: bays side by side, or a category's strip against its bounds, drawn into a rectangle.

These are the screen's drawings in a fixed style: vectors and real text, readable in black and white.
No widget or pixmap is used, so a `PaperPainter` may be made and used on any one thread.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Literal

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QPainter, QPen, QTransform

from shelfplanner.layout.geometry.walk import Bay
from shelfplanner.plan import Plan
from ui.planogram.bays import bay_unit, standing
from ui.planogram.colouring import Colouring, by_category, by_change
from ui.planogram.drawing import Drawing, view_of
from ui.planogram.photos import Photos
from ui.planogram.scene import FacingRun, Scene, Unit
from ui.planogram.strips import one_strip
from ui.planogram.style import PAPER
from ui.planogram.text_fitting import TextFitter
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

# The drawings' pixel on paper, in points: their smallest type is then 5 points.
_PIXEL = 0.72
_SHELF_NOTES = 58
_FOOT = 24
# One shade for every kind of change, dark enough to survive a black-and-white printer. The flags tell the kinds apart.
_CHANGED = "#c77700"
# Life size on paper is about four pixels a millimetre. A few small packs need not fill the page.
_LARGEST_SCALE = 1.0


class _SlidesUnshaded(Colouring):
    """The changes' colouring, in which a run that only slides has its arrow but no shade."""

    def fill(self, run: FacingRun) -> str:
        mark = self.mark(run.item.sku, run.placement)
        return _CHANGED if mark and mark.kind != "slide" else self.fills[run.index]


class PaperPainter:
    """Draws a plan on paper. Each method draws at the top of `rect`, centred, and returns the part that it used.

    `point` is the length of a typographic point in the painter's coordinates: 254 / 72 where they are tenths of
    a millimetre. `photos` are the project's. `marks` shades and flags the plan's changes: "after" on the plan's own
    shelves, and "before" on today's, which are then drawn in their place. `new` holds SKUs to flag as new.
    """

    def __init__(
        self,
        plan: Plan,
        formats: Formats,
        point: float = 1.0,
        new: Collection[str] = (),
        font: QFont | None = None,
        photos: Mapping[str, bytes] | None = None,
        marks: Literal["before", "after"] | None = None,
    ) -> None:
        self._plan = plan.today if marks == "before" and plan.today else plan
        self._formats, self._pixel = formats, point * _PIXEL
        self._fitter, self._photos, self._placed = TextFitter(font), Photos(photos), standing(self._plan)
        index_of = plan.model.index_of
        flags = dict.fromkeys((index_of[sku] for sku in new if sku in index_of), tr("NEW"))
        self._colouring = replace(by_category(plan), flags=flags)
        if marks:
            changed = by_change(self._plan, plan, formats, marks == "before", plain="#ffffff")
            self._colouring = _SlidesUnshaded(changed.fills, (), marks=changed.marks, tints=self._colouring.tints)

    def bays(self, painter: QPainter, rect: QRectF, bays: Sequence[Bay], stretch: float = 1.0) -> QRectF:
        """Draw bays side by side, with the walking direction. Positions count from 1 at the left of each.

        The shelves are named once, on the left, if all the bays have them at the same heights. Where height is
        short, widths may be drawn up to `stretch` times as large as heights, which leaves more room for the names.
        """
        units: list[Unit] = []
        for bay in bays:
            units.append(bay_unit(self._plan, bay, self._placed, units[-1].rect.right() if units else 0))
        scene = Scene(self._plan, units)
        levels = {tuple(shelf.room.bottom() for shelf in unit.shelves) for unit in units}
        notes = _SHELF_NOTES if len(levels) == 1 else 0
        with self._in_pixels(painter, rect) as frame:
            view = _at_top(scene.rect, frame.adjusted(notes, 0, 0, -_FOOT), stretch)
            self._paint_numbered(painter, scene, view, frame)
            box = view.mapRect(scene.rect)
            if notes:
                self._shelf_notes(painter, units[0], view)
            width_mm = sum(bay.width_mm for bay in bays)
            self._direction(painter, QRectF(box.left(), box.bottom() + 4, box.width(), _FOOT - 4), width_mm)
        return self._used(rect, box.adjusted(-notes, 0, 0, _FOOT))

    def strip(self, painter: QPainter, rect: QRectF, category: str) -> QRectF:
        """A category's facings against its bounds. Positions count from 1 in the order of `strip_order`."""
        scene = one_strip(self._plan, category, rect.width() / rect.height())
        with self._in_pixels(painter, rect) as frame:
            view = _at_top(scene.rect, frame)
            self._paint_numbered(painter, scene, view, frame)
        return self._used(rect, view.mapRect(scene.rect))

    @contextmanager
    def _in_pixels(self, painter: QPainter, rect: QRectF) -> Iterator[QRectF]:
        painter.save()
        try:
            painter.translate(rect.x(), rect.y())
            painter.scale(self._pixel, self._pixel)
            yield QRectF(0, 0, rect.width() / self._pixel, rect.height() / self._pixel)
        finally:
            painter.restore()

    def _used(self, rect: QRectF, pixels: QRectF) -> QRectF:
        return QTransform(self._pixel, 0, 0, self._pixel, rect.left(), rect.top()).mapRect(pixels)

    def _paint_numbered(self, painter: QPainter, scene: Scene, view: QTransform, frame: QRectF) -> None:
        drawing = Drawing(scene, self._colouring, PAPER, self._formats, self._fitter, self._photos)
        drawing.paint(painter, view, frame, near=True)
        for unit in scene.units:
            drawing.packs.paint_numbers(painter, unit, view)

    def _shelf_notes(self, painter: QPainter, unit: Unit, view: QTransform) -> None:
        right, rulers = view.mapRect(unit.rect).left() - 9, []
        for shelf in unit.shelves:
            assert shelf.board is not None
            room, board = view.mapRect(shelf.room), shelf.board
            lines = [tr("Shelf {number}").format(number=board.shelf)]
            if board.height_mm:
                lines.append(self._formats.length(board.height_mm))
                rulers += [QLineF(right + 2, y, right + 7, y) for y in (room.top(), room.bottom())]
                rulers.append(QLineF(right + 4.5, room.top(), right + 4.5, room.bottom()))
            size = int(min(11, max(7, room.height() / 2.4)))
            for nth, text in enumerate(lines):
                middle = room.center().y() + (nth - (len(lines) - 1) / 2) * size * 1.2
                box = QRectF(right - _SHELF_NOTES + 9, middle - size, _SHELF_NOTES - 9, 2 * size)
                self._fitter.line(painter, text, box, size, PAPER.ink, nth == 0, 1)
        painter.setPen(QPen(PAPER.muted, 0.6))
        painter.drawLines(rulers)

    def _direction(self, painter: QPainter, box: QRectF, width_mm: int) -> None:
        width = self._formats.length(width_mm)
        text = tr("{width} wide · walking direction").format(width=width)
        taken = self._fitter.line(painter, text, box.adjusted(0, 0, -24, 0), 10, PAPER.ink)
        tip = QPointF(box.right(), box.center().y())
        painter.setPen(QPen(PAPER.ink, 1))
        painter.drawLine(QLineF(box.left() + taken + 6, tip.y(), tip.x() - 6, tip.y()))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(PAPER.ink)
        painter.drawPolygon([tip, tip + QPointF(-9, -4), tip + QPointF(-9, 4)])


def _at_top(subject: QRectF, frame: QRectF, stretch: float = 1.0) -> QTransform:
    scale = min(_LARGEST_SCALE, view_of(subject, frame).m11())
    across = min(scale * stretch, frame.width() / subject.width())
    left = frame.center().x() - subject.center().x() * across
    return QTransform(across, 0, 0, scale, left, frame.top() - subject.top() * scale)
