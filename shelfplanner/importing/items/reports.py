"""Several sales reports as one, in whatever order they come, with each day counted once."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.importing.cells.dates import Span
from shelfplanner.importing.cells.texts import counted
from shelfplanner.importing.items.listing import Entry, ItemList
from shelfplanner.importing.items.matching import match
from shelfplanner.importing.items.money import number
from shelfplanner.importing.items.sales import Records
from shelfplanner.importing.items.statuses import OVERLAP_CHOICES
from shelfplanner.importing.tables.reading import figures
from shelfplanner.store.draft import Cell

# Two tills seldom agree on this share of their figures; two exports of one till nearly always do.
_SAME_SALES = 0.6
# A longer gap between two reports is a month left out, not a holiday.
_LONGEST_CLOSURE = 27


def combine_reports(lists: list[ItemList]) -> list[ItemList]:
    """Merges the sales reports that continue each other. `lists` is in order of precedence."""
    groups: list[list[ItemList]] = []
    for items in lists:
        group = next((group for group in groups if _continues(group[0], items)), None)
        if group is None:
            groups.append([items])
        else:
            group.append(items)
    return [group[0] if len(group) == 1 else _Combiner(group).run() for group in groups]


def _continues(first: ItemList, other: ItemList) -> bool:
    """Tells whether two lists are the same kind of sales report, so that their sales add up."""
    if not (first.is_sales and other.is_sales):
        return False
    if first.table.detected.report == other.table.detected.report:
        return True
    # A till may add a column between two exports.
    is_alike = (first.is_dated and other.is_dated) or _used_headers(first) == _used_headers(other)
    return is_alike and bool(match(first.entries, other.entries).pairs)


def _used_headers(items: ItemList) -> dict[str, str]:
    """Returns the headers that an item's own figures came from. A month without discounts may lack that column."""
    columns = items.table.mapping.columns
    return {name: items.table.detected.label(columns[name]) for name in columns if not name.startswith("discount")}


def _order(items: ItemList) -> tuple[int, int]:
    return (items.records.span.first, -items.records.span.days) if items.records and items.records.dated else (0, 0)


