"""The search's curve: the best plan so far, between today's profit and the proven bound, on an even scale."""

from collections.abc import Sequence
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QSizePolicy, QWidget

from shelfplanner.plan import Plan
from shelfplanner.settings import Progress
from ui.widgets import theme
from ui.widgets.messages import plain_label
from ui.widgets.store_text import StoreText

Points = Sequence[tuple[float, float]]
_PENNY = 0.005


@dataclass(frozen=True)
class RunHistory:
    """How a run went. Points are seconds and profit."""

    best: Points = ()
    mean: Points = ()
    today: float | None = None
    bound: float | None = None
    # The profits are after the price on work.
    net: bool = False

    @classmethod
    def so_far(cls, snapshots: Sequence[Progress], today: Plan | None) -> "RunHistory":
        """The history of a run that is going on."""
        found = [each for each in snapshots if each.best is not None]
        # Plans from before placing need not fit the boards, so they would show as a best plan that was then lost.
        found = [each for each in found if each.phase == "placing"] or found
        best = [(each.seconds, each.best) for each in found if each.best is not None]
        mean = [(each.seconds, each.mean) for each in found if each.mean is not None]
        bound = next((each.upper_bound for each in reversed(snapshots) if each.upper_bound is not None), None)
        if today is None:
            return cls(best, mean, None, bound)
        net = bool(today.model.change_cost)
        # Where work must be done anyway, leaving the shelves as they are is no rival.
        is_rival = not (net and best and best[-1][1] < today.profit)
        return cls(best, mean, today.profit if is_rival else None, bound, net)

    @classmethod
    def of(cls, plan: Plan) -> "RunHistory":
        """The history of a finished run. The price of the plan's work is added back, so that it ends on its profit."""
        if (run := plan.search) is None:
            return cls()
        # Placing on boards, or an edit by hand, may have cost some of what the search found.
        climb = [(seconds, min(net + plan.work_cost, plan.profit)) for seconds, net in run.history]
        start = [] if plan.current_profit is None else [(0.0, min([plan.current_profit, *(p for _, p in climb)]))]
        bound = plan.upper_bound
        if bound is not None and bound < plan.profit - _PENNY:
            bound = None
        return cls([*start, *climb, (run.seconds, plan.profit)], (), plan.current_profit, bound)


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


class _ProfitAxis(pg.AxisItem):
    """Labels its ticks in the user's locale."""

    words: StoreText | None = None

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        decimals = 0 if spacing >= 1 else 2
        return [self.words.formats.number(value, decimals) if self.words else "" for value in values]


class Curve(QWidget):
    """The curve beside its key. Without `axes` it is a sketch, and the key alone gives the figures."""

    def __init__(self, axes: bool = True) -> None:
        super().__init__()
        self._axis = _ProfitAxis("left")
        self.plot = pg.PlotWidget(enableMenu=False, axisItems={"left": self._axis})
        # Its own idea of a good size would make the page scroll.
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.plot.setMinimumSize(60, 40)
        self.plot.setAccessibleName(self.tr("Profit as the search goes on"))
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plot.showGrid(y=True, alpha=0.15)
        for side, title in (("left", self.tr("Profit a week")), ("bottom", self.tr("Seconds"))):
            self.plot.getAxis(side).enableAutoSIPrefix(False)
            self.plot.setLabel(side, title)
            self.plot.showAxis(side, axes)
        self._waiting = plain_label(self.tr("Looking for a first plan…") if axes else "", "muted")
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._names = {
            "bound": self.tr("No plan can beat"),
            "best": self.tr("Best plan"),
            "mean": self.tr("Average tried"),
            "today": self.tr("Today"),
        }
        self.lines = {name: self.plot.plot(antialias=True) for name in ("mean", "today", "bound", "best")}
        self._keys = {
            name: (_Swatch(name), plain_label(text, "muted"), plain_label()) for name, text in self._names.items()
        }
        legend = QGridLayout()
        legend.setVerticalSpacing(0)
        for row, (swatch, name, figure) in enumerate(self._keys.values()):
            legend.addWidget(swatch, row, 0)
            legend.addWidget(name, row, 1)
            legend.addWidget(figure, row, 2, Qt.AlignmentFlag.AlignRight)
        legend.setRowStretch(len(self._keys), 1)
        across = QHBoxLayout(self)
        across.setContentsMargins(0, 0, 0, 0)
        across.addWidget(self.plot, 1)
        across.addWidget(self._waiting, 1)
        across.addLayout(legend)
        theme.events.changed.connect(self._apply_theme)
        self._apply_theme()

    def figures(self) -> dict[str, str]:
        """What the key says of each line that is drawn."""
        return {line: figure.text() for line, (_, _, figure) in self._keys.items() if not figure.isHidden()}

    def draw(self, history: RunHistory, words: StoreText | None) -> None:
        self.plot.setVisible(bool(history.best))
        self._waiting.setVisible(not history.best)
        first, last = (history.best[0][0], history.best[-1][0]) if history.best else (0.0, 0.0)
        # Time spent compiling before the first plan would squeeze the search against the right edge.
        left = 0.0 if first < max(1, last / 4) else first
        right = left + max(last - left, 1.0 if left else 0.01) * 1.1
        lines = {
            "best": _as_steps([*history.best, (right, history.best[-1][1])]) if history.best else (),
            "mean": _as_steps(history.mean) if history.best and len(history.mean) > 1 else (),
        }
        for name, level in (("today", history.today), ("bound", history.bound)):
            lines[name] = [] if level is None or not history.best else [(left, level), (right, level)]
        for name, key in self._keys.items():
            for part in key:
                part.setVisible(bool(lines[name]))
        if not history.best or words is None:
            return
        self._keys["best"][1].setText(self.tr("Best plan, less its work") if history.net else self._names["best"])
        self._axis.words = words
        for name, points in lines.items():
            self.lines[name].setData([x for x, _ in points], [words.weekly(profit) for _, profit in points])
            self._keys[name][-1].setText(words.money(points[-1][1]) if points else "")
        # The climb is shown from today's profit, however poor the first plans tried were.
        start = history.best[0][1] if history.today is None else history.today
        levels = [words.weekly(profit) for profit in (start, *(line[-1][1] for line in lines.values() if line))]
        margin = max(0.08 * (max(levels) - min(levels)), 0.01)
        self.plot.setRange(xRange=(left, right), yRange=(min(levels) - margin, max(levels) + margin), padding=0)

    def _apply_theme(self) -> None:
        colours = theme.colours()
        self.plot.setBackground(colours.surface)
        for side in ("left", "bottom"):
            axis = self.plot.getAxis(side)
            axis.setPen(colours.outline)
            axis.setTextPen(colours.muted)
            axis.setStyle(tickLength=0, tickTextOffset=6, maxTextLevel=0, maxTickLevel=0)
        self._axis.setTickPen(colours.muted)
        for name, line in self.lines.items():
            line.setPen(pen_for(name))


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
