"""Which sheets of a workbook are read."""

from tests.helpers.shop_files import CELLS, HEADER, ROWS, Read, workbook


def test_a_sheet_for_each_category(tmp_path):
    header = HEADER[:2] + HEADER[3:]
    sheets = {name: [header, *(row[:2] + row[3:] for row in ROWS if row[2] == name)] for name in ("Tea", "Salt")}
    assert Read(workbook(tmp_path, sheets)).cells == CELLS


def test_a_second_copy_of_the_items_is_left_out_and_mentioned(tmp_path):
    old = [HEADER, *([*row[:6], 1] for row in ROWS)]
    read = Read(workbook(tmp_path, {"Last year": old, "Items": [HEADER, *ROWS]}))
    assert read.cells == CELLS
    assert read.said("was not read").sheet == "Last year"


def test_a_known_sheet_with_ruined_headers_is_an_error(tmp_path):
    read = Read(workbook(tmp_path, {"Items": [HEADER, *ROWS], "Substitution": [["a", "b", "c"], ["001", "002", 0.5]]}))
    assert read.said("headers of this sheet", "error").sheet == "Substitution"
