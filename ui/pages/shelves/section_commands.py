"""The chosen section, and what the buttons do to it."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from shelfplanner.settings import Section
from ui.pages.shelves.controls import Controls
from ui.pages.shelves.scan_dialog import ScanDialog
from ui.pages.shelves.sections import skus_in, toggled
from ui.pages.shelves.tick_off_dialog import TickOffDialog
from ui.session.workspace import Workspace
from ui.widgets.messages import inform


class SectionCommands(QObject):
    changed = Signal()
    # `section` is a bay that was just scanned.
    scanned = Signal()

    def __init__(self, workspace: Workspace, controls: Controls, page: QWidget) -> None:
        super().__init__(page)
        self._workspace, self._page = workspace, page
        # Empty for the whole store.
        self.section = Section()
        controls.plan.triggered.connect(self._plan)
        controls.tidy.triggered.connect(lambda: workspace.optimiser.start(self.section, tidy=True))
        controls.print.triggered.connect(lambda: workspace.page_requested.emit("print"))
        controls.tick_off.triggered.connect(lambda: self.tick_off(self.section))
        controls.scan.triggered.connect(lambda: self.scan(next(iter(self.section.bays), None)))
        workspace.scan_requested.connect(self.scan)
        workspace.adopt_requested.connect(self.tick_off)

    def _plan(self) -> None:
        """Plan the section as it was ranked, so that it delivers the figures that were shown."""
        moves = self._workspace.ranking.moves_shelves(self.section)
        self._workspace.optimiser.start(self.section, move_shelves=moves)

    def choose(self, section: Section, add: bool = False) -> None:
        self.section = toggled(self.section, section) if add else section
        self.changed.emit()

    def scan(self, bay: tuple[str, int] | None = None) -> None:
        """Open the scanner at this bay, or else at the next that has no positions."""
        if not self._workspace.document.draft.items:
            inform(self._page, self.tr("There are no items to recognise yet. Open your till's files first."))
            return
        dialog = ScanDialog(self._workspace, bay, self._page)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.finished.connect(lambda: self._after_scan(dialog.saved, dialog.plan_it))
        dialog.open()

    def tick_off(self, section: Section | None) -> None:
        document = self._workspace.document
        # Even a first layout that changes no facings gives today its positions.
        if (plan := document.plan) is None or not (
            skus_in(plan, section) or (plan.placements and not plan.store.positions)
        ):
            inform(self._page, self.tr("No change is planned here, so there is nothing to tick off."))
            return
        dialog = TickOffDialog(self._workspace, plan, section, self._page)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        # What it lists would be out of date.
        document.plan_changed.connect(dialog.reject)
        dialog.open()

    def _after_scan(self, saved: Section, plan_it: bool) -> None:
        if saved:
            self.choose(saved)
            self.scanned.emit()
        if plan_it:
            self._workspace.optimiser.start(saved)
