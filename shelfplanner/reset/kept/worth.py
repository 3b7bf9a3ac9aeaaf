"""Quick estimates of what a lineup can earn, by which lineups are chosen. The search then finds the facings.

Each item's demand is taken as it is today, so that a lineup is a knapsack.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import received
from shelfplanner.reset.kept.lineups import Lines, Slot

# A cut between two brands is taken if it gains this share of what the best cut gains.
_TIDY_CUT = 0.7


class Split(NamedTuple):
    """A lineup cut in two."""

    left: list[Slot]
    right: list[Slot]
    worth: float


class Worth:
    """The worth of a scope's items, in any slots and length."""

    def __init__(self, lines: Lines, longest: int) -> None:
        model = lines.model
        today = lines.scope.start
        source, target, share = model.links
        self._lines = lines
        self._longest = longest
        self._demand = model.base_demand + received(model.links, model.base_demand, today)
        self._earning = model.unit_profit * self._demand
        earned_there = (model.unit_profit * lift(today, model.elasticity))[target]
        self._elsewhere = model.base_demand * np.bincount(source, share * earned_there, len(today))
        self._most = np.min([model.max_facings, *(each.most for each in lines.safeguards)], axis=0)
        self._most = np.maximum(self._most, model.min_facings)
        self._least = np.max([model.min_facings, *(each.least for each in lines.safeguards)], axis=0)
        self._least = np.minimum(self._least, self._most)
        self._tables: dict[tuple[int, ...], list[Floats]] = {}

    def of(self, item: int, facings: np.ndarray | int) -> Floats:
        """What the store earns through an item at these facings, its shoppers' second choices included."""
        stocked = self._earning[item] * lift(facings, self._lines.model.elasticity[item])
        return np.where(np.asarray(facings) > 0, stocked, self._elsewhere[item])

    def units(self, item: int, facings: int) -> float:
        """What an item sells in a period at these facings."""
        return float(self._demand[item] * lift(facings, self._lines.model.elasticity[item]))

    def in_place(self, slots: Sequence[Slot], length: int) -> float:
        """The most that these slots earn in this length, after the price of changing their facings."""
        best = np.zeros(length + 1)
        for slot in slots:
            best = self._with(best, slot, self._lines.model.change_cost)
        return float(best[-1])

    def set_out(self, slots: Sequence[Slot], length: int) -> float:
        """The most that they earn if all are set out anew, after the price of that."""
        return float(self._prefixes(slots)[-1][length]) - self._work(slots)

    def best_split(
        self, slots: Sequence[Slot], lengths: tuple[int, int], allows: Callable[[list[Slot], list[Slot]], bool]
    ) -> Split | None:
        """The best allowed way to share these slots between two lengths, in their order."""
        lines = self._lines
        slots = lines.lasting(slots)
        prefixes = self._prefixes(slots)
        suffixes = self._prefixes(slots[::-1])
        splits = []
        for cut in range(1, len(slots)):
            left = slots[:cut]
            right = slots[cut:]
            if all(any(slot.run for slot in part) for part in (left, right)) and allows(left, right):
                worth = prefixes[cut][lengths[0]] + suffixes[len(right)][lengths[1]] - self._work(slots)
                splits.append(Split(left, right, float(worth)))
        if not splits:
            return None
        best = max(splits, key=lambda split: split.worth)
        whole = self.set_out(slots, max(lengths))
        for group in (lines.kind, lines.brand):
            tidy = [split for split in splits if group[split.left[-1].item] != group[split.right[0].item]]
            found = max(tidy, key=lambda split: split.worth, default=None)
            if found and found.worth - whole >= _TIDY_CUT * (best.worth - whole):
                return found
        return best

    def _work(self, slots: Sequence[Slot]) -> float:
        return self._lines.model.change_cost * sum(slot.run is not None for slot in slots)

    def _prefixes(self, slots: Sequence[Slot]) -> list[Floats]:
        """For no slots, the first, the first two and so on: the most that they earn within each length."""
        key = tuple(~slot.item if slot.is_extra else slot.item for slot in slots)
        if key not in self._tables:
            tables = [np.zeros(self._longest + 1)]
            for slot in slots:
                tables.append(self._with(tables[-1], slot, 0.0 if slot.run else self._lines.model.change_cost))
            self._tables[key] = tables
        return self._tables[key]

    def _with(self, best: Floats, slot: Slot, change_cost: float) -> Floats:
        """One step of the knapsack. Fewer facings than an item should have cost it all that it could earn."""
        item = slot.item
        width = int(self._lines.model.width[item])
        today = slot.run.facings if slot.run else 0
        most = today if slot.is_extra else int(self._most[item])
        facings = np.arange(min(most, (len(best) - 1) // width) + 1)
        worth = self.of(item, facings) * (not slot.is_extra)
        is_short = facings < (today if slot.is_extra else self._least[item])
        worth -= change_cost * ((facings != today) | slot.is_moved) + is_short * abs(self._earning[item])
        after = best + worth[0]
        for count in range(1, len(facings)):
            taken = count * width
            np.maximum(after[taken:], best[:-taken] + worth[count], out=after[taken:])
        return after
