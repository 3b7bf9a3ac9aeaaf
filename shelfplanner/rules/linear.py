"""All the linear limits on groups of items, as a list and as one sparse table."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note
from shelfplanner.rules import category_width, group_count, item_count, lengths, shares
from shelfplanner.rules.caching import per_model


class LimitTable(NamedTuple):
    """Limits in the form that kernels and integer programs read. An entry is one item's part in one limit."""

    # Item i's entries are first[i] up to first[i + 1].
    first: Ints
    # By entry.
    item: Ints
    limit: Ints
    per_facing: Ints
    when_stocked: Ints
    # By limit.
    low: Ints
    high: Ints
    mm_per_unit: Floats

    def values(self, facings: Ints) -> Ints:
        """Each limit's sum."""
        own = facings[self.item]
        sums = np.zeros_like(self.low)
        np.add.at(sums, self.limit, self.per_facing * own + self.when_stocked * (own > 0))
        return sums


@per_model
def further_limits(model: Model) -> tuple[Limit, ...]:
    """The limits beyond categories' widths and item counts and the lengths of shelf: the shop's own rules."""
    if model.limits is not None:
        return model.limits
    return (*shares.limits(model), *group_count.limits(model))


@per_model
def group_limits(model: Model) -> tuple[Limit, ...]:
    """Every limit but the lengths of shelf, which a plan that fits its boards keeps anyway."""
    return (*category_width.limits(model), *item_count.limits(model), *further_limits(model))


@per_model
def all_limits(model: Model) -> tuple[Limit, ...]:
    return (*group_limits(model), *lengths.limits(model))


def table_of(limits: Iterable[Limit], item_count: int) -> LimitTable:
    limits = list(limits)

    def joined(parts: Iterable[Ints]) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *parts], dtype=np.int64)

    item = joined(limit.items for limit in limits)
    order = np.argsort(item, kind="stable")
    return LimitTable(
        first=np.searchsorted(item[order], np.arange(item_count + 1)).astype(np.int64),
        item=item[order],
        limit=joined(np.full(len(limit.items), number) for number, limit in enumerate(limits))[order],
        per_facing=joined(limit.per_facing for limit in limits)[order],
        when_stocked=joined(limit.when_stocked for limit in limits)[order],
        low=np.array([limit.low for limit in limits], np.int64),
        high=np.array([limit.high for limit in limits], np.int64),
        mm_per_unit=np.array([limit.mm_per_unit for limit in limits], np.float64),
    )


def broken(limits: Iterable[Limit], facings: Ints) -> Iterator[Note]:
    for limit in limits:
        if not limit.holds(facings):
            yield limit.describe(limit, facings[limit.items])


def called_for(model: Model) -> Flags:
    """The items that some limit may need on the shelves even if they earn nothing."""
    wanted = np.zeros(len(model.width), np.bool_)
    for limit in group_limits(model):
        weights = np.stack((limit.per_facing, limit.when_stocked))
        # The sum can fall below `low` only if that is above 0 or some weight is negative, and likewise for `high`.
        if limit.low > 0 or (limit.low > -NO_LIMIT and (weights < 0).any()):
            wanted[limit.items] |= (weights > 0).any(axis=0)
        if limit.high < NO_LIMIT:
            wanted[limit.items] |= (weights < 0).any(axis=0)
    return wanted


def widened(model: Model, facings: Ints, categories: Flags | bool = True) -> Model:
    """The model with the limits on these categories loosened until the facings keep them."""
    width = model.by_category(facings * model.width)
    count = model.by_category(facings > 0)
    inside = np.broadcast_to(categories, len(width))[model.category]
    return replace(
        model,
        min_width=np.where(categories, np.minimum(model.min_width, width), model.min_width),
        max_width=np.where(categories, np.maximum(model.max_width, width), model.max_width),
        min_items=np.where(categories, np.minimum(model.min_items, count), model.min_items),
        max_items=np.where(categories, np.maximum(model.max_items, count), model.max_items),
        limits=tuple(each.loosened(facings) if inside[each.items].all() else each for each in further_limits(model)),
    )


def covering(model: Model, facings: Ints) -> Model:
    """The model with every limit on items and groups loosened until the facings keep it."""
    return replace(
        widened(model, facings),
        min_facings=np.minimum(model.min_facings, facings),
        max_facings=np.maximum(model.max_facings, facings),
    )
