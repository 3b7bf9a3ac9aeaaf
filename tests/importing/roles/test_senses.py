"""Columns of codes and quantities whose headers could mean two things."""

import pytest

from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.taxed_shop import ITEMS


def test_a_size_is_a_width_only_if_it_is_in_lengths(tmp_path):
    assert Read(text_file(tmp_path, "SKU,Size\nA,60x180x60 mm")).column("width_cm") == [6]
    assert Read(text_file(tmp_path, "SKU,Size\nA,6 x 330ml")).column("size") == ["6 x 330ml"]


@pytest.mark.parametrize("header", ["Qty.", "Quantity", "Menge", "Количество"])
def test_a_catalogues_quantity_is_stock(tmp_path, header):
    read = Read(text_file(tmp_path, f"System ID,Custom SKU,Item,{header},Price\n210001,,Tea,40,4\n210002,,Salt,3,1"))
    assert read.column("sku") == ["210001", "210002"]
    assert "Units sold" in read.checked.missing
    assert read.said("taken for stock").cell == "D1"
    assert Read(tmp_path / "items.csv", mapping={header: "units sold"}).column("units_sold") == [40, 3]


def test_a_sales_reports_quantity_is_sales(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Qty,Net sales,Gross profit\nA,4,10.00,4.00\nB,2,3.00,1.00"))
    assert (read.column("units_sold"), read.column("price"), read.column("cost")) == ([4, 2], [2.5, 1.5], [1.5, 1])


def test_sales_beside_a_stock_quantity(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Price,Quantity,Sales\nA,2.50,40,7\nB,1.50,90,12"))
    assert read.column("units_sold") == [7, 12]
    assert read.questions


def test_receipts_whose_id_is_the_line_and_whose_price_is_its_total(tmp_path):
    text = "ID,Date,Product,Qty,Price\n1,2026-01-01,Tea,1,2\n2,2026-01-02,Tea,3,6\n3,2026-01-02,Tea,2,4"
    read = Read(text_file(tmp_path, text))
    assert read.cells == [{"sku": "Tea", "name": "Tea", "units_sold": 6, "units_reported": 6, "price": 2}]
    assert read.said("rises with the quantity")
    assert Read(tmp_path / "items.csv", choices={"price": "each"}).column("price") == [pytest.approx(28 / 6)]


def test_a_kind_of_record_is_no_category(tmp_path):
    assert Read(text_file(tmp_path, "SKU,Type,Price\nA1,simple,1\nA2,variation,2")).column("category") == [None, None]


def test_order_numbers_under_name(tmp_path):
    text = """Name,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku
        #1001,2,Jam,3.00,J1
        #1001,1,Honey,5.00,J2
        #1002,3,Jam,3.00,J1"""
    read = Read(text_file(tmp_path, text))
    assert (read.column("name"), read.column("units_sold")) == (["Jam", "Honey"], [5, 1])


def test_whole_sales_that_are_multiples_of_the_price_are_money(tmp_path):
    rows = "\n".join(f"A{n},{100 + 7 * n},{(100 + 7 * n) * n}" for n in range(1, 9))
    read = Read(text_file(tmp_path, "SKU,Price,Sales\n" + rows))
    assert read.column("units_sold") == list(range(1, 9))
    assert "read as Gross sales, since “Sales” is a multiple of “Price”" in read.questions[0].message


def test_a_type_that_never_changes_is_no_category(tmp_path):
    result = read_texts(tmp_path, "SKU,Item type,Price\nA,Inventory,1\nB,Inventory,2\nC,Inventory,3")
    assert result.column("category") == [None] * 3


def test_the_number_of_a_line_is_no_sku(tmp_path):
    lines = [f"{order},{n + 1},{ITEMS[(order + n) % 8][0]},1" for order in range(8) for n in range(2)]
    assert read_texts(tmp_path, "\n".join(["Order ID,Item #,Item name,Qty", *lines])).column("units_sold") == [2] * 8
