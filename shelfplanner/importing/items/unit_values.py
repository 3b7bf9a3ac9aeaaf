"""One unit's price and cost, from the totals, net prices and margins that shops' files give."""

from shelfplanner.importing.cells.texts import counted
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import STOCK_VALUES
from shelfplanner.importing.headers.meaning import currency_in
from shelfplanner.importing.items.discounts import add_prices_paid
from shelfplanner.importing.items.money import number, quotient, taxed
from shelfplanner.importing.items.taxes import add_tax_on_top, take_tax_off_cost, tax_from_takings, use_net_price
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

# A margin printed to the nearest whole percent agrees with its cost to within this.
_MARGIN_SLACK = 0.6
# Fields that become another once the files are joined. Messages about that one name their column.
_BECOMES = {"unit_profit": "cost", "markup": "margin_percent", "case_cost": "cost"}


def work_out_unit_values(table: ReadTable, numbers: list[int], is_priced_elsewhere: bool) -> set[str]:
    """Adds one unit's price and cost to a table of items. Returns the fields that were worked out from totals.

    `numbers` are the rows' numbers in the file.
    """
    _check_currencies(table)
    rates = table.columns["tax_percent"] if table.has("tax_percent") else None
    if table.has("net_price"):
        use_net_price(table, table.has("price"), rates is not None)
    if table.has("cost") and table.mapping.meanings["cost"].with_tax:
        take_tax_off_cost(table, rates or table.columns.get("tax_percent"))
    takings = next(filter(table.has, ("gross_sales", "net_sales")), None)
    if table.has("units_sold"):
        _share_totals(table, numbers, takings, is_priced_elsewhere)
    elif takings and table.has("price") and not table.has("base_demand"):
        _divide(table, "units_sold", takings, "price")
    for total, name in STOCK_VALUES.items():
        if table.has(total) and table.has("stock") and not table.has(name):
            _divide(table, name, total, "stock")
    if "price" in table.derivations or _says_average(table):
        table.mark_prices("average")
    for name in _BECOMES.keys() & table.columns.keys():
        table.sources.setdefault(_BECOMES[name], table.sources[name])
    if all(map(table.has, ("cost", "margin_percent", "price"))):
        _reconcile(table, numbers)
    return set(table.derivations) | ({"margin_percent"} if "cost" in table.derivations else set())


def _divide(table: ReadTable, name: str, total: str, by: str, divisors: list[Cell] | None = None) -> None:
    """Adds a field that is one column divided by another, or by `divisors` in its place."""
    table.columns[name] = list(map(quotient, table.columns[total], divisors or table.columns[by]))
    table.sources[name] = table.sources[total]
    table.derivations[name] = f"{table.quoted(total)} ÷ {table.quoted(by)}"


def _share_totals(table: ReadTable, numbers: list[int], takings: str | None, is_priced_elsewhere: bool) -> None:
    """Shares takings, costs and profits over the units sold, and takes the units refunded off those."""
    columns = table.columns
    # Net sales, costs and profits are after refunds, so the units that they are shared over must be too.
    kept = _less_refunds(columns["units_sold"], columns["refunded"] if table.counts_refunds_apart else None)
    if takings == "gross_sales" and not table.has("tax_percent"):
        tax_from_takings(table, kept)
    add_prices_paid(table, kept)
    if takings and not table.has("price"):
        _price_from_takings(table, takings, kept, is_priced_elsewhere)
    if table.has("cost_total") and not table.has("cost"):
        _divide(table, "cost", "cost_total", "units_sold", kept)
    elif table.has("profit_total") and not table.has("cost", "unit_profit"):
        _divide(table, "unit_profit", "profit_total", "units_sold", kept)
    if refunds := [row for row, sold, left in zip(numbers, columns["units_sold"], kept, strict=True) if sold != left]:
        message = f"The units refunded, under {table.quoted('refunded')}, were taken off"
        table.issues.warn(f"{message} for {counted(len(refunds), 'item')}.", table.sources["refunded"], refunds[0])
        columns["units_sold"] = kept


