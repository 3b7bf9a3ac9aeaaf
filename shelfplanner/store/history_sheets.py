"""The history as sheets of a workbook, and back."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from itertools import compress, groupby
from typing import Any

import numpy as np

from shelfplanner.errors import InputError, Problem
from shelfplanner.store.columns import (
    FACINGS_SHEET,
    FIGURE_SHEETS,
    FIRST_FIGURES_SHEET,
    HISTORY_SHEET,
    HISTORY_SHEETS,
    REPORTS_SHEET,
)
from shelfplanner.store.history import FacingChange, FirstFigures, History, Reset
from shelfplanner.store.reports import FIGURES, FIRST_BATCH, Report, SalesPeriod, SalesTable, unknown_figures

Rows = Sequence[Sequence[Any]]

# The first rows of a sheet of figures describe its columns.
_DESCRIPTIONS = ("Days", "Trading days", "Dated")
_RESET_HEADERS = (
    "Reset", "From", "SKU", "Facings before", "Facings after",
    "Category", "Gain a week", "Gain at least", "Gain at most", "Not before",
)  # fmt: skip
_REPORT_HEADERS = ("Report", "File", "Batch", "From", "Days", "Sheets")
_FIRST_FIGURE_HEADERS = ("SKU", "Units sold a week", "Units reported a week", "Base demand a week", "Facings when sold")


def history_sheets(history: History) -> Iterator[tuple[str, Iterator[Sequence[Any]]]]:
    """The name and rows of each sheet that has something to hold. The first row is the header."""
    reports = history.reports
    for name, sheet in FIGURE_SHEETS.items():
        if having := [report for report in reports if name in report.tables]:
            yield sheet, _figure_rows(having, history.skus, name)
    if any((report.id, report.file, report.batch) != (1, "", FIRST_BATCH) for report in reports):
        yield REPORTS_SHEET, _report_rows(reports)
    if history.first_figures:
        yield FIRST_FIGURES_SHEET, iter([_FIRST_FIGURE_HEADERS, *history.first_figures])
    if history.resets:
        yield FACINGS_SHEET, _reset_rows(history)


def history_of_sheets(file: str, rows: Mapping[str, Rows]) -> History:
    """Read the sheets by name, headers included; any may be absent. A day is ISO text or a `date`."""
    sheets = {name: _Sheet(file, name, rows.get(name, ())) for name in HISTORY_SHEETS}
    reports = _read_reports(sheets) if sheets[HISTORY_SHEET].rows else []
    return History.of(reports, _read_resets(sheets[FACINGS_SHEET]), _read_first_figures(sheets[FIRST_FIGURES_SHEET]))


def _iso(day: int | None) -> str | None:
    return None if day is None else date.fromordinal(day).isoformat()


def _figure_rows(reports: Sequence[Report], skus: tuple[str, ...], name: str) -> Iterator[list[Any]]:
    """A header of first days, the rows that describe each period, then a row for each item. Reports stand in turn."""
    periods = [period for report in reports for period in report.periods]
    yield ["SKU", *(_iso(period.first_day) for period in periods)]
    for row, label in enumerate(_DESCRIPTIONS):
        yield [label, *((p.days, p.trading_days, "Yes" if p.dated else "No")[row] for p in periods)]
    table = np.hstack([report.figures_of(name, skus) for report in reports])
    for sku, figures in zip(skus, table, strict=True):
        # As the shortest text that gives the same 32 bits: 6.36, and not 6.360000133514404.
        yield [sku, *(None if each == "nan" else float(each) for each in figures.astype(str))]


def _report_rows(reports: Sequence[Report]) -> Iterator[Sequence[Any]]:
    """A row for each period of each report."""
    yield _REPORT_HEADERS
    for report in reports:
        sheets = ", ".join(FIGURE_SHEETS[name] for name in report.tables)
        for period in report.periods:
            yield report.id, report.file, report.batch, _iso(period.first_day), period.days, sheets


def _reset_rows(history: History) -> Iterator[Sequence[Any]]:
    """Each reset's changes, then what it promised."""
    yield _RESET_HEADERS
    for number, reset in enumerate(history.resets, 1):
        lead, waits_for = [number, _iso(reset.day)], _iso(reset.not_before)
        for change in reset.changes:
            yield [*lead, *change, None, None, None, None, waits_for]
        for category, gain in reset.promised:
            yield [*lead, None, None, None, category, gain, None, None, waits_for]
        if reset.promised_low is not None:
            yield [*lead, None, None, None, None, None, reset.promised_low, reset.promised_high, waits_for]


