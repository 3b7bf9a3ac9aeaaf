"""How sales answered resets: the one regression behind both "Did it pay?" and the shop's own elasticities.

    log(sales / forecast) = level + (shop's error + category's error) × space + error × switched + curves(picked by)

Every category has a free level in every reset, so only differences within a category count, and its season cancels.
The errors are those of the assumed elasticity and substitution. The curves take out what becomes of the kind of item
that the optimiser picks even where nothing is changed. All resets are fitted together.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from scipy import sparse

from shelfplanner.advice.before_after import Observations
from shelfplanner.arrays import Floats, Ints
from shelfplanner.demand.regression import by_group
from shelfplanner.store.values import DEFAULT_ELASTICITY

CONFIDENCE = 0.9
# The places of the coefficients. Each category's error follows these, and then the curves.
SHOP, SWITCHING, FIRST_CATEGORY = range(3)

# Prior standard deviations. An elasticity's error, in the shop and in one category beyond that:
ELASTICITY_SPREAD = 0.1
# The share of the assumed substitution that is wrong: there may be none, or twice as much.
_SWITCHING_SPREAD = 1.0
# The height of a curve at each knot, in logarithms.
_CURVE_SPREAD = 1.0
# What is left to the sales alone: the shop's elasticity, and a level.
_UNKNOWN_ELASTICITY = 3.0
_UNKNOWN_LEVEL = 10.0

# Quantiles. A straight line would be set by the dying lines at one end, which no reset gives space.
_KNOTS = (0, 0.15, 0.5, 0.85, 1)
# Sales that match the forecast still hold rounding, which must not pass for a finding.
_LEAST_NOISE = 0.2
_LEAST_FREEDOM = 3
_MOST_STEPS = 40
_SETTLED = 1e-4


@dataclass(frozen=True)
class ResponseFit:
    """The fit to the observations of all resets, joined in order."""

    rows: Observations
    # By row: which reset's it is, and which level it shares.
    reset: Ints
    group: Ints
    # By row, from the fit: its expected units and their relative variance.
    expected: Floats
    variance: Floats
    # Rows by coefficients, sparse: how each row's expected logarithm moves with them, once its level has followed.
    slopes: Any
    # By group.
    level: Floats
    level_variance: Floats
    # The coefficients as the sales alone give them, and as blended with what was assumed.
    measured: Floats
    blended: Floats
    # Of `measured`: from the noise of all items, and from the changed items' own misses (the sandwich estimator,
    # widened for their small number).
    covariances: tuple[Floats, Floats]
    # Student's t: so many standard errors hold the truth as often as CONFIDENCE.
    reach: float
    # Whether facings changed unequally within some category, with enough items to show the noise.
    is_informative: bool

    def variance_along(self, gradient: Floats) -> float:
        """The variance of a figure that has this gradient in the coefficients: the larger of the two estimates."""
        used = np.flatnonzero(gradient)
        return max(float(gradient[used] @ each[np.ix_(used, used)] @ gradient[used]) for each in self.covariances)

    def elasticity_gradient(self, weights: Floats) -> Floats:
        """The gradient of a sum of the categories' elasticities, with these weights."""
        gradient = np.zeros(len(self.measured))
        gradient[SHOP] = weights.sum()
        gradient[FIRST_CATEGORY : FIRST_CATEGORY + len(weights)] = weights
        return gradient


def elasticity_errors(coefficients: Floats, category: Ints) -> Floats:
    """What these coefficients add to the assumed elasticity of each of these categories."""
    return coefficients[SHOP] + coefficients[FIRST_CATEGORY + category]


def fit_response(parts: Sequence[Observations], categories: int) -> ResponseFit:
    """Fit the observations of several resets, in a store with so many categories."""
    rows = Observations(*map(np.concatenate, zip(*parts, strict=True)))
    reset = np.repeat(np.arange(len(parts)), [len(part.item) for part in parts])
    _, group = np.unique(reset * categories + rows.category, return_inverse=True)
    curves = _curves(rows.picked_by)
    columns = [np.column_stack([rows.space, rows.switched]), by_group(rows.category, categories, rows.space), curves]
    design = sparse.hstack([sparse.csr_array(each) for each in columns], format="csr")
    spreads = [ELASTICITY_SPREAD, _SWITCHING_SPREAD, *[ELASTICITY_SPREAD] * categories]
    ridge = np.array([*spreads, *[_CURVE_SPREAD] * curves.shape[1]]) ** -2.0
    regression = _WithinGroups(rows, group, design)
    regression.settle(ridge)

    # The last step leaves the shop's elasticity to the sales. It is linear: iterating on a few items, one of which
    # sold nothing, would run off towards minus infinity and claim to be sure.
    ridge[SHOP] = _UNKNOWN_ELASTICITY**-2
    from_prior = regression.coefficients.copy()
    # Where the sales say nothing, they must not seem to confirm the assumption.
    from_prior[SHOP] += DEFAULT_ELASTICITY
    covariance = np.linalg.inv(regression.information(regression.weight) + np.diag(ridge))
    measured = regression.coefficients + covariance @ (regression.score() - ridge * from_prior)
    sandwich = covariance @ (regression.information(regression.squared_scores()) + np.diag(ridge)) @ covariance

    # Each row's part in the evidence on elasticity. A few large parts leave the sandwich few degrees of freedom.
    say = regression.weight * regression.centred[:, [SHOP]].toarray().ravel() ** 2
    is_informative = say.sum() > _UNKNOWN_ELASTICITY**-2 and regression.freedom >= _LEAST_FREEDOM
    freedom = min(say.sum() ** 2 / (say @ say), regression.freedom) if is_informative else _LEAST_FREEDOM
    reach = _student_quantile(regression.freedom)
    sandwich *= (_student_quantile(freedom) / reach) ** 2
    return ResponseFit(
        rows=rows,
        reset=reset,
        group=group,
        expected=regression.expected,
        variance=regression.variance,
        slopes=regression.centred,
        level=regression.level,
        level_variance=1 / regression.group_weight,
        measured=measured,
        blended=regression.coefficients,
        covariances=(covariance, sandwich),
        reach=reach,
        is_informative=bool(is_informative),
    )


