"""Cases, weights, multi-buys and line totals as packs."""

import pytest

from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.tea_shop import SHOP, assert_sales_of_the_shop, figures


def test_receipts_with_a_row_for_each_unit(tmp_path):
    read = Read(text_file(tmp_path, "Receipt,SKU,Price\n1,A,2\n1,B,3\n2,A,2"))
    assert read.column("units_sold") == [2, 1]
    assert read.questions


WHOLE = {
    "multi-buys in the cell": """Name,Price,Cost,Sold
        Black tea,2 for $8,3,6\nGreen tea,$5.00,3.5,3\nSea salt,4/6.00,0.5,10""",
    "multi-buys by Qty": """Name,Move,Qty,Price,Cost
        Black tea,6,2,8.00,3\nGreen tea,3,1,5.00,3.5\nSea salt,10,1,1.50,0.5""",
    "line totals as price": """Date,Receipt,Item,Qty,Price,Cost
        2026-03-02,1,Black tea,1,4,3\n2026-03-02,1,Sea salt,4,6,2\n2026-03-03,2,Black tea,5,20,15
        2026-03-04,3,Green tea,3,15,10.5\n2026-03-04,3,Sea salt,6,9,3""",
    "weighed goods by their unit": """Name,Price,Cost,Sold
        Black tea,4,3,6 pcs\nGreen tea,5,3.5,3 pcs\nApples,2,1,14.25 kg\nSea salt,1.5,0.5,10 pcs""",
    "weighed goods by a flag": """Name,Sold by weight,Price,Cost,Sold
        Black tea,N,4,3,6\nGreen tea,N,5,3.5,3\nApples,Y,2,1,14\nSea salt,N,1.5,0.5,10""",
}  # fmt: skip


@pytest.mark.parametrize("case", WHOLE)
def test_one_kind_of_file(tmp_path, case):
    assert figures(read_texts(tmp_path, WHOLE[case])) == SHOP


SALES = {
    "a row for each pack": "\n".join(
        ["Time stamp,Product", *(f"2026-03-0{1 + n % 7} 10:00,{k}" for k, v in SHOP.items() for n in range(v[2]))]
    ),
    "a row for each pack, with its price": "\n".join(
        ["Date,Item,Amount", *(f"2026-03-0{1 + n % 7},{k},{v[0]}" for k, v in SHOP.items() for n in range(v[2]))]
    ),
    "takings alone": "SKU,Revenue\nT1,24\nT2,15\nS1,15",
    "takings by day, and no units": """Date,SKU,Price,Net sales\n2026-03-02,T1,4,8\n2026-03-03,T1,4,16
        2026-03-03,T2,5,15\n2026-03-04,S1,1.5,15""",
}  # fmt: skip


@pytest.mark.parametrize("case", SALES)
def test_sales_beside_a_catalogue(tmp_path, case):
    assert_sales_of_the_shop(tmp_path, SALES[case])


def test_equal_rows_without_a_quantity_or_a_date_are_a_question(tmp_path):
    text = "Item,Price\n" + "Tea,4\n" * 4 + "Salt,1\n" * 3
    assert Read(text_file(tmp_path, text, "sales.csv")).column("units_sold") == [4, 3]
    read = Read(text_file(tmp_path, text))
    assert read.column("units_sold") == [None, None] and read.said("There is no quantity")


def test_receipts_that_are_mostly_in_fractions_are_asked_about(tmp_path):
    assert Read(text_file(tmp_path, "Receipt,Item,Qty\n1,Leek,0.25\n2,Kale,0.4\n3,Salt,1")).said("perhaps by weight")


def test_money_without_a_quantity_does_not_raise_the_price(tmp_path):
    read = Read(text_file(tmp_path, "Receipt,Item,Qty,Total\n1,Tea,,30\n2,Tea,5,10\n3,Salt,1,1"))
    assert (read.column("units_sold"), read.column("price")) == ([5, 1], [2, 1])
    assert read.said("Fill in the quantity").cell == "C2"
