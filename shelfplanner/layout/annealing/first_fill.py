"""A first layout for the annealer to improve: each item within its brand's block, the hardest packs first."""

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.jit.compiler import inlined, inner
from shelfplanner.layout.annealing.move_cost import find, fits, overhang, placing_cost, shift, tally
from shelfplanner.layout.annealing.state import AnnealState, runs_of
from shelfplanner.search.incremental_profit import refresh

# What a facing is taken to earn here, as a share of an average one of its width.
_FIRST_FACING = 0.5
_FURTHER_FACING = 0.15


def stand(state: AnnealState, runs: Ints) -> None:
    """Stand these rows of item, stretch and facings, as far as they fit. Facings below 0 are taken away."""
    _stand(state, np.ascontiguousarray(runs, dtype=np.int64))
    recount(state)


def recount(state: AnnealState) -> None:
    """Work out afresh what follows from the facings."""
    state.solution.facings[:] = state.items["facings"]
    refresh(state.tables, state.solution)
    state.items["demand"] = state.solution.received


def fill(state: AnnealState) -> None:
    """Stand the wanted facings that are not yet on the shelves, as far as their blocks have room."""
    items = state.items
    lacking = np.maximum(items["wanted"] - items["facings"], 0)
    order = np.lexsort((-lacking * items["width"], np.count_nonzero(state.rules.holds, axis=1)))
    stand(state, np.column_stack((order, np.full(len(order), -1), lacking[order])))


def clear(state: AnnealState, unwanted: Flags) -> None:
    """Take these items off the shelves."""
    runs = runs_of(state)
    runs = runs[unwanted[runs[:, 0]]]
    runs[:, 2] *= -1
    stand(state, runs)


@inner
def _stand(state: AnnealState, runs: Ints) -> None:
    """Make each row's step. A stretch of -1 is chosen here, in the bays of the item's block."""
    for row in range(len(runs)):
        i = runs[row, 0]
        given = runs[row, 1]
        item = state.items[i]
        left = min(runs[row, 2], item.most - item.facings)
        while left != 0:
            s = given
            facings = left
            if left > 0:
                s, facings = _best_place(state, i, given, left)
            if facings == 0:
                break
            shift(state, i, s, find(state, i, s), facings)
            left -= facings


@inlined
def _best_place(state: AnnealState, i: int, given: int, wanted: int) -> tuple[int, int]:
    """The best stretch for up to `wanted` more facings of item i, and how many go there. It is `given`, unless -1."""
    item = state.items[i]
    block = state.blocks[item.inner]
    first = given
    end = given + 1
    if given < 0:
        first = state.first_at[block.first_bay, 0]
        end = state.first_at[block.last_bay, -1]
    each = state.usual_profit * item.width / state.usual_width
    best = 0.0
    chosen = count = 0
    for s in range(first, end):
        is_there = tally(state, i, s) >= 0
        most = min(wanted, (state.stretches[s].free - state.gap * (not is_there)) // item.width)
        if most <= 0 or not fits(state, i, s):
            continue
        if given >= 0:
            return s, most
        for facings in range(0 if is_there else most, 0, -1):
            value = each * (_FIRST_FACING * (item.facings == 0) + _FURTHER_FACING * facings)
            value += item.bonus * facings - overhang(state, i, s, facings) - placing_cost(state, i, s, 1)
            if value > best:
                best = value
                chosen = s
                count = facings
    return chosen, count
