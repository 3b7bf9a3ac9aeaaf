"""A dragged shelf: the notch that it would hang on, and the clear heights that this leaves."""

from dataclasses import replace

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen, QTransform

from shelfplanner.layout.fixture_edits import move_board, open_notches
from shelfplanner.layout.geometry.walk import Bay
from shelfplanner.store.boards import bay_levels
from shelfplanner.store.values import Board
from ui.pages.shelves.fixture_editor import tallest_pack
from ui.planogram.bays import bay_unit, standing
from ui.planogram.drawing import Drawing
from ui.planogram.scene import BOARD_MM, Scene, Shelf, Unit
from ui.widgets.messages import tr

# A board that is drawn thinner than this many pixels is too small to aim at, so dragging it pans.
_DRAGGABLE_FROM = 3
_NOTCH_PIXELS = 9


def board_at(drawing: Drawing, point: QPointF, view: QTransform) -> tuple[Unit, Shelf] | None:
    """The bay and the shelf whose board is at this point of the scene, unless it is the base or is tiny."""
    unit = drawing.scene.unit_at(point)
    shelf = drawing.scene.shelf_at(point)
    if unit is None or shelf is None or shelf.board is None or shelf is unit.shelves[-1]:
        return None
    return (unit, shelf) if point.y() >= shelf.room.bottom() and BOARD_MM * view.m11() >= _DRAGGABLE_FROM else None


def boards_of(unit: Unit) -> tuple[Board, ...]:
    """A bay's boards, lowest first."""
    return tuple(shelf.board for shelf in reversed(unit.shelves) if shelf.board)


class BoardDrag:
    """One drag of a board, with the bay drawn as it would be. Raises EditRefused if the board cannot move."""

    def __init__(self, drawing: Drawing, unit: Unit, shelf: Shelf, held_at: QPointF) -> None:
        assert shelf.board is not None
        store = drawing.scene.plan.store
        self.board = shelf.board
        self._drawing = drawing
        self._unit = unit
        self._shelf = shelf
        self._held_at = held_at
        self._boards = boards_of(unit)
        self._notches = open_notches(self._boards, self.board.shelf, store)
        self._placed = standing(drawing.scene.plan)
        self._start = bay_levels(self._boards, store.board_thickness_mm)[self._boards.index(self.board)]
        self._preview = unit
        self.level_mm = self._start

    @property
    def has_moved(self) -> bool:
        return self.level_mm != self._start

    def aim(self, point: QPointF) -> None:
        """Go to the notch that is nearest to this point of the scene."""
        wanted = self._start + self._held_at.y() - point.y()
        level = min(self._notches, key=lambda notch: abs(notch - wanted))
        if level != self.level_mm:
            self.level_mm = level
            plan = self._drawing.scene.plan
            edit = move_board(self._boards, self.board.shelf, level, plan.store)
            corner = self._unit.rect.bottomLeft()
            self._preview = bay_unit(plan, Bay(*edit.bay, edit.boards), self._placed, corner.x(), corner.y())

    def paint(self, painter: QPainter, view: QTransform, frame: QRectF) -> None:
        style = self._drawing.style
        replace(self._drawing, scene=Scene(self._drawing.scene.plan, [self._preview])).paint(painter, view, frame)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(style.ink, 1.2))
        room = self._shelf.room
        for notch in self._notches:
            y = room.bottom() + self._start - notch
            for x, inwards in ((room.left(), 1), (room.right(), -1)):
                end = view.map(QPointF(x, y))
                painter.drawLine(QLineF(end, end + QPointF(inwards * _NOTCH_PIXELS, 0)))
        at = self._unit.shelves.index(self._shelf)
        moved, below = self._preview.shelves[at : at + 2]
        board = view.mapRect(QRectF(room.left(), moved.room.bottom(), room.width(), BOARD_MM))
        painter.fillRect(board, style.accent)
        for shelf in (moved, below):
            self._paint_height(painter, shelf, view.mapRect(shelf.room).center())

    def _paint_height(self, painter: QPainter, shelf: Shelf, centre: QPointF) -> None:
        assert shelf.board is not None
        style = self._drawing.style
        fitter = self._drawing.fitter
        clear = shelf.board.height_mm or 0
        tallest = tallest_pack(shelf) or 0
        length = self._drawing.formats.length
        text = tr("{clear} clear, for a pack of {pack}") if tallest > clear else tr("{clear} clear")
        text = text.format(clear=length(clear), pack=length(tallest))
        box = QRectF(0, 0, fitter.width(text, 12, True) + 20, 24)
        box.moveCenter(centre)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(style.refusal if tallest > clear else style.accent)
        painter.drawRoundedRect(box, 6, 6)
        fitter.line(painter, text, box, 12, style.floor, True, 0.5)
