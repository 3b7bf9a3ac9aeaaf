"""Refitting: find a good layout's best neighbour at every nearby width.

The cheapest single moves form a small knapsack, solved for all widths at once. Moves on linked items do not
quite add up, so each promising combination is made for real before it is offered.
"""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.jit.compiler import inlined, kernel
from shelfplanner.jit.rng import Rng, uniform
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState, gain
from shelfplanner.search.memetic.local_search import ChildTarget, best_facings, over_the_gap
from shelfplanner.search.memetic.population import Population, Totals, bonus_gain, move, offer, priced, wins_slot
from shelfplanner.search.problem import ANY_CHANGES, Limits
from shelfplanner.search.sides import side_costs

_MOVES = 20
_REACH_MM = 640
# A code holds, from its lowest bits: one for each move made, the change in changes plus _MOVES, the change in items.
_CHANGES_MASK = 0xFF
_ITEMS_BIT = _MOVES + 8


class Knapsack(NamedTuple):
    """The moves that a refit combines, and its dynamic program's tables."""

    # The moves: an item, its facings before and after, and the cost at the target's prices.
    item: Ints
    before: Ints
    after: Ints
    cost: Floats
    # By change of width: the least cost, and the code of the moves that reach it. Row 1 is scratch space.
    least: Floats
    code: Ints


@kernel
def new_knapsack() -> Knapsack:
    moves = np.zeros((3, _MOVES), np.int64)
    shape = (2, 2 * _REACH_MM + 1)
    return Knapsack(moves[0], moves[1], moves[2], np.zeros(_MOVES), np.zeros(shape), np.zeros(shape, np.int64))


@inlined
def _choose_moves(
    tables: ProfitTables, limits: Limits, state: SolutionState, rng: Rng, target: ChildTarget, dp: Knapsack
) -> int:
    """List the cheapest moves, one for an item at most, and return their number. Noise varies the list."""
    count = 0
    for item in range(limits.first_item[target.category], limits.first_item[target.category + 1]):
        now = state.facings[item]
        today = limits.today[item]
        cheapest = np.inf
        choice = now
        for kind in range(5 if limits.change_cost > 0 else 3):
            if kind < 2:
                new = now + 1 - 2 * kind
            elif kind == 3 or (kind == 2 and not now):
                new = best_facings(tables, limits, item, state.received[item], target.width_price)
            else:
                new = 0 if kind == 2 else today
            new = over_the_gap(limits, item, now, new)
            if new != now and tables.min_facings[item] <= new <= tables.max_facings[item]:
                cost = abs(_cost(tables, limits, state, target, item, new)) * (0.3 + uniform(rng))
                if cost < cheapest and abs(new - now) * tables.width[item] <= _REACH_MM:
                    cheapest = cost
                    choice = new
        if choice == now or (count == _MOVES and cheapest >= dp.cost[count - 1]):
            continue
        count = min(count + 1, _MOVES)
        place = count - 1
        while place and dp.cost[place - 1] > cheapest:
            dp.item[place] = dp.item[place - 1]
            dp.after[place] = dp.after[place - 1]
            dp.cost[place] = dp.cost[place - 1]
            place -= 1
        dp.item[place] = item
        dp.after[place] = choice
        dp.cost[place] = cheapest
    return count


@inlined
def _cost(
    tables: ProfitTables, limits: Limits, state: SolutionState, target: ChildTarget, item: int, new: int
) -> float:
    """What a move loses at the target's prices; negative if it gains."""
    now = state.facings[item]
    today = limits.today[item]
    cost = target.width_price * tables.width[item] * (new - now) + target.item_price * (int(new > 0) - int(now > 0))
    cost += target.change_price * (int(new != today) - int(now != today))
    side_cost, stocking_cost = side_costs(limits.sides, limits.side_prices, item)
    cost += side_cost * (new - now) + stocking_cost * (int(new > 0) - int(now > 0))
    return cost - gain(tables, state, item, new) - bonus_gain(tables, limits, item, now, new)


