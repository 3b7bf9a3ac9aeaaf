"""Bringing an open project up to date from newer files, keeping what the manager has measured and decided."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from statistics import median_high

from shelfplanner.errors import Problem
from shelfplanner.importing.assembling import Imported
from shelfplanner.importing.cells.texts import counted, listed
from shelfplanner.importing.dictionary import folded
from shelfplanner.importing.items.joining import differ, label_of, lacks_any, needs_met_by
from shelfplanner.importing.items.matching import match
from shelfplanner.importing.items.money import number, shares_its_tax
from shelfplanner.importing.items.positions import with_new_positions
from shelfplanner.importing.items.spelling import with_one_spelling
from shelfplanner.importing.new_report import DaysUnknown, new_report, records_of
from shelfplanner.importing.options import ImportOptions
from shelfplanner.notes import Note
from shelfplanner.routine.new_sales import (
    add_sales,
    find_report,
    redate_report,
    remove_report,
    with_facings_logged,
    with_period,
)
from shelfplanner.store.cells import cell_fault, usable_number
from shelfplanner.store.columns import CATEGORIES, ITEMS, RULES, SETTINGS, SHELVES, SUBSTITUTION
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.editing import shown_rows, with_changes
from shelfplanner.store.remedies import find_gaps
from shelfplanner.store.rows import MARGIN_NEED
from shelfplanner.store.unscanned import with_unscanned_recorded
from shelfplanner.store.values import Store

# What a file with sales in it may overwrite. Of the other columns, it only fills gaps.
_SALES_COLUMNS = frozenset({
    "base_demand", "price", "cost", "margin_percent", "tax_percent", "stores_selling", "current_facings",
})  # fmt: skip
_MONEY = frozenset({"price", "cost", "margin_percent"})
# The columns that say where a value came from, and so go with it.
_MARKS = {"price": "price_source", "width_cm": "width_estimated"}
# These come through the history.
_UNITS = ("units_sold", "units_reported")
_NOT_COPIED = frozenset({"sku", "set_aside", "price_source", "width_estimated", "sold_facings", *_UNITS})
# More new items than this, with no sales, are a supplier's list and not the shop's new lines.
_MOST_LAUNCHES = 30
_MAX_ORIGINS = 4


@dataclass(frozen=True)
class CellChange:
    """One cell of one item. A new item has no column."""

    item: str
    column: str | None
    before: Cell = None
    after: Cell = None


@dataclass(frozen=True)
class Update:
    draft: Draft
    # How many of the files' items the project already had.
    matched: int
    summary: tuple[str, ...]
    changes: tuple[CellChange, ...]
    # How many items kept a price or cost that the files' totals contradict.
    kept_prices: int
    # What was added to the sales history, and what is doubtful in it.
    notes: tuple[Note, ...] = ()
    # Set where the sales were left out for want of their days. It holds the likeliest.
    needs_days: DaysUnknown | None = None
    # The cells of units that are no number. The report leaves their items out.
    unreadable: tuple[Problem, ...] = ()


def update_draft(
    draft: Draft, imported: Imported, take_averages: bool = False, options: ImportOptions | None = None
) -> Update:
    """Merges newer files into a draft. With `take_averages`, prices and costs from totals replace its own."""
    options = options or ImportOptions()
    start = with_unscanned_recorded(draft)
    update = _Updater(start, imported, take_averages, options).run()
    return replace(update, draft=draft if update.draft == start else with_unscanned_recorded(update.draft))


class _Updater:
    def __init__(self, draft: Draft, imported: Imported, take_averages: bool, options: ImportOptions) -> None:
        self.draft, self.imported, self.new = draft, imported, imported.draft
        self.options = options
        if (
            draft.items
            and "period_days" in self.new.settings.cells
            and any("base_demand" in r.cells for r in self.new.items)
        ):
            self.new = with_period(
                self.new, usable_number(SETTINGS, draft.settings, "period_days") or Store.period_days
            )
        self.take_averages = take_averages
        self.has_units = any("units_sold" in row.cells for row in self.new.items)
        self.has_sales = self.has_units or any("base_demand" in row.cells for row in self.new.items)
        self.rows = list(draft.items)
        # The typical margins that new lines without a cost take, by category.
        self.typical_margins: dict[str, float] = {}
        # The project's SKU for each of the files'.
        self.skus: dict[str, str] = {}
        self.summary: list[str] = []
        self.changes: list[CellChange] = []
        self.kept: dict[str, int] = defaultdict(int)

    def run(self) -> Update:
        pairs = match(self.draft.items, self.new.items).pairs
        for index, own in pairs.items():
            self.skus[self.new.items[index].text("sku")] = self.rows[own].text("sku")
            self._refresh(own, self.new.items[index])
        if self.new.items and self.rows:
            self.summary.append(f"{len(pairs):,} of the {counted(len(self.new.items), 'item')} read match the project.")
        self._count_changes()
        self._add([row for index, row in enumerate(self.new.items) if index not in pairs])
        draft = with_one_spelling(self._other_tables(replace(self.draft, items=tuple(self.rows))), [])
        draft = self._with_typical_margins(draft)
        if self.new.positions or any(change.column == "current_facings" for change in self.changes):
            draft = with_facings_logged(self.draft, draft)
        notes: tuple[Note, ...] = ()
        if not self.draft.items:
            draft = replace(draft, history=self.new.history)
        elif self.has_units:
            draft, notes = self._with_sales(draft, pairs)
        return Update(
            draft,
            len(pairs),
            tuple(self.summary),
            tuple(self.changes),
            kept_prices=max(self.kept.get(key, 0) for key in _MONEY),
            notes=tuple(note for note in notes if not isinstance(note, DaysUnknown)),
            needs_days=next((note for note in notes if isinstance(note, DaysUnknown)), None),
            unreadable=self._unreadable() if self.draft.items else (),
        )

    def _unreadable(self) -> tuple[Problem, ...]:
        return tuple(
            Problem("error", cell_fault(ITEMS.by_key["units_sold"], cell) or "", *row.place("units_sold"))
            for row in self.new.items
            if isinstance(cell := row.get("units_sold"), str)
        )

    def _refresh(self, index: int, new: Row) -> None:
        row = self.rows[index]
        weak = self.imported.derived | ({"price"} if new.get("price_source") == "average" else set())
        if self.take_averages or row.get("price_source") in ("average", "guessed"):
            weak -= _MONEY
        cells: dict[str, Cell] = {}
        for key, cell in new.cells.items():
            own = None if key == "width_cm" and row.get("width_estimated") else row.get(key)
            if (
                key in _NOT_COPIED
                or (key == "name" and own is not None)
                or (key == "cost" and cell == 0 and (_has_profit(row) or key in weak))
                or (
                    key == "tax_percent"
                    and key in weak
                    and "price" in weak
                    and not shares_its_tax(row.get("price"), new.cells)
                )
            ):
                continue
            is_gap = own is None and not (key in weak and key in ("cost", "margin_percent") and _has_profit(row))
            if is_gap or (key not in weak and (key in _SALES_COLUMNS or not self.has_sales)):
                cells[key] = cell
            elif own is not None and differ(own, cell):
                self.kept[key] += 1
        if "cost" in cells and "margin_percent" not in new.cells:
            # It would outrank the cost.
            cells["margin_percent"] = None
        cells |= {mark: new.get(mark) for key, mark in _MARKS.items() if key in cells}
        self._set(index, cells, new)
        self.rows[index] = _with_label_price(row, self.rows[index])

    def _set(self, index: int, cells: dict[str, Cell], source: Row | None = None) -> None:
        row = self.rows[index]
        cells = {key: cell for key, cell in cells.items() if row.get(key) != cell}
        if cells:
            self.changes += [
                CellChange(label_of(row), key, row.get(key), cell)
                for key, cell in cells.items()
                if key not in _MARKS.values()
            ]
            origins = (*(source.origins if source else ()), *row.origins)[:_MAX_ORIGINS]
            self.rows[index] = Row(row.with_cells(cells).cells, origins)

    def _count_changes(self) -> None:
        by_column = defaultdict(list)
        for change in self.changes:
            by_column[change.column].append(change)
        for column in ITEMS.columns:
            changes = by_column[column.key]
            emptied = sum(change.after is None for change in changes)
            if len(changes) > emptied:
                verb = "is filled in" if all(change.before is None for change in changes) else "changes"
                self.summary.append(f"{column.name} {verb} for {counted(len(changes) - emptied, 'item')}.")
            if emptied:
                self.summary.append(f"{column.header} is emptied for {counted(emptied, 'item')}: Cost replaces it.")
            if count := self.kept.get(column.key):
                how = "worked out from totals" if column.key in _MONEY else "in the file"
                self.summary.append(f"{column.name} stays as it is for {counted(count, 'item')}, unlike that {how}.")

    def _with_sales(self, draft: Draft, pairs: dict[int, int]) -> tuple[Draft, tuple[Note, ...]]:
        replaced = None if self.options.replaces is None else find_report(draft, self.options.replaces)
        without = draft if replaced is None else remove_report(draft, replaced.id)[0]
        report, notes, redates = new_report(without if replaced else self.draft, self.imported, self.skus, replaced)
        unreadable = {
            self.skus.get(row.text("sku")) for row in self.new.items if isinstance(row.get("units_sold"), str)
        }
        if report is not None and unreadable:
            report = records_of(report).report([None if sku in unreadable else sku for sku in report.skus])
        if report is None:
            return draft, notes
        if redates is not None:
            first, end = report.span
            after, doubts = redate_report(without, redates, date.fromordinal(first), end - first)
            return after, (*notes, *doubts)
        if replaced is not None:
            self.summary.append(f"Report {replaced.id}, of {replaced.total_units:,.0f} units, is replaced.")
        # An item that the report lacks sold nothing, unless the report leaves out its whole category.
        listed_skus, matched = set(report.skus), set(pairs.values())
        covered = {row.get("category") for row in draft.items if row.text("sku") in listed_skus}
        absent = [(n, row) for n, row in enumerate(draft.items) if row.in_use and row.text("sku") not in listed_skus]
        silent = [
            row.text("sku")
            for index, row in absent
            if index in matched or row.get("category") in covered or row.get("units_sold") is None
            if "units_sold" in row.cells or "base_demand" not in row.cells
            if row.text("sku") not in unreadable
        ]
        after, added = add_sales(without, report, list(filter(None, silent)), self.options.complete)
        self.changes += [
            CellChange(label_of(old), "units_sold", old.get("units_sold"), new.get("units_sold"))
            for old, new in zip(self.draft.items, after.items, strict=False)
            if old.get("units_sold") != new.get("units_sold")
        ]
        if others := len(absent) - len(silent):
            self.summary.append(f"The earlier figures stay for {counted(others, 'item')} that the sales do not cover.")
        return after, (*notes, *added)

    def _add(self, rows: list[Row]) -> None:
        placed = {row.get("sku") for row in self.new.positions}
        # A code that is only on the shelves is a stray, which the store's check lists.
        rows = [row for row in rows if row.get("sku") not in placed or row.cells.keys() - {"sku", "current_facings"}]
        fitted = self._fitted(rows) if self.draft.items else rows
        self.rows += fitted
        self.changes += [CellChange(label_of(row), None) for row in rows]
        if rows:
            self.summary.append(f"{counted(len(rows), 'new item')}: {listed(list(map(label_of, rows)), most=3)}.")
        if aside := sum(not row.in_use for row in fitted):
            self.summary.append(
                f"Too little is known of {counted(aside, 'new item')} to plan with. Under Data, show those that are "
                "set aside, fill in their empty cells, and choose Stocking, Bring back."
            )

    def _fitted(self, rows: list[Row]) -> list[Row]:
        """New rows as the project's items: on trial if the shop sells them, and set aside if incomplete."""
        if not rows:
            return []
        needs, skus = needs_met_by(self.draft.items), {row.get("sku") for row in self.draft.items}
        typical = {row.get("name"): row for row in self.draft.categories}
        has_history = any("units_sold" in group for group in needs)
        counts_facings = not self.draft.positions and any("current_facings" in row.cells for row in self.draft.items)
        are_few = sum(not row.get("units_sold") for row in rows) <= _MOST_LAUNCHES
        fitted = []
        for row in rows:
            is_selling = bool(number(row.get("units_sold")))
            is_new = has_history and "base_demand" not in row.cells and (is_selling or are_few)
            estimates = typical.get(row.get("category"), Row()).cells
            own_needs = [g for g in needs if f"typical_{g[0]}" not in estimates and not (is_new and "units_sold" in g)]
            if is_selling and row.get("width_cm") is None and "typical_width_cm" not in estimates:
                # It is on the shelves already, so a guess is better than leaving it out of the shop's figures.
                row = row.with_cells(self._width_of_peers(row.get("category")))
            lacks_only_margin = [group for group in own_needs if lacks_any(row, [group])] == [MARGIN_NEED]
            if is_selling and lacks_only_margin and (margin := self._usual_margins.get(row.text("category"))):
                # A report of sales seldom gives costs.
                self.typical_margins[row.text("category")] = margin
                own_needs.remove(MARGIN_NEED)
            cells: dict[str, Cell] = dict.fromkeys(_UNITS) | {"new_product": is_new or row.get("new_product")}
            cells["set_aside"] = not row.in_use or lacks_any(row, own_needs) or row.get("sku") in skus or None
            if is_selling and counts_facings:
                cells["current_facings"] = row.cells.get("current_facings", 1)
            if not is_selling and not is_new:
                del cells["units_sold"]
            if row.get("sku") not in skus:
                self.skus[row.text("sku")] = row.text("sku")
            fitted.append(row.with_cells(cells))
        return fitted

    @cached_property
    def _usual_margins(self) -> dict[str, float | None]:
        return {each.category: each.usual_margin_percent for each in find_gaps(self.draft).categories}

    def _with_typical_margins(self, draft: Draft) -> Draft:
        if not self.typical_margins:
            return draft
        self.summary.append(
            f"New items with no cost take the usual margin of {listed(list(self.typical_margins), most=3)}, "
            "as a guess. Type their costs under Data."
        )
        changes = {
            index: {"typical_margin_percent": self.typical_margins[row.text("name")]}
            for index, row in enumerate(shown_rows(draft, CATEGORIES.key))
            if row.text("name") in self.typical_margins
        }
        return with_changes(draft, CATEGORIES.key, changes)

    @cached_property
    def _widths(self) -> dict[Cell, float]:
        by_category = defaultdict(list)
        for row in self.draft.items:
            if width := number(row.get("width_cm")):
                by_category[row.get("category")].append(width)
        return {category: median_high(widths) for category, widths in by_category.items()}

    def _width_of_peers(self, category: Cell) -> dict[str, Cell]:
        return {"width_cm": self._widths[category], "width_estimated": True} if category in self._widths else {}

    def _other_tables(self, draft: Draft) -> Draft:
        for table in (SUBSTITUTION, SHELVES, RULES):
            if rows := self.new.rows(table.key):
                draft = draft.with_rows(table.key, rows)
                self.summary.append(f"The {table.sheet} table is replaced by {counted(len(rows), 'row')}.")
        if self.new.positions:
            draft = with_new_positions(draft, self.new.positions, self.skus)
            shelves = {tuple(map(row.get, ("aisle", "bay", "shelf"))) for row in self.new.positions}
            self.summary.append(f"Today's positions are replaced on {len(shelves):,} of the shelves.")
        if self.new.categories:
            draft = draft.with_rows(CATEGORIES.key, self._categories())
        settings = draft.settings
        for key, cell in self.new.settings.cells.items():
            own = settings.get(key)
            if key == "period_days" and self.draft.items:
                continue
            if own != cell and (own is None or key == "period_days" or (not self.has_sales and key != "currency")):
                settings = settings.with_cells({key: cell})
                self.summary.append(f"{SETTINGS.by_key[key].header} becomes {cell}.")
        if self.new.shelves:
            settings = settings.with_cells({"shelves_assumed": self.new.settings.get("shelves_assumed")})
        return replace(draft, settings=settings)

    def _categories(self) -> list[Row]:
        rows = list(self.draft.categories)
        places = {folded(row.text("name")): index for index, row in enumerate(rows)}
        for new in self.new.categories:
            index = places.get(folded(new.text("name")))
            if index is None:
                rows.append(new)
            else:
                own = rows[index].cells
                cells = {**new.cells, **own} if self.has_sales else {**own, **new.cells, "name": own.get("name")}
                rows[index] = Row(cells, rows[index].origins)
        if changed := sum(row not in self.draft.categories for row in rows):
            self.summary.append(f"The Categories table has {counted(changed, 'new or changed row')}.")
        return rows


def _with_label_price(old: Row, new: Row) -> Row:
    """The new row, noting the price on its label if a price that the shop charged has changed."""
    is_charged = old.get("price_source") is None and new.get("price_source") is None
    before, after = number(old.get("price")), number(new.get("price"))
    if not (is_charged and before and after) or round(before, 3) == round(after, 3):
        return new
    on_label = number(old.get("label_price")) or before
    return new.with_cells({"label_price": None if on_label == after else on_label})


def _has_profit(row: Row) -> bool:
    return "cost" in row.cells or "margin_percent" in row.cells