class _Sheet:
    """Typed cells by row and column, with an error that names any which is not as it was written."""

    def __init__(self, file: str, name: str, rows: Rows) -> None:
        self.file, self.name, self.rows = file, name, rows

    def cell(self, row: int, column: int) -> Any:
        cells = self.rows[row] if row < len(self.rows) else ()
        return cells[column] if column < len(cells) and cells[column] != "" else None

    def holds(self, row: int, column: int) -> bool:
        return self.cell(row, column) is not None

    def filled_rows(self) -> list[int]:
        """The rows under the header that have a first cell."""
        return [row for row in range(1, len(self.rows)) if self.holds(row, 0)]

    def number(self, row: int, column: int, least: float = -np.inf) -> float:
        cell = self.cell(row, column)
        if not isinstance(cell, int | float) or not least <= cell < np.inf:
            raise self.error(row, column, "a number" if least < 0 else f"a number, {least:g} or more")
        return float(cell)

    def day(self, row: int, column: int) -> int:
        try:
            return date.fromisoformat(str(self.cell(row, column))[:10]).toordinal()
        except ValueError:
            raise self.error(row, column, "a date such as 2026-01-31") from None

    def error(self, row: int, column: int, wanted: str) -> InputError:
        from openpyxl.utils import get_column_letter

        message = f"This cell should hold {wanted}. Correct it, or delete the sheet to do without the history."
        return InputError(
            [Problem("error", message, self.file, self.name, f"{get_column_letter(column + 1)}{row + 1}")]
        )


def _read_reports(sheets: Mapping[str, _Sheet]) -> list[Report]:
    """The reports that own the columns of the sheets of figures. Columns that none claims make one more."""
    columns = _FigureColumns({name: _read_figures(sheets[s]) for name, s in FIGURE_SHEETS.items() if sheets[s].rows})
    index = sheets[REPORTS_SHEET]
    rows_of = defaultdict(list)
    for row in index.filled_rows():
        rows_of[int(index.number(row, 0, 1))].append(row)
    reports = []
    for number, rows in rows_of.items():
        spans = [(index.day(row, 3), int(index.number(row, 4, 1))) for row in rows]
        held_in = str(index.cell(rows[0], 5) or "")
        if report := columns.take(spans, [name for name, sheet in FIGURE_SHEETS.items() if sheet in held_in]):
            file, batch = str(index.cell(rows[0], 1) or ""), int(index.number(rows[0], 2, 0))
            reports.append(replace(report, id=number, file=file, batch=batch))
    if report := columns.take(columns.spans_left(), list(FIGURE_SHEETS)):
        number = max(rows_of, default=0) + 1
        reports.append(replace(report, id=number, batch=number if reports else FIRST_BATCH))
    return reports


