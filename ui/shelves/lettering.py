"""Plain text fitted into small boxes: wrapped, shrunk, turned on its side or cut short."""

import re
import unicodedata
from dataclasses import dataclass
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt, QTextBoundaryFinder
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

LINE_SPACING = 1.14
_MEASURED_AT = 64
# Narrowed letters read better than a name cut short.
_MOST_SQUEEZE = 0.8
# Fewer letters than this, before an ellipsis, tell the reader nothing.
_FEWEST_LETTERS = 4
# "6 × 1.5 L" stays on one line.
_QUANTITY = re.compile(r"(?<=\d) (?=[^\W\d]{1,2}\b|×)|(?<=×) (?=\d)")
_UNSPACED = re.compile("[\u0e00-\u0eff]")


@dataclass(frozen=True, slots=True)
class Fitted:
    lines: tuple[str, ...]
    size: int
    bold: bool = False
    turned: bool = False
    right_to_left: bool = False
    # Along the lines.
    length: float = 0.0
    squeeze: float = 1.0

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
        self._split: dict[tuple[str, bool], tuple[list[str], list[float]]] = {}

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
        """All the text, in the largest of `sizes` that fits. If it may `turn`, it does so only when it must."""
        words, lengths, space = self._words(text, bold)
        if not words:
            return None
        longest, total = max(lengths), sum(lengths)
        for along, across, turned in _ways(width, height, turn):
            for size, squeeze in (*((size, 1.0) for size in sizes), (sizes[-1], _MOST_SQUEEZE)):
                room, limit = _lines_in(across, size), along / size / squeeze
                if longest <= limit and total <= room * limit:
                    lines, length = _wrap(words, lengths, space, limit)
                    if len(lines) <= room:
                        squeeze = min(1.0, along / (length * size or 1))
                        return Fitted(
                            tuple(lines), size, bold, turned, _right_to_left(text), length * size * squeeze, squeeze
                        )
        return None

    def fit_part(
        self, text: str, width: float, height: float, size: int, bold: bool = False, turn: bool = False
    ) -> Fitted | None:
        """As much of the beginning as fits, with an ellipsis; None if that would tell the reader nothing."""
        best, most = None, _FEWEST_LETTERS - 1
        for along, across, turned in _ways(width, height, turn):
            room = _lines_in(across, size)
            if room < 1 or along < 2.5 * size:
                continue
            words, lengths, space = self._words(text, bold)
            if max(lengths, default=0) * size > along and _UNSPACED.search(text):
                # Not every system knows where Thai words end.
                words = _pieces(" ".join(text.split()), QTextBoundaryFinder.BoundaryType.Grapheme)
                lengths = [self.width(word.rstrip(), 1, bold) for word in words]
            lines, _ = _wrap(words, lengths, space, along / size)
            kept: list[str] = []
            for nth, line in enumerate(lines[:room]):
                kept.append(self._cut(line + "…" * (nth == room - 1 < len(lines) - 1), along, size, bold))
                if kept[-1] != line:
                    break
            if (letters := sum(len(line.strip("…")) for line in kept)) > most:
                length = max(self.width(line, size, bold) for line in kept)
                best, most = Fitted(tuple(kept), size, bold, turned, _right_to_left(text), length), letters
        return best

    def draw(self, painter: QPainter, fitted: Fitted, centre: QPointF, colour: QColor) -> None:
        painter.save()
        painter.translate(centre)
        if fitted.turned:
            painter.rotate(-90)
        painter.scale(fitted.squeeze, 1)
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

    def _words(self, text: str, bold: bool) -> tuple[list[str], list[float], float]:
        """Where a line may end, each piece's length at size 1 without its space, and a space's length."""
        if (text, bold) not in self._split:
            joined = _QUANTITY.sub("\u00a0", " ".join(text.split()))
            words = _pieces(joined, QTextBoundaryFinder.BoundaryType.Line)
            self._split[text, bold] = words, [self.width(word.rstrip(), 1, bold) for word in words]
        return *self._split[text, bold], self.width(" ", 1, bold)

    def _cut(self, text: str, along: float, size: int, bold: bool) -> str:
        if self.width(text, size, bold) <= along + 1e-6:
            return text
        return self._metrics[bold].elidedText(text, Qt.TextElideMode.ElideRight, along * _MEASURED_AT / size)


def _ways(width: float, height: float, turn: bool) -> list[tuple[float, float, bool]]:
    return [(width, height, False), (height, width, True)] if turn and height > width else [(width, height, False)]


def _lines_in(across: float, size: int) -> int:
    """The last line needs no space below it."""
    return int((across / size + LINE_SPACING - 1) / LINE_SPACING)


def _wrap(words: list[str], lengths: list[float], space: float, limit: float) -> tuple[list[str], float]:
    """The lines, and the length of the longest."""
    lines: list[str] = []
    used = longest = 0.0
    for word, length in zip(words, lengths, strict=True):
        if lines and used + length <= limit:
            lines[-1] += word
            used += length
        else:
            lines.append(word)
            used = length
        longest = max(longest, used)
        used += space * word.endswith(" ")
    return [line.strip() for line in lines], longest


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
