"""Sheets of raw cells, as every file format yields them, and the limits on their size."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from shelfplanner.errors import Cancelled, InputError, Problem

MAX_ITEMS = 100_000
MAX_ROWS = 2_000_000
MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 2**30
# Counts the gaps within rows too, so that far-off cells cannot fill the memory.
MAX_CELLS = 60_000_000
MAX_COLUMNS = 16_384
_ROWS_BETWEEN_REPORTS = 2048
_DAYS_BEFORE_1904 = 1462
# Excel's built-in formats, whose dollar stands for the currency of whoever opens the file.
_LOCAL_CURRENCY = frozenset({
    *(f'"$"#,##0{cents}_);{red}("$"#,##0{cents})' for cents in ("", ".00") for red in ("", "[Red]")),
    r'_("$"* #,##0.00_)_("$"* \(#,##0.00\)_("$"* "-"??_)_(@_)',
})  # fmt: skip


class Percent(float):
    """A number shown with a percent sign. It holds what is shown: 25.0 for 25%."""


class Formatted(float):
    """A number shown with a unit or a currency. Each such text has a subclass, from `formatted_as`."""

    affix = ""


@lru_cache(maxsize=512)
def formatted_as(affix: str) -> type[Formatted]:
    """The type of the numbers that are shown with this unit or currency."""
    return type("Formatted", (Formatted,), {"affix": affix})


class Padded(str):
    """A whole number shown with leading zeros, as codes often are."""


class Day(str):
    """A date, as yyyy-mm-dd."""


class ErrorCell(str):
    """A formula's error, such as #DIV/0!."""


class Uncalculated(str):
    """A formula whose result the file does not hold."""


Progress = Callable[[float], object]
Stop = Callable[[], bool]
Raw = str | float | int | bool | None
Cells = tuple[Raw, ...]


@dataclass(frozen=True, slots=True)
class Merge:
    """A merged range, ends included. Rows count from 1 and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    """One sheet's raw cells. It keeps only the rows that hold something, each without its trailing empty cells."""

    name: str | None = None
    hidden: bool = False
    rows: list[Cells] = field(default_factory=list)
    # The row number that the user sees, for each of `rows`.
    numbers: list[int] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    # In a text file: what separated the cells, and how many each of `rows` had, empty ones included.
    separator: str | None = None
    lengths: list[int] = field(default_factory=list)
    # In a transposed sheet: the file's row for each column. `numbers` then count the file's columns.
    source_rows: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class Book:
    """One file's sheets, and the warnings from opening it."""

    file: str
    sheets: tuple[Sheet, ...]
    problems: tuple[Problem, ...] = ()


class RowSink:
    """Collects one file's rows, enforces the size limits, reports progress and checks for cancellation."""

    def __init__(self, file: str, on_progress: Progress | None = None, should_stop: Stop | None = None) -> None:
        self.file = file
        self.problems: list[Problem] = []
        # How far the reader has come, 0 to 1. A reader that can tell replaces it.
        self.fraction: Callable[[], float] = lambda: 0.0
        # Shown a sheet once it has clearly more rows than there may be items, so that it can refuse the rest unread.
        self.inspect: Callable[[Sheet], None] = lambda sheet: None
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._rows = 0
        self._cells = 0
        self._ticks = 0

    def add(self, sheet: Sheet, number: int, cells: list[Raw]) -> None:
        """Add a row to a sheet, unless it is blank. Its trailing empty cells are removed from `cells` itself."""
        self.tick()
        while cells and is_blank(cells[-1]):
            cells.pop()
        if not cells:
            return
        self._rows += 1
        self._cells += len(cells)
        if self._rows > MAX_ROWS:
            raise self.too_many_rows()
        if self._cells > MAX_CELLS:
            raise self.error(f"The file spans more than {MAX_CELLS:,} cells. Delete the columns that you do not need.")
        sheet.rows.append(tuple(cells))
        sheet.numbers.append(number)
        if len(sheet.rows) == MAX_ITEMS + MAX_ITEMS // 5:
            self.inspect(sheet)

    def check_cancelled(self) -> None:
        if self._should_stop is not None and self._should_stop():
            raise Cancelled

    def tick(self) -> None:
        """Count one step of work, and now and then report progress and check for cancellation."""
        self._ticks += 1
        if self._ticks % _ROWS_BETWEEN_REPORTS == 1:
            self.check_cancelled()
            if self._on_progress is not None:
                self._on_progress(min(1.0, self.fraction()))

    def warn(self, message: str, cell: str | None = None) -> None:
        self.problems.append(Problem("warning", message, self.file, cell=cell))

    def error(self, message: str, cell: str | None = None) -> InputError:
        return InputError([Problem("error", message, self.file, cell=cell)])

    def too_many_rows(self) -> InputError:
        return self.error(
            f"The file has more than {MAX_ROWS:,} rows, which is the limit. "
            "Export a shorter period, or a report with one row for each item."
        )

    def password(self) -> InputError:
        return self.error("The file is protected by a password. Open it in Excel and save a copy without one.")


