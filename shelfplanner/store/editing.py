"""Edits to a draft that keep its tables in step: a renamed SKU or category takes its references along."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Literal

from shelfplanner.store.columns import CATEGORIES, ITEMS, POSITIONS, RULES, SETTINGS, SHELVES, SUBSTITUTION, Column
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.rows import read_row
from shelfplanner.store.shop_rules import item_column
from shelfplanner.store.unscanned import with_unscanned_recorded

# New cells by row index and column key. None empties a cell.
Changes = Mapping[int, Mapping[str, Cell]]
Rule = Literal["must", "never", "lock", "free"]

# What was said of an item's old value, or outranked it, goes when a new one is typed.
_SUPERSEDED = {
    "units_sold": ("base_demand", "sold_facings"),
    "width_cm": ("width_estimated",),
    "price": ("price_source",),
}
# The columns of Items from which the unscanned items are worked out, until they are recorded.
_SIGNS_OF_STOCK = frozenset({"category", "units_sold", "base_demand", "current_facings", "set_aside"})

# How files that carry no settings are planned in the window, and by `--planning careful`.
CAREFUL_SETTINGS: dict[str, Cell] = {"planning": "careful", "keep_top_sellers_percent": 20}


def shown_rows(draft: Draft, table: str) -> tuple[Row, ...]:
    """The rows that the indices here refer to: the draft's own, then each category that only items name."""
    if table != CATEGORIES.key:
        return draft.rows(table)
    listed = {row.text("name") for row in draft.categories}
    used = dict.fromkeys([row.cells.get("category") for row in draft.items if row.in_use])
    unlisted = (str(name) for name in used if name is not None and str(name) not in listed)
    return (*draft.categories, *(Row({"name": name}) for name in unlisted))


def with_changes(draft: Draft, table: str, changes: Changes) -> Draft:
    """Set cells of a table. An index past the last row adds rows. If nothing changes, the same draft is returned."""
    bears_on_stock = table == ITEMS.key and any(not _SIGNS_OF_STOCK.isdisjoint(cells) for cells in changes.values())
    start = with_unscanned_recorded(draft) if bears_on_stock or table == POSITIONS.key else draft
    after = _with_changes(start, table, changes)
    return draft if after is start else after


def _with_changes(draft: Draft, table: str, changes: Changes) -> Draft:
    before = shown_rows(draft, table)
    rows = [*before, *(Row() for _ in range(len(before), max(changes, default=-1) + 1))]
    edited = []
    for index, cells in changes.items():
        row = rows[index].with_cells(_item_cells(draft, rows[index], cells) if table == ITEMS.key else cells)
        if row != rows[index] or index >= len(before):
            rows[index] = row
            edited.append(index)
    if not edited:
        return draft
    pairs = [(before[index], rows[index]) for index in edited if index < len(before)]
    if table == CATEGORIES.key:
        # A category gets a row of its own only once it, or one that must stay after it, is edited.
        return _with_categories(draft, rows[: max(len(draft.categories), max(edited) + 1)], pairs)
    after = draft.with_rows(table, rows)
    if table == ITEMS.key:
        return _follow_categories(_follow_skus(draft, after), pairs)
    if table == SHELVES.key:
        return _follow_shelves(after, pairs)
    return _follow_positions(draft, after) if table == POSITIONS.key else after


def with_settings(draft: Draft, cells: Mapping[str, Cell]) -> Draft:
    return with_changes(draft, SETTINGS.key, {0: cells})


def renamed_skus(before: Draft, after: Draft) -> dict[str, str]:
    """The SKUs that an edit has changed, old to new."""
    if after.items is before.items or len(after.items) < len(before.items):
        return {}
    pairs = [
        # Sells like may have followed another SKU in the same edit.
        (old, new.with_cells({"like_sku": old.get("like_sku")}))
        for old, new in zip(before.items, after.items, strict=False)
        if old is not new and old.get("sku") != new.get("sku")
    ]
    if not (names := _renames(before.items, pairs, "sku")):
        return names
    # A SKU typed over with another item's is a slip. Following it would mix up the two items' links for good.
    count = Counter(row.text("sku") for row in after.items)
    return {old: new for old, new in names.items() if count[new] == 1}


def placed_facings(draft: Draft) -> dict[str, int]:
    """The facings of each SKU in the Positions table, added up."""
    sums: Counter[str] = Counter()
    for fields in (read_row(POSITIONS, row).fields for row in draft.positions):
        if "sku" in fields:
            sums[fields["sku"]] += fields.get("facings", 0)
    return sums


