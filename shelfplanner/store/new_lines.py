"""Tell the lines that have just begun to sell from those that stand on shelves not yet scanned.

In a shop that is partly scanned, an item that sells and has no position is taken to stand elsewhere, and no plan
changes it. But a new line of a kind that has been scanned stands by the till or in a gap: it needs a place.
"""

from collections import defaultdict
from dataclasses import replace
from statistics import median

from shelfplanner.store.sizes import size_in
from shelfplanner.store.values import Item, Store

# A line counts as new for this long after its first sale.
_NEW_DAYS = 91
# Before that sale, it would have sold this many at its later rate. Chance gives none less than twice in a thousand.
_MISSED_UNITS = 6.2


def with_new_lines_unplaced(store: Store) -> Store:
    """The store in which the new lines of scanned kinds are not stocked yet. Only careful planning reads sales so."""
    if not store.is_careful or not store.positions_partial:
        return store
    placed = {run.sku for run in store.positions}
    scanned: dict[tuple[str, str], list[Item]] = defaultdict(list)
    for item in store.items:
        if item.sku in placed:
            scanned[item.category, ""].append(item)
            scanned[item.category, item.sub_category].append(item)
    unseen = [
        item for item in store.items if item.elsewhere and item.sku not in placed and (item.category, "") in scanned
    ]
    new = _begun_to_sell(store, unseen)
    unscanned_kinds = {(item.category, item.sub_category) for item in unseen if item.sku not in new}

    def unplaced(item: Item) -> Item:
        kind = item.category, item.sub_category
        if kind not in scanned and kind in unscanned_kinds:
            return item
        like = scanned.get(kind) or scanned[item.category, ""]
        width_mm = _width_like(item, like) if "width_cm" in item.estimated else item.width_mm
        return replace(item, elsewhere=False, current_facings=0, width_mm=width_mm)

    return replace(store, items=tuple(unplaced(item) if item.sku in new else item for item in store.items))


def _begun_to_sell(store: Store, items: list[Item]) -> set[str]:
    """The SKUs of these items that are marked as new, or whose first sale came lately and after a telling silence."""
    found = {item.sku for item in items if item.new_product}
    history = store.history
    if not items or history is None or history.end is None:
        return found
    days = [period.trading_days for period in history.periods]
    for item, units in zip(items, history.units_of(item.sku for item in items), strict=True):
        sold = units > 0
        first = int(sold.argmax())
        is_recent = history.end - history.periods[first].first_day <= _NEW_DAYS
        if first and is_recent and units[sold].sum() * sum(days[:first]) >= _MISSED_UNITS * sum(days[first:]):
            found.add(item.sku)
    return found


def _width_like(item: Item, others: list[Item]) -> int:
    """The usual width of the others of an item's size, else of them all."""
    size = size_in(item.size) or size_in(item.name)
    alike = [other for other in others if size and size == (size_in(other.size) or size_in(other.name))]
    return round(median(other.width_mm for other in alike or others))
