"""The resets in a store's history, each with the periods before and after it that can be compared."""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags
from shelfplanner.demand.model import Model
from shelfplanner.store.history import Reset

# Further from a reset than this, the season matters more than the extra sales help.
WINDOW_DAYS = 91
# Resets this close together were one piece of work.
_SAME_WORK_DAYS = 6


class Experiment(NamedTuple):
    """One piece of work on the shelves, and the sales that can show what it did."""

    resets: tuple[Reset, ...]
    # None until sales follow it.
    day: int | None
    # By category: whose facings it changed, and whose stood still throughout both windows.
    changed: Flags
    untouched: Flags
    # By period. Neither holds another reset of the changed categories.
    before: Flags
    after: Flags

    @property
    def promised(self) -> float:
        """The gain a week that its plans expected."""
        return sum(gain for reset in self.resets for _, gain in reset.promised)

    @property
    def facings(self) -> dict[str, tuple[int, int]]:
        """Each changed SKU's facings before all of the work, and after it."""
        found: dict[str, tuple[int, int]] = {}
        for change in (change for reset in self.resets for change in reset.changes):
            before, _ = found.get(change.sku, (change.before, None))
            found[change.sku] = (before, change.after)
        return found


def experiments_of(model: Model) -> list[Experiment]:
    """The store's resets, oldest first, with those of the same few days taken as one."""
    history = model.store.history
    if history is None:
        return []
    works: list[list[Reset]] = []
    for reset in sorted(history.resets, key=_day):
        if works and _day(reset) <= _day(works[-1][0]) + _SAME_WORK_DAYS:
            works[-1].append(reset)
        else:
            works.append([reset])
    changed = np.zeros((len(works), len(model.members)), np.bool_)
    for row, work in zip(changed, works, strict=True):
        items = [model.index_of[c.sku] for reset in work for c in reset.changes if c.sku in model.index_of]
        row[model.category[items]] = True
    begun, ended = (np.array([_day(work[n]) for work in works], np.float64) for n in (0, -1))
    dated = np.array([period.dated for period in history.periods], np.bool_)
    # Sales without dates came before every reset.
    first = np.where(dated, [period.first_day for period in history.periods], -np.inf)
    end = np.where(dated, [period.end for period in history.periods], -np.inf)
    found = []
    for n, work in enumerate(works):
        same = (changed & changed[n]).any(axis=1)
        before = (first >= ended[:n][same[:n]].max(initial=-np.inf)) & (end <= begun[n])
        before &= end >= end[before].max(initial=-np.inf) - WINDOW_DAYS + 1
        after = (first >= ended[n]) & (end <= begun[n + 1 :][same[n + 1 :]].min(initial=np.inf))
        after &= first < first[after].min(initial=np.inf) + WINDOW_DAYS
        meanwhile = (ended > first[before].min(initial=np.inf)) & (begun < end[after].max(initial=-np.inf))
        untouched = ~changed[meanwhile].any(axis=0) & ~changed[n]
        found.append(Experiment(tuple(work), work[0].day, changed[n], untouched, before, after))
    return found


def _day(reset: Reset) -> float:
    return np.inf if reset.day is None else reset.day
