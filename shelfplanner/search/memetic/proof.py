"""Close the gap between the best plan and the relaxation's bound: by branching, and on request with HiGHS."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from shelfplanner.arrays import Floats, Ints, copied
from shelfplanner.plan import PROVEN_GAP
from shelfplanner.search.bounds.branching import branch, objective_value, reduced_tables
from shelfplanner.search.bounds.decomposition import Decomposition, Subproblem, bound_terms
from shelfplanner.search.bounds.relaxation import SPACE, capacities
from shelfplanner.search.memetic.evolution import Evolution
from shelfplanner.search.memetic.population import plan_of, priced_profits
from shelfplanner.search.problem import ANY_CHANGES, Limits
from shelfplanner.search.worker_pool import WorkerPool

# Shares of profit: what a default run aims to leave open, and what proving does.
_DEFAULT_GAP = 5e-5
_PROVING_GAP = 1e-5
# Nodes for one category. A node's time and memory grow with the category, so a larger one gets fewer.
MAX_NODES = 200
_PROVING_NODES = 4000
_FULL_NODES_UP_TO = 3000
_SMALL_STORE = 30
_SMALL_STORE_WORK = 100_000


@dataclass(frozen=True, eq=False)
class CategoryBounds:
    """A bound for each category: the most that its profit less these store prices can be. Infinite where unknown."""

    prices: Floats
    values: Floats

    def bound(self, limits: Limits) -> float:
        """The bound on the whole store's profit that the categories' bounds add up to."""
        return float(self.prices @ capacities(limits) + self.values.sum())


def relaxation_bounds(evolution: Evolution) -> CategoryBounds:
    """The categories' bounds as the relaxation gives them, before any branching."""
    problem = evolution.problem
    return CategoryBounds(evolution.prices.copy(), bound_terms(problem.tables, problem.limits, evolution.relaxation)[2])


def branch_categories(
    evolution: Evolution,
    pool: WorkerPool,
    bounds: CategoryBounds,
    which: Ints,
    max_nodes: int,
    share: float = _DEFAULT_GAP,
) -> None:
    """Lower the bounds of the categories in `which` by branch and bound, until `share` of profit is left open."""

    def explore(sub: Subproblem, layout: Ints, tolerance: float) -> float:
        size = len(sub.tables.in_item) + len(sub.tables.earning)
        nodes = max_nodes * _FULL_NODES_UP_TO // max(size, _FULL_NODES_UP_TO)
        return branch(sub, layout, tolerance, nodes, pool.interrupted)

    _tighten_bounds(evolution, pool, bounds, which, share, explore)


def branch_small_store(evolution: Evolution, pool: WorkerPool) -> None:
    """Branch on the whole of a small store, where single facings matter and prices leave a gap."""
    problem = evolution.problem
    facings = evolution.facings.copy()
    if len(facings) <= _SMALL_STORE and evolution.gap > PROVEN_GAP:
        store = Subproblem(problem.tables, problem.limits, evolution.relaxation, evolution.steps)
        nodes = _SMALL_STORE_WORK // len(facings)
        solve = partial(branch, store, facings, PROVEN_GAP * evolution.scale / 2, nodes, pool.interrupted)
        pool.run([lambda: evolution.record_bound(solve())])
        evolution.consider(facings)


def prove(evolution: Evolution, pool: WorkerPool, bounds: CategoryBounds) -> None:
    """Branch deeper, give HiGHS each category that is still open, and then the whole store if a gap remains."""
    # Loaded late: a default run needs neither HiGHS nor scipy.
    from shelfplanner.search.bounds.milp import AssortmentMilp

    def solve(sub: Subproblem, layout: Ints, tolerance: float, caps: CategoryBounds | None = None) -> float:
        known = objective_value(sub.tables, sub.limits, layout)
        milp = AssortmentMilp(reduced_tables(sub, known), sub.limits)
        if caps is not None:
            milp.cap_categories(caps.prices[SPACE], caps.values)
        solution = milp.solve(layout, tolerance, lambda: pool.interrupted[0])
        if solution.facings is not None:
            objective = objective_value(sub.tables, sub.limits, solution.facings)
            if objective > known:
                layout[:] = solution.facings
                known = objective
        return max(solution.bound, known)

    problem = evolution.problem
    non_empty = np.flatnonzero(evolution.sizes)
    if evolution.gap > _PROVING_GAP:
        branch_categories(evolution, pool, bounds, non_empty, _PROVING_NODES, _PROVING_GAP / 2)
    if evolution.gap > _PROVING_GAP:
        _tighten_bounds(evolution, pool, bounds, non_empty, _PROVING_GAP, solve)
    if evolution.gap > _DEFAULT_GAP:
        store = Subproblem(problem.tables, problem.limits, copied(evolution.relaxation), evolution.steps)
        facings = evolution.facings.copy()
        # The bounds speak of profit alone only where no link, fixture or limit on changes was priced into them.
        priced = problem.linked.any() or problem.has_fixtures or problem.limits.max_changes != ANY_CHANGES
        caps = None if priced else bounds
        pool.run([lambda: evolution.record_bound(solve(store, facings, _DEFAULT_GAP * evolution.scale, caps))])
        evolution.consider(facings)


def _tighten_bounds(
    evolution: Evolution, pool: WorkerPool, bounds: CategoryBounds, which: Ints, share: float,
    solve: Callable[[Subproblem, Ints, float], float],
) -> None:  # fmt: skip
    """Lower these categories' bounds. `solve` bounds a subproblem, and may improve the layout that it is given."""
    problem = evolution.problem
    population = evolution.population
    prices = bounds.prices
    decomposition = Decomposition(problem, evolution.relaxation, evolution.steps, prices)
    layouts = plan_of(population, problem, priced_profits(population, prices).argmax(axis=1))
    known = layouts.copy()

    def tighten(category: int) -> None:
        sub = decomposition.subproblem(category)
        layout = layouts[problem.items_of(category)]
        tolerance = share * evolution.scale * len(layout) / len(layouts)
        if bounds.values[category] - objective_value(sub.tables, sub.limits, layout) > tolerance:
            bounds.values[category] = min(bounds.values[category], solve(sub, layout, tolerance))

    pool.run([partial(tighten, category) for category in which[np.argsort(-evolution.sizes[which], kind="stable")]])
    evolution.record_bound(bounds.bound(problem.limits))
    if (layouts != known).any() or evolution.gap > 2 * _DEFAULT_GAP:
        evolution.offer(layouts)
        evolution.recombine()
