"""The charts made of curves: cumulative shares, and the search's progress."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from shelfplanner.analysis.shares import cumulative_by_category, cumulative_by_item
from shelfplanner.plan import Plan
from ui.charts.canvas import Axis, Chart, Scale
from ui.charts.categories import profit_title
from ui.charts.curves import Curve, CurveChart, HoverPoints
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

# The "top fifth" of a Pareto analysis.
_HEAD = 0.2


def category_shares_chart(title: str, plan: Plan, formats: Formats) -> Chart:
    caption = tr("The widest {0} of {1} categories: {2} of the space, {3} of the profit.")
    return _shares_chart(title, caption, tr("Categories, the widest first"), cumulative_by_category(plan), formats)


def item_shares_chart(title: str, plan: Plan, formats: Formats) -> Chart:
    caption = tr("The most profitable {0} of {1} stocked items: {2} of the space, {3} of the profit.")
    order = tr("Stocked items, the most profitable first")
    return _shares_chart(title, caption, order, cumulative_by_item(plan), formats)


def _shares_chart(title: str, caption: str, order: str, table: pd.DataFrame, formats: Formats) -> Chart:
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


def convergence_chart(title: str, plan: Plan, formats: Formats) -> Chart:
    run = plan.search
    if run is None or not run.history:
        return Chart(title, tr("This plan has no record of its search. Press Optimise to make one."))
    seconds, best = np.array(run.history, dtype=np.float64).T
    end = max(run.seconds, seconds[-1], seconds[0] + 0.01)
    # The wait for the first plan, which may include compiling, would squeeze the curve into a corner.
    clock = replace(Scale.covering(seconds[0], end, 8), high=end)
    span = np.array([clock.low, end])

    def money(value: float) -> str:
        return formats.money(value, plan.store.currency, 2)

    # The best so far holds until a better plan is found.
    steps = np.append(np.repeat(seconds, 2)[1:], span[1]), np.repeat(best, 2)
    curves = [Curve("line", tr("Best plan so far"), *steps)]
    caption = tr("In {0} seconds the search went from {1} to {2}.")
    if best[0] == best[-1]:
        caption = tr("In {0} seconds the search found nothing better than its first plan, at {1}.")
    caption = caption.format(formats.number(span[1], 2), money(best[0]), money(best[-1]))
    if run.upper_bound is not None:
        curves.append(Curve("dashed", tr("No plan can earn more"), span, np.full(2, run.upper_bound)))
        caption += " " + tr("No plan can earn more than {0}.").format(money(run.upper_bound))
    if not math.isclose(best[-1], plan.profit - plan.work_cost, rel_tol=1e-9, abs_tol=1e-9):
        caption += " " + tr("As it now stands, the plan earns {0}.").format(money(plan.profit - plan.work_cost))
    if plan.work_cost:
        caption += " " + tr("These sums are after paying for the work.")
    low, high = best.min(), max(curve.y.max() for curve in curves)
    # Today's profit is left out where it would flatten the search's gains.
    today = plan.current_profit
    if today is not None and low - 2 * (high - low) <= today <= high + 2 * (high - low):
        curves.append(Curve("dotted", tr("Today"), span, np.full(2, today)))
        low, high = min(low, today), max(high, today)
    elif today is not None:
        caption += " " + tr("Today's profit is {0}.").format(money(today))
    margin = (high - low) * 0.03 if high - low >= 0.01 else abs(high) * 0.01

    def describe(index: int) -> str:
        return tr("After {0} seconds: {1}").format(formats.number(seconds[index], 2), money(best[index]))

    return CurveChart(
        title,
        caption,
        Axis(tr("Seconds"), clock, formats.number),
        Axis(profit_title(plan, formats), Scale.covering(low - margin, high + margin), formats.number),
        tuple(curves),
        HoverPoints(seconds, best[np.newaxis], describe),
    )
