"""Find the periods in which an item was on offer, and reduce its sales to ordinary ones.

An offer is taken from the till's promotion column, from the price paid, or from the manager's mark. It is never
guessed from high sales alone: on real sales, that made the plans no better.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats
from shelfplanner.demand.coverage import marked_share
from shelfplanner.demand.evidence import Evidence
from shelfplanner.store.history import History
from shelfplanner.store.values import Item, Store, unit_profit

# A price is an offer if it is this share of the regular price or less. Where the item has not yet been seen at a
# higher one, it may be the price before a rise, so the cut must be deeper and last no longer than so many weeks.
_OFFER_PRICE = 0.91
_FIRST_OFFER_PRICE = 0.82
_LONGEST_FIRST_OFFER_WEEKS = 6
# Below this share, the price paid is for another unit than the shelf price is.
_LOWEST_OFFER_PRICE = 0.35
# The prices of weighed goods scatter. An item has a regular price only if this share of its periods repeat one.
_REPEATED_PRICES = 0.15
# A period with this share of its units on offer is left out. With less, those units are scaled down.
_MOSTLY_ON_OFFER = 0.75
# The ordinary weeks that an item needs before its offers can be left out.
_LEAST_ORDINARY_WEEKS = 2
# What an offer multiplies sales by until the shop's own offers show it, and how many units that guess counts as.
_USUAL_UPLIFT = 2.0
_UPLIFT_PRIOR_UNITS = 20
# Offers are a line's ordinary life if they fill this share of its last year, in so many spells or so many weeks.
_OFTEN_SHARE = 0.4
_OFTEN_SPELLS = 3
_OFTEN_WEEKS = 9
_YEAR_WEEKS = 52


class Offers(NamedTuple):
    """The sales without their offers, and what was found."""

    evidence: Evidence
    # Items by periods.
    on_offer: Flags
    # By item: whether offers are its ordinary life, and what it ordinarily earns on a unit.
    often: Flags
    unit_profit: Floats


class _Prices(NamedTuple):
    """Prices as shares of each item's Price, items by periods. NaN where nothing sold, or takings are not known."""

    paid: Floats
    regular: Floats


def without_offers(store: Store, evidence: Evidence) -> Offers:
    """Take the offers out of the store's evidence, except for lines whose ordinary life they are."""
    profit = np.array([item.unit_profit for item in store.items], np.float64)
    none = Offers(evidence, np.zeros(evidence.units.shape, np.bool_), np.zeros(len(profit), np.bool_), profit)
    history = store.history
    if history is None or not history.periods:
        return none
    seen = evidence.weeks > 0
    marked = marked_share(store.items, "offer_dates", history.periods) * seen
    prices = _prices(store, history, evidence)
    share = _share_by_till(store, history, evidence, prices)
    if not (share.any() or marked.any()):
        return none

    uplift = _uplift(evidence, np.maximum(share, marked))
    share = np.maximum(share, marked * uplift / (1 - marked + marked * uplift))
    ordinary_share = 1 - share + share / uplift
    often = _is_often(evidence, time_share=share / uplift / ordinary_share)
    ordinary_units = evidence.units * ordinary_share
    if prices is not None:
        profit = _ordinary_profit(store.items, evidence, prices, share, often)
        # Suppliers often fund an offer, unseen. So it is never taken to earn less than ordinary sales would.
        sold = np.maximum(evidence.units.sum(axis=1), 1e-9)
        least = np.where(often, none.unit_profit * ordinary_units.sum(axis=1) / sold, -np.inf)
        profit = np.maximum(profit, np.minimum(least, none.unit_profit))

    mostly = share >= _MOSTLY_ON_OFFER
    can_spare = (evidence.weeks * ~mostly).sum(axis=1) >= _LEAST_ORDINARY_WEEKS
    units = np.where(often[:, None], evidence.units, ordinary_units)
    ordinary = evidence._replace(units=units).where(~(mostly & (can_spare & ~often)[:, None]))
    return Offers(ordinary, share > 1 - _MOSTLY_ON_OFFER, often, profit)


def _share_by_till(store: Store, history: History, evidence: Evidence, prices: _Prices | None) -> Floats:
    """Items by periods: the share of the units that were sold on offer, by the promotion column or else the price."""
    sold = evidence.units > 0
    share = np.zeros(sold.shape)
    if history.offer_units is not None:
        units = np.nan_to_num(history.figures_of("offer_units", (item.sku for item in store.items)))
        share = sold * (units / np.maximum(evidence.units, 1e-9)).clip(0, 1)
    if prices is not None:
        share = np.where(share > 0, share, prices.paid <= _OFFER_PRICE * prices.regular)
    # A period without a sale, between two on offer, was on offer too.
    rows = np.flatnonzero(share.any(axis=1))
    known = np.where(sold[rows], share[rows], np.nan)
    between = np.minimum(_carried(known), _carried(known[:, ::-1])[:, ::-1])
    share[rows] = np.nan_to_num(between) * (evidence.weeks[rows] > 0)
    return share


