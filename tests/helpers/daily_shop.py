"""A synthetic shop with daily sales, in which a test makes offers, gaps and deaths happen to chosen lines."""

from datetime import date

import numpy as np

from shelfplanner.demand.model import build_model
from shelfplanner.demand.profit import profit_of
from shelfplanner.store.history import History, SalesPeriod
from shelfplanner.store.values import Category, Item, Store
from tests.helpers.sales import MONDAY

PRICE = 2.0


def day(number):
    """The date of the shop's day of this number."""
    return date.fromordinal(MONDAY + number)


class DailyShop:
    """Lines "0" to "59" in three categories. Edit `rate`, `paid` and `promoted`, all items by days, then ask for it."""

    def __init__(self, weeks=12, seed=0, count=60):
        self.rng = np.random.default_rng(seed)
        self.weekly = self.rng.lognormal(2, 0.8, count)
        self.weekly[:6] = 28
        self.rate = np.repeat(self.weekly[:, None] / 7, 7 * weeks, axis=1)
        self.paid = np.full(self.rate.shape, PRICE)
        self.promoted = np.zeros(self.rate.shape, bool)
        self.cells = {}

    def offer(self, item, days, price=0.75 * PRICE):
        self.rate[item, days] *= 3
        self.paid[item, days] = price
        self.promoted[item, days] = True

    def store(self, told=("takings", "offer_units", "sale_days"), period=7):
        sold = self.rng.poisson(self.rate).reshape(len(self.rate), -1, period)
        figures = {
            "takings": (sold * self.paid.reshape(sold.shape)).sum(2).astype(np.float32),
            "offer_units": (sold * self.promoted.reshape(sold.shape)).sum(2).astype(np.float32),
            "sale_days": np.packbits(sold > 0, axis=2, bitorder="little")[..., 0],
        }
        skus = tuple(map(str, range(len(sold))))
        open_days = sold.any(0).sum(1).tolist()
        periods = tuple(SalesPeriod(MONDAY + period * n, period, float(days)) for n, days in enumerate(open_days))
        history = History(skus, periods, sold.sum(2).astype(np.float32), **{name: figures[name] for name in told})
        items = []
        for n, units in enumerate((7 * sold.mean((1, 2))).tolist()):
            cells = {"price": PRICE, "cost": 1.0, "units_sold": units, "units_reported": units, "current_facings": 1}
            items.append(Item(skus[n], f"C{n % 3}", 100, **cells | self.cells.get(n, {})))
        categories = tuple(Category(f"C{n}") for n in range(3))
        return Store(tuple(items), categories, 100 * len(items), history=history, planning="careful")

    def forecast(self, **how):
        """The model, and the units a week that it expects of today's shelves."""
        model = build_model(self.store(**how))
        return model, profit_of(model, model.current_facings).units


def found(model):
    """The findings that hold for any item, with the items' numbers."""
    return {name: sorted(map(int, skus)) for name, skus in model.flagged.items() if skus}
