"""The limits that the settings put on a reset's changes and work."""

import math
from typing import NamedTuple

from shelfplanner.plan import Plan
from shelfplanner.settings import SearchSettings
from shelfplanner.store.values import Store


class Budget(NamedTuple):
    """The most changes, and the most work in changes, that a reset may spend."""

    changes: float = math.inf
    work: float = math.inf


def budget_of(store: Store, settings: SearchSettings) -> Budget:
    changes = math.inf if settings.max_changes is None else float(settings.max_changes)
    if settings.hours is None or not store.minutes_per_change:
        return Budget(changes)
    return Budget(changes, round(settings.hours * 60 / store.minutes_per_change, 9))


def most_changes(store: Store, settings: SearchSettings) -> int | None:
    """The limit on changes that the settings imply, in hours or by number."""
    most = min(budget_of(store, settings))
    return None if most > 10**9 else int(most)


def is_within_budget(plan: Plan, settings: SearchSettings) -> bool:
    changes, work = budget_of(plan.store, settings)
    return plan.changes.count <= changes and plan.changes.work <= work + 1e-9
