"""Generates the synthetic example: a shop in its fourth month. `python -m resources.example_store` writes it anew."""

import random
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from resources import resource
from resources.example_range import example_range
from resources.example_shelves import (
    MAX_FACINGS,
    Claim,
    Lineups,
    boards_of,
    claim_by_leftovers,
    claim_by_profit,
    lineups_of,
    runs_on,
)
from shelfplanner.arrays import Floats, Ints
from shelfplanner.demand.model import Model, build_model
from shelfplanner.demand.profit import profit_of
from shelfplanner.files.workbook import write_workbook
from shelfplanner.plan import Plan
from shelfplanner.routine.new_sales import add_sales
from shelfplanner.scripting import adopt
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.sales_report import SalesReport
from shelfplanner.store.values import Item, Placement, Store

# Neglected until their reset, which follows the second report.
RESET_CATEGORIES = ("Tea",)
# Neglected still: the kind of chocolate that has the dead line and the new one.
_NEXT_KIND = "Bars"
DEAD_LINE = "Moorcroft Hazelnut Chocolate 100 g"
NEW_LINE = "Noir Atelier Milk Chocolate 100 g"
OFFER_LINE = "Fizzwell Cola 1.5 L"

# The lines named above are in the range that this seed draws.
_SEED = 1
_FIRST_MONDAY = date(2025, 1, 6)
# Each report's file and weeks, counted from 0.
_JANUARY = "Sales January.csv", range(4)
_FEBRUARY = "Sales February.csv", range(4, 8)
_MARCH = "Sales March.csv", range(8, 13)
_DIES_IN_WEEK = 4
_LAUNCHED_IN_WEEK = 10
_OFFER_WEEKS = (5, 6)
_OFFER_PRICE = 0.7
_OFFER_LIFT = 3.0
# An item's demand varies this much from week to week, apart from the luck of who comes in.
_WEEKLY_SCATTER = 0.1


def example_store() -> Store:
    """The shop after thirteen weeks of trade, which reach it as a manager's would: as reports and a tick-off."""
    rng = random.Random(_SEED)
    items, categories = example_range(rng)
    claim = claim_by_profit(categories, items, rng)
    lineups = lineups_of([item for item in items if item.name != NEW_LINE], claim)
    boards = tuple(boards_of(lineups))
    before = _positions(lineups, claim, neglected={_NEXT_KIND, *RESET_CATEGORIES})
    after = _positions(lineups, claim, neglected={_NEXT_KIND})
    empty = Store(
        items=tuple(replace(item, units_sold=None, base_demand=item.units) for item in items),
        categories=categories,
        shelf_length_mm=sum(board.width_mm for board in boards),
        boards=boards,
        name="Example store (synthetic data)",
        currency="€",
        max_facings=MAX_FACINGS,
        keep_top_sellers_percent=20.0,
    )
    till = _Till(build_model(empty), np.random.default_rng(_SEED))
    counts = _facings(items, before).tolist()
    listed = tuple(_as_listed(item, count) for item, count in zip(items, counts, strict=True))
    store = replace(empty, items=listed, positions=before, planning="careful")
    for file, weeks in (_JANUARY, _FEBRUARY):
        store = _with_report(store, till.report(file, weeks, before))
    file, weeks = _MARCH
    store = adopt(Plan(build_model(store), _facings(items, after), after), day=_monday(weeks[0]))
    return _with_report(store, till.report(file, weeks, after))


class _Till:
    """Draws weekly sales from the items' true demand, at the facings that they have."""

    def __init__(self, truth: Model, chance: np.random.Generator) -> None:
        self._truth = truth
        self._chance = chance
        self._items = truth.store.items
        self._index_of = {item.name: index for index, item in enumerate(self._items)}

    def report(self, file: str, weeks: range, positions: Sequence[Placement]) -> SalesReport:
        facings = _facings(self._items, positions)
        sold = [self._week(week, facings) for week in weeks]
        units = np.array([units for units, _ in sold])
        prices = np.array([prices for _, prices in sold])
        listed = np.flatnonzero(units.any(axis=0) | (facings > 0))
        mondays = [_monday(week).toordinal() for week in weeks]
        return SalesReport(
            skus=tuple(self._items[index].sku for index in listed),
            item=np.tile(np.arange(len(listed)), len(weeks)),
            first_day=np.repeat(mondays, len(listed)),
            days=np.full(len(weeks) * len(listed), 7),
            units=units[:, listed].ravel(),
            takings=(units * prices).round(2)[:, listed].ravel(),
            files=((0, file),),
        )

    def _week(self, week: int, facings: Ints) -> tuple[Floats, Floats]:
        """Each item's units and price."""
        on_sale = facings.copy()
        if week >= _DIES_IN_WEEK:
            on_sale[self._index_of[DEAD_LINE]] = 0
        if week >= _LAUNCHED_IN_WEEK:
            # It sells from a box beside the till.
            on_sale[self._index_of[NEW_LINE]] = 1
        demand = np.where(on_sale > 0, profit_of(self._truth, on_sale).units, 0)
        prices = np.array([item.price for item in self._items])
        if week in _OFFER_WEEKS:
            offered = self._index_of[OFFER_LINE]
            demand[offered] *= _OFFER_LIFT
            prices[offered] = round(prices[offered] * _OFFER_PRICE, 2)
        demand *= self._chance.lognormal(0, _WEEKLY_SCATTER, len(demand))
        return self._chance.poisson(demand).astype(np.float64), prices


def _monday(week: int) -> date:
    return _FIRST_MONDAY + timedelta(weeks=week)


def _positions(lineups: Lineups, claim: Claim, neglected: Collection[str]) -> tuple[Placement, ...]:
    """The shelves, where those of the `neglected` categories and sub-categories have drifted."""
    runs: list[Placement] = []
    for key, lineup in lineups.items():
        has_drifted = all(item.category in neglected or item.sub_category in neglected for item in lineup)
        runs += runs_on(key, lineup, claim_by_leftovers if has_drifted else claim)
    return tuple(runs)


def _facings(items: Sequence[Item], positions: Sequence[Placement]) -> Ints:
    counts = {run.sku: run.facings for run in positions}
    return np.array([counts.get(item.sku, 0) for item in items])


def _as_listed(item: Item, facings: int) -> Item:
    """The item before any report. A line that the shop does not sell has its supplier's estimate of demand."""
    if facings or item.name == NEW_LINE:
        return replace(item, current_facings=facings, units_sold=0.0, units_reported=0.0)
    return replace(item, current_facings=0, units_sold=None, base_demand=round(item.units, 1))


def _with_report(store: Store, report: SalesReport) -> Store:
    draft, _ = add_sales(draft_of(store), report)
    return build_store(draft)


if __name__ == "__main__":
    write_workbook(draft_of(example_store()), resource("example.xlsx"))
