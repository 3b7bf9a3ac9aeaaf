"""The sums that hold between the columns of a shop's table, such as quantity × price = amount."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.importing.roles.profiles import Profile

# The score of a sum that holds in enough different rows.
PROOF = 4.0
# The share of the rows in which it must hold.
_MOST = 0.8
# Takings lie within this band around quantity × price, given discounts or tax. Most lie in the narrower one.
_BAND = (0.45, 1.3)
_USUAL_BAND = (0.75, 1.3)
_ROWS_PROBED = 24
_RATES = ("margin_percent", "markup", "tax_percent", "discount_percent")
# These keep their sign: a loss is no profit.
_SIGNED = ("unit_profit", "profit_total")
TAKINGS = ("gross_sales", "net_sales")


@dataclass(frozen=True)
class Sum:
    """A formula that gives the last of its fields from the others."""

    fields: tuple[str, ...]
    formula: Callable[..., Floats]
    # With a place for the header of each field.
    text: str
    # What a reading loses if the formula plainly fails.
    against: float = 0
    # Whether discounts and tax may keep it from being exact.
    is_loose: bool = False

    def weigh(self, *profiles: Profile) -> float:
        """Scores these columns as the sum's fields: up to PROOF if it holds, and below zero if it fails."""
        figures = np.array([_figures(field, own) for field, own in zip(self.fields, profiles, strict=True)])
        figures = figures[:, ~np.isnan(figures).any(axis=0) & (figures[-1] != 0)]
        operands, stated = figures[:-1], figures[-1]
        expected = self.formula(*operands)
        # 1 × 2.50 = 2.50 shows nothing, nor does a discount of 0.
        telling = (operands != 0).all(axis=0) & (np.abs(operands - expected) > 1e-9).all(axis=0)
        if not telling.any():
            return 0
        strength = min(1, (len(np.unique(stated[telling])) + 1) / 4)
        exact = self._is_exact(expected, stated)
        if min(exact.mean(), exact[telling].mean()) >= _MOST:
            return PROOF * strength
        if not self.is_loose:
            return -self.against if exact.mean() < 0.5 else 0
        return self._weigh_loosely(operands[:, telling], expected[telling], stated[telling], strength)

    def _weigh_loosely(self, operands: Floats, expected: Floats, stated: Floats, strength: float) -> float:
        """Scores a product by how much better than either of its factors alone it follows the stated figure."""
        ratios = stated / expected
        within = _is_within(ratios, _BAND).mean()
        if within < 0.5:
            return -self.against
        if within < 0.9 or not _is_within(np.median(ratios), _USUAL_BAND):
            return 0
        scatter = np.log(ratios).std()
        is_closer = len(ratios) > 3 and scatter < 0.5 * np.log(stated / operands).std(axis=1).min()
        return strength * (2 + 2 * self._is_exact(expected, stated).mean() if is_closer else 1)

    def shortlist(self, choices: Sequence[Sequence[Profile]]) -> Iterator[tuple[int, ...]]:
        """Yields the combinations of columns, one for each field, that may hold: all are tried at once on few rows."""
        step = max(1, len(choices[0][0].cells) // _ROWS_PROBED)
        axes = []
        for axis, (field, profiles) in enumerate(zip(self.fields, choices, strict=True)):
            shape = [len(profiles) if other == axis else 1 for other in range(len(choices))]
            axes.append(np.array([_figures(field, own)[::step] for own in profiles]).reshape(*shape, -1))
        expected = self.formula(*axes[:-1])
        stated = axes[-1]
        near = _is_within(stated / expected, _BAND) if self.is_loose else self._is_exact(expected, stated)
        known = ~np.isnan(expected) & ~np.isnan(stated) & (stated != 0)
        may_hold = (near & known).sum(axis=-1) > 0.6 * known.sum(axis=-1)
        return map(tuple, np.argwhere(may_hold).tolist())

    def _is_exact(self, expected: Floats, stated: Floats) -> np.ndarray:
        """Marks the rows that agree but for the rounding of a printed price or percentage."""
        slack = 0.006 if self.fields[-1] in _RATES else 0.0101 + 0.004 * np.abs(stated)
        return np.abs(expected - stated) <= slack


def _figures(field: str, profile: Profile) -> Floats:
    if field in _RATES:
        return profile.rates
    if field in _SIGNED:
        return profile.numbers
    # A line without a discount often leaves the cell empty.
    return np.nan_to_num(profile.sizes) if field == "discount" else profile.sizes


def _is_within(ratios: Floats | np.floating, band: tuple[float, float]) -> np.ndarray:
    return np.asarray((ratios >= band[0]) & (ratios <= band[1]))


def _sums_with(takings: str) -> list[Sum]:
    """Returns the sums that gross and net sales are both part of."""
    sold = ("units_sold", "price")
    return [
        Sum((*sold, takings), np.multiply, "{} × {} = {}", against=3, is_loose=True),
        Sum((*sold, "discount", takings), lambda n, price, off: n * price - off, "{} × {} − {} = {}"),
        Sum((*sold, "discount", takings), lambda n, price, off: n * (price - off), "{} × ({} − {}) = {}"),
        Sum((*sold, "discount_percent", takings), lambda n, price, off: n * price * (1 - off), "{} × {} less {} = {}"),
        Sum((takings, "cost_total", "profit_total"), np.subtract, "{} − {} = {}"),
        Sum((takings, "units_sold", "cost", "profit_total"), lambda t, n, cost: t - n * cost, "{} − {} × {} = {}"),
        Sum(("cost_total", takings, "margin_percent"), lambda cost, t: 1 - cost / t, "1 − {} ÷ {} = {}"),
        Sum(("profit_total", takings, "margin_percent"), np.divide, "{} ÷ {} = {}"),
    ]


def _plus_tax(net: Floats, rate: Floats) -> Floats:
    return net * (1 + rate)


SUMS = (
    *_sums_with("gross_sales"),
    *_sums_with("net_sales"),
    Sum(("units_sold", "net_price", "net_sales"), np.multiply, "{} × {} = {}", is_loose=True),
    Sum(("units_sold", "cost", "cost_total"), np.multiply, "{} × {} = {}"),
    Sum(("gross_sales", "discount", "net_sales"), np.subtract, "{} − {} = {}"),
    Sum(("net_price", "tax_percent", "price"), _plus_tax, "{} plus {} = {}"),
    Sum(("net_sales", "tax_percent", "gross_sales"), _plus_tax, "{} plus {} = {}"),
    Sum(("net_sales", "tax_paid", "gross_sales"), np.add, "{} + {} = {}"),
    Sum(("units_sold", "price", "tax_paid", "gross_sales"), lambda n, price, tax: n * price + tax, "{} × {} + {} = {}"),
    Sum(("price", "cost", "unit_profit"), np.subtract, "{} − {} = {}"),
    Sum(
        ("units_sold", "price", "cost", "profit_total"),
        lambda n, price, cost: n * (price - cost),
        "{} × ({} − {}) = {}",
    ),
    Sum(("cost", "price", "margin_percent"), lambda cost, price: 1 - cost / price, "1 − {} ÷ {} = {}", against=3.5),
    Sum(
        ("cost", "tax_percent", "price", "margin_percent"),
        lambda cost, rate, price: 1 - _plus_tax(cost, rate) / price,
        "1 − ({} plus {}) ÷ {} = {}",
    ),
    Sum(("price", "cost", "markup"), lambda price, cost: price / cost - 1, "{} ÷ {} − 1 = {}"),
    Sum(("cost", "case_pack", "case_cost"), np.multiply, "{} × {} = {}"),
    Sum(
        ("case_cost", "case_pack", "price", "margin_percent"),
        lambda cost, packs, price: 1 - cost / packs / price,
        "1 − {} ÷ {} ÷ {} = {}",
    ),
    Sum(("cases_sold", "case_pack", "units_sold"), np.multiply, "{} × {} = {}"),
    Sum(("stock", "price", "stock_value"), np.multiply, "{} × {} = {}"),
    Sum(("stock", "cost", "stock_value"), np.multiply, "{} × {} = {}"),
    Sum(("stock", "price", "stock_retail"), np.multiply, "{} × {} = {}"),
    Sum(("stock", "cost", "stock_cost"), np.multiply, "{} × {} = {}"),
)
