"""The one rule checker that judges every plan."""

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model, name_items
from shelfplanner.store.lengths import length_text


def broken_rules(model: Model, facings: Ints) -> tuple[str, ...]:
    """A sentence for each rule that these facings break."""
    store = model.store
    broken = []
    if len(few := np.flatnonzero(facings < model.min_facings)):
        broken.append(f"Fewer facings than the minimum, or a top seller left out: {name_items(store, few)}.")
    if len(many := np.flatnonzero(facings > model.max_facings)):
        broken.append(f"More facings than the maximum: {name_items(store, many)}.")
    width = model.by_category(facings * model.width)
    stocked = model.by_category(facings > 0)
    for wrong, actual, limit, side, text in (
        (width < model.min_width, width, model.min_width, "below its minimum", length_text),
        (width > model.max_width, width, model.max_width, "above its maximum", length_text),
        (stocked < model.min_items, stocked, model.min_items, "below its minimum", _items_text),
        (stocked > model.max_items, stocked, model.max_items, "above its maximum", _items_text),
    ):
        broken += [
            f"{store.categories[c].name} has {text(actual[c])}, {side} of {text(limit[c])}."
            for c in np.flatnonzero(wrong)
        ]
    if width.sum() > model.shelf_length:
        broken.append(
            f"The facings take {length_text(width.sum())}, but the store has {length_text(model.shelf_length)}."
        )
    return tuple(broken)


def _items_text(count: float) -> str:
    return "1 item" if count == 1 else f"{count:,} items"
