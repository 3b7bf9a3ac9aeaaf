"""A section as the drawing shows it: chosen by a click, outlined, and summed up."""

from dataclasses import astuple
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF

from shelfplanner.comparison import Comparison
from shelfplanner.plan import Plan
from shelfplanner.routine.adoption import changed_skus
from shelfplanner.settings import Section
from shelfplanner.store.groups import members_of
from shelfplanner.store.values import Store
from ui.planogram.scene import Scene, Unit, united
from ui.planogram.zones import edges_of, zones_of


class Share(NamedTuple):
    """A part of a plan's changes, with what it earns in a period and the hours that it takes."""

    changes: Comparison
    gain: float
    hours: float


def section_of(unit: Unit) -> Section:
    return Section(categories=(unit.key,)) if isinstance(unit.key, str) else Section(bays=(unit.key,))


def section_at(scene: Scene, point: QPointF) -> Section:
    """The bay, the category's strip or the aisle's name that is there; empty for the floor."""
    if (unit := scene.unit_at(point)) is not None:
        return section_of(unit)
    return Section(aisles=tuple(row.name for row in scene.rows if row.heading.contains(point)))


def toggled(section: Section, part: Section) -> Section:
    """With the part added, or taken out if it is there."""
    pairs = zip(astuple(section), astuple(part), strict=True)
    return Section(*(tuple(each for each in (*own, *new) if (each in own) != (each in new)) for own, new in pairs))


def within(section: Section, store: Store) -> Section:
    """The section, less whatever the store no longer has."""
    bays, names = {board.key[:2] for board in store.boards}, {category.name for category in store.categories}
    return Section(
        tuple(name for name in section.categories if name in names),
        tuple(aisle for aisle in section.aisles if any(aisle == bay[0] for bay in bays)),
        tuple(bay for bay in section.bays if bay in bays),
        tuple(group for group in section.groups if members_of(store, group)),
    )


def outline(scene: Scene, section: Section) -> list[QLineF]:
    whole = [unit for unit in scene.units if _holds(section, unit)]
    named = section.named_skus(scene.plan.store) if section.categories or section.groups else frozenset()
    # A category's own strip is outlined whole, but a group is only a part of one.
    rest = [unit for unit in scene.units if named and (unit.gauge is None or section.groups) and unit not in whole]
    zones = zones_of(rest, lambda item: "named" if item.sku in named else "")
    rects = [unit.rect for unit in whole] + [rect for name, rect in zones if name]
    return edges_of([("", rect) for rect in rects])


def extent_of(scene: Scene, section: Section) -> QRectF | None:
    rects = [unit.rect for unit in scene.units if _holds(section, unit)]
    rects += filter(None, map(scene.category_rect, section.categories))
    for index in section.grouped(scene.plan.store):
        rects += (run.rect for run in scene.runs_by_sku.get(scene.plan.store.items[index].sku, ()))
    return united(rects) if rects else None


def share_of(plan: Plan, skus: set[str]) -> Share:
    """What the changes to these items and to their bays' boards come to, without the plan's others."""
    own = tuple(change for change in plan.changes.changes if change.sku in skus)
    bays = {board[:2] for change in own for board in change.boards}
    boards = tuple(moved for moved in plan.changes.moved_boards if moved.bay in bays)
    changes = Comparison(own, plan.changes.rehanging._replace(changes=boards))
    gain = 0.0
    if (today := plan.today) is not None:
        facings = np.where([item.sku in skus for item in plan.store.items], plan.facings, today.facings)
        gain = Plan(plan.model, facings).profit - today.profit
    return Share(changes, gain, changes.work * plan.store.minutes_per_change / 60)


def skus_in(plan: Plan, section: Section | None) -> set[str]:
    """The items whose changes belong to the section; for the whole store, all that change."""
    if not section:
        return set(plan.changes.by_sku)
    known = within(section, plan.store)
    return changed_skus(plan, known) if known else set()


def _holds(section: Section, unit: Unit) -> bool:
    return unit.key in section.categories if isinstance(unit.key, str) else section.holds_bay(*unit.key)
