"""Binary workbooks, record by record, as the MS-XLSB specification lays them out."""

import io
from collections.abc import Iterator
from struct import pack, unpack, unpack_from
from typing import IO

from openpyxl.styles.numbers import BUILTIN_FORMATS
from xlrd import error_text_from_code

from shelfplanner.importing.cells.grid import ErrorCell, Merge, NumberFormat, Raw, RowSink, Sheet, converter_for, put
from shelfplanner.importing.formats.package import Package

# The kinds of record.
_ROW = 0
_STRING_ITEM = 19
_FORMAT = 44
_STYLE = 47
_END_OF_CELLS = 146
_PROPERTIES = 153
_SHEET = 156
_MERGE = 176
_CELL_STYLES = 617
# The kinds that are cells. Kind 2 is a number packed into four bytes.
_BLANK = 1
_ERROR = 3
_FLAG = 4
_REAL = 5
_TEXT = 6
_SHARED = 7
_RICH = 62
# A formula's record starts as that of its result does.
_RESULTS = {8: _TEXT, 9: _REAL, 10: _FLAG, 11: _ERROR}
# These are the kinds 1 to 7 without a column: each follows the cell before it.
_SHORT = range(12, 19)


def read_xlsb(package: Package, workbook: str, sink: RowSink) -> list[Sheet]:
    """Read the sheets of a binary workbook. `workbook` names the part that lists them."""
    links = package.links(workbook)
    shared = _records(package, package.linked(workbook, "sharedStrings"))
    strings = [_text(payload, 1)[0] for kind, payload in shared if kind == _STRING_ITEM]
    from_1904 = any(kind == _PROPERTIES and payload[0] & 1 for kind, payload in _records(package, workbook))
    converters = _converters(package, package.linked(workbook, "styles"), from_1904)
    sheets = []
    for kind, payload in _records(package, workbook):
        if kind == _SHEET:
            link, end = _text(payload, 8)
            if link in links and links[link][0] == "worksheet":
                sheet = Sheet(_text(payload, end)[0], hidden=payload[0] != 0)
                _fill(sheet, _records(package, links[link][1]), strings, converters, sink)
                sheets.append(sheet)
    return sheets


def _records(package: Package, name: str | None) -> Iterator[tuple[int, bytes]]:
    """Yield the kind and the payload of each record of a part."""
    if name is None:
        return
    with io.BufferedReader(package.open(name)) as part:  # type: ignore[type-var]
        while part.peek(1):
            kind = _varint(part)
            size = _varint(part)
            payload = part.read(size)
            if len(payload) < size:
                raise EOFError
            package.advance(size + 2)
            yield kind, payload


def _varint(part: IO[bytes]) -> int:
    """A variable-length integer: seven bits a byte, low bits first; the eighth says that more follow."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = part.read(1)[0]
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number


def _text(payload: bytes, start: int) -> tuple[str, int]:
    """The string at an offset, and the offset after it."""
    (length,) = unpack_from("<i", payload, start)
    end = start + 4 + 2 * max(0, length)
    return payload[start + 4 : end].decode("utf-16-le", "replace"), end


def _converters(package: Package, part: str | None, from_1904: bool) -> list[NumberFormat | None]:
    """The number format of each cell style, in the order by which cells refer to them."""
    formats = dict(BUILTIN_FORMATS)
    converters: list[NumberFormat | None] = []
    for kind, payload in _records(package, part):
        if kind == _FORMAT:
            formats[unpack_from("<H", payload)[0]] = _text(payload, 2)[0]
        elif kind == _CELL_STYLES:
            # Those before were the named styles, which cells do not refer to.
            converters.clear()
        elif kind == _STYLE:
            converters.append(converter_for(formats.get(unpack_from("<H", payload, 2)[0], "General"), from_1904))
    return converters


def _fill(
    sheet: Sheet,
    records: Iterator[tuple[int, bytes]],
    strings: list[str],
    converters: list[NumberFormat | None],
    sink: RowSink,
) -> None:
    """Decode a sheet's records into its rows and merged ranges."""
    number = 0
    column = -1
    cells: list[Raw] = []
    for kind, payload in records:
        if kind in (_ROW, _END_OF_CELLS):
            sink.add(sheet, number, cells)
            cells = []
            column = -1
            number = unpack_from("<I", payload)[0] + 1 if kind == _ROW else 0
        elif kind == _MERGE:
            top, bottom, left, right = unpack_from("<4I", payload)
            sheet.merges.append(Merge(top + 1, left, bottom + 1, right))
        elif kind < _SHORT.stop or kind == _RICH:
            if kind in _SHORT:
                kind += _BLANK - _SHORT.start
                payload = pack("<I", column + 1) + payload
            column, style = unpack_from("<IH", payload)
            if kind != _BLANK:
                convert = converters[style] if style < len(converters) else None
                put(cells, column, _value(_RESULTS.get(kind, kind), payload, strings, convert))
    sink.add(sheet, number, cells)


def _value(kind: int, payload: bytes, strings: list[str], convert: NumberFormat | None) -> Raw:
    if kind == _SHARED:
        return strings[unpack_from("<I", payload, 8)[0]]
    if kind in (_TEXT, _RICH):
        return _text(payload, 8 if kind == _TEXT else 9)[0]
    if kind == _FLAG:
        return bool(payload[8])
    if kind == _ERROR:
        return ErrorCell(error_text_from_code.get(payload[8], "#VALUE!"))
    if kind == _REAL:
        (number,) = unpack_from("<d", payload, 8)
    else:
        number = _unpacked(unpack_from("<i", payload, 8)[0])
    return convert(number) if convert else number


def _unpacked(bits: int) -> float:
    """Decode an RkNumber: an integer or the top of a double in 30 bits, and two flags."""
    is_integer = bits & 2
    is_in_hundredths = bits & 1
    number = bits >> 2 if is_integer else unpack("<d", pack("<ii", 0, bits & ~3))[0]
    return number / 100 if is_in_hundredths else number
