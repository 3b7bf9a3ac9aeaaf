"""A synthetic shop that trades day by day, and whose till writes reports."""

from datetime import date, timedelta

import numpy as np

from tests.helpers.shop_files import workbook

NEW_YEAR = date(2025, 1, 1)
CATEGORIES = ("Tea", "Soup", "Sweets")
ELASTICITY = 0.17
# What befalls six of its lines.
ON_OFFER, RUNS_OUT, DIES, LAUNCHED, SEASONAL, DEARER = "Tea-1", "Soup-0", "Tea-5", "Soup-8", "Sweets-8", "Sweets-1"
DEATH, LAUNCH, PRICE_RISE = date(2025, 3, 1), date(2025, 5, 1), date(2025, 7, 1)
SEASON = date(2025, 10, 1), date(2025, 10, 31)


class TradingShop:
    """Three shelves, each of one category, with eight lines of two facings. Two more lines have no place."""

    def __init__(self, folder, seed=1):
        self.folder, self.chance = folder, np.random.default_rng(seed)
        self.demand = {f"{name}-{n}": 6 / (1 + n) ** 0.8 for name in CATEGORIES for n in range(8)}
        self.facings = dict.fromkeys(self.demand, 2)
        self.demand |= {LAUNCHED: 3.0, SEASONAL: 5.0}

    def workbook(self):
        """Its items and shelves, without sales."""
        header = ["SKU", "Name", "Category", "Width (cm)", "Price", "Margin %", "On sale from", "On sale until"]
        items = [[sku, f"Line {sku}", sku.split("-")[0], 8, 2, 30] for sku in self.demand]
        items[-1] += [str(day) for day in SEASON]
        shelf_of = {name: number for number, name in enumerate(CATEGORIES, 1)}
        return workbook(self.folder, {
            "Items": [header, *items],
            "Store": [["Setting", "Value"], ["Planning", "careful"], ["Period (days)", 7]],
            "Shelves": [["Aisle", "Bay", "Shelf", "Width (cm)"], *(["A", 1, n, 128] for n in shelf_of.values())],
            "Positions": [
                ["SKU", "Aisle", "Bay", "Shelf", "Facings"],
                *([sku, "A", 1, shelf_of[sku.split("-")[0]], count] for sku, count in self.facings.items()),
            ],
        })  # fmt: skip

    def ordinary_rate(self, sku, day):
        """The units that a line sells on a day when it is in stock and not on offer."""
        is_on_sale = {DIES: day < DEATH, LAUNCHED: day >= LAUNCH, SEASONAL: SEASON[0] <= day <= SEASON[1]}.get(
            sku, True
        )
        # A new line sells from beside the till until it has a place.
        facings = max(self.facings.get(sku, 0), sku == LAUNCHED)
        return is_on_sale * self.demand[sku] * facings**ELASTICITY

    def month(self, number):
        """The till's report of a month of 2025, a row for each line and day."""
        first = date(2025, number, 1)
        days = [day for day in (first + timedelta(n) for n in range(31)) if day.month == number]
        lines = ["Date,SKU,Qty Sold,Sales Inc VAT,Promo Qty"]
        for day in days:
            for sku in self.demand:
                on_offer = sku == ON_OFFER and 8 <= day.day < 15
                in_stock = not (sku == RUNS_OUT and (day - NEW_YEAR).days % 21 >= 15)
                if units := self.chance.poisson(self.ordinary_rate(sku, day) * in_stock * (4 if on_offer else 1)):
                    price = 1.2 if on_offer else 2.2 if sku == DEARER and day >= PRICE_RISE else 2
                    lines.append(f"{day},{sku},{units},{units * price:.2f},{units * on_offer}")
        return self.file(f"sales-{number}.csv", lines)

    def file(self, name, lines):
        (self.folder / name).write_text("\n".join(lines))
        return self.folder / name
