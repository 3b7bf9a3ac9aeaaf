"""Order each stretch from left to right by its blocks, and give every run its position."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.layout.blocks.nesting import Blocks
from shelfplanner.layout.geometry.sliding import slide_apart
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.layout.target import Target
from shelfplanner.store.values import Placement


def arrange(target: Target, blocks: Blocks, runs: Ints, earlier: Sequence[Placement] = ()) -> tuple[Placement, ...]:
    """All placements, the pinned among them, in walking order. `runs` has rows of item, stretch and facings.

    A stretch that holds just what it held in `earlier` stays as it was.
    """
    space = target.space
    items = target.model.store.items
    gap = target.model.store.finger_gap_mm
    runs = runs[_order(target, blocks, runs)]
    widths = runs[:, 2] * target.model.width[runs[:, 0]]
    starts = np.maximum(blocks.rectangles["left"][blocks.brand], blocks.rectangles["left"][blocks.sub_category])
    starts = starts[runs[:, 0]]
    was = {(place.sku, place.board, place.facings): place.x_mm for place in earlier}
    rows: dict[BoardKey, list[Placement]] = defaultdict(list)
    stretches = space.stretches[["board", "left", "right"]].tolist()
    origins = space.origins.tolist()
    for stretch, group in groupby(np.column_stack((runs, widths, starts)).tolist(), lambda run: run[1]):
        board, left, right = stretches[stretch]
        own = list(group)
        key = space.boards[board].key
        origin = origins[board]
        kept = [was.get((items[item].sku, key, facings)) for item, _, facings, _, _ in own] if was else [None]
        if all(x is not None and left <= origin + x < right for x in kept):
            own = sorted(
                ([*run[:4], origin + (x or 0)] for run, x in zip(own, kept, strict=True)), key=lambda run: run[4]
            )
        edges = slide_apart([run[4] for run in own], [run[3] for run in own], (left, right), gap)
        for (item, _, facings, *_), x in zip(own, edges, strict=True):
            rows[key].append(Placement(items[item].sku, key[0], key[1], key[2], x - origin, facings))
    for pin in space.pins:
        rows[pin.board].append(pin)
    return tuple(place for board in space.boards for place in sorted(rows[board.key], key=lambda place: place.x_mm))


def _order(target: Target, blocks: Blocks, runs: Ints) -> Ints:
    """The order of the runs: by stretch, then by their blocks, then by product in careful planning, or else by size.

    An item that goes on in the next bay stands at that end of its brand.
    """
    item = runs[:, 0]
    cells = target.space.stretches[runs[:, 1]]

    def middles(block: Ints) -> Ints:
        own = blocks.rectangles[block[item]]
        return np.clip(own["left"], cells["left"], cells["right"]) + np.clip(
            own["right"], cells["left"], cells["right"]
        )

    places = np.bincount(item)[item]
    pull = np.sign(np.bincount(item, cells["bay"])[item] - places * cells["bay"])
    groups = target.grouping
    keys: list[np.ndarray] = [runs[:, 1], middles(blocks.category), blocks.category[item]]
    keys += [middles(blocks.sub_category), blocks.sub_category[item], groups.sub_category[item]]
    keys += [middles(blocks.brand), blocks.brand[item], groups.brand[item], pull]
    if target.model.store.is_careful:
        keys += [groups.product[item], target.bulky[item]]
    else:
        keys += [-target.bulky[item], groups.size[item]]
    return np.lexsort([*keys, -places, item][::-1])
