"""Several lists of items as one: a catalogue, its sales and its measurements."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from shelfplanner.errors import Problem
from shelfplanner.importing.cells.grid import MAX_ITEMS, too_many_items
from shelfplanner.importing.cells.texts import counted, listed
from shelfplanner.importing.dictionary import dictionary, folded
from shelfplanner.importing.fields import IDENTITIES, MEASURES, name_of
from shelfplanner.importing.items.listing import Entry, ItemList
from shelfplanner.importing.items.matching import Matches, match
from shelfplanner.importing.items.money import cost_from_profit, number, shares_its_tax
from shelfplanner.importing.items.reports import combine_reports
from shelfplanner.importing.items.sense import SenseChecks, cost_from_case
from shelfplanner.store.columns import ITEM_NEEDS, ITEMS, POSITIONS
from shelfplanner.store.draft import Cell, Row

# These say the same thing, so an item takes all of them from one file.
_PROFIT = ("margin_percent", "cost", "unit_profit", "markup", "case_cost")
# A till holds 0 where none of these was entered.
_NEVER_ZERO = ("price", "cost", *MEASURES)
# With fewer of the shorter list's rows matched, the two files seldom share their codes.
_FEW_MATCHES = 0.5
_OF_OUR_POSITIONS = frozenset({"sku", "current_facings"})
_NOT_COMPARED = frozenset({*IDENTITIES, "set_aside", "paid"})


def label_of(item: Entry | Row) -> str:
    """Returns an item's name for a message, or else its code."""
    return str(item.cells.get("name") or item.cells.get("sku") or item.cells.get("barcode") or "?")


def in_order(lists: list[ItemList]) -> list[ItemList]:
    """The lists to join: the catalogue first, whatever the order of the files, and sales reports combined."""
    return combine_reports(sorted(lists, key=_priority, reverse=True))


def _priority(items: ItemList) -> tuple[int, ...]:
    """Returns the key that sorts the most catalogue-like list first."""
    stated = items.fields - items.derived
    is_whole = items.table.mapping.is_clean and "width_cm" in stated
    has_prices = "price" in stated and not items.table.is_transactions
    return (
        is_whole,
        has_prices,
        "category" in stated,
        "price" in items.fields,
        "name" in stated,
        not items.are_positions,
    )


