"""The Rules tab: the shop's own rules as sentences, each with today's figure and what it costs."""

from dataclasses import dataclass, field

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from shelfplanner.advice.request import PlanRequest
from shelfplanner.advice.rule_figures import Standing, rule_costs, standing
from shelfplanner.demand.model import build_model
from shelfplanner.errors import InputError, NoFeasiblePlan, Problem, ShelfplannerError
from shelfplanner.plan import Plan
from shelfplanner.store.columns import RULES, SETTINGS
from shelfplanner.store.draft import Row
from shelfplanner.store.editing import with_settings, without_rows
from shelfplanner.store.rows import read_row
from shelfplanner.store.shop_rules import RulesRefused, min_days_rule
from shelfplanner.store.traits import guesses_of
from shelfplanner.store.values import ShopRule, Store
from ui.pages.data.rule_dialog import Guesses, RuleDialog, rule_text
from ui.pages.data.safeguards import SafeguardsPanel
from ui.session.latest_task import LatestTask
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.cell_text import CellText
from ui.widgets.icons import icon
from ui.widgets.listing import Heading, Line, Listing
from ui.widgets.messages import plain_label
from ui.widgets.store_text import StoreText

# The key of the line for Min days of supply. The others' keys are their rows' indices.
_SETTING = -1
_PENNY = 0.005
_LINES_SHOWN = 6


@dataclass
class _Figures:
    """What is known so far of one store's rules."""

    store: Store | None = None
    today: Plan | None = None
    guesses: Guesses = field(default_factory=dict)
    standings: dict[ShopRule, Standing] = field(default_factory=dict)
    costs: dict[ShopRule, float | None] = field(default_factory=dict)
    error: ShelfplannerError | None = None
    is_complete: bool = False


