"""A section as advice sees it: the items that its plan may change, and the room that they have."""

from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.model import NO_LIMIT, Model
from shelfplanner.rules.linear import further_limits
from shelfplanner.settings import Section


def in_section(model: Model, section: Section | None) -> Flags:
    """Whether each item is in the section: by name or by its bay, or as an unstocked item of a bay's category."""
    items = model.store.items
    if not section:
        return np.ones(len(items), np.bool_)
    standing = {run.sku for run in model.store.positions if section.holds_bay(run.aisle, run.bay)}
    categories = {item.category for item in items if item.sku in standing}
    categories.update(board.category for board in model.store.boards if section.holds_bay(board.aisle, board.bay))
    named = section.named_skus(model.store)
    inside = [
        item.sku in named or item.sku in standing or (item.category in categories and not item.current_facings)
        for item in items
    ]
    return np.array(inside, np.bool_)


def confined(model: Model, section: Section | None, facings: Ints, extra_mm: int = 0) -> Model:
    """The model in which only the section may differ from `facings`, in the room that it has there and `extra_mm`."""
    if not section:
        return replace(model, shelf_length=model.shelf_length + extra_mm, added_mm=extra_mm)
    inside = in_section(model, section)
    active = model.by_category(inside) > 0
    count = model.by_category(facings > 0)
    width = model.by_category(facings * model.width)
    today = facings if model.current_facings is None else model.current_facings
    room = np.maximum(width, model.by_category(today * model.width))
    # The categories of a bay share its shelves; a category that is chosen by name keeps to its own.
    shares_room = bool(section.aisles or section.bays)
    most_width = model.max_width if shares_room else np.minimum(model.max_width, room + extra_mm)
    return replace(
        model,
        min_facings=np.where(inside, model.min_facings, facings),
        max_facings=np.where(inside, model.max_facings, facings),
        min_width=np.where(active, np.minimum(model.min_width, room), 0),
        max_width=np.where(active, most_width, NO_LIMIT),
        min_items=np.where(active, model.min_items, np.minimum(model.min_items, count)),
        max_items=np.where(active, model.max_items, NO_LIMIT),
        limits=tuple(limit.loosened(facings) for limit in further_limits(model)),
        shelf_length=int(np.where(active, room, width).sum()) + extra_mm,
        added_mm=extra_mm,
    )
