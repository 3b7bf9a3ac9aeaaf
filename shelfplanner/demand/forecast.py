"""Each item's past weeks and its forecast, for showing side by side."""

from datetime import date
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats
from shelfplanner.demand.coverage import marked_share
from shelfplanner.demand.findings import Findings
from shelfplanner.demand.model import build_model
from shelfplanner.demand.ordinary import ordinary_sales
from shelfplanner.demand.profit import profit_of
from shelfplanner.store.values import Store

# How the forecast takes a week. "unused": the item was not stocked, not yet launched or out of season.
WeekKind = Literal["ordinary", "offer", "gap", "unused"]


class PastWeek(NamedTuple):
    """What the till reported of one item for a week, or for a longer period that came as one total."""

    first: date
    last: date
    units: float
    kind: WeekKind


class ItemForecast(NamedTuple):
    """What each item of a store is expected to sell, and the past weeks on which that rests."""

    store: Store
    # By item: the units a week that plans count on at today's facings, or at one facing if it is not stocked.
    units: Floats
    findings: Findings
    # Items by periods: ordinary units a week, NaN where the period is no evidence about the item; and why not.
    weeks: Floats
    on_offer: Flags
    in_gap: Flags

    def past_weeks(self, index: int) -> list[PastWeek]:
        """One item's dated sales, with the periods of each calendar week joined."""
        history = self.store.history
        if history is None:
            return []
        periods = history.periods
        units = history.units_of([self.store.items[index].sku])[0]
        reported = [column for column, period in enumerate(periods) if period.dated and not np.isnan(units[column])]

        def week_of(column: int) -> tuple[int, int]:
            return (periods[column].first_day - 1) // 7, (periods[column].end - 2) // 7

        weeks = []
        for _, group in groupby(reported, week_of):
            columns = list(group)
            first = date.fromordinal(periods[columns[0]].first_day)
            last = date.fromordinal(periods[columns[-1]].end - 1)
            weeks.append(PastWeek(first, last, float(units[columns].sum()), self._kind(index, columns)))
        return weeks

    def _kind(self, index: int, columns: list[int]) -> WeekKind:
        if self.on_offer[index, columns].any():
            return "offer"
        if self.in_gap[index, columns].any():
            return "gap"
        return "unused" if np.isnan(self.weeks[index, columns]).all() else "ordinary"


def item_forecast(store: Store) -> ItemForecast:
    """Forecast every item of the store, in units a week."""
    model = build_model(store)
    units = model.base_demand
    today = model.current_facings
    if today is not None:
        units = np.where(today > 0, profit_of(model, today).units, units)
    sales = ordinary_sales(store, model.category, model.elasticity)
    weeks = sales.evidence.units / np.where(sales.evidence.weeks, sales.evidence.weeks, np.nan)
    in_gap = sales.in_gap
    if store.history is not None and store.history.periods:
        in_gap = in_gap | (marked_share(store.items, "out_of_stock_dates", store.history.periods) > 0)
    return ItemForecast(store, units * 7 / store.period_days, model.findings, weeks, sales.on_offer, in_gap)
