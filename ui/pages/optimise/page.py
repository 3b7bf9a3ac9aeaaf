"""The Optimise page: is anything worth changing, where, and for how much work."""

from dataclasses import replace

from PySide6.QtCore import QModelIndex, QSize, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.advice import gain_sources
from shelfplanner.notes import Note
from shelfplanner.plan import TOP_SELLER_WARNING_PERCENT, Plan, TopSellersDropped
from shelfplanner.rules.guessed_widths import WidthsDecideFit
from shelfplanner.settings import SearchSettings
from shelfplanner.store.editing import with_settings
from shelfplanner.store.values import Store
from ui.pages.optimise import wording
from ui.pages.optimise.advanced import Advanced
from ui.pages.optimise.banners import Banners
from ui.pages.optimise.changes import ChangesPanel
from ui.pages.optimise.curve import Curve, RunHistory
from ui.pages.optimise.layout_choice import LayoutChoice
from ui.pages.optimise.scope import ScopeMenu, scope_label
from ui.pages.optimise.sections import SectionsPanel
from ui.pages.optimise.this_month import ThisMonth
from ui.pages.optimise.widths import WidthsView
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.icons import icon
from ui.widgets.messages import plain_label, tooltip
from ui.widgets.note_list import NoteList
from ui.widgets.store_text import StoreText

_STEPS = 1000


