"""The Positions tab: what stands where today."""

from functools import partial

from shelfplanner.store.columns import POSITIONS, Column
from shelfplanner.store.unscanned import with_all_scanned
from ui.pages.data.model import ComputedColumn
from ui.pages.data.table_tab import TableTab
from ui.session.workspace import Workspace
from ui.widgets.messages import tr

_NAME = Column("item_name", "Name", "text", "The name of the item with this SKU.")


class PositionsTab(TableTab):
    def __init__(self, workspace: Workspace) -> None:
        name = ComputedColumn(_NAME, partial(self.item_name, "sku"), after="sku")
        super().__init__(workspace, POSITIONS, tr("Positions"), [name])
        self.view.placeholder = self.tr(
            "Scan a bay, or drop a position list from another planogram program.\n"
            "Plans then start from your shelves as they stand, and move only what pays."
        )
        scan = self.action(self.tr("Scan a bay…"), workspace.scan_requested.emit, "shelves")
        self.buttons.insertWidget(0, self.add_button(scan))
        self.note.clicked.connect(self._mark_complete)
        self.model.refreshed.connect(self._explain)

    def _mark_complete(self) -> None:
        self.change_draft(self.tr("Mark the positions complete"), with_all_scanned(self.document.draft))

    def _explain(self) -> None:
        if self.model.rows and self.document.draft.settings.get("positions_partial") is True:
            text = self.tr("These cover a part of the shop. Plans leave the items on other shelves as they are.")
            self.note.say("info", text, self.tr("They cover the whole shop"))
        else:
            self.note.hide()
