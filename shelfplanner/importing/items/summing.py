"""Several rows for one item: receipts are added up, copies are dropped, and anything else is left to be seen."""

from collections import defaultdict
from collections.abc import Hashable

from shelfplanner.importing.cells.texts import counted, listed
from shelfplanner.importing.dictionary import folded
from shelfplanner.importing.fields import ADDED, IDENTITIES
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

_AVERAGED = ("price", "net_price", "cost", "unit_profit", "margin_percent", "markup")


def group_rows(table: ReadTable, are_positions: bool) -> list[list[int]]:
    """The indexes of each item's rows."""
    columns = table.columns
    is_transactions = "units_sold" in columns and table.is_transactions
    is_taken_as_it_is = table.mapping.is_clean and not (is_transactions or are_positions or table.is_split)
    if is_taken_as_it_is or not any(name in columns for name in IDENTITIES):
        return [[index] for index in range(len(table.data.rows))]
    groups = _groups(table, _picture_rows(table), is_transactions or are_positions)
    if are_positions or len(groups) == len(table.data.rows):
        return groups
    if not is_transactions and ("units_sold" not in columns or ("width_cm" in columns and not table.is_split)):
        return [[index] for index in _without_copies(table, groups)]
    if not is_transactions and not table.is_split and table.from_headings.isdisjoint(IDENTITIES):
        _ask_about_sums(table, groups)
    return groups


def sum_groups(table: ReadTable, groups: list[list[int]], are_positions: bool) -> list[int]:
    """Leaves one cell an item in each column. Returns, for each item, the index of the row that stands for it."""
    columns = table.columns
    if len(groups) == len(table.data.rows):
        return list(range(len(groups)))
    # A list of positions repeats an item's sales in each of its places.
    added, averaged = (("current_facings",), ()) if are_positions else (ADDED, _AVERAGED)
    unreadable = {
        index
        for name in (*added, *averaged)
        if str in set(map(type, columns.get(name, ())))
        for index, cell in enumerate(columns[name])
        if isinstance(cell, str)
    }
    units = columns.get("units_sold", [])
    prices = columns.get("price")
    for name, cells in columns.items():
        if name in added or name in averaged:
            columns[name] = [_combined(name in added, cells, units, group) for group in groups]
        else:
            columns[name] = [next((cells[n] for n in group if cells[n] is not None), None) for group in groups]
    if prices and averaged:
        sources = columns.setdefault("price_source", [None] * len(groups))
        for item, group in enumerate(groups):
            if len({abs(paid) for n in group if (paid := prices[n]) and not isinstance(paid, str)}) > 1:
                sources[item] = "average"
    # A cell that could not be read must be the one that a message names.
    return [min(unreadable.intersection(group), default=group[0]) if unreadable else group[0] for group in groups]


def _picture_rows(table: ReadTable) -> set[int]:
    """The rows that web shops add for further pictures of a product: a handle and nothing else."""
    own = [table.columns[name] for name in ("sku", "barcode", "price", "cost", "variation") if name in table.columns]
    if "handle" not in table.columns or "price" not in table.columns:
        return set()
    handles = table.columns["handle"]
    rows = [n for n in range(1, len(handles)) if handles[n] == handles[n - 1] and all(c[n] is None for c in own)]
    if rows:
        message = f"Left out {counted(len(rows), 'row')} with a product's handle but no code or price."
        table.issues.warn(message, table.sources["handle"], table.data.numbers[rows[0]])
    return set(rows)


def _groups(table: ReadTable, left_out: set[int], may_be_renamed: bool) -> list[list[int]]:
    """The rows of each item. Rows that share a code but not a name are different items, with a fault to correct."""
    blank: list[Cell] = [None] * len(table.data.rows)
    skus, barcodes, names, categories = (table.columns.get(name, blank) for name in (*IDENTITIES, "category"))
    folds = {name: folded(str(name or "")) for name in set(names)}
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for index, (sku, barcode, name, category) in enumerate(zip(skus, barcodes, names, categories, strict=True)):
        if index not in left_out:
            code = sku or barcode
            groups[(code, folds[name]) if code else (None, folds[name], category) if name else index].append(index)
    if may_be_renamed:
        _join_renamed(table, groups)
    return list(groups.values())


def _join_renamed(table: ReadTable, groups: dict[Hashable, list[int]]) -> None:
    """Merges groups that have one code and similar names: the item was renamed."""
    from rapidfuzz import fuzz, utils

    first: dict[Cell, tuple[Cell, str]] = {}
    renamed = []
    for key in [key for key in groups if isinstance(key, tuple) and key[0]]:
        code, name = key
        _, earlier = known = first.setdefault(code, key)
        if known != key and (
            not name or not earlier or fuzz.token_set_ratio(name, earlier, processor=utils.default_process) >= 70
        ):
            groups[known] = sorted(groups[known] + groups.pop(key))
            renamed += [str(code)] * bool(name and earlier)
    if renamed:
        table.issues.warn(f"Listed under more than one name, and read as one item each: {listed(renamed)}.")


def _without_copies(table: ReadTable, groups: list[list[int]]) -> list[int]:
    """Returns the indexes of the rows that do not merely repeat an earlier one."""
    kept: list[int] = []
    copies: list[int] = []
    for group in groups:
        seen = set()
        for index in group:
            cells = tuple(cells[index] for cells in table.columns.values())
            (copies if cells in seen else kept).append(index)
            seen.add(cells)
    if copies:
        message = f"Left out {counted(len(copies), 'row')} that only repeat an earlier row."
        table.issues.warn(message, min(table.sources.values()), table.data.numbers[min(copies)])
    return sorted(kept)


def _ask_about_sums(table: ReadTable, groups: list[list[int]]) -> None:
    """Says that rows were added up in a table where nothing tells why an item has several."""
    repeated = next((group for group in groups if len(group) > 1), None)
    if repeated is not None:
        rows = counted(sum(map(len, groups)), "row")
        message = (
            f"The sales in {rows} were added up to {counted(len(groups), 'item')}. "
            "If an item is listed twice by mistake, delete one of its rows."
        )
        table.issues.warn(message, table.sources["units_sold"], table.data.numbers[repeated[1]], ask=True)


def _combined(is_added: bool, cells: list[Cell], units: list[Cell], group: list[int]) -> Cell:
    """Combines a group's cells: their sum if `is_added`, or else their mean weighted by the units sold."""
    filled = [cell for index in group if (cell := cells[index]) is not None]
    if not filled:
        return None
    distinct = set(filled)
    if any(isinstance(cell, str) for cell in distinct):
        return next(cell for cell in filled if isinstance(cell, str))
    if is_added:
        return round(sum(cell for cell in filled if not isinstance(cell, str)), 9)
    if len(distinct) == 1:
        return filled[0]
    # What was paid on average. Refunds carry no weight, whichever sign their price has.
    pairs = ((cells[index], units[index]) for index in group)
    sold = [(cell, count) for cell, count in pairs if isinstance(cell, int | float) and isinstance(count, int | float)]
    weight = sum(count for _, count in sold if count > 0)
    return round(sum(cell * count for cell, count in sold if count > 0) / weight, 9) if weight else filled[-1]
