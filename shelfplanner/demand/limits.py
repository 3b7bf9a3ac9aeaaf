"""The forms in which a model carries rules. `shelfplanner.rules` states each rule in them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.notes import Note
from shelfplanner.store.values import ShopRule

NO_LIMIT = 2**40


@dataclass(frozen=True, eq=False, kw_only=True)
class Limit:
    """A linear limit on a group: `low <= per_facing @ facings[items] + when_stocked @ (facings[items] > 0) <= high`."""

    items: Ints
    # Aligned with `items`.
    per_facing: Ints
    when_stocked: Ints
    low: int = -NO_LIMIT
    high: int = NO_LIMIT
    # Roughly the length of shelf that one unit of excess stands for, so that an annealer can weigh unlike limits.
    mm_per_unit: float = 1.0
    # Words the breach, given this limit and the facings of `items`.
    describe: Callable[["Limit", Ints], Note]
    # The row of the Rules sheet that it comes from.
    rule: ShopRule | None = None

    def value(self, own: Ints) -> int:
        """The sum that is limited, given the facings of `items`."""
        return int(self.per_facing @ own + self.when_stocked @ (own > 0))

    def holds(self, facings: Ints) -> bool:
        return self.low <= self.value(facings[self.items]) <= self.high

    def loosened(self, facings: Ints) -> "Limit":
        """The limit, moved just far enough for these facings to keep it."""
        value = self.value(facings[self.items])
        return replace(self, low=min(self.low, value), high=max(self.high, value))


class StockNeeds(NamedTuple):
    """By item, what a full shelf must hold of it if it is stocked. 0, or infinity for a maximum, means no rule."""

    min_days: Floats
    # One facing is never too many days.
    max_days: Floats
    min_units: Ints

    @property
    def ruled(self) -> np.ndarray:
        """Whether any rule covers each item."""
        return (self.min_days > 0) | np.isfinite(self.max_days) | (self.min_units > 0)
