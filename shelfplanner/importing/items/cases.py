"""Sales that are counted in cases or boxes, as single packs: cases × size = units."""

import re

from shelfplanner.importing.cells.texts import counted, listed
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import IDENTITIES, KG_PER_UNIT
from shelfplanner.importing.items.money import number, quotient
from shelfplanner.importing.items.sale_lines import by_code, per_pack, value_for_row
from shelfplanner.importing.items.splitting import item_keys
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

_UNIT_MONEY = ("price", "net_price", "cost", "unit_profit")


def unpack_cases(table: ReadTable, tables: list[ReadTable]) -> None:
    """Counts sales by the case in single packs, whether a row's unit says so or a column of their own."""
    columns = table.columns
    by_unit = _rows_by_the_case(table)
    apart = {index: 0.0 for index, cell in enumerate(columns.get("cases_sold", ())) if number(cell)}
    if not by_unit and not apart:
        return
    column = table.sources["sold_unit" if by_unit else "cases_sold"]
    sizes = _sizes(table, tables, apart | by_unit, column)
    table.sources.setdefault("units_sold", column)
    sold = columns.setdefault("units_sold", [0] * len(table.data.rows))
    for index in by_unit:
        if (cases := number(sold[index])) is not None:
            sold[index] = cases * sizes[index]
        for name in columns.keys() & _UNIT_MONEY:
            columns[name][index] = per_pack(columns[name][index], sizes[index])
    for index in apart:
        if not isinstance(sold[index], str):
            sold[index] = (number(sold[index]) or 0) + (number(columns["cases_sold"][index]) or 0) * sizes[index]
    table.data.totals = []


def _sizes(table: ReadTable, tables: list[ReadTable], stated: dict[int, float], column: int) -> dict[int, float]:
    """Asks whether to count the packs, and returns each row's: as stated, else by any file's Case pack, else 1."""
    units = table.columns.get("sold_unit")
    names = sorted({str(units[index]) for index in stated if units[index]}) if units else []
    text = f"“{table.detected.label(column)}” counts cases in {counted(len(stated), 'row')}"
    text += f", as {listed(names, 3)}." if names and column == table.sources.get("sold_unit") else "."
    choices = {"packs": "Count the packs in each case", "cases": "A case is what stands on the shelf"}
    if table.issues.decide("cases", text, column, choices) != "packs":
        return dict.fromkeys(stated, 1)
    packs = by_code(tables, "case_pack")
    by_price = _sizes_by_price(table, stated)
    sizes = {n: size or value_for_row(table, packs, n) or by_price.get(n, 0) for n, size in stated.items()}
    if unknown := [index for index, size in sizes.items() if not size]:
        message = f"No file says how many packs a case holds, so it counts as one in {counted(len(unknown), 'row')}."
        table.issues.warn(f"{message} Add a column Case pack.", column, table.data.numbers[unknown[0]])
    return {index: size or 1 for index, size in sizes.items()}


def _rows_by_the_case(table: ReadTable) -> dict[int, float]:
    """Returns the rows whose unit is a case, each with the packs that it says it holds, or 0.

    Any other unit, such as a bare Box, is a case only for an item that is also sold in pieces.
    """
    units = table.columns.get("sold_unit", []) if "units_sold" in table.columns else []
    sizes = {unit: size for unit in set(units) if unit and (size := _case_size(str(unit))) is not None}
    rows = {index: sizes[unit] for index, unit in enumerate(units if sizes else ()) if unit in sizes}
    boxes = {unit for unit in set(units) - sizes.keys() if unit and _may_hold_several(str(unit))}
    if boxes and any(name in table.columns for name in IDENTITIES):
        pairs = list(zip(item_keys(table), units, strict=True))
        pieces = {unit for unit in set(units) - boxes if dictionary().says("pieces", str(unit))}
        in_pieces = {item for item, unit in set(pairs) if unit in pieces}
        rows |= {index: 0 for index, (item, unit) in enumerate(pairs) if unit in boxes and item in in_pieces}
    return rows


def _may_hold_several(unit: str) -> bool:
    says = dictionary().says
    return says("box", unit) or not any(says(kind, unit) for kind in ("pieces", "loose", *KG_PER_UNIT))


def _sizes_by_price(table: ReadTable, cases: dict[int, float]) -> dict[int, float]:
    """Returns the packs in the cases that cost a whole multiple of the same item's single pack."""
    columns = table.columns
    if "units_sold" not in columns or "sold_unit" not in columns or not any(name in columns for name in IDENTITIES):
        return {}
    takings = columns.get("gross_sales") or columns.get("net_sales") or []
    prices = list(map(number, columns.get("price") or map(quotient, takings, columns["units_sold"])))
    rows = list(enumerate(zip(item_keys(table), prices, strict=False)))
    single: dict[Cell, float] = {item: price for index, (item, price) in rows if price and index not in cases}
    ratios = {n: price / single[item] for n, (item, price) in rows if n in cases and price and item in single}
    return {index: round(ratio) for index, ratio in ratios.items() if ratio > 1.9 and abs(ratio - round(ratio)) < 0.02}


def _case_size(unit: str) -> float | None:
    """Returns the packs that a unit such as "Case of 12" holds; 0 if it does not say, and None if it is no case."""
    if dictionary().says("dozen", unit):
        return 12
    digits = re.search(r"\d{1,4}", unit)
    if dictionary().mentions("case", unit) or (digits and dictionary().mentions("box", unit)):
        return int(digits[0]) if digits else 0
    return None
