"""Choosing what Optimise plans: the whole store, a section, or the best reset that fits in some hours.

The toolbar uses this module, so it must load no numpy.
"""

from collections import defaultdict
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
from shelfplanner.store.groups import Group, groups_of
from shelfplanner.store.values import Store
from ui.pages.optimise.plan_day import PlanDayDialog
from ui.pages.optimise.time_dialog import plan_my_time
from ui.pages.optimise.wording import worth_name
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.messages import menu_text, plain_label, tr

_SECTIONS_OFFERED = 3
_WIDEST_NAME = 170
_ROW_HEIGHT = 24
_KEY = Qt.ItemDataRole.UserRole


def scope_label(workspace: Workspace, widget: QWidget) -> str:
    """What Optimise would plan now, cut to fit a button."""
    name = workspace.formats.scope(workspace.optimiser.section, workspace.optimiser.hours)
    return menu_text(widget.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST_NAME))


def plan_scope(workspace: Workspace, section: Section | None = None, move_shelves: bool = False) -> None:
    """Turn to the Optimise page, and plan."""
    workspace.page_requested.emit("optimise")
    workspace.optimiser.start(section, move_shelves=move_shelves)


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
                plan = partial(plan_scope, workspace, worth.section, worth.move_shelves)
                self.addAction(menu_text(worth_name(worth, formats)), plan)
        # Both are measured from today's shelves.
        known = store is not None and any(item.current_facings is not None for item in store.items)
        self.addAction(self.tr("Choose a section…"), self._choose).setEnabled(known)
        self.addAction(self.tr("Plan my time…"), partial(plan_my_time, workspace, self._owner)).setEnabled(known)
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
    """Asks for a section: any mix of aisles, bays, categories, sub-categories, brands and suppliers."""

    def __init__(self, store: Store, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(self.tr("Choose a section"))
        self.find_box = QLineEdit(
            placeholderText=self.tr("Find an aisle, a category, a brand…"), clearButtonEnabled=True
        )
        self.find_box.setAccessibleName(self.find_box.placeholderText())
        # What each line stands for. A line holds its index.
        self._parts: list[Section] = []
        self.tree = QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setAccessibleName(self.tr("What can be planned"))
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
        """What is ticked. An aisle or a category that is ticked whole stands for all its parts."""
        parts = []
        for line in self.lines():
            ticked = [line] if line.checkState(0) == Qt.CheckState.Checked else _children(line)
            parts += [self._parts[each.data(0, _KEY)] for each in ticked if each.checkState(0) == Qt.CheckState.Checked]
        return Section(
            tuple(name for part in parts for name in part.categories),
            tuple(aisle for part in parts for aisle in part.aisles),
            tuple(bay for part in parts for bay in part.bays),
            tuple(group for part in parts for group in part.groups),
        )

    def lines(self) -> list[QTreeWidgetItem]:
        """The aisles, the categories, the brands and the suppliers."""
        return [line for group in _children(self.tree.invisibleRootItem()) for line in _children(group)]

    def _fill(self, store: Store) -> None:
        if store.positions:
            self._add_bays(store)
        planned = {index for index, item in enumerate(store.items) if not item.elsewhere}

        def named(column: str) -> list[Group]:
            groups = [group for group, own in groups_of(store, column).items() if not planned.isdisjoint(own)]
            return sorted((group for group in groups if group.name), key=lambda group: group.name.casefold())

        kinds = defaultdict(list)
        for group in named("sub_category"):
            kinds[group.category].append(group)
        heading = self._group(self.tr("Categories"))
        for name in sorted({store.items[index].category for index in planned}, key=str.casefold):
            line = self._line(heading, name, Section(categories=(name,)))
            for group in kinds[name] if len(kinds[name]) > 1 else ():
                self._line(line, group.name, Section(groups=(group,)))
        for column, title in (("brand", self.tr("Brands")), ("supplier", self.tr("Suppliers"))):
            if groups := named(column):
                heading = self._group(title)
                heading.setExpanded(False)
                for group in groups:
                    self._line(heading, group.name, Section(groups=(group,)))

    def _add_bays(self, store: Store) -> None:
        """List every bay, and say which have shelves with nothing on them."""
        filled = {run.board for run in (*store.positions, *store.strays)}
        aisles: dict[str, dict[int, list[bool]]] = defaultdict(lambda: defaultdict(list))
        for board in store.boards:
            aisles[board.aisle][board.bay].append(board.key in filled)
        heading = self._group(self.tr("Aisles and bays"))
        for aisle, bays in aisles.items():
            line = self._line(heading, self.tr("Aisle {aisle}").format(aisle=aisle), Section(aisles=(aisle,)))
            for bay, shelves in sorted(bays.items()):
                if all(shelves):
                    text = self.tr("Bay {bay}")
                elif any(shelves):
                    text = self.tr("Bay {bay} (empty shelves: {count})")
                elif store.positions_partial:
                    text = self.tr("Bay {bay} (empty, or not scanned yet)")
                else:
                    text = self.tr("Bay {bay} (empty)")
                self._line(line, text.format(bay=bay, count=shelves.count(False)), Section(bays=((aisle, bay),)))
            line.setExpanded(len(aisles) == 1)

    def _line(self, parent: QTreeWidgetItem, text: str, part: Section) -> QTreeWidgetItem:
        """Add a line with a tick box. Ticking it ticks the lines under it."""
        line = QTreeWidgetItem(parent, [text])
        line.setSizeHint(0, QSize(0, _ROW_HEIGHT))
        line.setFlags(line.flags() | Qt.ItemFlag.ItemIsAutoTristate)
        line.setData(0, _KEY, len(self._parts))
        line.setCheckState(0, Qt.CheckState.Unchecked)
        self._parts.append(part)
        return line

    def _group(self, title: str) -> QTreeWidgetItem:
        group, font = QTreeWidgetItem(self.tree, [title]), self.font()
        font.setBold(True)
        group.setFont(0, font)
        group.setFlags(Qt.ItemFlag.ItemIsEnabled)
        group.setExpanded(True)
        return group

    def _filter(self, text: str) -> None:
        wanted = text.strip().casefold()
        for heading in _children(self.tree.invisibleRootItem()):
            for line in _children(heading):
                matches = wanted in line.text(0).casefold()
                for child in _children(line):
                    child.setHidden(not matches and wanted not in child.text(0).casefold())
                holds_match = not matches and not all(child.isHidden() for child in _children(line))
                line.setHidden(not matches and not holds_match)
                line.setExpanded(holds_match or line.isExpanded())
            heading.setHidden(all(line.isHidden() for line in _children(heading)))
            heading.setExpanded(bool(wanted) or heading.isExpanded())

    def _enable(self) -> None:
        self.ok.setEnabled(bool(self.section))


def _children(line: QTreeWidgetItem) -> Iterator[QTreeWidgetItem]:
    return (child for row in range(line.childCount()) if (child := line.child(row)) is not None)
