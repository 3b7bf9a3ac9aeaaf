"""Clusters: the categories that crossing limits tie together, and the model of one cluster alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model
from shelfplanner.demand.substitution import Links
from shelfplanner.rules import lengths
from shelfplanner.rules.linear import further_limits
from shelfplanner.search.sides import is_within_a_category


def crossing_limits(model: Model) -> list[Limit]:
    return [limit for limit in further_limits(model) if not is_within_a_category(model, limit)]


def without_crossing_limits(model: Model) -> Model:
    return replace(model, limits=tuple(each for each in further_limits(model) if is_within_a_category(model, each)))


def clusters_of(model: Model, limits: Sequence[Limit]) -> Ints:
    """By category: a number that it shares with each category that a chain of these limits ties it to."""
    cluster = np.arange(len(model.min_width))
    for limit in limits:
        if len(limit.items):
            tied = np.unique(cluster[model.category[limit.items]])
            cluster[np.isin(cluster, tied)] = tied[0]
    return cluster


def has_room(model: Model, facings: Ints, categories: Flags) -> bool:
    """Whether these categories could be at their widest without taking length from the others."""
    outside = ~categories[model.category]
    widest = np.minimum(model.max_width, model.by_category(model.max_facings * model.width))
    if widest[categories].sum() + facings[outside] @ model.width[outside] > model.shelf_length:
        return False
    fullest = np.where(outside, facings, model.max_facings) * model.width
    return all(
        np.minimum(model.by_category(fullest * items), widest).sum() <= length
        for _, items, length in model.fixture_limits
    )


def is_linked(model: Model, categories: Flags) -> bool:
    """Whether any shoppers switch between these categories and the others."""
    inside = categories[model.category]
    return bool((inside[model.links.source] != inside[model.links.target]).any())


def part_of(model: Model, facings: Ints, free: Flags) -> tuple[Model, Ints]:
    """The model of the free items and, locked, of those linked to them; and the index of each in the whole."""
    source, target, share = model.links
    touching = free[source] | free[target]
    items = np.unique(np.r_[np.flatnonzero(free), source[touching], target[touching]])
    position = np.full(len(free), -1)
    position[items] = np.arange(len(items))
    categories, category = np.unique(model.category[items], return_inverse=True)
    is_free = model.by_category(free)[categories] > 0
    outside = facings * (position < 0)
    _, *fixtures = lengths.limits(model)
    limits = [
        _cut(limit, facings, free, position) for limit in (*further_limits(model), *fixtures) if free[limit.items].any()
    ]
    part = Model(
        store=replace(model.store, boards=()),
        category=category,
        width=model.width[items],
        unit_profit=model.unit_profit[items],
        elasticity=model.elasticity[items],
        base_demand=model.base_demand[items],
        min_facings=np.where(free, model.min_facings, facings)[items],
        max_facings=np.where(free, model.max_facings, facings)[items],
        current_facings=None if model.current_facings is None else model.current_facings[items],
        links=Links(position[source[touching]], position[target[touching]], share[touching]),
        min_width=model.min_width[categories] * is_free,
        max_width=np.where(is_free, model.max_width[categories], NO_LIMIT),
        min_items=model.min_items[categories] * is_free,
        max_items=np.where(is_free, model.max_items[categories], NO_LIMIT),
        shelf_length=model.shelf_length - int(outside @ model.width),
        change_cost=model.change_cost,
        limits=tuple(limits),
    )
    return part, items


def _cut(limit: Limit, facings: Ints, free: Flags, position: Ints) -> Limit:
    """The limit over its free items alone. The others count as they stand."""
    own = free[limit.items]
    fixed = limit.value(facings[limit.items] * ~own)
    return replace(
        limit,
        items=position[limit.items[own]],
        per_facing=limit.per_facing[own],
        when_stocked=limit.when_stocked[own],
        low=limit.low - fixed if limit.low > -NO_LIMIT else limit.low,
        high=limit.high - fixed if limit.high < NO_LIMIT else limit.high,
    )


def split_limits(model: Model, facings: Ints, wanted: Ints) -> Iterator[Limit]:
    """For each crossing limit that `facings` keep, a limit in each of its categories. Whatever keeps those keeps it.

    Each gets its part at `facings` and a share of the slack: all of it, if it is the one that falls furthest short
    of a `wanted` plan that breaks the limit.
    """
    for limit in crossing_limits(model):
        categories = model.category[limit.items]
        members = [categories == category for category in np.unique(categories)]
        parts, wishes = (
            np.array([limit.value(plan[limit.items] * own) for own in members]) for plan in (facings, wanted)
        )
        highs = parts + _shared(limit.high - parts.sum(), wishes - parts)
        lows = parts - _shared(parts.sum() - limit.low, parts - wishes)
        for own, low, high in zip(members, lows.tolist(), highs.tolist(), strict=True):
            yield replace(
                limit,
                items=limit.items[own],
                per_facing=limit.per_facing[own],
                when_stocked=limit.when_stocked[own],
                low=low if limit.low > -NO_LIMIT else limit.low,
                high=high if limit.high < NO_LIMIT else limit.high,
            )


def _shared(slack: int, wishes: Ints) -> Ints:
    shares = np.zeros_like(wishes)
    if wishes.sum() > slack:
        shares[np.argmax(wishes)] = slack
    else:
        shares[:] = slack // max(len(wishes), 1)
    return shares
