"""Each item's past weeks and its forecast, for showing side by side."""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.demand.credibility import since_launch
from shelfplanner.demand.evidence import evidence_of
from shelfplanner.demand.model import build_model
from shelfplanner.demand.profit import profit_of
from shelfplanner.store.values import Store


class ItemForecast(NamedTuple):
    """What each item is expected to sell, and the past weeks on which that rests."""

    # By item: the units a week that plans count on at today's facings, or at one facing if it is not stocked.
    units: Floats
    # Items by periods: units a week, NaN where the period is no evidence about the item.
    weeks: Floats


def item_forecast(store: Store) -> ItemForecast:
    """Forecast every item of the store, in units a week."""
    model = build_model(store)
    units = model.base_demand
    today = model.current_facings
    if today is not None:
        units = np.where(today > 0, profit_of(model, today).units, units)
    evidence = since_launch(evidence_of(store), model.elasticity)
    past_weeks = evidence.units / np.where(evidence.weeks, evidence.weeks, np.nan)
    return ItemForecast(units * 7 / store.period_days, past_weeks)
