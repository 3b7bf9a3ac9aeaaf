"""Carry a changed SKU through all that a project holds outside its tables: photos, pins, the plan and scenarios."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.store.shop_rules import names_sku
from shelfplanner.store.values import Placement, Store


def with_skus_renamed(project: Project, names: Mapping[str, str]) -> Project:
    """The project with each old SKU of `names` replaced by the new one. Its draft is `store.editing`'s to change."""
    photos = {sku: photo for sku, photo in project.photos.items() if sku not in names}
    photos |= {names[sku]: photo for sku, photo in project.photos.items() if sku in names}
    return replace(
        project,
        plan=project.plan and _renamed_plan(project.plan, names),
        scenarios=tuple(replace(each, plan=_renamed_plan(each.plan, names)) for each in project.scenarios),
        photos=photos,
    )


def _renamed_plan(plan: Plan, names: Mapping[str, str]) -> Plan:
    known = plan.model.index_of
    names = {old: new for old, new in names.items() if old in known}
    if not names:
        return plan
    # An item deleted since may hold a new SKU here. It takes one that was given up, so that no two are alike.
    clashes = [new for new in names.values() if new in known and new not in names]
    names |= dict(zip(clashes, sorted(names.keys() - names.values()), strict=False))
    return replace(
        plan,
        model=replace(
            plan.model, store=_renamed_store(plan.store, names), warnings=_renamed_notes(plan.model.warnings, names)
        ),
        placements=None if plan.placements is None else _renamed_runs(plan.placements, names),
        notes=_renamed_notes(plan.notes, names),
        pinned=frozenset(names.get(sku, sku) for sku in plan.pinned),
        warm_start=None,
    )


def _renamed_store(store: Store, names: Mapping[str, str]) -> Store:
    taken = set(names.values())
    return replace(
        store,
        items=tuple(_renamed(item, names, "sku", "like_sku") for item in store.items),
        links=tuple(_renamed(link, names, "from_sku", "to_sku") for link in store.links),
        positions=_renamed_runs(store.positions, names),
        rules=tuple(_renamed(rule, names, "value") if names_sku(rule.column) else rule for rule in store.rules),
        # A code that is now an item's is no longer a stray to take off.
        strays=tuple(run for run in store.strays if run.sku not in taken),
        history=store.history and store.history.renamed(names),
    )


def _renamed_runs(runs: Iterable[Placement], names: Mapping[str, str]) -> tuple[Placement, ...]:
    return tuple(_renamed(run, names, "sku") for run in runs)


def _renamed(value: Any, names: Mapping[str, str], *fields: str) -> Any:
    """A dataclass with the SKUs in these fields renamed."""
    changes = {field: names[sku] for field in fields if (sku := getattr(value, field)) in names}
    return replace(value, **changes) if changes else value


def _renamed_notes(notes: Iterable[Any], names: Mapping[str, str]) -> tuple[Note, ...]:
    renamed = []
    for note in notes:
        if isinstance(refs := getattr(note, "items", None), tuple):
            note = replace(note, items=tuple(ref._replace(sku=names.get(ref.sku, ref.sku)) for ref in refs))
        renamed.append(note)
    return tuple(renamed)
