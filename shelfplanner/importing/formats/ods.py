"""OpenDocument spreadsheets. Repeated empty rows and cells are counted, never laid out."""

import re
from xml.etree.ElementTree import Element

from shelfplanner.importing.cells.grid import (
    Day,
    ErrorCell,
    Merge,
    Percent,
    Raw,
    RowSink,
    Sheet,
    Uncalculated,
    formatted_as,
    put,
)
from shelfplanner.importing.formats.package import Package, attributes, local

_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MANIFEST = "META-INF/manifest.xml"


def read_ods(package: Package, sink: RowSink) -> list[Sheet]:
    """Read the sheets of an OpenDocument spreadsheet."""
    if _MANIFEST in package and b"encryption-data" in package.read(_MANIFEST):
        raise sink.password()
    sheets = []
    hidden_styles = set()
    sheet = Sheet()
    number = 1
    for tag, element in package.elements("content.xml", frozenset({"style", "table", "table-row"})):
        attrs = attributes(element)
        if tag == "style":
            if any(attributes(part).get("display") == "false" for part in element):
                hidden_styles.add(attrs.get("name"))
        elif tag == "table":
            sheet.name = attrs.get("name")
            sheet.hidden = attrs.get("style-name", "") in hidden_styles
            sheets.append(sheet)
            sheet = Sheet()
            number = 1
        else:
            repeats = int(attrs.get("number-rows-repeated", 1))
            cells = _row(element, sheet, number)
            for repeat in range(repeats if cells else 0):
                sink.add(sheet, number + repeat, cells)
                if not cells:
                    break
            number += repeats
    return sheets


def _row(row: Element, sheet: Sheet, number: int) -> list[Raw]:
    """A row's cells. Its merged ranges are added to the sheet."""
    cells: list[Raw] = []
    column = 0
    for cell in row:
        attrs = attributes(cell)
        repeats = int(attrs.get("number-columns-repeated", 1))
        down = int(attrs.get("number-rows-spanned", 1))
        across = int(attrs.get("number-columns-spanned", 1))
        if down > 1 or across > 1:
            sheet.merges.append(Merge(number, column, number + down - 1, column + across - 1))
        value = _value(cell, attrs)
        for repeat in range(repeats if value is not None else 0):
            put(cells, column + repeat, value)
        column += repeats
    return cells


def _value(cell: Element, attrs: dict[str, str]) -> Raw:
    shown = "\n".join(_text(part) for part in cell if local(part.tag) == "p")
    kind = attrs.get("value-type")
    if cell.get(_CALC_TYPE) == "error" or ("formula" in attrs and shown.startswith(("#", "Err:"))):
        return ErrorCell(shown)
    if kind == "percentage":
        return Percent(round(float(attrs["value"]) * 100, 10))
    if kind in ("float", "currency") and "value" in attrs:
        is_padded = shown.isdigit() and shown.startswith("0") and float(shown) == float(attrs["value"]) != 0
        affix = re.sub(r"[-+(]?\d(?:[\d.,\s']*\d)?\)?", "", shown).strip(" -\u00a0")
        if is_padded:
            return shown
        return formatted_as(affix)(attrs["value"]) if affix else float(attrs["value"])
    if kind == "date":
        return Day(attrs["date-value"][:10])
    if kind == "boolean":
        return attrs.get("boolean-value") == "true"
    if "formula" in attrs and not len(cell) and "string-value" not in attrs:
        return Uncalculated(attrs["formula"].removeprefix("of:"))
    return shown or attrs.get("string-value") or None


def _text(element: Element) -> str:
    """A paragraph's text, with the spaces, tabs and line breaks that it holds as elements."""
    text = element.text or ""
    for part in element:
        tag = local(part.tag)
        if tag == "s":
            text += " " * min(int(attributes(part).get("c", 1)), 100)
        else:
            text += {"tab": "\t", "line-break": "\n"}.get(tag) or _text(part)
        text += part.tail or ""
    return text
