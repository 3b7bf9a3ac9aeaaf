"""Tick off a plan, or a part of it: apply its changes to the shop as it is now."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from shelfplanner.demand.model import build_model
from shelfplanner.errors import InputError
from shelfplanner.layout.edits import pinned_skus
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.routine.placing_changes import place_changes, with_boards_replaced, with_facings_in_place
from shelfplanner.routine.rehanging import bays_to_rehang, rehung_store, with_bays_rehung, with_whole_bays
from shelfplanner.settings import Section
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import Cell, Draft, Row, draft_of
from shelfplanner.store.editing import placed_facings
from shelfplanner.store.history import FacingChange, History, Reset
from shelfplanner.store.unscanned import with_unscanned_recorded
from shelfplanner.store.values import Store


@dataclass(frozen=True)
class Adoption:
    """The outcome of ticking off."""

    project: Project
    # The SKUs whose changes are now on the shelves.
    done: frozenset[str]
    warnings: tuple[Note, ...]


def tick_off(
    project: Project, section: Section | None = None, skus: Collection[str] | None = None, day: date | None = None
) -> Adoption:
    """Put the project's plan on the shelves: all of it, or only the changes in a section or to some items.

    Whatever else was edited, scanned or added since the plan was made is kept, and the rest of the plan stays open.
    Without a day, the new facings hold for all sales that are loaded afterwards.
    """
    plan = project.plan
    if plan is None:
        raise InputError("There is no plan to put on the shelves. Optimise first.")
    ticked = changed_skus(plan, section) if section else set(plan.changes.by_sku)
    if skus is not None:
        ticked.intersection_update(skus)
    ticked = with_whole_bays(plan, ticked)
    shop = build_store(project.draft)
    draft, done, warnings = _carry_out(project.draft, shop, plan, ticked, day)
    is_finished = done == plan.changes.by_sku.keys()
    if shop.plans_like(plan.store):
        rest = _continued(plan, build_store(draft))
    elif is_finished:
        rest = _todays_shelves(plan, build_store(draft))
    else:
        # What is left was planned on older data, and must go on saying so.
        own_draft, _, _ = _carry_out(draft_of(plan.store), plan.store, plan, done, day)
        rest = _continued(plan, build_store(own_draft))
    settings = replace(project.settings, max_changes=None) if is_finished else project.settings
    return Adoption(replace(project, draft=draft, plan=rest, settings=settings), done, warnings)


def adopt(
    project: Project, section: Section | None = None, skus: Collection[str] | None = None, day: date | None = None
) -> Project:
    """The project after `tick_off`."""
    return tick_off(project, section, skus, day).project


def warnings_of(shop: Store, plan: Plan, ticked: Collection[str]) -> tuple[Note, ...]:
    """What ticking off these changes would warn of. It is quick enough to ask at every tick."""
    if not _gives_places(shop, plan, ticked):
        return ()
    # A bay that is hung anew is ticked off whole, so only the other bays can be left wrong.
    rehung = bays_to_rehang(shop, plan, ticked)
    return place_changes(rehung_store(shop, plan, rehung), plan, _settled_by(plan, ticked), rehung).warnings


def changed_skus(plan: Plan, section: Section) -> set[str]:
    """The plan's changes that touch a section, with the slides that make room for them."""
    section.check(plan.store)
    known = plan.model.index_of
    named = section.named_skus(plan.store)
    changes = plan.changes.changes
    inside = {
        change.sku
        for change in changes
        if change.sku in named or any(section.holds_bay(run.aisle, run.bay) for run in (*change.before, *change.after))
    }
    boards = {run.board for change in changes if change.sku in inside for run in (*change.before, *change.after)}
    return inside | {
        change.sku
        for change in changes
        if (change.kind == "slide" or change.sku not in known) and any(run.board in boards for run in change.before)
    }


def _carry_out(
    draft: Draft, shop: Store, plan: Plan, ticked: Collection[str], day: date | None
) -> tuple[Draft, frozenset[str], tuple[Note, ...]]:
    """The draft of `shop` with the ticked changes made and logged, the SKUs of those changes, and any warnings."""
    draft = with_unscanned_recorded(draft)
    settled = _settled_by(plan, ticked)
    warnings: tuple[Note, ...] = ()
    if _gives_places(shop, plan, ticked):
        if rehung := bays_to_rehang(shop, plan, settled):
            draft = with_bays_rehung(draft, plan, rehung)
        placed = place_changes(build_store(draft) if rehung else shop, plan, settled, rehung)
        settled, warnings = placed.done, placed.warnings
        draft = with_boards_replaced(draft, placed.boards)
        counts = placed_facings(draft)
    else:
        counts = plan.facings_by_sku
        draft = with_facings_in_place(draft, {sku: counts[sku] for sku in settled if sku in counts})
    facings = _facings_before(shop) | {sku: counts.get(sku, 0) for sku in settled}
    draft = replace(draft, items=_item_rows(draft, shop, facings, settled))
    if reset := _reset(shop, plan, facings, settled, day):
        draft = replace(draft, history=(draft.history or History()).with_reset(reset))
    return with_unscanned_recorded(draft), settled.intersection(ticked), warnings


