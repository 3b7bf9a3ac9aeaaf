"""One table of the draft, for a view: sorted, filtered, marked, and edited through the document."""

import itertools
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt, Signal

from shelfplanner.errors import InputError, Problem
from shelfplanner.store.columns import CATEGORIES, ITEMS, SHELVES, Column, Table
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.editing import Changes, placed_facings, shown_rows, with_changes, without_rows
from shelfplanner.store.rows import read_categories, read_item
from shelfplanner.store.weight import weight_in
from ui.pages.data import item_roles
from ui.pages.data.ordering import RowTest, Search, in_order
from ui.session.workspace import Workspace
from ui.widgets.cell_text import CellText
from ui.widgets.icons import icon
from ui.widgets.listing import Index

_ROOT = QModelIndex()
_DISPLAY, _EDIT = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.EditRole)
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable


@dataclass(frozen=True)
class ComputedColumn:
    """A read-only column, worked out from a row."""

    column: Column
    value: Callable[[Row], Cell]
    # The key of the column that it stands beside, where it is left out of copying and pasting. Else it comes last.
    after: str = ""
    # The figures of a curve to draw in the cell.
    curve: Callable[[Row], Sequence[float]] | None = None


class TableModel(QAbstractTableModel):
    """A table's rows. An "index" is a row's place in the draft; a "line" is its place on screen.

    As in Excel, an edit never moves or hides its own row: sorting and filters apply when they are set.
    """

    # Undo, or another page, changed the row with this index and no other.
    row_changed = Signal(int)
    refreshed = Signal()
    # The rows are about to change, and not through this model.
    changing_elsewhere = Signal()

    def __init__(
        self, workspace: Workspace, table: Table, derived: Iterable[ComputedColumn] = (), parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.table, self.document = table, workspace.document
        self.text = CellText(workspace.formats)
        derived = tuple(derived)
        self.columns = _in_screen_order(table, derived)
        self.computed = {each.column.key: each for each in derived}
        self.rows: tuple[Row, ...] = ()
        self.order: list[int] = []
        self.query = ""
        self.filters: dict[str, RowTest] = {}
        self.sorted_by: tuple[int, bool] | None = None
        # By row index and column key. A column that is missing altogether has None for its row.
        self.problems: dict[tuple[int | None, str | None], Problem] = {}
        self.problem_rows: set[int | None] = set()
        self.workspace, self._search = workspace, Search()
        self._draft = Draft()
        self._typical = read_categories(self._draft)
        self._placed: Mapping[str, int] = {}
        # By column key and SKU: what is guessed for cells that are empty.
        self.guesses: Mapping[str, Mapping[str, str]] = {}
        self._roles: dict[tuple[int, int], Mapping[int, Any]] = {}
        # While this model's own edit lands: how many rows it should leave, and their order.
        self._own_edit: tuple[int, list[int]] | None = None
        self.document.draft_changed.connect(self._take_draft)
        self.document.checked_changed.connect(self._take_problems)
        workspace.formats_changed.connect(self._take_formats)
        self._take_draft()
        self._take_problems()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_own = index.isValid() and self._is_typed(self.rows[self.order[index.row()]], self.columns[index.column()])
        return _EDITABLE if is_own else _READ_ONLY

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        # A view asks seven things of each cell that it paints, so they are worked out together.
        place = index.row(), index.column()
        look = self._roles.get(place)
        if look is None:
            if not index.isValid():
                return None
            if len(self._roles) > 5000:
                self._roles.clear()
            look = self._roles[place] = self._roles_of(self.order[place[0]], self.columns[place[1]])
        return look.get(role)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Horizontal:
            column = self.columns[section]
            return item_roles.of_heading(self.text, column, self.problems.get((None, column.key))).get(role)
        if not 0 <= section < len(self.order):
            return None
        index = self.order[section]
        if self.table is CATEGORIES and role == Qt.ItemDataRole.DecorationRole:
            return icon("grip", "muted")
        return item_roles.of_row_number(index, self.rows[index] if self.table is ITEMS else None, role)

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        column, at = self.columns[index.column()], self.order[index.row()]
        verb = self.tr("Change {column}").format(column=self.text.header(column))
        try:
            self.change(verb, {at: self.text.typed(self.rows[at], [(column, str(value))])})
        except InputError as error:
            self.workspace.tasks.failed.emit(error)
            return False
        return True

    def cell(self, index: int, column: Column) -> Cell:
        """What a cell shows, which is what it is sorted and filtered by: its value, or else the guess at it."""
        return self._guess(self.rows[index], column) or self.cell_of(self.rows[index], column)

    def cell_of(self, row: Row, column: Column) -> Cell:
        """A cell's own value, or the one that is worked out for it."""
        if column.key in self.computed:
            return self.computed[column.key].value(row)
        return row.cells.get(column.key) if self._is_typed(row, column) else self._placed[row.text("sku")]

    def change(self, verb: str, changes: Changes) -> None:
        """Set cells as one undo step. Indices past the last row add rows, which show whatever the filter."""
        self.take_change(verb, with_changes(self.document.draft, self.table.key, changes), max(changes, default=-1))

    def take_change(self, verb: str, draft: Draft, last_index: int) -> None:
        """`change`, for a draft worked out elsewhere."""
        count = max(len(self.rows), last_index + 1)
        self._commit(verb, draft, count, [*self.order, *range(len(self.rows), count)])

    def delete(self, verb: str, indices: Iterable[int]) -> None:
        gone = set(indices)
        kept = {old: new for new, old in enumerate(index for index in range(len(self.rows)) if index not in gone)}
        order = [kept[index] for index in self.order if index in kept]
        self._commit(verb, without_rows(self.document.draft, self.table.key, gone), len(kept), order)

    def arrange(self) -> None:
        """Apply `query`, `filters` and `sorted_by` afresh."""
        self._show(self.rows, self._arranged())

    def repaint(self, derived_changed: bool = False) -> None:
        if derived_changed:
            self._search.forget()
        self._roles.clear()
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.columns) - 1)
        self.refreshed.emit()

    def estimates(self, row: Row) -> dict[str, Cell]:
        """An item's values that are not the shop's own: its category's typical ones, and those marked as guessed."""
        if self.table is not ITEMS or not row.cells:
            return {}
        fields = read_item(row, self._typical).fields
        keys = fields.get("estimated", ())
        typical = {key: fields["width_mm"] / 10 if key == "width_cm" else fields[key] for key in keys}
        # A new product's sales are borrowed by the forecast, so there is no figure to show here.
        typical.pop("units_sold", None)
        marked = {"width_cm": fields.get("width_estimated"), "price": fields.get("price_source") == "guessed"}
        return {key: row.cells[key] for key in marked if marked[key] and key in row.cells} | typical

    def _guess(self, row: Row, column: Column) -> str | None:
        """The sub-category, brand or size that is guessed for an empty cell."""
        if column.key not in self.guesses or column.key in row.cells:
            return None
        return self.guesses[column.key].get(row.text("sku"))

    def _is_typed(self, row: Row, column: Column) -> bool:
        """Whether the cell is the manager's to fill, and not worked out."""
        is_sum = column.key == "current_facings" and row.text("sku") in self._placed
        return not is_sum and column.key not in self.computed

    def _roles_of(self, index: int, column: Column) -> Mapping[int, Any]:
        row, cell = self.rows[index], self.cell(index, column)
        problem = self.problems.get((index, column.key))
        # A cell's own fault shows at once, ahead of the check of the whole draft.
        if row.in_use and column.key not in self.computed and (fault := self.text.fault(column, cell)):
            problem = Problem("error", fault)
        estimate, typed = self.estimates(row).get(column.key), self._is_typed(row, column)
        if self._guess(row, column) is not None:
            estimate = cell
        elif column.key == "weight_kg" and cell is None:
            estimate = weight_in(row.text("size"))
        roles = item_roles.of_cell(self.text, column, row, cell, problem, estimate, typed)
        if column.key in self.computed and (curve := self.computed[column.key].curve) is not None:
            roles[item_roles.CURVE] = curve(row)
        return roles

    def _commit(self, verb: str, draft: Draft, count: int, order: list[int]) -> None:
        if draft is not self.document.draft:
            self._own_edit = count, order
            try:
                self.document.change_draft(verb, draft)
            finally:
                self._own_edit = None

    def _take_draft(self) -> None:
        before, draft = self._draft, self.document.draft
        self._draft, self._typical = draft, read_categories(draft)
        if self.table is ITEMS and draft.positions is not before.positions:
            self._placed = placed_facings(draft)
        same = draft.rows(self.table.key) is before.rows(self.table.key)
        if same and (self.table is not CATEGORIES or _same_categories(before.items, draft.items)):
            # A computed column may show something of the items.
            self.repaint(derived_changed=bool(self.computed) and draft.items is not before.items)
            return
        old, rows = self.rows, shown_rows(draft, self.table.key)
        if len(rows) != len(old):
            self.problems, self.problem_rows = {}, set()
        if self._own_edit is not None and self._own_edit[0] == len(rows):
            self._show(rows, self._own_edit[1])
            return
        self.changing_elsewhere.emit()
        self.rows = rows
        self.arrange()
        if len(rows) == len(old) and not same:
            changed = replaced_rows(old, rows)
            if len(changed) == 1:
                self.row_changed.emit(changed[0])

    def _take_problems(self) -> None:
        checked = self.document.checked
        own = [problem for problem in (checked.problems if checked else ()) if problem.table == self.table.key]
        # Where a cell has both, the error outranks the warning.
        own.sort(key=lambda problem: problem.severity == "error")
        problems = {(problem.row, problem.column): problem for problem in own}
        if problems != self.problems:
            self.problems, self.problem_rows = problems, {problem.row for problem in own}
            self.repaint()

    def _take_formats(self) -> None:
        self.text = CellText(self.workspace.formats)
        self.repaint()

    def _arranged(self) -> list[int]:
        rows = self.rows
        order = self._search.matching(rows, self.query, self._searched_text)
        for test in self.filters.values():
            order = [index for index in order if test(index, rows[index])]
        if self.sorted_by is not None:
            column = self.columns[self.sorted_by[0]]
            order = in_order(order, lambda index: self.cell(index, column), self.sorted_by[1])
        return order

    def _searched_text(self, row: Row) -> str:
        guesses = (each.get(row.text("sku")) for key, each in self.guesses.items() if key not in row.cells)
        cells = (*row.cells.values(), *guesses, *(each.value(row) for each in self.computed.values()))
        return "\n".join([cell for cell in cells if type(cell) is str])

    def _show(self, rows: tuple[Row, ...], order: list[int]) -> None:
        if order == self.order:
            self.rows = rows
        else:
            self.beginResetModel()
            self.rows, self.order = rows, order
            self._roles.clear()
            self.endResetModel()
        self.repaint()


