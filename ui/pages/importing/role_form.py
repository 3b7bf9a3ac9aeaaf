"""The questions that confirm a layout, each with our answer filled in, and three of the file's rows worked through."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

from shelfplanner.importing.confirming import (
    ROLE_QUESTIONS,
    Fields,
    RoleQuestion,
    columns_text,
    has_figures,
    worked_through,
)
from shelfplanner.importing.readings import TableReading
from ui.widgets import theme
from ui.widgets.formats import Formats
from ui.widgets.messages import isolated, plain_label, tooltip, tr

_QUESTIONS_A_SIDE = 4
_EXAMPLES = 3
_LONGEST_TEXT = 44


class RoleForm(QWidget):
    # The manager gave another answer, which makes these the columns' fields.
    changed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._fields: Fields = ()
        # By the question's key: the choice of column, and of the way in which it answers.
        self.columns: dict[str, QComboBox] = {}
        self.ways: dict[str, QComboBox] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        for number, question in enumerate(ROLE_QUESTIONS):
            side, row = divmod(number, _QUESTIONS_A_SIDE)
            label = plain_label(tr(question.text))
            label.setContentsMargins(18 * side, 0, 0, 0)
            grid.addWidget(label, row, 2 * side)
            grid.addLayout(self._boxes(question), row, 2 * side + 1)
            grid.setColumnStretch(2 * side + 1, 1)

    def show_reading(self, reading: TableReading, fields: Fields) -> None:
        self._fields = fields
        texts = [_with_examples(reading, column) for column in range(len(fields))]
        for question in ROLE_QUESTIONS:
            self._offer_columns(question, reading, texts)
            field = question.field_in(fields)
            ways = self.ways[question.key]
            ways.setCurrentIndex(max(0, ways.findData(field)))
            ways.setVisible(field is not None and len(question.ways) > 1)

    def _boxes(self, question: RoleQuestion) -> QHBoxLayout:
        columns = QComboBox(maxVisibleItems=20, minimumContentsLength=12)
        columns.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        columns.setAccessibleName(tr(question.text))
        columns.activated.connect(lambda _: self._take_column(question))
        ways = QComboBox(minimumContentsLength=11)
        ways.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        ways.setAccessibleName(self.tr("{question} It is given as").format(question=tr(question.text)))
        for field, words in question.ways.items():
            ways.addItem(tr(words), field)
        ways.activated.connect(lambda _: self._take_way(question))
        self.columns[question.key] = columns
        self.ways[question.key] = ways
        row = QHBoxLayout()
        row.setSpacing(6)
        row.addWidget(columns, 1)
        row.addWidget(ways)
        return row

    def _offer_columns(self, question: RoleQuestion, reading: TableReading, texts: list[str]) -> None:
        """List the columns whose values suit the question first, and choose the one that answers it."""
        box = self.columns[question.key]
        chosen = question.columns_in(self._fields)
        suiting = [column for column, kind in enumerate(reading.kinds[: len(texts)]) if kind in question.kinds]
        box.clear()
        box.addItem(
            self.tr("The heading rows") if question.is_in_headings(reading) else self.tr("Not in this file"), []
        )
        if len(chosen) > 1:
            box.addItem(isolated(columns_text(reading.labels, chosen)), chosen)
        for column in dict.fromkeys((*suiting, *range(len(texts)))):
            box.addItem(texts[column], [column])
        if 0 < len(suiting) < len(texts):
            box.insertSeparator(box.count() - len(texts) + len(suiting))
        box.setCurrentIndex(next(index for index in range(box.count()) if box.itemData(index) == chosen))
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 40)

    def _take_column(self, question: RoleQuestion) -> None:
        columns = self.columns[question.key].currentData()
        # A column that was already read as the takings stays the takings.
        own = [self._fields[column] for column in columns if self._fields[column] in question.ways]
        way = own[0] if own else self.ways[question.key].currentData()
        if columns != question.columns_in(self._fields):
            self.changed.emit(question.answered(self._fields, columns, way))

    def _take_way(self, question: RoleQuestion) -> None:
        way = self.ways[question.key].currentData()
        if way != question.field_in(self._fields):
            self.changed.emit(question.answered(self._fields, question.columns_in(self._fields), way))


class WorkedRows(QFrame):
    """Some of the file's own rows as they were understood, and the sums that bear the reading out."""

    def __init__(self, formats: Formats) -> None:
        super().__init__()
        theme.with_role(self, "card")
        self._formats = formats
        self.lines = [(plain_label(role="muted"), plain_label(), plain_label()) for _ in range(_EXAMPLES)]
        self.evidence = plain_label(role="muted", wrap=True)
        self.evidence.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        grid = QGridLayout()
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(1)
        for row, labels in enumerate(self.lines):
            for column, label in enumerate(labels):
                grid.addWidget(label, row, column)
            font = labels[-1].font()
            font.setBold(True)
            labels[-1].setFont(font)
        sides = QHBoxLayout()
        sides.addLayout(grid)
        sides.addWidget(self.evidence, 1)
        column_layout = QVBoxLayout(self)
        column_layout.setContentsMargins(12, 6, 12, 8)
        column_layout.setSpacing(2)
        column_layout.addWidget(plain_label(self.tr("With these answers, your own rows read:")))
        column_layout.addLayout(sides)

    def show_reading(self, reading: TableReading) -> None:
        for labels in self.lines:
            for label in labels:
                label.hide()
        for row, labels in zip(reading.worked, self.lines, strict=False):
            place = self.tr("Column {number}") if reading.is_transposed else self.tr("Row {number}")
            figures = worked_through(row, self._formats.number, tr)
            texts = place.format(number=row.number), isolated(_shortened(row.item)), figures
            for label, text in zip(labels, texts, strict=True):
                label.setText(text)
                label.show()
            theme.with_role(labels[-1], "warning" if round(row.unit_profit or 0, 2) < 0 else "")
        reasons = list(dict.fromkeys(filter(None, reading.reasons)))
        self.evidence.setText(isolated("\n".join(reasons[:_EXAMPLES])))
        self.evidence.setToolTip(tooltip("\n".join(reasons)))
        self.setVisible(has_figures(reading) and any(map(worked_through, reading.worked)))


def _with_examples(reading: TableReading, column: int) -> str:
    """A column's header and its first values, by which it can be known in any language."""
    cells = (texts[column] for _, texts in reading.preview if column < len(texts))
    examples = list(dict.fromkeys(filter(None, cells)))[:_EXAMPLES]
    label = _shortened(reading.labels[column])
    return isolated(f"{label}   ({_shortened('; '.join(examples), 24)})" if examples else label)


def _shortened(text: str, most: int = _LONGEST_TEXT) -> str:
    text = " ".join(text[: 4 * most].split())
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"
