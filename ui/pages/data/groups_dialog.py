"""The dialog in which the manager checks and renames whole sub-categories, brands and suppliers."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QHeaderView, QPushButton, QTabBar, QTableWidgetItem, QWidget

from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft
from shelfplanner.store.groups import GROUP_COLUMNS, Group, groups_of, with_groups_named
from shelfplanner.store.values import Store
from ui.pages.data.form import FormDialog
from ui.pages.data.ordering import folded
from ui.session.document import Document
from ui.widgets import theme
from ui.widgets.cell_text import CellText
from ui.widgets.entry_grid import EntryGrid
from ui.widgets.messages import tooltip, tr

_CATEGORY, _NAME, _SOURCE, _COUNT, _EXAMPLES = range(5)
_EXAMPLES_SHOWN = 3
_EXAMPLES_IN_TIP = 15


class GroupsDialog(FormDialog):
    """A line for each group, with its name to type over. Two groups given one name become one."""

    # The manager wants to see this Group's items in the table.
    show_requested = Signal(object)

    def __init__(self, parent: QWidget, document: Document, text: CellText, store: Store) -> None:
        lead = tr(
            "Plans keep these together, and count on shoppers switching within a sub-category. "
            "Type over a name to correct all its items. Give two lines the same name to join them."
        )
        super().__init__(parent, document, text, tr("Sub-categories and brands"), lead, tr("Save"))
        self._store = store
        self._members: dict[Group, list[int]] = {}
        self._typed: dict[Group, str] = {}
        self.tabs = QTabBar()
        self.tabs.setExpanding(False)
        self.tabs.setAccessibleName(tr("What to list"))
        for column in GROUP_COLUMNS:
            self.tabs.addTab(text.header(ITEMS.by_key[column]))
        self.table = EntryGrid(0, _EXAMPLES + 1)
        self.table.setAccessibleName(self.windowTitle())
        self.table.setTabKeyNavigation(False)
        self.table.setWordWrap(False)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.confirm = QCheckBox(tr("The other guesses on this list are right: keep them as they are now"))
        self.show_button = theme.with_role(QPushButton(tr("Save, and show this line's items")), "link")
        self.show_button.setAutoDefault(False)
        foot = QHBoxLayout()
        foot.addWidget(self.confirm, 1)
        foot.addWidget(self.show_button)
        self.form.addRow(self.tabs)
        self.form.addRow(self.table)
        self.form.addRow(foot)
        self._confirmed: set[str] = set()
        self.resize(900, 580)
        self._fill()
        self.tabs.currentChanged.connect(self._fill)
        self.table.itemChanged.connect(self._note_name)
        self.confirm.clicked.connect(self._note_confirmation)
        self.show_button.clicked.connect(self._show_items)
        self.table.setFocus()

    def changed(self, draft: Draft) -> Draft:
        for column in GROUP_COLUMNS:
            names = {group: name for group, name in self._typed.items() if group.column == column}
            if column in self._confirmed:
                names = {group: group.name for group in groups_of(self._store, column)} | names
            if names:
                draft = with_groups_named(draft, self._store, column, names)
        return draft

    @property
    def _column(self) -> str:
        return GROUP_COLUMNS[self.tabs.currentIndex()]

    def _fill(self) -> None:
        groups = groups_of(self._store, self._column)
        order = sorted(groups, key=lambda group: (not group.name, folded(group.category), folded(group.name)))
        self._members = {group: groups[group] for group in order}
        table = self.table
        table.blockSignals(True)
        table.setRowCount(len(order))
        table.setHorizontalHeaderLabels([tr("Category"), tr("Name"), tr("From"), tr("Items"), tr("Such as")])
        for row, group in enumerate(order):
            for column, cell in enumerate(self._cells(group)):
                if column != _NAME:
                    cell.setFlags(cell.flags() & ~Qt.ItemFlag.ItemIsEditable)
                table.setItem(row, column, cell)
        table.blockSignals(False)
        table.resizeColumnsToContents()
        for column in (_CATEGORY, _NAME):
            table.setColumnWidth(column, min(max(table.columnWidth(column), 150), 240))
        table.horizontalHeader().setSectionResizeMode(_EXAMPLES, QHeaderView.ResizeMode.Stretch)
        table.setCurrentCell(0, _NAME)
        self.confirm.setChecked(self._column in self._confirmed)
        self.confirm.setEnabled(any(group.name and self._guessed(group) for group in order))

    def _guessed(self, group: Group) -> int:
        """How many of the group's items have an empty cell."""
        return sum(not getattr(self._store.items[index], group.column) for index in self._members[group])

    def _cells(self, group: Group) -> list[QTableWidgetItem]:
        items = sorted((self._store.items[index] for index in self._members[group]), key=lambda item: -item.units)
        guessed = self._guessed(group)
        if not group.name:
            source = tr("Not known")
        elif guessed == len(items):
            source = tr("≈ A guess")
        else:
            source = tr("≈ {count} guessed").format(count=guessed) if guessed else tr("Your data")
        categories = list(dict.fromkeys(item.category for item in items))
        category = categories[0] if len(categories) == 1 else tr("{count} categories").format(count=len(categories))
        examples = ", ".join(item.label for item in items[:_EXAMPLES_SHOWN])
        texts = category, self._typed.get(group, group.name), source, self.text.formats.number(len(items)), examples
        cells = [QTableWidgetItem(text) for text in texts]
        cells[_COUNT].setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        cells[_EXAMPLES].setToolTip(tooltip("\n".join(item.label for item in items[:_EXAMPLES_IN_TIP])))
        font = cells[_NAME].font()
        font.setBold(True)
        cells[_NAME].setFont(font)
        return cells

    def _note_name(self, cell: QTableWidgetItem) -> None:
        if cell.column() == _NAME:
            self._typed[list(self._members)[cell.row()]] = " ".join(cell.text().split())

    def _note_confirmation(self, confirmed: bool) -> None:
        if confirmed:
            self._confirmed.add(self._column)
        else:
            self._confirmed.discard(self._column)

    def _show_items(self) -> None:
        if self.table.currentRow() >= 0:
            group = list(self._members)[self.table.currentRow()]
            self.accept()
            self.show_requested.emit(group._replace(name=self._typed.get(group, group.name)))