def _gives_places(shop: Store, plan: Plan, ticked: Collection[str]) -> bool:
    """Whether ticking off records places, or only facings. A part of a first layout leaves too much unsaid."""
    if plan.placements is None or not shop.boards:
        return False
    return bool(shop.positions or plan.store.positions) or len(ticked) == len(plan.changes.changes)


def _settled_by(plan: Plan, ticked: Collection[str]) -> frozenset[str]:
    """The items that now stand as planned. A plan made without today's shelves lists fewer changes than it makes."""
    is_whole = len(ticked) == len(plan.changes.changes)
    is_first_layout = plan.placements is not None and not plan.store.positions
    if is_whole and (is_first_layout or plan.today is None):
        return frozenset(plan.model.index_of)
    if plan.today is not None:
        return frozenset(ticked)
    categories = {item.category for item in plan.store.items if item.sku in ticked}
    left_out = (item for item, count in zip(plan.store.items, plan.facings.tolist(), strict=True) if not count)
    return frozenset(ticked).union(item.sku for item in left_out if item.category in categories)


def _knows_facings(shop: Store) -> bool:
    return any(item.current_facings is not None for item in shop.items)


def _facings_before(shop: Store) -> dict[str, int]:
    """Each item's facings. Where none are known, the sales were read as those of one facing, with nothing missing."""
    if not _knows_facings(shop):
        return {item.sku: 1 for item in shop.items}
    return {item.sku: item.current_facings or 0 for item in shop.items}


def _item_rows(draft: Draft, shop: Store, facings: Mapping[str, int], settled: frozenset[str]) -> tuple[Row, ...]:
    """The items with their new facings. Units sold stays with the facings that earned it, so demand is unchanged."""
    before, knows_facings, placed = _facings_before(shop), _knows_facings(shop), placed_facings(draft)
    # A line without a place needs no width, but one with a place does.
    guessed = {item.sku: item.width_mm for item in shop.items if "width_cm" in item.estimated}
    typical = {category.name for category in shop.categories if category.typical_width_mm}
    rows = []
    for row in draft.items:
        sku = row.text("sku")
        cells: dict[str, Cell] = {}
        if row.in_use and sku in before:
            if sku in settled or not knows_facings:
                cells["current_facings"] = facings[sku]
            if facings[sku] != before[sku] and row.get("sold_facings") is None:
                cells["sold_facings"] = before[sku]
            if sku in guessed and placed.get(sku) and row.text("category") not in typical:
                cells |= {"width_cm": guessed[sku] / 10, "width_estimated": True}
            if placed and facings[sku] and not placed.get(sku) and row.get("unscanned") is not True:
                # It is stocked, and the plan does not say where.
                cells["unscanned"] = True
        rows.append(row.with_cells(cells) if cells else row)
    return tuple(rows)


def _reset(
    shop: Store, plan: Plan, facings: Mapping[str, int], settled: frozenset[str], day: date | None
) -> Reset | None:
    """The entry for the log, with what this part of the plan was expected to earn."""
    before = _facings_before(shop)
    changes = tuple(FacingChange(sku, count, facings[sku]) for sku, count in before.items() if facings[sku] != count)
    if not changes:
        return None
    reset = Reset(day.toordinal() if day else None, changes)
    if (today := plan.today) is None:
        return reset
    is_settled = np.array([item.sku in settled for item in plan.store.items])
    part = Plan(plan.model, np.where(is_settled, plan.facings, today.facings))
    weeks = plan.store.period_days / 7
    gains = plan.model.by_category(part.earnings.by_item - today.earnings.by_item) / weeks
    promised = tuple((c.name, gain) for c, gain in zip(plan.store.categories, gains.tolist(), strict=True) if gain)
    low, high = (None if gain is None else gain / weeks for gain in (part.gain_low, part.gain_high))
    return replace(reset, promised=promised, promised_low=low, promised_high=high)


def _continued(plan: Plan, store: Store) -> Plan:
    """The plan, starting from `store`: its own, with some of its changes made."""
    search = plan.search
    # Such a bound counted changes from the shelves as they were.
    if search is not None and (search.max_changes is not None or search.section or plan.model.change_cost):
        search = replace(search, upper_bound=None)
    boards = plan.new_boards if set(plan.boards) != set(store.boards) else None
    return replace(plan, model=build_model(store), search=search, warm_start=None, new_boards=boards)


def _todays_shelves(finished: Plan, store: Store) -> Plan:
    """A plan that changes nothing in `store`, with the pins of one that is finished."""
    model = build_model(store)
    pins = pinned_skus(finished) & model.index_of.keys()
    runs = tuple(replace(run, pinned=True) if run.sku in pins else run for run in store.positions)
    facings = np.array([item.current_facings or 0 for item in store.items])
    return Plan(model, facings, runs or None, pinned=frozenset(pins - {run.sku for run in runs}))
