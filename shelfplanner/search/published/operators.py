"""The paper's operators. Its "item" is one facing: adding an item that is already stocked widens it."""

import numpy as np

from shelfplanner.arrays import Ints, whole
from shelfplanner.jit.compiler import inlined, kernel
from shelfplanner.jit.rng import Rng, below
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState, gain, refresh, set_facings
from shelfplanner.search.problem import Limits

MUTATION_TOLERANCE = 0.1
MUTATION_TRIES = 10
REMOVAL_TRIES = 50
LOCAL_TRIES = 5
PATIENCE = 10
# The start's second phase ends after this many facings in a row that did not fit.
FILL_TRIES = 50

# A plan's totals: a row of widths and a row of item counts, by category. The last column is the store's.
_WIDTH = 0
_ITEMS = 1
_STORE = -1


@kernel
def _totals(tables: ProfitTables, limits: Limits, facings: Ints) -> Ints:
    """Add up a plan's widths and item counts, by category and for the store."""
    totals = np.zeros((2, len(limits.min_width) + 1), np.int64)
    for item in range(len(facings)):
        totals[_WIDTH, tables.category[item]] += facings[item] * tables.width[item]
        totals[_WIDTH, _STORE] += facings[item] * tables.width[item]
        totals[_ITEMS, tables.category[item]] += facings[item] > 0
    return totals


@inlined
def _shift(tables: ProfitTables, facings: Ints, totals: Ints, item: int, step: int) -> None:
    """Add `step` to an item's facings, and keep the totals up to date."""
    c = tables.category[item]
    totals[_ITEMS, c] += int(facings[item] + step > 0) - int(facings[item] > 0)
    totals[_WIDTH, c] += step * tables.width[item]
    totals[_WIDTH, _STORE] += step * tables.width[item]
    facings[item] += step


@inlined
def _legal(tables: ProfitTables, limits: Limits, facings: Ints, totals: Ints, item: int) -> bool:
    """Whether the item, its category and the store keep their rules."""
    c = tables.category[item]
    return (
        tables.min_facings[item] <= facings[item] <= tables.max_facings[item]
        and limits.min_width[c] <= totals[_WIDTH, c] <= limits.max_width[c]
        and limits.min_items[c] <= totals[_ITEMS, c] <= limits.max_items[c]
        and totals[_WIDTH, _STORE] <= limits.shelf_length
    )


@inlined
def _any_item(limits: Limits, rng: Rng, c: int) -> int:
    return limits.first_item[c] + below(rng, limits.first_item[c + 1] - limits.first_item[c])


@inlined
def _removable(tables: ProfitTables, limits: Limits, facings: Ints, rng: Rng, c: int) -> int:
    """An item of the category with a facing to spare, or -1."""
    for _ in range(REMOVAL_TRIES if limits.first_item[c + 1] > limits.first_item[c] else 0):
        item = _any_item(limits, rng, c)
        if facings[item] > tables.min_facings[item]:
            return item
    return -1


@inlined
def _try_adding(tables: ProfitTables, limits: Limits, facings: Ints, totals: Ints, item: int, room: int) -> bool:
    """Add a facing if it fits in `room` and breaks no maximum. Returns whether it did."""
    c = tables.category[item]
    fits = tables.width[item] <= min(room, limits.max_width[c] - totals[_WIDTH, c])
    if not fits or facings[item] >= tables.max_facings[item]:
        return False
    if facings[item] == 0 and totals[_ITEMS, c] >= limits.max_items[c]:
        return False
    _shift(tables, facings, totals, item, whole(1))
    return True


@kernel
def random_start(tables: ProfitTables, limits: Limits, narrowest: Ints, rng: Rng) -> Ints:
    """Make a random plan in two phases: facings up to each category's minimum, then up to the store's length."""
    facings = tables.min_facings.copy()
    totals = _totals(tables, limits, facings)
    # Shelf that no category needs for its narrowest layout.
    spare = limits.shelf_length - limits.min_width.sum()
    for c in range(len(limits.min_width)):
        misses = 0
        while totals[_WIDTH, c] < limits.min_width[c] or totals[_ITEMS, c] < limits.min_items[c]:
            item = _any_item(limits, rng, c)
            room = limits.min_width[c] + spare - totals[_WIDTH, c]
            widens_too_soon = facings[item] > 0 and totals[_ITEMS, c] < limits.min_items[c]
            if widens_too_soon or not _try_adding(tables, limits, facings, totals, item, room):
                misses += 1
            else:
                misses = 0
            if misses > FILL_TRIES:
                # Random moves cannot meet tight bounds; the narrowest layout always does.
                for item in range(limits.first_item[c], limits.first_item[c + 1]):
                    _shift(tables, facings, totals, item, narrowest[item] - facings[item])
        spare -= totals[_WIDTH, c] - limits.min_width[c]
    misses = 0
    while misses < FILL_TRIES:
        c = below(rng, len(limits.min_width))
        room = limits.shelf_length - totals[_WIDTH, _STORE]
        misses += 1
        if limits.first_item[c + 1] > limits.first_item[c]:
            item = _any_item(limits, rng, c)
            if _try_adding(tables, limits, facings, totals, item, room):
                misses = 0
    return facings


