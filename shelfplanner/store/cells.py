"""What one cell may hold. Lengths become whole millimetres, so that fit is exact."""

import math

from shelfplanner.store.columns import Column, Table
from shelfplanner.store.days import read_date, read_day, read_ranges
from shelfplanner.store.draft import Cell, Row


def cell_fault(column: Column, cell: Cell) -> str | None:
    """Why a filled cell cannot be used, with the remedy; None if it can."""
    if cell is not None and column.choices and str(cell).strip().casefold() not in column.choices:
        otherwise = "" if column.required else ", or leave it empty"
        return f"{column.header} is “{cell}”. Enter {' or '.join(column.choices)}{otherwise}."
    if cell is not None and column.calendar:
        return _calendar_fault(column, str(cell))
    if cell is None or column.kind == "text":
        return None
    if column.kind == "flag":
        return None if isinstance(cell, bool) else f"{column.header} is “{cell}”. Enter Yes, or leave it empty."
    if isinstance(cell, str | bool) or not math.isfinite(cell):
        return f"{column.header} is “{cell}”, which is not a number. Enter a number."
    if cell < column.least:
        return f"{column.header} is {cell:g}. Enter {column.least:,.10g} or more."
    if cell > column.most:
        return f"{column.header} is {cell:g}. Enter {column.most:,.10g} or less."
    if column.kind == "whole" and cell != int(cell):
        return f"{column.header} is {cell:g}. Enter a whole number."
    return None


def _calendar_fault(column: Column, text: str) -> str | None:
    if column.calendar == "ranges" and read_ranges(text) is None:
        return f"{column.header} is “{text}”. Write it as 2026-03-02 to 2026-03-15, with ; between several."
    if column.calendar == "date" and read_date(text) is None:
        return f"{column.header} is “{text}”, which is not one clear day. Write it as 2026-11-01."
    if column.calendar == "day" and read_day(text) is None:
        return f"{column.header} is “{text}”, which is not one clear day. Write 2026-11-01, or 1 Nov for every year."
    return None


def cell_value(column: Column, cell: Cell) -> Cell:
    """A faultless cell as the store holds it."""
    if cell is None or column.kind == "flag":
        return cell
    if column.kind == "text":
        return str(cell).strip().casefold() if column.choices else str(cell)
    number = float(cell)
    if column.kind == "number":
        return number
    if column.kind == "whole":
        return int(number)
    return mm_up(number) if column.kind == "need" else mm_down(number)


def usable_number(table: Table, row: Row, key: str) -> float | None:
    """A numeric cell as typed; None if it is empty or at fault."""
    cell = row.cells.get(key)
    return None if cell is None or cell_fault(table.by_key[key], cell) else float(cell)


def mm_up(cm: float) -> int:
    """For what needs room. The inner rounding keeps 7.1 cm at 71 mm, whatever its binary form."""
    return math.ceil(round(cm * 10, 6))


def mm_down(cm: float) -> int:
    """For what offers room."""
    return math.floor(round(cm * 10, 6))
