"""Kernels that alter one run, and keep the profit, the work, the broken rules and the blocks' squareness up to date.

`set_run` is cheap and follows profit, limits and changes at once. `settle` then lays the altered stretches out and
measures the rest, so a move that loses too much is taken back before that is paid for.
"""

from shelfplanner.arrays import whole
from shelfplanner.jit.compiler import inlined, inner
from shelfplanner.reset.blocks import count_breaks, mark_blocks, measure_blocks
from shelfplanner.reset.state import NOWHERE, SPARE_RUNS, ResetState
from shelfplanner.rules.kernel import count_facings, facings_astray, limit_fault, may_stand, stock_astray
from shelfplanner.search.incremental_profit import set_facings

# Faults rank the rules, where not all can be kept. A manager's bounds on an item outrank its place and its stock.
_PER_FACING = 3000
_MISPLACED_OR_SHORT = 1000
_PER_OVERFLOW_MM = 100
# The score of a run that `_lay_out` leaves where it stands today.
_STAYS = -1


@inlined
def may_grow_on(state: ResetState, item: int, s: int) -> bool:
    """Whether the item may be given facings on stretch s. Today it may stand where it should not."""
    stretch = state.stretches[s]
    return may_stand(state.rules, item, stretch.kind, stretch.owner)


@inlined
def has_headroom(state: ResetState, item: int, s: int) -> bool:
    """Whether the item is sure not to be too tall for stretch s, by `Clearance`. In literal planning it always is."""
    own = state.items[item]
    board = state.stretches[s].board
    safe = own.tall <= state.boards[board].clear
    for index in range(own.first_vouched, 0 if safe else own.end_vouched):
        safe |= state.vouched[index] == board
    return safe


@inlined
def _place_of(state: ResetState, run: int) -> int:
    """A standing run's place in its stretch, from the left."""
    s = state.runs[run].stretch
    place = 0
    while state.order[s, place] != run:
        place += 1
    return place


@inlined
def set_run(state: ResetState, run: int, s: int, place: int, facings: int) -> None:
    """Give a run these facings, and note the step in the journal. `s` and `place` matter only if it had none."""
    totals = state.totals[0]
    record = state.runs[run]
    if record.facings:
        s = record.stretch
        place = _place_of(state, run)
    step = state.journal[totals.steps]
    step.run = run
    step.stretch = s
    step.place = place
    step.facings = record.facings
    step.strayed = record.strayed
    totals.steps += 1
    _alter(state, run, s, place, facings)


@inlined
def take_back(state: ResetState) -> None:
    """Undo the steps in the journal. It keeps them, for `settle`."""
    for index in range(state.totals[0].steps - 1, -1, -1):
        step = state.journal[index]
        state.runs[step.run].strayed = step.strayed
        _alter(state, step.run, step.stretch, step.place, step.facings)


@inlined
def _alter(state: ResetState, run: int, s: int, place: int, facings: int) -> None:
    """Give a run these facings at this place of stretch s, and bring the cheap sums up to date."""
    totals = state.totals[0]
    record = state.runs[run]
    stretch = state.stretches[s]
    order = state.order
    item = record.item
    before = record.facings
    if before == 0:
        for later in range(stretch.count, place, -1):
            order[s, later] = order[s, later - 1]
        order[s, place] = run
        record.stretch = s
        record.board = stretch.board
        totals.strayed += record.strayed
        stretch.count += 1
        stretch.used += state.gap
    if facings == 0:
        totals.strayed -= record.strayed
        stretch.count -= 1
        stretch.used -= state.gap
        for later in range(place, stretch.count):
            order[s, later] = order[s, later + 1]
    record.facings = facings
    grown = (facings - before) * state.tables.width[item]
    differs = whole(facings != record.home_facings) - whole(before != record.home_facings)
    stretch.used += grown
    stretch.altered += differs
    own = state.items[item]
    totals.changes += whole(own.changed + differs > 0) - whole(own.changed > 0)
    own.changed += differs
    standing = own.standing + whole(facings > 0) - whole(before > 0)
    totals.splits += max(standing, 1) - max(own.standing, 1)
    own.standing = standing
    total = state.solution.facings[item] + facings - before
    totals.width += grown
    totals.fault += count_facings(state.rules, item, state.solution.facings[item], total)
    totals.profit += set_facings(state.tables, state.solution, item, total)


@inlined
def settle(state: ResetState) -> None:
    """Bring all that the journal's steps affect up to date."""
    steps = state.totals[0].steps
    tables = state.tables
    for index in range(steps):
        step = state.journal[index]
        first = True
        for earlier in range(index):
            first &= state.journal[earlier].stretch != step.stretch
        if first:
            _lay_out(state, step.stretch)
    for index in range(steps):
        item = state.runs[state.journal[index].run].item
        _judge_item(state, item)
        mark_blocks(state, item)
        # Its shoppers go to other items, whose stock then lasts a different time.
        for link in range(tables.first_out[item], tables.first_out[item + 1] if state.on_stock else 0):
            if tables.out_item[link] < len(state.items):
                _judge_item(state, tables.out_item[link])
    for index in range(steps):
        step = state.journal[index]
        count = state.stretches[step.stretch].count
        # The step's own run, which may have left, and then those that it may have slid.
        for place in range(-1, count):
            run = step.run if place < 0 else state.order[step.stretch, place]
            measure_blocks(state, state.runs[run].item)


