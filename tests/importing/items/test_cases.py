"""Sales that are counted in cases or boxes."""

import pytest

from tests.helpers.shop_files import read_texts
from tests.helpers.tea_shop import assert_sales_of_the_shop


@pytest.mark.parametrize(
    "sales",
    [
        "SKU,UOM,Qty sold\nT1,CS,1\nT1,EA,3\nT2,EA,3\nS1,Case of 10,1",
        "SKU,Cases sold,Singles sold\nT1,2,0\nT2,0,3\nS1,1,5",
        "SKU,Sold\nT1,2 cases\nT2,3 each\nS1,10 bottles",
    ],
)
def test_cases_beside_a_catalogue(tmp_path, sales):
    assert_sales_of_the_shop(tmp_path, sales)


def test_a_box_holds_as_many_as_its_price_says(tmp_path):
    read = read_texts(tmp_path, "Receipt,SKU,Qty,UOM,Price\n1,A,6,pcs,2\n2,A,2,Box,24\n3,B,3,Box,5")
    assert (read.column("units_sold"), read.column("price")) == ([30, 3], [2, 5])
    assert read.said("counts cases in 1 row, as “Box”")
