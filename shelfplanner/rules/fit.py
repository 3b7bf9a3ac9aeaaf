"""What may stand where. A height, depth or weight that is not given stops nothing."""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import chain

import numpy as np

from shelfplanner.arrays import Flags
from shelfplanner.notes import Note
from shelfplanner.rules.shelf_numbers import ShelfNumbers, WrongShelf
from shelfplanner.store.boards import BoardKey, heights_above_floor
from shelfplanner.store.values import Board, Item, Store, fixtures_in
from shelfplanner.store.weight import pack_weight

# From and to, in millimetres from a board's left end.
Span = tuple[int, int]


class Reserved(Note):
    template = "the shelf is reserved for {category}"
    category: str


class AllReserved(Note):
    template = "every shelf is reserved for another category"


class NoBoardFits(Note):
    template = "no one shelf open to it is tall, deep, wide and low enough"


class WrongFixture(Note):
    template = "it belongs on a fixture called {wanted}"
    wanted: str


class TooHeavy(Note):
    template = "it weighs {kg:g} kg, and heavy packs stand no higher than {limit_mm}"
    kg: float
    limit_mm: int


class _TooLarge(Note):
    pack_mm: int
    board_mm: int


class TooTall(_TooLarge):
    template = "it is {pack_mm} tall, with only {board_mm} clear"


class TooDeep(_TooLarge):
    template = "it is {pack_mm} deep, with only {board_mm} to stand on"


class TooWide(_TooLarge):
    template = "it is {pack_mm} wide, with only {board_mm} to stand on"


def free_spans(board: Board, taken: Iterable[Span] = (), gap: int = 0) -> list[Span]:
    """What is left of a board beside its blocked part, and a gap away from each taken span."""
    closed = [(left - gap, right + gap) for left, right in taken]
    if board.blocked_width_mm:
        left = board.blocked_from_mm or 0
        closed.append((left, left + board.blocked_width_mm))
    spans, reached = [], 0
    for left, right in [*sorted(closed), (board.width_mm, board.width_mm)]:
        if min(left, board.width_mm) > reached:
            spans.append((reached, min(left, board.width_mm)))
        reached = max(reached, right)
    return spans


def longest_span(board: Board) -> int:
    if not board.blocked_width_mm:
        return board.width_mm
    return max((right - left for left, right in free_spans(board)), default=0)


