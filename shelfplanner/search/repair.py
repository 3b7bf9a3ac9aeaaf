"""Plans that keep every rule: any one, and the one with the fewest changes to today's shelves."""

from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.substitution import Links
from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.bounds.decomposition import Decomposition
from shelfplanner.search.bounds.relaxation import CHANGE, new_relaxation, new_steps
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.notes import FixturesClash, NoCurrentFacings
from shelfplanner.search.problem import SearchProblem, fixture_arrays, search_problem_of

# The number of changes is whole, so a gap below one is a proof.
_WHOLE = 0.99


def todays_facings(model: Model) -> Ints:
    if model.current_facings is None:
        raise InputError(NoCurrentFacings())
    return model.current_facings


def feasible_plan(model: Model, narrowest: Ints, clock: SearchClock) -> Ints:
    """The narrowest plan, or another where that one overfills a fixture. Raises NoFeasiblePlan if all do."""
    if _fits(model, narrowest):
        return narrowest
    # Loaded late: a default run needs neither HiGHS nor scipy.
    from shelfplanner.search.bounds.milp import AssortmentMilp

    problem = _without_profit(model, narrowest)
    solution = AssortmentMilp(problem.tables, problem.limits).solve(None, _WHOLE, clock.interruption)
    if solution.infeasible:
        raise NoFeasiblePlan(FixturesClash())
    if solution.facings is None:
        raise Cancelled
    return problem.in_model_order(solution.facings)


def repaired_plan(model: Model, narrowest: Ints, clock: SearchClock, enough: int = 0) -> Ints:
    """A feasible plan that differs from today's in the fewest items, or in no more than `enough`."""
    today = todays_facings(model)
    if not broken_rules(model, today) and _fits(model, today):
        return today.copy()
    from shelfplanner.search.bounds.milp import AssortmentMilp

    feasible, problem = feasible_plan(model, narrowest, clock), _without_profit(model, narrowest)
    tables, limits, relaxation = problem.tables, problem.limits, new_relaxation(problem, problem.narrowest)
    # With no profit and a price of 1 on a change, each subproblem's objective is minus its changes.
    relaxation.store_prices[CHANGE] = 1.0
    decomposition = Decomposition(problem, relaxation, new_steps(problem), relaxation.store_prices)

    def changes(facings: Ints) -> Ints:
        return problem.by_category(facings != limits.today)

    def checked(facings: Ints | None) -> Ints:
        if facings is None or clock.interruption():
            raise Cancelled("The run ended before today's shelves were brought within the rules. Allow it more time.")
        return facings

    facings = np.clip(limits.today, tables.min_facings, tables.max_facings)
    width, stocked = problem.by_category(facings * tables.width), problem.by_category(facings > 0)
    wrong = (width < limits.min_width) | (width > limits.max_width)
    for category in np.flatnonzero(wrong | (stocked < limits.min_items) | (stocked > limits.max_items)).tolist():
        sub, items = decomposition.subproblem(category), problem.items_of(category)
        solution = AssortmentMilp(sub.tables, sub.limits).solve(problem.narrowest[items], _WHOLE, clock.interruption)
        facings[items] = checked(solution.facings)
    if not _fits(model, problem.in_model_order(facings)):
        # Each category is repaired as cheaply as it can be, but together they are too long.
        trimmed = _trimmed(problem, facings)
        if trimmed is not None and not _fits(model, problem.in_model_order(trimmed)):
            trimmed = None
        freed = np.cumsum(np.sort(np.maximum(limits.today - tables.min_facings, 0) * tables.width)[::-1])
        at_least = int(np.searchsorted(np.r_[0, freed], limits.today @ tables.width - limits.shelf_length))
        if trimmed is not None and changes(trimmed).sum() <= max(enough, at_least, changes(facings).sum()):
            return problem.in_model_order(trimmed)
        milp = AssortmentMilp(tables, limits._replace(bonus=decomposition.bonus))
        milp.cap_categories(0.0, -changes(facings).astype(np.float64))
        tolerance = max(enough - int(changes(facings).sum()), 0) + _WHOLE
        facings = checked(
            milp.solve(feasible[problem.order] if trimmed is None else trimmed, tolerance, clock.interruption).facings
        )
        if tolerance > _WHOLE and changes(facings).sum() > enough:
            facings = checked(milp.solve(facings, _WHOLE, clock.interruption).facings)
    return problem.in_model_order(facings)


def _fits(model: Model, facings: Ints) -> bool:
    """Whether the facings are within the store's length and each fixture's."""
    widths, lengths = fixture_arrays(model)
    return bool(facings @ model.width <= model.shelf_length and (widths @ facings <= lengths).all())


def _without_profit(model: Model, narrowest: Ints) -> SearchProblem:
    unlinked = Links(model.links.source[:0], model.links.target[:0], model.links.share[:0])
    return search_problem_of(
        replace(model, unit_profit=0 * model.unit_profit, links=unlinked, change_cost=0.0), narrowest
    )


def _trimmed(problem: SearchProblem, facings: Ints) -> Ints | None:
    """Fit the store by cutting items that change anyway, then those that free most. None if that is not enough."""
    tables, limits, facings = problem.tables, problem.limits, facings.copy()
    while (excess := int(facings @ tables.width) - limits.shelf_length) > 0:
        spare = (problem.by_category(facings * tables.width) - limits.min_width)[tables.category]
        needed = (problem.by_category(facings > 0) <= limits.min_items)[tables.category]
        cut = np.minimum(facings - np.maximum(tables.min_facings, needed), spare // tables.width)
        if cut.max() <= 0:
            return None
        item = np.argmax((cut > 0) * (cut * tables.width + (facings != limits.today) * limits.shelf_length))
        facings[item] -= min(cut[item], -(-excess // tables.width[item]))
    return facings
