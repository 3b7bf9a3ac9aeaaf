"""Finding the table on a sheet."""

import pytest

from shelfplanner.errors import InputError
from tests.helpers.shop_files import CELLS, HEADER, ROWS, Read, text_file, workbook


@pytest.mark.parametrize(
    "rows",
    [
        [["Item report"], ["Store:", "Old Town"], ["Category:", "All", "Date:", "today"], [], [], [], HEADER, *ROWS],
        [[None, None, *row] for row in [[], HEADER, *ROWS]],
        [HEADER, ROWS[0], [], [" "], ROWS[1], HEADER, ROWS[2]],
        [HEADER, *ROWS, ["Total", None, None, 23.6, 1259.75, None, 1422]],
        [HEADER, *ROWS, [None, None, None, None, None, None, 1422], [], ["Printed by the till, page 1"]],
        [HEADER, *ROWS[:2], [None, None, "Tea Total", None, None, None, 1412], ROWS[2], [None, "TOTAL:", None, 5]],
        [HEADER, *ROWS, ["Total", "3 items", None, None, None, None, 1422]],
        [["Item", None, None, "Shelf", "Money", None, "Sales"], HEADER, *ROWS],
        [[*HEADER[:3], "Width", "Price", "Margin", "Sold"], [None, None, "-", "cm", "$", "%", "pcs"], *ROWS],
        [[" sku ", "NAME", "category:", "Width\n(cm)", "price*", "margin%", "UNITS_SOLD"], *ROWS],
        [HEADER, *([f" {cell} " for cell in row] for row in ROWS)],
        [
            HEADER[:2] + HEADER[3:],
            ["Tea"],
            *(row[:2] + row[3:] for row in ROWS[:2]),
            ["Salt"],
            ROWS[2][:2] + ROWS[2][3:],
        ],
    ],
    ids=[
        "titles",
        "offset",
        "gaps",
        "total",
        "footer",
        "subtotals",
        "count",
        "bands",
        "units",
        "case",
        "text",
        "headings",
    ],
)
def test_an_ordinary_sheet_gives_the_clean_result(tmp_path, rows):
    read = Read(workbook(tmp_path, {"Read me": [["Fill in:"], ["SKU", "the code"], ["Price", "each"]], "Data": rows}))
    assert read.cells == CELLS
    assert read.checked.store is not None
    assert not read.questions


def test_items_with_their_place_on_the_shelves_are_still_items(tmp_path):
    assert Read(text_file(tmp_path, "Aisle,Shelf,Code,Width (cm)\nA,1,7,8")).cells == [{"sku": "7", "width_cm": 8}]


def test_a_two_row_header_tells_stock_from_sales(tmp_path):
    read = Read(text_file(tmp_path, "Code,Item,Stock,,Sales,\n,,Qty,Value,Qty,Value\n1,Tea,50,200,7,28"))
    assert read.cells == [{"sku": "1", "name": "Tea", "units_sold": 7, "price": 4, "price_source": "average"}]


def test_unknown_headers_can_be_mapped(tmp_path):
    path = text_file(tmp_path, "Tuote,Hinta,Leveys mm\nA,4,80")
    with pytest.raises(InputError, match="Tuote"):
        Read(path)
    mapping = {"tuote": "SKU", "Hinta": "Price", "Leveys mm": "Width (cm)"}
    assert Read(path, mapping=mapping).cells == [{"sku": "A", "price": 4, "width_cm": 8}]
    assert Read(path, mapping={**mapping, "Kate": "Margin %"}).said("No column is headed “Kate”", "error")
    with pytest.raises(InputError, match="no column"):
        Read(path, mapping={"Hinta": "Prize money"})