class Joiner:
    """Joins lists of items into the rows of a draft, and collects the problems met."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.problems: list[Problem] = []
        self.lists: list[ItemList] = []
        # For each entry, the fields whose values were worked out, and the list that worked them out.
        self._derived: list[dict[str, ItemList]] = []
        self._unmatched: dict[int, ItemList] = {}
        # For each list, the item that each of its entries became.
        self._targets: dict[ItemList, list[Entry]] = {}

    def join(self, lists: list[ItemList], shelf_length_cm: float | None) -> list[Row]:
        """Merges the lists in their order, completes and checks the items, and returns them as rows."""
        for items in lists:
            self._add(items)
        if len(self.entries) > MAX_ITEMS:
            raise too_many_items(None)
        for entry in self.entries:
            if "unit_profit" in entry.cells or "markup" in entry.cells:
                cost_from_profit(entry.cells)
        tables = {part.table.detected.place: part.table for items in lists for part in items.parts}
        cost_from_case(self.entries, list(tables.values()))
        self._report_derivations()
        self._fill_unsold()
        self._fill_skus()
        self._set_unmatched_aside()
        checks = SenseChecks(self.entries, tables)
        checks.money()
        checks.widths(shelf_length_cm)
        return [Row(entry.cells, entry.origins) for entry in self.entries]

    def skus_of(self, items: ItemList) -> list[str | None]:
        """The SKU that each of a list's entries has, once joined."""
        return [str(entry.cells["sku"]) if "sku" in entry.cells else None for entry in self._targets[items]]

    def _report(self, message: str, entry: Entry, key: str | None = None, error: bool = False) -> None:
        place = Row({}, entry.origins).place(key)
        self.problems.append(Problem("error" if error else "warning", message, *place))

    def _add(self, items: ItemList) -> None:
        """Merges a list's entries into the items that they match, and appends the others."""
        if self.lists and items.table.detected.sheet.name == POSITIONS.sheet and items.fields <= _OF_OUR_POSITIONS:
            # Our own sheet only refers to items. The store's check adds up its facings, and lists its strays.
            pairs = match(self.entries, items.entries).pairs
            self._targets[items] = [self.entries[pairs[n]] if n in pairs else e for n, e in enumerate(items.entries)]
            return
        is_same_kind = bool(self.lists) and self.lists[0].table.detected.report == items.table.detected.report
        is_first_kind = not self.lists or is_same_kind or self._supplies_as_much(items)
        pairs = self._match(items, is_first_kind).pairs if self.entries and items.entries else {}
        differences: dict[str, list[Entry]] = defaultdict(list)
        self._targets[items] = [self.entries[pairs[n]] if n in pairs else e for n, e in enumerate(items.entries)]
        for index, entry in enumerate(items.entries):
            if index in pairs:
                for name in self._merge(pairs[index], entry, items):
                    differences[name].append(entry)
                continue
            if not is_first_kind:
                self._unmatched[len(self.entries)] = items
            self.entries.append(entry)
            self._derived.append(dict.fromkeys(items.derived, items) if items.derived else {})
        for name, entries in differences.items():
            message = (
                f"{name_of(ITEMS.key, name)} differs from that in {self.lists[0].table.detected.file} or another file "
                f"read before, for {counted(len(entries), 'item')}. The value here was not used."
            )
            self._report(message, entries[0], name)
        self.lists.append(items)

    def _match(self, items: ItemList, is_first_kind: bool) -> Matches:
        """Matches a list to the items so far, and reports how."""
        matches = match(self.entries, items.entries)
        first = items.entries[0]
        table = items.table
        file = self.lists[0].table.detected.file
        most = min(len(self.entries), len(items.entries))
        is_repeat = any(other.table.detected.report == table.detected.report for other in self.lists)
        if not (matches.pairs or is_first_kind or is_repeat):
            message = (
                f"No row here matches an item of {file} by SKU, barcode or name. Give both files a column in common."
            )
            self._report(message, first, error=True)
        elif len(matches.pairs) < _FEW_MATCHES * most and not (is_first_kind or is_repeat):
            named = match(self.entries, items.entries, trust_names=True)
            text = (
                f"Only {len(matches.pairs):,} of {counted(len(items.entries), 'item')} here match one in {file}. "
                "The files may use different codes, or be of different shops."
            )
            choices = {"codes": "Match by code only", "names": f"Match by name too: {len(named.pairs):,} items"}
            column = next((table.sources[name] for name in IDENTITIES if name in table.sources), None)
            helps = len(named.pairs) > len(matches.pairs)
            matches = (
                named if table.issues.decide("match", text, column, choices if helps else {}) == "names" else matches
            )
        if matches.skus_differ:
            self._report("The codes here are not the other file's SKUs, so barcodes and names were matched.", first)
        if matches.by_stem:
            message = f"{counted(len(matches.by_stem), 'barcode')} matched once the check digit was left off."
            self._report(message, items.entries[matches.by_stem[0]], "barcode")
        if matches.by_name and "sku" in items.fields:
            message = f"{counted(len(matches.by_name), 'item')} could be matched only by name."
            self._report(message, items.entries[matches.by_name[0]], "name")
        return matches

    def _supplies_as_much(self, items: ItemList) -> bool:
        """Whether this is a second catalogue, rather than a report about the first."""
        needs = [group for group in ITEM_NEEDS[1:] if not self.lists[0].fields.isdisjoint(group)]
        return bool(needs) and all(not (items.fields - items.derived).isdisjoint(group) for group in needs)

    def _merge(self, index: int, entry: Entry, items: ItemList) -> list[str]:
        """Fills the gaps of an item. Returns the fields on which the two files disagree."""
        target = self.entries[index]
        derived = self._derived[index]
        cells = target.cells
        offered = _cells_to_offer(cells, derived, entry, items)
        taken = [name for name in offered if name not in cells or (name in derived and name not in items.derived)]
        compared = offered.keys() - {*taken, *_NOT_COMPARED, *items.derived}
        differing = [name for name in offered if name in compared and differ(cells[name], offered[name])]
        for name in taken:
            cells[name] = offered[name]
            derived.pop(name, None)
        derived.update(dict.fromkeys(items.derived.intersection(taken), items))
        if "price" in taken:
            cells.pop("price_source", None)
            if "price_source" in entry.cells:
                cells["price_source"] = entry.cells["price_source"]
        _add_origins(target, entry, taken)
        return differing

    def _report_derivations(self) -> None:
        """Says how each field that was worked out from totals came about, if its value was used."""
        used = {(name, id(items)) for derived in self._derived for name, items in derived.items()}
        for items in self.lists:
            for name, how in items.table.derivations.items():
                if (name, id(items)) in used:
                    message = f"{name_of(ITEMS.key, name)} was worked out as {how}."
                    items.table.issues.warn(message, items.table.sources.get(name))

    def _fill_unsold(self) -> None:
        """Sets Units sold to 0 for items that no sales report lists."""
        if len(self.lists) < 2:
            return
        reports = [i for i in self.lists if "units_sold" in i.fields and not i.table.mapping.is_clean]
        sources = {part.table.detected.place for items in reports for part in items.parts}
        unsold = [
            entry
            for index, entry in enumerate(self.entries if reports else ())
            if "units_sold" not in entry.cells and "base_demand" not in entry.cells and index not in self._unmatched
            if not any((origin.file, origin.sheet) in sources for origin in entry.origins)
        ]
        for entry in unsold:
            entry.cells["units_sold"] = 0
        if unsold:
            names = listed([label_of(entry) for entry in unsold])
            files = {file for file, _ in sources}
            where = f"not in {files.pop()}" if len(files) == 1 else "in none of the sales reports"
            self._report(f"{counted(len(unsold), 'item')} {where}, so read as having sold 0: {names}.", unsold[0])

    def _fill_skus(self) -> None:
        """Gives an item without an SKU its barcode or its name as one."""
        strict = {
            items.table.detected.place for items in self.lists if items.table.mapping.is_clean and "sku" in items.fields
        }
        lacking = [
            entry
            for entry in self.entries
            if "sku" not in entry.cells and (entry.origins[0].file, entry.origins[0].sheet) not in strict
            if "barcode" in entry.cells or "name" in entry.cells
        ]
        barcodes = Counter(entry.cells.get("barcode") for entry in lacking)
        names = Counter(entry.cells.get("name") for entry in lacking)
        for entry in lacking:
            barcode, name, category = (entry.cells.get(key) for key in ("barcode", "name", "category"))
            if barcode and (barcodes[barcode] == 1 or not name):
                entry.cells["sku"] = barcode
            else:
                entry.cells["sku"] = f"{name} ({category})" if names[name] > 1 and category else name
        if lacking:
            message = (
                f"There is no SKU for {counted(len(lacking), 'item')}, so the barcode or else the name serves as one."
            )
            self._report(message, lacking[0], "sku")

    def _set_unmatched_aside(self) -> None:
        """Sets aside incomplete rows that only a report has, such as a carrier bag, lest they block the plan."""
        needs = needs_met_by(entry for index, entry in enumerate(self.entries) if index not in self._unmatched)
        skus = Counter(entry.cells.get("sku") for entry in self.entries) if self._unmatched else Counter()
        aside: dict[int, list[Entry]] = defaultdict(list)
        added: dict[int, list[Entry]] = defaultdict(list)
        for index, items in self._unmatched.items():
            entry = self.entries[index]
            is_unfit = lacks_any(entry, needs) or skus[entry.cells.get("sku")] > 1
            (aside if is_unfit else added)[id(items)].append(entry)
            if is_unfit:
                entry.cells["set_aside"] = True
        for groups, outcome in ((aside, "set aside"), (added, "added")):
            for entries in groups.values():
                names = listed([label_of(entry) for entry in entries])
                message = (
                    f"Matching no further item of {self.lists[0].table.detected.file}, and so {outcome}, "
                    f"{counted(len(entries), 'row')}: {names}."
                )
                self._report(message, entries[0])

    def derived_fields(self) -> frozenset[str]:
        """The fields that were worked out, not stated, for most of the items that have them."""
        counts = Counter(name for derived in self._derived for name in derived)
        return frozenset(
            name for name, count in counts.items() if 2 * count > sum(name in entry.cells for entry in self.entries)
        )


