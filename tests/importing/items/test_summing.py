"""Several rows for one item."""

from tests.helpers.shop_files import HEADER, ROWS, Read, text_file, workbook


def test_an_unreadable_cell_among_receipts_is_named(tmp_path):
    read = Read(text_file(tmp_path, "Receipt,SKU,Qty\n1,A,2\n2,A,two\n3,A,1"))
    assert read.said("two", "error").cell == "C3"


def test_repeated_skus(tmp_path):
    assert Read(workbook(tmp_path, [HEADER, *ROWS, ROWS[0]])).said("used twice").cell == "A5"
    read = Read(text_file(tmp_path, "Code,Item,Price,Sold\n1,Tea,2,5\n1,Salt,1,3"))
    assert read.column("units_sold") == [5, 3]
    assert read.said("used twice").cell == "A3"
    read = Read(text_file(tmp_path, "Code,Item,Price\n1,Tea,2\n1,Tea,2"))
    assert len(read.cells) == 1
    assert read.said("repeat").cell == "A3"