class _Combiner:
    """Merges sales reports of one kind into one list."""

    def __init__(self, lists: list[ItemList]) -> None:
        self.lead = lists[0]
        self.lists = sorted(lists, key=_order)
        self.entries: list[Entry] = []
        # For each list, the place of each of its entries in `entries`.
        self.places: list[list[int]] = []
        for items in self.lists:
            pairs = match(self.entries, items.entries).pairs if self.entries else {}
            own = []
            for index, entry in enumerate(items.entries):
                own.append(pairs.get(index, len(self.entries)))
                if index not in pairs:
                    self.entries.append(Entry(dict(entry.cells), (), entry.aliases))
            self.places.append(own)
        self.records = [
            replace(items.records, item=np.array(places, np.int64)[items.records.item])
            for items, places in zip(self.lists, self.places, strict=True)
            if items.records
        ]
        self.are_dated = all(items.is_dated for items in lists)

    def run(self) -> ItemList:
        """Returns the one list, with each item's units added up and overlaps settled."""
        for later in range(1, len(self.lists)):
            self._compare(later)
        parts: dict[int, list[tuple[Entry, float]]] = defaultdict(list)
        for index, (items, places) in enumerate(zip(self.lists, self.places, strict=True)):
            units = figures([entry.cells.get("units_sold") for entry in items.entries])
            if self.are_dated:
                totals = np.bincount(self.records[index].item, self.records[index].units, len(self.entries))
                units = totals[places].astype(float)
            for entry, place, count in zip(items.entries, places, units.tolist(), strict=True):
                parts[place].append((entry, count))
        for place, own in parts.items():
            _merge(self.entries[place], own)
        derived = set().union(*(items.derived for items in self.lists))
        combined = ItemList(self.lead.table, self.entries, derived, self._days(), self._all_records())
        combined.fields = set().union(*(items.fields for items in self.lists))
        combined.parts = self.lists
        return combined

    def _compare(self, later: int) -> None:
        """Settles what a list shares with each one before it, and reports that."""
        table = self.lists[later].table
        sharing = [index for index in range(later) if not set(self.places[index]).isdisjoint(self.places[later])]
        overlapping = [index for index in sharing if self.are_dated and self._shared_days(index, later) > 0]
        for earlier in overlapping:
            text = (
                f"These sales overlap those in {self._name(earlier, later)} by "
                f"{counted(self._shared_days(earlier, later), 'day')}."
            )
            column = table.sources["units_sold"]
            likely = "once" if self._are_the_same(earlier, later) else "add"
            if table.issues.decide("overlap", text, column, OVERLAP_CHOICES, likely, False) == "once":
                self._count_once(earlier, later)
        # Reports of different days are plainly meant to be added.
        if sharing and not self.are_dated:
            message = f"These sales were added to those in {self._name(sharing[0], later)}."
            table.issues.warn(f"{message} To use only one, leave out the other.", table.sources["units_sold"])

    def _name(self, index: int, seen_from: int) -> str:
        file, sheet = self.lists[index].table.detected.place
        return f"{file}, sheet {sheet}" if file == self.lists[seen_from].table.detected.file else file

    def _shared_days(self, earlier: int, later: int) -> int:
        first = self.records[earlier].span
        second = self.records[later].span
        return min(first.end, second.end) - second.first

    def _are_the_same(self, earlier: int, later: int) -> bool:
        """Tells whether two reports hold the same sales on the days that they share."""
        one = self.lists[earlier]
        other = self.lists[later]
        if one.receipts and other.receipts and one.receipts.isdisjoint(other.receipts):
            return False
        first = self.records[later].span.first
        shared = Span(first, self._shared_days(earlier, later))
        ours, theirs = (_totals(self.records[index], shared) for index in (earlier, later))
        if one.table.detected.report != other.table.detected.report or not ours or not theirs:
            return True
        if {key[2] for key in ours}.isdisjoint(key[2] for key in theirs):
            return True
        # An export made at noon holds a part of that day's sales.
        agreeing = sum(
            key in theirs and (theirs[key] == units or (key[1:] == (shared.end - 1, 1) and theirs[key] > units))
            for key, units in ours.items()
        )
        return agreeing >= _SAME_SALES * min(len(ours), len(theirs))

    def _count_once(self, earlier: int, later: int) -> None:
        """Takes the days that two reports share out of one of them."""
        old = self.records[earlier]
        new = self.records[later]
        end = old.span.end
        in_both = np.isin(new.item, self.places[earlier])
        last = [(each.first_day == end - 1) & (each.days == 1) for each in (old, new)]
        if last[0].any() and new.units[last[1] & in_both].sum() > old.units[last[0]].sum():
            end -= 1
            self.records[earlier] = old.scaled(~(last[0] & np.isin(old.item, new.item)))
        # A total that reaches beyond the earlier report keeps its share of the further days.
        left = np.where(in_both, (new.first_day + new.days - end).clip(0, new.days), new.days)
        cut = (left > 0) & (left < new.days)
        first = np.where(cut, end, new.first_day)
        days = np.where(cut, left, new.days)
        self.records[later] = replace(new.scaled(left / new.days), first_day=first, days=days)

    def _days(self) -> int | None:
        """Returns the days that the reports cover together, without long gaps; None if one does not say."""
        if not self.are_dated:
            known = [items.period_days for items in self.lists if items.period_days]
            return sum(known) if len(known) == len(self.lists) else None
        days = end = 0
        for span in (items.records.span for items in self.lists if items.records):
            days += max(0, span.end - end) if span.first - end <= _LONGEST_CLOSURE else span.days
            end = max(end, span.end)
        return days

    def _all_records(self) -> Records | None:
        """Returns the dated sales of all the reports; None unless all are dated."""
        if not self.are_dated:
            return None
        # Records that were counted before must not mark their days as a second report of them.
        kept = [(each.units != 0) | _is_end(each, index, self.records) for index, each in enumerate(self.records)]
        item, first_day, days, units = (
            np.concatenate([getattr(each, name)[own] for each, own in zip(self.records, kept, strict=True)])
            for name in ("item", "first_day", "days", "units")
        )
        takings, offer_units = (_joined(self.records, kept, name) for name in ("takings", "offer_units"))
        return Records(item, first_day, days, units, True, takings, offer_units, self._files(int(first_day.min())))

    def _files(self, first_day: int) -> tuple[tuple[int, str], ...]:
        """Returns each file with the days from `first_day` to its own first. Files that overlap are named together."""
        names: dict[int, dict[str, None]] = {}
        start = end = 0
        for items in self.lists:
            if items.records:
                span = items.records.span
                start = start if span.first < end else max(0, span.first - first_day)
                end = max(end, span.end)
                names.setdefault(start, {})[items.table.detected.file] = None
        return tuple((offset, ", ".join(files)) for offset, files in names.items())


