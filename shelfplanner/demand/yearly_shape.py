"""Scale each category's forecast by the way that its sales went at this time last year.

Last year is used only where a back-test on the shop's own history shows that it would have helped.
"""

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.credibility import HALF_LIFE_WEEKS
from shelfplanner.demand.evidence import Evidence
from shelfplanner.demand.regression import by_group
from shelfplanner.demand.response import lift
from shelfplanner.store.values import Store

_YEAR_WEEKS = 365.25 / 7
# The weeks that are forecast; and the most and the fewest over which this year's level is held against last year's.
_AHEAD_WEEKS = 4
_GROWTH_WEEKS = 13
_LEAST_GROWTH_WEEKS = 3
# The back-test forecasts from every second week of the last year. It needs so many forecasts.
_TEST_STEP_WEEKS = 2
_LEAST_TESTS = 2
# Last year's shape must leave at most this share of the plain forecast's error in the whole shop.
_HELPS = 0.9
# A factor keeps half of its logarithm when counting alone could make an error of this size.
_TELLING_SWING = 0.15
_LARGEST_FACTOR = 4.0


class _Levels:
    """Each category's level of sales over any span of weeks, where 1 is its items' mean over the whole history.

    It compares the items that were observed with their own means, so a line that comes or goes does not move it.
    """

    def __init__(self, evidence: Evidence, elasticity: Floats, category: Ints, period_weeks: Floats) -> None:
        exposure = evidence.weeks * lift(np.maximum(evidence.facings, 1), elasticity[:, None])
        rate = evidence.units.sum(axis=1) / np.maximum(exposure.sum(axis=1), 1e-9)
        groups = by_group(category, int(category.max()) + 1).T
        self._sold = groups @ evidence.units
        self._expected = groups @ (exposure * rate[:, None])
        self._time = evidence.time
        self._weeks = period_weeks
        self._first = evidence.time - period_weeks / 2
        self.start = float(self._first.min())
        self.end = float((self._first + period_weeks).max())

    def over(self, first: float, end: float) -> tuple[Floats, Floats]:
        """Each category's level between two times, and the units behind it. NaN where it was not observed."""
        overlap = np.minimum(self._first + self._weeks, end) - np.maximum(self._first, first)
        return self._level(overlap.clip(0) / self._weeks)

    def plain_forecast(self, now: float) -> Floats:
        """The level that the forecast would give at this time without last year's shape."""
        age = (now - self._time).clip(0, 100 * HALF_LIFE_WEEKS)
        return self._level((self._time < now) * 0.5 ** (age / HALF_LIFE_WEEKS))[0]

    def factor(self, now: float, first: float) -> Floats:
        """What last year says to multiply the plain forecast by, from the sales up to `now`, for weeks from `first`."""
        weeks = min(_GROWTH_WEEKS, now - _YEAR_WEEKS - self.start)
        back = _YEAR_WEEKS * np.ceil((first + _AHEAD_WEEKS - now) / _YEAR_WEEKS)
        recent, recent_units = self.over(now - weeks, now)
        before, before_units = self.over(now - weeks - _YEAR_WEEKS, now - _YEAR_WEEKS)
        ahead, ahead_units = self.over(first - back, first - back + _AHEAD_WEEKS)
        swing = np.log(ahead * recent / before / self.plain_forecast(now))
        noise = sum(1 / (units + 0.5) for units in (recent_units, before_units, ahead_units))
        trusted = np.nan_to_num(swing) * _TELLING_SWING**2 / (_TELLING_SWING**2 + noise)
        return np.exp(trusted).clip(1 / _LARGEST_FACTOR, _LARGEST_FACTOR)

    def _level(self, weight: Floats) -> tuple[Floats, Floats]:
        sold = self._sold @ weight
        expected = self._expected @ weight
        # Half a unit on each side keeps an empty span's logarithm finite.
        return np.where(expected > 0, (sold + 0.5) / (expected + 0.5), np.nan), sold


def yearly_factors(store: Store, evidence: Evidence, category: Ints, elasticity: Floats) -> Floats:
    """By item: what to multiply its forecast by, for the four weeks from the day that plans are for."""
    periods = () if store.history is None else store.history.periods
    dated = np.array([period.dated for period in periods], np.bool_)
    if not dated.any() or np.ptp(evidence.time[dated]) < _YEAR_WEEKS:
        return np.ones(len(category))
    period_weeks = np.array([period.days / 7 for period in periods if period.dated])
    levels = _Levels(evidence.periods(dated), elasticity, category, period_weeks)
    factors = np.where(_helps(levels), levels.factor(levels.end, store.planning_day.toordinal() / 7), 1.0)
    return factors[category]


def _helps(levels: _Levels) -> Flags | bool:
    """By category: whether last year's shape beat the plain forecast in the whole shop, and did no harm there."""
    earliest = max(levels.start + _YEAR_WEEKS + _LEAST_GROWTH_WEEKS, levels.end - _YEAR_WEEKS)
    origins = np.arange(levels.end - _AHEAD_WEEKS, earliest, -_TEST_STEP_WEEKS)
    if len(origins) < _LEAST_TESTS:
        return False
    errors = []
    for now in origins.tolist():
        actual, units = levels.over(now, now + _AHEAD_WEEKS)
        plain = np.nan_to_num(np.log(actual / levels.plain_forecast(now)))
        shaped = plain - np.log(levels.factor(now, now))
        errors.append(units * np.array([plain, shaped]) ** 2)
    plain_error, shaped_error = np.sum(errors, axis=0)
    return (shaped_error.sum() < _HELPS * plain_error.sum()) & (shaped_error <= plain_error)
