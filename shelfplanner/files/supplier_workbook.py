"""A plan's shelves as a workbook for a supplier.

Its columns are listed here one by one, so that none added elsewhere can bring costs, margins or profits with it.
Sales are left out too: beside the facings that a plan chose, they would hint at which lines earn most.
"""

import math
from pathlib import Path

from shelfplanner.analysis.shares import space_against_sales
from shelfplanner.analysis.tables import item_table, shelf_table
from shelfplanner.files.plan_workbook import SHELF_LIST, add_table
from shelfplanner.files.sheet_writing import new_workbook
from shelfplanner.plan import Plan
from shelfplanner.settings import ShouldStop
from shelfplanner.store.traits import traits_of

_SHELF_COLUMNS = ["aisle", "bay", "shelf", "position", "x_cm", "sku", "name", "category", "facings", "capacity"]
_SHELF_COLUMNS += ["barcode", "new"]
_ITEM_COLUMNS = ["sku", "name", "brand", "category", "barcode", "price", "today_facings", "facings", "width_cm"]
_BRAND_COLUMNS = ["brand", "today_width_cm", "width_cm", "today_space_share", "space_share"]


def write_supplier_plan(plan: Plan, path: str | Path, *, should_stop: ShouldStop | None = None) -> None:
    """Write what stands where, each item's facings and each brand's space. Errors are those of `write_plan`."""
    store = plan.store
    items = item_table(plan).assign(
        brand=[own.brand for own in traits_of(store)],
        barcode=[item.barcode for item in store.items],
        # A price that the shop does not charge may have been worked out from a cost or from takings.
        price=[math.nan if item.price_source else item.price for item in store.items],
    )
    is_listed = (items["width_cm"] > 0) | (items["width_cm"].notna() & (items["today_facings"] > 0))
    shelves = shelf_table(plan)
    brands = space_against_sales(plan, "brand").rename(columns={"name": "brand"})
    # The order by takings would rank the brands' sales.
    brands = brands.sort_values(["width_cm", "brand"], ascending=[False, True]).replace({"brand": {"": "Not given"}})
    with new_workbook(path, should_stop) as book:
        add_table(book, SHELF_LIST, shelves[_SHELF_COLUMNS], store.name)
        add_table(book, "Range", items.loc[is_listed, _ITEM_COLUMNS], store.name)
        add_table(book, "Space by brand", brands[_BRAND_COLUMNS], store.name)
