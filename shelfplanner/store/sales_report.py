"""Turn a till's sales records into reports of weeks or totals, and add them to the history."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.store.history import History
from shelfplanner.store.merging import merged
from shelfplanner.store.reports import FIRST_BATCH, Report, SalesPeriod

_SUNDAY = 6


@dataclass(frozen=True, eq=False)
class SalesReport:
    """Sales records in parallel arrays. A receipt line or a day's total covers 1 day, a week's 7, and so on."""

    skus: tuple[str, ...]
    # Each record's place in `skus`.
    item: Ints
    # `date.toordinal()` numbers.
    first_day: Ints
    days: Ints
    units: Floats
    # As in `SalesTable`, with NaN for a record that does not say.
    takings: Floats | None = None
    offer_units: Floats | None = None
    # The files that the records came from, each with the days from the first record to its own first.
    files: tuple[tuple[int, str], ...] = ((0, ""),)

    @property
    def span(self) -> tuple[int, int]:
        """Its first day, and the day after its last."""
        return int(self.first_day.min()), int((self.first_day + self.days).max())

    @property
    def days_covered(self) -> int:
        """Its days, less any gap between two of its files."""
        ends = self.first_day + self.days
        return sum(int(ends[self.first_day < stop].max(initial=start)) - start for start, stop in file_bounds(self))


def file_bounds(records: SalesReport) -> list[tuple[int, int]]:
    """For each of the records' files, its first day and that of the next."""
    first, end = records.span
    return list(pairwise([*(first + offset for offset, _ in records.files), end]))


def with_report(
    history: History | None, records: SalesReport, silent: Collection[str] = (), dated: bool = True
) -> tuple[History, int]:
    """The history with a report for each of the records' files, and how many of their days it already had.

    `silent` names items that the records cover but do not list, so that they sold nothing. A report that the history
    already holds is not added again.
    """
    history = history or History()
    covered = tuple(dict.fromkeys([*records.skus, *silent]))
    first_id = max((report.id for report in history.reports), default=0) + 1
    batch = first_id if history.reports else FIRST_BATCH
    added: list[Report] = []
    for report in _reports(records, covered, _reset_days(history)):
        if not dated:
            report = replace(report, periods=tuple(period._replace(dated=False) for period in report.periods))
        if not _is_held(history, report):
            added.append(replace(report, id=first_id + len(added), batch=batch))
    repeated = _days_known(history, covered, *records.span) if dated else 0
    return history.with_reports([*history.reports, *added]) if added else history, repeated


def _is_held(history: History, report: Report) -> bool:
    """Whether the last report for those very days has the same figures, even if cut into other weeks."""
    for other in reversed(history.reports):
        if other.span == report.span and other.end == report.end and other.row_of.keys() & report.row_of.keys():
            same_detail = other.tables.keys() >= report.tables.keys() and other.row_of.keys() >= report.row_of.keys()
            totals = np.nansum(other.units_of(report.skus), axis=1)
            return same_detail and np.allclose(totals, np.nansum(report.units, axis=1))
    return False


def _days_known(history: History, skus: tuple[str, ...], first: int, end: int) -> int:
    rows = [history.row_of[sku] for sku in skus if sku in history.row_of]
    days: set[int] = set()
    for column, period in enumerate(history.periods):
        if period.days_within(first, end) and not np.isnan(history.units[rows, column]).all():
            days.update(range(max(first, period.first_day), min(end, period.end)))
    return len(days)


def _reset_days(history: History) -> set[int]:
    """The days on which new facings began, or will be taken to begin."""
    return {reset.day or reset.not_before or history.end or 0 for reset in history.resets}


def _reports(records: SalesReport, skus: tuple[str, ...], reset_days: set[int]) -> Iterator[Report]:
    """A report for each file."""
    bounds = file_bounds(records)
    columns = [*_weeks(records, len(skus), reset_days | {first for first, _ in bounds}), *_totals(records, len(skus))]
    columns.sort(key=lambda column: column[0])
    for (first, end), (_, file) in zip(bounds, records.files, strict=True):
        # Merging settles any overlap within the file, as between a month's total and some of its days.
        parts = [
            Report(skus, (period,), id=number, **{name: column[:, None] for name, column in figures.items()})
            for number, (period, figures) in enumerate(columns)
            if first <= period.first_day < end
        ]
        if parts:
            table = merged(parts, ())
            yield Report(skus, table.periods, file=file, **table.tables)


def _weeks(records: SalesReport, count: int, cuts: set[int]) -> Iterator[tuple[SalesPeriod, dict[str, Any]]]:
    """The daily records summed into weeks from Monday, which are also cut on these days."""
    daily = np.flatnonzero(records.days == 1)
    if not len(daily):
        return
    order = daily[np.argsort(records.first_day[daily], kind="stable")]
    day = records.first_day[order]
    first, end = int(day[0]), int(day[-1]) + 1
    trade = _trade_by_day(first, np.bincount(day - first, np.abs(records.units[order])))
    edges = {first, end, *(each for each in range(first, end) if _weekday(each) == 0 or each in cuts)}
    for start, stop in pairwise(sorted(edges)):
        # A gap between two reports, like a closure, is no evidence of low demand.
        if (trading := float(trade[start - first : stop - first].sum())) > 0:
            own = order[slice(*np.searchsorted(day, [start, stop]))]
            sold = own[records.units[own] > 0]
            sale_days = np.zeros(count, np.uint8)
            np.bitwise_or.at(sale_days, records.item[sold], (1 << (records.first_day[sold] - start)).astype(np.uint8))
            figures = _sums(records, own, count) | {"sale_days": sale_days}
            yield SalesPeriod(start, stop - start, round(trading, 4)), figures


def _totals(records: SalesReport, count: int) -> Iterator[tuple[SalesPeriod, dict[str, Any]]]:
    """The records of more than one day, summed for each span."""
    longer = np.flatnonzero(records.days > 1)
    keys = records.first_day[longer].astype(np.int64) * 2**20 + records.days[longer]
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    for own in np.split(longer[order], starts[1:]) if len(longer) else ():
        days = int(records.days[own[0]])
        yield SalesPeriod(int(records.first_day[own[0]]), days, float(days)), _sums(records, own, count)


def _sums(records: SalesReport, own: np.ndarray, count: int) -> dict[str, Any]:
    """Each item's figures in these records. Refunds can outnumber sales, but no sum goes below 0."""
    return {
        name: np.bincount(records.item[own], figures[own], count).clip(0).astype(np.float32)
        for name in ("units", "takings", "offer_units")
        if (figures := getattr(records, name)) is not None
    }


def _weekday(day: int) -> int:
    return (day - 1) % 7


def _trade_by_day(first: int, totals: np.ndarray) -> Floats:
    """Each day's usual share of the week's trade, times 7; 0 for a day without a sale."""
    weekday, opened = (np.arange(len(totals)) + _weekday(first)) % 7, totals > 0
    if not opened.any():
        return np.ones(len(totals))
    seen, open_count = np.bincount(weekday, minlength=7), np.bincount(weekday[opened], minlength=7)
    usual = np.bincount(weekday, totals, 7) / np.maximum(open_count, 1)
    # One empty weekday may be a holiday. An empty Sunday, or a weekday that is empty twice, is the shop's habit.
    closed = (open_count == 0) & ((seen > 1) | ((seen == 1) & (np.arange(7) == _SUNDAY)))
    usual[(open_count == 0) & ~closed] = totals[opened].mean()
    return 7 * usual[weekday] / usual.sum() * opened
