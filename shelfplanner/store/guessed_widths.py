"""Guess the widths of lines that must come onto the shelves before anybody has measured or scanned them."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import replace
from statistics import median_high

from shelfplanner.store.cells import usable_number
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.rows import read_categories


def with_widths_guessed(draft: Draft, skus: Container[str]) -> Draft:
    """The draft in which these items have a width: their category's middle one, else the shop's, marked as a guess.

    In a partly scanned shop, no plan places an item that has no width.
    """
    widths: dict[str, list[float]] = defaultdict(list)
    for row in draft.items:
        if width := usable_number(ITEMS, row, "width_cm"):
            widths[row.text("category")].append(width)
    all_widths = [width for own in widths.values() for width in own]
    if not all_widths:
        return draft
    categories = read_categories(draft)

    def guessed(row: Row) -> Row:
        category = row.text("category")
        if row.get("width_cm") is not None or "typical_width_mm" in categories.get(category, {}):
            return row
        return row.with_cells({"width_cm": median_high(widths.get(category, all_widths)), "width_estimated": True})

    return replace(draft, items=tuple(guessed(row) if row.text("sku") in skus else row for row in draft.items))