def replaced_rows(before: tuple[Row, ...], after: tuple[Row, ...]) -> list[int]:
    """The indices in `after` that hold another row than they did."""
    return [
        *itertools.compress(itertools.count(), map(operator.is_not, before, after)),
        *range(len(before), len(after)),
    ]


def _same_categories(before: tuple[Row, ...], after: tuple[Row, ...]) -> bool:
    return len(before) == len(after) and all(
        before[index].get("category") == after[index].get("category") and before[index].in_use == after[index].in_use
        for index in replaced_rows(before, after)
    )


def _in_screen_order(table: Table, computed: Iterable[ComputedColumn]) -> tuple[Column, ...]:
    columns = list(table.columns)
    if table is ITEMS:
        # An item's facings are looked at far more than its brand or colour, so they come first.
        facings = [table.by_key[key] for key in ("current_facings", "min_facings", "max_facings")]
        columns = [column for column in columns if column not in facings]
        at = columns.index(table.by_key["elasticity"])
        columns[at:at] = facings
        columns.remove(sub_category := table.by_key["sub_category"])
        columns.insert(columns.index(table.by_key["category"]) + 1, sub_category)
    elif table is SHELVES:
        # Which shelves are the chiller's must show without scrolling.
        columns.remove(fixture := table.by_key["fixture"])
        columns.insert(columns.index(table.by_key["category"]), fixture)
    for each in computed:
        columns.insert(columns.index(table.by_key[each.after]) + 1 if each.after else len(columns), each.column)
    return tuple(columns)
