"""The tuned search's population: for each category, the best layout met at each width.

A layout is one category's facings. Its slot is a hash of its width (and of its changes, where those are limited),
and two layouts that want one slot are compared at the store's prices, with a pull towards the width that the
category is expected to get. Without that pull, a slightly wrong price would drive out the widths that fit the store.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shelfplanner.arrays import Floats, Ints, whole
from shelfplanner.jit.compiler import inlined, inner
from shelfplanner.search.bounds.relaxation import CHANGE, SPACE
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState, set_facings
from shelfplanner.search.problem import ANY_CHANGES, Limits, SearchProblem
from shelfplanner.search.sides import are_kept, count_change, excess_at

HASHED = 512
# Two more slots keep the layouts of the best plan, and of a plan that is known to be feasible.
CURRENT = HASHED
FEASIBLE = HASHED + 1
SLOTS = HASHED + 2
_CHANGE_SLOTS = 8
_MM_A_SLOT = 16


class Population(NamedTuple):
    """The layouts kept for each category, one a slot. A layout is the facings of one category's items."""

    # By category and slot. Profit is net of the prices on work and fixtures; an empty slot's is minus infinity.
    profit: Floats
    width: Ints
    changes: Ints
    layouts: NDArray[np.int16]
    # By category: the expected width, and the cost of each millimetre away from it.
    centre: Floats
    distance_cost: Floats


class Totals(NamedTuple):
    """The totals of each category's layout in a SolutionState."""

    profit: Floats
    width: Ints
    items: Ints
    changes: Ints
    # By side of a further limit.
    excess: Ints


def new_population(problem: SearchProblem) -> Population:
    shape = problem.categories, SLOTS
    layouts = np.zeros(SLOTS * len(problem.order), dtype=np.int16)
    width = np.zeros(shape, np.int64)
    changes = np.zeros(shape, np.int64)
    return Population(np.full(shape, -np.inf), width, changes, layouts, np.zeros(shape[0]), np.zeros(shape[0]))


def layouts_of(population: Population, problem: SearchProblem, category: int) -> NDArray[np.int16]:
    """A category's layouts, as a view with a row for each slot."""
    items = problem.items_of(category)
    return population.layouts[SLOTS * items.start : SLOTS * items.stop].reshape(SLOTS, items.stop - items.start)


def totals_of(problem: SearchProblem, state: SolutionState) -> Totals:
    """Add up each category's profit, width, items and changes in this state."""
    tables = problem.tables
    limits = problem.limits
    facings = state.facings
    counted = limits.max_changes != ANY_CHANGES
    choice = tables.first_earning[:-1] + facings
    bonus = limits.bonus[choice] - limits.surcharge * tables.width * facings
    return Totals(
        profit=problem.by_category(state.received * tables.earning[choice] + bonus),
        width=problem.by_category(facings * tables.width),
        items=problem.by_category(facings > 0),
        changes=problem.by_category(facings != limits.today) * counted,
        excess=excess_at(limits.sides, facings),
    )


def priced_profits(population: Population, prices: Floats) -> Floats:
    """`priced_profit` for every category and slot."""
    return population.profit - prices[SPACE] * population.width - prices[CHANGE] * population.changes


def _places(problem: SearchProblem, slots: Ints) -> Ints:
    """Where each item's facings stand in `layouts`, given a slot for each category."""
    category = problem.tables.category
    first = problem.limits.first_item
    return ((SLOTS - 1) * first[:-1] + slots * np.diff(first))[category] + np.arange(len(category))


def plan_of(population: Population, problem: SearchProblem, slots: Ints) -> Ints:
    """The facings of the plan that takes this slot's layout for each category."""
    return population.layouts[_places(problem, slots)].astype(np.int64)


def keep_plan(population: Population, problem: SearchProblem, slot: int, state: SolutionState) -> None:
    """Store the state's facings in this slot of every category."""
    totals = totals_of(problem, state)
    population.layouts[_places(problem, np.full(problem.categories, slot))] = state.facings
    population.profit[:, slot] = totals.profit
    population.width[:, slot] = totals.width
    population.changes[:, slot] = totals.changes


@inlined
def bonus_gain(tables: ProfitTables, limits: Limits, item: int, before: int, after: int) -> float:
    """What a move adds beside profit, through the prices on work and on fixtures."""
    first = tables.first_earning[item]
    fixture_cost = limits.surcharge[item] * tables.width[item] * (after - before)
    return limits.bonus[first + after] - limits.bonus[first + before] - fixture_cost


