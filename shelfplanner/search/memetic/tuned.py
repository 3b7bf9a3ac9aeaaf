"""The default method: a memetic search steered by the relaxation's prices, then a proof of how good its plan is."""

from contextlib import closing

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.plan import PROVEN_GAP, Plan
from shelfplanner.search.bounds.relaxation import FIXTURES, SPACE
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.greedy import fill_greedily, profit_per_width
from shelfplanner.search.incremental_profit import gain, new_solution_state, set_facings
from shelfplanner.search.memetic import proof
from shelfplanner.search.memetic.breeding import BreedingParams
from shelfplanner.search.memetic.evolution import Evolution
from shelfplanner.search.memetic.warm_start import WarmStart, facings_from, restore_warm_start, warm_start_of
from shelfplanner.search.problem import ANY_CHANGES, Limits, net_profit, search_problem_of
from shelfplanner.search.sides import excess_at
from shelfplanner.search.worker_pool import WorkerPool
from shelfplanner.settings import Progress, SearchRecord, SearchSettings

MAX_GENERATIONS = 500
# Without a time limit, HiGHS gets this long.
PROVING_SECONDS = 60
# When re-planning, the old prices serve the proof as long as its gap grows by less than this.
_GAP_GROWTH = 5e-4
_REPLANNING_NODES = 24
_SEARCH_SHARE = 0.7
_POOR_GAP = 0.3


