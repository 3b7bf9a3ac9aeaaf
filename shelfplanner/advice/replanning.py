"""What a change of rules is worth: the best plan with it, against the best plan without.

Both come from the same search, so that a hand edit does not count towards the difference.
"""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from shelfplanner.advice.request import PlanRequest
from shelfplanner.advice.section import confined, in_section
from shelfplanner.advice.variants import with_item_kept
from shelfplanner.advice.why import index_of
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan
from shelfplanner.layout.limits import placeable
from shelfplanner.layout.pins import pins_of
from shelfplanner.notes import ItemRef, Note
from shelfplanner.plan import Plan
from shelfplanner.reset.budget import most_changes
from shelfplanner.rules.guarding import guarded_store, planned_items
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.strip import search
from shelfplanner.settings import SearchSettings, ShouldStop


class OutsideSection(Note):
    template = "{items} is outside the section of this plan. Plan its category to bring it in."
    items: tuple[ItemRef, ...]


class NoRoomToKeep(Note):
    template = "No room was found for {items} within what this plan may change."
    items: tuple[ItemRef, ...]


class Replanner:
    """Plans variants of a plan's model as one strip, within the request's section, hours and pins.

    That is quick enough to try dozens. `baseline` is the best plan known under the present rules.
    """

    def __init__(self, plan: Plan, request: PlanRequest, should_stop: ShouldStop | None) -> None:
        settings = request.repeatable().settings
        self._section = settings.section
        self._settings = replace(settings.lasting(), max_changes=most_changes(plan.store, settings))
        self._should_stop = should_stop
        self._facings = plan.facings
        self._pins = pins_of(request.start, plan.model)
        self.baseline = self._search(self._constrained(plan.model), plan)

    def plan_for(self, variant: Model, extra_mm: int = 0) -> Plan:
        """The best plan for `variant`, which is the plan's own model with other limits."""
        found = self._search(self._constrained(variant, extra_mm), self.baseline)
        # Any improvement that needs no change of rules belongs to the baseline too.
        self.baseline = _with_better_parts(self.baseline, found, self._settings.max_changes)
        # Dozens of variants may be kept, and none needs the warm start.
        return replace(found, warm_start=None)

    def polished(self, found: Plan) -> Plan:
        """A variant's plan, with the improvements that the baseline has gained since."""
        return _with_better_parts(found, self.baseline, self._settings.max_changes)

    def _constrained(self, model: Model, extra_mm: int = 0) -> Model:
        """The model within the safeguards, the pins and the section, and without the items that fit no board."""
        model = guarded_store(model, planned_items(model, self._section, self._pins.facings))
        model = self._pins.locking(placeable(model) if model.store.boards else model)
        return confined(model, self._section, self._facings, extra_mm)

    def _search(self, model: Model, start: Plan) -> Plan:
        plan = search(model, self._settings, SearchClock(should_stop=self._should_stop), start)
        if self._should_stop is not None and self._should_stop():
            raise Cancelled
        return _with_better_parts(plan, start, self._settings.max_changes)


def _with_better_parts(plan: Plan, other: Plan, max_changes: int | None) -> Plan:
    """The plan, after taking the other's facings, whole or a category at a time, wherever that pays and is allowed."""
    model = plan.model
    today = model.current_facings
    differing = sorted(set(model.category[plan.facings != other.facings].tolist()))
    for part in [slice(None), *(model.members[category] for category in differing)]:
        facings = plan.facings.copy()
        facings[part] = other.facings[part]
        trial = replace(plan, facings=facings)
        before, after = (0 if today is None else int((each != today).sum()) for each in (plan.facings, facings))
        pays = trial.profit - plan.profit > model.change_cost * (after - before)
        if pays and (max_changes is None or after <= max_changes) and not broken_rules(model, facings):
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
    """What stocking the item costs, within the plan's section and hours. Raises NoFeasiblePlan if there is no room."""
    model = plan.model
    item = index_of(plan, sku)
    if model.max_facings[item] == 0:
        raise InputError(f"{plan.store.items[item].label} may not be stocked. Raise its Max facings first.")
    request = PlanRequest.like(plan, settings)
    if not plan.facings[item]:
        if not in_section(model, request.settings.section)[item]:
            raise NoFeasiblePlan(OutsideSection(item_refs(plan.store, [item])))
        # A hand edit pins the item's absence, which is the very thing in question.
        request = request.unpinning(sku)
    if request.settings.section or (plan.store.positions and not request.settings.afresh):
        return _cost_in_place(plan, item, request, should_stop)
    return _cost_on_strip(plan, item, request, should_stop)


def _cost_in_place(plan: Plan, item: int, request: PlanRequest, should_stop: ShouldStop | None) -> KeepCost:
    """The cost by two whole plans. Where things stand today decides what gives way, which a strip cannot tell."""
    sku = plan.store.items[item].sku
    baseline = request.answer(plan.store, should_stop=should_stop)
    if baseline.facings[item]:
        return KeepCost(sku, baseline, baseline, None if plan.facings[item] else baseline.profit - plan.profit)
    kept = request.answer(with_item_kept(plan.store, sku), should_stop=should_stop)
    if not kept.facings[item]:
        raise NoFeasiblePlan(NoRoomToKeep(item_refs(plan.store, [item])))
    return KeepCost(sku, baseline, kept)


def _cost_on_strip(plan: Plan, item: int, request: PlanRequest, should_stop: ShouldStop | None) -> KeepCost:
    """The cost by two strips, so that the luck of placing on boards does not count towards it."""
    model = plan.model
    least = model.min_facings.copy()
    least[item] = max(least[item], 1)
    replanner = Replanner(plan, request, should_stop)
    kept = replanner.polished(replanner.plan_for(replace(model, min_facings=least)))
    loss = None
    if replanner.baseline.facings[item] and not plan.facings[item]:
        others = np.arange(len(least)) != item
        barred = replace(model, min_facings=least * others, max_facings=model.max_facings * others)
        with suppress(NoFeasiblePlan):
            loss = kept.profit - replanner.plan_for(barred).profit
    return KeepCost(plan.store.items[item].sku, replanner.baseline, kept, loss)
