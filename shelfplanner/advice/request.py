"""A request for a plan: everything but the store that decides what a plan may change."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from shelfplanner.errors import Cancelled
from shelfplanner.settings import OnProgress, SearchSettings, ShouldStop
from shelfplanner.store.values import Store

# The window makes requests before numpy has loaded.
if TYPE_CHECKING:
    from shelfplanner.plan import Plan


def pins_in(plan: Plan | None) -> frozenset[object]:
    """A plan's pins, for comparing: each pinned place, and the facings of each item that is pinned without one."""
    if plan is None:
        return frozenset()
    unplaced = {(sku, int(plan.facings[plan.model.index_of[sku]])) for sku in plan.pinned}
    return frozenset({*unplaced, *(place for place in plan.placements or () if place.pinned)})


@dataclass(frozen=True)
class PlanRequest:
    """The section, the hours and the pins for a plan. The window and all advice plan only through one of these."""

    settings: SearchSettings
    # The plan whose pins hold, and whose places a fresh layout stays near.
    start: Plan | None = None

    @classmethod
    def like(cls, plan: Plan, settings: SearchSettings | None = None) -> PlanRequest:
        """The request that plans again what `plan` planned. A section or hours in `settings` replace the plan's."""
        settings = settings or SearchSettings()
        made = plan.search
        if made is None or settings.section or settings.hours is not None:
            return cls(settings, plan)
        # Once the plan is on the shelves, they are the layout to start from.
        is_open = bool(plan.changes.work)
        asked = {name: getattr(made, name) and is_open for name in ("tidy", "afresh", "move_shelves")}
        return cls(settings, plan).with_settings(section=made.section, hours=made.hours, **asked)

    def with_settings(self, **changes: object) -> PlanRequest:
        """This request with other values for some of its settings."""
        return replace(self, settings=replace(self.settings, **changes))  # type: ignore[arg-type]

    def repeatable(self) -> PlanRequest:
        """This request with the default search and no time limit, so that two of its plans can be compared."""
        return self.with_settings(method="tuned", time_limit=None, generations=None, population=None, prove=False)

    def only_pins(self) -> PlanRequest:
        """This request without the start's unpinned places, which would hold a fresh layout back."""
        from shelfplanner.layout.edits import pinned_skus

        if self.start is None:
            return self
        pinned = pinned_skus(self.start)
        places = tuple(place for place in self.start.placements or () if place.sku in pinned)
        return replace(self, start=replace(self.start, placements=places or None))

    def unpinning(self, sku: str) -> PlanRequest:
        """This request with one item's pin taken out."""
        from shelfplanner.layout.edits import is_pinned, pin

        if self.start is None or not is_pinned(self.start, sku):
            return self
        return replace(self, start=pin(self.start, sku, False))

    def hinted(self, hint: Plan | None) -> PlanRequest:
        """This request starting from a plan known to be good, unless its own start has pins or places to keep."""
        start = self.start
        has_more = start is not None and bool(start.placements or start.pinned)
        return self if hint is None or has_more else replace(self, start=hint)

    def plan(self, store: Store, on_progress: OnProgress | None = None, should_stop: ShouldStop | None = None) -> Plan:
        """Plan the store. A search that is stopped gives its best plan so far."""
        from shelfplanner.planning import optimise

        return optimise(store, self.settings, start=self.start, on_progress=on_progress, should_stop=should_stop)

    def answer(
        self, store: Store, on_progress: OnProgress | None = None, should_stop: ShouldStop | None = None
    ) -> Plan:
        """Plan the store for a figure to quote: repeatably, and raising Cancelled if it is stopped."""
        plan = self.repeatable().plan(store, on_progress, should_stop)
        if should_stop is not None and should_stop():
            raise Cancelled
        return plan
