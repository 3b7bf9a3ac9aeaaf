"""The greatest Min days of supply that the shelves can be trusted to hold."""

import math
from bisect import bisect_left

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.rules.arrangement import surveyed
from shelfplanner.rules.facing_range import range_holding
from shelfplanner.rules.fit import Fit
from shelfplanner.rules.stock import stock_needs
from shelfplanner.rules.supply import units_by_kind

# The share of a length that items which cannot give way can be trusted to fill.
_SAFE_FILL = 0.9
# The minimums that are offered, in days.
_OFFERED = np.concatenate((np.arange(30) / 10, np.arange(6, 20) / 2, np.arange(10, 366)))


def safe_min_days(model: Model, fit: Fit) -> float:
    """The most days that the rules leave room for on the items' least roomy boards, with every shopper sent."""
    by_kind = units_by_kind(model.store, fit.kinds)
    units = np.where(fit.open_to, by_kind, by_kind.max()).min(axis=1, keepdims=True)

    def is_too_many(days: float) -> bool:
        needs = stock_needs(model)._replace(min_days=np.where(surveyed(model), days, 0.0))
        return not _has_room(model, range_holding(model, needs, units, safe=True).least[:, 0])

    failing = bisect_left(_OFFERED, True, 1, key=is_too_many)
    return math.inf if failing == len(_OFFERED) else float(_OFFERED[failing - 1])


def _has_room(model: Model, fewest: Ints) -> bool:
    most = np.minimum(model.max_facings, model.shelf_length // np.maximum(model.width, 1))
    required = model.min_facings > 0
    possible = fewest <= most
    stated = model.by_category(model.min_facings * model.width)
    needed = model.by_category(np.maximum(model.min_facings, fewest * required) * model.width)
    # What the rules ask for in any case needs no margin.
    needed = stated + (needed - stated) / _SAFE_FILL
    return bool(
        possible[required].all()
        and (needed <= model.max_width).all()
        and np.maximum(needed, model.min_width).sum() <= model.shelf_length
        and (model.by_category(possible * most * model.width) >= model.min_width).all()
        and (model.by_category(possible) >= model.min_items).all()
    )
