"""One synthetic shop, written in many awkward layouts at once.

Each is read to the shop's weekly profit, or raises a question of which one answer gives that profit.
"""

import csv
import io
import itertools
import random
from dataclasses import dataclass
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner.importing.overview import overview
from tests.helpers import spreadsheet_formats as formats
from tests.helpers.shop_files import Read

MONDAYS = [date(2026, 3, 2) + timedelta(weeks=week) for week in range(4)]
GOODS = {
    "Tea": ["Assam", "Earl Grey", "Sencha", "Rooibos", "Mint", "Chai"],
    "Jam": ["Plum", "Cherry", "Quince", "Fig", "Peach", "Lime"],
    "Soup": ["Leek", "Pea", "Tomato", "Onion", "Lentil", "Beet"],
}


@dataclass(frozen=True)
class Product:
    sku: str
    name: str
    category: str
    # Without tax.
    price: float
    cost: float
    case: int
    weeks: tuple[int, ...]


def shop(seed):
    chance, products = random.Random(seed), []
    for category, names in GOODS.items():
        for name in names:
            # Net prices that end as shelf prices do cannot be told from them.
            price = (10 * chance.randint(10, 60) + chance.choice([1, 2, 3, 4, 6, 7, 8])) / 100
            cost = round(price * chance.uniform(0.55, 0.8), 2)
            weeks = tuple(chance.randint(2, 12) for _ in MONDAYS)
            sku = f"P{101 + len(products)}"
            products.append(Product(sku, f"{name} {category}", category, price, cost, chance.choice([6, 12]), weeks))
    return products


def money(amount):
    return round(amount, 2)


# Headers, and an item's cells under them.
PRICES = {
    "plain": (["Price"], lambda p: [p.price]),
    "with VAT": (["Price incl. VAT", "VAT %"], lambda p: [money(p.price * 1.2), 20]),
    "said to be net": (["Price (ex VAT)", "VAT rate"], lambda p: [p.price, "20%"]),
    "net beside a rate": (["Price", "VAT %"], lambda p: [p.price, 20]),
    "tax at the till": (["Price", "Sales Tax %"], lambda p: [p.price, 8.25]),
    "pence": (["Price"], lambda p: [f"£{p.price:.2f}" if p.price > 2 else f"{p.price * 100:.0f}p"]),
    "multi-buys": (["Price"], lambda p: [f"2 for ${2 * p.price:.2f}" if p.case == 6 else f"${p.price:.2f}"]),
}
COSTS = {
    "each": (["Cost"], lambda p: [p.cost]),
    "margin": (["Margin %"], lambda p: [round(100 * (1 - p.cost / p.price), 4)]),
    "case, named": (["Case cost", "Units per case"], lambda p: [money(p.cost * p.case), p.case]),
    "case, unnamed": (["Cost", "Case pack"], lambda p: [money(p.cost * p.case), p.case]),
}
KEYS = {
    "code": ("SKU", lambda p: p.sku),
    "name": ("Item", lambda p: p.name),
    "code in brackets": ("Product", lambda p: f"[{p.sku}] {p.name}"),
}


def receipts(products, header, key, weeks=range(4), mishaps=False):
    """Each week's units as two sales, on its Monday and its Sunday."""
    rows = [["Date", "Receipt", header, "Qty", "Status"]]
    for week, (number, p) in itertools.product(weeks, enumerate(products)):
        monday, sunday = str(MONDAYS[week]), str(MONDAYS[week] + timedelta(days=6))
        receipt = 1000 * (week + 1) + 4 * number
        rows += [[monday, receipt, key(p), 1 + mishaps, "Completed"]]
        rows += [[sunday, receipt + 1, key(p), p.weeks[week] - 1, "Completed"]]
        if mishaps:
            rows += [[monday, receipt + 2, key(p), -1, "Completed"], [sunday, receipt + 3, key(p), 5, "Voided"]]
    return rows


def by_week(products, header, key, label, unit=int, more=()):
    rows = [[label(monday), key(p), unit(p.weeks[w]), *more] for w, monday in enumerate(MONDAYS) for p in products]
    return [["Week", header, "Units sold", *["Store"] * len(more)], *rows]


def iso(monday):
    return f"{monday:%G-W%V}"


