"""Simulated annealing over lots. A move is a random change to one or two stretches, and then their facings refitted.

No stretch is ever left overfull. The model's rules may be broken on the way, at a cost that the caller raises.
"""

import math
from typing import Any

from shelfplanner.arrays import Floats, Ints
from shelfplanner.compiled import inner
from shelfplanner.layout.lots import category_fault, find, inlined, item_fault, joining, price, shift
from shelfplanner.layout.proposals import propose
from shelfplanner.layout.rack import MOST_STEPS, Rack
from shelfplanner.search.chance import Chance, uniform
from shelfplanner.search.moves import set_facings, worth

# Refitting seldom wins back more than this, in average facings' profit, beyond what free room is worth.
_HOPE = 0.06
_ROOM_WORTH = 0.3


@inner
def anneal(rack: Rack, chance: Chance, needy: Ints, work: int, temperature: float) -> None:
    """`work` counts steps priced rather than moves, so that time is much the same on long boards and short."""
    while work > 0:
        work -= 2
        count = propose(rack, chance, needy)
        if count == 0:
            continue
        threshold = temperature * math.log(1 - uniform(chance))
        s, t = rack.steps[0].stretch, rack.steps[count - 1].stretch
        for n in range(count):
            if rack.steps[n].stretch != s:
                t = rack.steps[n].stretch
        # Refitting must not simply undo a lone step.
        kept = rack.steps[count - 1].item if count <= 3 and count != 2 else -1
        proposed, done, value, possible = count, 0, 0.0, True
        while done < count:
            step = rack.steps[done]
            item, lot = rack.items[step.item], find(rack, step.item, step.stretch)
            if item.facings + step.facings > item.most:
                possible = False
                break
            here = rack.lots[lot].facings if lot >= 0 else 0
            value += price(rack, step.item, step.stretch, here, step.facings)
            value += joining(rack, step.item, step.stretch, here, step.facings)
            shift(rack, step.item, step.stretch, lot, step.facings)
            done += 1
            work -= 3
            if done == proposed and len(needy) == 0 and _hopeless(rack, s, t, value - threshold, proposed):
                possible = False
                break
            if done == count and count < MOST_STEPS:
                count += _refit(rack, s, t, kept, count)
                work -= rack.stretches[s].lots + rack.stretches[t].lots * (s != t)
        possible &= rack.stretches[s].free >= 0 and rack.stretches[t].free >= 0
        settled = possible and value >= threshold
        if settled and value + _settle(rack, done) >= threshold:
            continue
        for n in range(done - 1, -1, -1):
            step = rack.steps[n]
            shift(rack, step.item, step.stretch, find(rack, step.item, step.stretch), -step.facings)
        if settled:
            _settle(rack, done)


@inlined
def _hopeless(rack: Rack, s: int, t: int, margin: float, count: int) -> bool:
    """Only for moves that keep all facings: refitting then has no broken rule or dropped item to make up for."""
    if count % 2 or s == t or rack.periods > 0:
        return False
    free = rack.stretches[s].free + rack.stretches[t].free
    return margin + rack.usual_profit * (_HOPE + _ROOM_WORTH * max(free, 0) / rack.usual_width) < 0


@inlined
def _refit(rack: Rack, s: int, t: int, kept: int, count: int) -> int:
    """Write the next step: the cheapest way to ease an overfull stretch, or else the best facing to add or drop."""
    if rack.stretches[t].free < 0:
        s, t = t, s
    over = -rack.stretches[s].free
    best, found, step = -math.inf if over > 0 else 1e-9 * rack.usual_profit, 0, rack.steps[count]
    for side in range(1 if over > 0 or s == t else 2):
        where = t if side else s
        stretch = rack.stretches[where]
        for index in range(stretch.first_lot, stretch.first_lot + stretch.lots):
            lot = rack.lots[index]
            item = rack.items[lot.item]
            category = rack.categories[item.category]
            shrink = over > 0 or category.width > category.max_width
            if not shrink and (item.width > stretch.free or item.facings >= item.most):
                continue
            if lot.item == kept and shrink == (rack.steps[0].facings > 0 or count > 1 and rack.steps[1].facings > 0):
                continue
            # One facing fewer may break the item's days of supply, where none at all would not.
            for whole in range(2 if shrink and item.need > 0 and lot.facings > 1 else 1):
                change = -lot.facings if whole else -1 if shrink else 1
                value = price(rack, lot.item, where, lot.facings, change)
                if over > 0:
                    value /= min(-change * item.width, over)
                if value > best:
                    best, found = value, 1
                    step.item, step.stretch, step.facings = lot.item, where, change
    return found


@inlined
def _settle(rack: Rack, count: int) -> float:
    """Bring `rack.stock` up to the steps made. Returns what `price` missed: the items' effect on each other."""
    market, stock, missed = rack.market, rack.stock, 0.0
    for n in range(count):
        step = rack.steps[n]
        first = True
        for earlier in range(n):
            first &= rack.steps[earlier].item != step.item
        if first:
            missed -= worth(market, stock, step.item, rack.items[step.item].facings)
            missed += worth(market, stock, step.item, stock.facings[step.item])
    for n in range(count):
        i = rack.steps[n].item
        before, after = stock.facings[i], rack.items[i].facings
        if before == after:
            continue
        missed += set_facings(market, stock, i, after)
        if rack.periods > 0 and (before == 0 or after == 0):
            for link in range(market.first_out[i], market.first_out[i + 1]):
                other = rack.items[market.out_item[link]]
                missed += other.weight * item_fault(other, other.facings, other.capacity)
                other.need = stock.received[market.out_item[link]] * rack.periods
                missed -= other.weight * item_fault(other, other.facings, other.capacity)
    return missed


@inner
def find_faults(items: Any, categories: Any, usual_width: float, by_item: Floats, by_category: Floats) -> None:
    for i in range(len(by_item)):
        by_item[i] = item_fault(items[i], items[i].facings, items[i].capacity)
    for c in range(len(by_category)):
        by_category[c] = category_fault(categories[c], categories[c].width, categories[c].items, usual_width)
