"""The manager's marks on an item's past: the days when it was on offer, or out of stock."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from typing import Literal

from shelfplanner.errors import InputError
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.days import DateRange, ranges_text, read_ranges
from shelfplanner.store.draft import Draft, Row

# The key of the Items column that holds the marks of each kind.
MarkKind = Literal["offer_dates", "out_of_stock_dates"]


def with_mark(draft: Draft, skus: Collection[str], kind: MarkKind, first: date, last: date) -> Draft:
    """The draft with these days added to these items' marks."""
    if last < first:
        raise InputError("The last day is before the first. Change one of them.")
    return _with_ranges(draft, dict.fromkeys(skus, DateRange(first, last)), kind)


def with_silence_marked(draft: Draft, skus: Collection[str]) -> Draft:
    """The draft with each of these items marked as out of stock from its last sale to the end of the sales."""
    history = draft.history
    if history is None or history.end is None:
        return draft
    dated = [period for period in history.periods if period.dated]
    ranges = {}
    for sku, units in zip(skus, history.units_of(skus), strict=True):
        sold = [period for period, count in zip(history.periods, units, strict=True) if period.dated and count > 0]
        first = max((period.end for period in sold), default=dated[0].first_day)
        if first < history.end:
            ranges[sku] = DateRange(date.fromordinal(first), date.fromordinal(history.end - 1))
    return _with_ranges(draft, ranges, "out_of_stock_dates")


def _with_ranges(draft: Draft, ranges: dict[str, DateRange], kind: MarkKind) -> Draft:
    def marked(row: Row) -> Row:
        if (new := ranges.get(row.text("sku"))) is None:
            return row
        if (old := read_ranges(row.text(kind))) is None:
            name = row.text("name") or row.text("sku")
            raise InputError(f"{ITEMS.by_key[kind].header} of “{name}” cannot be read. Correct that cell first.")
        return row.with_cells({kind: ranges_text([*old, new])})

    return replace(draft, items=tuple(map(marked, draft.items)))
