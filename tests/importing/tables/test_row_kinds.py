"""Telling rows of data from headings, totals and remarks."""

import pytest

from tests.helpers.shop_files import CELLS, HEADER, ROWS, Read, read_texts, text_file, workbook
from tests.helpers.taxed_shop import table
from tests.helpers.tea_shop import SHOP, figures


def test_items_called_total_are_items(tmp_path):
    read = Read(text_file(tmp_path, "Item,Category,Price\nTotal yoghurt,Dairy,2\nColgate Total,Teeth,3\nTotal,,5"))
    assert read.column("name") == ["Total yoghurt", "Colgate Total"]
    read = Read(text_file(tmp_path, "Item,Sold\nTotal yoghurt 5%,2\nColgate Total,3\nTotal,5"))
    assert read.column("units_sold") == [2, 3]


def test_headings_that_carry_their_groups_sums(tmp_path):
    text = """Артикул;Номенклатура;Количество;Выручка;Себестоимость
        ;Чай;30;3 900,00;2 600,00
        A1;Чай чёрный;20;2 400,00;1 600,00
        A2;Чай зелёный;10;1 500,00;1 000,00
        ;Итого по группе Чай;30;3 900,00;2 600,00
        ;Соль;4;180,00;120,00
        B1;Соль;4;180,00;120,00
        Итого;;34;4 080,00;2 720,00"""
    read = Read(text_file(tmp_path, text))
    assert read.column("category") == ["Чай", "Чай", "Соль"]
    assert (read.column("price"), read.column("cost")) == ([120, 150, 45], [80, 100, 30])


def test_an_item_that_lacks_a_code_or_a_width_is_no_heading(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Item,Sold\n,Carrier bag,90\nA,Tea,7\nB,Salt,2"))
    assert (read.column("units_sold"), read.column("category")) == ([90, 7, 2], [None] * 3)
    assert Read(text_file(tmp_path, "Item,Width (cm)\nTea,\nSalt,8")).column("name") == ["Tea", "Salt"]


@pytest.mark.parametrize("line", ["{0},{1}", "{1},{0}"])
def test_headings_that_carry_the_branch_as_every_row_does(tmp_path, line):
    rows = [",Tea,,", "A1,Black,4,5", "A2,Green,3,6", ",Salt,,", "B1,Sea,1,7"]
    lines = [line.format("SKU,Name,Price,Sold", "Branch"), *(line.format(row, "North") for row in rows)]
    read = Read(text_file(tmp_path, "\n".join(lines)))
    assert (read.column("sku"), read.column("category")) == (["A1", "A2", "B1"], ["Tea", "Tea", "Salt"])


def test_groups_within_groups(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Item,Sold\n,Food,9\n,Tea,7\nA,Black,3\nB,Green,4\n,Salt,2\nC,Sea,2"))
    assert read.column("category") == ["Tea", "Tea", "Salt"]


def test_headings_above_rows_that_have_their_own_category(tmp_path):
    read = Read(workbook(tmp_path, [HEADER, ["Hot drinks"], *ROWS]))
    assert read.cells == CELLS


def test_a_row_pushed_sideways_is_an_error(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Name,Price,Cost,Sold\n1,Tea,4,3,9\n2,Salt,2,50,1,"))
    assert read.said("6 cells under 5 headers", "error").cell == "F3"
    assert read.column("sku") == ["1"]


WHOLE = {
    "totals in the last text column": """Code,Name,Supplier,Price,Cost,Sold
        T1,Black tea,Hill,4,3,6\nT2,Green tea,Hill,5,3.5,3\nS1,Sea salt,Bay,1.5,0.5,10\n,,Grand Total,10.5,7,19""",
    "total under the row numbers": """No,Code,Name,Price,Cost,Sold
        1,T1,Black tea,4,3,6\n2,T2,Green tea,5,3.5,3\n3,S1,Sea salt,1.5,0.5,10\nTotal,,3 items,3.5,2.33,19""",
    "a pivot table with subtotals": """Category,Item,Sum of Units sold,Average of Price,Average of Cost
        Tea,Black tea,6,4,3\n,Green tea,3,5,3.5\nTea Total,,9,4.5,3.25\nSalt,Sea salt,10,1.5,0.5
        Salt Total,,10,1.5,0.5\nGrand Total,,19,3.5,2.33""",
    "headings that add up prices": """Product,Reference,Sales price,Cost,Sold
        Tea,,9,6.5,9\nBlack tea,T1,4,3,6\nGreen tea,T2,5,3.5,3\nSalt,,1.5,0.5,10\nSea salt,S1,1.5,0.5,10""",
    "an indented pivot with codes": """,Total,,\n,Qty Invoiced,Untaxed Total,Margin
        Total,19,54,20.5\nAll / Tea,9,39,10.5\n[T1] Black tea,6,24,6\n[T2] Green tea,3,15,4.5
        All / Salt,10,15,10\n[S1] Sea salt,10,15,10""",
    "an accounts summary": """Corner Shop\nSales by Item Summary\n,,Qty,Amount,% of Sales,Avg Price,COGS
        Inventory,,,,,,\n,Black tea,6,24.00,44%,4.00,18.00\n,Green tea,3,15.00,28%,5.00,10.50
        ,Sea salt,10,15.00,28%,1.50,5.00\nTotal Inventory,,19,54.00,100%,,33.50\nTOTAL,,19,54.00,100%,,33.50""",
}  # fmt: skip


@pytest.mark.parametrize("case", WHOLE)
def test_one_kind_of_file(tmp_path, case):
    assert figures(read_texts(tmp_path, WHOLE[case])) == SHOP


def test_a_small_row_without_a_name_is_no_total(tmp_path):
    result = read_texts(tmp_path, table("Item,Sold,Net sales", "{name},{units},{net:.2f}") + "\n,3,12.00")
    assert result.said("Left out as remarks") and not result.imported.totals
