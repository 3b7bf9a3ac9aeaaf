"""A store whose data has been checked. Lengths are whole millimetres; None means "not given"."""

from dataclasses import dataclass

DEFAULT_ELASTICITY = 0.17
DEFAULT_SUBSTITUTION_RATE = 0.5
ELASTICITY_PRESETS = {"commodity": 0.13, "staple": 0.20, "impulse": 0.29}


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

    @property
    def label(self) -> str:
        return self.name or self.sku

    @property
    def unit_profit(self) -> float:
        return unit_profit(self.price, self.margin_percent, self.cost, self.tax_percent)

    @property
    def units(self) -> float:
        """What ranks the item as a seller."""
        return self.units_sold if self.units_sold is not None else self.base_demand or 0.0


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
