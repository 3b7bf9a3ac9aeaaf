"""Kernels that measure how tidily each category and each brand stands during a reset."""

from shelfplanner.jit.compiler import inlined
from shelfplanner.reset.state import ResetState

# Two runs on one shelf this near to each other count as neighbours.
_NEAR_MM = 60
# A brand with more runs than this is everywhere, and is not searched for lone ones.
_LARGE_BRAND = 150
_FAR = 2**40


@inlined
def mark_blocks(state: ResetState, item: int) -> None:
    """Note that the item's blocks must be measured again."""
    state.blocks[state.items[item].brand].dirty = 1
    state.blocks[state.tables.category[item]].dirty = 1


@inlined
def measure_blocks(state: ResetState, item: int) -> None:
    """Measure those of the item's blocks that are marked, and bring the totals up to date."""
    totals = state.totals[0]
    for is_brand in range(2):
        number = state.items[item].brand if is_brand else state.tables.category[item]
        block = state.blocks[number]
        if not block.dirty:
            continue
        square = _square(state, number)
        if is_brand:
            loners = _loners(state, number)
            totals.loners += loners - block.loners
            totals.brand_square += square - block.square
            block.loners = loners
        else:
            totals.category_square += square - block.square
        block.square = square
        block.dirty = 0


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
