"""The shelf drawings that a page holds until it is painted."""

import threading
from collections.abc import Sequence
from typing import Literal

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from shelfplanner.layout.geometry.walk import Bay
from ui.planogram.painter import PaperPainter
from ui.reports.contents import Contents
from ui.reports.paper import DOTS_PER_INCH, MM
from ui.reports.typography import CELL, TextMetrics

# Beside a bay stand its shelves' heights; under it, its width and the walking direction.
BAY_NOTES = 15 * MM
BAY_FOOT = 7 * MM


class ShelfDrawings(threading.local):
    """Gives each thread that paints these pages its own shelf painter. `marks` is the side of the changes to show."""

    def __init__(self, contents: Contents, marks: Literal["before", "after"] | None = None) -> None:
        self._plan = contents.plan
        self._options = contents.options
        self._marks = marks
        self._painter: PaperPainter | None = None

    @property
    def shelf_painter(self) -> PaperPainter:
        if self._painter is None:
            self._painter = PaperPainter(
                self._plan,
                self._options.formats,
                point=DOTS_PER_INCH / 72,
                font=TextMetrics().font(CELL),
                photos=self._options.photos,
                marks=self._marks,
            )
        return self._painter

    def bays(self, bays: Sequence[Bay], painter: QPainter, box: QRectF, stretch: float = 1.0) -> None:
        self.shelf_painter.bays(painter, box, bays, stretch)

    def strip(self, category: str, painter: QPainter, box: QRectF) -> None:
        self.shelf_painter.strip(painter, box, category)
