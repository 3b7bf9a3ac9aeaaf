"""Choosing what Optimise plans: the whole store, a section, or the best reset that fits in some hours.

The toolbar uses this module, so it must load no numpy.
"""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QMenu,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.settings import Section
from shelfplanner.store.values import Store
from ui.pages.optimise.plan_day import PlanDayDialog
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.messages import menu_text, plain_label, tr

_HOURS_OFFERED = (1, 2, 4)
_SECTIONS_OFFERED = 3
_WIDEST_NAME = 170
_ROW_HEIGHT = 24
_KEY = Qt.ItemDataRole.UserRole


def scope_label(workspace: Workspace, widget: QWidget) -> str:
    """What Optimise would plan now, cut to fit a button."""
    name = workspace.formats.scope(workspace.optimiser.section, workspace.optimiser.hours)
    return menu_text(widget.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST_NAME))


def plan_scope(workspace: Workspace, section: Section | None = None, hours: float | None = None) -> None:
    workspace.page_requested.emit("optimise")
    workspace.optimiser.start(section, hours)


def add_scope_menu(button: QToolButton, action: QAction, workspace: Workspace) -> None:
    """Make the toolbar's Optimise button name its scope, and offer the others from an arrow."""

    def rename() -> None:
        action.setIconText(tr("Optimise: {scope}").format(scope=scope_label(workspace, button)))

    button.setMenu(ScopeMenu(workspace, button))
    button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
    workspace.optimiser.changed.connect(rename)
    rename()


class ScopeMenu(QMenu):
    """The menu of what to plan. Choosing an entry plans it at once."""

    def __init__(self, workspace: Workspace, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._owner = workspace, parent
        self.aboutToShow.connect(self.fill)

    def fill(self) -> None:
        workspace, formats, checked = self._workspace, self._workspace.formats, self._workspace.document.checked
        store = checked.store if checked else None
        self.clear()
        self.addAction(self.tr("Whole store"), lambda: plan_scope(workspace))
        for worth in workspace.ranking.sections[:_SECTIONS_OFFERED]:
            if worth.gain > 0:
                self.addAction(menu_text(formats.section(worth.section)), partial(plan_scope, workspace, worth.section))
        # Both are measured from today's shelves.
        known = store is not None and any(item.current_facings is not None for item in store.items)
        self.addAction(self.tr("Choose a section…"), self._choose).setEnabled(known)
        self.addSeparator()
        for hours in _HOURS_OFFERED:
            text = self.tr("I have 1 hour") if hours == 1 else self.tr("I have {count} hours").format(count=hours)
            self.addAction(text, partial(plan_scope, workspace, None, hours)).setEnabled(known)
        if store is not None and any(item.on_sale_from or item.on_sale_until for item in store.items):
            self.addSeparator()
            self.addAction(self.tr("Plan for a date…"), partial(self._choose_day, store))
        if store is not None and not known:
            self.addSeparator()
            self.addAction(self.tr("Scan a bay, to plan just that…"), workspace.scan_requested.emit)

    def _choose_day(self, store: Store) -> None:
        dialog = PlanDayDialog(self._workspace, store, self._owner.window())
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.open()

    def _choose(self) -> None:
        if (checked := self._workspace.document.checked) and checked.store:
            dialog = SectionDialog(checked.store, self._owner.window())
            dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            dialog.accepted.connect(lambda: plan_scope(self._workspace, dialog.section))
            dialog.open()


class SectionDialog(QDialog):
    """Asks for a section: any mix of categories, aisles and bays. Shelves not yet scanned are left out."""

    def __init__(self, store: Store, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Choose a section"))
        self.find_box = QLineEdit(placeholderText=self.tr("Find a category or an aisle"), clearButtonEnabled=True)
        self.find_box.setAccessibleName(self.find_box.placeholderText())
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName(self.tr("Categories, aisles and bays"))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.ok = theme.with_role(
            buttons.addButton(self.tr("Plan this section"), QDialogButtonBox.ButtonRole.AcceptRole), "primary"
        )
        self.ok.setDefault(True)
        column = QVBoxLayout(self)
        column.addWidget(plain_label(self.tr("Tick what you want to reset. Everything else stays where it is.")))
        for widget in (self.find_box, self.tree, buttons):
            column.addWidget(widget)
        self.resize(440, 520)
        self._fill(store)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.find_box.textChanged.connect(self._filter)
        self.tree.itemChanged.connect(self._enable)
        self._enable()

    @property
    def section(self) -> Section:
        categories: list[str] = []
        aisles: list[str] = []
        bays = []
        for line in self.lines():
            if line.checkState(0) == Qt.CheckState.Checked:
                (aisles if line.childCount() else categories).append(line.data(0, _KEY))
            else:
                ticked = [bay for bay in _children(line) if bay.checkState(0) == Qt.CheckState.Checked]
                bays += [(line.data(0, _KEY), bay.data(0, _KEY)) for bay in ticked]
        return Section(tuple(categories), tuple(aisles), tuple(bays))

    def lines(self) -> list[QTreeWidgetItem]:
        """The aisles and the categories."""
        return [line for group in _children(self.tree.invisibleRootItem()) for line in _children(group)]

    def _fill(self, store: Store) -> None:
        known = {(run.aisle, run.bay) for run in store.positions}
        bays: dict[str, set[int]] = {}
        for board in store.boards if known else ():
            if not store.positions_partial or (board.aisle, board.bay) in known:
                bays.setdefault(board.aisle, set()).add(board.bay)
        group = self._group(self.tr("Aisles and bays")) if bays else self.tree.invisibleRootItem()
        for aisle, numbers in bays.items():
            line = _line(group, self.tr("Aisle {aisle}").format(aisle=aisle), aisle)
            line.setFlags(line.flags() | Qt.ItemFlag.ItemIsAutoTristate)
            for bay in sorted(numbers):
                _line(line, self.tr("Bay {bay}").format(bay=bay), bay)
            line.setExpanded(len(bays) == 1)
        group = self._group(self.tr("Categories"))
        for name in sorted({item.category for item in store.items if not item.elsewhere}, key=str.casefold):
            _line(group, name, name)

    def _group(self, title: str) -> QTreeWidgetItem:
        group, font = QTreeWidgetItem(self.tree, [title]), self.font()
        font.setBold(True)
        group.setFont(0, font)
        group.setFlags(Qt.ItemFlag.ItemIsEnabled)
        group.setExpanded(True)
        return group

    def _filter(self, text: str) -> None:
        for line in self.lines():
            line.setHidden(text.strip().casefold() not in line.text(0).casefold())

    def _enable(self) -> None:
        self.ok.setEnabled(bool(self.section))


def _line(parent: QTreeWidgetItem, text: str, key: object) -> QTreeWidgetItem:
    line = QTreeWidgetItem(parent, [text])
    line.setSizeHint(0, QSize(0, _ROW_HEIGHT))
    line.setData(0, _KEY, key)
    line.setCheckState(0, Qt.CheckState.Unchecked)
    return line


def _children(line: QTreeWidgetItem) -> Iterator[QTreeWidgetItem]:
    return (child for row in range(line.childCount()) if (child := line.child(row)) is not None)