class _FigureColumns:
    """The columns of the sheets of figures, found by their days, so that one may be deleted in Excel."""

    def __init__(self, tables: Mapping[str, SalesTable]) -> None:
        self.tables = tables
        self.left: dict[tuple[str, int, int], list[int]] = defaultdict(list)
        for name, table in tables.items():
            for column, period in enumerate(table.periods):
                self.left[name, period.first_day, period.days].append(column)

    def spans_left(self) -> list[tuple[int, int]]:
        return [(first, days) for (name, first, days), own in self.left.items() if name == "units" for _ in own]

    def take(self, spans: list[tuple[int, int]], names: list[str]) -> Report | None:
        """A report of the first columns that are left for these days, with units and any of these other figures."""
        units = self.tables["units"]
        found = [(span, self.left["units", *span].pop(0)) for span in sorted(spans) if self.left["units", *span]]
        if not found:
            return None
        own = units.units[:, [column for _, column in found]]
        covered = ~np.isnan(own).all(axis=1)
        skus = tuple(compress(units.skus, covered))
        figures: dict[str, Any] = {"units": own[covered]}
        for name in (self.tables.keys() & names) - {"units"}:
            table, figures[name] = self.tables[name].units_of(skus), unknown_figures(name, (len(skus), len(found)))
            for number, (span, _) in enumerate(found):
                if self.left[name, *span]:
                    column = table[:, self.left[name, *span].pop(0)]
                    figures[name][:, number] = np.nan_to_num(column, nan=FIGURES[name][1])
        return Report(skus, tuple(units.periods[column] for _, column in found), **figures)


def _read_figures(sheet: _Sheet) -> SalesTable:
    """A sheet of figures, as the `units` of a table whose periods are in the sheet's order."""
    # Found by name, since sorting in Excel moves them among the items.
    labels = [str(sheet.cell(row, 0) or "") for row in range(len(sheet.rows))]
    for row, name in enumerate(_DESCRIPTIONS, 1):
        if name not in labels:
            raise sheet.error(row, 0, f"“{name}”")
    days, trading, dated = described = [labels.index(name) for name in _DESCRIPTIONS]
    periods = {
        column: SalesPeriod(
            first_day=sheet.day(0, column),
            days=int(sheet.number(days, column, 1)),
            trading_days=sheet.number(trading, column, 0.0001),
            dated=sheet.cell(dated, column) not in ("No", False),
        )
        for column in range(1, len(sheet.rows[0]))
        if sheet.cell(0, column) is not None
    }
    columns = list(periods)
    rows: dict[str, int] = {}
    for row, sku in enumerate(labels):
        if row and sku and row not in described and rows.setdefault(sku, row) != row:
            raise sheet.error(row, 0, "a SKU that no other row has")
    units = [[np.nan if sheet.cell(r, c) is None else sheet.number(r, c, 0) for c in columns] for r in rows.values()]
    table = np.array(units, np.float32).reshape(len(rows), len(columns))
    return SalesTable(tuple(rows), tuple(periods.values()), table)


def _read_first_figures(sheet: _Sheet) -> list[FirstFigures]:
    figures = []
    for row in sheet.filled_rows():
        sold, reported, base, facings = (sheet.number(row, c, 0) if sheet.holds(row, c) else None for c in range(1, 5))
        figures.append(
            FirstFigures(str(sheet.cell(row, 0)), sold, reported, base, None if facings is None else int(facings))
        )
    return figures


def _read_resets(sheet: _Sheet) -> tuple[Reset, ...]:
    numbers = {row: sheet.number(row, 0) for row in sheet.filled_rows()}
    resets = []
    for _, group in groupby(sorted(numbers, key=numbers.__getitem__), numbers.__getitem__):
        rows = list(group)
        changes, promised, ranges = ([row for row in rows if sheet.cell(row, c) is not None] for c in (2, 5, 7))
        resets.append(
            Reset(
                day=None if sheet.cell(rows[0], 1) is None else sheet.day(rows[0], 1),
                changes=tuple(
                    FacingChange(str(sheet.cell(r, 2)), int(sheet.number(r, 3, 0)), int(sheet.number(r, 4, 0)))
                    for r in changes
                ),
                promised=tuple((str(sheet.cell(r, 5)), sheet.number(r, 6)) for r in promised),
                promised_low=sheet.number(ranges[0], 7) if ranges else None,
                promised_high=sheet.number(ranges[0], 8) if ranges else None,
                not_before=sheet.day(rows[0], 9) if sheet.holds(rows[0], 9) else None,
            )
        )
    return tuple(resets)
