"""The pages of an open project, each built when it is first shown, and the list that chooses between them."""

from importlib import import_module
from typing import Any, NamedTuple

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget

from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.icons import icon
from ui.widgets.messages import tr


class Page(NamedTuple):
    title: str
    module: str
    widget: str


# Each key also names the page's icon.
PAGES = {
    "optimise": Page("Optimise", "ui.pages.optimise.page", "OptimisePage"),
    "shelves": Page("Shelves", "ui.pages.shelves.page", "ShelvesPage"),
    "data": Page("Data", "ui.pages.data.page", "DataPage"),
    "insights": Page("Insights", "ui.pages.insights.page", "InsightsPage"),
    "print": Page("Print", "ui.pages.printing.page", "PrintPage"),
}


class Pages(QStackedWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.current = ""
        self.navigation = theme.with_role(QListWidget(), "navigation")
        self.navigation.setAccessibleName(self.tr("Pages"))
        self.navigation.setIconSize(QSize(22, 22))
        self.navigation.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for key, page in PAGES.items():
            self.navigation.addItem(QListWidgetItem(icon(key), " " + tr(page.title)))
        self.navigation.setFixedWidth(
            max(self.fontMetrics().horizontalAdvance(tr(p.title)) for p in PAGES.values()) + 80
        )
        self.navigation.currentRowChanged.connect(self._show_row)
        self._workspace = workspace
        self._built: dict[str, Any] = {}

        workspace.page_requested.connect(self.show_page)
        for signal, key in (
            (workspace.category_requested, "shelves"),
            (workspace.item_requested, "shelves"),
            (workspace.adopt_requested, "shelves"),
            (workspace.measure_requested, "shelves"),
            (workspace.problem_requested, "data"),
        ):
            signal.connect(lambda what, signal=signal, key=key: self._pass_on(signal, key, what))

        workspace.scan_requested.connect(lambda: self._pass_on(workspace.scan_requested, "shelves"))

    def page(self, key: str) -> Any:
        if key not in self._built:
            page = PAGES[key]
            self._built[key] = getattr(import_module(page.module), page.widget)(self._workspace)
            self.addWidget(self._built[key])
        return self._built[key]

    def show_page(self, key: str) -> None:
        self.current = key
        self.setCurrentWidget(self.page(key))
        self.navigation.setCurrentRow(list(PAGES).index(key))

    def _show_row(self, row: int) -> None:
        if row >= 0 and (key := list(PAGES)[row]) != self.current:
            self.show_page(key)

    def _pass_on(self, signal: Any, key: str, *what: object) -> None:
        """A page built just now was not there to hear the request, so it is made again."""
        unheard = key not in self._built
        self.show_page(key)
        if unheard:
            signal.emit(*what)
