"""A category's stocked items take between its Min width and its Max width."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note


class BelowMinWidth(Note):
    template = "{category} has {actual_mm}, below its minimum of {limit_mm}."
    category: str
    actual_mm: int
    limit_mm: int


class AboveMaxWidth(Note):
    template = "{category} has {actual_mm}, above its maximum of {limit_mm}."
    category: str
    actual_mm: int
    limit_mm: int


def limits(model: Model) -> Iterator[Limit]:
    for category in np.flatnonzero((model.min_width > 0) | (model.max_width < NO_LIMIT)).tolist():
        items = model.members[category]
        yield Limit(
            items=items,
            per_facing=model.width[items],
            when_stocked=np.zeros_like(items),
            low=int(model.min_width[category]),
            high=int(model.max_width[category]),
            describe=partial(_describe, model.store.categories[category].name),
        )


def _describe(category: str, limit: Limit, facings: Ints) -> Note:
    width = limit.value(facings)
    if width < limit.low:
        return BelowMinWidth(category, width, limit.low)
    return AboveMaxWidth(category, width, limit.high)
