"""Tables with the same item under several values of a column: years, planograms, pack sizes, or perhaps shops.

Such rows are never added up without a question.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

from shelfplanner.importing.cells.texts import counted, listed, text_of
from shelfplanner.importing.dictionary import dictionary, folded
from shelfplanner.importing.fields import IDENTITIES, VARIATIONS
from shelfplanner.importing.items.money import number, quotient
from shelfplanner.importing.items.statuses import is_kind_of_line
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

ALL = "all"
# With fewer of its items under several values, a column names parts of one shop.
_SHARED_ITEMS = 0.3
_MAX_PARTS = 5000
# Among receipts, a column with more values than this is of customers or of times.
_MOST_SHOPS = 60
_ROWS_JUDGED = 5000
# 500 g, 20-pack, box of 6, XL. Not the code 3A or the till x1367.
_SIZE = re.compile(
    r"\b\d[\d.,]*(?:[ -]?[^\W\d_]{2}| ?[glгл]\b)|\b(?:of|x) ?\d{1,3}\b|^(?:X*[SL]|M|small|medium|large)$", re.IGNORECASE
)

Split = tuple[list[Cell], int]


def keep_one_part(table: ReadTable, are_positions: bool) -> None:
    """Drops the rows of all but one year or planogram, and asks about any unknown column that may name shops."""
    columns = table.columns
    if not any(name in columns for name in IDENTITIES):
        return
    if "year" in columns and "date" not in columns and is_split(item_keys(table), columns["year"]):
        latest = max(map(str, filter(None, columns["year"])))
        _choose(table, "year", (columns["year"], table.sources["year"]), "years", latest)
    if are_positions:
        if split := _planograms(table):
            _choose(table, "planogram", split, "planograms")
    elif "units_sold" in table.mapping and "shop" not in columns and (split := _possible_shops(table)):
        # It may as well be the till or the way of paying.
        _choose(table, "shop", split, "values that may be stores", ALL)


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


def _planograms(table: ReadTable) -> Split | None:
    """Returns the column under whose values a list of positions has the same items or places."""
    columns = table.columns
    if "planogram" in columns and is_split(item_keys(table), columns["planogram"]):
        return columns["planogram"], table.sources["planogram"]
    if "shelf" not in columns or columns.keys().isdisjoint(("position", "x_cm")):
        return None
    parts = (columns[name] for name in ("planogram", "aisle", "bay", "shelf", "position", "x_cm") if name in columns)
    places = list(zip(*parts, strict=True))
    return next((split for split in _spare_columns(table, _MAX_PARTS) if _tells_apart(places, split[0])), None)


def _possible_shops(table: ReadTable) -> Split | None:
    """Returns a column of unknown meaning under whose values the same items were sold."""
    columns = table.columns
    items = item_keys(table)
    keys = list(zip(items, columns["date"], strict=True)) if "date" in columns else items
    for cells, column in _spare_columns(table, _MOST_SHOPS if "receipt" in columns else _MAX_PARTS):
        if table.mapping.profiles[column].kind in ("money", "percent"):
            continue
        if "receipt" not in columns and _tells_apart(keys, cells):
            return cells, column
        if table.is_transactions and _is_like_a_shop(table, cells, column) and is_split(items, cells):
            return cells, column
    return None


def _spare_columns(table: ReadTable, most: int) -> list[Split]:
    """Returns the unused columns with unknown headers and few values, those of names first."""
    found = []
    for column in sorted(table.mapping.spare, key=lambda each: table.mapping.profiles[each].is_numeric):
        if len(table.mapping.profiles[column].distinct) <= most:
            raw = table.data.column(column)
            texts: dict[object, Cell] = {cell: text_of(cell) or None for cell in set(raw)}
            if 1 < len(texts) <= min(len(raw) / 2, most):
                found.append(([texts[cell] for cell in raw], column))
    return found


def _tells_apart(keys: Sequence[Hashable], cells: list[Cell]) -> bool:
    """Tells whether many keys repeat, yet none does under one value."""
    return len(set(keys)) <= (1 - _SHARED_ITEMS) * len(keys) and len(set(zip(keys, cells, strict=True))) == len(keys)


def _is_like_a_shop(table: ReadTable, cells: list[Cell], column: int) -> bool:
    """Tells whether a column of sales has one value for a whole receipt, and several on one day."""
    profile = table.mapping.profiles[column]
    if (
        profile.kind in ("flag", "date", "serial")
        or len(set(cells)) > _MOST_SHOPS
        or any(map(is_kind_of_line, profile.distinct))
    ):
        return False
    values = cells[:_ROWS_JUDGED]
    days = table.columns.get("date", [None] * len(values))[:_ROWS_JUDGED]
    is_of_the_day = len(set(zip(days, values, strict=True))) == len(set(days)) < len(days) / 2
    if "receipt" not in table.columns:
        return not is_of_the_day and not profile.is_numeric
    receipts = list(zip(table.columns["receipt"], days, strict=False))
    # Shops may number their receipts alike, but a line's own number differs on every receipt of several lines.
    further = len(set(zip(receipts, values, strict=True))) - len(set(receipts))
    return not is_of_the_day and (not profile.is_numeric or further <= 0.2 * (len(receipts) - len(set(receipts))))


def _choose(table: ReadTable, topic: str, split: Split, what: str, likely: str = "") -> None:
    """Asks which of a column's values to keep, and drops the rows of the others."""
    cells, column = split
    names = [str(name) for name, _ in Counter(filter(None, cells)).most_common()]
    text = f"“{table.detected.label(column)}” has {len(names):,} {what}: {listed(names, 3)}. A plan is for one."
    choices = {name: f"Only {name}" for name in names} | {ALL: "All of them, added up"}
    chosen = table.issues.decide(topic, text, column, choices, likely, lasting=topic == "shop")
    if chosen != ALL:
        table.keep_rows([index for index, cell in enumerate(cells) if cell in (chosen, None)])
        table.data.totals = []
    table.is_split = True


