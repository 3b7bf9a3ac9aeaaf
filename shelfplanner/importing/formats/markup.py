"""Web pages and Excel 2003 XML, which many tills save under the name .xls."""

import email
import io
import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, iterparse

from shelfplanner.importing.cells.grid import (
    MAX_COLUMNS,
    Day,
    ErrorCell,
    Merge,
    NumberFormat,
    Percent,
    Raw,
    RowSink,
    Sheet,
    Uncalculated,
    converter_for,
    formatted_as,
    put,
)
from shelfplanner.importing.cells.numbers import parse_number, parse_text
from shelfplanner.importing.formats.package import attributes, local

_NAMED_FORMATS = {"Percent": "0%", "Standard": "0", "Fixed": "0", "Currency": "0", "Euro Currency": "0"}
_CHUNK = 2**16


def read_spreadsheet_xml(text: str, sink: RowSink) -> list[Sheet]:
    """Read the sheets of an Excel 2003 XML workbook."""
    if "<!ENTITY" in text:
        raise ValueError("not the XML of a spreadsheet")
    source = io.StringIO(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    sink.fraction = lambda: source.tell() / len(text)
    converters: dict[str, NumberFormat | None] = {}
    sheets = []
    sheet = Sheet()
    number = 0
    for _, element in iterparse(source):
        tag = local(element.tag)
        if tag == "Style":
            code = next((attributes(part).get("Format") for part in element if local(part.tag) == "NumberFormat"), None)
            if code and not code.startswith("General"):
                converters[attributes(element).get("ID", "")] = converter_for(_NAMED_FORMATS.get(code, code))
        elif tag == "Row":
            number = int(attributes(element).get("Index", number + 1))
            sink.add(sheet, number, _xml_row(element, sheet, number, converters))
            number += int(attributes(element).get("Span", 0))
            element.clear()
        elif tag == "Visible":
            sheet.hidden = "Hidden" in (element.text or "")
        elif tag == "Worksheet":
            sheet.name = attributes(element).get("Name")
            sheets.append(sheet)
            sheet = Sheet()
            number = 0
    return sheets


def _xml_row(row: Element, sheet: Sheet, number: int, converters: dict[str, NumberFormat | None]) -> list[Raw]:
    """A row's cells. Its merged ranges are added to the sheet."""
    cells: list[Raw] = []
    column = 0
    for cell in row:
        attrs = attributes(cell)
        column = max(column, int(attrs.get("Index", 0)) - 1)
        down = int(attrs.get("MergeDown", 0))
        across = int(attrs.get("MergeAcross", 0))
        if down or across:
            sheet.merges.append(Merge(number, column, number + down, column + across))
        data = next((part for part in cell if local(part.tag) == "Data"), None)
        if data is not None:
            put(cells, column, _xml_value(data, converters.get(attrs.get("StyleID", ""))))
        elif "Formula" in attrs:
            put(cells, column, Uncalculated(attrs["Formula"]))
        column += 1 + across
    return cells


def _xml_value(data: Element, convert: NumberFormat | None) -> Raw:
    kind = attributes(data).get("Type")
    text = "".join(data.itertext())
    if kind == "Number":
        try:
            return convert(float(text)) if convert else float(text)
        except ValueError:
            return text
    if kind == "Boolean":
        return text == "1"
    if kind == "DateTime":
        return Day(text[:10])
    return ErrorCell(text) if kind == "Error" else text


def html_of_archive(data: bytes) -> str:
    """The pages in a web archive (MHTML), one after another."""
    parts = email.message_from_bytes(data).walk()
    pages = ((part.get_payload(decode=True), part) for part in parts if part.get_content_type() == "text/html")
    # Excel's first page only holds the frames and tabs round the sheets.
    texts = [
        page.decode(part.get_content_charset() or "utf-8", "replace") for page, part in pages if isinstance(page, bytes)
    ]
    return "".join(text for text in texts if "<frameset" not in text.lower()) or "".join(texts)


def read_html(text: str, sink: RowSink) -> list[Sheet]:
    """Read each table of a web page as a sheet."""
    page = _Page(sink)
    for start in range(0, len(text), _CHUNK):
        page.fraction = start / len(text)
        page.feed(text[start : start + _CHUNK])
    page.close()
    if page.open_tables and not re.search(r"</(?:body|html)\s*>", text[-4096:], re.IGNORECASE):
        raise EOFError
    while page.open_tables:
        page.handle_endtag("table")
    if not page.sheets and "<frameset" in text.lower():
        raise sink.error("This web page keeps its tables in other files. Open it in Excel and save it as .xlsx.")
    if len(page.sheets) > 1:
        for number, sheet in enumerate(page.sheets, 1):
            sheet.name = f"Table {number}"
    return page.sheets


class _HtmlTable:
    """One table being read. End tags of rows and cells may be left out, so each start closes what is open."""

    def __init__(self, sink: RowSink) -> None:
        self.sheet = Sheet()
        self.pieces: list[str] | None = None
        self._sink = sink
        self._cells: list[Raw] = []
        self._exact = ""
        self._number = 0
        # The column of the open cell, and of the one after it.
        self._column = 0
        self._next = 0
        # For each column, the last row that a cell from above covers.
        self._covered: dict[int, int] = {}

    def start_row(self) -> None:
        self.end_row()
        self._number += 1

    def end_row(self) -> None:
        self.end_cell()
        self._sink.add(self.sheet, self._number, self._cells)
        self._cells = []
        self._next = 0

    def start_cell(self, attrs: dict[str, str | None]) -> None:
        self.end_cell()
        self._number = max(self._number, 1)
        while self._covered.get(self._next, 0) >= self._number:
            self._next += 1
        self._exact = attrs.get("x:num") or attrs.get("sdval") or ""
        down = _span(attrs.get("rowspan"))
        across = _span(attrs.get("colspan"))
        self._column = self._next
        self._next += across
        self.pieces = []
        if down > 1 or across > 1:
            merge = Merge(self._number, self._column, self._number + down - 1, self._next - 1)
            self.sheet.merges.append(merge)
            self._covered.update(dict.fromkeys(range(self._column, self._next), merge.bottom))

    def end_cell(self) -> None:
        if self.pieces is not None:
            shown = " ".join("".join(self.pieces).split())
            put(self._cells, self._column, _exact_value(shown, self._exact) if self._exact else shown or None)
        self.pieces = None


def _exact_value(shown: str, exact: str) -> Raw:
    """A cell's unrounded number, which Excel and LibreOffice keep in an attribute; else the text that is shown."""
    parsed = parse_text(shown)
    is_number = re.fullmatch(r"-?[0-9.]+(?:[eE][-+]?\d+)?", exact)
    is_padded = re.match(r"0\d", shown)
    if parsed is None or not is_number or is_padded:
        return shown
    value = parse_number(exact, ".")
    if value is None:
        return shown
    if parsed.unit == "%":
        return Percent(round(value * 100, 10))
    if all(abs((parsed.value(mark) or 0) - value) > 1 + abs(value) / 2 for mark in ".,"):
        # A date, shown as 02.03.
        return shown
    affix = parsed.unit or parsed.currency
    return formatted_as(affix)(value) if affix else value


def _span(text: str | None) -> int:
    """The number in a rowspan or colspan attribute, kept within a sheet's limits."""
    return min(max(1, int(text)), MAX_COLUMNS) if text and text.isdecimal() else 1


class _Page(HTMLParser):
    """Collects a page's tables as sheets. A table within another is a sheet of its own."""

    def __init__(self, sink: RowSink) -> None:
        super().__init__()
        self.sheets: list[Sheet] = []
        self.open_tables: list[_HtmlTable] = []
        self.fraction = 0.0
        self._sink = sink
        sink.fraction = lambda: self.fraction

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.open_tables.append(_HtmlTable(self._sink))
        elif not self.open_tables:
            return
        elif tag == "tr":
            self.open_tables[-1].start_row()
        elif tag in ("td", "th"):
            self.open_tables[-1].start_cell(dict(attrs))
        elif tag in ("br", "p", "div", "li"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.open_tables and tag in ("td", "th"):
            self.open_tables[-1].end_cell()
        elif self.open_tables and tag == "table":
            table = self.open_tables.pop()
            table.end_row()
            self.sheets.append(table.sheet)

    def handle_data(self, data: str) -> None:
        if self.open_tables and self.open_tables[-1].pieces is not None and self.cdata_elem is None:
            self.open_tables[-1].pieces.append(data)
