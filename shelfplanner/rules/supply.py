"""How many units the shelves hold, and how long they last."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.rules.arrangement import Arrangement
from shelfplanner.store.values import Board, Item, Store

# Too soon to run empty, in a store that sets no minimum of its own.
WARNING_DAYS = 1.0
# Days are compared with this share to spare, so that rounding never breaks the rule.
DAYS_SLACK = 1e-9
# What a facing of unknown depth holds, as far as the rule goes: enough.
UNKNOWN_UNITS = 2**32


@dataclass(frozen=True, eq=False)
class Supply:
    """By item. NaN where an item is not placed, or its depth or its board's is not given."""

    # Units on a full shelf.
    capacity: Floats
    # Infinite for an item that does not sell.
    days: Floats
    # Runs empty sooner than `warning_days`.
    short: Flags


def warning_days(store: Store) -> float:
    return store.min_days_of_supply or WARNING_DAYS


def stack_height(item: Item, board: Board) -> int:
    """How many packs stand on each other. Without both heights, one."""
    if not item.height_mm or board.height_mm is None:
        return 1
    return max(1, min(item.max_stack or 1, board.height_mm // item.height_mm))


def units_per_facing(item: Item, board: Board) -> int | None:
    """Rows deep times packs high; None without both depths."""
    if not item.depth_mm or board.depth_mm is None:
        return None
    return board.depth_mm // item.depth_mm * stack_height(item, board)


def units_by_kind(store: Store, kinds: Sequence[Board]) -> Ints:
    """The units that one facing holds, by item and by these boards."""
    units = [[units_per_facing(item, board) for board in kinds] for item in store.items]
    return np.nan_to_num(np.array(units, dtype=np.float64), nan=UNKNOWN_UNITS).astype(np.int64)


def supply_of(shelves: Arrangement) -> Supply:
    store = shelves.model.store
    capacity = np.zeros(len(store.items))
    for run, index, board in shelves.runs:
        units = units_per_facing(store.items[index], board)
        capacity[index] += math.nan if units is None else units * run.facings
    capacity[capacity == 0] = math.nan
    with np.errstate(divide="ignore"):
        days = capacity * store.period_days / shelves.units
    return Supply(capacity, days, days < warning_days(store) * (1 - DAYS_SLACK))
