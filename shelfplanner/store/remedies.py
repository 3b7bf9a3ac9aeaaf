"""Ways forward when data is missing or wrong: estimates, a list to measure, and rows set aside."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from shelfplanner.errors import Problem
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.editing import with_changes
from shelfplanner.store.rows import MARGIN_NEED, WIDTH_NEED, Fields, read_row
from shelfplanner.store.values import unit_profit


@dataclass(frozen=True)
class Gaps:
    """How many of a category's items lack a value of their own, and the median of those that have one."""

    category: str
    widths: int
    margins: int
    usual_width_cm: float | None
    usual_margin_percent: float | None


def gaps_by_category(draft: Draft) -> list[Gaps]:
    """The categories that a typical width or margin would serve."""
    groups = defaultdict(list)
    for row in draft.items:
        if row.in_use and row.text("category"):
            groups[row.text("category")].append(read_row(ITEMS, row))
    found = []
    for name, readings in groups.items():
        widths, margins = (sum(need in each.empty for each in readings) for need in (WIDTH_NEED, MARGIN_NEED))
        if widths or margins:
            usual_width = _median(each.fields["width_mm"] / 10 for each in readings if "width_mm" in each.fields)
            found.append(Gaps(name, widths, margins, usual_width, _median(_margin(each.fields) for each in readings)))
    return found


def to_measure(draft: Draft) -> list[Row]:
    """The items with no usable width of their own, best sellers first: theirs matter most to the plan."""
    read = [(row, read_row(ITEMS, row).fields) for row in draft.items if row.in_use]
    lacking = [(row, fields) for row, fields in read if "width_mm" not in fields]
    lacking.sort(key=lambda pair: -units_of(pair[1]))
    return [row for row, _ in lacking]


def units_of(item: Fields) -> float:
    return float(item.get("units_sold", item.get("base_demand")) or 0)


def bad_items(problems: Iterable[Problem]) -> set[int]:
    """The indices of the item rows that hold an error."""
    return {
        problem.row
        for problem in problems
        if problem.severity == "error" and problem.table == ITEMS.key and problem.row is not None
    }


def with_set_aside(draft: Draft, items: Iterable[int], aside: bool = True) -> Draft:
    return with_changes(draft, ITEMS.key, {index: {"set_aside": aside or None} for index in items})


def _margin(item: Fields) -> float | None:
    if "margin_percent" in item or "cost" not in item or not item.get("price"):
        return item.get("margin_percent")
    price, tax = item["price"], item.get("tax_percent")
    return 100 * unit_profit(price, None, item["cost"], tax) / unit_profit(price, 100, None, tax)


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return round(median(known), 1) if known else None
