"""What-ifs: a plan for a changed store, and several side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from shelfplanner.advice.request import PlanRequest
from shelfplanner.errors import InputError
from shelfplanner.plan import Plan
from shelfplanner.project import Scenario
from shelfplanner.settings import OnProgress, SearchSettings, ShouldStop
from shelfplanner.store.build import build_store
from shelfplanner.store.columns import CATEGORIES, ITEMS, RULES, SETTINGS, SHELVES, SUBSTITUTION, Column, Table
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Store


@dataclass(frozen=True)
class Comparison:
    """Scenarios side by side. Each frame has a column for each, in order. What a scenario's store lacks is NaN."""

    # Rows: profit, gain_on_today, items, facings, width_cm, shelf_length_cm, changes.
    summary: pd.DataFrame
    # By category.
    category_width_cm: pd.DataFrame
    category_profit: pd.DataFrame
    # By SKU.
    item_facings: pd.DataFrame
    item_profit: pd.DataFrame


@dataclass(frozen=True)
class Difference:
    """Rows of one table that differ in one column; with no column, rows that only one of the stores has."""

    table: Table
    column: Column | None
    rows: int
    # The first such row's name, and its value in the changed store.
    name: str
    value: Any


def make_scenario(
    name: str,
    plan: Plan,
    store: Store,
    settings: SearchSettings | None = None,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Scenario:
    """A plan for `store` with the section, hours and pins of `plan`; or `plan` itself, if the store is its own."""
    if store == plan.store:
        return Scenario(name, plan)
    # A store changed in code has met none of the checks that a workbook does.
    build_store(draft_of(store))
    return Scenario(name, PlanRequest.like(plan, settings).only_pins().answer(store, on_progress, should_stop))


def compare(scenarios: Sequence[Scenario]) -> Comparison:
    """Set the scenarios side by side."""
    if not scenarios:
        raise InputError("There is nothing to compare. Give at least one scenario.")

    def side_by_side(columns: list[pd.Series]) -> pd.DataFrame:
        return pd.concat(columns, axis=1, keys=[scenario.name for scenario in scenarios], sort=False).astype(float)

    plans = [scenario.plan for scenario in scenarios]
    return Comparison(
        summary=side_by_side([_summary(plan) for plan in plans]),
        category_width_cm=side_by_side([_by_category(plan, plan.facings * plan.model.width) / 10 for plan in plans]),
        category_profit=side_by_side([_by_category(plan, plan.earnings.by_item) for plan in plans]),
        item_facings=side_by_side([_by_item(plan, plan.facings) for plan in plans]),
        item_profit=side_by_side([_by_item(plan, plan.earnings.by_item) for plan in plans]),
    )


def differences(store: Store, changed: Store) -> list[Difference]:
    """List what differs between two stores, a column at a time."""
    found = []
    for table in (SETTINGS, CATEGORIES, ITEMS):
        before, after = _by_name(store, table), _by_name(changed, table)
        if unmatched := before.keys() ^ after.keys():
            found.append(Difference(table, None, len(unmatched), min(unmatched), None))
        shared = [name for name in after if name in before and before[name] != after[name]]
        for column in table.columns:
            values = ((name, getattr(after[name], column.field, None)) for name in shared)
            if rows := [(name, value) for name, value in values if value != getattr(before[name], column.field, None)]:
                found.append(Difference(table, column, len(rows), *rows[0]))
    for table, old, new in ((SUBSTITUTION, store.links, changed.links), (SHELVES, store.boards, changed.boards)):
        if old != new and (table is SUBSTITUTION or store.shelf_length_mm == changed.shelf_length_mm):
            found.append(Difference(table, None, len({*old} ^ {*new}), "", None))
    if store.rules != changed.rules:
        found.append(Difference(RULES, None, len({*store.rules} ^ {*changed.rules}), "", None))
    return found


def _by_name(store: Store, table: Table) -> dict[str, object]:
    if table is ITEMS:
        return {item.sku: item for item in store.items}
    return {each.name: each for each in store.categories} if table is CATEGORIES else {"": store}


def _summary(plan: Plan) -> pd.Series:
    today = plan.current_profit
    return pd.Series(
        {
            "profit": plan.profit,
            "gain_on_today": np.nan if today is None else plan.profit - today,
            "items": np.count_nonzero(plan.facings),
            "facings": plan.facings.sum(),
            "width_cm": plan.width_mm / 10,
            "shelf_length_cm": plan.store.shelf_length_mm / 10,
            "changes": np.nan if today is None else plan.changes.count,
        }
    )


def _by_category(plan: Plan, values: np.ndarray) -> pd.Series:
    return pd.Series(plan.model.by_category(values), [category.name for category in plan.store.categories])


def _by_item(plan: Plan, values: np.ndarray) -> pd.Series:
    return pd.Series(values, [item.sku for item in plan.store.items])
