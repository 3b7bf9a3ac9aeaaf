"""Dragged packs: where they would land, or why they cannot."""

import time
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform

from shelfplanner.layout.geometry.walk import Bay
from ui.pages.shelves import editing
from ui.pages.shelves.board_drag import boards_of
from ui.pages.shelves.editing import Edit, Outcome
from ui.planogram.bays import bay_unit, standing
from ui.planogram.drawing import Drawing
from ui.planogram.scene import BOARD_MM, FacingRun, Scene, Shelf, Unit, drawn_height, united
from ui.widgets.messages import tr

_HINT_WIDTH = 300
_GRID_MM = 10
_QUICK_SECONDS = 0.04
_LIKELY_CLEAR = 320


class Drag:
    """One drag, with a preview of the drop. Shift makes room; Ctrl swaps with the item under the pointer.

    `together` are all the runs that move, if `run` is one of several.
    """

    def __init__(
        self,
        drawing: Drawing,
        sku: str,
        run: FacingRun | None = None,
        held_at: QPointF | None = None,
        together: Sequence[FacingRun] = (),
    ) -> None:
        plan = drawing.scene.plan
        self._drawing, self._sku, self._run = drawing, sku, run
        self._index = plan.model.index_of[sku]
        item, facings = plan.store.items[self._index], max(1, int(plan.facings[self._index]))
        packs = run.rect if run else QRectF(0, 0, facings * item.width_mm, drawn_height(item, _LIKELY_CLEAR))
        self._together = together
        if run in together:
            widths = [each.rect.width() for each in together]
            packs = QRectF(packs.left() - sum(widths[: together.index(run)]), packs.top(), sum(widths), packs.height())
        # Around the pointer, in millimetres.
        self._packs = packs.translated(-(packs.center() if held_at is None else held_at))
        self._point = QPointF()
        self._aim: tuple[Shelf, int, FacingRun | None, bool] | None = None
        self._preview: Drawing | None = None
        self.outcome: Outcome | None = None
        self.make_room = False
        # Trying an edit takes long in a very large store.
        self.is_slow = False

    def carry(self, point: QPointF) -> None:
        """Follow the pointer without trying the edit."""
        self._point = point
        self._aim = self.outcome = self._preview = None

    def aim(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        """Try the edit that a drop at this point of the scene would make."""
        scene = self._drawing.scene
        self._point, self.make_room = point, bool(modifiers & Qt.KeyboardModifier.ShiftModifier)
        unit, shelf = scene.unit_at(point), scene.shelf_at(point)
        if unit is None or shelf is None:
            self.carry(point)
            return
        x_mm = _GRID_MM * round((point.x() + self._packs.left() - shelf.room.left()) / _GRID_MM)
        other = scene.run_at(point) if modifiers & Qt.KeyboardModifier.ControlModifier else None
        if (aim := (shelf, x_mm, other, self.make_room)) != self._aim:
            self._aim, started = aim, time.thread_time()
            edit = self._edit(shelf, x_mm, other)
            self.outcome = editing.attempt(scene.plan, edit, self._drawing.formats, self.make_room)
            self._preview = self._drawing_after(unit)
            self.is_slow = time.thread_time() - started > _QUICK_SECONDS

    def paint(self, painter: QPainter, view: QTransform, frame: QRectF) -> None:
        style = self._drawing.style
        for run in self._together or ([self._run] if self._run else []):
            painter.fillRect(view.mapRect(run.rect), _faint(style.back, 190))
        if self._preview is not None:
            self._preview.paint(painter, view, frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        colour = style.accent if self.outcome and self.outcome.tone != "error" else style.refusal
        if self._aim is not None:
            room = view.mapRect(self._aim[0].room.adjusted(0, 0, 0, BOARD_MM))
            painter.setPen(QPen(colour, 2, Qt.PenStyle.SolidLine if self._preview else Qt.PenStyle.DashLine))
            painter.setBrush(_faint(colour, 0 if self._preview else 45))
            painter.drawRect(room)
        landed = self._landed()
        packs = view.mapRect(self._packs.translated(self._point) if landed is None else landed)
        painter.setPen(QPen(colour if self._aim else style.muted, 3 if landed else 1.5))
        painter.setBrush(_faint(QColor(self._drawing.colouring.fills[self._index]), 0 if landed else 190))
        painter.drawRoundedRect(packs, 3, 3)
        self._paint_hint(painter, view.mapRect(self._aim[0].room) if self._aim else packs, packs, frame, colour)

    def hint(self) -> str:
        if self.outcome is None:
            return tr("Hold it over a shelf. Esc cancels.")
        if self.outcome.plan is not None and self.outcome.overfull is None:
            return tr("Fits here. {effect}").format(effect=self.outcome.text)
        if self.outcome.squeezed is not None:
            return tr("{effect} Hold Shift to make room.").format(effect=self.outcome.text)
        return self.outcome.text

    def _edit(self, shelf: Shelf, x_mm: int, other: FacingRun | None) -> Edit:
        assert shelf.board is not None
        source = self._run.placement if self._run else None
        if self._together:
            places = [run.placement for run in self._together if run.placement]
            return editing.put_together(self._sku, places, shelf.board, x_mm)
        if source and other and other.placement and other is not self._run:
            return editing.swap(source, other.placement, shelf.board)
        return editing.put(self._drawing.scene.plan, self._sku, source, shelf.board, x_mm)

    def _drawing_after(self, unit: Unit) -> Drawing | None:
        """The bay under the pointer, as the edit would leave it."""
        plan = self.outcome.plan if self.outcome else None
        if plan is None:
            return None
        boards = boards_of(unit)
        bay = Bay(boards[0].aisle, boards[0].bay, boards)
        after = bay_unit(plan, bay, standing(plan), unit.rect.left(), unit.rect.bottom())
        return replace(self._drawing, scene=Scene(plan, [after]))

    def _landed(self) -> QRectF | None:
        """Where the packs stand in the preview."""
        if self._preview is None or self._aim is None:
            return None
        shelf = next(each for each in self._preview.scene.units[0].shelves if each.board == self._aim[0].board)
        skus = {self._sku, *(run.item.sku for run in self._together)}
        return united([run.rect for run in shelf.runs if run.item.sku in skus]) or None

    def _paint_hint(self, painter: QPainter, room: QRectF, packs: QRectF, frame: QRectF, colour: QColor) -> None:
        style, fitter = self._drawing.style, self._drawing.fitter
        fitted = fitter.fit(self.hint(), _HINT_WIDTH, 120, (12,))
        if fitted is None:
            return
        box = fitted.box(packs.center()).adjusted(-10, -7, 10, 7)
        box.moveTop(max(room.bottom(), packs.bottom()) + 16)
        if box.bottom() > frame.bottom():
            box.moveBottom(min(room.top(), packs.top()) - 10)
        box.moveLeft(max(4, min(box.left(), frame.right() - box.width() - 4)))
        box.moveTop(max(4, box.top()))
        painter.setPen(QPen(colour if self._aim else style.muted, 1.5))
        painter.setBrush(style.floor)
        painter.drawRoundedRect(box, 6, 6)
        fitter.draw(painter, fitted, box.center(), style.ink)


def _faint(colour: QColor, alpha: int) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), alpha)
