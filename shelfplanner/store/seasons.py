"""When seasonal lines are on sale, and the shelves that are lent to them meanwhile."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import NamedTuple

from shelfplanner.store.cells import usable_number
from shelfplanner.store.columns import POSITIONS
from shelfplanner.store.days import DateRange, Day, read_day
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.guessed_widths import with_widths_guessed
from shelfplanner.store.values import Item, Store


@dataclass(frozen=True)
class Season:
    """The days on which a line is on sale. Either end may be open."""

    first: Day | None
    last: Day | None
    every_year: bool = False

    def ranges(self, years: range) -> list[DateRange]:
        """Its days on sale, in and around these years."""
        first, last = self.first, self.last
        if not self.every_year:
            return [DateRange(_dated(first) or date.min, _dated(last) or date.max)]
        first = first or Day(None, 1, 1)
        last = last or Day(None, 12, 31)
        spans_new_year = (last.month, last.day) < (first.month, first.day)
        return [
            DateRange(first.in_year(year), last.in_year(year + spans_new_year))
            for year in range(years.start - 1, years.stop + 1)
        ]

    def holds(self, day: date) -> bool:
        """Whether the line is on sale on this day."""
        return any(first <= day <= last for first, last in self.ranges(range(day.year, day.year)))

    def days_since_start(self, day: date) -> int:
        """How long it has been on sale by this day, which it holds."""
        return min((day - first).days for first, _ in self.ranges(range(day.year, day.year)) if first <= day)

    def next_change(self, day: date) -> date | None:
        """The first day after this one on which the line comes in, or is no longer on sale."""
        changes = []
        for first, last in self.ranges(range(day.year, day.year + 1)):
            changes += [first] if last == date.max else [first, last + timedelta(1)]
        return min((each for each in changes if each > day and self.holds(each) != self.holds(day)), default=None)


class SeasonChange(NamedTuple):
    """A line's first day on sale, or its first day off."""

    sku: str
    day: date
    begins: bool


def season_of(item: Item) -> Season | None:
    """The item's season; None for a line that is always on sale."""
    if not (item.on_sale_from or item.on_sale_until):
        return None
    first = read_day(item.on_sale_from)
    last = read_day(item.on_sale_until)
    lacks_year = any(day is not None and day.year is None for day in (first, last))
    return Season(first, last, item.every_year or lacks_year)


def season_changes(store: Store, days: int = 31) -> tuple[SeasonChange, ...]:
    """The lines that come in or go out within so many days after the day that plans are for, the soonest first."""
    today = store.planning_day
    changes = []
    for item in store.items:
        season = season_of(item)
        day = season.next_change(today) if season else None
        if season and day and (day - today).days <= days:
            changes.append(SeasonChange(item.sku, day, begins=season.holds(day)))
    return tuple(sorted(changes, key=lambda change: change.day))


def with_boards_lent(store: Store) -> Store:
    """The store with each seasonal board reserved for its seasonal category, if a line of that is in season."""
    if not any(board.seasonal_category for board in store.boards):
        return store
    day = store.planning_day
    in_season = {item.category for item in store.items if (season := season_of(item)) and season.holds(day)}
    boards = tuple(
        replace(board, category=board.seasonal_category, lent_by=board.category)
        if board.seasonal_category in in_season
        else board
        for board in store.boards
    )
    return replace(store, boards=boards)


def with_seasonal_boards(draft: Draft, boards: Collection[int], category: str) -> Draft:
    """The draft with these rows of its shelves lent to a category, or to none if that is empty.

    A board that was not reserved is kept for the category with most facings on it today, so that it can be given back.
    Lines of the category that have no width get a guessed one.
    """
    category_of = {row.text("sku"): row.text("category") for row in draft.items}
    facings: dict[tuple[Cell, ...], Counter[str]] = defaultdict(Counter)
    for row in draft.positions:
        if (own := category_of.get(row.text("sku"))) and own != category:
            facings[_place(row)][own] += int(usable_number(POSITIONS, row, "facings") or 0)
    rows = list(draft.shelves)
    for index in boards:
        row = rows[index]
        standing = facings[_place(row)].most_common(1)
        if category and standing and not row.get("category"):
            row = row.with_cells({"category": standing[0][0]})
        rows[index] = row.with_cells({"seasonal_category": category})
    lines = {sku for sku, own in category_of.items() if category and own == category}
    return with_widths_guessed(replace(draft, shelves=tuple(rows)), lines)


def _place(row: Row) -> tuple[Cell, ...]:
    return row.get("aisle"), row.get("bay"), row.get("shelf")


def _dated(day: Day | None) -> date | None:
    return None if day is None or day.year is None else day.in_year(day.year)
