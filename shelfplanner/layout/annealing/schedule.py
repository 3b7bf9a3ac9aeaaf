"""Run the annealer from warm to cold, raising the cost of each rule for as long as it stays broken."""

import math
import threading
from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.jit.rng import Rng, new_rng
from shelfplanner.layout.annealing.anneal import anneal, find_faults
from shelfplanner.layout.annealing.first_fill import clear, recount
from shelfplanner.layout.annealing.parts import divide, unite
from shelfplanner.layout.annealing.state import AnnealState, Costs, runs_of
from shelfplanner.rules.kernel import in_broken_limits
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.worker_pool import WorkerPool
from shelfplanner.settings import SearchSettings

_ROUNDS = 40
# Steps priced for each stocked item, for each stretch whose end must be met, and at least.
_WORK_PER_ITEM = 1_200
_WORK_PER_STRETCH = 8_000
_LEAST_WORK = 300_000
# Beyond this, work grows with the square root of the store's size: the last hundredths of a per cent take longest.
_FULL_WORK = 6_000_000
# The most work between two looks at the clock.
_WORK_AT_ONCE = 2_000_000
# Temperatures, in average facings' profit.
_WARM = 0.025
_COLD = 0.002
_WEIGHT_GROWTH = 1.4
_HEAVIEST = 1e5
_GIVING_UP = 3e-4
_RELAXED = 0.1
# Further rounds while a rule is still broken, and the work that is done even after Stop.
_REPAIR_ROUNDS = 140
_HURRIED_WORK = 2_400_000
_HURRIED_ROUNDS = 4


class Layout(NamedTuple):
    """What stands on the stretches."""

    # Rows of item, stretch and facings.
    runs: Ints
    # With what is pinned.
    facings: Ints
    keeps_rules: bool


def improve(
    state: AnnealState,
    settings: SearchSettings,
    clock: SearchClock,
    on_round: Callable[[float, Layout], None],
    start_temperature: float,
) -> Layout:
    """Anneal, and return the last layout that kept every rule; failing that, the one that came nearest.

    Further rounds follow while a rule is broken.
    After Stop or the time limit, the rounds that are left are short. Only Stop cuts repairing short.
    """
    stocked = max(1, int(np.count_nonzero(state.items["wanted"])))
    needed = _WORK_PER_ITEM * stocked + _WORK_PER_STRETCH * min(len(state.stretches), stocked // 2)
    needed = int(min(needed, math.sqrt(needed * _FULL_WORK)))
    work = max(_LEAST_WORK, needed) // _ROUNDS
    hurried_work = min(work, _HURRIED_WORK // _ROUNDS)
    # A small store has work to spare, and needs more heat to get over its few large steps.
    warm = max(_COLD, _WARM * start_temperature * min(work * _ROUNDS / needed, 10))
    with closing(WorkerPool(settings.cores, SearchClock())) as pool:
        annealer = _Annealer(state, settings.seed, pool)
        for number, temperature in enumerate([*np.geomspace(warm, _COLD, _ROUNDS - 2).tolist(), 0.0, 0.0]):
            on_round(number / _ROUNDS, annealer.best)
            if number == _ROUNDS // 4 and state.costs.outside_outer > 0:
                state.stretches["vacant"] = state.stretches["runs"] == 0
            if not annealer.round(work, temperature, lambda: clock.interruption() is not None):
                for _ in range(_HURRIED_ROUNDS):
                    annealer.round(hurried_work * _ROUNDS // _HURRIED_ROUNDS, 0.0, lambda: False)
                break
        annealer.unite()
        hurried_rounds = 0
        for number in range(_REPAIR_ROUNDS):
            if number == _ROUNDS:
                annealer.relax_look()
            if annealer.best.keeps_rules and (not annealer.broken or number >= _ROUNDS or clock.interruption()):
                break
            if not annealer.round(work, warm * (number % 10 > 5), lambda: clock.interruption() == "stop"):
                annealer.round(hurried_work, 0.0, lambda: False)
                if (hurried_rounds := hurried_rounds + 1) == _ROUNDS:
                    break
    return annealer.best


def layout_of(state: AnnealState) -> Layout:
    """The shelves as they stand."""
    return Layout(runs_of(state), state.items["facings"].copy(), not any(each.any() for each in _faults(state)))


def _faults(state: AnnealState) -> tuple[Floats, Floats]:
    """The fault of each item, and of each limit."""
    by_item = np.empty(len(state.items))
    by_limit = np.empty(len(state.rules.limits))
    find_faults(state.items, state.rules, by_item, by_limit)
    return by_item, by_limit


class _Annealer:
    def __init__(self, state: AnnealState, seed: int, pool: WorkerPool) -> None:
        self._state = state
        self._pool = pool
        self._parts = divide(state)
        # The unused streams keep two threads' generators off one cache line.
        self._rngs = [new_rng(seed, part.part, streams=16) for part in self._parts]
        self._least_broken = np.inf
        self._heaviest = _HEAVIEST * state.usual_profit / state.usual_width
        self._look()

    def round(self, work: int, temperature: float, hurried: Callable[[], bool]) -> bool:
        """Anneal for one round. Returns False if it was cut short."""
        state = self._state
        parts = self._parts
        shortened = threading.Event()

        def run_part(part: AnnealState, rng: Rng) -> None:
            needy = self._needy[state.items["part"][self._needy] == part.part]
            share = work * len(part.within) // len(state.stretches)
            for done in range(0, share, _WORK_AT_ONCE):
                if hurried():
                    return shortened.set()
                anneal(part, rng, needy, min(share - done, _WORK_AT_ONCE), temperature * state.usual_profit)

        if len(parts) > 1:
            for part in parts:
                for own, whole in zip(part.solution, state.solution, strict=True):
                    own[:] = whole
            self._pool.run([partial(run_part, part, rng) for part, rng in zip(parts, self._rngs, strict=True)])
            recount(state)
        elif len(state.stretches):
            run_part(state, self._rngs[0])
        self._look()
        return not shortened.is_set()

    def unite(self) -> None:
        """Let items leave their part of the shelves."""
        self._parts = unite(self._state)

    def relax_look(self) -> None:
        """Let tidiness give way to the rules."""
        state = self._state
        state.blocks["weight"] *= _RELAXED
        self._state = state._replace(costs=Costs(*(cost * _RELAXED for cost in state.costs)))

    def _look(self) -> None:
        """Keep the layout if it is the least broken so far, and raise the cost of each rule that it breaks."""
        state = self._state
        by_item, by_limit = _faults(state)
        self.broken = by_item.sum() + by_limit.sum()
        if self.broken <= self._least_broken:
            self._least_broken = self.broken
            self.best = Layout(runs_of(state), state.items["facings"].copy(), not self.broken)
        for records, faults in ((state.items, by_item), (state.rules.limits, by_limit)):
            weight = records["weight"]
            weight[faults > 0] = np.minimum(weight[faults > 0] * _WEIGHT_GROWTH, self._heaviest)
        # One facing at a time, an item in several places cannot be dropped without its stock getting worse.
        optional = state.rules.items["least"] == 0
        hopeless = (by_item > 0) & optional & (state.items["weight"] > self._heaviest * _GIVING_UP)
        if hopeless.any():
            clear(state, hopeless)
        # An item's own fault counts for as much as a whole group's.
        own = np.flatnonzero(by_item)
        shared = in_broken_limits(state.rules)
        self._needy = np.concatenate((np.repeat(own, 10), shared))