class _WithinGroups:
    """A quasi-likelihood log-linear fit with a level for each group. Dropped lines are predicted, not fitted.

    The levels are absorbed by centring the columns: a supermarket's resets have too many for a dense matrix.
    """

    def __init__(self, rows: Observations, group: Ints, design: Any) -> None:
        self._rows = rows
        self._group = group
        self._design = design
        self._is_fitted = ~rows.is_dropped
        sold = np.bincount(group, rows.units * self._is_fitted)
        forecast = np.bincount(group, rows.forecast * self._is_fitted)
        self._members = by_group(group, len(sold))
        self.level: Floats = np.log((sold + 0.5) / (forecast + 0.5))
        self.coefficients: Floats = np.zeros(design.shape[1])
        self.freedom = int(self._is_fitted.sum() - np.count_nonzero(forecast)) - FIRST_CATEGORY
        # What the fit leaves over, as a multiple of what the forecast expects.
        self._noise = 1.0
        self._update()

    def settle(self, ridge: Floats) -> None:
        """Take Fisher scoring steps until the coefficients, the levels and the noise stand still."""
        for _ in range(_MOST_STEPS):
            precision = self.information(self.weight) + np.diag(ridge)
            step = np.linalg.solve(precision, self.score() - ridge * self.coefficients)
            level_score = np.bincount(self._group, self.weight * self._miss) - self.level / _UNKNOWN_LEVEL**2
            level_step = level_score / self.group_weight - self._means @ step
            # A full step from a poor start can overshoot without end.
            largest = float(np.abs(self._design @ step + level_step[self._group]).max())
            self.coefficients += step / max(1.0, largest)
            self.level += level_step / max(1.0, largest)
            self._update()
            if self.freedom >= _LEAST_FREEDOM:
                self._noise = max(self._noise * float(self.weight @ self._miss**2) / self.freedom, _LEAST_NOISE)
                self._update()
            if largest < _SETTLED:
                break

    def information(self, weight: Floats) -> Floats:
        return (self.centred.T @ self.centred.multiply(weight[:, None])).toarray()

    def score(self) -> Floats:
        return self.centred.T @ (self.weight * self._miss)

    def squared_scores(self) -> Floats:
        """Each row's squared weighted miss, made up for the part of it that its own level has absorbed."""
        leverage = self.weight / self.group_weight[self._group]
        return (self.weight * self._miss) ** 2 / np.maximum(1 - leverage, 0.1)

    def _update(self) -> None:
        rows = self._rows
        effect = self._design @ self.coefficients + self.level[self._group]
        self.expected: Floats = np.maximum(rows.forecast * np.exp(effect), 1e-9)
        self.variance: Floats = self._noise * (1 / self.expected + rows.scatter)
        self.weight: Floats = self._is_fitted / self.variance
        self._miss: Floats = rows.units / self.expected - 1
        self.group_weight = np.bincount(self._group, self.weight) + _UNKNOWN_LEVEL**-2
        sums = self._members.T @ self._design.multiply(self.weight[:, None])
        self._means = sparse.csr_array(sums.multiply(1 / self.group_weight[:, None]))
        self.centred = sparse.csr_array(self._design - self._members @ self._means)


def _curves(traits: Floats) -> Floats:
    """A linear spline's basis for each column."""
    columns = []
    for trait in traits.T:
        knots = np.unique(np.quantile(trait, _KNOTS).round(6))
        columns += [np.interp(trait, knots, heights) for heights in np.eye(len(knots))]
    return np.column_stack(columns)


def _student_quantile(freedom: float) -> float:
    """Student's t, by the Cornish–Fisher expansion: within 2% from 3 degrees of freedom. scipy.stats is not shipped."""
    z = NormalDist().inv_cdf((1 + CONFIDENCE) / 2)
    freedom = max(freedom, _LEAST_FREEDOM)
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
