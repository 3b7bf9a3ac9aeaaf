"""Add, remove and re-date a project's sales reports, and log facings that were changed in the shop."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from shelfplanner.errors import InputError
from shelfplanner.notes import Note
from shelfplanner.routine.report_checks import DaysInFuture, future_days, top_sellers_only, unusual_level
from shelfplanner.routine.units_sold import latest_batches, period_days, with_history
from shelfplanner.store.build import check_draft
from shelfplanner.store.cells import usable_number
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.history import FacingChange, History, Reset
from shelfplanner.store.reports import FIRST_BATCH, Report, SalesPeriod
from shelfplanner.store.sales_report import SalesReport, with_report
from shelfplanner.store.unscanned import with_sellers_found

_UNDATED_END = date(2001, 1, 1).toordinal()


class ReportSummary(NamedTuple):
    """A sales report in a store's history."""

    id: int
    # Empty for sales whose file is not known.
    file: str
    # None for sales that came with no dates.
    first_day: date | None
    days: int
    units: float


class SalesAdded(Note):
    template = "Added the sales of {first:%d %b %Y} to {last:%d %b %Y}: {days:,} days, {units:,.0f} units."
    first: date
    last: date
    days: int
    units: float


class DaysRepeated(Note):
    template = "The project already had {days:,} of those days. They count once."
    days: int


class SalesAreOlder(Note):
    template = "The project has later sales than these, so Units sold stays as it is."


class UnitsSoldStays(Note):
    template = "No report is left for {count:,} items, so their Units sold stays until you add one or type another."
    count: int


def summaries(history: History | None) -> tuple[ReportSummary, ...]:
    """The history's reports, in the order added."""
    reports = history.reports if history else ()
    return tuple(ReportSummary(each.id, each.file, each.first_day, each.days, each.total_units) for each in reports)


def find_report(draft: Draft, number: int) -> Report:
    """The report with this id. Raises InputError if there is none."""
    return _find(draft, number)[1]


def add_sales(
    draft: Draft, report: SalesReport, silent: Collection[str] = (), complete: bool | None = None
) -> tuple[Draft, tuple[Note, ...]]:
    """The draft with a report in its history, and what to tell or ask the manager. The report's SKUs are the draft's.

    `silent` names the items that the report covers but does not list. They sold nothing if the report is `complete`,
    which is otherwise judged from their history. Units sold becomes the report's rate over the project's own period.
    """
    first, end = report.span
    old = _with_undated_sales(draft)
    only_top = top_sellers_only(old, report, silent) if complete is None else None
    if only_top or complete is False:
        silent = ()
    history, repeated = with_report(old, report, silent)
    span = date.fromordinal(first), date.fromordinal(end - 1)
    notes: list[Note | None] = [SalesAdded(*span, days=end - first, units=float(report.units.sum()))]
    if repeated:
        notes.append(DaysRepeated(repeated))
    if history is old:
        return draft, tuple(filter(None, notes))
    notes += [future_days(report, date.today()), unusual_level(old, report, silent), only_top]
    if not old.reports and any(row.get("base_demand") is not None for row in draft.items):
        # Base demand came first, and must come back if these reports are removed.
        history = replace(history, reports=tuple(replace(each, batch=1) for each in history.reports))
    batch = history.reports[-1].batch
    draft = with_sellers_found(draft, {report.skus[item] for item in np.unique(report.item[report.units > 0]).tolist()})
    if batch not in latest_batches(history).values():
        notes.append(SalesAreOlder())
    return with_history(draft, history, batch, keep_typed=False), tuple(filter(None, notes))


def remove_report(draft: Draft, number: int) -> tuple[Draft, tuple[Note, ...]]:
    """The draft as if the sales of the report with this id had never been added. Its prices and new items stay."""
    history, report = _find(draft, number)
    left = [each for each in history.reports if each is not report]
    # A reset without a day must not wait for sales that a misdated report had put in the future.
    after = _with_resets_waiting(history, report, min(report.end or 0, date.today().toordinal())).with_reports(left)
    draft = with_history(draft, after, report.batch, keep_typed=True)
    if len(left) == 1 and left[0].is_total and left[0].end is None and report.batch != FIRST_BATCH:
        # That one only stood for the first Units sold, which is back.
        return replace(draft, history=History.of((), after.resets) if after.resets else None), ()
    restored = set() if report.batch == FIRST_BATCH else {each.sku for each in history.first_figures}
    uncovered = report.row_of.keys() - after.row_of.keys() - restored
    count = sum(row.text("sku") in uncovered for row in draft.items)
    return draft, (UnitsSoldStays(count),) if count else ()


