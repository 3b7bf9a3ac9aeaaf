"""Random moves for the annealer. Each writes its steps to `state.steps`, removals first, and returns their number."""

from typing import Any

from shelfplanner.arrays import Ints
from shelfplanner.jit.compiler import inlined
from shelfplanner.jit.rng import Rng, below, uniform
from shelfplanner.layout.annealing.move_cost import fits, overlaps
from shelfplanner.layout.annealing.state import AnnealState
from shelfplanner.rules.kernel import stock_shortage
from shelfplanner.search.incremental_profit import gain

_MOST_LOTS_EXCHANGED = 6
_FURTHEST_GAP = 40
# Working on this many stretches at a time keeps a large store's data in the processor's cache.
_WINDOW = 64
# The kinds of move, by where each one's share of the range from 0 to 1 ends. The rest exchange whole boards.
_BRING_IN = 0.3
_WIDEN = 0.38
_NARROW = 0.4
_DROP = 0.42
_MOVE_PART = 0.52
_SPILL = 0.54
_EXCHANGE = 0.95
# The share of moves to a board that touches, rather than to one within the item's brand.
_NEAR = 0.35


@inlined
def propose(state: AnnealState, rng: Rng, needy: Ints, window: int) -> int:
    """Draw one move. Some bring in one of the `needy` items, which had a part in a broken rule when last looked at.

    The others begin in the window: the stretches that follow the one numbered `window`.
    """
    kind = uniform(rng)
    if kind < _BRING_IN:
        rescue = len(needy) > 0 and kind < 0.6 * _BRING_IN
        i = needy[below(rng, len(needy))] if rescue else _worth_stocking(state, rng, window)
        return _bring_in(state, rng, i, rescue)
    # The emptiest of a few stretches has most to gain.
    s = _in_window(state, rng, window)
    for _ in range(below(rng, 5)):
        other = _in_window(state, rng, window)
        if state.stretches[other].runs > 0 and state.stretches[other].free > state.stretches[s].free:
            s = other
    stretch = state.stretches[s]
    if stretch.runs == 0:
        return 0
    run = state.runs[stretch.first_run + below(rng, stretch.runs)]
    if kind < _WIDEN:
        return _step(state, 0, run.item, s, 1)
    if kind < _DROP:
        return _step(state, 0, run.item, s, -1 if kind < _NARROW else -run.facings)
    t = _near(state, rng, s) if uniform(rng) < _NEAR else _in_block(state, rng, state.items[run.item].inner, s)
    if state.costs.outside_outer > 0:
        # Blocks hold so firmly that a board which its own cannot use must be offered to others.
        other = _in_window(state, rng, window)
        if state.stretches[other].vacant:
            t = other
    if t == s or not fits(state, run.item, t):
        return 0
    # Few moves onto the boards of other categories are worth pricing.
    if not overlaps(state.blocks[state.items[run.item].outer], state.stretches[t]) and uniform(rng) < 0.9:
        return 0
    if kind < _MOVE_PART:
        moved = 1 + below(rng, run.facings)
        return _step(state, _step(state, 0, run.item, s, -moved), run.item, t, moved)
    if kind < _SPILL:
        return _step(state, 0, run.item, t, 1)
    return _exchange(state, rng, run, s, t, kind > _EXCHANGE)


@inlined
def _step(state: AnnealState, count: int, i: int, s: int, facings: int) -> int:
    """Write a step after the first `count`, and return the new count."""
    step = state.steps[count]
    step.item = i
    step.stretch = s
    step.facings = facings
    return count + 1


@inlined
def _in_window(state: AnnealState, rng: Rng, window: int) -> int:
    """A random stretch of the window."""
    count = len(state.within)
    at = window + below(rng, min(_WINDOW, count))
    return state.within[at if at < count else at - count]


@inlined
def _one_at(state: AnnealState, rng: Rng, bay: int, low: int, high: int, otherwise: int) -> int:
    """A stretch in these rows of the bay, if there is one."""
    bays, rows = state.first_at.shape
    if bay < 0 or bay >= bays or low < 0 or high + 1 >= rows:
        return otherwise
    first = state.first_at[bay, low]
    last = state.first_at[bay, high + 1]
    return first + below(rng, last - first) if last > first else otherwise


@inlined
def _near(state: AnnealState, rng: Rng, s: int) -> int:
    """A stretch on the same board or on one that touches it."""
    stretch = state.stretches[s]
    side = below(rng, 11)
    bay = stretch.bay + (side == 0 or side == 1) - (side == 2 or side == 3)
    row = stretch.row + (4 <= side < 7) - (7 <= side < 10)
    return _one_at(state, rng, bay, row, row, s)


@inlined
def _in_block(state: AnnealState, rng: Rng, b: int, otherwise: int) -> int:
    """A random stretch of block b, if it has one."""
    block = state.blocks[b]
    bay = block.first_bay + below(rng, block.last_bay - block.first_bay + 1)
    return _one_at(state, rng, bay, block.low, block.high, otherwise)


