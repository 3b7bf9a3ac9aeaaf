"""A label's price and unit price as text."""

from collections.abc import Iterable
from dataclasses import dataclass

from shelfplanner.store.sizes import PackSize
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

# Below this, two decimals would put a unit price out by over 5%.
_SMALL_UNIT_PRICE = 0.1


@dataclass(frozen=True)
class PriceText:
    formats: Formats
    currency: str
    # What `usual_decimals` gives for the run of labels.
    decimals: int
    per_100: bool = False

    def price(self, price: float) -> str:
        """The price, with more than the usual decimals only if it has more."""
        return self.formats.money(price, self.currency, max(self.decimals, _decimals_of(price)))

    def unit_price(self, price: float, size: PackSize) -> str:
        """The price of a kilogram or a litre, of 100 g or ml, or of one piece."""
        if size.unit == "each":
            amount, text = 1, tr("{0} each")
        elif self.per_100:
            amount, text = 100, tr("{0} per 100 g") if size.unit == "g" else tr("{0} per 100 ml")
        else:
            amount, text = 1000, tr("{0} per kg") if size.unit == "g" else tr("{0} per litre")
        value = price * amount / size.total
        decimals = self.decimals
        if value < _SMALL_UNIT_PRICE:
            decimals = 3
        elif value < 100:
            decimals = max(decimals, 2)
        # A half rounds up, as on a till, whichever way its binary form leans.
        return text.format(self.formats.money(value * (1 + 1e-12), self.currency, decimals))


def usual_decimals(prices: Iterable[float]) -> int:
    """The decimals of the shop's money, judged by most of its prices: none for yen, three for dinars, else two."""
    prices = list(prices)
    needed = [_decimals_of(price) for price in prices]
    if needed.count(0) > 0.9 * len(needed) and max(prices) >= 100:
        return 0
    return 3 if needed.count(3) > len(needed) / 2 else 2


def _decimals_of(price: float) -> int:
    """The fewest of 0, 2 and 3 decimals that round nothing away."""
    return next(decimals for decimals in (0, 2, 3) if round(price, decimals) == round(price, 3))
