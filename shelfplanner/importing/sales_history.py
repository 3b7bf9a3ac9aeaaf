"""The period and the sales history of a first import: our own sheets, and the dated sales of other files."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shelfplanner.importing.cells.dates import Span
from shelfplanner.importing.cells.grid import Book, Cells, Sheet
from shelfplanner.importing.items.listing import ItemList
from shelfplanner.importing.items.money import number
from shelfplanner.importing.items.sales import Records
from shelfplanner.importing.options import ImportOptions
from shelfplanner.importing.tables.reading import figures
from shelfplanner.store.columns import FACINGS_SHEET, HISTORY_SHEET, HISTORY_SHEETS
from shelfplanner.store.draft import Draft
from shelfplanner.store.history import History
from shelfplanner.store.history_sheets import history_of_sheets
from shelfplanner.store.sales_report import SalesReport, with_report
from shelfplanner.store.values import Store


def saved_history(books: Sequence[Book]) -> History | None:
    """The history in a workbook that the program wrote."""
    for book in books:
        rows = {str(sheet.name): _with_gaps(sheet) for sheet in book.sheets if sheet.name in HISTORY_SHEETS}
        if rows.get(HISTORY_SHEET) and is_history_sheet(book, HISTORY_SHEET):
            return history_of_sheets(book.file, rows)
        if len(rows.get(FACINGS_SHEET, ())) > 1:
            return history_of_sheets(book.file, {FACINGS_SHEET: rows[FACINGS_SHEET]})
    return None


def _with_gaps(sheet: Sheet) -> list[Cells]:
    """The rows with the empty ones put back, so that an error names the right cell."""
    rows = dict(zip(sheet.numbers, sheet.rows, strict=True))
    return [rows.get(row, ()) for row in range(1, max(rows, default=0) + 1)]


def is_history_sheet(book: Book, name: str | None) -> bool:
    """Whether a sheet is one of ours. A till may call its own export Sales history, too."""
    if name == FACINGS_SHEET or name not in HISTORY_SHEETS:
        return name == FACINGS_SHEET
    sheet = next((sheet for sheet in book.sheets if sheet.name == HISTORY_SHEET), None)
    return sheet is not None and (len(sheet.rows) < 2 or any(row[0] in ("Days", "Dated") for row in sheet.rows))


def settle_period(
    lists: list[ItemList], stated: float | None, has_settings: bool, options: ImportOptions
) -> float | None:
    """The days that Units sold covers: those `stated` on the Store sheet, or else those of the first list that knows.

    Sales over any other number of days are scaled to them.
    """
    selling = [items for items in lists if not items.fields.isdisjoint(("units_sold", "base_demand"))]
    for items in [items for items in selling if items.is_sales] or selling:
        _apply_stated_days(items, options)
    known = next((items.period_days for items in selling if items.period_days), None)
    if stated is None and known and selling[0].period_days is None:
        if has_settings and selling[0].table.mapping.is_clean:
            stated = Store.period_days
        else:
            # Figures for days that nobody knows give way to those of a dated report.
            selling[0].derived.add("units_sold")
    days = stated or known
    for items in selling:
        if days and items.period_days not in (None, days):
            _scale(items, days)
    return days


def _scale(items: ItemList, days: float) -> None:
    for cells in (entry.cells for entry in items.entries):
        if units := number(cells.get("units_sold")):
            cells["units_sold"] = round(units * days / (items.period_days or days), 6)
    message = f"These sales cover {items.period_days:,} days. Units sold is their rate over the store's {days:g} days."
    items.table.issues.warn(message)


def _apply_stated_days(items: ItemList, options: ImportOptions) -> None:
    """Gives a report the days that the user states, unless its own rows or columns are dated."""
    records = items.records
    if options.days is None and options.first_day is None:
        return
    if records is not None and not records.is_one_period:
        if records.dated:
            items.table.issues.warn("These sales have dates of their own, so the days given were not used.")
        elif options.first_day is not None:
            items.records = records.starting(options.first_day.toordinal())
        return
    items.period_days, items.records = options.days or items.period_days, None
    if options.first_day is not None and items.period_days:
        units = figures([entry.cells.get("units_sold") for entry in items.entries])
        span = Span(options.first_day.toordinal(), items.period_days)
        files = ", ".join(dict.fromkeys(part.table.detected.file for part in items.parts))
        items.records = replace(Records.of_totals(units, span), files=((0, files),))
        if records is not None and len(items.parts) == 1:
            days = np.full(len(records.days), span.days)
            items.records = replace(records.starting(span.first), days=days)


def with_history(draft: Draft, report: SalesReport, dated: bool) -> Draft:
    """The draft with a first report in its history. Its Units sold and its period stay as they are."""
    listed = set(report.skus)
    silent = [row.text("sku") for row in draft.items if row.get("units_sold") == 0 and row.text("sku") not in listed]
    history, _ = with_report(draft.history, report, [sku for sku in silent if sku], dated)
    rows = tuple(
        replace(row, cells={"units_reported": units, **row.cells})
        if isinstance(units := row.get("units_sold"), int | float) and row.text("sku") in history.row_of
        else row
        for row in draft.items
    )
    return replace(draft, items=rows, history=history)
