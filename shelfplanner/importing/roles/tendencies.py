"""How the columns of a shop's table tend to go together where no exact sum holds.

A total rises with the quantity, an item keeps its price, and a cost is a steady share of the price.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import product

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.importing.fields import HIGHEST_TAX_RATE, IDENTITIES
from shelfplanner.importing.roles.profiles import Profile
from shelfplanner.importing.roles.sums import TAKINGS

# In fewer rows than this, figures may go together by chance.
_TELLING_ROWS = 8
# On a log scale a total rises with the units by about this much. It is below 1 because cheap goods sell more.
_SLOPE_OF_A_TOTAL = 0.8
_LEAST_SCATTER = 0.35


@dataclass(frozen=True)
class Tendency:
    """A score for some columns as these fields: above zero if their values go together as such fields do."""

    fields: tuple[str, ...]
    weigh: Callable[..., float]
    # With a place for the header of each field.
    text: str = ""

    def shortlist(self, choices: Sequence[Sequence[Profile]]) -> Iterator[tuple[int, ...]]:
        """Yields the combinations of columns that may bear a reading out: all, unless it can only speak against."""
        return product(*(range(len(own) if self.text else 0) for own in choices))


def _positive(*profiles: Profile) -> Floats:
    """Returns the columns' figures in the rows where all are above zero."""
    figures = np.array([profile.sizes for profile in profiles])
    return figures[:, (figures > 1e-9).all(axis=0)]


@lru_cache(maxsize=256)
def _rises_with(units: Profile, money: Profile) -> float:
    """Scores money as a total for the units, from -2 to 3.5: by its slope, and by dividing into whole cents."""
    counts, amounts = _positive(units, money)
    if len(counts) < 4 or counts.min() == counts.max() or _are_proportional(counts, amounts, units.is_whole):
        return 0
    across = np.log(counts) - np.log(counts).mean()
    up = np.log(amounts) - np.log(amounts).mean()
    slope = across @ up / (across @ across)
    variance = max(_LEAST_SCATTER, (up - slope * across).std()) ** 2 / (across @ across)
    log_odds = (slope**2 - (slope - _SLOPE_OF_A_TOTAL) ** 2) / (2 * variance)
    return float(np.clip(log_odds / 3, -2, 2) + np.clip(_divides(counts, amounts) / 3, 0, 1.5) * (slope > 0.2))


def _are_proportional(counts: Floats, amounts: Floats, are_whole: bool) -> bool:
    """Tells whether two columns are one figure twice, as a price and a litre's. Whole counts may share one price."""
    return bool((counts == amounts).all() if are_whole else np.log(amounts / counts).std() < 0.01)


def _divides(counts: Floats, amounts: Floats) -> float:
    """Returns the log of the odds that the amounts are whole multiples of the counts by design and not by chance."""
    cents = np.round(100 * amounts).astype(np.int64, casting="unsafe")
    # Prices in steps of 50 cents divide by 5 without meaning anything.
    steps = cents // max(1, np.gcd.reduce(cents))
    rows = (counts > 1) & (counts % 1 == 0)
    pairs = np.unique(np.array([counts[rows], steps[rows]]), axis=1)
    return float(np.log(np.where(pairs[1] % pairs[0] == 0, 0.7 * pairs[0] + 0.3, 0.3)).sum())


def _as_total(units: Profile, money: Profile) -> float:
    return _rises_with(units, money)


def _as_each(units: Profile, money: Profile) -> float:
    return min(0, -_rises_with(units, money))


@lru_cache(maxsize=64)
def _pairs_of_one(item: Profile) -> tuple[Ints, Ints]:
    """Returns each row that repeats an item, and the row of that item before it."""
    order = np.argsort(item.groups, kind="stable")
    same = (np.diff(item.groups[order]) == 0) & (item.groups[order[1:]] >= 0)
    return order[1:][same], order[:-1][same]


def _are_equal(figures: Floats, one: Ints, other: Ints) -> np.ndarray:
    return np.abs(figures[one] - figures[other]) <= 0.005 * figures[one]


def _total_within_items(item: Profile, units: Profile, money: Profile) -> float:
    """Scores money as a line's total, from -3 to 3, by the lines on which one item sold in different numbers."""
    one, other = _pairs_of_one(item)
    known = (units.sizes > 0) & (money.sizes > 0)
    telling = known[one] & known[other] & (units.sizes[one] != units.sizes[other])
    one, other = one[telling], other[telling]
    if not len(one) or _are_proportional(units.sizes[known], money.sizes[known], units.is_whole):
        return 0
    lead = _are_equal(money.sizes / units.sizes, one, other).mean() - _are_equal(money.sizes, one, other).mean()
    return float(3 * lead * min(1, len(one) / 2))