@kernel
def cross_and_mutate(tables: ProfitTables, limits: Limits, first_parent: Ints, second_parent: Ints, rng: Rng) -> Ints:
    """Cross two plans at one cut between categories, repair the child and mutate it.

    Both parents keep every category's bounds, so only the store's length can break.
    """
    child = first_parent.copy()
    categories = len(limits.min_width)
    for item in range(limits.first_item[1 + below(rng, max(categories - 1, 1))], len(child)):
        child[item] = second_parent[item]
    totals = _totals(tables, limits, child)
    for _ in range(REMOVAL_TRIES):
        if totals[_WIDTH, _STORE] <= limits.shelf_length:
            break
        c = below(rng, categories)
        item = _removable(tables, limits, child, rng, c)
        if item >= 0 and totals[_WIDTH, c] - tables.width[item] >= limits.min_width[c]:
            _shift(tables, child, totals, item, -whole(child[item] > 1 or totals[_ITEMS, c] > limits.min_items[c]))
    if totals[_WIDTH, _STORE] > limits.shelf_length:
        child = first_parent.copy()
        totals = _totals(tables, limits, child)
    _mutate(tables, limits, child, totals, rng)
    return child


@inlined
def _mutate(tables: ProfitTables, limits: Limits, facings: Ints, totals: Ints, rng: Rng) -> None:
    """Replace two facings from two categories with any two of about the same width."""
    categories = len(limits.min_width)
    down = whole(-1)
    up = whole(1)
    c = below(rng, categories)
    first = _removable(tables, limits, facings, rng, c)
    second = _removable(tables, limits, facings, rng, (c + 1 + below(rng, categories - 1)) % categories)
    if first < 0 or second < 0 or first == second:
        return
    target = tables.width[first] + tables.width[second]
    for _ in range(MUTATION_TRIES):
        third = below(rng, len(facings))
        fourth = below(rng, len(facings))
        if abs(tables.width[third] + tables.width[fourth] - target) > MUTATION_TOLERANCE * target:
            continue
        moves = ((first, down), (second, down), (third, up), (fourth, up))
        for item, step in moves:
            _shift(tables, facings, totals, item, step)
        legal = True
        for item, _step in moves:
            legal = legal and _legal(tables, limits, facings, totals, item)
        if legal:
            return
        for item, step in moves:
            _shift(tables, facings, totals, item, -step)


@kernel
def hill_climb(tables: ProfitTables, limits: Limits, facings: Ints, rng: Rng) -> float:
    """Hill climbing by 1→1 and 1→2 replacement, in place. Returns the profit after the price on work."""
    state = SolutionState(facings, np.empty(len(facings)), np.empty(len(facings)))
    profit = refresh(tables, state)
    totals = _totals(tables, limits, facings)
    for item in range(len(facings)):
        profit += limits.bonus[tables.first_earning[item] + facings[item]]
    trial = facings.copy()
    swap = np.empty(3, np.int64)
    failures = 0
    while failures < PATIENCE:
        failures += 1
        c = below(rng, len(limits.min_width))
        swap[0] = _removable(tables, limits, facings, rng, c)
        if swap[0] < 0:
            # Beyond the paper: without these two moves an empty category would stay so, and a loss would stay stocked.
            swap[0] = below(rng, len(facings))
            change = _replace(tables, limits, state, trial, totals, swap[:1], whole(1))
        else:
            change = _replace(tables, limits, state, trial, totals, swap[:1], whole(-1))
            for _ in range(LOCAL_TRIES):
                for size in range(2, 4):
                    if change == 0:
                        for n in range(1, size):
                            anywhere = below(rng, 2)
                            swap[n] = below(rng, len(facings)) if anywhere else _any_item(limits, rng, c)
                        change = _replace(tables, limits, state, trial, totals, swap[:size], whole(-1))
        if change > 0:
            profit = profit + change
            failures = 0
    return profit


@inlined
def _replace(
    tables: ProfitTables, limits: Limits, state: SolutionState, trial: Ints, totals: Ints, swap: Ints, step: int
) -> float:
    """Move the first item by `step` and add a facing to each other, if that is legal and gains. Returns the gain."""
    for n in range(len(swap)):
        _shift(tables, trial, totals, swap[n], whole(1) if n else step)
    legal = True
    for item in swap:
        legal = legal and _legal(tables, limits, trial, totals, item)
    if legal:
        change = 0.0
        for n in range(len(swap)):
            item = swap[n]
            choice = tables.first_earning[swap[n]] + state.facings[swap[n]]
            shift = 1 if n else step
            change += limits.bonus[choice + shift] - limits.bonus[choice]
            if n < len(swap) - 1:
                change += set_facings(tables, state, item, state.facings[item] + shift)
        change += gain(tables, state, swap[-1], trial[swap[-1]])
        most_earned = state.received[swap[0]] * tables.earning[tables.first_earning[swap[0] + 1] - 1]
        if change > 1e-10 * abs(most_earned) + 1e-12:
            set_facings(tables, state, swap[-1], trial[swap[-1]])
            return change
    for n in range(len(swap)):
        _shift(tables, trial, totals, swap[n], whole(-1) if n else -step)
    for item in swap:
        if state.facings[item] != trial[item]:
            set_facings(tables, state, item, trial[item])
    return 0.0
