"""Turns each row of sales into packs sold and one pack's price: cases, weights, multi-buys and line totals."""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from shelfplanner.importing.cells.texts import counted, listed, loose_code
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import IDENTITIES, KG_PER_UNIT, TOTALS
from shelfplanner.importing.items.money import number
from shelfplanner.importing.tables.reading import ReadTable, figures
from shelfplanner.store.draft import Cell

_UNIT_MONEY = ("price", "net_price", "cost", "unit_profit")
_LEAST_BARCODE = 10**7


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


def drop_scanned_quantities(table: ReadTable) -> None:
    """Drops a line whose quantity is a barcode, scanned into the wrong field."""
    units = table.columns.get("units_sold", []) if table.is_transactions else []
    counts = np.abs(figures(units))
    rows = np.flatnonzero(counts >= _LEAST_BARCODE).tolist()
    if rows and np.median(counts) < 100:
        message = f"A quantity of {units[rows[0]]} looks like a barcode. Left out {counted(len(rows), 'such row')}."
        table.issues.warn(message, table.sources["units_sold"], table.data.numbers[rows[0]])
        table.keep_rows(np.flatnonzero(counts < _LEAST_BARCODE).tolist())


def units_from_takings(table: ReadTable, tables: list[ReadTable]) -> None:
    """Divides each row's takings by its price, or by another file's, in a report of sales that has no quantity."""
    columns = table.columns
    name = next((name for name in TOTALS[:2] if name in columns), None)
    if name is None or not columns.keys().isdisjoint(("units_sold", "base_demand", "cases_sold")):
        return
    if "price" in columns and not table.is_transactions:
        # `money` does that, once the rows are items.
        return
    prices = {} if "price" in columns else _by_code(tables, "price")
    each = columns.get("price") or [_known(table, prices, index) for index in range(len(table.data.rows))]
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


def _known(table: ReadTable, values: Mapping[str, float], index: int) -> float:
    """The value under any of a row's codes or its name; 0 if there is none."""
    codes = (loose_code(str(table.columns[name][index])) for name in IDENTITIES if name in table.columns)
    return next(filter(None, map(values.get, codes)), 0)


def divide_line_totals(table: ReadTable) -> None:
    """Divides a price or cost that rises with the quantity: some tills print the line's total there."""
    columns = table.columns
    key = next((name for name in IDENTITIES if name in columns), None)
    if key is None or "units_sold" not in table.mapping or not table.is_transactions:
        return
    rising = [
        name for name in _UNIT_MONEY if name in columns and _rises(columns[key], columns[name], columns["units_sold"])
    ]
    if not rising and table.issues.answer("price") == "total":
        rising = [name for name in _UNIT_MONEY[:2] if name in columns]
    if not rising:
        return
    labels = listed([table.detected.label(table.sources[name]) for name in rising])
    choices = {"total": "The total of the line", "each": "The figure for one pack"}
    if (
        table.issues.decide("price", f"{labels} rises with the quantity sold.", table.sources[rising[0]], choices)
        == "total"
    ):
        for name in rising:
            columns[name] = [
                _per_pack(cell, count) for cell, count in zip(columns[name], columns["units_sold"], strict=True)
            ]


def _rises(items: list[Cell], money: list[Cell], units: list[Cell]) -> bool:
    """Tells whether an item's figure varies less from line to line once it is divided by the quantity."""
    totals = defaultdict(set)
    each = defaultdict(set)
    for item, paid, count in set(zip(items, money, units, strict=True)):
        if paid and count and not isinstance(paid, str) and not isinstance(count, str):
            totals[item].add(abs(paid))
            each[item].add(round(abs(paid / count), 2))
    further_totals, further_prices = (sum(len(own) - 1 for own in by_item.values()) for by_item in (totals, each))
    return further_prices < 0.5 * further_totals


def _per_pack(cell: Cell, count: Cell) -> Cell:
    """Divides a cell by a number of packs. Text stays, so that it can be reported."""
    total = number(cell)
    packs = number(count)
    return round(abs(total / packs), 9) if total is not None and packs else cell if isinstance(cell, str) else None


def divide_multi_buys(table: ReadTable) -> None:
    """Divides a price that is for several packs."""
    columns = table.columns
    counts = columns.get("price_quantity", ()) if "price" in columns else ()
    rows = [index for index, count in enumerate(counts) if (number(count) or 0) > 1]
    for index in rows:
        columns["price"][index] = _per_pack(columns["price"][index], counts[index])
        columns.setdefault("price_source", [None] * len(counts))[index] = "average"
    if rows:
        message = f"The price is for several packs in {counted(len(rows), 'row')}, and was divided by their number."
        table.issues.warn(message, table.sources["price"], table.data.numbers[rows[0]])


