"""Measuring text and breaking it into lines, for the shelf drawings and the printed pages alike."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QTextBoundaryFinder
from PySide6.QtGui import QFont, QFontMetricsF

_FIRST_COMBINING_MARK, _FIRST_UNSPACED_SCRIPT = "\u0300", "\u0e00"
# "6 × 1.5 L" stays on one line.
_QUANTITY = re.compile(r"(?<=\d) (?=[^\W\d]{1,2}\b|×)|(?<=×) (?=\d)")
_NO_BREAK = "\u00a0"


class Face(dict[str, float]):
    """A font, and the width in it of any text looked up. One belongs to one thread."""

    def __init__(self, font: QFont) -> None:
        self.font = self._plain = font
        # Without kerning, simple text is its letters side by side, and Qt can skip the costly shaping.
        self._adds_up = not font.kerning()
        if self._adds_up:
            self._plain = QFont(font)
            self._plain.clearFeatures()
            self._plain.setStyleStrategy(QFont.StyleStrategy.PreferNoShaping)

    def font_for(self, text: str) -> QFont:
        return self._plain if is_simple(text) else self.font

    def __missing__(self, text: str) -> float:
        if self._adds_up and len(text) > 1 and is_simple(text):
            width = sum(map(self.__getitem__, text))
        else:
            width = QFontMetricsF(self.font_for(text)).horizontalAdvance(text)
        self[text] = width
        return width


def is_simple(text: str) -> bool:
    """Reads from the left, and no letter's shape depends on its neighbours."""
    return text.isascii() or (max(text) < _FIRST_COMBINING_MARK and text.replace(_NO_BREAK, "").isprintable())


def directions(text: str) -> list[bool]:
    """For each letter, whether it reads from the right. The first decides for a name."""
    return [kind != "L" for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL")]


def words_of(text: str) -> list[str]:
    """The pieces after which a line may end, each with its space."""
    joined = _QUANTITY.sub(_NO_BREAK, text)
    if joined.isascii() or max(joined) < _FIRST_UNSPACED_SCRIPT:
        return [word.replace(_NO_BREAK, " ") + " " for word in joined.split(" ")]
    return pieces_of(joined, QTextBoundaryFinder.BoundaryType.Line)


def pieces_of(text: str, kind: QTextBoundaryFinder.BoundaryType) -> list[str]:
    return cut_at(text, [0, *iter(QTextBoundaryFinder(kind, text).toNextBoundary, -1)][:-1])


def cut_at(text: str, starts: Sequence[int]) -> list[str]:
    """`starts` are Qt's places in the text: it counts UTF-16 units, and an emoji takes two."""
    units = text.encode("utf-16-le", "replace")
    return [units[2 * a : 2 * b].decode("utf-16-le", "replace") for a, b in pairwise([*starts, len(units)])]


def fill_lines(words: list[str], lengths: list[float], space: float, limit: float) -> tuple[list[str], float]:
    """The lines, and the length of the longest. `lengths` are the words' without their spaces."""
    lines: list[str] = []
    used = longest = 0.0
    for word, length in zip(words, lengths, strict=True):
        if lines and used + length <= limit:
            lines[-1] += word
            used += length
        else:
            lines.append(word)
            used = length
        if used > longest:
            longest = used
        if word[-1] == " ":
            used += space
    return [line.strip() for line in lines], longest
