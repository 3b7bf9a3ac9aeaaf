"""The problems in the data, grouped and each a click from its cell, and the remedies that fit them."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shelfplanner.errors import Problem
from shelfplanner.store.columns import ITEMS, SETTINGS, TABLES
from shelfplanner.store.remedies import bad_items, period_days, takings_of, with_set_aside
from shelfplanner.store.rows import MARGIN_NEED, WIDTH_NEED, read_row
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.cell_text import CellText, table_name
from ui.widgets.messages import plain_label
from ui.widgets.note_list import Entry, NoteList, stake_of

_FILLABLE = frozenset({*WIDTH_NEED, *MARGIN_NEED, "category", "shelf_length_cm"})


class ProblemsPanel(QFrame):
    chosen = Signal(object)
    filling_requested = Signal()
    measuring_requested = Signal()

    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._workspace, self._document = workspace, workspace.document
        self._bad: set[int] = set()
        self.title = plain_label(wrap=True)
        self.fill, self.measure = (
            QPushButton(self.tr("Fill the gaps…")),
            QPushButton(self.tr("Print a measuring sheet…")),
        )
        self.set_aside = QPushButton()
        self.set_aside.setToolTip(self.tr("Leave these items out of the plan for now. Their rows are kept."))
        self.set_aside.clicked.connect(self._set_aside)
        self.fill.clicked.connect(self.filling_requested)
        self.measure.clicked.connect(self.measuring_requested)
        self.list = NoteList(self.tr("Problems"), most_lines=4)
        self.list.chosen.connect(self.chosen)
        head, column = QHBoxLayout(), QVBoxLayout(self)
        head.addWidget(self.title, 1)
        for button in (self.fill, self.measure, self.set_aside):
            head.addWidget(button)
        column.setContentsMargins(10, 6, 8, 8)
        column.addLayout(head)
        column.addWidget(self.list)
        self._document.checked_changed.connect(self._refresh)
        workspace.formats_changed.connect(self._refresh)
        self._document.opened.connect(self.hide)
        self._refresh()

    def _refresh(self) -> None:
        checked, formats = self._document.checked, self._workspace.formats
        # The draft that the problems' row numbers refer to.
        self._draft, self._text = self._document.draft, CellText(formats)
        problems = checked.problems if checked is not None else ()
        self.setVisible(bool(problems))
        self.list.show_notes(problems, formats, self._line, self._stake, self._stake_text)
        errors = [problem for problem in problems if problem.severity == "error"]
        theme.with_role(self, "note-error" if errors else "note-warning")
        self.title.setText(self._summary())
        self._bad, items = bad_items(errors), self._draft.items
        gaps = {
            problem.column
            for problem in errors
            if problem.row is None
            or (problem.table == ITEMS.key and items[problem.row].get(problem.column or "") is None)
        }
        self.fill.setVisible(not gaps.isdisjoint(_FILLABLE))
        self.measure.setVisible(not gaps.isdisjoint(WIDTH_NEED))
        count = len(self._bad)
        self.set_aside.setVisible(0 < count < sum(row.in_use for row in items))
        self.set_aside.setText(
            self.tr("Set this item aside") if count == 1 else self.tr("Set {count:,} items aside").format(count=count)
        )

    def _summary(self) -> str:
        errors = sum(group.tone == "error" for group in self.list.groups)
        warnings, parts = len(self.list.groups) - errors, []
        if errors:
            many = self.tr("{count:,} things to correct before optimising.").format(count=errors)
            parts.append(self.tr("1 thing to correct before optimising.") if errors == 1 else many)
        if warnings:
            many = self.tr("{count:,} things to check.").format(count=warnings)
            parts.append(self.tr("1 thing to check.") if warnings == 1 else many)
        return " ".join([*parts, self.tr("Click one to go to its cell.")])

    def _line(self, problem: Entry) -> str:
        assert isinstance(problem, Problem)
        table = TABLES[problem.table or ITEMS.key]
        place = table_name(table)
        if problem.row is not None and table is not SETTINGS:
            row = self._draft.rows(table.key)[problem.row]
            name = row.text("name") or row.text("sku")
            place = self.tr("{table}, row {row}").format(table=place, row=problem.row + 1)
            place += f" ({name[:40]})" if name else ""
        return f"{place}: {self._text.message(problem, self._draft)}"

    def _stake(self, problem: Entry) -> float:
        if isinstance(problem, Problem) and problem.table == ITEMS.key and problem.row is not None:
            return stake_of(problem) or takings_of(read_row(ITEMS, self._draft.items[problem.row]).fields)
        return stake_of(problem)

    def _stake_text(self, stake: float) -> str:
        formats, settings = self._workspace.formats, self._draft.settings
        weekly = stake * 7 / period_days(self._draft)
        return self.tr("takings of {money} a week").format(money=formats.money(weekly, settings.text("currency"), 0))

    def _set_aside(self) -> None:
        # While a newer draft is being checked, the row numbers here may be out of date.
        if self._document.checked is not None and self._bad:
            self._document.change_draft(self.tr("Set aside"), with_set_aside(self._document.draft, self._bad))
