"""The saved format: every record of a project file, with its keys and their types.

It stands apart from the classes. To rename an attribute, keep its key here and give its codec the new name, as in
`old_key=TEXT._replace(attribute="new_name")`. To change what a key means, raise `VERSION` and add a migration.
"""

from collections.abc import Callable

from shelfplanner.demand.substitution import Links
from shelfplanner.files.json_codec import (
    BYTE_TABLE,
    BYTES,
    FLAG,
    FLOAT_TABLE,
    FLOATS,
    INTS,
    NUMBER,
    TEXT,
    WHOLE,
    Codec,
    mapping,
    optional,
    record,
    row,
    scalar,
    sequence,
)
from shelfplanner.notes import TextNote
from shelfplanner.plan import Plan
from shelfplanner.project import Project, Scenario
from shelfplanner.settings import SearchRecord, SearchSettings, Section
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.groups import Group
from shelfplanner.store.history import FacingChange, FirstFigures, Reset
from shelfplanner.store.reports import Report, SalesPeriod
from shelfplanner.store.values import Board, Category, Item, Link, Placement, ShopRule, Store

_WHOLE, _NUMBER = optional(WHOLE), optional(NUMBER)
# Notes are saved as worded, so that a kind of note may change or go.
_NOTES = sequence(Codec(str, lambda text: TextNote(TEXT.read(text))))

_ITEM = record(
    Item, sku=TEXT, category=TEXT, width_mm=WHOLE, price=NUMBER, name=TEXT, margin_percent=_NUMBER, cost=_NUMBER,
    units_sold=_NUMBER, base_demand=_NUMBER, tax_percent=_NUMBER, elasticity=_NUMBER, brand=TEXT, size=TEXT,
    quality=TEXT, colour=TEXT, stores_selling=_WHOLE, current_facings=_WHOLE, min_facings=_WHOLE, max_facings=_WHOLE,
    height_mm=_WHOLE, depth_mm=_WHOLE, max_stack=_WHOLE, case_pack=_WHOLE, barcode=TEXT, image=TEXT,
    estimated=sequence(TEXT), weight_kg=_NUMBER, fixture=TEXT, sold_facings=_WHOLE, units_reported=_NUMBER,
    like_sku=TEXT, new_product=FLAG, width_estimated=FLAG, price_source=TEXT, elsewhere=FLAG,
    label_price=_NUMBER, dealt_with=TEXT,
    sub_category=TEXT, supplier=TEXT, refused=TEXT,
    on_sale_from=TEXT, on_sale_until=TEXT, every_year=FLAG, offer_dates=TEXT, out_of_stock_dates=TEXT,
    other_codes=TEXT,
)  # fmt: skip
_CATEGORY = record(
    Category, name=TEXT, min_width_mm=_WHOLE, max_width_mm=_WHOLE, elasticity=_NUMBER, substitution_rate=_NUMBER,
    min_items=_WHOLE, max_items=_WHOLE, typical_width_mm=_WHOLE, typical_margin_percent=_NUMBER, fixture=TEXT,
)  # fmt: skip
_LINK = record(Link, from_sku=TEXT, to_sku=TEXT, probability=NUMBER)
_BOARD = record(
    Board, aisle=TEXT, bay=WHOLE, shelf=WHOLE, width_mm=WHOLE, height_mm=_WHOLE, depth_mm=_WHOLE, category=TEXT,
    blocked_from_mm=_WHOLE, blocked_width_mm=_WHOLE, fixture=TEXT, seasonal_category=TEXT, lent_by=optional(TEXT),
)  # fmt: skip
_PLACEMENT = record(Placement, sku=TEXT, aisle=TEXT, bay=WHOLE, shelf=WHOLE, x_mm=WHOLE, facings=WHOLE, pinned=FLAG)
_RESET = record(
    Reset, day=_WHOLE, changes=sequence(row(FacingChange._make, TEXT, WHOLE, WHOLE)),
    promised=sequence(row(tuple, TEXT, NUMBER)), promised_low=_NUMBER, promised_high=_NUMBER, not_before=_WHOLE,
)  # fmt: skip
REPORT = record(
    Report, id=WHOLE, file=TEXT, batch=WHOLE, skus=sequence(TEXT),
    periods=sequence(row(SalesPeriod._make, WHOLE, WHOLE, NUMBER, FLAG)), units=FLOAT_TABLE,
    takings=optional(FLOAT_TABLE), offer_units=optional(FLOAT_TABLE), sale_days=optional(BYTE_TABLE),
)  # fmt: skip
# A history is saved as these and its reports' numbers. Its own tables are derived on opening.
HISTORY_KEYS = {
    "resets": sequence(_RESET),
    "first_figures": sequence(row(FirstFigures._make, TEXT, _NUMBER, _NUMBER, _NUMBER, _WHOLE)),
}

