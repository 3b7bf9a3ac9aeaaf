"""One synthetic shop's sales, written by seeded chance in the layouts of many tills."""

import random
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

from shelfplanner.errors import InputError
from shelfplanner.importing.loading import ImportOptions, read_files

GOODS = [f"{kind} {name}" for name in ("tea", "jam", "soup") for kind in ("Plum", "Lime", "Pea", "Mint", "Fig", "Rye")]
HEADERS = {
    "date": ["Date", "Sale date", "Datum", "Fecha"],
    "receipt": ["Receipt", "Transaction ID", "Ticket", "Order no"],
    "sku": ["SKU", "Item code", "Artikelnummer", "Code"],
    "name": ["Item", "Product name", "Description", "Bezeichnung"],
    "units": ["Qty", "Quantity", "Units sold", "Menge"],
    "price": ["Price", "Unit price", "Rate", "Precio"],
    "gross": ["Gross sales", "Subtotal"],
    "discount": ["Discount", "Discounts", "Rabatt"],
    "paid": ["Total", "Amount", "Net sales", "Line total"],
    "cost": ["Cost", "Unit cost"],
    "costs": ["Cost of goods", "Total cost"],
    # Decoys.
    "stock": ["In stock", "Shelf life"],
    "featured": ["Is featured?", "Returnable"],
    "grams": ["Net content", "Sugar g/l"],
    "points": ["Points", "Loyalty"],
    "row": ["No", "Line item id"],
    "cashier": ["Cashier", "Served by"],
}
DECOYS = ["stock", "featured", "grams", "points", "row", "cashier"]
MONEY = [
    ["price", "paid"],
    ["paid"],
    ["price", "discount", "paid"],
    ["gross", "discount", "paid"],
    ["price", "discount"],
]


@dataclass
class Export:
    text: str
    # By what a column holds: its header.
    headers: dict
    # The units sold, by each item's code and by its name.
    units: tuple[Counter, Counter]
    takings: float


def _lines(chance, has_discounts):
    prices = [chance.randint(9, 90) / 10 - 0.01 for _ in GOODS]
    goods = [(f"P{101 + n}", name, prices[n], chance.uniform(0.5, 0.75)) for n, name in enumerate(GOODS)]
    facts = {name: (chance.randint(0, 90), chance.choice("01"), chance.choice([125, 250, 330, 500])) for name in GOODS}
    for receipt in range(60):
        cashier = chance.choice(["Ann", "Bo", "Cy"])
        for sku, name, price, share in chance.sample(goods, chance.randint(1, 4)):
            units = chance.choice([1, 1, 1, 2, 2, 3, 6])
            discount = round(units * price * chance.choice([0, 0, 0.1, 0.25]), 2) * has_discounts
            cost = round(price * share, 2)
            yield dict(
                zip(("stock", "featured", "grams"), facts[name], strict=True),
                date=date(2026, 3, 2) + timedelta(receipt // 4), receipt=7001 + receipt, sku=sku, name=name,
                units=units, price=price, gross=units * price, discount=discount, paid=units * price - discount,
                cost=cost, costs=units * cost, points=int(units * price), cashier=cashier,
            )  # fmt: skip


def _summed(lines):
    rows = {}
    for line in lines:
        row = rows.setdefault(line["sku"], line)
        for key in ("units", "gross", "discount", "paid", "costs", "points") if row is not line else ():
            row[key] += line[key]
    return list(rows.values())


def export(seed, nonsense):
    """Returns receipts or a summary. `nonsense` is the share of the headers that say nothing."""
    chance = random.Random(seed)
    money = chance.choice(MONEY)
    rows = list(_lines(chance, "discount" in money or chance.random() < 0.5))
    are_receipts = chance.random() < 0.6
    rows = rows if are_receipts else _summed(rows)
    keys = [*chance.choice([["name"], ["sku"], ["sku", "name"]]), "units", *money]
    keys += chance.choice([[], ["cost"], ["costs"]]) + chance.sample(DECOYS[: 5 + are_receipts], chance.randint(0, 3))
    keys += chance.choice([["date"], ["date", "receipt"]]) if are_receipts else []
    chance.shuffle(keys)
    headers = {key: chance.choice(HEADERS[key]) for key in keys}
    headers |= {key: "Zq" + "".join(chance.sample("bcdfghjkvwxz", 4)) for key in keys if chance.random() < nonsense}
    mark, separator = chance.choice([".,", ",;"])
    lines = [separator.join(headers.values())]
    units = Counter(), Counter()
    for number, row in enumerate(rows, 1):
        cells = ((row | {"row": number})[key] for key in keys)
        lines.append(separator.join(f"{c:.2f}".replace(".", mark) if isinstance(c, float) else str(c) for c in cells))
        units[0][row["sku"]] += row["units"]
        units[1][row["name"]] += row["units"]
    return Export("\n".join(lines), headers, units, sum(row["paid"] for row in rows))


def verdict(folder, own):
    """Returns "right" with no question on units or money, "asked" if a question names such a column, or "wrong"."""
    path = folder / "export.csv"
    path.write_text(own.text, encoding="utf-8")
    try:
        imported = read_files([path], ImportOptions(choices={"takings": "net"}))
    except InputError as error:
        return "asked" if any(f"“{header}”" in str(error) for header in own.headers.values()) else "wrong"
    items = [row.cells for row in imported.draft.items if row.in_use]
    units = {cells.get("sku"): cells.get("units_sold") for cells in items}
    takings = sum((cells.get("price") or 0) * (cells.get("units_sold") or 0) for cells in items)
    # A column that is only part of the reason for another is not asked about.
    asked = [problem.message.partition(", since")[0] for problem in imported.readings[0].questions]
    asked += [doubt.text for doubt in imported.doubts if not doubt.answered]

    def is_named(*keys):
        return any(f"“{own.headers[key]}”" in text for key in keys if key in own.headers for text in asked)

    money = ("price", "gross", "discount", "paid")
    if units not in own.units:
        return "asked" if is_named("units", "sku", "name") else "wrong"
    if abs(takings / own.takings - 1) > 0.005:
        return "asked" if is_named(*money) else "wrong"
    return "asked" if is_named("units", *money) else "right"
