"""Plain text fitted into small boxes: wrapped, shrunk, turned on its side or cut short."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt, QTextBoundaryFinder
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

LINE_SPACING = 1.14
_MEASURED_AT = 64
_FITS_KEPT = 20_000
# Fewer letters than this, before an ellipsis, tell the reader nothing.
_FEWEST_LETTERS = 4
# "1.5 L" stays on one line.
_QUANTITY = re.compile(r"(\d) ([^\W\d]{1,2}\b)")


@dataclass(frozen=True, slots=True)
class Fitted:
    lines: tuple[str, ...]
    size: int
    bold: bool = False
    turned: bool = False
    whole: bool = True
    right_to_left: bool = False
    # Along the lines.
    length: float = 0.0

    @property
    def depth(self) -> float:
        return len(self.lines) * self.size * LINE_SPACING

    def box(self, centre: QPointF) -> QRectF:
        width, height = (self.depth, self.length) if self.turned else (self.length, self.depth)
        return QRectF(centre.x() - width / 2, centre.y() - height / 2, width, height)


class Lettering:
    """Remembers what it has measured. One belongs to one thread."""

    def __init__(self, font: QFont | None = None) -> None:
        self._base = QFont(font) if font is not None else QFont()
        # Unhinted text scales exactly, so one measurement serves every size and device.
        self._base.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        self._fonts: dict[tuple[int, bool], QFont] = {}
        self._metrics = {bold: QFontMetricsF(self.font(_MEASURED_AT, bold)) for bold in (False, True)}
        self._widths: dict[tuple[str, bool], float] = {}
        self._fits: dict[tuple[object, ...], Fitted | None] = {}

    def font(self, size: int, bold: bool = False) -> QFont:
        if (size, bold) not in self._fonts:
            font = self._fonts[size, bold] = QFont(self._base)
            font.setPixelSize(size)
            font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        return self._fonts[size, bold]

    def width(self, text: str, size: int, bold: bool = False) -> float:
        if (text, bold) not in self._widths:
            self._widths[text, bold] = self._metrics[bold].horizontalAdvance(text) / _MEASURED_AT
        return self._widths[text, bold] * size

    def fit(
        self, text: str, width: float, height: float, sizes: tuple[int, ...], bold: bool = False, turn: bool = False
    ) -> Fitted | None:
        """The largest of `sizes` that shows all the text; else as much as the smallest shows; else None."""
        key = (text, int(width), int(height), sizes, bold, turn)
        if key not in self._fits:
            if len(self._fits) > _FITS_KEPT:
                self._fits.clear()
            self._fits[key] = self._fit(" ".join(text.split()), int(width), int(height), sizes, bold, turn)
        return self._fits[key]

    def draw(self, painter: QPainter, fitted: Fitted, centre: QPointF, colour: QColor) -> None:
        painter.save()
        painter.translate(centre)
        if fitted.turned:
            painter.rotate(-90)
        self._take_up(painter, fitted.size, fitted.bold, colour, fitted.right_to_left)
        step = fitted.size * LINE_SPACING
        baseline = (step - fitted.depth) / 2 + 0.35 * fitted.size
        for line in fitted.lines:
            painter.drawText(QPointF(-self.width(line, fitted.size, fitted.bold) / 2, baseline), line)
            baseline += step
        painter.restore()

    def line(
        self,
        painter: QPainter,
        text: str,
        box: QRectF,
        size: int,
        colour: QColor,
        bold: bool = False,
        align: float = 0.0,
    ) -> float:
        """One line, cut short to the box; `align` runs from 0, left, to 1, right. Returns the width taken."""
        shown = self._cut(" ".join(text.split()), box.width(), size, bold)
        width = self.width(shown, size, bold)
        self._take_up(painter, size, bold, colour, _right_to_left(shown))
        painter.drawText(QPointF(box.left() + align * (box.width() - width), box.center().y() + 0.35 * size), shown)
        return width

    def _take_up(self, painter: QPainter, size: int, bold: bool, colour: QColor, right_to_left: bool) -> None:
        painter.setFont(self.font(size, bold))
        painter.setPen(colour)
        painter.setLayoutDirection(Qt.LayoutDirection.RightToLeft if right_to_left else Qt.LayoutDirection.LeftToRight)

    def _fit(self, text: str, width: int, height: int, sizes: tuple[int, ...], bold: bool, turn: bool) -> Fitted | None:
        ways = [(width, height, False), *([(height, width, True)] if turn and height > width else [])]
        words = _pieces(_QUANTITY.sub("\\1\u00a0\\2", text), QTextBoundaryFinder.BoundaryType.Line)

        def fitted(lines: list[str], size: int, turned: bool, whole: bool) -> Fitted:
            length = max(self.width(line, size, bold) for line in lines)
            return Fitted(tuple(lines), size, bold, turned, whole, _right_to_left(text), length)

        for along, across, turned in ways:
            for size in sizes:
                lines = [line.strip() for line in self._wrap(words, along, size, bold)]
                fits = len(lines) * size * LINE_SPACING <= across
                if lines and fits and all(self.width(line, size, bold) <= along for line in lines):
                    return fitted(lines, size, turned, True)
        size = sizes[-1]
        tries = [(self._shorten(words, along, across, size, bold), turned) for along, across, turned in ways]
        lines, turned = max(tries, key=lambda each: sum(len(line) - 4 * line.count("…") for line in each[0]))
        if sum(len(line.replace("…", "")) for line in lines) < _FEWEST_LETTERS:
            return None
        return fitted(lines, size, turned, False)

    def _wrap(self, words: list[str], along: float, size: int, bold: bool) -> list[str]:
        lines: list[str] = []
        used = 0.0
        for word in words:
            if not lines or used + self.width(word.rstrip(), size, bold) > along:
                lines.append("")
                used = 0.0
            lines[-1] += word
            used += self.width(word, size, bold)
        return lines

    def _shorten(self, words: list[str], along: float, across: float, size: int, bold: bool) -> list[str]:
        room = int(across / (size * LINE_SPACING))
        if room < 1 or along < 2.5 * size:
            return []
        pieces = []
        for word in words:
            # Thai and Chinese have no spaces, and not every system knows where their words end.
            unspaced = self.width(word, size, bold) > along and any("\u0e00" <= letter <= "\u0eff" for letter in word)
            pieces += _pieces(word, QTextBoundaryFinder.BoundaryType.Grapheme) if unspaced else [word]
        lines = self._wrap(pieces, along, size, bold)
        kept = [self._cut(line.strip(), along, size, bold) for line in lines[: room - 1]]
        if rest := "".join(lines[room - 1 :]).strip():
            # Items that begin alike differ at the end, in flavour or size, so the end stays. Headings are bold.
            kept.append(self._cut(rest, along, size, bold, "end" if bold else "start" if kept else "middle"))
        return kept

    def _cut(self, text: str, along: float, size: int, bold: bool, where: str = "end") -> str:
        if self.width(text, size, bold) <= along:
            return text
        modes = Qt.TextElideMode
        mode = {"start": modes.ElideLeft, "middle": modes.ElideMiddle, "end": modes.ElideRight}[where]
        return self._metrics[bold].elidedText(text, mode, along * _MEASURED_AT / size)


def _pieces(text: str, kind: QTextBoundaryFinder.BoundaryType) -> list[str]:
    if kind == QTextBoundaryFinder.BoundaryType.Line and max(text, default="") < "\u0e00":
        return [word + " " for word in text.split(" ") if word]
    finder = QTextBoundaryFinder(kind, text)
    # Qt counts in UTF-16 units.
    units = text.encode("utf-16-le", "replace")
    ends = [0, *iter(finder.toNextBoundary, -1)]
    return [units[2 * start : 2 * end].decode("utf-16-le", "replace") for start, end in pairwise(ends)]


def _right_to_left(text: str) -> bool:
    if text.isascii():
        return False
    directions = map(unicodedata.bidirectional, text)
    return next((each for each in directions if each in ("L", "R", "AL")), "L") != "L"
