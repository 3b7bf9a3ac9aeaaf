"""Arithmetic on cells of money, which may be empty or hold text that is still to be reported."""

from collections.abc import Mapping

from shelfplanner.store.draft import Cell


def number(cell: Cell) -> float | None:
    """Returns a cell's number; None for text or an empty cell."""
    return None if cell is None or isinstance(cell, str) else cell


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
    if profit is not None:
        # A till's own profit is after its discounts.
        cells.pop("paid", None)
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


def quotient(total: Cell, divisor: Cell) -> Cell:
    """Divides a cell by another. Text stays, so that it can be reported, and a missing divisor gives None."""
    if isinstance(total, str):
        return total
    count = number(divisor)
    return None if total is None or count is None or count < 1e-9 else round(total / count, 9)


def taxed(cells: list[Cell], rates: list[Cell], power: int) -> list[Cell]:
    """Puts tax on each cell (`power` 1) or takes it off (-1)."""
    factors = ((1 + max(0, number(rate) or 0) / 100) ** power for rate in rates)
    pairs = zip(cells, factors, strict=True)
    return [cell if cell is None or isinstance(cell, str) else round(cell * factor, 9) for cell, factor in pairs]
