"""Set a part of today's shelves out anew, in square blocks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.layout.geometry.stretches import space_within
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.layout.placing import Placer
from shelfplanner.layout.warm_up import wait_for_layout
from shelfplanner.rules.fit import Span
from shelfplanner.search.clock import SearchClock
from shelfplanner.settings import SearchSettings, ShouldStop
from shelfplanner.store.values import Placement


def lay_out_in_blocks(
    model: Model,
    facings: Ints,
    fixed: Ints,
    room: Mapping[BoardKey, Sequence[Span]],
    settings: SearchSettings,
    should_stop: ShouldStop | None = None,
) -> tuple[Ints, tuple[Placement, ...]] | None:
    """Every item's facings, and the placements within the room; None if the model's limits cannot be kept.

    `facings` are refitted within those limits. Of them, `fixed` stand outside the room. Categories keep today's order.
    """
    clock = SearchClock(None, None, should_stop)
    wait_for_layout(clock)
    space = space_within(model, room, fixed)
    today = space.runs_at(model, model.store.positions)
    category = model.category[today[:, 0]]
    count = len(model.members)
    cells = space.stretches[today[:, 1]]
    middles = np.bincount(category, cells["left"] + cells["right"], count) / np.bincount(category, None, count).clip(1)
    placer = Placer(model, space, replace(settings, max_changes=None), clock)
    placed = placer.in_new_blocks(facings, np.argsort(middles, kind="stable").tolist(), model.store.positions)
    return (placed.facings, placed.placements) if placed.keeps_rules else None
