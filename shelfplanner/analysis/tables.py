"""A plan's tables, for paper and for Excel. Lengths are centimetres, shares run from 0 to 1, NaN is "not given"."""

import math
from typing import Any

import numpy as np
import pandas as pd

from shelfplanner.analysis.shares import shares_of, space_by_item
from shelfplanner.analysis.trade import weekly_by_item
from shelfplanner.demand.model import NO_LIMIT
from shelfplanner.layout.geometry.walk import board_key, boards, placements_by_board
from shelfplanner.plan import Plan
from shelfplanner.rules.arrangement import surveyed
from shelfplanner.rules.supply import units_per_facing

HEADERS = {
    "measure": "Measure", "today": "Today", "plan": "Plan", "difference": "Difference", "change_share": "Change %",
    "category": "Category", "items_offered": "Items offered", "min_width_cm": "Min width (cm)",
    "max_width_cm": "Max width (cm)", "width_cm": "Allocated width (cm)", "items": "Items stocked",
    "facings": "Facings", "average_facings": "Average facings", "profit": "Profit", "direct_profit": "Direct profit",
    "substitution_profit": "Substitution profit", "space_share": "Share of space", "profit_share": "Share of profit",
    "today_width_cm": "Width today (cm)", "today_profit": "Profit today", "today_facings": "Facings today",
    "sku": "SKU", "name": "Name", "units": "Expected units", "capacity": "Capacity", "days": "Days of supply",
    "aisle": "Aisle", "bay": "Bay", "shelf": "Shelf", "position": "Position", "x_cm": "From left (cm)",
    "barcode": "Barcode", "price": "Price", "new": "New", "change": "Change", "moved": "Moved",
    "from_aisle": "From aisle", "from_bay": "From bay", "from_shelf": "From shelf", "places": "All its places",
    "from_floor_cm": "Above the floor today (cm)", "floor_cm": "Above the floor (cm)",
    "weekly_units": "Expected units a week", "weekly_takings": "Takings a week", "weekly_profit": "Profit a week",
    "takings_share": "Share of takings", "today_space_share": "Share of space today", "grouping": "By",
    "brand": "Brand",
}  # fmt: skip

MEASURES = {
    "profit": "Expected profit",
    "direct_profit": "Direct profit",
    "substitution_profit": "Substitution profit",
    "items": "Items stocked",
    "facings": "Facings",
    "items_per_category": "Items per category",
    "facings_per_category": "Facings per category",
    "width_cm": "Shelf used (cm)",
}

_SHELF_COLUMNS = ["aisle", "bay", "shelf", "position", "x_cm", "sku", "name", "category", "facings", "capacity"]
_SHELF_COLUMNS += ["barcode", "price", "new"]


def summary_table(plan: Plan) -> pd.DataFrame:
    """Today against the plan, indexed by the keys of `MEASURES`."""
    after = _measures(plan)
    before = np.full(len(after), np.nan) if plan.today is None else _measures(plan.today)
    columns = {
        "measure": list(MEASURES.values()),
        "today": before,
        "plan": after,
        "difference": after - before,
        "change_share": _ratio(after - before, np.abs(before)),
    }
    return pd.DataFrame(columns, index=list(MEASURES))


def category_table(plan: Plan) -> pd.DataFrame:
    """Each category's limits, space and profit. One that was never scanned has no width."""
    model, earnings, today = plan.model, plan.earnings, plan.today
    total = model.by_category
    width = _space_by_category(plan)
    profit = total(earnings.by_item)
    stocked, facings = total(plan.facings > 0), total(plan.facings)
    return pd.DataFrame(
        {
            "category": [category.name for category in plan.store.categories],
            "items_offered": [len(members) for members in model.members],
            "min_width_cm": np.where(model.min_width > 0, model.min_width / 10, np.nan),
            "max_width_cm": np.where(model.max_width < NO_LIMIT, model.max_width / 10, np.nan),
            "width_cm": width / 10,
            "items": stocked,
            "facings": facings,
            "average_facings": _ratio(facings, stocked),
            "profit": profit,
            "direct_profit": total(earnings.direct_by_item),
            "substitution_profit": total(earnings.substitution_by_item),
            "space_share": shares_of(width),
            "profit_share": shares_of(profit),
            "today_width_cm": np.nan if today is None else _space_by_category(today) / 10,
            "today_profit": np.nan if today is None else total(today.earnings.by_item),
            **{key: total(values) for key, values in weekly_by_item(plan).items()},
        }
    )


