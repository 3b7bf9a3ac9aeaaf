"""Today's positions, from our Positions sheet or another planogram tool's list."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from shelfplanner.importing.cells.texts import counted
from shelfplanner.importing.items.money import number
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.columns import POSITIONS
from shelfplanner.store.draft import Cell, Draft, Origin, Row

_PLACE = ("aisle", "bay", "shelf", "position", "x_cm")
_BOARD = {"shelf_width_cm": "width_cm", "shelf_height_cm": "height_cm", "shelf_depth_cm": "depth_cm"}
_NUMBERED = re.compile(r"\D*(\d{1,6})")

# A row of Positions without its SKU, and the index of its item in the list.
Run = tuple[int, Row]


def is_position_list(table: ReadTable) -> bool:
    """Whether rows are places on the shelves. A catalogue with a column for the shelf is not."""
    columns = table.columns
    if table.detected.sheet.name == POSITIONS.sheet:
        return True
    if table.is_transactions or columns.keys().isdisjoint(("shelf", "position", "x_cm", "current_facings")):
        return False
    codes = [cell for cell in columns.get("sku") or columns.get("barcode") or columns.get("name") or () if cell]
    if columns.keys().isdisjoint(("shelf", "position", "x_cm")):
        return columns.keys().isdisjoint(("price", "units_sold")) and len(set(codes)) < len(codes)
    if table.mapping.is_clean:
        return "current_facings" in columns and len(set(codes)) < len(codes)
    return "current_facings" in columns or (
        "shelf" in columns
        and columns.keys().isdisjoint(("price", "units_sold"))
        and ("position" in columns or "x_cm" in columns or len(set(codes)) < len(codes))
    )


def count_facings(table: ReadTable) -> None:
    """Counts each row as one facing, where the list has no count."""
    if "current_facings" not in table.columns and table.data.rows:
        table.columns["current_facings"] = [1] * len(table.data.rows)
        table.sources["current_facings"] = column = min(table.sources.values())
        message = "There is no count of facings, so each row is one. If a column has it, map that to Current facings."
        table.issues.warn(message, column, ask=True)


def read_runs(table: ReadTable, groups: list[list[int]]) -> tuple[list[Run], list[Row]]:
    """Returns the list's rows as positions, in their order, and the shelves if it gives their widths."""
    columns = table.columns
    is_ours = table.detected.sheet.name == POSITIONS.sheet
    if "shelf" not in columns and not is_ours:
        return [], []
    place = _place_columns(table, is_ours)
    item_of = {row: item for item, group in enumerate(groups) for row in group}
    rows = [row for row in sorted(item_of) if is_ours or place["shelf"][row] is not None]
    if "price" in columns and any(isinstance(place["shelf"][row], str) for row in rows):
        return [], []
    origins = table.origins([table.data.numbers[row] for row in rows])
    runs = {row: _run(place, row, origin) for row, origin in zip(rows, origins, strict=True)}
    return [(item_of[row], run) for row, run in runs.items()], _boards(table, runs)


def _place_columns(table: ReadTable, is_ours: bool) -> dict[str, list[Cell]]:
    """Returns the columns of a row of Positions, but for the SKU. Another tool's names become numbers."""
    columns = table.columns
    place = {name: columns[name] for name in _PLACE if name in columns}
    if not is_ours or "aisle" not in place:
        for name in place.keys() & {"bay", "shelf", "position"}:
            place[name] = _as_numbers(table, name)
        if "aisle" not in place and "planogram" in columns:
            place["aisle"] = columns["planogram"]
    place.setdefault("bay", [1] * len(table.data.rows))
    return place | {"facings": columns.get("current_facings", [])}


def _run(place: dict[str, list[Cell]], row: int, origin: Origin) -> Row:
    cells = {name: own[row] for name, own in place.items() if own[row] is not None}
    letters = {"sku": next(iter(origin.letters.values())), **origin.letters}
    letters["facings"] = letters.get("current_facings", letters["sku"])
    return Row(cells, (replace(origin, letters=letters),))


def _boards(table: ReadTable, runs: dict[int, Row]) -> list[Row]:
    """Returns a row of Shelves for each board whose width one of the runs gives."""
    measures = {ours: table.columns[name] for name, ours in _BOARD.items() if name in table.columns}
    boards: dict[tuple[Cell, ...], Row] = {}
    for row, run in runs.items():
        sizes = {name: cells[row] for name, cells in measures.items() if cells[row]}
        if "width_cm" in sizes:
            key = {"aisle": "A"} | {name: run.cells[name] for name in _PLACE[:3] if name in run.cells}
            boards.setdefault(tuple(key.values()), Row(key | sizes, run.origins))
    return list(boards.values())


def _as_numbers(table: ReadTable, name: str) -> list[Cell]:
    """Cells such as "Shelf 2" by their numbers, or names in the order listed."""
    cells = table.columns[name]
    distinct = [cell for cell in dict.fromkeys(cells) if cell is not None]
    texts = [cell for cell in distinct if isinstance(cell, str)]
    known: dict[Cell, Cell] = {text: int(found[1]) for text in texts if (found := _NUMBERED.fullmatch(text))}
    if texts and len(set(known.values())) < len(texts):
        known = {}
        if len(texts) == len(distinct) and name != "position":
            order = sorted(texts) if all(len(text) == 1 for text in texts) else texts
            known = {text: place for place, text in enumerate(order, 1)}
            message = f"“{table.detected.label(table.sources[name])}” has {counted(len(texts), 'name')}, numbered from"
            table.issues.warn(f"{message} “{order[0]}” as 1. If that is wrong, write numbers.", table.sources[name])
    return [known.get(cell, cell) for cell in cells]


def position_rows(runs: Sequence[Run], skus: Sequence[str | None], shelves: Sequence[Row]) -> list[Row]:
    """The runs under their items' SKUs. A list that names no aisle is of the first."""
    aisle = next((row.get("aisle") for row in shelves if row.get("aisle")), "A")
    has_aisles = any("aisle" in row.cells for _, row in runs)
    return [row.with_cells({"sku": skus[item]} | ({} if has_aisles else {"aisle": aisle})) for item, row in runs]


def with_new_positions(draft: Draft, positions: Sequence[Row], skus: Mapping[str, str]) -> Draft:
    """The draft with these rows in place of those on the same shelves. `skus` gives the draft's SKU for theirs."""
    aisle = next((row.get("aisle") for row in draft.shelves if row.get("aisle")), None)
    known = {row.get("aisle") for row in draft.shelves}
    # A list that names no aisle is of the first.
    moved = {"aisle": aisle} if aisle and "A" not in known and {row.get("aisle") for row in positions} == {"A"} else {}
    new = [row.with_cells({"sku": skus.get(row.text("sku"), row.get("sku")), **moved}) for row in positions]
    covered = set(map(_shelf_of, new))
    rows = (*(row for row in draft.positions if _shelf_of(row) not in covered), *new)
    facings = dict.fromkeys((row.text("sku") for row in (*draft.positions, *new)), 0)
    for row in rows:
        facings[row.text("sku")] += int(number(row.get("facings")) or 0)
    items = tuple(
        row.with_cells({"current_facings": count})
        if (count := facings.get(row.text("sku"))) is not None and row.get("current_facings") not in (None, count)
        else row
        for row in draft.items
    )
    return replace(draft, items=items, positions=rows)


def _shelf_of(row: Row) -> tuple[Cell, ...]:
    return tuple(map(row.get, _PLACE[:3]))
