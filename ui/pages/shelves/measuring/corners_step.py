"""The first step: which bay, its size, the photo, and its four corners."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shelfplanner.photo.scanned_bay import BayOnRecord
from shelfplanner.settings import Section
from ui.pages.shelves.measuring.corners_view import CornersView
from ui.widgets.cell_text import CellText
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label
from ui.widgets.number_box import NumberBox

_LEAST_CM = 20
_MOST_CM = 600


class CornersStep(QWidget):
    changed = Signal()

    def __init__(self, formats: Formats, bays: list[tuple[str, int]]) -> None:
        super().__init__()
        self._lengths = CellText(formats)
        self._bays = bays
        self.view = CornersView()
        self.bay = QComboBox()
        self.bay.addItems([formats.section(Section(bays=(bay,))) for bay in bays])
        self.bay_width = self._length_box(formats)
        self.bay_height = self._length_box(formats)
        self.choose = QPushButton(self.tr("Choose a &photo…"), autoDefault=False)
        self.view.changed.connect(self.changed)

        form = QFormLayout()
        form.addRow(self.tr("&Bay"), self.bay)
        form.addRow(self.tr("&Width of a shelf"), self.bay_width)
        form.addRow(self.tr("&Height of the bay"), self.bay_height)
        side = QVBoxLayout()
        side.addWidget(plain_label(self.tr("1. Measure the bay"), "heading"))
        side.addLayout(form)
        self._explain(side, self.tr("The height is from the top of the lowest shelf to as high as packs may reach."))
        side.addWidget(plain_label(self.tr("2. Take one photo"), "heading"))
        side.addWidget(self.choose)
        self._explain(side, self.tr("Pull the packs to the front. Stand straight ahead, with the whole bay in view."))
        side.addWidget(plain_label(self.tr("3. Click its four corners"), "heading"))
        text = self.tr(
            "Below: the two ends of the lowest shelf's front edge, on its top. Above: the front of the bay, at the "
            "height that you measured. Drag a corner to correct it; the wheel zooms."
        )
        self._explain(side, text)
        side.addStretch()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(14)
        row.addWidget(self.view, 2)
        row.addLayout(side, 1)

    @property
    def place(self) -> tuple[str, int]:
        return self._bays[self.bay.currentIndex()]

    @property
    def size_mm(self) -> tuple[int, int]:
        """The bay's width and height as typed."""
        width, height = (round(10 * self._lengths.in_cm(box.value())) for box in (self.bay_width, self.bay_height))
        return width, height

    def show_bay(self, bay: BayOnRecord) -> None:
        self.bay_width.setValue(self._lengths.in_unit(bay.width_mm / 10))
        self.bay_height.setValue(self._lengths.in_unit((bay.height_mm or 0) / 10))

    def what_is_missing(self) -> str:
        """The next thing to do; empty when the photo can be straightened."""
        if self.view.image.isNull():
            return self.tr("Choose or drop a photo.")
        if (left := 4 - len(self.view.corners)) > 0:
            return self.tr("Corners still to click: {count}.").format(count=left)
        if min(self.size_mm) < 10 * _LEAST_CM:
            return self.tr("Type the bay's width and height.")
        return ""

    def _length_box(self, formats: Formats) -> NumberBox:
        box = NumberBox()
        box.setDecimals(2 if formats.wording.inches else 1)
        box.setRange(0, self._lengths.in_unit(_MOST_CM))
        box.setSuffix(f" {formats.length_unit}")
        box.valueChanged.connect(self.changed)
        return box

    @staticmethod
    def _explain(column: QVBoxLayout, text: str) -> None:
        column.addWidget(plain_label(text, "muted", wrap=True))
        column.addSpacing(10)
