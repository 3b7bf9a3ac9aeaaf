"""Check a draft and, if nothing in it is wrong, make it a store."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from shelfplanner.errors import InputError, Problem
from shelfplanner.store.cells import cell_fault, cell_value
from shelfplanner.store.columns import CATEGORIES, ITEMS, SETTINGS, SHELVES, SUBSTITUTION, Table
from shelfplanner.store.draft import Draft
from shelfplanner.store.values import Board, Category, Item, Link, Store

# Each group needs one of its columns; the first names the group when all are empty.
_ITEM_NEEDS = (
    ("sku",), ("category",), ("width_cm",), ("price",), ("margin_percent", "cost"), ("units_sold", "base_demand"),
)  # fmt: skip
# Shares rounded for a spreadsheet may add up to a hair over 1.
_SHARE_SLACK = 1e-6

Fields = dict[str, Any]


@dataclass(frozen=True)
class Checked:
    # None if any problem is an error.
    store: Store | None
    problems: tuple[Problem, ...]
    # Headers of the required columns and settings that hold nothing at all.
    missing: tuple[str, ...]


def check_draft(draft: Draft) -> Checked:
    return _Checker(draft).run()


def build_store(draft: Draft) -> Store:
    """Raises InputError with every problem found."""
    checked = check_draft(draft)
    if checked.store is None:
        raise InputError(checked.problems)
    return checked.store


class _Checker:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.problems: list[Problem] = []
        self.missing: list[str] = []

    def run(self) -> Checked:
        settings = next(fields for _, fields in self.read(SETTINGS))
        categories = self.categories()
        items = self.items(categories, settings.get("max_facings", Store.max_facings))
        for fields in items:
            if "category" in fields:
                categories.setdefault(fields["category"], {"name": fields["category"]})
        links = self.links()
        boards = self.boards(categories)
        if not self.draft.shelves and self.draft.settings.get("shelf_length_cm") is None:
            self.lacks(SETTINGS, "shelf_length_cm", "Enter the length of all shelves, or describe the shelves.")
        store = None
        if not any(problem.severity == "error" for problem in self.problems):
            built = tuple(Board(**fields) for fields in boards)
            if built:
                settings["shelf_length_mm"] = sum(board.usable_mm for board in built)
            store = Store(
                items=tuple(Item(**fields) for fields in items),
                categories=tuple(Category(**fields) for fields in categories.values()),
                links=tuple(Link(**fields) for fields in links),
                boards=built,
                **settings,
            )
        return Checked(store, tuple(self.problems), tuple(self.missing))

    def report(
        self, table: Table, row: int, key: str, message: str, severity: Literal["error", "warning"] = "error"
    ) -> None:
        file, sheet, cell = self.draft.rows(table.key)[row].place(key)
        self.problems.append(Problem(severity, message, file, sheet, cell, table.key, row, key))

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

    def read(self, table: Table) -> Iterator[tuple[int, Fields]]:
        """Each row in use, with its faultless cells under their names in `store.values`."""
        columns = {column.key: (column, column.field) for column in table.columns}
        for index, row in enumerate(self.draft.rows(table.key)):
            if row.get("set_aside") is True:
                continue
            fields: Fields = {}
            for key, cell in row.cells.items():
                column, name = columns[key]
                if fault := cell_fault(column, cell):
                    self.report(table, index, key, fault)
                elif cell is not None and key != "set_aside":
                    fields[name] = cell_value(column, cell)
            yield index, fields

    def complete(self, table: Table) -> Iterator[tuple[int, Fields]]:
        """The rows whose required cells are all usable."""
        required = [column for column in table.columns if column.required]
        rows = self.draft.rows(table.key)
        for index, fields in self.read(table):
            lacking = [column for column in required if column.field not in fields]
            for column in lacking:
                if rows[index].get(column.key) is None:
                    self.report(table, index, column.key, f"{column.header} is empty. Fill it in, or delete the row.")
            if not lacking:
                yield index, fields

    def in_order(self, table: Table, index: int, fields: Fields, low: str, high: str) -> None:
        first, second = table.by_key[low], table.by_key[high]
        row = self.draft.rows(table.key)[index]
        if first.field in fields and second.field in fields:
            least, most = (float(row.cells[key] or 0) for key in (low, high))
            if least > most:
                message = f"{first.header} is {least:g}, above {second.header} of {most:g}. Change one of them."
                self.report(table, index, low, message)

    def categories(self) -> dict[str, Fields]:
        found: dict[str, Fields] = {}
        used = {row.get("category") for row in self.draft.items if row.get("set_aside") is not True}
        for index, fields in self.complete(CATEGORIES):
            name = fields["name"]
            if name in found:
                self.report(CATEGORIES, index, "name", f"“{name}” is listed twice. Keep one row for it.")
            elif name not in used:
                message = f"No item is in the category “{name}”. Check its spelling against the items."
                self.report(CATEGORIES, index, "name", message, "warning")
            self.in_order(CATEGORIES, index, fields, "min_width_cm", "max_width_cm")
            self.in_order(CATEGORIES, index, fields, "min_items", "max_items")
            found.setdefault(name, fields)
        return found

    def items(self, categories: dict[str, Fields], store_max_facings: int) -> list[Fields]:
        items = dict(self.read(ITEMS))
        if not items:
            self.problems.append(Problem("error", "There are no items. Add a row for each.", table=ITEMS.key))
            return []
        seen: set[str] = set()
        for index, fields in items.items():
            self.estimate(index, fields, categories.get(fields.get("category", ""), {}))
            if (sku := fields.get("sku")) in seen:
                self.report(ITEMS, index, "sku", f"The SKU “{sku}” is used twice. Give each item its own.")
            elif sku is not None:
                seen.add(sku)
            self.in_order(ITEMS, index, fields, "min_facings", "max_facings")
            if "max_facings" not in fields and fields.get("min_facings", 0) > store_max_facings:
                message = (
                    f"Min facings is {fields['min_facings']}, above the store's Max facings of "
                    f"{store_max_facings}. Lower it, or give this item its own Max facings."
                )
                self.report(ITEMS, index, "min_facings", message)
        for keys in _ITEM_NEEDS:
            self.need(items, keys)
        blank = [index for index in items if self.draft.items[index].get("current_facings") is None]
        if 0 < len(blank) < len(items):
            message = (
                f"Current facings is empty for {len(blank):,} of {len(items):,} items, so they count as not "
                "stocked today. Enter their facings, or 0."
            )
            self.report(ITEMS, blank[0], "current_facings", message, "warning")
        return list(items.values())

    def estimate(self, index: int, fields: Fields, category: Fields) -> None:
        row = self.draft.items[index]
        if row.get("width_cm") is None and "typical_width_mm" in category:
            fields.update(width_mm=category["typical_width_mm"], estimated=("width_cm",))
        if row.get("margin_percent") is None and row.get("cost") is None and "typical_margin_percent" in category:
            fields["margin_percent"] = category["typical_margin_percent"]
            fields["estimated"] = (*fields.get("estimated", ()), "margin_percent")

    def need(self, items: dict[int, Fields], keys: tuple[str, ...]) -> None:
        rows = self.draft.items
        first = ITEMS.by_key[keys[0]]
        name = first.field
        empty = [
            index
            for index, fields in items.items()
            if name not in fields and all(rows[index].get(key) is None for key in keys)
        ]
        headers = " or ".join(ITEMS.by_key[key].header for key in keys)
        if len(empty) == len(items):
            self.lacks(ITEMS, first.key, f"Add a column of {headers}, or a file that has one.")
            return
        used = next((key for key in keys if any(row.get(key) is not None for row in rows)), first.key)
        for index in empty:
            self.report(ITEMS, index, used, f"{headers} is empty. Fill it in, or set the row aside.")

    def links(self) -> list[Fields]:
        aside = {row.get("sku") for row in self.draft.items if row.get("set_aside") is True}
        known = {row.get("sku") for row in self.draft.items if row.get("set_aside") is not True}
        links: dict[tuple[str, str], Fields] = {}
        leaving: dict[str, float] = defaultdict(float)
        for index, fields in self.complete(SUBSTITUTION):
            source, target = pair = fields["from_sku"], fields["to_sku"]
            for key in ("from_sku", "to_sku"):
                if fields[key] not in known and fields[key] not in aside:
                    message = f"No item has the SKU “{fields[key]}”. Correct it, or delete the row."
                    self.report(SUBSTITUTION, index, key, message)
            if source == target:
                self.report(SUBSTITUTION, index, "to_sku", "An item cannot replace itself. Delete the row.")
            elif pair in links:
                self.report(SUBSTITUTION, index, "to_sku", f"“{source}” to “{target}” is listed twice. Keep one.")
            elif source in known and target in known:
                links[pair] = fields
                before = leaving[source]
                leaving[source] += fields["probability"]
                if before <= 1 + _SHARE_SLACK < leaving[source]:
                    message = f"The shares leaving “{source}” add up to more than 1 here. Lower them."
                    self.report(SUBSTITUTION, index, "probability", message)
        return list(links.values())

    def boards(self, categories: dict[str, Fields]) -> list[Fields]:
        boards: dict[tuple[str, int, int], Fields] = {}
        for index, fields in self.complete(SHELVES):
            aisle, bay, shelf = place = fields["aisle"], fields["bay"], fields["shelf"]
            if place in boards:
                message = f"Aisle {aisle}, bay {bay}, shelf {shelf} is listed twice. Keep one row for it."
                self.report(SHELVES, index, "shelf", message)
            if "category" in fields and fields["category"] not in categories:
                message = f"There is no category “{fields['category']}”. Correct it, or leave it empty."
                self.report(SHELVES, index, "category", message)
            if fields.get("blocked_from_mm", 0) + fields.get("blocked_width_mm", 0) > fields["width_mm"]:
                message = "The blocked part runs past the end of the board. Move or shorten it."
                self.report(SHELVES, index, "blocked_width_cm", message)
            boards[place] = fields
        return list(boards.values())
