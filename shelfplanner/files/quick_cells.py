"""Short cuts through openpyxl's work for each cell. They rest on its internals, so its version is pinned."""

from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape

from openpyxl import LXML
from openpyxl.utils import get_column_letter


class PlainCell:
    """All that openpyxl reads of a cell as it writes it, with the style looked up once.

    A row is written as soon as it is appended, so one of these serves a whole column.
    """

    has_style, hyperlink, _comment = True, None, None

    def __init__(self, column: int, style_id: int) -> None:
        self._letter, self.style_id = get_column_letter(column), style_id
        self.column, self.row, self._value, self.data_type = column, 0, "", "s"

    @property
    def coordinate(self) -> str:
        return f"{self._letter}{self.row}"


def hasten(sheet: Any) -> None:
    """For a write-only sheet whose columns and views are set. Its rows must then hold only cells and None."""
    # openpyxl would check each cell's value again, at the cost of an exception and a spare cell.
    sheet._values_to_row = _placed
    if not LXML:
        sheet._get_writer()
        write_row = sheet._writer.write_row
        sheet._writer.write_row = lambda stream, row, number: write_row(_CellStream(stream), row, number)


def _placed(cells: Iterable[Any], row: int) -> Iterator[Any]:
    for column, cell in enumerate(cells, 1):
        if cell is not None:
            cell.column, cell.row = column, row
            yield cell


class _CellStream:
    """Without lxml, half the time goes on looking for XML namespaces, which numbers and most texts lack."""

    def __init__(self, stream: Any) -> None:
        self.element, self._write_any, self._write_text = stream.element, stream.write, stream._file

    def write(self, cell: Element) -> None:
        get = cell.get
        if len(cell) == 1 and len(cell.attrib) == 3:
            start, inner = f'<c r="{get("r")}" s="{get("s")}" t="{get("t")}">', cell[0]
            if get("t") == "n":
                self._write_text(f"{start}<v>{inner.text}</v></c>")
                return
            if inner.tag == "is" and not inner[0].attrib:
                self._write_text(f"{start}<is><t>{escape(inner[0].text or '')}</t></is></c>")
                return
        self._write_any(cell)
