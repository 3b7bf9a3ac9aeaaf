"""The sales in newer files, as a dated report under the project's SKUs."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from shelfplanner.importing.assembling import Imported
from shelfplanner.importing.cells.dates import Span
from shelfplanner.importing.items.money import number
from shelfplanner.importing.items.sales import Records
from shelfplanner.notes import Note
from shelfplanner.routine.report_checks import ReportDoubt, likely_days
from shelfplanner.routine.units_sold import period_days
from shelfplanner.store.cells import usable_number
from shelfplanner.store.columns import SETTINGS
from shelfplanner.store.draft import Draft
from shelfplanner.store.reports import Report
from shelfplanner.store.sales_report import SalesReport

# Fresh sales never repeat this share of the old figures.
_SAME_FIGURES = 0.9


class DaysUnknown(Note):
    template = (
        "These sales have no dates. Which days do they cover? By their size, about {days:,} days, "
        "perhaps from {first_day:%d %b %Y}."
    )
    first_day: date
    days: int


class FirstDayAssumed(Note):
    template = "The report does not say when its {days:,} days began. They were taken to begin on {first_day:%d %b %Y}."
    first_day: date
    days: int


class SalesKnown(Note):
    template = "These sales figures are the ones that the project already has, so they were not added again."


class SameFigures(ReportDoubt):
    template = "These are the very figures of report {number}, from {file}. If its days were wrong, remove it."
    number: int
    file: str


class ReportRedated(Note):
    template = (
        "These are the figures that were added from {file} as {old_days:,} days. That report now covers "
        "{first:%d %b %Y} to {last:%d %b %Y}, and counts once."
    )
    file: str
    old_days: int
    first: date
    last: date


class NewReport(NamedTuple):
    """What newer files hold for the history."""

    # None if there is nothing to add.
    records: SalesReport | None
    notes: tuple[Note, ...] = ()
    # The id of a report with the same figures, of which these are only the right days.
    redates: int | None = None


def new_report(draft: Draft, imported: Imported, skus: Mapping[str, str], replaced: Report | None = None) -> NewReport:
    """The files' sales, under the SKUs that `skus` gives for theirs. Without dates, they take a `replaced` report's."""
    if imported.sales is not None and imported.sales_are_dated:
        dated = records_of(imported.sales).report([skus.get(sku) for sku in imported.sales.skus])
        return _unless_held(draft, dated)
    sold = {
        skus[row.text("sku")]: units
        for row in imported.draft.items
        if (units := number(row.get("units_sold"))) is not None and row.text("sku") in skus
    }
    if not sold:
        return NewReport(None)
    known = {row.text("sku"): units for row in draft.items if (units := number(row.get("units_sold"))) is not None}
    pairs = np.array([(units, known[sku]) for sku, units in sold.items() if sku in known]).reshape(-1, 2)
    period = period_days(draft)
    stated = usable_number(SETTINGS, imported.draft.settings, "period_days") or (replaced.days if replaced else None)
    twin = _twin(draft, sold)
    is_known = round(stated or twin.days) == twin.days if twin else _are_known(pairs, period / (stated or period))
    if is_known and replaced is None:
        return NewReport(None, (SalesKnown(),))
    days = max(1, round(stated)) if stated else _likely_days(pairs, period)
    earlier = next((report for report in (replaced, twin) if report is not None and report.end), None)
    after_the_last = (draft.history.end if draft.history else None) or date.today().toordinal() - days
    first = earlier.span[0] if earlier else after_the_last
    if not stated:
        return NewReport(None, (DaysUnknown(date.fromordinal(first), days),))
    if imported.sales is None:
        records, names = Records.of_totals(np.array(list(sold.values())), Span(first, days)), list(sold)
        records = replace(records, files=((0, _files_of(imported.draft)),))
    else:
        records, names = records_of(imported.sales), [skus.get(sku, "") for sku in imported.sales.skus]
    found = _unless_held(draft, records.starting(first).report(names))
    return found if earlier else found._replace(notes=(FirstDayAssumed(date.fromordinal(first), days), *found.notes))


def records_of(sales: SalesReport) -> Records:
    return Records(
        sales.item, sales.first_day, sales.days, sales.units, True, sales.takings, sales.offer_units, sales.files
    )


def _files_of(draft: Draft) -> str:
    files = (origin.file for row in draft.items for origin in row.origins if "units_sold" in origin.letters)
    return ", ".join(sorted(set(files)))


def _unless_held(draft: Draft, records: SalesReport | None) -> NewReport:
    """The records, or only their days if they are a total that the history has on some of the same days."""
    if records is None or (records.days != records.days_covered).any():
        return NewReport(records)
    totals = np.bincount(records.item, records.units, len(records.skus)).tolist()
    twin = _twin(draft, dict(zip(records.skus, totals, strict=True)))
    if twin is None or twin.span == records.span:
        return NewReport(records)
    first, end = records.span
    if not twin.periods[0].days_within(first, end):
        return NewReport(records, (SameFigures(twin.id, twin.file),))
    note = ReportRedated(twin.file, twin.days, date.fromordinal(first), date.fromordinal(end - 1))
    return NewReport(records, (note,), twin.id)


def _twin(draft: Draft, sold: Mapping[str, float]) -> Report | None:
    """The last dated total in the history that has just these figures."""
    units = np.array(list(sold.values())).clip(0)
    for report in reversed(draft.history.reports if draft.history and np.count_nonzero(units) > 2 else ()):
        is_alike = report.is_total and report.end is not None and np.isclose(report.total_units, units.sum())
        if is_alike and np.allclose(np.nan_to_num(report.units_of(sold)[:, 0]), units):
            return report
    return None


def _are_known(pairs: np.ndarray, scale: float) -> bool:
    """Whether the new figures, each beside the project's, are the same once scaled to its period."""
    selling = pairs[pairs[:, 0] > 0]
    return len(selling) > 2 and bool(np.isclose(selling[:, 0] * scale, selling[:, 1]).mean() >= _SAME_FIGURES)


def _likely_days(pairs: np.ndarray, period: float) -> int:
    """The usual length of a report that best explains its units, at the project's rate of sale."""
    new, old = pairs.sum(axis=0)
    return likely_days(period * new / old if new > 0 and old > 0 else period)
