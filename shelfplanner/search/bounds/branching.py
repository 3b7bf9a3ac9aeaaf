"""Best-first branch and bound on a subproblem.

It may stop at any time: the highest bound among the open nodes holds for the subproblem. Left to run, it is exact.
"""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints, whole
from shelfplanner.jit.compiler import inlined, inner, kernel
from shelfplanner.search.bounds.decomposition import Subproblem, bound_terms
from shelfplanner.search.bounds.relaxation import Relaxation, Steps, dual_bound, tighten
from shelfplanner.search.incremental_profit import ProfitTables
from shelfplanner.search.problem import ANY_CHANGES, Limits
from shelfplanner.search.sides import may_be_kept

_ROUNDS = 8
_MAX_BATCHES = 3


class Nodes(NamedTuple):
    """A row for each open node: its bound, its items' limits and the state of its relaxation."""

    bound: Floats
    facing_limits: Ints
    flat: Floats


def branch(sub: Subproblem, facings: Ints, tolerance: float, max_nodes: int, interrupted: Flags) -> float:
    """A bound on the subproblem, within `tolerance` of the best layout if `max_nodes` allow.

    `facings` must be feasible, and becomes the best layout met.
    """
    # The kernel works on one flat copy of what varies, so that a node is saved and restored as a row.
    facing_limits = np.concatenate((sub.tables.min_facings, sub.tables.max_facings))
    flat = np.concatenate(sub.relaxation)
    tables = sub.tables._replace(min_facings=facing_limits[: len(facings)], max_facings=facing_limits[len(facings) :])
    relaxation = Relaxation(*np.split(flat, np.cumsum([len(each) for each in sub.relaxation])[:-1]))
    rows = max_nodes // 2 + 2
    nodes = Nodes(np.empty(rows), np.empty((rows, len(facing_limits)), np.int64), np.empty((rows, len(flat))))
    return _explore(
        tables, sub.limits, relaxation, sub.steps, facing_limits, flat, nodes, facings, tolerance, interrupted
    )


def reduced_tables(sub: Subproblem, known: float) -> ProfitTables:
    """The subproblem's tables without the facings that no layout worth `known` or more can have."""
    tables = sub.tables._replace(min_facings=sub.tables.min_facings.copy(), max_facings=sub.tables.max_facings.copy())
    bound, value, _ = bound_terms(tables, sub.limits, sub.relaxation)
    relaxation = sub.relaxation._replace(at_least=sub.relaxation.at_least.copy())
    _fix_by_reduced_cost(tables, relaxation, value, max(bound - known, 0.0) + 1e-9 * abs(bound))
    return tables


@inner
def objective_value(tables: ProfitTables, limits: Limits, facings: Ints) -> float:
    """The profit and bonus of these facings; minus infinity if they break a limit."""
    if not _may_be_feasible(tables, limits, facings, facings):
        return -np.inf
    total = 0.0
    for i in range(len(facings)):
        demand = tables.demand[i]
        for link in range(tables.first_in[i], tables.first_in[i + 1]):
            demand += tables.in_flow[link] * (facings[tables.in_item[link]] == 0)
        choice = tables.first_earning[i] + facings[i]
        total += demand * tables.earning[choice] + limits.bonus[choice]
    return total


@inlined
def _may_be_feasible(tables: ProfitTables, limits: Limits, least: Ints, most: Ints) -> bool:
    """Whether some facings between `least` and `most` might meet the limits. Exact where the two are equal."""
    if not may_be_kept(limits.sides, least, most):
        return False
    for f in range(len(limits.fixture_length)):
        used = 0
        for i in range(len(least)):
            used += least[i] * limits.fixture_width[f, i]
        if used > limits.fixture_length[f]:
            return False
    total = changes = 0
    for c in range(len(limits.min_width)):
        narrowest = widest = fewest = most_items = 0
        for i in range(limits.first_item[c], limits.first_item[c + 1]):
            narrowest = narrowest + least[i] * tables.width[i]
            widest = widest + most[i] * tables.width[i]
            fewest = fewest + (least[i] > 0)
            most_items = most_items + (most[i] > 0)
            changes += not least[i] <= limits.today[i] <= most[i]
        if narrowest > limits.max_width[c] or widest < limits.min_width[c]:
            return False
        if fewest > limits.max_items[c] or most_items < limits.min_items[c]:
            return False
        total += max(narrowest, limits.min_width[c])
    return total <= limits.shelf_length and (limits.max_changes == ANY_CHANGES or changes <= limits.max_changes)