@inlined
def _add_move(dp: Knapsack, first: int, count: int, step: int, cost: float, code: int, low: int, high: int) -> None:
    """Try one more move from `count` widths, where their codes lie from `low` up to `high`.

    Two passes without a branch let the compiler take several widths at once, and use no move twice.
    """
    least = dp.least[0, first:]
    codes = dp.code[0, first:]
    new_least = dp.least[1]
    new_codes = dp.code[1]
    for n in range(count):
        new_least[n] = least[n] + (cost if (low <= codes[n]) & (codes[n] < high) else np.inf)
        new_codes[n] = codes[n] + code
    least = dp.least[0, first + step :]
    codes = dp.code[0, first + step :]
    for n in range(count):
        old = least[n]
        new = new_least[n]
        old_code = codes[n]
        new_code = new_codes[n]
        least[n] = new if new < old else old
        codes[n] = new_code if new < old else old_code


@inlined
def refit(
    tables: ProfitTables, limits: Limits, population: Population, prices: Floats, state: SolutionState, totals: Totals,
    rng: Rng, target: ChildTarget, dp: Knapsack,
) -> None:  # fmt: skip
    """Combine the cheapest moves for every nearby width, and offer the population each result that would win a slot."""
    c = target.category
    counted = limits.max_changes != ANY_CHANGES
    count = _choose_moves(tables, limits, state, rng, target, dp)
    least = dp.least[0]
    codes = dp.code[0]
    for w in range(len(least)):
        least[w] = np.inf
    low = high = _REACH_MM
    least[low] = 0.0
    codes[low] = _MOVES << _MOVES
    for m in range(count):
        item = dp.item[m]
        new = dp.after[m]
        now = dp.before[m] = state.facings[item]
        today = limits.today[item]
        cost = _cost(tables, limits, state, target, item, new)
        step = (new - now) * tables.width[item]
        items = int(new > 0) - int(now > 0)
        changes = counted * (int(new != today) - int(now != today))
        fewest = limits.min_items[c] - totals.items[c] + 1 if items < 0 else -_MOVES
        too_many = limits.max_items[c] - totals.items[c] if items > 0 else _MOVES + 1
        first = max(low, -step)
        last = min(high, 2 * _REACH_MM - step)
        code = (items << _ITEMS_BIT) + (changes << _MOVES) + (1 << m)
        _add_move(dp, first, last - first + 1, step, cost, code, fewest << _ITEMS_BIT, too_many << _ITEMS_BIT)
        low = max(min(low, low + step), 0)
        high = min(max(high, high + step), 2 * _REACH_MM)
    profit = totals.profit[c]
    origin = totals.width[c] - _REACH_MM
    changes_before = totals.changes[c]
    made = 0
    most_profit = -np.inf
    for w in range(max(low, limits.min_width[c] - origin), min(high, limits.max_width[c] - origin) + 1):
        code = codes[w]
        items = code >> _ITEMS_BIT
        changes = (code >> _MOVES & _CHANGES_MASK) - _MOVES
        estimate = profit - least[w] + target.width_price * (w - _REACH_MM) + target.item_price * items
        estimate += target.change_price * changes
        # A wider layout that earns no more is of no use, unless it saves changes or has paid for a fixture.
        if estimate <= most_profit and not counted and not len(limits.fixture_length):
            continue
        most_profit = estimate
        if priced(prices, estimate, origin + w, changes_before + changes) <= target.offer_above:
            continue
        if wins_slot(population, limits, prices, c, estimate, origin + w, changes_before + changes):
            for m in range(count):
                if (made ^ code) >> m & 1:
                    move(tables, limits, state, totals, dp.item[m], dp.before[m] if made >> m & 1 else dp.after[m])
            made = code
            offer(population, limits, prices, state, totals, c)
