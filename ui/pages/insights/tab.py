"""What the advice tabs share: a question, and an answer that is worked out only when it is looked at."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.plan import Plan
from shelfplanner.store.values import Store
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets.messages import error_text, plain_label
from ui.widgets.theme import with_role

# None is a gap that takes the spare room.
Part = QWidget | QLayout | None


def stacked(*parts: Part, across: bool = False, grow: Part = None) -> QBoxLayout:
    """The parts from the top down, or from left to right. `grow` is the one that takes the spare room."""
    box = QHBoxLayout() if across else QVBoxLayout()
    for part in parts:
        if part is None:
            box.addStretch()
        elif isinstance(part, QLayout):
            box.addLayout(part, part is grow)
        else:
            box.addWidget(part, part is grow)
    return box


def card(*parts: Part, grow: Part = None) -> QFrame:
    frame, column = with_role(QFrame(), "card"), stacked(*parts, grow=grow)
    column.setContentsMargins(14, 12, 14, 12)
    frame.setLayout(column)
    return frame


class AdviceTab(QWidget):
    """A question and its answer. Subclasses call `set_columns`, and implement `compute` and `draw`."""

    # Its answer comes from planning again, so it names the section and the hours that it keeps to.
    plans_again = False

    def __init__(self, workspace: Workspace, question: str, lead: str) -> None:
        super().__init__()
        self.workspace, self.document = workspace, workspace.document
        self.job = LatestTask(workspace.tasks, self)
        self.body = QWidget()
        self.lead = plain_label(lead, "muted", wrap=True)
        self.scope = plain_label(role="muted")
        self.notice = plain_label(wrap=True)
        self.notice.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.remedy = with_role(QPushButton(), "primary")
        self._remedy: Callable[[], object] = self.refresh
        self._answered: tuple[object, ...] | None = None
        empty = QWidget()
        empty.setLayout(stacked(None, self.notice, stacked(None, self.remedy, None, across=True), None))
        self._stack = QStackedWidget()
        self._stack.addWidget(empty)
        self._stack.addWidget(self.body)
        column = QVBoxLayout(self)
        column.setContentsMargins(14, 10, 14, 10)
        column.setSpacing(4)
        column.addLayout(stacked(plain_label(question, "heading"), None, self.scope, across=True))
        column.addWidget(self.lead)
        column.addSpacing(4)
        column.addWidget(self._stack, 1)
        self.remedy.clicked.connect(lambda: self._remedy())
        self.job.stopped.connect(self.show_stopped)
        self.document.opened.connect(self._clear)
        self.document.changed.connect(self._refresh_if_stale)
        self.document.checked_changed.connect(self._refresh_if_stale)
        workspace.formats_changed.connect(self._draw_again)

    @property
    def has_answer(self) -> bool:
        return self._stack.currentWidget() is self.body

    def set_columns(self, main: QLayout, side: Sequence[Part], width: int = 320, side_first: bool = False) -> None:
        """Lays the body out as a main column that grows, and a side column of this width."""
        panel, column = QWidget(), stacked(*side)
        column.setContentsMargins(0, 0, 0, 0)
        panel.setLayout(column)
        panel.setFixedWidth(width)
        row = stacked(*((panel, main) if side_first else (main, panel)), across=True, grow=main)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(10)
        self.body.setLayout(row)

    def inputs(self) -> tuple[object, ...]:
        """What the answer depends on. It is worked out again when any of these is another object."""
        return (self.document.plan,)

    def compute(self) -> None:
        """Start working the answer out, and end with `show_answer` or `show_notice`."""
        raise NotImplementedError

    def draw(self) -> None:
        """Fill the body from the answer in hand."""
        raise NotImplementedError

    def refresh(self) -> None:
        self.job.cancel()
        self._answered = self.inputs()
        settings = self.workspace.optimiser.request.settings
        scope = self.workspace.formats.scope(settings.section, settings.hours)
        is_partial = self.plans_again and bool(settings.section or settings.hours)
        self.scope.setText(self.tr("Planning only: {scope}").format(scope=scope) if is_partial else "")
        self.compute()

    def show_answer(self) -> None:
        self._stack.setCurrentWidget(self.body)
        # Tables size their columns by the room they have, so lay the body out first.
        if (layout := self.body.layout()) is not None:
            layout.activate()
        self.draw()

    def show_notice(self, text: str, button: str = "", remedy: Callable[[], object] | None = None) -> None:
        self.notice.setText(text)
        self.remedy.setText(button)
        self.remedy.setVisible(bool(button))
        self._remedy = remedy or self.refresh
        self._stack.setCurrentIndex(0)

    def show_failure(self, error: Exception) -> None:
        self.show_notice(error_text(error, self.workspace.formats.wording), self.tr("Go to the data"), self._go_to_data)

    def show_stopped(self) -> None:
        self.show_notice(self.tr("Stopped before the answer was ready."), self.tr("Work it out"), self.refresh)

    def needs_plan(self) -> Plan | None:
        """The plan in hand. Without one, the tab offers to make it."""
        if self.document.plan is None:
            text = self.tr("This answer needs a plan, and there is none yet.")
            self.show_notice(text, self.tr("Optimise"), self.workspace.optimise_requested.emit)
        return self.document.plan

    def needs_store(self) -> Store | None:
        """The checked store. Without one, the tab says why."""
        checked = self.document.checked
        if checked is None:
            self.show_notice(self.tr("Checking the data…"))
        elif checked.store is None:
            self.show_notice(
                self.tr("The data has problems to put right first."), self.tr("Go to the data"), self._go_to_data
            )
        return checked.store if checked else None

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh_if_stale()

    def _refresh_if_stale(self) -> None:
        now = self.inputs()
        if self._answered is not None and all(a is b for a, b in zip(now, self._answered, strict=True)):
            return
        if self.isVisible():
            self.refresh()
        else:
            self._clear()

    def _clear(self) -> None:
        self.job.cancel()
        self._answered = None
        self.show_notice("")

    def _draw_again(self) -> None:
        if self.has_answer:
            self.draw()

    def _go_to_data(self) -> None:
        self.workspace.page_requested.emit("data")
