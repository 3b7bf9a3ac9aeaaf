"""The state of a tuned search: its population, its best plan and its relaxation, and one step of each."""

from collections.abc import Callable
from functools import partial

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints, copied
from shelfplanner.jit.rng import new_rng
from shelfplanner.search.bounds.branching import objective_value
from shelfplanner.search.bounds.decomposition import bound_terms
from shelfplanner.search.bounds.relaxation import (
    CHANGE,
    FIXTURES,
    SPACE,
    money_scales,
    new_relaxation,
    new_steps,
    tighten,
)
from shelfplanner.search.incremental_profit import SolutionState, new_solution_state
from shelfplanner.search.memetic.breeding import BreedingParams, GenerationStats, breed
from shelfplanner.search.memetic.crossover import recombine, window_for
from shelfplanner.search.memetic.fixture_crossover import recombine_on_fixtures
from shelfplanner.search.memetic.population import (
    CURRENT,
    FEASIBLE,
    Totals,
    keep_plan,
    new_population,
    offer_plan,
    plan_of,
    priced_profits,
    rescore,
    totals_of,
)
from shelfplanner.search.problem import ANY_CHANGES, SearchProblem

_ROUNDS_A_GENERATION = 20
_ROUNDS_WHEN_WARM = 6
_MAX_ROUNDS = 400
# The relaxation is left once a generation's rounds move the bound by less than this share.
_TOLERANCE = 5e-5
_TOLERANCE_WHEN_WARM = 2e-4
_TOLERANCE_WITH_FIXTURES = 1e-5
# A category stops after this many generations without a gain of this share of its items' money scales.
_PATIENCE = 10
_GAIN = 1e-5
_PATIENCE_WHEN_WARM = 4
_EXTRA_PATIENCE = 3
# Recombining waits until the categories together have gained this share of profit, or the search ends.
_WORTH_RECOMBINING = 5e-5
_ITEMS_A_JOB = 2000
_TRIES_WHEN_LINKED = 4
_PRICE_RAISE = 1.3
# While the gap is above this share, an overfilled fixture's price rises by this factor, at most so many times.
_FIXTURE_GAP = 5e-3
_FIXTURE_RAISE = 1.05
_MAX_FIXTURE_RAISES = 20
# How wrong the price of space may be, as a share of it.
_PRICE_ERROR = 0.15


