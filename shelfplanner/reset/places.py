"""Kernels that find runs, and places for new ones, during a reset. A place is a position in a stretch's order."""

from shelfplanner.arrays import whole
from shelfplanner.jit.compiler import inlined
from shelfplanner.jit.rng import Rng, below, uniform
from shelfplanner.reset.blocks import block_of
from shelfplanner.reset.state import NOWHERE, ResetState

# How often a spot is sought beside any run of the sub-category, rather than of the brand.
_FAR = 0.2
# What joining a block, or splitting another, counts for against millimetres of distance, by the block's tier.
_SCORES = (2**28, 2**24, 2**20)


@inlined
def run_on(state: ResetState, item: int, s: int) -> int:
    """The item's run on stretch s, or NOWHERE."""
    for run in range(state.items[item].first_run, state.items[item].end_run):
        if state.runs[run].facings and state.runs[run].stretch == s:
            return run
    return NOWHERE


@inlined
def standing_run(state: ResetState, rng: Rng, item: int) -> int:
    """One of the item's runs in the section, at random, or NOWHERE."""
    own = state.items[item]
    count = own.end_run - own.first_run
    start = below(rng, count)
    for step in range(count):
        run = own.first_run + (start + step) % count
        if state.runs[run].facings and state.runs[run].stretch != NOWHERE:
            return run
    return NOWHERE


@inlined
def home_place(state: ResetState, run: int) -> int:
    """The place in a run's stretch that keeps today's order."""
    s = state.runs[run].stretch
    home_x = state.runs[run].home_x
    found = 0
    for place in range(state.stretches[s].count):
        other = state.runs[state.order[s, place]]
        if other.home_facings and other.home_x > home_x:
            break
        if other.home_facings or other.x < home_x:
            found = place + 1
    return found


@inlined
def spot_near_brand(state: ResetState, rng: Rng, item: int) -> tuple[int, int]:
    """A stretch and a point on it, beside a run of the item's brand, or failing that of a wider group, or anywhere."""
    own = state.items[item]
    near = NOWHERE
    # How many of its blocks to pass over. An item that breaks a rule where it is may need to go further.
    skipped = below(rng, 3) if own.fault else whole(uniform(rng) < _FAR)
    for block, rank in ((own.brand, 0), (own.sub_category, 1), (state.tables.category[item], 1)):
        if near != NOWHERE or skipped > rank:
            continue
        first = state.blocks[block].first_run
        count = state.blocks[block].end_run - first
        start = below(rng, count)
        for step in range(count):
            run = first + (start + step) % count
            if state.runs[run].facings:
                near = run
                break
    if near == NOWHERE:
        s = below(rng, len(state.stretches))
        return s, state.stretches[s].left + below(rng, state.stretches[s].length)
    anchor = state.runs[near]
    side = below(rng, 7)
    board = anchor.board if side >= 4 else state.beside[anchor.board, side]
    if board == NOWHERE:
        board = anchor.board
    x = anchor.x + below(rng, anchor.facings * state.tables.width[anchor.item])
    x += state.boards[anchor.board].left - state.boards[board].left
    found = whole(NOWHERE)
    least = 2**40
    for s in range(state.boards[board].first_stretch, state.boards[board].end_stretch):
        stretch = state.stretches[s]
        distance = max(stretch.left - x, x - stretch.left - stretch.length)
        if distance < least:
            found = s
            least = distance
    return found, x


@inlined
def tidy_place(state: ResetState, item: int, s: int, x: int) -> int:
    """The place in a stretch that is nearest to `x`, among those that join the item's blocks and split no other."""
    count = state.stretches[s].count
    found = 0
    best = -(2**40)
    for place in range(count + 1 if count else 0):
        before = state.runs[state.order[s, max(place - 1, 0)]]
        after = state.runs[state.order[s, min(place, count - 1)]]
        edge = after.x if place < count else before.x + before.facings * state.tables.width[before.item]
        inside = 0 < place < count
        score = -abs(edge - x)
        for tier in range(3):
            neighbours = block_of(state, before.item, tier), block_of(state, after.item, tier)
            score += _SCORES[tier] * _joins(block_of(state, item, tier), neighbours, inside)
        if score > best:
            found = place
            best = score
    return found


@inlined
def _joins(block: int, neighbours: tuple[int, int], inside: bool) -> int:
    """1 if a run of this block would join it between these neighbours, -1 if it would split theirs, else 0."""
    if block in neighbours:
        return 1
    return -1 if inside and neighbours[0] == neighbours[1] else 0
