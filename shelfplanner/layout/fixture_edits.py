"""Changes by hand to one bay's boards. Each takes the boards, lowest first, and returns a `BayEdit` or refuses.

A board's level is its height above the bay's base. The base stays, and so does the height of the whole bay.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from shelfplanner.layout import edit_refusals as why
from shelfplanner.layout.edit_refusals import EditRefused
from shelfplanner.layout.geometry.sliding import settled
from shelfplanner.store.boards import BoardName, bay_levels, notches
from shelfplanner.store.values import Board, Placement, Store

# No board is hung with less than this clear above or below it.
LEAST_CLEAR_MM = 50


@dataclass(frozen=True)
class BayEdit:
    """A bay's boards after an edit, and how they come from those before it."""

    boards: tuple[Board, ...]
    # For each of them, the number of the shelf that it was, or that it is a copy of.
    sources: tuple[int, ...]
    # By its number before, the number of the shelf that a shelf's packs now stand on.
    numbers: dict[int, int]

    @property
    def bay(self) -> tuple[str, int]:
        return self.boards[0].key[:2]

    def carry(self, runs: Iterable[Placement], store: Store) -> tuple[Placement, ...]:
        """The runs on their boards' new numbers. Those of a removed board join the right end of the one below."""
        outside: list[Placement] = []
        inside: dict[int, list[Placement]] = {board.shelf: [] for board in self.boards}
        for run in sorted(runs, key=lambda run: run.shelf if run.board[:2] == self.bay else 0):
            (inside[self.numbers[run.shelf]] if run.board[:2] == self.bay else outside).append(run)
        widths = {item.sku: item.width_mm for item in store.items}
        for board in self.boards:
            own = inside[board.shelf]
            if len({run.shelf for run in own}) > 1:
                own = [replace(run, x_mm=run.x_mm + board.width_mm * (run.shelf != own[0].shelf)) for run in own]
                own = settled(board, own, lambda run: run.facings * widths.get(run.sku, 0), store.finger_gap_mm)
            outside += [replace(run, shelf=board.shelf) for run in own]
        return tuple(outside)


def open_notches(bay: Sequence[Board], shelf: int, store: Store) -> list[int]:
    """The levels to which a board can slide between its neighbours, its own among them."""
    at = _place_of(bay, shelf)
    if at == 0:
        raise EditRefused(why.BaseStays())
    if any(board.height_mm is None for board in bay):
        raise EditRefused(why.HeightsUnknown())
    levels = bay_levels(bay, store.board_thickness_mm)
    return sorted({levels[at], *_notches_between(bay, store, levels[at - 1], levels[at + 1])})


def move_board(bay: Sequence[Board], shelf: int, level_mm: int, store: Store) -> BayEdit:
    """Hang a board on the open notch that is nearest to this level."""
    level_mm = min(open_notches(bay, shelf, store), key=lambda notch: abs(notch - level_mm))
    at = _place_of(bay, shelf)
    rise = level_mm - bay_levels(bay, store.board_thickness_mm)[at]
    heights = [board.height_mm or 0 for board in bay]
    heights[at - 1] += rise
    heights[at] -= rise
    return set_heights(bay, heights)


def step_board(bay: Sequence[Board], shelf: int, step: int, store: Store) -> BayEdit:
    """Hang a board one notch up (1) or down (-1)."""
    levels = open_notches(bay, shelf, store)
    at = levels.index(bay_levels(bay, store.board_thickness_mm)[_place_of(bay, shelf)]) + step
    if not 0 <= at < len(levels):
        raise EditRefused(why.NoNotchFree(LEAST_CLEAR_MM))
    return move_board(bay, shelf, levels[at], store)


def set_heights(bay: Sequence[Board], heights_mm: Sequence[int | None]) -> BayEdit:
    """Give the boards these clear heights, as measured. None is not known."""
    boards = tuple(replace(board, height_mm=height) for board, height in zip(bay, heights_mm, strict=True))
    shelves = tuple(board.shelf for board in bay)
    return BayEdit(boards, shelves, dict(zip(shelves, shelves, strict=True)))


def add_board(bay: Sequence[Board], shelf: int, tallest_mm: int | None, store: Store) -> BayEdit:
    """Hang an empty board above this one: just clear of its tallest pack if that is known, and else halfway up."""
    at = _place_of(bay, shelf)
    below = bay[at]
    # A base is often deeper than the boards.
    model = bay[1] if at == 0 and len(bay) > 1 else below
    new = replace(model, shelf=shelf + 1, height_mm=None)
    if below.height_mm is not None:
        thickness = store.board_thickness_mm
        floor, ceiling = bay_levels(bay, thickness)[at : at + 2]
        if not (levels := _notches_between(bay, store, floor, ceiling)):
            raise EditRefused(why.NoNotchFree(LEAST_CLEAR_MM))
        wanted = floor + tallest_mm + store.headroom_mm + thickness if tallest_mm else (floor + ceiling) // 2
        level = next((each for each in levels if each >= wanted), levels[-1])
        below = replace(below, height_mm=level - floor - thickness)
        new = replace(new, height_mm=ceiling - level - thickness)
    above = [replace(board, shelf=board.shelf + 1) for board in bay[at + 1 :]]
    shelves = [board.shelf for board in bay]
    numbers = {number: number + (number > shelf) for number in shelves}
    return BayEdit((*bay[:at], below, new, *above), (*shelves[: at + 1], model.shelf, *shelves[at + 1 :]), numbers)


def remove_board(bay: Sequence[Board], shelf: int, store: Store) -> BayEdit:
    """Take a board out. The one below gets its height and its packs."""
    at = _place_of(bay, shelf)
    if at == 0:
        raise EditRefused(why.BaseStays())
    below = bay[at - 1]
    clear = bay[at].height_mm
    height = below.height_mm + store.board_thickness_mm + clear if below.height_mm and clear else None
    above = [replace(board, shelf=board.shelf - 1) for board in bay[at + 1 :]]
    sources = tuple(board.shelf for board in bay if board.shelf != shelf)
    numbers = {number: number - (number > shelf) for number in sources} | {shelf: below.shelf}
    return BayEdit((*bay[: at - 1], replace(below, height_mm=height), *above), sources, numbers)


def _notches_between(bay: Sequence[Board], store: Store, floor: int, ceiling: int) -> list[int]:
    """The notches for a board between those at two levels."""
    room = store.board_thickness_mm + LEAST_CLEAR_MM
    return [level for level in notches(bay, store) if floor + room <= level <= ceiling - room]


def _place_of(bay: Sequence[Board], shelf: int) -> int:
    """How many boards are below the one with this number."""
    for at, board in enumerate(bay):
        if board.shelf == shelf:
            return at
    raise EditRefused(why.UnknownBoard(BoardName(bay[0].aisle, bay[0].bay, shelf)))