class TunedSearch:
    """One search by the default method, from its first plan to its proof."""

    def __init__(
        self, model: Model, narrowest: Ints, feasible: Ints, settings: SearchSettings, clock: SearchClock,
        breeding: BreedingParams | None = None,
    ) -> None:  # fmt: skip
        """`feasible` keeps every rule, the limit on changes included."""
        breeding = breeding or BreedingParams()
        if settings.population is not None:
            breeding = breeding._replace(children=settings.population)
        self._model = model
        self._settings = settings
        self._clock = clock
        self._problem = search_problem_of(model, narrowest, settings.max_changes)
        self._evolution = Evolution(self._problem, feasible[self._problem.order], settings.seed, breeding)
        self._generation = 0
        self._fraction = 0.0

    def run(self, start: Plan | None = None, max_nodes: int = proof.MAX_NODES, enough: float = 0.0) -> Plan:
        """Search, and return the best plan. Breeding ends, and branching is skipped, once the gap is below `enough`."""
        evolution = self._evolution
        settings = self._settings
        clock = self._clock
        if self._problem.has_fixtures:
            evolution.price_fixtures(clock.interruption)
        warm = warm_start_of(start)
        restored = None if warm is None else restore_warm_start(evolution, self._model, settings.seed, warm)
        if self._model.current_facings is not None:
            self._consider_today()
        if start is not None:
            earlier = facings_from(start, self._model, self._problem)
            evolution.consider(earlier)
            evolution.offer(earlier)
        with closing(WorkerPool(settings.cores, clock)) as pool:
            stopped_by = self._evolve(pool, enough)
            if clock.interruption():
                self._consider_greedy()
            self._report("proving", _SEARCH_SHARE)
            bounds = self._branch(pool, restored, warm, 0 if 0 < evolution.gap < enough else max_nodes)
        if settings.prove and not clock.interruption():
            self._prove(bounds)
        stopped_by = "proof" if self._closed() else clock.interruption() or stopped_by
        plan = Plan(self._model, self._problem.in_model_order(self._without_idle_facings()))
        self._report("proving", 1.0)
        # The margin covers rounding in the bound's sums.
        bound = max(evolution.bound, net_profit(self._model, plan.facings)) + 1e-12 * abs(evolution.bound)
        # With fixtures, the mean over their lengths.
        limits = self._problem.limits
        space_price = float(
            evolution.prices[SPACE] + evolution.prices[FIXTURES:] @ limits.fixture_length / max(limits.shelf_length, 1)
        )
        record = SearchRecord(
            "tuned", settings.seed, self._generation, stopped_by, clock.seconds, tuple(clock.history),
            upper_bound=float(bound), space_price=space_price, max_changes=settings.max_changes,
        )  # fmt: skip
        names = tuple(category.name for category in self._model.store.categories)
        return Plan(
            self._model, plan.facings, search=record, warm_start=WarmStart(names, settings.seed, evolution, bounds)
        )

    def _consider_today(self) -> None:
        """Try today's facings, so that even the shortest run offers no less than the shelves earn."""
        today = self._problem.limits.today
        tables = self._problem.tables
        self._evolution.consider(np.clip(today, tables.min_facings, tables.max_facings))

    def _consider_greedy(self) -> None:
        """Try the greedy plan: a run cut short in its first generation may hold little more than the narrowest."""
        model = self._model
        problem = self._problem
        evolution = self._evolution
        if self._generation <= 1 and evolution.gap > _POOR_GAP:
            greedy = fill_greedily(model, problem.in_model_order(problem.narrowest), profit_per_width(model))
            evolution.consider(greedy[problem.order])

    def _evolve(self, pool: WorkerPool, enough: float) -> str:
        """Breed generations until the search is done, and return what stopped it."""
        evolution = self._evolution
        if not evolution.relaxation_converged:
            evolution.relax()
        while not self._closed():
            jobs = evolution.breeding_jobs(pool.cores)
            capped = self._generation >= (self._settings.generations or MAX_GENERATIONS)
            if evolution.converged or capped or evolution.gap < enough or self._clock.interruption():
                evolution.recombine_if_due(last=True)
                return "generations" if capped and not evolution.converged else "stagnation"
            pool.run(jobs if evolution.relaxation_converged else [evolution.relax, *jobs])
            evolution.update_patience()
            evolution.recombine_if_due()
            self._generation += 1
            self._report("searching", _SEARCH_SHARE * evolution.done_share)
        return "proof"

    def _branch(
        self, pool: WorkerPool, restored: proof.CategoryBounds | None, warm: WarmStart | None, max_nodes: int
    ) -> proof.CategoryBounds:
        """Bound each category by branching. When re-planning, the unedited ones keep their bounds if those suffice."""
        evolution = self._evolution
        bounds = None
        if restored is not None and warm is not None and not self._settings.prove:
            edited = np.flatnonzero(np.isinf(restored.values))
            if 2 * evolution.sizes[edited].sum() < evolution.sizes.sum():
                proof.branch_categories(evolution, pool, restored, edited, min(max_nodes, _REPLANNING_NODES))
                gap = (restored.bound(self._problem.limits) - evolution.profit) / evolution.scale
                bounds = restored if gap <= min(warm.evolution.gap, _GAP_GROWTH) + _GAP_GROWTH else None
        if bounds is None:
            bounds = proof.relaxation_bounds(evolution)
            if max_nodes and not self._closed() and not self._clock.interruption():
                proof.branch_categories(evolution, pool, bounds, np.flatnonzero(evolution.sizes), max_nodes)
        proof.branch_small_store(evolution, pool)
        return bounds

    def _prove(self, bounds: proof.CategoryBounds) -> None:
        """Run the deeper proof, on a time allowance of its own."""
        seconds = self._settings.time_limit or PROVING_SECONDS
        allowance = SearchClock(seconds, should_stop=lambda: self._clock.interruption() is not None)

        def report() -> None:
            self._report("proving", _SEARCH_SHARE + (1 - _SEARCH_SHARE) * min(allowance.seconds / seconds, 0.99))

        with closing(WorkerPool(self._settings.cores, allowance, report)) as pool:
            proof.prove(self._evolution, pool, bounds)

    def _closed(self) -> bool:
        """Whether the best plan is proven optimal."""
        return self._evolution.gap <= PROVEN_GAP

    def _report(self, phase: str, fraction: float) -> None:
        evolution = self._evolution
        clock = self._clock
        improved = clock.record_profit(evolution.profit)
        self._fraction = max(self._fraction, fraction)
        widths = tuple(self._problem.by_category(evolution.facings * self._problem.tables.width).tolist())
        progress = Progress(
            phase, clock.seconds, self._fraction, self._generation, best=evolution.profit, mean=evolution.mean,
            upper_bound=float(max(evolution.bound, evolution.profit)), category_widths_mm=widths,
        )  # fmt: skip
        # A whole run can take less time than a few snapshots, and its curve should still show.
        clock.report(progress, always=improved or fraction == 1)

    def _without_idle_facings(self) -> Ints:
        """The best plan, less the facings that earn nothing, as far as the rules allow."""
        problem = self._problem
        tables = self._problem.tables
        limits = self._problem.limits
        state = new_solution_state(tables, self._evolution.facings)
        facings = state.facings
        if limits.max_changes != ANY_CHANGES:
            return facings
        # Taking a facing off an item that does not change anyway would be work for nothing.
        free = (facings != limits.today) | (limits.change_cost == 0)
        spare = problem.by_category(facings * tables.width) - limits.min_width
        spare_items = problem.by_category(facings > 0) - limits.min_items
        choice = tables.first_earning[:-1] + facings
        earns = state.received * (tables.earning[choice] - tables.earning[choice - 1])
        for item in np.flatnonzero((facings > tables.min_facings) & (earns <= 0) & free).tolist():
            c = tables.category[item]
            while facings[item] > tables.min_facings[item] and spare[c] >= tables.width[item]:
                if gain(tables, state, item, facings[item] - 1) < 0 or (facings[item] == 1 and not spare_items[c]):
                    break
                if _breaks_a_side(limits, facings, item):
                    break
                set_facings(tables, state, item, facings[item] - 1)
                spare[c] -= tables.width[item]
                spare_items[c] -= facings[item] == 0
        return facings


def _breaks_a_side(limits: Limits, facings: Ints, item: int) -> bool:
    """Whether a facing fewer of the item would break a further limit."""
    if limits.sides.first_term[item] == limits.sides.first_term[item + 1]:
        return False
    fewer = facings.copy()
    fewer[item] -= 1
    return bool((excess_at(limits.sides, fewer) > 0).any())
