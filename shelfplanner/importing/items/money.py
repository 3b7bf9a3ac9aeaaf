"""One unit's price and cost, from the totals, net prices, markups and profits that shops' files give."""

from collections.abc import Mapping

from shelfplanner.importing.cells.texts import counted
from shelfplanner.importing.dictionary import dictionary
from shelfplanner.importing.fields import HIGHEST_TAX_RATE
from shelfplanner.importing.headers.meaning import currency_in
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell

# A margin printed to the nearest whole percent agrees with its cost to within this.
_MARGIN_SLACK = 0.6
# Smaller discounts, as a share of the takings, are not worth a question.
_TELLING_DISCOUNT = 0.03


def number(cell: Cell) -> float | None:
    """Returns a cell's number; None for text or an empty cell."""
    return None if cell is None or isinstance(cell, str) else cell


def work_out_unit_values(table: ReadTable, numbers: list[int], is_priced_elsewhere: bool) -> set[str]:
    """Adds one unit's price and cost to a table. Returns the fields that were worked out from totals."""
    derived: set[str] = set()
    columns = table.columns

    def has(name: str) -> bool:
        return any(cell is not None for cell in columns.get(name, ()))

    def divide(name: str, total: str, divisors: list[Cell], by: str) -> None:
        columns[name] = [_quotient(*pair) for pair in zip(columns[total], divisors, strict=True)]
        table.sources[name] = table.sources[total]
        derived.add(name)
        label = table.detected.label
        how = f"“{label(table.sources[total])}” ÷ “{label(table.sources[by])}”"
        table.derivations[name] = how

    _check_currencies(table)
    rates = columns["tax_percent"] if has("tax_percent") else None
    if has("net_price"):
        _use_net_price(table, has("price"), has("tax_percent"))
    if has("cost") and table.mapping.meanings["cost"].with_tax:
        _take_tax_off_cost(table, rates or (columns["tax_percent"] if has("tax_percent") else None))
    takings = next((name for name in ("gross_sales", "net_sales") if has(name)), None)
    if has("units_sold"):
        # Net sales, costs and profits are after refunds, so the units that they are shared over must be too.
        kept = _less_refunds(columns["units_sold"], columns["refunded"] if table.counts_refunds_apart else None)
        if takings and not has("price"):
            if takings == "gross_sales" and not rates and _tax_from_takings(table, kept):
                derived.add("tax_percent")
            elif takings == "gross_sales" and has("net_sales") and not (rates or is_priced_elsewhere):
                takings = _gross_or_net(table, kept)
            divide("price", takings, columns["units_sold"] if takings == "gross_sales" else kept, "units_sold")
            if rates and table.mapping.meanings[takings].with_tax is False:
                # Our price holds the tax, which would else be taken off twice.
                columns["price"] = _taxed(columns["price"], rates, 1)
                table.derivations["price"] += ", plus tax"
            elif is_priced_elsewhere and has("tax_added") and not has("tax_percent"):
                _add_tax_on_top(table, "net_sales" if has("net_sales") else takings)
                derived.add("tax_percent")
        if has("cost_total") and not has("cost"):
            divide("cost", "cost_total", kept, "units_sold")
        elif has("profit_total") and not has("cost") and not has("unit_profit"):
            divide("unit_profit", "profit_total", kept, "units_sold")
        if refunds := [
            row for row, sold, left in zip(numbers, columns["units_sold"], kept, strict=True) if sold != left
        ]:
            column = table.sources["refunded"]
            message = f"The units refunded, under “{table.detected.label(column)}”, were taken off"
            table.issues.warn(f"{message} for {counted(len(refunds), 'item')}.", column, refunds[0])
            columns["units_sold"] = kept
    elif takings and has("price") and not has("base_demand"):
        divide("units_sold", takings, columns["price"], "price")
    if "price" in derived or ("price" in table.mapping and _says_average(table)):
        _mark_prices(table, "average")
    for name, becomes in (("unit_profit", "cost"), ("markup", "margin_percent"), ("case_cost", "cost")):
        if name in columns:
            table.sources.setdefault(becomes, table.sources[name])
    if has("cost") and has("margin_percent") and has("price"):
        _reconcile(table, numbers)
    if "cost" in derived:
        derived.add("margin_percent")
    return derived


