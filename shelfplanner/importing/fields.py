"""What a column of a shop's file can hold: our own columns, and others that ours are worked out from."""

from shelfplanner.store.columns import ITEMS, TABLES

CM_PER_UNIT = {"mm": 0.1, "cm": 1.0, "m": 100.0, "ft": 30.48, "in": 2.54}
KG_PER_UNIT = {"kg": 1.0, "g": 0.001, "lb": 0.45359237, "oz": 0.028349523}
# In percent. A higher figure is something other than a rate of tax.
HIGHEST_TAX_RATE = 30

# Beside our own item columns, these are the names that --map and the window offer.
SOURCES = {
    "variation": "Variation",
    "dimensions": "W x H x D",
    "net_price": "Price without tax",
    "unit_profit": "Profit per unit",
    "markup": "Markup %",
    "gross_sales": "Gross sales",
    "net_sales": "Net sales",
    "cost_total": "Cost of goods sold",
    "profit_total": "Total profit",
    "tax_paid": "Tax within gross sales",
    "tax_added": "Tax on top of sales",
    "discount": "Discount",
    "discount_percent": "Discount %",
    "refunded": "Units refunded",
    "promo_units": "Units sold on offer",
    "promo_flag": "On offer",
    "date": "Date of sale",
    "receipt": "Receipt",
    "line_kind": "Sale or refund",
    "line_status": "Status of sale",
    "voided": "Voided",
    "is_refund": "Is a refund",
    "date_end": "Last day of sale",
    "year": "Year of sale",
    "shop": "Store",
    "case_cost": "Cost of a case",
    "cases_sold": "Cases sold",
    "price_quantity": "Packs for the price",
    "sold_unit": "Unit sold in",
    "sold_by_weight": "Sold by weight",
    "stock": "Units in stock",
    "stock_retail": "Stock at selling prices",
    "stock_cost": "Stock at cost",
    "length_unit": "Unit of length",
    "planogram": "Planogram",
    "aisle": "Aisle",
    "bay": "Bay",
    "shelf": "Shelf",
    "position": "Position",
    "x_cm": "From left (cm)",
    "shelf_width_cm": "Shelf width (cm)",
    "shelf_height_cm": "Shelf height (cm)",
    "shelf_depth_cm": "Shelf depth (cm)",
}
# Known, so that they are never taken for something else.
IGNORED = frozenset({"stock", "stock_value", "other"})
# Divided by the units in stock, these give a price and a cost.
STOCK_VALUES = {"stock_retail": "price", "stock_cost": "cost"}
IDENTITIES = ("sku", "barcode", "name")
CODES = ("sku", "barcode", "from_sku", "to_sku", "like_sku")
# Where a row of a position list stands.
PLACES = (
    "planogram",
    "aisle",
    "bay",
    "shelf",
    "position",
    "x_cm",
    "shelf_width_cm",
    "shelf_height_cm",
    "shelf_depth_cm",
)
MEASURES = ("width_cm", "height_cm", "depth_cm", "weight_kg", "case_pack")
VARIATIONS = ("variation", "variation_2", "variation_3")
TOTALS = ("gross_sales", "net_sales", "cost_total", "profit_total", "tax_paid", "tax_added")
# Figures that may be added up, over rows or over columns.
ADDED = ("units_sold", "refunded", "promo_units", "discount", *TOTALS)
MONEY = ("price", "net_price", "cost", "case_cost", "unit_profit", "hourly_cost", "discount", *TOTALS, *STOCK_VALUES)
_TEXTS = frozenset({
    *VARIATIONS, "handle", "parent", "date", "date_end", "year", "receipt", "line_kind", "line_status", "voided",
    "is_refund", "shop", "sold_unit", "sold_by_weight", "length_unit", "planogram", "aisle", "promo_flag",
})  # fmt: skip

# What a plan needs of every item, and the fields that can supply each.
NEEDS = {
    "sku": IDENTITIES,
    "category": ("category",),
    "width_cm": ("width_cm", "dimensions"),
    "price": ("price", "net_price", "gross_sales", "net_sales"),
    "margin_percent": ("margin_percent", "cost", "case_cost", "unit_profit", "markup", "cost_total", "profit_total"),
    "units_sold": ("units_sold", "base_demand", "cases_sold"),
}


def names(table: str) -> dict[str, str]:
    """The fields that a user may choose for a column of this table, with their names."""
    own = {column.key: column.header for column in TABLES[table].columns}
    return own | (SOURCES if table == ITEMS.key else {"shop": SOURCES["shop"]})


def name_of(table: str, field: str) -> str:
    return names(table).get(field, field.replace("_", " ").capitalize())


def is_length(field: str) -> bool:
    return field.endswith("_cm") or field == "dimensions"


def is_text(table: str, field: str) -> bool:
    column = TABLES[table].by_key.get(field)
    return column.kind in ("text", "flag") if column else field in _TEXTS
