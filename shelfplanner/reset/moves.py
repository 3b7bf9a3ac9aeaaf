"""Kernels that draw one move: resize, extend, move, swap or restore an item, then make its stretches fit again."""

import math

from shelfplanner.arrays import whole
from shelfplanner.jit.compiler import inlined
from shelfplanner.jit.rng import Rng, below, uniform
from shelfplanner.reset.accounting import has_headroom, may_grow_on, set_run
from shelfplanner.reset.blocks import shelves_from_home
from shelfplanner.reset.places import home_place, run_on, spot_near_brand, standing_run, tidy_place
from shelfplanner.reset.state import MAX_STEPS, NOWHERE, ResetState
from shelfplanner.rules.kernel import NO_TERM, excess_of, facings_allowed, relief_per_facing, tightest_term
from shelfplanner.search.incremental_profit import gain

# A draw below each of these chooses that kind of move; above them all, the item is resized.
_RESTORE = 0.25
_EXTEND = 0.55
_MOVE = 0.7
_SWAP = 0.75
_EXCHANGE = 0.9
# Steps are kept in hand for those that a move must finish.
_STEPS_FREE = MAX_STEPS - 8


@inlined
def propose(state: ResetState, rng: Rng, item: int, price: float) -> bool:
    """Alter the item and its neighbours, in the journal. False if the move came to nothing and must be taken back.

    `price` is that of one change.
    """
    own = state.items[item]
    run = standing_run(state, rng, item)
    draw = uniform(rng)
    if 3 * (own.end_run - own.first_run) > _STEPS_FREE:
        # An item in very many places is only resized.
        draw = 1.0
    # A limit that is broken already need not be put right by this one move.
    term = tightest_term(state.rules, item)
    if excess_of(state.rules, term) > 0:
        term = NO_TERM
    if draw < _RESTORE and own.changed:
        made = _restore(state, item)
    elif run != NOWHERE and _MOVE <= draw < _SWAP:
        made = _swap(state, rng, item, run)
    elif run != NOWHERE and draw >= _EXCHANGE:
        made = _resize(state, rng, item, run)
    else:
        s, x = _stretch_to_grow_on(state, rng, item, run, draw)
        made = s != NOWHERE and _exchange(state, rng, item, s, x, price)
    for index in range(state.totals[0].steps if made else 0):
        s = state.journal[index].stretch
        if index == 0 or s != state.journal[index - 1].stretch:
            if not _make_room(state, rng, s, item, term, price):
                return False
            _fill(state, rng, s, item, price)
    return made


@inlined
def _stretch_to_grow_on(state: ResetState, rng: Rng, item: int, run: int, draw: float) -> tuple[int, int]:
    """The stretch, or NOWHERE, and the point at which to give the item facings: at its run, or near its brand.

    If the draw is to move the run, it is taken off here.
    """
    if run != NOWHERE and draw >= _SWAP:
        return state.runs[run].stretch, 0
    s, x = spot_near_brand(state, rng, item)
    if run == NOWHERE or draw < _EXTEND:
        # An item that stands outside the section too gets no further place.
        return NOWHERE if state.items[item].fixed else s, x
    if s == NOWHERE or s == state.runs[run].stretch:
        return NOWHERE, x
    set_run(state, run, s, whole(0), whole(0))
    return s, x