def _tax_from_takings(table: ReadTable, kept: list[Cell]) -> bool:
    """Works out Tax % where the table shows how much of its gross sales is tax. Returns whether it did."""
    columns = table.columns
    meanings = table.mapping.meanings
    gross = [number(cell) or 0 for cell in columns["gross_sales"]]
    if "tax_paid" in columns:
        source = "tax_paid"
        net = [total - (number(tax) or 0) for total, tax in zip(gross, columns[source], strict=True)]
    elif "net_sales" in columns and (meanings["gross_sales"].with_tax or meanings["net_sales"].with_tax is False):
        source = "net_sales"
        shares = (_quotient(number(sold), left) for sold, left in zip(columns["units_sold"], kept, strict=True))
        net = [(number(cell) or 0) * (number(share) or 1) for cell, share in zip(columns[source], shares, strict=True)]
    else:
        return False
    rates = [_rate(total, part) for total, part in zip(gross, net, strict=True)]
    known = [rate for rate in rates if rate is not None]
    if not any(known) or sum(not 0 <= rate <= HIGHEST_TAX_RATE for rate in known) > 0.1 * len(known):
        return False
    columns["tax_percent"] = [rate if rate is not None and 0 <= rate <= HIGHEST_TAX_RATE else None for rate in rates]
    table.sources["tax_percent"] = table.sources[source]
    total, other = (f"“{table.detected.label(table.sources[name])}”" for name in ("gross_sales", source))
    table.derivations["tax_percent"] = f"the tax in {total}, by {other}"
    return True


def _add_tax_on_top(table: ReadTable, takings: str) -> None:
    """Gives the price paid with its tax. Joining then sees whether another file's price holds that tax too."""
    columns = table.columns
    label = table.detected.label
    pairs = (
        (number(net) or 0, number(tax) or 0) for net, tax in zip(columns[takings], columns["tax_added"], strict=True)
    )
    columns["tax_percent"] = [_rate(net + tax, net) for net, tax in pairs]
    columns["price"] = _taxed(columns["price"], columns["tax_percent"], 1)
    table.sources["tax_percent"] = table.sources["tax_added"]
    table.derivations["tax_percent"] = f"“{label(table.sources['tax_added'])}” ÷ “{label(table.sources[takings])}”"


def _rate(gross: float, net: float) -> float | None:
    """Returns the rate of tax in percent between a gross and a net amount, rounded as tills' rates are."""
    if gross <= 0 or net <= 0:
        return None
    rate = 100 * (gross / net - 1)
    # Tills round the tax of each line to the cent.
    return round(2 * rate) / 2 if abs(rate - round(2 * rate) / 2) < 0.06 + 0.6 / net else round(rate, 2)


def _gross_or_net(table: ReadTable, kept: list[Cell]) -> str:
    """Chooses the takings that give the price, and asks where discounts set gross and net apart."""
    columns = table.columns
    label = table.detected.label
    if dictionary().mentions("net", label(table.sources["units_sold"])):
        # Gross sales still hold the returns that these units have lost.
        return "net_sales"
    prices = [_quotient(*pair) for pair in zip(columns["gross_sales"], columns["units_sold"], strict=True)]
    pairs = zip(prices, kept, strict=True)
    gross = sum((number(price) or 0) * (number(count) or 0) for price, count in pairs)
    net = sum(number(cell) or 0 for cell in columns["net_sales"])
    if not (0 < net < (1 - _TELLING_DISCOUNT) * gross or table.issues.answer("takings")):
        return "gross_sales"
    one, other = (f"“{label(table.sources[name])}”" for name in ("gross_sales", "net_sales"))
    text = f"{other} is {1 - net / (gross or 1):.0%} below {one}, through discounts or tax."
    choices = {"gross": f"Prices and profit by {one}", "net": f"Prices and profit by {other}"}
    return f"{table.issues.decide('takings', text, table.sources['net_sales'], choices)}_sales"


def _says_average(table: ReadTable) -> bool:
    return dictionary().mentions("average", table.detected.label(table.mapping.columns["price"]))


def _mark_prices(table: ReadTable, source: str) -> None:
    """Notes that the table's prices are not those on the shelf."""
    table.columns["price_source"] = [None if price is None else source for price in table.columns["price"]]


def _quotient(total: Cell, divisor: Cell) -> Cell:
    """Divides a cell by another. Text stays, so that it can be reported, and a missing divisor gives None."""
    if isinstance(total, str):
        return total
    count = number(divisor)
    return None if total is None or count is None or count < 1e-9 else round(total / count, 9)


def _taxed(cells: list[Cell], rates: list[Cell], power: int) -> list[Cell]:
    """Puts tax on each cell (`power` 1) or takes it off (-1)."""
    factors = ((1 + max(0, number(rate) or 0) / 100) ** power for rate in rates)
    pairs = zip(cells, factors, strict=True)
    return [cell if cell is None or isinstance(cell, str) else round(cell * factor, 9) for cell, factor in pairs]


