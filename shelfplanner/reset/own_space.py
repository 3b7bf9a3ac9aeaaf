"""A section of a store whose positions are not known: its categories keep their widths, and all else is locked."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from shelfplanner.demand.model import Model
from shelfplanner.errors import Cancelled, InputError, NoFeasiblePlan
from shelfplanner.layout.fitting import Fitting
from shelfplanner.layout.pins import Pins
from shelfplanner.plan import PROVEN_GAP, Plan
from shelfplanner.reset.notes import SectionNotPlaced
from shelfplanner.rules.arrangement import fit_of
from shelfplanner.rules.facing_range import fewest_limits, range_anywhere, tightened
from shelfplanner.rules.linear import further_limits, widened
from shelfplanner.rules.stock import only_for, stock_needs
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.problem import net_profit
from shelfplanner.search.strip import search
from shelfplanner.settings import SearchRecord, SearchSettings, Section

# Places for facings that cannot give way are worth only a short search.
_PLACING_SECONDS = 10.0


def plan_in_own_space(
    model: Model, pins: Pins, settings: SearchSettings, clock: SearchClock, start: Plan | None
) -> Plan:
    """The section's best facings. With shelves, all facings are laid out if they fit."""
    assert settings.section
    confined = _confined(model, pins, settings.section)
    plan = _strip(confined, pins, settings, clock)
    if model.store.boards:
        plan = _on_boards(plan, confined, pins, settings, clock, start)
    record = plan.search and replace(plan.search, section=settings.section)
    return replace(plan, model=model, search=record, warm_start=None)


def _on_boards(
    strip: Plan, model: Model, pins: Pins, settings: SearchSettings, clock: SearchClock, start: Plan | None
) -> Plan:
    """The strip's facings with places, or else the nearest facings that can have places, or else the strip alone."""
    assert strip.search
    brief = SearchSettings(
        seed=settings.seed, cores=settings.cores, max_changes=settings.max_changes, time_limit=_PLACING_SECONDS
    )

    def should_stop() -> bool:
        return clock.interruption() == "stop"

    locked = replace(model, min_facings=strip.facings, max_facings=strip.facings)
    # What a facing holds depends on its board, so under a rule on stock the strip's facings seldom do as they are.
    has_stock_rule = stock_needs(model).ruled.any()
    # Today's facings stand on the real shelves, whatever the described ones hold. So only a rule is worth a loss.
    is_ruled = has_stock_rule or model.store.rules or any(board.category for board in model.store.boards)
    least = min(strip.profit, strip.current_profit or 0.0)
    for variant in (model,) if has_stock_rule else (locked, model):
        placing = SearchClock(_PLACING_SECONDS, None, should_stop)
        with suppress(NoFeasiblePlan, Cancelled):
            placed = Fitting(variant, pins, brief, start, placing, None, should_stop).plan()
            if is_ruled or placed.profit >= least:
                return replace(placed, search=_record_of(placed, strip.search, clock))
    return replace(strip, notes=(*strip.notes, SectionNotPlaced()))


def _record_of(placed: Plan, record: SearchRecord, clock: SearchClock) -> SearchRecord:
    """The strip's record, whose bound holds for the placed plan too, without the profits that found no places."""
    profit = net_profit(placed.model, placed.facings)
    if record.history and profit >= record.history[-1][1] - PROVEN_GAP * abs(profit):
        return record
    history = (*(point for point in record.history if point[1] < profit), (clock.seconds, profit))
    stopped_by = "stagnation" if record.stopped_by == "proof" else record.stopped_by
    return replace(record, history=history, seconds=history[-1][0], stopped_by=stopped_by)


def _strip(model: Model, pins: Pins, settings: SearchSettings, clock: SearchClock) -> Plan:
    """The best facings as one strip, of the items that some board can hold."""
    store = model.store
    pins.locking(model)
    possible = range_anywhere(model, fit_of(model))
    least, most = tightened(model, possible)
    # A lock, a pin or Must stock outranks the boards here: the judge names what that breaks.
    stays = least > most
    stays[list(pins.facings)] = True
    strip = replace(
        model,
        min_facings=np.where(stays, model.min_facings, least),
        max_facings=np.where(stays, model.max_facings, most),
        # Today's facings need not fit the fixtures as they are described, and that must not block the section.
        store=replace(store, boards=()),
    )
    strip = pins.locking(strip)
    gaps = fewest_limits(strip, np.where(stays, 1, possible.least))
    plan = search(replace(strip, limits=(*further_limits(model), *gaps)), settings, clock)
    pinned = frozenset(store.items[index].sku for index in pins.facings)
    return replace(plan, notes=(*plan.notes, *pins.notes), pinned=pinned)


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
    locked = outside[model.category]
    locked[list(section.grouped(model.store))] = False
    width = model.by_category(facings * model.width)
    model = widened(model, facings, outside)
    return replace(
        model,
        min_facings=np.where(locked, facings, model.min_facings),
        max_facings=np.where(locked, facings, model.max_facings),
        min_width=np.minimum(model.min_width, width),
        max_width=np.minimum(model.max_width, width),
        shelf_length=max(model.shelf_length, int(width.sum())),
        stock_needs=only_for(stock_needs(model), ~locked),
    )
