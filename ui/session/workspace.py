"""What the pages share. They talk through it, and never to each other or to the main window."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from ui.session.document import Document
from ui.session.optimiser import Optimiser
from ui.session.ranking import Ranking
from ui.session.tasks import TaskRunner
from ui.session.today import Today
from ui.widgets.formats import Formats
from ui.widgets.store_text import StoreText

if TYPE_CHECKING:
    from shelfplanner.plan import Plan


class Workspace(QObject):
    # "data", "optimise", "shelves", "insights" or "print".
    page_requested = Signal(str)
    # The Shelves page shows this category, or the item with this SKU.
    category_requested = Signal(str)
    item_requested = Signal(str)
    # The Data page shows the cell of this Problem.
    problem_requested = Signal(object)
    # The Optimise page plans for the draft as it is now, starting from the last plan.
    optimise_requested = Signal()
    # The Shelves page starts the scanning of a bay.
    scan_requested = Signal()
    # The aisle and number of a bay to measure from a photo, or a photo's path, or None.
    measure_requested = Signal(object)
    # The Shelves page asks what was done, and when: of this Section, or of the whole plan for None.
    adopt_requested = Signal(object)
    # The window plans each shop of a chain's files: the import's Request, and the folder that they came from or None.
    chain_requested = Signal(object, object)
    # A short line for the status bar.
    said = Signal(str)
    # `formats` was replaced: lengths now show in the other unit.
    formats_changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.tasks = TaskRunner(self)
        self.document = Document(self.tasks, self)
        self.optimiser = Optimiser(self.tasks, self.document, self)
        self.ranking = Ranking(self.tasks, self.document, self)
        self.today = Today(self.tasks, self.document, self)
        self.formats = Formats()
        self.optimiser.replanned.connect(self.say_outcome)
        self.optimiser.overtaken.connect(self.say_overtaken)

    def say_outcome(self, before: Plan | None) -> None:
        """Say in the status bar what the plan in hand earns, against the one that it replaced."""
        if (after := self.document.plan) is None:
            return
        words = StoreText(self.formats, after.store)
        profit = words.each_period(words.money(after.profit))
        change = "" if before is None else f" ({words.gain(after.profit - before.profit)})"
        self.said.emit(self.tr("The plan now earns {profit}. Undo goes back.").format(profit=profit + change))

    def say_overtaken(self, verb: str) -> None:
        """Say that background work did not land, because it would have overwritten a later edit."""
        self.said.emit(self.tr("“{verb}” was not done, since the project changed meanwhile.").format(verb=verb))

    def use_inches(self, inches: bool) -> None:
        self.formats = replace(self.formats, inches=inches)
        self.formats_changed.emit()
