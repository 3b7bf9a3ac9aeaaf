"""Simulated annealing from today's shelves.

Every state that it passes through keeps the limits on work, and is as tidy as today. Each limit also has a price, which
rises while the limit is nearly reached and falls otherwise, so that what is scarce goes where it earns most.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.comparison import SLIDE_SHARE
from shelfplanner.jit.compiler import inlined, inner
from shelfplanner.jit.rng import Rng, below, new_rng, uniform
from shelfplanner.reset.accounting import settle, settle_all, take_back
from shelfplanner.reset.budget import Budget
from shelfplanner.reset.estimates import facing_margin, item_promise
from shelfplanner.reset.moves import propose
from shelfplanner.reset.scope import Scope
from shelfplanner.reset.state import ResetState, changing_arrays
from shelfplanner.rules.kernel import in_broken_limits
from shelfplanner.settings import ShouldStop

_STAGES = 100
_MOVES_AN_ITEM = 700
_LEAST_MOVES = 20_000
# Stop is looked at after this many moves.
_MOVES_AT_ONCE = 10_000
# The first and last temperatures, and the least prices, as shares of what a typical facing earns at the margin.
_HOT = 0.1
_COLD = 0.02
# Even where work has no price, nothing is touched for less than this.
_CHANGE_PRICE = 0.06
_SQUARE_PRICE = 0.02
# For each extra place of an item. Within a budget that is often the only way to use freed space, so it costs less.
_SPLIT_PRICE = 0.35
_SPLIT_PRICE_IN_BUDGET = 0.1
# For a run on the board next to its sub-category's.
_STRAY_PRICE = 0.7
_PRICE_STEP = 1.07
# Packs never fill a shelf exactly, so squareness may fall by this, or by this length in all if that is less.
_SLACK = 0.005
_SLACK_MM = 40
# Squareness this near to its floor is scarce, and its price may then rise this many times.
_NEAR_FLOOR = 0.002
_MOST_SQUARE_RISE = 200
# Each item is drawn at least once for every this many draws of the most promising.
_MOST_DRAWS = 16
# How far a repair may be passed on from item to item, and the moves tried for each of them.
_FORCED_ROUNDS = 8
_REPAIR_MOVES = 100

# Indices into the prices. The floors of squareness are in the same order as the first two.
CATEGORY_SQUARE, BRAND_SQUARE, WORK, SPLIT, STRAY = range(5)

# Hears the share of the schedule that is done and the best net gain so far, and returns the share to go on from.
Pace = Callable[[float, float], float]


class Annealer:
    """Improves one section's shelves within a budget. `best_runs` are the best that it has seen."""

    def __init__(self, scope: Scope, state: ResetState, budget: Budget, seed: int, should_stop: ShouldStop) -> None:
        settle_all(state, True)
        self._should_stop = should_stop
        self._scope = scope
        self._state = state
        self._budget = budget
        self._rng = new_rng(seed)
        self._totals = state.totals[0]
        self._tidy = self._squareness() - min(_SLACK, _SLACK_MM / max(1, self._totals["width"]))
        if state.careful:
            # Brands are held whole instead, which lets one grow onto part of the next board.
            self._tidy[BRAND_SQUARE] = 0.0
        self._floors = self._tidy.copy()
        self._may_scatter = not state.careful
        self._margin, facing_mm = facing_margin(scope, state)
        split = _SPLIT_PRICE_IN_BUDGET if min(budget) < scope.movable.sum() / 4 else _SPLIT_PRICE
        self._least = self._margin * np.array([*[_SQUARE_PRICE / facing_mm] * 2, _CHANGE_PRICE, split, _STRAY_PRICE])
        self._least[WORK] = max(self._least[WORK], scope.model.change_cost)
        self.broke_rules = bool(self._totals["fault"])
        self._best = self._score()
        self.best_runs = state.runs.copy()

    @property
    def keeps_rules(self) -> bool:
        return self._best[0] == 0

    @property
    def spare(self) -> float:
        """What is left of the budget, in changes."""
        return min(self._budget.changes - self._totals["changes"], self._budget.work - self._work())

    def run(self, pace: Pace) -> None:
        """Put broken rules right, then anneal from hot to cold."""
        movable = np.flatnonzero(self._scope.movable)
        prices = self._least.copy()
        if not len(movable) or not len(self._state.stretches):
            return
        moves = max(_LEAST_MOVES, _MOVES_AN_ITEM * len(movable)) // _STAGES
        self._put_rules_right(movable, moves)
        promise = item_promise(self._scope, self._state)[movable]
        if len(movable) > (most := max(0.0, min(self._budget))):
            prices[WORK] = max(prices[WORK], 0.6 * np.sort(promise)[-1 - int(most)])
        draws = np.repeat(movable, np.minimum(1 + 5 * promise / prices[WORK], _MOST_DRAWS).astype(np.int64))
        done = pace(0.0, self._best[2])
        while done < 1 and not self._should_stop():
            self._walk(draws, moves, (self._margin + prices[WORK] / 2) * _HOT * (_COLD / _HOT) ** done, prices)
            prices = self._adjusted(prices)
            done = pace(done + 1 / _STAGES, self._best[2])
        # The last of the budget is spent on whatever pays at all, the best first.
        for share in (0.0, 0.3, 0.6, 1.0):
            self._walk(draws, 2 * moves, 0.0, prices + share * (self._least - prices))

    def _put_rules_right(self, movable: Ints, moves: int) -> None:
        """Spend the budget on broken rules before any goes on profit."""
        fault = math.inf
        prices = self._least * [_MOST_SQUARE_RISE, _MOST_SQUARE_RISE, 0, 1, 1]
        prices[WORK] = 1e6 * self._margin + self._least[WORK]
        while self._totals["fault"] and not self._should_stop():
            if self._totals["fault"] == fault:
                if self._may_scatter:
                    break
                self._may_scatter = True
            fault = self._totals["fault"]
            faulty = movable[self._state.items["fault"][movable] > 0]
            self._walk(np.r_[movable, np.resize(faulty, len(movable) if len(faulty) else 0)], 10 * moves, 0.0, prices)
        if self._state.on_stock:
            self._force_repairs(prices)

    def _force_repairs(self, prices: Floats) -> None:
        """Put right what cannot be without leaving other items short of stock, and then put those right in turn.

        An item that comes off sends its shoppers to others. The shelves end as they were at their least broken.
        """
        state = self._state
        arrays = changing_arrays(state)
        least = self._totals["fault"]
        kept = [array.copy() for array in arrays]
        for _ in range(_FORCED_ROUNDS):
            fault = self._totals["fault"]
            state.items["spared"] = state.items["fault"] == 0
            self._repair(prices)
            state.items["spared"] = 0
            if self._totals["fault"] == fault:
                break
            settle_all(state, False)
            self._repair(prices)
            if self._totals["fault"] < least:
                least = self._totals["fault"]
                kept = [array.copy() for array in arrays]
        for array, copy in zip(arrays, kept, strict=True):
            array[:] = copy
        self._keep_if_best()

    def _repair(self, prices: Floats) -> None:
        """Try moves of the items that have a part in a broken rule."""
        faulty = np.union1d(np.flatnonzero(self._state.items["fault"]), in_broken_limits(self._state.rules))
        draws = faulty[self._scope.movable[faulty]]
        if len(draws):
            self._try_moves(draws, _REPAIR_MOVES * len(draws), 0.0, prices)

    def _walk(self, draws: Ints, moves: int, temperature: float, prices: Floats) -> None:
        """Try moves of the drawn items, and keep the state that they end in if it is the best so far."""
        self._try_moves(draws, moves, temperature, prices)
        self._keep_if_best()

    def _try_moves(self, draws: Ints, moves: int, temperature: float, prices: Floats) -> None:
        batches = -(-moves // _MOVES_AT_ONCE)
        # Each batch keeps to a few categories, whose records then stay in the processor's cache.
        for part in np.array_split(draws, batches) if len(draws) >= batches else [draws] * batches:
            count = moves // batches
            _walk(
                self._state,
                self._rng,
                part,
                count,
                float(temperature),
                prices,
                self._budget,
                self._floors,
                self._may_scatter,
            )
            if self._should_stop():
                break

    def _keep_if_best(self) -> None:
        if (score := self._score()) > self._best:
            self._best = score
            self.best_runs = self._state.runs.copy()

    def _adjusted(self, prices: Floats) -> Floats:
        """The prices, each raised if what it buys is nearly used up, and else lowered."""
        nearly_spent = self.spare < max(1.5, 0.02 * self._totals["changes"])
        scarce = np.r_[self._squareness() < self._tidy + _NEAR_FLOOR, nearly_spent, False, False]
        most = self._least * [_MOST_SQUARE_RISE, _MOST_SQUARE_RISE, math.inf, 1, 1]
        return np.clip(prices * np.where(scarce, _PRICE_STEP, 1 / _PRICE_STEP), self._least, most)

    def _work(self) -> float:
        return float(self._totals["changes"] + SLIDE_SHARE * self._totals["slides"])

    def _squareness(self) -> Floats:
        totals: Any = self._totals
        return np.array([totals["category_square"], totals["brand_square"]]) / max(1, totals["width"])

    def _score(self) -> tuple[int, float, float]:
        """The state's rank: by the rules that it keeps, then by its gain after work."""
        gain = float(self._totals["profit"])
        work = self._work()
        return -int(self._totals["fault"]), gain - self._least[WORK] * work, gain - self._scope.model.change_cost * work


@inlined
def _standing(state: ResetState, prices: Floats, floors: Floats) -> tuple[float, float, float]:
    """The state's worth at these prices, its work, and how far its squareness is above the nearer floor."""
    totals = state.totals[0]
    work = totals.changes + SLIDE_SHARE * totals.slides
    categories = totals.category_square - floors[CATEGORY_SQUARE] * totals.width
    brands = totals.brand_square - floors[BRAND_SQUARE] * totals.width
    worth = totals.profit - prices[WORK] * work - prices[SPLIT] * totals.splits - prices[STRAY] * totals.strayed
    return worth + prices[CATEGORY_SQUARE] * categories + prices[BRAND_SQUARE] * brands, work, min(categories, brands)


@inner
def _walk(
    state: ResetState, rng: Rng, draws: Ints, moves: int, temperature: float, prices: Floats, budget: Budget,
    floors: Floats, may_scatter: bool,
) -> None:  # fmt: skip
    """Try this many moves. One that leaves fewer rules broken is taken whatever it earns, and may lower the `floors`.

    Only with `may_scatter` may such a move leave a group in more pieces.
    """
    totals = state.totals[0]
    for _ in range(moves):
        worth, work, _ = _standing(state, prices, floors)
        profit = totals.profit
        changes = totals.changes
        splits = totals.splits
        strayed = totals.strayed
        fault = totals.fault
        pieces = totals.pieces
        totals.steps = 0
        made = propose(state, rng, draws[below(rng, len(draws))], prices[WORK])
        threshold = temperature * math.log(1 - uniform(rng))
        # Slides and squareness are not yet known, and seldom give back more than is allowed for here.
        hope = totals.profit - profit - prices[SPLIT] * (totals.splits - splits) + temperature
        hope -= prices[WORK] * (totals.changes - changes - 2 * SLIDE_SHARE)
        hope -= prices[STRAY] * (totals.strayed - strayed)
        judged = made and (hope >= threshold or fault > 0)
        # Twice round: once to settle the move, and once more to settle its undoing.
        for undoing in (False, True):
            if undoing:
                take_back(state)
            if judged:
                settle(state)
            if undoing or not judged:
                continue
            new_worth, new_work, spare = _standing(state, prices, floors)
            if totals.changes > max(budget.changes, changes) or new_work > max(budget.work, work):
                continue
            together = totals.pieces <= pieces and (totals.splits <= splits or not state.careful)
            if totals.fault < fault and (together or may_scatter):
                floors[CATEGORY_SQUARE] = min(floors[CATEGORY_SQUARE], totals.category_square / max(1, totals.width))
                floors[BRAND_SQUARE] = min(floors[BRAND_SQUARE], totals.brand_square / max(1, totals.width))
                break
            if totals.fault == fault and together and spare > -1e-6 and new_worth - worth > threshold:
                break
