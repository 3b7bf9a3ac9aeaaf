"""All that is asked about the tables of one layout of headers."""

import re
from collections.abc import Sequence
from itertools import takewhile

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QHBoxLayout, QLabel, QScrollArea, QWidget

from shelfplanner.errors import Problem
from shelfplanner.importing.cells.grid import column_letter
from shelfplanner.importing.confirming import ROLE_QUESTIONS, Fields
from shelfplanner.importing.options import Answer, Doubt, ImportOptions
from shelfplanner.importing.readings import TableReading
from shelfplanner.store.columns import ITEMS
from ui.pages.importing.preview import TablePreview
from ui.pages.importing.questions import DoubtList
from ui.pages.importing.role_form import RoleForm, WorkedRows
from ui.widgets.banner import Banner
from ui.widgets.formats import Formats
from ui.widgets.messages import isolated, menu_text, plain_label
from ui.widgets.scrolling import Scrolling

_MOST_QUESTIONS = 3
_FILES_IN_VIEW = 3
_QUOTED = re.compile(r"“[^”]*”")
_SENTENCE = re.compile(r"(?:“[^”]*”|[^.]|\.(?! ))+\.?")
_REMEDY = re.compile(r"\bmap\b|--\w|^If that is wrong|^To be sure")


class LayoutPage(Scrolling):
    # The manager changed `answer`.
    answered = Signal()
    # The key of a doubt or of a kind of row, and the value chosen for it.
    chosen = Signal(str, str)
    # A table's file and sheet, and whether to read it.
    use_changed = Signal(object, bool)

    def __init__(self, readings: Sequence[TableReading], formats: Formats) -> None:
        super().__init__()
        self.reading = _shown(readings)
        self._fields = self.reading.fields
        # An answer silences the reader's questions, but each stays on show until its own column is changed.
        self._questions = {question: self._column_of(question) for question in self.reading.questions}
        self.questions = Banner()
        self.doubts = DoubtList()
        self.form = RoleForm()
        self.worked = WorkedRows(formats)
        self.preview = TablePreview()
        self.uses = {(each.file, each.sheet): QCheckBox(menu_text(each.place)) for each in readings}
        units = {"mm": self.tr("millimetres"), "cm": self.tr("centimetres"), "m": self.tr("metres")}
        self.unit = self._choice({**units, "in": self.tr("inches")})
        self.mark = self._choice({".": self.tr("1,234.50"), ",": self.tr("1.234,50")})
        self._captions = {
            self.unit: QLabel(self.tr("&Lengths are in")),
            self.mark: QLabel(self.tr("N&umbers look like")),
        }
        self.column.setContentsMargins(9, 9, 9, 6)
        self.add(self.questions, self.doubts, self.form, self.worked)
        self.add(self.preview, stretch=1)
        self.add(self._foot())
        self.form.changed.connect(self._take_fields)
        self.preview.fields_changed.connect(self._take_fields)
        self.preview.row_role_chosen.connect(self.chosen)
        self.doubts.chosen.connect(self.chosen)

    def answer(self) -> Answer:
        return Answer(self._fields, self.unit.currentData(), self.mark.currentData())

    def show_readings(self, readings: Sequence[TableReading], doubts: Sequence[Doubt], options: ImportOptions) -> None:
        self.reading = reading = _shown(readings)
        given = options.answers.get(reading.layout)
        fits = given is not None and len(given.fields) == len(reading.fields)
        self._fields = given.fields if given and fits else reading.fields
        for each in readings:
            place = each.file, each.sheet
            self.uses[place].setChecked(options.used.get(place, each.used or not each.recognised))
        for box, value in ((self.unit, reading.unit), (self.mark, reading.decimal_mark)):
            if value is not None:
                box.setCurrentIndex(box.findData(value))
            box.setVisible(value is not None)
            self._captions[box].setVisible(value is not None)
        self.doubts.show_doubts(doubts)
        self.worked.show_reading(reading)
        self._show_fields()

    @property
    def names_the_item(self) -> bool:
        """Whether the answers on show say which item a row is about."""
        asked = (question for question in ROLE_QUESTIONS if question.key in ("code", "name"))
        return any(question.field_in(self._fields) or question.is_in_headings(self.reading) for question in asked)

    def settle_questions(self) -> None:
        """Stop showing the questions, since the manager has confirmed the reading."""
        self._questions = {}
        self._show_fields()

    def _foot(self) -> QHBoxLayout:
        """A tick box for each table, and what the table itself leaves open."""
        boxes = QWidget()
        row = QHBoxLayout(boxes)
        row.setContentsMargins(0, 0, 0, 0)
        for place, box in self.uses.items():
            box.clicked.connect(lambda used, place=place: self.use_changed.emit(place, used))
            row.addWidget(box)
        row.addStretch()
        files = QScrollArea(widgetResizable=True)
        files.setFrameShape(QFrame.Shape.NoFrame)
        files.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        files.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        files.setWidget(boxes)
        bar = files.horizontalScrollBar().sizeHint().height() if len(self.uses) > _FILES_IN_VIEW else 0
        files.setFixedHeight(self.unit.sizeHint().height() + bar)
        foot = QHBoxLayout()
        foot.addWidget(plain_label(self.tr("Read")))
        foot.addWidget(files, 1)
        for choice, caption in self._captions.items():
            caption.setBuddy(choice)
            choice.setAccessibleName(caption.text().replace("&", ""))
            foot.addWidget(caption)
            foot.addWidget(choice)
        return foot

    def _choice(self, options: dict[str, str]) -> QComboBox:
        box = QComboBox()
        for value, text in options.items():
            box.addItem(text, value)
        box.setCurrentIndex(-1)
        box.activated.connect(self.answered)
        return box

    def _column_of(self, question: Problem) -> int | None:
        letters = (question.cell or "").rstrip("0123456789")
        return next((column for column in range(len(self._fields)) if column_letter(column) == letters), None)

    def _show_fields(self) -> None:
        reading = self.reading
        is_read = any(box.isChecked() for box in self.uses.values())
        texts = {question: _without_remedy(question.message) for question in self._questions}
        self.questions.hide()
        if not is_read:
            self.questions.say("info", self.tr("This table is left out. To read it, tick it below."))
        elif texts and reading.recognised:
            self.questions.say("warning", isolated("\n".join(list(texts.values())[:_MOST_QUESTIONS])))
        elif texts:
            self.questions.say(
                "warning", self.tr("These headers are not known, so the answers below are guesses. Check each one.")
            )
        self.form.setVisible(reading.table == ITEMS.key)
        self.form.show_reading(reading, self._fields)
        marked = {column: texts[question] for question, column in self._questions.items() if column is not None}
        self.preview.show_reading(reading, self._fields, marked)
        for widget in (self.form, self.preview):
            widget.setEnabled(is_read)

    def _take_fields(self, fields: Fields) -> None:
        changed = {column for column, field in enumerate(fields) if field != self._fields[column]}
        self._questions = {question: column for question, column in self._questions.items() if column not in changed}
        self._fields = fields
        self._show_fields()
        self.answered.emit()


def _shown(readings: Sequence[TableReading]) -> TableReading:
    """The table that stands for a layout: the first that is read."""
    return next((reading for reading in readings if reading.used), readings[0])


def _without_remedy(message: str) -> str:
    """A question up to the sentence that tells how to answer it with a command's flags, or by editing the file."""
    first, *rest = (sentence.strip() for sentence in _SENTENCE.findall(message))
    return " ".join((first, *takewhile(lambda sentence: not _REMEDY.search(_QUOTED.sub("", sentence)), rest)))
