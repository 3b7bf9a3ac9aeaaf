"""The dialog that describes a scenario. It stays open until there is a plan, so nothing typed is lost."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from shelfplanner.advice.scenarios import make_scenario
from shelfplanner.advice.variants import with_assumptions, with_categories, with_length
from shelfplanner.errors import InputError
from shelfplanner.notes import MM_PER_INCH
from shelfplanner.plan import Plan
from shelfplanner.project import Scenario
from shelfplanner.store.cells import cell_fault, cell_value
from shelfplanner.store.columns import CATEGORIES, MOST_FACINGS, Column
from shelfplanner.store.values import Store
from ui.pages.insights.tab import stacked
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets.banner import Banner
from ui.widgets.cell_text import CellText
from ui.widgets.entry_grid import EntryGrid
from ui.widgets.messages import error_text, plain_label, tooltip
from ui.widgets.number_box import NumberBox
from ui.widgets.theme import with_role

_KEYS = ("min_width_cm", "max_width_cm", "min_items", "max_items", "elasticity", "substitution_rate")
_COLUMNS = [CATEGORIES.by_key[key] for key in _KEYS]
# The name and the width in the plan come first.
_FIXED = 2
# More than this many times the present length is a slip of the finger, and would build that many boards.
_MOST_GROWTH = 10


class WhatIfDialog(QDialog):
    planned = Signal(object)

    def __init__(self, workspace: Workspace, plan: Plan, name: str, taken: Collection[str], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("New scenario"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(940, 560)
        self._workspace, self._plan, self._taken = workspace, plan, taken
        self._job = LatestTask(workspace.tasks, self)
        store, formats = plan.store, workspace.formats
        self._mm = MM_PER_INCH if formats.inches else 10
        self.name = QLineEdit(name)
        self.name.selectAll()
        length = store.shelf_length_mm / self._mm
        self.length = self._number(length, 0.1, length * _MOST_GROWTH, f" {formats.length_unit}", 1)
        self.length.setSingleStep(round(1000 / self._mm))
        self.most = self._number(store.max_facings, 1, MOST_FACINGS)
        self.top = self._number(store.keep_top_sellers_percent, 0, 100, "%")
        self.lift, self.switch = (self._number(100, 0, 500, self.tr("% of now")) for _ in range(2))
        self.lift.setToolTip(tooltip(self.tr("Multiplies every space elasticity.")))
        self.switch.setToolTip(tooltip(self.tr("Multiplies every substitution rate or share.")))
        if workspace.optimiser.request.settings.section:
            self.length.setEnabled(False)
            self.length.setToolTip(tooltip(self.tr("A section keeps its length. Plan the whole store to try another.")))
        elif store.boards:
            self.length.setToolTip(tooltip(self.tr("Shelves are added or taken away at the end of the last aisle.")))
        self._shown = {box: box.value() for box in (self.length, self.most, self.top)}
        left, right = QFormLayout(), QFormLayout()
        left.addRow(self.tr("&Name"), self.name)
        left.addRow(self.tr("Shelf &length"), self.length)
        left.addRow(self.tr("&Most facings of an item"), self.most)
        right.addRow(self.tr("Keep &top sellers"), self.top)
        right.addRow(self.tr("Lift from extra &facings"), self.lift)
        right.addRow(self.tr("Shoppers who &switch"), self.switch)
        right.setContentsMargins(18, 0, 0, 0)
        self.table, self.note = self._build_table(), Banner()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.go = with_role(buttons.addButton(self.tr("Plan it"), QDialogButtonBox.ButtonRole.AcceptRole), "primary")
        self.go.setDefault(True)
        lead = plain_label(self.tr("Change anything below. Your data and your plan stay as they are."), "muted")
        self.setLayout(stacked(lead, stacked(left, right, across=True), self.table, self.note, buttons))
        buttons.accepted.connect(self._plan_it)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._job.cancel)
        self._job.stopped.connect(self.reject)
        self.name.setFocus()

    def _number(self, value: float, least: float, most: float, suffix: str = "", decimals: int = 0) -> NumberBox:
        box = NumberBox(decimals=decimals, minimum=least, maximum=most, suffix=suffix)
        box.setLocale(self._workspace.formats.locale)
        box.setValue(value)
        return box

    def _build_table(self) -> QTableWidget:
        plan, formats = self._plan, self._workspace.formats
        table = EntryGrid(len(plan.store.categories), _FIXED + len(_COLUMNS))
        table.setAccessibleName(self.tr("Each category's limits and guesses"))
        titles = [self.tr("Category"), self.tr("In the plan ({unit})"), *map(CellText(formats).header, _COLUMNS)]
        for n, (title, note) in enumerate(zip(titles, ["", "", *(column.note for column in _COLUMNS)], strict=True)):
            header = QTableWidgetItem(title.format(unit=formats.length_unit))
            header.setToolTip(tooltip(note))
            table.setHorizontalHeaderItem(n, header)
        widths = plan.model.by_category(plan.facings * plan.model.width)
        for row, category in enumerate(plan.store.categories):
            cells = [self._text(column, getattr(category, column.field)) for column in _COLUMNS]
            for n, text in enumerate([category.name, formats.length(widths[row], unit=False), *cells]):
                cell = QTableWidgetItem(text)
                if n:
                    cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                if n < _FIXED:
                    cell.setFlags(cell.flags() & ~Qt.ItemFlag.ItemIsEditable)
                table.setItem(row, n, cell)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 10)
        table.setTabKeyNavigation(False)
        table.resizeColumnsToContents()
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        return table

    def _text(self, column: Column, value: float | None) -> str:
        formats = self._workspace.formats
        if value is None:
            return ""
        return (
            formats.length(value, False) if column.is_length else formats.number(value, 2 * (column.kind == "number"))
        )

    def _category_changes(self) -> dict[str, dict[str, Any]]:
        """Only cells that were retyped, so that showing a value rounded never changes it."""
        changes: dict[str, dict[str, Any]] = {}
        for row, category in enumerate(self._plan.store.categories):
            for n, column in enumerate(_COLUMNS, _FIXED):
                cell = self.table.item(row, n)
                text = cell.text().strip() if cell else ""
                if text == self._text(column, getattr(category, column.field)):
                    continue
                number, is_number = self._workspace.formats.locale.toDouble(text)
                value = (number * self._mm / 10 if column.is_length else number) if is_number else text or None
                if fault := cell_fault(column, value):
                    self.table.setCurrentCell(row, n)
                    raise InputError(f"{category.name}: {fault}")
                changes.setdefault(category.name, {})[column.field] = cell_value(column, value)
        return changes

    def store(self) -> Store:
        store = with_categories(self._plan.store, self._category_changes())
        changed = {box: box.value() for box, shown in self._shown.items() if box.value() != shown}
        if self.length in changed:
            store = with_length(store, max(1, round(changed[self.length] * self._mm)))
        store = replace(
            store,
            max_facings=round(changed.get(self.most, store.max_facings)),
            keep_top_sellers_percent=changed.get(self.top, store.keep_top_sellers_percent),
        )
        return with_assumptions(store, self.lift.value() / 100, self.switch.value() / 100)

    def _plan_it(self) -> None:
        name = self.name.text().strip()
        plan = self._plan
        settings = self._workspace.optimiser.request.settings
        if not name or name in self._taken:
            self.name.setFocus()
            self.note.say("error", self.tr("Give the scenario a name that no other has."))
            return
        try:
            store = self.store()
        except InputError as error:
            self._refuse(error)
            return
        self.go.setEnabled(False)
        self.note.say("info", self.tr("Planning…"))
        self._job.start(
            self.tr("Planning the scenario"),
            lambda task: make_scenario(
                name, plan, store, settings, on_progress=task.report, should_stop=task.should_stop
            ),
            self._take,
            self._refuse,
        )

    def _take(self, scenario: Scenario) -> None:
        self.planned.emit(scenario)
        self.accept()

    def _refuse(self, error: Exception) -> None:
        self.go.setEnabled(True)
        self.note.say("error", "\n".join(error_text(error, self._workspace.formats.wording).splitlines()[:4]))
