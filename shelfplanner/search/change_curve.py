"""How the gain on today grows with the number of items that change."""

from dataclasses import replace

import numpy as np

from shelfplanner.demand.model import Model
from shelfplanner.errors import Cancelled
from shelfplanner.plan import Plan
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.memetic.tuned import TunedSearch
from shelfplanner.search.repair import repaired_plan, todays_facings
from shelfplanner.search.warm_up import wait_for_kernels
from shelfplanner.settings import Progress, SearchSettings

_ROUND_NUMBERS = [step * 10**power for power in range(6) for step in (1, 2, 5)]
_POINTS = 6
_GENERATIONS_A_POINT = 4


def gain_curve(
    model: Model, settings: SearchSettings | None = None, clock: SearchClock | None = None
) -> tuple[Plan, ...]:
    """Plans with ever more changes and profit, from the fewest that keep the rules to the best plan of all.

    Each is searched only briefly, so a full search with its number of changes may earn a little more.
    """
    clock = clock or SearchClock()
    settings = replace(settings or SearchSettings(), method="tuned", prove=False, max_changes=None, time_limit=None)
    today, narrowest = todays_facings(model), narrowest_plan(model)
    feasible = repaired_plan(model, narrowest, clock)
    if not wait_for_kernels(clock):
        raise Cancelled

    def best(settings: SearchSettings, start: Plan | None) -> Plan:
        inner_clock = SearchClock(should_stop=lambda: bool(clock.interruption()))
        return TunedSearch(model, narrowest, feasible, settings, inner_clock).run(start, max_nodes=0)

    unlimited = best(settings, None)
    fewest, most = int((feasible != today).sum()), int((unlimited.facings != today).sum())
    between = [count for count in (range(most) if most <= _POINTS else _ROUND_NUMBERS) if fewest < count < most]
    counts = [fewest, *between[-_POINTS:]] if fewest < most else []
    plans: list[Plan] = []
    for done, count in enumerate(counts, 1):
        clock.report(Progress("searching", clock.seconds, done / (len(counts) + 1)))
        brief = replace(settings, max_changes=count, generations=_GENERATIONS_A_POINT)
        plans.append(best(brief, plans[-1] if plans else None) if count else Plan(model, today))
    if clock.interruption():
        raise Cancelled
    curve: list[Plan] = []
    for plan in sorted([*plans, unlimited], key=lambda plan: (np.sum(plan.facings != today), -plan.profit)):
        if not curve or plan.profit > curve[-1].profit:
            curve.append(replace(plan, warm_start=None))
    return tuple(curve)
