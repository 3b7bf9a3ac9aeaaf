"""Saying no to one change of a plan. The refusal is a cell of the item's row, so it lasts as the item does."""

from collections.abc import Collection

from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft
from shelfplanner.store.editing import with_changes

# What refusing each kind of change forbids from then on.
_FORBIDS = {"out": "fewer", "fewer": "fewer", "in": "more", "more": "more", "move": "any"}


def with_refusal(draft: Draft, sku: str, change: str) -> Draft:
    """The draft in which no plan makes this kind of change to the item. A second refusal holds it as it stands."""
    changes = {}
    for index, row in enumerate(draft.items):
        if row.in_use and row.text("sku") == sku:
            forbidden = _FORBIDS[change]
            changes[index] = {"refused": forbidden if row.text("refused").casefold() in ("", forbidden) else "any"}
    return with_changes(draft, ITEMS.key, changes)


def without_refusals(draft: Draft, skus: Collection[str]) -> Draft:
    """The draft in which plans may change these items again."""
    rows = (index for index, row in enumerate(draft.items) if row.text("sku") in skus)
    return with_changes(draft, ITEMS.key, {index: {"refused": None} for index in rows})
