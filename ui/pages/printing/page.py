"""The Print page: what goes in the pack on the left, its pages on the right."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from shelfplanner.errors import Problem
from shelfplanner.store.columns import ITEMS
from ui.pages.data.sizes_dialog import SizesBanner
from ui.pages.printing.choices import Choices
from ui.reports.contents import Contents
from ui.reports.jobs import PrintJobs, chosen_paper, remember_paper
from ui.reports.label_data import LabelNote
from ui.reports.pack import PackOptions, compose_pack
from ui.reports.page import Compose, Report
from ui.reports.viewer import Viewer
from ui.session.workspace import Workspace
from ui.widgets import messages, theme
from ui.widgets.icons import icon
from ui.widgets.note_list import NoteList

# Several quick ticks cost one layout.
_DEBOUNCE_MS = 120


class PrintPage(QWidget):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._workspace, self._document = workspace, workspace.document
        self._jobs = PrintJobs(workspace, self)
        # The plan and options that the preview shows, or is being laid out for.
        self._previewed: object = None
        self._timer = QTimer(self, singleShot=True, interval=_DEBOUNCE_MS)
        self.choices = Choices(chosen_paper(workspace))
        self.print_button = theme.with_role(QPushButton(icon("print", "on_accent"), self.tr("Print…")), "primary")
        self.pdf_button = QPushButton(icon("pdf"), self.tr("Save as PDF…"))
        self.viewer = Viewer(workspace)
        self.notes = NoteList(self.tr("What the labels lack"), most_lines=4)
        self.sizes = SizesBanner(workspace)
        # The plan that the manager chose to print on guessed widths.
        self._printed_anyway: object = None
        self._arrange()
        self.viewer.laid_out.connect(self._show_notes)
        self.notes.chosen.connect(self._open_cell)
        self._timer.timeout.connect(self._lay_out)
        self.print_button.clicked.connect(lambda: self.print_pack())
        self.pdf_button.clicked.connect(lambda: self.save_pdf())
        self.choices.paper_box.activated.connect(lambda: remember_paper(self.choices.paper))
        self.choices.changed.connect(self._refresh)
        self._document.opened.connect(self._reset)
        self._document.changed.connect(self._follow_plan)
        self._document.checked_changed.connect(self._refresh)
        workspace.formats_changed.connect(self._refresh)
        workspace.optimiser.changed.connect(self._refresh)
        self._follow_plan()

    @property
    def options(self) -> PackOptions:
        return PackOptions(
            sections=self.choices.sections,
            categories=self.choices.ticked("categories"),
            aisles=self.choices.ticked("aisles"),
            paper=self.choices.paper,
            formats=self._workspace.formats,
            work_order=self.choices.work_order,
            photos=self._document.project.photos,
            stale=self._document.plan_is_stale,
            draft=self._document.draft,
            label_size=self.choices.label_choice.size_key,
            per_100=self.choices.label_choice.per_100,
        )

    def print_pack(self, printer: QPrinter | None = None) -> None:
        """Prints the pack, after asking for the printer unless one is given."""
        if not printer and self._asks_for_widths(self.print_pack):
            return
        if compose := self._composer_if_ready():
            self._jobs.print_on(compose, self.choices.paper, self._name(), printer or None)

    def save_pdf(self, path: str | Path | None = None) -> None:
        """Saves the pack, after asking for the file unless one is given."""
        if not path and self._asks_for_widths(self.save_pdf):
            return
        if compose := self._composer_if_ready():
            self._jobs.save_pdf(compose, self.choices.paper, self._name(), Path(path) if path else None)

    def preview(self) -> None:
        self._workspace.page_requested.emit("print")
        self.viewer.pages.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        self._lay_out()

    def _asks_for_widths(self, go_on: Callable[[], None]) -> bool:
        """Ask for the widths that decide whether the plan fits, if there are any. `go_on` prints all the same."""
        self.sizes.refresh()
        plan = self._document.plan
        if not self.sizes.questions.widths or plan is self._printed_anyway:
            return False

        def skip() -> None:
            self._printed_anyway = plan
            go_on()

        self.sizes.ask(before_printing=True).skipped.connect(skip)
        return True

    def _arrange(self) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(self.choices)
        scroll.setFixedWidth(max(250, self.choices.sizeHint().width() + 20))
        left = QVBoxLayout()
        left.addWidget(scroll, 1)
        left.addWidget(self.print_button)
        left.addWidget(self.pdf_button)
        row = QHBoxLayout(self)
        row.setSpacing(16)
        row.addLayout(left)
        right = QVBoxLayout()
        right.addWidget(self.sizes)
        right.addWidget(self.notes)
        right.addWidget(self.viewer, 1)
        row.addLayout(right, 1)

    def _show_notes(self, report: Report | None) -> None:
        self.notes.show_notes(report.notes if report else (), self._workspace.formats)

    def _open_cell(self, note: LabelNote) -> None:
        """Shows the cell to correct, for the first of the note's items."""
        rows = (n for n, row in enumerate(self._document.draft.items) if row.text("sku") == note.items[0].sku)
        problem = Problem("warning", str(note), table=ITEMS.key, row=next(rows, None), column=note.column)
        self._workspace.problem_requested.emit(problem)

    def _name(self) -> str:
        plan = self._document.plan
        assert plan is not None
        return " – ".join(
            filter(None, (Contents(plan, self.options).title[:80].replace(":", ""), plan.store.name[:80]))
        )

    def _why_not_printable(self) -> str:
        options = self.options
        if self._document.plan is None:
            return self.tr("There is no plan to print yet. Press Optimise first.")
        if frozenset() in (options.categories, options.aisles):
            return self.tr("Tick at least one category or aisle on the Print page.")
        return ""

    def _composer(self) -> Compose:
        plan, options = self._document.plan, self.options
        assert plan is not None
        return lambda paper, should_stop: compose_pack(plan, replace(options, paper=paper), should_stop)

    def _composer_if_ready(self) -> Compose | None:
        if reason := self._why_not_printable():
            messages.inform(self.window(), reason)
            return None
        return self._composer()

    def _reset(self) -> None:
        self._previewed = None
        self.viewer.say("")
        self.choices.forget_picks()

    def _follow_plan(self) -> None:
        self.choices.offer(self._document.plan)
        self._refresh()

    def _refresh(self) -> None:
        for button in (self.print_button, self.pdf_button):
            button.setEnabled(not self._why_not_printable())
        self._timer.start()

    def _lay_out(self) -> None:
        wanted = (self._document.plan, self.options)
        if self.isVisible():
            self.sizes.refresh()
        if not self.isVisible() or wanted == self._previewed:
            return
        self._previewed = wanted
        if reason := self._why_not_printable():
            self.viewer.say(reason)
        else:
            self.viewer.lay_out(self._composer(), self.choices.paper)
