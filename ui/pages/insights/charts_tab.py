"""The charts of the Insights page: their list on the left, the chosen one on the right."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QListWidget, QPushButton, QScrollArea, QWidget

from shelfplanner.plan import Plan
from ui.charts.canvas import Chart
from ui.charts.catalogue import ChartMakers
from ui.charts.view import ChartView
from ui.pages.insights.tab import card, stacked
from ui.reports.charts import compose_chart
from ui.reports.viewer import PreviewDialog
from ui.session.workspace import Workspace
from ui.widgets import messages
from ui.widgets.icons import icon


class ChartsPanel(QWidget):
    """Charts the plan in hand, or else today's shelves."""

    def __init__(self, workspace: Workspace, makers: ChartMakers) -> None:
        super().__init__()
        self._workspace = workspace
        self._makers = makers
        self.titles = QListWidget()
        self.titles.setAccessibleName(self.tr("Charts"))
        self.titles.addItems(list(self._makers))
        self.titles.setSpacing(3)
        self.titles.setFixedWidth(self.titles.sizeHintForColumn(0) + 32)
        self.titles.setCurrentRow(0)
        self.heading = messages.plain_label(role="heading")
        self.caption = messages.plain_label(role="muted", wrap=True)
        self.print_button = QPushButton(icon("print"), self.tr("Print chart…"))
        self.view = ChartView()
        self._scroll = QScrollArea(widgetResizable=True)
        self._arrange()
        self.titles.currentRowChanged.connect(self._refresh)
        self.titles.currentRowChanged.connect(lambda: self._scroll.verticalScrollBar().setValue(0))
        self.print_button.clicked.connect(self.print_chart)
        self.view.category_chosen.connect(workspace.category_requested)
        self.view.stepped.connect(lambda point: self._scroll.ensureVisible(point.x(), point.y()))
        workspace.document.plan_changed.connect(self._refresh)
        workspace.today.changed.connect(self._refresh)
        workspace.formats_changed.connect(self._refresh)

    @property
    def _plan(self) -> Plan | None:
        document = self._workspace.document
        return self._workspace.today.plan if document.plan is None or document.plan_is_spent else document.plan

    def print_chart(self) -> PreviewDialog | None:
        chart, plan = self.view.chart, self._plan
        if plan is None or not chart.count:
            return None
        compose = partial(compose_chart, chart, plan.store.name, self._workspace.formats)
        dialog = PreviewDialog(self._workspace, self, chart.title, compose)
        dialog.open()
        return dialog

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _arrange(self) -> None:
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setWidget(self.view)
        self._scroll.setFocusProxy(self.view)
        words = stacked(self.heading, self.caption)
        words.setSpacing(2)
        chart = card(stacked(words, self.print_button, across=True, grow=words), self._scroll, grow=self._scroll)
        self.setLayout(stacked(self.titles, chart, across=True, grow=chart))

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        plan, title = self._plan, list(self._makers)[self.titles.currentRow()]
        if plan is None:
            chart = Chart(title, self.tr("There is no plan to chart yet. Press Optimise first."))
        else:
            chart = self._makers[title](plan, self._workspace.formats)
        self.heading.setText(chart.title)
        self.caption.setText(chart.caption)
        self.print_button.setEnabled(chart.count > 0)
        self.view.show_chart(chart)
