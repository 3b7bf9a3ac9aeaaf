"""Make a plan, or a part of it, today's shelves."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import numpy as np

from shelfplanner.demand.model import build_model
from shelfplanner.errors import InputError
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.settings import Section
from shelfplanner.store.build import build_store
from shelfplanner.store.columns import POSITIONS
from shelfplanner.store.draft import Draft, Row, row_of
from shelfplanner.store.history import FacingChange, History, Reset
from shelfplanner.store.values import Placement, Store


def adopt(
    project: Project, section: Section | None = None, skus: Collection[str] | None = None, day: date | None = None
) -> Project:
    """The project once its plan is on the shelves: all of it, or only the changes in a section or to some items.

    Without a day, the new facings hold for all sales that are loaded afterwards. The rest of the plan stays open, and
    data edited since the plan was made is kept.
    """
    plan = project.plan
    if plan is None:
        raise InputError("There is no plan to put on the shelves. Optimise first.")
    before = build_store(project.draft)
    done = changed_skus(plan, section) if section else set(plan.changes.by_sku)
    done &= done if skus is None else set(skus)
    whole = done == plan.changes.by_sku.keys()
    if whole and not section and skus is None:
        done |= plan.model.index_of.keys()
    planned = plan.facings_by_sku
    facings = {
        item.sku: planned[item.sku] if item.sku in done & planned.keys() else item.current_facings or 0
        for item in before.items
    }
    draft = replace(project.draft, items=_item_rows(project.draft, before, facings))
    # A part of a first layout says too little about where the rest stands.
    if plan.placements is not None and (before.positions or whole):
        draft = _with_positions(draft, before, plan.placements, done if before.positions else set(planned))
    elif draft.positions and not before.boards:
        draft = _with_listed_facings(
            draft, {sku: facings[sku] for sku in done & plan.changes.by_sku.keys() & facings.keys()}
        )
    if reset := _reset(before, plan, facings, day):
        draft = replace(draft, history=(draft.history or History()).with_reset(reset))
    if before.plans_like(plan.store):
        # The bound counted changes from the shelves as they were.
        record = plan.search
        if record is not None and (record.max_changes is not None or record.section or plan.model.change_cost):
            record = replace(record, upper_bound=None)
        plan = replace(plan, model=build_model(build_store(draft)), search=record, warm_start=None)
    settings = replace(project.settings, max_changes=None) if whole else project.settings
    return replace(project, draft=draft, plan=plan, settings=settings)


def changed_skus(plan: Plan, section: Section) -> set[str]:
    """The plan's changes that touch a section, with the slides that make room for them."""
    section.check(plan.store)
    category = {item.sku: item.category for item in plan.store.items}
    changes = plan.changes.changes
    inside = {
        change.sku
        for change in changes
        if category.get(change.sku) in section.categories
        or any(section.holds_bay(run.aisle, run.bay) for run in (*change.before, *change.after))
    }
    boards = {run.board for change in changes if change.sku in inside for run in (*change.before, *change.after)}
    return inside | {
        change.sku
        for change in changes
        if (change.kind == "slide" or change.sku not in category) and any(run.board in boards for run in change.before)
    }


def _item_rows(draft: Draft, before: Store, facings: dict[str, int]) -> tuple[Row, ...]:
    """Units sold stay with the facings that earned them, so that demand is the same after as before."""
    old = {item.sku: item for item in before.items}
    known = any(item.current_facings is not None for item in before.items)
    rows = []
    for row in draft.items:
        if row.in_use and (item := old.get(row.text("sku"))):
            if not item.elsewhere:
                row = row.with_cells({"current_facings": facings[item.sku]})
            if item.sold_facings is None:
                # With no facings known, the sales were read as those of one facing, with nothing missing.
                row = row.with_cells({"sold_facings": (item.current_facings or 0) if known else 1})
        rows.append(row)
    return tuple(rows)


def _with_positions(draft: Draft, before: Store, placements: tuple[Placement, ...], done: set[str]) -> Draft:
    boards = {board.key: number for number, board in enumerate(before.boards)}
    known = {item.sku for item in before.items}
    touched = {run.board for run in placements if run.sku in done}
    runs = [run for run in before.positions if run.sku not in done]
    runs += [run for run in before.strays if run.sku not in done or run.board not in touched]
    runs += [run for run in placements if run.sku in done and run.sku in known and run.board in boards]
    runs.sort(key=lambda run: (boards[run.board], run.x_mm))
    undescribed = [
        row for row in draft.positions if (row.text("aisle"), row.get("bay"), row.get("shelf")) not in boards
    ]
    return replace(draft, positions=(*(row_of(run, POSITIONS) for run in runs), *undescribed))


def _with_listed_facings(draft: Draft, facings: dict[str, int]) -> Draft:
    """Positions on shelves that are not described say only how many facings there are, so just that is changed."""
    places = {row.text("sku"): row for row in reversed(draft.positions)}
    changed = (
        places.get(sku, draft.positions[-1]).with_cells({"sku": sku, "facings": count, "x_cm": None})
        for sku, count in facings.items()
        if count
    )
    return replace(draft, positions=(*(row for row in draft.positions if row.text("sku") not in facings), *changed))


def _reset(before: Store, plan: Plan, facings: dict[str, int], day: date | None) -> Reset | None:
    """The entry for the log, with what this part of the plan was expected to earn."""
    known = any(item.current_facings is not None for item in before.items)
    old = {item.sku: (item.current_facings or 0) if known else 1 for item in before.items}
    changes = tuple(FacingChange(sku, old[sku], count) for sku, count in facings.items() if count != old[sku])
    if not changes:
        return None
    reset, model, today = Reset(day.toordinal() if day else None, changes), plan.model, plan.today
    if today is None:
        return reset
    counts = [facings.get(item.sku, now) for item, now in zip(plan.store.items, today.facings.tolist(), strict=True)]
    part, weeks = Plan(model, np.array(counts)), plan.store.period_days / 7
    gains = model.by_category(part.earnings.by_item - today.earnings.by_item) / weeks
    promised = tuple((c.name, gain) for c, gain in zip(plan.store.categories, gains.tolist(), strict=True) if gain)
    low, high = (None if gain is None else gain / weeks for gain in (part.gain_low, part.gain_high))
    return replace(reset, promised=promised, promised_low=low, promised_high=high)
