"""Which item of one file is which of another."""

import pytest

from tests.helpers.shop_files import read_texts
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


@pytest.mark.parametrize("header", ["Barcode", "SKU"])
@pytest.mark.parametrize(
    ("listed", "sold"),
    [
        ("010000003406", "01034006"),
        ("01034006", "010000003406"),
        ("10000003406", "1034006"),
        ("01000000340", "01034006"),
    ],
)
def test_a_short_upc_matches_its_long_form_as_it_does_for_the_scanner(tmp_path, header, listed, sold):
    catalogue = f"{header},Name,Price\n{listed},Oat crackers,2\n011000003410,Ginger thins,3"
    read = read_texts(tmp_path, catalogue, f"{header},Qty sold\n{sold},30\n011000003410,12")
    assert read.column("units_sold") == [30, 12]
