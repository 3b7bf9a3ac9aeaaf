"""Figures that make no sense for a shop are cured or asked about."""

import pytest

from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.taxed_shop import PRICE_LIST, PROFITS, profits, table
from tests.helpers.tea_shop import SHOP, figures


def test_a_tills_cost_of_zero_is_reported(tmp_path):
    assert Read(text_file(tmp_path, "SKU,Price,Cost\nA,2,1\nB,2,0.00")).said("Cost is 0").cell == "C3"


WHOLE = {
    "net prices beside a rate": """Name;Preis;EK;MwSt %;Absatz
        Black tea;4,00;3,00;40;6\nGreen tea;5,00;3,50;50;3\nSea salt;1,50;0,50;0;10""",
    "sales tax by its name": """Name,Price,Cost,Sales Tax %,Sold
        Black tea,4,3,6,6\nGreen tea,5,3.5,6,3\nSea salt,1.5,0.5,0,10""",
    "sales tax by its rate": """Name,Price,Cost,Tax rate,Sold
        Black tea,4,3,8.875%,6\nGreen tea,5,3.5,8.875%,3\nSea salt,1.5,0.5,0%,10""",
    "cost of an outer": """Description,Outer,Trade price,RRP,Sold
        Black tea,12,36.00,4.00,6\nGreen tea,6,21.00,5.00,3\nSea salt,20,10.00,1.50,10""",
    "case in the pack size": """Description,Pack size,Cost,Retail,Sold
        Black tea,12 x 250g,36.00,4.00,6\nGreen tea,6x100g,21.00,5.00,3\nSea salt,20 x 1kg,10.00,1.50,10""",
    "case cost beside Pack": """Description,Pack,Case cost,Retail,Sold
        Black tea,12,36.00,4.00,6\nGreen tea,6,21.00,5.00,3\nSea salt,20,10.00,1.50,10""",
}  # fmt: skip


@pytest.mark.parametrize("case", WHOLE)
def test_one_kind_of_file(tmp_path, case):
    assert figures(read_texts(tmp_path, WHOLE[case])) == SHOP


def test_tax_that_counts_as_profit_is_reported(tmp_path):
    assert read_texts(tmp_path, table("Item,Price inc VAT,Cost", "{name},{shelf:.2f},{cost}")).said("counts as profit")
    text = table("Item,Sold,Gross sales,Taxes,Gross profit", "{name},{units},{gross:.2f},{tax:.2f},{costs:.2f}")
    assert read_texts(tmp_path, text).said("counts as profit")


def test_a_few_costs_by_the_case(tmp_path):
    text = table("Item,Price,Case pack,Cost", "{name},{price},10,{cost}").replace("10,1.2", "10,12")
    result = read_texts(tmp_path, text)
    assert result.said("twice the price")
    assert profits(result.draft) == PROFITS
    assert read_texts(tmp_path, PRICE_LIST.replace("2.0,1.2", "2.0,12")).said("twice the price")


def test_a_price_in_bare_pence(tmp_path):
    text = PRICE_LIST.replace("Soup,1.0", "Soup,100")
    assert read_texts(tmp_path, text).said("a hundred times")
    assert profits(read_texts(tmp_path, text, choices={"pence": "cents"}).draft) == PROFITS


def test_one_width_in_millimetres_is_reported(tmp_path):
    assert read_texts(tmp_path, "SKU,Width (cm)\nA,8\nB,6\nC,95\nD,7").said("millimetres")


def test_widths_that_belie_their_unit_are_mentioned(tmp_path):
    read = read_texts(tmp_path, "SKU,Width (cm)\nA,85\nB,120\nC,140")
    assert read.column("width_cm") == [85, 120, 140]
    assert read.said("The unit may be wrong").cell == "B1"
