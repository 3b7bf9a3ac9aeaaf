"""The chart of the items' cumulative shares of space and profit."""

import math

import numpy as np

from shelfplanner.analysis.shares import cumulative_by_item
from shelfplanner.plan import Plan
from ui.charts.canvas import Axis, Chart, Scale
from ui.charts.curves import Curve, CurveChart, HoverPoints
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

# The "top fifth" of a Pareto analysis.
_HEAD = 0.2


def item_shares_chart(title: str, plan: Plan, formats: Formats) -> Chart:
    table = cumulative_by_item(plan)
    caption = tr("The most profitable {0} of {1} stocked items: {2} of the space, {3} of the profit.")
    order = tr("Stocked items, the most profitable first")
    if table.empty or table[["space_so_far", "profit_so_far"]].isna().any(axis=None):
        return Chart(title, tr("The plan earns no profit, so there are no shares of it to show."))
    count, percent = len(table), formats.percent
    if count == 1:
        return Chart(title, tr("{0} has all the space and all the profit.").format(table["name"].iloc[0]))
    ranks = np.arange(count + 1.0)
    space, profit = (np.append(0.0, table[key].to_numpy()) for key in ("space_so_far", "profit_so_far"))
    names, categories = table["name"].tolist(), table["category"].tolist()

    def describe(index: int) -> str:
        rank = index + 1
        own = percent(space[rank] - space[index], 2), percent(profit[rank] - profit[index], 2)
        so_far = formats.number(rank), percent(space[rank]), percent(profit[rank])
        return "\n".join(
            (
                *dict.fromkeys((names[index], categories[index])),
                tr("Its own: {0} of the space, {1} of the profit").format(*own),
                tr("The first {0} together: {1} of the space, {2} of the profit").format(*so_far),
            )
        )

    head = math.ceil(count * _HEAD)
    # A few small losses lift the curve a hair above 100%, which is not worth another step of the axis.
    up = Scale.covering(min(0, profit.min()) * 100, round(profit.max() * 100), 6)
    return CurveChart(
        title,
        caption.format(formats.number(head), formats.number(count), percent(space[head], 0), percent(profit[head], 0)),
        Axis(order, Scale(0, count, max(1, Scale.covering(0, count, 10).step)), formats.number),
        Axis(tr("Share so far"), up, lambda value, decimals: percent(value / 100, decimals)),
        (
            Curve("line", tr("Profit"), ranks, profit * 100),
            Curve("dashed", tr("Space"), ranks, space * 100),
            Curve("dotted", tr("If all were equal"), np.array([0.0, count]), np.array([0.0, 100])),
        ),
        HoverPoints(ranks[1:], np.array([profit[1:], space[1:]]) * 100, describe, categories),
    )
