"""One detected table, read into columns of cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.importing.cells.grid import column_letter, is_blank
from shelfplanner.importing.cells.texts import text_of
from shelfplanner.importing.dictionary import dictionary, words
from shelfplanner.importing.fields import IDENTITIES, is_length
from shelfplanner.importing.headers.detection import DetectedTable
from shelfplanner.importing.headers.hints import misspelt
from shelfplanner.importing.headers.meaning import is_only_units, meaning, unit_in
from shelfplanner.importing.options import ImportOptions
from shelfplanner.importing.tables.column_mapping import ColumnMapping, map_columns
from shelfplanner.importing.tables.issues import IssueLog
from shelfplanner.importing.tables.row_roles import DataRows, RowRoles
from shelfplanner.importing.tables.values import ColumnReader
from shelfplanner.store.columns import ITEMS, SETTINGS, SHELVES
from shelfplanner.store.draft import Cell, Origin, Row


class Example(NamedTuple):
    """A row's number and units, and its own price if it is one of several rows of its item."""

    number: int
    units: float | None
    price: float | None


@dataclass
class ReadTable:
    """A table's data rows as typed columns, which the later steps change in place."""

    detected: DetectedTable
    issues: IssueLog
    mapping: ColumnMapping
    row_roles: RowRoles
    data: DataRows
    reader: ColumnReader
    # By field: a cell for each of the data rows, and the column that they came from.
    columns: dict[str, list[Cell]] = field(default_factory=dict)
    sources: dict[str, int] = field(default_factory=dict)
    # How each field that came from totals was worked out.
    derivations: dict[str, str] = field(default_factory=dict)
    # By row number and field: the column of a series whose cell is not a number.
    bad_cells: dict[int, dict[str, str]] = field(default_factory=dict)

    # Rows by periods, where Units sold is the sum of a series.
    series_units: Floats | None = None
    # Whether a column tells several rows of one item apart, as the shop does.
    is_split: bool = False
    # The fields that heading rows gave.
    from_headings: frozenset[str] = frozenset()
    examples: list[Example] = field(default_factory=list)

    @property
    def counts_refunds_apart(self) -> bool:
        """Whether Units sold still includes the units refunded."""
        if "refunded" not in self.columns or "units_sold" not in self.sources:
            return False
        return not dictionary().mentions("net", self.detected.label(self.sources["units_sold"]))

    def has(self, *names: str) -> bool:
        """Tells whether any of these fields has a filled cell."""
        return any(cell is not None for name in names for cell in self.columns.get(name, ()))

    def quoted(self, name: str) -> str:
        """Returns the header of a field's column, for a message."""
        return f"“{self.detected.label(self.sources[name])}”"

    def mark_prices(self, source: str) -> None:
        """Notes that the table's prices are not those on the shelf."""
        self.columns["price_source"] = [None if price is None else source for price in self.columns["price"]]

    def keep_rows(self, indexes: list[int]) -> None:
        """Drops every data row but these."""
        data = self.data
        lists: list[list[Any]] = [*self.columns.values(), data.rows, data.numbers]
        for cells in filter(None, lists):
            cells[:] = [cells[index] for index in indexes]
        if self.series_units is not None:
            self.series_units = self.series_units[indexes]

    @property
    def is_transactions(self) -> bool:
        """Whether it has a row for each sale, not for each item."""
        return "date" in self.mapping or "receipt" in self.mapping or "date" in self.from_headings

    def origins(self, numbers: list[int]) -> list[Origin]:
        """Returns the place in the file of each of these rows, with the column of each field."""
        letters = {name: column_letter(column) for name, column in sorted(self.sources.items(), key=lambda s: s[1])}
        file = self.detected.file
        sheet = self.detected.sheet.name
        bad_cells = self.bad_cells
        if rows := self.detected.sheet.source_rows:
            # Each item is a column of the file. Its row is that of a faulty cell, or else the header's.
            row_of = {column_letter(column): row for column, row in enumerate(rows)}
            faulty = {number: row_of[next(iter(cells.values()))] for number, cells in bad_cells.items()}
            return [
                Origin(file, sheet, faulty.get(n, rows[0]), dict.fromkeys(letters, column_letter(n - 1)))
                for n in numbers
            ]
        return [Origin(file, sheet, n, letters | bad_cells[n] if n in bad_cells else letters) for n in numbers]

    def records(self) -> list[dict[str, Cell]]:
        """Returns each row's filled cells by field."""
        names = tuple(self.columns)
        return [
            {name: cell for name, cell in zip(names, cells, strict=True) if cell is not None}
            for cells in zip(*self.columns.values(), strict=True)
        ]