class RulesTab(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._document = workspace.document
        self._figures = _Figures()
        self._task = LatestTask(workspace.tasks, self)
        self.listing = Listing(self.tr("Your rules"))
        self.note = Banner()
        self.add_button = theme.with_role(QPushButton(icon("add", "on_accent"), self.tr("Add a rule…")), "primary")
        self.change_button = QPushButton(icon("edit"), self.tr("Change it…"))
        self.delete_button = QPushButton(icon("delete"), self.tr("Delete it"))
        text = self.tr(
            "No rules of your own yet. A rule can give a supplier its share of a category, keep a number of lines, "
            "hold days or cases of stock, or keep a group on certain shelves."
        )
        self.empty = plain_label(text, "muted", wrap=True)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.safeguards = SafeguardsPanel(workspace)
        self._lay_out()
        self.add_button.clicked.connect(lambda: self.edit(None))
        self.change_button.clicked.connect(lambda: self.edit(self.listing.chosen))
        self.listing.opened.connect(self.edit)
        self.delete_button.clicked.connect(self._delete)
        delete = QShortcut(QKeySequence.StandardKey.Delete, self.listing, self._delete)
        delete.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.listing.moved.connect(self._follow_choice)
        for signal in (self._document.draft_changed, self._document.checked_changed, workspace.formats_changed):
            signal.connect(self._refresh)

    def reset_view(self) -> None:
        self.listing.choose(None)

    def show_cell(self, index: int | None, key: str | None) -> None:
        self.listing.choose(index)
        self.listing.setFocus()

    def edit(self, index: int | None) -> RuleDialog | None:
        """Open the rule in this row, or a new one."""
        if index == _SETTING:
            self._workspace.problem_requested.emit(
                Problem("warning", "", table=SETTINGS.key, column="min_days_of_supply")
            )
            return None
        return RuleDialog(self, self._workspace, index, self._figures.today, self._figures.guesses).opened()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not self._figures.is_complete:
            self._task.cancel()
            self._figures = _Figures()

    def _lay_out(self) -> None:
        buttons = QHBoxLayout()
        for button in (self.add_button, self.change_button, self.delete_button):
            buttons.addWidget(button)
        buttons.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 8, 0, 0)
        column.addLayout(buttons)
        column.addWidget(self.note)
        column.addWidget(self.listing, 1)
        column.addWidget(self.empty, 1)
        column.addSpacing(6)
        column.addWidget(self.safeguards)

    def _delete(self) -> None:
        draft = self._document.draft
        if (index := self.listing.chosen) == _SETTING:
            self._document.change_draft(self.tr("Delete the rule"), with_settings(draft, {"min_days_of_supply": None}))
        elif index is not None:
            self._document.change_draft(self.tr("Delete the rule"), without_rows(draft, RULES.key, [index]))

    def _follow_choice(self) -> None:
        for button in (self.change_button, self.delete_button):
            button.setEnabled(self.listing.chosen is not None)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        checked = self._document.checked
        store = checked.store if checked else None
        if store is not self._figures.store:
            self._task.cancel()
            figures = self._figures = _Figures(store)
            if store is not None:
                request = self._workspace.optimiser.request
                self._task.start("", lambda task: _work_out(figures, request, task), self._show, None, self._show)
        self._show()

    def _show(self, _: object = None) -> None:
        draft = self._document.draft
        store = self._figures.store
        lines = [self._line(index, row) for index, row in enumerate(draft.rules) if row.cells]
        if store is not None and (setting := min_days_rule(store)):
            text = self.tr("{rule} (Min days of supply)").format(rule=self._sentence(setting))
            lines.append(Line(_SETTING, (text, self._today(setting), self._cost(setting))))
        period = StoreText(self._workspace.formats, store).period if store else ""
        headings = (
            Heading(self.tr("Rule")),
            Heading(self.tr("Today"), str),
            Heading(
                self.tr("What it costs {period}").format(period=period),
                str,
                self.tr("How much more a plan for the whole store would earn without this rule, after the work."),
            ),
        )
        self.listing.fill(headings, lines)
        self.listing.setVisible(bool(lines))
        self.empty.setVisible(not lines)
        if (error := self._figures.error) is None:
            self.note.hide()
        else:
            self.note.say("error", "\n".join(error.text(self._workspace.formats.wording).splitlines()[:_LINES_SHOWN]))

    def _line(self, index: int, row: Row) -> Line:
        rule = read_row(RULES, row).value
        if rule is None:
            cells = " · ".join(row.text(column.key) for column in RULES.columns if row.text(column.key))
            return Line(index, (cells, self.tr("✗ Needs correcting"), None))
        return Line(index, (self._sentence(rule), self._today(rule), self._cost(rule)))

    def _sentence(self, rule: ShopRule) -> str:
        return rule_text(rule, self._document.draft, CellText(self._workspace.formats))

    def _today(self, rule: ShopRule) -> str | None:
        if (found := self._figures.standings.get(rule)) is None:
            return None
        marked = {True: self.tr("{figure}  ✓"), False: self.tr("{figure}  ✗"), None: "{figure}"}[found.holds]
        return marked.format(figure=found.figure.text(self._workspace.formats.wording))

    def _cost(self, rule: ShopRule) -> str | None:
        figures = self._figures
        if isinstance(figures.error, RulesRefused) and rule in figures.error.rules:
            return self.tr("Cannot hold")
        if figures.store is None or (cost := figures.costs.get(rule)) is None:
            return None if figures.store is None or figures.is_complete else "…"
        return self.tr("Nothing") if cost < _PENNY else StoreText(self._workspace.formats, figures.store).exact(cost)


def _work_out(figures: _Figures, request: PlanRequest, task: Task) -> None:
    """Fill in the figures, the quick ones first, and report each step."""
    store = figures.store
    assert store is not None
    rules = list(filter(None, (*store.rules, min_days_rule(store))))
    model = build_model(store)
    figures.guesses = guesses_of(store)
    if model.current_facings is not None:
        today = Plan(model, model.current_facings, store.positions or None)
        # The dialog reads this in the window's thread.
        _ = today.supply
        figures.standings = {rule: standing(today, rule) for rule in rules}
        figures.today = today
    task.report(None)
    try:
        for rule, cost in rule_costs(store, request, task.should_stop) if rules else ():
            figures.costs[rule] = cost
            task.report(None)
    except (NoFeasiblePlan, InputError) as error:
        figures.error = error
    figures.is_complete = True
