"""The account of how one table was read, which the window and `check` show for the user to confirm."""

from dataclasses import dataclass
from typing import NamedTuple

from shelfplanner.errors import Problem
from shelfplanner.importing.cells.texts import text_of
from shelfplanner.importing.tables.reading import ReadTable

PREVIEW_ROWS = 30


class WorkedRow(NamedTuple):
    """One of the file's own rows as it was understood. A figure that is not known is None."""

    number: int
    item: str
    units: float | None
    price: float | None
    unit_profit: float | None


class RowRole(NamedTuple):
    """What a row was read as: one of `options.ROW_ROLES`. Another role under `key` in the choices changes its like."""

    key: str
    role: str


@dataclass(frozen=True)
class TableReading:
    """How one table was read: what the mapping dialog shows, and lets the user change."""

    file: str
    sheet: str | None
    table: str
    layout: str
    labels: tuple[str, ...]
    # For each column, the field that it supplied, or "".
    fields: tuple[str, ...]
    # The first rows as they stand in the file, each with its number.
    preview: tuple[tuple[int, tuple[str, ...]], ...]
    used: bool
    recognised: bool
    has_unknown_columns: bool
    # Set where the table itself does not say.
    unit: str | None
    decimal_mark: str | None
    questions: tuple[Problem, ...]
    # The file has a column for each item, and is shown turned.
    is_transposed: bool = False
    # Headed as our own workbook is, so that there is nothing to confirm.
    is_clean: bool = False
    # For each column: what its values look like, and the sum or other evidence behind its field, or "".
    kinds: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    worked: tuple[WorkedRow, ...] = ()
    # For each row of the preview.
    row_roles: tuple[RowRole, ...] = ()

    @property
    def place(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file


def reading_of(table: ReadTable, used: bool) -> TableReading:
    """Returns the account of a table."""
    detected = table.detected
    fields = {column: name for name, column in table.mapping.columns.items()}
    fields |= {column: name for name, columns in table.mapping.series.items() for column in columns}
    width = len(detected.labels)
    shown = slice(detected.start, detected.start + PREVIEW_ROWS)
    rows = zip(detected.sheet.numbers[shown], detected.sheet.rows[shown], strict=True)
    return TableReading(
        file=detected.file,
        sheet=detected.sheet.name,
        table=detected.table,
        layout=detected.layout,
        labels=tuple(map(detected.label, range(width))),
        fields=tuple(fields.get(column, "") for column in range(width)),
        preview=tuple((number, tuple(map(text_of, row[:width]))) for number, row in rows),
        used=used,
        recognised=detected.recognised,
        has_unknown_columns=bool(table.mapping.unknown),
        unit=table.reader.assumed_unit,
        decimal_mark=table.reader.assumed_mark,
        questions=tuple(table.issues.questions),
        is_transposed=bool(detected.sheet.source_rows),
        is_clean=table.mapping.is_clean,
    )
