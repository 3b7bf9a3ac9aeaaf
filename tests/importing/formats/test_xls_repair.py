"""Workbooks with a faulty record beside sound cells, as report writers make them."""

from struct import pack

import pytest

from shelfplanner.errors import InputError
from shelfplanner.importing.cells.grid import Percent
from shelfplanner.importing.formats.opening import open_book
from tests.helpers.shared_files import shared_file


def record(kind, body=b""):
    return pack("<HH", kind, len(body)) + body


def excel_97(in_book=b"", in_sheet=b""):
    """The bare records of a workbook with a text and a percentage, and these further records."""

    def start(kind):
        return record(0x809, pack("<4H2I", 0x600, kind, 0, 1997, 0, 0))

    def book(offset):
        styles = record(0xE0, pack("<HH16x", 0, 0)) + record(0xE0, pack("<HH16x", 0, 9))
        sheets = record(0x85, pack("<IHBB", offset, 0, 1, 0) + b"A")
        return start(5) + styles + sheets + in_book + record(0x0A)

    cells = record(0x204, pack("<4HB", 0, 0, 0, 3, 0) + b"Tea") + record(0x203, pack("<3Hd", 0, 1, 1, 0.25))
    return book(len(book(0))) + start(0x10) + in_sheet + cells + record(0x0A)


FAULTS = {
    "a wrong count of linked sheets": {"in_book": record(0x17, pack("<4H", 9, 0, 0, 0))},
    "a name cut short": {"in_book": record(0x18, b"\0\0\0")},
    "a linked book cut short": {"in_book": record(0x1AE, b"\1")},
    "an author cut short": {"in_book": record(0x5C, b"\5")},
    "a font cut short": {"in_book": record(0x31, b"\0\0")},
    "a hyperlink of zeros": {"in_sheet": record(0x1B8, bytes(32))},
    "a size cut short": {"in_sheet": record(0x200, b"\0\0")},
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_beside_the_cells_costs_neither_them_nor_their_formats(tmp_path, fault):
    (path := tmp_path / "report.xls").write_bytes(excel_97(**FAULTS[fault]))
    (row,) = open_book(path).sheets[0].rows
    assert row == ("Tea", 25) and isinstance(row[1], Percent)


@pytest.mark.parametrize("data", [excel_97()[:-9], excel_97(in_sheet=record(0x203, b"\0\0"))], ids=["cut", "cell"])
def test_damage_to_the_cells_is_still_refused(tmp_path, data):
    (path := tmp_path / "report.xls").write_bytes(data)
    with pytest.raises(InputError, match="damaged"):
        open_book(path)


def test_such_a_workbook_is_mended_within_its_container():
    book = open_book(shared_file("misreads/xls-sheet-list-too-long.xls"))
    assert "Oat crackers" in book.sheets[0].rows[1]
