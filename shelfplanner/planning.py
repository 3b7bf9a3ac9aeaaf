"""The two entry points from a store to a plan: `evaluate` and `optimise`."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from shelfplanner.demand.model import Model, build_model
from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan
from shelfplanner.layout.clashes import refuse_clashes
from shelfplanner.layout.fitting import Fitting
from shelfplanner.layout.pins import Pins, pins_of
from shelfplanner.plan import Plan
from shelfplanner.reset.budget import budget_of, most_changes
from shelfplanner.reset.keeping import or_with_bare_boards_filled, plan_kept, with_boards_moved
from shelfplanner.reset.notes import RulesPutRight, RulesStillBroken
from shelfplanner.reset.own_space import plan_in_own_space
from shelfplanner.reset.planner import plan_reset
from shelfplanner.rules.guarding import gave_way, guarded_store, planned_items
from shelfplanner.rules.judge import at_fault
from shelfplanner.rules.safeguards import safeguards_of
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.strip import search
from shelfplanner.settings import OnProgress, SearchSettings, ShouldStop
from shelfplanner.store.validation import validate_store
from shelfplanner.store.values import Store


def evaluate(store: Store) -> Plan:
    """The store's current facings as a plan, standing at today's positions where those are known."""
    validate_store(store)
    model = build_model(store)
    if model.current_facings is None:
        raise InputError("There is no plan to evaluate. Add a Current facings column to the items.")
    return Plan(model, model.current_facings, store.positions or None)


def optimise(
    store: Store,
    settings: SearchSettings | None = None,
    *,
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Plan:
    """The best plan found. `start` is an earlier plan, perhaps for data since edited, to re-plan from.

    With today's positions, the plan is a reset of those shelves. Otherwise, where the store has shelves, it is laid out
    on them near to where `start` stood. What is pinned in `start` is kept.

    Raises NoFeasiblePlan if the rules cannot be met.
    """
    settings = settings or SearchSettings()
    plan = _best_plan(store, settings, start, on_progress, should_stop)
    asked = {name: getattr(settings, name) for name in ("hours", "tidy", "afresh", "move_shelves")}
    record = plan.search and replace(plan.search, **asked)
    return replace(plan, search=record)


def _best_plan(
    store: Store,
    settings: SearchSettings,
    start: Plan | None,
    on_progress: OnProgress | None,
    should_stop: ShouldStop | None,
) -> Plan:
    """Choose the route that suits the store and the settings, and plan by it."""
    clock = SearchClock(settings.time_limit, on_progress, should_stop)
    validate_store(store)
    _check(store, settings)
    model = build_model(store)
    refuse_clashes(model, settings.section, should_stop)
    pins = pins_of(start, model)
    if store.positions and store.keeps_layout and not (settings.afresh or settings.tidy):
        return plan_kept(model, pins, settings, clock)

    def plan_for(bounded: Model) -> Plan:
        if store.positions and not settings.afresh:
            return plan_reset(bounded, pins, settings, clock)
        limited = replace(settings, max_changes=most_changes(store, settings))
        if settings.section:
            return plan_in_own_space(bounded, pins, limited, clock, start)
        if not store.boards and not pins.facings:
            return search(bounded, limited, clock, start)
        return Fitting(bounded, pins, limited, start, clock, on_progress, should_stop).plan()

    plan = _with_safeguards(plan_for, model, pins, settings)
    if store.is_careful and store.positions and not (settings.afresh or settings.tidy):
        plan = or_with_bare_boards_filled(plan, pins, settings, clock)
    return with_boards_moved(plan, settings, clock) if settings.move_shelves else plan


def _with_safeguards(plan_for: Callable[[Model], Plan], model: Model, pins: Pins, settings: SearchSettings) -> Plan:
    """Plan within the safeguards, or without those that stand in a rule's way, and say where they gave way."""
    if not safeguards_of(model):
        return plan_for(model)
    planned = planned_items(model, settings.section, pins.facings)
    changes = min(budget_of(model.store, settings))
    try:
        plan = replace(plan_for(guarded_store(model, planned, changes)), model=model)
    except NoFeasiblePlan:
        plan = plan_for(model)
    # The shop's own rules outrank the safeguards.
    faulty = planned & at_fault(plan.arrangement, plan.supply)
    if faulty.any() and plan.search and plan.search.stopped_by not in ("stop", "time limit"):
        with suppress(NoFeasiblePlan, Cancelled):
            freer = replace(plan_for(guarded_store(model, planned & ~faulty, changes)), model=model)
            if (planned & at_fault(freer.arrangement, freer.supply)).sum() < faulty.sum():
                plan = freer
    notes = plan.notes
    if RulesPutRight() in notes and plan.today and not plan.today.violations:
        # What it put right was no rule, but a dead line or a new one.
        notes = tuple(note for note in notes if note != RulesPutRight())
    if not plan.violations:
        # Only a safeguard gave way, which is said below.
        notes = tuple(note for note in notes if note != RulesStillBroken())
    return replace(plan, notes=(*notes, *gave_way(model, plan.facings, planned)))


def _check(store: Store, settings: SearchSettings) -> None:
    if settings.section:
        settings.section.check(store)
    if settings.afresh and (settings.section or settings.tidy):
        raise InputError("Only the whole store can be laid out afresh. To set a section out anew, tidy it.")
    if settings.tidy and not store.positions:
        raise InputError("It is not known what stands where, so there is nothing to tidy. Scan the shelves first.")
    if settings.move_shelves and not store.boards:
        raise InputError("There are no shelves to move. Describe them, with their heights, on a Shelves sheet.")
