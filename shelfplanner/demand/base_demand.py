"""Each item's demand at one facing: from its stated sales, from the forecast, or borrowed from other items."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.evidence import Evidence, sold_facings
from shelfplanner.demand.findings import Findings
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import Links, links_of, received
from shelfplanner.store.values import Store

if TYPE_CHECKING:
    from shelfplanner.demand.credibility import Peers

# Careful planning counts on this share of the substitution that it has estimated.
_TRUSTED_SUBSTITUTION = 0.75
# A claim's range is for the sales of this many weeks.
_WEEKS_AHEAD = 4
# The relative standard deviation of a figure that was typed or borrowed.
_GUESS_ERROR = 0.4
# Demand, what missing items send on, and what is borrowed depend on each other. So many rounds settle them.
_ROUNDS = 3


class Demand(NamedTuple):
    """Each item's base demand for the store's period, and the substitution links that go with it."""

    base: Floats
    links: Links
    # The items whose sales were too low to explain.
    clipped: Ints
    # Of the base demand that the coming weeks will show. None for literal planning, which takes it as exact.
    variance: Floats | None = None
    # What the sales showed, and the profit on a unit at its ordinary price. None where the sales were not examined.
    findings: Findings | None = None
    unit_profit: Floats | None = None


class StatedDemand(NamedTuple):
    """Each item's base demand where that is known, else the units that it sold at `facings`."""

    units: Floats
    is_base: Flags
    facings: Ints | None

    @staticmethod
    def of(store: Store) -> "StatedDemand":
        """Read the items' Base demand, Units sold and facings."""
        units = [item.units if item.base_demand is None else item.base_demand for item in store.items]
        is_base = [item.base_demand is not None for item in store.items]
        return StatedDemand(np.array(units, np.float64), np.array(is_base, np.bool_), sold_facings(store))

    def fixing(self, items: Flags, base: Floats) -> "StatedDemand":
        """A copy in which these items have `base` as their known base demand."""
        return self._replace(units=np.where(items, base, self.units), is_base=self.is_base | items)

    def derive(self, elasticity: Floats, links: Links) -> Demand:
        """Derive base demand: the units sold, less the lift of the facings and the shoppers of missing items."""
        units, is_base, facings = self
        if facings is None:
            return Demand(units, links, np.zeros(0, np.int64))
        own = units / lift(np.maximum(facings, 1), elasticity) - received(links, units, facings)
        derived = (facings > 0) & ~is_base
        base = np.where(derived, np.maximum(own, 0), units)
        return Demand(base, links, clipped=np.flatnonzero(derived & (own < -1e-9)))


def demand_of(store: Store, category: Ints, members: tuple[Ints, ...], elasticity: Floats) -> Demand:
    """Work out the store's demand, by its kind of planning. `members` holds the indices of each category's items."""
    seasons = Findings.of_seasons(store)
    stated = StatedDemand.of(store).fixing(seasons.out_of_season, np.zeros(len(category)))
    pull = np.array([item.units for item in store.items], np.float64) * ~seasons.out_of_season
    borrows = np.array([bool(item.like_sku) or "units_sold" in item.estimated for item in store.items], np.bool_)
    # A line whose first season is still to come has had no chance to sell.
    borrows |= seasons.in_season & (pull == 0)
    borrows &= ~stated.is_base & ~np.array([item.units_typed for item in store.items], np.bool_)
    if store.is_careful:
        return _forecast(store, category, members, elasticity, stated, pull, borrows)
    demand = stated.derive(elasticity, _links(store, members, pull, seasons))
    borrows &= pull == 0
    for _ in range(_ROUNDS if borrows.any() else 0):
        lent = _lent(store, members, demand.base, borrows)
        links = _links(store, members, np.where(borrows, lent, pull), seasons)
        demand = stated.fixing(borrows, lent).derive(elasticity, links)
    return demand._replace(findings=seasons)


def trusted_share(store: Store) -> float:
    """The share of the stated substitution that plans count on. The shop's own links are no guess."""
    return _TRUSTED_SUBSTITUTION if store.is_careful and not store.links else 1.0