def _cells_to_offer(cells: dict[str, Cell], derived: Collection[str], entry: Entry, items: ItemList) -> dict[str, Cell]:
    """Returns the cells of another file's entry that may fill or replace an item's, after clearing its stand-ins."""
    price = cells.get("price")
    _clear_stand_ins(cells, derived, entry, items)
    left_out = {"price_source"}
    left_out.update(name for name in _NEVER_ZERO if name in cells and entry.cells.get(name) == 0)
    if "sku" in cells:
        left_out.add("sku")
    if not cells.keys().isdisjoint(_PROFIT):
        left_out.update(name for name in _PROFIT if name not in cells)
    if "tax_percent" in items.derived and not shares_its_tax(price or None, entry.cells):
        left_out.add("tax_percent")
    return {name: cell for name, cell in entry.cells.items() if name not in left_out}


def _clear_stand_ins(cells: dict[str, Cell], derived: Collection[str], entry: Entry, items: ItemList) -> None:
    """Empties an item's zeros, its worked-out profit and its open price, where another file's entry has better."""
    for name in _NEVER_ZERO:
        if cells.get(name) == 0 and (number(entry.cells.get(name)) or (name == "cost" and _has_profit(entry))):
            del cells[name]
    own_profit = cells.keys() & _PROFIT
    is_stated = any(name in entry.cells and name not in items.derived for name in _PROFIT)
    for name in own_profit if is_stated and own_profit.issubset(derived) else ():
        del cells[name]
    price = cells.get("price")
    if isinstance(price, str) and number(entry.cells.get("price")) and dictionary().says("open_price", price):
        # Keyed in at the till, so only the sales know it.
        del cells["price"]


