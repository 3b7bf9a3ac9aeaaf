"""Each item's sales after a reset, beside the forecast that its sales before give for the new facings."""

from typing import NamedTuple

import numpy as np

from shelfplanner.advice.experiments import Experiment
from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.base_demand import peers_of, trusted_share
from shelfplanner.demand.credibility import Rates, credible_rates
from shelfplanner.demand.evidence import Evidence
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import links_of, received

# So many items of untouched categories are enough to show what becomes of lucky items.
_MOST_CONTROLS = 2000
# No forecast is cut to less than this share by the shoppers whom new lines take, nor is luck counted below it.
_LEAST_SHARE = 0.2


class Observations(NamedTuple):
    """A row for each item that sold before a reset, and is either dropped or reported on after it."""

    item: Ints
    category: Ints
    is_dropped: Flags
    # Since the reset. A dropped line has no units, over as many weeks as any other line.
    units: Floats
    weeks: Floats
    # For those weeks at the new facings. For a dropped line, at the old ones.
    forecast: Floats
    # The forecast's relative variance, apart from counting.
    scatter: Floats
    # Logarithms of two ratios: new facings to old, and demand with and without the change of range.
    space: Floats
    switched: Floats
    # What the optimiser picks items by, a column each, in logarithms: sales over their forecast, what a facing
    # earned for its width, and the later sales over the earlier.
    picked_by: Floats


def with_controls(model: Model, experiment: Experiment) -> Flags:
    """The categories to observe: those that the reset changed, and enough of those that stood still."""
    sizes = np.array([len(members) for members in model.members]) * experiment.untouched
    is_needed = np.cumsum(sizes) - sizes < _MOST_CONTROLS
    return experiment.changed | (experiment.untouched & is_needed)


def observe(model: Model, before: Evidence, after: Evidence, categories: Flags) -> Observations:
    """Tabulate these categories' items. Within each of the two windows, their facings stood still."""
    old = before.facings[:, -1]
    new = after.facings[:, 0]
    rates = credible_rates(before, model.elasticity, peers_of(model.store, model.category, before))
    switching = _switching(model, before, rates, new)

    sold_before = categories[model.category] & (old > 0) & (rates.observed > 0) & (rates.rate > 0)
    items = np.flatnonzero(sold_before & ((new == 0) | ((new > 0) & after.seen)))
    is_dropped = new[items] == 0
    facings = np.where(is_dropped, old[items], new[items])
    longest = after.weeks.sum(axis=1).max() or 1.0
    weeks = np.where(is_dropped, longest, after.weeks[items].sum(axis=1))
    rate = rates.rate[items]
    gained = np.where(is_dropped, 0.0, switching[items])
    demand = np.maximum(rate + gained, _LEAST_SHARE * rate)
    # A line that had died was losing nothing, whatever it sold earlier.
    is_live = ~is_dropped | (model.base_demand[items] > 0)

    luck = np.maximum((rates.observed[items] + gained) / demand, _LEAST_SHARE)
    earning = rate * lift(old[items], model.elasticity[items]) * np.maximum(model.unit_profit[items], 1e-3)
    per_width = earning / (old[items] * model.width[items])
    return Observations(
        item=items,
        category=model.category[items],
        is_dropped=is_dropped,
        units=after.units[items].sum(axis=1),
        weeks=weeks,
        forecast=is_live * demand * lift(facings, model.elasticity[items]) * weeks,
        scatter=rates.variance[items] / demand**2 + rates.noise.scatter / weeks,
        space=np.log(facings / old[items]),
        switched=np.log(demand / rate),
        picked_by=np.log(np.column_stack([luck, per_width, _trend(before)[items]])),
    )


def _trend(window: Evidence) -> Floats:
    """Each item's sales in the window's later half, over what a steady rate would give. Few sales show no trend."""
    is_late = window.time > np.median(window.time)
    late_share = window.weeks[:, is_late].sum(axis=1) / np.maximum(window.weeks.sum(axis=1), 1e-9)
    steady = window.units.sum(axis=1) * late_share
    doubt = 1 + steady / 10
    return (window.units[:, is_late].sum(axis=1) + doubt) / (steady + doubt)


def _switching(model: Model, before: Evidence, rates: Rates, new: Floats) -> Floats:
    """The demand that each item gains from the lines that were dropped, less what it loses to the new ones.

    The model's own links follow the latest sales, so they would credit switching with whatever sold well afterwards.
    """
    old = before.facings[:, -1]
    if np.array_equal(old == 0, new == 0):
        return np.zeros(len(old))
    store = model.store
    # The store's own sales may be for another length of time than these.
    on_record = model.base_demand + received(model.links, model.base_demand, old)
    scale = max(rates.observed.sum(), 1e-9) / max(on_record[before.seen].sum(), 1e-9)
    sold = (rates.rate if store.is_careful else rates.observed) * lift(np.maximum(old, 1), model.elasticity)
    links = links_of(store, model.members, np.where(before.seen, np.maximum(sold, 0) / scale, model.base_demand))
    gained = received(links, model.base_demand, new) - received(links, model.base_demand, old)
    return gained * scale * trusted_share(store)