def tell_sizes_apart(table: ReadTable, tables: Sequence[ReadTable]) -> None:
    """Asks about pack sizes or variations that share a code or a name, and gives each its own unless told not to."""
    if table.mapping.is_clean or not any(name in table.columns for name in IDENTITIES):
        return
    known = [name for name in (*VARIATIONS, "size", "colour") if name in table.columns]
    if not known and not table.mapping.spare:
        return
    items = item_keys(table)
    if len(set(items)) == len(items):
        return
    splits = [(table.columns[name], table.sources[name]) for name in known]
    splits += [split for split in _unknown_labels(table) if _are_sizes(table, items, split)]
    for cells, column in splits:
        shared = _with_several(item_keys(table), cells)
        if _is_variation(table, column):
            # A variation is added to the name in any case, which parts the items that have no code.
            shared.difference_update(table.columns.get("name", ()))
        if shared:
            _ask_about_sizes(table, tables, (cells, column), shared)


def _is_variation(table: ReadTable, column: int) -> bool:
    return any(table.sources.get(name) == column for name in VARIATIONS)


def _unknown_labels(table: ReadTable) -> list[Split]:
    kinds = {column: table.mapping.profiles[column].kind for column in table.mapping.spare}
    columns = [column for column, kind in kinds.items() if kind in ("labels", "text", "code")]
    return [([text_of(cell) or None for cell in table.data.column(column)], column) for column in columns]


def _with_several(items: Sequence[Cell], cells: Sequence[Cell]) -> set[Cell]:
    """Returns the items that stand beside more than one value, however those are spaced or capitalised."""
    pairs = {(item, folded(str(cell)).replace(" ", "")) for item, cell in set(zip(items, cells, strict=True)) if cell}
    return {item for item, count in Counter(item for item, _ in pairs).items() if item and count > 1}


def _are_sizes(table: ReadTable, items: Sequence[Cell], split: Split) -> bool:
    """Tells whether an unknown column reads like sizes, or has one price for each of an item's values."""
    cells, column = split
    profile = table.mapping.profiles[column]
    if not profile.is_numeric and profile.mostly(_SIZE.search) and not profile.mostly(re.compile(r":\d\d").search):
        return True
    prices: dict[Cell, dict[Cell, set[float]]] = defaultdict(lambda: defaultdict(set))
    for item, cell, price in zip(items[:_ROWS_JUDGED], cells, _unit_prices(table), strict=False):
        if price and price > 0:
            prices[item][cell].add(price)
    several = [list(own.values()) for own in prices.values() if len(own) > 1]
    differing = sum(max(map(min, own)) > 1.25 * min(map(max, own)) for own in several)
    return len(profile.distinct) <= _MOST_SHOPS and differing >= max(2, 0.8 * len(several))


def _unit_prices(table: ReadTable) -> list[float | None]:
    columns = {name: cells[:_ROWS_JUDGED] for name, cells in table.columns.items()}
    takings = columns.get("gross_sales") or columns.get("net_sales") or []
    return list(map(number, columns.get("price") or map(quotient, takings, columns.get("units_sold", []))))


def _ask_about_sizes(table: ReadTable, tables: Sequence[ReadTable], split: Split, shared: set[Cell]) -> None:
    """Raises the doubt, and adds the size to the codes and names of the `shared` items if they are to be apart."""
    cells, column = split
    items = item_keys(table)
    example = next(item for item in items if item in shared)
    sizes = listed(
        list(dict.fromkeys(str(c) for item, c in zip(items, cells, strict=True) if item == example and c)), 3
    )
    text = (
        f"“{table.detected.label(column)}” has several values for {counted(len(shared), 'item')}: "
        f"“{example}” stands beside {sizes}."
    )
    choices = {"apart": "Each is an item of its own", "together": "They are one item: add them up"}
    likely = "together" if any(_lists_once(other, shared) for other in tables if other is not table) else "apart"
    are_apart = table.issues.decide("sizes", text, column, choices, likely) == "apart"
    table.is_split = table.is_split or not are_apart
    if column in table.mapping.spare:
        table.mapping.spare.remove(column)
    for index in [index for index, item in enumerate(items) if item in shared and cells[index]]:
        if are_apart and not dictionary().says("no_variation", str(cells[index])):
            _add_size(table, index, str(cells[index]), to_name=not _is_variation(table, column))
        elif not are_apart:
            cells[index] = None


def _lists_once(table: ReadTable, items: set[Cell]) -> bool:
    """Tells whether a catalogue has each of these codes or names in one row."""
    for name in [name for name in IDENTITIES if name in table.columns and table.has("price", "width_cm")]:
        counts = Counter(table.columns[name])
        if all(counts[item] == 1 for item in items):
            return True
    return False


def _add_size(table: ReadTable, index: int, size: str, to_name: bool) -> None:
    """Makes a row's item its own, by putting the size after its code and its name."""
    columns = table.columns
    skus, barcodes, names = (columns.get(name) for name in IDENTITIES)
    if code := (skus and skus[index]) or (barcodes and barcodes[index]):
        table.sources.setdefault("sku", table.sources.get("barcode", 0))
        columns.setdefault("sku", [None] * len(table.data.rows))[index] = f"{code} {size}"
    if to_name and names and names[index] and size not in str(names[index]):
        names[index] = f"{names[index]} {size}"
