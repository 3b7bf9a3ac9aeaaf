"""Asking for the few sizes that decide whether a plan fits, and whether its stock lasts."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialogButtonBox, QGridLayout, QPushButton, QScrollArea, QWidget

from shelfplanner.advice.sizes import SizeQuestions, size_questions
from shelfplanner.errors import InputError
from shelfplanner.plan import Plan
from shelfplanner.store.cells import cell_value
from shelfplanner.store.columns import ITEMS, SHELVES, Column, Table
from shelfplanner.store.measuring import Measures, with_measures
from ui.pages.data.form import FormDialog
from ui.session.workspace import Workspace
from ui.widgets.banner import Banner
from ui.widgets.cell_edit import CellEdit
from ui.widgets.cell_text import CellText
from ui.widgets.messages import plain_label, tooltip, tr

_WIDTH = ITEMS.by_key["width_cm"]
_BAY_DEPTH = SHELVES.by_key["depth_cm"]
_BEHIND = Column("packs_deep", "Packs in a row", "whole", "", least=1, most=200)
_FIELD_WIDTH = 90


def _millimetres(column: Column, cm: float) -> int:
    """A length as its column rounds it."""
    return int(cell_value(column, cm) or 0)


class SizesDialog(FormDialog):
    """A line for each pack to measure, each bay's depth and each tight line. Any may be left empty."""

    # The manager goes on to print without answering.
    skipped = Signal()

    def __init__(self, parent: QWidget, workspace: Workspace, plan: Plan, before_printing: bool = False) -> None:
        lead = tr("Only these sizes matter to this plan. Fill in those that you can: the rest stay guesses.")
        text = CellText(workspace.formats)
        super().__init__(parent, workspace.document, text, tr("Measure a few packs"), lead, tr("Save and plan again"))
        self._workspace = workspace
        self._plan = plan
        self._questions = size_questions(plan)
        # The fields, in the order of the questions.
        self.widths: list[CellEdit] = []
        self.bays: list[CellEdit] = []
        self.behind: list[CellEdit] = []
        # Each heading with its lines, for the list on paper.
        self._sheet: list[tuple[str, list[tuple[str, str, str]]]] = []
        holder = QWidget()
        self._grid = QGridLayout(holder)
        self._grid.setColumnStretch(0, 1)
        self._grid.setVerticalSpacing(4)
        self._grid.setHorizontalSpacing(14)
        self._add_questions()
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(holder)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.form.addRow(scroller)
        buttons = self.findChildren(QDialogButtonBox)[0]
        self.list_button = buttons.addButton(tr("Print this list…"), QDialogButtonBox.ButtonRole.ResetRole)
        self.list_button.clicked.connect(self.print_list)
        self.skip_button = QPushButton(tr("Print without measuring"))
        if before_printing:
            buttons.addButton(self.skip_button, QDialogButtonBox.ButtonRole.ActionRole)
        self.skip_button.clicked.connect(self._skip)
        for button in (self.list_button, self.skip_button):
            button.setAutoDefault(False)
        self.resize(760, min(600, holder.sizeHint().height() + 140))
        self._fields[0].setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter goes to the next field, as in a table. In the last, it saves."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and self.focusWidget() in self._fields[:-1]:
            self.focusNextChild()
        else:
            super().keyPressEvent(event)

    def prepared(self) -> Callable[[], None]:
        measures = self._measures()
        if not measures:
            raise InputError(tr("No size is filled in yet. Enter at least one, or press Cancel."))
        draft = with_measures(self.document.draft, self._plan.store, measures)

        def save() -> None:
            # The sizes are facts, so they stay even if no plan is found with them.
            self.document.change_draft(self.windowTitle(), draft)
            self._workspace.optimiser.start_again()

        return save

    def print_list(self) -> None:
        """Open the preview of the questions on paper, to take to the shelf."""
        from ui.reports import tables

        columns = [tables.Column(tr("What"), "name"), tables.Column(tr("Where")), tables.Column(tr("Guess"), "number")]
        sheets = [
            tables.Table(title, [*columns, tables.Column(tr("Measured"), "blank")], [(*line, "") for line in lines])
            for title, lines in self._sheet
        ]
        tables.print_tables(self._workspace, self, self.windowTitle(), sheets)

    @property
    def _fields(self) -> list[CellEdit]:
        return [*self.widths, *self.bays, *self.behind]

    def _add_questions(self) -> None:
        items = self._plan.store.items
        formats = self.text.formats
        questions = self._questions
        if questions.widths:
            self._add_heading(tr("How wide is one pack, as it faces the shopper?"))
        for doubt in questions.widths:
            first, *others = (items[index] for index in doubt.items)
            name = tr("{name}, and {count} like it").format(name=first.label, count=len(others))
            guess = "≈ " + formats.length(first.width_mm)
            where = self._place(doubt.items[0])
            field = self._add_line(name if others else first.label, where, guess, ITEMS, _WIDTH)
            if others:
                names = "\n".join(item.label for item in others[:12])
                field.setToolTip(tooltip(tr("These get the same width:\n{names}").format(names=names)))
            self.widths.append(field)
        if questions.bays:
            self._add_heading(tr("How deep are the shelves?"))
        for aisle, bay in questions.bays:
            name = tr("Aisle {aisle}, bay {bay}").format(aisle=aisle, bay=bay)
            self.bays.append(self._add_line(name, "", "", SHELVES, _BAY_DEPTH))
        if questions.tight:
            self._add_heading(tr("These may run out. How many fit in one row, from front to back?"))
        for tight in questions.tight:
            guess = "≈ " + formats.number(tight.units)
            self.behind.append(self._add_line(items[tight.item].label, self._place(tight.item), guess, ITEMS, _BEHIND))

    def _place(self, index: int) -> str:
        """Where the pack stands today."""
        sku = self._plan.store.items[index].sku
        run = next((run for run in self._plan.store.positions if run.sku == sku), None)
        if run is None:
            return ""
        return tr("aisle {aisle}, bay {bay}, shelf {shelf}").format(aisle=run.aisle, bay=run.bay, shelf=run.shelf)

    def _add_heading(self, title: str) -> None:
        heading = plain_label(title, "heading", wrap=True)
        heading.setContentsMargins(0, 10 if self._sheet else 0, 0, 2)
        self._grid.addWidget(heading, self._grid.rowCount(), 0, 1, 5)
        self._sheet.append((title, []))

    def _add_line(self, name: str, where: str, guess: str, table: Table, column: Column) -> CellEdit:
        row = self._grid.rowCount()
        field = CellEdit()
        field.edit_column(table, column, self.text, self.document.draft)
        field.setAccessibleName(f"{name}: {self.text.header(column)}")
        field.setFixedWidth(_FIELD_WIDTH)
        self._grid.addWidget(plain_label(name, wrap=True), row, 0)
        self._grid.addWidget(plain_label(where, "muted"), row, 1)
        self._grid.addWidget(plain_label(guess, "muted"), row, 2, Qt.AlignmentFlag.AlignRight)
        self._grid.addWidget(field, row, 3)
        self._grid.addWidget(plain_label(self.text.unit if column.is_length else tr("packs")), row, 4)
        self._sheet[-1][1].append((name, where, guess))
        return field

    def _measures(self) -> Measures:
        """The answers. Raises InputError, at its field, for one that cannot be used."""
        items = self._plan.store.items
        questions = self._questions
        boards = {board.key: board for board in self._plan.boards}
        widths: dict[str, int] = {}
        for doubt, field in zip(questions.widths, self.widths, strict=True):
            if (number := field.number()) is not None:
                width = _millimetres(_WIDTH, number)
                if doubt.board and width > boards[doubt.board].usable_mm:
                    raise self._refusal(
                        field, tr("That is wider than its shelf. Give the width of one pack, in {unit}.")
                    )
                widths |= {items[index].sku: width for index in doubt.items}
        answers = zip(questions.bays, (field.number() for field in self.bays), strict=True)
        bay_depths = {bay: _millimetres(_BAY_DEPTH, number) for bay, number in answers if number is not None}
        depths = {}
        for tight, field in zip(questions.tight, self.behind, strict=True):
            if (count := field.number()) is not None:
                bay = tight.board.key[:2]
                depth = tight.board.depth_mm or bay_depths.get(bay)
                if depth is None:
                    text = tr("To use a count from front to back, the plan needs this bay's depth too, in {unit}.")
                    raise self._refusal(self.bays[questions.bays.index(bay)], text)
                depths[items[tight.item].sku] = max(1, depth // int(count))
        return Measures(widths, depths, bay_depths)

    def _refusal(self, field: CellEdit, text: str) -> InputError:
        field.setFocus()
        return InputError(text.format(unit=self.text.unit))

    def _skip(self) -> None:
        self.reject()
        self.skipped.emit()


class SizesBanner(Banner):
    """Says that the plan in hand rests on a few guessed sizes, and opens the dialog that takes them."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._plan: Plan | None = None
        self.questions = SizeQuestions()
        self.clicked.connect(self.ask)

    def refresh(self) -> None:
        document = self._workspace.document
        plan = None if document.plan_is_stale or self._workspace.optimiser.running else document.plan
        if plan is not self._plan:
            self._plan = plan
            self.questions = SizeQuestions() if plan is None else size_questions(plan)
        widths = len(self.questions.widths)
        if widths == 1:
            self.say("warning", self.tr("Whether this plan fits depends on one guessed width."), self.tr("Measure it…"))
        elif widths:
            text = self.tr("Whether this plan fits depends on {count} guessed widths.").format(count=widths)
            self.say("warning", text, self.tr("Measure them…"))
        elif self.questions:
            text = self.tr("Stock is tight for some of the lines that change, and the depths are guesses.")
            self.say("info", text, self.tr("Check the depths…"))
        else:
            self.hide()

    def ask(self, before_printing: bool = False) -> SizesDialog:
        """Open the dialog for the plan in hand."""
        assert self._plan is not None
        return SizesDialog(self.window(), self._workspace, self._plan, before_printing).opened()
