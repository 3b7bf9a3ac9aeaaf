"""What a change of rules is worth: the best plan with it, against the best plan without.

Both are planned as one strip, and by the same search, so that neither placing on boards nor a hand edit
counts towards the difference.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from shelfplanner.advice.why import index_of
from shelfplanner.demand.model import Model
from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan
from shelfplanner.layout.edits import pin
from shelfplanner.layout.limits import placeable
from shelfplanner.layout.pins import pins_of
from shelfplanner.plan import Plan
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.strip import search
from shelfplanner.settings import SearchSettings, ShouldStop


def default_search(settings: SearchSettings | None) -> SearchSettings:
    """These settings with the default method and no time limit, so that advice is repeatable."""
    given = settings or SearchSettings()
    return SearchSettings(seed=given.seed, max_changes=given.max_changes, cores=given.cores)


class Replanner:
    """Holds the best plan known under the present rules, and plans variants from it."""

    def __init__(self, plan: Plan, settings: SearchSettings | None, should_stop: ShouldStop | None) -> None:
        self._settings = default_search(settings)
        self._should_stop = should_stop
        self._pins = pins_of(plan, plan.model)
        self.baseline = self._search(self._constrained(plan.model), plan)

    def plan_for(self, variant: Model, extra_mm: int = 0) -> Plan:
        """The best plan for `variant`, which is the plan's own model with other limits."""
        model = self._constrained(variant)
        found = self._search(replace(model, shelf_length=model.shelf_length + extra_mm), self.baseline)
        # Any improvement that needs no change of rules belongs to the baseline too.
        self.baseline = _with_better_parts(self.baseline, found, self._settings.max_changes)
        # Dozens of variants may be kept, and none needs the warm start.
        return replace(found, warm_start=None)

    def polished(self, found: Plan) -> Plan:
        """A variant's plan, with the improvements that the baseline has gained since."""
        return _with_better_parts(found, self.baseline, self._settings.max_changes)

    def _constrained(self, model: Model) -> Model:
        """The model with pinned items locked, and without those that fit no board."""
        return self._pins.locking(placeable(model) if model.store.boards else model)

    def _search(self, model: Model, start: Plan) -> Plan:
        plan = search(model, self._settings, SearchClock(should_stop=self._should_stop), start)
        if self._should_stop is not None and self._should_stop():
            raise Cancelled
        return _with_better_parts(plan, start, self._settings.max_changes)


def _with_better_parts(plan: Plan, other: Plan, max_changes: int | None) -> Plan:
    """The plan, after taking the other's facings, whole or a category at a time, wherever that pays and is allowed."""
    model, today = plan.model, plan.model.current_facings
    differing = sorted(set(model.category[plan.facings != other.facings].tolist()))
    for part in [slice(None), *(model.members[category] for category in differing)]:
        facings = plan.facings.copy()
        facings[part] = other.facings[part]
        trial = replace(plan, facings=facings)
        before, after = (0 if today is None else int((each != today).sum()) for each in (plan.facings, facings))
        pays = trial.profit - plan.profit > model.change_cost * (after - before)
        if pays and (max_changes is None or after <= max_changes) and not trial.violations:
            plan = trial
    return plan


@dataclass(frozen=True)
class KeepCost:
    """The best plans with the item left free, and with it stocked."""

    sku: str
    baseline: Plan
    plan: Plan
    # Where the plan in hand leaves out an item that the best plan stocks: what leaving it out costs.
    loss: float | None = None

    @property
    def cost(self) -> float:
        return self.baseline.profit - self.plan.profit


def cost_to_keep(
    plan: Plan, sku: str, settings: SearchSettings | None = None, *, should_stop: ShouldStop | None = None
) -> KeepCost:
    """What stocking the item costs. Raises NoFeasiblePlan if the rules leave no room for it."""
    model, item = plan.model, index_of(plan, sku)
    if model.max_facings[item] == 0:
        raise InputError(f"{plan.store.items[item].label} may not be stocked. Raise its Max facings first.")
    least = model.min_facings.copy()
    least[item] = max(least[item], 1)
    # A hand edit pins the item's absence, which is the very thing in question.
    replanner = Replanner(plan if plan.facings[item] else pin(plan, sku, False), settings, should_stop)
    kept = replanner.polished(replanner.plan_for(replace(model, min_facings=least)))
    loss = None
    if replanner.baseline.facings[item] and not plan.facings[item]:
        others = np.arange(len(least)) != item
        barred = replace(model, min_facings=least * others, max_facings=model.max_facings * others)
        with suppress(NoFeasiblePlan):
            loss = kept.profit - replanner.plan_for(barred).profit
    return KeepCost(sku, replanner.baseline, kept, loss)
