"""A store's ordinary sales: its evidence without offers, gaps and the weeks before a launch."""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.credibility import since_launch
from shelfplanner.demand.evidence import Evidence, evidence_of
from shelfplanner.demand.findings import Findings
from shelfplanner.demand.gaps import DEAD_WEEKS, without_gaps
from shelfplanner.demand.offers import without_offers
from shelfplanner.store.values import Store

# The packs that one facing, or the back room, may have held when a line was taken off.
_PACKS_LEFT = 12


class OrdinarySales(NamedTuple):
    """What the forecast rests on, and what was found on the way."""

    evidence: Evidence
    findings: Findings
    # By item, at its ordinary price.
    unit_profit: Floats
    # Items by periods: where offers and gaps were found.
    on_offer: Flags
    in_gap: Flags


def ordinary_sales(store: Store, category: Ints, elasticity: Floats) -> OrdinarySales:
    """Clean the store's sales. An item whose figure the manager has typed has no evidence, and so no findings."""
    typed = np.array([item.base_demand is not None or item.units_typed for item in store.items], np.bool_)
    reported = evidence_of(store).where(~typed[:, None])
    on_sale = since_launch(reported, elasticity)
    offers = without_offers(store, on_sale)
    # Gaps are sought with the offers still in, since a sale on offer shows that the line is alive and in stock.
    left_out = (on_sale.weeks > 0) & (offers.evidence.weeks == 0)
    gaps = without_gaps(
        _with_ordinary_rate(offers.evidence, on_sale, left_out), _sale_days(store), category, elasticity
    )
    seasons = Findings.of_seasons(store)
    # Last season's silence may only mean that the line sold out, and a new line's that it has not come in yet.
    is_excused = seasons.out_of_season | (seasons.in_season & (on_sale.weeks[:, -1] == 0))
    is_new = np.array([item.new_product for item in store.items], np.bool_)
    is_excused |= is_new & (reported.weeks.sum(axis=1) < store.trial_weeks)
    findings = seasons._replace(
        dead=gaps.dead & ~is_excused,
        silent=gaps.silent & ~is_excused & (on_sale.weeks[:, -1] > 0),
        runs_out=gaps.runs_out & ~gaps.dead & ~seasons.out_of_season,
        unplaced=_unplaced(store, reported) & ~gaps.dead & ~seasons.out_of_season,
        had_offers=offers.on_offer.any(axis=1) & ~offers.often,
        had_gaps=gaps.in_gap.sum(axis=1) > 0,
        often_on_offer=offers.often,
    )
    return OrdinarySales(gaps.evidence.where(~left_out), findings, offers.unit_profit, offers.on_offer, gaps.in_gap)


def _with_ordinary_rate(ordinary: Evidence, reported: Evidence, left_out: Flags) -> Evidence:
    """The ordinary evidence, with the periods on offer put back at no more than the item's ordinary rate."""
    if not left_out.any():
        return ordinary
    rate = ordinary.units.sum(axis=1) / np.maximum(ordinary.weeks.sum(axis=1), 1e-9)
    capped = np.minimum(reported.units, np.maximum(rate, 1e-3)[:, None] * reported.weeks)
    return reported._replace(units=np.where(left_out, capped, ordinary.units))


def _sale_days(store: Store) -> np.ndarray | None:
    history = store.history
    if history is None or not history.periods or history.sale_days is None:
        return None
    return history.figures_of("sale_days", (item.sku for item in store.items))


def _unplaced(store: Store, reported: Evidence) -> Flags:
    """The items that have sold lately, and have no place on the shelves. Selling off old stock does not count."""
    lately = reported.time >= reported.time.max() - DEAD_WEEKS + 1
    sold_off_shelf = ((reported.units > 0) & (reported.facings == 0))[:, lately].any(axis=1)
    has_no_place = np.array([not item.current_facings for item in store.items], np.bool_)
    return sold_off_shelf & has_no_place & ~_selling_off(reported)


def _selling_off(reported: Evidence) -> Flags:
    """The items that once had a place, and have sold no more since than the stock that they may have left."""
    was_stocked = reported.facings >= 1
    periods = np.arange(was_stocked.shape[1])
    last = np.where(was_stocked, periods, -1).max(axis=1)
    sold_since = (reported.units * (periods > last[:, None])).sum(axis=1)
    last_facings = reported.facings[np.arange(len(last)), last]
    return (last >= 0) & (sold_since <= _PACKS_LEFT * (last_facings + 1))