def _each_within_items(item: Profile, units: Profile, money: Profile) -> float:
    return min(0, -_total_within_items(item, units, money))


def _keeps_its_price(item: Profile, price: Profile) -> float:
    """Scores a column as the item by whether its value fixes the price, as a customer's or a receipt's does not."""
    one, other = _pairs_of_one(item)
    known = (price.sizes[one] > 0) & (price.sizes[other] > 0)
    if known.sum() < 4 or len(price.distinct) < 3:
        return 0
    steady = _are_equal(price.sizes, one[known], other[known]).mean()
    _, counts = np.unique(price.values, return_counts=True)
    by_chance = (counts * (counts - 1)).sum() / (counts.sum() * (counts.sum() - 1))
    return float(np.clip(5 * (steady - by_chance) / (1 - by_chance + 1e-9) - 2, -2, 2.5))


def _name_each_other(code: Profile, name: Profile) -> float:
    """Scores a code and a name as those of one item. A receipt's or a line's number stands beside many names."""
    both = (code.groups >= 0) & (name.groups >= 0)
    pairs = set(zip(code.groups[both].tolist(), name.groups[both].tolist(), strict=True))
    codes, names = (len({pair[side] for pair in pairs}) for side in (0, 1))
    if len(pairs) >= _TELLING_ROWS and len(pairs) > 1.3 * max(codes, names):
        return -9
    is_repeated = both.sum() >= len(pairs) + 4 and len(pairs) > 2
    return 2.5 if is_repeated and len(pairs) <= 1.1 * min(codes, names) else 0


def _is_of_the_line(receipt: Profile, money: Profile) -> float:
    """Scores against money that belongs to a whole receipt: it is repeated on each line, or given on the first only."""
    later, earlier = _pairs_of_one(receipt)
    filled = money.sizes[earlier] > 0
    is_blank = np.isnan(money.sizes[later[filled]])
    is_repeated = money.sizes[later[filled]] == money.sizes[earlier[filled]]
    if len(money.distinct) < 4 or not filled.any() or (is_blank | is_repeated).mean() < 0.9:
        return 0
    # Two lines of one receipt may come to the same by chance.
    return -4 * min(4, filled.sum())


def _share(least: float, powers: tuple[int, ...], *profiles: Profile) -> float:
    """Scores a cost or a profit by whether it is a believable and steady share of the price.

    The share is the product of the columns, each raised to its power.
    """
    figures = _positive(*profiles)
    if not figures.size:
        return 0
    logs = np.array(powers) @ np.log(figures)
    typical = np.exp(np.median(logs))
    if typical > 1.3:
        return -3
    if typical < least / 1.5 or logs.std() > 0.9:
        return -1.5
    return 1.5 if least <= typical <= 0.88 and logs.std() < 0.45 else 0


def _cost_of_a_case(cost: Profile, packs: Profile, price: Profile) -> float:
    costs, _, prices = _positive(cost, packs, price)
    is_dearer = len(costs) > 1 and np.median(costs / prices) > 1.5
    return 2 if is_dearer and _share(0.3, (1, -1, -1), cost, packs, price) > 0 else 0


def _follows(profit: Profile, base: Profile) -> float:
    """Scores a margin as money by whether it is proportional to the price or the takings. A percentage is not."""
    profits, bases = _positive(profit, base)
    if len(profits) and np.median(profits / bases) >= 1:
        return -3
    return 2 if len(profits) > 2 and np.log(profits / bases).std() < 0.5 * np.log(profits).std() else 0


def _is_multiple(price: Profile, takings: Profile) -> float:
    prices, totals = _positive(price, takings)
    counts = (totals / prices)[prices > 1]
    is_whole = np.abs(counts - np.round(counts)) < 1e-6
    return 2.5 if len(counts) >= _TELLING_ROWS and is_whole.mean() >= 0.9 and counts.max() > 1 else 0


def _is_below(limit: float, part: Profile, whole: Profile) -> float:
    """Scores against a column whose sum is too large a share of another's."""
    return -5 if np.nansum(part.sizes) > limit * np.nansum(whole.sizes) else 0


