"""Marginal values of facings: one item at a time, all others as they are."""

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import received


class MarginalValues:
    """What each item would add to these facings' profit at any count of its own."""

    def __init__(self, model: Model, facings: Ints) -> None:
        self.model = model
        self.facings = facings
        source, target, share = model.links
        flow = model.base_demand[source] * share
        count = len(facings)
        earning = model.unit_profit * lift(facings, model.elasticity)
        # An item's own demand, plus what unstocked items send it.
        self.demand: Floats = model.base_demand + received(model.links, model.base_demand, facings)
        # What its shoppers earn through other items when it is not stocked.
        self.recaptured: Floats = np.bincount(source, flow * earning[target], count).astype(np.float64)

    def worth(self, items: Ints, facings: Ints) -> Floats:
        """The store's profit with each of these items at these facings, less its profit without that item."""
        model = self.model
        earned = model.unit_profit[items] * self.demand[items] * lift(facings, model.elasticity[items])
        return np.where(facings > 0, earned - self.recaptured[items], 0.0)

    def choices(self, items: Ints) -> tuple[Ints, Ints]:
        """Every count of facings from 1 up that these items may have, as pairs of item and count."""
        model = self.model
        room = np.minimum(model.max_width[model.category[items]], model.shelf_length) // model.width[items]
        most = np.maximum(np.minimum(model.max_facings[items], room + 1), self.facings[items])
        return np.repeat(items, most), np.arange(most.sum()) - np.repeat(np.cumsum(most) - most, most) + 1

    def shadow_prices(self, category: int, *extras_mm: int) -> list[float]:
        """The profit per millimetre of the last facing that fits, were the category's space filled greedily.

        There is one for each of `extras_mm`, which is added to the space that the category has now.
        """
        model, members = self.model, self.model.members[category]
        space = int(self.facings[members] @ model.width[members])
        item, count = self.choices(members)
        worth = self.worth(item, count)
        step = worth - self.worth(item, count - 1)
        # A first facing must outbid what the item's shoppers earn elsewhere, and may need company to do so.
        starts = np.flatnonzero(count == 1)
        if not len(starts):
            return [0.0] * len(extras_mm)
        entry = np.maximum.reduceat(worth / count, starts)[np.cumsum(count == 1) - 1]
        step = np.where(model.min_facings[item] > 0, step, np.where(count == 1, entry, np.minimum(step, entry)))
        free = count > model.min_facings[item]
        space -= int(model.width[item[~free]].sum())
        bid, width = step[free] / model.width[item[free]], model.width[item[free]]
        order = np.argsort(-bid, kind="stable")
        last = np.searchsorted(np.cumsum(width[order]), space + np.array(extras_mm), side="right")
        # Beyond the last bidder, space earns nothing.
        return [float(rate) for rate in np.append(bid[order], bid.min(initial=0.0))[last]]
