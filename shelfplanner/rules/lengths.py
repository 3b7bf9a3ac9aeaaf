"""The facings fit the store's length, and the goods that need a fixture fit that fixture's."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.limits import Limit
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note


class AboveShelfLength(Note):
    template = "The facings take {actual_mm}, but the store has {limit_mm}."
    actual_mm: int
    limit_mm: int


class AboveFixtureLength(Note):
    template = "The goods that must stand on “{fixtures}” take {actual_mm}, but there is only {limit_mm} of it."
    fixtures: str
    actual_mm: int
    limit_mm: int


def limits(model: Model) -> Iterator[Limit]:
    """The store's limit, then each fixture's. A plan that fits its boards keeps them all."""
    groups = [("", np.arange(len(model.width)), model.shelf_length)]
    groups += [(", ".join(fixtures), np.flatnonzero(items), length) for fixtures, items, length in model.fixture_limits]
    for fixtures, items, length in groups:
        yield Limit(
            items=items,
            per_facing=model.width[items],
            when_stocked=np.zeros_like(items),
            high=int(length),
            describe=partial(_describe, fixtures),
        )


def _describe(fixtures: str, limit: Limit, facings: Ints) -> Note:
    used = limit.value(facings)
    return AboveFixtureLength(fixtures, used, limit.high) if fixtures else AboveShelfLength(used, limit.high)
