"""The photo, on which the bay's four corners are clicked under a magnifier."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter, QPolygonF

from shelfplanner.photo.perspective import Point, in_order
from ui.pages.shelves.measuring.picture_view import CHOSEN, GRIP, MARK, PictureView, pens
from ui.widgets import theme
from ui.widgets.messages import tr

ARROWS = {
    Qt.Key.Key_Left: QPointF(-1, 0),
    Qt.Key.Key_Right: QPointF(1, 0),
    Qt.Key.Key_Up: QPointF(0, -1),
    Qt.Key.Key_Down: QPointF(0, 1),
}
_LOUPE_SIDE = 150
_LOUPE_ZOOM = 5
# Where Space puts the corners, as shares of the photo.
_STARTS = ((0.2, 0.1), (0.8, 0.1), (0.8, 0.9), (0.2, 0.9))


class CornersView(PictureView):
    """Space adds the next corner or turns to it, and the arrows move it."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(tr("The photo, to click the bay's corners on"))
        self._corners: list[QPointF] = []
        self._chosen: int | None = None
        self._is_dragging = False
        self._magnified: QPointF | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    @property
    def corners(self) -> list[Point]:
        return [(corner.x(), corner.y()) for corner in self._corners]

    def show_photo(self, image: QImage) -> None:
        self._corners = []
        self._chosen = None
        self._magnified = None
        self.show_image(image, QRectF(image.rect()))
        self.changed.emit()

    def take_hold(self, event: QMouseEvent) -> bool:
        place = self.place_at(event.position())
        distances = [QLineF(self.view.map(corner), event.position()).length() for corner in self._corners]
        if distances and min(distances) <= 2 * GRIP:
            self._chosen = distances.index(min(distances))
        elif len(self._corners) < 4 and self.extent.contains(place):
            self._add(place)
        else:
            return False
        self._is_dragging = True
        return True

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        place = self.place_at(event.position())
        if self._is_dragging:
            self._move_chosen(place)
        else:
            self._magnified = place if len(self._corners) < 4 and self.extent.contains(place) else None
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._is_dragging = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Space and not self.image.isNull():
            if len(self._corners) < 4:
                across, down = _STARTS[len(self._corners)]
                self._add(QPointF(across * self.extent.width(), down * self.extent.height()))
            else:
                self._chosen = ((self._chosen or 0) + 1) % 4
                self._move_chosen(self._corners[self._chosen])
        elif key in ARROWS and self._chosen is not None:
            step = 20 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 2
            self._move_chosen(self._corners[self._chosen] + ARROWS[key] * step)
        else:
            super().keyPressEvent(event)

    def paint_marks(self, painter: QPainter) -> None:
        if self.image.isNull():
            painter.setPen(theme.colours().muted)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, tr("Drop a photo of the whole bay here"))
            return
        if len(self._corners) == 4:
            outline = QPolygonF([self.view.map(QPointF(*corner)) for corner in in_order(self.corners)])
            for pen in pens(MARK):
                painter.setPen(pen)
                painter.drawPolygon(outline)
        for number, corner in enumerate(self._corners):
            for pen in pens(CHOSEN if number == self._chosen else MARK):
                painter.setPen(pen)
                painter.drawEllipse(self.view.map(corner), GRIP, GRIP)
        if self._magnified is not None:
            self._paint_loupe(painter, self._magnified)

    def _paint_loupe(self, painter: QPainter, place: QPointF) -> None:
        """Magnify a place, in the corner of the view that is furthest from it across."""
        is_left = self.view.map(place).x() < self.width() / 2
        loupe = QRectF(self.width() - _LOUPE_SIDE - 8 if is_left else 8, 8, _LOUPE_SIDE, _LOUPE_SIDE)
        side = _LOUPE_SIDE / _LOUPE_ZOOM / self.view.m11()
        painter.fillRect(loupe, Qt.GlobalColor.black)
        painter.drawImage(loupe, self.image, QRectF(place.x() - side / 2, place.y() - side / 2, side, side))
        middle = loupe.center()
        for pen in pens(MARK, 1):
            painter.setPen(pen)
            painter.drawRect(loupe)
            painter.drawLines([QLineF(middle + way * 4, middle + way * 18) for way in ARROWS.values()])

    def _add(self, place: QPointF) -> None:
        self._chosen = len(self._corners)
        self._corners.append(place)
        self._move_chosen(place)

    def _move_chosen(self, place: QPointF) -> None:
        assert self._chosen is not None
        inside = QPointF(min(max(place.x(), 0), self.extent.width()), min(max(place.y(), 0), self.extent.height()))
        self._corners[self._chosen] = inside
        self._magnified = inside
        self.update()
        self.changed.emit()
