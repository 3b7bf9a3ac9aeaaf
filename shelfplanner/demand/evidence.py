"""A store's sales as a table of observations, each with the facings that earned it."""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.coverage import marked_share, off_season_share
from shelfplanner.store.history import PART_STOCKED
from shelfplanner.store.values import Store

# The share of a period for which an item must have been available, unless that is a week or more.
_LEAST_AVAILABLE = 0.3
# How long a line's last stock may go on selling after it has lost its place.
_SELLING_OFF_WEEKS = 4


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

    The days on which an item was not stocked, was marked as out of stock or was out of season are no evidence.
    """
    items = store.items
    history = store.history
    if history is None or not history.periods:
        units = np.array([None if "units_sold" in item.estimated else item.units_sold for item in items], np.float64)
        return one_period(units, sold_facings(store), store.period_days / 7)
    periods = history.periods
    index_of = {item.sku: index for index, item in enumerate(items)}
    current = current_facings(store)
    facings = history.facings(index_of, np.ones(len(items)) if current is None else current).astype(np.float64)
    units = history.units_of(index_of).astype(np.float64)
    weeks = np.array([period.trading_days / 7 for period in periods])
    time = np.array([(period.first_day + period.days / 2) / 7 for period in periods])
    dated = np.array([period.dated for period in periods], np.bool_)

    off_season = off_season_share(items, periods)
    available = (1 - off_season - marked_share(items, "out_of_stock_dates", periods)).clip(0)
    # A remnant of a period is left out too, since one sale on a marked day would inflate it.
    available[(available < _LEAST_AVAILABLE) & (available * weeks < 1)] = 0
    on_sale = (facings > 0) | _sold_off_shelf(dated & (units > 0), facings, time)
    # Nobody misses a line that is out of season.
    facings[(off_season > 0.5) & (facings == 0)] = PART_STOCKED
    return _observed(units, weeks * available, on_sale & (available > 0), facings, time)


def _sold_off_shelf(sold: Flags, facings: Floats, time: Floats) -> Flags:
    """The periods in which an item sold steadily though it had no place, as from a box on the counter.

    They run from its first such sale until a few weeks after its last. What is sold off after a line has lost its
    place does not count, nor does a sale in a single period, unless that is the latest.
    """
    found = np.zeros(sold.shape, np.bool_)
    off_shelf = facings == 0
    rows = np.flatnonzero((sold & off_shelf).any(axis=1))
    last_stocked = np.maximum.accumulate(np.where(off_shelf[rows], -np.inf, time), axis=1)
    is_clear = time > last_stocked + _SELLING_OFF_WEEKS
    sales = sold[rows] & is_clear
    last_sale = np.maximum.accumulate(np.where(sales, time, -np.inf), axis=1)
    is_steady = (sales.sum(axis=1) > 1) | sales[:, -1]
    still_selling = time <= last_sale[:, -1:] + _SELLING_OFF_WEEKS
    found[rows] = is_clear & np.isfinite(last_sale) & still_selling & is_steady[:, None]
    return found


def one_period(units: Floats, facings: Ints | None, weeks: float) -> Evidence:
    """The evidence of one period, from each item's units, NaN where not known. Without facings, each had one."""
    column = np.ones(len(units)) if facings is None else facings.astype(np.float64)
    return _observed(units[:, None], np.array([weeks]), column[:, None] > 0, column[:, None], np.zeros(1))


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


def _observed(units: Floats, weeks: Floats, on_sale: Flags, facings: Floats, time: Floats) -> Evidence:
    """The evidence of the cells in which an item was both on sale and reported on."""
    seen = on_sale & ~np.isnan(units)
    units = np.where(seen, units, 0.0)
    # A period without any sale was a closure.
    return Evidence(units, seen * weeks * units.any(axis=0), facings, time)
