"""The last step, where there is need: which sizes and pictures on record the photo may replace."""

from collections.abc import Mapping, Sequence

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shelfplanner.photo.recording import Size
from ui.widgets.formats import Formats
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import plain_label


class ReplaceStep(QWidget):
    """Nothing is ticked to begin with."""

    def __init__(self, formats: Formats) -> None:
        super().__init__()
        self._formats = formats
        self.sizes = Listing(self.tr("Sizes that differ"))
        self.tick_all = QPushButton(self.tr("Tick &all"), autoDefault=False)
        self.pictures = QCheckBox()
        text = self.tr("The photo differs from these sizes on record. They are kept, unless you tick them.")
        self._lead = plain_label(text, wrap=True)
        foot = QHBoxLayout()
        foot.addWidget(self.pictures)
        foot.addStretch()
        foot.addWidget(self.tick_all)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(plain_label(self.tr("Replace what was there before?"), "heading"))
        column.addWidget(self._lead)
        column.addWidget(self.sizes, 100)
        column.addLayout(foot)
        column.addStretch(1)
        self.tick_all.clicked.connect(self._tick_all)

    @property
    def replacing(self) -> list[Size]:
        return [size for size, is_ticked in self.sizes.lines.ticks.items() if is_ticked]

    def ask(self, sizes: Sequence[Size], names: Mapping[str, str], pictures: int) -> None:
        """`pictures` is how many of the bay's items have one already."""
        measures = {"width": self.tr("Width"), "height": self.tr("Height"), "clear height": self.tr("Clear height")}
        lines = []
        for size in sizes:
            name = names[size.of] if isinstance(size.of, str) else self.tr("Shelf {number}").format(number=size.of)
            lines.append(Line(size, (name, measures[size.measure], size.measured_mm, size.photo_mm)))
        headings = [
            Heading(self.tr("Take the photo's for")),
            Heading(self.tr("Size")),
            Heading(self.tr("On record"), self._formats.length),
            Heading(self.tr("In the photo"), self._formats.length),
        ]
        self.sizes.fill(headings, lines, ticks=dict.fromkeys(sizes, False))
        for part in (self._lead, self.sizes, self.tick_all):
            part.setVisible(bool(sizes))
        self.pictures.setText(self.tr("Replace the &pictures that items have already ({count})").format(count=pictures))
        self.pictures.setChecked(False)
        self.pictures.setVisible(pictures > 0)

    def _tick_all(self) -> None:
        model = self.sizes.lines
        self.sizes.fill(model.headings, model.lines, ticks=dict.fromkeys(model.ticks, True))
