"""One generation's children for some categories. Calls on different categories may run side by side."""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints, whole
from shelfplanner.jit.compiler import inlined, kernel
from shelfplanner.jit.rng import Rng, uniform
from shelfplanner.search.bounds.relaxation import CHANGE, Relaxation
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState
from shelfplanner.search.memetic.local_search import ChildTarget, fitness, local_search, penalty
from shelfplanner.search.memetic.population import (
    CURRENT,
    SLOTS,
    Population,
    Totals,
    load_layout,
    move,
    offer,
    priced_profit,
)
from shelfplanner.search.memetic.refit import new_knapsack, refit
from shelfplanner.search.problem import Limits


class BreedingParams(NamedTuple):
    """The operators' parameters. Money is in shares of a category's money scale."""

    children: int = 4
    sweeps: int = 10
    width_penalty: float = 0.005
    keep_within: float = 0.5
    # The share of children that start from the relaxation, rounded at random, and not from a parent.
    immigrants: float = 0.35
    refits: bool = True


class GenerationStats(NamedTuple):
    """Each category's random stream and money scale, and how its last generation went."""

    rng: Rng
    money_scale: Floats
    # How far the best layout rose, at the store's prices.
    gained: Floats
    # How far the average child fell short of its parent.
    shortfall: Floats


@inlined
def best_priced_profit(population: Population, prices: Floats, c: int) -> float:
    """The priced profit of the category's best layout."""
    best = -np.inf
    for slot in range(SLOTS):
        best = max(best, priced_profit(population, prices, c, slot))
    return best


@inlined
def _draw_target(
    limits: Limits, population: Population, relaxation: Relaxation, params: BreedingParams, rng: Rng,
    c: int, scale: float, facing: float,
) -> ChildTarget:  # fmt: skip
    """A random target near the width that the relaxation or the best plan gives the category."""
    centre = relaxation.width[c] if uniform(rng) < 0.7 else float(population.width[c, CURRENT])
    width = min(max(centre + 4 * facing * (uniform(rng) - 0.5), limits.min_width[c]), limits.max_width[c])
    price = relaxation.item_price[c]
    prices = relaxation.store_prices
    # Changes come in whole numbers, so the best plan may need layouts with fewer than their price suggests.
    change_price = prices[CHANGE] * (0.5 + uniform(rng) if uniform(rng) < 0.7 else 20 ** uniform(rng))
    near_best = best_priced_profit(population, prices, c) - params.keep_within * max(scale, 2 * prices[CHANGE])
    current = priced_profit(population, prices, c, whole(CURRENT))
    has_sides = limits.sides.first_side[c] < limits.sides.first_side[c + 1]
    stiffness = 3 * 100 ** -uniform(rng) if has_sides else 0.0
    return ChildTarget(
        category=c, width_price=relaxation.width_price[c], item_price=price, change_price=change_price, width=width,
        width_penalty=params.width_penalty * scale / facing**2 * 10 ** (2 * uniform(rng) - 1),
        min_items=limits.max_items[c] if price > 0.01 * scale else limits.min_items[c],
        max_items=limits.min_items[c] if price < -0.01 * scale else limits.max_items[c],
        item_penalty=scale * 0.3 * 10 ** -uniform(rng),
        offer_above=near_best if prices[CHANGE] == 0 else min(near_best, current),
        side_stiffness=stiffness, side_penalty=0.2 * stiffness * scale / facing,
    )  # fmt: skip


@inlined
def _fittest(population: Population, target: ChildTarget) -> int:
    """The slot of the layout that suits the target best: the child's parent."""
    c = target.category
    parent = CURRENT
    best = -np.inf
    for slot in range(SLOTS):
        if population.profit[c, slot] > -np.inf:
            cost = penalty(target, population.width[c, slot], target.min_items, population.changes[c, slot])
            if population.profit[c, slot] - cost > best:
                parent = slot
                best = population.profit[c, slot] - cost
    return parent


@inlined
def _round_relaxation(
    tables: ProfitTables, limits: Limits, relaxation: Relaxation, state: SolutionState, totals: Totals, rng: Rng, c: int
) -> None:
    """Give the category the relaxation's facings, each item's rounded at random."""
    for item in range(limits.first_item[c], limits.first_item[c + 1]):
        first = tables.first_earning[item]
        k = tables.min_facings[item]
        cut = uniform(rng)
        while k < tables.max_facings[item] and relaxation.at_least[first + k + 1] > cut:
            k += 1
        if k != state.facings[item]:
            move(tables, limits, state, totals, item, k)


@kernel
def breed(
    tables: ProfitTables, limits: Limits, population: Population, relaxation: Relaxation, state: SolutionState,
    totals: Totals, params: BreedingParams, stats: GenerationStats, which: Ints, initialised: Flags,
) -> None:  # fmt: skip
    """Breed the categories in `which`.

    `tables` has no links across categories; `state` starts as the best plan, and is left changed.
    """
    prices = relaxation.store_prices
    knapsack = new_knapsack()
    for c in which:
        first = limits.first_item[c]
        count = limits.first_item[c + 1] - limits.first_item[c]
        facing = 0.0
        for item in range(first, first + count):
            facing += tables.width[item] / count
        rng = stats.rng[c : c + 1]
        # Where space or places are scarce, only the richest items compete, and more turns on each.
        scale = max(stats.money_scale[c], 2 * abs(relaxation.width_price[c]) * facing, abs(relaxation.item_price[c]))
        before = best_priced_profit(population, prices, c)
        stats.shortfall[c] = 0.0
        for child in range(params.children):
            target = _draw_target(limits, population, relaxation, params, rng, c, scale, facing)
            load_layout(tables, limits, population, state, totals, c, _fittest(population, target))
            parent = fitness(target, totals)
            if (child == 0 and not initialised[c]) or uniform(rng) < params.immigrants:
                _round_relaxation(tables, limits, relaxation, state, totals, rng, c)
            local_search(tables, limits, population, prices, state, totals, rng, target, params.sweeps)
            stats.shortfall[c] += max(parent - fitness(target, totals), 0.0) / params.children
            offer(population, limits, prices, state, totals, c)
            if params.refits:
                refit(tables, limits, population, prices, state, totals, rng, target, knapsack)
        stats.gained[c] = best_priced_profit(population, prices, c) - before