def _add_origins(target: Entry, entry: Entry, taken: list[str]) -> None:
    """Adds a merged entry's places and codes to its item. A message about a cell names the file that supplied it."""
    if any(name in origin.letters for origin in target.origins for name in taken):
        target.origins = tuple(
            replace(origin, letters={name: letter for name, letter in origin.letters.items() if name not in taken})
            for origin in target.origins
        )
    target.origins += entry.origins
    target.aliases += entry.aliases
    if "sku" in entry.cells:
        target.aliases += (str(entry.cells["sku"]),)


def needs_met_by(items: Iterable[Entry | Row]) -> list[tuple[str, ...]]:
    """The groups of required columns that at least one of these items fills."""
    filled = set().union(*(item.cells for item in items))
    return [group for group in ITEM_NEEDS if not filled.isdisjoint(group)]


def lacks_any(item: Entry | Row, needs: list[tuple[str, ...]]) -> bool:
    """Tells whether an item has no cell for one of these groups of required columns."""
    return any(all(name not in item.cells for name in group) for group in needs)


def _has_profit(entry: Entry) -> bool:
    return any(entry.cells.get(name) for name in _PROFIT)


def differ(first: Cell, second: Cell) -> bool:
    """Tells whether two cells differ by more than rounding, case or spacing."""
    one = number(first)
    other = number(second)
    if one is None or other is None:
        return folded(str(first)) != folded(str(second))
    return abs(one - other) > 0.005 * abs(one)
