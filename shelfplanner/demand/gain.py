"""The likely range of a plan's gain on today."""

from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.demand.base_demand import StatedDemand, trusted_share
from shelfplanner.demand.model import Model
from shelfplanner.demand.profit import profit_of
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import scaled_shares

# Sales have heavy tails, so it takes this many standard deviations to hold them nine times in ten.
NINE_IN_TEN = 2.0
# As often, the true elasticity and substitution are taken to lie within this share of those stated.
ASSUMPTION_SPREAD = 0.5


def likely_gain(model: Model, facings: Ints) -> tuple[float, float] | None:
    """The ends of the range that should hold the coming weeks' gain nine times in ten, for one period.

    Errors in demand, elasticity and substitution are independent, so they add as squares. Literal planning takes
    luck for demand, so it claims no range.
    """
    today = model.current_facings
    variance = model.demand_variance
    if today is None or variance is None:
        return None

    def gain(variant: Model) -> float:
        return profit_of(variant, facings).total - profit_of(variant, today).total

    expected = gain(model)
    trust = trusted_share(model.store)
    # A row for each end of the spread; a column for elasticity, and one for substitution.
    cases = [
        [gain(with_factors(model, factor, 1)), gain(with_factors(model, 1, factor / trust))]
        for factor in (1 - ASSUMPTION_SPREAD, 1 + ASSUMPTION_SPREAD)
    ]
    shifts = np.array(cases) - expected
    falls = shifts.min(axis=0).clip(max=0)
    rises = shifts.max(axis=0).clip(min=0)
    exposure = _unit_values(model, facings) - _unit_values(model, today)
    luck = NINE_IN_TEN**2 * float(exposure**2 @ variance)
    low = expected - np.sqrt(luck + (falls**2).sum())
    high = expected + np.sqrt(luck + (rises**2).sum())
    return float(low), float(high)


def with_factors(model: Model, elasticity_factor: float, substitution_factor: float) -> Model:
    """The model with every elasticity and substitution share multiplied, and demand derived anew from the sales."""
    stated = model.stated
    today = model.current_facings
    if model.demand_variance is not None and today is not None:
        # The forecast for today's shelves takes the place of the sales.
        units = np.where(today > 0, profit_of(model, today).units, model.base_demand)
        stated = StatedDemand(units, stated.is_base, today)
    elasticity = np.minimum(model.elasticity * elasticity_factor, 1.0)
    links = model.links._replace(share=scaled_shares(model.links.source, model.links.share, substitution_factor))
    base = stated.fixing(stated.is_base, model.base_demand).derive(elasticity, links).base
    return replace(model, elasticity=elasticity, links=links, base_demand=base)


def _unit_values(model: Model, facings: Ints) -> Floats:
    """What one more unit of each item's base demand earns, through the item itself or through its substitutes."""
    source, target, share = model.links
    earning = model.unit_profit * lift(facings, model.elasticity)
    return earning + (facings == 0) * np.bincount(source, share * earning[target], len(facings))
