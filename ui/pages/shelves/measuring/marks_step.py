"""The second step: check the lines on the straightened bay, beside the sizes that they give."""

from PySide6.QtGui import QImage, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSpinBox, QVBoxLayout, QWidget

from shelfplanner.photo.marks import BayMarks, Line, moved
from shelfplanner.photo.sizes import measure
from ui.pages.shelves.measuring.marks_view import MarksView
from ui.widgets import listing
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label

_MOST_LAYERS = 12


class MarksStep(QWidget):
    def __init__(self, formats: Formats) -> None:
        super().__init__()
        self._formats = formats
        # The marks as guessed, then after each correction.
        self._history: list[BayMarks] = []
        self.view = MarksView()
        self.sizes = listing.Listing(self.tr("The sizes found"))
        self.layers = QSpinBox(minimum=1, maximum=_MOST_LAYERS)
        self.undo = QPushButton(self.tr("Undo"), autoDefault=False)
        self.undo.setShortcut(QKeySequence.StandardKey.Undo)
        self.whole = QPushButton(self.tr("Whole bay"), autoDefault=False)
        self._lay_out()
        self.view.line_moved.connect(self._move)
        self.view.run_picked.connect(lambda shelf, run: self.sizes.choose((shelf, run)))
        self.sizes.moved.connect(self._show_chosen)
        self.layers.valueChanged.connect(self._set_layers)
        self.undo.clicked.connect(self._undo)
        self.whole.clicked.connect(lambda: self.view.look_at_shelf(None))

    @property
    def marks(self) -> BayMarks:
        return self._history[-1]

    @property
    def is_corrected(self) -> bool:
        return len(self._history) > 1

    def show_bay(self, marks: BayMarks, image: QImage) -> None:
        self._history = [marks]
        self.sizes.choose(None)
        self.view.show_bay(marks, image)
        self._refresh()

    def _lay_out(self) -> None:
        text = self.tr(
            "A white line lies on the top of each shelf's front edge, and a yellow box around each item. Drag any "
            "that is out; double-click a shelf to see it closely. Shift parts two boxes, and Ctrl stops the snapping."
        )
        label = QLabel(self.tr("&Stacked packs"))
        label.setBuddy(self.layers)
        tools = QHBoxLayout()
        tools.addWidget(label)
        tools.addWidget(self.layers)
        tools.addStretch()
        tools.addWidget(self.whole)
        tools.addWidget(self.undo)
        side = QVBoxLayout()
        side.addWidget(plain_label(self.tr("Check the lines"), "heading"))
        side.addWidget(plain_label(text, "muted", wrap=True))
        side.addWidget(self.sizes, 1)
        side.addLayout(tools)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(14)
        row.addWidget(self.view, 3)
        row.addLayout(side, 2)

    def _move(self, line: Line, place: float, alone: bool) -> None:
        self._history.append(moved(self.marks, line, place, alone))
        self._refresh()

    def _set_layers(self, layers: int) -> None:
        shelf, run = self.sizes.chosen or (None, None)
        if shelf is not None and run is not None and self.marks.shelves[shelf].runs[run].layers != layers:
            self._history.append(self.marks.with_run(shelf, run, layers=layers))
            self._refresh()

    def _undo(self) -> None:
        self._history.pop()
        self._refresh()

    def _refresh(self) -> None:
        self.view.show_marks(self.marks)
        self.undo.setEnabled(self.is_corrected)
        lines = []
        for index, (size, shelf) in enumerate(zip(measure(self.marks), self.marks.shelves, strict=True)):
            name = self.tr("Shelf {number}").format(number=size.number)
            lines.append(listing.Line((index, None), (name, size.width_mm, size.height_mm)))
            for number, (pack, run) in enumerate(zip(size.packs, shelf.runs, strict=True)):
                name = f"    {pack.facings} × {run.run.name}"
                lines.append(listing.Line((index, number), (name, pack.width_mm, pack.height_mm)))
        length = self._formats.length
        headings = [
            listing.Heading(self.tr("From the left")),
            listing.Heading(self.tr("Width"), length),
            listing.Heading(self.tr("Height"), length, self.tr("Of one pack, or the clear height above a shelf.")),
        ]
        scrolled = self.sizes.verticalScrollBar().value()
        self.sizes.fill(headings, lines)
        self.sizes.verticalScrollBar().setValue(scrolled)

    def _show_chosen(self) -> None:
        shelf, run = self.sizes.chosen or (None, None)
        self.layers.setEnabled(run is not None)
        if shelf is not None and run is not None:
            self.view.choose_run(shelf, run)
            self.layers.setValue(self.marks.shelves[shelf].runs[run].layers)
