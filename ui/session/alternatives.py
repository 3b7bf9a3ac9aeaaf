"""What the plan in hand would be with one setting changed, of the store or of the search."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from shelfplanner.advice.request import PlanRequest
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.project import Project
from shelfplanner.store.draft import Cell
from shelfplanner.store.editing import with_settings
from shelfplanner.store.values import Store
from ui.session.latest_task import LatestTask
from ui.session.tasks import Task
from ui.session.workspace import Workspace

if TYPE_CHECKING:
    from shelfplanner.plan import Plan


class Alternatives(QObject):
    """Plans the same section once for each of some settings, so that a choice can be offered with its figures."""

    # `plans` grew or was emptied.
    changed = Signal()

    def __init__(self, workspace: Workspace, parent: QObject) -> None:
        super().__init__(parent)
        # The plan that they are held against; None while there is none that is up to date.
        self.base: Plan | None = None
        # By the setting's key. None where no plan keeps the rules with that setting.
        self.plans: dict[str, Plan | None] = {}
        self._workspace = workspace
        self._asked: object = None
        self._task = LatestTask(workspace.tasks, self)

    def ask(self, cells: Mapping[str, Cell]) -> None:
        """Plan with each of these cells in turn, unless that is done or under way for the plan in hand."""
        document = self._workspace.document
        optimiser = self._workspace.optimiser
        request = optimiser.request
        plan = document.plan
        is_current = document.checked is not None and not document.plan_is_stale and not optimiser.running
        is_comparable = plan and plan.search and plan.search.section == request.settings.section
        base = plan if is_current and is_comparable else None
        if base is self.base and (cells, request.settings) == self._asked:
            return
        self.forget()
        self.base = base
        self._asked = cells, request.settings
        if base is None or not cells:
            return

        def work(task: Task) -> None:
            for key, cell in cells.items():
                try:
                    found = _planned_with(request, base.store, key, cell, task)
                    task.report((key, found))
                except NoFeasiblePlan:
                    task.report((key, None))

        self._task.start("", work, lambda _: None, on_progress=self._take)

    def forget(self) -> None:
        """Give up the work in hand, and what it found."""
        self._task.cancel()
        self.base = None
        self.plans = {}
        self._asked = None

    def choose(self, verb: str, key: str, cell: Cell) -> None:
        """Change the setting for good and, if there is a plan, plan the same section again."""
        document = self._workspace.document

        def edit(project: Project) -> Project:
            return replace(project, draft=with_settings(project.draft, {key: cell}))

        if document.plan is None:
            document.change(verb, edit(document.project))
        else:
            self._workspace.optimiser.replan(verb, edit)

    def _take(self, answer: tuple[str, Plan | None]) -> None:
        key, plan = answer
        self.plans[key] = plan
        self.changed.emit()


def _planned_with(request: PlanRequest, store: Store, key: str, cell: Any, task: Task) -> Plan:
    if hasattr(request.settings, key):
        request = request.with_settings(**{key: cell})
    else:
        store = replace(store, **{key: cell})
    # Only its figures are wanted, so what the search learnt need not be kept.
    plan = replace(request.answer(store, should_stop=task.should_stop), warm_start=None)
    # The plan keeps this, and in a large store it is too slow for the window's thread.
    _ = plan.changes.work
    return plan
