"""Run the annealer from warm to cold, raising the cost of each rule for as long as it stays broken."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.layout.anneal import anneal, find_faults
from shelfplanner.layout.rack import Rack, lots_of
from shelfplanner.search.chance import Chance
from shelfplanner.search.watch import Watch

_ROUNDS = 40
# Steps priced for each item that is stocked, and at least.
_WORK_PER_ITEM = 12_000
_LEAST_WORK = 400_000
# The most work between two looks at the clock.
_WORK_AT_ONCE = 1_000_000
# Temperatures, in average facings' profit.
_WARM, _COLD = 0.03, 0.003
_WEIGHT_GROWTH = 1.4
_HEAVIEST = 1e5
# Further rounds while a rule is still broken, and the work that is done even after Stop.
_MENDING_ROUNDS = 120
_HURRIED_WORK = 6_000_000


class Layout(NamedTuple):
    # Rows of item, stretch and facings.
    lots: Ints
    # With what is pinned.
    facings: Ints
    keeps_rules: bool


def improve(
    rack: Rack, chance: Chance, watch: Watch, on_round: Callable[[float, Layout], None], warmth: float = 1.0
) -> Layout:
    """The last layout that kept every rule; failing that, the one that came nearest.

    The time limit ends the improving but not the mending. After Stop, mending gets a moment more.
    """
    stocked = max(1, int(np.count_nonzero(rack.items["wanted"])))
    work = max(_LEAST_WORK, _WORK_PER_ITEM * stocked)
    # A small store has work to spare, and needs more heat to get over its few large steps.
    warm = max(_COLD, _WARM * warmth * min(work / (_WORK_PER_ITEM * stocked), 10))
    annealer = _Annealer(rack, chance)
    for number, temperature in enumerate([*np.geomspace(warm, _COLD, _ROUNDS - 2).tolist(), 0.0, 0.0]):
        on_round(number / _ROUNDS, annealer.best)
        if not annealer.run(work // _ROUNDS, temperature, lambda: watch.interruption() is not None):
            annealer.run(_HURRIED_WORK // 10, 0.0, lambda: False)
            break
    for number in range(_MENDING_ROUNDS):
        if annealer.best.keeps_rules and (not annealer.broken or number >= _ROUNDS or watch.interruption()):
            break
        if not annealer.run(work // _ROUNDS, warm * (number % 10 > 5), lambda: watch.interruption() == "stop"):
            for _ in range(_ROUNDS):
                if not annealer.best.keeps_rules:
                    annealer.run(min(work, _HURRIED_WORK) // _ROUNDS, 0.0, lambda: False)
            break
    return annealer.best


class _Annealer:
    def __init__(self, rack: Rack, chance: Chance) -> None:
        self._rack, self._chance = rack, chance
        self._least_broken = np.inf
        self._heaviest = _HEAVIEST * rack.usual_profit / rack.usual_width
        self._look()

    def run(self, work: int, temperature: float, hurried: Callable[[], bool]) -> bool:
        """False if it was cut short."""
        rack = self._rack
        while work > 0 and not hurried() and len(rack.stretches):
            anneal(rack, self._chance, self._needy, min(work, _WORK_AT_ONCE), temperature * rack.usual_profit)
            work -= _WORK_AT_ONCE
        self._look()
        return work <= 0

    def _look(self) -> None:
        rack = self._rack
        by_item, by_category = np.empty(len(rack.items)), np.empty(len(rack.categories))
        find_faults(rack.items, rack.categories, rack.usual_width, by_item, by_category)
        self.broken = by_item.sum() + by_category.sum()
        if self.broken <= self._least_broken:
            self._least_broken = self.broken
            self.best = Layout(lots_of(rack), rack.items["facings"].copy(), not self.broken)
        for records, faults in ((rack.items, by_item), (rack.categories, by_category)):
            weight = records["weight"]
            weight[faults > 0] = np.minimum(weight[faults > 0] * _WEIGHT_GROWTH, self._heaviest)
        # An item's own fault counts for as much as its whole category's.
        own, shared = np.flatnonzero(by_item), np.flatnonzero(by_category[rack.market.category])
        self._needy = np.concatenate((np.repeat(own, 10), shared))
