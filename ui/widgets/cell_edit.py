"""The line in which one cell is typed. It says what is wrong at each key, and suggests names and presets."""

from PySide6.QtCore import QEvent, QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QCompleter, QLineEdit, QWidget

from shelfplanner.errors import InputError
from shelfplanner.importing.cells.typed import refusal
from shelfplanner.store.columns import CATEGORIES, ITEMS, Column, Table
from shelfplanner.store.draft import Cell, Draft
from shelfplanner.store.editing import shown_rows
from shelfplanner.store.shelving import fixture_names
from ui.widgets.cell_text import CellText
from ui.widgets.icons import icon
from ui.widgets.messages import tooltip

_REPEATED = ("sub_category", "supplier", "brand", "size", "quality", "colour", "aisle")
_END_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class CellEdit(QLineEdit):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._column: Column | None = None
        self._offered = ""
        self._mark = self.addAction(icon("error", "error"), QLineEdit.ActionPosition.LeadingPosition)
        self._mark.setVisible(False)
        self._suggestions = QStringListModel(self)
        completer = QCompleter(self._suggestions, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(completer)
        self.textChanged.connect(self._judge)

    def edit_column(self, table: Table, column: Column, text: CellText, draft: Draft) -> None:
        self._column, self._text = column, text
        self.setAccessibleName(text.header(column))
        self._suggestions.setStringList(_suggestions(table, column, text, draft))
        self._judge()

    def offer(self, text: str) -> None:
        self.setText(text)
        self._offered = self.text()

    def is_changed(self) -> bool:
        return self.text() != self._offered

    def cell(self) -> Cell:
        return None if self._column is None else self._text.read(self._column, self.text())

    def fault(self) -> str | None:
        if self._column is None:
            return None
        return refusal(self._column, self.text()) or self._text.fault(self._column, self.cell())

    def number(self) -> float | None:
        """The number typed, if any. Raises InputError, and takes the focus, if it cannot be used."""
        if fault := self.fault():
            self.setFocus()
            raise InputError(fault)
        return None if (cell := self.cell()) is None else float(cell)

    def needed_number(self) -> float:
        if (number := self.number()) is None:
            self.setFocus()
            raise InputError(self.tr("{field} is empty. Enter a number.").format(field=self.accessibleName()))
        return number

    def event(self, event: QEvent) -> bool:
        ends_edit = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _END_KEYS
        if ends_edit and (popup := self.completer().popup()) is not None and popup.isVisible():
            # The suggestions hand keys over behind the grid's back, which would then not take what was typed.
            popup.hide()
            QApplication.sendEvent(self, event)
            event.accept()
            return True
        return super().event(event)

    def _judge(self) -> None:
        fault = self.fault() or ""
        self._mark.setVisible(bool(fault))
        self._mark.setToolTip(tooltip(fault))
        self.setToolTip(tooltip(fault))
        self.setAccessibleDescription(fault)


def _suggestions(table: Table, column: Column, text: CellText, draft: Draft) -> list[str]:
    if column.key == "elasticity":
        return list(text.presets)
    if column.choices:
        return list(column.choices)
    if column.key == "fixture":
        return fixture_names(draft)
    if column.key == "category":
        names = {row.text("name") for row in shown_rows(draft, CATEGORIES.key)}
    elif column.key.endswith("_sku") or (column.key == "sku" and table is not ITEMS):
        names = {row.text("sku") for row in draft.rows(ITEMS.key)}
    elif column.key in _REPEATED:
        names = {row.text(column.key) for row in draft.rows(table.key)}
    else:
        return []
    return sorted(names - {""})