def _price_from_takings(table: ReadTable, takings: str, kept: list[Cell], is_priced_elsewhere: bool) -> None:
    """Adds the price, as the takings of one unit."""
    columns = table.columns
    are_net_units = dictionary().mentions("net", table.quoted("units_sold"))
    if are_net_units and table.has("net_sales") and not table.has("tax_percent") and not is_priced_elsewhere:
        # Gross sales still hold the returns that these units have lost.
        takings = "net_sales"
    _divide(table, "price", takings, "units_sold", kept if takings == "net_sales" else None)
    if table.has("tax_percent") and table.mapping.meanings[takings].with_tax is False:
        # Our price holds the tax, which would else be taken off twice.
        columns["price"] = taxed(columns["price"], columns["tax_percent"], 1)
        table.derivations["price"] += ", plus tax"
    elif is_priced_elsewhere and table.has("tax_added") and not table.has("tax_percent"):
        add_tax_on_top(table, "net_sales" if table.has("net_sales") else takings)


def _says_average(table: ReadTable) -> bool:
    return "price" in table.mapping and dictionary().mentions("average", table.quoted("price"))


def _check_currencies(table: ReadTable) -> None:
    """Warns if price and cost differ in currency. Signs are not compared with codes: € and EUR are one."""
    columns = [table.sources.get("price", table.sources.get("net_price")), table.sources.get("cost")]
    if columns[0] is None or columns[1] is None:
        return
    labels = {column: table.detected.label(column) for column in columns if column is not None}
    in_headers = [currency_in(label) for label in labels.values()]
    in_cells = [table.reader.currency_of.get(column, "").casefold() for column in labels]
    for one, other in (in_headers, in_cells):
        are_alike = len({(sign.isalpha(), sign.isascii() and sign.isalpha()) for sign in (one, other)}) == 1
        is_spelling = one[:2] == other[:2] or one in other or other in one
        if are_alike and not is_spelling:
            price, cost = labels.values()
            message = (
                f"“{price}” and “{cost}” are in different currencies, and neither was converted. Give both in one."
            )
            table.issues.warn(message, columns[1])
            return


def _less_refunds(units: list[Cell], refunded: list[Cell] | None) -> list[Cell]:
    """Subtracts the units refunded from the units sold, down to zero."""
    if refunded is None:
        return units
    pairs = zip(units, map(number, refunded), strict=True)
    return [max(0, sold - abs(back)) if back and isinstance(sold, int | float) else sold for sold, back in pairs]


def _reconcile(table: ReadTable, numbers: list[int]) -> None:
    """Drops the margins that are only the cost's, rounded, and warns of those that contradict it."""
    columns = table.columns
    margins = columns["margin_percent"]
    blank: list[Cell] = [None] * len(numbers)
    rows = zip(*(columns.get(name, blank) for name in ("price", "paid", "cost", "tax_percent")), margins, strict=True)
    odd = []
    for index, cells in enumerate(rows):
        price, paid, cost, tax, margin = map(number, cells)
        if not price or cost is None or margin is None:
            continue
        # A till may work its margin out after discounts, and may leave in a tax that we found in its takings.
        prices = [price] if table.mapping.is_clean else [price, paid or price]
        taxes = [tax or 0, *[0] * ("tax_percent" in table.derivations)]
        own = (100 * (1 - cost * (1 + rate / 100) / each) for each in prices for rate in taxes)
        if all(abs(each - margin) > _MARGIN_SLACK for each in own):
            odd.append(index)
        elif not table.mapping.is_clean:
            margins[index] = None
    if odd:
        what = f"{table.quoted('margin_percent')} does not agree with price and cost for {counted(len(odd), 'item')}."
        message = f"{what} The margin was used. To use the cost, empty the margin."
        table.issues.warn(message, table.sources["margin_percent"], numbers[odd[0]])
