"""The one profit function that judges every plan."""

from dataclasses import dataclass

from shelfplanner.arrays import Floats, Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import received


@dataclass(frozen=True, eq=False)
class Profit:
    """Money and units for one period. The arrays are by item."""

    direct_by_item: Floats
    substitution_by_item: Floats
    units: Floats

    @property
    def by_item(self) -> Floats:
        return self.direct_by_item + self.substitution_by_item

    @property
    def direct(self) -> float:
        return float(self.direct_by_item.sum())

    @property
    def substitution(self) -> float:
        return float(self.substitution_by_item.sum())

    @property
    def total(self) -> float:
        return self.direct + self.substitution


def profit_of(model: Model, facings: Ints) -> Profit:
    """What each item sells and earns with these facings."""
    lifted = lift(facings, model.elasticity)
    switched = received(model.links, model.base_demand, facings)
    earning = model.unit_profit * lifted
    return Profit(earning * model.base_demand, earning * switched, lifted * (model.base_demand + switched))
