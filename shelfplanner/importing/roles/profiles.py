"""What each column's values look like, judged from a sample of the rows and without its header."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.importing.cells.dates import datings
from shelfplanner.importing.cells.grid import Cells, Formatted, Percent, Raw, is_blank
from shelfplanner.importing.cells.numbers import (
    ParsedNumber,
    affixes_in,
    is_readable,
    majority_mark,
    mark_votes,
    parse_text,
    rough_number,
)
from shelfplanner.importing.cells.texts import code_of, is_gtin, looks_like_code, text_of
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.headers.detection import DetectedTable

# The sample is runs of rows, so that the lines of a receipt stay together.
_RUNS = 6
_RUN_ROWS = 100
# The share of a column's cells that decides its kind. The rest may be headings, totals or slips.
_MOST = 0.7
# So many different values are enough to tell what kind they are.
_VALUES_TRIED = 20
_COLUMNS_TRIED = 60
_MOST_LABELS = 60
_COMPACT_DATE = re.compile(r"20\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\d{4}|\d{6})?")
_LETTERED_CODE = re.compile(r"[A-Za-z]+-?\d+")
FIGURE_KINDS = ("count", "money", "percent")


class Profile:
    """One column's sampled cells. Each property is worked out when it is first asked for."""

    def __init__(self, cells: list[Raw], parts: Sequence["Profile"] = ()) -> None:
        self.cells = cells
        # The months or weeks that this column stands for the sum of.
        self._parts = parts

    @cached_property
    def texts(self) -> list[str]:
        return list(map(text_of, self.cells))

    @cached_property
    def fill(self) -> int:
        return sum(map(bool, self.texts))

    @cached_property
    def distinct(self) -> list[str]:
        """The different texts, in the order met."""
        return list(dict.fromkeys(filter(None, self.texts)))

    @cached_property
    def groups(self) -> Ints:
        """For each row, the number of its text; -1 where it is empty."""
        places = {text: place for place, text in enumerate(self.distinct)}
        return np.array([places.get(text, -1) for text in self.texts], np.int64)

    @cached_property
    def parsed(self) -> list[ParsedNumber]:
        """The different numbers that are written as text."""
        return [number for cell in set(self.cells) if is_readable(cell) and (number := parse_text(str(cell)))]

    @cached_property
    def numbers(self) -> Floats:
        """Each row's number, or NaN."""
        if self._parts:
            periods = np.array([part.numbers for part in self._parts])
            return np.where(np.isnan(periods).all(axis=0), np.nan, np.nansum(periods, axis=0))
        mark = majority_mark(mark_votes(self.parsed)) or "."
        known = {cell: rough_number(cell, mark) for cell in set(self.cells)}
        numbers = np.array([known[cell] for cell in self.cells], np.float64)
        return np.where(np.abs(numbers) < 1e18, numbers, np.nan)

    @cached_property
    def sizes(self) -> Floats:
        """The numbers without their signs, since tills differ in which figures of a refund they negate."""
        return np.abs(self.numbers)

    @cached_property
    def rates(self) -> Floats:
        """The numbers as fractions, whether a quarter is written as 25, 25% or 0.25."""
        are_fractions = not self.has_percent_signs and (self.values <= 1).all()
        return self.numbers if are_fractions else self.numbers / 100

    @cached_property
    def values(self) -> Floats:
        return self.numbers[~np.isnan(self.numbers)]

    @cached_property
    def is_numeric(self) -> bool:
        return len(self.values) >= max(1, _MOST * self.fill)

    @cached_property
    def is_whole(self) -> bool:
        return bool((self.values % 1 == 0).all())

    @cached_property
    def affixes(self) -> set[tuple[str, str]]:
        """The units and currencies that the cells show, in their text or their number format."""
        formats = {cell.affix for cell in self.cells if isinstance(cell, Formatted)}
        shown = {affixes_in(affix) or ("", "") for affix in formats}
        return shown | {(number.unit, number.currency) for number in self.parsed}

    @cached_property
    def has_percent_signs(self) -> bool:
        return Percent in set(map(type, self.cells)) or any(unit == "%" for unit, _ in self.affixes)

    @property
    def has_currency(self) -> bool:
        return any(currency for _, currency in self.affixes)

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Tells whether most of the column's different texts pass a test."""
        tried = self.distinct[:: max(1, len(self.distinct) // _VALUES_TRIED)]
        return bool(tried) and sum(bool(test(text)) for text in tried) >= _MOST * len(tried)

    @cached_property
    def kind(self) -> str:
        """One of: empty, flag, date, barcode, serial, code, labels, text, count, money, percent."""
        if not self.fill:
            return "empty"
        if self._is_flag():
            return "flag"
        if self.mostly(_COMPACT_DATE.fullmatch if self.is_numeric else _is_date):
            return "date"
        if self.mostly(lambda text: is_gtin(code_of(text))):
            return "barcode"
        # P109 could pass for 109 pence.
        if self.is_numeric and not self.mostly(_LETTERED_CODE.fullmatch):
            return self._kind_of_numbers()
        if self.mostly(looks_like_code):
            return "code"
        return "labels" if len(self.distinct) <= min(_MOST_LABELS, self.fill / 2) else "text"

    def _is_flag(self) -> bool:
        says = dictionary().says
        if len(self.distinct) > 3 or self.distinct == ["1"] or self._parts:
            return False
        return all(says("yes", text) or says("no", text) for text in self.distinct) and bool((self.values >= 0).all())

    def _kind_of_numbers(self) -> str:
        if self.has_percent_signs:
            return "percent"
        if self.has_currency or not self.is_whole:
            return "money"
        steps = np.diff(self.values)
        is_stepping = len(self.distinct) > 4 and np.isin(steps, (0, 1)).mean() >= 0.9 and (steps < 0).mean() <= 0.03
        # The numbers of rows, some of which were deleted.
        if is_stepping or (len(steps) > 8 and self.values[0] <= 1 and (steps > 0).all()):
            return "serial"
        is_padded = any(text.startswith("0") and text.isdecimal() and len(text) > 2 for text in self.distinct)
        is_narrow = self.values.min() >= 1000 and self.values.max() < 2 * self.values.min()
        is_round = not (self.values % 10).any()
        return "code" if is_padded or (is_narrow and not is_round and len(self.distinct) > 2) else "count"


def _is_date(text: str) -> bool:
    return len(text) < 50 and sum(map(str.isdigit, text)) > 1 and bool(datings([text], are_receipts=True))


class Profiles:
    """The profiles of a table's columns."""

    def __init__(self, detected: DetectedTable) -> None:
        self._data = detected.sheet.rows[detected.start :]
        # A header repeated on each page would make an empty column look filled.
        header = detected.header
        self._rows = [row for row in _sampled(self._data) if row not in header]
        self._profiles: dict[int, Profile] = {}
        self._repeats: dict[int, bool] = {}

    def __getitem__(self, column: int) -> Profile:
        if column not in self._profiles:
            self._profiles[column] = Profile([row[column] if column < len(row) else None for row in self._rows])
        return self._profiles[column]

    def __len__(self) -> int:
        return len(self._rows)

    def add_up(self, columns: Sequence[int]) -> None:
        """Makes the first of these columns stand for their sum."""
        parts = [self[column] for column in columns]
        self._profiles[columns[0]] = Profile(max(parts, key=lambda part: part.fill).cells, parts)

    @cached_property
    def have_cents(self) -> bool:
        """Whether any column holds money with decimals."""
        columns = range(min(_COLUMNS_TRIED, max(map(len, self._rows), default=0)))
        return any(self[column].kind == "money" and not self[column].is_whole for column in columns)

    def is_filled(self, column: int) -> bool:
        """Tells whether any row of the whole table has a cell in this column."""
        rows = self._data if len(self._data) > _RUNS * _RUN_ROWS else ()
        return self[column].fill > 0 or any(column < len(row) and not is_blank(row[column]) for row in rows)

    def repeats(self, column: int) -> bool:
        """Tells whether some value stands in more than one row of the whole table."""
        if column not in self._repeats:
            self._repeats[column] = self[column].fill > len(self[column].distinct) or self._repeats_anywhere(column)
        return self._repeats[column]

    def _repeats_anywhere(self, column: int) -> bool:
        cells = [row[column] for row in self._data if column < len(row) and row[column] not in (None, "")]
        return len(set(cells)) < len(cells)


def _sampled(rows: list[Cells]) -> list[Cells]:
    """Returns runs of rows from all over a long table. A short one loses its totals, which would weigh too much."""
    if len(rows) > _RUNS * _RUN_ROWS:
        step = (len(rows) - _RUN_ROWS) // (_RUNS - 1)
        return [row for run in range(_RUNS) for row in rows[run * step : run * step + _RUN_ROWS]]
    says = dictionary().says
    foot = [row for row in rows[-2:] if not any(isinstance(cell, str) and says("total", cell) for cell in row[:4])]
    return rows[:-2] + foot
