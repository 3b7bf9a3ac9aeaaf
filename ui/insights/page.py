"""The Insights page: one tab for each question a manager asks of a plan."""

from PySide6.QtWidgets import QTabWidget, QWidget

from ui.insights.why import WhyPanel
from ui.workspace import Workspace


class InsightsPage(QTabWidget):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.addTab(WhyPanel(workspace), self.tr("Why"))
