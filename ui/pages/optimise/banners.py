"""The Optimise page's banners: what blocks a plan, and the settings that the manager must not overlook."""

from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from shelfplanner.errors import InputError, NoFeasiblePlan, Problem
from shelfplanner.store.editing import with_settings
from shelfplanner.store.shop_rules import RulesRefused
from ui.pages.data.sizes_dialog import SizesBanner
from ui.pages.optimise.advanced import change_settings
from ui.pages.optimise.plan_day import PlanDayBanner
from ui.session.workspace import Workspace
from ui.widgets.banner import Banner
from ui.widgets.cell_text import CellText
from ui.widgets.messages import error_text

_LINES_SHOWN = 4


class Banners(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document, self._optimiser = workspace, workspace.document, workspace.optimiser
        self.error, self.limit, self.careful = Banner(), Banner(), Banner()
        self.day = PlanDayBanner(workspace)
        self.sizes = SizesBanner(workspace)
        self._banners = (self.error, self.limit, self.careful, self.day, self.sizes)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for banner in self._banners:
            column.addWidget(banner)
        self.error.clicked.connect(self._go_to_cause)
        self.limit.clicked.connect(self._lift_limit)
        self.careful.clicked.connect(self._plan_carefully)

    @property
    def blocked(self) -> bool:
        return not self.error.isHidden()

    def refresh(self) -> None:
        self._show_error()
        if (most := self._document.project.settings.max_changes) is None:
            self.limit.hide()
        else:
            text = self.tr("Plans are limited to changing {count} of today's items, so they may gain less.")
            lift = self.tr("Lift the limit") if self._document.plan is None else self.tr("Lift the limit and re-plan")
            self.limit.say("info", text.format(count=self._workspace.formats.number(most)), lift)
        # A manager who chose literal planning is not asked again.
        if self.blocked or self._document.draft.settings.text("planning"):
            self.careful.hide()
        else:
            text = self.tr("This project takes past sales as exact and work as free, so its plans promise too much.")
            self.careful.say("info", text, self.tr("Plan carefully"))
        self.day.refresh()
        self.sizes.refresh()
        self.setVisible(any(not banner.isHidden() for banner in self._banners))

    def _show_error(self) -> None:
        error, wording = self._optimiser.error, self._workspace.formats.wording
        problems = [] if self._optimiser.running else self._problems()
        if isinstance(error, NoFeasiblePlan):
            self.error.say("error", self._shortened(error.text(wording).splitlines()), self.tr("Change the rules"))
        elif problems:
            self.error.say("error", self._listed(problems), self.tr("Show me") if problems[0].table else "")
        elif error is not None:
            self.error.say("error", error_text(error, wording))
        else:
            self.error.hide()

    def _problems(self) -> list[Problem]:
        checked, error = self._document.checked, self._optimiser.error
        problems = error.problems if isinstance(error, InputError) else checked.problems if checked else ()
        return [problem for problem in problems if problem.severity == "error"]

    def _listed(self, problems: list[Problem]) -> str:
        """The problems as the Data page words them. A file is named only where a cell of it is at fault."""
        text, draft = CellText(self._workspace.formats), self._document.draft
        placed = (each if each.cell else replace(each, file=None, sheet=None) for each in problems[:_LINES_SHOWN])
        lines = [str(replace(each, message=text.message(each, draft), note=None)) for each in placed]
        return self._shortened(lines, len(problems))

    def _shortened(self, lines: list[str], count: int = 0) -> str:
        more = max(count, len(lines)) - _LINES_SHOWN
        rest = self.tr("… and {count} more.").format(count=self._workspace.formats.number(more))
        return "\n".join([*lines[:_LINES_SHOWN], *[rest] * (more > 0)])

    def _go_to_cause(self) -> None:
        if isinstance(error := self._optimiser.error, NoFeasiblePlan):
            text = error.text(self._workspace.formats.wording)
            table = "rules" if isinstance(error, RulesRefused) else "categories"
            self._workspace.problem_requested.emit(Problem("error", text, table=table))
        elif problems := self._problems():
            self._workspace.problem_requested.emit(problems[0])

    def _lift_limit(self) -> None:
        change_settings(self._document, replace(self._document.project.settings, max_changes=None))
        self._replan()

    def _plan_carefully(self) -> None:
        draft = with_settings(self._document.draft, {"planning": "careful"})
        self._document.change_draft(self.tr("Plan carefully"), draft)
        self._replan()

    def _replan(self) -> None:
        if self._document.plan is not None or self._optimiser.running:
            self._optimiser.start_chosen()
