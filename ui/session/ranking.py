"""The store's sections, ranked by gain for each hour of work. It is worked out only when a page asks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from shelfplanner.advice.request import pins_in
from shelfplanner.errors import Cancelled
from shelfplanner.settings import Section
from shelfplanner.store.values import Store
from ui.session.document import Document
from ui.session.latest_task import LatestTask
from ui.session.tasks import Task, TaskRunner

if TYPE_CHECKING:
    from shelfplanner.reset.ranking import SectionWorth


class Ranking(QObject):
    # Work on it started or ended, or the data has outdated it.
    changed = Signal()

    def __init__(self, tasks: TaskRunner, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        # Best first. Empty until `known`.
        self.sections: tuple[SectionWorth, ...] = ()
        self.known = False
        self.error: Exception | None = None
        self._document = document
        # The store, and the settings and pins, for which it was asked.
        self._store: Store | None = None
        self._choices: object = None
        self._task = LatestTask(tasks, self)
        self._task.stopped.connect(self.changed)
        for signal in (document.changed, document.checked_changed):
            signal.connect(self._forget_if_outdated)
        document.opened.connect(self._forget)

    @property
    def running(self) -> bool:
        return self._task.running

    def moves_shelves(self, section: Section | None) -> bool:
        """Whether the section's figures are for a plan that moves its shelves."""
        return any(each.move_shelves for each in self.sections if each.section == section)

    def request(self, again: bool = False) -> None:
        """Rank the sections if the store has positions. Only `again` restarts a ranking that was cancelled."""
        self._forget_if_outdated()
        project, checked = self._document.project, self._document.checked
        store = checked.store if checked else None
        if store is None or not store.positions or (self._store is not None and not again):
            return
        self._store, self._choices, self.error = store, self._present_choices(), None

        def work(task: Task) -> tuple[SectionWorth, ...]:
            from shelfplanner.reset.ranking import rank_sections

            return rank_sections(
                store,
                project.settings,
                start=project.plan,
                on_progress=task.report,
                should_stop=task.should_stop,
                with_bays=True,
            )

        self._task.start(self.tr("Ranking the sections"), work, self._take, self._fail)
        self.changed.emit()

    def _present_choices(self) -> object:
        return self._document.project.settings, pins_in(self._document.plan)

    def _forget_if_outdated(self) -> None:
        checked = self._document.checked
        if self._store is None or checked is None:
            return
        same = checked.store is self._store or (checked.store is not None and checked.store.plans_like(self._store))
        if same and self._choices == self._present_choices():
            self._store = checked.store
        else:
            self._forget()

    def _take(self, sections: tuple[SectionWorth, ...]) -> None:
        # A bay may be ranked both for its empty shelf and for its air. The better of the two stands for it.
        best = {each.section: each for each in reversed(sections)}
        self.sections = tuple(each for each in sections if best[each.section] is each)
        self.known = True
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self.error = None if isinstance(error, Cancelled) else error
        self.changed.emit()

    def _forget(self) -> None:
        self._task.cancel()
        self.sections, self.known, self.error, self._store = (), False, None, None
        self.changed.emit()
