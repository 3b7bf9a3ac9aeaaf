"""The Scenarios tab: what-ifs beside the plan."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QInputDialog, QPushButton, QTabWidget, QVBoxLayout

from shelfplanner.advice.request import PlanRequest, pins_in
from shelfplanner.advice.scenarios import make_scenario
from shelfplanner.advice.variants import RELAXED_UP_TO_MM, relaxed, with_choices_of
from shelfplanner.project import Scenario
from ui.pages.insights.applying import change_project, store_edit
from ui.pages.insights.comparison import SideBySide
from ui.pages.insights.tab import AdviceTab
from ui.pages.insights.what_if import WhatIfDialog
from ui.reports.tables import print_tables
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets.icons import icon
from ui.widgets.listing import Listing
from ui.widgets.messages import confirm, inform, tooltip, tr
from ui.widgets.theme import with_role

_SUMMARY_ROWS = 4


class ScenariosTab(AdviceTab):
    plans_again = True

    def __init__(self, workspace: Workspace) -> None:
        lead = tr(
            "Try other limits, more shelf or other guesses on a copy of the plan. Scenarios are saved with the project."
        )
        super().__init__(workspace, tr("What if something were different?"), lead)
        self.shown: SideBySide | None = None
        self._planning = LatestTask(workspace.tasks, self)
        self._newest: str | None = None
        self.new = with_role(QPushButton(self.tr("New scenario…")), "primary")
        self.relax = QPushButton(self.tr("Try maximums × 1.5"))
        self.copy = QPushButton(icon("copy"), self.tr("Keep a copy"))
        self.copy.setToolTip(tooltip(self.tr("Keeps the plan as it is now, to compare with later.")))
        self.use, self.rename = QPushButton(self.tr("Make it the plan")), QPushButton(self.tr("Rename…"))
        self.remove, self.print = QPushButton(self.tr("Delete")), QPushButton(icon("print"), self.tr("Print…"))
        self.summary = Listing(self.tr("Scenarios"))
        self.summary.setSortingEnabled(False)
        self.categories, self.items = Listing(self.tr("Scenarios by category")), Listing(self.tr("Scenarios by item"))
        self.differing = QCheckBox(self.tr("Only items whose facings differ"))
        self.differing.setChecked(True)
        self.details = QTabWidget()
        self.details.addTab(self.categories, self.tr("By category"))
        self.details.addTab(self.items, self.tr("By item"))
        self.details.setCornerWidget(self.differing, Qt.Corner.TopRightCorner)
        self.differing.hide()
        buttons = QHBoxLayout()
        for button, act in (
            (self.new, self._describe), (self.relax, self._relax), (self.copy, self._copy), (self.use, self._use),
            (self.rename, self._rename), (self.remove, self._remove), (self.print, self._print),
        ):  # fmt: skip
            buttons.addWidget(button)
            button.clicked.connect(act)
        buttons.insertStretch(3)
        column = QVBoxLayout(self.body)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(buttons)
        column.addWidget(self.summary)
        column.addWidget(self.details, 1)
        self.summary.moved.connect(self._enable)
        self.differing.toggled.connect(self._draw_details)
        self.details.currentChanged.connect(self._draw_details)

    def inputs(self) -> tuple[object, ...]:
        return self.document.plan, self.document.project.scenarios

    def compute(self) -> None:
        plan, saved = self.document.plan, self.document.project.scenarios
        if saved or self.needs_plan() is not None:
            scenarios = [Scenario(self.tr("The plan"), plan), *saved] if plan else list(saved)
            self.job.start("", lambda _: SideBySide.of(scenarios), self._take, self.show_failure)

    def _take(self, shown: SideBySide) -> None:
        self.shown = shown
        self.show_answer()
        names = [scenario.name for scenario in shown.scenarios]
        self.summary.choose(names.index(self._newest) if self._newest in names else len(names) - 1)

    def draw(self) -> None:
        if self.shown is None:
            return
        formats = self.workspace.formats
        text = self.tr("The experiment of the published study: every category maximum of {length} or less, times 1.5.")
        self.relax.setToolTip(tooltip(text.format(length=formats.length(RELAXED_UP_TO_MM))))
        self.summary.fill(*self.shown.summary(formats), stretch=1)
        rows = min(len(self.shown.scenarios), _SUMMARY_ROWS) * self.summary.verticalHeader().defaultSectionSize()
        self.summary.setFixedHeight(rows + self.summary.horizontalHeader().sizeHint().height() + 6)
        self._draw_details()

    def _draw_details(self) -> None:
        if self.shown is None:
            return
        formats, everyone = self.workspace.formats, list(range(len(self.shown.scenarios)))
        by_item = self.details.currentWidget() is self.items
        self.differing.setVisible(by_item and len(everyone) > 1)
        if by_item:
            self.items.fill(*self.shown.by_item(formats, everyone, self.differing.isChecked() and len(everyone) > 1))
        else:
            self.categories.fill(*self.shown.by_category(formats, everyone))

    def _chosen(self) -> Scenario | None:
        """The saved scenario on the chosen row."""
        row, listed = self.summary.chosen, self.shown.scenarios if self.shown else ()
        chosen = listed[row] if row is not None and row < len(listed) else None
        return next((each for each in self.document.project.scenarios if each is chosen), None)

    def _enable(self) -> None:
        for button in (self.use, self.rename, self.remove):
            button.setEnabled(self._chosen() is not None)
        for button in (self.new, self.relax, self.copy):
            button.setEnabled(self.document.plan is not None)

    def _names(self) -> set[str]:
        return {self.tr("The plan"), *(scenario.name for scenario in self.document.project.scenarios)}

    def _free_name(self, name: str) -> str:
        taken = self._names()
        return next(each for n in range(1, len(taken) + 2) if (each := f"{name} {n}" if n > 1 else name) not in taken)

    def _set(self, verb: str, scenarios: list[Scenario]) -> None:
        self.document.change(verb, replace(self.document.project, scenarios=tuple(scenarios)))

    def _add(self, scenario: Scenario) -> None:
        self._newest = self._free_name(scenario.name)
        self._set(self.tr("Add a scenario"), [*self.document.project.scenarios, replace(scenario, name=self._newest)])

    def _describe(self) -> None:
        if (plan := self.document.plan) is not None:
            dialog = WhatIfDialog(self.workspace, plan, self._free_name(self.tr("What if")), self._names(), self)
            dialog.planned.connect(self._add)
            dialog.open()

    def _copy(self) -> None:
        if (plan := self.document.plan) is not None:
            self._add(Scenario(self.tr("Copy of the plan"), plan))

    def _relax(self) -> None:
        if (plan := self.document.plan) is None:
            return
        store = relaxed(plan.store)
        settings = self.workspace.optimiser.request.settings
        name = self.tr("Maximums × 1.5")
        if store == plan.store:
            text = self.tr("No category has a maximum of {length} or less, so there is nothing to raise.")
            inform(self, text.format(length=self.workspace.formats.length(RELAXED_UP_TO_MM)))
            return
        self._planning.start(
            self.tr("Planning the scenario"),
            lambda task: make_scenario(
                name, plan, store, settings, on_progress=task.report, should_stop=task.should_stop
            ),
            self._add,
        )

    def _use(self) -> None:
        if (scenario := self._chosen()) is None:
            return
        plan = scenario.plan
        verb = self.tr("Use the scenario")
        question = self.tr("Make “{name}” the plan?\n\nIts limits and guesses become the store's too. Undo goes back.")
        if not confirm(self, question.format(name=scenario.name), self.tr("Make it the plan")):
            return
        # Sales, resets and pins since the scenario was made are facts, which it must not take back.
        edit = store_edit(lambda store: with_choices_of(store, plan.store))
        project = self.document.project
        store = self.document.checked.store if self.document.checked else None
        keeps_pins = pins_in(project.plan) <= pins_in(plan)
        if keeps_pins and store is not None and with_choices_of(store, plan.store).plans_like(plan.store):
            change_project(self.workspace, verb, lambda before, _: replace(edit(before), plan=plan))
        else:
            request = PlanRequest.like(plan, project.settings)
            self.workspace.optimiser.replan(verb, edit, request if keeps_pins else replace(request, start=project.plan))

    def _rename(self) -> None:
        if (scenario := self._chosen()) is None:
            return
        name, agreed = QInputDialog.getText(self, self.tr("Rename the scenario"), self.tr("Name"), text=scenario.name)
        if agreed and name.strip() not in ("", scenario.name):
            self._newest = self._free_name(name.strip())
            saved = self.document.project.scenarios
            renamed = [replace(each, name=self._newest) if each is scenario else each for each in saved]
            self._set(self.tr("Rename the scenario"), renamed)

    def _remove(self) -> None:
        if (scenario := self._chosen()) is not None:
            saved = self.document.project.scenarios
            self._set(self.tr("Delete the scenario"), [each for each in saved if each is not scenario])

    def _print(self) -> None:
        if (shown := self.shown) is not None:
            formats, differing = self.workspace.formats, self.differing.isChecked() and len(shown.scenarios) > 1
            self.workspace.tasks.start(
                self.tr("Laying out the comparison"),
                lambda _: shown.printed(formats, differing),
                lambda tables: print_tables(self.workspace, self, self.tr("Scenarios compared"), tables),
            )
