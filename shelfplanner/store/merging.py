"""Merge sales reports into one table, in which each item's day counts once."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from shelfplanner.store.reports import FIGURES, Report, SalesPeriod, SalesTable, unknown_figures

# A reset within this share of a long period's start or end cuts the period in two.
_NEAR_AN_END = 0.25

# One period's figures for every item, by the names of `FIGURES`.
_Figures = dict[str, np.ndarray]


class Restocking(NamedTuple):
    """A day on which facings changed, with the SKUs that came in and went out."""

    day: int
    came: Collection[str]
    went: Collection[str]


def merged(reports: Sequence[Report], resets: Sequence[Restocking]) -> SalesTable:
    """The reports as one table.

    Where two cover an item on the same days, days and weeks outrank totals, a longer total outranks a shorter, and
    otherwise the later report wins. The loser keeps its other days, with what is left of its units.
    """
    skus = tuple(dict.fromkeys(sku for report in reports for sku in report.skus))
    names = [name for name in FIGURES if name == "units" or any(name in report.tables for report in reports)]
    columns = _Columns(skus, names)
    rows = {report.id: np.array([columns.row_of[sku] for sku in report.skus], np.int64) for report in reports}
    for report, column in _by_precedence(reports):
        figures = columns.empty()
        for name, table in report.tables.items():
            figures[name][rows[report.id]] = table[:, column]
        columns.add(report.periods[column], figures)
    for reset in resets:
        columns.cut_at(reset)
    return columns.table()


def _by_precedence(reports: Sequence[Report]) -> list[tuple[Report, int]]:
    """Every report's every column, the most trusted first."""
    detailed = {period[:2] for each in reports if not each.is_total for period in each.periods if period.days <= 7}

    def rank(entry: tuple[Report, int]) -> tuple[bool, int, int]:
        report, column = entry
        period = report.periods[column]
        return (False, 0, -report.id) if period[:2] in detailed else (True, -period.days, -report.id)

    return sorted(((report, column) for report in reports for column in range(len(report.periods))), key=rank)


class _Columns:
    """The merged table while it is built."""

    def __init__(self, skus: tuple[str, ...], names: list[str]) -> None:
        self.skus = skus
        self.names = names
        self.row_of = {sku: row for row, sku in enumerate(skus)}
        self.columns: dict[SalesPeriod, _Figures] = {}

    def empty(self) -> _Figures:
        return {name: unknown_figures(name, len(self.skus)) for name in self.names}

    def add(self, period: SalesPeriod, figures: _Figures) -> None:
        """Take what these figures say of days that have none yet."""
        covered = np.flatnonzero(~np.isnan(figures["units"]))
        others = [other for other in self.columns if period.dated and other.days_within(period.first_day, period.end)]
        if not others:
            self._put(period, period, figures, covered, 1.0)
            return
        known = np.column_stack([~np.isnan(self.columns[other]["units"][covered]) for other in others])
        patterns, groups = np.unique(known, axis=0, return_inverse=True)
        for number, pattern in enumerate(patterns):
            rows = covered[groups.ravel() == number]
            winners = [other for other, has_figures in zip(others, pattern, strict=True) if has_figures]
            parts = list(_free_parts(period, winners))
            left = self._share_left(period, figures["units"][rows], rows, winners)
            for part in parts:
                self._put(part, period, figures, rows, left * part.days / sum(each.days for each in parts))

    def _share_left(
        self, period: SalesPeriod, units: np.ndarray, rows: np.ndarray, winners: list[SalesPeriod]
    ) -> np.ndarray:
        """The share of each item's units that the winners do not account for."""
        left = np.ones(len(rows))
        for winner in winners:
            shared = winner.days_within(period.first_day, period.end)
            if shared == winner.days:
                left -= self.columns[winner]["units"][rows] / np.maximum(units, 1e-9)
            else:
                left -= shared / period.days
        return left.clip(0)

    def _put(
        self, part: SalesPeriod, whole: SalesPeriod, figures: _Figures, rows: np.ndarray, share: np.ndarray | float
    ) -> None:
        """Give these rows, in a part of a period, this share of their figures for the whole."""
        if not len(rows):
            return
        part = next((other for other in self.columns if other[:2] == part[:2] and other.dated == part.dated), part)
        if part not in self.columns:
            self.columns[part] = self.empty()
        for name, column in self.columns[part].items():
            if name == "sale_days":
                days = figures[name][rows] >> min(part.first_day - whole.first_day, 7)
                column[rows] = days & (2 ** min(part.days, 7) - 1)
            else:
                column[rows] = figures[name][rows] * share

    def cut_at(self, reset: Restocking) -> None:
        """Cut a long period that a reset divides unevenly, so that its greater part is evidence of one set of facings.

        Its sales are shared by days, but all go to the side on which an item was stocked.
        """
        for period in [each for each in self.columns if each.dated and each.days > 7]:
            share_before = (reset.day - period.first_day) / period.days
            if not 0 < min(share_before, 1 - share_before) <= _NEAR_AN_END:
                continue
            figures = self.columns.pop(period)
            rows = np.flatnonzero(~np.isnan(figures["units"]))
            before = np.full(len(self.skus), share_before)
            # On the shorter side a stray sale is likelier than a whole period's.
            if share_before < 0.5:
                before[[self.row_of[sku] for sku in reset.came if sku in self.row_of]] = 0
            else:
                before[[self.row_of[sku] for sku in reset.went if sku in self.row_of]] = 1
            self._put(_part(period, period.first_day, reset.day), period, figures, rows, before[rows])
            self._put(_part(period, reset.day, period.end), period, figures, rows, 1 - before[rows])

    def table(self) -> SalesTable:
        first = min((period.first_day for period in self.columns if period.dated), default=None)
        undated_end = max((period.end for period in self.columns if not period.dated), default=None)
        shift = 0 if first is None or undated_end is None else first - undated_end
        columns = {
            period if period.dated else period._replace(first_day=period.first_day + shift): figures
            for period, figures in self.columns.items()
        }
        periods = tuple(sorted(columns))
        tables = {name: unknown_figures(name, (len(self.skus), len(periods))) for name in self.names}
        for name, table in tables.items():
            for number, period in enumerate(periods):
                table[:, number] = columns[period][name]
        return SalesTable(self.skus, periods, **tables)


def _free_parts(period: SalesPeriod, taken: list[SalesPeriod]) -> Iterator[SalesPeriod]:
    """The runs of a period's days that none of the others covers."""
    day = period.first_day
    for other in sorted(taken):
        if other.first_day > day:
            yield _part(period, day, other.first_day)
        day = max(day, other.end)
    if day < period.end:
        yield _part(period, day, period.end)


def _part(period: SalesPeriod, first: int, end: int) -> SalesPeriod:
    if (first, end) == (period.first_day, period.end):
        return period
    return SalesPeriod(first, end - first, round(period.trading_days * (end - first) / period.days, 4))
