"""Choosing among several columns for one field."""

from tests.helpers.shop_files import HEADER, ROWS, Read, read_texts, text_file, workbook
from tests.helpers.taxed_shop import table
from tests.helpers.tea_shop import CATALOGUE, SHOP, figures


def test_a_misspelt_or_wordy_header_is_read_but_asked_about(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Catgory,Widht (cm),Price Market Square,Units sold in March\n1,Tea,8,4,9"))
    assert read.cells == [{"sku": "1", "category": "Tea", "width_cm": 8, "price": 4, "units_sold": 9}]
    assert len(read.questions) == 4


def test_two_columns_for_one_field_are_asked_about(tmp_path):
    read = Read(text_file(tmp_path, "SKU,Price [North],Price [South]\n1,4,5"))
    assert read.questions == [read.said("could each be Price")]
    assert Read(tmp_path / "items.csv", mapping={"Price [South]": "Price"}).column("price") == [5]


def test_the_length_of_a_board(tmp_path):
    def read(*shelves):
        return Read(workbook(tmp_path, {"Items": [HEADER, *ROWS], "Shelves": shelves}))

    assert read(["Level", "Bay", "Length (mm)"], [1, 1, 900]).draft.shelves[0].get("width_cm") == 90
    both = read(["Level", "Bay", "Length (mm)", "Width (mm)"], [1, 1, 900, 400])
    assert "could each be Width" in both.questions[0].message


def test_a_column_for_each_shop_is_asked_about(tmp_path):
    sales = "SKU,Qty sold [North],Qty sold [South]\nT1,6,1\nT2,3,1\nS1,10,1"
    result = read_texts(tmp_path, [CATALOGUE, sales])
    assert figures(result) == SHOP
    assert result.questions


def test_a_web_shops_own_types_and_grams_are_read(tmp_path):
    line = "{name},Food > Groceries,Group {rate},{units}00,{price}"
    result = read_texts(tmp_path, table("Title,Product Category,Type,Variant Grams,Variant Price", line))
    assert (set(result.column("category")), result.column("weight_kg")[0]) == ({"Group 20", "Group 5"}, 3.1)
