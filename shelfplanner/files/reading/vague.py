"""Headers that could mean two things: Qty may be stock or sales, Margin money or a percentage, Cost a total.

The rest of the table decides. Where it cannot, the reading is put to the user.
"""

from collections import defaultdict
from dataclasses import replace
from math import log
from statistics import pstdev

from shelfplanner.files.reading.dictionary import Rank, dictionary, words
from shelfplanner.files.reading.finding import Found
from shelfplanner.files.reading.headers import Meaning, unit_in
from shelfplanner.files.reading.notes import Notes
from shelfplanner.files.reading.numbers import split_sides
from shelfplanner.files.reading.sample import Sample
from shelfplanner.files.reading.texts import looks_like_code
from shelfplanner.store.columns import ITEMS

_REVENUE = ("net_sales", "gross_sales")
_PRICE = ("price", "net_price")
_VAGUE = ("quantity", "sales", "amount", "margin", "profit", "tax")
_HIGHEST_TAX_RATE = 30


def settle_vague_columns(found: Found, sample: Sample, meanings: dict[int, Meaning], notes: Notes) -> None:
    """Changes `meanings` in place, so that none of them is vague."""
    judge = _Judge(found, sample, meanings, notes)
    for step in (judge.codes, judge.size, judge.sales, judge.quantity, judge.amount, judge.cost, judge.line_price):
        step()
    for step in (judge.margin, judge.profit, judge.tax):
        step()
    for column, entry in meanings.items():
        if entry.field in _VAGUE:
            meanings[column] = replace(entry, field="other")


