"""Turn the best plan without the crossing limits into one that keeps them.

Each cluster in which one is broken is mended greedily. The limits are then split among their categories, and the
memetic search improves the mended clusters within those parts. HiGHS goes on where much of a cluster's profit is lost.
"""

from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.profit import profit_of
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.plan import PROVEN_GAP, Plan
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.crossing.clusters import (
    clusters_of,
    crossing_limits,
    has_room,
    is_linked,
    part_of,
    split_limits,
    without_crossing_limits,
)
from shelfplanner.search.crossing.mending import mend_exactly, mend_greedily
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.memetic.tuned import TunedSearch
from shelfplanner.search.memetic.warm_start import warm_start_of
from shelfplanner.search.notes import LimitsExceedStore
from shelfplanner.search.problem import net_profit
from shelfplanner.search.repair import without_profit
from shelfplanner.settings import SearchSettings

# HiGHS takes a cluster of up to so many items that loses this share of its profit, and any in a small store.
_MOST_ITEMS = 120
_LOSS = 0.01
_SMALL_STORE = 30
# A limit on nodes, unlike one on time, gives the same plan on every machine.
_NODES = 200
_PROVING_NODES = 5000
_REASONS_SHOWN = 3


def keeping_crossing_limits(model: Model, plan: Plan, settings: SearchSettings, clock: SearchClock) -> Plan:
    """The plan, which keeps every other rule, changed to keep these limits too. Raises NoFeasiblePlan if none can."""
    assert plan.search is not None
    if all(limit.holds(plan.facings) for limit in crossing_limits(model)):
        return replace(plan, model=model)
    keeper = _Keeper(model, plan, settings, clock)
    keeper.mend()
    keeper.improve()
    bound = keeper.polish()
    profit = net_profit(model, keeper.facings)
    bound = max(bound, profit)
    # The curve must show only plans that keep the rules.
    clock.history[:] = [(clock.seconds, profit)]
    stopped_by = "stagnation" if plan.search.stopped_by == "proof" else plan.search.stopped_by
    record = replace(
        plan.search,
        seconds=clock.seconds,
        history=tuple(clock.history),
        upper_bound=float(bound + 1e-12 * abs(bound)) if np.isfinite(bound) else None,
        stopped_by="proof" if bound - profit <= PROVEN_GAP * abs(profit) else clock.interruption() or stopped_by,
    )
    return replace(plan, model=model, facings=keeper.facings, search=record)


class _Keeper:
    def __init__(self, model: Model, relaxed: Plan, settings: SearchSettings, clock: SearchClock) -> None:
        self._model = model
        self._relaxed = relaxed
        self._settings = settings
        self._clock = clock
        self._narrowest = narrowest_plan(model)
        self.facings = relaxed.facings.copy()
        limits = crossing_limits(model)
        self._broken = [limit for limit in limits if not limit.holds(self.facings)]
        cluster = clusters_of(model, limits)
        numbers = {cluster[model.category[limit.items[0]]] for limit in self._broken if len(limit.items)}
        # The categories of each cluster in which a limit is broken.
        self._clusters: list[Flags] = [cluster == number for number in sorted(numbers)]

    def mend(self) -> None:
        """Make the facings keep every limit."""
        if not all(len(limit.items) for limit in self._broken):
            raise self._refusal()
        everything = np.ones(len(self._model.min_width), np.bool_)
        for cluster in self._clusters:
            if self._mended_quickly(cluster) or self._mended_at_any_cost(cluster):
                continue
            if self._is_alone(cluster) or not self._mended_at_any_cost(everything):
                raise self._refusal()
            self._clusters = [everything]
            return

    def improve(self) -> None:
        """Search the mended clusters again, within a part of each limit for each category."""
        model = self._model
        if self._clock.interruption():
            return
        free = np.logical_or.reduce(self._clusters)[model.category]
        part, items = part_of(model, self.facings, free)
        start = self.facings[items]
        within = without_crossing_limits(part).limits or ()
        part = replace(part, limits=(*within, *split_limits(part, start, self._relaxed.facings[items])))
        most = self._settings.max_changes
        if most is not None and model.current_facings is not None:
            most -= int(np.delete(self.facings != model.current_facings, items).sum())
        settings = replace(self._settings, max_changes=most, prove=False, population=None)
        narrowest = np.where(free, self._narrowest, self.facings)[items]
        quiet = SearchClock(should_stop=lambda: bool(self._clock.interruption()))
        self.facings[items] = TunedSearch(part, narrowest, start, settings, quiet).run(max_nodes=0).facings

    def polish(self) -> float:
        """Let HiGHS improve the clusters that are worth it. Returns a bound on the whole plan."""
        model = self._model
        record = self._relaxed.search
        assert record is not None
        bound = np.inf if record.upper_bound is None else record.upper_bound
        warm = warm_start_of(self._relaxed)
        by_parts = np.inf if warm is None else warm.bounds.bound(warm.evolution.problem.limits)
        nodes = _PROVING_NODES if self._settings.prove else _NODES
        for cluster in self._worth_polishing():
            if self._clock.interruption():
                break
            own = mend_exactly(model, self.facings, cluster, self._narrowest, record.max_changes, self._clock, nodes)
            if own is not None and cluster.all():
                bound = min(bound, own)
            elif own is not None and warm is not None and self._is_alone(cluster) and not is_linked(model, cluster):
                by_parts -= max(warm.bounds.values[cluster].sum() - own, 0.0)
        return min(bound, by_parts)

    def _worth_polishing(self) -> list[Flags]:
        model = self._model
        if len(model.width) <= _SMALL_STORE:
            return [np.ones(len(model.min_width), np.bool_)]
        before, after = (self._net_by_category(facings) for facings in (self._relaxed.facings, self.facings))
        sizes = model.by_category(model.min_facings < model.max_facings)

        def is_worth_it(cluster: Flags) -> bool:
            loses_much = (before - after)[cluster].sum() > _LOSS * abs(before[cluster].sum())
            return self._settings.prove or (loses_much and sizes[cluster].sum() <= _MOST_ITEMS)

        return list(filter(is_worth_it, self._clusters))

    def _net_by_category(self, facings: Ints) -> np.ndarray:
        model = self._model
        changed = False if model.current_facings is None else facings != model.current_facings
        return model.by_category(profit_of(model, facings).by_item - model.change_cost * changed)

    def _mended_quickly(self, cluster: Flags) -> bool:
        """Take the better of the greedy repair and today's facings, where either keeps the cluster's limits."""
        model = self._model
        starts = [self.facings.copy()]
        if model.current_facings is not None:
            today = np.clip(model.current_facings, model.min_facings, model.max_facings)
            starts.append(np.where(cluster[model.category], today, self.facings))
        mended = [each for each in starts if mend_greedily(model, each, cluster, self._settings.max_changes)]
        if mended:
            self.facings = max(mended, key=lambda facings: net_profit(model, facings))
        return bool(mended)

    def _mended_at_any_cost(self, categories: Flags) -> bool:
        model = without_profit(self._model)
        most = self._settings.max_changes
        return mend_exactly(model, self.facings, categories, self._narrowest, most, self._clock) is not None

    def _is_alone(self, cluster: Flags) -> bool:
        """Whether the other categories take nothing that this cluster could use."""
        return self._settings.max_changes is None and has_room(self._model, self.facings, cluster)

    def _refusal(self) -> NoFeasiblePlan:
        facings = self._relaxed.facings
        breaches = (limit.describe(limit, facings[limit.items]) for limit in self._broken[:_REASONS_SHOWN])
        return NoFeasiblePlan(LimitsExceedStore(), *breaches)