@inlined
def move(tables: ProfitTables, limits: Limits, state: SolutionState, totals: Totals, item: int, facings: int) -> None:
    """Set an item's facings, and keep its category's totals up to date."""
    c = tables.category[item]
    before = state.facings[item]
    today = limits.today[item]
    totals.profit[c] += set_facings(tables, state, item, facings) + bonus_gain(tables, limits, item, before, facings)
    totals.width[c] += (facings - before) * tables.width[item]
    totals.items[c] += int(facings > 0) - int(before > 0)
    count_change(limits.sides, totals.excess, item, before, facings)
    if limits.max_changes != ANY_CHANGES:
        totals.changes[c] += int(facings != today) - int(before != today)


@inlined
def first_place(limits: Limits, c: int, slot: int) -> int:
    """The offset of a slot's layout: item i's facings are layouts[first_place + i]."""
    return (SLOTS - 1) * limits.first_item[c] + slot * (limits.first_item[c + 1] - limits.first_item[c])


@inlined
def slot_for(limits: Limits, width: int, changes: int) -> int:
    """The slot that a layout of this width and number of changes competes for."""
    if limits.max_changes == ANY_CHANGES:
        return width & (HASHED - 1)
    return (width // _MM_A_SLOT * _CHANGE_SLOTS + changes % _CHANGE_SLOTS) & (HASHED - 1)


@inlined
def priced(prices: Floats, profit: float, width: int, changes: int) -> float:
    """Profit after paying the store's prices for space and for changes."""
    return profit - prices[SPACE] * width - prices[CHANGE] * changes


@inlined
def priced_profit(population: Population, prices: Floats, c: int, slot: int) -> float:
    """The profit of a slot's layout, after the store's prices."""
    return priced(prices, population.profit[c, slot], population.width[c, slot], population.changes[c, slot])


@inlined
def wins_slot(
    population: Population, limits: Limits, prices: Floats, c: int, profit: float, width: int, changes: int
) -> bool:
    """Whether such a layout beats its slot's, allowing for their distances from the expected width."""
    slot = slot_for(limits, width, changes)
    centre = population.centre[c]
    farther = abs(width - centre) - abs(population.width[c, slot] - centre)
    lead = priced(prices, profit, width, changes) - priced_profit(population, prices, c, slot)
    return lead > population.distance_cost[c] * farther + 1e-11 * abs(profit)


@inlined
def offer(population: Population, limits: Limits, prices: Floats, state: SolutionState, totals: Totals, c: int) -> bool:
    """Keep the category's present layout if it is legal and beats its slot's."""
    profit = totals.profit[c]
    width = totals.width[c]
    changes = totals.changes[c]
    if not limits.min_width[c] <= width <= limits.max_width[c]:
        return False
    if not limits.min_items[c] <= totals.items[c] <= limits.max_items[c]:
        return False
    if limits.max_changes != ANY_CHANGES and changes > limits.max_changes:
        return False
    if not wins_slot(population, limits, prices, c, profit, width, changes):
        return False
    if not are_kept(limits.sides, totals.excess, c):
        return False
    slot = slot_for(limits, width, changes)
    population.profit[c, slot] = profit
    population.width[c, slot] = width
    population.changes[c, slot] = changes
    place = first_place(limits, c, slot)
    for i in range(limits.first_item[c], limits.first_item[c + 1]):
        population.layouts[place + i] = state.facings[i]
    return True


@inlined
def load_layout(
    tables: ProfitTables,
    limits: Limits,
    population: Population,
    state: SolutionState,
    totals: Totals,
    c: int,
    slot: int,
) -> None:
    """Give the category the layout in this slot."""
    place = first_place(limits, c, slot)
    for i in range(limits.first_item[c], limits.first_item[c + 1]):
        if state.facings[i] != population.layouts[place + i]:
            move(tables, limits, state, totals, i, whole(population.layouts[place + i]))


@inner
def rescore(
    tables: ProfitTables, limits: Limits, population: Population, state: SolutionState, totals: Totals, which: Ints
) -> None:
    """Value these categories' layouts anew, beside the other categories' facings in `state`, which it changes."""
    for c in which:
        for slot in range(SLOTS):
            if population.profit[c, slot] > -np.inf:
                load_layout(tables, limits, population, state, totals, c, slot)
                population.profit[c, slot] = totals.profit[c]


@inner
def offer_plan(
    tables: ProfitTables, limits: Limits, population: Population, prices: Floats, state: SolutionState,
    totals: Totals, facings: Ints,
) -> None:  # fmt: skip
    """Offer each category's layout in these facings to the population. `state` is left changed."""
    for c in range(len(limits.min_width)):
        for i in range(limits.first_item[c], limits.first_item[c + 1]):
            if state.facings[i] != facings[i]:
                move(tables, limits, state, totals, i, facings[i])
        offer(population, limits, prices, state, totals, c)
