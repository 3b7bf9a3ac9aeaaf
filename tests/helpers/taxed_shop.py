"""An invented shop of eight items at two rates of tax, and tables of whichever of its figures a test names."""

import pytest

from shelfplanner.importing.overview import item_figures
from shelfplanner.store.draft import Row

# Name, price without tax, cost, units, tax rate.
ITEMS = [
    ("Oat milk", 2.0, 1.2, 31, 20), ("Rye bread", 2.6, 1.5, 7, 5), ("Plum jam", 3.4, 2.0, 12, 20),
    ("Cocoa", 1.8, 1.1, 58, 5), ("Olive oil", 9.0, 5.5, 4, 20), ("Rice cakes", 1.4, 0.8, 23, 5),
    ("Soup", 1.0, 0.6, 90, 20), ("Mint tea", 4.4, 2.7, 16, 5),
]  # fmt: skip
PROFITS = pytest.approx([price - cost for _, price, cost, _, _ in ITEMS], abs=0.005)
UNITS = [item[3] for item in ITEMS]


def table(header, line):
    """`line` is a format of these names."""
    lines = [
        line.format(
            name=name, price=price, cost=cost, units=units, rate=rate, share=rate / 100, each=price - cost,
            shelf=price * (1 + rate / 100), net=price * units, gross=price * units * (1 + rate / 100),
            tax=price * units * rate / 100, costs=cost * units, markup=100 * (price / cost - 1),
            less=0.8 * price * units, off=0.2 * price * units,
        )
        for name, price, cost, units, rate in ITEMS
    ]  # fmt: skip
    return "\n".join([header, *lines])


PRICE_LIST = table("Item,Price,Cost", "{name},{price},{cost}")


def profits(draft):
    return [item_figures(row, Row())[1] for row in draft.items if row.in_use]
