"""Lines of sales that must not count as they stand: refunds, cancelled sales, and receipts exported twice."""

import re
from collections import defaultdict

import numpy as np

from shelfplanner.importing.cells.grid import Raw
from shelfplanner.importing.cells.texts import counted, listed, text_of
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import ADDED, IDENTITIES, TOTALS
from shelfplanner.importing.items.money import number
from shelfplanner.importing.tables.reading import ReadTable, figures
from shelfplanner.store.draft import Cell

_MOST_STATUSES = 12
_SAMPLE = 500
_SIGNED = ("units_sold", "gross_sales", "net_sales", "cost_total")
_YEAR = re.compile(r"20\d\d")
OVERLAP_CHOICES = {"once": "The same sales: count them once", "add": "Another till's sales: add them"}


def apply_statuses(table: ReadTable, is_only_report: bool) -> None:
    """Makes the figures of refunds negative, and drops cancelled rows and those that are no sales."""
    if "units_sold" not in table.columns:
        return
    _drop_other_movements(table)
    refunds, cancelled, source = _marked_rows(table)
    if is_only_report and not table.mapping.is_clean:
        _turn_signs(table, refunds | cancelled)
    _negate_refunds(table, refunds)
    if cancelled := cancelled - _reversals(table, cancelled):
        message = f"Left out {counted(len(cancelled), 'row')} of cancelled sales."
        table.issues.warn(message, source, table.data.numbers[min(cancelled)])
        table.keep_rows([index for index in range(len(table.data.rows)) if index not in cancelled])


def _marked_rows(table: ReadTable) -> tuple[set[int], set[int], int | None]:
    """Returns the rows marked as refunds, those marked as cancelled, and a column that marks the latter."""
    marked: dict[str | None, set[int]] = defaultdict(set)
    source = None
    for name, column in _status_columns(table):
        cells = table.data.column(column)
        kinds = {cell: _kind(name, text_of(cell)) for cell in set(cells)}
        if not any(kinds.values()):
            continue
        if name == "line_status" or (name == "voided" and _holds_dates(kinds)):
            cells = _for_whole_orders(table, cells)
        for index, cell in enumerate(cells):
            marked[kinds.get(cell)].add(index)
        source = column if "void" in kinds.values() else source
    return marked["refund"], marked["void"], source


def _for_whole_orders(table: ReadTable, cells: list[Raw]) -> list[Raw]:
    """Copies an order's status to all its lines: web shops give it on the first only."""
    if "receipt" not in table.columns:
        return cells
    pairs = list(zip(table.columns["receipt"], cells, strict=True))
    status: dict[Cell, Raw] = {order: cell for order, cell in pairs if order and cell}
    return [cell or status.get(order) for order, cell in pairs]


def _negate_refunds(table: ReadTable, marked: set[int]) -> None:
    """Makes all the figures negative in the marked rows, and in sales whose takings are."""
    columns = table.columns
    takings = next((columns[name] for name in TOTALS[:2] if name in columns), [])
    paid_back = np.flatnonzero(figures(takings) < 0).tolist() if table.is_transactions else []
    for own in (columns[name] for name in ADDED if name in columns):
        for index in marked.union(paid_back):
            if (value := number(own[index])) is not None:
                own[index] = -abs(value)


def _holds_dates(kinds: dict[Raw, str | None]) -> bool:
    """Whether the marks are dates, as under an order's "Cancelled at", and not the flags of single lines."""
    return all(_YEAR.search(text_of(cell)) for cell, kind in kinds.items() if kind)


def _drop_other_movements(table: ReadTable) -> None:
    """Drops the deliveries, waste and transfers that a list of stock movements has among its sales."""
    says = dictionary().says
    for column in [column for name, column in _status_columns(table) if name == "line_kind"]:
        cells = table.data.column(column)
        texts = {cell: text_of(cell) for cell in set(cells)}
        others = {cell for cell, text in texts.items() if says("not_sold", text)}
        # Where no row is called a sale, a purchase is the customer's.
        if others and any(says("selling", text) for text in texts.values()):
            kept = [index for index, cell in enumerate(cells) if cell not in others]
            message = f"Left out {counted(len(cells) - len(kept), 'row')} of something other than sales"
            table.issues.warn(f"{message}: {listed(sorted(texts[cell] for cell in others))}.", column)
            table.keep_rows(kept)


