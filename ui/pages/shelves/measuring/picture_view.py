"""A picture that can be zoomed and panned, with something drawn over it."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QTransform, QWheelEvent
from PySide6.QtWidgets import QWidget

from ui.widgets import theme

# The marks are seen against a photo, not against the theme.
MARK = QColor("#ffe14d")
CHOSEN = QColor("#4de1ff")
HALO = QColor(0, 0, 0, 170)
# How near, in pixels, the pointer must be to take hold of a mark.
GRIP = 7
_ZOOM_STEP = 1.25
_MOST_ZOOM = 16


class PictureView(QWidget):
    """Shows `subject`, a part of the picture. Places are in the units of `extent`, which the whole picture covers.

    Subclasses draw in `paint_marks`, and take a press in `take_hold`. A press that they leave pans the view.
    """

    def __init__(self, name: str) -> None:
        super().__init__()
        self.image = QImage()
        self.extent = QRectF()
        self.subject = QRectF()
        self._panning_from: QPointF | None = None
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(300, 240)

    def show_image(self, image: QImage, extent: QRectF) -> None:
        self.image = image
        self.extent = extent
        self.look_at(extent)

    def look_at(self, subject: QRectF) -> None:
        self.subject = subject
        self.update()

    @property
    def view(self) -> QTransform:
        """From the picture's units to the widget's pixels."""
        if self.subject.isEmpty():
            return QTransform()
        scale = min(self.width() / self.subject.width(), self.height() / self.subject.height())
        shift = QRectF(self.rect()).center() - self.subject.center() * scale
        return QTransform(scale, 0, 0, scale, shift.x(), shift.y())

    def place_at(self, pixel: QPointF) -> QPointF:
        return self.view.inverted()[0].map(pixel)

    def paint_marks(self, painter: QPainter) -> None:
        """Draw over the picture, in the widget's pixels."""

    def take_hold(self, event: QMouseEvent) -> bool:
        """Answer a press of the left button; False leaves it for panning."""
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.colours().hover))
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
            if not self.image.isNull():
                painter.drawImage(self.view.mapRect(self.extent), self.image)
            self.paint_marks(painter)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.image.isNull():
            return
        factor = _ZOOM_STEP ** (-event.angleDelta().y() / 120)
        whole = min(self.width() / self.extent.width(), self.height() / self.extent.height())
        if self.view.m11() / factor <= whole:
            self.look_at(self.extent)
        elif self.view.m11() / factor <= _MOST_ZOOM * whole:
            fixed = self.place_at(event.position())
            self.look_at(QRectF(fixed + (self.subject.topLeft() - fixed) * factor, self.subject.size() * factor))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        is_taken = event.button() == Qt.MouseButton.LeftButton and self.take_hold(event)
        self._panning_from = None if is_taken else self.place_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panning_from is not None:
            subject = self.subject.translated(self._panning_from - self.place_at(event.position()))
            if self.extent.contains(subject.center()):
                self.look_at(subject)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panning_from = None


def pens(colour: QColor, width: float = 1.5) -> tuple[QPen, QPen]:
    """A dark pen and a bright one. A line drawn with both shows on any photo."""
    return QPen(HALO, width + 2), QPen(colour, width)
