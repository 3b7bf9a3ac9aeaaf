"""One step on the shelves: some facings of an item join or leave a segment. What it is worth, and how it is made."""

from typing import Any

from shelfplanner.demand.response import lift
from shelfplanner.jit.compiler import inlined
from shelfplanner.layout.annealing.state import AnnealState
from shelfplanner.layout.geometry.segments import AISLE_GAP_MM
from shelfplanner.rules.supply import DAYS_SLACK
from shelfplanner.search.incremental_profit import worth

# However slightly a rule is broken, it costs as much as this many millimetres.
_BROKEN_MM = 10.0
# A block that passes its outline by this much pays double for it.
_RAGGED_MM = 200.0
_WIDEST_MM = 3000

compiled_lift = inlined(lift)


@inlined
def fits(state: AnnealState, i: int, s: int) -> bool:
    item, segment = state.items[i], state.segments[s]
    return (
        segment.part == state.part
        and state.allowed[i, segment.kind]
        and item.width <= segment.length
        and (segment.owner < 0 or segment.owner == item.category)
    )


@inlined
def item_fault(item: Any, facings: int, capacity: int) -> float:
    """By how many millimetres the item falls short of its minimum facings and days of supply."""
    short = float(max(0, item.least - facings))
    if item.need > 0 and facings > 0:
        needed = item.need * compiled_lift(facings, item.elasticity) * (1 - DAYS_SLACK / 2)
        if capacity < needed:
            short += facings * min(needed / max(capacity, 1) - 1, 3.0) + 0.5
    return short * item.width + _BROKEN_MM if short > 0 else 0.0


@inlined
def category_fault(category: Any, width: int, items: int, usual_width: float) -> float:
    wrong = max(category.min_width - width, width - category.max_width, 0)
    miscount = max(category.min_items - items, items - category.max_items, 0)
    return wrong + 2 * usual_width * miscount + _BROKEN_MM if wrong + miscount > 0 else 0.0


@inlined
def find(state: AnnealState, i: int, s: int) -> int:
    """The run of item i on segment s, or -1."""
    segment = state.segments[s]
    for run in range(segment.first_run, segment.first_run + segment.runs):
        if state.runs[run].item == i:
            return run
    return -1


@inlined
def tally(state: AnnealState, i: int, s: int) -> int:
    """Like `find`, and sets `used` for item i's two blocks."""
    item, segment, found, outer, inner = state.items[i], state.segments[s], -1, 0, 0
    for index in range(segment.first_run, segment.first_run + segment.runs):
        run = state.runs[index]
        other = state.items[run.item]
        outer += (other.outer == item.outer) * run.facings * other.width
        inner += (other.inner == item.inner) * run.facings * other.width
        if run.item == i:
            found = index
    state.blocks[item.outer].used, state.blocks[item.inner].used = outer, inner
    return found


@inlined
def _growth(block: Any, segment: Any, used: int) -> float:
    """Roughly the board length by which the block's outline grows if it has `used` of the segment."""
    inside = min(block.right, segment.right) - max(block.left, segment.left)
    rows_off = max(block.low - segment.row, segment.row - block.high, 0)
    over = max(used - max(inside, 0) * block.quota, 0.0)
    sideways = over * (1 + over * (1 / _RAGGED_MM)) + min(max(-inside, 0), AISLE_GAP_MM)
    upwards = rows_off * min(block.right - block.left, _WIDEST_MM) + used if rows_off else 0
    return (1 + 0.5 * (block.high - block.low)) * sideways + upwards if used > 0 else 0.0


@inlined
def overhang(state: AnnealState, i: int, s: int, change: int) -> float:
    """What the step adds to the cost of blocks passing their outlines. Their `used` must be up to date."""
    item, segment, cost = state.items[i], state.segments[s], 0.0
    for n in range(1 if segment.owner >= 0 else 2):
        block = state.blocks[item.outer if n else item.inner]
        after = _growth(block, segment, block.used + change * item.width)
        cost += block.weight * (after - _growth(block, segment, block.used))
    return cost


@inlined
def _scatter(places: int, bays: int, rows: int, squares: int) -> float:
    """1 for each further place of an item, and more if its places do not touch."""
    if places < 2:
        return 0.0
    apart = (places * squares - bays * bays - rows * rows) / (places - 1) ** 3
    return (places - 1) * min(max(apart, 1.0) ** 2, 12.0)


@inlined
def placing_cost(state: AnnealState, i: int, s: int, sign: int) -> float:
    """The cost of a new run (1) or of the end of one (-1): its level, its item's other places, and where it stood."""
    item, segment, costs = state.items[i], state.segments[s], state.costs
    cost = sign * costs.level * (item.rich * segment.off_eye + item.bulky * segment.level)
    if segment.board == item.home or segment.board == item.second_home:
        cost -= sign * costs.moved
    after = _scatter(
        item.places + sign,
        item.bays + sign * segment.bay,
        item.rows + sign * segment.row,
        item.squares + sign * (segment.bay**2 + segment.row**2),
    )
    return cost + costs.split * (after - _scatter(item.places, item.bays, item.rows, item.squares))


@inlined
def profit(state: AnnealState, i: int, s: int, change: int) -> float:
    """The step's profit, less its work and the cost of broken rules. Other items are as before the move began."""
    item = state.items[i]
    category, after = state.categories[item.category], item.facings + change
    value = worth(state.tables, state.solution, i, after) - worth(state.tables, state.solution, i, item.facings)
    value += state.change_cost * ((after == item.today) - (item.facings == item.today))
    value += item.bonus * (min(after, item.wanted) - min(item.facings, item.wanted))
    if item.least > 0 or item.need > 0:
        more = change * state.units[i, state.segments[s].kind] if item.need > 0 else 0
        value -= item.weight * (
            item_fault(item, after, item.capacity + more) - item_fault(item, item.facings, item.capacity)
        )
    stocked = category.items + (after > 0) - (item.facings > 0)
    return value - category.weight * (
        category_fault(category, category.width + change * item.width, stocked, state.usual_width)
        - category_fault(category, category.width, category.items, state.usual_width)
    )


@inlined
def shift(state: AnnealState, i: int, s: int, run: int, change: int) -> None:
    """Make the step, on the item's run if it has one there. `state.solution` is left as it was."""
    item, segment = state.items[i], state.segments[s]
    category, width = state.categories[item.category], change * item.width
    sign = 0
    if run < 0:
        run, sign = segment.first_run + segment.runs, 1
        state.runs[run].item, state.runs[run].facings = i, 0
    state.runs[run].facings += change
    if state.runs[run].facings == 0:
        last, sign = state.runs[segment.first_run + segment.runs - 1], -1
        state.runs[run].item, state.runs[run].facings = last.item, last.facings
    category.items += (item.facings + change > 0) - (item.facings > 0)
    category.width += width
    item.facings += change
    segment.free -= width
    if state.periods > 0:
        item.capacity += change * state.units[i, segment.kind]
    if sign != 0:
        segment.runs += sign
        segment.free -= sign * state.gap
        item.places += sign
        item.bays += sign * segment.bay
        item.rows += sign * segment.row
        item.squares += sign * (segment.bay**2 + segment.row**2)
