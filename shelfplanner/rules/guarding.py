"""Lay the safeguards on a model's bounds, as far as its limits have room for them, and say which gave way."""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.notes import Note
from shelfplanner.rules.arrangement import fit_of
from shelfplanner.rules.facing_range import range_anywhere
from shelfplanner.rules.linear import group_limits
from shelfplanner.rules.safeguards import Safeguard, safeguards_of
from shelfplanner.settings import Section
from shelfplanner.store.traits import kind_numbers


def planned_items(model: Model, section: Section | None, pinned: Collection[int]) -> Flags:
    """The items of a whole store that a plan for this section answers for."""
    planned = np.ones(len(model.width), np.bool_)
    if section:
        store = model.store
        in_bays = {run.sku for run in store.positions if section.holds_bay(run.aisle, run.bay)}
        named = section.named_skus(store)
        planned = np.array([item.sku in named or item.sku in in_bays for item in store.items])
        # A line without a place belongs to the sections in which its kind stands.
        kind = kind_numbers(store)
        planned |= model.findings.unplaced & np.isin(kind, kind[planned] if in_bays else [])
    planned[list(pinned)] = False
    return planned


def guarded_store(model: Model, planned: Flags, changes: float = math.inf) -> Model:
    """A whole store's model with its safeguards laid on the `planned` items."""
    if not safeguards_of(model):
        return model
    fit = fit_of(model)
    boards = {board.key: board for board in model.store.boards}
    # A line that a rule bars from its board may find no other.
    is_free = ~planned
    for run in model.store.positions:
        is_free[model.index_of[run.sku]] |= fit.misfit_at(model.index_of[run.sku], boards[run.board]) is not None
    safeguards = [each.without(is_free) for each in safeguards_of(model)]
    possible = range_anywhere(model, fit)
    return guarded(model, safeguards, np.where(possible.least > possible.most, NO_LIMIT, possible.least), changes)


def guarded(
    model: Model, safeguards: Iterable[Safeguard], if_stocked: Ints | None = None, changes: float = math.inf
) -> Model:
    """The model with as much of these safeguards in its bounds on facings as its limits have room for.

    `if_stocked` is the fewest facings that the rules allow a stocked item. They use at most half of the `changes`.
    """
    least = model.min_facings.copy()
    most = model.max_facings.copy()
    if_stocked = np.ones_like(least) if if_stocked is None else if_stocked
    today = model.current_facings
    if today is not None:
        changes -= ((today < least) | (today > most)).sum()
    # Taking a line off earns nothing until a neighbour fills its place, and bringing one in needs one to make room.
    changes = (changes + 1) / 2
    room = _Room(model)
    for safeguard in safeguards:
        asked = np.flatnonzero((safeguard.least > least) | (safeguard.most < most))
        for item in asked[np.argsort(-safeguard.urgency[asked], kind="stable")].tolist():
            low, high = _narrowed(safeguard, item, least[item], most[item], if_stocked[item])
            is_forced = (
                today is not None and least[item] <= today[item] <= most[item] and not low <= today[item] <= high
            )
            if not is_forced or changes >= 1:
                least[item] = room.take(item, least[item], low, if_stocked[item])
                most[item] = high
                changes -= is_forced
    for limit in group_limits(model):
        if not can_hold(limit, least, most):
            least[limit.items] = model.min_facings[limit.items]
            most[limit.items] = model.max_facings[limit.items]
    return replace(model, min_facings=least, max_facings=most)


def _narrowed(safeguard: Safeguard, item: int, least: int, most: int, if_stocked: int) -> tuple[int, int]:
    """An item's bounds, drawn in towards what the safeguard asks as far as they allow."""
    if safeguard.least[item] and if_stocked <= most:
        least = max(least, if_stocked, min(safeguard.least[item], most))
    wanted = max(safeguard.most[item], if_stocked) if safeguard.most[item] else 0
    return least, min(most, max(wanted, least))


class _Room:
    """The width and the number of items that each category has to spare, beyond its least facings."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._width = model.by_category(model.min_facings * model.width)
        self._items = model.max_items - model.by_category(model.min_facings > 0)
        self._length = model.shelf_length - int(np.maximum(self._width, model.min_width).sum())

    def take(self, item: int, least: int, wanted: int, if_stocked: int) -> int:
        """Raise an item's least facings as far towards `wanted` as there is room, and return them."""
        model = self._model
        category = model.category[item]
        counted = max(self._width[category], model.min_width[category])
        widest = min(model.max_width[category], counted + self._length)
        raised = min(wanted, least + (widest - self._width[category]) // model.width[item])
        is_new = not least
        if raised <= least or (is_new and (raised < if_stocked or self._items[category] < 1)):
            return least
        self._width[category] += (raised - least) * model.width[item]
        self._length -= max(self._width[category] - counted, 0)
        self._items[category] -= is_new
        return raised


def can_hold(limit: Limit, least: Ints, most: Ints) -> bool:
    """Whether any facings within these bounds could reach the limit's low, and any stay within its high."""
    ends = np.stack((least[limit.items], most[limit.items]))
    terms = limit.per_facing * ends + limit.when_stocked * (ends > 0)
    return bool(terms.max(axis=0).sum() >= limit.low and terms.min(axis=0).sum() <= limit.high)


def gave_way(model: Model, facings: Ints, planned: Flags) -> Iterator[Note]:
    """A note for each safeguard that these facings do not keep for some of the `planned` items."""
    # Where the manager has set an item's facings, there is nothing to explain.
    is_open = planned & (model.min_facings < model.max_facings)
    for safeguard in safeguards_of(model):
        unmet = (facings < np.minimum(safeguard.least, model.max_facings)) | (
            facings > np.maximum(safeguard.most, model.min_facings)
        )
        if (items := is_open & unmet).any():
            is_open &= ~items
            yield safeguard.gave_way(item_refs(model.store, np.flatnonzero(items)))
