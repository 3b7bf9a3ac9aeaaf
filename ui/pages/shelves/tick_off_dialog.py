"""Say which of a plan's changes are done, and since when."""

from dataclasses import replace
from datetime import date
from typing import cast

from PySide6.QtCore import QDate, QSize, Qt, QTimer
from PySide6.QtWidgets import (
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.comparison import ItemChange
from shelfplanner.plan import Plan
from shelfplanner.routine.adoption import Adoption, tick_off, warnings_of
from shelfplanner.routine.placing_changes import LeftOverfull
from shelfplanner.routine.rehanging import with_whole_bays
from shelfplanner.settings import Section
from ui.pages.shelves.descriptions import change_text, place_text, share_text
from ui.pages.shelves.sections import share_of, skus_in
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.messages import plain_label

_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsUserCheckable
_LISTED_OPEN = 80


class TickOffDialog(QDialog):
    """Lists the section's changes, all ticked. Accepting makes the ticked ones today's shelves, as one undo step."""

    def __init__(self, workspace: Workspace, plan: Plan, section: Section | None, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._plan = workspace, plan
        planned = plan.search.section if plan.search else None
        self.rows: dict[str, QTreeWidgetItem] = {}
        self.tree = QTreeWidget(columnCount=2)
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setAccessibleName(self.tr("Changes that are done"))
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.day = QDateEdit(QDate.currentDate())
        self.day.setCalendarPopup(True)
        self.day.setMaximumDate(QDate.currentDate())
        self.day.setToolTip(self.tr("Sales from this day on count as those of the new shelves."))
        self.summary, self.warning = plain_label(wrap=True), Banner()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.go = buttons.addButton(self.tr("Tick off"), QDialogButtonBox.ButtonRole.AcceptRole)
        theme.with_role(self.go, "primary").setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        foot, label = QHBoxLayout(), QLabel(self.tr("&Done on"))
        label.setBuddy(self.day)
        foot.addWidget(label)
        foot.addWidget(self.day)
        foot.addWidget(buttons, 1)
        column = QVBoxLayout(self)
        column.addWidget(plain_label(workspace.formats.section(section or planned), "heading", wrap=True))
        column.addWidget(plain_label(self.tr("Untick anything that was not done. It stays in the plan."), "muted"))
        column.addWidget(self.tree, 1)
        column.addWidget(self.summary)
        column.addWidget(self.warning)
        column.addLayout(foot)
        self.setWindowTitle(self.tr("Tick off what is done"))
        self.resize(46 * self.fontMetrics().height(), 36 * self.fontMetrics().height())
        self._list(skus_in(plan, section))
        # Ticking a bay changes each of its rows in turn.
        summing = QTimer(self, singleShot=True, interval=0)
        summing.timeout.connect(self._sum_up)
        self.tree.itemChanged.connect(lambda: summing.start())
        workspace.document.checked_changed.connect(self._sum_up)
        self._sum_up()

    @property
    def ticked(self) -> set[str]:
        checked = {sku for sku, row in self.rows.items() if row.checkState(0) == Qt.CheckState.Checked}
        return with_whole_bays(self._plan, checked)

    def accept(self) -> None:
        super().accept()
        document, said, ticked = self._workspace.document, self._workspace.said, self.ticked
        project, day = document.project, cast(date, self.day.date().toPython())
        verb, done = self.tr("tick off"), self.tr("Ticked off. Those changes are now today's shelves.")
        changed = self.tr("Nothing was ticked off, because the data changed meanwhile. Try again.")
        wording = self._workspace.formats.wording

        def keep(adoption: Adoption) -> None:
            if document.draft is not project.draft or document.plan is not project.plan:
                said.emit(changed)
                return
            after = adoption.project
            document.change(
                verb, replace(document.project, draft=after.draft, plan=after.plan, settings=after.settings)
            )
            said.emit(" ".join([done, *wording.lines(adoption.warnings[:1])]))

        self._workspace.tasks.start(self.tr("Ticking off"), lambda task: tick_off(project, skus=ticked, day=day), keep)

    def _list(self, skus: set[str]) -> None:
        """By bay in walking order, each item where it ends up; without positions, by category."""
        plan, store = self._plan, self._plan.store
        order = {board.key: number for number, board in enumerate(plan.boards)}
        items = {item.sku: item for item in store.items}

        def place(change: ItemChange) -> tuple[str, int, int] | None:
            return next((run.board for run in (*change.after, *change.before)), None) if store.positions else None

        groups: dict[str, QTreeWidgetItem] = {}
        rehung = {moved.bay for moved in plan.changes.moved_boards} if store.positions else set()
        changes = [change for change in plan.changes.changes if change.sku in skus]
        for change in sorted(changes, key=lambda each: order.get(place(each) or ("", 0, 0), 0)):
            board, item = place(change), items.get(change.sku)
            name = self._workspace.formats.section(Section(bays=(board[:2],))) if board else items[change.sku].category
            if name not in groups:
                groups[name] = QTreeWidgetItem(self.tree, [name])
                groups[name].setFlags(
                    _FLAGS if board and board[:2] in rehung else _FLAGS | Qt.ItemFlag.ItemIsAutoTristate
                )
                # The first row sets the height of all.
                groups[name].setSizeHint(0, QSize(0, self.fontMetrics().height() + 8))
                groups[name].setExpanded(len(changes) <= _LISTED_OPEN)
            row = QTreeWidgetItem(groups[name], [item.label if item else change.sku, change_text(change)])
            row.setFlags(_FLAGS)
            if board and board[:2] in rehung:
                # Its packs cannot stand as planned without its shelves, so the bay is ticked as a whole.
                groups[name].setText(1, self.tr("Shelves moved, and all of these changes"))
                groups[name].setCheckState(0, Qt.CheckState.Checked)
                self.rows[change.sku] = groups[name]
            else:
                row.setCheckState(0, Qt.CheckState.Checked)
                self.rows[change.sku] = row

    def _sum_up(self) -> None:
        plan, ticked = self._plan, self.ticked
        text = share_text(share_of(plan, ticked), plan, self._workspace.formats) if ticked else ""
        if plan.placements and not plan.store.positions and len(ticked) < len(plan.changes.changes):
            text += " " + self.tr("Only facings are recorded until the whole plan is ticked off, or a bay is scanned.")
        self.summary.setText(text.strip())
        self._warn(ticked)
        self.go.setEnabled(bool(ticked) or not self.rows)

    def _warn(self, ticked: set[str]) -> None:
        """Say what is wrong with these ticks, on the shelves as they are now."""
        checked = self._workspace.document.checked
        shop = checked.store if checked and checked.store else self._plan.store
        notes = warnings_of(shop, self._plan, ticked)
        crowded = [note for note in notes if isinstance(note, LeftOverfull)]
        lines = [note.text(self._workspace.formats.wording) for note in notes if not isinstance(note, LeftOverfull)]
        if crowded:
            shelf = place_text((crowded[0].aisle, crowded[0].bay, crowded[0].shelf))
            if len(crowded) > 1:
                shelf = self.tr("{shelf} and {count} more").format(shelf=shelf, count=len(crowded) - 1)
            warning = self.tr("As ticked, there is no room on {shelf}. Tick what made room there, if that was done.")
            lines.insert(0, warning.format(shelf=shelf))
        if lines:
            self.warning.say("warning", "\n".join(lines))
        else:
            self.warning.hide()
