"""A chart of curves over one axis."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen

from shelfplanner.arrays import Floats
from ui.charts.canvas import AXIS_HEIGHT, LEGEND_HEIGHT, Axis, Canvas, Chart, Mark

# More than a screen or a page can tell apart.
_MOST_POINTS = 800
_MOST_DOTS = 60
_RIGHT_MARGIN = 28


@dataclass(frozen=True, eq=False)
class Curve:
    mark: Mark
    name: str
    x: Floats
    y: Floats


@dataclass(frozen=True, eq=False)
class Spots:
    """The points that can be pointed at: rising `x`, and a row of `y` for each curve that passes through them."""

    x: Floats
    y: Floats
    describe: Callable[[int], str]
    categories: list[str] | None = None


@dataclass(frozen=True)
class CurveChart(Chart):
    across: Axis
    up: Axis
    curves: tuple[Curve, ...]
    spots: Spots

    @property
    def count(self) -> int:
        return len(self.spots.x)

    def describe(self, index: int) -> str:
        return self.spots.describe(index)

    def category(self, index: int) -> str | None:
        return self.spots.categories[index] if self.spots.categories else None

    def paint(self, canvas: Canvas, width: float, height: float, chosen: int | None = None) -> QRectF:
        painter, labels = canvas.painter, self.up.labels
        left, top = max(canvas.width(text) for _, text in labels) + 40, LEGEND_HEIGHT + 8
        plot = QRectF(left, top, width - left - _RIGHT_MARGIN, height - top - AXIS_HEIGHT)
        canvas.legend([(curve.mark, curve.name) for curve in self.curves], plot.left(), width)
        canvas.x_axis(self.across, plot)
        for share, text in labels:
            y = plot.bottom() - share * plot.height()
            canvas.rule(QLineF(plot.left(), y, plot.right(), y), strong=share == 0)
            canvas.text(text, plot.left() - 8, y, 1, muted=True)
        painter.save()
        painter.rotate(-90)
        canvas.text(self.up.title, -plot.center().y(), 14, 0.5, muted=True, room=plot.height())
        painter.restore()
        for curve in reversed(self.curves):
            kept = np.linspace(0, len(curve.x) - 1, min(len(curve.x), _MOST_POINTS)).round().astype(int)
            painter.setPen(canvas.pen(curve.mark))
            painter.drawPolyline([self._place(plot, x, y) for x, y in zip(curve.x[kept], curve.y[kept], strict=True)])
        if self.count <= _MOST_DOTS:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(canvas.pen(self.curves[0].mark).color())
            for index in range(self.count):
                painter.drawEllipse(self.point_of(plot, index), 3, 3)
        if chosen is not None:
            x = self.point_of(plot, chosen).x()
            canvas.rule(QLineF(x, plot.top(), x, plot.bottom()), strong=True)
            painter.setPen(QPen(QColor(canvas.colours.text), 1.5))
            painter.setBrush(QColor(canvas.colours.surface))
            for y in self.spots.y[:, chosen]:
                painter.drawEllipse(self._place(plot, self.spots.x[chosen], y), 4, 4)
        return plot

    def index_at(self, plot: QRectF, point: QPointF) -> int | None:
        if not plot.adjusted(-8, -8, 8, 8).contains(point):
            return None
        scale = self.across.scale
        x = scale.low + (point.x() - plot.left()) / plot.width() * (scale.high - scale.low)
        return int(np.abs(self.spots.x - x).argmin())

    def point_of(self, plot: QRectF, index: int) -> QPointF:
        return self._place(plot, self.spots.x[index], self.spots.y[0, index])

    def _place(self, plot: QRectF, x: float, y: float) -> QPointF:
        across, up = self.across.scale.share(x), self.up.scale.share(y)
        return QPointF(plot.left() + across * plot.width(), plot.bottom() - up * plot.height())
