"""The rate of tax, from the amounts and net prices that a table gives, so that tax comes off the profit once."""

from shelfplanner.importing.dictionary import Rank
from shelfplanner.importing.fields import HIGHEST_TAX_RATE
from shelfplanner.importing.items.money import number, quotient, shares_its_tax, taxed
from shelfplanner.importing.tables.reading import ReadTable
from shelfplanner.store.draft import Cell


def tax_from_takings(table: ReadTable, kept: list[Cell]) -> bool:
    """Works out Tax % where the table shows how much of its gross sales is tax. Returns whether it did.

    `kept` is each item's units less refunds.
    """
    columns = table.columns
    gross = [number(cell) or 0 for cell in columns["gross_sales"]]
    source = "tax_paid" if "tax_paid" in columns else "net_sales"
    net = _without_tax(table, gross, kept)
    if net is None:
        return False
    rates = list(map(_rate, gross, net))
    known = [rate for rate in rates if rate is not None]
    if not any(known) or sum(not 0 <= rate <= HIGHEST_TAX_RATE for rate in known) > 0.1 * len(known):
        return False
    rates = [rate if rate is not None and 0 <= rate <= HIGHEST_TAX_RATE else None for rate in rates]
    if table.has("price"):
        rates = _held_by_the_prices(table, rates)
    if not any(rates) or not _is_meant_as_tax(table):
        return False
    columns["tax_percent"] = list(rates)
    table.sources["tax_percent"] = table.sources[source]
    table.derivations["tax_percent"] = f"the tax in {table.quoted('gross_sales')}, by {table.quoted(source)}"
    return True


def _without_tax(table: ReadTable, gross: list[float], kept: list[Cell]) -> list[float] | None:
    """Returns each item's gross sales less their tax; None if the table does not tell."""
    columns = table.columns
    if "tax_paid" in columns:
        return [total - (number(tax) or 0) for total, tax in zip(gross, columns["tax_paid"], strict=True)]
    if not is_net_of_tax(table):
        return None
    # Net sales are after refunds, and gross sales before.
    shares = map(quotient, map(number, columns["units_sold"]), kept)
    return [(number(net) or 0) * (number(share) or 1) for net, share in zip(columns["net_sales"], shares, strict=True)]


def is_net_of_tax(table: ReadTable) -> bool:
    """Tells whether it is tax, and not discounts, that a table's headers say its net sales lack."""
    meanings = table.mapping.meanings
    if "net_sales" not in meanings:
        return False
    gross = meanings.get("gross_sales")
    return meanings["net_sales"].with_tax is False or bool(gross and gross.with_tax)


def _held_by_the_prices(table: ReadTable, rates: list[float | None]) -> list[float | None]:
    """Keeps the rates of the items whose stated price is nearer to what was paid with tax than without."""
    columns = table.columns
    paid = map(quotient, columns["gross_sales"], columns["units_sold"])
    return [
        rate if shares_its_tax(price, {"price": each, "tax_percent": rate}) else None
        for price, each, rate in zip(columns["price"], paid, rates, strict=True)
    ]


def _is_meant_as_tax(table: ReadTable) -> bool:
    """Asks whether to take off an amount that only its round rates show to be tax within the takings."""
    meanings = table.mapping.meanings
    is_stated = "tax_paid" not in meanings or meanings["tax_paid"].rank == Rank.CHOSEN
    if is_stated or "net_sales" in meanings or meanings["gross_sales"].with_tax:
        return True
    # A till's own profit leaves it in, and that is the figure that the manager knows.
    is_in_profit = table.has("profit_total", "unit_profit", "margin_percent")
    text = f"{table.quoted('tax_paid')} looks like VAT within {table.quoted('gross_sales')}."
    text += " The till's own profit includes it, though you do not keep it." * is_in_profit
    choices = {"off": "Take it off the profit", "left": "It counts as profit"}
    return table.issues.decide("vat", text, table.sources["tax_paid"], choices, "left" * is_in_profit) == "off"


def add_tax_on_top(table: ReadTable, takings: str) -> None:
    """Gives the price paid with its tax. Joining then sees whether another file's price holds that tax too."""
    columns = table.columns
    label = table.detected.label
    pairs = (
        (number(net) or 0, number(tax) or 0) for net, tax in zip(columns[takings], columns["tax_added"], strict=True)
    )
    columns["tax_percent"] = [_rate(net + tax, net) for net, tax in pairs]
    columns["price"] = taxed(columns["price"], columns["tax_percent"], 1)
    table.sources["tax_percent"] = table.sources["tax_added"]
    table.derivations["tax_percent"] = f"“{label(table.sources['tax_added'])}” ÷ “{label(table.sources[takings])}”"


def _rate(gross: float, net: float) -> float | None:
    """Returns the rate of tax in percent between a gross and a net amount, rounded as tills' rates are."""
    if gross <= 0 or net <= 0:
        return None
    rate = 100 * (gross / net - 1)
    # Tills round the tax of each line to the cent.
    return round(2 * rate) / 2 if abs(rate - round(2 * rate) / 2) < 0.06 + 0.6 / net else round(rate, 2)


def take_tax_off_cost(table: ReadTable, rates: list[Cell] | None) -> None:
    """Makes costs that include tax net, or warns that there is no rate to do it with."""
    column = table.sources["cost"]
    if rates is not None and any(rates):
        table.columns["cost"] = taxed(table.columns["cost"], rates, -1)
        table.issues.warn(f"“{table.detected.label(column)}” includes tax, which was taken off.", column)
    else:
        message = "includes tax, but this table has no rate to take off. Add a column Tax %, or give costs without tax."
        table.issues.warn(f"“{table.detected.label(column)}” {message}", column)


def use_net_price(table: ReadTable, has_price: bool, has_tax: bool) -> None:
    """Uses a price without tax as the price or, beside one with tax, to work out the rate."""
    columns = table.columns
    column = table.sources["net_price"]
    if not has_price:
        columns["price"] = columns["net_price"]
        table.sources["price"] = column
        table.mark_prices("net")
        # Said outright, so that no rate from this file or another is taken off a second time.
        columns["tax_percent"] = [0] * len(columns["price"])
        if has_tax:
            table.issues.warn(f"“{table.detected.label(column)}” holds no tax, so the tax rate was not used.", column)
    elif not has_tax:
        ratios = [
            quotient(number(gross), net) for gross, net in zip(columns["price"], columns["net_price"], strict=True)
        ]
        columns["tax_percent"] = [round(100 * (r - 1), 6) if isinstance(r, float) and r >= 1 else None for r in ratios]
        table.sources["tax_percent"] = column
        labels = f"“{table.detected.label(table.sources['price'])}” and “{table.detected.label(column)}”"
        table.issues.warn(f"Tax % was worked out from {labels}.", column)
