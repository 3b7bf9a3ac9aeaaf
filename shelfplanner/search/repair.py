"""Plans that keep every rule: any one, and the one with the fewest changes to today's shelves."""

from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.substitution import Links
from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan
from shelfplanner.notes import Note
from shelfplanner.rules.judge import broken_rules
from shelfplanner.rules.linear import further_limits
from shelfplanner.search.bounds.decomposition import Decomposition
from shelfplanner.search.bounds.relaxation import CHANGE, SPACE, new_relaxation, new_steps
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.incremental_profit import owners_of
from shelfplanner.search.notes import FixturesClash, LimitsClash, LimitsExceedStore, NoCurrentFacings
from shelfplanner.search.problem import SearchProblem, fixture_arrays, search_problem_of
from shelfplanner.search.sides import excess_at, is_within_a_category

# The number of changes is whole, so a gap below one is a proof.
_WHOLE = 0.99
# A first feasible layout may be this share wider than its category's narrowest.
_NARROW_ENOUGH = 0.05


def todays_facings(model: Model) -> Ints:
    if model.current_facings is None:
        raise InputError(NoCurrentFacings())
    return model.current_facings


def feasible_plan(model: Model, narrowest: Ints, clock: SearchClock) -> Ints:
    """The narrowest plan, or another where that one overfills a fixture or breaks a further limit.

    Raises NoFeasiblePlan if all do.
    """
    if _fits(model, narrowest):
        return narrowest
    # Loaded late: a default search needs neither HiGHS nor scipy.
    from shelfplanner.search.bounds.milp import AssortmentMilp

    def solved(milp: AssortmentMilp, tolerance: float, reasons: list[Note]) -> Ints:
        solution = milp.solve(None, tolerance, clock.interruption)
        if solution.infeasible:
            raise NoFeasiblePlan(*reasons)
        if solution.facings is None:
            raise Cancelled
        return solution.facings

    problem = search_problem_of(without_profit(model), narrowest)
    facings = problem.narrowest.copy()
    # With no profit and a price of 1 on a millimetre, each subproblem's objective is minus its width.
    decomposition = _priced(problem, SPACE)
    for category in _breaking_sides(problem, facings).tolist():
        sub = decomposition.subproblem(category)
        tolerance = _WHOLE + _NARROW_ENOUGH * int(problem.limits.min_width[category])
        reasons: list[Note] = [LimitsClash(model.store.categories[category].name)]
        facings[problem.items_of(category)] = solved(AssortmentMilp(sub.tables, sub.limits), tolerance, reasons)
    if not _fits(model, problem.in_model_order(facings)):
        reasons = [LimitsExceedStore() if len(problem.limits.sides.sides) else FixturesClash()]
        facings = solved(AssortmentMilp(problem.tables, problem.limits), _WHOLE, reasons)
    return problem.in_model_order(facings)


def _priced(problem: SearchProblem, price: int) -> Decomposition:
    """The categories' subproblems, with 1 as this store price and 0 as the others."""
    relaxation = new_relaxation(problem, problem.narrowest)
    relaxation.store_prices[price] = 1.0
    return Decomposition(problem, relaxation, new_steps(problem), relaxation.store_prices)


def _breaking_sides(problem: SearchProblem, facings: Ints) -> Ints:
    """The categories in which these facings break a further limit."""
    sides = problem.limits.sides
    return np.unique(owners_of(sides.first_side)[excess_at(sides, facings) > 0])


def repaired_plan(model: Model, narrowest: Ints, clock: SearchClock, enough: int = 0) -> Ints:
    """A feasible plan that differs from today's in the fewest items, or in no more than `enough`."""
    today = todays_facings(model)
    if not broken_rules(model, today) and _fits(model, today):
        return today.copy()
    from shelfplanner.search.bounds.milp import AssortmentMilp

    feasible, problem = feasible_plan(model, narrowest, clock), search_problem_of(without_profit(model), narrowest)
    tables, limits = problem.tables, problem.limits
    # With no profit and a price of 1 on a change, each subproblem's objective is minus its changes.
    decomposition = _priced(problem, CHANGE)

    def changes(facings: Ints) -> Ints:
        return problem.by_category(facings != limits.today)

    def checked(facings: Ints | None) -> Ints:
        if facings is None or clock.interruption():
            raise Cancelled("The run ended before today's shelves were brought within the rules. Allow it more time.")
        return facings

    facings = np.clip(limits.today, tables.min_facings, tables.max_facings)
    width, stocked = problem.by_category(facings * tables.width), problem.by_category(facings > 0)
    wrong = (width < limits.min_width) | (width > limits.max_width)
    wrong[_breaking_sides(problem, facings)] = True
    for category in np.flatnonzero(wrong | (stocked < limits.min_items) | (stocked > limits.max_items)).tolist():
        sub, items = decomposition.subproblem(category), problem.items_of(category)
        solution = AssortmentMilp(sub.tables, sub.limits).solve(
            feasible[problem.order][items], _WHOLE, clock.interruption
        )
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
    """Whether the facings are within the store's length and each fixture's, and keep the further limits."""
    if not all(limit.holds(facings) for limit in further_limits(model) if is_within_a_category(model, limit)):
        return False
    widths, lengths = fixture_arrays(model)
    return bool(facings @ model.width <= model.shelf_length and (widths @ facings <= lengths).all())


def without_profit(model: Model) -> Model:
    """The model in which every plan that keeps the rules is as good as any other: a search ends at the first."""
    unlinked = Links(model.links.source[:0], model.links.target[:0], model.links.share[:0])
    return replace(model, unit_profit=0 * model.unit_profit, links=unlinked, change_cost=0.0)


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