class _Judge:
    def __init__(self, found: Found, sample: Sample, meanings: dict[int, Meaning], notes: Notes) -> None:
        self.found, self.sample, self.meanings, self.notes = found, sample, meanings, notes

    def first(self, *fields: str) -> int | None:
        columns = [column for column, entry in self.meanings.items() if entry.field in fields]
        return min(columns, key=lambda column: self.meanings[column].rank, default=None)

    def open(self, field: str) -> int | None:
        """The column of this field, unless the user chose it."""
        column = self.first(field)
        return None if column is None or self.meanings[column].rank == Rank.CHOSEN else column

    def settle(self, column: int, field: str, why: str = "", ask: bool = False) -> None:
        entry = self.meanings[column]
        # One message about a column is enough.
        self.meanings[column] = replace(
            entry, field=field, rank=min(entry.rank, Rank.LAST_RESORT) if why else entry.rank
        )
        if why:
            self.notes.warn(f"“{self.found.label(column)}” {why}", column, ask=ask or entry.rank == Rank.GUESS)

    def is_log(self) -> bool:
        """A row for each sale, not for each item."""
        key, date = self.first("sku", "barcode", "name"), self.first("date")
        if self.first("receipt") is not None:
            return True
        if date is None or key is None:
            return False
        # A catalogue may have a date too, but after the item, and each item once.
        return self.meanings[date].rank <= Rank.FIRM or date < key or self.sample.repeats(key)

    def size(self) -> None:
        column = self.open("size")
        if column is not None and self.first("width_cm", "dimensions") is None:
            unit = unit_in(self.found.label(column))
            texts = list(filter(None, self.sample.texts(column)))
            sides = [parts for parts in map(split_sides, texts) if parts]
            if len(sides) > 0.7 * len(texts) and (unit or any(unit_in(parts[-1]) for parts in sides)):
                self.meanings[column] = Meaning("dimensions", Rank.LOOSE, unit)

    def codes(self) -> None:
        sku, name = self.open("sku"), self.first("name")
        if sku is not None and name is not None and self.meanings[sku].rank > Rank.FIRM:
            is_dated = self.first("date", "receipt") is not None
            if is_dated and self.sample.repeats(name) and not self.sample.repeats(sku):
                self.settle(sku, "receipt", "differs in every row, so it was read as the sale's number, not an SKU.")
        for column, entry in list(self.meanings.items()):
            if entry.field == "name" and entry.rank == Rank.LOOSE and self.first("sku") is None:
                texts = list(filter(None, self.sample.texts(column)))
                if sum(map(looks_like_code, texts)) > 0.7 * len(texts):
                    self.settle(column, "sku")

    def is_takings(self, total: int, units: int) -> bool:
        """Whether a column is about units times price. True where there is no price to tell by."""
        price = self.first(*_PRICE)
        share = None if price is None else self.sample.typical(lambda t, u, p: t / (u * p), total, units, price)
        return share is None or 0.7 < share < 1.3

    def sales(self) -> None:
        column, units = self.first("sales"), self.first("units_sold", "base_demand")
        if column is None:
            return
        quantity = self.first("quantity") if units is None else units
        if self.sample.has_currency(column) or (quantity is not None and self.is_takings(column, quantity)):
            self.settle(column, "gross_sales")
        elif units is not None:
            self.settle(column, "other")
        elif self.first(*_REVENUE) is not None or all(value % 1 == 0 for value in self.sample.values(column)):
            self.settle(
                column, "units_sold", "was read as Units sold. If it is money, map it to Gross sales.", ask=True
            )
        else:
            self.settle(
                column, "other", "could be units or money. Map it to Units sold, Gross sales or Price.", ask=True
            )

    def quantity(self) -> None:
        column, revenue = self.first("quantity"), self.first(*_REVENUE)
        if column is None or self.first("units_sold", "base_demand") is not None:
            return
        book, title = dictionary(), self.found.title
        says_stock = any((book.find(ITEMS.key, (word,)) or ("",))[0] == "stock" for word in words(title))
        says_sales = book.mentions("selling", title) and not says_stock
        is_catalogue = self.first(*_PRICE, "cost", "width_cm") is not None
        if (self.is_log() and not says_stock) or (revenue is not None and self.is_takings(revenue, column)):
            self.settle(column, "units_sold")
        elif says_sales or not (is_catalogue or says_stock):
            self.settle(column, "units_sold", "was read as Units sold. If it is stock, leave it unmapped.", ask=True)
        else:
            unsure = revenue is not None or self.first("amount", "date") is not None
            self.settle(
                column, "stock", "was taken for stock and not used. If it is sales, map it to Units sold.", unsure
            )

    def amount(self) -> None:
        column, units = self.first("amount"), self.first("units_sold")
        if column is not None and units is not None and self.first(*_REVENUE, *_PRICE) is None:
            self.settle(column, "gross_sales")

    def is_total(self, column: int) -> bool | None:
        """Whether a cost or profit covers all the units sold. None if nothing tells."""
        units, revenue, price = self.first("units_sold"), self.first(*_REVENUE), self.first(*_PRICE)
        if units is None:
            return False
        if revenue is not None:
            share = self.sample.typical(lambda value, u, total: value * u / total, column, units, revenue)
        elif price is not None:
            share = self.sample.typical(lambda value, each: value / each, column, price)
        else:
            return None
        # As a share of one unit's price, a total is far too large; and per unit sold it must be sensible.
        sold = self.sample.typical(lambda value, u: u, column, units) or 1
        return share is not None and share > 1.1 and share / sold <= 1.1

    def cost(self) -> None:
        column = self.open("cost")
        has_takings = self.first(*_REVENUE, "amount") is not None
        if column is not None and has_takings and self.is_total(column):
            self.settle(column, "cost_total", "was read as the cost of all units sold, not of one.", ask=True)
        column, units, revenue = self.open("cost_total"), self.first("units_sold"), self.first(*_REVENUE)
        if column is not None and units is None and revenue is None:
            # In a catalogue, "Total cost" is the stock's value, and "Cost of goods" one unit's cost.
            price = self.first(*_PRICE)
            share = None if price is None else self.sample.typical(lambda cost, each: cost / each, column, price)
            if share is not None and share <= 1 and self.first("cost") is None:
                self.settle(column, "cost", "was read as the cost of one unit.", ask=True)

    def line_price(self) -> None:
        """Some tills print the line's total under Price."""
        price, units, key = self.open("price"), self.first("units_sold"), self.first("sku", "barcode", "name")
        if price is None or units is None or key is None or not self.is_log():
            return
        totals, each = defaultdict(set), defaultdict(set)
        rows = zip(self.sample.texts(key), self.sample.numbers(price), self.sample.numbers(units), strict=True)
        for item, paid, count in rows:
            if paid and count:
                totals[item].add(abs(paid))
                each[item].add(round(abs(paid / count), 2))
        if sum(map(len, each.values())) < 0.7 * sum(map(len, totals.values())):
            self.settle(price, "gross_sales", "rises with the quantity, so it was read as each line's total.", ask=True)

    def margin(self) -> None:
        column, price, revenue = self.first("margin"), self.first(*_PRICE), self.first(*_REVENUE)
        if column is None:
            return
        if self.sample.has_percent_signs(column):
            self.settle(column, "margin_percent")
        elif self.first("cost", "cost_total", "margin_percent") is not None:
            self.settle(column, "other")
        elif self.sample.has_currency(column) or (self.sample.typical(abs, column) or 0) > 100:
            self.settle(column, "profit")
        elif self._keeps_step(column, price):
            self.settle(column, "unit_profit", "was read as money per unit. If not, map it to Margin %.", ask=True)
        elif self._keeps_step(column, revenue):
            self.settle(column, "profit_total", "was read as the total profit. If not, map it to Margin %.", ask=True)
        else:
            share = None if price is None else self.sample.typical(lambda value, each: value / each, column, price)
            may_be_money = share is None or 0.02 < share < 1 or revenue is not None
            why = "was read as a percentage. If it is money, map it to Profit per unit." if may_be_money else ""
            self.settle(column, "margin_percent", why, ask=True)

    def _keeps_step(self, column: int, base: int | None) -> bool:
        """A margin in money rises and falls with the price; a percentage keeps to itself."""
        rows = zip(self.sample.numbers(column), self.sample.numbers(base), strict=True) if base is not None else ()
        pairs = [(value, each) for value, each in rows if value and each and value > 0 and each > 0]
        if len(pairs) < 3 or any(value >= each for value, each in pairs):
            return False
        own, shares = [log(value) for value, _ in pairs], [log(value) - log(each) for value, each in pairs]
        return pstdev(shares) < 0.5 * pstdev(own)

    def profit(self) -> None:
        column = self.first("profit")
        if column is None:
            return
        if self.sample.has_percent_signs(column):
            self.settle(column, "margin_percent")
        elif self.first("cost", "cost_total", "margin_percent", "unit_profit") is not None:
            self.settle(column, "other")
        elif (self.first(*_REVENUE) is not None and self.first("units_sold") is not None) or self.is_total(column):
            self.settle(column, "profit_total")
        else:
            why = "was read as the profit on one unit. If it covers all units sold, map it to Total profit."
            self.settle(column, "unit_profit", why, ask=True)

    def tax(self) -> None:
        column = self.first("tax")
        if column is None or self.first("tax_percent") is not None:
            return
        rates = set(self.sample.values(column))
        are_rates = 0 < len(rates) < 7 and 4 <= max(rates) <= _HIGHEST_TAX_RATE
        are_rates = are_rates and all(round(rate, 1) == rate for rate in rates) and not self.sample.has_currency(column)
        if self.sample.has_percent_signs(column):
            self.settle(column, "tax_percent")
        elif self.first(*_REVENUE, "amount") is None and are_rates:
            self.settle(
                column,
                "tax_percent",
                "was read as the tax rate in the price. If it is not, leave it unmapped.",
                ask=True,
            )
        elif self.first(*_REVENUE, "amount") is None and any(rates):
            self.settle(column, "other", "was not used. If it is the rate of tax in the price, map it to Tax %.")
