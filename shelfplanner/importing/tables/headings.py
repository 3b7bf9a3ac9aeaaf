"""What a report's headings name: the category, the item, the shop or the day of the rows below them."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from shelfplanner.importing.cells.grid import Cells, cell_at
from shelfplanner.importing.cells.numbers import rough_number
from shelfplanner.importing.cells.texts import text_of
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import IDENTITIES
from shelfplanner.importing.roles.profiles import Profile
from shelfplanner.importing.roles.sums import TAKINGS
from shelfplanner.importing.tables.column_mapping import ColumnMapping

# With this share of its items under several headings, a report is not grouped by category.
_SHARED_ITEMS = 0.3

# A heading's text, and one of the data rows below it.
Line = tuple[str, Cells]


class Verdict(NamedTuple):
    """One of `options.ROW_ROLES`, and why it must be put to the user; "" if it need not."""

    role: str
    doubt: str = ""


def role_of_headings(
    lines: Sequence[Line], items: Sequence[str], mapping: ColumnMapping, is_innermost: bool
) -> Verdict:
    """Judges one level of headings by the rows below them. `items` is what each of those rows is of, or ""."""
    labels = list(dict.fromkeys(label for label, _ in lines))
    if all(dictionary().says("everything", label) for label in labels) or _repeat_a_column(lines, mapping):
        return Verdict("total")
    if "date" not in mapping and Profile(list(labels)).kind == "date":
        return Verdict("date")
    if is_innermost and 2 * sum(map(bool, items)) < len(items):
        return Verdict("item")
    return _role_by_prices(lines, items, mapping, is_innermost)


def _role_by_prices(lines: Sequence[Line], items: Sequence[str], mapping: ColumnMapping, is_innermost: bool) -> Verdict:
    """Takes headings for items if they fix the price, and for categories if no item stands under several."""
    labels = {label for label, _ in lines}
    is_shared = _are_shared(items, [label for label, _ in lines])
    prices = [_price_of(row, mapping) for _, row in lines]
    by_heading = _steadiness([label for label, _ in lines], prices)
    if is_innermost and len(labels) > 1 and by_heading > 0.7 and len(set(prices) - {None}) > 1:
        are_sales = "date" in mapping or "receipt" in mapping
        is_fixed_by_names = _steadiness(items, prices) > 0.7 and len(set(items)) > len(labels)
        are_uncoded = len(labels) > 2 and mapping.columns.keys().isdisjoint(("sku", "barcode"))
        if (is_shared or are_sales or are_uncoded) and not is_fixed_by_names:
            return Verdict("item", "Each has one price in the rows below it, as an item has.")
    if is_shared:
        return Verdict("remark", "The same items stand under several, so they may name stores or customers.")
    return Verdict("category")


def _repeat_a_column(lines: Sequence[Line], mapping: ColumnMapping) -> bool:
    """Tells whether each heading only repeats what a column of its rows says, such as their store."""
    of_items = {mapping.columns.get(name) for name in (*IDENTITIES, "category")}
    label, first = lines[0]
    columns = [column for column, cell in enumerate(first) if text_of(cell) == label and column not in of_items]
    is_repeated = any(all(text_of(cell_at(row, column)) == label for label, row in lines) for column in columns)
    return is_repeated and (mapping.columns.get("shop") in columns or len({label for label, _ in lines}) == 1)


def _are_shared(items: Sequence[str], labels: Sequence[str]) -> bool:
    under: dict[str, set[str]] = defaultdict(set)
    for item, label in zip(items, labels, strict=True):
        under[item].add(label)
    return sum(len(own) > 1 for own in under.values()) >= max(1, _SHARED_ITEMS * len(under))


def _price_of(row: Cells, mapping: ColumnMapping) -> float | None:
    """Returns a row's price, or its takings for one unit."""
    figures = {name: rough_number(cell_at(row, column)) for name, column in mapping.columns.items()}
    units = figures.get("units_sold")
    takings = next(filter(None, map(figures.get, TAKINGS)), None)
    return figures.get("price") or (round(takings / units, 2) if takings and units else None)


def _steadiness(keys: Sequence[Hashable], prices: Sequence[float | None]) -> float:
    """Returns the share of the rows that repeat a key and have about the price of its row before; 0 if few do."""
    last: dict[Hashable, float] = {}
    agree = []
    for key, price in zip(keys, prices, strict=True):
        if price:
            if key in last:
                agree.append(abs(price - last[key]) <= 0.06 * abs(price))
            last[key] = price
    return sum(agree) / len(agree) if len(agree) > 1 else 0
