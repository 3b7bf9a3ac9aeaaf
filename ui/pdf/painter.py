"""Paints one page of a PDF, with the calls of `QPainter` that the drawings and charts use."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Literal

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPainterPath, QPen, QTransform

from ui.pdf.cff import EM
from ui.pdf.paths import channels, path_steps
from ui.pdf.typesetting import Typeface, Typesetter

_CAPS = {Qt.PenCapStyle.FlatCap: 0, Qt.PenCapStyle.RoundCap: 1, Qt.PenCapStyle.SquareCap: 2}
_JOINS = {Qt.PenJoinStyle.RoundJoin: 1, Qt.PenJoinStyle.BevelJoin: 2}
# By whether a shape is filled, and whether it is outlined.
_PAINTS = {(True, True): "B*", (True, False): "f*", (False, True): "S", (False, False): "n"}
_NO_PEN, _SOLID, _NO_BRUSH = Qt.PenStyle.NoPen, Qt.PenStyle.SolidLine, Qt.BrushStyle.NoBrush
_RECT, _LINE = "%.2f %.2f %.2f %.2f re", "%.2f %.2f m %.2f %.2f l"
_PLAIN_LINE = "1 w 2 J 2 j [] 0 d"


class PdfPainter:
    """Colours are flat, and a font must be set before any text."""

    _font: tuple[Typeface, str, int]

    def __init__(self, typesetter: Typesetter) -> None:
        self._typesetter = typesetter
        self._steps: list[str] = []
        self._saved: list[dict[str, object]] = []
        # Colours as their three channels; empty for none.
        self._ink, self._brush, self._line = "0 0 0", "", _PLAIN_LINE
        self._direction = Qt.LayoutDirection.LayoutDirectionAuto
        # What the page is already set to, so that only changes are written.
        self._filling, self._stroking = "", ""

    def contents(self) -> bytes:
        return "\n".join(self._steps).encode()

    def save(self) -> None:
        self._saved.append(vars(self).copy())
        self._steps.append("q")

    def restore(self) -> None:
        vars(self).update(self._saved.pop())
        self._steps.append("Q")

    def translate(self, x: float, y: float) -> None:
        self._steps.append(f"1 0 0 1 {x:.4f} {y:.4f} cm")

    def scale(self, across: float, down: float) -> None:
        self._steps.append(f"{across:.8f} 0 0 {down:.8f} 0 0 cm")

    def rotate(self, degrees: float) -> None:
        sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        self.setTransform(QTransform(cosine, sine, -sine, cosine, 0, 0), True)

    def setTransform(self, by: QTransform, combine: Literal[True]) -> None:
        self._steps.append(f"{by.m11():f} {by.m12():f} {by.m21():f} {by.m22():f} {by.dx():f} {by.dy():f} cm")

    def setRenderHints(self, hints: QPainter.RenderHint) -> None:
        """Smoothing is up to whatever shows the page."""

    def setLayoutDirection(self, direction: Qt.LayoutDirection) -> None:
        self._direction = direction

    def setFont(self, font: QFont) -> None:
        self._font = self._typesetter.sized(font)

    def setPen(self, pen: QPen | QColor | Literal[Qt.PenStyle.NoPen]) -> None:
        if isinstance(pen, QColor):
            self._ink, self._line = channels(pen.rgba()), _PLAIN_LINE
        elif not isinstance(pen, QPen) or (style := pen.style()) is _NO_PEN:
            self._ink = ""
        else:
            width = pen.widthF()
            dashes = "" if style is _SOLID else " ".join(f"{each * width:.2f}" for each in pen.dashPattern())
            self._ink = channels(pen.color().rgba())
            self._line = f"{width:.2f} w {_CAPS[pen.capStyle()]} J {_JOINS.get(pen.joinStyle(), 0)} j [{dashes}] 0 d"

    def setBrush(self, brush: QBrush | QColor | Literal[Qt.BrushStyle.NoBrush]) -> None:
        if isinstance(brush, QColor):
            self._brush = channels(brush.rgba())
        elif isinstance(brush, QBrush) and brush.style() != _NO_BRUSH:
            self._brush = channels(brush.color().rgba())
        else:
            self._brush = ""

    def fillRect(self, rect: QRectF, colour: QColor) -> None:
        self._fill_with(channels(colour.rgba()))
        self._steps.append(_RECT % rect.getRect() + " f")

    def drawRect(self, rect: QRectF) -> None:
        self.drawRects([rect])

    def drawRects(self, rects: Iterable[QRectF]) -> None:
        if shapes := [_RECT % rect.getRect() for rect in rects]:
            # One by one, so that where they overlap the last covers the others.
            paint = f" {self._prepare(bool(self._brush))}\n"
            self._steps.append(paint.join(shapes) + paint)

    def drawRoundedRect(self, rect: QRectF, across: float, down: float) -> None:
        path = QPainterPath()
        path.addRoundedRect(rect, across, down)
        self._shape(f"{path_steps(path)} h", True)

    def drawEllipse(self, centre: QPointF, across: float, down: float) -> None:
        path = QPainterPath()
        path.addEllipse(centre, across, down)
        self._shape(f"{path_steps(path)} h", True)

    def drawPolygon(self, corners: Sequence[QPointF]) -> None:
        if corners:
            self._shape(f"{_through(corners)} h", True)

    def drawPolyline(self, points: Sequence[QPointF]) -> None:
        self._shape(_through(points), False)

    def drawLine(self, line: QLineF) -> None:
        self.drawLines([line])

    def drawLines(self, lines: Iterable[QLineF]) -> None:
        self._shape("\n".join([_LINE % line.toTuple() for line in lines]), False)

    def drawText(self, at: QPointF, text: str) -> None:
        self.write(f"{at.x():.2f}", f"{at.y():.2f}", text)

    def write(self, x: int | str, y: int | str, text: str) -> None:
        """`drawText`, without the cost of a point."""
        if not self._ink:
            return
        if self._ink != self._filling:
            self._fill_with(self._ink)
        face, choice, size = self._font
        if (codes := face[text]) is not None:
            self._steps.append(f"BT {choice} 1 0 0 -1 {x} {y} Tm <{codes}> Tj ET")
        else:
            self._steps.append(f"q {size / EM} 0 0 {size / EM} {x} {y} cm {face.shaped(text, self._direction)} Q")

    def fill_bars(self, spans: Iterable[tuple[int, int]]) -> None:
        """With the brush: upright bars of height 1, each between two whole numbers."""
        self._fill_with(self._brush)
        self._steps.append("".join(map(_bar, spans)) + "f")

    def _shape(self, steps: str, closed: bool) -> None:
        if steps:
            self._steps.append(f"{steps} {self._prepare(closed and bool(self._brush))}")

    def _prepare(self, filled: bool) -> str:
        """Sets the colours for a shape, and returns the operator that paints it."""
        if filled:
            self._fill_with(self._brush)
        if self._ink and (stroking := f"{self._ink} RG {self._line}") != self._stroking:
            self._steps.append(stroking)
            self._stroking = stroking
        return _PAINTS[filled, bool(self._ink)]

    def _fill_with(self, colour: str) -> None:
        if colour != self._filling:
            self._steps.append(f"{colour} rg")
            self._filling = colour


@cache
def _bar(span: tuple[int, int]) -> str:
    return f"{span[0]} 0 {span[1] - span[0]} 1 re "


def _through(points: Sequence[QPointF]) -> str:
    return " ".join(f"{point.x():.2f} {point.y():.2f} {'l' if nth else 'm'}" for nth, point in enumerate(points))


# What a drawing that goes on paper is given. mypy holds each of its calls to both kinds.
Painter = QPainter | PdfPainter
