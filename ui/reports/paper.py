"""Sheets of paper. Every length in a report is in tenths of a millimetre."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QLocale

MM = 10
DOTS_PER_INCH = 254

# Clear of the edge that office printers cannot reach.
MARGIN = 13 * MM
# Room for the running head and foot, inside the margin.
_HEAD, _FOOT = 8 * MM, 6 * MM

_Country = QLocale.Country
_LETTER_COUNTRIES = {
    _Country.UnitedStates, _Country.Canada, _Country.Mexico, _Country.Chile, _Country.Colombia, _Country.CostaRica,
    _Country.ElSalvador, _Country.Guatemala, _Country.Nicaragua, _Country.Panama, _Country.Philippines,
    _Country.PuertoRico, _Country.Venezuela, _Country.Belize,
}  # fmt: skip


@dataclass(frozen=True)
class Paper:
    name: str
    width: int
    height: int

    @property
    def landscape(self) -> "Paper":
        """The same sheet with its long side across."""
        return replace(self, width=max(self.width, self.height), height=min(self.width, self.height))

    @property
    def left(self) -> int:
        return MARGIN

    @property
    def right(self) -> int:
        return self.width - MARGIN

    @property
    def top(self) -> int:
        return MARGIN + _HEAD

    @property
    def bottom(self) -> int:
        return self.height - MARGIN - _FOOT

    @property
    def text_width(self) -> int:
        return self.right - self.left


A4 = Paper("A4", width=2100, height=2970)
LETTER = Paper("Letter", width=2159, height=2794)
PAPERS = {paper.name: paper for paper in (A4, LETTER)}


def default_paper(locale: QLocale) -> Paper:
    return LETTER if locale.territory() in _LETTER_COUNTRIES else A4
