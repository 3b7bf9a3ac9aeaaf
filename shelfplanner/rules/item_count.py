"""A category stocks between its Min items and its Max items."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note


class BelowMinItems(Note):
    template = "{category} has too few items: {actual:,}, below its minimum of {limit:,}."
    category: str
    actual: int
    limit: int


class AboveMaxItems(Note):
    template = "{category} has too many items: {actual:,}, above its maximum of {limit:,}."
    category: str
    actual: int
    limit: int


def limits(model: Model) -> Iterator[Limit]:
    for category in np.flatnonzero((model.min_items > 0) | (model.max_items < NO_LIMIT)).tolist():
        items = model.members[category]
        yield Limit(
            items=items,
            per_facing=np.zeros_like(items),
            when_stocked=np.ones_like(items),
            low=int(model.min_items[category]),
            high=int(model.max_items[category]),
            mm_per_unit=mm_per_item(model, items),
            describe=partial(_describe, model.store.categories[category].name),
        )


def mm_per_item(model: Model, items: Ints) -> float:
    """The shelf that one item too many or too few stands for: two usual facings."""
    return 2 * float((model.width[items] if len(items) else model.width).mean())


def _describe(category: str, limit: Limit, facings: Ints) -> Note:
    count = limit.value(facings)
    if count < limit.low:
        return BelowMinItems(category, count, limit.low)
    return AboveMaxItems(category, count, limit.high)
