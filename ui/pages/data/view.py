"""The grid: Excel's keys and habits over a TableModel."""

from collections.abc import Iterable

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QItemSelectionRange, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from shelfplanner.store.columns import Column
from ui.pages.data.item_roles import CURVE
from ui.pages.data.model import TableModel
from ui.pages.data.sales_curve import paint_curve
from ui.widgets import theme
from ui.widgets.cell_edit import CellEdit
from ui.widgets.listing import Index

_ROWS_MEASURED = 60
_WIDEST = 240
_CURVE_WIDTH = 72
_CTRL, _SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
_Select = QItemSelectionModel.SelectionFlag


class TableView(QTableView):
    selection_changed = Signal()

    def __init__(self, model: TableModel, name: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.table_model = model
        # What an empty grid says.
        self.placeholder = ""
        self._kept: tuple[int, int, int, int] | None = None
        model.modelAboutToBeReset.connect(self._keep_place)
        self.setModel(model)
        model.modelReset.connect(self._restore_place)
        model.refreshed.connect(self._repaint)
        model.changing_elsewhere.connect(self._drop_edit)
        model.document.opened.connect(self._drop_edit)
        model.row_changed.connect(self._reveal)
        theme.events.changed.connect(model.repaint)
        self.setAccessibleName(name)
        self.setItemDelegate(_Delegate(self))
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setIconSize(QSize(14, 14))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        # Qt's own Tab would go round the grid for ever.
        self.setTabKeyNavigation(False)
        across, down = self.horizontalHeader(), self.verticalHeader()
        # A header that shares the selection asks, as it paints, for the flags of every selected cell.
        self._no_selection = QItemSelectionModel(model, self)
        for header in (across, down):
            header.setSelectionModel(self._no_selection)
            header.setHighlightSections(False)
            header.setResizeContentsPrecision(0)
            header.setIconSize(QSize(14, 14))
        across.setSortIndicatorShown(True)
        across.setSortIndicatorClearable(True)
        across.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        across.sortIndicatorChanged.connect(self._sort)
        across.setFixedHeight(2 * self.fontMetrics().height() + 10)
        down.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        down.setDefaultSectionSize(self.fontMetrics().height() + 9)

    def shown_columns(self) -> list[Column]:
        """The columns that copying and pasting see."""
        return self._columns_among(range(len(self.table_model.columns)))

    def current_column(self) -> Column | None:
        current = self.currentIndex()
        return self.table_model.columns[current.column()] if current.isValid() else None

    def current_row(self) -> int | None:
        current = self.currentIndex()
        return self.table_model.order[current.row()] if current.isValid() else None

    def blocks(self) -> list[tuple[list[int], list[Column]]]:
        """Each selected rectangle: the draft indices of its rows, and its columns that are not hidden."""
        model = self.table_model
        return [
            (model.order[block.top() : block.bottom() + 1], self._columns_among(range(block.left(), block.right() + 1)))
            for block in self._ranges()
        ]

    def selected_lines(self) -> list[int]:
        return sorted({line for block in self._ranges() for line in range(block.top(), block.bottom() + 1)})

    def selected_rows(self) -> list[int]:
        """Draft indices, in the order shown."""
        order = self.table_model.order
        return [order[line] for line in self.selected_lines()]

    def selected_columns(self) -> list[Column]:
        chosen = {column for _, columns in self.blocks() for column in columns}
        return [column for column in self.table_model.columns if column in chosen]

    def go_to(self, index: int, key: str | None = None) -> None:
        """Make a cell the current one. Its row must be among those shown."""
        model = self.table_model
        number = next((n for n, column in enumerate(model.columns) if column.key == key), 0)
        self.setColumnHidden(number, False)
        cell = model.index(model.order.index(index), number)
        self.selectionModel().setCurrentIndex(cell, _Select.ClearAndSelect)
        self.scrollTo(cell)

    def select_rows(self, indices: Iterable[int]) -> None:
        model, chosen = self.table_model, set(indices)
        lines = [line for line, index in enumerate(model.order) if index in chosen]
        selection = QItemSelection()
        for line in lines:
            selection.select(model.index(line, 0), model.index(line, len(model.columns) - 1))
        if lines:
            self.selectionModel().setCurrentIndex(model.index(lines[0], 0), _Select.NoUpdate)
        self.selectionModel().select(selection, _Select.ClearAndSelect)

    def fit_columns(self) -> None:
        """From a sample of the rows: measuring them all would take seconds in a large store."""
        model, metrics = self.table_model, self.fontMetrics()
        sample = range(0, len(model.rows), max(1, len(model.rows) // _ROWS_MEASURED))
        for number, column in enumerate(model.columns):
            texts = [model.text.shown(column, model.cell(index, column)) for index in sample]
            longest = max(map(metrics.horizontalAdvance, texts), default=0)
            if not longest and column.kind == "text":
                longest = metrics.horizontalAdvance("0" * (7 if column.key == "fixture" else 14))
            if column.key in model.computed and model.computed[column.key].curve:
                longest = _CURVE_WIDTH + metrics.horizontalAdvance("0,000.0")
            heading = max(map(metrics.horizontalAdvance, model.text.heading(column).split("\n")))
            hidden = self.isColumnHidden(number)
            self.setColumnHidden(number, False)
            self.setColumnWidth(number, max(min(longest + 22, _WIDEST), heading + 24, 52))
            self.setColumnHidden(number, hidden)

    def unsort(self) -> None:
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        # The stock method lists every selected cell, which takes seconds after Select All in a large store.
        self.viewport().update()
        self.selection_changed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != QTableView.State.EditingState:
            self._step(1, 0)
        elif event.modifiers() & _CTRL and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Space):
            self._along_column(event)
        elif event.key() == Qt.Key.Key_F6:
            self._leave(not event.modifiers() & _SHIFT)
        elif not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes from cell to cell, as in Excel, and leaves the grid only at either end. F6 leaves it at once."""
        current = self.currentIndex()
        actions = QTableView.CursorAction
        cell = self.moveCursor(actions.MoveNext if forward else actions.MovePrevious, Qt.KeyboardModifier.NoModifier)
        here = (current.row(), current.column())
        there = (cell.row(), cell.column())
        if not cell.isValid() or not (there > here if forward else there < here):
            return self._leave(forward)
        self._step(0, 1 if forward else -1)
        return True

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        hints = QAbstractItemDelegate.EndEditHint
        super().closeEditor(editor, hints.NoHint)
        steps = {hints.SubmitModelCache: (1, 0), hints.EditNextItem: (0, 1), hints.EditPreviousItem: (0, -1)}
        if hint in steps:
            self._step(*steps[hint])

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        model = self.table_model
        if not model.order:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.colours().muted)
                text = self.tr("No row matches the search and the filters.") if model.rows else self.placeholder
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(40, 0, -40, 0), flags, text)

    def _leave(self, forward: bool) -> bool:
        return super().focusNextPrevChild(forward)

    def _columns_among(self, numbers: range) -> list[Column]:
        # A computed column between others would swallow one column of a pasted block.
        model = self.table_model
        inset = [each.column for each in model.computed.values() if each.after]
        return [model.columns[n] for n in numbers if not self.isColumnHidden(n) and model.columns[n] not in inset]

    def _drop_edit(self) -> None:
        """A half-typed cell must not land in whatever row takes its place."""
        if (editor := self.indexWidget(self.currentIndex())) is not None:
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.RevertModelCache)

    def _ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(number) for number in range(selection.count())]

    def _step(self, down: int, across: int) -> None:
        actions = QTableView.CursorAction
        action = actions.MoveDown if down else actions.MoveNext if across > 0 else actions.MovePrevious
        cell = self.moveCursor(action, Qt.KeyboardModifier.NoModifier)
        if cell.isValid():
            self.selectionModel().setCurrentIndex(cell, _Select.ClearAndSelect)

    def _along_column(self, event: QKeyEvent) -> None:
        """Ctrl+Space selects the column. Ctrl+Up and Ctrl+Down go to its ends, and with Shift select to there."""
        current = self.currentIndex()
        if not current.isValid():
            return
        top, foot = current.siblingAtRow(0), current.siblingAtRow(len(self.table_model.order) - 1)
        end = top if event.key() == Qt.Key.Key_Up else foot
        if event.key() == Qt.Key.Key_Space:
            self.selectionModel().select(QItemSelection(top, foot), _Select.ClearAndSelect)
        elif event.modifiers() & _SHIFT:
            self.selectionModel().select(QItemSelection(current, end), _Select.ClearAndSelect)
        else:
            self.selectionModel().setCurrentIndex(end, _Select.ClearAndSelect)

    def _sort(self, section: int, order: Qt.SortOrder) -> None:
        self.table_model.sorted_by = None if section < 0 else (section, order == Qt.SortOrder.DescendingOrder)
        self.table_model.arrange()
        self.scrollToTop()

    def _repaint(self) -> None:
        digits = "0" * len(str(max(len(self.table_model.rows), 10)))
        self.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance(digits) + 36)
        self.verticalHeader().viewport().update()
        self.viewport().update()

    def _reveal(self, index: int) -> None:
        model = self.table_model
        if self.isVisible() and index in model.order and index != self.current_row():
            self.go_to(index, column.key if (column := self.current_column()) else None)

    def _keep_place(self) -> None:
        current = self.currentIndex()
        self._kept = (
            current.row(),
            current.column(),
            self.verticalScrollBar().value(),
            self.horizontalScrollBar().value(),
        )

    def _restore_place(self) -> None:
        if self._kept is not None:
            line, number, down, across = self._kept
            self.updateGeometries()
            if line >= 0 and (count := len(self.table_model.order)):
                cell = self.table_model.index(min(line, count - 1), number)
                self.selectionModel().setCurrentIndex(cell, _Select.ClearAndSelect)
            self.verticalScrollBar().setValue(down)
            self.horizontalScrollBar().setValue(across)
        self.selection_changed.emit()


class _Delegate(QStyledItemDelegate):
    def __init__(self, view: TableView) -> None:
        super().__init__(view)
        self._model = view.table_model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if weeks := self._model.data(index, CURVE):
            box = QRectF(option.rect).adjusted(6, 4, 0, -4)
            box.setWidth(min(_CURVE_WIDTH, box.width() / 2))
            chosen = option.state & QStyle.StateFlag.State_Selected
            paint_curve(painter, box, weeks, QColor(theme.colours().on_accent if chosen else theme.colours().accent))

    def createEditor(self, parent: QWidget, option: object, index: Index) -> QWidget:
        model = self._model
        editor = CellEdit(parent)
        editor.edit_column(model.table, model.columns[index.column()], model.text, model.document.draft)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, CellEdit)
        editor.offer(index.data(Qt.ItemDataRole.EditRole))

    def setModelData(self, editor: QWidget, model: object, index: Index) -> None:
        assert isinstance(editor, CellEdit)
        if editor.is_changed():
            self._model.setData(index, editor.text())
