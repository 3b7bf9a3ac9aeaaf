"""From a store to a judged plan."""

from shelfplanner.demand.model import build_model
from shelfplanner.errors import InputError
from shelfplanner.layout.placing import place
from shelfplanner.plan import Plan
from shelfplanner.search.run import search
from shelfplanner.search.settings import OnProgress, SearchSettings, ShouldStop
from shelfplanner.search.watch import Watch
from shelfplanner.store.values import Store


def evaluate(store: Store) -> Plan:
    """The store's current facings as a plan."""
    model = build_model(store)
    if model.current_facings is None:
        raise InputError("There is no plan to evaluate. Add a Current facings column to the items.")
    return Plan(model, model.current_facings)


def optimise(
    store: Store,
    settings: SearchSettings | None = None,
    *,
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Plan:
    """The best plan found. `start` is an earlier plan, perhaps for data since edited, to re-plan from.

    Raises NoFeasiblePlan if the rules cannot be met.
    """
    settings = settings or SearchSettings()
    watch = Watch(settings.time_limit, on_progress, should_stop)
    plan = search(build_model(store), settings, watch, start)
    return place(plan) if store.boards else plan
