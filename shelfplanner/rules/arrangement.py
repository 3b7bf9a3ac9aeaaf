"""A plan's facings, placements and boards, in the form that the rules judge."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note
from shelfplanner.rules.caching import per_model
from shelfplanner.rules.fit import Fit
from shelfplanner.store.values import Board, Placement

# A rule that is broken in more places than this names these, and counts the rest.
_NOTES_SHOWN = 20


class MoreLikeThis(Note):
    template = "The same rule is broken in {count:,} more places."
    count: int


@per_model
def fit_of(model: Model) -> Fit:
    """What may stand on the store's own boards."""
    return Fit(model.store)


@per_model
def surveyed(model: Model) -> Flags:
    """By item: it is not on shelves that the positions leave out."""
    return np.array([not item.elsewhere for item in model.store.items], np.bool_)


@dataclass(frozen=True, eq=False)
class Arrangement:
    model: Model
    facings: Ints
    # Expected sales in a period, by item.
    units: Floats
    # None if it is not known what stands where.
    placements: tuple[Placement, ...] | None
    boards: tuple[Board, ...]

    @cached_property
    def fit(self) -> Fit:
        store = self.model.store
        return fit_of(self.model) if self.boards is store.boards else Fit(replace(store, boards=self.boards))

    @property
    def is_placed(self) -> bool:
        return self.placements is not None and bool(self.boards)

    @cached_property
    def runs(self) -> list[tuple[Placement, int, Board]]:
        """Each placement on a board that exists, with its item's index and that board."""
        index_of = self.model.index_of
        boards = {board.key: board for board in self.boards}
        return [(run, index_of[run.sku], boards[run.board]) for run in self.placements or () if run.board in boards]


def first_few(notes: Iterable[Note]) -> Iterator[Note]:
    """One rule's notes, cut short if there are many."""
    notes = list(notes)
    yield from notes[:_NOTES_SHOWN]
    if len(notes) > _NOTES_SHOWN:
        yield MoreLikeThis(len(notes) - _NOTES_SHOWN)
