"""The one comparison of two layouts, from which every count, list and mark of changes is taken."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from shelfplanner.store.board_changes import NO_REHANGING, BoardChange, Rehanging, rehanging
from shelfplanner.store.values import Board, Placement, Store

# "move": some facings go to another board. "slide": only along the same boards.
Kind = Literal["out", "in", "move", "more", "fewer", "slide"]

# The work of sliding an item along its shelf, as a share of the work of a change.
SLIDE_SHARE = 0.15


@dataclass(frozen=True)
class ItemChange:
    """How one item's facings and runs differ between today and a plan."""

    sku: str
    kind: Kind
    facings_before: int
    facings_after: int
    # Its runs, numbered as the boards are today and as the plan leaves them. Empty where positions are not known.
    before: tuple[Placement, ...] = ()
    after: tuple[Placement, ...] = ()

    @property
    def boards(self) -> set[tuple[str, int, int]]:
        """The boards on which its runs differ, or else those that move with them."""
        return {run.board for run in {*self.before} ^ {*self.after} or self.before}


@dataclass(frozen=True)
class Comparison:
    """The changes that a plan makes to today's shelves: one for each item that it touches."""

    changes: tuple[ItemChange, ...] = ()
    rehanging: Rehanging = NO_REHANGING

    @property
    def moved_boards(self) -> tuple[BoardChange, ...]:
        """The boards that are moved, added or removed, in the order of that work."""
        return self.rehanging.changes

    @property
    def spare_boards(self) -> int:
        """How many more boards the shop must have."""
        return sum(change.before is None for change in self.moved_boards)

    @cached_property
    def by_sku(self) -> dict[str, ItemChange]:
        return {change.sku: change for change in self.changes}

    @cached_property
    def kinds(self) -> Counter[Kind]:
        """The number of items of each kind."""
        return Counter(change.kind for change in self.changes)

    @cached_property
    def bays(self) -> set[tuple[str, int]]:
        """The aisle and number of each bay that is touched."""
        with_items = {(aisle, bay) for change in self.changes for aisle, bay, _ in change.boards}
        return with_items | {change.bay for change in self.moved_boards}

    @property
    def facings_added(self) -> int:
        return sum(max(change.facings_after - change.facings_before, 0) for change in self.changes)

    @property
    def facings_removed(self) -> int:
        return sum(max(change.facings_before - change.facings_after, 0) for change in self.changes)

    @property
    def slides(self) -> int:
        return self.kinds["slide"]

    @property
    def count(self) -> int:
        """The items that count as a change: all but those that only slide."""
        return len(self.changes) - self.slides

    @property
    def work(self) -> float:
        """The work, in changes. Hanging a board is one, and so is each item that it carries."""
        return self.count + SLIDE_SHARE * self.slides + len(self.moved_boards)


def compare_layouts(
    store: Store,
    facings: Mapping[str, int],
    placements: Iterable[Placement] | None,
    boards: Iterable[Board] | None = None,
) -> Comparison:
    """List the changes that turn today's shelves into these facings, placements and, if they differ, boards.

    Without positions on both sides, only facings are compared. A stray has no known width, so it comes off any board
    on which something else changes.
    """
    placed = bool(store.positions) and placements is not None
    runs_before = _runs_by_sku(store.positions if placed else ())
    runs_after = _runs_by_sku(placements or ())
    hanging = NO_REHANGING if boards is None else rehanging(store.boards, boards, store.board_thickness_mm)
    changes = []
    for item in store.items:
        old = item.current_facings or 0
        new = facings[item.sku]
        before = runs_before.get(item.sku, ())
        after = runs_after.get(item.sku, ())
        if kind := _kind(old, new, hanging.renumbered(before), after if placed else (), item.width_mm):
            changes.append(ItemChange(item.sku, kind, old, new, before, after))
    if placed:
        changes += _strays_taken_off(store, changes)
    return Comparison(tuple(changes), hanging)


def _strays_taken_off(store: Store, changes: list[ItemChange]) -> list[ItemChange]:
    """A change for each stray on the boards that these changes touch."""
    touched = {board for change in changes for board in change.boards}
    strays = _runs_by_sku(run for run in store.strays if run.board in touched)
    return [ItemChange(sku, "out", sum(run.facings for run in runs), 0, runs) for sku, runs in strays.items()]


def _runs_by_sku(runs: Iterable[Placement]) -> dict[str, tuple[Placement, ...]]:
    """Group runs by item. Pins are dropped, since a pin is no change to the shelf."""
    found = defaultdict(list)
    for run in runs:
        found[run.sku].append(replace(run, pinned=False) if run.pinned else run)
    return {sku: tuple(own) for sku, own in found.items()}


def _kind(
    old: int, new: int, before: tuple[Placement, ...], after: tuple[Placement, ...], width_mm: int
) -> Kind | None:
    """Classify one item's change from its old and new facings and runs. None if it stays as it is."""
    if new and not old:
        return "in"
    if old and not new:
        return "out"
    if old == new and (before == after or _facing_places(before, width_mm) == _facing_places(after, width_mm)):
        return None
    if _changes_board(before, after):
        return "move"
    if old == new:
        return "slide"
    return "more" if new > old else "fewer"


def _changes_board(before: tuple[Placement, ...], after: tuple[Placement, ...]) -> bool:
    """Whether one board loses facings while another gains some."""
    gained: Counter[tuple[str, int, int]] = Counter()
    for run in before:
        gained[run.board] -= run.facings
    for run in after:
        gained[run.board] += run.facings
    return min(gained.values(), default=0) < 0 < max(gained.values(), default=0)


def _facing_places(runs: tuple[Placement, ...], width_mm: int) -> set[tuple[object, int]]:
    """Where each facing stands, so that one run equals the same run written as two."""
    return {(run.board, run.x_mm + n * width_mm) for run in runs for n in range(run.facings)}
