"""Bühlmann–Straub credibility: each item's own rate of sale, blended with what similar items suggest.

The blend is the best linear forecast, so a plan chosen on it is not flattered by the items that were lucky.
"""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.evidence import Evidence
from shelfplanner.demand.regression import by_group, log_linear
from shelfplanner.demand.response import lift

HALF_LIFE_WEEKS = 13
# The relative variance among similar items that weights the fits, and the least that is believed.
_USUAL_SPREAD = 0.5
_LEAST_SPREAD = 0.02
# Standard deviations, in logarithms, of a category's level and of a trait's effect.
_CATEGORY_PRIOR = 0.7
_TRAIT_PRIOR = 1.0
# As shares of the lasting variance among similar items: what drifts away however long it was observed, and a week's
# luck beyond counting, where the sales cannot show it.
_DRIFT = 0.15
_WEEKS_LUCK = 0.7
# With fewer repeated observations than this in the whole store, its noise cannot be measured.
_LEAST_REPEATS = 20
# Zeros before a first sale count as "not yet launched" if chance gives them less often than this.
_LAUNCH_CHANCE = 0.002
_SLOW_LINE_ROUNDS = 4


class Peers(NamedTuple):
    """What makes items similar: their category, and columns of traits in logarithms."""

    category: Ints
    traits: Floats


class Noise(NamedTuple):
    """The variance of a week's units is `counting × mean + scatter × mean²`. Poisson noise is (1, 0)."""

    counting: float
    scatter: float

    def variance(self, mean: Floats) -> Floats:
        """The variance of one week's units at this mean."""
        return self.counting * mean + self.scatter * mean**2


class Rates(NamedTuple):
    """Each item's forecast of its own units a week at one facing. The arrays hold 0 for an item without evidence."""

    rate: Floats
    # The item's own mean, and its share in the rate.
    observed: Floats
    credibility: Floats
    # Of the rate's error, with the drift to come.
    variance: Floats
    noise: Noise


def credible_rates(evidence: Evidence, elasticity: Floats, peers: Peers, inflow: Floats | float = 0.0) -> Rates:
    """Forecast each item's rate by blending its own sales with its peers'.

    `inflow` is what missing items sent to each item in each period, in units a week at one facing.
    """
    columns = np.zeros((4, len(elasticity)))
    seen = evidence.seen
    if not seen.any():
        return Rates._make([*columns, Noise(1, 0)])
    means = _Means(evidence, elasticity, inflow, seen)
    observed = means.own
    weeks = means.weeks
    exposure = weeks * means.lift
    prior = _peer_rates(observed, exposure, Peers(peers.category[seen], peers.traits[seen]))
    weight = (1 / (prior * exposure) + _USUAL_SPREAD) ** -2
    total = (observed / prior - 1) ** 2
    counting = 1 / (prior * exposure)
    is_one_total = means.repeats.sum() < _LEAST_REPEATS
    if not is_one_total:
        noise = means.noise()
        luck = np.where(means.repeats > 0.5, means.variance, noise.variance(means.gross)) / (weeks * prior**2)
        spread = max(float(np.average(total - np.maximum(luck, counting), weights=weight)), _LEAST_SPREAD)
        passing = noise.scatter * (1 + spread) / weeks
    else:
        # One total cannot tell luck from lasting differences, so they are taken to stand in a usual ratio.
        ratio = _DRIFT + _WEEKS_LUCK / weeks
        spread = max(float(np.average((total - counting) / (1 + ratio), weights=weight)), _LEAST_SPREAD)
        noise = Noise(1.0, (_DRIFT + _WEEKS_LUCK) * spread / (1 + spread))
        passing = _WEEKS_LUCK / weeks * spread
    # Drift is in proportion to an item's own rate. So a line that sells far less than its peers has less of it than
    # they do, and enough low sales outweigh the peers.
    rate = prior
    for _ in range(_SLOW_LINE_ROUNDS):
        drift = _DRIFT * spread * np.minimum(rate / prior, 1) ** 2
        credibility = spread / (spread + noise.counting * counting + np.maximum(passing + drift * is_one_total, drift))
        rate = np.maximum(prior + credibility * (observed - prior), 0)
    variance = spread * rate * ((1 - credibility) * prior + _DRIFT * rate)
    columns[:, seen] = rate, observed, credibility, variance
    return Rates._make([*columns, noise])


def noise_of(evidence: Evidence, elasticity: Floats) -> Noise:
    """How much a week's units scatter in this shop; a usual figure where the sales are too few to show it."""
    seen = evidence.seen
    if seen.any():
        means = _Means(evidence, elasticity, 0.0, seen)
        if means.repeats.sum() >= _LEAST_REPEATS:
            return means.noise()
    return Noise(1, _USUAL_SPREAD / 4)