@inlined
def _worth_stocking(state: AnnealState, rng: Rng, window: int) -> int:
    """The best for its width of a few unstocked items of one category."""
    stretch = state.stretches[_in_window(state, rng, window)]
    # Now and then any category, since one may have nothing on the shelves.
    anywhere = stretch.runs == 0 or uniform(rng) < 0.1
    best = below(rng, len(state.items)) if anywhere else state.runs[stretch.first_run + below(rng, stretch.runs)].item
    first = state.first_member[state.items[best].category]
    count = state.first_member[state.items[best].category + 1] - first
    most = -1e300
    for _ in range(1 + below(rng, 16)):
        i = state.members[first + below(rng, count)]
        item = state.items[i]
        if item.facings == 0 and item.most > 0:
            rate = gain(state.tables, state.solution, i, 1) / item.width
            if rate > most:
                best = i
                most = rate
    return best


@inlined
def _bring_in(state: AnnealState, rng: Rng, i: int, rescue: bool) -> int:
    """A move that stocks item i in or near its block. A rescue may also add to an item that is stocked."""
    item = state.items[i]
    if item.part != state.part or item.facings >= item.most or (item.facings > 0 and not rescue):
        return 0
    s = _in_block(state, rng, item.inner if uniform(rng) < 0.9 else item.outer, below(rng, len(state.stretches)))
    # Further and further afield, for an item that its block has no place for.
    for tries in range(12):
        if fits(state, i, s) and uniform(rng) > (0.4 if rescue else 0.05):
            break
        s = _near(state, rng, s) if tries < 4 else below(rng, len(state.stretches))
    if rescue and uniform(rng) < 0.3:
        return _into_gap(state, rng, i, s)
    stretch = state.stretches[s]
    if not fits(state, i, s):
        return 0
    own = state.rules.items[i]
    facings = max(1, own.least - item.facings, (item.wanted - item.facings) * below(rng, 2))
    while own.on_stock and item.facings + facings < item.most:
        units = item.units + facings * state.rules.holds[i, stretch.kind]
        if not stock_shortage(own, item.facings + facings, units, item.demand):
            break
        facings += 1
    if rescue and uniform(rng) < 0.3:
        facings = 1 + below(rng, facings)
    count = 0
    if stretch.runs > 0 and uniform(rng) < 0.4:
        # Another item gives way: off the shelves, or onto a board nearby.
        out = state.runs[stretch.first_run + below(rng, stretch.runs)]
        t = _near(state, rng, s)
        if out.item != i:
            count = _step(state, count, out.item, s, -out.facings)
            if t != s and fits(state, out.item, t) and uniform(rng) < 0.5:
                count = _step(state, count, out.item, t, out.facings)
    return _step(state, count, i, s, min(facings, stretch.length // item.width))


@inlined
def _into_gap(state: AnnealState, rng: Rng, i: int, s: int) -> int:
    """A move that puts item i on the stretch nearest to s, along the walk, that has room for it, or nearly."""
    item = state.items[i]
    needed = (item.width + state.gap) * (1.0 if uniform(rng) < 0.5 else 0.3 + 0.7 * uniform(rng))
    for tries in range(_FURTHEST_GAP):
        t = (s + (tries + 1) // 2 * (1 if tries % 2 else -1)) % len(state.stretches)
        stretch = state.stretches[t]
        if stretch.free >= needed and fits(state, i, t):
            lacking = state.rules.items[i].least - item.facings
            return _step(state, 0, i, t, max(1, min(lacking, (stretch.free - state.gap) // item.width)))
    return 0


@inlined
def _exchange(state: AnnealState, rng: Rng, first: Any, s: int, t: int, whole: bool) -> int:
    """A move that sends the run `first` from s to t, and then more either way, mostly to even out the widths."""
    count = _step(state, 0, first.item, s, -first.facings)
    sent = first.facings * state.items[first.item].width
    for _ in range(_MOST_LOTS_EXCHANGED * 2 if whole else 3):
        over_t = sent - state.stretches[t].free
        over_s = -sent - state.stretches[s].free
        if not whole and uniform(rng) * 1.5 * state.usual_width > max(over_s, over_t) + 0.3 * state.usual_width:
            break
        source, target = (t, s) if over_t > over_s else (s, t)
        stretch = state.stretches[source]
        start = below(rng, stretch.runs)
        chosen = -1
        for offset in range(min(stretch.runs, _MOST_LOTS_EXCHANGED)):
            index = stretch.first_run + (start + offset) % stretch.runs
            usable = fits(state, state.runs[index].item, target)
            for earlier in range(count):
                usable &= state.steps[earlier].item != state.runs[index].item
            if usable:
                chosen = index
                break
        if chosen < 0:
            break
        run = state.runs[chosen]
        count = _step(state, count, run.item, source, -run.facings)
        sent += run.facings * state.items[run.item].width * (1 if source == s else -1)
    for earlier in range(count):
        step = state.steps[earlier]
        _step(state, count + earlier, step.item, s + t - step.stretch, -step.facings)
    return 2 * count
