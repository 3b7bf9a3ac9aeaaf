"""Tables that hold several shops, years or alternative planograms, which must not be added up."""

from collections import Counter
from collections.abc import Sequence

from shelfplanner.importing.cells.numbers import rough_number
from shelfplanner.importing.cells.texts import listed, text_of
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

ALL = "all"
# With fewer of its items under several values, a column names parts of one shop.
_SHARED_ITEMS = 0.3
_MAX_PARTS = 5000


def keep_one_part(table: ReadTable, are_positions: bool) -> None:
    """Drops the rows of all but one year and planogram."""
    columns = table.columns
    if not any(name in columns for name in ("sku", "barcode", "name")):
        return
    if "year" in columns and "date" not in columns and is_split(item_keys(table), columns["year"]):
        _choose(
            table, "year", columns["year"], table.sources["year"], "years", max(map(str, filter(None, columns["year"])))
        )
    if are_positions and "planogram" in columns and is_split(item_keys(table), columns["planogram"]):
        _choose(table, "planogram", columns["planogram"], table.sources["planogram"], "planograms")
    elif are_positions and "shelf" in columns and ("position" in columns or "x_cm" in columns):
        places = (
            columns[name] for name in ("planogram", "aisle", "bay", "shelf", "position", "x_cm") if name in columns
        )
        if split := _splitting_column(table, list(zip(*places, strict=True)), any_numbers=True):
            _choose(table, "planogram", *split, "planograms")
    elif "units_sold" in table.mapping and "receipt" not in columns and "shop" not in columns:
        keys = list(zip(item_keys(table), columns["date"], strict=True)) if "date" in columns else item_keys(table)
        if split := _splitting_column(table, keys, any_numbers=False):
            # It may as well be the till, the size or the way of paying.
            _choose(table, "shop", *split, "values that may be stores", ALL)


def item_keys(table: ReadTable) -> list[Cell]:
    """Returns each row's code, or else its name."""
    own = [table.columns[name] for name in ("sku", "barcode", "name") if name in table.columns]
    return own[0] if all(own[0]) else [next(filter(None, cells), None) for cells in zip(*own, strict=True)]


def is_split(items: Sequence[object], parts: Sequence[Cell]) -> bool:
    """Whether many items stand under more than one value."""
    if len(set(parts) - {None}) < 2:
        return False
    counts = Counter(item for item, part in set(zip(items, parts, strict=True)) if part is not None)
    return sum(count > 1 for count in counts.values()) >= _SHARED_ITEMS * len(counts)


def _splitting_column(table: ReadTable, keys: Sequence[object], any_numbers: bool) -> tuple[list[Cell], int] | None:
    """A column of unknown meaning with few values, under each of which every key stands once."""
    if not table.mapping.spare or len(set(keys)) > (1 - _SHARED_ITEMS) * len(keys):
        return None
    for column in table.mapping.spare:
        raw = table.data.column(column)
        distinct = set(raw)
        if not 1 < len(distinct) <= min(len(keys) / 2, _MAX_PARTS):
            continue
        are_figures = not any_numbers and any((rough_number(cell) or 0) % 1 for cell in distinct)
        if not are_figures and len(set(zip(keys, raw, strict=True))) == len(keys):
            return [text_of(cell) or None for cell in raw], column
    return None


def _choose(table: ReadTable, topic: str, cells: list[Cell], column: int, what: str, likely: str = "") -> None:
    """Asks which of a column's values to keep, and drops the rows of the others."""
    names = [str(name) for name, _ in Counter(filter(None, cells)).most_common()]
    text = f"“{table.detected.label(column)}” has {len(names):,} {what}: {listed(names, 3)}. A plan is for one."
    choices = {name: f"Only {name}" for name in names} | {ALL: "All of them, added up"}
    chosen = table.issues.decide(topic, text, column, choices, likely, lasting=topic == "shop")
    if chosen != ALL:
        table.keep_rows([index for index, cell in enumerate(cells) if cell in (chosen, None)])
        table.data.totals = []
    table.is_split = True
