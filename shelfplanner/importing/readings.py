"""The account of how one table was read, which the window and `check` show for the user to confirm."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shelfplanner.errors import Problem
from shelfplanner.importing.cells.texts import text_of
from shelfplanner.importing.items.joining import label_of
from shelfplanner.importing.items.money import number
from shelfplanner.importing.tables.reading import Example, ReadTable
from shelfplanner.importing.tables.row_roles import RowRoles
from shelfplanner.store.draft import Origin, Row
from shelfplanner.store.values import unit_profit

PREVIEW_ROWS = 30
_ODD_ROWS_SEARCHED = 500


class WorkedRow(NamedTuple):
    """One of the file's own rows as it was understood. A figure that is not known is None."""

    number: int
    item: str
    units: float | None
    price: float | None
    unit_profit: float | None
    # The tax within the price, which the profit is net of.
    tax_percent: float | None = None


class RowRole(NamedTuple):
    """What a row was read as: one of `options.ROW_ROLES`. Another role under `key` in the choices changes its like."""

    key: str
    role: str


@dataclass(frozen=True)
class TableReading:
    """How one table was read: what the window shows, and lets the user change."""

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


def reading_of(table: ReadTable, used: bool, items: Sequence[Row]) -> TableReading:
    """Returns the account of a table. `items` are those of the draft that all the tables gave."""
    detected = table.detected
    fields = {column: name for name, column in table.mapping.columns.items()}
    fields |= {column: name for name, columns in table.mapping.series.items() for column in columns}
    width = len(detected.labels)
    roles = table.row_roles
    shown = _rows_to_show(roles)
    return TableReading(
        file=detected.file,
        sheet=detected.sheet.name,
        table=detected.table,
        layout=detected.layout,
        labels=tuple(map(detected.label, range(width))),
        fields=tuple(fields.get(column, "") for column in range(width)),
        preview=tuple(
            (roles.numbers[n], tuple(map(text_of, detected.sheet.rows[detected.start + n][:width]))) for n in shown
        ),
        used=used,
        recognised=detected.recognised,
        has_unknown_columns=bool(table.mapping.spare),
        unit=table.reader.assumed_unit,
        decimal_mark=table.reader.assumed_mark,
        questions=tuple(table.issues.questions),
        is_transposed=bool(detected.sheet.source_rows),
        is_clean=table.mapping.is_clean,
        kinds=tuple(table.mapping.profiles[column].kind for column in range(width)),
        reasons=tuple(table.mapping.reasons.get(column, "") for column in range(width)),
        worked=_worked_rows(table, items) if used else (),
        row_roles=tuple(
            RowRole(f"{detected.layout}:{roles.topic(n)}", roles.roles[n].replace("header", "remark")) for n in shown
        ),
    )


def _rows_to_show(roles: RowRoles) -> list[int]:
    """Returns the indexes of the first rows, and of one row of each further kind that was not taken for data."""
    shown = list(range(min(PREVIEW_ROWS, len(roles.rows))))
    further = {roles.topic(index): index for index in reversed(roles.odd[:_ODD_ROWS_SEARCHED] + roles.odd[-2:])}
    return shown + sorted(index for index in further.values() if index >= PREVIEW_ROWS)[:PREVIEW_ROWS]


def _worked_rows(table: ReadTable, items: Sequence[Row]) -> tuple[WorkedRow, ...]:
    """Returns the table's examples with the price and the profit that their items have in the end."""
    numbers = [example.number for example in table.examples]
    is_turned = bool(table.detected.sheet.source_rows)

    def key(origin: Origin) -> object:
        return origin.letters.get("units_sold") if is_turned else origin.row

    wanted = dict(zip(map(key, table.origins(numbers)), table.examples, strict=True))
    worked = []
    for item in items:
        if not wanted:
            break
        for origin in item.origins:
            if (origin.file, origin.sheet) == table.detected.place and (example := wanted.pop(key(origin), None)):
                worked.append(_worked(example, item, has_own_price="price" in origin.letters))
    return tuple(sorted(worked))


def _worked(example: Example, item: Row, has_own_price: bool) -> WorkedRow:
    price, margin, cost, tax = (number(item.get(key)) for key in ("price", "margin_percent", "cost", "tax_percent"))
    if has_own_price and example.price and item.get("price_source") == "average":
        price = example.price
    is_known = (margin is not None or cost is not None) and (tax or 0) >= 0
    profit = round(unit_profit(price, margin, cost, tax), 9) if price is not None and is_known else None
    return WorkedRow(example.number, label_of(item), example.units, price, profit, tax or None)
