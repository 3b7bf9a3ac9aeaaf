"""Packs sold and one pack's price, for rows without a quantity, weights and multi-buys."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from shelfplanner.importing.cells.texts import counted, listed, loose_code
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import IDENTITIES, KG_PER_UNIT, TOTALS
from shelfplanner.importing.items.money import number
from shelfplanner.importing.tables.reading import ReadTable, figures
from shelfplanner.store.draft import Cell

_LEAST_BARCODE = 10**7
_FEWEST_REPEATS = 4


def count_rows_as_units(table: ReadTable) -> None:
    """Counts each row as one unit, in a list of sales that has no quantity."""
    columns = table.columns
    if not columns.keys().isdisjoint(("units_sold", "base_demand", "cases_sold")):
        return
    key = next((name for name in IDENTITIES if name in columns), None)
    is_dated_list = "date" in columns and key is not None and len(set(columns[key])) < len(columns[key])
    is_about_stock = any(entry and entry.field in ("stock", "current_facings") for entry in table.detected.meanings)
    if "receipt" in columns or (is_dated_list and not is_about_stock):
        column = table.sources["receipt" if "receipt" in columns else "date"]
        columns["units_sold"] = [1] * len(table.data.rows)
        table.sources["units_sold"] = column
        message = "There is no quantity, so each row was counted as one unit."
        table.issues.warn(f"{message} If a column has it, map that to Units sold.", column, ask=True)
    elif key is not None and not is_about_stock and "price" in columns and not table.mapping.is_clean:
        _ask_about_repeats(table, key)


def _ask_about_repeats(table: ReadTable, key: str) -> None:
    """Asks whether the many equal rows of a list with no quantity and no dates are each a sale."""
    codes = list(filter(None, table.columns[key]))
    if len(codes) - len(set(codes)) < max(_FEWEST_REPEATS, len(codes) / 4):
        return
    repeats = len(table.data.rows) - len(set(zip(*table.columns.values(), strict=True)))
    if repeats < max(_FEWEST_REPEATS, len(codes) / 4):
        return
    text = f"There is no quantity, and {counted(repeats, 'row')} repeat an earlier one."
    choices = {"copies": "They are copies", "sales": "Each row is one unit sold"}
    likely = "sales" if dictionary().mentions("selling", table.detected.title) else "copies"
    if table.issues.decide("repeats", text, table.sources[key], choices, likely) == "sales":
        table.columns["units_sold"] = [1] * len(table.data.rows)
        table.sources["units_sold"] = table.sources[key]
        table.is_split = True


def drop_scanned_quantities(table: ReadTable) -> None:
    """Drops a line whose quantity is a barcode, scanned into the wrong field."""
    units = table.columns.get("units_sold", []) if table.is_transactions else []
    counts = np.abs(figures(units))
    rows = np.flatnonzero(counts >= _LEAST_BARCODE).tolist()
    if rows and np.median(counts) < 100:
        message = f"A quantity of {units[rows[0]]} looks like a barcode. Left out {counted(len(rows), 'such row')}."
        table.issues.warn(message, table.sources["units_sold"], table.data.numbers[rows[0]])
        table.keep_rows(np.flatnonzero(counts < _LEAST_BARCODE).tolist())


def drop_uncounted_takings(table: ReadTable) -> None:
    """Empties the money of sales whose quantity is empty. Shared over the other lines, it would raise the price."""
    columns = table.columns
    totals = [columns[name] for name in TOTALS if name in columns]
    if not table.is_transactions or None not in columns.get("units_sold", ()) or not table.has("units_sold"):
        return
    uncounted = [index for index, cell in enumerate(columns["units_sold"]) if cell is None]
    rows = [index for index in uncounted if any(number(cells[index]) for cells in totals)]
    if rows and "cases_sold" not in columns:
        message = f"Left out the money of {counted(len(rows), 'row')} where {table.quoted('units_sold')} is empty."
        table.issues.warn(f"{message} Fill in the quantity.", table.sources["units_sold"], table.data.numbers[rows[0]])
        for cells, index in product(totals, rows):
            cells[index] = None


def units_from_takings(table: ReadTable, tables: list[ReadTable]) -> None:
    """Divides each row's takings by its price, or by another file's, in a report of sales that has no quantity."""
    columns = table.columns
    name = next((name for name in TOTALS[:2] if name in columns), None)
    if name is None or not columns.keys().isdisjoint(("units_sold", "base_demand", "cases_sold")):
        return
    if "price" in columns and not table.is_transactions:
        # `money` does that, once the rows are items.
        return
    prices = {} if "price" in columns else by_code(tables, "price")
    each = columns.get("price") or [value_for_row(table, prices, index) for index in range(len(table.data.rows))]
    pairs = zip(columns[name], map(number, each), strict=True)
    units = [
        cell if isinstance(cell, str) else round((cell or 0) / price, 6) if price else None for cell, price in pairs
    ]
    counts = [abs(count) for count in map(number, units) if count]
    is_row_a_pack = table.is_transactions and sum(count > 1.5 for count in counts) < 0.05 * len(counts)
    if 2 * len(counts) > len(units) and not is_row_a_pack:
        columns["units_sold"] = units
        table.sources["units_sold"] = column = table.sources[name]
        table.issues.warn(f"Units sold was worked out as “{table.detected.label(column)}” ÷ the price.", column)


def value_for_row(table: ReadTable, values: Mapping[str, float], index: int) -> float:
    """The value under any of a row's codes or its name; 0 if there is none."""
    codes = (loose_code(str(table.columns[name][index])) for name in IDENTITIES if name in table.columns)
    return next(filter(None, map(values.get, codes)), 0)


