"""Plan a reset that keeps the layout, and move the boards of a plan that was made in any other way."""

from dataclasses import replace

from shelfplanner.demand.model import Model
from shelfplanner.errors import Cancelled, NoFeasiblePlan
from shelfplanner.layout.pins import Pins, pins_of
from shelfplanner.plan import Plan
from shelfplanner.reset import notes
from shelfplanner.reset.budget import is_within_budget, most_changes
from shelfplanner.reset.kept.planner import best_kept
from shelfplanner.reset.kept.spreading import with_lenders
from shelfplanner.reset.scope import scope_of
from shelfplanner.reset.shelves import Shelves
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.warm_up import wait_for_kernels
from shelfplanner.settings import Progress, SearchRecord, SearchSettings


def plan_kept(model: Model, pins: Pins, settings: SearchSettings, clock: SearchClock) -> Plan:
    """The plan for the whole store in which the section's items keep their shelves and their order."""
    clock.report(Progress("preparing", clock.seconds))
    shelves = Shelves(model, pins)
    section, widened = with_lenders(shelves, settings.section)
    scope = scope_of(shelves, section)
    if not section:
        # Rules that contradict each other are refused, as in any other plan.
        narrowest_plan(scope.model)
    if not wait_for_kernels(clock, settings.method) or clock.interruption() == "stop":
        if shelves.edited:
            raise Cancelled("Stopped before room was found for what is pinned.")
        record = SearchRecord(settings.method, settings.seed, 0, "stop", clock.seconds, (), section=section)
        return replace(shelves.whole_plan(), search=record, notes=(notes.StoppedBeforeReset(), *pins.notes))
    # What the rest of the store earns, which no change in the section alters.
    rest = Plan(model, shelves.facings).profit - Plan(scope.model, scope.start).profit

    def report(progress: Progress) -> None:
        figures = progress.best, progress.mean, progress.upper_bound
        best, mean, bound = (None if each is None else each + rest for each in figures)
        if best is not None:
            clock.record_profit(best)
        clock.report(
            Progress(progress.phase, clock.seconds, progress.fraction, progress.generation, best, mean, bound),
            always=True,
        )

    part = best_kept(scope, settings, SearchClock(None, report, lambda: bool(clock.interruption())))
    plan = shelves.whole_plan(part)
    assert part.search is not None
    net = plan.profit - part.work_cost
    seconds = clock.seconds
    stopped_by = part.search.stopped_by
    if stopped_by == "stop":
        # The section's own clock does not tell Stop from the time limit.
        stopped_by = clock.interruption() or stopped_by
    record = replace(
        part.search,
        stopped_by=stopped_by,
        seconds=seconds,
        history=(*(point for point in clock.history if point[1] < net), (seconds, net)),
        upper_bound=None if part.search.upper_bound is None else part.search.upper_bound + rest,
        space_price=None,
        max_changes=most_changes(model.store, settings),
        section=section,
    )
    return replace(plan, search=record, notes=(*widened, *plan.notes))


def or_with_bare_boards_filled(plan: Plan, pins: Pins, settings: SearchSettings, clock: SearchClock) -> Plan:
    """A rearranged plan, or the kept layout if that fills boards which it leaves bare and is the better for it.

    Rearranging keeps every group in one piece, so it cannot move one to an empty bay.
    """
    section = settings.section
    used = {run.board for run in plan.placements or ()}
    bare = (board for board in plan.boards if board.key not in used)
    if clock.interruption() or not any(not section or section.holds_bay(*board.key[:2]) for board in bare):
        return plan
    silent = SearchClock(should_stop=lambda: bool(clock.interruption()))
    try:
        kept = plan_kept(plan.model, pins, replace(settings, move_shelves=False), silent)
    except (NoFeasiblePlan, Cancelled):
        return plan
    net = kept.profit - kept.work_cost
    if kept.search is None or len(kept.violations) > len(plan.violations) or net <= plan.profit - plan.work_cost:
        return plan
    # Its own bound does not cover plans that rearrange.
    record = replace(kept.search, seconds=clock.seconds, history=((clock.seconds, net),), upper_bound=None)
    return replace(kept, search=record)


def with_boards_moved(plan: Plan, settings: SearchSettings, clock: SearchClock) -> Plan:
    """A placed plan, improved by moving boards under it as if it stood on the shelves already."""
    if not plan.placements or clock.interruption():
        return plan
    counts = plan.facings.tolist()
    items = tuple(replace(item, current_facings=count) for item, count in zip(plan.store.items, counts, strict=True))
    positions = tuple(replace(run, pinned=False) for run in plan.placements)
    store = replace(plan.store, items=items, positions=positions, strays=())
    model = replace(plan.model, store=store, current_facings=plan.facings)
    silent = SearchClock(should_stop=lambda: bool(clock.interruption()))
    moved = plan_kept(model, pins_of(plan, model), replace(settings, max_changes=None, hours=None), silent)
    improved = replace(plan, facings=moved.facings, placements=moved.placements, new_boards=moved.new_boards)
    if moved.new_boards is None or not is_within_budget(improved, settings):
        return plan
    net = improved.profit - improved.work_cost
    record = plan.search and replace(
        plan.search, seconds=clock.seconds, history=(*plan.search.history, (clock.seconds, net)), upper_bound=None
    )
    return replace(improved, search=record, warm_start=None)
