"""A laid-out report: pages of marks that any painter can replay."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from shelfplanner.notes import Note
from shelfplanner.settings import ShouldStop
from ui.reports.paper import Paper
from ui.reports.typography import BLACK, TextMetrics, TextStyle

Drawing = Callable[[QPainter, QRectF], object]
Box = tuple[float, float, float, float]


@dataclass
class Page:
    """One page's text and strokes. It holds no Qt object, so it can be made on one thread and painted on another."""

    section: str
    # What the page shows within its section, such as a bay.
    subject: str = ""
    # How to read the page, for its foot.
    legend: str = ""
    # It is to be cut up, so its back must stay blank.
    one_sided: bool = False
    landscape: bool = False
    fills: list[tuple[Box, str]] = field(default_factory=list)
    rules: dict[tuple[str, float], list[Box]] = field(default_factory=dict)
    frames: dict[str, list[Box]] = field(default_factory=dict)
    drawings: list[tuple[Drawing, Box]] = field(default_factory=list)
    # Left edge, baseline, line and style, flat: a tuple for each would keep the garbage collector busy.
    texts: list[Any] = field(default_factory=list)

    def sheet(self, paper: Paper) -> Paper:
        """The report's paper, turned as this page lies on it."""
        return paper.landscape if self.landscape else paper

    def write(self, left: float, top: float, line: str, style: TextStyle) -> None:
        if line:
            # Whole tenths of a millimetre: the eye cannot tell, and Qt writes them faster.
            self.texts += int(left + 0.5), int(top + style.size * 0.97 + 0.5), line, style

    def fill(self, box: Box, colour: str) -> None:
        self.fills.append((box, colour))

    def rule(self, box: Box, colour: str, thickness: float) -> None:
        """A line from the box's top left to its bottom right."""
        self.rules.setdefault((colour, thickness), []).append(box)

    def frame(self, box: Box, colour: str = BLACK) -> None:
        self.frames.setdefault(colour, []).append(box)

    def draw(self, drawing: Drawing, box: Box) -> None:
        self.drawings.append((drawing, box))

    def paint(self, painter: QPainter, metrics: TextMetrics) -> None:
        painter.save()
        painter.setLayoutDirection(Qt.LayoutDirection.LayoutDirectionAuto)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for box, colour in self.fills:
            painter.fillRect(QRectF(*box), QColor(colour))
        for (colour, thickness), boxes in self.rules.items():
            painter.setPen(QPen(QColor(colour), thickness, c=Qt.PenCapStyle.FlatCap))
            painter.drawLines([QLineF(x, y, x + width, y + height) for x, y, width, height in boxes])
        for colour, boxes in self.frames.items():
            painter.setPen(QPen(QColor(colour), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRects([QRectF(*box) for box in boxes])
        painter.setPen(Qt.PenStyle.NoPen)
        for drawing, box in self.drawings:
            painter.save()
            try:
                drawing(painter, QRectF(*box))
            finally:
                painter.restore()
        font, ink, faces = None, "", metrics.faces
        for left, baseline, line, style in zip(*(self.texts[n::4] for n in range(4)), strict=True):
            if (needed := faces[style].font_for(line)) is not font:
                painter.setFont(font := needed)
                if style.colour != ink:
                    painter.setPen(QColor(ink := style.colour))
            painter.drawText(left, baseline, line)
        painter.restore()


@dataclass(frozen=True)
class Report:
    title: str
    paper: Paper
    pages: tuple[Page, ...]
    # What whoever prints it should know, such as why a label has no price.
    notes: tuple[Note, ...] = ()


# Lays a report out for a paper, and gives up with Cancelled when told to stop.
Compose = Callable[[Paper, ShouldStop], Report]
