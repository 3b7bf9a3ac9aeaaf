"""Names and categories as tills write them."""

import pytest

from tests.helpers.shop_files import CELLS, HEADER, ROWS, Read, read_texts, text_file, workbook


def test_categories_merged_down_or_named_once(tmp_path):
    rows = [HEADER, ROWS[0], [*ROWS[1][:2], None, *ROWS[1][3:]], ROWS[2]]
    assert Read(workbook(tmp_path, rows, edit=lambda book: book.active.merge_cells("C2:C3"))).cells == CELLS
    assert Read(workbook(tmp_path, rows)).said("Category is empty").cell == "C3"
    read = Read(text_file(tmp_path, "Category,Item,Price\nTea,A,1\n,B,1\n,C,1\nSalt,D,1\n,E,1"))
    assert read.column("category") == ["Tea"] * 3 + ["Salt"] * 2


def test_a_web_shops_variants(tmp_path):
    text = """Handle,Title,Body (HTML),Vendor,Product Category,Type,Option1 Value,Variant SKU,Variant Inventory Qty,Variant Price,Variant Compare At Price,Variant Barcode,Cost per item
        tea,Tea,"<p>Fine,
        very fine</p>",Hill,,Drinks,100 g,T1,40,4.00,5.00,'0012345678905,3.00
        tea,,,,,,400 g,T4,8,12.00,,,9.00
        tea,,,,,,,,,,,,
        salt,Salt,,Sea,,Spices,Default Title,,3,1.00,,,0.50"""  # noqa: E501
    read = Read(text_file(tmp_path, text))
    assert read.column("name") == ["Tea 100 g", "Tea 400 g", "Salt"]
    assert read.column("sku") == ["T1", "T4", "Salt"]
    assert read.column("category") == ["Drinks", "Drinks", "Spices"]
    assert (read.column("price"), read.column("units_sold")) == ([4, 12, 1], [None] * 3)


def test_short_groups_closed_by_subtotals(tmp_path):
    text = "Category,SKU,Price,Qty sold\nTea,A1,4,4\n,A2,5,5\nTea Total,,,9\nSalt,A3,2,6\nSalt Total,,,6"
    assert Read(text_file(tmp_path, text)).column("category") == ["Tea", "Tea", "Salt"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Category", ["Food > Tea", "Food > Tea", "Food > Salt"]),
        ("Product Category", ["All / Saleable / Tea", "All / Saleable / Tea", "All / Saleable / Salt"]),
        ("Category L1,Category L2", ["Food,Tea", "Food,Tea", "Food,Salt"]),
        ("Department,Type", ["Tea,Standard", "Tea,Standard", "Salt,Standard"]),
        ("Product type,Tags,Family", ["Physical,a,Tea", "Physical,b,Tea", "Physical,c,Salt"]),
    ],
)
def test_categories(tmp_path, header, cells):
    text = "\n".join([f"SKU,{header},Price", *(f"A{n},{cell},2" for n, cell in enumerate(cells))])
    assert read_texts(tmp_path, text).column("category") == ["Tea", "Tea", "Salt"]
