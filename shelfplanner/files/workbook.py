"""The clean workbook and the empty template."""

from pathlib import Path
from typing import Any

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from shelfplanner.files.sheet_writing import GENERAL, TEXT, Book, Heading, Styled, add_sheet, new_workbook
from shelfplanner.settings import ShouldStop
from shelfplanner.store.columns import (
    CATEGORIES,
    FIGURE_SHEETS,
    FIRST_FIGURES_SHEET,
    ITEM_NEEDS,
    ITEMS,
    REPORTS_SHEET,
    RULES,
    SETTINGS,
    SHELVES,
    TABLES,
    Column,
    Table,
)
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.history import History
from shelfplanner.store.history_sheets import history_sheets
from shelfplanner.store.shop_rules import number_in

# What a store begun from nothing starts with.
TEMPLATE = Draft(
    settings=Row({"period_days": 7, "max_facings": 12, "keep_top_sellers_percent": 20, "planning": "careful"})
)

_LAST_ROW = 1_048_576
_HISTORY_TEXTS = ("SKU", "From", "Not before", "Category", "File")
_HISTORY_NOTES = {
    FIGURE_SHEETS["units"]: "Units sold in the period from each date. Empty: no report on that item.",
    FIGURE_SHEETS["takings"]: "The money paid in the period from each date.",
    FIGURE_SHEETS["offer_units"]: "Units sold on promotion in the period from each date.",
    FIGURE_SHEETS["sale_days"]: "The days with a sale, added up: 1 for the period's first, 2 for its second, then 4.",
    REPORTS_SHEET: "The report that each column of Sales history came from.",
    FIRST_FIGURES_SHEET: "Each item's figures before later reports replaced them. They return if those are removed.",
}
# Written even when empty, because they are the next thing that a manager fills in.
_ALWAYS = {
    CATEGORIES.key: ("min_width_cm", "max_width_cm"),
    SHELVES.key: ("height_cm", "depth_cm"),
    RULES.key: ("column", "value", "category"),
}


def write_workbook(draft: Draft, path: str | Path, *, should_stop: ShouldStop | None = None) -> None:
    """Raises SaveError if it cannot be written, and Cancelled if stopped. Either leaves any earlier file whole."""
    with new_workbook(path, should_stop) as book:
        add_draft(book, draft)


def write_template(path: str | Path, *, should_stop: ShouldStop | None = None) -> None:
    """Every sheet and column, each with its note, and no rows."""
    with new_workbook(path, should_stop) as book:
        add_draft(book, TEMPLATE, everything=True)


def add_draft(book: Book, draft: Draft, everything: bool = False) -> None:
    """The draft's sheets. Optional sheets and columns that hold nothing are left out, unless `everything`."""
    title = str(draft.settings.get("name") or "")
    for table in TABLES.values():
        rows = draft.rows(table.key)
        if table is SETTINGS:
            _add_settings(book, draft, title, everything)
        elif rows or everything or table in (ITEMS, CATEGORIES):
            columns = table.columns if everything else columns_in_use(table, rows)
            keys = [column.key for column in columns]
            cells: list[tuple[Any, ...]] = [tuple(map(row.cells.get, keys)) for row in book.watched(rows)]
            if table is RULES:
                cells = [(*row[:-1], _amount_cell(row[-1])) for row in cells]
            sheet = add_sheet(book, table.sheet, [_heading(table, column) for column in columns], cells, title=title)
            for number, column in enumerate(columns, 1):
                letter = get_column_letter(number)
                _validate(sheet, column, f"{letter}2:{letter}{_LAST_ROW}")
    if draft.history is not None:
        _add_history(book, draft.history, title)


def columns_in_use(table: Table, rows: tuple[Row, ...]) -> tuple[Column, ...]:
    """Those that hold something, and those that must."""
    keys = set(_ALWAYS.get(table.key, ())).union(*(row.cells for row in rows))
    if table is ITEMS:
        keys.update(group[0] for group in ITEM_NEEDS if keys.isdisjoint(group))
    return tuple(column for column in table.columns if column.required or column.key in keys)


def _amount_cell(amount: Cell) -> Cell | Styled:
    """A rule's Amount as a number where it is one. Its column holds text, so that Excel leaves 3-4 alone."""
    number = number_in(str(amount))
    is_plain = number is not None and f"{number:g}" == amount
    return Styled(number, GENERAL) if is_plain else amount


def _heading(table: Table, column: Column) -> Heading:
    needed = column.required or (table is ITEMS and any(column.key in group for group in ITEM_NEEDS))
    return Heading(column.header, _number_format(column), column.note, strong=needed)


def _number_format(column: Column) -> str:
    # The sign is only shown, and scales nothing. It tells a reader that 0.5 is half a per cent, not a half.
    return TEXT if column.kind == "text" else 'General"%"' if column.is_percent else GENERAL


def _add_history(book: Book, history: History, title: str) -> None:
    for name, rows in history_sheets(history):
        header, *body = book.watched(rows)
        headings = [Heading(each, TEXT if each in _HISTORY_TEXTS else GENERAL) for each in header]
        headings[0] = Heading(header[0], headings[0].number_format, _HISTORY_NOTES.get(name, ""))
        add_sheet(book, name, headings, body, title=title, filters=name not in FIGURE_SHEETS.values())


def _add_settings(book: Book, draft: Draft, title: str, everything: bool) -> None:
    settings = draft.settings
    columns = [
        column
        for column in SETTINGS.columns
        if everything or settings.get(column.key) is not None or (column.required and not draft.has_shelves)
    ]
    rows = [
        [
            Styled(column.header, note=column.note, bold=column.required),
            Styled(settings.get(column.key), _number_format(column)),
        ]
        for column in columns
    ]
    headings = [
        Heading("Setting", note="Leave these names as they are.", width=24),
        Heading("Value", note="Each setting's own note says what it means.", width=44),
    ]
    sheet = add_sheet(book, SETTINGS.sheet, headings, rows, title=title, filters=False)
    for number, column in enumerate(columns, 2):
        _validate(sheet, column, f"B{number}")


def _validate(sheet: Any, column: Column, cells: str) -> None:
    """Excel then warns of a bad number as it is typed, and offers the kinds of rule."""
    if column.choices and column.required:
        choices = DataValidation(type="list", formula1=f'"{",".join(column.choices)}"', allow_blank=True)
        choices.add(cells)
        sheet.data_validations.append(choices)
    if column.kind in ("text", "flag"):
        return
    rule = DataValidation(
        type="whole" if column.kind == "whole" else "decimal",
        operator="between",
        formula1=f"{column.least:.15g}".upper(),
        formula2=f"{column.most:.15g}".upper(),
        allow_blank=True,
        showErrorMessage=True,
        errorStyle="warning",
        errorTitle=column.header,
        error=f"Shelfplanner cannot use this value. {column.note}",
    )
    rule.add(cells)
    sheet.data_validations.append(rule)
