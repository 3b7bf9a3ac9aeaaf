"""Lineups: for each stretch of a section, the items that may stand in it, from left to right."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note
from shelfplanner.reset.scope import Scope, Stretch
from shelfplanner.rules.caching import per_model
from shelfplanner.rules.clearance import clearance_of
from shelfplanner.rules.fit import Span
from shelfplanner.rules.safeguards import Safeguard, safeguards_of
from shelfplanner.store.traits import brand_numbers, kind_numbers
from shelfplanner.store.values import Board, Placement


@dataclass(frozen=True)
class Slot:
    """An item's place in a lineup."""

    # Its index in the scope's model.
    item: int
    # Where it stands today, if it does.
    run: Placement | None = None
    # It has to be taken off the board on which it stands today.
    is_moved: bool = False
    # A further place of an item that stands in several. It keeps its facings.
    is_extra: bool = False
    # A rule bars it from this board, but it has nowhere else to go. It gains no facings.
    is_barred: bool = False

    @property
    def stays(self) -> bool:
        return self.run is not None and not self.is_moved

    def moved(self) -> "Slot":
        return replace(self, is_moved=self.run is not None, is_barred=False)


@dataclass(eq=False)
class Lineup:
    """A stretch, and what may stand in it. The search then chooses only the facings."""

    board: Board
    span: Span
    # The only category that may use it; empty for any.
    category: str
    slots: list[Slot] = field(default_factory=list)
    # None once its board has been moved or added.
    today: Stretch | None = None

    @property
    def length(self) -> int:
        return self.span[1] - self.span[0]

    @property
    def bay(self) -> tuple[str, int]:
        return self.board.aisle, self.board.bay


class Lines:
    """What the choice of lineups must know of a scope's items. Arrays are by item of the scope's model."""

    def __init__(self, scope: Scope) -> None:
        whole = scope.shelves.model
        kind, brand, has_place = _groups(whole)
        self.scope = scope
        self.model = scope.model
        self.items = scope.model.store.items
        self.kind = kind[scope.items]
        self.brand = brand[scope.items]
        # Some line of its kind stands on the shelves, in this section or not.
        self.kind_has_place = has_place[scope.items]
        self.safeguards: tuple[Safeguard, ...] = tuple(each.of_items(scope.items) for each in safeguards_of(whole))
        self.is_leaving = leaving(whole)[scope.items]
        self.clearance = clearance_of(whole)

    def misfit(self, item: int, board: Board) -> Note | None:
        """Why the rules bar an item from one of today's boards, if they do."""
        return self.scope.shelves.fit.misfit_at(int(self.scope.items[item]), board)

    def may_stay(self, item: int, board: Board) -> bool:
        return self.misfit(item, board) is None

    def may_join(self, item: int, lineup: Lineup, *, must: bool = False) -> bool:
        """Whether an item may be put in a lineup. Unless it `must` move, it has to be sure not to be too tall."""
        is_open = lineup.category in ("", self.items[item].category) and self.model.width[item] <= lineup.length
        if not is_open or not self.may_stay(item, lineup.board):
            return False
        return must or self.clearance.is_safe(int(self.scope.items[item]), lineup.board)

    def lasting(self, slots: Iterable[Slot]) -> list[Slot]:
        """The slots of the items that need not come off."""
        return [slot for slot in slots if not self.is_leaving[slot.item]]

    def is_vacant(self, lineup: Lineup) -> bool:
        """Whether a lineup would leave its board bare, so that it has to be filled from elsewhere."""
        on_board = self.scope.shelves.on_board[lineup.board.key]
        return not self.lasting(lineup.slots) and not any(run.pinned for run in on_board)


@per_model
def leaving(model: Model) -> Flags:
    """The items of a whole store that will come off, or stay off, whatever the search finds."""
    most = np.min([model.max_facings, *(each.most for each in safeguards_of(model))], axis=0)
    return np.maximum(most, model.min_facings) == 0


@per_model
def _groups(model: Model) -> tuple[Ints, Ints, Flags]:
    """By item of a whole store: its kind, its brand, and whether a line of that kind keeps a place."""
    kind = kind_numbers(model.store)
    placed = np.array([model.index_of[run.sku] for run in model.store.positions], np.int64)
    return kind, brand_numbers(model.store), np.isin(kind, kind[placed[~leaving(model)[placed]]])


def todays_lineups(lines: Lines) -> list[Lineup]:
    """Each stretch with the items that stand in it. Of an item's several places, only the largest may change."""
    model = lines.model
    runs: dict[int, list[Placement]] = defaultdict(list)
    for stretch in lines.scope.stretches:
        for run in stretch.runs:
            runs[model.index_of[run.sku]].append(run)
    lineups = []
    for stretch in lines.scope.stretches:
        slots = []
        for run in stretch.runs:
            item = model.index_of[run.sku]
            is_main = run is max(runs[item], key=lambda each: each.facings)
            slots.append(Slot(item, run, is_extra=not is_main))
        lineups.append(Lineup(stretch.board, stretch.span, stretch.category, slots, stretch))
    return lineups


def extra_facings(lines: Lines, lineups: Iterable[Lineup]) -> Ints:
    """By item, the facings that no search changes: those outside the section, and those in its further places."""
    facings = lines.scope.fixed.copy()
    for lineup in lineups:
        for slot in lineup.slots:
            if slot.is_extra and slot.run:
                facings[slot.item] += slot.run.facings
    return facings
