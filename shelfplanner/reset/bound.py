"""An upper bound on every reset of a section: the best plan for its stretches joined into one strip."""

from dataclasses import replace

from shelfplanner.plan import Plan
from shelfplanner.reset.scope import Scope
from shelfplanner.rules.judge import broken_rules
from shelfplanner.rules.linear import covering
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.strip import search
from shelfplanner.settings import SearchRecord, SearchSettings


def strip_bound(scope: Scope, plan: Plan, settings: SearchSettings, clock: SearchClock) -> SearchRecord:
    """The search of that strip, on which items move and slide for nothing. `plan` is a reset for the scope's model.

    Whatever rule the plan still breaks is loosened, so that the bound covers it too.
    """
    facings = plan.facings
    model = covering(scope.model, plan.facings)
    held = sum(
        max(stretch.span[1] - stretch.span[0], sum(end - start for start, end in map(scope.shelves.span, stretch.runs)))
        for stretch in scope.stretches
    )
    model = replace(model, shelf_length=max(held + int(scope.fixed @ model.width), plan.width_mm))
    if not settings.section:
        # Only the whole store meets the limits that its fixtures set.
        fitted = replace(model, store=replace(model.store, boards=scope.shelves.model.store.boards))
        model = model if broken_rules(fitted, facings) else fitted
    record = search(model, replace(settings, method="tuned"), clock, Plan(model, facings)).search
    assert record is not None
    return record