class OptimisePage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document, self._optimiser = workspace, workspace.document, workspace.optimiser
        self._explained: object = None
        self.button = theme.with_role(QPushButton(), "primary")
        self.scope_button = QPushButton()
        self.shelves_button = QPushButton(icon("shelves"), self.tr("See the shelves"))
        self.print_button = QPushButton(icon("print"), self.tr("Print"))
        self.scan_button = theme.with_role(QPushButton(self.tr("Scan a bay, to reset one section at a time")), "link")
        self.prove_button = theme.with_role(QPushButton(self.tr("Search longer")), "link")
        self.keep_button = theme.with_role(QPushButton(self.tr("Keep the top sellers")), "link")
        self.advanced_button = QToolButton()
        self.advanced, self.banners = Advanced(self._document), Banners(workspace)
        self.headline, self.detail = plain_label(role="heading"), plain_label(role="muted", wrap=True)
        self.ending = plain_label(role="muted", wrap=True)
        self.progress = QProgressBar(textVisible=False)
        self.notes = theme.with_role(NoteList(self.tr("About this plan"), most_lines=6), "bare")
        self.sources = plain_label(wrap=True)
        self.curve, self.widths, self.sections = Curve(), WidthsView(), SectionsPanel(workspace)
        self.changes = ChangesPanel(workspace)
        self.layout_choice = LayoutChoice(workspace)
        self.this_month = ThisMonth(workspace)
        # The sales for which this month's list last came to the front.
        self._listed_for: object = None
        self.tabs = QTabWidget()
        # The plan whose changes, or lack of them, last chose the tab.
        self._turned_for: Plan | None = None
        self._set_up_controls()
        self._lay_out()

        self.button.clicked.connect(self._start_or_stop)
        self.prove_button.clicked.connect(lambda: self._optimiser.start_chosen(prove=True))
        self.shelves_button.clicked.connect(lambda: workspace.page_requested.emit("shelves"))
        self.print_button.clicked.connect(lambda: workspace.page_requested.emit("print"))
        self.keep_button.clicked.connect(self._keep_top_sellers)
        self.scan_button.clicked.connect(workspace.scan_requested)
        self.advanced_button.toggled.connect(self._show_advanced)
        self.widths.activated.connect(self._open_category)
        self.notes.chosen.connect(self._open_note)
        self._optimiser.progressed.connect(self._show_progress)
        for signal in (
            self._optimiser.changed,
            self._document.changed,
            self._document.checked_changed,
            workspace.formats_changed,
        ):
            signal.connect(self._refresh)
        # Queued, since refreshing may ask for a ranking.
        workspace.ranking.changed.connect(self._refresh, Qt.ConnectionType.QueuedConnection)
        self._show_advanced(False)
        self._layout_card.hide()
        self.this_month.changed.connect(self._show_this_month)
        self._show_this_month()
        self.tabs.setTabVisible(self.tabs.indexOf(self._sections_tab), False)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _set_up_controls(self) -> None:
        self.button.setMinimumSize(130, 42)
        self.button.setIconSize(QSize(20, 20))
        self.scope_button.setMinimumHeight(42)
        self.scope_button.setMenu(ScopeMenu(self._workspace, self.scope_button))
        self.scope_button.setAccessibleName(self.tr("What to plan"))
        for button, tip in (
            (self.scope_button, self.tr("Plan the whole store, a section, or the time that you have.")),
            (self.prove_button, self.tr("Take up to a minute to look for a better plan, or to rule one out.")),
        ):
            button.setToolTip(tooltip(tip))
        self.advanced_button.setCheckable(True)
        self.advanced_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.progress.setFixedHeight(4)
        self.progress.setAccessibleName(self.tr("Progress"))
        policy = self.progress.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.progress.setSizePolicy(policy)

    def _lay_out(self) -> None:
        top = QGridLayout()
        top.setHorizontalSpacing(8)
        top.setVerticalSpacing(0)
        for row, label in enumerate((self.headline, self.detail)):
            label.setMinimumWidth(1)
            label.setIndent(6)
            top.addWidget(label, row, 2)
        buttons = self.button, self.scope_button, self.shelves_button, self.print_button
        for column, button in zip((0, 1, 3, 4), buttons, strict=True):
            top.addWidget(button, 0, column, 2, 1)
        top.setColumnStretch(2, 1)

        key = plain_label(self.tr("○ today   ● plan, from minimum to maximum"), "muted")
        self._changes_tab = _tab(self.changes)
        self._month_tab = _tab(self.this_month)
        self._sections_tab = _tab(self.sections)
        self._widths_tab = _tab(key, self.widths, self.scan_button)
        self.tabs.addTab(self._changes_tab, "")
        self.tabs.addTab(self._month_tab, "")
        self.tabs.addTab(self._sections_tab, self.tr("Where is the next hour best spent?"))
        self.tabs.addTab(self._widths_tab, self.tr("Space for each category"))
        self.tabs.tabBar().setAccessibleName(self.tr("What needs doing"))
        work = theme.with_role(QFrame(), "card")
        QVBoxLayout(work).addWidget(self.tabs)
        self._layout_card = theme.with_role(QFrame(), "card")
        QVBoxLayout(self._layout_card).addWidget(self.layout_choice)
        self._notes_card = _card(self.tr("About this plan"), [self.keep_button], self.sources, self.notes)
        search = _card(self.tr("The search"), [self.prove_button, self.advanced_button], self.curve, self.ending)
        # On a small screen the cards scroll, rather than make the window taller.
        holder, scroller = QWidget(), theme.with_role(QScrollArea(widgetResizable=True), "bare")
        left, right, cards = QVBoxLayout(), QVBoxLayout(), QHBoxLayout(holder)
        cards.setContentsMargins(0, 0, 0, 0)
        scroller.setWidget(holder)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        left.addWidget(work)
        right.addWidget(self._layout_card)
        right.addWidget(self._notes_card)
        right.addWidget(search, 1)
        for side, share in ((left, 3), (right, 2)):
            side.setSpacing(8)
            cards.addLayout(side, share)
        cards.setSpacing(8)
        page = QVBoxLayout(self)
        page.setContentsMargins(12, 10, 12, 10)
        page.setSpacing(5)
        page.addLayout(top)
        for widget in (self.progress, self.banners, self.advanced):
            page.addWidget(widget)
        page.addWidget(scroller, 1)

    def _start_or_stop(self) -> None:
        if self._optimiser.running:
            self._optimiser.stop()
        else:
            self._optimiser.start_chosen()

    def _keep_top_sellers(self) -> None:
        draft = with_settings(self._document.draft, {"keep_top_sellers_percent": TOP_SELLER_WARNING_PERCENT})
        self._document.change_draft(self.keep_button.text(), draft)
        self._optimiser.start_chosen()

    def _show_advanced(self, shown: bool) -> None:
        self.advanced.setVisible(shown)
        self.advanced_button.setIcon(icon("up" if shown else "down"))

    def _open_category(self, index: QModelIndex) -> None:
        if self._document.plan is not None:
            self._workspace.category_requested.emit(index.data())

    def _open_note(self, note: Note | str) -> None:
        """Show a warning's item on the shelves, unless the click only unfolded its group."""
        alone = any(group.entries == [note] for group in self.notes.groups)
        if alone and (items := getattr(note, "items", ())):
            self._workspace.item_requested.emit(items[0].sku)

    @property
    def _store(self) -> Store | None:
        checked = self._document.checked
        return checked.store if checked else None

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        running, plan = self._optimiser.running, self._document.plan
        self.button.setText(self.tr("Stop") if running else self.tr("Optimise"))
        self.button.setIcon(icon("stop" if running else "play", "on_accent"))
        # The spaces keep the text clear of the menu's arrow.
        self.scope_button.setText(scope_label(self._workspace, self.scope_button) + "  ")
        self.scope_button.setEnabled(not running)
        has_work = plan is not None and bool(plan.changes.work)
        for button in (self.shelves_button, self.print_button):
            button.setVisible(has_work)
            button.setEnabled(not running)
        self.prove_button.setVisible(plan is not None and not running and not plan.is_proven_best)
        usual = replace(self._document.project.settings, spare_boards=None) == SearchSettings()
        self.advanced_button.setText(self.tr("Advanced") if usual else self.tr("Advanced (changed)"))
        self.progress.setVisible(running)
        self.banners.refresh()
        self._show_sections()
        self._show_changes()
        self._show_notes(None if running or self.banners.blocked else plan)
        if running:
            self._show_progress()
        else:
            self._show_result()

    def _show_changes(self) -> None:
        """List the plan's changes. A new plan turns to them; one that leaves no work turns to what is next."""
        plan = self._document.plan
        self.changes.refresh()
        index = self.tabs.indexOf(self._changes_tab)
        self.tabs.setTabVisible(index, self.changes.has_content)
        count = plan.changes.count if plan and plan.today else 0
        title = self.tr("What changes ({count})").format(count=self._workspace.formats.number(count))
        self.tabs.setTabText(index, title)
        if plan is not self._turned_for or not self.tabs.isTabVisible(self.tabs.currentIndex()):
            self._turned_for = plan
            # After the last change is refused, the way to take that back must stay in sight.
            stays = self.changes.has_content and plan is self._optimiser.plan and self.changes.isVisible()
            others = (n for n in range(self.tabs.count()) if n != index and self.tabs.isTabVisible(n))
            self.tabs.setCurrentIndex(index if count or stays else next(others))

    def _show_this_month(self) -> None:
        """Show the list's tab if it has entries. New sales bring it to the front, unless a fresh plan is there."""
        count, index = len(self.this_month.chores), self.tabs.indexOf(self._month_tab)
        self.tabs.setTabVisible(index, count > 0)
        self.tabs.setTabText(index, self.tr("This month ({count})").format(count=self._workspace.formats.number(count)))
        plan, history = self._document.plan, self._document.draft.history
        sales = self._document.serial, history and history.end
        if count and sales != self._listed_for:
            self._listed_for = sales
            if plan is None or self._document.plan_is_stale or not plan.changes.count:
                self.tabs.setCurrentIndex(index)

    def _show_sections(self) -> None:
        """Rank the sections and offer the choice of layout, where positions are known; else show the widths."""
        if self._document.checked is None:
            return
        self.this_month.refresh()
        store = self._store
        ranked = store is not None and bool(store.positions)
        showed_other = self.tabs.currentWidget() is (self._widths_tab if ranked else self._sections_tab)
        self.tabs.setTabVisible(self.tabs.indexOf(self._sections_tab), ranked)
        self.tabs.setTabVisible(self.tabs.indexOf(self._widths_tab), not ranked)
        if showed_other:
            self.tabs.setCurrentWidget(self._sections_tab if ranked else self._widths_tab)
        self._layout_card.setVisible(store is not None and (ranked or store.is_careful))
        if store is not None:
            self.layout_choice.refresh(store)
        if store is not None and ranked:
            # The plan that was asked for comes first.
            if not self._optimiser.running:
                self._workspace.ranking.request()
            self.sections.refresh(store)

    def _show_notes(self, plan: Plan | None) -> None:
        formats = self._workspace.formats
        if self._explained != (plan, formats):
            self._explained = plan, formats
            sources, statements = [], []
            if plan is not None and plan.changes.work:
                sources, statements = list(formats.wording.lines(gain_sources(plan))), wording.about_the_work(plan)
            # Above the warnings, where it cannot scroll out of sight.
            self.sources.setText(" ".join(sources))
            self.sources.setVisible(bool(sources))
            # The banner asks for these widths.
            warnings = [note for note in plan.all_notes if not isinstance(note, WidthsDecideFit)] if plan else []
            self.notes.show_notes([*statements, *warnings], formats)
            kept = plan is None or plan.store.keep_top_sellers_percent >= TOP_SELLER_WARNING_PERCENT
            self.keep_button.setVisible(not kept and any(isinstance(note, TopSellersDropped) for note in warnings))
        self._notes_card.setVisible(bool(self.notes.groups or self.sources.text()))

    def _show_progress(self) -> None:
        if not self.isVisible():
            return
        snapshots, formats = self._optimiser.snapshots, self._workspace.formats
        latest = snapshots[-1] if snapshots else None
        compiled = self._workspace.tasks.compiled_share
        self._set_heading(*wording.while_running(latest, self._optimiser.stopping, compiled is not None, formats))
        self.ending.hide()
        fraction = latest.fraction if latest and latest.phase != "preparing" else compiled or 0.0
        self.progress.setRange(0, _STEPS if fraction else 0)
        self.progress.setValue(round(fraction * _STEPS))
        found = [each for each in snapshots if each.best is not None]
        # Once plans stand on the boards, the earlier ones would show as a best plan that was then lost.
        found = [each for each in found if each.phase == "placing"] or found
        history = RunHistory(
            [(each.seconds, each.best) for each in found if each.best is not None],
            self._means(),
            today.profit if (today := self._workspace.today.plan) else None,
            next((each.upper_bound for each in reversed(snapshots) if each.upper_bound is not None), None),
        )
        self.curve.draw(history, formats, self.tr("Looking for a first plan…"))
        widths = next((each.category_widths_mm for each in reversed(snapshots) if each.category_widths_mm), ())
        self.widths.widths.show(self._optimiser.store or self._store, widths, formats)

    def _show_result(self) -> None:
        plan, made, store = self._document.plan, self._optimiser.plan, self._store
        formats, ranking = self._workspace.formats, self._workspace.ranking
        history, hint = RunHistory(), self.tr("Press Optimise to watch the profit climb.")
        idle = plan is not None and not plan.changes.work
        carried_out = idle and (plan is not made or self._document.plan_is_stale)
        if self.banners.blocked:
            hint = ""
            self._set_heading(self.tr("No plan can be made yet"), self.tr("Fix what is listed below, then optimise."))
        elif ranking.known and store is not None and (plan is None or carried_out):
            self._offer_best_section(store)
        elif plan is not None and not (carried_out and self._document.plan_is_stale):
            self._set_heading(*wording.when_planned(plan, formats, just_made=plan is made))
        else:
            self._set_heading(self.tr("Ready when you are"), self.tr("Optimise finds the best plan within your rules."))
        if plan is None:
            self.widths.widths.show(store, (), formats)
        else:
            widths = plan.model.by_category(plan.facings * plan.model.width).tolist()
            self.widths.widths.show(plan.store, widths, formats)
            if (run := plan.search) is not None:
                # The line ends on the plan as it stands, placed on boards and perhaps changed by hand.
                best = [*run.history, (run.seconds, plan.profit - plan.work_cost)]
                means = self._means() if plan is made else []
                # The plans tried have not paid for sliding their neighbours, so they would seem to beat the best.
                if any(mean > best[-1][1] for _, mean in means):
                    means = []
                history = RunHistory(best, means, plan.current_profit, run.upper_bound, net=bool(plan.work_cost))
        self.curve.draw(history, formats, hint)
        self.ending.setText(wording.how_it_ended(plan, formats) if plan else "")
        self.ending.setVisible(bool(self.ending.text()))

    def _offer_best_section(self, store: Store) -> None:
        best = next((each for each in self._workspace.ranking.sections if each.gain > 0), None)
        self._set_heading(*wording.best_section(best, StoreText(self._workspace.formats, store)))
        if best is not None:
            self._optimiser.suggest(best.section, best.move_shelves)

    def _means(self) -> list[tuple[float, float]]:
        snapshots = self._optimiser.snapshots
        # The plans tried before placing need not fit the boards, so their average can lie above the best that does.
        if snapshots and snapshots[-1].phase == "placing":
            return []
        return [(each.seconds, each.mean) for each in snapshots if each.mean is not None]

    def _set_heading(self, headline: str, detail: str) -> None:
        self.headline.setText(headline)
        self.headline.setToolTip(tooltip(headline))
        self.detail.setText(detail)


def _tab(*parts: QWidget) -> QWidget:
    """A tab's page, with these parts from the top down."""
    page = QWidget()
    column = QVBoxLayout(page)
    column.setContentsMargins(0, 8, 0, 0)
    for part in parts:
        column.addWidget(part)
    return page


def _card(title: str, beside: list[QWidget], content: QWidget, footer: QWidget | None = None) -> QFrame:
    """A framed part of the page, with `beside` next to its title."""
    card, row = theme.with_role(QFrame(), "card"), QHBoxLayout()
    row.addWidget(plain_label(title, "heading"), 1)
    for widget in beside:
        row.addWidget(widget)
    column = QVBoxLayout(card)
    column.setContentsMargins(12, 8, 10, 8)
    column.setSpacing(4)
    column.addLayout(row)
    column.addWidget(content, 1)
    if footer is not None:
        column.addWidget(footer)
    return card
