"""A large synthetic store with shelves and today's facings, but no positions, dates or sub-categories."""

import random
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import product

import numpy as np

from resources.example_range import example_range
from shelfplanner.demand.model import build_model
from shelfplanner.demand.profit import profit_of
from shelfplanner.files.workbook import write_workbook
from shelfplanner.store.draft import draft_of
from shelfplanner.store.history import History, SalesPeriod
from shelfplanner.store.values import Board, Store

_AISLES, _BAYS, _BAY_MM = "ABCDE", 7, 1000
# Clear height and depth, from the floor up.
_BOARDS_MM = ((380, 500), (350, 400), (330, 400), (290, 400), (290, 400), (360, 400))
# Packs never fill a board to its very end.
_SHELF_FILLED_TODAY = 0.985
# The slowest sellers are on the supplier's list but not on the shelves.
_RANGE_STOCKED_TODAY = 0.88
_WEEKS, _FIRST_MONDAY = 12, date(2001, 1, 1).toordinal()
# An item's demand varies this much from week to week, apart from the luck of who comes in.
_WEEKLY_SCATTER = 0.15


@cache
def large_store(seed=1):
    """The example's 1,257 items and 39 categories, on 35 bays that are all alike. It is planned carefully."""
    rng = random.Random(seed)
    items, categories = example_range(rng)
    boards = tuple(
        Board(aisle, bay + 1, shelf, _BAY_MM, height, depth)
        for aisle, bay in product(_AISLES, range(_BAYS))
        for shelf, (height, depth) in enumerate(_BOARDS_MM, 1)
    )
    store = Store(
        items=tuple(replace(item, sub_category="", supplier="") for item in items),
        categories=categories,
        shelf_length_mm=sum(board.width_mm for board in boards),
        boards=boards,
        name="Example store (synthetic data)",
        currency="€",
        max_facings=8,
        keep_top_sellers_percent=20.0,
    )
    return replace(_with_history(_with_sales(store, _rule_of_thumb(store)), rng), planning="careful")


def large_workbook(folder, seed=1):
    path = folder / f"Store {seed}.xlsx"
    write_workbook(draft_of(large_store(seed)), path)
    return path


def _rule_of_thumb(store: Store) -> list[int]:
    """Space follows sales: one facing for all but the slowest sellers, then more where takings per cm are highest."""
    items, model = store.items, build_model(store)
    facings = [0] * len(items)
    used = [0] * len(store.categories)

    def add(i: int) -> bool:
        c, width = model.category[i], items[i].width_mm
        fits = used[c] + width <= model.max_width[c] and facings[i] < store.max_facings
        if fits := fits and sum(used) + width <= store.shelf_length_mm * _SHELF_FILLED_TODAY:
            facings[i] += 1
            used[c] += width
        return fits

    for c, members in enumerate(model.members):
        ranked = sorted(members.tolist(), key=lambda i: -items[i].units)
        for i in ranked[: round(len(ranked) * _RANGE_STOCKED_TODAY)]:
            # Leave a crowded category some room to double its best sellers.
            if used[c] < 0.85 * model.max_width[c]:
                add(i)
    claims = sorted(
        (-item.units * item.price / (item.width_mm * count), i)
        for i, item in enumerate(items)
        for count in range(2, store.max_facings + 1)
        if facings[i]
    )
    waiting = [i for _, i in claims if used[model.category[i]] >= model.min_width[model.category[i]] or not add(i)]
    for i in waiting:
        add(i)
    return facings


def _with_sales(store: Store, facings: list[int]) -> Store:
    """What the till would report: demand lifted by today's facings, and by shoppers whose item is not stocked."""
    model, today = build_model(store), np.array(facings)
    sold = np.where(today > 0, profit_of(model, today).units, model.base_demand)
    items = (
        replace(item, units_sold=float(round(units)), current_facings=count)
        for item, units, count in zip(store.items, sold.tolist(), facings, strict=True)
    )
    return replace(store, items=tuple(items))


def _with_history(store: Store, rng: random.Random) -> Store:
    """Noisy weeks whose mean is Units sold. They are undated, so that any report can follow them."""
    stocked = [item for item in store.items if item.current_facings]
    units = np.zeros((len(stocked), _WEEKS), np.float32)
    for row, item in zip(units, stocked, strict=True):
        demand = [rng.lognormvariate(0, _WEEKLY_SCATTER) for _ in range(_WEEKS)]
        np.add.at(row, rng.choices(range(_WEEKS), demand, k=round(item.units * _WEEKS)), 1)
    weeks = tuple(SalesPeriod(_FIRST_MONDAY + 7 * week, 7, 7.0, dated=False) for week in range(_WEEKS))
    items = tuple(replace(item, units_reported=item.units_sold) for item in store.items)
    return replace(store, items=items, history=History(tuple(item.sku for item in stocked), weeks, units))
