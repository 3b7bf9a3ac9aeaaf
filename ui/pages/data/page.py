"""The Data page: a tab for each table, and the list of problems."""

import math
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from shelfplanner.errors import Problem
from shelfplanner.store.columns import CATEGORIES, ITEMS, POSITIONS, RULES, SETTINGS, SHELVES, SUBSTITUTION, TABLES
from shelfplanner.store.draft import Cell, Draft
from shelfplanner.store.editing import with_settings
from shelfplanner.store.space import Space, space_of
from shelfplanner.store.values import Store
from ui.pages.data.categories_tab import CategoriesTab
from ui.pages.data.fixtures_tab import FixturesTab
from ui.pages.data.items_tab import ItemsTab
from ui.pages.data.positions_tab import PositionsTab
from ui.pages.data.problems import ProblemsPanel
from ui.pages.data.rules_tab import RulesTab
from ui.pages.data.sales_tab import SalesTab
from ui.pages.data.settings_tab import SettingsTab
from ui.pages.data.substitution_tab import SubstitutionTab
from ui.pages.data.table_tab import TableTab
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets.banner import Banner
from ui.widgets.cell_text import table_name
from ui.widgets.icons import icon

if TYPE_CHECKING:
    from shelfplanner.demand.forecast import ItemForecast


class _Figures(NamedTuple):
    forecast: "ItemForecast | None"
    hourly_cost: float
    # The most days of supply that the shelves can hold, where the store asks for some.
    most_days: float | None
    # By column key and SKU.
    guesses: dict[str, dict[str, str]]