def read_table(detected: DetectedTable, options: ImportOptions, check_cancelled: Callable[[], None]) -> ReadTable:
    """Chooses a table's columns and rows, and reads their cells."""
    issues = IssueLog(detected, options.choices)
    answer = options.answers.get(detected.layout)
    mapping = map_columns(detected, answer, issues)
    roles = RowRoles(detected, mapping, issues)
    unit = (answer.unit if answer else None) or options.unit
    reader = ColumnReader(detected, issues, unit, answer.decimal_mark if answer else None)
    table = ReadTable(detected, issues, mapping, roles, roles.data(), reader)
    # The width goes first: it is the surest guide to a unit that no header names.
    for name in sorted(mapping.columns, key=lambda name: (name != "width_cm", name == "dimensions")):
        check_cancelled()
        read = _read_field(table, name)
        table.columns.update(read)
        table.sources.update(dict.fromkeys(read, mapping.columns[name]))
    for name, (column, cells) in reader.beside.items():
        if name not in table.columns:
            table.columns[name] = cells
            table.sources[name] = column
    if detected.table == ITEMS.key:
        _add_headings(table)
    return table


def _read_field(table: ReadTable, name: str) -> dict[str, list[Cell]]:
    """Reads a field's column or columns. Three measures in one cell give three fields."""
    column = table.mapping.columns[name]
    entry = table.mapping.meanings[name]
    data = table.data
    table.reader.row_units = _row_units(table, column) if is_length(name) else []
    if name in table.mapping.series:
        return {name: _summed(table, name)}
    if name != "dimensions":
        return {name: table.reader.read(entry, column, data.column(column), data.numbers)}
    has_widths = any(table.columns.get("width_cm", ()))
    return {} if has_widths else table.reader.sides(entry, column, data.column(column), data.numbers)


def _add_headings(table: ReadTable) -> None:
    """Gives the rows what their headings name. A category only fills gaps; an item replaces the rows' own names."""
    given = table.row_roles.from_headings()
    table.from_headings = frozenset(given)
    if not given.keys().isdisjoint(IDENTITIES):
        _drop_names_of_lines(table, next(given[name] for name in IDENTITIES if name in given))
    for name, (column, cells) in given.items():
        own = table.columns.get(name) if name == "category" else None
        table.columns[name] = [cell or heading for cell, heading in zip(own, cells, strict=True)] if own else cells
        if name != "category":
            table.sources.setdefault(name, column)


def _drop_names_of_lines(table: ReadTable, headings: tuple[int, list[Cell]]) -> None:
    """Drops the names and codes that vary under a heading that is the item: they are customers' or documents'."""
    column, items = headings
    for name in [name for name in IDENTITIES if name in table.mapping]:
        is_steady = len(set(zip(items, table.columns[name], strict=True))) == len(set(items))
        table.mapping.fallbacks.pop(name, None)
        if table.sources[name] != column and (name == "name" or not is_steady):
            table.issues.withdraw(table.mapping.columns.pop(name))
            del table.columns[name], table.sources[name], table.mapping.meanings[name]


def _row_units(table: ReadTable, column: int) -> list[str]:
    """Each row's unit for a column of lengths: from the column beside it, or else from one for all lengths."""
    for source in (column + 1, table.mapping.columns.get("length_unit")):
        cells = [] if source is None else table.data.column(source)
        if isinstance(first := next(filter(None, cells), None), str) and is_only_units(first) and unit_in(first):
            units = {cell: unit_in(text_of(cell)) or "" for cell in set(cells)}
            return [units[cell] for cell in cells]
    return []


