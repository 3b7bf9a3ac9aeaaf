"""How space, sales and profit are spread over categories, brands, suppliers and items.

Items on shelves that were never scanned are left out, since their space is not known.
"""

from typing import Literal

import numpy as np
import pandas as pd

from shelfplanner.analysis.trade import weekly_by_item
from shelfplanner.arrays import Floats, Ints
from shelfplanner.plan import Plan
from shelfplanner.rules.arrangement import surveyed
from shelfplanner.store.traits import traits_of
from shelfplanner.store.values import Store

Grouping = Literal["category", "brand", "supplier"]
GROUPINGS: tuple[Grouping, ...] = ("category", "brand", "supplier")


def shares_of(values: np.ndarray) -> Floats:
    """Each value's share of the total. NaN unless the total is above zero: a share of a loss would read upside down."""
    total = np.nansum(values)
    return values / total if total > 0 else np.full(len(values), np.nan)


def space_by_item(plan: Plan) -> Ints:
    """The millimetres that each item takes of the shelves that are described."""
    return plan.facings * plan.model.width * surveyed(plan.model)


def space_against_sales(plan: Plan, by: Grouping) -> pd.DataFrame:
    """A row for each group that has space in the plan or today, the largest takings first.

    Amounts are expected ones, for a week. Items with no brand or supplier share the row whose `name` is empty.
    """
    items = pd.DataFrame(
        {
            "name": _group_names(plan.store, by),
            "width_cm": space_by_item(plan) / 10,
            "today_width_cm": np.nan if plan.today is None else space_by_item(plan.today) / 10,
            **weekly_by_item(plan),
        }
    )
    table = items[surveyed(plan.model)].groupby("name", sort=False, as_index=False).sum(min_count=1)
    table = table[(table["width_cm"] > 0) | (table["today_width_cm"] > 0)]
    table = table.sort_values("weekly_takings", ascending=False, kind="stable", ignore_index=True)
    return table.assign(
        today_space_share=shares_of(table["today_width_cm"].to_numpy()),
        space_share=shares_of(table["width_cm"].to_numpy()),
        takings_share=shares_of(table["weekly_takings"].to_numpy()),
        profit_share=shares_of(table["weekly_profit"].to_numpy()),
    )


def cumulative_by_item(plan: Plan) -> pd.DataFrame:
    """Running shares of space and profit by stocked item, the most profitable first."""
    items = plan.store.items
    space = space_by_item(plan)
    profit = plan.earnings.by_item
    order = np.argsort(-profit, kind="stable")
    order = order[space[order] > 0]
    space_share = shares_of(space[order])
    profit_share = shares_of(profit[order])
    return pd.DataFrame(
        {
            "name": [items[index].label for index in order],
            "category": [items[index].category for index in order],
            "space_share": space_share,
            "profit_share": profit_share,
            "space_so_far": space_share.cumsum(),
            "profit_so_far": profit_share.cumsum(),
        }
    )


def _group_names(store: Store, by: Grouping) -> list[str]:
    """Each item's group. Brands may be guessed, and a name that is spelt in several cases takes its first spelling."""
    if by == "category":
        return [item.category for item in store.items]
    names = [own.brand for own in traits_of(store)] if by == "brand" else [item.supplier for item in store.items]
    spellings: dict[str, str] = {}
    return [spellings.setdefault(name.strip().casefold(), name.strip()) for name in names]
