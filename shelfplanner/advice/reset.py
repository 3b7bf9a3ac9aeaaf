"""Resetting the shelves: how much of the gain a few changes bring, and making a plan today's."""

from dataclasses import dataclass, replace

from shelfplanner.advice.request import PlanRequest
from shelfplanner.advice.section import confined
from shelfplanner.demand.model import build_model
from shelfplanner.errors import InputError, NoFeasiblePlan
from shelfplanner.layout.limits import placeable
from shelfplanner.layout.pins import pins_of
from shelfplanner.notes import PLAIN, Note
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.reset.budget import most_changes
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
    """The best plan with this many changes, and its gain on today."""

    changes: int
    gain: float
    plan: Plan


@dataclass(frozen=True)
class ChangesCurve:
    """How the gain on today grows with the number of changes."""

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
    """The best gain on today for a rising number of changes, each as it stands on the shelves.

    The section and the hours in `settings` hold, and so do the pins in `start`.
    """
    validate_store(store)
    model = build_model(store)
    if model.current_facings is None:
        raise InputError("Changes are counted from today's shelves. Add a Current facings column to the items.")
    today = Plan(model, model.current_facings)
    request = PlanRequest(settings or SearchSettings(), start).repeatable().only_pins()
    request = request.with_settings(max_changes=None, tidy=False, afresh=False)
    settings = request.settings
    strip = pins_of(start, model).locking(placeable(model) if store.boards else model)
    strip = confined(strip, settings.section, model.current_facings)
    is_final = not (store.boards or settings.section or settings.hours)
    plans = gain_curve(strip, settings.lasting(), SearchClock(None, on_progress if is_final else None, should_stop))
    if is_final:
        plans = tuple(replace(plan, model=model, pinned=start.pinned if start else frozenset()) for plan in plans)
    else:
        counts = [plan.changes.count for plan in plans[:-1]]
        plans = _plans_within(counts, store, request, SearchClock(None, on_progress, should_stop))
    points: list[CurvePoint] = []
    for plan in sorted(plans, key=lambda plan: (plan.changes.count, -plan.profit)):
        if not points or plan.profit > points[-1].plan.profit:
            points.append(CurvePoint(plan.changes.count, plan.profit - today.profit, plan))
    return ChangesCurve(tuple(points), today.violations, points[0].changes if today.violations else 0)


def _plans_within(counts: list[int], store: Store, request: PlanRequest, clock: SearchClock) -> tuple[Plan, ...]:
    """The request's plan for each number of changes that is enough to make the packs fit, and for any number."""
    most = most_changes(store, request.settings)
    limits = [*(count for count in counts if most is None or count < most), None]
    plans = []
    for done, limit in enumerate(limits):
        clock.report(Progress("placing", clock.seconds, done / len(limits)))
        try:
            plan = request.with_settings(max_changes=limit).answer(store, None, lambda: bool(clock.interruption()))
            plans.append(replace(plan, warm_start=None))
        except NoFeasiblePlan:
            if limit is None:
                raise
    return tuple(plans)


def as_today(plan: Plan) -> Store:
    """The plan's store once the plan is on its shelves. Every plan earns in it what it earned before."""
    return build_store(adopt(Project(draft_of(plan.store), plan)).draft)