def _summed(table: ReadTable, name: str) -> list[Cell]:
    """Each row's sum over a series of columns. A cell that is no number replaces the sum, to be corrected."""
    data = table.data
    reader = table.reader
    sums: list[Cell] = [None] * len(data.rows)
    periods = []
    for column in table.mapping.series[name]:
        cells = reader.read(table.mapping.meanings[name], column, data.column(column), data.numbers)
        reader.keep_mark()
        periods.append(figures(cells))
        for index, (cell, total) in enumerate(zip(cells, sums, strict=True)):
            if cell is None or isinstance(total, str):
                continue
            if isinstance(cell, str):
                table.bad_cells.setdefault(data.numbers[index], {})[name] = column_letter(column)
            sums[index] = cell if isinstance(cell, str) else round((total or 0) + cell, 9)
    if name == "units_sold":
        table.series_units = np.column_stack(periods)
    return sums


def figures(cells: Sequence[Cell]) -> Floats:
    """A column's numbers, with 0 for any other cell."""
    return np.array([0 if cell is None or type(cell) is str else cell for cell in cells], np.float64)


def plain_rows(table: ReadTable) -> list[Row]:
    """The rows of a table of categories, substitution or shelves."""
    if table.detected.table == SHELVES.key:
        _number_shelves(table)
    table.columns.pop("shop", None)
    table.sources.pop("shop", None)
    if not table.columns:
        return []
    origins = table.origins(table.data.numbers)
    return [Row(cells, (origin,)) for cells, origin in zip(table.records(), origins, strict=True) if cells]


def _number_shelves(table: ReadTable) -> None:
    """Supplies a missing aisle or bay, and numbers bays that have names."""
    count = len(table.data.rows)
    columns = table.columns
    if "aisle" not in columns:
        columns["aisle"] = ["A"] * count
    bays = columns.setdefault("bay", [1] * count)
    if bays and all(isinstance(bay, str) for bay in bays):
        order = {bay: number for number, bay in enumerate(dict.fromkeys(bays), 1)}
        columns["bay"] = [order[bay] for bay in bays]
        table.issues.warn("The bays have names, so they were numbered in the order listed.", table.sources["bay"])


def read_settings(detected: DetectedTable, options: ImportOptions, issues: IssueLog) -> Row:
    """Reads a list of settings, each beside its value, or a row of names above a row of values."""
    rows = [
        (number, [(column, cell) for column, cell in enumerate(row) if not is_blank(cell)])
        for number, row in zip(detected.sheet.numbers, detected.sheet.rows, strict=True)
    ]
    pairs = [(text_of(cells[0][1]), number, *cells[1]) for number, cells in rows if len(cells) > 1]
    for (_, names), (number, values) in pairwise(rows):
        if sum(meaning(SETTINGS.key, text_of(name)) is not None for _, name in names) > 1:
            above = dict(names)
            pairs = [(text_of(above.get(column)), number, column, value) for column, value in values]
            break
    cells: dict[str, Cell] = {}
    origins = []
    for place, (label, number, column, value) in enumerate(pairs):
        entry = meaning(SETTINGS.key, label)
        if entry is None and (entry := misspelt(SETTINGS.key, label)):
            issues.warn(f"“{label}” was read as {SETTINGS.by_key[entry.field].header}.", column, number)
        if entry is None or entry.field in cells:
            is_header = (place == 0 and isinstance(value, str)) or dictionary().find("sheets", words(label))
            if not is_header:
                why = "is not a setting" if entry is None else "was given above"
                issues.warn(f"“{label}” {why}, so this value was not used.", column, number)
            continue
        labelled = DetectedTable(
            detected.file, detected.sheet, SETTINGS.key, labels=(label,) * (column + 1), meanings=(), top=0, start=0
        )
        (cell,) = ColumnReader(labelled, issues, options.unit, None).read(entry, column, [value], [number])
        if cell is not None:
            cells[entry.field] = cell
            origins.append(Origin(detected.file, detected.sheet.name, number, {entry.field: column_letter(column)}))
    return Row(cells, tuple(origins))
