"""A section of a store whose positions are not known: its categories keep their widths, and all else is locked."""

from dataclasses import replace

import numpy as np

from shelfplanner.demand.model import Model
from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan
from shelfplanner.layout.fitting import Fitting
from shelfplanner.layout.pins import Pins
from shelfplanner.plan import Plan
from shelfplanner.reset.notes import SectionNotPlaced
from shelfplanner.rules.linear import widened
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.strip import search
from shelfplanner.settings import SearchSettings, Section

# Places for facings that cannot give way are worth only a short search.
_PLACING_SECONDS = 10.0


def plan_in_own_space(
    model: Model, pins: Pins, settings: SearchSettings, clock: SearchClock, start: Plan | None
) -> Plan:
    """The section's best facings as one strip. With shelves, all facings are then laid out if they fit."""
    assert settings.section
    store, confined = model.store, _confined(model, pins, settings.section)
    # Today's facings need not fit the fixtures as they are described, and that must not block the section.
    strip = search(pins.locking(replace(confined, store=replace(store, boards=()))), settings, clock)
    pinned = frozenset(store.items[index].sku for index in pins.facings)
    plan = replace(strip, notes=(*strip.notes, *pins.notes), pinned=pinned)
    if store.boards:
        locked = replace(confined, min_facings=plan.facings, max_facings=plan.facings)
        brief = SearchSettings(seed=settings.seed, cores=settings.cores, time_limit=_PLACING_SECONDS)

        def should_stop() -> bool:
            return clock.interruption() == "stop"

        try:
            plan = Fitting(
                locked, pins, brief, start, SearchClock(_PLACING_SECONDS, None, should_stop), None, should_stop
            ).plan()
        except (NoFeasiblePlan, Cancelled):
            plan = replace(plan, notes=(*plan.notes, SectionNotPlaced()))
    return replace(
        plan, model=model, search=strip.search and replace(strip.search, section=settings.section), warm_start=None
    )


def _confined(model: Model, pins: Pins, section: Section) -> Model:
    """The model whose limits let only the section change. No rule outside it can then be broken."""
    if section.aisles or section.bays:
        raise InputError(
            "It is not known what stands in that aisle or bay. Scan it, add a Positions sheet, or choose a category."
        )
    if model.current_facings is None:
        raise InputError("A category is planned in the space that it holds today. Add Current facings to the items.")
    facings = model.current_facings.copy()
    facings[list(pins.facings)] = list(pins.facings.values())
    outside = np.array([category.name not in section.categories for category in model.store.categories])
    locked, width = outside[model.category], model.by_category(facings * model.width)
    model = widened(model, facings, outside)
    return replace(
        model,
        min_facings=np.where(locked, facings, model.min_facings),
        max_facings=np.where(locked, facings, model.max_facings),
        min_width=np.minimum(model.min_width, width),
        max_width=np.minimum(model.max_width, width),
        shelf_length=max(model.shelf_length, int(width.sum())),
    )
