"""The short cuts write what openpyxl would."""

from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

from shelfplanner.files.quick_cells import PlainCell, hasten

ROWS = [
    [("1.5", "n"), ('A&B <b>"x"</b>', "s"), None, ("=1+1", "s")],
    [],
    [("", "n"), (" padded ", "s"), ("برنج\nچای", "s"), ("-1e-07", "n")],
]


def sheet_xml(path, quick):
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Sheet")
    if quick:
        hasten(sheet)

    def cell(column, stored):
        made = WriteOnlyCell(sheet)
        made.number_format = "0.0"
        made = PlainCell(column, made.style_id) if quick else made
        made._value, made.data_type = stored
        return made

    for row in ROWS:
        sheet.append([stored and cell(column, stored) for column, stored in enumerate(row, 1)])
    book.save(path)
    with ZipFile(path) as package:
        return package.read("xl/worksheets/sheet1.xml")


def test_a_hastened_sheet_is_the_same_byte_for_byte(tmp_path):
    written = sheet_xml(tmp_path / "quick.xlsx", True)
    assert written == sheet_xml(tmp_path / "plain.xlsx", False)
    assert b"A&amp;B" in written
