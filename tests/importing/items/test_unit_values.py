"""One unit's price and profit, from the figures that a file gives."""

from datetime import date

import pytest

from shelfplanner.importing.updating import update_draft
from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.taxed_shop import PROFITS, profits, table
from tests.helpers.tea_shop import SHOP, figures


def test_refunds_are_taken_off_before_totals_are_shared(tmp_path):
    text = "SKU,Items sold,Gross sales,Items refunded,Net sales,Cost of goods,Margin\nA,5,10.00,1,8.00,4.00,50.00%"
    read = Read(text_file(tmp_path, text))
    assert read.cells == [{"sku": "A", "units_sold": 4, "price": 2, "cost": 1, "price_source": "average"}]


@pytest.mark.parametrize(
    ("header", "cells", "profit"),
    [
        ("Price,Markup %", "5,25", 1), ("Price,unit_margin", "5,1.5", 1.5), ("Price,Margin", "5,30", 1.5),
        ("Price,Margin", "5,$1.50", 1.5), ("Price,Cost,VAT", "6,4,20%", 1), ("Price ex VAT,Cost,VAT %", "5,4,20", 1),
        ("Price incl. VAT,Price ex VAT,Cost", "6,5,4", 1), ("Cost,Markup", "4,25", 1),
        ("Price,Cost,Margin", "3,2,33%", 1),
        ("Price,Cost,Tax", "5,4,$0.35", 1), ("Price,Cost,MwSt", "11.9,9,19", 1),
    ],
)  # fmt: skip
def test_ways_to_state_the_profit(tmp_path, header, cells, profit):
    read = Read(text_file(tmp_path, f"Code,Category,Width cm,Sold,{header}\nA,Tea,8,1,{cells}"))
    assert read.checked.store.items[0].unit_profit == pytest.approx(profit)


@pytest.mark.parametrize(
    "columns",
    [
        "Price incl VAT,Cost incl VAT,VAT %\nA1,Tea,5,4,12,6,20",
        "Price ex VAT,Cost incl VAT,VAT %\nA1,Tea,5,4,10,6,20",
        "Price incl VAT,Price ex VAT,Cost incl VAT\nA1,Tea,5,4,12,10,6",
        "Sales ex VAT,Cost of sales,VAT %\nA1,Tea,5,4,40,20,20",
        "Sales incl VAT,Cost of sales,VAT %\nA1,Tea,5,4,48,20,20",
    ],
)
def test_tax_comes_off_exactly_once(tmp_path, columns):
    read = Read(text_file(tmp_path, "SKU,Category,Width (cm),Units sold," + columns))
    assert read.checked.store.items[0].unit_profit == pytest.approx(5)


@pytest.mark.parametrize(
    ("columns", "differ"),
    [
        ("Price (EUR),Cost (USD)\nA1,4,3", True),
        ("قیمت فروش (تومان),قیمت خرید (ریال)\nA1,4,30", True),
        ("Price,Cost\nA1,€4,$3", True),
        ("Price (Euro),Cost (EUR)\nA1,4,3", False),
        ("Price (€),Cost (EUR)\nA1,4,3", False),
        ("Price,Cost\nA1,$4,3", False),
    ],
)
def test_two_currencies_are_reported(tmp_path, columns, differ):
    problems = Read(text_file(tmp_path, "SKU," + columns)).checked.problems
    assert any("different currencies" in problem.message for problem in problems) == differ


WHOLE = {
    "prices said to be net": """Name,Price (ex VAT),Cost,VAT rate,Sold
        Black tea,4,3,20%,6\nGreen tea,5,3.5,20%,3\nSea salt,1.5,0.5,5%,10""",
    "returns in a column": """Name,Price,Cost,Qty sold,Qty returned
        Black tea,4,3,8,-2\nGreen tea,5,3.5,3,\nSea salt,1.5,0.5,11,1""",
}  # fmt: skip


@pytest.mark.parametrize("case", WHOLE)
def test_one_kind_of_file(tmp_path, case):
    assert figures(read_texts(tmp_path, WHOLE[case])) == SHOP


TAXED_SALES = table("Item,Qty,Sales inc VAT,Sales ex VAT", "{name},{units},{gross:.2f},{net:.2f}")


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("Artikel,Menge,Umsatz brutto,Umsatz netto,Wareneinsatz", "{gross:.2f},{net:.2f},{costs:.2f}"),
        ("Item,Items sold,Net sales,Tax,Gross sales,COGS", "{net:.2f},{tax:.2f},{gross:.2f},{costs:.2f}"),
        ("Item,Qty,Sales inc VAT,VAT amount,Cost of sales", "{gross:.2f},{tax:.2f},{costs:.2f}"),
        ("Item,Sold,Total,Tax,Subtotal,Unit cost", "{gross:.2f},{tax:.2f},{net:.2f},{cost}"),
        ("Item,Sold,Takings,VAT,Unit cost", "{gross:.2f},{tax:.2f},{cost}"),
        ("Item,Sold,Gross sales,Tax,Unit cost", "{net:.2f},{tax:.2f},{cost}"),
        ("Item,Sold,Value incl VAT,Value excl VAT,Unit cost", "{gross:.2f},{net:.2f},{cost}"),
        ("Item,Net quantity,Gross sales,Net sales,Total cost", "{gross:.2f},{net:.2f},{costs:.2f}"),
        ("Item,Sold,Price inc VAT,Cost,VAT", "{shelf:.2f},{cost},Rate ({rate}%)"),
        ("Item,Sold,Price inc VAT,Cost,VAT", "{shelf:.2f},{cost},{share}"),
        ("Item,Sold,Price,Cost,Margin %", "{price},{cost},{markup:.1f}"),
        ("Item,Sold,Revenue,Profit", "{net:.2f},{each:.2f}"),
        ("Item,Qty,Net sales,COGS", "{net:.2f},-{costs:.2f}"),
    ],
)
def test_profit_on_one_unit(tmp_path, header, line):
    assert profits(read_texts(tmp_path, table(header, "{name},{units}," + line)).draft) == PROFITS


@pytest.mark.parametrize("price", ["{price}", "{shelf:.2f}"])
def test_tax_from_takings_comes_off_only_a_price_that_holds_it(tmp_path, price):
    catalogue = table("Item,Price,Cost", f"{{name}},{price},{{cost}}")
    assert profits(read_texts(tmp_path, TAXED_SALES, catalogue).draft) == PROFITS
    project = read_texts(tmp_path, catalogue).draft
    sales = read_texts(tmp_path, TAXED_SALES, first_day=date(2026, 3, 2), days=7).imported
    assert profits(update_draft(project, sales, False).draft) == PROFITS
