"""The Fixtures tab: a row for each shelf, and quick ways to make and change many."""

from functools import partial

from PySide6.QtWidgets import QMenu

from shelfplanner.errors import InputError
from shelfplanner.store import shelving
from shelfplanner.store.columns import SHELVES
from shelfplanner.store.editing import with_settings
from shelfplanner.store.values import PLAIN_SHELF
from ui.pages.data.aisle_sketch import AisleSketch
from ui.pages.data.sales_dialogs import LendDialog
from ui.pages.data.shelf_dialogs import BaysDialog, CopyAisleDialog, FixtureDialog, PillarDialog, ReserveDialog
from ui.pages.data.table_tab import TableTab
from ui.session.workspace import Workspace
from ui.widgets.messages import tr


class FixturesTab(TableTab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, SHELVES, tr("Fixtures"))
        self.view.placeholder = self.tr("Press Add bays to describe an aisle: 7 bays of 100 cm with 6 shelves, say.")
        self.sketch = AisleSketch(self.view)
        self.body.setStretch(0, 9)
        self.body.addWidget(self.sketch, 5)
        on_selection = partial(self.action, on_selection=True)
        self.aisle_menu = QMenu(self.tr("Aisle"), self)
        self.aisle_menu.addActions(
            [
                self.action(self.tr("Duplicate…"), self.duplicate_aisle, "copy"),
                self.action(self.tr("Select its shelves"), self.select_aisle),
                self.action(self.tr("Walk it earlier"), partial(self.move_aisle, -1), "up"),
                self.action(self.tr("Walk it later"), partial(self.move_aisle, 1), "down"),
            ]
        )
        self.board_actions = [
            on_selection(self.tr("Chiller, freezer or pegs…"), self.set_fixture, "chiller"),
            on_selection(self.tr("Reserve…"), self.reserve, "pin"),
            on_selection(self.tr("Lend to a season…"), self.lend, "refresh"),
            on_selection(self.tr("Pillar…"), self.block_pillar, "never"),
        ]
        self.buttons.insertWidget(0, self.add_button(self.action(self.tr("Add bays…"), self.add_bays, "shelves")))
        chiller = self.action(self.tr("Add a chiller…"), partial(self.add_bays, "chilled"), "chiller")
        self.buttons.insertWidget(1, self.add_button(chiller))
        self.add_button(self.aisle_menu)
        shelf_menu = QMenu(self.tr("Shelf"), self)
        shelf_menu.addActions(self.board_actions)
        self.add_button(shelf_menu)
        self.note.clicked.connect(partial(self.attempt, self._follow_note))
        self.model.refreshed.connect(self._explain)

    def cell_menu(self) -> QMenu:
        menu = super().cell_menu()
        menu.addActions(self.board_actions)
        menu.addMenu(self.aisle_menu)
        return menu

    def add_bays(self, fixture: str = PLAIN_SHELF) -> BaysDialog:
        return BaysDialog(self, self.model, fixture).opened()

    def duplicate_aisle(self) -> CopyAisleDialog:
        return CopyAisleDialog(self, self.model, self._aisle()).opened()

    def set_fixture(self) -> FixtureDialog:
        return FixtureDialog(self, self.model, self.view.selected_rows()).opened()

    def reserve(self) -> ReserveDialog:
        return ReserveDialog(self, self.model, self.view.selected_rows()).opened()

    def lend(self) -> LendDialog:
        return LendDialog(self, self.model, self.view.selected_rows()).opened()

    def block_pillar(self) -> PillarDialog:
        return PillarDialog(self, self.model, self.view.selected_rows()).opened()

    def select_aisle(self, aisle: str = "") -> None:
        aisle = aisle or self._aisle()
        self.view.select_rows(index for index, row in enumerate(self.model.rows) if row.text("aisle") == aisle)

    def move_aisle(self, step: int) -> None:
        aisle, draft = self._aisle(), self.document.draft
        if (moved := shelving.with_aisle_moved(draft, aisle, step)) != draft:
            self.change_draft(self.tr("Move aisle"), moved)
            self.select_aisle(aisle)

    def _aisle(self) -> str:
        if not (aisle := self.sketch.aisle()):
            raise InputError(self.tr("There is no aisle yet. Press Add bays to describe one."))
        return aisle

    def _follow_note(self) -> None:
        draft = self.document.draft
        if draft.has_shelves:
            self.change_draft(self.tr("Confirm shelves"), with_settings(draft, {"shelves_assumed": None}))
        else:
            self.change_draft(self.tr("Use standard bays"), shelving.with_standard_bays(draft))

    def _explain(self) -> None:
        draft = self.document.draft
        self.sketch.setVisible(draft.has_shelves)
        if not draft.has_shelves:
            text = self.tr(
                "Without shelves, a plan says how many facings each item gets, but not where they stand. "
                "Describe your bays, or assume standard ones that add up to the store's length."
            )
            self.note.say("info", text, self.tr("Use standard bays"))
        elif draft.settings.get("shelves_assumed") is True:
            text = self.tr("These are standard bays: assumed, not measured. Check them before resetting the shelves.")
            self.note.say("warning", text, self.tr("They match my shelves"))
        else:
            self.note.hide()
