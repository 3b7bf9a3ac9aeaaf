"""Counting an xlsx sheet's rows and codes in its bare bytes, many times faster than reading its cells.

The counts are lower bounds: a sheet written in an unusual way is left to the limits that hold while it is read.
"""

import re
from collections.abc import Iterator, Sequence

from shelfplanner.importing.cells.grid import RowSink, column_letter
from shelfplanner.importing.formats.package import Package
from shelfplanner.importing.headers.item_limit import ItemColumns

_CHUNK_BYTES = 2**20
_SHORTEST_ROW = len("<row><c><v>1</v></c></row>")


def may_exceed(package: Package, parts: Sequence[str], rows: int) -> bool:
    """Whether these parts are large enough to hold more than this many rows."""
    return sum(map(package.size_of, parts)) > rows * _SHORTEST_ROW


def has_more_rows(package: Package, parts: Sequence[str], most: int, sink: RowSink) -> bool:
    """Whether these sheets surely hold more than `most` rows together."""
    if not may_exceed(package, parts, most):
        return False
    count = 0
    for part in parts:
        for chunk in _chunks(package, part, sink):
            count += chunk.count(b"</c></row>") + chunk.count(b"</x:c></x:row>")
            if count > most:
                return True
    return False


def has_results(package: Package, part: str, sink: RowSink) -> bool:
    """Whether any formula has a stored result other than 0."""
    result = re.compile(rb"(?:f>|<(?:\w+:)?f\b[^<>]*/>)\s*<(?:\w+:)?v>(?!0<|<)")
    return any(result.search(chunk) for chunk in _chunks(package, part, sink) if b"<f" in chunk or b":f" in chunk)


def has_more_codes(package: Package, part: str, signs: ItemColumns, strings: Sequence[str], sink: RowSink) -> bool:
    """Whether a sheet surely has more different item codes than `signs` allows."""
    code, *others = (
        re.compile(rb'c r="%b(\d+)"([^>/]*)>(?:<v>|<is><t[^>/]*>)([^<]+)<' % column_letter(column).encode())
        for column in signs.columns
    )
    codes: set[str | bytes] = set()
    header: set[str | bytes] = set()
    for chunk in _chunks(package, part, sink):
        filled = [{row for row, _, _ in pattern.findall(chunk)} for pattern in others]
        for row, attrs, value in code.findall(chunk):
            if all(row in rows for rows in filled):
                text = strings[int(value)] if b't="s"' in attrs else value
                if int(row) > signs.header_row:
                    codes.add(text)
                else:
                    header.add(text)
        if len(codes) - len(header & codes) > signs.most_codes:
            return True
    return False


def _chunks(package: Package, part: str, sink: RowSink) -> Iterator[bytes]:
    """The part's bytes in pieces that each end with a row, so that no row is cut in two."""
    rest = b""
    with package.open(part) as source:
        while chunk := source.read(_CHUNK_BYTES):
            sink.check_cancelled()
            whole, end, rest = (rest + chunk).rpartition(b"</row>")
            if end:
                yield whole + end
            else:
                yield rest
                rest = b""
