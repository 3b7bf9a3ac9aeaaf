"""Quick estimates that set the annealer's scale and steer its effort. No result is taken from them."""

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.demand.model import NO_LIMIT
from shelfplanner.reset.scope import Scope
from shelfplanner.reset.state import ResetState
from shelfplanner.search.incremental_profit import choices_of

_BISECTIONS = 16
# With no response to facings, space is still worth something: it lets another item in.
_LEAST_ELASTICITY = 0.1


def facing_margin(scope: Scope, state: ResetState) -> tuple[float, float]:
    """What one facing of a typical movable item earns at the margin, and its width."""
    tables = state.tables
    movable = scope.movable & (state.tables.max_facings > 0)
    stocked = movable & (scope.start > 0)
    these = np.flatnonzero(stocked if stocked.any() else movable)
    facings = np.maximum(scope.start[these], 1)
    earned = np.abs(state.solution.received[these] * tables.earning[tables.first_earning[these] + facings])
    slopes = (earned * np.maximum(scope.model.elasticity[these], _LEAST_ELASTICITY) / facings)[earned > 0]
    return (float(np.median(slopes)), float(np.median(tables.width[these]))) if len(slopes) else (1e-3, 100.0)


def item_promise(scope: Scope, state: ResetState) -> Floats:
    """What changing each item could earn, if its category traded space at the rate that keeps its width."""
    tables = state.tables
    solution = state.solution
    model = scope.model
    owner, facings = choices_of(tables.first_earning)
    starts = tables.first_earning[:-1]
    now = solution.facings[owner]
    gain = np.where(facings > 0, solution.received[owner] * tables.earning, solution.elsewhere[owner])
    gain -= gain[starts[owner] + now]
    gain[((facings < model.min_facings[owner]) | (facings > model.max_facings[owner])) & (facings != now)] = -np.inf
    grown = (facings - now) * tables.width[owner]
    low = np.zeros(len(model.min_width))
    high = low + np.max(gain / np.maximum(abs(grown), 1))
    for _ in range(_BISECTIONS):
        rate = (low + high) / 2
        net = gain - rate[model.category[owner]] * grown
        best = np.maximum.reduceat(net, starts)
        too_cheap = model.by_category(np.maximum.reduceat(np.where(net >= best[owner], grown, -NO_LIMIT), starts)) > 0
        low = np.where(too_cheap, rate, low)
        high = np.where(too_cheap, high, rate)
    return best