class DataPage(QWidget):
    def __init__(self, workspace: Workspace, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._workspace, self._document = workspace, workspace.document
        self.items, self.categories = ItemsTab(workspace), CategoriesTab(workspace)
        self.fixtures, self.substitution = FixturesTab(workspace), SubstitutionTab(workspace)
        self.positions, self.settings = PositionsTab(workspace), SettingsTab(workspace)
        self.rules = RulesTab(workspace)
        self._tabs: dict[str, TableTab | SettingsTab | RulesTab] = {
            ITEMS.key: self.items,
            CATEGORIES.key: self.categories,
            RULES.key: self.rules,
            SHELVES.key: self.fixtures,
            POSITIONS.key: self.positions,
            SETTINGS.key: self.settings,
            SUBSTITUTION.key: self.substitution,
        }
        self.tabs = QTabWidget()
        self.tabs.setAccessibleName(self.tr("The store's tables"))
        for key, tab in self._tabs.items():
            self.tabs.addTab(tab, table_name(TABLES[key]))
        self.sales = SalesTab(workspace)
        self.tabs.insertTab(1, self.sales, self.tr("Sales"))
        self.problems, self.supply_note, self.careful_note = ProblemsPanel(workspace, self), Banner(), Banner()
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 4, 12, 8)
        column.addWidget(self.tabs, 1)
        column.addWidget(self.problems)
        column.addWidget(self.supply_note)
        column.addWidget(self.careful_note)
        self._days_that_fit = 0.0
        self._measuring, self._figuring = LatestTask(workspace.tasks, self), LatestTask(workspace.tasks, self)
        self._just_opened = self._figures_are_stale = True
        find = QShortcut(QKeySequence.StandardKey.Find, self, self._find)
        find.setContext(Qt.ShortcutContext.WindowShortcut)
        self.problems.chosen.connect(self.show_problem)
        self.problems.filling_requested.connect(self.items.fill_gaps)
        self.problems.measuring_requested.connect(self.items.print_measuring_sheet)
        self.careful_note.clicked.connect(partial(self._set, self.tr("Plan carefully"), "planning", "careful"))
        self.supply_note.clicked.connect(
            lambda: self._set(self.tr("Change days of supply"), "min_days_of_supply", self._days_that_fit or None)
        )
        workspace.problem_requested.connect(self.show_problem)
        self._document.opened.connect(self._note_opened)
        self._document.draft_changed.connect(self._follow_draft)
        self._document.checked_changed.connect(self._follow_check)
        self._follow_draft()
        self._follow_check()

    def show_problem(self, problem: Problem) -> None:
        self.show_cell(problem.table or ITEMS.key, problem.row, problem.column)

    def show_cell(self, table: str, index: int | None, key: str | None) -> None:
        if key in ("shelves_assumed", "positions_partial"):
            table, index = SHELVES.key if key == "shelves_assumed" else POSITIONS.key, None
        self._workspace.page_requested.emit("data")
        self.tabs.setCurrentWidget(self._tabs[table])
        self._tabs[table].show_cell(index, key)

    def showEvent(self, event: QShowEvent) -> None:
        self._measure()

    def _find(self) -> None:
        if not isinstance(tab := self.tabs.currentWidget(), TableTab):
            tab = self.items
            self.tabs.setCurrentWidget(tab)
        tab.search.setFocus()
        tab.search.selectAll()

    def _note_opened(self) -> None:
        self._just_opened = True

    def _follow_draft(self) -> None:
        # The tabs were connected first, so by now they hold the new rows.
        if self._just_opened:
            self._just_opened = False
            self.tabs.setCurrentIndex(0)
            for tab in self._tabs.values():
                tab.reset_view()
            self.items.view.setFocus()
        self.supply_note.hide()
        self.careful_note.hide()
        if self._document.draft.items and self._document.draft.settings.get("planning") is None:
            text = self.tr("Plans take these sales as exact. Careful plans allow for luck, and change only what pays.")
            self.careful_note.say("info", text, self.tr("Plan carefully"))
        self.items.offer_categories(self.categories.model.rows)
        for key, tab in self._tabs.items():
            name = table_name(TABLES[key])
            rows = (
                tab.model.rows if isinstance(tab, TableTab) else self._document.draft.rules if key == RULES.key else ()
            )
            count = len(rows)
            title = f"{name} ({self._workspace.formats.number(count)})" if count else name
            self.tabs.setTabText(self.tabs.indexOf(tab), title)

    def _follow_check(self) -> None:
        checked = self._document.checked
        wrong = {problem.table for problem in (checked.problems if checked else ()) if problem.severity == "error"}
        for key, tab in self._tabs.items():
            self.tabs.setTabIcon(self.tabs.indexOf(tab), icon("error", "error") if key in wrong else QIcon())
        self._figures_are_stale = checked is not None
        self._measure()

    def _measure(self) -> None:
        """Work out the space, the forecast and the days of supply, once the data is checked and the page on show."""
        checked, draft = self._document.checked, self._document.draft
        if not (self._figures_are_stale and self.isVisible()) or checked is None:
            return
        self._figures_are_stale, store = False, checked.store
        self._measuring.start("", lambda task: _space(draft, store), self.categories.take_space)
        if store is not None:
            self._figuring.start("", lambda task: _figures(store), partial(self._take_figures, store))

    def _take_figures(self, store: Store, figures: _Figures) -> None:
        self.items.take_forecast([item.sku for item in store.items], figures.forecast)
        self.items.take_guesses(figures.guesses)
        self.settings.show_hourly_cost(figures.hourly_cost)
        self.supply_note.hide()
        if figures.most_days is not None and figures.most_days < store.min_days_of_supply:
            days = self._days_that_fit = math.floor(figures.most_days * 10) / 10
            text = self.tr("The shelves may not hold {asked:g} days of sales. A Min days of supply of {days:g} works.")
            button = self.tr("Use {days:g} days").format(days=days) if days else self.tr("Drop this rule")
            self.supply_note.say("warning", text.format(asked=store.min_days_of_supply, days=days), button)

    def _set(self, verb: str, key: str, cell: Cell) -> None:
        self._document.change_draft(verb, with_settings(self._document.draft, {key: cell}))


def _space(draft: Draft, store: Store | None) -> Space:
    """The categories' space. A scanned shop's facings are in its positions, which only the built store has counted."""
    space = space_of(draft)
    if store is None or not store.positions:
        return space
    today: Counter[str] = Counter()
    for item in store.items:
        if item.current_facings and not item.elsewhere:
            today[item.category] += item.current_facings * item.width_mm
    return replace(space, today_mm=dict(today))


def _figures(store: Store) -> _Figures:
    from shelfplanner.demand.forecast import item_forecast
    from shelfplanner.demand.work import hourly_cost
    from shelfplanner.store.traits import guesses_of

    most_days = None
    if store.min_days_of_supply and store.boards:
        from shelfplanner.layout.limits import most_days_of_supply

        most_days = most_days_of_supply(store)
    forecast = item_forecast(store) if store.history is not None and store.history.periods else None
    return _Figures(forecast, hourly_cost(store), most_days, guesses_of(store))
