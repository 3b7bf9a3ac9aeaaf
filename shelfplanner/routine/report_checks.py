"""Question a sales report before it is believed: its days, its level, and whether it lists everything that sold."""

from collections.abc import Collection
from datetime import date

import numpy as np

from shelfplanner.notes import Note
from shelfplanner.store.history import History
from shelfplanner.store.sales_report import SalesReport

_USUAL_DAYS = (1, 7, 14, 28, 31, 91, 182, 365)
# The usual level is that of this many days before the latest sales.
_RECENT_DAYS = 91
# A week given as a fortnight is out by 2. Less than a week can be out by more, with no mistake.
_ODD_LEVEL = 1.7
_ODD_LEVEL_OF_A_FEW_DAYS = 3.5
_FEWEST_UNITS = 50
# More items than these must be missing, beyond those that chance explains, and more than this share.
_FEWEST_MISSING = 5
_SHARE_MISSING = 0.2
# A whole report has items that sold just one; a list of top sellers stops above that, or leaves out most items.
_LEAST_OF_A_TOP_SELLER = 2
_MOST_MISSING = 0.6


class ReportDoubt(Note):
    """Something about a report that the manager should confirm. It was added all the same."""


class DaysInFuture(ReportDoubt):
    template = "These sales run to {last:%d %b %Y}, which is still to come. Check the dates, and which is the month."
    last: date


class UnusualLevel(ReportDoubt):
    template = (
        "These sales are {percent:,.0f}% of the shop's usual level for {days:,} days; their size suits about "
        "{likely_days:,}. Check the days, and that the report is this shop's."
    )
    percent: float
    days: int
    likely_days: int


class TopSellersOnly(ReportDoubt):
    template = (
        "This looks like a list of top sellers: it lacks {missing:,} of the {usual:,} items that usually sell. "
        "Those keep their earlier figures."
    )
    missing: int
    usual: int


class PerhapsTopSellers(ReportDoubt):
    template = (
        "The sales list only {listed:,} of the {count:,} items, and none that sold little. The others are taken to "
        "have sold nothing. If this is a list of top sellers, export the whole report instead."
    )
    listed: int
    count: int


def first_doubts(report: SalesReport, dated: bool, item_count: int) -> tuple[ReportDoubt, ...]:
    """What is doubtful in the first sales of a shop with this many items, which no history can be held against."""
    totals = np.bincount(report.item, report.units, len(report.skus))
    lacks_most = item_count - len(totals) > max(_FEWEST_MISSING, _MOST_MISSING * item_count)
    is_cut_off = lacks_most and totals.min() > _LEAST_OF_A_TOP_SELLER
    doubts = (
        future_days(report, date.today()) if dated else None,
        PerhapsTopSellers(len(totals), item_count) if is_cut_off else None,
    )
    return tuple(filter(None, doubts))


def future_days(report: SalesReport, today: date) -> DaysInFuture | None:
    last = date.fromordinal(report.span[1] - 1)
    return DaysInFuture(last) if last > today else None


def unusual_level(history: History, report: SalesReport, silent: Collection[str]) -> UnusualLevel | None:
    """A note if the items that have a history sold far more or less in the report than they usually do."""
    usual = _usual_rates(history, [*report.skus, *silent])
    sold = np.bincount(report.item, report.units, len(usual))[usual > 0].sum()
    days = report.days_covered
    expected = usual[usual > 0].sum() * days
    if max(sold, expected) < _FEWEST_UNITS or not expected:
        return None
    level, odd = float(sold / expected), _ODD_LEVEL if days >= 7 else _ODD_LEVEL_OF_A_FEW_DAYS
    return None if 1 / odd < level < odd else UnusualLevel(100 * level, days, likely_days(level * days))


def top_sellers_only(history: History, report: SalesReport, silent: Collection[str]) -> TopSellersOnly | None:
    """A note if the report lacks too many of the `silent` items for them all to have sold nothing."""
    totals = np.bincount(report.item, report.units, len(report.skus))
    expected = _usual_rates(history, [*report.skus, *silent]) * report.days_covered
    sellers = expected > 0
    missing = int(sellers[len(totals) :].sum())
    # The chance of no sale, for sales more erratic than Poisson's.
    by_chance = float(((1 + expected[sellers] / 2) ** -2).sum())
    is_too_many = missing - by_chance >= max(_FEWEST_MISSING, _SHARE_MISSING * sellers.sum())
    is_cut_off = totals.min() >= _LEAST_OF_A_TOP_SELLER or missing > _MOST_MISSING * sellers.sum()
    return TopSellersOnly(missing, int(sellers.sum())) if is_too_many and is_cut_off else None


def likely_days(days: float) -> int:
    """The usual length of a report that is nearest to this many days."""
    return min(_USUAL_DAYS, key=lambda usual: abs(np.log(usual / max(days, 0.1))))


def _usual_rates(history: History, skus: list[str]) -> np.ndarray:
    """Each item's recent units a day; 0 for one without a history."""
    since = max((period.end for period in history.periods), default=0) - _RECENT_DAYS
    recent = [column for column, period in enumerate(history.periods) if period.end > since]
    units = history.units_of(skus)[:, recent]
    days = ~np.isnan(units) @ np.array([history.periods[column].trading_days for column in recent])
    return np.nansum(units, axis=1) / np.maximum(days, 1e-9)
