"""All that can be told from one row alone. A row never changes, so it is read once."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from shelfplanner.store.cells import cell_fault, cell_value
from shelfplanner.store.columns import (
    CATEGORIES,
    ITEM_NEEDS,
    ITEMS,
    POSITIONS,
    RULES,
    SETTINGS,
    SHELVES,
    SUBSTITUTION,
    Table,
)
from shelfplanner.store.days import read_date
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.shop_rules import row_faults
from shelfplanner.store.values import Board, Category, Item, Link, ShopRule

Fields = dict[str, Any]
Needs = tuple[tuple[str, ...], ...]

WIDTH_NEED, MARGIN_NEED = ("width_cm",), ("margin_percent", "cost")
UNITS_NEED = ("units_sold", "base_demand")
# Stands in for a width that plays no part.
_UNKNOWN_WIDTH_MM = 100
# Columns of Items that are read from the row itself, and are no field of an `Item`.
_DRAFT_ONLY = ("set_aside", "unscanned")

_VALUES: dict[str, Any] = {
    ITEMS.key: Item,
    CATEGORIES.key: Category,
    SUBSTITUTION.key: Link,
    SHELVES.key: Board,
    POSITIONS.key: dict,
    RULES.key: ShopRule,
}
_NEEDS: dict[str, Needs] = {
    ITEMS.key: ITEM_NEEDS,
    # The shelf length is needed only without shelves, which one row cannot tell.
    SETTINGS.key: (),
    **{
        table.key: tuple((column.key,) for column in table.columns if column.required)
        for table in (CATEGORIES, SUBSTITUTION, SHELVES, POSITIONS, RULES)
    },
}
_RANGES = {
    ITEMS.key: (("min_facings", "max_facings"),),
    CATEGORIES.key: (("min_width_cm", "max_width_cm"), ("min_items", "max_items")),
}


@dataclass(slots=True)
class Reading:
    table: Table
    # The faultless cells, under their names in `store.values`. Shared: copy before changing.
    fields: Fields
    # A column's key, and what is wrong there.
    faults: tuple[tuple[str, str], ...]
    # The groups of required columns that hold nothing.
    empty: Needs
    # The Item, Category, Link or Board, or a position's fields; None if anything is at fault or empty.
    value: Any
    # The typical values last applied to this item, and the result.
    _estimate: "tuple[object, Reading] | None" = None


def read_row(table: Table, row: Row) -> Reading:
    reading = row.reading
    if reading is None or reading.table is not table:
        reading = _read(table, row)
        object.__setattr__(row, "reading", reading)
    return reading


def read_categories(draft: Draft) -> dict[str, Fields]:
    """The usable cells of each category that has a row. Of two rows with one name, the first counts."""
    found: dict[str, Fields] = {}
    for row in draft.categories:
        fields = read_row(CATEGORIES, row).fields
        if "name" in fields:
            found.setdefault(fields["name"], fields)
    return found


def read_item(row: Row, categories: Mapping[str, Fields]) -> Reading:
    """An item, with its category's typical values standing in for those that it lacks."""
    reading = read_row(ITEMS, row)
    if not reading.empty:
        return reading
    category = categories.get(reading.fields.get("category", ""), {})
    typical = category.get("typical_width_mm"), category.get("typical_margin_percent")
    # Read once: another thread may be checking a draft with other typical values.
    known = reading._estimate
    if known is None or known[0] != typical:
        known = reading._estimate = typical, _estimated(reading, *typical)
    return known[1]


def read_items(draft: Draft) -> dict[int, Reading]:
    """The items in use, by their row's index."""
    categories = read_categories(draft)
    items = {index: read_item(row, categories) for index, row in enumerate(draft.items) if row.in_use}
    if any(WIDTH_NEED in reading.empty for reading in items.values()) and positions_are_partial(draft, items):
        placed = {row.text("sku") for row in draft.positions}
        for index, reading in items.items():
            if WIDTH_NEED in reading.empty and reading.fields.get("sku") not in placed:
                items[index] = _unmeasured(reading)
    return items