def _take_tax_off_cost(table: ReadTable, rates: list[Cell] | None) -> None:
    """Makes costs that include tax net, or warns that there is no rate to do it with."""
    column = table.sources["cost"]
    if rates is not None and any(rates):
        table.columns["cost"] = _taxed(table.columns["cost"], rates, -1)
        table.issues.warn(f"“{table.detected.label(column)}” includes tax, which was taken off.", column)
    else:
        message = "includes tax, but this table has no rate to take off. Add a column Tax %, or give costs without tax."
        table.issues.warn(f"“{table.detected.label(column)}” {message}", column)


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


def _use_net_price(table: ReadTable, has_price: bool, has_tax: bool) -> None:
    """Uses a price without tax as the price or, beside one with tax, to work out the rate."""
    columns = table.columns
    column = table.sources["net_price"]
    if not has_price:
        columns["price"] = columns["net_price"]
        table.sources["price"] = column
        _mark_prices(table, "net")
        # Said outright, so that no rate from this file or another is taken off a second time.
        columns["tax_percent"] = [0] * len(columns["price"])
        if has_tax:
            table.issues.warn(f"“{table.detected.label(column)}” holds no tax, so the tax rate was not used.", column)
    elif not has_tax:
        ratios = [
            _quotient(number(gross), net) for gross, net in zip(columns["price"], columns["net_price"], strict=True)
        ]
        columns["tax_percent"] = [round(100 * (r - 1), 6) if isinstance(r, float) and r >= 1 else None for r in ratios]
        table.sources["tax_percent"] = column
        labels = f"“{table.detected.label(table.sources['price'])}” and “{table.detected.label(column)}”"
        table.issues.warn(f"Tax % was worked out from {labels}.", column)


def _reconcile(table: ReadTable, numbers: list[int]) -> None:
    """Drops margins that are only the cost's, rounded, and warns of those that contradict it."""
    columns = table.columns
    margins = columns["margin_percent"]
    taxes = columns.get("tax_percent", [None] * len(numbers))
    odd = []
    markups = []
    for index, cells in enumerate(zip(columns["price"], columns["cost"], margins, taxes, strict=True)):
        price, cost, margin, tax = map(number, cells)
        if not price or cost is None or margin is None:
            continue
        if abs(100 * (1 - cost * (1 + (tax or 0) / 100) / price) - margin) > _MARGIN_SLACK:
            if "tax_percent" in table.derivations and abs(100 * (1 - cost / price) - margin) <= _MARGIN_SLACK:
                # The till left the tax in.
                margins[index] = None
                continue
            odd.append(index)
            if cost and abs(100 * (price / (1 + (tax or 0) / 100) / cost - 1) - margin) <= _MARGIN_SLACK:
                markups.append(index)
        elif not table.mapping.is_clean:
            margins[index] = None
    column = table.sources["margin_percent"]
    if len(markups) > 0.8 * len(odd) and not table.mapping.is_clean:
        for index in odd:
            margins[index] = None
        table.issues.warn(f"“{table.detected.label(column)}” is a markup on the cost, so the cost was used.", column)
    elif odd:
        what = f"“{table.detected.label(column)}” does not agree with price and cost"
        message = f"{what} for {counted(len(odd), 'item')}. The margin was used. To use the cost, empty the margin."
        table.issues.warn(message, column, numbers[odd[0]])


def cost_from_profit(cells: dict[str, Cell]) -> None:
    """Turns an item's profit per unit or markup into the cost that the store keeps."""
    profit = cells.pop("unit_profit", None)
    markup = cells.pop("markup", None)
    price = number(cells.get("price"))
    cost = number(cells.get("cost"))
    with_tax = 1 + _tax(cells) / 100
    if "price" not in cells and cost is not None and (rate := number(markup)) is not None:
        cells["price"] = round(cost * (1 + rate / 100) * with_tax, 9)
    if "cost" in cells or "margin_percent" in cells:
        return
    given = markup if profit is None else profit
    if isinstance(given, str):
        cells["cost"] = given
    elif given is not None and price is not None and profit is not None:
        cells["cost"] = round(price / with_tax - given, 9)
    elif given is not None and profit is None and given > -100:
        cells["margin_percent"] = round(100 * given / (100 + given), 9)


def shares_its_tax(price: Cell, sold: Mapping[str, Cell]) -> bool:
    """Whether a stated price holds the tax that was worked out from an item's takings, going by what was paid."""
    stated = number(price)
    paid = number(sold.get("price"))
    rate = number(sold.get("tax_percent"))
    return not (stated and paid and rate) or stated > paid / (1 + rate / 200)


def _tax(cells: dict[str, Cell]) -> float:
    return max(0, number(cells.get("tax_percent")) or 0)
