"""A store whose data has been checked. Lengths are whole millimetres; None means "not given"."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING

from shelfplanner.store.days import read_date

# The history needs numpy, which the window must not wait for.
if TYPE_CHECKING:
    from shelfplanner.store.history import History

DEFAULT_ELASTICITY = 0.17
DEFAULT_SUBSTITUTION_RATE = 0.5
ELASTICITY_PRESETS = {"commodity": 0.13, "staple": 0.20, "impulse": 0.29}
PLAIN_SHELF = "shelf"
_NOT_PLANNED_ON = ("name", "barcode", "other_codes", "image", "price_source")


@dataclass(frozen=True, slots=True)
class Item:
    sku: str
    category: str
    width_mm: int
    price: float
    name: str = ""
    margin_percent: float | None = None
    cost: float | None = None
    units_sold: float | None = None
    base_demand: float | None = None
    tax_percent: float | None = None
    elasticity: float | None = None
    brand: str = ""
    size: str = ""
    quality: str = ""
    colour: str = ""
    stores_selling: int | None = None
    current_facings: int | None = None
    min_facings: int | None = None
    max_facings: int | None = None
    height_mm: int | None = None
    depth_mm: int | None = None
    max_stack: int | None = None
    case_pack: int | None = None
    barcode: str = ""
    image: str = ""
    # Keys of the columns that were filled from the category's typical values.
    estimated: tuple[str, ...] = ()
    weight_kg: float | None = None
    fixture: str = ""
    # The facings that earned `units_sold`, where they are no longer the current ones.
    sold_facings: int | None = None
    # What the last dated report made of `units_sold`.
    units_reported: float | None = None
    like_sku: str = ""
    new_product: bool = False
    width_estimated: bool = False
    # Empty for a price that the shop charges; else "average", "net" or "guessed".
    price_source: str = ""
    # It is on shelves that the positions do not cover, so no plan changes it.
    elsewhere: bool = False
    sub_category: str = ""
    supplier: str = ""
    # The change that the manager said no to: "fewer" or "more" facings than today's, or "any".
    refused: str = ""
    # Its season, and the days on which it was on offer or out of stock, as `store.days` reads them.
    on_sale_from: str = ""
    on_sale_until: str = ""
    every_year: bool = False
    offer_dates: str = ""
    out_of_stock_dates: str = ""
    # Further barcodes, separated by commas.
    other_codes: str = ""
    # The price on its shelf label, where a later file has changed the price.
    label_price: float | None = None
    # What this month's list leaves unsaid of it for a while, as `routine.this_month` writes it.
    dealt_with: str = ""

    @property
    def label(self) -> str:
        return self.name or self.sku

    @property
    def unscanned(self) -> bool:
        """It is stocked, on a shelf that the positions do not cover."""
        return self.elsewhere and bool(self.current_facings)

    @property
    def unit_profit(self) -> float:
        return unit_profit(self.price, self.margin_percent, self.cost, self.tax_percent)

    @property
    def units(self) -> float:
        """What ranks the item as a seller."""
        return self.units_sold if self.units_sold is not None else self.base_demand or 0.0

    @property
    def units_typed(self) -> bool:
        """The manager has replaced the reported sales with their own figure, which outranks the history."""
        return self.units_reported is not None and self.units_sold not in (None, self.units_reported)

    @property
    def guessed(self) -> tuple[str, ...]:
        """The keys of the columns whose values are not the shop's own."""
        return self.estimated + ("width_cm",) * self.width_estimated + ("price",) * (self.price_source == "guessed")


def unit_profit(price: float, margin_percent: float | None, cost: float | None, tax_percent: float | None) -> float:
    net_price = price / (1 + (tax_percent or 0) / 100)
    return net_price * margin_percent / 100 if margin_percent is not None else net_price - (cost or 0)


@dataclass(frozen=True, slots=True)
class Category:
    name: str
    min_width_mm: int | None = None
    max_width_mm: int | None = None
    elasticity: float | None = None
    substitution_rate: float | None = None
    min_items: int | None = None
    max_items: int | None = None
    typical_width_mm: int | None = None
    typical_margin_percent: float | None = None
    fixture: str = ""


def fixtures_in(text: str) -> frozenset[str]:
    """The fixtures that a cell lists."""
    return frozenset(filter(None, (word.strip() for word in text.casefold().split(",")))) or frozenset({PLAIN_SHELF})


@dataclass(frozen=True, slots=True)
class Link:
    """The share of one item's shoppers who take another when it is not stocked."""

    from_sku: str
    to_sku: str
    probability: float


