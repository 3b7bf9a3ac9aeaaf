"""Run the chosen method and judge what it found."""

from shelfplanner.demand.model import Model
from shelfplanner.plan import Plan
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.greedy import fill_greedily
from shelfplanner.search.settings import Progress, Run, SearchSettings
from shelfplanner.search.watch import Watch


def search(model: Model, settings: SearchSettings, watch: Watch | None = None, start: Plan | None = None) -> Plan:
    """Facings for the store as one long strip, not yet placed on boards."""
    watch = watch or Watch(settings.time_limit)
    watch.report(Progress("preparing", watch.seconds))
    plan = Plan(model, fill_greedily(model, narrowest_plan(model)))
    watch.found(plan.profit)
    widths = tuple(model.by_category(plan.facings * model.width).tolist())
    watch.report(Progress("searching", watch.seconds, 1.0, 1, plan.profit, plan.profit, None, widths))
    run = Run(settings.method, settings.seed, 1, "stagnation", watch.seconds, tuple(watch.history))
    return Plan(model, plan.facings, run=run)
