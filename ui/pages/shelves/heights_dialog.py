"""Enter the clear heights of one bay's shelves."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from shelfplanner.notes import MM_PER_INCH
from shelfplanner.store.values import Board
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label
from ui.widgets.number_box import NumberBox

_TALLEST_MM = 3000


class HeightsDialog(QDialog):
    """`boards` are the bay's, lowest first. They are listed as they stand, the top one first."""

    def __init__(self, boards: Sequence[Board], formats: Formats, parent: QWidget) -> None:
        super().__init__(parent)
        self._boards = boards
        self._unit_mm = MM_PER_INCH if formats.inches else 10
        self.boxes = [NumberBox(decimals=1, suffix=f" {formats.length_unit}") for _ in boards]
        self.setWindowTitle(self.tr("Shelf heights"))
        form = QFormLayout(self)
        heading = self.tr("Aisle {aisle}, bay {bay}").format(aisle=boards[0].aisle, bay=boards[0].bay)
        form.addRow(plain_label(heading, "heading"))
        form.addRow(plain_label(self.tr("Measure from each shelf up to the underside of the next."), wrap=True))
        for board, box in reversed(list(zip(boards, self.boxes, strict=True))):
            box.setMaximum(max(_TALLEST_MM, board.height_mm or 0) / self._unit_mm)
            box.setSpecialValueText(self.tr("Not known"))
            box.setValue((board.height_mm or 0) / self._unit_mm)
            name = self.tr("Shelf {shelf} (bottom)") if board is boards[0] else self.tr("Shelf {shelf}")
            form.addRow(name.format(shelf=board.shelf), box)
        self._shown = [box.value() for box in self.boxes]
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)
        self.boxes[-1].selectAll()

    @property
    def heights_mm(self) -> list[int | None]:
        """Lowest first. One that was left alone is not rounded."""
        return [
            board.height_mm if box.value() == shown else round(box.value() * self._unit_mm) or None
            for board, box, shown in zip(self._boards, self.boxes, self._shown, strict=True)
        ]