def since_launch(evidence: Evidence, elasticity: Floats) -> Evidence:
    """The evidence without the periods up to an item's first sale, where too many were empty for chance."""
    order = np.argsort(evidence.time, kind="stable")
    sales_so_far = np.cumsum(evidence.units[:, order] > 0, axis=1)[:, np.argsort(order)]
    later = sales_so_far > (evidence.units > 0)
    empty_weeks = (evidence.weeks * (sales_so_far == 0)).sum(axis=1)
    settled = evidence.where(later).seen
    if not empty_weeks.any():
        return evidence
    noise = noise_of(evidence.where(later), elasticity)
    mean = evidence.units.sum(axis=1) / np.maximum(evidence.weeks.sum(axis=1), 1e-9)
    # The negative binomial's chance of an empty week, in logarithms.
    excess = np.maximum(noise.counting - 1 + noise.scatter * mean, 1e-9)
    launched = -empty_weeks * mean * np.log1p(excess) / excess < np.log(_LAUNCH_CHANCE)
    # The first period with a sale is a part of one, so it goes too if there are more.
    on_sale = np.where(settled[:, None], later, sales_so_far > 0)
    return evidence.where(~launched[:, None] | on_sale)


class _Means:
    """Each seen item's discounted mean and variance, at one facing and at the shop's recent level of trade."""

    def __init__(self, evidence: Evidence, elasticity: Floats, inflow: Floats | float, seen: Flags) -> None:
        units = evidence.units[seen]
        weeks = evidence.weeks[seen]
        inflow = inflow[seen] if isinstance(inflow, np.ndarray) else inflow
        lifted = lift(np.maximum(evidence.facings[seen], 1), elasticity[seen, None])
        # Beyond this the discount would underflow.
        discount = 0.5 ** np.minimum((evidence.time.max() - evidence.time) / HALF_LIFE_WEEKS, 100)
        sold = units / lifted
        trade = weeks * _trade_index(sold, weeks, inflow, discount)
        weight = trade * discount
        total = np.maximum(weight.sum(axis=1), 1e-300)
        self.gross: Floats = sold @ discount / total
        self.own: Floats = self.gross - (weight * inflow).sum(axis=1) / total
        self.lift: Floats = np.maximum((weight * lifted).sum(axis=1) / total, 1)
        # Kish's effective number of weeks, and of periods beyond the first.
        self.weeks: Floats = total / np.maximum(weight @ discount / total, 1e-300)
        residual = sold - trade * (self.own[:, None] + inflow)
        stocked = (trade > 0) @ discount
        freedom = stocked - total / self.weeks
        self.repeats: Floats = freedom * self.weeks / total
        # Of one week's units.
        self.variance: Floats = (residual**2 / np.maximum(trade, 1e-9)) @ discount / np.maximum(freedom, 1e-300)

    def noise(self) -> Noise:
        """Fit the variance of a week's units to their mean, over all items. It is never less than Poisson's."""
        used = (self.repeats > 0.5) & (self.gross > 0)
        if not used.any():
            return Noise(1.0, 0.0)
        mean = self.gross[used]
        variance = self.variance[used]
        columns = np.column_stack([mean / self.lift[used], mean**2])
        scale = columns @ [1, _USUAL_SPREAD]
        counting = max(1.0, float(np.linalg.lstsq(columns / scale[:, None], variance / scale)[0][0]))
        square = columns[:, 1] / scale
        scatter = max(0.0, float(square @ ((variance - counting * columns[:, 0]) / scale) / (square @ square)))
        # The square of a noisy mean overstates the square of the true one.
        bias = max(1 - scatter / float(np.median(self.weeks[used])), 0.3)
        return Noise(counting, scatter / bias)


def _trade_index(sold: Floats, weeks: Floats, inflow: Floats | float, discount: Floats) -> Floats:
    """Each period's level of trade in the whole shop, where 1 is its recent level."""
    index = np.ones(len(discount))
    sent = weeks * inflow
    for _ in range(3):
        own = np.maximum(sold.sum(axis=1) - sent @ index, 0) / np.maximum(weeks @ index, 1e-9)
        # One large seller's promotion should not pass for a busy week.
        weight = 1 / np.sqrt(own + own.mean() / 10 + 1e-9)
        index = (weight @ sold) / np.maximum((weight * own) @ weeks + weight @ sent, 1e-9)
    # A period with under half the usual trade was cut short, so it does not set the level.
    share = discount * weeks.sum(axis=0)
    ordinary = share * (index >= np.median(index[share > 0]) / 2)
    return np.maximum(index / max(float(np.average(index, weights=ordinary)), 1e-9), 1e-3)


def _peer_rates(observed: Floats, exposure: Floats, peers: Peers) -> Floats:
    """The rate that each item's category and traits suggest."""
    traits = peers.traits - peers.traits.mean(axis=0)
    terms = [
        (np.ones((len(observed), 1)), 10.0),
        (traits, _TRAIT_PRIOR),
        (by_group(peers.category, int(peers.category.max()) + 1), _CATEGORY_PRIOR),
    ]
    observed = np.maximum(observed, 0)
    start = np.full(len(observed), max(float(observed.mean()), 1e-9))
    return log_linear(observed, start, terms, 1 / exposure, _USUAL_SPREAD)
