"""The room to fill, as stretches: the unbroken free parts of boards, placed by bay, row and distance along the walk."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from shelfplanner.arrays import Ints, record_type
from shelfplanner.demand.model import NO_LIMIT, Model
from shelfplanner.layout.geometry.walk import BoardKey, aisles
from shelfplanner.rules.fit import Fit, Span, free_spans
from shelfplanner.rules.kernel import OPEN
from shelfplanner.store.boards import heights_above_floor
from shelfplanner.store.values import Board, Placement

# The walk leaves this much between aisles, so that another aisle is always far away.
AISLE_GAP_MM = 100_000
# The height of the best seen board, and how far from that a board counts as out of sight.
_EYE_LEVEL_MM = 1350
_SIGHT_MM = 1100
# A board whose `level` is above this is the top one of its bay.
TOP_LEVEL = 0.45

# `kind` is its board's in `Fit`; `owner` is the category that it is reserved for, or -1. Row 0 is a bay's lowest board.
# `left` and `right` are along the walk. `off_eye` and `level` run from -0.5, at eye level and lowest, to 0.5.
STRETCH = record_type("board kind fixture owner bay row left right", "off_eye level")


@dataclass(frozen=True, eq=False)
class ShelfSpace:
    """The stretches that a layout may fill, and what stands outside them."""

    fit: Fit
    # In walking order, and where along the walk each begins.
    boards: tuple[Board, ...]
    origins: Ints
    # By bay, then row, then from left to right.
    stretches: Any
    # first_at[bay, row] is the first stretch at or after that place. It has a column beyond the top row.
    first_at: Ints
    # The number of each kind of board's fixture.
    fixture_of_kind: Ints
    pins: tuple[Placement, ...]
    # By item: the facings that stand outside the stretches, and stay.
    fixed: Ints

    @property
    def lengths(self) -> Ints:
        return self.stretches["right"] - self.stretches["left"]

    def runs_at(self, model: Model, placements: Iterable[Placement]) -> Ints:
        """Rows of item, stretch and facings, for those placements of movable items that are on a board with room."""
        on_board: dict[BoardKey, list[tuple[int, int]]] = defaultdict(list)
        for stretch, (board, right) in enumerate(self.stretches[["board", "right"]].tolist()):
            on_board[self.boards[board].key].append((stretch, right - self.origins[board]))
        runs = []
        for place in placements:
            index = model.index_of.get(place.sku)
            own = on_board.get(place.board)
            if own and index is not None and not 0 < self.fixed[index] >= model.max_facings[index]:
                runs.append((index, next((n for n, end in own if place.x_mm < end), own[-1][0]), place.facings))
        return np.array(runs, dtype=np.int64).reshape(-1, 3)


def whole_space(model: Model, pins: Sequence[Placement] = ()) -> ShelfSpace:
    """The space of the whole store: all that pillars and these pinned placements leave free."""
    store = model.store
    fixed = model.min_facings * np.array([item.elsewhere for item in store.items])
    taken: dict[BoardKey, list[Span]] = defaultdict(list)
    for pin in pins:
        index = model.index_of[pin.sku]
        fixed[index] += pin.facings
        taken[pin.board].append((pin.x_mm, pin.x_mm + pin.facings * int(model.width[index])))
    room = {board.key: free_spans(board, taken[board.key], store.finger_gap_mm) for board in store.boards}
    return space_within(model, room, fixed, pins)


def space_within(
    model: Model, room: Mapping[BoardKey, Sequence[Span]], fixed: Ints, pins: Sequence[Placement] = ()
) -> ShelfSpace:
    """The space made of these spans of these boards. `fixed` is each item's facings outside them."""
    store = model.store
    fit = Fit(store)
    heights = heights_above_floor(store.boards, store.board_thickness_mm)
    owners = {category.name: number for number, category in enumerate(store.categories)} | {"": OPEN}
    fixture_of_kind = np.unique([board.fixture_kind for board in fit.kinds], return_inverse=True)[1]
    boards: list[Board] = []
    origins = []
    records = []
    bays = reached = 0
    for aisle in aisles(store):
        for bay in aisle.bays:
            for row, board in enumerate(bay.boards):
                kind = fit.kind_of[board.key]
                off_eye = min(1.0, abs(heights[board.key] - _EYE_LEVEL_MM) / _SIGHT_MM) - 0.5
                level = row / max(len(bay.boards) - 1, 1) - 0.5
                place = len(boards), kind, fixture_of_kind[kind], owners.get(board.category, NO_LIMIT), bays, row
                for left, right in sorted(room.get(board.key, ())):
                    records.append((*place, reached + left, reached + right, off_eye, level))
                boards.append(board)
                origins.append(reached)
            bays += 1
            reached += bay.width_mm
        reached += AISLE_GAP_MM
    stretches = np.array(records, STRETCH)
    stride = stretches["row"].max(initial=0) + 2
    first_at = np.searchsorted(stretches["bay"] * stride + stretches["row"], np.arange(bays * stride)).reshape(bays, -1)
    return ShelfSpace(fit, tuple(boards), np.array(origins), stretches, first_at, fixture_of_kind, tuple(pins), fixed)
