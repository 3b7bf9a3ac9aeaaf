"""Kernels that measure how tidily each category, sub-category and brand stands during a reset."""

from shelfplanner.jit.compiler import inlined
from shelfplanner.reset.state import BELOW, NOWHERE, ResetState

# Two runs on one shelf this near to each other count as neighbours.
_NEAR_MM = 60
# A brand with more runs than this is everywhere, and is not searched for lone ones.
_LARGE_BRAND = 150
_FAR = 2**40
# Another bay counts as this many shelves away.
_OTHER_BAY = 2
_CATEGORY, _SUB_CATEGORY, _BRAND = range(3)


@inlined
def block_of(state: ResetState, item: int, tier: int) -> int:
    """The number of an item's block in a tier: 0 for its category, 1 for its sub-category and 2 for its brand."""
    if tier == _CATEGORY:
        return state.tables.category[item]
    return state.items[item].brand if tier == _BRAND else state.items[item].sub_category


@inlined
def mark_blocks(state: ResetState, item: int) -> None:
    """Note that the item's blocks must be measured again."""
    own = state.items[item]
    state.blocks[state.tables.category[item]].dirty = 1
    state.blocks[own.brand].dirty = 1
    if state.careful:
        state.blocks[own.sub_category].dirty = 1


@inlined
def measure_blocks(state: ResetState, item: int) -> None:
    """Measure those of the item's blocks that are marked, and bring the totals up to date."""
    totals = state.totals[0]
    own = state.items[item]
    if not (state.blocks[own.brand].dirty or state.blocks[own.sub_category].dirty):
        # A category is marked only with one of its brands, and is measured with the first of those.
        return
    for tier in range(3):
        number = block_of(state, item, tier)
        block = state.blocks[number]
        if not block.dirty:
            continue
        square = 0.0 if tier == _SUB_CATEGORY else _square(state, number)
        pieces = 0
        if state.careful and tier != _CATEGORY:
            pieces = _islands(state, number)
        elif tier == _BRAND:
            pieces = _loners(state, number)
        if tier == _BRAND:
            totals.brand_square += square - block.square
        else:
            totals.category_square += square - block.square
        totals.pieces += pieces - block.pieces
        block.pieces = pieces
        block.square = square
        block.dirty = 0


@inlined
def count_breaks(state: ResetState, s: int) -> None:
    """Count the times that a group on stretch s goes on after another, and bring the totals up to date."""
    stretch = state.stretches[s]
    breaks = 0
    for tier in range(3):
        for place in range(2, stretch.count):
            block = block_of(state, state.runs[state.order[s, place]].item, tier)
            for earlier in range(place - 1, -1, -1):
                if block_of(state, state.runs[state.order[s, earlier]].item, tier) == block:
                    breaks += earlier < place - 1
                    break
    state.totals[0].pieces += breaks - stretch.breaks
    stretch.breaks = breaks


@inlined
def _islands(state: ResetState, block: int) -> int:
    """A block's pieces beyond the first. Its part on a board is one piece with the part directly below it."""
    first = state.blocks[block].first_run
    end = state.blocks[block].end_run
    for index in range(first, end):
        run = state.runs[index]
        if run.facings:
            board = state.boards[run.board]
            right = run.x + run.facings * state.tables.width[run.item]
            board.block_left = min(board.block_left, run.x) if board.block_right else run.x
            board.block_right = max(board.block_right, right)
            board.block_run = index
    count = 0
    for index in range(first, end):
        run = state.runs[index]
        if run.facings and state.boards[run.board].block_run == index:
            board = state.boards[run.board]
            below = state.beside[run.board, BELOW]
            rests = below != NOWHERE and board.block_left < state.boards[below].block_right
            count += not (rests and state.boards[below].block_left < board.block_right)
    for index in range(first, end):
        if state.runs[index].facings:
            state.boards[state.runs[index].board].block_right = 0
    return max(count - 1, 0)


@inlined
def shelves_from_home(state: ResetState, item: int, board: int) -> int:
    """How far a board is from those that the item's sub-category has today, in shelves. Another bay is far."""
    block = state.blocks[state.items[item].sub_category]
    there = state.boards[board]
    nearest = _FAR
    for index in range(block.first_run, block.end_run):
        if state.runs[index].home_facings:
            home = state.boards[state.runs[index].board]
            same_bay = home.aisle == there.aisle and home.left == there.left
            nearest = min(nearest, abs(home.shelf - there.shelf) if same_bay else _OTHER_BAY)
    return 0 if nearest == _FAR else nearest


@inlined
def _square(state: ResetState, block: int) -> float:
    """A block's length, times that length over the shelf length of the smallest rectangle round it in each aisle."""
    length = box = 0
    done = -1
    more = True
    while more:
        # One pass takes the first aisle after those that are done.
        more = False
        own = 0
        aisle = left = low = _FAR
        right = high = -_FAR
        for index in range(state.blocks[block].first_run, state.blocks[block].end_run):
            run = state.runs[index]
            if run.facings == 0 or state.boards[run.board].aisle <= done:
                continue
            board = state.boards[run.board]
            if board.aisle != aisle:
                more |= aisle < _FAR
                if board.aisle > aisle:
                    continue
                aisle = board.aisle
                own = 0
                left = low = _FAR
                right = high = -_FAR
            width = run.facings * state.tables.width[run.item]
            own += width
            left = min(left, board.left + run.x)
            right = max(right, board.left + run.x + width)
            low = min(low, board.shelf)
            high = max(high, board.shelf)
        if own == 0:
            break
        length += own
        box += (right - left) * (high - low + 1)
        done = aisle
    return length * (length / box) if box else 0.0


@inlined
def _loners(state: ResetState, brand: int) -> int:
    """How many of a brand's newly placed runs touch none of its others."""
    first = state.blocks[brand].first_run
    end = state.blocks[brand].end_run
    if end - first > _LARGE_BRAND:
        return 0
    count = 0
    for index in range(first, end):
        if state.runs[index].home_facings or not state.runs[index].facings:
            continue
        alone = False
        for other in range(first, end):
            if other != index and state.runs[other].facings:
                alone = not _touch(state, index, other)
                if not alone:
                    break
        count += alone
    return count


@inlined
def _touch(state: ResetState, one: int, other: int) -> bool:
    """Whether two runs stand side by side, or one above the other."""
    run = state.runs[one]
    neighbour = state.runs[other]
    here = state.boards[run.board]
    there = state.boards[neighbour.board]
    shelves = abs(there.shelf - here.shelf)
    if shelves > 1 or there.aisle != here.aisle:
        return False
    left = here.left + run.x
    start = there.left + neighbour.x
    right = left + run.facings * state.tables.width[run.item]
    end = start + neighbour.facings * state.tables.width[neighbour.item]
    apart = max(left, start) - min(right, end)
    return apart < 0 if shelves else apart <= _NEAR_MM + state.gap