def _turn_signs(table: ReadTable, marked: set[int]) -> None:
    """Turns the figures that a stock or accounts ledger writes below zero. The `marked` rows say nothing of that."""
    count = len(table.data.rows)
    rows = [index for index in range(0, count, 1 + count // _SAMPLE) if index not in marked]
    turned = []
    for name in [name for name in _SIGNED if name in table.columns and name not in table.mapping.series]:
        values = [value for index in rows if (value := number(table.columns[name][index]))]
        if len(values) > 2 and sum(value < 0 for value in values) >= 0.75 * len(values):
            turned.append(name)
    if not turned:
        return
    labels = listed(list(dict.fromkeys(table.detected.label(table.sources[name]) for name in turned)))
    choices = {"sales": "Sales are written with a minus", "refunds": "They are refunds"}
    if (
        table.issues.decide("minus", f"Most figures under {labels} are below zero.", table.sources[turned[0]], choices)
        == "sales"
    ):
        for name in turned:
            table.columns[name] = [cell if isinstance(cell, str) or not cell else -cell for cell in table.columns[name]]


def _status_columns(table: ReadTable) -> list[tuple[str, int]]:
    """Each column that may mark a row, with its field. One with an unknown header is known by its words."""
    found: list[tuple[str, int]] = [
        (name, column)
        for name in ("line_kind", "line_status", "voided", "is_refund")
        if name in table.columns and (name != "line_status" or table.is_transactions)
        for column in (table.sources[name], *table.mapping.fallbacks.get(name, ()))
    ]
    for column in table.mapping.spare if table.is_transactions else ():
        cells = set(table.data.column(column))
        if 1 < len(cells) <= _MOST_STATUSES and any(is_kind_of_line(text_of(cell)) for cell in cells):
            found.append(("line_kind", column))
    return found


def is_kind_of_line(text: str) -> bool:
    """Tells whether a text marks a row as a refund, as cancelled or as something other than a sale."""
    return bool(_kind("line_kind", text)) or dictionary().says("not_sold", text)


def _kind(field: str, text: str) -> str | None:
    """Whether a cell of this field marks its row as "void" or as a "refund"."""
    says = dictionary().says
    mentions = dictionary().mentions
    if not text.strip("0.,-: ") or says("no", text) or says("nothing", text):
        return None
    if field in ("voided", "is_refund"):
        return "void" if field == "voided" else "refund"
    if field == "line_kind":
        return "void" if says("cancelled", text) else "refund" if says("refund", text) else None
    if mentions("partly", text[:60]):
        return None
    # An order that was refunded is a sale and its return in one.
    if any(mentions(kind, text[:60]) for kind in ("cancelled", "unpaid", "reversed")):
        return "void"
    return "refund" if says("refund", text) else None


def _reversals(table: ReadTable, cancelled: set[int]) -> set[int]:
    """The cancelled rows that take back a line which itself still counts, by being its negative."""
    units = table.columns["units_sold"]
    negative = {index for index in cancelled if (number(units[index]) or 0) < 0}
    if not negative:
        return set()
    keys = list(
        zip(*(table.columns[name] for name in (*IDENTITIES, "units_sold") if name in table.columns), strict=True)
    )
    items = [key[:-1] for key in keys]
    undone = {(items[index], units[index]) for index in cancelled - negative}
    standing = {item for index, item in enumerate(items) if index not in cancelled}
    return {n for n in negative if items[n] in standing and (items[n], -(number(units[n]) or 0)) not in undone}


def drop_repeated_receipts(tables: list[ReadTable]) -> None:
    """Counts once the receipts that two exports share, where there are no dates to tell it by."""
    undated = [table for table in tables if "receipt" in table.columns and "date" not in table.columns]
    seen: dict[tuple[str, ...], set[tuple[Cell, ...]]] = {}
    for table in undated if len(undated) > 1 else ():
        own = (table.columns[name] for name in ("receipt", *IDENTITIES, "units_sold") if name in table.columns)
        lines = list(zip(*own, strict=True))
        earlier = seen.setdefault(table.detected.report, set())
        receipts = {line[0] for line in earlier}
        shared = [line for line in lines if line[0] in receipts]
        if repeated := sum(line in earlier for line in shared):
            text = f"These sales overlap another file's: {counted(repeated, 'line')} of the same receipts."
            # Two tills may number their receipts alike, but not sell alike on them.
            likely = "once" if repeated >= 0.9 * len(shared) else "add"
            if table.issues.decide("overlap", text, table.sources["receipt"], OVERLAP_CHOICES, likely, False) == "once":
                table.keep_rows([index for index, line in enumerate(lines) if line not in earlier])
                table.data.totals = []
        earlier.update(lines)
