"""A reset's gain in profit a week, and its range, from the fit of sales to all resets."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from shelfplanner.advice.history_fit import HistoryFit
from shelfplanner.advice.response_fit import SWITCHING, ResponseFit, elasticity_errors
from shelfplanner.arrays import Floats

# A secant to an elasticity of 0 has no slope.
_LEAST_ELASTICITY = 0.01
# The relative variance of a category's level, where no item stayed to show it.
_MOST_LEVEL_VARIANCE = 0.25


class Gain(NamedTuple):
    """An estimate whose error has a part that the fit's coefficients cause, and a part of its own."""

    value: float
    gradient: Floats
    own_variance: float

    def likely_range(self, fit: ResponseFit) -> tuple[float, float]:
        reach = fit.reach * float(np.sqrt(fit.variance_along(self.gradient) + self.own_variance))
        return self.value - reach, self.value + reach


def summed(gains: Sequence[Gain]) -> Gain:
    return Gain._make(map(sum, zip(*gains, strict=True)))


def gain_of(history: HistoryFit, number: int) -> Gain:
    """The gain of the experiment with this number, which must be among those fitted."""
    return summed([part(history, number) for part in (_kept_lines, _dropped_lines, _new_lines)])


def _kept_lines(history: HistoryFit, number: int) -> Gain:
    """What the lines that stayed have earned, less what they would have with the old facings and neighbours."""
    model = history.model
    fit = _fit_of(history)
    rows = fit.rows
    own = (fit.reset == history.fitted.index(number)) & ~rows.is_dropped
    item = rows.item[own]
    category = rows.category[own]
    space = rows.space[own]
    # By the fit. An item's own good week would count twice, in the elasticity and here, and always flatter the gain.
    earned = model.unit_profit[item] * fit.expected[own] / rows.weeks[own]

    # The gain is taken as proportional to the elasticity, which is exact at 0 and at the likeliest value. The true
    # curve turns back at values that no shop has, and would cut a wide range short.
    likeliest = np.maximum(model.elasticity[item] + elasticity_errors(fit.blended, category), _LEAST_ELASTICITY)
    with_old_facings = earned * np.exp(-likeliest * space)
    slope = (earned - with_old_facings) / likeliest
    from_space = slope @ (model.elasticity[item] + elasticity_errors(fit.measured, category))
    gradient = fit.elasticity_gradient(np.bincount(category, slope, len(model.members)).astype(np.float64))

    with_old_range = with_old_facings * np.exp(-(1 + fit.measured[SWITCHING]) * rows.switched[own])
    gradient[SWITCHING] = with_old_range @ rows.switched[own]
    from_range = (with_old_facings - with_old_range).sum()
    # Each item's share of the gain goes up and down with its sales.
    luck = (earned - with_old_range) ** 2 @ fit.variance[own]
    return Gain(float(from_space + from_range), gradient, float(luck))


def _dropped_lines(history: HistoryFit, number: int) -> Gain:
    """The loss of what the dropped lines would have earned, had they fared like the rest of their categories."""
    fit = _fit_of(history)
    own = (fit.reset == history.fitted.index(number)) & fit.rows.is_dropped
    lost = history.model.unit_profit[fit.rows.item[own]] * fit.expected[own] / fit.rows.weeks[own]
    by_level = np.bincount(fit.group[own], lost, len(fit.level))
    forecast_error = lost**2 @ fit.variance[own]
    level_error = by_level**2 @ np.minimum(fit.level_variance, _MOST_LEVEL_VARIANCE)
    # The more of the others' sales came from switching, the less well the category itself has fared.
    gradient = -(fit.slopes[np.flatnonzero(own)].T @ lost)
    value = gradient @ (fit.measured - fit.blended) - lost.sum()
    return Gain(float(value), gradient, float(forecast_error + level_error))


def _new_lines(history: HistoryFit, number: int) -> Gain:
    """What the lines that came in have earned. What they took from their neighbours is among the kept lines' part."""
    model = history.model
    experiment = history.experiments[number]
    added = [sku for sku, (before, after) in experiment.facings.items() if not before and after]
    items = [model.index_of[sku] for sku in added if sku in model.index_of]
    since = history.evidence.periods(experiment.after)
    units = since.units[items].sum(axis=1)
    per_unit = model.unit_profit[items] / np.maximum(since.weeks[items].sum(axis=1), 1e-9)
    fit = _fit_of(history)
    scatter = np.median(fit.rows.scatter[fit.reset == history.fitted.index(number)])
    luck = per_unit**2 @ (units + scatter * units**2)
    return Gain(float(per_unit @ units), np.zeros(len(fit.measured)), float(luck))


def weeks_since(history: HistoryFit, number: int) -> float:
    """The weeks of sales that show an experiment's result."""
    experiment = history.experiments[number]
    weeks = history.evidence.weeks[np.ix_(experiment.changed[history.model.category], experiment.after)]
    return float(weeks.sum(axis=1).max(initial=0))


def _fit_of(history: HistoryFit) -> ResponseFit:
    assert history.fit is not None
    return history.fit
