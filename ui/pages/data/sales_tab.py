"""The Sales tab: the reports that the project holds, each of which can be removed, re-dated or replaced."""

from collections.abc import Callable
from datetime import date, timedelta

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.notes import Note
from shelfplanner.routine.new_sales import redate_report, remove_report
from shelfplanner.store.draft import Draft
from shelfplanner.store.history import History
from shelfplanner.store.reports import Report
from ui.pages.data.timeline import Timeline, report_name
from ui.pages.importing.flow import add_sales
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.day_edit import DayEdit
from ui.widgets.icons import icon
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import plain_label

_Edit = Callable[[Draft], tuple[Draft, tuple[Note, ...]]]


class SalesTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document = workspace, workspace.document
        self.timeline, self.listing, self.note = Timeline(), Listing(self.tr("Sales reports")), Banner()
        self.add_button = theme.with_role(QPushButton(icon("add", "on_accent"), self.tr("Add sales…")), "primary")
        self.days_button = QPushButton(icon("edit"), self.tr("Change its days…"))
        self.replace_button = QPushButton(icon("refresh"), self.tr("Replace it…"))
        self.remove_button = QPushButton(icon("delete"), self.tr("Remove it"))
        self.empty = plain_label(
            self.tr("No sales reports yet. Add your till's report each month: plans improve with every one."),
            "muted",
            wrap=True,
        )
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        buttons = QHBoxLayout()
        for button in (self.add_button, self.days_button, self.replace_button, self.remove_button):
            buttons.addWidget(button)
        buttons.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 8, 0, 0)
        column.addLayout(buttons)
        column.addWidget(self.note)
        column.addWidget(self.timeline, 2)
        column.addWidget(self.listing, 3)
        column.addWidget(self.empty, 1)
        self.add_button.clicked.connect(lambda: add_sales(workspace, self.window()))
        self.replace_button.clicked.connect(lambda: add_sales(workspace, self.window(), self.listing.chosen))
        self.days_button.clicked.connect(self._ask_for_days)
        self.listing.opened.connect(self._ask_for_days)
        self.remove_button.clicked.connect(self._remove)
        self.listing.moved.connect(self._follow_choice)
        self.timeline.clicked.connect(self.listing.choose)
        self._document.draft_changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    @property
    def _chosen(self) -> Report | None:
        history = self._document.draft.history or History()
        return next((report for report in history.reports if report.id == self.listing.chosen), None)

    def _refresh(self) -> None:
        self.note.hide()
        if not self.isVisible():
            return
        history, formats = self._document.draft.history or History(), self._workspace.formats
        self.timeline.show_history(history, formats)
        headings = (
            Heading(self.tr("File")),
            Heading(self.tr("From"), lambda day: formats.day(date.fromordinal(day))),
            Heading(self.tr("To"), lambda day: formats.day(date.fromordinal(day))),
            Heading(self.tr("Days"), formats.number),
            Heading(self.tr("Units"), formats.number),
            Heading(self.tr("Units a week"), formats.number),
            Heading(self.tr("Items"), formats.number, self.tr("The items that it covers, whether or not they sold.")),
            Heading(self.tr("Note")),
        )
        self.listing.fill(headings, [self._line(report, history) for report in reversed(history.reports)], stretch=7)
        if history.reports and self._chosen is None:
            self.listing.choose(history.reports[-1].id)
        for widget in (self.timeline, self.listing, self.days_button, self.replace_button, self.remove_button):
            widget.setVisible(bool(history.reports))
        self.empty.setVisible(not history.reports)

    def _line(self, report: Report, history: History) -> Line:
        first, end = report.span
        days = (first, end - 1) if report.end else (None, None)
        units = report.total_units
        figures = report.days, units, units * 7 / report.days, len(report.skus)
        return Line(report.id, (report_name(report), *days, *figures, self._remark(report, history)))

    def _remark(self, report: Report, history: History) -> str:
        if report.end is None:
            return self.tr("No dates: taken to come before the others")
        if report.end - 1 > date.today().toordinal():
            return self.tr("Some of its days are still to come")
        for other in history.reports:
            shares_days = other.end is not None and other.span[0] < report.end and report.span[0] < other.end
            if other is not report and shares_days and not other.row_of.keys().isdisjoint(report.skus):
                return self.tr("Shares days with {file}. They count once").format(file=report_name(other))
        return ""

    def _follow_choice(self) -> None:
        self.timeline.choose(self.listing.chosen)
        for button in (self.days_button, self.replace_button, self.remove_button):
            button.setEnabled(self.listing.chosen is not None)

    def _remove(self) -> None:
        if (report := self._chosen) is not None:
            done = self.tr("Removed {file}. Undo brings it back.").format(file=report_name(report))
            self._change(self.tr("Remove a sales report"), lambda draft: remove_report(draft, report.id), done)

    def _ask_for_days(self) -> None:
        if (report := self._chosen) is None:
            return
        dialog = DaysDialog(report, self)
        done = self.tr("{file} has its new days.").format(file=report_name(report))

        def redate() -> None:
            first, days = dialog.days
            self._change(self.tr("Change a report's days"), lambda d: redate_report(d, report.id, first, days), done)

        dialog.accepted.connect(redate)
        dialog.open()

    def _change(self, verb: str, edit: _Edit, done: str) -> None:
        before = self._document.draft

        def keep(result: tuple[Draft, tuple[Note, ...]]) -> None:
            if self._document.draft is not before:
                self._workspace.say_overtaken(verb)
                return
            draft, notes = result
            self._document.change_draft(verb, draft)
            self._workspace.said.emit(done)
            if notes:
                self.note.say("warning", " ".join(self._workspace.formats.wording.lines(notes)))

        self._workspace.tasks.start(verb, lambda task: edit(before), keep)


class DaysDialog(QDialog):
    """Asks for a report's first and last day. One with dates of its own keeps its length."""

    def __init__(self, report: Report, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(self.tr("The days of {file}").format(file=report_name(report)))
        first = report.first_day or date.today() - timedelta(report.days)
        self.first = DayEdit(self.tr("First day"), first)
        self.last = DayEdit(self.tr("Last day"), first + timedelta(report.days - 1))
        self._days = report.days
        self.summary = plain_label(role="muted", wrap=True)
        self._is_total = report.is_total
        self.last.setEnabled(report.is_total)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel, self)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow(self.tr("&First day"), self.first)
        form.addRow(self.tr("&Last day"), self.last)
        form.addRow(self.summary)
        form.addRow(buttons)
        self.setMinimumWidth(24 * self.fontMetrics().height())
        self.first.dateChanged.connect(self._move_last)
        self.last.dateChanged.connect(self._count)
        self._move_last()

    @property
    def days(self) -> tuple[date, int]:
        """The first day, and the number of days."""
        return self.first.day(), self._days

    def _move_last(self) -> None:
        last = self.first.date().addDays(self._days - 1)
        self.last.setMinimumDate(self.first.date())
        self.last.setDate(last)
        self._count()

    def _count(self) -> None:
        self._days = self.first.date().daysTo(self.last.date()) + 1
        text = self.tr("Days: {days}.").format(days=self._days)
        if not self._is_total:
            text += " " + self.tr("The report has dates of its own, so all of them move together.")
        self.summary.setText(text)
