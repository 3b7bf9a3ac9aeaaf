"""Resetting the shelves: how much of the gain a few changes bring, and making a plan today's."""

from dataclasses import dataclass, replace

from shelfplanner.advice.replanning import default_search
from shelfplanner.demand.model import build_model
from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan
from shelfplanner.layout.edits import pinned_skus
from shelfplanner.layout.limits import placeable
from shelfplanner.layout.pins import pins_of
from shelfplanner.notes import PLAIN, Note
from shelfplanner.plan import Plan
from shelfplanner.planning import optimise
from shelfplanner.project import Project
from shelfplanner.routine.adoption import adopt
from shelfplanner.search.change_curve import gain_curve
from shelfplanner.search.clock import SearchClock
from shelfplanner.settings import OnProgress, Progress, SearchSettings, ShouldStop
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.validation import validate_store
from shelfplanner.store.values import Store


@dataclass(frozen=True)
class CurvePoint:
    changes: int
    gain: float
    plan: Plan


@dataclass(frozen=True)
class ChangesCurve:
    # Changes and gain both rise.
    points: tuple[CurvePoint, ...]
    # The rules that today's shelves break, and the fewest changes that repair them all.
    violations: tuple[Note, ...]
    changes_to_mend: int

    @property
    def broken_today(self) -> tuple[str, ...]:
        return PLAIN.lines(self.violations)


def changes_curve(
    store: Store,
    settings: SearchSettings | None = None,
    *,
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> ChangesCurve:
    """The best gain on today for a rising number of changes, each as it stands on the shelves. Pins in `start` hold."""
    validate_store(store)
    model = build_model(store)
    if model.current_facings is None:
        raise InputError("Changes are counted from today's shelves. Add a Current facings column to the items.")
    today = Plan(model, model.current_facings)
    settings = replace(default_search(settings), max_changes=None)
    strip = pins_of(start, model).locking(placeable(model) if store.boards else model)
    plans = gain_curve(strip, settings, SearchClock(None, None if store.boards else on_progress, should_stop))
    if store.boards:
        plans = _placed(plans, settings, start, SearchClock(None, on_progress, should_stop))
    else:
        plans = tuple(replace(plan, model=model, pinned=start.pinned if start else frozenset()) for plan in plans)
    points: list[CurvePoint] = []
    for plan in sorted(plans, key=lambda plan: (plan.changes.count, -plan.profit)):
        if not points or plan.profit > points[-1].plan.profit:
            points.append(CurvePoint(plan.changes.count, plan.profit - today.profit, plan))
    return ChangesCurve(tuple(points), today.violations, points[0].changes if today.violations else 0)


def _placed(
    strips: tuple[Plan, ...], settings: SearchSettings, start: Plan | None, clock: SearchClock
) -> tuple[Plan, ...]:
    """A placed plan for each strip's number of changes, unless that is too few to make the packs fit."""
    plans = []
    for done, strip in enumerate(strips):
        clock.report(Progress("placing", clock.seconds, done / len(strips)))
        limit = None if strip is strips[-1] else strip.changes.count
        try:
            plan = optimise(
                strip.store,
                replace(settings, max_changes=limit),
                start=start if start and pinned_skus(start) else None,
                should_stop=lambda: bool(clock.interruption()),
            )
            plans.append(replace(plan, warm_start=None))
        except NoFeasiblePlan:
            if limit is None:
                raise
        if clock.interruption():
            raise Cancelled
    return tuple(plans)


def as_today(plan: Plan) -> Store:
    """The plan's store once the plan is on its shelves. Every plan earns in it what it earned before."""
    return build_store(adopt(Project(draft_of(plan.store), plan)).draft)