def without_rows(draft: Draft, table: str, indices: Collection[int]) -> Draft:
    """Delete rows. An item takes its substitution rows with it; a category that has items only loses its limits."""
    gone = set(indices)
    if gone.isdisjoint(range(len(draft.rows(table)))):
        return draft
    if table in (ITEMS.key, POSITIONS.key):
        draft = with_unscanned_recorded(draft)
    rows = draft.rows(table)
    kept = [row for index, row in enumerate(rows) if index not in gone]
    after = draft.with_rows(table, kept)
    if table == ITEMS.key and draft.substitution:
        skus = {rows[index].text("sku") for index in gone} - {row.text("sku") for row in kept} - {""}
        links = [row for row in draft.substitution if skus.isdisjoint((row.text("from_sku"), row.text("to_sku")))]
        after = after.with_rows(SUBSTITUTION.key, links)
    if table == SHELVES.key and not after.has_shelves:
        after = with_settings(after, {"shelves_assumed": None})
    return _follow_positions(draft, after) if table == POSITIONS.key else after


def with_categories_moved(draft: Draft, indices: Collection[int], to: int) -> Draft:
    """Put these categories together, the first of them at index `to`."""
    rows, chosen = shown_rows(draft, CATEGORIES.key), set(indices)
    moved = [row for index, row in enumerate(rows) if index not in chosen]
    at = max(0, to)
    moved[at:at] = [rows[index] for index in sorted(chosen)]
    return draft if tuple(moved) == rows else draft.with_rows(CATEGORIES.key, moved)


def adjusted(column: Column, cell: Cell, factor: float, step: float) -> Cell:
    """A number times `factor`, plus `step`. A cell that is empty or holds no number stays as it is."""
    if cell is None or isinstance(cell, str | bool) or not math.isfinite(value := cell * factor + step):
        return cell
    if column.kind == "whole":
        return math.floor(value + 0.5)
    # A price in cents stays one.
    in_cents = column.key in ("price", "cost") and round(cell, 2) == cell and round(step, 2) == step
    return round(value, 2 if in_cents else 6)


def rule_of(item: Row) -> Rule:
    fields = read_row(ITEMS, item).fields
    least, most = fields.get("min_facings", 0), fields.get("max_facings")
    if most == 0:
        return "never"
    return "lock" if least == most else "must" if least else "free"


def rule_cells(item: Row, rule: Rule, facings: int = 1) -> dict[str, Cell]:
    """The limits that give an item this rule. `facings` is the number to lock it at."""
    fields = read_row(ITEMS, item).fields
    # A lock or a ban gives way to the new rule; a limit typed for its own sake stays.
    limits = {} if rule_of(item) in ("lock", "never") else fields
    least, most = {
        "must": (max(1, limits.get("min_facings", 0)), limits.get("max_facings")),
        "never": (None, 0),
        "lock": (facings or None, facings),
        "free": (None, limits.get("max_facings")),
    }[rule]
    return {"min_facings": least, "max_facings": most}


def _item_cells(draft: Draft, item: Row, cells: Mapping[str, Cell]) -> Mapping[str, Cell]:
    """These cells, with whatever else must change for them to take effect."""
    also: dict[str, Cell] = {}
    for key, superseded in _SUPERSEDED.items():
        if cells.get(key) not in (None, "", item.get(key)):
            also |= dict.fromkeys(superseded)
    if item.get("unscanned") is True and cells.get("unscanned", True) is None:
        # Left empty, it would be worked out again from the item's sales.
        cells = {**cells, "unscanned": False}
    if cells.get("units_sold", item.get("units_sold")) == item.get("units_sold"):
        return {**also, **cells}
    if cells["units_sold"] is None:
        # Emptying one's own figure brings the till's back.
        reported = cells.get("units_reported", item.get("units_reported"))
        return {**also, **cells, "units_sold": reported}
    if item.get("units_reported") is None and draft.history is not None and item.text("sku") in draft.history.row_of:
        # The difference from the reported figure is what makes a typed one outrank the history.
        also["units_reported"] = read_row(ITEMS, item).fields.get("units_sold", 0.0)
    return {**also, **cells}


def _renames(before: Iterable[Row], pairs: list[tuple[Row, Row]], key: str) -> dict[str, str]:
    """Old names to new. A row that was overwritten whole is another thing, not the same one renamed."""
    names = {
        old.text(key): new.text(key)
        for old, new in pairs
        if old.text(key) != new.text(key) and old.text(key) and new.text(key)
        if old.with_cells({key: new.get(key)}) == new
    }
    if not names:
        return names
    count = Counter(row.text(key) for row in before)
    return {old: new for old, new in names.items() if count[old] == 1}


