"""One item's sales as a bar for each week, on which the manager drags to choose days."""

from collections.abc import Sequence
from datetime import date
from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from ui.widgets import theme
from ui.widgets.formats import Formats

if TYPE_CHECKING:
    from shelfplanner.demand.forecast import PastWeek, WeekKind

_MOST_BARS = 60
# An empty week still needs a mark that shows how it was taken.
_STUB = 6
_CENTRED = Qt.AlignmentFlag.AlignCenter


class WeeksChart(QWidget):
    """A bar's height is its units a week, and its width its days. Offers and gaps differ in pattern and colour."""

    # The first and the last day of the bars that were dragged over.
    chosen = Signal(object, object)

    def __init__(self, weeks: Sequence["PastWeek"], expected: float, formats: Formats) -> None:
        super().__init__()
        self.weeks = weeks[-_MOST_BARS:]
        self._expected = expected
        self._formats = formats
        self._days: tuple[date, date] | None = None
        self._pressed = self.weeks[-1]
        self._top = max(expected, *map(_rate, self.weeks)) or 1
        self.setMinimumSize(620, 230)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName(self.tr("Units sold in each week"))

    def show_days(self, first: date, last: date) -> None:
        """Shade these days."""
        self._days = (first, last)
        self.update()

    def box_of(self, first: date, last: date) -> QRectF:
        """The part of the plot that these days take."""
        line = self.fontMetrics().height()
        plot = QRectF(self.rect()).adjusted(2, 2.6 * line, -2, -1.4 * line)
        start = self.weeks[0].first
        day_width = plot.width() / ((self.weeks[-1].last - start).days + 1)
        left = plot.left() + (first - start).days * day_width
        return QRectF(left, plot.top(), ((last - first).days + 1) * day_width, plot.height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = self._week_at(event.position().x())
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        week = self._week_at(event.position().x())
        self.chosen.emit(min(week.first, self._pressed.first), max(week.last, self._pressed.last))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.colours()
        plot = self.box_of(self.weeks[0].first, self.weeks[-1].last)
        line = self.fontMetrics().height()
        painter = QPainter(self)
        painter.fillRect(self.rect(), QColor(colours.surface))
        if self._days is not None:
            painter.fillRect(self.box_of(*self._days).adjusted(0, -line, 0, 0), QColor(colours.accent_fill))
        level = plot.bottom() - plot.height() * self._expected / self._top
        painter.setPen(QPen(QColor(colours.text), 1.2, Qt.PenStyle.DashLine))
        painter.drawLine(QPointF(plot.left(), level), QPointF(plot.right(), level))
        for week in self.weeks:
            self._paint_bar(painter, week)
        self._paint_legend(painter)
        foot = QRectF(plot.left(), plot.bottom(), plot.width(), 1.4 * line)
        painter.setPen(QColor(colours.muted))
        middle = Qt.AlignmentFlag.AlignVCenter
        painter.drawText(foot, middle | Qt.AlignmentFlag.AlignLeft, self._formats.day(self.weeks[0].first))
        painter.drawText(foot, middle | Qt.AlignmentFlag.AlignRight, self._formats.day(self.weeks[-1].last))

    def _week_at(self, x: float) -> "PastWeek":
        return next((week for week in self.weeks if x < self.box_of(week.first, week.last).right()), self.weeks[-1])

    def _paint_bar(self, painter: QPainter, week: "PastWeek") -> None:
        bar = self.box_of(week.first, week.last).adjusted(1.5, 0, -1.5, 0)
        least = 1 if week.kind == "ordinary" else _STUB
        bar.setTop(bar.bottom() - max(least, bar.height() * _rate(week) / self._top))
        _paint_swatch(painter, bar, week.kind)
        figure = self._formats.number(week.units)
        if self.fontMetrics().horizontalAdvance(figure) <= bar.width() + 2:
            line = self.fontMetrics().height()
            box = QRectF(bar.left() - 2, bar.top() - line, bar.width() + 4, line)
            is_chosen = self._days is not None and self._days[0] <= week.first <= self._days[1]
            colours = theme.colours()
            painter.fillRect(box.adjusted(2, 1, -2, -1), QColor(colours.accent_fill if is_chosen else colours.surface))
            painter.setPen(QColor(colours.text))
            painter.drawText(box, _CENTRED, figure)

    def _paint_legend(self, painter: QPainter) -> None:
        names: dict[WeekKind, str] = {
            "ordinary": self.tr("Sold"),
            "offer": self.tr("On offer"),
            "gap": self.tr("Out of stock"),
            "unused": self.tr("Not counted"),
        }
        metrics = self.fontMetrics()
        baseline = metrics.ascent() + 4
        ink = QColor(theme.colours().text)
        x = 6
        for kind, name in names.items():
            if any(week.kind == kind for week in self.weeks):
                _paint_swatch(painter, QRectF(x, baseline - 11, 16, 12), kind)
                painter.setPen(ink)
                painter.drawText(x + 22, baseline, name)
                x += 40 + metrics.horizontalAdvance(name)
        painter.setPen(QPen(ink, 1.2, Qt.PenStyle.DashLine))
        painter.drawLine(x, baseline - 5, x + 16, baseline - 5)
        painter.drawText(x + 22, baseline, self.tr("Expected"))


def _rate(week: "PastWeek") -> float:
    """Units a week. A part of a week is drawn as sold, lest one day's luck tower over the rest."""
    return week.units * 7 / max(7, (week.last - week.first).days + 1)


def _paint_swatch(painter: QPainter, box: QRectF, kind: "WeekKind") -> None:
    colours = theme.colours()
    colour, pattern = {
        "ordinary": (colours.series[0], Qt.BrushStyle.SolidPattern),
        "offer": (colours.series[1], Qt.BrushStyle.BDiagPattern),
        "gap": (colours.error, Qt.BrushStyle.DiagCrossPattern),
        "unused": (colours.outline, Qt.BrushStyle.NoBrush),
    }[kind]
    painter.setPen(QColor(colour))
    painter.setBrush(QBrush(QColor(colour), pattern))
    painter.drawRect(box)
