"""The Optimise page: what needs doing, the search while it runs, and then the plan. One button says what is next."""

from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.settings import SearchSettings
from shelfplanner.store.values import Store
from ui.pages.optimise import wording
from ui.pages.optimise.advanced import Advanced
from ui.pages.optimise.banners import Banners
from ui.pages.optimise.curve import Curve, RunHistory
from ui.pages.optimise.plan_view import PlanView
from ui.pages.optimise.scope import ScopeMenu, scope_label
from ui.pages.optimise.sections import SectionsPanel
from ui.pages.optimise.this_month import ThisMonth
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.icons import icon
from ui.widgets.messages import plain_label, tooltip
from ui.widgets.store_text import StoreText

_TO_DO, _PLAN = range(2)
# A plan on show stays there during a shorter run, such as follows a refused change.
_QUICK_SECONDS = 1.0


class OptimisePage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._document = workspace.document
        self._optimiser = workspace.optimiser
        # The plan and the sales that last chose the tab.
        self._turned_for: object = None
        self._is_refreshing = False
        # The button was pressed before the sections were ranked.
        self._wants_best = False
        self.headline = plain_label(role="heading")
        self.detail = plain_label(role="muted", wrap=True)
        self.button = theme.with_role(QPushButton(), "primary")
        self.print_button = QPushButton(icon("print", "on_accent"), self.tr("Print the work order"))
        self.shelves_button = QPushButton(icon("shelves"), self.tr("See the shelves"))
        # The spaces keep the text clear of the menu's arrow.
        self.scope_button = QPushButton(self.tr("Plan something else") + "  ")
        self.advanced_button = QToolButton()
        self.advanced = Advanced(self._document)
        self.banners = Banners(workspace)
        self.sections = SectionsPanel(workspace)
        self.this_month = ThisMonth(workspace)
        self.plan = PlanView(workspace)
        self.curve = Curve()
        self.tabs = QTabWidget()
        self._lay_out()

        self.button.clicked.connect(self._start_or_stop)
        self.sections.listing.opened.connect(self._start_or_stop)
        self.shelves_button.clicked.connect(lambda: workspace.page_requested.emit("shelves"))
        self.print_button.clicked.connect(lambda: workspace.page_requested.emit("print"))
        self.advanced_button.toggled.connect(self._show_advanced)
        self._optimiser.progressed.connect(self._show_progress)
        for signal in (
            self._optimiser.changed,
            self._document.changed,
            self._document.checked_changed,
            workspace.formats_changed,
            workspace.ranking.changed,
            self.this_month.changed,
            self.sections.listing.moved,
            self.tabs.currentChanged,
        ):
            signal.connect(self._refresh)
        self._show_advanced(False)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self._wants_best = False

    def _lay_out(self) -> None:
        theme.with_role(self.print_button, "primary")
        self.scope_button.setMenu(ScopeMenu(self._workspace, self.scope_button))
        self.advanced_button.setCheckable(True)
        self.advanced_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        top = QGridLayout()
        top.setHorizontalSpacing(8)
        top.setVerticalSpacing(0)
        for row, label in enumerate((self.headline, self.detail)):
            label.setMinimumWidth(1)
            top.addWidget(label, row, 0)
        top.setColumnStretch(0, 1)
        for column, button in enumerate((self.scope_button, self.shelves_button, self.button, self.print_button), 1):
            button.setMinimumSize(130, 42)
            button.setIconSize(QSize(20, 20))
            top.addWidget(button, 0, column, 2, 1)

        to_do = QWidget()
        halves = QHBoxLayout(to_do)
        halves.setContentsMargins(0, 0, 0, 0)
        halves.setSpacing(20)
        halves.addWidget(self.sections, 1)
        halves.addWidget(self.this_month, 1)
        self.tabs.addTab(to_do, self.tr("What needs doing"))
        self.tabs.addTab(self.plan, self.tr("The plan"))
        self.tabs.setCornerWidget(self.advanced_button)
        self.tabs.tabBar().setAccessibleName(self.tr("What needs doing, or the plan"))
        card = theme.with_role(QFrame(), "card")
        inside = QVBoxLayout(card)
        inside.setContentsMargins(10, 4, 10, 8)
        inside.addWidget(self.tabs)
        inside.addWidget(self.curve)
        # On a small screen the card scrolls, rather than make the window taller.
        scroller = theme.with_role(QScrollArea(widgetResizable=True), "bare")
        scroller.setWidget(card)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        page = QVBoxLayout(self)
        page.setContentsMargins(12, 0, 12, 6)
        page.setSpacing(6)
        page.addLayout(top)
        page.addWidget(self.banners)
        page.addWidget(self.advanced)
        page.addWidget(scroller, 1)

    def _start_or_stop(self) -> None:
        if self._optimiser.running:
            self._optimiser.stop()
        elif self._awaits_ranking:
            self._wants_best = True
            self._show_buttons()
        else:
            self._optimiser.start_chosen()

    def _show_advanced(self, shown: bool) -> None:
        self.advanced.setVisible(shown)
        self.advanced_button.setIcon(icon("up" if shown else "down"))

    @property
    def _store(self) -> Store | None:
        checked = self._document.checked
        return checked.store if checked else None

    @property
    def _shows_plan(self) -> bool:
        return self.tabs.currentIndex() == _PLAN

    @property
    def _awaits_ranking(self) -> bool:
        is_coming = self._document.checked is None and bool(self._document.draft.positions)
        return not self._shows_plan and (is_coming or self._workspace.ranking.running)

    def _refresh(self) -> None:
        # Turning a tab, asking for a ranking and suggesting a section each signal a change.
        if not self.isVisible() or self._is_refreshing:
            return
        self._is_refreshing = True
        try:
            self.banners.refresh()
            self._show_tabs()
            if self._optimiser.running:
                self._show_progress()
            else:
                self._show_curve(False)
                self._set_heading(*self._advice())
            if self._shows_plan:
                self.plan.refresh()
            self._show_buttons()
        finally:
            self._is_refreshing = False
        if self._wants_best and not self._awaits_ranking:
            self._wants_best = False
            if self.sections.chosen is not None and not (self._shows_plan or self._optimiser.running):
                self._optimiser.start_chosen()
            self._show_buttons()

    def _show_tabs(self) -> None:
        """A new plan turns to itself. New sales, and a plan that is carried out, turn to what needs doing."""
        document = self._document
        plan = document.plan
        # A search that found nothing to change is an answer too.
        is_fresh_answer = plan is self._optimiser.plan and not document.plan_is_stale
        has_plan = plan is not None and (bool(plan.changes.work) or is_fresh_answer)
        self.tabs.setTabVisible(_PLAN, has_plan)
        sales = document.draft.history and document.draft.history.end
        if self._turned_for != (plan, sales) or not has_plan:
            self._turned_for = plan, sales
            has_same_sales = plan is not None and sales == (plan.store.history and plan.store.history.end)
            self.tabs.setCurrentIndex(_PLAN if has_plan and has_same_sales else _TO_DO)
        if document.checked is not None:
            self.this_month.refresh()
            # The plan that was asked for comes first.
            if not self._optimiser.running:
                self._workspace.ranking.request()
            self.sections.refresh(self._store)
        count = len(self.this_month.chores)
        self.this_month.setVisible(count > 0)
        title = self.tr("What needs doing ({count})") if count else self.tr("What needs doing")
        self.tabs.setTabText(_TO_DO, title.format(count=self._workspace.formats.number(count)))

    def _show_buttons(self) -> None:
        running = self._optimiser.running
        plan = self._document.plan
        is_stale = self._document.plan_is_stale
        can_print = self._shows_plan and plan is not None and bool(plan.changes.work) and not (running or is_stale)
        if running:
            text = self.tr("Stop")
        elif self._shows_plan:
            text = self.tr("Optimise again")
        elif self._awaits_ranking:
            text = self.tr("Plan the best section")
        elif self._optimiser.section:
            text = self.tr("Plan {section}").format(section=scope_label(self._workspace, self.button))
        else:
            text = self.tr("Optimise")
        self.button.setText(text)
        self.button.setIcon(icon("stop" if running else "play", "on_accent"))
        self.button.setEnabled(running or not self._wants_best)
        self.button.setVisible(not can_print)
        self.print_button.setVisible(can_print)
        self.shelves_button.setVisible(can_print)
        self.scope_button.setVisible(not running and not can_print)
        is_usual = replace(self._document.project.settings, spare_boards=None) == SearchSettings()
        self.advanced_button.setText(self.tr("Advanced") if is_usual else self.tr("Advanced (changed)"))

    def _show_progress(self) -> None:
        if not self.isVisible() or not self._optimiser.running:
            return
        snapshots = self._optimiser.snapshots
        formats = self._workspace.formats
        latest = snapshots[-1] if snapshots else None
        is_compiling = self._workspace.tasks.compiled_share is not None
        self._set_heading(*wording.while_running(latest, self._optimiser.stopping, is_compiling, formats))
        self._show_curve(not self._shows_plan or (latest is not None and latest.seconds > _QUICK_SECONDS))
        store = self._optimiser.store
        words = None if store is None else StoreText(formats, store)
        self.curve.draw(RunHistory.so_far(snapshots, self._workspace.today.plan), words)

    def _show_curve(self, is_shown: bool) -> None:
        self.curve.setVisible(is_shown)
        self.tabs.setVisible(not is_shown)

    def _advice(self) -> tuple[str, str]:
        """The headline and its line for the tab on show. What they speak of becomes the scope of Optimise."""
        plan = self._document.plan
        store = self._store
        formats = self._workspace.formats
        ranking = self._workspace.ranking
        if self.banners.blocked:
            return self.tr("No plan can be made yet"), self.tr("Fix what is listed below, then optimise.")
        if plan is not None and self._shows_plan:
            self._optimiser.follow_plan()
            return wording.when_planned(plan, formats, just_made=plan is self._optimiser.plan)
        if ranking.known and store is not None:
            if (chosen := self.sections.chosen) is not None:
                self._optimiser.suggest(chosen.section, chosen.move_shelves)
            return wording.section_on_offer(chosen, chosen in ranking.sections[:1], StoreText(formats, store))
        if self._awaits_ranking:
            return self.tr("Looking for what needs doing…"), self.tr("Each section is being planned on trial.")
        if plan is not None and not plan.changes.work and not self._document.plan_is_stale:
            return wording.when_planned(plan, formats, just_made=False)
        return self.tr("Ready when you are"), self.tr("Optimise finds the best plan within your rules.")

    def _set_heading(self, headline: str, detail: str) -> None:
        self.headline.setText(headline)
        self.headline.setToolTip(tooltip(headline))
        self.detail.setText(detail)