def _joined(all_records: list[Records], kept: list[np.ndarray], name: str) -> Floats | None:
    """Joins a figure that only some reports may have. It is NaN in the records of the others."""
    if all(getattr(each, name) is None for each in all_records):
        return None
    parts = (
        np.full(own.sum(), np.nan) if getattr(each, name) is None else getattr(each, name)[own]
        for each, own in zip(all_records, kept, strict=True)
    )
    return np.concatenate(list(parts))


def _is_end(records: Records, index: int, all_records: list[Records]) -> np.ndarray:
    """Marks the records that lie beyond all the reports before theirs."""
    return records.first_day >= max((each.span.end for each in all_records[:index]), default=0)


def _totals(records: Records, within: Span) -> dict[tuple[int, int, int], float]:
    """Adds up the units within a span by item, first day and length."""
    own = (records.first_day < within.end) & (records.first_day + records.days > within.first) & (records.units != 0)
    totals: dict[tuple[int, int, int], float] = defaultdict(float)
    keys = zip(records.item[own].tolist(), records.first_day[own].tolist(), records.days[own].tolist(), strict=True)
    for key, units in zip(keys, records.units[own].tolist(), strict=True):
        totals[key] = round(totals[key] + units, 6)
    return totals


def _merge(target: Entry, parts: list[tuple[Entry, float]]) -> None:
    """Gives an item the sum of its units, and its price and profit averaged over them. Later labels win."""
    cells: dict[str, Cell] = {}
    for entry, _ in parts:
        cells |= entry.cells
    faulty = [entry for entry, _ in parts if isinstance(entry.cells.get("units_sold"), str)]
    target.origins = tuple(origin for entry in (*faulty, *(e for e, _ in reversed(parts))) for origin in entry.origins)
    total = max(0.0, round(sum(units for _, units in parts), 9))
    cells["units_sold"] = faulty[0].cells["units_sold"] if faulty else int(total) if total % 1 == 0 else total
    _average_money(cells, [(dict(entry.cells), units) for entry, units in parts if units > 0])
    target.cells = cells


def _average_money(cells: dict[str, Cell], sold: list[tuple[dict[str, Cell], float]]) -> None:
    """Sets an item's price and profit to their means over the reports, weighted by each one's units."""
    # Margins on different prices cannot be averaged, but their costs can.
    if len({"margin_percent" in own for own, _ in sold}) > 1 or len({own.get("price") for own, _ in sold}) > 1:
        for own, _ in sold:
            if _margin_to_cost(own):
                cells.pop("margin_percent", None)
    for name in ("price", "cost", "margin_percent", "unit_profit", "markup", "paid"):
        known = [(value, units) for own, units in sold if (value := number(own.get(name))) is not None]
        if known and not isinstance(cells.get(name), str):
            values: Floats = np.array(known)
            cells[name] = round(float(np.average(values[:, 0], weights=values[:, 1])), 9)
            if name == "price" and np.ptp(values[:, 0]) > 0:
                cells.setdefault("price_source", "average")


def _margin_to_cost(cells: dict[str, Cell]) -> bool:
    """Replaces a margin by the cost that it implies. Returns whether there was one."""
    price = number(cells.get("price"))
    margin = number(cells.get("margin_percent"))
    if price is None or margin is None:
        return False
    cells["cost"] = price / (1 + (number(cells.get("tax_percent")) or 0) / 100) * (1 - margin / 100)
    del cells["margin_percent"]
    return True
