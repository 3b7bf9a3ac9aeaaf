"""Say which of a plan's changes are done, and since when."""

from collections import Counter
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
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.routine.adoption import adopt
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
        self._sum_up()

    @property
    def ticked(self) -> set[str]:
        return {sku for sku, row in self.rows.items() if row.checkState(0) == Qt.CheckState.Checked}

    def accept(self) -> None:
        super().accept()
        document, said, ticked = self._workspace.document, self._workspace.said, self.ticked
        project, day = document.project, cast(date, self.day.date().toPython())
        skus = None if ticked == self._plan.changes.by_sku.keys() else ticked
        verb, done = self.tr("tick off"), self.tr("Ticked off. Those changes are now today's shelves.")
        changed = self.tr("Nothing was ticked off, because the data changed meanwhile. Try again.")

        def keep(adopted: Project) -> None:
            unchanged = document.draft is project.draft
            if unchanged:
                document.change(verb, adopted)
            said.emit(done if unchanged else changed)

        self._workspace.tasks.start(self.tr("Ticking off"), lambda task: adopt(project, skus=skus, day=day), keep)

    def _list(self, skus: set[str]) -> None:
        """By bay in walking order, each item where it ends up; without positions, by category."""
        plan, store = self._plan, self._plan.store
        order = {board.key: number for number, board in enumerate(store.boards)}
        items = {item.sku: item for item in store.items}

        def place(change: ItemChange) -> tuple[str, int, int] | None:
            return next((run.board for run in (*change.after, *change.before)), None) if store.positions else None

        groups: dict[str, QTreeWidgetItem] = {}
        changes = [change for change in plan.changes.changes if change.sku in skus]
        for change in sorted(changes, key=lambda each: order.get(place(each) or ("", 0, 0), 0)):
            board, item = place(change), items.get(change.sku)
            name = self._workspace.formats.section(Section(bays=(board[:2],))) if board else items[change.sku].category
            if name not in groups:
                groups[name] = QTreeWidgetItem(self.tree, [name])
                groups[name].setFlags(_FLAGS | Qt.ItemFlag.ItemIsAutoTristate)
                # The first row sets the height of all.
                groups[name].setSizeHint(0, QSize(0, self.fontMetrics().height() + 8))
                groups[name].setExpanded(len(changes) <= _LISTED_OPEN)
            row = QTreeWidgetItem(groups[name], [item.label if item else change.sku, change_text(change)])
            row.setFlags(_FLAGS)
            row.setCheckState(0, Qt.CheckState.Checked)
            self.rows[change.sku] = row

    def _sum_up(self) -> None:
        plan, ticked = self._plan, self.ticked
        text = share_text(share_of(plan, ticked), plan, self._workspace.formats) if ticked else ""
        if plan.placements and not plan.store.positions and len(ticked) < len(plan.changes.changes):
            text += " " + self.tr("Only facings are recorded until the whole plan is ticked off, or a bay is scanned.")
        self.summary.setText(text.strip())
        if crowded := _too_full(plan, ticked):
            warning = self.tr("As ticked, there is no room on {shelf}. Tick what made room there, if that was done.")
            self.warning.say("warning", warning.format(shelf=place_text(crowded[0])))
        else:
            self.warning.hide()
        self.go.setEnabled(bool(ticked) or not self.rows)


def _too_full(plan: Plan, ticked: set[str]) -> list[BoardKey]:
    """The boards that these changes alone would fill beyond their width, and beyond what they hold today."""
    store, index_of = plan.store, plan.model.index_of
    today, after = Counter[BoardKey](), Counter[BoardKey]()
    for run in store.positions:
        today[run.board] += (width := run.facings * store.items[index_of[run.sku]].width_mm)
        after[run.board] += width * (run.sku not in ticked)
    for run in (plan.placements or ()) if store.positions else ():
        after[run.board] += run.facings * store.items[index_of[run.sku]].width_mm * (run.sku in ticked)
    return [board.key for board in store.boards if after[board.key] > max(board.usable_mm, today[board.key])]
