"""Plan a reset that may rearrange a section or the whole store, from today's positions."""

import math
from dataclasses import replace

from shelfplanner.demand.model import Model, item_refs
from shelfplanner.errors import Cancelled, NoFeasiblePlan
from shelfplanner.layout.pins import Pins
from shelfplanner.layout.warm_up import wait_for_layout
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.reset import notes
from shelfplanner.reset.annealing import Annealer, Pace
from shelfplanner.reset.bound import strip_bound
from shelfplanner.reset.budget import Budget, budget_of, is_within_budget, most_changes
from shelfplanner.reset.scope import Scope, scope_of
from shelfplanner.reset.shelves import Shelves
from shelfplanner.reset.state import new_state, placements_of
from shelfplanner.reset.tidying import tidied
from shelfplanner.reset.warm_up import wait_for_reset
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.warm_up import wait_for_kernels
from shelfplanner.settings import Progress, SearchRecord, SearchSettings, ShouldStop

# The annealer's share of the progress bar and of a time limit. The rest is the bound's.
_ANNEALING_SHARE = 0.75


def best_reset(scope: Scope, settings: SearchSettings, should_stop: ShouldStop, pace: Pace | None = None) -> Plan:
    """The best reset found, as a plan for the scope's own model."""
    shelves = scope.shelves
    changes, work = budget_of(shelves.model.store, settings)
    if shelves.edited:
        edits = scope.plan_of([run for stretch in scope.stretches for run in stretch.runs]).changes
        changes = changes - edits.count
        work = work - edits.work
    # The hours that a manager has go on what pays, and not on shelves that merely look wrong in the data.
    for lenient in (settings.hours is not None, True):
        annealer = Annealer(scope, new_state(scope, lenient), Budget(changes, work), settings.seed, should_stop)
        # Merely sliding overlapping runs apart can cost too much, where it takes strays off.
        if lenient or annealer.spare >= 0:
            break
    annealer.run(pace or (lambda done, gain: done))
    runs = placements_of(scope, annealer.best_runs)
    plan = scope.plan_of(runs)
    if shelves.edited and (shelves.clash(runs) or not is_within_budget(plan, settings)):
        if should_stop():
            raise Cancelled("Stopped before room was found for what is pinned.")
        raise NoFeasiblePlan(notes.NoRoomForPins(item_refs(shelves.model.store, shelves.edited)))
    if not scope.movable.any() or not scope.stretches:
        return replace(plan, notes=(notes.NothingToPlan(),))
    found: tuple[Note, ...] = ()
    if not annealer.keeps_rules:
        found = (notes.RulesStillBroken(),)
    elif annealer.broke_rules and not shelves.crowded:
        found = (notes.RulesPutRight(),)
    if settings.tidy and not should_stop():
        tidy = tidied(scope, runs, settings, should_stop)
        if tidy is None:
            found += () if should_stop() else (notes.NoTidier(),)
        elif is_within_budget(tidy, settings):
            plan = tidy
        else:
            found += (notes.TidyingTakesLonger(tidy.changes.count, tidy.work_hours),)
    return replace(plan, notes=found)


def plan_reset(model: Model, pins: Pins, settings: SearchSettings, clock: SearchClock) -> Plan:
    """The plan for the whole store, in which only the section and what is pinned differ from today."""
    clock.report(Progress("preparing", clock.seconds))
    shelves = Shelves(model, pins)
    scope = _prepared(shelves, settings, clock)
    if scope is None:
        if shelves.edited:
            raise Cancelled("Stopped before room was found for what is pinned.")
        record = SearchRecord("annealing", settings.seed, 0, "stop", clock.seconds, (), section=settings.section)
        return replace(shelves.whole_plan(), search=record, notes=(notes.StoppedBeforeReset(), *pins.notes))
    began = clock.seconds
    before = Plan(model, shelves.facings).profit
    allowed = math.inf if settings.time_limit is None else _ANNEALING_SHARE * settings.time_limit
    hurried = False

    def pace(done: float, gain: float) -> float:
        nonlocal hurried
        clock.record_profit(before + gain)
        clock.report(Progress("searching", clock.seconds, _ANNEALING_SHARE * min(done, 1), best=before + gain))
        by_clock = (clock.seconds - began) / allowed
        hurried |= by_clock > done + 0.1
        return max(done, by_clock) if hurried else done

    def interrupted() -> bool:
        return bool(clock.interruption())

    part = best_reset(scope, settings, interrupted, pace)
    if settings.method == "published" or settings.generations or settings.population:
        part = replace(part, notes=(*part.notes, notes.OnlyAfresh()))
    plan = shelves.whole_plan(part)
    net = plan.profit - part.work_cost
    clock.report(Progress("proving", clock.seconds, _ANNEALING_SHARE, best=net))
    limit = most_changes(model.store, settings)
    bound = None
    space_price = None
    if not scope.movable.any():
        bound = net
    elif not interrupted():
        strip = strip_bound(scope, part, replace(settings, max_changes=limit), SearchClock(should_stop=interrupted))
        if strip.upper_bound is not None:
            bound = strip.upper_bound - part.profit + plan.profit
            space_price = strip.space_price
    seconds = clock.seconds
    history = (*(point for point in clock.history if point[1] < net), (seconds, net))
    stopped_by = clock.interruption() or ("time limit" if hurried else "schedule")
    record = SearchRecord(
        "annealing", settings.seed, 0, stopped_by, seconds, history, bound, space_price, limit, settings.section
    )
    return replace(plan, search=record)


def _prepared(shelves: Shelves, settings: SearchSettings, clock: SearchClock) -> Scope | None:
    """The section's scope, once the kernels are loaded. None if the user stops first."""
    if clock.interruption() == "stop":
        return None
    scope = scope_of(shelves, settings.section)
    if not settings.section and clock.interruption() != "stop":
        # Rules that contradict each other are refused, as in any other plan.
        narrowest_plan(scope.model)
    loaded = wait_for_reset(clock) and wait_for_kernels(clock)
    if loaded and settings.tidy:
        wait_for_layout(clock)
    return scope if loaded and clock.interruption() != "stop" else None
