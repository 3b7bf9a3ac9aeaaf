"""Sets a table across pages: its header repeats, long cells wrap, and no row is cut."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ui.messages import tr
from ui.printing.flow import RULE, SHADE, Flow
from ui.printing.lettering import BLACK, CELL, STRONG, Style
from ui.printing.paper import MM

_PAD_X, _PAD_Y = 1.2 * MM, 0.5 * MM
_TICK_BOX = 3.2 * MM
_BLANK_WIDTH, _BLANK_HEIGHT = 20 * MM, 7.5 * MM
_HEADER = Style(27, bold=True)


@dataclass(frozen=True)
class Column:
    header: str
    # "name" takes the spare width; "tick" is a box to tick; "blank" is room to write in.
    kind: Literal["text", "name", "number", "tick", "blank"] = "text"


@dataclass(frozen=True)
class Band:
    """A heading across the table for the rows below it."""

    text: str


class Strong(tuple[str, ...]):
    """A row in bold, such as the totals."""


Row = Sequence[str] | Band


def least_height(rows: int) -> float:
    """What a table of this many rows takes if only its header wraps."""
    return _height([["", ""]], _HEADER) + rows * _height([[""]], CELL)


def set_table(flow: Flow, columns: Sequence[Column], rows: Sequence[Row]) -> None:
    _Grid(flow, columns, rows).set()


class _Grid:
    def __init__(self, flow: Flow, columns: Sequence[Column], rows: Sequence[Row]) -> None:
        self._flow, self._columns, self._rows = flow, columns, rows
        self._widths = self._share_width()
        self._lefts = [flow.paper.left + sum(self._widths[:n]) for n in range(len(columns))]
        self._least_height = _BLANK_HEIGHT if any(column.kind == "blank" for column in columns) else 0
        self._header = self._wrap([column.header for column in columns], _HEADER)

    def set(self) -> None:
        flow = self._flow
        band: Band | None = None
        # Headings wait for the row below them, so that none is left alone at the foot of a page.
        header_due, band_due = True, False
        for row in self._rows:
            if isinstance(row, Band):
                band, band_due = row, True
                continue
            style = STRONG if isinstance(row, Strong) else CELL
            cells = self._wrap(row, style)
            height = max(_height(cells, style), self._least_height)
            above = (_height(self._header, _HEADER) if header_due else 0) + (_height([[""]], STRONG) if band_due else 0)
            turned = flow.need(above + height)
            if header_due or turned:
                self._set_header()
            if band is not None and (band_due or turned):
                self._set_band(band.text if band_due else tr("{0} (continued)").format(band.text))
            header_due = band_due = False
            self._set_row(cells, style, height)
        flow.y += 2 * MM

    def _share_width(self) -> list[float]:
        """Each column gets what it needs; where that is too much, the widest give way and wrap."""
        width, room = self._flow.lettering.width, self._flow.paper.text_width
        plain = [row for row in self._rows if not isinstance(row, Band | Strong)]
        strong = [row for row in self._rows if isinstance(row, Strong)]
        wanted = []
        for n, column in enumerate(self._columns):
            needs = [
                _TICK_BOX if column.kind == "tick" else _BLANK_WIDTH if column.kind == "blank" else 0,
                *(width(word, _HEADER) for word in _header_parts(column.header)),
                *(width(cell, CELL) for cell in {row[n] for row in plain}),
                *(width(row[n], STRONG) for row in strong),
            ]
            wanted.append(max(needs) + 2 * _PAD_X + 1)
        if sum(wanted) > room:
            ordered = sorted(wanted)
            cap = max((room - sum(ordered[:n])) / (len(ordered) - n) for n in range(len(ordered)))
            return [min(each, cap) for each in wanted]
        # Half of the spare width airs every column, and the names take the rest.
        air = min((room - sum(wanted)) / 2 / len(wanted), 8 * MM)
        wanted = [
            each + (0 if column.kind == "tick" else air) for each, column in zip(wanted, self._columns, strict=True)
        ]
        growing = [n for n, column in enumerate(self._columns) if column.kind == "name"] or range(len(wanted))
        return [each + (room - sum(wanted)) / len(growing) * (n in growing) for n, each in enumerate(wanted)]

    def _wrap(self, row: Sequence[str], style: Style) -> list[list[str]]:
        wrap = self._flow.lettering.wrap
        return [wrap(cell, style, width - 2 * _PAD_X) for cell, width in zip(row, self._widths, strict=True)]

    def _set_header(self) -> None:
        height = _height(self._header, _HEADER)
        tallest = max(map(len, self._header))
        self._write([[""] * (tallest - len(lines)) + lines for lines in self._header], _HEADER, _PAD_Y)
        self._end_row(height, BLACK, 3)

    def _set_band(self, text: str) -> None:
        flow, height = self._flow, _height([[""]], STRONG)
        line = flow.lettering.wrap(text, STRONG, flow.paper.text_width - 2 * _PAD_X, 1)[0]
        flow.page.fill((flow.paper.left, flow.y, flow.paper.text_width, height - 1), SHADE)
        flow.page.write(flow.paper.left + _PAD_X, flow.y + _PAD_Y, line, STRONG)
        self._end_row(height, RULE, 1)

    def _set_row(self, cells: list[list[str]], style: Style, height: float) -> None:
        flow = self._flow
        for column, left, width in zip(self._columns, self._lefts, self._widths, strict=True):
            if column.kind == "tick":
                flow.page.frame((left + _PAD_X, flow.y + (height - _TICK_BOX) / 2, _TICK_BOX, _TICK_BOX))
            elif column.kind == "blank":
                flow.page.frame((left + _PAD_X, flow.y + _PAD_Y, width - 2 * _PAD_X, height - 2 * _PAD_Y), RULE)
        self._write(cells, style, _PAD_Y + (height - _height(cells, style)) / 2)
        self._end_row(height, RULE, 1)

    def _write(self, cells: list[list[str]], style: Style, inset: float) -> None:
        write, measure, top = self._flow.page.write, self._flow.lettering.width, self._flow.y + inset
        for lines, column, left, width in zip(cells, self._columns, self._lefts, self._widths, strict=True):
            for n, line in enumerate(lines):
                x = left + width - _PAD_X - measure(line, style) if column.kind == "number" else left + _PAD_X
                write(x, top + n * style.leading if n else top, line, style)

    def _end_row(self, height: float, colour: str, line: float) -> None:
        flow = self._flow
        flow.y += height
        flow.page.fill((flow.paper.left, flow.y - line, flow.paper.text_width, line), colour)


def _height(cells: list[list[str]], style: Style) -> float:
    return max(map(len, cells)) * style.leading + 2 * _PAD_Y


def _header_parts(header: str) -> list[str]:
    """A header may wrap between words, so only its longest word needs room."""
    return header.split(" ")