@inlined
def _exchange(state: ResetState, rng: Rng, item: int, s: int, x: int, price: float) -> bool:
    """Give the item a stretch's free length, and as much of one neighbour's as pays best."""
    stretch = state.stretches[s]
    tables = state.tables
    rules = state.rules
    facings = state.solution.facings[item]
    width = tables.width[item]
    free = stretch.length - stretch.used - state.gap * (run_on(state, item, s) == NOWHERE)
    term = tightest_term(rules, item)
    least = max(1, rules.items[item].least - facings)
    most = rules.items[item].most - facings
    added = min(most, free // width, facings_allowed(rules, term, whole(0)))
    best = gain(tables, state.solution, item, facings + added) if added >= least else -math.inf
    donor = NOWHERE
    cut = 0
    for place in range(stretch.count):
        run = state.order[s, place]
        other = state.runs[run].item
        if other == item or uniform(rng) < 0.25:
            continue
        theirs = state.solution.facings[other]
        fee = price * (state.items[other].changed == 0)
        relief = relief_per_facing(rules, term, other)
        reached = 0
        for count in range(1, min(state.runs[run].facings, theirs - rules.items[other].least) + 1):
            fitting = (free + count * tables.width[other]) // width
            more = min(most, fitting, facings_allowed(rules, term, count * relief))
            if more >= least and (more > reached or count == theirs):
                reached = more
                worth = gain(tables, state.solution, item, facings + more) - fee
                worth += gain(tables, state.solution, other, theirs - count)
                if worth > best:
                    best = worth
                    donor = run
                    cut = count
                    added = more
    if best == -math.inf or not _stand(state, item, s, x, added):
        return False
    if donor != NOWHERE:
        set_run(state, donor, s, whole(0), state.runs[donor].facings - cut)
    return True


@inlined
def _resize(state: ResetState, rng: Rng, item: int, run: int) -> bool:
    """Give the item other facings within its bounds, most often one more or fewer, by altering this run."""
    own = state.rules.items[item]
    record = state.runs[run]
    now = state.solution.facings[item]
    draw = uniform(rng)
    if draw < 0.3:
        total = now + 1
    elif draw < 0.6:
        total = now - 1
    elif draw < 0.7:
        total = 0
    else:
        total = below(rng, own.most + 1)
    facings = max(0, record.facings + min(max(total, own.least), own.most) - now)
    if facings == record.facings or (facings > record.facings and not may_grow_on(state, item, record.stretch)):
        return False
    set_run(state, run, record.stretch, whole(0), facings)
    return True


@inlined
def _restore(state: ResetState, item: int) -> bool:
    """Put the item back as it stands today."""
    own = state.items[item]
    # Runs shrink first, so that the item never has more facings than its tables reach.
    for growing in (False, True):
        for index in range(own.first_run, own.end_run):
            run = state.runs[index]
            if run.facings == run.home_facings or (run.facings < run.home_facings) != growing:
                continue
            if state.stretches[run.stretch].count == state.order.shape[1]:
                return False
            set_run(state, whole(index), run.stretch, home_place(state, whole(index)), run.home_facings)
    return True


@inlined
def _swap(state: ResetState, rng: Rng, item: int, run: int) -> bool:
    """Swap a run of the item with one near its brand. Each takes about the length that the other leaves."""
    t, _ = spot_near_brand(state, rng, item)
    s = state.runs[run].stretch
    if t in (NOWHERE, s) or not state.stretches[t].count:
        return False
    other = state.order[t, below(rng, state.stretches[t].count)]
    if not state.items[state.runs[other].item].changed:
        other = state.order[t, below(rng, state.stretches[t].count)]
    partner = state.runs[other].item
    if partner == item:
        return False
    destinations = (item, t, state.runs[other].x), (partner, s, state.runs[run].x)
    for leaving in (run, other):
        set_run(state, leaving, s, whole(0), whole(0))
    made = True
    for mover, where, x in destinations:
        made = made and _stand(state, mover, where, x, _fitting(state, mover, where))
    return made


@inlined
def _fitting(state: ResetState, item: int, s: int) -> int:
    """The facings of the item that the stretch's free length takes, but at least one, within the item's bounds."""
    own = state.rules.items[item]
    stretch = state.stretches[s]
    facings = state.solution.facings[item]
    fit = (stretch.length - stretch.used - state.gap) // state.tables.width[item]
    return min(max(fit, 1, own.least - facings), own.most - facings)


@inlined
def _stand(state: ResetState, item: int, s: int, x: int, facings: int) -> bool:
    """Add facings of the item to a stretch: to its run there, or in its place of today, or in a new run near `x`."""
    if facings <= 0 or state.stretches[s].count == state.order.shape[1] or not may_grow_on(state, item, s):
        return False
    run = run_on(state, item, s)
    place = 0
    for index in range(state.items[item].first_run, state.items[item].end_run):
        if run != NOWHERE:
            break
        record = state.runs[index]
        if record.home_facings and record.stretch == s:
            run = index
            place = home_place(state, run)
        elif not (record.home_facings or record.facings):
            run = index
            place = tidy_place(state, item, s, x)
            if state.careful:
                record.strayed = shelves_from_home(state, item, state.stretches[s].board) ** 2
    if run == NOWHERE or not (state.runs[run].home_facings or has_headroom(state, item, s)):
        return False
    set_run(state, run, s, place, state.runs[run].facings + facings)
    return True


@inlined
def _make_room(state: ResetState, rng: Rng, s: int, item: int, term: int, price: float) -> bool:
    """Take facings from the item's neighbours, the cheaper ones more often, until the stretch and a limit hold.

    `term` is the item's in that limit.
    """
    stretch = state.stretches[s]
    tables = state.tables
    while True:
        over = stretch.used - stretch.length
        excess = excess_of(state.rules, term)
        if (over <= 0 and excess <= 0) or (stretch.altered == 0 and stretch.excused):
            return True
        chosen = NOWHERE
        cut = 0
        cheapest = 0.0
        for _ in range(3 if stretch.count else 0):
            run = state.order[s, below(rng, stretch.count)]
            other = state.runs[run].item
            width = tables.width[other]
            facings = state.solution.facings[other]
            relief = relief_per_facing(state.rules, term, other)
            # The length that this neighbour would have to give up.
            need = max(over, -(-excess * width // relief)) if relief > 0 else over
            spare = min(state.runs[run].facings, facings - state.rules.items[other].least)
            if other == item or need <= 0 or spare <= 0:
                continue
            draw = uniform(rng)
            count = min(spare, -(-need // width))
            if draw < 0.3:
                count = 1 if draw < 0.2 else spare
            loss = price * (state.items[other].changed == 0) - gain(tables, state.solution, other, facings - count)
            loss /= min(need, count * width)
            if chosen == NOWHERE or loss < cheapest:
                chosen = run
                cut = count
                cheapest = loss
        if chosen == NOWHERE or state.totals[0].steps >= _STEPS_FREE:
            return False
        set_run(state, chosen, s, whole(0), state.runs[chosen].facings - cut)


@inlined
def _fill(state: ResetState, rng: Rng, s: int, item: int, price: float) -> None:
    """Give the stretch's free length to the item's neighbours that earn most from it."""
    stretch = state.stretches[s]
    tables = state.tables
    rules = state.rules
    while state.totals[0].steps < _STEPS_FREE:
        singly = uniform(rng) < 0.5
        free = stretch.length - stretch.used
        chosen = NOWHERE
        added = 0
        best = 0.0
        for place in range(stretch.count):
            run = state.order[s, place]
            other = state.runs[run].item
            if other == item or free < tables.width[other] or not may_grow_on(state, other, s):
                continue
            facings = state.solution.facings[other]
            allowed = facings_allowed(rules, tightest_term(rules, other), whole(0))
            count = min(free // tables.width[other], rules.items[other].most - facings, allowed)
            if count <= 0:
                continue
            if singly and state.items[other].changed:
                count = 1
            worth = gain(tables, state.solution, other, facings + count) - price * (state.items[other].changed == 0)
            if singly:
                worth /= count * tables.width[other]
            if worth > best:
                chosen = run
                added = count
                best = worth
        if chosen == NOWHERE:
            return
        set_run(state, chosen, s, whole(0), state.runs[chosen].facings + added)
