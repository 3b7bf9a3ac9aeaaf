"""Run the chosen method and judge what it found."""

from dataclasses import replace

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.crossing.clusters import crossing_limits, without_crossing_limits
from shelfplanner.search.crossing.keeping import keeping_crossing_limits
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.greedy import fill_greedily, profit_per_width
from shelfplanner.search.memetic.tuned import TunedSearch
from shelfplanner.search.memetic.warm_start import warm_start_of
from shelfplanner.search.notes import (
    FinishedWithTuned,
    ProvedWithTuned,
    PublishedCannotLimit,
    StoppedBeforeSearch,
    TooFewChanges,
)
from shelfplanner.search.problem import net_profit
from shelfplanner.search.published.algorithm import published
from shelfplanner.search.repair import feasible_plan, repaired_plan, todays_facings
from shelfplanner.search.warm_up import wait_for_kernels
from shelfplanner.settings import Progress, SearchRecord, SearchSettings

# In a store of this many items, a guide for placing is searched only to this gap. Placing loses more than is left.
_LEAST_FOR_ROUGH, _GUIDE_GAP = 100, 1e-3


def search(
    model: Model, settings: SearchSettings, clock: SearchClock | None = None, start: Plan | None = None, *,
    as_guide: bool = False,
) -> Plan:  # fmt: skip
    """Facings for the store as one long strip, not yet placed on boards. They maximise `net_profit`.

    `as_guide` says that placing will change them anyway.
    """
    clock = clock or SearchClock(settings.time_limit)
    clock.report(Progress("preparing", clock.seconds))
    # A few changes may gain no more than that gap.
    is_usual = not settings.prove and settings.generations is None and settings.max_changes is None
    rough = as_guide and is_usual and len(model.width) >= _LEAST_FOR_ROUGH
    enough = _GUIDE_GAP if rough else 0.0
    if crossing_limits(model):
        plan = _best_plan(without_crossing_limits(model), settings, clock, start, enough)
        plan = keeping_crossing_limits(model, plan, settings, clock)
    else:
        plan = _best_plan(model, settings, clock, start, enough)
    if broken := broken_rules(model, plan.facings):
        raise RuntimeError(f"The {settings.method} search broke a rule: {broken[0]}")
    return plan


def _best_plan(model: Model, settings: SearchSettings, clock: SearchClock, start: Plan | None, enough: float) -> Plan:
    warm = warm_start_of(start)
    earlier = None if warm is None else warm.evolution.problem
    narrowest = narrowest_plan(model, None if earlier is None else earlier.in_model_order(earlier.narrowest))
    method = settings.method
    notes: list[Note] = []
    # A time limit must not leave a feasible store without a plan.
    untimed = SearchClock(should_stop=lambda: clock.interruption() == "stop")
    if settings.max_changes is None:
        feasible = feasible_plan(model, narrowest, untimed)
    else:
        feasible = _within_changes(model, narrowest, settings.max_changes, untimed)
    if method == "published" and (settings.max_changes is not None or model.fixture_limits):
        method = "tuned"
        notes.append(PublishedCannotLimit())
    if not wait_for_kernels(clock, method):
        plan = Plan(model, feasible if settings.max_changes is not None else _rule_of_thumb(model, feasible))
        clock.record_profit(net_profit(model, plan.facings))
        record = SearchRecord(method, settings.seed, 0, "stop", clock.seconds, tuple(clock.history))
        return replace(plan, search=record, notes=(StoppedBeforeSearch(),))
    if method == "published":
        start = published(model, narrowest, settings, clock)
        is_lawful = not broken_rules(model, start.facings)
        if is_lawful and (not settings.prove or clock.interruption()):
            return start
        if not wait_for_kernels(clock):
            return start if is_lawful else replace(start, facings=feasible)
        settings = replace(settings, population=None)
        # The curve must show only plans that keep the rules.
        clock.history[:] = clock.history if is_lawful else []
        notes.append(ProvedWithTuned() if is_lawful else FinishedWithTuned())
    plan = TunedSearch(model, narrowest, feasible, settings, clock).run(start, enough=enough)
    return replace(plan, notes=tuple(notes))


def _rule_of_thumb(model: Model, feasible: Ints) -> Ints:
    """The best of the greedy plan, today's and this feasible one that keeps the rules."""
    plans = [fill_greedily(model, feasible, profit_per_width(model)), model.current_facings, feasible]
    lawful = (facings for facings in plans if facings is not None and not broken_rules(model, facings))
    return max(lawful, key=lambda facings: net_profit(model, facings))


def _within_changes(model: Model, narrowest: Ints, most: int, clock: SearchClock) -> Ints:
    repaired = repaired_plan(model, narrowest, clock, most)
    needed = int((repaired != todays_facings(model)).sum())
    if needed > most:
        raise NoFeasiblePlan(TooFewChanges(needed, most), *broken_rules(model, todays_facings(model))[:3])
    return repaired
