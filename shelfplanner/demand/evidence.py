"""A store's sales as a table of observations, each with the facings that earned it."""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.store.values import Store


class Evidence(NamedTuple):
    """What each item sold in each period, as tables of items by periods.

    Where a period says nothing about an item, its units and weeks are 0.
    """

    units: Floats
    # The trade that each observation covers, in ordinary weeks.
    weeks: Floats
    # These hold even where there was no report: they say which items were missing then.
    facings: Floats
    # By period: the week of its middle.
    time: Floats

    def where(self, kept: Flags) -> "Evidence":
        """The evidence of the `kept` cells alone."""
        return self._replace(units=self.units * kept, weeks=self.weeks * kept)

    def periods(self, kept: Flags) -> "Evidence":
        """The evidence of the `kept` periods alone."""
        return Evidence(*(part[..., kept] for part in self))

    @property
    def seen(self) -> Flags:
        """The items that have any evidence."""
        return self.weeks.sum(axis=1) > 0

    @property
    def first_facings(self) -> Floats:
        """Each item's facings when it was first observed, at least 1."""
        first_period = (self.weeks > 0).argmax(axis=1)
        return np.maximum(self.facings[np.arange(len(first_period)), first_period], 1)


def evidence_of(store: Store) -> Evidence:
    """Tabulate the store's sales history, or else its Units sold as one period.

    A period in which an item was not stocked is no evidence about it.
    """
    items = store.items
    history = store.history
    if history is None or not history.periods:
        units = np.array([None if "units_sold" in item.estimated else item.units_sold for item in items], np.float64)
        return one_period(units, sold_facings(store), store.period_days / 7)
    index_of = {item.sku: index for index, item in enumerate(items)}
    current = current_facings(store)
    facings = history.facings(index_of, np.ones(len(items)) if current is None else current)
    weeks = np.array([period.trading_days / 7 for period in history.periods])
    time = np.array([(period.first_day + period.days / 2) / 7 for period in history.periods])
    return _observed(history.units_of(index_of).astype(np.float64), weeks, facings.astype(np.float64), time)


def one_period(units: Floats, facings: Ints | None, weeks: float) -> Evidence:
    """The evidence of one period, from each item's units, NaN where not known. Without facings, each had one."""
    column = np.ones(len(units)) if facings is None else facings.astype(np.float64)
    return _observed(units[:, None], np.array([weeks]), column[:, None], np.zeros(1))


def current_facings(store: Store) -> Ints | None:
    """Each item's facings today; None if the store knows of no facings."""
    return _counts([item.current_facings for item in store.items])


def sold_facings(store: Store) -> Ints | None:
    """The facings that earned each item's Units sold; None if the store knows of no facings."""
    return _counts([item.current_facings if item.sold_facings is None else item.sold_facings for item in store.items])


def _counts(facings: list[int | None]) -> Ints | None:
    if all(count is None for count in facings):
        return None
    return np.array([count or 0 for count in facings], np.int64)


def _observed(units: Floats, weeks: Floats, facings: Floats, time: Floats) -> Evidence:
    """The evidence of the cells in which an item was both stocked and reported on."""
    seen = (facings > 0) & ~np.isnan(units)
    units = np.where(seen, units, 0.0)
    # A period without any sale was a closure.
    return Evidence(units, seen * weeks * units.any(axis=0), facings, time)
