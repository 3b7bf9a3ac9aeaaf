"""The charts on offer, in the order shown."""

from collections.abc import Callable
from functools import partial

from shelfplanner.analysis.shares import Grouping
from shelfplanner.plan import Plan
from ui.charts.canvas import Chart
from ui.charts.categories import gains_chart, sources_chart, space_chart
from ui.charts.space import space_against_sales_chart
from ui.charts.trends import item_shares_chart
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

ChartMakers = dict[str, Callable[[Plan, Formats], Chart]]


def chart_makers() -> ChartMakers:
    """The function that makes each chart, by its title."""
    return share_chart_makers() | plan_chart_makers()


def share_chart_makers() -> ChartMakers:
    """The charts of space against sales, with which Insights leads."""
    columns: dict[str, Grouping] = {
        tr("Space against sales, by category"): "category",
        tr("Space against sales, by brand"): "brand",
        tr("Space against sales, by supplier"): "supplier",
    }
    return {title: partial(space_against_sales_chart, column, title) for title, column in columns.items()}


def plan_chart_makers() -> ChartMakers:
    """The analyst's charts, which are one step further in."""
    makers = {
        tr("Today against the plan"): gains_chart,
        tr("Space between the limits"): space_chart,
        tr("Own and switched shoppers"): sources_chart,
        tr("Space and profit by item"): item_shares_chart,
    }
    return {title: partial(make, title) for title, make in makers.items()}
