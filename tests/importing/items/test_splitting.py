"""Tables that hold several shops or years."""

import pytest

from tests.helpers.shop_files import read_texts
from tests.helpers.tea_shop import CATALOGUE, SHOP, assert_sales_of_the_shop, figures

SALES = {
    "years in rows": "Year,SKU,Sold\n2025,T1,9\n2025,T2,1\n2025,S1,2\n2026,T1,6\n2026,T2,3\n2026,S1,10",
}  # fmt: skip


@pytest.mark.parametrize("case", SALES)
def test_sales_beside_a_catalogue(tmp_path, case):
    assert_sales_of_the_shop(tmp_path, SALES[case])


@pytest.mark.parametrize("header", ["Branch", "store_nbr", "Trader"])
def test_one_of_several_shops_is_chosen(tmp_path, header):
    sales = f"{header},SKU,Sold\n7,T1,1\n7,T2,1\n7,S1,1\n12,T1,6\n12,T2,3\n12,S1,10"
    assert read_texts(tmp_path, [CATALOGUE, sales]).said("stores")
    assert figures(read_texts(tmp_path, [CATALOGUE, sales], choices={"shop": "12"})) == SHOP


@pytest.mark.parametrize("header", ["Variation", "Size", "Zz"])
def test_sizes_that_share_a_code_are_items_of_their_own(tmp_path, header):
    text = f"Code,Name,{header},Sold\n41,Hill tea,3-pack,30\n41,Hill tea,20-pack,8\n63,Tin,,12"
    read = read_texts(tmp_path, text)
    assert read.column("sku") == ["41 3-pack", "41 20-pack", "63"]
    assert read.column("name") == ["Hill tea 3-pack", "Hill tea 20-pack", "Tin"]
    assert read.said("has several values for 1 item").cell == "C1"
    assert read_texts(tmp_path, text, choices={"sizes": "together"}).column("units_sold") == [38, 12]


def test_sizes_are_added_up_for_a_catalogue_that_has_only_their_code(tmp_path):
    sales = "Date,Code,Variation,Qty\n2026-03-02,41,Red,3\n2026-03-03,41,Blue,4"
    read = read_texts(tmp_path, "Code,Name,Price\n41,Mug,5", sales)
    assert read.column("units_sold") == [7] and read.said("has several values")


def test_receipts_under_an_unknown_column_of_shops_are_a_question(tmp_path):
    lines = [f"{n // 2},2026-03-0{1 + n % 3},{['North', 'South'][n // 12]},{1 + n % 2},A{n % 2},1" for n in range(24)]
    text = "\n".join(["Receipt,Date,Zz,Yy,SKU,Qty", *lines])
    assert read_texts(tmp_path, text).said("“Zz” has 2 values that may be stores")
    assert read_texts(tmp_path, text, choices={"shop": "North"}).column("units_sold") == [6, 6]


def test_a_year_without_sales_drops_no_item(tmp_path):
    read = read_texts(tmp_path, "Code,Price,Year\nP1,9,2001\nP1,9,2002\nP2,7,2011\nP2,7,2012")
    assert read.column("sku") == ["P1", "P2"]


def test_the_name_of_a_till_is_no_size(tmp_path):
    read = read_texts(tmp_path, "Receipt,Zz,Item,Qty\n1,Mall x1366,Tea,1\n2,Park x1367,Tea,2\n3,Park x1367,Salt,2")
    assert read.column("units_sold") == [3, 2]