def _prices(store: Store, history: History, evidence: Evidence) -> _Prices | None:
    """The prices paid, and the regular ones that they are held against; None if the history has no takings."""
    if history.takings is None:
        return None
    items = store.items
    takings = history.figures_of("takings", (item.sku for item in items))
    at_shelf_price = evidence.units * np.array([item.price for item in items])[:, None]
    known = (at_shelf_price > 0) & (takings > 0)
    paid = np.divide(takings, at_shelf_price, out=np.full(known.shape, np.nan), where=known)
    paid /= _tax_basis(items, np.fmax.reduce(paid, axis=1))[:, None]

    highest = np.fmax.accumulate(paid, axis=1)
    # A Price that was worked out from the takings has the offers in it, so the highest price paid stands in.
    is_charged = np.array([item.price_source in ("", "net") for item in items])
    shelf = np.where(is_charged, 1.0, highest[:, -1])[:, None]
    regular = np.minimum(highest, shelf)
    repeats = (np.abs(paid[:, 1:] / highest[:, :-1] - 1) < 0.01) | (np.abs(paid[:, 1:] / shelf - 1) < 0.01)
    later_periods = known.sum(axis=1) - 1
    reaches_shelf_price = is_charged & (np.abs(highest[:, -1] - 1) < 0.01)
    has_regular_price = reaches_shelf_price | (repeats.sum(axis=1) >= _REPEATED_PRICES * later_periods)
    regular[~has_regular_price] = np.nan

    starts_low = (highest <= _FIRST_OFFER_PRICE * shelf) & (highest >= _LOWEST_OFFER_PRICE * shelf)
    is_brief = (evidence.weeks * starts_low).sum(axis=1) <= _LONGEST_FIRST_OFFER_WEEKS
    return _Prices(paid, np.where(starts_low & is_brief[:, None], shelf, regular))


def _tax_basis(items: tuple[Item, ...], highest: Floats) -> Floats:
    """What the till reports for a unit at its shelf price, as a share of Price: either may be without tax.

    It is the median among the items with the same rate of tax or, where that is not given, the same category.
    """
    groups = defaultdict(list)
    for index in np.flatnonzero(~np.isnan(highest)).tolist():
        item = items[index]
        groups[item.category if item.tax_percent is None else item.tax_percent].append(index)
    basis = np.ones(len(items))
    for group in groups.values():
        # The upper of the two middle ones, so that one offer in a group of two does not set it.
        basis[group] = np.quantile(highest[group], 0.5, method="higher")
    return basis


def _uplift(evidence: Evidence, share: Floats) -> float:
    """What an offer multiplies sales by in this shop, from the items that sold both on and off offer."""
    rows = np.flatnonzero(share.any(axis=1))
    units = evidence.units[rows]
    weeks = evidence.weeks[rows]
    on = share[rows] >= _MOSTLY_ON_OFFER
    off = share[rows] == 0
    ordinary_weeks = (weeks * off).sum(axis=1)
    ordinary_rate = (units * off).sum(axis=1) / np.maximum(ordinary_weeks, 1e-9)
    sold = (units * on).sum(axis=1) @ (ordinary_weeks > 0)
    expected = (weeks * on).sum(axis=1) @ ordinary_rate
    return max(1.0, float((sold + _USUAL_UPLIFT * _UPLIFT_PRIOR_UNITS) / (expected + _UPLIFT_PRIOR_UNITS)))


def _is_often(evidence: Evidence, time_share: Floats) -> Flags:
    """The items for which offers are ordinary life. `time_share` is the share of each period spent on offer."""
    weeks = evidence.weeks * _last_year(evidence)
    offer_weeks = (weeks * time_share).sum(axis=1)
    on = (time_share > 1 - _MOSTLY_ON_OFFER) & (weeks > 0)
    spells = on[:, 0] + (on[:, 1:] & ~on[:, :-1]).sum(axis=1)
    is_habit = (spells >= _OFTEN_SPELLS) | (offer_weeks >= _OFTEN_WEEKS)
    return is_habit & (offer_weeks >= _OFTEN_SHARE * weeks.sum(axis=1))


def _ordinary_profit(
    items: tuple[Item, ...], evidence: Evidence, prices: _Prices, share: Floats, often: Flags
) -> Floats:
    """Each item's profit on a unit: at its regular price or, if it is often on offer, at the mean price paid."""
    profit = np.array([item.unit_profit for item in items], np.float64)
    last_year = _last_year(evidence)
    for index in np.flatnonzero(share.any(axis=1)).tolist():
        item = items[index]
        paid = prices.paid[index]
        known = ~np.isnan(paid) & last_year
        is_average = item.price_source == "average"
        if often[index] and not is_average and known.any():
            regular = np.where(share[index] > 0, np.fmax(prices.regular[index], paid), paid)
            discount = np.average((regular - paid)[known], weights=evidence.units[index, known])
            profit[index] -= discount * item.price / (1 + (item.tax_percent or 0) / 100)
        elif not often[index] and is_average and len(ordinary := paid[known & (share[index] == 0)]):
            price = item.price * max(1.0, ordinary[-1])
            profit[index] = unit_profit(price, item.margin_percent, item.cost, item.tax_percent)
    return profit


def _last_year(evidence: Evidence) -> Flags:
    return evidence.time > evidence.time.max() - _YEAR_WEEKS


def _carried(values: Floats) -> Floats:
    """Replace each NaN with the last figure before it in its row, if there is one."""
    columns = np.where(np.isnan(values), 0, np.arange(values.shape[1]))
    return np.take_along_axis(values, np.maximum.accumulate(columns, axis=1), axis=1)
