"""How much of each period of the sales history lies within an item's marks, or outside its season."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from datetime import date
from typing import TypeVar

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.store.days import DateRange, read_ranges
from shelfplanner.store.history import SalesPeriod
from shelfplanner.store.marks import MarkKind
from shelfplanner.store.seasons import Season, season_of
from shelfplanner.store.values import Item

Key = TypeVar("Key", bound=Hashable)


def marked_share(items: Sequence[Item], kind: MarkKind, periods: Sequence[SalesPeriod]) -> Floats:
    """Items by periods: the share of the days that the manager has marked."""
    texts = [getattr(item, kind) or None for item in items]
    return _by_item(texts, len(periods), lambda text: _share(read_ranges(text) or (), periods))


def off_season_share(items: Sequence[Item], periods: Sequence[SalesPeriod]) -> Floats:
    """Items by periods: the share of the days on which the item was not on sale."""
    dated = np.array([period.dated for period in periods], np.bool_)
    days = [day for period in periods if period.dated for day in (period.first_day, period.end)]
    if not days:
        return np.zeros((len(items), len(periods)))
    # The bounds keep a year on either side inside the calendar.
    years = range(max(date.fromordinal(min(days)).year, 2), min(date.fromordinal(max(days)).year, 9000) + 1)

    def share(season: Season) -> Floats:
        return dated * (1 - _share(season.ranges(years), periods))

    return _by_item([season_of(item) for item in items], len(periods), share)


def _by_item(keys: Sequence[Key | None], count: int, row_of: Callable[[Key], Floats]) -> Floats:
    """A row of `count` figures for each item's key, and zeros where it has none. Equal keys share the work."""
    table = np.zeros((len(keys), count))
    rows = {key: row_of(key) for key in set(keys) if key is not None}
    for index, key in enumerate(keys if rows else ()):
        if key is not None:
            table[index] = rows[key]
    return table


def _share(ranges: Iterable[DateRange], periods: Sequence[SalesPeriod]) -> Floats:
    """The share of each period's days that these ranges cover. They do not overlap, and cover no undated period."""
    starts, days, _, dated = np.array(periods, np.float64).T
    covered = np.zeros(len(periods))
    for first, last in ranges:
        covered += (np.minimum(starts + days, last.toordinal() + 1) - np.maximum(starts, first.toordinal())).clip(0)
    return dated * covered / days
