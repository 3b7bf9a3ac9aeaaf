"""A full shelf holds enough of each stocked item: Min days of supply. A depth that is not given stops nothing."""

from collections.abc import Iterator

import numpy as np

from shelfplanner.arrays import Flags
from shelfplanner.demand.limits import StockNeeds
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import Arrangement, surveyed
from shelfplanner.rules.caching import per_model
from shelfplanner.rules.supply import DAYS_SLACK, Supply


class BelowMinDays(Note):
    template = (
        "A full shelf lasts less than Min days of supply ({days:g}) for {items}. "
        "Give them more facings or a deeper shelf."
    )
    items: tuple[ItemRef, ...]
    days: float


class EmptyWithinADay(Note):
    template = "A full shelf lasts less than 1 day for {items}. Refill them more often, or set Min days of supply."
    items: tuple[ItemRef, ...]


class SupplyUnknown(Note):
    template = "Min days of supply cannot be checked for {items}. Enter the depth of these items and of their shelves."
    items: tuple[ItemRef, ...]


class SupplyNeedsPlaces(Note):
    template = (
        "Min days of supply cannot be checked, because it is not known which shelf each item stands on. "
        "Describe the shelves, and scan them."
    )


@per_model
def stock_needs(model: Model) -> StockNeeds:
    """What the shelves must hold of each item. Nothing is asked for one on shelves that are not surveyed."""
    if model.stock_needs is not None:
        return model.stock_needs
    count = len(model.width)
    min_days = np.where(surveyed(model), float(model.store.min_days_of_supply), 0.0)
    return StockNeeds(min_days, np.full(count, np.inf), np.zeros(count, np.int64))


def only_for(needs: StockNeeds, items: Flags) -> StockNeeds:
    """The needs of these items, and none for the others."""
    return StockNeeds(needs.min_days * items, np.where(items, needs.max_days, np.inf), needs.min_units * items)


def broken(shelves: Arrangement, supply: Supply) -> Iterator[Note]:
    store = shelves.model.store
    days = np.minimum(stock_needs(shelves.model).min_days, store.min_days_of_supply)
    if (short := supply.days < days * (1 - DAYS_SLACK)).any():
        yield BelowMinDays(_soonest_empty_first(shelves, supply, short), store.min_days_of_supply)


def warnings(shelves: Arrangement, supply: Supply) -> Iterator[Note]:
    store = shelves.model.store
    if not store.min_days_of_supply:
        if supply.short.any():
            yield EmptyWithinADay(_soonest_empty_first(shelves, supply, supply.short))
    elif not shelves.is_placed:
        yield SupplyNeedsPlaces()
    elif (unknown := (shelves.facings > 0) & surveyed(shelves.model) & np.isnan(supply.days)).any():
        yield SupplyUnknown(item_refs(store, np.flatnonzero(unknown)))


def _soonest_empty_first(shelves: Arrangement, supply: Supply, items: Flags) -> tuple[ItemRef, ...]:
    indices = np.flatnonzero(items)
    return item_refs(shelves.model.store, indices[np.argsort(supply.days[indices], kind="stable")])