def item_table(plan: Plan) -> pd.DataFrame:
    """Every item, stocked or not, in the store's order."""
    items, earnings, today, supply = plan.store.items, plan.earnings, plan.today, plan.supply
    return pd.DataFrame(
        {
            "sku": [item.sku for item in items],
            "name": [item.name for item in items],
            "category": [item.category for item in items],
            "today_facings": np.nan if today is None else today.facings,
            "facings": plan.facings,
            "width_cm": np.where(surveyed(plan.model), space_by_item(plan) / 10, np.nan),
            "units": earnings.units,
            "profit": earnings.by_item,
            "direct_profit": earnings.direct_by_item,
            "substitution_profit": earnings.substitution_by_item,
            "today_profit": np.nan if today is None else today.earnings.by_item,
            "capacity": supply.capacity,
            "days": np.where(np.isfinite(supply.days), supply.days, np.nan),
            **weekly_by_item(plan),
        }
    )


def shelf_table(plan: Plan) -> pd.DataFrame:
    """A row for each run of facings, in walking order.

    A plan that is not placed lists each category's stocked items side by side, with no aisle, bay or shelf.
    """
    items, today = plan.store.items, plan.model.current_facings
    rows = []
    for place, index, facings, capacity in _along_strips(plan) if plan.placements is None else _along_boards(plan):
        item = items[index]
        new = today is not None and not today[index]
        rows.append((*place, item.sku, item.name, item.category, facings, capacity, item.barcode, item.price, new))
    return pd.DataFrame(rows, columns=_SHELF_COLUMNS)


def strip_order(plan: Plan, category: int) -> list[int]:
    """A category's stocked items as they stand in a plan that is not placed: each brand together."""
    items, members = plan.store.items, plan.model.members[category]
    return sorted(members[plan.facings[members] > 0].tolist(), key=lambda index: items[index].brand)


# Aisle, bay, shelf, position and left edge; the item's index; facings; capacity.
_Run = tuple[tuple[str, float, float, int, float], int, int, float]


def _along_boards(plan: Plan) -> list[_Run]:
    items, index_of, by_board = plan.store.items, plan.model.index_of, placements_by_board(plan)
    runs: list[_Run] = []
    for board in boards(plan.fitted_store):
        for position, placement in enumerate(by_board[board_key(board)], 1):
            index = index_of[placement.sku]
            units = units_per_facing(items[index], board)
            place = (*board_key(board), position, placement.x_mm / 10)
            runs.append((place, index, placement.facings, math.nan if units is None else units * placement.facings))
    return runs


def _along_strips(plan: Plan) -> list[_Run]:
    runs: list[_Run] = []
    for category in range(len(plan.store.categories)):
        left = 0
        for position, index in enumerate(strip_order(plan, category), 1):
            facings = int(plan.facings[index])
            runs.append((("", math.nan, math.nan, position, left / 10), index, facings, math.nan))
            left += facings * plan.store.items[index].width_mm
    return runs


def _space_by_category(plan: Plan) -> np.ndarray:
    """Each category's millimetres of the described shelves; NaN if all its items stand elsewhere."""
    model = plan.model
    is_described = surveyed(model)
    is_unknown = (model.by_category(is_described) == 0) & (model.by_category(~is_described) > 0)
    return np.where(is_unknown, np.nan, model.by_category(space_by_item(plan)))


def _measures(plan: Plan) -> np.ndarray:
    stocked, facings, categories = np.count_nonzero(plan.facings), plan.facings.sum(), len(plan.store.categories)
    profits = plan.profit, plan.earnings.direct, plan.earnings.substitution
    return np.array([*profits, stocked, facings, stocked / categories, facings / categories, plan.used_mm / 10])


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.divide(above, below, out=np.full(len(above), np.nan), where=below != 0)


def records(table: pd.DataFrame) -> list[Any]:
    """The table's rows as named tuples of plain Python values."""
    return list(table.astype(object).itertuples(index=False))