def per_pack(cell: Cell, count: Cell) -> Cell:
    """Divides a cell by a number of packs. Text stays, so that it can be reported."""
    total = number(cell)
    packs = number(count)
    return round(abs(total / packs), 9) if total is not None and packs else cell if isinstance(cell, str) else None


def divide_line_totals(table: ReadTable) -> None:
    """Gives each sale its price, where the column headed as the price holds the line's total."""
    columns = table.columns
    for total, name in (("gross_sales", "price"), ("net_sales", "net_price")):
        header = table.detected.meanings[table.sources[total]] if total in table.mapping else None
        is_headed_so = header is not None and header.field == name and name not in columns
        if is_headed_so and table.is_transactions and table.has("units_sold"):
            columns[name] = list(map(per_pack, columns[total], columns["units_sold"]))
            table.sources[name] = table.sources[total]


def divide_multi_buys(table: ReadTable) -> None:
    """Divides a price that is for several packs."""
    columns = table.columns
    counts = columns.get("price_quantity", ()) if "price" in columns else ()
    rows = [index for index, count in enumerate(counts) if (number(count) or 0) > 1]
    for index in rows:
        columns["price"][index] = per_pack(columns["price"][index], counts[index])
        columns.setdefault("price_source", [None] * len(counts))[index] = "average"
    if rows:
        message = f"The price is for several packs in {counted(len(rows), 'row')}, and was divided by their number."
        table.issues.warn(message, table.sources["price"], table.data.numbers[rows[0]])


def by_code(tables: list[ReadTable], field: str) -> dict[str, float]:
    """A field's numbers, by every code and name that any table gives them under."""
    return {
        loose_code(str(code)): value
        for table in tables
        for name in IDENTITIES
        if field in table.columns and name in table.columns
        for code, cell in dict(zip(table.columns[name], table.columns[field], strict=True)).items()
        if code and (value := number(cell))
    }


def set_weighed_aside(table: ReadTable) -> None:
    """Sets aside goods sold by weight, whose kilograms are no packs. It takes one row for each item."""
    columns = table.columns
    source, rows = _marked_as_weighed(table)
    is_marked = bool(rows)
    if not is_marked:
        source, rows = "units_sold", _sold_in_fractions(table)
    if not rows:
        return
    labels = next((columns[name] for name in ("name", "sku", "barcode") if name in columns), columns[source])
    why = "Sold by weight" if is_marked else "Sold in fractions, and so perhaps by weight"
    text = f"{why} (kg, not packs), {counted(len(rows), 'item')}: {listed([str(labels[index]) for index in rows], 3)}."
    choices = {"aside": "Leave them out of the plan", "keep": "Plan them as packs"}
    if (
        table.issues.decide("weighed", text, table.sources[source], choices, "aside" if is_marked else "keep")
        == "aside"
    ):
        for index in rows:
            columns.setdefault("set_aside", [None] * len(labels))[index] = True


def _marked_as_weighed(table: ReadTable) -> tuple[str, list[int]]:
    """Returns the field that marks items as sold by weight, and their rows."""
    says = dictionary().says
    units = table.columns.get("sold_unit", [])
    by_weight = {unit for unit in set(units) if any(says(kind, str(unit)) for kind in (*KG_PER_UNIT, "loose"))}
    rows = {index for index, unit in enumerate(units) if unit in by_weight}
    if 2 * len(rows) > len(units) and not any(says("pieces", str(unit)) for unit in set(units)):
        # Nearly all in grams and litres: these are the packs' sizes.
        rows = set()
    flagged = {index for index, flag in enumerate(table.columns.get("sold_by_weight", [])) if says("yes", str(flag))}
    return "sold_unit" if rows else "sold_by_weight", sorted(rows | flagged)


def _sold_in_fractions(table: ReadTable) -> list[int]:
    """Returns the rows whose units are not whole, unless the units are rates of sale."""
    if table.mapping.is_clean or "units_sold" not in table.mapping:
        return []
    sold = figures(table.columns["units_sold"])
    rows = np.flatnonzero(np.abs(sold - np.round(sold)) > 1e-6).tolist()
    return [] if 2 * len(rows) > len(sold) and not table.is_transactions else rows