@dataclass(frozen=True, slots=True)
class Board:
    aisle: str
    bay: int
    shelf: int
    width_mm: int
    height_mm: int | None = None
    depth_mm: int | None = None
    category: str = ""
    blocked_from_mm: int | None = None
    blocked_width_mm: int | None = None
    fixture: str = ""
    # While this category is in season it is the board's `category`, and `lent_by` keeps the usual one.
    seasonal_category: str = ""
    lent_by: str | None = None

    @property
    def key(self) -> tuple[str, int, int]:
        return self.aisle, self.bay, self.shelf

    @property
    def fixture_kind(self) -> str:
        """Its fixture, as `fixtures_in` spells it."""
        return self.fixture.casefold().strip() or PLAIN_SHELF

    @property
    def usable_mm(self) -> int:
        return self.width_mm - (self.blocked_width_mm or 0)


@dataclass(frozen=True, slots=True)
class Placement:
    """Facings of one item, side by side on one board. `x_mm` is their left edge on that board."""

    sku: str
    aisle: str
    bay: int
    shelf: int
    x_mm: int
    facings: int
    pinned: bool = False

    @property
    def board(self) -> tuple[str, int, int]:
        return self.aisle, self.bay, self.shelf


@dataclass(frozen=True, slots=True)
class ShopRule:
    """A row of the Rules sheet, as typed. `store.shop_rules` reads it."""

    # "min share", "max share", "min items", "min days", "max days", "min cases" or "shelves".
    rule: str
    amount: str
    # It covers the items whose `column` of Items holds `value`, in `category`. Empty means all, and each.
    column: str = ""
    value: str = ""
    category: str = ""


@dataclass(frozen=True)
class Store:
    items: tuple[Item, ...]
    # Every item's category is here. Their order is the order along the shelves.
    categories: tuple[Category, ...]
    # With boards, the sum of their usable widths.
    shelf_length_mm: int
    # Empty: substitution is estimated.
    links: tuple[Link, ...] = ()
    boards: tuple[Board, ...] = ()
    name: str = ""
    period_days: float = 7.0
    currency: str = ""
    max_facings: int = 12
    keep_top_sellers_percent: float = 0.0
    finger_gap_mm: int = 0
    min_days_of_supply: float = 0.0
    shelves_assumed: bool = False
    # Today's shelves, as they stand: they may overflow and break any rule. Empty if not known.
    positions: tuple[Placement, ...] = ()
    # Runs on today's shelves whose codes are no item's. Their widths are not known.
    strays: tuple[Placement, ...] = ()
    positions_partial: bool = False
    history: History | None = None
    planning: str = "literal"
    minutes_per_change: float = 3.0
    # None: literal planning puts no price on work, and careful planning estimates one.
    hourly_cost: float | None = None
    payback_weeks: float = 4.0
    trial_weeks: float = 8.0
    brand_blocks: str = "columns"
    heavy_kg: float = 4.0
    heavy_max_height_mm: int = 1400
    # "keep" or "rearrange". Empty: careful planning keeps the layout, and literal planning rearranges it.
    layout: str = ""
    # The safeguards of careful planning. "no" or 0 lifts one.
    keep_sub_categories: str = "yes"
    keep_cheapest: str = "yes"
    keep_daily_sellers: str = "yes"
    cut_to_days: float = 2.0
    heap_weeks: float = 4.0
    # Not rounded to millimetres, since an inch's odd tenths add up over a whole upright.
    notch_pitch_cm: float = 2.5
    board_thickness_mm: int = 30
    headroom_mm: int = 20
    rules: tuple[ShopRule, ...] = ()
    plan_for: str = ""
    # "listed": a category's blocks stand in the order of the items, whatever the sales and today's places.
    block_order: str = "best"

    @property
    def is_careful(self) -> bool:
        return self.planning == "careful"

    @property
    def keeps_layout(self) -> bool:
        """Whether a reset leaves items on their shelves and in their order."""
        return self.layout == "keep" if self.layout else self.is_careful

    @property
    def planning_day(self) -> date:
        """The day that plans are for: the latest of `plan_for`, the day after the last sales, and the last reset.

        With none of those, it is today.
        """
        days = [read_date(self.plan_for)]
        if self.history is not None:
            known = [self.history.end, *(reset.day for reset in self.history.resets)]
            days += [date.fromordinal(day) for day in known if day]
        return max(filter(None, days), default=date.today())

    def item_fixtures(self) -> list[frozenset[str]]:
        """The fixtures that each item may stand on."""
        usual = {category.name: fixtures_in(category.fixture) for category in self.categories}
        return [fixtures_in(item.fixture) if item.fixture else usual[item.category] for item in self.items]

    def plans_like(self, other: Store) -> bool:
        """Whether the two differ at most in names and pictures, so that a plan for one is a plan for the other."""
        if replace(self, name=other.name, currency=other.currency, items=other.items) != other:
            return False
        if self.items != other.items and any(rule.column.casefold() in ("name", "barcode") for rule in self.rules):
            return False
        return len(self.items) == len(other.items) and all(
            a is b or a == b or replace(a, **{name: getattr(b, name) for name in _NOT_PLANNED_ON}) == b
            for a, b in zip(self.items, other.items, strict=True)
        )
