"""Today's facings as a plan, for the data as it is now."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from ui.session.document import Document
from ui.session.latest_task import LatestTask
from ui.session.tasks import Task, TaskRunner

if TYPE_CHECKING:
    from shelfplanner.plan import Plan

_PAUSE_MS = 300


class Today(QObject):
    changed = Signal()

    def __init__(self, tasks: TaskRunner, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # None without Current facings, and while the data has errors.
        self.plan: Plan | None = None
        self._document, self._task = document, LatestTask(tasks, self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._evaluate)

    def keep_up(self) -> None:
        """From now on, follow the data whenever typing pauses."""
        self._document.opened.connect(lambda: self._take(None))
        self._document.checked_changed.connect(self._pause.start)

    def _evaluate(self) -> None:
        if self._task.running:
            self._pause.start()
            return
        if self._document.checked is None:
            return
        store, plan = self._document.checked.store, self._document.plan
        if plan is not None and not self._document.plan_is_stale:
            self._take(plan.today)
        elif store is None or all(item.current_facings is None for item in store.items):
            self._take(None)
        else:

            def work(task: Task) -> Plan:
                from shelfplanner.planning import evaluate
                from shelfplanner.store.traits import traits_of

                # The drawing colours by these, and in a large store they are too slow for the window's thread.
                traits_of(store)
                return evaluate(store)

            self._task.start("", work, self._take)

    def _take(self, plan: Plan | None) -> None:
        self.plan = plan
        self.changed.emit()
