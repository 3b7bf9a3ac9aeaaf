"""The sales history on a line of dates: units a week as columns, and under them a bar for each report."""

from datetime import date
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QDate, QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from shelfplanner.store.history import History
from shelfplanner.store.reports import Report
from ui.widgets import theme
from ui.widgets.formats import Formats
from ui.widgets.messages import tooltip, tr

_MARGIN = 12
_MOST_LANES = 4
_Align = Qt.AlignmentFlag


class _Bar(NamedTuple):
    report: Report
    first: int
    end: int
    # Reports that share days stand one under another.
    lane: int


def report_name(report: Report) -> str:
    return report.file or tr("Earlier sales")


def days_text(report: Report, formats: Formats) -> str:
    """A report's first and last day."""
    if report.first_day is None:
        return tr("No dates")
    first, last = (formats.day(date.fromordinal(day)) for day in (report.span[0], report.span[1] - 1))
    return tr("{first} to {last}").format(first=first, last=last)


class Timeline(QWidget):
    # The id of the report that was clicked.
    clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._history, self._formats = History(), Formats()
        self._bars: list[_Bar] = []
        # For each period: its first day, the day after its last, and its units a week.
        self._columns: list[tuple[int, int, float]] = []
        self._span = 0, 1
        self._chosen: int | None = None
        self.setAccessibleName(self.tr("Timeline of the sales reports"))
        self.setMinimumHeight(11 * self.fontMetrics().height())

    def show_history(self, history: History, formats: Formats) -> None:
        self._history, self._formats = history, formats
        self._bars = _bars(history)
        weekly = np.nansum(history.units, axis=0) * 7 / [period.trading_days for period in history.periods]
        self._columns = [(p.first_day, p.end, units) for p, units in zip(history.periods, weekly.tolist(), strict=True)]
        if self._bars:
            self._span = min(bar.first for bar in self._bars), max(bar.end for bar in self._bars)
        self.update()

    def choose(self, number: int | None) -> None:
        self._chosen = number
        self.update()

    def rect_of(self, number: int) -> QRectF:
        """Where the bar of the report with this id is drawn."""
        return self._bar_rect(next(bar for bar in self._bars if bar.report.id == number))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (bar := self._bar_at(event.position())) is not None:
            self.clicked.emit(bar.report.id)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (bar := self._bar_at(QPointF(event.pos()))) is not None:
            text = f"{report_name(bar.report)}\n{days_text(bar.report, self._formats)}"
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme.colours().border))
            painter.setBrush(QColor(theme.colours().surface))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            if self._bars:
                self._paint_months(painter)
                self._paint_columns(painter)
                self._paint_marks(painter)
                self._paint_bars(painter)

    @property
    def _line(self) -> int:
        return self.fontMetrics().height()

    @property
    def _chart(self) -> QRectF:
        """The room for the columns. The months and the bars lie below it."""
        lanes = max((bar.lane for bar in self._bars), default=0) + 1
        below = self._line + 8 + lanes * (self._line + 10)
        return QRectF(self.rect()).adjusted(_MARGIN, self._line + 12, -_MARGIN, -below - 6)

    def _x(self, day: float) -> float:
        first, end = self._span
        return _MARGIN + (self.width() - 2 * _MARGIN) * (day - first) / (end - first)

    def _bar_rect(self, bar: _Bar) -> QRectF:
        top = self._chart.bottom() + self._line + 8 + bar.lane * (self._line + 10)
        left = self._x(bar.first)
        return QRectF(left + 1, top, max(3, self._x(bar.end) - left - 2), self._line + 6)

    def _bar_at(self, point: QPointF) -> _Bar | None:
        """The bar under the point, or the latest under the column that is there."""
        above = [bar for bar in reversed(self._bars) if self._x(bar.first) <= point.x() <= self._x(bar.end)]
        return next((bar for bar in above if self._bar_rect(bar).contains(point)), above[0] if above else None)

    def _paint_months(self, painter: QPainter) -> None:
        dated = [bar.first for bar in self._bars if bar.report.end is not None]
        if not dated:
            return
        chart, colours = self._chart, theme.colours()
        day = QDate(date.fromordinal(min(dated)))
        free_from = 0.0
        while (ordinal := date(day.year(), day.month(), day.day()).toordinal()) < self._span[1]:
            x = self._x(ordinal)
            text = self._formats.locale.toString(day, "MMM yyyy" if day.day() == 1 else "d MMM yyyy")
            right = x + self.fontMetrics().horizontalAdvance(text) + 14
            if x >= free_from and right < self.width():
                painter.setPen(QColor(colours.border))
                painter.drawLine(QPointF(x, chart.top()), QPointF(x, chart.bottom() + self._line + 2))
                painter.setPen(QColor(colours.muted))
                painter.drawText(QRectF(x + 4, chart.bottom() + 2, right - x, self._line), _Align.AlignLeft, text)
                free_from = right
            day = QDate(day.year(), day.month(), 1).addMonths(1)

    def _paint_columns(self, painter: QPainter) -> None:
        chart, colours = self._chart, theme.colours()
        highest = max(units for _, _, units in self._columns)
        chosen = next((bar for bar in self._bars if bar.report.id == self._chosen), None)
        for first, end, units in self._columns:
            height = chart.height() * units / (highest or 1)
            left, width = self._x(first), self._x(end) - self._x(first)
            colour = QColor(colours.accent)
            colour.setAlphaF(0.9 if chosen and first < chosen.end and chosen.first < end else 0.35)
            gap = 1 if width > 4 else 0
            painter.fillRect(QRectF(left + gap, chart.bottom() - height, width - 2 * gap, height), colour)
        painter.setPen(QColor(colours.muted))
        title = self.tr("Units sold a week, up to {units}").format(units=self._formats.number(highest))
        painter.drawText(QRectF(_MARGIN, 5, chart.width(), self._line), _Align.AlignLeft, title)

    def _paint_marks(self, painter: QPainter) -> None:
        """A triangle for each reset, and a line for today if any sales lie beyond it."""
        chart, colours = self._chart, theme.colours()
        days = {
            reset.day for reset in self._history.resets if reset.day and self._span[0] <= reset.day <= self._span[1]
        }
        painter.setPen(QColor(colours.text))
        for day in days:
            painter.drawLine(QPointF(self._x(day), chart.top()), QPointF(self._x(day), chart.bottom()))
            painter.drawText(QRectF(self._x(day) - 10, chart.top() - 9, 20, self._line), _Align.AlignHCenter, "▼")
        keys = [self.tr("▼ a reset")] if days else []
        if (tomorrow := date.today().toordinal() + 1) < self._span[1]:
            x = self._x(max(tomorrow, self._span[0]))
            painter.setPen(QPen(QColor(colours.warning), 2, Qt.PenStyle.DashLine))
            painter.drawLine(QPointF(x, chart.top()), QPointF(x, chart.bottom()))
            keys.append(self.tr("┆ today"))
        painter.setPen(QColor(colours.muted))
        painter.drawText(QRectF(_MARGIN, 5, chart.width(), self._line), _Align.AlignRight, "     ".join(keys))

    def _paint_bars(self, painter: QPainter) -> None:
        colours = theme.colours()
        for bar in sorted(self._bars, key=lambda bar: bar.report.id == self._chosen):
            is_chosen, rect = bar.report.id == self._chosen, self._bar_rect(bar)
            painter.setPen(QColor(colours.accent))
            painter.setBrush(QColor(colours.accent if is_chosen else colours.accent_fill))
            painter.drawRoundedRect(rect, 4, 4)
            name = self.fontMetrics().elidedText(
                report_name(bar.report), Qt.TextElideMode.ElideMiddle, int(rect.width()) - 8
            )
            painter.setPen(QColor(colours.on_accent if is_chosen else colours.text))
            painter.drawText(rect, _Align.AlignCenter, name if len(name) > 3 else "")


def _bars(history: History) -> list[_Bar]:
    undated = [period for period in history.periods if not period.dated]
    ends: list[int] = []
    bars = []
    for report in sorted(history.reports, key=lambda report: report.span):
        # Sales without dates stand where the history keeps them.
        first, end = report.span if report.end or not undated else (undated[0].first_day, undated[-1].end)
        lane = next((lane for lane, taken in enumerate(ends) if taken <= first), min(len(ends), _MOST_LANES - 1))
        ends[lane : lane + 1] = [end]
        bars.append(_Bar(report, first, end, lane))
    return bars
