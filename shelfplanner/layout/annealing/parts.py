"""Divide the shelves into parts that share no category and no limit, so that they can be annealed at the same time."""

from copy import deepcopy

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.layout.annealing.state import AnnealState, runs_of
from shelfplanner.rules.kernel import items_of_terms

# The parts depend on the store alone, never on the number of cores, so that a seed gives one layout everywhere.
_LEAST_STRETCHES = 100
_STRETCHES_FOR_A_PAIR = 1000
_MOST_PAIRS = 4


def divide(state: AnnealState) -> list[AnnealState]:
    """A state for each part. They share the records, and each has scratch and a `solution` of its own."""
    stretches = state.stretches
    if len(stretches) < _LEAST_STRETCHES:
        return [state]
    count = 2 * min(1 + len(stretches) // _STRETCHES_FOR_A_PAIR, _MOST_PAIRS)
    of_bay, of_category = _connected(state)
    sizes = np.bincount(of_bay[stretches["bay"]], minlength=of_bay.max() + 1)
    part = np.minimum((np.cumsum(sizes) - sizes // 2) * count // len(stretches), count - 1)
    if len(used := np.unique(part[sizes > 0])) < 2:
        return [state]
    of_item = part[of_category[state.items["category"]]]
    if _shares_a_limit(state, of_item):
        return [state]
    stretches["part"] = part[of_bay[stretches["bay"]]]
    state.items["part"] = of_item
    return [
        state._replace(
            part=number,
            within=np.flatnonzero(stretches["part"] == number),
            steps=state.steps.copy(),
            solution=deepcopy(state.solution),
        )
        for number in used.tolist()
    ]


def unite(state: AnnealState) -> list[AnnealState]:
    """Let every item go anywhere again."""
    state.stretches["part"] = state.items["part"] = state.part
    return [state]


def _shares_a_limit(state: AnnealState, part_of_item: Ints) -> bool:
    """Whether any limit covers items of two parts."""
    limit = state.rules.terms["limit"]
    part_of_term = part_of_item[items_of_terms(state.rules)]
    part_of_limit = np.zeros(len(state.rules.limits), np.int64)
    part_of_limit[limit] = part_of_term
    return bool((part_of_limit[limit] != part_of_term).any())


def _connected(state: AnnealState) -> tuple[Ints, Ints]:
    """A number for each bay and each category: the same wherever a category has a block, a run or a reserved board."""
    items = state.items
    stretches = state.stretches
    runs = runs_of(state)
    categories = len(state.first_member) - 1
    blocks, first = np.unique(items["outer"], return_index=True)
    reserved = stretches[(stretches["owner"] >= 0) & (stretches["owner"] < categories)]
    bays = len(state.first_at)
    links = set(zip(items["category"][runs[:, 0]].tolist(), stretches["bay"][runs[:, 1]].tolist(), strict=True))
    links.update(reserved[["owner", "bay"]].tolist())
    for category, block in zip(items["category"][first].tolist(), state.blocks[blocks], strict=True):
        links.update((category, bay) for bay in range(block["first_bay"], block["last_bay"] + 1) if block["right"] >= 0)
    category, bay = np.array(list(links), dtype=np.int64).reshape(-1, 2).T
    # The lowest bay's number spreads along the links.
    of_bay = np.arange(bays)
    of_category = np.full(categories, bays - 1)
    while True:
        np.minimum.at(of_category, category, of_bay[bay])
        if (of_bay[bay] == of_category[category]).all():
            return of_bay, np.minimum(of_category, of_bay.max())
        np.minimum.at(of_bay, bay, of_category[category])
