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
