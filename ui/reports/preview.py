"""Shows a report's pages as they will print. Only those in view are painted."""

from bisect import bisect_right
from itertools import accumulate
from typing import Literal

from PySide6.QtCore import QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QPainter, QPaintEvent, QPalette, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QWidget

from ui.reports.page import Report
from ui.reports.paper import DOTS_PER_INCH
from ui.reports.typography import TextMetrics

Zoom = float | Literal["read", "width", "page"]

_GAP = 14
_ZOOM_STEP, _MIN_ZOOM, _MAX_ZOOM = 1.25, 0.2, 4.0


def page_image(report: Report, index: int, scale: float) -> QImage:
    """One page on white, at `scale` pixels to a tenth of a millimetre."""
    paper = report.pages[index].sheet(report.paper)
    image = QImage(round(paper.width * scale), round(paper.height * scale), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    metrics = TextMetrics()
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.scale(scale, scale)
        report.pages[index].paint(painter, metrics)
    return image


class PagesView(QAbstractScrollArea):
    # The report, the page in view or the zoom changed.
    moved = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.report: Report | None = None
        self.message = ""
        # A number is a multiple of true size. "read" is true size, or the width if that is less.
        self._zoom: Zoom = "read"
        self._scale = 1.0
        # In pixels: where each page starts, then where the last one ends; and the width of the widest.
        self._tops = [0]
        self._width = 0
        self._images: dict[int, QImage] = {}
        self.setAccessibleName(self.tr("Print preview"))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.horizontalScrollBar().setSingleStep(40)
        self.verticalScrollBar().valueChanged.connect(self.moved)

    def show_report(self, report: Report | None, message: str = "") -> None:
        """Shows the report, at the same section as before where it can. Without a report, `message` says why."""
        before = self.report.pages[self.current] if self.report else None
        index, self.report, self.message = self.current, report, message
        self.setAccessibleDescription(message)
        self._arrange()
        if report is not None and before is not None:
            place = (before.section, before.subject)
            same = [n for n, page in enumerate(report.pages) if (page.section, page.subject) == place]
            self.go_to(min(same, key=lambda n: abs(n - index), default=0))

    @property
    def current(self) -> int:
        if self.report is None:
            return 0
        bar, last = self.verticalScrollBar(), len(self.report.pages) - 1
        return last if 0 < bar.maximum() == bar.value() else min(round(self._place(bar.value())), last)

    def go_to(self, index: int) -> None:
        self.verticalScrollBar().setValue(self._offset(index))

    def fit_page(self) -> None:
        self._set_zoom("page")

    def fit_width(self) -> None:
        self._set_zoom("width")

    def zoom_by(self, steps: float) -> None:
        self._set_zoom(min(max(self._scale / self._true_scale * _ZOOM_STEP**steps, _MIN_ZOOM), _MAX_ZOOM))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._set_zoom(self._zoom)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(event.angleDelta().y() / 120)
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        bar = self.verticalScrollBar()
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            bar.setValue(0 if event.key() == Qt.Key.Key_Home else bar.maximum())
        elif event.text() in ("+", "-"):
            self.zoom_by(1 if event.text() == "+" else -1)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        view = self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, self.palette().color(QPalette.ColorRole.Window).darker(115))
            if self.report is None:
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(view.marginsRemoved(self.contentsMargins() + 40), flags, self.message)
                return
            top, ratio = self.verticalScrollBar().value(), self.devicePixelRatioF()
            middle = max(view.width() // 2, self._width // 2 + _GAP) - self.horizontalScrollBar().value()
            last = min(int(self._place(top + view.height())), len(self.report.pages) - 1)
            shown = range(int(self._place(top)), last + 1)
            self._images = {n: self._images.get(n) or page_image(self.report, n, self._scale * ratio) for n in shown}
            painter.setPen(QColor(0, 0, 0, 90))
            for n, image in self._images.items():
                image.setDevicePixelRatio(ratio)
                size = image.deviceIndependentSize().toSize()
                sheet = QRect(middle - size.width() // 2, _GAP + self._tops[n] - top, size.width(), size.height())
                painter.drawImage(QPointF(sheet.topLeft()), image)
                painter.drawRect(QRectF(sheet))

    @property
    def _true_scale(self) -> float:
        return self.logicalDpiX() / DOTS_PER_INCH

    def _place(self, offset: int) -> float:
        """How many pages lie above this many pixels."""
        index = bisect_right(self._tops, offset) - 1
        if index == len(self._tops) - 1:
            return index
        return index + (offset - self._tops[index]) / (self._tops[index + 1] - self._tops[index])

    def _offset(self, place: float) -> int:
        """The pixels that this many pages take."""
        index = max(int(place), 0)
        if index >= len(self._tops) - 1:
            return self._tops[-1]
        return round(self._tops[index] + (place - index) * (self._tops[index + 1] - self._tops[index]))

    def _set_zoom(self, zoom: Zoom) -> None:
        place = self._place(self.verticalScrollBar().value())
        self._zoom = zoom
        self._arrange()
        self.verticalScrollBar().setValue(self._offset(place))

    def _arrange(self) -> None:
        view = self.viewport().size()
        self._tops = [0]
        self._width = 0
        if self.report is not None:
            papers = [page.sheet(self.report.paper) for page in self.report.pages]
            widest = max(paper.width for paper in papers)
            across = (view.width() - 2 * _GAP) / widest
            down = (view.height() - 2 * _GAP) / max(paper.height for paper in papers)
            fitted = {"width": across, "page": min(across, down), "read": min(across, self._true_scale)}
            self._scale = (
                max(fitted[self._zoom], 0.02) if isinstance(self._zoom, str) else self._zoom * self._true_scale
            )
            self._tops = list(accumulate((_GAP + round(paper.height * self._scale) for paper in papers), initial=0))
            self._width = int(widest * self._scale)
        self._images = {}
        self.verticalScrollBar().setRange(0, max(self._tops[-1] + _GAP - view.height(), 0))
        self.verticalScrollBar().setPageStep(min(view.height(), self._offset(1)))
        self.horizontalScrollBar().setRange(0, max(self._width + 2 * _GAP - view.width(), 0))
        self.horizontalScrollBar().setPageStep(view.width())
        self.viewport().update()
        self.moved.emit()
