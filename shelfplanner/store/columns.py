"""The one table of columns behind the importer, the editor, the template and the export."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

# "need" and "room" are lengths in cm: the first is rounded up to millimetres, the second down.
Kind = Literal["text", "number", "whole", "need", "room", "flag"]

MOST_FACINGS = 999
_LONGEST_CM = 10_000_000
_LARGEST = 1e15


@dataclass(frozen=True)
class Column:
    key: str
    header: str
    kind: Kind
    note: str
    required: bool = False
    least: float = 0
    most: float = _LARGEST
    # The only words that a text cell may hold, in any case.
    choices: tuple[str, ...] = ()
    # For text that `store.days` reads: a "day" may leave out its year, a "date" may not, and "ranges" is a list.
    calendar: Literal["", "day", "date", "ranges"] = ""

    @property
    def name(self) -> str:
        """The header without its unit, for text that gives no figure."""
        return self.header.removesuffix(" (cm)")

    @property
    def is_length(self) -> bool:
        return self.kind in ("need", "room")

    @property
    def is_percent(self) -> bool:
        """Holds 25 for 25%."""
        return self.key.endswith("_percent")

    @cached_property
    def field(self) -> str:
        """The attribute that holds this column in `store.values`."""
        return self.key.removesuffix("_cm") + "_mm" if self.is_length else self.key


@dataclass(frozen=True)
class Table:
    key: str
    sheet: str
    columns: tuple[Column, ...]

    @cached_property
    def by_key(self) -> dict[str, Column]:
        return {column.key: column for column in self.columns}


def _length(key: str, header: str, kind: Kind, note: str, required: bool = False, least: float = 0.1) -> Column:
    return Column(key, header, kind, note, required, least, _LONGEST_CM)


def _facings(key: str, header: str, note: str) -> Column:
    return Column(key, header, "whole", note, most=MOST_FACINGS)


_ELASTICITY = "How much extra facings lift sales, 0 to 1: commodity 0.13, staple 0.20, impulse 0.29."
_FIXTURES = "The fixtures that it may stand on, such as chilled, separated by commas."
_RANGES = "The forecast leaves those days out. Write them as 2026-03-02 to 2026-03-15, with ; between several."

ITEMS = Table("items", "Items", (
    Column("sku", "SKU", "text", "The item's code. Each item has its own.", True),
    Column("name", "Name", "text", "The name shown on the shelves and on paper."),
    Column("category", "Category", "text", "The group that the item shares shelf space with.", True),
    _length("width_cm", "Width (cm)", "need", "The width of one pack, as it faces the shopper.", True),
    Column("price", "Price", "number", "The selling price of one unit.", True),
    Column("margin_percent", "Margin %", "number", "25 means 25% of the price is profit. Give this or Cost.",
           least=-_LARGEST, most=100),
    Column("cost", "Cost", "number", "What one unit costs the shop. Used where Margin % is empty."),
    Column("units_sold", "Units sold", "number",
           "Units sold in one period; for an item not stocked today, those expected at one facing."),
    Column("base_demand", "Base demand", "number",
           "Units a period at one facing, with every other item stocked. Replaces Units sold as demand."),
    Column("tax_percent", "Tax %", "number", "The tax included in Price, if any.", most=1000),
    Column("elasticity", "Elasticity", "number", _ELASTICITY + " Empty: the category's.", most=1),
    Column("brand", "Brand", "text", "Items of one brand stand together and replace each other more readily."),
    Column("size", "Size", "text", "Such as 500 g or 6 pack, for unit prices. Equal sizes replace each other more."),
    Column("quality", "Quality", "text", "Any label, such as Premium."),
    Column("colour", "Colour", "text", "Any label for the pack's or product's colour."),
    Column("stores_selling", "Stores selling", "whole", "How many stores Units sold covers. Empty: 1.", least=1),
    _facings("current_facings", "Current facings", "Packs side by side on the shelf today; 0 if not stocked."),
    _facings("min_facings", "Min facings", "1 or more means that the item must be stocked."),
    _facings("max_facings", "Max facings", "0 means never stock. Empty: the store's Max facings."),
    _length("height_cm", "Height (cm)", "need", "The height of one pack."),
    _length("depth_cm", "Depth (cm)", "need", "The depth of one pack, front to back."),
    Column("max_stack", "Max stack", "whole", "How many packs may stand on each other. Empty: 1.", least=1),
    Column("case_pack", "Case pack", "whole", "Units in one delivery case.", least=1),
    Column("barcode", "Barcode", "text", "The EAN or UPC, printed on shelf-edge labels."),
    Column("other_codes", "Other codes", "text",
           "Further barcodes of this item, separated by commas. Linking a code while scanning adds it here."),
    Column("image", "Image", "text", "A picture file of the pack's front."),
    Column("weight_kg", "Weight (kg)", "number", "The weight of one pack. Empty: taken from Size, such as 5 L."),
    Column("fixture", "Fixture", "text", _FIXTURES + " Empty: the category's."),
    Column("sub_category", "Sub-category", "text",
           "Its kind within the category, such as Porridge. Empty: guessed from its shelf and its name."),
    Column("supplier", "Supplier", "text", "Who delivers it."),
    Column("refused", "Refused change", "text",
           "fewer: plans never cut it below today's facings. more: never above. any: it stays just as it stands.",
           choices=("fewer", "more", "any")),
    Column("on_sale_from", "On sale from", "text",
           "The first day of its season, such as 2026-11-01. Without a year, such as 1 Nov, it is every year.",
           calendar="day"),
    Column("on_sale_until", "On sale until", "text", "The last day of its season. After it, plans take it off.",
           calendar="day"),
    Column("every_year", "Every year", "flag", "Yes repeats On sale from and On sale until each year."),
    Column("offer_dates", "Offer dates", "text", "When it was on offer. " + _RANGES, calendar="ranges"),
    Column("out_of_stock_dates", "Out of stock dates", "text", "When it was out of stock. " + _RANGES,
           calendar="ranges"),
    Column("new_product", "New product", "flag",
           "Yes borrows its sales from similar items, and keeps it stocked through its trial."),
    Column("like_sku", "Sells like", "text", "For a new product: the SKU of an item that it should sell like."),
    _facings("sold_facings", "Facings when sold", "The facings that earned Units sold. Empty: Current facings."),
    Column("units_reported", "Units reported", "number",
           "What the last dated report gave. A different Units sold is your own figure, and outranks the history."),
    Column("width_estimated", "Width estimated", "flag", "Yes when the width was not measured."),
    Column("price_source", "Price source", "text",
           "Empty when Price is what the shop charges. Otherwise it is kept off the labels.",
           choices=("average", "net", "guessed")),
    Column("label_price", "Price on label", "number",
           "The old price, while the shelf label still shows it. An update fills it in."),
    Column("dealt_with", "Dealt with", "text",
           "What this month's list need not mention again yet, such as: runs out until 2026-05-25."),
    Column("unscanned", "On an unscanned shelf", "flag",
           "Yes when it is stocked but has no row in Positions. Plans then leave it as it is."),
    Column("set_aside", "Set aside", "flag", "Yes keeps the row but leaves it out of every plan."),
))  # fmt: skip

# An item needs one column of each group; the first names the group when all are empty.
ITEM_NEEDS = (
    ("sku",), ("category",), ("width_cm",), ("price",), ("margin_percent", "cost"), ("units_sold", "base_demand"),
)  # fmt: skip

CATEGORIES = Table("categories", "Categories", (
    Column("name", "Category", "text", "As written on the Items sheet. Shelves are filled in this order.", True),
    _length("min_width_cm", "Min width (cm)", "need", "The least shelf the category may have.", least=0),
    _length("max_width_cm", "Max width (cm)", "room", "The most shelf the category may have.", least=0),
    Column("elasticity", "Elasticity", "number", _ELASTICITY + " Empty: 0.17.", most=1),
    Column("substitution_rate", "Substitution rate", "number",
           "The share of shoppers who take another item when theirs is missing, 0 to 1. Empty: 0.5.", most=1),
    Column("min_items", "Min items", "whole", "The fewest different items to stock.", most=1e9),
    Column("max_items", "Max items", "whole", "The most different items to stock.", most=1e9),
    _length("typical_width_cm", "Typical width (cm)", "need", "An estimate for items that have no width."),
    Column("typical_margin_percent", "Typical margin %", "number",
           "An estimate for items that have neither margin nor cost.", least=-_LARGEST, most=100),
    Column("fixture", "Fixture", "text", _FIXTURES + " Empty: shelf."),
))  # fmt: skip

SUBSTITUTION = Table("substitution", "Substitution", (
    Column("from_sku", "From SKU", "text", "The item that is missing from the shelf.", True),
    Column("to_sku", "To SKU", "text", "The item taken instead.", True),
    Column("probability", "Probability", "number", "The share of shoppers who switch, 0 to 1.", True, most=1),
))  # fmt: skip

SHELVES = Table("shelves", "Shelves", (
    Column("aisle", "Aisle", "text", "The name of a run of bays. Aisles are walked in this sheet's order.", True),
    Column("bay", "Bay", "whole", "The bay's number along the aisle, from the left.", True, most=1e6),
    Column("shelf", "Shelf", "whole", "1 is the lowest.", True, most=1000),
    _length("width_cm", "Width (cm)", "room", "The shelf's width.", True),
    _length("height_cm", "Height (cm)", "room", "The clear height above the shelf. Empty: anything fits."),
    _length("depth_cm", "Depth (cm)", "room", "The shelf's depth. Empty: anything fits."),
    Column("category", "Category", "text", "Reserves the shelf for one category."),
    _length("blocked_from_cm", "Blocked from (cm)", "room", "Where a pillar starts, from the left.", least=0),
    _length("blocked_width_cm", "Blocked width (cm)", "need", "How much of the shelf it takes.", least=0),
    Column("fixture", "Fixture", "text", "A word such as chilled, frozen or pegs. Empty: shelf."),
    Column("seasonal_category", "Seasonal category", "text",
           "Lends the shelf to this category while any of its lines is in season. Then Category has it back."),
))  # fmt: skip

POSITIONS = Table("positions", "Positions", (
    Column("sku", "SKU", "text", "The item that stands here today.", True),
    Column("aisle", "Aisle", "text", "As on the Shelves sheet.", True),
    Column("bay", "Bay", "whole", "As on the Shelves sheet.", True, most=1e6),
    Column("shelf", "Shelf", "whole", "1 is the lowest.", True, most=1000),
    Column("facings", "Facings", "whole", "Packs side by side here. An item's sum is its Current facings.", True,
           most=MOST_FACINGS),
    _length("x_cm", "From left (cm)", "room", "Where the first pack starts. Empty: after the one before.", least=0),
    Column("position", "Position", "whole", "Its place on the shelf; 1 is leftmost. Empty: the rows' order."),
))  # fmt: skip

RULES = Table("rules", "Rules", (
    Column("rule", "Rule", "text", "min share, max share, min items, min days, max days, min cases or shelves.", True,
           choices=("min share", "max share", "min items", "min days", "max days", "min cases", "shelves")),
    Column("column", "Column", "text", "A column of Items, such as Brand, Supplier, Sub-category or SKU."),
    Column("value", "Value", "text", "The rule covers the items that have this in that column. Empty: all items."),
    Column("category", "Category", "text", "The category in which it holds. Empty: each that has such items."),
    Column("amount", "Amount", "text",
           "A share in percent, a number of items, days or cases, or shelf numbers such as 3, 4.", True),
))  # fmt: skip

# On the Store sheet each of these is a row of Setting and Value. In a draft they are one row.
SETTINGS = Table("settings", "Store", (
    Column("name", "Name", "text", "The store's name, printed on every page."),
    _length("shelf_length_cm", "Shelf length (cm)", "room",
            "All shelves' widths added up. A Shelves sheet replaces it.", True),
    Column("period_days", "Period (days)", "number", "The days that Units sold covers. Empty: 7.", least=0.01),
    Column("currency", "Currency", "text", "A sign or code shown beside money."),
    Column("max_facings", "Max facings", "whole", "The most facings of an item without its own limit. Empty: 12.",
           least=1, most=MOST_FACINGS),
    Column("keep_top_sellers_percent", "Keep top sellers %", "number",
           "This share of each category's items, best sellers first, is always stocked.", most=100),
    _length("finger_gap_cm", "Finger gap (cm)", "need", "Room left between two different items.", least=0),
    Column("min_days_of_supply", "Min days of supply", "number",
           "Each stocked item must hold this many days of sales. Needs a Shelves sheet."),
    Column("shelves_assumed", "Shelves assumed", "flag", "Yes when the shelves are standard bays, not measured."),
    Column("planning", "Planning", "text",
           "careful plans on a forecast and counts the work; literal takes every figure as exact. Empty: literal.",
           choices=("careful", "literal")),
    Column("minutes_per_change", "Minutes a change", "number",
           "The time to take one item off, bring it in, move it or change its facings. Empty: 3.", least=0.1, most=600),
    Column("hourly_cost", "Cost of an hour", "number",
           "What an hour of work on the shelves costs. Empty: careful planning estimates it from your prices."),
    Column("payback_weeks", "Pays back in (weeks)", "number",
           "A change is ordered only if it pays for its work within this time. Empty: 4.", least=0.1, most=520),
    Column("trial_weeks", "Trial (weeks)", "number", "How long a new product is safe from being dropped. Empty: 8."),
    Column("plan_for", "Plan for", "text",
           "A day to plan ahead for, such as 2026-11-01. Empty, or once it is past: the day after the last sales.",
           calendar="date"),
    Column("brand_blocks", "Brand blocks", "text", "Brands stand in columns or in bands. Empty: columns.",
           choices=("columns", "bands")),
    Column("block_order", "Block order", "text",
           "listed: sub-categories and brands stand in the order of Items, as in a chain's other shops. Empty: best.",
           choices=("best", "listed")),
    Column("heavy_kg", "Heavy from (kg)", "number", "Packs of this weight or more are heavy. Empty: 4.", least=0.1),
    _length("heavy_max_height_cm", "Heavy up to (cm)", "room",
            "The highest shelf for a heavy pack, measured from the floor. Empty: 140."),
    Column("layout", "Layout", "text",
           "keep leaves items on their shelves and in their order; rearrange may move them. "
           "Empty: keep, if Planning is careful.", choices=("keep", "rearrange")),
    Column("keep_sub_categories", "Keep sub-categories", "text",
           "Careful planning keeps the best seller of every sub-category. Empty: yes.", choices=("yes", "no")),
    Column("keep_cheapest", "Keep cheapest", "text",
           "Careful planning keeps the cheapest line of every sub-category. Empty: yes.", choices=("yes", "no")),
    Column("keep_daily_sellers", "Keep daily sellers", "text",
           "Careful planning keeps the lines that sell every day. Empty: yes.", choices=("yes", "no")),
    Column("cut_to_days", "Never cut below (days)", "number",
           "Careful planning cuts no line to less stock than this. 0 allows any cut. Empty: 2.", most=365),
    Column("heap_weeks", "Never heap above (weeks)", "number",
           "Careful planning adds no facings to a dear line beyond this much stock. 0 allows any. Empty: 4.", most=520),
    Column("notch_pitch_cm", "Notch pitch (cm)", "number",
           "The distance between the notches that hold a shelf. Empty: 2.5.", least=0.5, most=50),
    _length("board_thickness_cm", "Board thickness (cm)", "need", "A shelf's own thickness. Empty: 3.", least=0),
    _length("headroom_cm", "Headroom (cm)", "need",
            "Room above a pack, wherever a plan sets a shelf's height. Empty: 2.", least=0),
    Column("positions_partial", "Positions partial", "flag",
           "Yes while Positions covers only some of the shop. Items on sale elsewhere are then left as they are."),
))  # fmt: skip

TABLES = {table.key: table for table in (ITEMS, CATEGORIES, SETTINGS, SUBSTITUTION, SHELVES, POSITIONS, RULES)}

# The sales history's sheets, which `store.history_sheets` writes and reads.
HISTORY_SHEET, FACINGS_SHEET = "Sales history", "Facings history"
REPORTS_SHEET, FIRST_FIGURES_SHEET = "History by report", "History of first figures"
# The sheet for each table of a report.
FIGURE_SHEETS = {
    "units": HISTORY_SHEET, "takings": "History of takings", "offer_units": "History of offers",
    "sale_days": "History of days",
}  # fmt: skip
HISTORY_SHEETS = (*FIGURE_SHEETS.values(), REPORTS_SHEET, FIRST_FIGURES_SHEET, FACINGS_SHEET)

# An exported plan's own sheets. They hold results, so reading the workbook back passes over them.
PLAN_SHEETS = (
    "Summary", "Plan by category", "Plan by item", "Changes", "Shelf list", "Shelves to move", "Space against sales",
)  # fmt: skip
