"""Simulated annealing over runs. A move is a random change to one or two stretches, and then their facings refitted.

No stretch is ever left overfull. The other rules may be broken on the way, at a cost that the caller raises.
"""

import math
from typing import Any

from shelfplanner.arrays import Floats, Ints
from shelfplanner.jit.compiler import inlined, inner
from shelfplanner.jit.rng import Rng, uniform
from shelfplanner.layout.annealing.move_cost import find, overhang, placing_cost, profit, shift, tally
from shelfplanner.layout.annealing.neighbourhood import propose
from shelfplanner.layout.annealing.state import MOST_STEPS, AnnealState
from shelfplanner.rules.kernel import RuleTables, is_over_a_limit, item_fault, limit_fault
from shelfplanner.search.incremental_profit import set_facings, worth


@inner
def anneal(state: AnnealState, rng: Rng, needy: Ints, work: int, temperature: float) -> None:
    """Try moves at one temperature. `work` counts steps priced, so that long boards take no longer than short ones."""
    # The window sweeps the part once.
    pace = len(state.within) / work
    while work > 0:
        window = int((work - 1) * pace)
        work -= 2
        count = propose(state, rng, needy, window)
        if count == 0:
            continue
        made, value, spent = _make(state, count)
        work -= spent
        # Wide packs change profit in larger steps, and would freeze before narrow ones had begun to settle.
        heat = temperature * min(max(state.items[state.steps[0].item].width / state.usual_width, 0.5), 4.0)
        value -= heat * math.log(1 - uniform(rng))
        # The second pass takes a refused move back.
        for undo in range(2):
            if undo:
                for n in range(made - 1, -1, -1):
                    step = state.steps[n]
                    shift(state, step.item, step.stretch, find(state, step.item, step.stretch), -step.facings)
            if value >= 0 and value + _settle(state, made) >= 0:
                break


@inlined
def _make(state: AnnealState, count: int) -> tuple[int, float, int]:
    """Make the proposed steps and refit. Returns the steps made, their worth, and the work that it took."""
    s = t = state.steps[0].stretch
    for n in range(count):
        if state.steps[n].stretch != s:
            t = state.steps[n].stretch
    # Refitting must not simply undo the point of the move: a lone step, or an item brought in.
    last = state.steps[count - 1]
    kept = last.item if count % 2 or s == t else -1
    added = last.facings > 0
    made = work = 0
    value = 0.0
    while made < count:
        step = state.steps[made]
        item = state.items[step.item]
        if item.facings + step.facings > item.most:
            return made, -math.inf, work
        run = tally(state, step.item, step.stretch)
        value += profit(state, step.item, step.stretch, step.facings)
        value -= overhang(state, step.item, step.stretch, step.facings)
        if run < 0 or state.runs[run].facings + step.facings == 0:
            value -= placing_cost(state, step.item, step.stretch, 1 if run < 0 else -1)
        shift(state, step.item, step.stretch, run, step.facings)
        made += 1
        work += 3
        if made == count and count < MOST_STEPS:
            count += _refit(state, s, t, kept, added, count)
            work += 1 + (state.stretches[s].runs + state.stretches[t].runs * (s != t)) // 2
    if min(state.stretches[s].free, state.stretches[t].free) < 0:
        return made, -math.inf, work
    return made, value, work


@inlined
def _refit(state: AnnealState, s: int, t: int, kept: int, added: bool, count: int) -> int:
    """Write the next step: the cheapest way to ease an overfull stretch, or else the best facing to add or drop.

    Returns the number of steps written, 0 or 1.
    """
    if state.stretches[t].free < 0:
        s, t = t, s
    over = -state.stretches[s].free
    best = -math.inf if over > 0 else 1e-9 * state.usual_profit
    found = 0
    step = state.steps[count]
    for side in range(1 if over > 0 or s == t else 2):
        where = t if side else s
        stretch = state.stretches[where]
        _tally_all(state, where)
        for index in range(stretch.first_run, stretch.first_run + stretch.runs):
            run = state.runs[index]
            item = state.items[run.item]
            shrink = over > 0 or is_over_a_limit(state.rules, run.item)
            if not shrink and (item.width > stretch.free or item.facings >= item.most):
                continue
            if run.item == kept and shrink == added:
                continue
            # One facing fewer may leave the item short of stock, where none at all would not.
            may_drop = shrink and state.on_stock and run.facings > 1
            for drop in range(2 if may_drop else 1):
                change = -1 if shrink else 1
                if drop:
                    change = -run.facings
                value = profit(state, run.item, where, change)
                if shrink or value > best:
                    value -= overhang(state, run.item, where, change)
                if over > 0:
                    value /= min(-change * item.width, over)
                if value > best:
                    best = value
                    found = 1
                    step.item = run.item
                    step.stretch = where
                    step.facings = change
    return found


@inlined
def _tally_all(state: AnnealState, s: int) -> None:
    """Set `used` for every block that is on the stretch. The first pass clears them."""
    stretch = state.stretches[s]
    for adding in range(2):
        for index in range(stretch.first_run, stretch.first_run + stretch.runs):
            item = state.items[state.runs[index].item]
            width = state.runs[index].facings * item.width
            outer = state.blocks[item.outer]
            inner = state.blocks[item.inner]
            outer.used = adding * (outer.used + width)
            inner.used = adding * (inner.used + width)


@inlined
def _settle(state: AnnealState, count: int) -> float:
    """Bring `state.solution` up to the steps made. Returns what `profit` missed: the items' effect on each other."""
    tables = state.tables
    solution = state.solution
    missed = 0.0
    for n in range(count):
        step = state.steps[n]
        first = True
        for earlier in range(n):
            first &= state.steps[earlier].item != step.item
        if first:
            missed -= worth(tables, solution, step.item, state.items[step.item].facings)
            missed += worth(tables, solution, step.item, solution.facings[step.item])
    for n in range(count):
        i = state.steps[n].item
        before = solution.facings[i]
        after = state.items[i].facings
        if before == after:
            continue
        missed += set_facings(tables, solution, i, after)
        if state.on_stock and (before == 0 or after == 0):
            # Its shoppers now go to, or come back from, other items, whose stock then lasts a different time.
            for link in range(tables.first_out[i], tables.first_out[i + 1]):
                j = tables.out_item[link]
                other = state.items[j]
                if other.part == state.part:
                    missed += other.weight * _fault_of(state.rules.items[j], other)
                    other.demand = solution.received[j]
                    missed -= other.weight * _fault_of(state.rules.items[j], other)
    return missed


@inlined
def _fault_of(own: Any, item: Any) -> float:
    """An item's fault as it stands. `own` is its record of rules."""
    return item_fault(own, item.facings, item.units, item.demand)


@inner
def find_faults(items: Any, rules: RuleTables, by_item: Floats, by_limit: Floats) -> None:
    """Write the fault of every item and of every limit."""
    for i in range(len(by_item)):
        by_item[i] = _fault_of(rules.items[i], items[i])
    for n in range(len(by_limit)):
        by_limit[n] = limit_fault(rules.limits[n], rules.limits[n].excess)