def positions_are_partial(draft: Draft, items: Mapping[int, Reading]) -> bool:
    """Whether the positions cover only a part of the shop. If the draft does not say: a category on sale has none."""
    placed = {row.text("sku") for row in draft.positions if row.cells}
    if not placed:
        return False
    if isinstance(recorded := draft.settings.get("positions_partial"), bool):
        return recorded
    surveyed, on_sale = set(), set()
    for fields in (reading.fields for reading in items.values()):
        if fields.get("sku") in placed:
            surveyed.add(fields.get("category"))
        elif seems_stocked(fields):
            on_sale.add(fields.get("category"))
    return bool(on_sale - surveyed)


def seems_stocked(item: Fields) -> bool:
    """Whether an item has Current facings or, lacking those, any sales."""
    return bool(item.get("current_facings", item.get("units_sold", item.get("base_demand"))))


def _unmeasured(reading: Reading) -> Reading:
    """An item with neither width nor position, in a shop that is only partly surveyed. No plan changes it."""
    return _estimated(replace(reading, fields={**reading.fields, "elsewhere": True}), _UNKNOWN_WIDTH_MM, None)


def _estimated(reading: Reading, width_mm: int | None, margin_percent: float | None) -> Reading:
    fields, empty = reading.fields, reading.empty
    # The model borrows a new product's demand.
    units = 0.0 if fields.get("new_product") or "like_sku" in fields else None
    for need, typical in ((WIDTH_NEED, width_mm), (MARGIN_NEED, margin_percent), (UNITS_NEED, units)):
        if need in empty and typical is not None:
            column = ITEMS.by_key[need[0]]
            fields = {**fields, column.field: typical, "estimated": (*fields.get("estimated", ()), column.key)}
            empty = tuple(other for other in empty if other != need)
    return _reading(ITEMS, fields, reading.faults, empty)


def _read(table: Table, row: Row) -> Reading:
    fields: Fields = {}
    faults = []
    cells, columns = row.cells, table.by_key
    for key, cell in cells.items():
        column = columns[key]
        if fault := cell_fault(column, cell):
            faults.append((key, fault))
        elif cell is not None and key not in _DRAFT_ONLY:
            fields[column.field] = cell_value(column, cell)
    faults.extend(_clashes(table, row, fields))
    # A need is one column, or either of two.
    empty = tuple(keys for keys in _NEEDS[table.key] if cells.get(keys[0]) is None and cells.get(keys[-1]) is None)
    return _reading(table, fields, tuple(faults), empty)


def _reading(table: Table, fields: Fields, faults: tuple[tuple[str, str], ...], empty: Needs) -> Reading:
    value = None if faults or empty or table is SETTINGS else _VALUES[table.key](**fields)
    return Reading(table, fields, faults, empty, value)


def _clashes(table: Table, row: Row, fields: Fields) -> Iterator[tuple[str, str]]:
    """Cells that are each fine, but contradict one another."""
    for low, high in _RANGES.get(table.key, ()):
        first, second = table.by_key[low], table.by_key[high]
        if first.field in fields and second.field in fields:
            least, most = (float(row.cells[key] or 0) for key in (low, high))
            if least > most:
                yield low, f"{first.header} is {least:.10g}, above {second.header} of {most:.10g}. Change one of them."
    if table is SHELVES and "width_mm" in fields:
        end = fields.get("blocked_from_mm", 0) + fields.get("blocked_width_mm", 0)
        if end > fields["width_mm"]:
            yield "blocked_width_cm", "The blocked part runs past the end of the shelf. Move or shorten it."
    if table is RULES:
        yield from row_faults(fields)
    if table is ITEMS and "on_sale_from" in fields and not fields.get("every_year"):
        begins = read_date(fields["on_sale_from"])
        ends = read_date(fields.get("on_sale_until", ""))
        if begins and ends and ends < begins:
            yield "on_sale_until", f"On sale until is {ends}, before On sale from of {begins}. Change one of them."
    if table is SUBSTITUTION and "to_sku" in fields and fields["to_sku"] == fields.get("from_sku"):
        yield "to_sku", "An item cannot replace itself. Delete the row."
