"""Check a draft and, if nothing in it is wrong, make it a store."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any, Literal
from weakref import WeakValueDictionary

from shelfplanner.errors import InputError, Problem
from shelfplanner.notes import Note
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
from shelfplanner.store.draft import Draft
from shelfplanner.store.new_lines import with_new_lines_unplaced
from shelfplanner.store.positions import survey
from shelfplanner.store.rows import Reading, positions_are_partial, read_items, read_row
from shelfplanner.store.seasons import with_boards_lent
from shelfplanner.store.shop_rules import doubts
from shelfplanner.store.unscanned import unscanned_skus
from shelfplanner.store.values import Board, Category, Link, ShopRule, Store

# Shares rounded for a spreadsheet may add up to a hair over 1.
_SHARE_SLACK = 1e-6
# The stores that passed, by identity: hashing one would take as long as checking it.
checked_stores: WeakValueDictionary[int, Store] = WeakValueDictionary()


@dataclass(frozen=True)
class Checked:
    # None if any problem is an error.
    store: Store | None
    problems: tuple[Problem, ...]
    # Headers of the required columns and settings that hold nothing at all.
    missing: tuple[str, ...]


def check_draft(draft: Draft) -> Checked:
    """Blank rows are passed over. Rows shared with a draft checked before are not read again."""
    return _Checker(draft).run()


def build_store(draft: Draft) -> Store:
    """Raises InputError with every problem found."""
    checked = check_draft(draft)
    if checked.store is None:
        raise InputError(checked.problems)
    return checked.store


class _Checker:
    """Reports each row's own faults, and finds those that lie between rows."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.problems: list[Problem] = []
        self.missing: list[str] = []

    def run(self) -> Checked:
        settings = {name: value for _, reading in self.read(SETTINGS) for name, value in reading.fields.items()}
        items = read_items(self.draft)
        categories = self.categories(items)
        skus = self.items(items, settings.get("max_facings", Store.max_facings))
        links = self.links(skus)
        boards = self.boards(categories)
        positions = {index: reading.value for index, reading in self.read(POSITIONS)}
        rules = self.rules(categories)
        self.borrowers(items, skus)
        if not self.draft.has_shelves and self.draft.settings.get("shelf_length_cm") is None:
            self.lacks(SETTINGS, "shelf_length_cm", "Enter the length of all shelves, or describe the shelves.")
        store = None
        if not any(problem.severity == "error" for problem in self.problems):
            if boards:
                settings["shelf_length_mm"] = sum(board.usable_mm for board in boards)
            store = Store(
                items=tuple([reading.value for reading in items.values()]),
                categories=tuple(categories.values()),
                links=links,
                boards=boards,
                history=self.draft.history,
                rules=tuple(rules.values()),
                **settings,
            )
            for index, rule in rules.items():
                for key, doubt in doubts(rule, store):
                    self.report(RULES, index, key, doubt, "warning")
            store = with_boards_lent(store)
            if positions:
                store = self.surveyed(store, positions, items)
            # While only some shelves are described, the fixture may be among the rest.
            if store.positions_partial or self.has_fixtures(store, list(items)):
                checked_stores[id(store)] = store
            else:
                store = None
        return Checked(store, tuple(self.problems), tuple(self.missing))

    def report(
        self, table: Table, row: int, key: str, message: str | Note, severity: Literal["error", "warning"] = "error"
    ) -> None:
        file, sheet, cell = self.draft.rows(table.key)[row].place(key)
        note = message if isinstance(message, Note) else None
        self.problems.append(Problem(severity, str(message), file, sheet, cell, table.key, row, key, note))

    def lacks(self, table: Table, key: str, remedy: str) -> None:
        header = table.by_key[key].header
        rows = self.draft.rows(table.key)
        file, sheet, _ = rows[0].place(None) if rows else (None, None, None)
        if file is None and self.draft.items:
            file = self.draft.items[0].place(None)[0]
        self.missing.append(header)
        self.problems.append(
            Problem("error", f"{header} is missing. {remedy}", file, sheet, table=table.key, column=key)
        )

    def read(self, table: Table) -> Iterator[tuple[int, Reading]]:
        for index, row in enumerate(self.draft.rows(table.key)):
            if row.cells:
                reading = read_row(table, row)
                if reading.value is None:
                    for key, fault in reading.faults:
                        self.report(table, index, key, fault)
                    for key, *_ in reading.empty:
                        message = f"{table.by_key[key].header} is empty. Fill it in, or delete the row."
                        self.report(table, index, key, message)
                yield index, reading

    def categories(self, items: dict[int, Reading]) -> dict[str, Category]:
        found: dict[str, Category] = {}
        used = dict.fromkeys([reading.fields.get("category") for reading in items.values()])
        for index, reading in self.read(CATEGORIES):
            if (name := reading.fields.get("name")) is None:
                continue
            if name in found:
                self.report(CATEGORIES, index, "name", f"“{name}” is listed twice. Keep one row for it.")
            elif name not in used and not any(row.get("category") == name for row in self.draft.items):
                message = f"No item is in the category “{name}”. Check its spelling against the items."
                self.report(CATEGORIES, index, "name", message, "warning")
            found.setdefault(name, reading.value)
        spellings: dict[str, str] = {}
        for name in filter(None, used):
            first = spellings.setdefault(" ".join(name.casefold().split()), name)
            if first != name and not (name in found and first in found):
                index = next(index for index, reading in items.items() if reading.fields.get("category") == name)
                message = f"“{name}” and “{first}” count as two categories. If they are one, spell them alike."
                self.report(ITEMS, index, "category", message, "warning")
        return found | {name: Category(name) for name in filter(None, used) if name not in found}

    def items(self, items: dict[int, Reading], store_max_facings: int) -> set[str]:
        """Returns the SKUs in use."""
        skus: set[str] = set()
        if not items:
            message = "There are no items. Add a row for each."
            if any(row.cells for row in self.draft.items):
                message = "Every item is set aside. Correct some, and empty their Set aside cell."
            self.problems.append(Problem("error", message, table=ITEMS.key))
            return skus
        empty: dict[tuple[str, ...], list[int]] = defaultdict(list)
        for index, reading in items.items():
            fields = reading.fields
            if reading.value is None:
                for key, fault in reading.faults:
                    self.report(ITEMS, index, key, fault)
                for keys in reading.empty:
                    empty[keys].append(index)
            if (sku := fields.get("sku")) in skus:
                self.report(ITEMS, index, "sku", f"The SKU “{sku}” is used twice. Give each item its own.")
            elif sku is not None:
                skus.add(sku)
            if "min_facings" in fields and "max_facings" not in fields and fields["min_facings"] > store_max_facings:
                message = (
                    f"Min facings is {fields['min_facings']}, above the store's Max facings of "
                    f"{store_max_facings}. Lower it, or give this item its own Max facings."
                )
                self.report(ITEMS, index, "min_facings", message)
        for keys in ITEM_NEEDS:
            if keys in empty:
                self.need(keys, empty[keys], len(items))
        rows = self.draft.items
        blank = [index for index in items if rows[index].cells.get("current_facings") is None]
        if 0 < len(blank) < len(items) and not self.draft.positions:
            message = (
                f"Current facings is empty for {len(blank):,} of {len(items):,} items, so they count as not "
                "stocked today. Enter their facings, or 0."
            )
            self.report(ITEMS, blank[0], "current_facings", message, "warning")
        return skus

    def need(self, keys: tuple[str, ...], empty: list[int], count: int) -> None:
        headers = " or ".join(ITEMS.by_key[key].header for key in keys)
        if len(empty) == count:
            self.lacks(ITEMS, keys[0], f"Fill in {headers} for each item, or add a file that has it.")
            return
        used = next((key for key in keys if any(row.get(key) is not None for row in self.draft.items)), keys[0])
        message = f"{headers} is empty. Fill it in, or set the row aside."
        for index in empty:
            self.report(ITEMS, index, used, message)

    def links(self, known: set[str]) -> tuple[Link, ...]:
        if not self.draft.substitution:
            return ()
        aside = {row.text("sku") for row in self.draft.items if not row.in_use}
        links: dict[tuple[str, str], Link] = {}
        leaving: dict[str, float] = defaultdict(float)
        last = None
        for last, reading in self.read(SUBSTITUTION):
            source, target = pair = reading.fields.get("from_sku"), reading.fields.get("to_sku")
            if source not in known or target not in known:
                for key, sku in zip(("from_sku", "to_sku"), pair, strict=True):
                    if sku is not None and sku not in known and sku not in aside:
                        message = f"No item has the SKU “{sku}”. Correct it, or delete the row."
                        self.report(SUBSTITUTION, last, key, message)
            elif (source, target) in links:
                self.report(SUBSTITUTION, last, "to_sku", f"“{source}” to “{target}” is listed twice. Keep one.")
            elif (link := reading.value) is not None:
                links[source, target] = link
                before = leaving[source]
                leaving[source] += link.probability
                if before <= 1 + _SHARE_SLACK < leaving[source]:
                    message = f"The shares leaving “{source}” add up to more than 1 here. Lower them."
                    self.report(SUBSTITUTION, last, "probability", message)
        if last is not None and not links and not any(problem.table == SUBSTITUTION.key for problem in self.problems):
            message = "Every row here names an item that is set aside, so substitution is estimated instead."
            self.report(SUBSTITUTION, last, "from_sku", message, "warning")
        return tuple(links.values())

    def boards(self, categories: dict[str, Category]) -> tuple[Board, ...]:
        boards: dict[tuple[object, ...], Board] = {}
        for index, reading in self.read(SHELVES):
            fields = reading.fields
            aisle, bay, shelf = place = fields.get("aisle"), fields.get("bay"), fields.get("shelf")
            if place in boards and None not in place:
                message = f"Aisle {aisle}, bay {bay}, shelf {shelf} is listed twice. Keep one row for it."
                self.report(SHELVES, index, "shelf", message)
            for key in ("category", "seasonal_category"):
                if key in fields and fields[key] not in categories:
                    message = f"There is no category “{fields[key]}”. Correct it, or leave it empty."
                    self.report(SHELVES, index, key, message)
            boards[place] = reading.value
        return tuple(boards.values())

    def rules(self, categories: dict[str, Category]) -> dict[int, ShopRule]:
        """The shop's rules, by their row's index."""
        rules = {}
        for index, reading in self.read(RULES):
            name = reading.fields.get("category")
            is_known = name in categories or any(row.get("category") == name for row in self.draft.items)
            if name is not None and not is_known:
                near = get_close_matches(name, categories, 1)
                remedy = f"Did you mean “{near[0]}”?" if near else "Correct it, or delete the rule."
                self.report(RULES, index, "category", f"There is no category “{name}”. {remedy}")
            rules[index] = reading.value
        return rules

    def borrowers(self, items: dict[int, Reading], known: set[str]) -> None:
        for index, reading in items.items():
            if (like := reading.fields.get("like_sku")) is not None and (
                like not in known or like == reading.fields.get("sku")
            ):
                message = f"No other item has the SKU “{like}”, so its category's sales stand in. Correct it."
                self.report(ITEMS, index, "like_sku", message, "warning")

    def surveyed(self, store: Store, rows: dict[int, dict[str, Any]], items: dict[int, Reading]) -> Store:
        partial = positions_are_partial(self.draft, items)
        found = survey(rows, store.items, store.boards, store.finger_gap_mm, unscanned_skus(self.draft, items, partial))
        for index, note in found.oddities:
            self.report(POSITIONS, index, "sku", note, "warning")
        store = replace(store, items=found.items, positions=found.positions, strays=found.strays)
        return with_new_lines_unplaced(replace(store, positions_partial=partial))

    def has_fixtures(self, store: Store, rows: list[int]) -> bool:
        """Report goods that have no fixture to stand on, once for each cell that says so."""
        offered = {board.fixture_kind for board in store.boards}
        if not offered or not any(
            each.fixture for table in (store.boards, store.categories, store.items) for each in table
        ):
            return True
        category_rows = {row.text("name"): index for index, row in reversed(list(enumerate(self.draft.categories)))}
        faults = {}
        for index, item, wanted in zip(rows, store.items, store.item_fixtures(), strict=True):
            if offered.isdisjoint(wanted) and item.max_facings != 0 and not item.elsewhere:
                own = item.fixture or item.category not in category_rows
                place = (ITEMS, index) if own else (CATEGORIES, category_rows[item.category])
                faults[place[0].key, place[1]] = place, item.label if own else item.category, wanted
        for (table, index), name, wanted in faults.values():
            message = (
                f"“{name}” must stand on a fixture called {' or '.join(sorted(wanted))}, but the shop has only "
                f"{', '.join(sorted(offered))}. Give some shelves that Fixture, or change this one."
            )
            self.report(table, index, "fixture", message)
        return not faults
