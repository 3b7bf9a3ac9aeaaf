"""Two ways to bring one cluster within its limits: greedily, and with HiGHS. Each changes `facings` in place."""

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import NO_LIMIT
from shelfplanner.demand.model import Model
from shelfplanner.errors import Cancelled
from shelfplanner.rules.linear import all_limits, table_of
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.crossing.clusters import crossing_limits, part_of
from shelfplanner.search.incremental_profit import choices_of, new_solution_state, profit_tables_of
from shelfplanner.search.problem import net_profit, search_problem_of

# HiGHS ends within this share of a cluster's profit.
_GAP = 1e-4


def mend_greedily(model: Model, facings: Ints, categories: Flags, max_changes: int | None) -> bool:
    """Change one item at a time, each the one that loses least for the excess that it removes. False if that sticks."""
    part, items = part_of(model, facings, categories[model.category])
    tables = profit_tables_of(part)
    table = table_of(all_limits(part), len(items))
    item, count = choices_of(tables.first_earning)
    # A row for each choice of facings and each limit that its item is in.
    entries = np.diff(table.first)[item]
    choice = np.repeat(np.arange(len(item)), entries)
    entry = table.first[item[choice]] + np.arange(len(choice)) - (np.cumsum(entries) - entries)[choice]
    limit = table.limit[entry]
    term = table.per_facing[entry] * count[choice] + table.when_stocked[entry] * (count[choice] > 0)
    today = facings if model.current_facings is None else model.current_facings
    is_change = (count != today[items][item]).astype(np.int64)
    spare = np.inf if max_changes is None else max_changes - int((facings != today).sum())
    own = facings[items]
    if spare < 0 or (own > tables.max_facings).any():
        return False
    while True:
        values = table.values(own)
        excess = np.maximum(np.maximum(table.low - values, values - table.high), 0)
        if not excess.any():
            facings[items] = own
            return True
        now = own[table.item[entry]]
        after = values[limit] + term - table.per_facing[entry] * now - table.when_stocked[entry] * (now > 0)
        eased = excess[limit] - np.maximum(np.maximum(table.low[limit] - after, after - table.high[limit]), 0)
        relief = np.bincount(choice, eased * table.mm_per_unit[limit], len(item))
        present = tables.first_earning[item] + own[item]
        changes = is_change - is_change[present]
        is_open = (relief > 0) & (np.bincount(choice, eased < 0, len(item)) == 0)
        is_open &= (count >= tables.min_facings[item]) & (changes <= spare)
        if not is_open.any():
            return False
        state = new_solution_state(tables, own)
        worth = np.where(count > 0, state.received[item] * tables.earning, state.elsewhere[item])
        loss = worth[present] - worth + part.change_cost * changes
        best = np.flatnonzero(is_open)[np.argmin(loss[is_open] / relief[is_open])]
        own[item[best]] = count[best]
        spare -= changes[best]


def mend_exactly(
    model: Model,
    facings: Ints,
    categories: Flags,
    narrowest: Ints,
    max_changes: int | None,
    clock: SearchClock,
    max_nodes: int | None = None,
) -> float | None:
    """Give these categories their best facings. Returns a bound on their profit, or None if no facings will do.

    With `max_nodes`, the facings must keep every limit already. They then stay unless better ones are found.
    """
    # Loaded late: a default search needs neither HiGHS nor scipy.
    from shelfplanner.search.bounds.milp import AssortmentMilp

    free = categories[model.category]
    part, items = part_of(model, facings, free)
    if max_changes is not None and model.current_facings is not None:
        max_changes -= int(np.delete(facings != model.current_facings, items).sum())
    problem = search_problem_of(part, np.where(free, narrowest, facings)[items], max_changes)
    milp = AssortmentMilp(problem.tables, problem.limits)
    table = table_of(crossing_limits(part), len(items))
    low = np.where(table.low > -NO_LIMIT, table.low, -np.inf)
    high = np.where(table.high < NO_LIMIT, table.high, np.inf)
    milp.add_terms(table.limit, np.argsort(problem.order)[table.item], table.per_facing, table.when_stocked, low, high)
    has_plan = max_nodes is not None
    known = net_profit(part, facings[items])

    def should_stop() -> bool:
        # A time limit must not leave a feasible store without a plan.
        return bool(clock.interruption()) if has_plan else clock.interruption() == "stop"

    start = facings[items][problem.order] if has_plan else None
    solution = milp.solve(start, _GAP * abs(known), should_stop, max_nodes=max_nodes)
    found = None if solution.facings is None else problem.in_model_order(solution.facings)
    if found is not None and (not has_plan or net_profit(part, found) > known):
        facings[items] = found
    elif not has_plan and not solution.infeasible:
        raise Cancelled("Stopped before a plan was found that keeps every rule.")
    return None if solution.infeasible else solution.bound