class Fit:
    """The one test of what may stand on the boards of a store."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._heights = heights_above_floor(store.boards, store.board_thickness_mm)
        self._category_fixtures = {category.name: category.fixture for category in store.categories}
        self._shelves = ShelfNumbers(store)
        numbers: dict[object, int] = {}
        # Boards of one kind share their fixture, clear height and depth, and the rules on weight and shelf numbers.
        self.kind_of: dict[BoardKey, int] = {
            board.key: numbers.setdefault(
                (board.fixture_kind, self._offers(board), self._shelves.offers(board)), len(numbers)
            )
            for board in store.boards
        }
        # A board of each kind.
        self.kinds = list({self.kind_of[board.key]: board for board in store.boards}.values())

    def misfit(self, item: Item, board: Board) -> Note | None:
        """Why one facing could not stand on this board even if it were empty."""
        if board.category and board.category != item.category:
            return Reserved(board.category)
        if board.fixture_kind not in (wanted := self._fixtures(item)):
            return WrongFixture(" or ".join(sorted(wanted)))
        return self._too_large(item, (*self._offers(board), longest_span(board))) or self._shelves.misfit(item, board)

    def misfit_at(self, index: int, board: Board) -> Note | None:
        """Like `misfit`, for the store's item of this index, and quick where it fits."""
        item = self._store.items[index]
        is_open = board.category in ("", item.category) and item.width_mm <= longest_span(board)
        return None if is_open and self.allowed[index, self.kind_of[board.key]] else self.misfit(item, board)

    @cached_property
    def allowed(self) -> Flags:
        """By item and kind of board: whether it may stand there, given room, on a board open to its category."""
        items = self._store.items
        needs = np.fromiter(chain.from_iterable(map(self._needs, items)), np.float64).reshape(-1, 1, 3)
        offers = np.array([self._offers(board) for board in self.kinds], dtype=np.float64).reshape(1, -1, 3)
        wanted = self._store.item_fixtures()
        numbers = {own: n for n, own in enumerate(set(wanted))}
        rows = np.array([[board.fixture_kind in own for board in self.kinds] for own in numbers], dtype=np.bool_)
        return (
            (needs <= offers).all(axis=2) & rows[[numbers[own] for own in wanted]] & self._shelves.allowed(self.kinds)
        )

    @cached_property
    def open_to(self) -> Flags:
        """Like `allowed`, but only where some board of the kind is open to the item's category and wide enough."""
        items, boards = self._store.items, self._store.boards
        owners = {name: n for n, name in enumerate({"": None} | {board.category: None for board in boards})}
        longest = np.zeros((len(owners), len(self.kinds)))
        for board in boards:
            at = owners[board.category], self.kind_of[board.key]
            longest[at] = max(longest[at], longest_span(board))
        room = np.maximum(longest[0], longest)[[owners.get(item.category, 0) for item in items]]
        return self.allowed & (np.array([item.width_mm for item in items]).clip(1)[:, None] <= room)

    @cached_property
    def unplaceable(self) -> dict[int, Note]:
        """The index of each item that fits on no board, with the reason. Items on shelves elsewhere need none."""
        items = self._store.items
        indices = np.flatnonzero(~self.open_to.any(axis=1)).tolist() if self.kinds else []
        return {index: self.why_nowhere(items[index]) for index in indices if not items[index].elsewhere}

    def why_nowhere(self, item: Item) -> Note:
        """The reason for an item that fits on no board."""
        wanted = self._fixtures(item)
        if not any(board.fixture_kind in wanted for board in self.kinds):
            return WrongFixture(" or ".join(sorted(wanted)))
        offers = [
            offer
            for category, fixture, offer in self._distinct
            if category in ("", item.category) and fixture in wanted
        ]
        if not offers:
            return AllReserved()
        if too_large := self._too_large(item, tuple(map(max, zip(*offers, strict=True)))):
            return too_large
        reasons = (self.misfit(item, board) for board in self._store.boards if self._shelves.misfit(item, board))
        return next((reason for reason in reasons if isinstance(reason, WrongShelf)), NoBoardFits())

    @cached_property
    def _distinct(self) -> set[tuple[str, str, tuple[float, ...]]]:
        return {(b.category, b.fixture_kind, (*self._offers(b), longest_span(b))) for b in self._store.boards}

    def _fixtures(self, item: Item) -> frozenset[str]:
        return fixtures_in(item.fixture or self._category_fixtures[item.category])

    def _needs(self, item: Item) -> tuple[int, int, bool]:
        """Clear height, depth, and whether the board must be a low one."""
        return item.height_mm or 0, item.depth_mm or 0, (pack_weight(item) or 0) >= self._store.heavy_kg

    def _offers(self, board: Board) -> tuple[float, float, bool]:
        height, depth = (math.inf if side is None else side for side in (board.height_mm, board.depth_mm))
        return height, depth, self._heights[board.key] <= self._store.heavy_max_height_mm

    def _too_large(self, item: Item, offers: tuple[float, ...]) -> Note | None:
        (tall, deep, heavy), (height, depth, low, width) = self._needs(item), offers
        for note, need, offer in ((TooTall, tall, height), (TooDeep, deep, depth), (TooWide, item.width_mm, width)):
            if need > offer:
                return note(need, int(offer))
        return TooHeavy(pack_weight(item) or 0, self._store.heavy_max_height_mm) if heavy and not low else None
