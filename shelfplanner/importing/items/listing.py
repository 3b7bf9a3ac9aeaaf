"""A table of items or of sales, as one entry for each item."""

from collections import Counter
from dataclasses import dataclass, field

from shelfplanner.importing.cells.grid import MAX_ITEMS, too_many_items
from shelfplanner.importing.cells.texts import code_of, counted, is_rounded_off, text_of
from shelfplanner.importing.dictionary import Rank
from shelfplanner.importing.fields import IDENTITIES, MEASURES
from shelfplanner.importing.items import labels, sale_lines
from shelfplanner.importing.items.cases import unpack_cases
from shelfplanner.importing.items.discounts import settle_discounts
from shelfplanner.importing.items.examples import examples_of
from shelfplanner.importing.items.money import number
from shelfplanner.importing.items.positions import Run, count_facings, is_position_list, read_runs
from shelfplanner.importing.items.sales import Records, read_calendar, sales_records
from shelfplanner.importing.items.splitting import keep_one_part, tell_sizes_apart
from shelfplanner.importing.items.statuses import apply_statuses
from shelfplanner.importing.items.summing import group_rows, sum_groups
from shelfplanner.importing.items.totals import FileTotal, reconcile_totals
from shelfplanner.importing.items.unit_values import work_out_unit_values
from shelfplanner.importing.items.variants import fold_parents
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Cell, Origin, Row

# Kept until the files are joined, since the price or the case that they need may be in another.
_KEPT_FOR_JOIN = ("unit_profit", "markup", "case_cost", "paid")


@dataclass(slots=True)
class Entry:
    """The mutable cells of one item, while files are joined."""

    cells: dict[str, Cell]
    origins: tuple[Origin, ...]
    # Further codes that its file has for it.
    aliases: tuple[str, ...] = ()


@dataclass(eq=False)
class ItemList:
    """One table's items, with its dated sales and its positions if it has them."""

    table: ReadTable
    entries: list[Entry]
    # Fields that were worked out or guessed. Another file's stated value is better.
    derived: set[str]
    period_days: int | None = None
    records: Records | None = None
    receipts: frozenset[Cell] = frozenset()
    totals: tuple[FileTotal, ...] = ()
    # For a list of positions: its rows, and any shelves that it describes.
    are_positions: bool = False
    runs: list[Run] = field(default_factory=list)
    shelves: list[Row] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.fields = {name for name, cells in self.table.columns.items() if any(cell is not None for cell in cells)}
        # The lists that this one was combined from.
        self.parts = [self]

    @property
    def is_sales(self) -> bool:
        """Whether this is a report of sales, not a catalogue that has them."""
        return "units_sold" in self.fields and ("width_cm" not in self.fields or self.table.is_transactions)

    @property
    def is_dated(self) -> bool:
        return self.records is not None and self.records.dated


def list_items(table: ReadTable, tables: list[ReadTable]) -> ItemList:
    """Turns a table's rows into one entry an item. The other `tables` may give a price or a case's size."""
    totals = reconcile_totals(table)
    are_positions = _tidy_rows(table, tables)
    _count_packs(table, tables)
    calendar = read_calendar(table)
    # Beside a report of sales, a file of negative figures is one of refunds.
    apply_statuses(table, not any(other is not table and _has_sales(other) for other in tables))
    settle_discounts(table)
    groups = group_rows(table, are_positions)
    if len(groups) > MAX_ITEMS:
        raise too_many_items(table.detected.file)
    records = sales_records(table, calendar, groups)
    receipts = frozenset(table.columns.get("receipt", ()))
    runs, shelves = read_runs(table, groups) if are_positions else ([], [])
    table.examples = [] if are_positions else examples_of(table, groups)
    kept = sum_groups(table, groups, are_positions)
    derived = _work_out_items(table, [table.data.numbers[index] for index in kept], tables)
    entries = _entries(table, kept)
    return ItemList(table, entries, derived, calendar.days, records, receipts, totals, are_positions, runs, shelves)


def _tidy_rows(table: ReadTable, tables: list[ReadTable]) -> bool:
    """Settles which item each row is, and drops other years or plans. Returns whether the rows are positions."""
    fold_parents(table)
    _drop_rounded_codes(table)
    if not table.mapping.is_clean:
        _fill_from_fallbacks(table)
        labels.share_labels(table)
        tell_sizes_apart(table, tables)
        labels.name_variations(table)
        labels.split_codes_from_names(table)
    labels.fill_categories(table)
    if not table.mapping.is_clean:
        labels.tidy_categories(table)
    if are_positions := is_position_list(table):
        count_facings(table)
    keep_one_part(table, are_positions)
    if table.data.ragged:
        table.columns["set_aside"] = [row in table.data.ragged or None for row in table.data.numbers]
    return are_positions


def _count_packs(table: ReadTable, tables: list[ReadTable]) -> None:
    """Gives each row of sales its units in packs, and its price for one pack."""
    sale_lines.drop_scanned_quantities(table)
    sale_lines.drop_uncounted_takings(table)
    sale_lines.units_from_takings(table, tables)
    sale_lines.count_rows_as_units(table)
    sale_lines.divide_line_totals(table)
    sale_lines.divide_multi_buys(table)
    unpack_cases(table, tables)


