"""Why one item has its facings, as a narrow side panel."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from shelfplanner.advice.why import explain
from ui.workspace import Workspace


class WhyPanel(QLabel):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)

    def show_item(self, sku: str | None) -> None:
        plan = self._workspace.document.plan
        known = plan is not None and sku in plan.model.index_of
        self.setText(explain(plan, sku).reason if plan and sku and known else "")
