"""Where a pack is sure not to be too tall, when heights are missing. A careful reset moves a pack nowhere else.

`Fit` lets a missing height stop nothing. Here today's shelves are the evidence: a pack is no taller than a board that
it stands on, a board is as tall as the packs on it, and a board that holds a pack takes the smaller ones of its kind.
"""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from shelfplanner.demand.model import Model, item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import Arrangement
from shelfplanner.rules.caching import per_model
from shelfplanner.store.boards import BoardKey
from shelfplanner.store.traits import PackSize, kind_numbers, traits_of
from shelfplanner.store.values import Board, Store

# Without sizes, a pack that is this much wider than another still counts as no larger.
_SAME_WIDTH = 1.1

# What tells how large a pack is: its size, if known, and its width.
_Pack = tuple[PackSize | None, int]


class MayBeTooTall(Note):
    template = "These go to a shelf that may be too low for them: {items}. Enter their heights, and the shelves'."
    items: tuple[ItemRef, ...]


class Clearance:
    """The evidence of one whole store."""

    def __init__(self, store: Store) -> None:
        index_of = {item.sku: index for index, item in enumerate(store.items)}
        self._kind = kind_numbers(store)
        self._packs = [(each.size, item.width_mm) for each, item in zip(traits_of(store), store.items, strict=True)]
        self._placed = {index_of[run.sku] for run in store.positions}
        self._of_kind: dict[int, dict[_Pack, set[BoardKey]]] = defaultdict(lambda: defaultdict(set))
        heights = {board.key: board.height_mm for board in store.boards}
        # The most that each item can be tall, and the least that each board has clear.
        self.tall = np.array([item.height_mm or math.inf for item in store.items])
        self.clear: dict[BoardKey, float] = {key: height or 0 for key, height in heights.items()}
        for run in store.positions:
            index = index_of[run.sku]
            own = store.items[index].height_mm
            above = heights.get(run.board)
            self._of_kind[self._kind[index]][self._packs[index]].add(run.board)
            if above and not own:
                self.tall[index] = min(self.tall[index], above)
            elif own and not above:
                self.clear[run.board] = max(self.clear.get(run.board, 0), own)
        self._items = store.items
        self._seasonal: dict[str, set[BoardKey]] = defaultdict(set)
        for board in store.boards:
            if board.seasonal_category:
                self._seasonal[board.category].add(board.key)
        self._empty = heights.keys() - {run.board for run in store.positions}
        # Nothing speaks against an empty board of unknown height, and it has to be filled.
        self.clear |= {key: math.inf for key in self._empty if not heights[key]}

    def is_safe(self, index: int, board: Board) -> bool:
        """Whether the store's item of this index may be put on this board. `Fit` must allow it too."""
        return self.tall[index] <= self.clear[board.key] or board.key in self.vouched_for(index)

    def vouched_for(self, index: int) -> set[BoardKey]:
        """The boards that are safe for an item whatever `tall` and `clear` say.

        A line with no place yet must get one, so it may join any of its kind. A seasonal board is its
        category's on the manager's word.
        """
        boards = set(self._empty) if self.tall[index] == math.inf else set()
        boards |= self._seasonal.get(self._items[index].category, set())
        for pack, holding in self._of_kind[self._kind[index]].items():
            if index not in self._placed or _is_no_larger(self._packs[index], pack):
                boards |= holding
        return boards


@per_model
def clearance_of(model: Model) -> Clearance:
    return Clearance(model.store)


def warnings(shelves: Arrangement) -> Iterator[Note]:
    """The packs that a fresh layout or a hand edit moves to where nothing shows that they fit."""
    store = shelves.model.store
    if not (store.is_careful and store.positions and shelves.boards is store.boards):
        return
    today = {(run.sku, run.board) for run in store.positions}
    doubtful = {
        index: None
        for run, index, board in shelves.runs
        if (run.sku, run.board) not in today
        and not (board.height_mm and store.items[index].height_mm)
        and not clearance_of(shelves.model).is_safe(index, board)
    }
    if doubtful:
        yield MayBeTooTall(item_refs(store, doubtful))


def _is_no_larger(pack: _Pack, other: _Pack) -> bool:
    size, width = pack
    other_size, other_width = other
    if size is None or other_size is None or size.unit != other_size.unit:
        return width <= _SAME_WIDTH * other_width
    return size.amount <= other_size.amount and size.count <= other_size.count
