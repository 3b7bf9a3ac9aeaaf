"""Excel 97-2003 workbooks and older, through xlrd."""

import io
import struct
from contextlib import suppress
from functools import partial
from typing import Any

import xlrd

from shelfplanner.importing.cells.grid import ErrorCell, Merge, NumberFormat, Raw, RowSink, Sheet, converter_for
from shelfplanner.importing.formats.encodings import likeliest_code_page
from shelfplanner.importing.formats.xls_repair import cells_only

# From Excel 97 on, text is Unicode.
_UNICODE_VERSION = 80
# Stands for the style of any cell that xlrd knows to be a date.
_DATE = -1
# What xlrd raises over a faulty record.
_FAULTS = (xlrd.XLRDError, AssertionError, LookupError, ValueError, struct.error)


def read_xls(data: bytes, sink: RowSink) -> list[Sheet]:
    """Read the sheets of an .xls workbook."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise sink.password()
    try:
        book = _open(data)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise sink.password() from None
        if "Can't find workbook" in str(error):
            raise sink.error("This is an Office file, but not a spreadsheet. Choose an Excel or CSV file.") from None
        raise
    if book.biff_version < _UNICODE_VERSION and book.codepage in (None, 1252):
        # Accounting programs leave the code page out, or state the Western one whatever they wrote.
        book = _open(data, "latin-1")
        texts = (cell for sheet in book for row in range(sheet.nrows) for cell in sheet.row_values(row))
        written = "\n".join(text for text in texts if isinstance(text, str)).encode("latin-1", "replace")
        book = _open(data, likeliest_code_page(written, sink))
    formats = {number: entry.format_str or "General" for number, entry in book.format_map.items()}
    from_1904 = book.datemode == 1
    converters = {xf.xf_index: converter_for(formats.get(xf.format_key, "General"), from_1904) for xf in book.xf_list}
    converters[_DATE] = converter_for("yyyy-mm-dd", from_1904)
    return [_sheet(source, converters, sink) for source in book]


def _open(data: bytes, encoding: str | None = None) -> Any:
    """Open a workbook with xlrd: as it is, else without what its cells do not need, else without number formats too."""
    # PHPExcel writes a container that xlrd calls corrupt, round a sound workbook.
    attempt = partial(
        xlrd.open_workbook,
        logfile=io.StringIO(),
        ragged_rows=True,
        ignore_workbook_corruption=True,
        encoding_override=encoding,
    )
    with suppress(*_FAULTS):
        return attempt(file_contents=data, formatting_info=True)
    mended = cells_only(data)
    with suppress(*_FAULTS):
        return attempt(file_contents=mended, formatting_info=True)
    with suppress(*_FAULTS):
        return attempt(file_contents=data)
    return attempt(file_contents=mended)


def _sheet(source: Any, converters: dict[int, NumberFormat | None], sink: RowSink) -> Sheet:
    sheet = Sheet(source.name, hidden=source.visibility != 0)
    sheet.merges = [Merge(top + 1, left, bottom, right - 1) for top, bottom, left, right in source.merged_cells]
    for row in range(source.nrows):
        sink.add(sheet, row + 1, [_value(cell, converters) for cell in source.row(row)])
    return sheet


def _value(cell: Any, converters: dict[int, NumberFormat | None]) -> Raw:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorCell(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        convert = converters.get(_DATE if cell.ctype == xlrd.XL_CELL_DATE else cell.xf_index)
        return convert(cell.value) if convert else cell.value
    return cell.value or None
