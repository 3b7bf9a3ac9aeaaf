"""Which item of one file is which of another."""

import pytest

from tests.helpers.tea_shop import assert_sales_of_the_shop

SALES = {
    "a code after the name": "Product,Sold\nBlack tea 250g (T1),6\nGreen tea (100g) (T2),3\nSalt [S1],10",
    "a code before a dash": "Product,Sold\nT1 - Blk tea,6\nT2 - Grn tea,3\nS1 - Salt,10",
    "no check digits": "Scan code,Sold\n400638133393,6\n3600029145,3\n501234567890,10",
    "no check digits under a code": "Item code,Sold\n0400638133393,6\n0003600029145,3\n0501234567890,10",
}  # fmt: skip


@pytest.mark.parametrize("case", SALES)
def test_sales_beside_a_catalogue(tmp_path, case):
    assert_sales_of_the_shop(tmp_path, SALES[case])
