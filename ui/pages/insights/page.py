"""The Insights page: did it pay, and space against sales. The analyst's questions are one step further in."""

from PySide6.QtWidgets import QTabWidget, QWidget

from ui.charts.catalogue import plan_chart_makers, share_chart_makers
from ui.pages.insights.charts_tab import ChartsPanel
from ui.pages.insights.payoff import PayoffTab
from ui.pages.insights.scenarios import ScenariosTab
from ui.pages.insights.space import SpaceTab
from ui.session.workspace import Workspace


class InsightsPage(QTabWidget):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.payoff = PayoffTab(workspace)
        self.charts = ChartsPanel(workspace, share_chart_makers())
        self.plan_charts = ChartsPanel(workspace, plan_chart_makers())
        self.scenarios = ScenariosTab(workspace)
        self.space = SpaceTab(workspace)
        self.further = QTabWidget()
        self.further.addTab(self.scenarios, self.tr("Scenarios"))
        self.further.addTab(self.space, self.tr("What space is worth"))
        self.further.addTab(self.plan_charts, self.tr("Substitution and other charts"))
        self.further.tabBar().setAccessibleName(self.tr("Look further"))
        self.addTab(self.payoff, self.tr("Did it pay?"))
        self.addTab(self.charts, self.tr("Space against sales"))
        self.addTab(self.further, self.tr("Look further"))
        self.tabBar().setAccessibleName(self.tr("Insights"))
        self._document = workspace.document
        self._document.opened.connect(self._turn_to_first)
        self._turn_to_first()

    def turn_to(self, tab: QWidget) -> None:
        if self.further.indexOf(tab) >= 0:
            self.further.setCurrentWidget(tab)
            tab = self.further
        self.setCurrentWidget(tab)

    def _turn_to_first(self) -> None:
        """Before the first reset, nothing can have paid."""
        history = self._document.draft.history
        self.turn_to(self.payoff if history and history.resets else self.charts)