def redate_report(
    draft: Draft, number: int, first_day: date | None = None, days: int | None = None
) -> tuple[Draft, tuple[Note, ...]]:
    """The draft with the report that has this id on other days. What is not given stays as it is."""
    history, report = _find(draft, number)
    if (first_day := first_day or report.first_day) is None:
        raise InputError(f"Report {number} has no dates yet. Give its first day.")
    if days is not None and days < 1:
        raise InputError(f"A report cannot cover {days} days. Give 1 or more.")
    if days not in (None, report.days) and not report.is_total:
        raise InputError(
            f"Report {number} has dates of its own for {report.days:,} days, so only its first day can be changed. "
            "If it was misread, replace it."
        )
    moved = report.starting(first_day.toordinal(), days)
    reports = [moved if each is report else each for each in history.reports]
    after = _with_resets_waiting(history, report, moved.span[1]).with_reports(reports)
    last = date.fromordinal(moved.span[1] - 1)
    notes = (DaysInFuture(last),) if last > date.today() else ()
    return with_history(draft, after, report.batch, keep_typed=True), notes


def with_period(draft: Draft, days: float) -> Draft:
    """The draft with its money and units stated for a period of this many days."""
    scale = days / period_days(draft)

    def scaled(row: Row) -> Row:
        units = {key: usable_number(ITEMS, row, key) for key in ("units_sold", "units_reported", "base_demand")}
        return row.with_cells({key: round(each * scale, 6) for key, each in units.items() if each is not None})

    if scale == 1:
        return draft
    items, settings = tuple(map(scaled, draft.items)), draft.settings.with_cells({"period_days": days})
    return replace(draft, items=items, settings=settings)


def with_facings_logged(before: Draft, after: Draft, day: date | None = None) -> Draft:
    """`after`, with its facings' differences from `before` logged as a change made in the shop.

    Without this, a difference is a correction: the history is then read as if the new facings had always held.
    """
    old, new = check_draft(before).store, check_draft(after).store
    if old is None or new is None:
        return after
    known = {item.sku: item.current_facings for item in old.items if not item.elsewhere}
    changes = tuple(
        FacingChange(item.sku, was, item.current_facings)
        for item in new.items
        if (was := known.get(item.sku)) is not None and item.current_facings not in (None, was)
        if item.current_facings is not None
    )
    if not changes:
        return after
    rows = tuple(
        row.with_cells({"sold_facings": known.get(row.text("sku"))}) if row.get("sold_facings") is None else row
        for row in after.items
    )
    history = (after.history or History()).with_reset(Reset(day.toordinal() if day else None, changes))
    return replace(after, items=rows, history=history)


def _find(draft: Draft, number: int) -> tuple[History, Report]:
    history = draft.history or History()
    for report in history.reports:
        if report.id == number:
            return history, report
    known = ", ".join(str(report.id) for report in history.reports)
    raise InputError(f"There is no sales report {number}. " + (f"Choose from {known}." if known else "There are none."))


def _with_resets_waiting(history: History, report: Report, day: int) -> History:
    """The history in which the resets that followed this report, with no day of their own, follow `day` instead."""
    if report.end is None:
        return history
    waits_for = [reset.not_before or (None if reset.day else history.end) for reset in history.resets]
    pairs = zip(history.resets, waits_for, strict=True)
    return replace(history, resets=tuple(replace(r, not_before=day) if end == report.end else r for r, end in pairs))


def _with_undated_sales(draft: Draft) -> History:
    """The history, begun with the project's Units sold if it has no sales yet: those are evidence too."""
    history = draft.history or History()
    if history.periods:
        return history
    known = {
        row.text("sku"): units
        for row in draft.items
        if (units := usable_number(ITEMS, row, "units_sold")) is not None
        # The figure of an item that was not stocked is a guess.
        if row.cells.get("sold_facings", row.get("current_facings")) != 0
        # That of a report which was removed is not to be trusted.
        if row.get("units_reported") != units
    }
    if not known:
        return history
    days = max(1, round(period_days(draft)))
    period = SalesPeriod(_UNDATED_END - days, days, period_days(draft), dated=False)
    units_sold = np.array([list(known.values())], np.float32).T
    file = draft.items[0].place("units_sold")[0] or ""
    return history.with_reports([Report(tuple(known), (period,), units_sold, file=file)])