def too_many_items(file: str | None) -> InputError:
    message = f"There are more than {MAX_ITEMS:,} items, which is the limit. Split the store into departments."
    return InputError([Problem("error", message, file)])


def is_blank(cell: Raw) -> bool:
    return cell is None or cell == "" or (type(cell) is str and cell.isspace())


def cell_at(row: Cells, column: int | None) -> Raw:
    """A row's cell; None if the row ends before it, or there is no such column."""
    return row[column] if column is not None and column < len(row) else None


def fault_in(cell: Raw) -> str | None:
    """What is wrong with a formula's cell, and the remedy: the rest of a sentence about it."""
    if isinstance(cell, ErrorCell):
        return f"shows the error {cell}. Correct the formula in Excel, or type the value."
    if isinstance(cell, Uncalculated):
        return "is a formula with no stored value: it was never calculated. Open the file in Excel and save it again."
    return None


def put(cells: list[Raw], column: int, value: Raw) -> None:
    """Set a cell of a row that is being built."""
    gap = column - len(cells)
    if gap < 0:
        cells[column] = value
    elif column >= MAX_COLUMNS:
        raise ValueError("a cell lies beyond the last column")
    else:
        if gap:
            cells.extend([None] * gap)
        cells.append(value)


def column_letter(column: int) -> str:
    """The letters of a column: A for 0."""
    rest, last = divmod(column, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)


NumberFormat = Callable[[float], Raw]


@lru_cache(maxsize=512)
def converter_for(number_format: str, from_1904: bool = False) -> NumberFormat | None:
    """The function that reads a stored number under this format; None for a plain number."""
    from openpyxl.styles.numbers import is_date_format

    first = number_format.split(";")[0]
    bare = re.sub(r'"[^"]*"|\\.|\[[^]]*]|_.', "", first)
    if "%" in bare:
        return lambda number: Percent(round(number * 100, 10))
    if "%" in first:
        return Percent
    if re.fullmatch("00+", first):
        return lambda number: Padded(f"{int(number):0{len(first)}}") if number >= 0 and number % 1 == 0 else number
    if is_date_format(first):
        return lambda serial: _day(serial + _DAYS_BEFORE_1904 * from_1904)
    # Padding and colours are no text. What is left once the digits go is the unit or the currency.
    shown = re.sub(r'\[\$([^]-]*)[^]]*]|\[[^]]*]|[_*].|"([^"]*)"|\\(.)', lambda m: m[1] or m[2] or m[3] or "", first)
    affix = re.sub(r"General|(?<![^\W\d])[.,]|[0#?@()+-]", "", shown).strip(" ,/")
    return formatted_as(affix) if affix and affix != "E" and number_format not in _LOCAL_CURRENCY else None


def _day(serial: float) -> Raw:
    """The date of one of Excel's day numbers, or the number itself if it is out of range."""
    from openpyxl.utils.datetime import from_excel

    try:
        return Day(str(from_excel(serial)).split(" ")[0])
    except (OverflowError, ValueError):
        return serial
