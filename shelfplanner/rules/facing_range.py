"""The facings that the boards and the rules on stock leave open to an item, for planners that choose no places.

What an item sells depends on which others are stocked. So there is a range of what is possible, outside which no plan
keeps the rules, and within it a range of what is safe whatever else is stocked.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.limits import Limit, StockNeeds
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.demand.response import lift
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.fit import Fit
from shelfplanner.rules.stock import stock_needs
from shelfplanner.rules.supply import DAYS_SLACK, UNKNOWN_UNITS, units_by_kind


class TooFewToLast(Note):
    template = "{items} needs at least {fewest} facings to hold enough stock."
    items: tuple[ItemRef, ...]
    fewest: int


class FacingRange(NamedTuple):
    """The facings that an item may have if it is stocked. Where `least` exceeds `most`, it cannot be."""

    least: Ints
    most: Ints


def fullest_demand(model: Model) -> Floats:
    """Each item's demand if every item that may be left out sent it their shoppers."""
    source, target, share = model.links
    sent = model.base_demand[source] * share * (model.min_facings[source] == 0)
    return model.base_demand + np.bincount(target, sent, len(model.width))


def range_anywhere(model: Model, fit: Fit, needs: StockNeeds | None = None) -> FacingRange:
    """By item: what is possible on the boards open to it, in one place or several. `needs` replaces the model's."""
    most = model.max_facings.copy()
    most[list(fit.unplaceable)] = 0
    needs = needs or stock_needs(model)
    if not needs.ruled.any() or not fit.kinds:
        return FacingRange(np.ones_like(most), most)
    units = units_by_kind(model.store, fit.kinds)
    roomiest = (units * fit.open_to).max(axis=1)
    # A facing of unknown depth excuses its item from every rule on stock.
    tightest = np.where(roomiest == UNKNOWN_UNITS, roomiest, np.where(fit.open_to, units, UNKNOWN_UNITS).min(axis=1))
    found = range_holding(model, needs, np.column_stack((roomiest, tightest)))
    return FacingRange(found.least[:, 0], np.minimum(most, found.most[:, 1]))


def range_holding(model: Model, needs: StockNeeds, units: Ints, *, safe: bool = False) -> FacingRange:
    """The range for each entry of `units`, which has a row for each item and gives what one facing holds."""
    slow, fast = model.base_demand, fullest_demand(model)
    for_minimum, for_maximum = (fast, slow) if safe else (slow, fast)
    most = np.broadcast_to(model.max_facings[:, None], units.shape)
    unknown = units == UNKNOWN_UNITS

    def days(facings: Ints, demand: Floats) -> Floats:
        sold = demand[:, None] * lift(facings, model.elasticity[:, None])
        return np.divide(units * facings * model.store.period_days, sold, np.full(units.shape, np.inf), where=sold > 0)

    def holds_enough(facings: Ints) -> Flags:
        lasts = days(facings, for_minimum) >= needs.min_days[:, None] * (1 - DAYS_SLACK)
        return unknown | (lasts & (units * facings >= needs.min_units[:, None]))

    def holds_too_much(facings: Ints) -> Flags:
        return ~unknown & (facings > 1) & (days(facings, for_maximum) > needs.max_days[:, None] * (1 + DAYS_SLACK))

    return FacingRange(_first_with(holds_enough, most), _first_with(holds_too_much, most) - 1)


def _first_with(test: Callable[[Ints], Flags], most: Ints) -> Ints:
    """The fewest facings from 1 to `most` that pass a test, else `most` + 1. More facings must pass it too."""
    low = np.ones_like(most)
    high = most + 1
    while (is_open := low < high).any():
        middle = (low + high) // 2
        passes = test(middle)
        high = np.where(is_open & passes, middle, high)
        low = np.where(is_open & ~passes, middle + 1, low)
    return low


def tightened(model: Model, possible: FacingRange) -> tuple[Ints, Ints]:
    """The model's least and most facings, within that range. They cross for a required item that cannot be stocked."""
    least = np.where(model.min_facings > 0, np.maximum(model.min_facings, possible.least), 0)
    return least, np.where(possible.least > possible.most, 0, possible.most)


def fewest_limits(model: Model, fewest: Ints) -> tuple[Limit, ...]:
    """A limit for each item that must have either no facings or at least its `fewest`."""
    items = np.flatnonzero((fewest > np.maximum(model.min_facings, 1)) & (model.max_facings > 0))
    return tuple(
        Limit(
            items=np.array([index]),
            per_facing=np.ones(1, np.int64),
            when_stocked=-fewest[[index]],
            low=0,
            mm_per_unit=float(model.width[index]),
            describe=partial(_too_few, item_refs(model.store, [index])),
        )
        for index in items.tolist()
    )


def _too_few(items: tuple[ItemRef, ...], limit: Limit, facings: Ints) -> Note:
    return TooFewToLast(items, -int(limit.when_stocked[0]))