def peers_of(store: Store, category: Ints, evidence: Evidence) -> "Peers":
    """The traits that hint at an item's sales: its category, profit and width, and the facings that it first had."""
    from shelfplanner.demand.credibility import Peers

    profit, width, elsewhere = np.array([(i.unit_profit, i.width_mm, i.elsewhere) for i in store.items], np.float64).T
    # A logarithm needs a profit above 0.
    least_profit = max(float(np.median(np.abs(profit))), 1e-9) / 20
    logs = np.log([evidence.first_facings, np.maximum(profit, least_profit), width])
    return Peers(category, np.column_stack([*logs, elsewhere]))


def _forecast(
    store: Store,
    category: Ints,
    members: tuple[Ints, ...],
    elasticity: Floats,
    stated: StatedDemand,
    pull: Floats,
    borrows: Flags,
) -> Demand:
    """Forecast demand from the sales, for careful planning. `pull` is how strongly each item draws substitution."""
    # Literal planning should not wait for scipy.
    from shelfplanner.demand.credibility import credible_rates
    from shelfplanner.demand.ordinary import ordinary_sales
    from shelfplanner.demand.yearly_shape import yearly_factors

    weeks = store.period_days / 7
    sales = ordinary_sales(store, category, elasticity)
    findings = sales.findings
    selling = ~findings.not_selling
    evidence = sales.evidence.where(selling[:, None])
    stated = stated.fixing(~selling, np.zeros(len(selling)))
    pull = pull * selling
    measured = evidence.seen
    peers = peers_of(store, category, evidence)
    # A figure that the manager gave stands, though no sales back it. A season's own sales need no borrowing.
    borrows = borrows & selling & (measured | (pull == 0)) & ~(measured & findings.in_season)
    rates = credible_rates(evidence, elasticity, peers)
    base = np.where(measured, rates.rate * weeks, stated.units)
    pull = np.where(measured, base * lift(evidence.first_facings, elasticity), pull)
    pull = np.where(borrows & ~measured, _lent(store, members, base, borrows), pull)
    links = _links(store, members, pull, findings)
    links = links._replace(share=links.share * trusted_share(store))
    profit = np.maximum(sales.unit_profit, 0) * lift(evidence.first_facings, elasticity)
    missing = bool((evidence.facings == 0).any())
    for _ in range(_ROUNDS if missing or borrows.any() else 1):
        if missing:
            rates = credible_rates(evidence, elasticity, peers, received(links, base / weeks, evidence.facings))
        # Blending moves sales between items, but should leave the shop's profit as the till gives it.
        forecast = float(profit @ rates.rate)
        observed = max(float(profit @ rates.observed), forecast / 2)
        scale = weeks * (observed / forecast if forecast else 1)
        own = rates.credibility * np.maximum(rates.observed, 0) * weeks
        borrowed = own + (1 - rates.credibility) * _lent(store, members, base, borrows)
        base = np.where(borrows, borrowed, rates.rate * scale)
        demand = stated.fixing(measured | borrows, base).derive(elasticity, links)
        base = demand.base
    error = np.where(measured, rates.variance * weeks**2, (_GUESS_ERROR * base) ** 2)
    luck = rates.noise.variance(base / weeks) * weeks**2 / _WEEKS_AHEAD
    # A line with dates of its own is forecast from its own seasons.
    follows_year = (measured | borrows) & ~findings.in_season
    factor = np.where(
        follows_year, yearly_factors(store, evidence.where(follows_year[:, None]), category, elasticity), 1
    )
    return Demand(base * factor, links, demand.clipped, (error + luck) * factor**2, findings, sales.unit_profit)


def _links(store: Store, members: tuple[Ints, ...], pull: Floats, findings: Findings) -> Links:
    """The substitution links, without any to an item that will sell nothing."""
    links = links_of(store, members, pull)
    kept = ~findings.not_selling[links.target]
    return links if kept.all() else Links._make(part[kept] for part in links)


def _lent(store: Store, members: tuple[Ints, ...], base: Floats, borrows: Flags) -> Floats:
    """What each borrower takes as its demand: that of the item that it is like, else the middle of its category's."""
    lent = np.zeros(len(base))
    lends = ~borrows & (base > 0)
    if not borrows.any() or not lends.any():
        return lent
    for group in members:
        if borrows[group].any():
            lenders = group[lends[group]] if lends[group].any() else np.flatnonzero(lends)
            lent[group] = np.median(base[lenders])
    index_of = {item.sku: index for index, item in enumerate(store.items)}
    for index in np.flatnonzero(borrows).tolist():
        like = index_of.get(store.items[index].like_sku, index)
        if like != index:
            lent[index] = base[like]
    return lent
