"""Limits whose items lie in several categories, which the memetic search cannot breed a category at a time.

It plans without them. HiGHS then plans again each cluster of categories in which one is broken, the rest being locked.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model
from shelfplanner.demand.substitution import Links
from shelfplanner.errors import Cancelled, NoFeasiblePlan
from shelfplanner.plan import PROVEN_GAP, Plan
from shelfplanner.rules import lengths
from shelfplanner.rules.linear import further_limits, table_of
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.memetic.warm_start import warm_start_of
from shelfplanner.search.notes import LimitsExceedStore
from shelfplanner.search.problem import net_profit, search_problem_of
from shelfplanner.search.repair import without_profit
from shelfplanner.search.sides import is_within_a_category

# HiGHS ends within this share of a cluster's profit, or this long after its first plan.
_GAP = 1e-4
_SECONDS = 3.0


def crossing_limits(model: Model) -> list[Limit]:
    return [limit for limit in further_limits(model) if not is_within_a_category(model, limit)]


def without_crossing_limits(model: Model) -> Model:
    return replace(model, limits=tuple(each for each in further_limits(model) if is_within_a_category(model, each)))


def keeping_crossing_limits(model: Model, plan: Plan, narrowest: Ints, clock: SearchClock) -> Plan:
    """The plan, which keeps every other rule, changed to keep these limits too. Raises NoFeasiblePlan if none can."""
    record = plan.search
    assert record is not None
    limits = crossing_limits(model)
    broken = [limit for limit in limits if not limit.holds(plan.facings)]
    if not broken:
        return replace(plan, model=model)
    reasons = [LimitsExceedStore(), *(limit.describe(limit, plan.facings[limit.items]) for limit in broken[:3])]
    if not all(len(limit.items) for limit in broken):
        raise NoFeasiblePlan(*reasons)
    facings = plan.facings.copy()
    cluster = _clusters(model, limits)
    warm = warm_start_of(plan)
    bound = np.inf if warm is None else warm.bounds.bound(warm.evolution.problem.limits)
    clusters = [cluster == number for number in sorted({cluster[model.category[each.items[0]]] for each in broken})]
    # Showing that one cluster has no plan is much quicker than finding the best for the others.
    profitless = without_profit(model)
    for free in clusters:
        is_alone = record.max_changes is None and _has_room(model, facings, free)
        if is_alone and _replan(profitless, facings.copy(), free, narrowest, None, clock) is None:
            raise NoFeasiblePlan(*reasons)
    for free in clusters:
        part_bound = _replan(model, facings, free, narrowest, record.max_changes, clock)
        if part_bound is None:
            free[:] = True
            part_bound = _replan(model, facings, free, narrowest, record.max_changes, clock)
        if part_bound is None:
            raise NoFeasiblePlan(*reasons)
        if free.all():
            bound = part_bound
            break
        is_alone = record.max_changes is None and _has_room(model, facings, free) and not _is_linked(model, free)
        if warm is not None and is_alone:
            bound -= max(warm.bounds.values[free].sum() - part_bound, 0.0)
    profit = net_profit(model, facings)
    bound = max(min(bound, np.inf if record.upper_bound is None else record.upper_bound), profit)
    clock.history[:] = [(clock.seconds, profit)]
    is_proven = bound - profit <= PROVEN_GAP * abs(profit)
    record = replace(
        record,
        seconds=clock.seconds,
        history=tuple(clock.history),
        upper_bound=float(bound + 1e-12 * abs(bound)) if np.isfinite(bound) else None,
        stopped_by="proof" if is_proven else "stagnation" if record.stopped_by == "proof" else record.stopped_by,
    )
    return replace(plan, model=model, facings=facings, search=record)


def _clusters(model: Model, limits: Sequence[Limit]) -> Ints:
    """By category: a number that it shares with each category that a chain of these limits ties it to."""
    cluster = np.arange(len(model.min_width))
    for limit in limits:
        if len(limit.items):
            tied = np.unique(cluster[model.category[limit.items]])
            cluster[np.isin(cluster, tied)] = tied[0]
    return cluster


def _has_room(model: Model, facings: Ints, categories: Flags) -> bool:
    """Whether these categories could be at their widest without taking length from the others."""
    outside = ~categories[model.category]
    widest = np.minimum(model.max_width, model.by_category(model.max_facings * model.width))
    if widest[categories].sum() + facings[outside] @ model.width[outside] > model.shelf_length:
        return False
    fullest = np.where(outside, facings, model.max_facings) * model.width
    return all(
        np.minimum(model.by_category(fullest * items), widest).sum() <= length
        for _, items, length in model.fixture_limits
    )


def _is_linked(model: Model, categories: Flags) -> bool:
    """Whether any shoppers switch between these categories and the others."""
    inside = categories[model.category]
    return bool((inside[model.links.source] != inside[model.links.target]).any())


def _replan(
    model: Model, facings: Ints, categories: Flags, narrowest: Ints, max_changes: int | None, clock: SearchClock
) -> float | None:
    """Write these categories' best facings into `facings`. Returns a bound on their profit, or None if none fit."""
    # Loaded late: a default search needs neither HiGHS nor scipy.
    from shelfplanner.search.bounds.milp import AssortmentMilp

    free = categories[model.category]
    part, items = _part(model, facings, free)
    if max_changes is not None and model.current_facings is not None:
        max_changes -= int(np.delete(facings != model.current_facings, items).sum())
    problem = search_problem_of(part, np.where(free, narrowest, facings)[items], max_changes)
    milp = AssortmentMilp(problem.tables, problem.limits)
    table = table_of(crossing_limits(part), len(items))
    low = np.where(table.low > -NO_LIMIT, table.low, -np.inf)
    high = np.where(table.high < NO_LIMIT, table.high, np.inf)
    milp.add_terms(table.limit, np.argsort(problem.order)[table.item], table.per_facing, table.when_stocked, low, high)
    found_at: list[float] = []

    def should_stop() -> bool:
        if found_at:
            return bool(clock.interruption()) or clock.seconds > found_at[0] + _SECONDS
        return clock.interruption() == "stop"

    tolerance = _GAP * abs(net_profit(part, facings[items]))
    solution = milp.solve(None, tolerance, should_stop, lambda _: found_at.append(clock.seconds))
    if solution.infeasible:
        return None
    if solution.facings is None:
        raise Cancelled("Stopped before a plan was found that keeps every rule.")
    facings[items] = problem.in_model_order(solution.facings)
    return solution.bound


