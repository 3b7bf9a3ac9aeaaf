"""What differs between two ways to hang a shop's boards. A board is known by its height, as its number can change."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import NamedTuple

from shelfplanner.store.boards import BoardKey, heights_above_floor
from shelfplanner.store.values import Board, Placement


@dataclass(frozen=True)
class BoardChange:
    """A board that is moved, added (no `before`) or removed (no `after`), with its heights above the floor."""

    before: Board | None
    after: Board | None
    from_mm: int | None
    to_mm: int | None

    @property
    def bay(self) -> tuple[str, int]:
        board = self.before or self.after
        assert board is not None
        return board.aisle, board.bay


class Rehanging(NamedTuple):
    """The boards that a plan moves, and what that does to the numbers of the others."""

    # Bay by bay, in an order in which no board is in another's way: remove, lower, raise, add.
    changes: tuple[BoardChange, ...]
    # For each of today's boards in those bays, its shelf number afterwards. One that does not stay where it is gets a
    # number below 0, which no board of the plan has.
    shelves: Mapping[BoardKey, int]

    def renumbered(self, runs: tuple[Placement, ...]) -> tuple[Placement, ...]:
        """Today's runs, with the shelf numbers that their boards will have."""
        if not self.shelves:
            return runs
        return tuple(replace(run, shelf=self.shelves[run.board]) if run.board in self.shelves else run for run in runs)


NO_REHANGING = Rehanging((), {})


def rehanging(before: Iterable[Board], after: Iterable[Board], thickness_mm: int) -> Rehanging:
    """Compare today's boards with a plan's."""
    old = _by_bay_and_height(before, thickness_mm)
    new = _by_bay_and_height(after, thickness_mm)
    changes: list[BoardChange] = []
    shelves: dict[BoardKey, int] = {}
    for bay, today in old.items():
        planned = new[bay]
        if today.keys() == planned.keys():
            continue
        shelves |= {board.key: planned[mm].shelf if mm in planned else ~board.shelf for mm, board in today.items()}
        leaving = [mm for mm in today if mm not in planned]
        arriving = [mm for mm in planned if mm not in today]
        pairs = sorted(zip_longest(leaving, arriving), key=lambda pair: _order(*pair))
        changes += [BoardChange(today.get(start), planned.get(end), start, end) for start, end in pairs]
    return Rehanging(tuple(changes), shelves)


def _by_bay_and_height(boards: Iterable[Board], thickness_mm: int) -> dict[tuple[str, int], dict[int, Board]]:
    boards = sorted(boards, key=lambda board: board.key)
    heights = heights_above_floor(boards, thickness_mm)
    bays: dict[tuple[str, int], dict[int, Board]] = defaultdict(dict)
    for board in boards:
        bays[board.aisle, board.bay][heights[board.key]] = board
    return bays


def _order(from_mm: int | None, to_mm: int | None) -> tuple[int, int]:
    """A sort key. Boards are lowered from the lowest up, and raised from the highest down."""
    if to_mm is None:
        return 0, 0
    if from_mm is None:
        return 3, to_mm
    return (1, from_mm) if to_mm < from_mm else (2, -from_mm)