def row_for_each_pack(products, header, key):
    days = [
        (p, MONDAYS[w] + timedelta(days=6 * (n % 2))) for p in products for w in range(4) for n in range(p.weeks[w])
    ]
    return [[["Date", header], *([str(day), key(p)] for p, day in days)]]


def two_shops(products, header, key):
    other = by_week(products, header, key, iso, lambda units: 3 * units + 1, ["Harbour"])
    return [[*other, *by_week(products, header, key, iso, more=["Old Town"])[1:]]]


# Each gives one table or several.
SALES = {
    "receipts": lambda *a: [receipts(*a)],
    "refunds and voids": lambda *a: [receipts(*a, mishaps=True)],
    "overlapping exports": lambda *a: [receipts(*a, weeks=range(3)), receipts(*a, weeks=range(2, 4))],
    "ISO weeks": lambda *a: [by_week(*a, iso)],
    "quantities with a word": lambda *a: [by_week(*a, iso, "{} pcs".format)],
    "a row for each pack": row_for_each_pack,
    "two shops": two_shops,
    "weeks as columns": lambda products, header, key: [
        [[header, *map(iso, MONDAYS), "Total"], *([key(p), *p.weeks, sum(p.weeks)] for p in products)]
    ],
    "products as columns": lambda products, _, key: [
        [["Week", *map(key, products)], *([iso(day), *(p.weeks[w] for p in products)] for w, day in enumerate(MONDAYS))]
    ],
    "a report with a total": lambda products, header, key: [
        [
            ["Sales from 2026-03-02 to 2026-03-29"],
            [header, "Units sold"],
            *([key(p), sum(p.weeks)] for p in products),
            ["Total", sum(sum(p.weeks) for p in products)],
        ]
    ],
}


def catalogue(products, price, cost, categories):
    header = ["SKU", "Name", *PRICES[price][0], *COSTS[cost][0]]
    rows = {p: [p.sku, p.name, *PRICES[price][1](p), *COSTS[cost][1](p)] for p in products}
    if categories == "headings":
        return [header, *(row for name in GOODS for row in [[name], *(rows[p] for p in rows if p.category == name)])]
    prefix = "Grocery > " * (categories == "paths")
    return [[*header, "Category"], *([*row, prefix + p.category] for p, row in rows.items())]


def semicolons(rows):
    out = io.StringIO()
    cells = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(out, delimiter=";").writerows(cells)
    return out.getvalue().encode("utf-8-sig")


WRITERS = [semicolons, formats.csv, formats.xlsx, formats.html, formats.ods]


def weekly_profit(paths, **choices):
    imported = Read(*paths, choices=choices).imported
    return overview(imported).margin, imported.doubts


@settings(max_examples=150)
@given(
    seed=st.integers(0, 99),
    price=st.sampled_from(list(PRICES)),
    cost=st.sampled_from(list(COSTS)),
    categories=st.sampled_from(["column", "paths", "headings"]),
    key=st.sampled_from(list(KEYS)),
    sales=st.sampled_from(list(SALES)),
    writers=st.tuples(st.sampled_from(WRITERS), st.sampled_from(WRITERS)),
    backwards=st.booleans(),
)
def test_a_shop_in_any_mix_of_layouts_gives_its_weekly_profit_or_the_right_question(
    tmp_path_factory, seed, price, cost, categories, key, sales, writers, backwards
):
    products, folder = shop(seed), tmp_path_factory.mktemp("shop")
    files = [writers[0](catalogue(products, price, cost, categories))]
    files += map(writers[1], SALES[sales](products, *KEYS[key]))
    paths = [folder / f"export {number}" for number in range(len(files))]
    for path, data in zip(paths, files, strict=True):
        path.write_bytes(data)
    paths = paths[:: -1 if backwards else 1]
    truth = pytest.approx(sum((p.price - p.cost) * sum(p.weeks) for p in products) / len(MONDAYS), rel=5e-3)

    profit, doubts = weekly_profit(paths)

    if profit != truth:
        offered = [[(doubt.key, choice.value) for choice in doubt.choices] for doubt in doubts if doubt.choices]
        assert any(weekly_profit(paths, **dict(answers))[0] == truth for answers in itertools.product(*offered))
    if price in ("plain", "with VAT") and cost in ("each", "margin") and sales in ("receipts", "ISO weeks"):
        assert categories == "paths" or not doubts
