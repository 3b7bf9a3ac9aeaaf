"""The open project, its undo history, and what checking its data found."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from shelfplanner.project import Project
from shelfplanner.store.build import Checked, check_draft
from shelfplanner.store.draft import Draft
from ui.tasks import Task, TaskRunner

if TYPE_CHECKING:
    from shelfplanner.plan import Plan


class Document(QObject):
    """Every edit goes through `change`, so everything can be undone."""

    # Another project took this one's place. The signals below follow.
    opened = Signal()
    changed = Signal()
    draft_changed = Signal()
    plan_changed = Signal()
    # `checked` and `plan_is_stale` are up to date again.
    checked_changed = Signal()

    def __init__(self, tasks: TaskRunner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        # The .shelfplan file, once there is one.
        self.path: Path | None = None
        # Where the data came from: the start for file dialogs and for relative picture paths.
        self.folder: Path | None = None
        # None while the draft is being checked.
        self.checked: Checked | None = None
        self.undo_stack = QUndoStack(self)
        self._tasks = tasks
        self._checking: Task | None = None

    @property
    def draft(self) -> Draft:
        return self.project.draft

    @property
    def plan(self) -> Plan | None:
        return self.project.plan

    @property
    def plan_is_stale(self) -> bool:
        """The plan was made from data that has since changed."""
        return self.plan is not None and self.checked is not None and self.checked.store != self.plan.store

    def open(self, project: Project, path: Path | None = None, folder: Path | None = None) -> None:
        self._tasks.cancel_all()
        self.path, self.folder = path, folder or (path.parent if path else None)
        self.undo_stack.clear()
        self.project, self.checked = project, None
        self.opened.emit()
        self._announce(draft=True, plan=True)

    def change(self, verb: str, project: Project) -> None:
        """One undo step, named as it should read after "Undo"."""
        self.undo_stack.push(_Change(self, verb, project))

    def change_draft(self, verb: str, draft: Draft) -> None:
        self.change(verb, replace(self.project, draft=draft))

    def change_plan(self, verb: str, plan: Plan) -> None:
        self.change(verb, replace(self.project, plan=plan))

    def _show(self, project: Project) -> None:
        before, self.project = self.project, project
        self._announce(draft=project.draft is not before.draft, plan=project.plan is not before.plan)

    def _announce(self, draft: bool, plan: bool) -> None:
        if draft:
            self.checked = None
            self._check()
            self.draft_changed.emit()
        if plan:
            self.plan_changed.emit()
        self.changed.emit()

    def _check(self) -> None:
        if self._checking is not None:
            self._checking.cancel()
        draft = self.draft
        self._checking = self._tasks.start("", lambda task: check_draft(draft), self._take_checked)

    def _take_checked(self, checked: Checked) -> None:
        self._checking, self.checked = None, checked
        self.checked_changed.emit()


class _Change(QUndoCommand):
    def __init__(self, document: Document, verb: str, project: Project) -> None:
        super().__init__(verb)
        self._document, self._before, self._after = document, document.project, project

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)
