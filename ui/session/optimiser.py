"""One search at a time for the open project. The toolbar and the Optimise page both show its state."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from shelfplanner.errors import Cancelled, InputError
from shelfplanner.settings import Progress, Section
from shelfplanner.store.build import build_store
from shelfplanner.store.values import Store
from ui.session.document import Document
from ui.session.latest_task import LatestTask
from ui.session.tasks import Task, TaskRunner

if TYPE_CHECKING:
    from shelfplanner.plan import Plan

# After Stop, a run that has found nothing gets this long to offer a plan all the same.
_GRACE_MS = 800


class Optimiser(QObject):
    # A run started, was asked to stop, or ended in any way; or the scope changed.
    changed = Signal()
    # `snapshots` grew.
    progressed = Signal()
    # The plan is in the document.
    planned = Signal()
    # `error` says why there is no plan.
    failed = Signal()

    def __init__(self, tasks: TaskRunner, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # The scope that Optimise plans: a section, the best reset within some hours, or with neither the whole store.
        self.section: Section | None = None
        self.hours: float | None = None
        # Of the run in hand, or else the last: its progress, its store and how it ended.
        self.snapshots: list[Progress] = []
        self.store: Store | None = None
        self.plan: Plan | None = None
        self.error: Exception | None = None
        self._document = document
        self._task = LatestTask(tasks, self, keep_partial=True)
        self._task.stopped.connect(self._forget_run)
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._drop_if_empty)
        document.draft_changed.connect(self._forget_error)
        document.opened.connect(self._restore_scope)
        document.checked_changed.connect(self._check_scope)

    @property
    def running(self) -> bool:
        return self._task.running

    @property
    def stopping(self) -> bool:
        return self._task.stopping

    def suggest(self, section: Section) -> None:
        """Make this the scope, so that Optimise does what the page advises."""
        if (self.section, self.hours) != (section, None):
            self.section, self.hours = section, None
            self.changed.emit()

    def start_chosen(self, *, prove: bool = False) -> None:
        """Plan the scope that was last planned or suggested."""
        self.start(self.section, self.hours, prove=prove)

    def start(
        self,
        section: Section | None = None,
        hours: float | None = None,
        tidy: bool = False,
        afresh: bool = False,
        prove: bool = False,
    ) -> None:
        """Plan for the draft as it is now, from the last plan unless `afresh`. This becomes the chosen scope."""
        project, checked = self._document.project, self._document.checked
        self.section, self.hours = section or None, hours
        settings = replace(project.settings, section=self.section, hours=hours, tidy=tidy, afresh=afresh, prove=prove)
        start = None if afresh else project.plan

        def work(task: Task) -> Plan:
            from shelfplanner.planning import optimise

            store = checked.store if checked and checked.store else build_store(project.draft)
            task.report(store)
            plan = optimise(store, settings, start=start, on_progress=task.report, should_stop=task.should_stop)
            # The plan keeps these, and in a large store they are too slow for the window's thread.
            _ = plan.all_notes, plan.current_profit, plan.changes.work, plan.gain_range
            return plan

        verb = self.tr("Tidy") if tidy else self.tr("Optimise")
        self.snapshots, self.store, self.plan, self.error = [], None, None, None
        self._task.start(
            self.tr("Optimising"), work, lambda plan: self._apply(verb, plan), self._fail, self._add_progress
        )
        self.changed.emit()

    def stop(self) -> None:
        """End the run and keep its best plan so far."""
        self._task.stop()
        self._grace.start()
        self.changed.emit()

    def _drop_if_empty(self) -> None:
        """A large store takes seconds to reach even a rule-of-thumb plan, and nobody wants to wait for that."""
        if self.stopping and all(each.best is None for each in self.snapshots):
            self._task.cancel()
            self._forget_run()

    def _add_progress(self, progress: Progress | Store) -> None:
        if isinstance(progress, Store):
            self.store = progress
        else:
            self.snapshots.append(progress)
        self.progressed.emit()

    def _apply(self, verb: str, plan: Plan) -> None:
        self.plan = plan
        self._document.change_plan(verb, plan)
        self.changed.emit()
        self.planned.emit()

    def _fail(self, error: Exception) -> None:
        self.error = None if isinstance(error, Cancelled) else error
        self.changed.emit()
        if self.error is not None:
            self.failed.emit()

    def _forget_run(self) -> None:
        self.snapshots = []
        self.changed.emit()

    def _forget_error(self) -> None:
        if self.error is not None:
            self.error = None
            self.changed.emit()

    def _restore_scope(self) -> None:
        plan = self._document.plan
        self.section, self.hours, self.plan = plan.search.section if plan and plan.search else None, None, None
        self.changed.emit()

    def _check_scope(self) -> None:
        """Fall back to the whole store once the chosen section is renamed or removed."""
        checked = self._document.checked
        if self.section and checked and checked.store:
            try:
                self.section.check(checked.store)
            except InputError:
                self.section = None
                self.changed.emit()
