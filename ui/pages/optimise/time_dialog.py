"""Plan my time: what half an hour, an hour or an afternoon of work would earn, and the plan for the time chosen."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QVBoxLayout, QWidget

from shelfplanner.advice.request import PlanRequest
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.store.values import Store
from ui.session.latest_task import LatestTask
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import error_text, plain_label
from ui.widgets.number_box import NumberBox
from ui.widgets.store_text import StoreText

_HOURS_TRIED = (0.5, 1, 2, 4, 8, 16)


def plan_my_time(workspace: Workspace, parent: QWidget) -> None:
    if (checked := workspace.document.checked) and checked.store:
        TimeDialog(workspace, checked.store, parent.window()).open()


class TimeDialog(QDialog):
    """The table fills as each length of time is planned. Nobody need wait for it."""

    def __init__(self, workspace: Workspace, store: Store, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(self.tr("Plan my time"))
        self.resize(640, 360)
        self._workspace = workspace
        self._words = StoreText(workspace.formats, store)
        self._lines: list[Line] = []
        self.listing = Listing(self.tr("What each length of time earns"))
        self.status = plain_label(self.tr("Trying each length of time…"), "muted", wrap=True)
        self.hours = NumberBox(minimum=0.1, maximum=200, singleStep=0.5, decimals=1, value=2)
        self.hours.setSuffix(" " + self.tr("hours"))
        self.hours.setAccessibleName(self.tr("Hours that I have"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = buttons.addButton(self.tr("Plan this time"), QDialogButtonBox.ButtonRole.AcceptRole)
        theme.with_role(self.ok, "primary").setDefault(True)
        foot = QHBoxLayout()
        for widget in (plain_label(self.tr("I have")), self.hours, buttons):
            foot.addWidget(widget)
        column = QVBoxLayout(self)
        lead = self.tr("The plan makes the best changes in the whole store that fit in your time.")
        for part in (plain_label(lead, wrap=True), self.listing, self.status):
            column.addWidget(part)
        column.addLayout(foot)
        self.hours.setFocus()
        self._task = LatestTask(workspace.tasks, self)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.listing.moved.connect(lambda: self.hours.setValue(self.listing.chosen or self.hours.value()))
        self.listing.opened.connect(self.accept)
        self.finished.connect(self._task.cancel)
        self.accepted.connect(self._plan)
        project = workspace.document.project
        request = PlanRequest(replace(project.settings, section=None, hours=None), project.plan)
        self._task.start("", lambda task: _try_hours(store, request, task), self._finish, self._fail, self._add)

    def _add(self, line: Line) -> None:
        formats = self._words.formats
        self._lines.append(line)
        headings = (
            Heading(self.tr("With"), formats.duration),
            Heading(self.tr("Items changed"), formats.number),
            Heading(self.tr("Extra profit a week"), self._words.gain),
            Heading(self.tr("Of the whole gain"), lambda share: formats.percent(share, 0)),
        )
        self.listing.fill(headings, sorted(self._lines, key=lambda each: each.key))

    def _finish(self, are_some_too_short: bool) -> None:
        text = self.tr("Shorter times are too short for what must be done: dead lines, new lines or rules.")
        self.status.setText(text if are_some_too_short else "")

    def _fail(self, error: Exception) -> None:
        self.status.setText(error_text(error, self._words.formats.wording))

    def _plan(self) -> None:
        self.hours.interpretText()
        self._workspace.page_requested.emit("optimise")
        self._workspace.optimiser.start(hours=self.hours.value())


def _try_hours(store: Store, request: PlanRequest, task: Task) -> bool:
    """Report a line for the whole plan, then one for each shorter time. True if some time was too short for any."""
    whole = request.answer(store, should_stop=task.should_stop)
    today = whole.current_profit or 0.0
    whole_gain = whole.profit - today
    # Rounded up to what the box can hold.
    enough = max(0.1, -(-whole.work_hours * 10 // 1) / 10)
    task.report(Line(enough, (whole.work_hours, whole.changes.count, whole_gain, 1.0 if whole_gain > 0 else None)))
    are_some_too_short = False
    for hours in (each for each in _HOURS_TRIED if each < 0.85 * whole.work_hours):
        try:
            plan = request.with_settings(hours=hours).answer(store, should_stop=task.should_stop)
        except NoFeasiblePlan:
            are_some_too_short = True
            continue
        gain = plan.profit - today
        task.report(Line(hours, (hours, plan.changes.count, gain, gain / whole_gain if whole_gain > 0 else None)))
    return are_some_too_short
