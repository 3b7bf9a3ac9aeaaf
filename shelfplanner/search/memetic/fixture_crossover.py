"""Recombination under several limits on length: pick a layout for each category so that no fixture overflows.

That is a multi-dimensional multiple-choice knapsack, beyond the dynamic program in `crossover`. A plan falls short of
the bound by its layouts' losses at the prices, plus the price of what it leaves unused. Coordinate descent lowers that
sum under a penalty that starts mild, so that the cheapest swaps are made first, and grows until the limits hold.
Where categories are few and stand on several fixtures, no choice of layouts may fit, so single facings finish the job.
"""

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.jit.compiler import inlined, inner, kernel
from shelfplanner.search.bounds.relaxation import CHANGE, FIXTURES, SPACE, capacities
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState, gain, new_solution_state
from shelfplanner.search.memetic.population import (
    CURRENT,
    SLOTS,
    Population,
    Totals,
    layouts_of,
    move,
    plan_of,
    priced_profits,
    totals_of,
)
from shelfplanner.search.problem import ANY_CHANGES, Limits, SearchProblem
from shelfplanner.search.sides import would_break

# Weights of the penalty. At 1, exceeding a limit costs its price.
_MILD = 2.0**-10
_FAIR = 4.0
_HARSH = 2.0**20
_MAX_STEPS = 200


def recombine_on_fixtures(
    population: Population, problem: SearchProblem, prices: Floats, money_scale: float, free: Flags
) -> list[Ints]:
    """Recombine the layouts into three plans, each of which may still break a limit. Only `free` categories change."""
    tables = problem.tables
    limits = problem.limits
    priced = priced_profits(population, prices)
    priced[~free, :CURRENT] = priced[~free, CURRENT + 1 :] = -np.inf
    loss = priced.max(axis=1, keepdims=True) - priced
    usage = _usage(population, problem)
    capacity = capacities(limits)
    capacity[CHANGE] *= limits.max_changes != ANY_CHANGES
    # Exceeding a limit must cost something even where the limit has no price.
    excess_prices = np.maximum(prices, 0.01 * money_scale / tables.width.mean())
    excess_prices[CHANGE] = max(prices[CHANGE], 0.01 * money_scale)
    widths = np.vstack((tables.width, limits.fixture_width))
    lengths = np.delete(capacity, CHANGE)
    best = priced.argmax(axis=1)
    current = np.full(problem.categories, CURRENT)
    plans = []
    for slots, weights in ((best, (_MILD, _FAIR)), (best, (_FAIR, _HARSH)), (current, (_HARSH, _HARSH))):
        _descend(loss, usage, capacity, prices, excess_prices, *weights, slots)
        state = new_solution_state(tables, plan_of(population, problem, slots))
        _trim_and_fill(tables, limits, state, totals_of(problem, state), widths, lengths - widths @ state.facings)
        plans.append(state.facings)
    return plans


def _usage(population: Population, problem: SearchProblem) -> Ints:
    """What each layout takes of each limit, by category, slot and place in the prices."""
    widths = problem.limits.fixture_width
    usage = np.empty((problem.categories, SLOTS, FIXTURES + len(widths)), np.int64)
    usage[:, :, SPACE] = population.width
    usage[:, :, CHANGE] = population.changes
    for place, width in enumerate(widths, FIXTURES):
        inside = problem.by_category(width > 0)
        usage[:, :, place] = population.width * (inside > 0)[:, None]
        for c in np.flatnonzero((inside > 0) & (inside < np.diff(problem.limits.first_item))).tolist():
            usage[c, :, place] = layouts_of(population, problem, c) @ width[problem.items_of(c)]
    return usage


@kernel
def _descend(
    loss: Floats, usage: Ints, capacity: Ints, prices: Floats, excess_prices: Floats, weight: float, last_weight: float,
    slots: Ints,
) -> None:  # fmt: skip
    """Improve `slots` one category at a time, doubling the penalty's weight whenever none moves."""
    spare = capacity.copy()
    for c in range(len(slots)):
        for r in range(len(spare)):
            spare[r] -= usage[c, slots[c], r]
    while weight <= last_weight:
        moved = False
        for c in range(len(slots)):
            for r in range(len(spare)):
                spare[r] += usage[c, slots[c], r]
            least = loss[c, slots[c]] + _penalty(spare, usage[c, slots[c]], prices, excess_prices, weight)
            for slot in range(SLOTS):
                if loss[c, slot] < least:
                    cost = loss[c, slot] + _penalty(spare, usage[c, slot], prices, excess_prices, weight)
                    if cost < least * (1 - 1e-9):
                        least = cost
                        slots[c] = slot
                        moved = True
            for r in range(len(spare)):
                spare[r] -= usage[c, slots[c], r]
        if not moved:
            weight *= 2


@inner
def _trim_and_fill(
    tables: ProfitTables, limits: Limits, state: SolutionState, totals: Totals, widths: Ints, spare: Ints
) -> None:
    """Take off the facings that earn least until no length is exceeded, then add those that earn most and fit."""
    for _ in range(_MAX_STEPS):
        tightest = np.argmin(spare)
        step = -1 if spare[tightest] < 0 else 1
        chosen = -1
        best = -np.inf if step < 0 else 0.0
        may_change = limits.max_changes == ANY_CHANGES or totals.changes.sum() < limits.max_changes
        for item in range(len(tables.width)):
            c = tables.category[item]
            now = state.facings[item]
            choice = tables.first_earning[item]
            new = now + step
            legal = tables.min_facings[item] <= new <= tables.max_facings[item]
            legal &= limits.min_width[c] <= totals.width[c] + step * tables.width[item] <= limits.max_width[c]
            legal &= limits.min_items[c] <= totals.items[c] + int(new > 0) - int(now > 0) <= limits.max_items[c]
            legal &= (may_change or now != limits.today[item]) and (step > 0 or widths[tightest, item] > 0)
            for r in range(len(spare)):
                legal &= step < 0 or widths[r, item] <= spare[r]
            if legal and not would_break(limits.sides, totals.excess, item, now, new):
                value = gain(tables, state, item, new) + limits.bonus[choice + new] - limits.bonus[choice + now]
                if value / tables.width[item] > best:
                    best = value / tables.width[item]
                    chosen = item
        if chosen < 0:
            return
        move(tables, limits, state, totals, chosen, state.facings[chosen] + step)
        for r in range(len(spare)):
            spare[r] -= step * widths[r, chosen]


@inlined
def _penalty(spare: Ints, used: Ints, prices: Floats, excess_prices: Floats, weight: float) -> float:
    """The cost of what a layout would leave unused of each limit, or take beyond it."""
    total = 0.0
    for r in range(len(spare)):
        left = spare[r] - used[r]
        total += min(weight, 1.0) * prices[r] * left if left >= 0 else -weight * excess_prices[r] * left
    return total
