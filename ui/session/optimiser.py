"""The one object that starts plans for the open project. The toolbar and the Optimise page show its state."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from shelfplanner.advice.request import PlanRequest
from shelfplanner.errors import Cancelled, InputError
from shelfplanner.project import Project
from shelfplanner.settings import Progress, Section
from shelfplanner.store.build import build_store
from shelfplanner.store.values import Store
from ui.session.document import Document
from ui.session.latest_task import LatestTask
from ui.session.tasks import Listener, Task, TaskRunner

if TYPE_CHECKING:
    from shelfplanner.plan import Plan

# After Stop, a run that has found nothing gets this long to offer a plan all the same.
_GRACE_MS = 800


class Optimiser(QObject):
    """Holds the section and the hours, and runs one search at a time. Advice takes its `request` from here."""

    # A run started, was asked to stop, or ended in any way; or the scope changed.
    changed = Signal()
    # `snapshots` grew.
    progressed = Signal()
    # The plan is in the document.
    planned = Signal()
    # `error` says why there is no plan.
    failed = Signal()
    # An edit and its plan landed. It carries the plan that was replaced.
    replanned = Signal(object)
    # The edit of this name was given up, since the project changed while it was planned.
    overtaken = Signal(str)

    def __init__(self, tasks: TaskRunner, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # The scope that Optimise plans: a section, the best reset within some hours, or with neither the whole store.
        self.section: Section | None = None
        self.hours: float | None = None
        # The plan may also raise, lower, add or remove shelves.
        self.move_shelves = False
        # Of the run in hand, or else the last: its progress, its store and how it ended.
        self.snapshots: list[Progress] = []
        self.store: Store | None = None
        self.plan: Plan | None = None
        self.error: Exception | None = None
        self._document = document
        self._tasks = tasks
        self._task = LatestTask(tasks, self, keep_partial=True)
        self._task.stopped.connect(self._forget_run)
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._drop_if_empty)
        document.draft_changed.connect(self._forget_error)
        document.opened.connect(self._restore_scope)
        document.plan_changed.connect(self.follow_plan)
        document.checked_changed.connect(self._check_scope)

    @property
    def running(self) -> bool:
        return self._task.running

    @property
    def stopping(self) -> bool:
        return self._task.stopping

    @property
    def request(self) -> PlanRequest:
        """How advice plans: as the plan in hand was planned, or, with no work open, for the chosen scope."""
        project = self._document.project
        if (plan := self._open_plan()) is not None:
            return PlanRequest.like(plan, project.settings)
        chosen = replace(project.settings, section=self.section, hours=self.hours, move_shelves=self.move_shelves)
        return PlanRequest(chosen, project.plan)

    def suggest(self, section: Section, move_shelves: bool = False) -> None:
        """Make this the scope, so that Optimise does what the page advises."""
        if (self.section, self.hours, self.move_shelves) != (section, None, move_shelves):
            self._choose(section, None, move_shelves)

    def start_chosen(self, *, prove: bool = False) -> None:
        """Plan the scope that was last planned or suggested."""
        self.start(self.section, self.hours, prove=prove, move_shelves=self.move_shelves)

    def start_again(self, move_shelves: bool | None = None) -> None:
        """Plan what the plan in hand planned, for the draft as it is now; perhaps with or without moving shelves."""
        settings = self.request.settings
        moves = settings.move_shelves if move_shelves is None else move_shelves
        self.start(settings.section, settings.hours, settings.tidy, settings.afresh, move_shelves=moves)

    def start(
        self,
        section: Section | None = None,
        hours: float | None = None,
        tidy: bool = False,
        afresh: bool = False,
        prove: bool = False,
        move_shelves: bool = False,
    ) -> None:
        """Plan for the draft as it is now, from the last plan unless `afresh`. This becomes the chosen scope."""
        project = self._document.project
        checked = self._document.checked
        settings = replace(
            project.settings,
            section=section or None,
            hours=hours,
            tidy=tidy,
            afresh=afresh,
            prove=prove,
            move_shelves=move_shelves,
        )
        request = PlanRequest(settings, None if afresh else project.plan)
        verb = self.tr("Tidy") if tidy else self.tr("Optimise")

        def work(task: Task) -> Plan:
            return _plan(request, checked.store if checked and checked.store else build_store(project.draft), task)

        def land(plan: Plan) -> None:
            self._apply(verb, replace(self._document.project, plan=plan))

        self._run(self.tr("Optimising"), request, work, land, self._fail)

    def replan(self, verb: str, edit: Callable[[Project], Project], request: PlanRequest | None = None) -> None:
        """Edit the project and plan the same scope again, as one undo step. `edit` runs in the background.

        A `request` is this object's own, perhaps unpinned or hinted. Nothing lands if no plan is found, or if the
        project changes meanwhile.
        """
        before = self._document.project
        request = request or self.request

        def work(task: Task) -> Project:
            edited = edit(before)
            limited = request.with_settings(max_changes=edited.settings.max_changes)
            return replace(edited, plan=_plan(limited, build_store(edited.draft), task))

        def land(after: Project) -> None:
            if self._document.project is before:
                self._apply(verb, after)
                self.replanned.emit(before.plan)
            else:
                self._forget_run()
                self.overtaken.emit(verb)

        def fail(error: Exception) -> None:
            # The project as it stands can still be planned, so this is no `error` of its own.
            self._forget_run()
            if not isinstance(error, Cancelled):
                self._tasks.failed.emit(error)

        self._run(verb, request, work, land, fail)

    def _run(
        self, title: str, request: PlanRequest, work: Callable[[Task], object], land: Listener, fail: Listener
    ) -> None:
        self.snapshots = []
        self.store = self.plan = self.error = None
        self._task.start(title, work, land, fail, self._add_progress)
        self._choose(request.settings.section, request.settings.hours, request.settings.move_shelves)

    def stop(self) -> None:
        """End the run and keep its best plan so far."""
        self._task.stop()
        self._grace.start()
        self.changed.emit()

    def _drop_if_empty(self) -> None:
        """Cancel a stopped run that has no plan yet: in a large store even a rule-of-thumb plan takes seconds."""
        if self.stopping and all(each.best is None for each in self.snapshots):
            self._task.cancel()
            self._forget_run()

    def _add_progress(self, progress: Progress | Store) -> None:
        if isinstance(progress, Store):
            self.store = progress
        else:
            self.snapshots.append(progress)
        self.progressed.emit()

    def _apply(self, verb: str, project: Project) -> None:
        self.plan = project.plan
        self._document.change(verb, project)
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

    def _choose(self, section: Section | None, hours: float | None, move_shelves: bool = False) -> None:
        self.move_shelves = move_shelves
        self.section = section
        self.hours = hours
        self.changed.emit()

    def _open_plan(self) -> Plan | None:
        """The plan in hand, if a search made it and it leaves work to do."""
        plan = self._document.plan
        return plan if plan is not None and plan.search is not None and plan.changes.work else None

    def _restore_scope(self) -> None:
        """Take the scope of a project that was just opened from its plan."""
        plan = self._document.plan
        self.plan = None
        self._choose(plan.search.section if plan and plan.search else None, None)

    def follow_plan(self) -> None:
        """Take the scope of the plan in hand, which may have come by Undo, from a scenario or from a file."""
        plan = self._open_plan()
        if plan is not None and plan.search is not None and not self.running:
            scope = plan.search.section, plan.search.hours, plan.search.move_shelves
            if scope != (self.section, self.hours, self.move_shelves):
                self._choose(*scope)
                self._check_scope()

    def _check_scope(self) -> None:
        """Fall back to the whole store once the chosen section is renamed or removed."""
        checked = self._document.checked
        if self.section and checked and checked.store:
            try:
                self.section.check(checked.store)
            except InputError:
                self.section = None
                self.changed.emit()


def _plan(request: PlanRequest, store: Store, task: Task) -> Plan:
    """Plan in the task's thread, reporting the store and then the search's progress."""
    from shelfplanner.store.traits import traits_of

    task.report(store)
    plan = request.plan(store, task.report, task.should_stop)
    # The plan keeps these, and in a large store they are too slow for the window's thread.
    _ = plan.all_notes, plan.current_profit, plan.changes.work, plan.gain_range, traits_of(store)
    return plan
