"""A store as typed or imported: tables whose cells may be missing or wrong.

The importer makes a draft, the editor changes it and the project file keeps it. `store.build` turns it
into a checked `Store`. Drafts are immutable and share their rows, so an undo step costs little.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from shelfplanner.store.columns import CATEGORIES, ITEMS, POSITIONS, RULES, SETTINGS, SHELVES, SUBSTITUTION, Table
from shelfplanner.store.values import Board, Store

if TYPE_CHECKING:
    from shelfplanner.store.history import History

_QUIET = frozenset({
    "planning", "minutes_per_change", "payback_weeks", "trial_weeks", "brand_blocks", "heavy_kg", "heavy_max_height_cm",
    "keep_sub_categories", "keep_cheapest", "keep_daily_sellers", "cut_to_days", "heap_weeks", "notch_pitch_cm",
    "board_thickness_cm", "headroom_cm", "block_order",
})  # fmt: skip

# Text in a numeric column is a cell that could not be read, kept so that the user can mend it.
Cell = str | float | int | bool | None


@dataclass(frozen=True, slots=True)
class Origin:
    """The spreadsheet row that some of a row's cells came from."""

    file: str
    sheet: str | None
    row: int
    # Column key to column letter. One mapping serves all the rows of a sheet.
    letters: Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Row:
    """Cells by column key, lengths in cm. An empty cell is absent."""

    cells: Mapping[str, Cell] = field(default_factory=dict)
    origins: tuple[Origin, ...] = field(default=(), compare=False)
    # Kept by `store.rows`, so that checking a draft again reads only the rows that were edited.
    reading: Any = field(default=None, init=False, repr=False, compare=False)

    def get(self, key: str) -> Cell:
        return self.cells.get(key)

    def text(self, key: str) -> str:
        cell = self.cells.get(key)
        return "" if cell is None else str(cell)

    @property
    def in_use(self) -> bool:
        """Neither blank nor set aside."""
        return bool(self.cells) and self.cells.get("set_aside") is not True

    def with_cells(self, changes: Mapping[str, Cell]) -> Row:
        """A copy with these cells set; None or "" empties one."""
        cells = {key: value for key, value in {**self.cells, **changes}.items() if value not in (None, "")}
        return Row(cells, self.origins)

    def place(self, key: str | None) -> tuple[str | None, str | None, str | None]:
        """The file, sheet and cell that a column came from; the row's first cell if no file had it."""
        for origin in self.origins:
            if key is not None and key in origin.letters:
                return origin.file, origin.sheet, f"{origin.letters[key]}{origin.row}"
        if self.origins:
            origin = self.origins[0]
            return origin.file, origin.sheet, f"{next(iter(origin.letters.values()), 'A')}{origin.row}"
        return None, None, None


@dataclass(frozen=True)
class Draft:
    items: tuple[Row, ...] = ()
    categories: tuple[Row, ...] = ()
    substitution: tuple[Row, ...] = ()
    shelves: tuple[Row, ...] = ()
    settings: Row = field(default_factory=Row)
    positions: tuple[Row, ...] = ()
    history: History | None = None
    rules: tuple[Row, ...] = ()

    @property
    def has_shelves(self) -> bool:
        return any(row.cells for row in self.shelves)

    def rows(self, table: str) -> tuple[Row, ...]:
        return (self.settings,) if table == SETTINGS.key else getattr(self, table)

    def with_rows(self, table: str, rows: Iterable[Row]) -> Draft:
        change: dict[str, Any] = {table: next(iter(rows)) if table == SETTINGS.key else tuple(rows)}
        return replace(self, **change)


def draft_of(store: Store, each: Callable[[Iterable[object]], Iterable[object]] = iter) -> Draft:
    """The draft that builds this very store. Its long tables are read through `each`, which may raise to stop."""
    order = {board.key: number for number, board in enumerate(store.boards)}
    sorted_runs = sorted((*store.positions, *store.strays), key=lambda run: (order.get(run.board, -1), run.x_mm))
    return Draft(
        items=tuple(row_of(item, ITEMS) for item in each(store.items)),
        categories=tuple(row_of(category, CATEGORIES) for category in store.categories),
        substitution=tuple(row_of(link, SUBSTITUTION) for link in each(store.links)),
        shelves=tuple(row_of(board, SHELVES) for board in store.boards),
        settings=row_of(store, SETTINGS),
        positions=tuple(row_of(run, POSITIONS) for run in each(sorted_runs)),
        history=store.history,
        rules=tuple(row_of(rule, RULES) for rule in store.rules),
    )


def row_of(value: object, table: Table) -> Row:
    """An item, category, link, board, placement or a store's settings as a row. Estimates stay empty."""
    estimated = getattr(value, "estimated", ())
    if isinstance(value, Store):
        # Left empty at their defaults, so that a workbook says only what the shop chose.
        estimated = tuple(
            c.key for c in table.columns if c.key in _QUIET and getattr(value, c.field) == getattr(Store, c.field)
        )
    if isinstance(value, Board) and value.lent_by is not None:
        value = replace(value, category=value.lent_by)
    cells: dict[str, Cell] = {}
    for column in table.columns:
        cell: Any = getattr(value, column.field, None)
        if cell is not None and cell != "" and cell is not False and column.key not in estimated:
            cells[column.key] = cell / 10 if column.is_length and not isinstance(cell, str) else cell
    return Row(cells)
