"""Ways forward when data is missing or wrong: estimates, a list to measure, and rows set aside."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from statistics import median

from shelfplanner.errors import Problem
from shelfplanner.store.build import check_draft
from shelfplanner.store.cells import usable_number
from shelfplanner.store.columns import CATEGORIES, ITEM_NEEDS, ITEMS, SETTINGS
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.editing import shown_rows, with_changes
from shelfplanner.store.rows import MARGIN_NEED, WIDTH_NEED, Fields, read_categories, read_row
from shelfplanner.store.values import Store, unit_profit

OTHER_CATEGORY = "Other"
# An empty cell in these columns has a way through, short of setting its row aside.
_FILLABLE = frozenset({"category", *WIDTH_NEED, *MARGIN_NEED})


@dataclass(frozen=True)
class CategoryGaps:
    """A category's items that lack a value of their own. A usual value is its typical one, else its items' median."""

    category: str
    items: int
    takings: float
    # The row indices of the items with no width, best sellers first.
    unmeasured: tuple[int, ...]
    margins: int
    # What the items with no width, and those with no margin, take.
    widths_takings: float
    margins_takings: float
    usual_width_cm: float | None
    usual_margin_percent: float | None

    @property
    def widths(self) -> int:
        return len(self.unmeasured)


@dataclass(frozen=True)
class Gaps:
    """What stands between a draft's items and a plan."""

    # The first key of each group of required columns that holds nothing at all.
    absent: frozenset[str]
    uncategorised: int
    # The row indices of the items that no guess can save.
    unusable: tuple[int, ...]
    # Every category, largest takings first. Items without one count under OTHER_CATEGORY.
    categories: tuple[CategoryGaps, ...]

    @property
    def has_sales(self) -> bool:
        return "units_sold" not in self.absent

    @property
    def are_only_widths(self) -> bool:
        lacks_margins = any(each.margins for each in self.categories)
        return not (self.absent - {"width_cm"} or self.uncategorised or self.unusable or lacks_margins)

    @property
    def any(self) -> bool:
        guessable = any(each.widths or each.margins for each in self.categories)
        return bool(self.absent or self.uncategorised or self.unusable or guessable)


@dataclass(frozen=True)
class Filling:
    """The manager's answers to the gaps."""

    # For every item, where none has a price.
    price: float | None = None
    # Typical margins in percent, by category.
    margins: Mapping[str, float] = field(default_factory=dict)
    # Measured widths, by SKU.
    widths_cm: Mapping[str, float] = field(default_factory=dict)
    # The typical width of a category that has no usual one. None leaves the missing widths missing.
    usual_width_cm: float | None = None


def find_gaps(draft: Draft) -> Gaps:
    rows, typical = draft.items, read_categories(draft)
    errors = (
        problem
        for problem in check_draft(draft).problems
        if problem.table == ITEMS.key and problem.row is not None
        if problem.column not in _FILLABLE or problem.column in rows[problem.row].cells
    )
    unusable = bad_items(errors)
    groups: dict[str, dict[int, Fields]] = defaultdict(dict)
    for index, row in enumerate(rows):
        if row.in_use and index not in unusable:
            groups[row.text("category") or OTHER_CATEGORY][index] = read_row(ITEMS, row).fields
    categories = (_category_gaps(name, items, typical.get(name, {})) for name, items in groups.items())
    filled = set().union(*(row.cells for row in rows))
    return Gaps(
        absent=frozenset(need[0] for need in ITEM_NEEDS if filled.isdisjoint(need)),
        uncategorised=sum("category" not in item for item in groups.get(OTHER_CATEGORY, {}).values()),
        unusable=tuple(sorted(unusable)),
        categories=tuple(sorted(categories, key=lambda each: -each.takings)),
    )


