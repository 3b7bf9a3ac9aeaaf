"""What a minimum of days of supply asks of each item, and the greatest minimum that the shelves can hold."""

import math
from bisect import bisect_left

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.rules.fit import Fit
from shelfplanner.rules.supply import DAYS_SLACK, units_by_kind

# The share of a length that items which cannot give way can be trusted to fill.
_SAFE_FILL = 0.9
# The minimums that are offered, in days.
_OFFERED = np.concatenate((np.arange(30) / 10, np.arange(6, 20) / 2, np.arange(10, 366)))


class MinDays:
    def __init__(self, model: Model, fit: Fit) -> None:
        self._model, self._fit = model, fit
        self._units = units_by_kind(model.store, fit.kinds)
        self._elsewhere = np.array([item.elsewhere for item in model.store.items])
        self._most = np.minimum(model.max_facings, model.shelf_length // np.maximum(model.width, 1))
        self._owner = np.repeat(np.arange(len(self._most)), self._most)
        self._facings = np.arange(len(self._owner)) - (np.cumsum(self._most) - self._most)[self._owner] + 1

    def fewest_facings(self, days: float) -> Ints:
        """The facings below which an item runs empty even on its roomiest board, with no shoppers sent to it."""
        return self._fewest(self._days((self._units * self._fit.open_to).max(axis=1), self._model.base_demand), days)

    def safe_limit(self) -> float:
        """The most days that the rules leave room for on the items' least roomy boards, with every shopper sent."""
        model, (source, target, share) = self._model, self._model.links
        sent = np.bincount(
            target, model.base_demand[source] * share * (model.min_facings[source] == 0), len(self._most)
        )
        units = np.where(self._fit.open_to, self._units, self._units.max()).min(axis=1)
        lasting = self._days(units, model.base_demand + sent)
        failing = bisect_left(_OFFERED, True, 1, key=lambda days: not self._has_room(self._fewest(lasting, days)))
        return math.inf if failing == len(_OFFERED) else float(_OFFERED[failing - 1])

    def _days(self, units: Ints, demand: Floats) -> Floats:
        """How long each item lasts at each number of facings."""
        model, owner = self._model, self._owner
        sold = np.where(self._elsewhere, 0, demand)[owner] * lift(self._facings, model.elasticity[owner])
        with np.errstate(divide="ignore", invalid="ignore"):
            return units[owner] * self._facings * model.store.period_days / sold

    def _fewest(self, lasting: Floats, days: float) -> Ints:
        too_few = self._owner[lasting < days * (1 - DAYS_SLACK)]
        return 1 + np.bincount(too_few, minlength=len(self._most))

    def _has_room(self, fewest: Ints) -> bool:
        model, required, possible = self._model, self._model.min_facings > 0, fewest <= self._most
        stated = model.by_category(model.min_facings * model.width)
        needed = model.by_category(np.maximum(model.min_facings, fewest * required) * model.width)
        # What the rules ask for in any case needs no margin.
        needed = stated + (needed - stated) / _SAFE_FILL
        return bool(
            possible[required].all()
            and (needed <= model.max_width).all()
            and np.maximum(needed, model.min_width).sum() <= model.shelf_length
            and (model.by_category(possible * self._most * model.width) >= model.min_width).all()
            and (model.by_category(possible) >= model.min_items).all()
        )