def _part(model: Model, facings: Ints, free: Flags) -> tuple[Model, Ints]:
    """The model of the free items and, locked, of those linked to them; and the index of each in the whole."""
    source, target, share = model.links
    touching = free[source] | free[target]
    items = np.unique(np.r_[np.flatnonzero(free), source[touching], target[touching]])
    position = np.full(len(free), -1)
    position[items] = np.arange(len(items))
    categories, category = np.unique(model.category[items], return_inverse=True)
    is_free = model.by_category(free)[categories] > 0
    outside = facings * (position < 0)
    _, *fixtures = lengths.limits(model)
    limits = [
        _cut(limit, facings, free, position) for limit in (*further_limits(model), *fixtures) if free[limit.items].any()
    ]
    part = Model(
        store=replace(model.store, boards=()),
        category=category,
        width=model.width[items],
        unit_profit=model.unit_profit[items],
        elasticity=model.elasticity[items],
        base_demand=model.base_demand[items],
        min_facings=np.where(free, model.min_facings, facings)[items],
        max_facings=np.where(free, model.max_facings, facings)[items],
        current_facings=None if model.current_facings is None else model.current_facings[items],
        links=Links(position[source[touching]], position[target[touching]], share[touching]),
        min_width=model.min_width[categories] * is_free,
        max_width=np.where(is_free, model.max_width[categories], NO_LIMIT),
        min_items=model.min_items[categories] * is_free,
        max_items=np.where(is_free, model.max_items[categories], NO_LIMIT),
        shelf_length=model.shelf_length - int(outside @ model.width),
        change_cost=model.change_cost,
        limits=tuple(limits),
    )
    return part, items


def _cut(limit: Limit, facings: Ints, free: Flags, position: Ints) -> Limit:
    """The limit over its free items alone. The others count as they stand."""
    own = free[limit.items]
    fixed = limit.value(facings[limit.items] * ~own)
    return replace(
        limit,
        items=position[limit.items[own]],
        per_facing=limit.per_facing[own],
        when_stocked=limit.when_stocked[own],
        low=limit.low - fixed if limit.low > -NO_LIMIT else limit.low,
        high=limit.high - fixed if limit.high < NO_LIMIT else limit.high,
    )
