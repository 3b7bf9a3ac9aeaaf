"""A chart with a row of bars for each category, brand or supplier."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor

from ui.charts.canvas import AXIS_HEIGHT, LEGEND_HEIGHT, Axis, Canvas, Chart, Mark

_ROW_HEIGHT, _MAX_ROW_HEIGHT = 20, 44
_TOP = LEGEND_HEIGHT + AXIS_HEIGHT
_GAP = 10
# For two bars in a row.
UPPER_LANE, LOWER_LANE = (0.14, 0.46), (0.5, 0.86)


@dataclass(frozen=True)
class Bar:
    mark: Mark
    start: float
    end: float
    # Its upper and lower edge, as shares of the row's height.
    lane: tuple[float, float] = (0.2, 0.8)


@dataclass(frozen=True)
class BarRow:
    name: str
    bars: tuple[Bar, ...]
    # Written at the end of the row.
    figure: str
    # Shown on hover.
    details: tuple[str, ...]


@dataclass(frozen=True)
class BarChart(Chart):
    axis: Axis
    legend: tuple[tuple[Mark, str], ...]
    rows: tuple[BarRow, ...]
    # Its rows are categories, which a click opens.
    leads_to_categories: bool = True

    @property
    def count(self) -> int:
        return len(self.rows)

    @property
    def min_height(self) -> float:
        return _TOP + len(self.rows) * _ROW_HEIGHT + 4

    @property
    def paper_height(self) -> float:
        return self.min_height

    def parts(self, height: float) -> list[Chart]:
        fitting = int((height - _TOP - 4) // _ROW_HEIGHT)
        return [replace(self, rows=self.rows[n : n + fitting]) for n in range(0, len(self.rows), fitting)]

    def describe(self, index: int) -> str:
        return "\n".join((self.rows[index].name, *self.rows[index].details))

    def category(self, index: int) -> str | None:
        return self.rows[index].name if self.leads_to_categories else None

    def paint(self, canvas: Canvas, width: float, height: float, chosen: int | None = None) -> QRectF:
        names = min(max(canvas.width(row.name) for row in self.rows) + 1, width * 0.3)
        figures = max(canvas.width(row.figure) for row in self.rows)
        step = min((height - _TOP - 4) / len(self.rows), _MAX_ROW_HEIGHT)
        plot = QRectF(names + 2 * _GAP, _TOP, width - names - figures - 4.5 * _GAP, step * len(self.rows))

        def x_of(value: float) -> float:
            return plot.left() + self.axis.scale.share(value) * plot.width()

        if chosen is not None:
            canvas.painter.fillRect(QRectF(0, _TOP + chosen * step, width, step), QColor(canvas.colours.accent_fill))
        canvas.legend(self.legend, plot.left(), width)
        # Above, so that it is in view before a long list is scrolled.
        canvas.x_axis(self.axis, plot, above=True)
        for n, row in enumerate(self.rows):
            top = _TOP + n * step
            canvas.text(row.name, plot.left() - _GAP, top + step / 2, 1, room=names)
            for bar in row.bars:
                left, right = sorted((x_of(bar.start), x_of(bar.end)))
                if right > left or bar.mark in ("diamond", "band"):
                    upper, lower = (top + share * step for share in bar.lane)
                    canvas.mark(bar.mark, QRectF(left, upper, right - left, lower - upper))
            canvas.text(row.figure, plot.right() + 1.5 * _GAP, top + step / 2)
        canvas.rule(QLineF(x_of(0), plot.top(), x_of(0), plot.bottom()), strong=True)
        return plot

    def index_at(self, plot: QRectF, point: QPointF) -> int | None:
        if not plot.top() <= point.y() < plot.bottom():
            return None
        return int((point.y() - plot.top()) / plot.height() * len(self.rows))

    def point_of(self, plot: QRectF, index: int) -> QPointF:
        return QPointF(plot.center().x(), plot.top() + (index + 0.5) / len(self.rows) * plot.height())
