"""The report's type: fixed fonts that measure the same on a screen, a printer and a PDF."""

import os
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QTextLayout, QTextOption

from shelfplanner.errors import ShelfplannerError
from ui.messages import tr

# Liberation Sans has Arial's widths, so pages break alike on Windows and Linux.
_FAMILIES = ("Arial", "Liberation Sans", "Segoe UI", "Tahoma", "DejaVu Sans")
_WINDOWS_FONTS = ("arial", "arialbd", "segoeui", "segoeuib", "tahoma", "leelawui", "nirmala", "msyh", "malgun")
_LEFT_TO_RIGHT, _RIGHT_TO_LEFT = "\u200e", "\u200f"
_NO_CONTROLS = dict.fromkeys([*range(32), *range(127, 160), 0x2028, 0x2029], " ")
_FIRST_COMBINING_MARK = "\u0300"

BLACK, GREY = "#000000", "#505050"


@dataclass(frozen=True, eq=False)
class Style:
    # In tenths of a millimetre; 28 is 8 points.
    size: int
    bold: bool = False
    colour: str = BLACK

    @property
    def leading(self) -> int:
        return round(self.size * 1.25)


TITLE = Style(60, bold=True)
HEADING = Style(38, bold=True)
BODY = Style(32)
NOTE = Style(28, colour=GREY)
CELL = Style(29)
STRONG = Style(29, bold=True)


class Lettering:
    """Measures and wraps text. Qt's fonts belong to a thread, so each piece of work makes its own."""

    def __init__(self) -> None:
        self._families = _families()
        self._fonts: dict[Style, QFont] = {}
        self._widths: dict[Style, _Widths] = {}

    def font(self, style: Style) -> QFont:
        if style not in self._fonts:
            font = self._fonts[style] = QFont(self._families)
            font.setPixelSize(style.size)
            font.setBold(style.bold)
            font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
            # Without kerning and ligatures, widths add up letter by letter, and "fi" can be searched for.
            font.setKerning(False)
            font.setFeature(QFont.Tag("liga"), 0)
        return self._fonts[style]

    def width(self, text: str, style: Style) -> float:
        widths = self._widths.get(style)
        if widths is None:
            widths = self._widths[style] = _Widths(QFontMetricsF(self.font(style)))
        return widths[text]

    def wrap(self, text: str, style: Style, width: float, most_lines: int = 12, sentence: bool = False) -> list[str]:
        """Lines no wider than `width`; the last ends in "…" if more were needed.

        A name takes its direction from its first letter. One of our sentences reads from the left,
        even if it starts with a Persian name.
        """
        if not text.isprintable():
            text = text.translate(_NO_CONTROLS)
        if (not sentence or text.isascii()) and self.width(text, style) <= width:
            return [text]
        if _is_simple(text) and (lines := self._break_at_spaces(text, style, width)) and len(lines) <= most_lines:
            return lines
        mark = _direction_mark(text, sentence)
        lines = self._break(text, style, width, most_lines)
        if self.width(lines[-1], style) > width:
            metrics = QFontMetricsF(self.font(style))
            lines[-1] = metrics.elidedText(lines[-1], Qt.TextElideMode.ElideRight, width)
        return [mark + line for line in lines]

    def _break_at_spaces(self, text: str, style: Style, width: float) -> list[str]:
        """Far quicker than Qt's layout. Empty if a word is too long for a line."""
        lines: list[str] = []
        space, used = self.width(" ", style), 0.0
        for word in text.split(" "):
            needed = self.width(word, style)
            if needed > width:
                return []
            if lines and used + space + needed <= width:
                lines[-1] += " " + word
                used += space + needed
            else:
                lines.append(word)
                used = needed
        return lines

    def _break(self, text: str, style: Style, width: float, most_lines: int) -> list[str]:
        """The last line holds all that is left."""
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        option.setUseDesignMetrics(True)
        layout = QTextLayout(text, self.font(style))
        layout.setTextOption(option)
        layout.beginLayout()
        starts: list[int] = []
        while len(starts) < most_lines and (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            starts.append(line.textStart())
        layout.endLayout()
        # Qt counts UTF-16 units, and an emoji takes two.
        units = text.encode("utf-16-le", "replace")
        ends = [*starts[1:], len(units)]
        return [units[2 * a : 2 * b].decode("utf-16-le", "replace").strip() for a, b in zip(starts, ends, strict=True)]


class _Widths(dict[str, float]):
    def __init__(self, metrics: QFontMetricsF) -> None:
        self._metrics = metrics

    def __missing__(self, text: str) -> float:
        if len(text) > 1 and _is_simple(text):
            width = sum(map(self.__getitem__, text))
        else:
            width = self._metrics.horizontalAdvance(text)
        self[text] = width
        return width


def hangs_right(line: str) -> bool:
    """A line of a wrapped name that reads from the right."""
    return line.startswith(_RIGHT_TO_LEFT)


def _is_simple(text: str) -> bool:
    """Reads from the left, and no letter's width depends on its neighbours."""
    return text.isascii() or max(text) < _FIRST_COMBINING_MARK


def _direction_mark(text: str, sentence: bool) -> str:
    """Keeps every line of a wrapped text in the direction of the whole."""
    strong = [kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL")]
    if all(kind == "L" for kind in strong):
        return ""
    return _LEFT_TO_RIGHT if sentence or strong[0] == "L" else _RIGHT_TO_LEFT


@cache
def _families() -> list[str]:
    if not QFontDatabase.families() and "WINDIR" in os.environ:
        # Qt's offscreen platform does not look in Windows' font folder.
        for name in _WINDOWS_FONTS:
            for path in Path(os.environ["WINDIR"], "Fonts").glob(f"{name}.tt?"):
                QFontDatabase.addApplicationFont(str(path))
    installed = QFontDatabase.families()
    if not installed:
        raise ShelfplannerError(
            tr("This computer has no fonts to print with. Install one, such as Liberation Sans, and try again.")
        )
    return [family for family in _FAMILIES if QFontDatabase.hasFamily(family)] or [QFont().defaultFamily()]
