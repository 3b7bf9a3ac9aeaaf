"""The charts on offer, in the order shown."""

from collections.abc import Callable
from functools import partial

from shelfplanner.plan import Plan
from ui.charts.canvas import Chart
from ui.charts.categories import gains_chart, sources_chart, space_chart
from ui.charts.space import space_against_sales_chart
from ui.charts.trends import item_shares_chart
from ui.widgets.formats import Formats
from ui.widgets.messages import tr


def chart_makers() -> dict[str, Callable[[Plan, Formats], Chart]]:
    """The function that makes each chart, by its title."""
    makers: dict[str, Callable[[str, Plan, Formats], Chart]] = {
        tr("Space against sales, by category"): partial(space_against_sales_chart, "category"),
        tr("Space against sales, by brand"): partial(space_against_sales_chart, "brand"),
        tr("Space against sales, by supplier"): partial(space_against_sales_chart, "supplier"),
        tr("Today against the plan"): gains_chart,
        tr("Space between the limits"): space_chart,
        tr("Own and switched shoppers"): sources_chart,
        tr("Space and profit by item"): item_shares_chart,
    }
    return {title: partial(make, title) for title, make in makers.items()}
