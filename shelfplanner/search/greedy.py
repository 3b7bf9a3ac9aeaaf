"""Rules of thumb: hand out facings one at a time, each to the item with the best claim."""

import heapq
from collections.abc import Callable

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model

# An item's claim to one more facing, given its index and its facings so far. At 0 or less it gets none by choice.
Claim = Callable[[int, int], float]


def profit_per_width(model: Model) -> Claim:
    """Direct profit only: a rule of thumb knows nothing of substitution."""
    rate, elasticity = (model.unit_profit * model.base_demand / model.width).tolist(), model.elasticity.tolist()
    return lambda item, now: rate[item] * ((now + 1) ** elasticity[item] - (now ** elasticity[item] if now else 0))


def fill_greedily(model: Model, narrowest: Ints, claim: Claim) -> Ints:
    """First up to each category's minimums, then up to the store's length. The result is feasible."""
    facings = narrowest.copy()
    for c, items in enumerate(model.members):
        layout = facings.copy()
        layout[items] = model.min_facings[items]
        _hand_out(model, layout, items, claim, until_legal=c)
        if _reaches_minimums(model, c, int(layout[items] @ model.width[items]), int((layout[items] > 0).sum())):
            facings = layout
    _hand_out(model, facings, np.arange(len(facings)), claim)
    return facings


def _reaches_minimums(model: Model, c: int, width: int, stocked: int) -> bool:
    return bool(width >= model.min_width[c] and stocked >= model.min_items[c])


def _hand_out(model: Model, facings: Ints, items: Ints, claim: Claim, until_legal: int | None = None) -> None:
    width, stocked = model.by_category(facings * model.width), model.by_category(facings > 0)
    spare = model.shelf_length - int(width.sum())
    claims = sorted((-claim(item, int(facings[item])), item) for item in items.tolist())
    while claims:
        lack, item = heapq.heappop(claims)
        c, new = model.category[item], facings[item] == 0
        if lack >= 0 if until_legal is None else _reaches_minimums(model, c, width[c], stocked[c]):
            break
        fits = model.width[item] <= min(spare, model.max_width[c] - width[c]) and stocked[c] + new <= model.max_items[c]
        if fits and facings[item] < model.max_facings[item] and (new or stocked[c] >= model.min_items[c]):
            facings[item] += 1
            spare, width[c], stocked[c] = spare - model.width[item], width[c] + model.width[item], stocked[c] + new
            heapq.heappush(claims, (-claim(item, int(facings[item])), item))