def _is_a_little_less(net: Profile, gross: Profile) -> float:
    """Scores net sales by whether they are just below the gross, as a cost is not."""
    share = np.nansum(net.sizes) / np.nansum(gross.sizes)
    return -5 if share > 1.001 else 1.4 * (share > 0.82)


def _is_tax(included: bool, tax: Profile, takings: Profile) -> float:
    """Scores amounts as tax by whether they are whole, half or quarter percentages of the takings, to the cent."""
    taxes, totals = _positive(tax, takings)
    if len(taxes) < 3 or (taxes > HIGHEST_TAX_RATE / 100 * totals).any():
        return 0
    bases = totals - taxes * included
    steps = 200 if included else 400
    rates = np.round(steps * taxes / bases) / steps
    fits = np.abs(taxes - bases * rates) <= 0.0051 + 0.0002 * bases
    # Tax on top comes first where both fit: it takes nothing off the profit.
    return (2 if included else 2.25) if fits.mean() >= 0.9 else 0


def _is_no_rate(tax: Profile, takings: Profile) -> float:
    """Scores against a rate of tax that is one of a few small shares of the takings, as an amount of tax is."""
    taxes, totals = _positive(tax, takings)
    shares = set(np.round(100 * taxes / totals))
    is_amount = 0 < len(shares) < 5 and min(shares) >= 2 and max(shares) <= HIGHEST_TAX_RATE
    return -4 if is_amount and not tax.has_percent_signs else 0


_RISES = "{1} rises with {0}"
_COST = partial(_share, 0.2)
_TOTALS = (*TAKINGS, "cost_total", "profit_total")
_EACH = ("price", "net_price", "cost", "unit_profit")
_STEADY = "{2} ÷ {1} is the same for each {0}"

TENDENCIES = (
    *(Tendency(("units_sold", total), _as_total, _RISES) for total in _TOTALS),
    *(Tendency(("stock", total), _as_total, _RISES) for total in ("stock_value", "stock_retail", "stock_cost")),
    *(Tendency((count, each), _as_each) for count in ("units_sold", "stock") for each in _EACH),
    *(Tendency((item, "units_sold", total), _total_within_items, _STEADY) for item in IDENTITIES for total in _TOTALS),
    *(Tendency((item, "units_sold", each), _each_within_items) for item in IDENTITIES for each in _EACH),
    *(Tendency((item, "price"), _keeps_its_price, "each {} has one {}") for item in IDENTITIES),
    *(Tendency((code, "name"), _name_each_other, "each {} has one {}") for code in ("sku", "barcode")),
    *(Tendency(("receipt", total), _is_of_the_line) for total in (*TAKINGS, "tax_paid", "tax_added")),
    Tendency(("cost", "price"), partial(_COST, (1, -1)), "{} is a steady share of {}"),
    Tendency(("cost_total", "units_sold", "price"), partial(_COST, (1, -1, -1)), "{} ÷ {} is a steady share of {}"),
    Tendency(("case_cost", "case_pack", "price"), _cost_of_a_case, "{} ÷ {} is a steady share of {}"),
    Tendency(("unit_profit", "price"), _follows, "{} rises with {}"),
    Tendency(("net_sales", "gross_sales"), _is_a_little_less),
    Tendency(("net_price", "price"), partial(_is_below, 1.001)),
    Tendency(("stock_cost", "stock_retail"), lambda cost, retail: min(1.4, _COST((1, -1), cost, retail))),
    Tendency(("units_sold", "discount"), lambda units, discount: min(1.4, max(0, _rises_with(units, discount)))),
    Tendency(("refunded", "units_sold"), partial(_is_below, 0.5)),
    Tendency(("tax_paid", "gross_sales"), partial(_is_tax, True), "{} is a round rate within {}"),
    Tendency(("tax_added", "gross_sales"), partial(_is_tax, False), "{} is a round rate on top of {}"),
    *(
        tendency
        for takings in TAKINGS
        for tendency in (
            Tendency(("cost", "units_sold", takings), partial(_COST, (1, 1, -1)), "{} × {} is a steady share of {}"),
            Tendency(("cost_total", takings), partial(_COST, (1, -1)), "{} is a steady share of {}"),
            Tendency(("profit_total", takings), _follows, "{} rises with {}"),
            Tendency(("price", takings), _is_multiple, "{1} is a multiple of {0}"),
            Tendency(("discount", takings), partial(_is_below, 0.35)),
            Tendency(("tax_percent", takings), _is_no_rate),
        )
    ),
)