@inner
def settle_all(state: ResetState, is_new: bool) -> None:
    """Judge every item again. For a new state, work out every other sum too."""
    totals = state.totals[0]
    if is_new:
        for limit in state.rules.limits:
            totals.fault += limit_fault(limit, limit.excess)
        for s in range(len(state.stretches)):
            _lay_out(state, whole(s))
    for item in range(len(state.items)):
        if is_new:
            own = state.items[item]
            misplaced, own.astray_today = _place_and_stock(state, whole(item))
            own.excused &= misplaced or own.astray_today > 0
            totals.width += state.solution.facings[item] * state.tables.width[item]
        _judge_item(state, whole(item))
        mark_blocks(state, whole(item))
    for item in range(len(state.items)):
        measure_blocks(state, whole(item))


@inlined
def _lay_out(state: ResetState, s: int) -> None:
    """Stand a stretch's runs in their order, sliding as few unchanged ones as will do."""
    totals = state.totals[0]
    stretch = state.stretches[s]
    free = stretch.length - stretch.used
    as_today = stretch.altered == 0 and (stretch.excused != 0 or free < 0)
    fault = 0 if as_today and stretch.excused else max(0, -free) * _PER_OVERFLOW_MM
    totals.fault += fault - stretch.fault
    stretch.fault = fault
    offset = _choose_runs_that_stay(state, s)
    packed = stretch.left
    touched = stretch.altered > 0
    for place in range(stretch.count):
        run = state.runs[state.order[s, place]]
        if state.chain[place].score == _STAYS:
            offset = state.chain[place].offset
        x = run.home_x if as_today else packed + offset
        packed += run.facings * state.tables.width[run.item] + state.gap
        touched |= x != run.home_x
        if x != run.x:
            run.x = x
            _count_slide(state, run.item)
            mark_blocks(state, run.item)
    if state.careful:
        count_breaks(state, s)
    board = state.boards[stretch.board]
    now = board.touched + whole(touched) - stretch.touched
    totals.changes += board.strays * (whole(now > 0) - whole(board.touched > 0))
    board.touched = now
    stretch.touched = whole(touched)


@inlined
def _choose_runs_that_stay(state: ResetState, s: int) -> int:
    """Mark in `state.chain` the most runs of a stretch that can stay where they are. Returns the first run's offset.

    A run's offset is the free length to its left. Offsets cannot fall along a stretch, so the runs that stay are a
    longest non-decreasing subsequence of the offsets that would leave each where it is today.
    """
    stretch = state.stretches[s]
    chain = state.chain
    free = stretch.length - stretch.used
    packed = stretch.left
    best = NOWHERE
    for place in range(stretch.count):
        run = state.runs[state.order[s, place]]
        link = chain[place]
        link.offset = run.home_x - packed
        link.score = 0
        link.previous = NOWHERE
        packed += run.facings * state.tables.width[run.item] + state.gap
        if run.facings == run.home_facings and 0 <= link.offset <= free:
            link.score = 1
            for earlier in range(place):
                if chain[earlier].score >= link.score and chain[earlier].offset <= link.offset:
                    link.score = chain[earlier].score + 1
                    link.previous = earlier
            if best == NOWHERE or link.score > chain[best].score:
                best = place
    offset = max(0, min(stretch.margin, free))
    while best != NOWHERE:
        chain[best].score = _STAYS
        offset = min(offset, chain[best].offset)
        best = chain[best].previous
    return offset


@inlined
def _count_slide(state: ResetState, item: int) -> None:
    """Count the item among the slides if it is unchanged but no longer where it was."""
    own = state.items[item]
    slid = 0
    if not own.changed:
        for run in range(own.first_run, own.end_run - SPARE_RUNS):
            slid |= whole(state.runs[run].x != state.runs[run].home_x)
    state.totals[0].slides += slid - own.slid
    own.slid = slid


@inlined
def _place_and_stock(state: ResetState, item: int) -> tuple[bool, float]:
    """Whether the item stands in the section where it may not, and the share by which its stock is out of bounds."""
    own = state.items[item]
    units = 0
    misplaced = False
    for index in range(own.first_run, own.end_run):
        run = state.runs[index]
        if run.facings:
            units += run.facings * state.rules.holds[item, state.boards[run.board].kind]
            if run.stretch != NOWHERE:
                misplaced |= not may_grow_on(state, item, run.stretch)
    facings = state.solution.facings[item]
    return misplaced, stock_astray(state.rules.items[item], facings, units, state.solution.received[item])


@inlined
def _judge_item(state: ResetState, item: int) -> None:
    """Bring the item's fault and its slide up to date."""
    own = state.items[item]
    fault = _PER_FACING * facings_astray(state.rules.items[item], state.solution.facings[item])
    if not own.spared and (own.changed or not own.excused):
        misplaced, astray = _place_and_stock(state, item)
        if misplaced or astray > 0:
            fault += _MISPLACED_OR_SHORT
        # A rule that cannot be put right must not be broken further for profit.
        if own.changed and astray > own.astray_today + 1e-9:
            fault += _MISPLACED_OR_SHORT
    state.totals[0].fault += fault - own.fault
    own.fault = fault
    _count_slide(state, item)
