"""The shop's sales reports, the one table that they make, and the log of the facings that held meanwhile.

Days are `date.toordinal()` numbers.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.store.merging import Restocking, merged
from shelfplanner.store.reports import Report, SalesTable
from shelfplanner.store.reports import SalesPeriod as SalesPeriod

# In `History.facings`: the item was stocked for only a part of the period.
PART_STOCKED = -1.0


class FirstFigures(NamedTuple):
    """An item's cells before a later report replaced them. They come back if all such reports are removed."""

    sku: str
    # These three are for a week.
    units_sold: float | None = None
    units_reported: float | None = None
    base_demand: float | None = None
    sold_facings: int | None = None


class FacingChange(NamedTuple):
    sku: str
    before: int
    after: int


@dataclass(frozen=True)
class Reset:
    """Facings that changed together, and what the change was expected to earn."""

    # The first day of the new facings. None: they hold for all sales that are loaded afterwards.
    day: int | None
    changes: tuple[FacingChange, ...]
    # Gain a week by category, and the range of its sum. Empty where the change came from a file, not from a plan.
    promised: tuple[tuple[str, float], ...] = ()
    promised_low: float | None = None
    promised_high: float | None = None
    # Set if the manager gave no day: where the sales ended then. `day` is the first from there that a report covers.
    not_before: int | None = None


@dataclass(frozen=True, eq=False)
class History(SalesTable):
    """The reports that were added. Its own tables are derived from them: change it through its methods.

    Tables that are given without reports count as one report.
    """

    # Oldest first.
    resets: tuple[Reset, ...] = ()
    # In the order added.
    reports: tuple[Report, ...] = field(default=(), repr=False)
    first_figures: tuple[FirstFigures, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        if self.periods and not self.reports:
            object.__setattr__(self, "reports", (Report(self.skus, self.periods, **self.tables),))

    @staticmethod
    def of(
        reports: Sequence[Report], resets: Sequence[Reset] = (), first_figures: Sequence[FirstFigures] = ()
    ) -> "History":
        """The history that these reports make. It does not depend on what was added or removed before."""
        dated = tuple(_dated(reset, reports) for reset in resets)
        table = merged(reports, [_restocking(reset.day, reset.changes) for reset in dated if reset.day is not None])
        return History(
            table.skus,
            table.periods,
            resets=dated,
            reports=tuple(reports),
            first_figures=tuple(first_figures),
            **table.tables,
        )

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, History)
            and (self.resets, self.reports) == (other.resets, other.reports)
            and set(self.first_figures) == set(other.first_figures)
            and self.has_sales_of(other)
        )

    def __hash__(self) -> int:
        return hash((self.periods, self.resets))

    @property
    def taken_off(self) -> frozenset[str]:
        """The SKUs that some reset took off the shelves."""
        return frozenset(change.sku for reset in self.resets for change in reset.changes if not change.after)

    def with_reports(self, reports: Sequence[Report]) -> "History":
        """The history with these reports in place of its own."""
        waiting = (
            r if r.day or r.not_before is not None else replace(r, not_before=self.end or 1) for r in self.resets
        )
        return History.of(reports, tuple(waiting), self.first_figures)

    def facings(
        self, index_of: Mapping[str, int], current: np.ndarray, periods: Iterable[SalesPeriod] | None = None
    ) -> np.ndarray:
        """Items by periods: the mean facings then, or PART_STOCKED. They are today's, with later resets undone."""
        spans = self.periods if periods is None else tuple(periods)
        first, end = (np.array(days, np.float64) for days in ([p.first_day for p in spans], [p.end for p in spans]))
        dated = np.array([period.dated for period in spans], np.bool_)
        now = current.astype(np.float32)
        mean = np.repeat(now[:, None], len(spans), axis=1)
        stocked = (mean > 0).astype(np.float32)
        for reset in reversed(self.resets):
            changes = [change for change in reset.changes if change.sku in index_of]
            rows = np.array([index_of[change.sku] for change in changes], np.int64)
            before = np.array([change.before for change in changes], np.float32)
            # The share of each period that lies before this reset.
            share: Floats = np.ones(len(spans))
            if reset.day is not None:
                share = np.where(dated, np.clip((reset.day - first) / (end - first), 0, 1), 1)
            mean[rows] += np.outer(before - now[rows], share)
            stocked[rows] += np.outer((before > 0) * 1.0 - (now[rows] > 0), share)
            now[rows] = before
        mean[stocked < 1 - 1e-4] = PART_STOCKED
        mean[stocked < 1e-4] = 0
        return mean

    def with_reset(self, reset: Reset) -> "History":
        resets = (*self.resets, reset)
        if reset.day is not None and reset.day < (self.end or 0):
            return History.of(self.reports, resets, self.first_figures)
        return replace(self, resets=resets)

    def renamed(self, names: Mapping[str, str]) -> "History":
        """The history with these SKUs renamed. A name that is taken by another row's is given up by that row."""
        given_up = frozenset(new for old, new in names.items() if old in self.row_of).difference(names)
        resets = tuple(
            replace(reset, changes=tuple(c._replace(sku=names.get(c.sku, c.sku)) for c in reset.changes))
            for reset in self.resets
        )
        kept = (each for each in self.first_figures if each.sku not in given_up)
        return replace(
            self.with_skus_renamed(names, given_up),
            resets=resets,
            reports=tuple(report.with_skus_renamed(names, given_up) for report in self.reports),
            first_figures=tuple(each._replace(sku=names.get(each.sku, each.sku)) for each in kept),
        )


def _dated(reset: Reset, reports: Sequence[Report]) -> Reset:
    """A reset that was given no day took effect on the first new day that is reported."""
    if (earliest := reset.not_before) is None:
        return reset
    later = (period for report in reports for period in report.periods if period.dated and period.end > earliest)
    return replace(reset, day=min((max(period.first_day, earliest) for period in later), default=None))


def _restocking(day: int, changes: Sequence[FacingChange]) -> Restocking:
    return Restocking(day, [c.sku for c in changes if not c.before], [c.sku for c in changes if not c.after])
