"""What shoppers really paid for one unit, to be held against the price once the files are joined."""

from collections.abc import Sequence

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.importing.dictionary import Rank
from shelfplanner.importing.items.money import number, quotient
from shelfplanner.importing.items.taxes import is_net_of_tax
from shelfplanner.importing.tables.reading import ReadTable, figures
from shelfplanner.store.draft import Cell

# Smaller discounts, as a share of the takings, are not worth a question.
TELLING_DISCOUNT = 0.02

Cells = dict[str, Cell]


def settle_discounts(table: ReadTable) -> None:
    """Leaves under "discount" each row's money that is still to come off its gross sales, or off units × price."""
    columns = table.columns
    source = next((name for name in ("discount", "discount_percent") if name in columns), None)
    if source is None or "units_sold" not in columns:
        return
    units = figures(columns["units_sold"])
    off = np.abs(figures(columns.pop(source)))
    full = _before_discounts(table, units)
    if full is not None:
        off = full * off / 100 if source == "discount_percent" else off
        columns["discount"] = (off * np.sign(units)).tolist()
        table.sources["discount"] = table.sources[source]


def _before_discounts(table: ReadTable, units: Floats) -> Floats | None:
    """Returns each row's takings before its discount; None if the table's gross sales are after it already."""
    columns = table.columns
    at_price = np.abs(units * figures(columns["price"])) if "price" in columns else None
    if "gross_sales" not in columns:
        return at_price
    gross = np.abs(figures(columns["gross_sales"]))
    if at_price is not None:
        return gross if abs(gross.sum() - at_price.sum()) <= 0.002 * gross.sum() else None
    # A line's Total is what was paid, unless net sales stand beside it.
    header = table.detected.meanings[table.sources["gross_sales"]]
    says_gross = header is not None and header.field == "gross_sales" and header.rank <= Rank.FIRM
    return gross if says_gross or "net_sales" in columns else None


def add_prices_paid(table: ReadTable, kept: list[Cell]) -> None:
    """Adds the column "paid" to a table of items. `kept` is each item's units less refunds."""
    columns = table.columns
    units = columns["units_sold"]
    off = figures(columns["discount"]) if "discount" in columns else np.zeros(len(units))
    is_tax_apart = table.has("gross_sales") and (is_net_of_tax(table) or "tax_paid" in columns)
    if table.has("net_sales") and not is_tax_apart:
        source = "net_sales"
        paid = list(map(quotient, columns[source], kept))
    elif table.has("gross_sales"):
        source = "gross_sales"
        paid = list(map(quotient, (figures(columns[source]) - off).tolist(), units))
    elif table.has("price") and (off.any() or table.is_transactions):
        source = "price"
        paid = list(map(quotient, (figures(columns[source]) * figures(units) - off).tolist(), units))
    else:
        return
    columns["paid"] = [number(cell) or None for cell in paid]
    table.sources["paid"] = table.sources["discount" if off.any() and source != "net_sales" else source]


def prices_paid(items: Sequence[Cells]) -> list[tuple[Cells, float]]:
    """Takes "paid" out of the items. Returns those that sold at a known price, each with what was paid for one.

    Takings that only match the prices once their tax is added are given with it.
    """
    pairs = [(cells, number(cells.pop("paid", None))) for cells in items]
    sold = [(cells, paid) for cells, paid in pairs if paid and number(cells.get("price")) and "set_aside" not in cells]
    with_tax = [(cells, paid * (1 + (number(cells.get("tax_percent")) or 0) / 100)) for cells, paid in sold]
    return min(sold, with_tax, key=lambda each: abs(shortfall_of(each)))


def shortfall_of(paid: Sequence[tuple[Cells, float]]) -> float:
    """Returns the share of the takings at full prices that was not paid."""
    units = figures([cells.get("units_sold") for cells, _ in paid])
    full = units @ figures([cells["price"] for cells, _ in paid])
    return float(1 - units @ np.array([price for _, price in paid]) / full) if full > 0 else 0
