"""What one step of a move is worth, and how it is made. In a step, some facings of an item join or leave a stretch."""

from typing import Any

from shelfplanner.jit.compiler import inlined
from shelfplanner.layout.annealing.state import AnnealState
from shelfplanner.layout.geometry.stretches import AISLE_GAP_MM, TOP_LEVEL
from shelfplanner.rules.kernel import count_facings, item_fault, limits_cost, may_stand
from shelfplanner.search.incremental_profit import worth

# A block that passes its outline by this much pays double for it.
_RAGGED_MM = 200.0
_WIDEST_MM = 3000


@inlined
def fits(state: AnnealState, i: int, s: int) -> bool:
    """Whether item i could stand on stretch s if that were empty."""
    stretch = state.stretches[s]
    if stretch.part != state.part or state.items[i].width > stretch.length:
        return False
    return may_stand(state.rules, i, stretch.kind, stretch.owner)


@inlined
def find(state: AnnealState, i: int, s: int) -> int:
    """The run of item i on stretch s, or -1."""
    stretch = state.stretches[s]
    for run in range(stretch.first_run, stretch.first_run + stretch.runs):
        if state.runs[run].item == i:
            return run
    return -1


@inlined
def tally(state: AnnealState, i: int, s: int) -> int:
    """Set `used` of item i's two blocks to their widths on stretch s. Returns the item's run there, or -1."""
    item = state.items[i]
    stretch = state.stretches[s]
    found = -1
    outer = inner = 0
    for index in range(stretch.first_run, stretch.first_run + stretch.runs):
        run = state.runs[index]
        other = state.items[run.item]
        outer += (other.outer == item.outer) * run.facings * other.width
        inner += (other.inner == item.inner) * run.facings * other.width
        if run.item == i:
            found = index
    state.blocks[item.outer].used = outer
    state.blocks[item.inner].used = inner
    return found


@inlined
def overlaps(block: Any, stretch: Any) -> bool:
    return block.low <= stretch.row <= block.high and block.left < stretch.right and stretch.left < block.right


@inlined
def _growth(block: Any, stretch: Any, used: int) -> float:
    """Roughly the board length by which the block's outline grows if it has `used` of the stretch."""
    if used <= 0:
        return 0.0
    inside = min(block.right, stretch.right) - max(block.left, stretch.left)
    rows_off = max(block.low - stretch.row, stretch.row - block.high, 0)
    over = max(used - max(inside, 0) * block.quota, 0.0)
    sideways = over * (1 + over * (1 / _RAGGED_MM)) + min(max(-inside, 0), AISLE_GAP_MM)
    upwards = rows_off * min(block.right - block.left, _WIDEST_MM) + used if rows_off and not stretch.vacant else 0
    return (1 + 0.5 * (block.high - block.low)) * sideways + upwards


@inlined
def overhang(state: AnnealState, i: int, s: int, change: int) -> float:
    """What the step adds to the cost of blocks passing their outlines. Their `used` must be up to date."""
    item = state.items[i]
    stretch = state.stretches[s]
    cost = 0.0
    # A reserved board is its category's, wherever the outline is.
    for n in range(1 if stretch.owner >= 0 else 2):
        block = state.blocks[item.outer if n else item.inner]
        after = _growth(block, stretch, block.used + change * item.width)
        cost += block.weight * (after - _growth(block, stretch, block.used))
    return cost


@inlined
def _scatter(places: int, bays: int, rows: int, squares: int) -> float:
    """How scattered an item is: 1 for each further place, and more if its places do not touch."""
    if places < 2:
        return 0.0
    apart = (places * squares - bays * bays - rows * rows) / (places - 1) ** 3
    return (places - 1) * min(max(apart, 1.0) ** 2, 12.0)


@inlined
def placing_cost(state: AnnealState, i: int, s: int, sign: int) -> float:
    """The cost of a new run (1) or of the end of one (-1): its level, its blocks, and its item's other places."""
    item = state.items[i]
    stretch = state.stretches[s]
    costs = state.costs
    cost = costs.off_eye * item.rich * stretch.off_eye + costs.level * item.bulky * stretch.level
    if item.hefty and stretch.level > TOP_LEVEL:
        cost += costs.on_top
    if not stretch.vacant:
        if stretch.owner < 0 and not overlaps(state.blocks[item.outer], stretch):
            cost += costs.outside_outer
        if not overlaps(state.blocks[item.inner], stretch):
            cost += costs.outside_inner
    if stretch.board == item.home or stretch.board == item.second_home:
        cost -= costs.moved
    after = _scatter(
        item.places + sign,
        item.bays + sign * stretch.bay,
        item.rows + sign * stretch.row,
        item.squares + sign * (stretch.bay**2 + stretch.row**2),
    )
    return sign * cost + costs.split * (after - _scatter(item.places, item.bays, item.rows, item.squares))


@inlined
def profit(state: AnnealState, i: int, s: int, change: int) -> float:
    """The step's profit, less its work and the cost of broken rules. Other items are as before the move began."""
    item = state.items[i]
    before = item.facings
    after = before + change
    value = worth(state.tables, state.solution, i, after) - worth(state.tables, state.solution, i, before)
    value += state.change_cost * ((after == item.today) - (before == item.today))
    value += item.bonus * (min(after, item.wanted) - min(before, item.wanted))
    own = state.rules.items[i]
    if own.least > 0 or own.on_stock:
        units = item.units + change * state.rules.holds[i, state.stretches[s].kind]
        value -= item.weight * item_fault(own, after, units, item.demand)
        value += item.weight * item_fault(own, before, item.units, item.demand)
    return value - limits_cost(state.rules, i, before, after)


@inlined
def shift(state: AnnealState, i: int, s: int, run: int, change: int) -> None:
    """Make the step, on the item's run if it has one there. `state.solution` is left as it was."""
    item = state.items[i]
    stretch = state.stretches[s]
    runs_added = 0
    if run < 0:
        runs_added = 1
        run = stretch.first_run + stretch.runs
        state.runs[run].item = i
        state.runs[run].facings = 0
    state.runs[run].facings += change
    if state.runs[run].facings == 0:
        runs_added = -1
        last = state.runs[stretch.first_run + stretch.runs - 1]
        state.runs[run].item = last.item
        state.runs[run].facings = last.facings
    count_facings(state.rules, i, item.facings, item.facings + change)
    item.facings += change
    stretch.free -= change * item.width
    if state.on_stock:
        item.units += change * state.rules.holds[i, stretch.kind]
    if runs_added != 0:
        stretch.runs += runs_added
        stretch.free -= runs_added * state.gap
        item.places += runs_added
        item.bays += runs_added * stretch.bay
        item.rows += runs_added * stretch.row
        item.squares += runs_added * (stretch.bay**2 + stretch.row**2)
