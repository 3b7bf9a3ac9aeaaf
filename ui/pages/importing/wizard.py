"""One guided flow with Back, from a till's files to a first plan. Nothing changes until its last button."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QStackedWidget, QVBoxLayout, QWidget

from shelfplanner.errors import InputError
from shelfplanner.importing.loading import open_books
from shelfplanner.settings import Section
from shelfplanner.store.draft import Draft
from shelfplanner.store.remedies import Filling
from ui.pages.importing.check_step import CheckStep
from ui.pages.importing.gaps_step import GapsStep
from ui.pages.importing.landing import Landing
from ui.pages.importing.memory import remember
from ui.pages.importing.outcome import Outcome, Request, work_out
from ui.pages.importing.plan_step import FirstPlan, PlanStep, Start
from ui.pages.importing.roles_step import RolesStep
from ui.session.latest_task import LatestTask
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.cell_text import CellText
from ui.widgets.drops import DropFilter
from ui.widgets.messages import choose_files, error_text, plain_label

_SIZE = QSize(1120, 670)
_KINDS = "*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt"


class ImportWizard(QDialog):
    """Every answer reads the files again, so `outcome` is always what the choices on show would give."""

    def __init__(self, workspace: Workspace, outcome: Outcome, landing: Landing, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._workspace = workspace
        self._landing = landing
        self.outcome = outcome
        self._task = LatestTask(workspace.tasks, self)
        self._drops = DropFilter(self)
        self._filling = Filling()
        text = CellText(workspace.formats)
        self.roles = RolesStep(workspace.formats)
        self.check = CheckStep(workspace.formats)
        self.gaps = GapsStep(text)
        self.plan = PlanStep(text)
        self._names: dict[QWidget, str] = {
            self.roles: self.tr("Columns"),
            self.check: self.tr("Check"),
            self.gaps: self.tr("What is missing"),
            self.plan: self.tr("First plan"),
        }
        self._lay_out()
        self._connect()
        self._take(outcome)
        self._go_to(self._first_step())
        self.roles.tabs.currentChanged.connect(self._refresh)

    @property
    def step(self) -> QWidget:
        return list(self._names)[self._stack.currentIndex()]

    def add_files(self, paths: Sequence[Path]) -> None:
        request = self.outcome.request.with_options(first_day=None, days=None)

        def with_files(task: Task) -> Request:
            new = open_books(paths, on_progress=task.report, should_stop=task.should_stop)
            # A file that is added again replaces itself, and a copy under another name must not count twice.
            kept = (old for old in request.books if all(old.file != b.file and old.sheets != b.sheets for b in new))
            return replace(request, books=(*kept, *new))

        if paths:
            self._read(with_files, lambda: self._go_to(self.roles if self.step is self.roles else self._first_step()))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.windowHandle().installEventFilter(self._drops)

    def _lay_out(self) -> None:
        self.setWindowTitle(self.tr("From your files to a plan"))
        self.setAcceptDrops(True)
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(24, 48)))
        self.heading = plain_label(role="title")
        self.status = plain_label(role="muted")
        self.refusal = Banner()
        self._stack = QStackedWidget()
        head = QHBoxLayout()
        foot = QHBoxLayout()
        self._marks = [plain_label(role="step") for _ in self._names]
        head.addWidget(self.heading, 1)
        for step, mark in zip(self._names, self._marks, strict=True):
            self._stack.addWidget(step)
            mark.setContentsMargins(10, 2, 10, 2)
            head.addWidget(mark)
        self.cancel = QPushButton(self.tr("Cancel"))
        self.back = QPushButton(self.tr("&Back"))
        self.next = theme.with_role(QPushButton(), "primary")
        foot.addWidget(self.cancel)
        foot.addWidget(self.status, 1, Qt.AlignmentFlag.AlignRight)
        foot.addWidget(self.back)
        foot.addWidget(self.next)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 12, 16, 12)
        column.addLayout(head)
        column.addWidget(self._stack, 1)
        column.addWidget(self.refusal)
        column.addLayout(foot)
        for button in (self.cancel, self.back):
            button.setAutoDefault(False)
        self.next.setDefault(True)

    def _connect(self) -> None:
        for step in (self.roles, self.check):
            step.requested.connect(lambda request: self._read(lambda task: request))
        for asker in (self.roles, self.gaps):
            asker.file_wanted.connect(self._choose_files)
        self.check.column_wanted.connect(self._show_column)
        self.check.chain_wanted.connect(self._plan_each_shop)
        self.plan.group.buttonToggled.connect(self._refresh)
        self._drops.dropped.connect(self.add_files)
        self._task.stopped.connect(self._refresh)
        self.cancel.clicked.connect(self.reject)
        self.back.clicked.connect(lambda: self._go_to(self._steps()[self._steps().index(self.step) - 1]))
        self.next.clicked.connect(self._go_on)
        self.finished.connect(self._task.cancel)

    def _steps(self) -> list[QWidget]:
        """The steps that these files need."""
        outcome = self.outcome
        needed = (
            bool(outcome.imported.readings),
            bool(outcome.request.books),
            not outcome.is_routine and outcome.gaps.any,
            not outcome.is_routine,
        )
        steps = [step for step, is_needed in zip(self._names, needed, strict=True) if is_needed]
        # A scanned shelf gives the widths, so they are asked for last, and only for another start.
        if self.gaps in steps and outcome.request.books and outcome.gaps.are_only_widths:
            steps.remove(self.gaps)
            if self.plan.start is not Start.SCAN:
                steps.append(self.gaps)
        return steps

    def _first_step(self) -> QWidget:
        """The step to open at. Layouts that were confirmed before are not shown again."""
        is_known = not (self.outcome.to_confirm or self.outcome.is_empty)
        return self.check if is_known and self.check in self._steps() else self._steps()[0]

    def _go_to(self, step: QWidget) -> None:
        self._stack.setCurrentWidget(step)
        self.refusal.hide()
        self._refresh()

    def _refresh(self) -> None:
        steps = self._steps()
        step = self.step
        outcome = self.outcome
        busy = self._task.running
        for number, (mark, each) in enumerate(zip_longest(self._marks, steps), 1):
            mark.setVisible(each is not None and len(steps) > 1)
            mark.setText("" if each is None else f"{number}  {self._names[each]}")
            theme.with_role(mark, "step-now" if each is step else "step")
        starts = {Start.SCAN: self.tr("Sca&n a bay"), Start.LATER: self.tr("Ope&n"), Start.RANKING: self.tr("Ope&n")}
        onward = starts.get(self.plan.start, self.tr("Pla&n it")) if step is steps[-1] else self.tr("&Next")
        heading, verb = {
            self.roles: (
                self.tr("Is this what your file says?"),
                self.tr("Yes, &next file") if self.roles.has_more else self.tr("Yes, go o&n"),
            ),
            self.check: (
                self.tr("Does this look like your shop?"),
                self.tr("Yes, &update the project") if outcome.is_routine else self.tr("Yes, go o&n"),
            ),
            self.gaps: (self.tr("What a plan still needs"), onward),
            self.plan: (self.tr("Where do you want to start?"), onward),
        }[step]
        waits = step is self.check and outcome.needs_days
        self.heading.setText(heading)
        self.next.setText(verb)
        if self.focusWidget() in (None, self.next, self.back):
            # Qt would hand a disabled button's focus to a choice, which then looks chosen.
            self.heading.setFocus()
        has_items = self.roles.can_confirm if step is self.roles else not outcome.is_empty
        self.next.setEnabled(has_items and not (busy or waits))
        self.back.setEnabled(step is not steps[0] and not busy)
        self.status.setText(self.tr("Reading…") if busy else self.tr("Say which days the sales cover.") * waits)

    def _go_on(self) -> None:
        steps = self._steps()
        step = self.step
        if step is self.roles:
            self._confirm_roles()
            return
        try:
            if step is self.check:
                self.check.new_products.with_likes(self.outcome.draft)
            elif step is self.gaps:
                self._filling = self.gaps.filling()
                if step is not steps[-1]:
                    self.plan.offer_category(self.gaps.category.currentText())
            elif step is self.plan and step is not steps[-1]:
                self.gaps.offer_category(self.plan.category.currentText())
            if step is not steps[-1]:
                self._go_to(steps[steps.index(step) + 1])
            elif self.plan in steps:
                first = self.plan.first_plan()
                draft = self.outcome.draft
                filling = self._filling
                self._start(lambda task: first.prepared(draft, filling), partial(self._finish, first))
            else:
                self._finish(None, self.outcome.draft)
        except InputError as error:
            self._fail(error)

    def _confirm_roles(self) -> None:
        """Take the layout on show as confirmed. After the last one, read the files by the answers and go on."""
        if not self.roles.confirm_page():
            self._refresh()
        elif (request := self.roles.confirmed_request()).options == self.outcome.request.options:
            self._go_to(self.check)
        else:
            self._read(lambda task: request, lambda: self._go_to(self.roles if self.outcome.is_empty else self.check))

    def _plan_each_shop(self) -> None:
        request = self.outcome.request
        remember(request.options, self.outcome.imported)
        self.reject()
        self._workspace.chain_requested.emit(request, self._landing.folder)

    def _finish(self, first: FirstPlan | None, draft: Draft) -> None:
        outcome = self.outcome
        workspace = self._workspace
        if outcome.is_update and outcome.before is not workspace.document.draft:
            # The project was edited meanwhile, and an update must not undo that.
            self._read(lambda task: outcome.request, self._go_on)
            return
        if not self._landing.put(outcome, self.check.new_products.with_likes(draft)):
            self._refresh()
            return
        remember(outcome.request.options, outcome.imported)
        self.accept()
        if first is None:
            if draft.history != outcome.before.history:
                workspace.page_requested.emit("optimise")
        elif first.start is Start.SCAN:
            workspace.scan_requested.emit()
        elif first.start is Start.LATER:
            workspace.page_requested.emit("data")
        else:
            workspace.page_requested.emit("optimise")
            if first.start is not Start.RANKING:
                is_part = first.start is Start.CATEGORY and first.bays is None
                workspace.optimiser.start(section=Section(categories=(first.category,)) if is_part else None)

    def _choose_files(self) -> None:
        kinds = self.tr("Spreadsheets ({endings});;All files (*)").format(endings=_KINDS)
        self.add_files(choose_files(self, self.tr("Add a file"), kinds, self._landing.folder))

    def _show_column(self, file: str | None, sheet: str | None, column: int | None) -> None:
        self._go_to(self.roles)
        self.roles.show_column(file, sheet, column)

    def _read(self, request: Callable[[Task], Request], then: Callable[[], None] | None = None) -> None:
        before = self._workspace.document.draft

        def take(outcome: Outcome) -> None:
            self._take(outcome)
            if then is not None:
                then()

        self._start(lambda task: work_out(request(task), before, task.should_stop), take)

    def _start(self, work: Callable[[Task], object], on_done: Callable[..., None]) -> None:
        self.refusal.hide()
        self._task.start("", work, on_done, self._fail)
        self._refresh()

    def _take(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self._filling = Filling()
        self.roles.show_outcome(outcome)
        self.check.show_outcome(outcome)
        self.gaps.show_gaps(outcome.draft, outcome.gaps)
        self.plan.show_gaps(
            outcome.draft, outcome.gaps, outcome.is_update and self._workspace.document.plan is not None
        )
        if self.step not in self._steps():
            self._stack.setCurrentWidget(self._steps()[0])
        self._refresh()

    def _fail(self, error: Exception) -> None:
        self.refusal.say("error", "\n".join(error_text(error, self._workspace.formats.wording).splitlines()[:3]))
        self._refresh()
