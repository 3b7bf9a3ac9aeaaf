"""The open project, its undo history, and what checking its data found."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from shelfplanner.project import Project
from shelfplanner.store.build import Checked, check_draft
from shelfplanner.store.draft import Draft
from shelfplanner.store.editing import renamed_skus
from shelfplanner.store.values import Store
from ui.session.latest_task import LatestTask
from ui.session.tasks import TaskRunner
from ui.system.dropped_files import lasting_path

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
    saved = Signal()

    def __init__(self, tasks: TaskRunner, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = Project()
        # The .shelfplan file, once there is one.
        self.path: Path | None = None
        # Where the data came from: the start for file dialogs and for relative picture paths.
        self.folder: Path | None = None
        # Kept, so that updating from another file does not rename the project.
        self._first_source = ""
        # None while the draft is being checked.
        self.checked: Checked | None = None
        self.undo_stack = QUndoStack(self)
        # False while the start page shows.
        self.is_open = False
        # Counts the projects opened, so that late work can tell whether its own is still here.
        self.serial = 0
        self._on_disk: Project | None = self.project
        self._compared: tuple[Checked, Store, bool] | None = None
        self._tasks = tasks
        self._checking = LatestTask(tasks, self)

    @property
    def draft(self) -> Draft:
        return self.project.draft

    @property
    def plan(self) -> Plan | None:
        return self.project.plan

    @property
    def plan_is_stale(self) -> bool:
        """The plan was made from data that has since changed."""
        if self.plan is None or self.checked is None:
            return False
        # Comparing two large stores takes a moment, and every page asks.
        if not (self._compared and self._compared[0] is self.checked and self._compared[1] is self.plan.store):
            self._compared = self.checked, self.plan.store, not _same_plans(self.checked.store, self.plan.store)
        return self._compared[2]

    @property
    def plan_is_spent(self) -> bool:
        """The plan leaves no work, and the data has moved on: it is of the past, rather than out of date."""
        return self.plan is not None and self.plan_is_stale and not self.plan.changes.work

    @property
    def is_modified(self) -> bool:
        """It differs from what was opened or last saved."""
        return self.project is not self._on_disk

    @property
    def name(self) -> str:
        """The project file's, else the store's, else that of the file its items came from. May be empty."""
        if self.path:
            return self.path.stem
        return self.draft.settings.text("name") or self._first_source or _source_of(self.draft)

    def open(
        self, project: Project, path: Path | None = None, folder: Path | None = None, modified: bool = False
    ) -> None:
        self.is_open = True
        self._take(project, path, folder, modified)

    def close(self) -> None:
        self.is_open = False
        self._take(Project(), None, None, False)

    def mark_saved(self, project: Project, path: Path) -> None:
        """`project` is what was written, which edits made meanwhile may have left behind."""
        self._on_disk, self.path, self.folder = project, path, self.folder or path.parent
        self.saved.emit()

    def change(self, verb: str, project: Project) -> None:
        """One undo step, named as it should read after "Undo"."""
        self.undo_stack.push(_Change(self, verb, project))

    def change_draft(self, verb: str, draft: Draft) -> None:
        """Change the tables. An item whose SKU changes keeps its photo, its pin and its part of each plan."""
        project = replace(self.project, draft=draft)
        if names := renamed_skus(self.draft, draft):
            # Plans need numpy, which the window's start must not wait for.
            from shelfplanner.routine.renaming import with_skus_renamed

            project = with_skus_renamed(project, names)
        self.change(verb, project)

    def change_plan(self, verb: str, plan: Plan) -> None:
        self.change(verb, replace(self.project, plan=plan))

    def _take(self, project: Project, path: Path | None, folder: Path | None, modified: bool) -> None:
        self._tasks.cancel_all()
        self.serial += 1
        self.path, self.folder = path, (folder and lasting_path(folder)) or (path.parent if path else None)
        self._first_source = _source_of(project.draft)
        self.undo_stack.clear()
        self.project, self.checked, self._compared = project, None, None
        self._on_disk = None if modified else project
        self.opened.emit()
        self._announce(draft=True, plan=True)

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

    def _relabel_plan(self) -> None:
        """Give the plan any new names, which make it no older. This is no edit of the manager's, so no undo step."""
        plan, store = self.plan, self.checked.store if self.checked else None
        if plan is None or store is None or self.plan_is_stale or store == plan.store:
            return
        saved = not self.is_modified
        self.project = replace(self.project, plan=replace(plan, model=replace(plan.model, store=store)))
        self._on_disk = self.project if saved else self._on_disk
        self.plan_changed.emit()

    def _check(self) -> None:
        # One at a time: quick typing in a large store would otherwise pile up threads.
        if not self._checking.running:
            draft = self.draft
            self._checking.start("", lambda task: check_draft(draft), partial(self._take_checked, draft))

    def _take_checked(self, draft: Draft, checked: Checked) -> None:
        if draft is self.draft:
            self.checked = checked
            self._relabel_plan()
            self.checked_changed.emit()
        else:
            self._check()


def _same_plans(store: Store | None, other: Store) -> bool:
    return store is not None and store.plans_like(other)


def _source_of(draft: Draft) -> str:
    return Path(draft.items[0].place(None)[0] or "").stem if draft.items else ""


class _Change(QUndoCommand):
    def __init__(self, document: Document, verb: str, project: Project) -> None:
        super().__init__(verb)
        self._document, self._before, self._after = document, document.project, project

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)
