"""Several files as one store."""

from itertools import permutations

import pytest

from shelfplanner.importing.overview import item_figures
from shelfplanner.store.draft import Row
from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.taxed_shop import PROFITS, table


def test_a_variable_price_comes_from_the_sales(tmp_path):
    catalogue = text_file(tmp_path, "SKU,Category,Price\nA1,Dairy,variable\nA2,Dairy,1..5")
    read = Read(catalogue, text_file(tmp_path, "SKU,Items sold,Gross sales\nA1,2,8\nA2,2,3", "sales.csv"))
    assert read.column("price") == [4, "1..5"]
    read.said("Price was worked out")


def test_zero_gives_way_to_another_files_value(tmp_path):
    catalogue = "SKU,Name,Category,Price,Cost,Width (cm)\nT1,Black tea,Tea,4,0,0\nT2,Green tea,Tea,0,3.5,6"
    sales = "SKU,Sold,Net sales,COGS\nT1,6,24,18\nT2,3,15,0"
    result = read_texts(tmp_path, [catalogue, sales, "SKU,Width (cm)\nT1,8\nT2,0"])
    assert [result.column(key) for key in ("price", "cost", "width_cm")] == [[4, 5], [3, 3.5], [8, 6]]


@pytest.mark.parametrize("price", ["{shelf:.2f}", "{price}"])
def test_tax_on_top_of_sales_comes_off_only_a_price_that_holds_it(tmp_path, price):
    sales = table("Item,Net items sold,Gross sales,Net sales,Taxes", "{name},{units},{net:.2f},{net:.2f},{tax:.2f}")
    result = read_texts(tmp_path, table("Item,Price,Cost", f"{{name}},{price},{{cost}}"), sales)
    assert [item_figures(row, Row())[1] for row in result.draft.items] == PROFITS


CODED_CATALOGUE = """Product code,Barcode,Name,Category,Price,Cost
    001,05000012,Black tea,Tea,4.00,3.00
    002,05000029,Green tea,Tea,5.00,3.50
    003,05000036,Sea salt,Salt,1.00,0.60"""


@pytest.fixture
def catalogue(tmp_path):
    return text_file(tmp_path, CODED_CATALOGUE, "catalogue.csv")


def test_the_order_of_the_files_does_not_matter(tmp_path, catalogue):
    sales = text_file(tmp_path, "SKU,Item,Sold,Net sales\n3,Sea salt,9,8.10\n1,Black tea,2,7.00", "sales.csv")
    widths = text_file(tmp_path, "EAN,Width (mm)\n5000012,80\n5000029,71\n5000036,85", "widths.csv")
    for paths in permutations((catalogue, sales, widths)):
        read = Read(*paths)
        assert [read.column(key) for key in ("sku", "price", "units_sold", "width_cm")] == [
            ["001", "002", "003"], [4, 5, 1], [2, 0, 9], [8, 7.1, 8.5],
        ]  # fmt: skip
        assert read.said("having sold 0").cell == "A3"


@pytest.mark.parametrize(
    "sales",
    [
        "Item,Sold\nBLACK  TEA,2\nsea salt,9",
        "Code,Sold\n5000012,2\n5000036,9",
        "ID,Item,Sold\n1,Sea salt,9\n2,Black tea,2",
        "SKU,Qty\n001,2\n003,9",
    ],
    ids=["name", "barcode as code", "row numbers are no SKUs", "bare quantity"],
)
def test_keys(tmp_path, catalogue, sales):
    assert Read(catalogue, text_file(tmp_path, sales)).column("units_sold") == [2, 0, 9]


def test_a_different_sku_is_a_different_item_and_is_set_aside(tmp_path, catalogue):
    read = Read(catalogue, text_file(tmp_path, "SKU,Item,Sold\n001,Black tea,2\n009,Green tea,7"))
    assert read.column("units_sold") == [2, 0, 0]
    assert read.draft.items[3].cells == {"sku": "009", "name": "Green tea", "units_sold": 7, "set_aside": True}
    assert read.said("set aside").cell == "A3"


def test_codes_that_differ_only_in_zeros_are_not_confused(tmp_path):
    items = text_file(tmp_path, "SKU,Price\n01,1\n001,2", "a.csv")
    assert Read(items, text_file(tmp_path, "SKU,Sold\n001,5\n1,7")).column("units_sold") == [0, 5]


def test_files_with_nothing_in_common_are_an_error(tmp_path, catalogue):
    assert Read(catalogue, text_file(tmp_path, "SKU,Sold\nX,2")).said("No row here matches", "error")


def test_a_disagreement_is_reported_and_a_bad_cell_names_its_own_file(tmp_path, catalogue):
    read = Read(catalogue, text_file(tmp_path, "SKU,Price,Width (cm)\n001,4.50,wide"))
    assert read.column("price")[0] == 4
    assert (read.said("Price differs").file, read.said("Price differs").cell) == ("items.csv", "B2")
    assert (read.said("wide").file, read.said("wide").cell) == ("items.csv", "C2")


def test_two_months_are_added_but_a_copy_is_not(tmp_path, catalogue):
    january = "Date,SKU,Qty\n2026-01-01,001,1\n2026-01-09,001,2"
    paths = [text_file(tmp_path, january, name) for name in ("january.csv", "january (1).csv")]
    february = text_file(tmp_path, "Date,SKU,Qty\n2026-02-01,001,4\n2026-02-28,002,5", "february.csv")
    read = Read(catalogue, *paths, february)
    assert read.column("units_sold") == [7, 5, 0]
    assert read.draft.settings.get("period_days") == 59
    assert read.said("copy of january.csv")
