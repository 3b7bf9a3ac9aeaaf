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
    starts = np.maximum(blocks.rectangles["left"][blocks.brand], blocks.rectangles["left"][blocks.category])[runs[:, 0]]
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
    """By stretch, category, brand and size. An item that goes on in the next bay stands at that end of its brand."""
    item = runs[:, 0]
    cells = target.space.stretches[runs[:, 1]]

    def middles(block: Ints) -> Ints:
        own = blocks.rectangles[block[item]]
        return np.clip(own["left"], cells["left"], cells["right"]) + np.clip(
            own["right"], cells["left"], cells["right"]
        )

    places = np.bincount(item)[item]
    pull = np.sign(np.bincount(item, cells["bay"])[item] - places * cells["bay"])
    return np.lexsort((
        item, -places, target.size[item], -target.bulky[item], pull, target.brand[item], blocks.brand[item],
        middles(blocks.brand), blocks.category[item], middles(blocks.category), runs[:, 1],
    ))  # fmt: skip
