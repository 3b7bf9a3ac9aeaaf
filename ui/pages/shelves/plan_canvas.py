"""The canvas on which packs and shelves are moved by hand."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QDragEnterEvent, QDragMoveEvent, QDropEvent, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QWidget

from shelfplanner.errors import ShelfplannerError
from shelfplanner.store.values import Board
from ui.pages.shelves import editing
from ui.pages.shelves.board_drag import BoardDrag, board_at
from ui.pages.shelves.canvas import STEPS, Canvas
from ui.pages.shelves.dragging import Drag
from ui.pages.shelves.editing import Edit, Editor
from ui.pages.shelves.fixture_editor import FixtureEditor
from ui.pages.shelves.navigation import Step, locate, next_shelf
from ui.planogram.drawing import Drawing
from ui.planogram.scene import FacingRun, Scene, Shelf, Unit
from ui.widgets.messages import tr

SKU_MIME = "application/x-shelfplanner-sku"
# Packs narrower than this many pixels are too small to aim at, so dragging them pans.
_DRAGGABLE_FROM = 6
_EDGE = 28
_EDGE_SPEED = 14
_TICK_MS = 25
# Where trying an edit is slow, it waits until the hand has rested this long.
_REST_TICKS = 3


class PlanCanvas(Canvas):
    drag_started = Signal()
    # Qt sends events before `__init__` has ended.
    drag: Drag | None = None
    board_drag: BoardDrag | None = None

    def __init__(self, editor: Editor, fixtures: FixtureEditor, parent: QWidget | None = None) -> None:
        super().__init__(tr("Shelves"), parent)
        self._editor = editor
        self._fixtures = fixtures
        # The runs that are chosen along with `chosen`, that one among them, in walking order. Empty if it is alone.
        self.together: list[FacingRun] = []
        self._held_board: tuple[Unit, Shelf, QPointF] | None = None
        self._held: tuple[FacingRun, QPointF] | None = None
        self._pointer, self._modifiers = QPointF(), Qt.KeyboardModifier.NoModifier
        self._last_point, self._rested = QPointF(), 0
        # The landing is worked out on a timer, so that a quick hand never queues up work.
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._ticker.timeout.connect(self._tick)
        self.setAcceptDrops(True)
        self.setMouseTracking(True)

    def show_drawing(self, drawing: Drawing | None) -> None:
        self._end_drag()
        self.together = []
        super().show_drawing(drawing)

    def choose(self, run: FacingRun | None) -> None:
        if run not in self.together:
            self.together = []
        super().choose(run)

    def choose_together(self, runs: Collection[FacingRun]) -> None:
        """Choose several runs, to move as one."""
        if self.drawing is None or not runs:
            return
        if self.chosen not in runs:
            self.picked.emit(next(iter(runs)))
        ordered = [run for unit in self.drawing.scene.units for run in unit.runs if run in runs and run.placement]
        self.together = ordered if len(ordered) > 1 else []
        self.update()

    def choose_on(self, board: Board, skus: Collection[str]) -> None:
        """Choose together the runs of these items on a board."""
        places = self.drawing.scene.runs_by_sku if self.drawing else {}
        runs = (run for sku in skus for run in places.get(sku, ()))
        self.choose_together([run for run in runs if run.placement and run.placement.board == board.key])

    def paint_over(self, painter: QPainter, drawing: Drawing) -> None:
        if drag := self.drag or self.board_drag:
            drag.paint(painter, self.camera.view, self.camera.frame)
            return
        super().paint_over(painter, drawing)
        for run in self.together:
            ring = self.camera.view.mapRect(run.rect).adjusted(-1.5, -2, 1.5, 2)
            painter.setPen(QPen(drawing.style.accent, 3))
            painter.drawRoundedRect(ring, 4, 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._end_drag()
        super().mousePressEvent(event)
        if self.drawing is None or event.button() != Qt.MouseButton.LeftButton:
            return
        run = self.run_at(event.position())
        point = self.camera.to_scene(event.position())
        if found := board_at(self.drawing, point, self.camera.view):
            self._held_board = (*found, point)
        elif run and run.placement:
            large = self.drawing.scene.typical_width * self.camera.view.m11() >= _DRAGGABLE_FROM
            self._held = (run, point) if large and run.rect.contains(point) else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.drawing is None:
            return
        point = self.camera.to_scene(event.position())
        if self._held_board is not None:
            if self.board_drag is None and self.is_drag(event):
                self._begin_board_drag(self.drawing, *self._held_board)
            if self.board_drag is not None:
                self.board_drag.aim(point)
                self.update()
        elif self._held is not None:
            self._pointer = event.position()
            self._modifiers = event.modifiers()
            if self.drag is None and self.is_drag(event):
                run, held_at = self._held
                self.picked.emit(run)
                self._begin_drag(Drag(self.drawing, run.item.sku, run, held_at, self.together))
        elif self._pressed_at is not None:
            super().mouseMoveEvent(event)
        elif board_at(self.drawing, point, self.camera.view):
            self.setCursor(Qt.CursorShape.SplitVCursor)
        else:
            self.unsetCursor()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (board_drag := self.board_drag) is not None and board_drag.has_moved:
            self._fixtures.move(board_drag.board, board_drag.level_mm)
        elif self._held is not None and self.drag is None:
            self._extend_choice(self._held[0], bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        self._drop(event.position(), event.modifiers())
        super().mouseReleaseEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        sku = bytes(event.mimeData().data(SKU_MIME).data()).decode(errors="replace")
        if self.drawing is not None and self.drawing.scene.rows and sku in self.drawing.scene.plan.model.index_of:
            self._pointer, self._modifiers = event.position(), event.modifiers()
            self._begin_drag(Drag(self.drawing, sku))
            event.accept()
        else:
            event.ignore()

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        self._pointer, self._modifiers = event.position(), event.modifiers()

    def dragLeaveEvent(self, event: QEvent) -> None:
        self._end_drag()

    def dropEvent(self, event: QDropEvent) -> None:
        self._drop(event.position(), event.modifiers())
        self.setFocus()
        event.accept()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and (self.drag or self.board_drag):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step, modifiers = STEPS.get(event.key()), event.modifiers()
        if self.drag or self.board_drag:
            self._modifiers = modifiers
            if event.key() == Qt.Key.Key_Escape:
                self._end_drag()
        elif step and modifiers & Qt.KeyboardModifier.ControlModifier and self.drawing and self.chosen:
            if edit := _nudge(self.drawing.scene, self.chosen, self.together or [self.chosen], step):
                self._editor.make(edit, bool(modifiers & Qt.KeyboardModifier.ShiftModifier))
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._modifiers = event.modifiers()
        super().keyReleaseEvent(event)

    def _extend_choice(self, run: FacingRun, extend: bool) -> None:
        """A click with Shift adds a run to those chosen, with all between on one shelf, or takes it out again."""
        runs = self.together or ([self.chosen] if self.chosen else [])
        if not (extend and self.chosen and self.drawing):
            self.together = []
            return
        # It is no click for the page.
        self._pressed_at = None
        row = locate(self.drawing.scene, run)[1].runs
        if run in runs:
            self.choose_together([each for each in runs if each is not run])
        elif self.chosen in row:
            first, last = sorted((row.index(self.chosen), row.index(run)))
            self.choose_together([*runs, *row[first : last + 1]])
        else:
            self.choose_together([*runs, run])

    def _begin_board_drag(self, drawing: Drawing, unit: Unit, shelf: Shelf, held_at: QPointF) -> None:
        assert shelf.board is not None
        self.drag_started.emit()
        try:
            self.board_drag = BoardDrag(drawing, unit, shelf, held_at)
        except ShelfplannerError as refusal:
            self._held_board = self._pressed_at = None
            self._fixtures.refuse(shelf.board, refusal)

    def _begin_drag(self, drag: Drag) -> None:
        self.drag = drag
        self.drag_started.emit()
        self.setCursor(Qt.CursorShape.ClosedHandCursor)
        self._ticker.start()
        self._tick()

    def _tick(self) -> None:
        if self.drag is None:
            return
        x, y = self._pointer.x(), self._pointer.y()
        push = QPointF((x < _EDGE) - (x > self.width() - _EDGE), (y < _EDGE / 4) - (y > self.height() - _EDGE / 4))
        if not push.isNull():
            self.camera.pan(push * _EDGE_SPEED)
        point = self.camera.to_scene(self._pointer)
        self._rested = self._rested + 1 if point == self._last_point else 0
        self._last_point = point
        if self.drag.is_slow and not self._rested:
            self.drag.carry(point)
        elif not self.drag.is_slow or self._rested >= _REST_TICKS:
            self.drag.aim(point, self._modifiers)
        self.update()

    def _drop(self, pixel: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        drag = self.drag
        self._end_drag()
        # Off the canvas there may be a board, but not one that the user can see.
        if drag is not None and self.camera.frame.contains(pixel):
            drag.aim(self.camera.to_scene(pixel), modifiers)
            if drag.outcome is not None:
                self._editor.make(drag.outcome.edit, drag.make_room)

    def _end_drag(self) -> None:
        if self.drag or self.board_drag:
            self._pressed_at = None
        self.drag = self.board_drag = self._held = self._held_board = None
        self._ticker.stop()
        self.unsetCursor()
        self.update()


def _nudge(scene: Scene, chosen: FacingRun, runs: Sequence[FacingRun], step: Step) -> Edit | None:
    """The edit that moves these runs past the next item, to the board's end, to the next bay, or a shelf up or down."""
    across, _ = step
    unit, shelf = locate(scene, chosen)
    places = [run.placement for run in runs if run.placement]
    if not places or shelf.board is None:
        return None
    width = sum(run.facings * run.item.width_mm for run in runs)
    here = [at for at, run in enumerate(shelf.runs) if run in runs]
    at = (here[-1] if across > 0 else here[0]) + across
    board = shelf.board
    x_mm = min(place.x_mm for place in places if place.board == board.key)
    end = board.width_mm - width if across > 0 else 0
    if across and 0 <= at < len(shelf.runs):
        other = shelf.runs[at]
        assert other.placement is not None
        other_width = other.facings * other.item.width_mm
        x_mm = other.placement.x_mm + (other_width - width if across > 0 else 0)
        # Their middles decide the order, so these must pass its middle even if they are the wider.
        level = other.placement.x_mm + (other_width - width) // 2
        x_mm = max(x_mm, level + 1) if across > 0 else min(x_mm, level)
    elif across and (end - x_mm) * across >= chosen.item.width_mm and not board.blocked_width_mm:
        x_mm = end
    elif (found := next_shelf(scene, unit, shelf, step)) is not None and found[1].board is not None:
        board = found[1].board
        x_mm = {0: x_mm, 1: 0, -1: board.width_mm - width}[across]
    else:
        return None
    if len(places) > 1:
        return editing.put_together(chosen.item.sku, places, board, x_mm)
    return editing.put(scene.plan, chosen.item.sku, places[0], board, x_mm)
