"""CSV and its kin: text with commas, semicolons, tabs or bars between the cells."""

import csv
import re
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from shelfplanner.importing.cells.grid import MAX_FILE_BYTES, MAX_ROWS, ErrorCell, Raw, RowSink, Sheet
from shelfplanner.importing.headers.meaning import is_known

_SEPARATORS = "\t;,|،؛"
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_ERROR = re.compile(r"#(?:N/A|NV|N/D|Н/Д|[^\W\d_]+(?:/0)?[!?]|[¡¿][^\W\d_]+(?:/0)?[!?]|#{3,})")
_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r?\n|\r)', re.IGNORECASE)
_UNCLOSED = "A quotation mark in this row is never closed, or the file is cut short. Correct it, or export again."
_SAMPLE_ROWS = 200
# Room for titles and a header above a full file.
_SPARE_LINES = 1000


def read_delimited(text: str, sink: RowSink) -> list[Sheet]:
    """Read delimited text as one sheet, with the separator that it states or else the one that fits best."""
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS + _SPARE_LINES:
        raise sink.too_many_rows()
    # Old programs pad text with zero bytes, and end a file with Ctrl+Z.
    text = text.replace("\0", "").rstrip("\x1a")
    if not text or _is_binary(text):
        raise sink.error("This is not a spreadsheet or a table of text. Choose an Excel or CSV file.")
    if stated := _STATED_SEPARATOR.match(text):
        separator = stated[1]
        text = text[stated.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _separator_score(text, mark))
    sheet = Sheet(separator=separator)
    _fill(sheet, text, sink)
    return [sheet]


def _is_binary(text: str) -> bool:
    """Whether the text starts with more control characters than a table would have."""
    controls = re.findall(r"[\x01-\x08\x0e-\x1a]", text[:4096])
    return len(controls) > min(20, len(text) / 50 + 2)


def _lines(text: str) -> Iterator[str]:
    return (line[0] for line in _LINE.finditer(text))


def _separator_score(text: str, separator: str) -> tuple[int, int]:
    """A separator's score: the most known headers in one row, then the most rows that agree on their length."""
    if separator not in text[: 2**20]:
        return -1, 0
    try:
        rows = list(csv.reader(islice(_lines(text), _SAMPLE_ROWS), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        rows = [line.split(separator) for line in islice(_lines(text), _SAMPLE_ROWS)]
    lengths = Counter(len(row) for row in rows if len(row) > 1)
    known = (sum(is_known(cell) for cell in row[:100]) for row in rows[:30] if len(row) > 1)
    return max(known, default=0), max(lengths.values(), default=0)


def _fill(sheet: Sheet, text: str, sink: RowSink) -> None:
    """Parse the text into the sheet's rows. An unclosed quotation mark is an error, and a short last row a warning."""
    separator = sheet.separator or ","
    # The csv module's own limit is below a web shop's longest descriptions.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from _lines(text)
        ended = True

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    total = max(text.count("\n"), 1)
    sink.fraction = lambda: reader.line_num / total
    has_errors = "#" in text
    number = 0
    last_line = 0
    length = 0
    length_before = 0
    try:
        for number, row in enumerate(reader, 1):
            spans_lines = reader.line_num > last_line + 1
            last_line = reader.line_num
            if ended or (spans_lines and _swallowed_rows(row, separator, length)):
                raise sink.error(_UNCLOSED, f"A{number}")
            # Interned, since a long list of receipts repeats a few thousand texts.
            cells: list[Raw] = list(map(sys.intern, row))
            if has_errors:
                cells = [ErrorCell(cell) if cell[:1] == "#" and _ERROR.fullmatch(cell) else cell for cell in row]
            length_before = length
            length = len(row)
            sink.add(sheet, number, cells)
            if cells:
                sheet.lengths.append(length)
    except csv.Error:
        raise sink.error(_UNCLOSED, f"A{number + 1}") from None
    if 0 < length < length_before and not text.endswith(("\n", "\r")):
        sink.warn("The last row stops early, so the file may be cut short. If so, export it again.", f"A{number}")


def _swallowed_rows(row: list[str], separator: str, length: int) -> bool:
    """Whether a cell holds whole rows of this length, as happens between two stray quotation marks."""
    if length <= 2:
        return False
    separators_a_row = length - 1
    for cell in row:
        if ("\n" not in cell and "\r" not in cell) or "<" in cell:
            continue
        lines = cell.splitlines()
        has_enough = cell.count(separator) >= separators_a_row * max(1, len(lines) - 1)
        if has_enough and all(line.count(separator) >= separators_a_row for line in lines[1:-1]):
            return True
    return False
