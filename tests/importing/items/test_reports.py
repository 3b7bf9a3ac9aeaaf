"""Several sales reports as one."""

import pytest

from tests.helpers.shop_files import read_texts
from tests.helpers.tea_shop import SHOP, assert_sales_of_the_shop, figures

WHOLE = {
    "three months in any order": (
        "Item,Items sold,Net sales,Cost of goods\nBlack tea,1,6.00,2.00\nSea salt,10,15.00,5.00",
        "Item,Items sold,Net sales,Cost of goods\nGreen tea,3,15.00,10.50\nBlack tea,2,9.00,7.00",
        "Item,Items sold,Net sales,Cost of goods\nBlack tea,3,9.00,9.00",
    ),
    "months with margins": (
        "Item,Qty sold,Price,Margin %\nBlack tea,4,3.00,0\nSea salt,10,1.50,66.6667",
        "Item,Qty sold,Price,Margin %\nBlack tea,2,6.00,50\nGreen tea,3,5.00,30",
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", WHOLE)
def test_one_kind_of_file(tmp_path, case):
    assert figures(read_texts(tmp_path, WHOLE[case])) == SHOP


SALES = {
    "exports that overlap": (
        "Date,SKU,Qty\n2026-03-04,T1,4\n2026-03-05,S1,3\n2026-03-06,T2,3\n2026-03-06,S1,7",
        "Date,SKU,Qty\n2026-03-02,T1,2\n2026-03-04,T1,4\n2026-03-05,S1,3",
    ),
    "two tills on the same days": (
        "Date,Receipt,SKU,Qty\n2026-03-02,A1,T1,2\n2026-03-03,A2,S1,5",
        "Date,Receipt,SKU,Qty\n2026-03-02,B1,T1,4\n2026-03-03,B2,S1,5\n2026-03-03,B2,T2,3",
    ),
}  # fmt: skip


@pytest.mark.parametrize("case", SALES)
def test_sales_beside_a_catalogue(tmp_path, case):
    assert_sales_of_the_shop(tmp_path, SALES[case])
