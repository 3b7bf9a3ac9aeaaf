"""The live curve: the best plan and the population's mean, between today's profit and the proven bound."""

from collections.abc import Sequence
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QVBoxLayout, QWidget

from ui.pages.optimise.log_axis import LogAxis
from ui.widgets import theme
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label, tooltip

Points = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class RunHistory:
    """How a run went. Points are seconds and profit."""

    best: Points = ()
    mean: Points = ()
    today: float | None = None
    bound: float | None = None
    # The profits are after the price on work.
    net: bool = False


def pen_for(line: str) -> QPen:
    """The line's pen. Each has its own dashes as well as its own colour."""
    colours, style = theme.colours(), Qt.PenStyle
    colour, width, dashes = {
        "best": (colours.accent, 2.5, style.SolidLine),
        "mean": (colours.series[1], 1.5, style.DotLine),
        "today": (colours.muted, 1.5, style.DashDotLine),
        "bound": (colours.good, 1.5, style.DashLine),
    }[line]
    return pg.mkPen(colour, width=width, style=dashes)


class Curve(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot = pg.PlotWidget(enableMenu=False)
        # Its own idea of a good size would make the page scroll.
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.setAccessibleName(self.tr("Profit as the search goes on"))
        self.plot.setToolTip(tooltip(self.tr("The scale stretches near the top, to show small gains.")))
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.setLabel("bottom", self.tr("Seconds"))
        self.plot.getAxis("bottom").enableAutoSIPrefix(False)
        self.plot.showGrid(y=True, alpha=0.15)
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.setMinimumHeight(90)
        self._axis: tuple[LogAxis, Formats] | None = None
        self.plot.getViewBox().sigResized.connect(self._label_axis)
        self.empty = plain_label(role="muted", wrap=True)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._names = {
            "best": self.tr("Best plan"),
            "today": self.tr("Today"),
            "bound": self.tr("No plan can beat"),
            "mean": self.tr("Average tried"),
        }
        self._lines = {name: self.plot.plot(antialias=True) for name in reversed(self._names)}
        self._tip = pg.ScatterPlotItem(size=9, pen=None)
        self.plot.addItem(self._tip)
        self._keys = {
            name: (_Swatch(name), plain_label(text, "muted"), plain_label()) for name, text in self._names.items()
        }
        legend = QGridLayout()
        legend.setVerticalSpacing(0)
        # Two keys to a row, so that the chart does not take the width that the list of changes needs.
        for index, key in enumerate(self._keys.values()):
            key[-1].setContentsMargins(0, 0, 10, 0)
            for place, part in enumerate(key):
                legend.addWidget(part, index // 2, len(key) * (index % 2) + place)
        legend.setColumnStretch(legend.columnCount(), 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(legend)
        column.addWidget(self.plot, 1)
        column.addWidget(self.empty, 1)
        theme.events.changed.connect(self._apply_theme)
        self._apply_theme()

    def draw(self, history: RunHistory, formats: Formats, placeholder: str) -> None:
        """Draw the run. `placeholder` shows while there is nothing to draw."""
        self.empty.setText(placeholder)
        self.empty.setVisible(not history.best)
        self.plot.setVisible(bool(history.best))
        first, last = (history.best[0][0], history.best[-1][0]) if history.best else (0.0, 0.0)
        # Time spent compiling before the first plan would squeeze the search against the right edge.
        left = 0.0 if first < max(1, last / 4) or first == last else first
        right = left + max(last - left, 0.01) * 1.03
        lines = {
            "best": _as_steps(history.best),
            "mean": _as_steps(history.mean) if history.best and len(history.mean) > 1 else (),
        }
        for name, level in (("today", history.today), ("bound", history.bound)):
            lines[name] = [] if level is None or not history.best else [(left, level), (right, level)]
        for name, key in self._keys.items():
            for part in key:
                part.setVisible(bool(lines[name]))
            if lines[name]:
                key[-1].setText(formats.number(lines[name][-1][1], 2))
        self._keys["best"][1].setText(self.tr("Best plan, less its work") if history.net else self._names["best"])
        if not history.best:
            return
        profits = [profit for points in lines.values() for _, profit in points]
        scale = LogAxis(min(profits), max(profits))
        for name, points in lines.items():
            self._lines[name].setData([x for x, _ in points], [scale.height(profit) for _, profit in points])
        self._tip.setData([last], [scale.height(history.best[-1][1])])
        self._axis = scale, formats
        self._label_axis()
        self.plot.setRange(xRange=(left, right), yRange=(-0.04, 1.05), padding=0)

    def _label_axis(self) -> None:
        """Give the profit axis as many figures as its height has room for."""
        if self._axis is not None:
            scale, formats = self._axis
            room = self.plot.getViewBox().height() // (2 * self.fontMetrics().height())
            ticks, decimals = scale.ticks(int(min(max(room, 1), 6)))
            self.plot.getAxis("left").setTicks([[(scale.height(t), formats.number(t, decimals)) for t in ticks]])

    def _apply_theme(self) -> None:
        colours = theme.colours()
        self.plot.setBackground(colours.surface)
        for side in ("left", "bottom"):
            axis = self.plot.getAxis(side)
            axis.setPen(colours.outline)
            axis.setTextPen(colours.muted)
            axis.setStyle(tickLength=0, tickTextOffset=6, maxTextLevel=0)
        self.plot.getAxis("left").setTickPen(colours.muted)
        for name, line in self._lines.items():
            line.setPen(pen_for(name))
        self._tip.setBrush(colours.accent)


class _Swatch(QWidget):
    def __init__(self, line: str) -> None:
        super().__init__()
        self._line = line
        self.setFixedSize(QSize(22, 12))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen_for(self._line))
            painter.drawLine(1, 6, 21, 6)


def _as_steps(points: Points) -> Points:
    """The points as a step line."""
    steps = list(points[:1])
    for seconds, profit in points[1:]:
        steps += [(seconds, steps[-1][1]), (seconds, profit)]
    return steps
