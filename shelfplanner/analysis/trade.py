"""The owner's figures: a plan's profit, takings, units and margin, for a week or a year."""

from dataclasses import dataclass

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.store.values import Store

WEEKS_A_YEAR = 52
# A smaller fall would be shown as 0.0%.
_LEAST_FALL = 0.0005


class FewerUnits(Note):
    template = (
        "The plan earns {profit:.1%} more profit but sells {units:.1%} fewer units: it favours lines that earn more "
        "on each sale. Takings change by {takings:+.1%}."
    )
    profit: float
    units: float
    takings: float


class LowerTakings(Note):
    template = (
        "The plan earns {profit:.1%} more profit but takes {takings:.1%} less at the till: it favours lines with a "
        "higher margin."
    )
    profit: float
    takings: float


@dataclass(frozen=True)
class Trade:
    """What the shelves are expected to sell and earn over some time."""

    profit: float
    # As the till rings them up, with any tax.
    takings: float
    takings_before_tax: float
    units: float

    @property
    def margin(self) -> float | None:
        """Profit as a share of the takings before tax. None if nothing is taken."""
        return self.profit / self.takings_before_tax if self.takings_before_tax > 0 else None

    def times(self, factor: float) -> "Trade":
        return Trade(self.profit * factor, self.takings * factor, self.takings_before_tax * factor, self.units * factor)


def per_week(store: Store) -> float:
    """The factor that turns an amount for the store's period into one for a week."""
    return 7 / store.period_days


def weekly_trade(plan: Plan) -> Trade:
    """The plan's figures for a week. For today's shelves, pass `plan.today`."""
    units = plan.earnings.units
    before_tax = units * _prices_before_tax(plan.model)
    takings = float(before_tax @ _tax_factors(plan.store))
    return Trade(plan.profit, takings, float(before_tax.sum()), float(units.sum())).times(per_week(plan.store))


def yearly_trade(plan: Plan) -> Trade:
    """The figures for 52 such weeks. Seasons are not allowed for."""
    return weekly_trade(plan).times(WEEKS_A_YEAR)


def weekly_by_item(plan: Plan) -> dict[str, Floats]:
    """Each item's expected units, takings and profit for a week, as columns of a table."""
    week = per_week(plan.store)
    units = plan.earnings.units * week
    return {
        "weekly_units": units,
        "weekly_takings": units * _prices_before_tax(plan.model) * _tax_factors(plan.store),
        "weekly_profit": plan.earnings.by_item * week,
    }


def trade_offs(plan: Plan) -> tuple[Note, ...]:
    """A note if the plan gains profit on today but loses units or takings."""
    if plan.today is None:
        return ()
    old = weekly_trade(plan.today)
    new = weekly_trade(plan)
    if not (new.profit > old.profit > 0 and old.units > 0 and old.takings > 0):
        return ()
    profit = new.profit / old.profit - 1
    units = new.units / old.units - 1
    takings = new.takings / old.takings - 1
    if units <= -_LEAST_FALL:
        return (FewerUnits(profit, -units, takings),)
    return (LowerTakings(profit, -takings),) if takings <= -_LEAST_FALL else ()


def _tax_factors(store: Store) -> Floats:
    return 1 + np.array([item.tax_percent or 0 for item in store.items], np.float64) / 100


def _prices_before_tax(model: Model) -> Floats:
    """The prices that the model's profits rest on. Careful planning moves those of lines that were on offer."""
    items = model.store.items
    listed = np.array([item.price for item in items], np.float64) / _tax_factors(model.store)
    extra_profit = model.unit_profit - np.array([item.unit_profit for item in items], np.float64)
    # A discount comes wholly out of the profit. Of a higher price, an item with a Margin % keeps only that share.
    margin = np.array([item.margin_percent or 100 for item in items], np.float64) / 100
    return listed + extra_profit / np.where(extra_profit > 0, margin, 1)
