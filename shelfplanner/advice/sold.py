"""What the till says that an item sold lately, as a phrase: "Sold 1 in 8 weeks"."""

import numpy as np

from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.store.values import Item

# Sales older than this are left out of the phrase.
_RECENT_DAYS = 91


class _Days(Note):
    template = "{count:,} days"
    count: int


class _Weeks(Note):
    template = "{count:,} weeks"
    count: int


class _OneWeek(Note):
    template = "a week"


class _OneDay(Note):
    template = "a day"


class Sold(Note):
    template = "Sold {units:,.0f} in {time}"
    units: float
    time: Note


class NoneSold(Note):
    template = "None sold in {time}"
    time: Note


class Expected(Note):
    template = "Expected to sell {units:,g} a week"
    units: float


def _time(days: float) -> Note:
    """A span in weeks, unless it is too short to round."""
    whole = max(1, round(days))
    if whole in (1, 7):
        return _OneDay() if whole == 1 else _OneWeek()
    return _Weeks(round(days / 7)) if whole % 7 == 0 or whole > 41 else _Days(whole)


class RecentSales:
    """The till's own figures for a plan's items. Where it has none, the phrase says "expected"."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._history = plan.store.history
        periods = self._history.periods if self._history else ()
        end = max((period.end for period in periods), default=0)
        self._days = np.array([period.days for period in periods], np.float64)
        self._is_recent = np.array([period.end > end - _RECENT_DAYS for period in periods], np.bool_)

    def of(self, index: int, since_first_sale: bool = False) -> Note:
        """The item's sales in the last quarter, or in the part of it since it began to sell."""
        item = self._plan.store.items[index]
        units, days = self._reported(index, self._is_recent)
        if since_first_sale and units.any():
            first = int((units > 0).argmax())
            units = units[first:]
            days = days[first:]
        if len(days) and (item.current_facings or units.any()):
            return _sold(float(units.sum()), float(days.sum()))
        if _is_tills_own(item):
            return _sold(item.units, self._plan.store.period_days)
        return self._expected(index)

    def weekly(self, index: int) -> float | None:
        """The units that the till shows for an average week of the last quarter. None if it has no figure."""
        item = self._plan.store.items[index]
        units, days = self._reported(index, self._is_recent)
        if len(days) and (item.current_facings or units.any()):
            return float(units.sum() * 7 / days.sum())
        return item.units * 7 / self._plan.store.period_days if _is_tills_own(item) else None

    def silence(self, index: int) -> Note:
        """How long the item has gone without a sale."""
        units, days = self._reported(index, np.ones_like(self._is_recent))
        sold = np.flatnonzero(units > 0)
        silent = float(days[sold[-1] + 1 :].sum() if len(sold) else days.sum())
        return NoneSold(_time(silent)) if silent else self.of(index)

    def _reported(self, index: int, periods: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The item's units in those of these periods that report on it, and their days."""
        if self._history is None or not len(self._days):
            return np.zeros(0), np.zeros(0)
        units = self._history.units_of([self._plan.store.items[index].sku])[0]
        known = periods & ~np.isnan(units)
        return units[known], self._days[known]

    def _expected(self, index: int) -> Note:
        plan = self._plan
        stocked = plan if plan.facings[index] or plan.today is None else plan.today
        weekly = float(stocked.earnings.units[index]) * 7 / plan.store.period_days
        return Expected(round(weekly, 0 if weekly >= 10 else 1))


def _is_tills_own(item: Item) -> bool:
    """Whether its Units sold is the till's figure. That of an item that is not stocked is the shop's estimate."""
    is_given = item.units_sold is not None and "units_sold" not in item.estimated and not item.units_typed
    return is_given and bool(item.current_facings) and item.base_demand is None


def _sold(units: float, days: float) -> Note:
    if units <= 0:
        return NoneSold(_time(days))
    # A period's average may be a fraction of a pack, which no till shows.
    while units < 1:
        units *= 2
        days *= 2
    return Sold(units, _time(days))