def _renamed(draft: Draft, table: str, key: str, names: Mapping[str, str]) -> Draft:
    if not any(row.text(key) in names for row in draft.rows(table) if names):
        return draft
    rows = (row.with_cells({key: names[row.text(key)]}) if row.text(key) in names else row for row in draft.rows(table))
    return draft.with_rows(table, rows)


def with_rule_values_renamed(draft: Draft, key: str, names: Mapping[str, str]) -> Draft:
    """The draft whose rules on this column of Items follow its renamed values."""
    rules = tuple(
        row.with_cells({"value": names[row.text("value")]})
        if row.text("value") in names and item_column(row.text("column")) is ITEMS.by_key[key]
        else row
        for row in draft.rules
    )
    return draft if rules == draft.rules else draft.with_rows(RULES.key, rules)


def _follow_skus(before: Draft, after: Draft) -> Draft:
    if not (names := renamed_skus(before, after)):
        return after
    for table, key in ((SUBSTITUTION, "from_sku"), (SUBSTITUTION, "to_sku"), (POSITIONS, "sku"), (ITEMS, "like_sku")):
        after = _renamed(after, table.key, key, names)
    after = with_rule_values_renamed(after, "sku", names)
    return replace(after, history=after.history.renamed(names)) if after.history is not None else after


def _follow_shelves(draft: Draft, pairs: list[tuple[Row, Row]]) -> Draft:
    """What stands on a shelf goes with it to its new aisle, bay or number, unless another shelf is there."""
    keys = ("aisle", "bay", "shelf")

    def place(row: Row) -> tuple[Cell, ...]:
        return tuple(map(row.get, keys))

    moves = {place(old): place(new) for old, new in pairs if place(old) != place(new) and None not in place(new)}
    if not moves or not draft.positions:
        return draft
    count = Counter(map(place, draft.shelves))
    cells = {old: dict(zip(keys, new, strict=True)) for old, new in moves.items() if count[new] == 1}
    rows = (row.with_cells(cells[place(row)]) if place(row) in cells else row for row in draft.positions)
    return draft.with_rows(POSITIONS.key, rows)


def _follow_positions(before: Draft, after: Draft) -> Draft:
    """Keep Current facings, where it is filled in, equal to the sums of the positions that were edited."""
    old, new = placed_facings(before), placed_facings(after)
    changes = {
        index: {"current_facings": new.get(sku, 0)}
        for index, row in enumerate(after.items)
        if "current_facings" in row.cells and old.get(sku := row.text("sku")) != new.get(sku)
    }
    # With the whole table gone, the counts are all that is known of today.
    return with_unscanned_recorded(_with_changes(after, ITEMS.key, changes) if new else after)


def _follow_categories(draft: Draft, pairs: list[tuple[Row, Row]]) -> Draft:
    """When all of a category's items are given one new name, its limits and boards go with them."""
    went: dict[str, set[str]] = defaultdict(set)
    for old, new in pairs:
        if old.text("category") != new.text("category"):
            went[old.text("category")].add(new.text("category"))
    if not went:
        return draft
    used = Counter(row.text("category") for row in draft.items)
    came = Counter((old.text("category"), new.text("category")) for old, new in pairs)
    listed = {row.text("name") for row in draft.categories}
    names = {
        old: new
        for old, (new, *others) in went.items()
        if old and new and not others and not used[old] and new not in listed and used[new] == came[old, new]
    }
    draft = _renamed(draft, CATEGORIES.key, "name", names)
    draft = _renamed(draft, SHELVES.key, "seasonal_category", names)
    return _renamed(draft, SHELVES.key, "category", names)


def _with_categories(draft: Draft, rows: list[Row], pairs: list[tuple[Row, Row]]) -> Draft:
    names = _renames(shown_rows(draft, CATEGORIES.key), pairs, "name")
    # Renaming one category to another joins them. A row that holds only the name has then nothing to add.
    for name in set(names.values()):
        same = [index for index, row in enumerate(rows) if row.text("name") == name]
        bare = [index for index in same if len(rows[index].cells) == 1]
        if len(same) > 1 and bare:
            del rows[bare[-1]]
    after = draft.with_rows(CATEGORIES.key, rows)
    for table in (ITEMS, SHELVES, RULES):
        after = _renamed(after, table.key, "category", names)
    after = _renamed(after, SHELVES.key, "seasonal_category", names)
    return with_rule_values_renamed(after, "category", names)
