"""The aisle being edited, drawn to scale from the table as it stands. A click selects a board."""

from collections import defaultdict

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from shelfplanner.store.columns import SHELVES
from shelfplanner.store.rows import Fields, read_row
from shelfplanner.store.values import PLAIN_SHELF
from ui.pages.data.view import TableView
from ui.widgets import theme
from ui.widgets.cell_text import fixture_name

_UNKNOWN_HEIGHT_MM = 300
_MARGIN = 12
# A long aisle is shown around the current bay, so that its boards stay large enough to click.
_BAYS_SHOWN = 10
_CENTRE = Qt.AlignmentFlag.AlignCenter


class AisleSketch(QWidget):
    def __init__(self, view: TableView) -> None:
        super().__init__()
        self._view, self._model = view, view.table_model
        self.setAccessibleName(self.tr("Drawing of the selected aisle"))
        self.setToolTip(self.tr("Click a shelf to select it. Hold Ctrl to select several."))
        self.setMinimumWidth(200)
        view.selection_changed.connect(self.update)
        self._model.refreshed.connect(self.update)

    def aisle(self) -> str:
        """That of the current row, or else the first."""
        index, rows = self._view.current_row(), self._model.rows
        candidates = rows if index is None else (rows[index], *rows)
        return next(filter(None, (row.text("aisle") for row in candidates)), "")

    def boards(self) -> dict[int, QRectF]:
        """Where each board of the aisle is drawn, by its row's index."""
        aisle, rows, current = self.aisle(), self._model.rows, self._view.current_row()
        bays: dict[int, list[tuple[int, Fields]]] = defaultdict(list)
        for index, row in enumerate(rows):
            if row.cells.get("aisle") == aisle and {"bay", "shelf", "width_mm"} <= (board := self._board(index)).keys():
                bays[board["bay"]].append((index, board))
        numbers = sorted(bays)
        bay = None if current is None else self._board(current).get("bay")
        first = numbers.index(bay) // _BAYS_SHOWN * _BAYS_SHOWN if bay in bays else 0
        places, left = {}, 0
        for number in numbers[first : first + _BAYS_SHOWN]:
            floor = 0
            for index, board in sorted(bays[number], key=lambda each: each[1]["shelf"]):
                height = board.get("height_mm", _UNKNOWN_HEIGHT_MM)
                floor += height
                places[index] = (left, floor, board["width_mm"], height)
            left += max(board["width_mm"] for _, board in bays[number])
        if not places:
            return {}
        line = self.fontMetrics().height() + 6
        room = QRectF(self.rect()).adjusted(_MARGIN, _MARGIN + line, -_MARGIN, -_MARGIN - line)
        tallest = max(top for _, top, _, _ in places.values())
        scale = min(room.width() / left, room.height() / tallest)
        x, y = room.center().x() - left * scale / 2, room.center().y() + tallest * scale / 2
        return {
            i: QRectF(x + at * scale, y - top * scale, w * scale, h * scale) for i, (at, top, w, h) in places.items()
        }

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, boards, chosen = theme.colours(), self.boards(), set(self._view.selected_rows())
        line = self.fontMetrics().height() + 6
        with QPainter(self) as painter:
            painter.setPen(QColor(colours.border))
            painter.setBrush(QColor(colours.surface))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            if not boards:
                return
            painter.setPen(QColor(colours.text))
            title = self.tr("Aisle {aisle}").format(aisle=self.aisle())
            painter.drawText(QRectF(0, _MARGIN, self.width(), line), _CENTRE, title)
            bays = {}
            for index, box in boards.items():
                self._paint_board(painter, box, self._board(index), index in chosen)
                bays[self._board(index)["bay"]] = box
            floor = max(box.bottom() for box in boards.values())
            painter.setPen(QColor(colours.muted))
            for number, box in bays.items():
                painter.drawText(QRectF(box.left(), floor + 2, box.width(), line), _CENTRE, str(number))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = next((index for index, box in self.boards().items() if box.contains(event.position())), None)
        if index is not None:
            adding = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self._view.select_rows({index} ^ set(self._view.selected_rows() if adding else ()))
            self._view.setFocus()

    def _board(self, index: int) -> Fields:
        return read_row(SHELVES, self._model.rows[index]).fields

    def _paint_board(self, painter: QPainter, box: QRectF, board: Fields, chosen: bool) -> None:
        colours = theme.colours()
        fixture = board.get("fixture", "").strip().casefold()
        label = board.get("category") or ("" if fixture == PLAIN_SHELF else fixture_name(fixture))
        fill = colours.accent if chosen else colours.accent_fill if label else colours.window
        painter.setPen(QPen(QColor(colours.outline), 1))
        painter.setBrush(QColor(fill))
        painter.drawRect(box)
        ink = QColor(colours.on_accent if chosen else colours.text)
        if blocked := board.get("blocked_width_mm"):
            scale = box.width() / board["width_mm"]
            pillar = QRectF(
                box.left() + board.get("blocked_from_mm", 0) * scale, box.top(), blocked * scale, box.height()
            )
            painter.setBrush(QBrush(ink, Qt.BrushStyle.BDiagPattern))
            painter.drawRect(pillar.intersected(box))
        painter.fillRect(QRectF(box.left(), box.bottom() - 1.5, box.width(), 2), QColor(colours.muted))
        if label and box.height() >= self.fontMetrics().height():
            painter.setPen(ink)
            name = self.fontMetrics().elidedText(label, Qt.TextElideMode.ElideRight, int(box.width()) - 4)
            painter.drawText(box, _CENTRE, name)
