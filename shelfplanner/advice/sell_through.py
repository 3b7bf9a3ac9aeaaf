"""The stock that a plan leaves to be sold through."""

import math

import pandas as pd

from shelfplanner.advice.sold import RecentSales
from shelfplanner.plan import Plan


def sell_through_table(plan: Plan) -> pd.DataFrame:
    """The items that leave the range: the units on a full shelf today, the till's sales a week, and the weeks to sell.

    The shelf's capacity is NaN without today's positions and the depths, and the sales where the till has no figure.
    A line that has stopped selling sells 0, whatever it sold before.
    """
    index_of = plan.model.index_of
    skus = [change.sku for change in plan.changes.changes if change.kind == "out" and change.sku in index_of]
    dropped = [index_of[sku] for sku in skus]
    sales = RecentSales(plan)
    table = pd.DataFrame({"sku": skus, "capacity": (plan.today or plan).supply.capacity[dropped]})
    is_dead = plan.model.findings.dead
    table["weekly_units"] = pd.Series([0 if is_dead[index] else sales.weekly(index) for index in dropped], dtype=float)
    table["weeks"] = table["capacity"] / table["weekly_units"]
    return table.replace(math.inf, math.nan)