def with_gaps_filled(draft: Draft, filling: Filling) -> Draft:
    """The draft with these answers, each guess marked as one, and the items that nothing can save set aside."""
    changes: dict[int, dict[str, Cell]] = defaultdict(dict)
    for index, row in enumerate(draft.items):
        if row.in_use and "category" not in row.cells:
            changes[index]["category"] = OTHER_CATEGORY
        if row.in_use and filling.price is not None and "price" not in row.cells:
            changes[index] |= {"price": filling.price, "price_source": "guessed"}
        if row.text("sku") in filling.widths_cm:
            changes[index]["width_cm"] = filling.widths_cm[row.text("sku")]
    draft = with_changes(draft, ITEMS.key, changes)
    gaps = find_gaps(draft)
    index_of = {row.text("name"): n for n, row in reversed(list(enumerate(shown_rows(draft, CATEGORIES.key))))}
    changes.clear()
    for each in gaps.categories:
        if each.margins and each.category in filling.margins:
            changes[index_of[each.category]]["typical_margin_percent"] = filling.margins[each.category]
        if each.widths and filling.usual_width_cm is not None:
            changes[index_of[each.category]]["typical_width_cm"] = each.usual_width_cm or filling.usual_width_cm
    draft = with_changes(draft, CATEGORIES.key, changes)
    # With nothing left to plan, the rows are better seen with their faults.
    return with_set_aside(draft, gaps.unusable) if gaps.categories else draft


def with_only(draft: Draft, category: str) -> Draft:
    """The draft with every other category's items set aside."""
    others = (index for index, row in enumerate(draft.items) if row.in_use and row.text("category") != category)
    return with_set_aside(draft, others)


def to_measure(draft: Draft) -> list[Row]:
    """The items with no usable width of their own, best sellers first: theirs matter most to the plan."""
    read = [(row, read_row(ITEMS, row).fields) for row in draft.items if row.in_use]
    lacking = [(row, fields) for row, fields in read if "width_mm" not in fields]
    lacking.sort(key=lambda pair: -units_of(pair[1]))
    return [row for row, _ in lacking]


def units_of(item: Fields) -> float:
    return float(item.get("units_sold", item.get("base_demand")) or 0)


def takings_of(item: Fields) -> float:
    return units_of(item) * item.get("price", 0)


def period_days(draft: Draft) -> float:
    return usable_number(SETTINGS, draft.settings, "period_days") or Store.period_days


def bad_items(problems: Iterable[Problem]) -> set[int]:
    """The indices of the item rows that hold an error."""
    return {
        problem.row
        for problem in problems
        if problem.severity == "error" and problem.table == ITEMS.key and problem.row is not None
    }


def with_set_aside(draft: Draft, items: Iterable[int], aside: bool = True) -> Draft:
    return with_changes(draft, ITEMS.key, {index: {"set_aside": aside or None} for index in items})


def _category_gaps(name: str, items: dict[int, Fields], typical: Fields) -> CategoryGaps:
    unmeasured = sorted((index for index in items if "width_mm" not in items[index]), key=lambda n: -units_of(items[n]))
    uncosted = [item for item in items.values() if "margin_percent" not in item and "cost" not in item]
    width_mm = typical.get("typical_width_mm") or _median(item.get("width_mm") for item in items.values())
    return CategoryGaps(
        category=name,
        items=len(items),
        takings=sum(map(takings_of, items.values())),
        unmeasured=tuple(unmeasured),
        margins=len(uncosted),
        widths_takings=sum(takings_of(items[index]) for index in unmeasured),
        margins_takings=sum(map(takings_of, uncosted)),
        usual_width_cm=width_mm and round(width_mm / 10, 1),
        usual_margin_percent=typical.get("typical_margin_percent", _median(map(_margin, items.values()))),
    )


def _margin(item: Fields) -> float | None:
    if "margin_percent" in item or "cost" not in item or not item.get("price"):
        return item.get("margin_percent")
    price, tax = item["price"], item.get("tax_percent")
    return 100 * unit_profit(price, None, item["cost"], tax) / unit_profit(price, 100, None, tax)


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return round(median(known), 1) if known else None