# A model is saved as its store's number, and those of these that differ from what the store gives.
MODEL_KEYS = {
    "category": INTS,
    "width": INTS,
    "unit_profit": FLOATS,
    "elasticity": FLOATS,
    "base_demand": FLOATS,
    "min_facings": INTS,
    "max_facings": INTS,
    "current_facings": optional(INTS),
    "links": row(Links._make, INTS, INTS, FLOATS),
    "min_width": INTS,
    "max_width": INTS,
    "min_items": INTS,
    "max_items": INTS,
    "shelf_length": WHOLE,
    "warnings": _NOTES,
    "change_cost": NUMBER,
}
# An origin is saved as its sheet's number and its row.
SHEET_KEYS = {"file": TEXT, "sheet": optional(TEXT), "letters": mapping(TEXT)}

_SECTION = optional(
    record(
        Section, categories=sequence(TEXT), aisles=sequence(TEXT), bays=sequence(row(tuple, TEXT, WHOLE)),
        groups=sequence(row(Group._make, TEXT, TEXT, TEXT)),
    )
)  # fmt: skip
_SEARCH_RECORD = record(
    SearchRecord, method=TEXT, seed=WHOLE, generations=WHOLE, stopped_by=TEXT, seconds=NUMBER,
    history=sequence(row(tuple, NUMBER, NUMBER)), upper_bound=_NUMBER, space_price=_NUMBER, max_changes=_WHOLE,
    section=_SECTION, hours=_NUMBER, tidy=FLAG, afresh=FLAG, move_shelves=FLAG,
)  # fmt: skip
_SEARCH = optional(_SEARCH_RECORD)._replace(attribute="search")
_SETTINGS = record(
    SearchSettings, method=TEXT, seed=WHOLE, time_limit=_NUMBER, generations=_WHOLE, population=_WHOLE, prove=FLAG,
    max_changes=_WHOLE, cores=_WHOLE, section=_SECTION, hours=_NUMBER, tidy=FLAG, afresh=FLAG, move_shelves=FLAG,
    spare_boards=_WHOLE,
)  # fmt: skip


def store_codec(history: Codec) -> Codec:
    """The codec of a store, given that of the histories which one file shares by number."""
    return record(
        Store, items=sequence(_ITEM), categories=sequence(_CATEGORY), shelf_length_mm=WHOLE, links=sequence(_LINK),
        boards=sequence(_BOARD), name=TEXT, period_days=NUMBER, currency=TEXT, max_facings=WHOLE,
        keep_top_sellers_percent=NUMBER, finger_gap_mm=WHOLE, min_days_of_supply=NUMBER, shelves_assumed=FLAG,
        positions=sequence(_PLACEMENT), strays=sequence(_PLACEMENT), positions_partial=FLAG, history=optional(history),
        planning=TEXT, minutes_per_change=NUMBER, hourly_cost=_NUMBER, payback_weeks=NUMBER, trial_weeks=NUMBER,
        brand_blocks=TEXT, block_order=TEXT, heavy_kg=NUMBER, heavy_max_height_mm=WHOLE,
        layout=TEXT, keep_sub_categories=TEXT, keep_cheapest=TEXT, keep_daily_sellers=TEXT, cut_to_days=NUMBER,
        heap_weeks=NUMBER, notch_pitch_cm=NUMBER, board_thickness_mm=WHOLE, headroom_mm=WHOLE, plan_for=TEXT,
        rules=sequence(record(ShopRule, rule=TEXT, amount=TEXT, column=TEXT, value=TEXT, category=TEXT)),
    )  # fmt: skip


def project_codec(origin: Codec, model: Codec, history: Codec, checked: Callable[[Plan], Plan]) -> Codec:
    """The codec of a project, given those of the parts that one file shares by number."""
    one = record(Row, cells=mapping(scalar(str, float, int, bool, type(None))), origins=sequence(origin))
    rows = sequence(one)
    draft = record(
        Draft,
        items=rows,
        categories=rows,
        substitution=rows,
        shelves=rows,
        settings=one,
        positions=rows,
        rules=rows,
        history=optional(history),
    )
    unchecked = record(
        Plan, model=model, facings=INTS, placements=optional(sequence(_PLACEMENT)), run=_SEARCH, notes=_NOTES,
        pinned=sequence(TEXT, frozenset), new_boards=optional(sequence(_BOARD)),
    )  # fmt: skip
    plan = Codec(unchecked.write, lambda value: checked(unchecked.read(value)))
    return record(
        Project, draft=draft, plan=optional(plan),
        scenarios=sequence(record(Scenario, name=TEXT, plan=plan)), settings=_SETTINGS, photos=mapping(BYTES),
    )  # fmt: skip