def _work_out_items(table: ReadTable, numbers: list[int], tables: list[ReadTable]) -> set[str]:
    """Completes a table that has one row an item. Returns the fields that were worked out or guessed."""
    mapping = table.mapping
    sale_lines.set_weighed_aside(table)
    if not mapping.is_clean or "units_sold" in mapping.series or table.is_transactions:
        _floor_units(table, numbers)
    is_priced = any(other is not table and "price" in other.mapping for other in tables)
    derived = work_out_unit_values(table, numbers, is_priced)
    if not mapping.is_clean:
        _drop_zero_measures(table)
    return derived | {name for name, entry in mapping.meanings.items() if entry.rank == Rank.GUESS}


def _entries(table: ReadTable, kept: list[int]) -> list[Entry]:
    """Returns the items, with only the fields that a store or the join needs. `kept` is the row of each."""
    for name in [name for name in table.columns if name not in ITEMS.by_key and name not in _KEPT_FOR_JOIN]:
        del table.columns[name]
        table.sources.pop(name, None)
    aliases = [table.data.column(column) for column in table.mapping.fallbacks.get("sku", ())]
    origins = table.origins([table.data.numbers[index] for index in kept])
    return [
        Entry(cells, (origin,), tuple(filter(None, (code_of(codes[index]) for codes in aliases))) if aliases else ())
        for cells, origin, index in zip(table.records(), origins, kept, strict=False)
    ]


def _has_sales(table: ReadTable) -> bool:
    """Tells whether most of a table's first rows have units above zero."""
    cells = table.columns.get("units_sold", [])[:200]
    return 2 * sum((number(cell) or 0) > 0 for cell in cells) > len(cells)


def _drop_rounded_codes(table: ReadTable) -> None:
    """Empties the codes that Excel has rounded off, and warns of them."""
    for name, what in (("sku", "SKU"), ("barcode", "barcode")):
        cells = table.columns.get(name, [])
        counts = Counter(map(str, cells))
        # Saved as a number, a rounded-off code ends in zeros and is shared by several items.
        names = table.columns.get("name") or ([None] * len(cells) if table.is_transactions else range(len(cells)))
        suspect = {code for code in counts if len(code) > 11 and code.endswith("000000") and code.isdigit()}
        owners = Counter(code for code, _ in {pair for pair in zip(cells, names, strict=False) if pair[0] in suspect})
        rounded = {code for code in counts if is_rounded_off(code) or owners[code] > 1}
        if rounded:
            first = next(index for index, cell in enumerate(cells) if cell in rounded)
            table.issues.warn(
                f"Excel has rounded off {counted(sum(counts[code] for code in rounded), what)}, such as "
                f"“{cells[first]}”, so they were not used. Export the file again, and do not save it in Excel.",
                table.sources[name], table.data.numbers[first],
            )  # fmt: skip
            table.columns[name] = [None if cell in rounded else cell for cell in cells]


def _fill_from_fallbacks(table: ReadTable) -> None:
    """Fills gaps in the codes, names and categories from other columns of the same meaning."""
    for name in [name for name in (*IDENTITIES, "category") if name in table.mapping.fallbacks]:
        cells = table.columns[name]
        fallbacks = table.mapping.fallbacks[name]
        convert = code_of if name in ("sku", "barcode") else text_of
        for column in fallbacks if None in cells else ():
            texts = [convert(cell) for cell in table.data.column(column)]
            gaps = [index for index, text in enumerate(texts) if text and not cells[index] and not is_rounded_off(text)]
            for index in gaps:
                cells[index] = texts[index]
            if gaps:
                own = table.detected.label(table.sources[name])
                other = table.detected.label(column)
                message = f"“{own}” is empty in {counted(len(gaps), 'row')}, so “{other}” was used there."
                table.issues.warn(message, table.sources[name], table.data.numbers[gaps[0]])


def _drop_zero_measures(table: ReadTable) -> None:
    """Empties the sizes of 0 that a till holds for what was never measured."""
    for name in table.columns.keys() & MEASURES:
        table.columns[name] = [None if cell == 0 else cell for cell in table.columns[name]]


def _floor_units(table: ReadTable, numbers: list[int]) -> None:
    """Reads empty and negative units as 0: tills write them for no sales and for net refunds."""
    cells = table.columns.get("units_sold", [])
    if "base_demand" in table.columns or not any(cell is not None for cell in cells):
        return
    empty = [index for index, cell in enumerate(cells) if cell is None]
    negative = [index for index, cell in enumerate(cells) if isinstance(cell, int | float) and cell < 0]
    for indexes, what in ((empty, "is empty"), (negative, "is below zero")):
        for index in indexes:
            cells[index] = 0
        if indexes:
            message = f"Units sold {what} for {counted(len(indexes), 'item')}, and was read as 0."
            table.issues.warn(message, table.sources["units_sold"], numbers[indexes[0]])