def _by_code(tables: list[ReadTable], field: str) -> dict[str, float]:
    """A field's numbers, by every code and name that any table gives them under."""
    return {
        loose_code(str(code)): value
        for table in tables
        for name in IDENTITIES
        if field in table.columns and name in table.columns
        for code, cell in dict(zip(table.columns[name], table.columns[field], strict=True)).items()
        if code and (value := number(cell))
    }


def unpack_cases(table: ReadTable, tables: list[ReadTable]) -> None:
    """Counts sales by the case in single packs."""
    columns = table.columns
    count = len(table.data.rows)
    units = columns.get("sold_unit", []) if "units_sold" in columns else []
    sizes: dict[Cell, float] = {
        unit: size for unit in set(units) if unit and (size := _case_size(str(unit))) is not None
    }
    by_case = [index for index, unit in enumerate(units if sizes else ()) if unit in sizes]
    apart = [index for index, cell in enumerate(columns.get("cases_sold", ())) if number(cell)]
    if not by_case and not apart:
        return
    column = table.sources["sold_unit" if by_case else "cases_sold"]
    table.sources.setdefault("units_sold", column)
    sold = columns.setdefault("units_sold", [0] * count)
    choices = {"packs": "Count the packs in each case", "cases": "A case is what stands on the shelf"}
    text = f"“{table.detected.label(column)}” counts cases in {counted(len(by_case or apart), 'row')}."
    is_unpacked = table.issues.decide("cases", text, column, choices) == "packs"
    packs = _by_code(tables, "case_pack")
    unknown = []

    def size_of(index: int, stated: float = 0) -> float:
        size = (stated or _known(table, packs, index)) if is_unpacked else 1
        if not size:
            unknown.append(index)
        return size or 1

    for index in by_case:
        size = size_of(index, sizes[units[index]])
        if (cases := number(sold[index])) is not None:
            sold[index] = cases * size
        for name in columns.keys() & _UNIT_MONEY:
            columns[name][index] = _per_pack(columns[name][index], size)
    for index in apart:
        if not isinstance(sold[index], str):
            sold[index] = (number(sold[index]) or 0) + (number(columns["cases_sold"][index]) or 0) * size_of(index)
    table.data.totals = []
    if unknown:
        message = f"No file says how many packs a case holds, so it counts as one in {counted(len(unknown), 'row')}."
        table.issues.warn(f"{message} Add a column Case pack.", column, table.data.numbers[unknown[0]])


def _case_size(unit: str) -> float | None:
    """The packs that a unit such as "Case of 12" holds; 0 if it does not say, and None if it is no case."""
    if dictionary().says("dozen", unit):
        return 12
    digits = re.search(r"\d{1,4}", unit)
    if dictionary().mentions("case", unit) or (digits and dictionary().mentions("box", unit)):
        return int(digits[0]) if digits else 0
    return None


def set_weighed_aside(table: ReadTable) -> None:
    """Sets aside goods sold by weight, whose kilograms are no packs. It takes one row for each item."""
    columns = table.columns
    says = dictionary().says
    flags, units, sold = (columns.get(name, []) for name in ("sold_by_weight", "sold_unit", "units_sold"))
    by_weight = {unit for unit in set(units) if any(says(kind, str(unit)) for kind in (*KG_PER_UNIT, "loose"))}
    weighed = {index for index, unit in enumerate(units if by_weight else ()) if unit in by_weight}
    if 2 * len(weighed) > len(units) and not any(says("pieces", str(unit)) for unit in set(units)):
        # Nearly all in grams and litres: these are the packs' sizes.
        weighed = set()
    weighed |= {index for index, flag in enumerate(flags) if flag and says("yes", str(flag))}
    fractional = {
        index for index, cell in enumerate(sold) if isinstance(cell, float) and abs(cell - round(cell)) > 1e-6
    }
    is_rate = table.mapping.is_clean or "units_sold" not in table.mapping or 2 * len(fractional) > len(sold)
    rows = sorted(weighed or (() if is_rate else fractional))
    if not rows:
        return
    column = table.sources["sold_unit" if by_weight else "sold_by_weight"] if weighed else table.sources["units_sold"]
    labels = columns.get("name") or columns.get("sku") or columns.get("barcode") or sold
    why = "Sold by weight" if weighed else "Sold in fractions, and so perhaps by weight"
    text = f"{why} (kg, not packs), {counted(len(rows), 'item')}: {listed([str(labels[index]) for index in rows], 3)}."
    choices = {"aside": "Leave them out of the plan", "keep": "Plan them as packs"}
    if table.issues.decide("weighed", text, column, choices, "aside" if weighed else "keep") == "aside":
        for index in rows:
            columns.setdefault("set_aside", [None] * len(labels))[index] = True
