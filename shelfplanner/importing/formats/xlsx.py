"""xlsx and xlsm workbooks, Strict ones too.

The cells are decoded here, because openpyxl's public reader finds no sheets in a Strict workbook, trusts the stated
size, stops at a faulty style and hides which formulas have no result.
"""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.escape import unescape

from shelfplanner.importing.cells.grid import (
    MAX_ITEMS,
    MAX_ROWS,
    Day,
    ErrorCell,
    Merge,
    NumberFormat,
    Raw,
    RowSink,
    Sheet,
    Uncalculated,
    converter_for,
    put,
    too_many_items,
)
from shelfplanner.importing.formats.package import Package, attributes, local
from shelfplanner.importing.formats.skimming import has_more_codes, has_more_rows, has_results, may_exceed
from shelfplanner.importing.headers.item_limit import item_columns

# Enough to hold any header.
_FIRST_ROWS = 128


def read_xlsx(package: Package, workbook: str, sink: RowSink) -> list[Sheet]:
    """Read the sheets of an xlsx workbook. `workbook` names the part that lists them."""
    links = package.links(workbook)
    entries = [(local(entry.tag), attributes(entry)) for entry in package.tree(workbook).iter()]
    sheets: list[tuple[str, Sheet]] = []
    for tag, attrs in entries:
        if tag == "sheet" and attrs.get("id"):
            kind, part = links[attrs["id"]]
            if kind == "worksheet":
                sheets.append((part, Sheet(attrs.get("name"), attrs.get("state", "visible") != "visible")))
    if has_more_rows(package, [part for part, _ in sheets], MAX_ROWS, sink):
        raise sink.too_many_rows()
    strings = _strings(package, package.linked(workbook, "sharedStrings"), sink)
    flags = {name for _, attrs in entries for name, value in attrs.items() if value in ("1", "true")}
    converters = _converters(package, package.linked(workbook, "styles"), "date1904" in flags)
    # Exporters that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
    are_stand_ins = "fullCalcOnLoad" in flags and not any(has_results(package, part, sink) for part, _ in sheets)
    for part, sheet in sheets:
        _fill(sheet, package, part, _Cells(strings, converters, are_stand_ins), sink)
    return [sheet for _, sheet in sheets]


def _strings(package: Package, part: str | None, sink: RowSink) -> list[str]:
    """The workbook's shared strings."""
    strings = []
    for _, entry in package.elements(part, frozenset({"si"})) if part else ():
        strings.append(_text(entry))
        sink.tick()
    return strings


def _text(string: Element) -> str:
    """Plain or formatted text, without its phonetic guide."""
    text = ""
    for piece in string:
        if piece.tag.endswith("}t"):
            text += piece.text or ""
        elif piece.tag.endswith("}r"):
            text += "".join(run.text or "" for run in piece if run.tag.endswith("}t"))
    if "_x" in text:
        # Escapes can spell half of a surrogate pair, which no file could be written with.
        return unescape(text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text


def _converters(package: Package, part: str | None, from_1904: bool) -> dict[int, NumberFormat]:
    """The number format of each cell style that has one, by the style's index."""
    if part is None:
        return {}
    groups = {local(group.tag): group for group in package.tree(part)}
    formats = {str(number): code for number, code in BUILTIN_FORMATS.items()}
    formats.update((entry.get("numFmtId", ""), entry.get("formatCode", "")) for entry in groups.get("numFmts", ()))
    codes = (formats.get(style.get("numFmtId", "0"), "General") for style in groups.get("cellXfs", ()))
    return {style: convert for style, code in enumerate(codes) if (convert := converter_for(code, from_1904))}


def _fill(sheet: Sheet, package: Package, part: str, cells: "_Cells", sink: RowSink) -> None:
    """Decode a sheet's XML into its rows and merged ranges. A sheet of too many items is refused early."""
    is_large = may_exceed(package, [part], MAX_ITEMS)
    number = 0
    for count, (tag, element) in enumerate(package.elements(part, frozenset({"row", "mergeCell"}))):
        if count > MAX_ROWS:
            raise sink.too_many_rows()
        if tag == "mergeCell":
            left, top, right, bottom = range_boundaries(element.get("ref", ""))
            if left and top and right and bottom:
                sheet.merges.append(Merge(top, left - 1, bottom, right - 1))
            continue
        number = int(float(element.get("r", number + 1)))
        sink.add(sheet, number, cells.row(element))
        if is_large and len(sheet.rows) == _FIRST_ROWS:
            is_large = False
            signs = item_columns(sink.file, sheet)
            if signs and has_more_codes(package, part, signs, cells.strings, sink):
                raise too_many_items(sink.file)


@dataclass(frozen=True)
class _Cells:
    """Decodes cells by a workbook's shared strings and number formats."""

    strings: list[str]
    converters: dict[int, NumberFormat]
    # Whether the results stored for formulas mean nothing.
    are_stand_ins: bool

    def row(self, row: Element) -> list[Raw]:
        cells: list[Raw] = []
        namespace = row.tag.removesuffix("row")
        column = -1
        tag = namespace + "c"
        for cell in row:
            if cell.tag == tag:
                letters = cell.get("r", "").rstrip("0123456789").strip("$")
                column = column_index_from_string(letters) - 1 if letters else column + 1
                if len(cell) and (value := self._value(cell, namespace)) is not None:
                    put(cells, column, value)
        return cells

    def _value(self, cell: Element, namespace: str) -> Raw:
        kind = cell.get("t", "n")
        text = cell.findtext(namespace + "v")
        if kind == "inlineStr":
            return text or "".join(map(_text, cell))
        if not text or (self.are_stand_ins and text == "0"):
            formula = cell.findtext(namespace + "f")
            if formula is not None and not (kind == "str" and text == ""):
                return Uncalculated("=" + formula)
        if not text:
            return None
        if kind == "n":
            value = int(text) if len(text) < 19 and text.lstrip("-").isdecimal() else float(text)
            convert = self.converters.get(int(cell.get("s") or 0))
            return convert(value) if convert else value
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return bool(int(text))
        if kind == "d":
            return Day(text.partition("T")[0])
        return ErrorCell(text) if kind == "e" else text
