"""Sheets with a column for each product."""

import pytest

from tests.helpers.tea_shop import assert_sales_of_the_shop

SALES = {
    "names as columns": """Week,Black tea,Green tea,Sea salt,Total
        2026-W10,2,1,4,7\n2026-W11,4,,3,7\n2026-W12,0,2,3,5\nTotal,6,3,10,19""",
    "products as columns, after a weekday": """Date,Weekday,T1,T2,S1
        02/03/2026,Mon,2,1,4\n03/03/2026,Tue,4,0,3\n13/03/2026,Fri,0,2,3""",
}  # fmt: skip


@pytest.mark.parametrize("case", SALES)
def test_sales_beside_a_catalogue(tmp_path, case):
    assert_sales_of_the_shop(tmp_path, SALES[case])