@inner
def _fix_by_reduced_cost(tables: ProfitTables, relaxation: Relaxation, value: Floats, slack: float) -> None:
    """Rule out the facings that alone would cost the bound more than `slack`."""
    for i in range(len(tables.width)):
        first = tables.first_earning[i]
        least = tables.min_facings[i]
        most = tables.max_facings[i]
        best = -np.inf
        for k in range(least, most + 1):
            best = max(best, value[first + k])
        while best - value[first + least] > slack:
            least += 1
        while best - value[first + most] > slack:
            most -= 1
        _restrict(tables, relaxation, i, least, most)


@inlined
def _restrict(tables: ProfitTables, relaxation: Relaxation, item: int, least: int, most: int) -> None:
    """Narrow an item's range of facings, and make the relaxation agree."""
    first = tables.first_earning[item]
    for k in range(tables.min_facings[item], least + 1):
        relaxation.at_least[first + k] = 1.0
    for k in range(most + 1, tables.max_facings[item] + 1):
        relaxation.at_least[first + k] = 0.0
    tables.min_facings[item] = least
    tables.max_facings[item] = most


@inlined
def _most_fractional(tables: ProfitTables, relaxation: Relaxation, steps: Steps) -> tuple[int, int]:
    """Choose an item and k, to split into fewer than k facings and at least k. The item is -1 if all are settled."""
    item = -1
    split = 0
    max_weight = -1.0
    for i in range(len(tables.width)):
        for k in range(tables.min_facings[i] + 1, tables.max_facings[i] + 1):
            share = relaxation.at_least[tables.first_earning[i] + k]
            weight = (min(share, 1 - share) + 1e-3) / steps.item[i] * (1.0 if k == 1 else 0.1)
            if weight > max_weight:
                item = i
                split = k
                max_weight = weight
    return item, split


@kernel
def _explore(
    tables: ProfitTables, limits: Limits, relaxation: Relaxation, steps: Steps, facing_limits: Ints, flat: Floats,
    nodes: Nodes, facings: Ints, tolerance: float, interrupted: Flags,
) -> float:  # fmt: skip
    """Run the branch and bound, and return the bound. Odd turns open the best node's upper child, even its lower."""
    value = np.empty(len(tables.earning))
    by_category = np.empty(len(limits.min_width))
    trial = facings.copy()
    best = closed = objective_value(tables, limits, facings)
    # Rows 0 to count - 1 are open nodes. The last row holds the node being split.
    count = 0
    parent = len(nodes.bound) - 1
    nodes.bound[parent] = np.inf
    item = -1
    split = 0
    for turn in range(2 * parent - 1):
        if turn % 2:
            top = whole(np.argmax(nodes.bound[:count])) if count else -1
            if top < 0 or nodes.bound[top] <= best + tolerance or interrupted[0]:
                break
            count -= 1
            _copy_node(nodes, top, parent)
            _copy_node(nodes, count, top)
        if turn:
            _copy(nodes.facing_limits[parent], facing_limits)
            _copy(nodes.flat[parent], flat)
            item, split = _most_fractional(tables, relaxation, steps)
            least, most = (split, tables.max_facings[item]) if turn % 2 else (tables.min_facings[item], split - 1)
            _restrict(tables, relaxation, item, least, most)
        if not _may_be_feasible(tables, limits, tables.min_facings, tables.max_facings):
            continue
        bound = nodes.bound[parent]
        for _ in range(_MAX_BATCHES):
            tighten(tables, limits, relaxation, steps, whole(_ROUNDS))
            latest = dual_bound(tables, limits, relaxation, value, by_category)
            bound = min(bound, latest)
            if bound <= best + tolerance:
                break
        if bound > best + tolerance:
            _fix_by_reduced_cost(tables, relaxation, value, latest - best)
        for i in range(len(trial)):
            trial[i] = tables.min_facings[i]
            while (
                trial[i] < tables.max_facings[i] and relaxation.at_least[tables.first_earning[i] + trial[i] + 1] > 0.5
            ):
                trial[i] += 1
        objective = objective_value(tables, limits, trial)
        if objective > best:
            best = objective
            _copy(trial, facings)
        if _most_fractional(tables, relaxation, steps)[0] < 0:
            continue
        if bound <= best + tolerance:
            closed = max(closed, bound)
        else:
            nodes.bound[count] = bound
            _copy(facing_limits, nodes.facing_limits[count])
            _copy(flat, nodes.flat[count])
            count += 1
    for row in range(count):
        closed = max(closed, nodes.bound[row])
    return max(closed, best)


@inlined
def _copy_node(nodes: Nodes, source: int, target: int) -> None:
    nodes.bound[target] = nodes.bound[source]
    _copy(nodes.facing_limits[source], nodes.facing_limits[target])
    _copy(nodes.flat[source], nodes.flat[target])


@inlined
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    # A slice assignment takes seconds longer to compile.
    for k in range(len(source)):
        target[k] = source[k]