class Evolution:
    """The population, the relaxation and the best plan so far, with the steps that improve them."""

    def __init__(self, problem: SearchProblem, feasible: Ints, seed: int, breeding: BreedingParams) -> None:
        """Start from `feasible`, which may be any plan that keeps the rules."""
        self.problem = problem
        self.breeding = breeding
        self.population = new_population(problem)
        self.relaxation = new_relaxation(problem, feasible)
        self.steps = new_steps(problem)
        self.bound = np.inf
        self.sizes = np.diff(problem.limits.first_item)
        # Generations left before each category stops, and the width around which it was last searched.
        self._full_patience = max(_PATIENCE, min(4000 // len(feasible), 40))
        self.patience = np.where(self.sizes > 0, self._full_patience, 0)
        self.searched_width = self.relaxation.width.copy()
        self.initialised = np.zeros(problem.categories, dtype=np.bool_)
        self._facing = problem.by_category(problem.tables.width) / np.maximum(self.sizes, 1)
        empty = np.zeros(problem.categories)
        self._stats = GenerationStats(
            new_rng(seed, streams=problem.categories), money_scales(problem), empty, empty.copy()
        )
        self._rng = np.random.default_rng(seed)
        self._rounds = 0
        self._last_bound = np.inf
        self.relaxation_converged = False
        self._batch = _ROUNDS_A_GENERATION
        self._tolerance = _TOLERANCE
        self._unused_gain = np.inf
        self._worth_recombining = _WORTH_RECOMBINING
        self._breeding_prices = self.prices
        self._fixture_raises = 0
        # The best plan, and its profit after the price on work.
        self.facings = feasible
        self.profit = -np.inf
        self.consider(feasible)
        keep_plan(self.population, problem, FEASIBLE, self._state)

    @property
    def prices(self) -> Floats:
        return self.relaxation.store_prices

    @property
    def scale(self) -> float:
        """The money that gaps and tolerances are shares of."""
        return max(abs(self.profit), 1e-9 * float(self._stats.money_scale @ self.sizes))

    @property
    def gap(self) -> float:
        """How far the bound lies above the best plan, as a share of `scale`."""
        return (self.bound - self.profit) / self.scale

    @property
    def mean(self) -> float:
        """What a plan of the latest generation's average children would earn."""
        return self.profit - float(self._stats.shortfall.sum())

    @property
    def converged(self) -> bool:
        return self.relaxation_converged and not self.patience.any()

    @property
    def done_share(self) -> float:
        """How much of the search is done, from 0 to 1, by the patience that the categories have left."""
        return 1 - float(self.patience @ self.sizes) / (self._full_patience * len(self.facings))

    def consider(self, facings: Ints) -> None:
        """Make these facings the best plan if they are feasible and earn more."""
        problem = self.problem
        profit = objective_value(problem.tables, problem.limits, facings)
        if profit <= self.profit + 1e-13 * abs(profit if profit > -np.inf else 0):
            return
        self.facings = facings
        self.profit = profit
        self._state = new_solution_state(problem.tables, facings)
        keep_plan(self.population, problem, CURRENT, self._state)
        self.rescore(problem.linked)

    def record_bound(self, bound: float) -> None:
        self.bound = min(self.bound, bound)

    def rescore(self, categories: Flags) -> None:
        """Value these categories' layouts anew, beside the best plan's other categories."""
        if categories.any():
            rescore(
                self.problem.within, self.problem.limits, self.population, *self._start(), np.flatnonzero(categories)
            )

    def offer(self, facings: Ints) -> None:
        """Add each category's layout to the population, where it keeps that category's rules."""
        offer_plan(self.problem.within, self.problem.limits, self.population, self.prices, *self._start(), facings)

    def _start(self) -> tuple[SolutionState, Totals]:
        """A scratch copy of the best plan's state, and its totals."""
        return copied(self._state), totals_of(self.problem, self._state)

    def _reopen(self, categories: Flags) -> None:
        """Give these categories at least a few more generations."""
        self.patience[categories] = np.maximum(self.patience[categories], _EXTRA_PATIENCE)

    def mark_warm(self) -> None:
        """Lower the effort: the relaxation and most layouts come from an earlier search, and need only confirming."""
        problem = self.problem
        self._batch = _ROUNDS_WHEN_WARM
        self._last_bound = bound_terms(problem.tables, problem.limits, self.relaxation)[0]
        if problem.limits.max_changes == ANY_CHANGES:
            self._tolerance = _TOLERANCE_WHEN_WARM
            self._worth_recombining = np.inf
        self.patience = np.minimum(self.patience, _PATIENCE_WHEN_WARM * self._full_patience // _PATIENCE)

    def relax(self) -> None:
        """Make one batch of primal-dual steps, and record the bound that they give."""
        problem = self.problem
        tighten(problem.tables, problem.limits, self.relaxation, self.steps, self._batch)
        bound = bound_terms(problem.tables, problem.limits, self.relaxation)[0]
        self._rounds += self._batch
        moved = (self._last_bound - bound) / max(abs(bound), self.scale)
        self.relaxation_converged = abs(moved) < self._tolerance or self._rounds >= _MAX_ROUNDS
        self._last_bound = bound
        self.record_bound(bound)

    def price_fixtures(self, interrupted: Callable[[], object]) -> None:
        """Settle the relaxation before any breeding, since the population's profits are net of its fixture prices."""
        self._tolerance = _TOLERANCE_WITH_FIXTURES
        self.relax()
        while not self.relaxation_converged and not interrupted():
            self.relax()
        self.relaxation_converged = True
        self._breeding_prices = self.prices.copy()
        self._apply_surcharges()

    def _apply_surcharges(self) -> None:
        """Charge each item the prices of its fixtures, and value the layouts anew."""
        limits = self.problem.limits
        limits.surcharge[:] = self._breeding_prices[FIXTURES:] @ (limits.fixture_width > 0)
        self.rescore(self.sizes > 0)

    def _recombine_on_fixtures(self, free: Flags) -> None:
        """Recombine under the fixtures' lengths, and raise the price of those that the best layouts overfill."""
        problem = self.problem
        prices = self._breeding_prices
        scale = float(self._stats.money_scale.mean())
        for facings in recombine_on_fixtures(self.population, problem, prices, scale, free):
            self.consider(facings)
        if self.gap > _FIXTURE_GAP and self._fixture_raises < _MAX_FIXTURE_RAISES and free.all():
            # A category at its minimum width cannot be trimmed: it must be bred to lean on its other fixtures.
            best = plan_of(self.population, problem, priced_profits(self.population, prices).argmax(axis=1))
            if (over := problem.limits.fixture_width @ best > problem.limits.fixture_length).any():
                prices[FIXTURES:] += over * (_FIXTURE_RAISE - 1) * (prices[FIXTURES:] + prices[SPACE])
                self._fixture_raises += 1
                self._apply_surcharges()
                self._reopen(self.sizes > 0)

    def breeding_jobs(self, cores: int) -> list[Callable[[], object]]:
        """One generation's jobs. Each category has its own random stream, so their grouping changes nothing."""
        moved = np.abs(self.relaxation.width - self.searched_width) > 2 * self._facing
        self._reopen(moved)
        self.searched_width[moved] = self.relaxation.width[moved]
        self._stats.gained[:] = self._stats.shortfall[:] = 0
        self.population.centre[:] = self.relaxation.width
        self.problem.limits.side_prices[:] = self.relaxation.side_price
        surcharge = self.problem.by_category(self.problem.limits.surcharge) / np.maximum(self.sizes, 1)
        price = np.maximum(self.prices[SPACE], np.abs(self.relaxation.width_price)) + surcharge
        self.population.distance_cost[:] = _PRICE_ERROR * price
        active = np.flatnonzero(self.patience)
        active = active[np.argsort(-self.sizes[active], kind="stable")]
        items = int(self.sizes[active].sum())
        shares = min(len(active), max(min(2 * cores, items // 100), items // _ITEMS_A_JOB, 1))
        # A copy, as the relaxation may move on meanwhile.
        relaxation = copied(self.relaxation)
        problem = self.problem
        initialised = self.initialised.copy()
        job = partial(breed, problem.within, problem.limits, self.population, relaxation, *self._start(), self.breeding)
        return [partial(job, self._stats, active[share::shares].copy(), initialised) for share in range(shares)]

    def update_patience(self) -> None:
        """Give each improved category at least 3 more generations, and count the others down."""
        gained = self._stats.gained > _GAIN * self._stats.money_scale * self.sizes
        # Even without a gain, layouts of new widths may let the store be filled better.
        self._unused_gain += float(self._stats.gained.sum()) + 1e-12 * self.scale
        self.initialised |= self.patience > 0
        self.patience = np.where(gained, np.maximum(self.patience, _EXTRA_PATIENCE), np.maximum(self.patience - 1, 0))

    def recombine_if_due(self, last: bool = False) -> None:
        """Recombine once the categories have gained enough to be worth it; with `last`, after any gain."""
        cannot_wait = last or self.problem.linked.any() or self.problem.has_fixtures
        least_gain = 0 if cannot_wait else self._worth_recombining * self.scale
        if self._unused_gain > least_gain:
            self.recombine()

    def recombine(self) -> None:
        """Pick a layout for each category, and keep the plan that they make if it is better."""
        self._unused_gain = 0.0
        problem = self.problem
        window = window_for(self.problem.limits)
        before = self.facings
        counted = problem.limits.max_changes != ANY_CHANGES
        # Linked categories' gains need not add up, so after a failure fewer of them may change.
        for attempt in range(_TRIES_WHEN_LINKED if problem.linked.any() else 1):
            free = ~problem.linked | (self._rng.random(problem.categories) < 0.6**attempt)
            if problem.has_fixtures:
                self._recombine_on_fixtures(free)
                continue
            if not counted and problem.limits.max_width.sum() <= problem.limits.shelf_length:
                # The categories compete for nothing, so each takes its best layout.
                slots = np.where(free, self.population.profit.argmax(axis=1), CURRENT)
                self.consider(plan_of(self.population, problem, slots))
                continue
            for near_current in (False, True) if counted else (False,):
                prices = self.prices.copy()
                slots = recombine(self.population, problem.limits, prices, free, window, near_current)
                self.consider(plan_of(self.population, problem, slots))
                if self.relaxation_converged and free.all() and prices[CHANGE] > _PRICE_RAISE * self.prices[CHANGE] > 0:
                    # Repairing a category takes whole changes, so they can be far scarcer than the relaxation thinks.
                    self.prices[CHANGE] *= _PRICE_RAISE
                    self._reopen(self.sizes > 0)
        if self.facings is not before:
            # Where prices do not tell the whole story, a new plan is reason to look again.
            self._reopen(problem.linked | (counted & (problem.by_category(self.facings != before) > 0)))
