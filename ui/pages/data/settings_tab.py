"""The Store tab: one field for each setting, with what it means beside it."""

from functools import partial

from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QLabel, QScrollArea, QWidget

from shelfplanner.store.columns import SETTINGS, Column
from shelfplanner.store.draft import Cell, Draft
from shelfplanner.store.editing import with_settings
from shelfplanner.store.shelving import usable_length_mm
from shelfplanner.store.values import Store
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.cell_edit import CellEdit
from ui.widgets.cell_text import CellText
from ui.widgets.messages import plain_label

_GROUPS = {
    "The shop": ("name", "currency", "period_days", "shelf_length_cm"),
    "Planning and work": ("planning", "plan_for", "minutes_per_change", "hourly_cost", "payback_weeks", "trial_weeks"),
    "Rules for every plan": ("keep_top_sellers_percent", "max_facings", "min_days_of_supply"),
    "On the shelves": ("brand_blocks", "block_order", "finger_gap_cm", "heavy_kg", "heavy_max_height_cm"),
    "Moving shelves": ("notch_pitch_cm", "board_thickness_cm", "headroom_cm"),
}
# The other settings are shown beside what they are about: flags by their tables, and safeguards by the plan.
_COLUMNS = tuple(SETTINGS.by_key[key] for keys in _GROUPS.values() for key in keys)
_CHOICES = {
    "careful": "Careful: forecast, and count the work",
    "literal": "Literal: every figure is exact",
    "columns": "In columns, top to bottom",
    "bands": "In bands, along the shelf",
    "best": "As suits this shop",
    "listed": "As the items are listed",
}
_NOTES = {
    "planning": "Careful allows for luck in the sales, and orders only changes that pay for their work.",
    "brand_blocks": "How each brand stands within its category.",
    "block_order": "The order of sub-categories and brands in a new layout. Listed makes a chain's shops look alike.",
    "shelf_length_cm": "All shelves' widths added up. Describing them under Fixtures replaces it.",
    "min_days_of_supply": "Each stocked item must hold this many days of sales. Needs the shelves under Fixtures.",
}


class SettingsTab(QScrollArea):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._document = workspace, workspace.document
        self.fields = {column.key: CellEdit() for column in _COLUMNS if not column.choices}
        self.boxes = {column.key: QComboBox() for column in _COLUMNS if column.choices}
        self.notes = {column.key: plain_label(role="muted", wrap=True) for column in _COLUMNS}
        self._labels: dict[str, QLabel] = {}
        self._shown: dict[str, str] = {}
        form = QWidget()
        grid = QGridLayout(form)
        grid.setContentsMargins(4, 8, 4, 4)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(6)
        for title, keys in _GROUPS.items():
            heading = plain_label(self.tr(title), "heading")
            heading.setContentsMargins(0, 6, 0, 0)
            grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
            for key in keys:
                self._add_line(grid, SETTINGS.by_key[key])
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(form)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self._document.draft_changed.connect(self._refresh)
        workspace.formats_changed.connect(self._refresh)

    def reset_view(self) -> None:
        self._shown.clear()
        self._refresh()

    def show_cell(self, index: int | None, key: str | None) -> None:
        if key in self._labels:
            field = self._labels[key].buddy()
            self.ensureWidgetVisible(field)
            field.setFocus()
            if isinstance(field, CellEdit):
                field.selectAll()

    def show_hourly_cost(self, cost: float | None) -> None:
        """Show, in its empty field, the estimate that is in use."""
        text = self.tr("{cost} (estimated)").format(cost=self._workspace.formats.number(cost, 2)) if cost else ""
        self.fields["hourly_cost"].setPlaceholderText(text)

    def _add_line(self, grid: QGridLayout, column: Column) -> None:
        field: QWidget
        if column.choices:
            field = box = self.boxes[column.key]
            for choice in column.choices:
                box.addItem(self.tr(_CHOICES[choice]), choice)
            box.setAccessibleName(self.tr(column.header))
            box.activated.connect(lambda: self._change(column, box.currentData()))
        else:
            field = self.fields[column.key]
            field.editingFinished.connect(partial(self._commit, column))
            if isinstance(default := getattr(Store, column.field, None), int | float) and not column.is_length:
                field.setPlaceholderText(f"{default:g}")
        label = self._labels[column.key] = plain_label()
        label.setBuddy(field)
        field.setFixedWidth(290)
        line = grid.rowCount()
        for number, widget in enumerate((label, field, self.notes[column.key])):
            grid.addWidget(widget, line, number)

    def _commit(self, column: Column) -> None:
        field = self.fields[column.key]
        if field.is_changed():
            # Shown afresh even if the value is the same: "7.0" typed over "7".
            del self._shown[column.key]
            self._change(column, field.cell())
            self._refresh()

    def _change(self, column: Column, cell: Cell) -> None:
        draft = self._document.draft
        if column.key == "period_days" and _has_sales_history(draft):
            from shelfplanner.routine.new_sales import with_period

            # The history knows its days, so the period only says how the figures are stated.
            if CellText(self._workspace.formats).fault(column, cell):
                return
            changed = with_period(draft, float(cell or Store.period_days))
        else:
            changed = with_settings(draft, {column.key: cell})
        if changed is not draft:
            verb = self.tr("Change {column}").format(column=self._labels[column.key].text())
            self._document.change_draft(verb, changed)

    def _refresh(self) -> None:
        draft, text = self._document.draft, CellText(self._workspace.formats)
        for column in _COLUMNS:
            cell = draft.settings.get(column.key)
            fault, note = text.fault(column, cell), self.tr(_NOTES.get(column.key, column.note))
            if column.key == "shelf_length_cm":
                # A faulty length stays in reach, so that it can be corrected.
                replaced = draft.has_shelves and not fault
                self.fields[column.key].setEnabled(not replaced)
                if replaced:
                    cell, note = (usable_length_mm(draft) or 0) / 10, self.tr("The shelves under Fixtures, added up.")
                elif cell is None:
                    fault = self.tr("Needed: the widths of all shelves added up. Or describe them under Fixtures.")
            elif column.key == "period_days" and _has_sales_history(draft):
                note = self.tr("The days that Units sold covers. Changing it restates Units sold.")
            self._labels[column.key].setText(text.header(column))
            self._show_cell(column, cell, text)
            self.notes[column.key].setText(fault or note)
            theme.with_role(self.notes[column.key], "error" if fault else "muted")

    def _show_cell(self, column: Column, cell: Cell, text: CellText) -> None:
        if (box := self.boxes.get(column.key)) is not None:
            box.setCurrentIndex(box.findData(str(cell or getattr(Store, column.field)).casefold()))
            return
        field = self.fields[column.key]
        field.edit_column(SETTINGS, column, text, self._document.draft)
        # What is being typed in one field survives a change to anything else.
        if self._shown.get(column.key) != (shown := text.editable(column, cell)):
            self._shown[column.key] = shown
            field.offer(shown)


def _has_sales_history(draft: Draft) -> bool:
    return draft.history is not None and bool(draft.history.periods)
