"""The straightened bay, with lines for its shelves and boxes for its runs that can be dragged."""

from collections.abc import Iterator

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter

from shelfplanner.photo.marks import BayMarks, Line, snap, within_limits
from shelfplanner.photo.perspective import MARGIN_MM
from ui.pages.shelves.measuring.corners_view import ARROWS
from ui.pages.shelves.measuring.picture_view import CHOSEN, GRIP, MARK, PictureView, pens
from ui.widgets.messages import tr

_SHELF = QColor("#ffffff")
_SNAP_PIXELS = 6
_Modifier = Qt.KeyboardModifier


class MarksView(PictureView):
    """It asks for changes through `line_moved`, and is then given new marks. Space turns to the next line."""

    # The line, its place, and whether its neighbour stays behind.
    line_moved = Signal(object, float, bool)
    # The shelf's index and the run's.
    run_picked = Signal(int, int)

    def __init__(self) -> None:
        super().__init__(tr("The straightened bay"))
        self.marks: BayMarks | None = None
        self._run: tuple[int, int] | None = None
        self._line: Line | None = None
        # Where that line is, while it is being moved.
        self._place: float | None = None
        self._is_dragging = False

    def show_bay(self, marks: BayMarks, image: QImage) -> None:
        scale = marks.picture.pixels_per_mm
        self._run = None
        self._line = None
        self.show_marks(marks)
        self.show_image(image, QRectF(-MARGIN_MM, -MARGIN_MM, image.width() / scale, image.height() / scale))

    def show_marks(self, marks: BayMarks) -> None:
        self.marks = marks
        self._place = None
        self.update()

    def choose_run(self, shelf: int, run: int) -> None:
        if self._run != (shelf, run) and not self._is_dragging:
            self._line = Line("right", shelf, run)
        self._run = (shelf, run)
        if not self.rect().contains(self.view.mapRect(self._box(shelf, run)).toRect()) and not self._is_dragging:
            self.look_at_shelf(shelf)
        self.update()

    def look_at_shelf(self, shelf: int | None) -> None:
        """Fill the view with one shelf; with None, the whole bay."""
        if shelf is None or self.marks is None:
            self.look_at(self.extent)
        else:
            top = self.marks.room_top(shelf) - MARGIN_MM
            height = self.marks.shelves[shelf].level + MARGIN_MM - top
            self.look_at(QRectF(self.extent.left(), top, self.extent.width(), height))

    def segment_of(self, line: Line) -> QLineF:
        """A line's two ends on the bay."""
        assert self.marks is not None
        shelf = self.marks.shelves[line.shelf]
        at = self._place if line == self._line and self._place is not None else self.marks.place_of(line)
        if line.run is not None:
            box = self._box(line.shelf, line.run)
            return (
                QLineF(at, box.top(), at, box.bottom()) if line.is_upright else QLineF(box.left(), at, box.right(), at)
            )
        if line.is_upright:
            return QLineF(at, shelf.level, at, shelf.level + self.marks.bay.thickness_mm)
        return QLineF(shelf.left, at, shelf.right, at)

    def paint_marks(self, painter: QPainter) -> None:
        if self.marks is None:
            return
        view = self.view
        seams = []
        for index, shelf in enumerate(self.marks.shelves):
            for number, run in enumerate(shelf.runs):
                seams += _seams(view.mapRect(self._box(index, number)), run.run.facings, run.layers)
        painter.setPen(pens(MARK, 1)[1])
        painter.drawLines(seams)
        lines = list(self._lines())
        chosen = [line for line in lines if (line.shelf, line.run) == self._run]
        for some, colour, width in (
            ([line for line in lines if line.run is None], _SHELF, 1.5),
            ([line for line in lines if line.run is not None], MARK, 1.2),
            (chosen, CHOSEN, 1.5),
            ([self._line] if self._line and self.hasFocus() else [], CHOSEN, 3),
        ):
            for pen in pens(colour, width):
                painter.setPen(pen)
                painter.drawLines([view.map(self.segment_of(line)) for line in some])

    def take_hold(self, event: QMouseEvent) -> bool:
        line = self._line_at(event.position())
        self._is_dragging = line is not None
        if line is not None:
            self._line = line
            if line.run is not None:
                self.run_picked.emit(line.shelf, line.run)
        elif run := self._run_at(self.place_at(event.position())):
            self.run_picked.emit(*run)
        self.update()
        return self._is_dragging

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._is_dragging and self._line is not None and self.marks is not None:
            point = self.place_at(event.position())
            place = point.x() if self._line.is_upright else point.y()
            if not event.modifiers() & _Modifier.ControlModifier:
                place = snap(self.marks, self._line, place, _SNAP_PIXELS / self.view.m11())
            self._place = within_limits(self.marks, self._line, place)
            self.update()
        elif (line := self._line_at(event.position())) is None:
            self.unsetCursor()
        else:
            self.setCursor(Qt.CursorShape.SplitHCursor if line.is_upright else Qt.CursorShape.SplitVCursor)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._is_dragging = False
        self._let_go(event.modifiers())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        run = self._run_at(self.place_at(event.position()))
        self.look_at_shelf(run[0] if run and self.subject == self.extent else None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Space and self.marks is not None:
            lines = list(self._lines())
            step = -1 if event.modifiers() & _Modifier.ShiftModifier else 1
            line = lines[(lines.index(self._line) + step) % len(lines) if self._line in lines else 0]
            if line.run is not None:
                self.run_picked.emit(line.shelf, line.run)
            self._line = line
            self.update()
        elif key in ARROWS and self._line is not None and self.marks is not None:
            if step_mm := ARROWS[key].x() if self._line.is_upright else ARROWS[key].y():
                place = self.marks.place_of(self._line) if self._place is None else self._place
                self._place = within_limits(self.marks, self._line, place + step_mm)
                self.update()
        else:
            super().keyPressEvent(event)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() in ARROWS and not event.isAutoRepeat():
            self._let_go(event.modifiers())

    def _let_go(self, modifiers: Qt.KeyboardModifier) -> None:
        if self._line is not None and self._place is not None:
            self.line_moved.emit(self._line, self._place, bool(modifiers & _Modifier.ShiftModifier))

    def _lines(self) -> Iterator[Line]:
        yield Line("ceiling")
        for index, shelf in enumerate(self.marks.shelves if self.marks else ()):
            for run in range(len(shelf.runs)):
                yield from (Line("left", index, run), Line("top", index, run), Line("right", index, run))
            yield from (Line("left", index), Line("level", index), Line("right", index))

    def _box(self, shelf: int, run: int) -> QRectF:
        assert self.marks is not None
        own = self.marks.shelves[shelf]
        return QRectF(QPointF(own.runs[run].left, own.runs[run].top), QPointF(own.runs[run].right, own.level))

    def _line_at(self, pixel: QPointF) -> Line | None:
        """The nearest line within reach. Of two dividers in one place, that of the run that the pointer is in."""
        if self.marks is None:
            return None
        inside = self._run_at(self.place_at(pixel))

        def distance(line: Line) -> float:
            segment = self.view.map(self.segment_of(line))
            across = max(segment.x1() - pixel.x(), pixel.x() - segment.x2(), 0)
            down = max(segment.y1() - pixel.y(), pixel.y() - segment.y2(), 0)
            return max(across, down) + 0.5 * ((line.shelf, line.run) != inside)

        nearest = min(self._lines(), key=distance)
        return nearest if distance(nearest) <= GRIP else None

    def _run_at(self, place: QPointF) -> tuple[int, int] | None:
        shelves = enumerate(self.marks.shelves if self.marks else ())
        runs = ((index, run) for index, shelf in shelves for run in range(len(shelf.runs)))
        return next((run for run in runs if self._box(*run).contains(place)), None)


def _seams(box: QRectF, facings: int, layers: int) -> list[QLineF]:
    """Short ticks where a run's packs should meet, which show at a glance whether its box is right."""
    xs = (box.left() + n * box.width() / facings for n in range(1, facings))
    ys = (box.top() + n * box.height() / layers for n in range(1, layers))
    uprights = [QLineF(x, box.bottom() - box.height() / 4, x, box.bottom()) for x in xs]
    return uprights + [QLineF(box.left(), y, box.left() + min(box.width() / 3, 14), y) for y in ys]
