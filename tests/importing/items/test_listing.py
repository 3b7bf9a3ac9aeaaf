"""A table as one entry for each item."""

import pytest

from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.taxed_shop import UNITS, table


def test_a_round_code_is_ruined_only_if_several_items_share_it(tmp_path):
    text = "Receipt,EAN,Item,Qty\n1,4260000000000,Tea,1\n2,4260000000000,{},2"
    assert Read(text_file(tmp_path, text.format("Tea"))).column("barcode") == ["4260000000000"]
    assert Read(text_file(tmp_path, text.format("Salt"))).column("barcode") == [None, None]


def test_ruined_skus_are_never_merged(tmp_path):
    read = Read(text_file(tmp_path, "Receipt,SKU,Item,Qty\n1,2.1E+11,Tea,1\n2,2.1E+11,Salt,2\n3,2.1E+11,Tea,4"))
    assert dict(zip(read.column("sku"), read.column("units_sold"), strict=True)) == {"Tea": 5, "Salt": 2}
    assert read.said("rounded off").cell == "B2"


@pytest.mark.parametrize(
    "texts",
    [
        [table("Date,Item,Qty", "2026-03-02,{name},-{units}")],
        [table("Item,Sold,Void", "{name},{units},{rate}")],
        [table("Order ID,Item,Quantity (- Refund)", "1,{name},{units}")],
        [table("Date,Item,Qty", "2026-03-02,{name},{units}") + "\n2026-03-03,Soup,5012345678900"],
        [table("Item,Sold", "{name},{units}") + f"\nWhole period,{sum(UNITS)}"],
        [table("Order ID,Item,Qty,Cancelled at", "1,{name},{units},") + "\n2,Soup,1,2026-03-02\n2,Cocoa,1,"],
        [table("Item,Sold", "{name},{units}").replace(",31", ",30"), "Item,Sold,Discounts\nOat milk,1,0"],
    ],
)
def test_units(tmp_path, texts):
    assert read_texts(tmp_path, *texts).column("units_sold") == UNITS
