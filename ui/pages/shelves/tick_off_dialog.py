"""Say which of a plan's steps are done, and since when."""

from dataclasses import replace
from datetime import date

from PySide6.QtCore import QDate, QSize, Qt, QTimer
from PySide6.QtWidgets import (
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

from shelfplanner.analysis.checklist import Task, checklist, done_skus
from shelfplanner.plan import Plan
from shelfplanner.routine.adoption import Adoption, tick_off, warnings_of
from shelfplanner.routine.placing_changes import LeftOverfull
from shelfplanner.routine.rehanging import with_whole_bays
from shelfplanner.settings import Section
from ui.pages.shelves.descriptions import place_text, share_text
from ui.pages.shelves.sections import share_of, skus_in
from ui.reports.task_text import TaskText, sheet_title, task_headers
from ui.session.workspace import Workspace
from ui.widgets import theme
from ui.widgets.banner import Banner
from ui.widgets.day_edit import DayEdit
from ui.widgets.messages import plain_label, tooltip

_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsUserCheckable
_LISTED_OPEN = 80
_DO, _SHELF, _WHAT, _FACINGS = range(4)


class TickOffDialog(QDialog):
    """Lists the work order's steps, all ticked. Accepting makes the ticked ones today's shelves, as one undo step."""

    def __init__(self, workspace: Workspace, plan: Plan, section: Section | None, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._plan = workspace, plan
        planned = plan.search.section if plan.search else None
        self._skus = skus_in(plan, section)
        # Each task, with the line whose tick stands for it: its own, or its bay's.
        self.rows: list[tuple[Task, QTreeWidgetItem]] = []
        headers = task_headers()
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels([headers.verb, headers.shelf, headers.what, headers.facings])
        self.tree.setUniformRowHeights(True)
        self.tree.setAccessibleName(self.tr("Steps that are done"))
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(_WHAT, QHeaderView.ResizeMode.Stretch)
        self.day = DayEdit(self.tr("Done on"), date.today())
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
        self.resize(52 * self.fontMetrics().height(), 36 * self.fontMetrics().height())
        self._list()
        # Ticking a bay changes each of its rows in turn.
        summing = QTimer(self, singleShot=True, interval=0)
        summing.timeout.connect(self._sum_up)
        self.tree.itemChanged.connect(lambda: summing.start())
        workspace.document.checked_changed.connect(self._sum_up)
        self._sum_up()

    @property
    def ticked(self) -> set[str]:
        done = [task for task, row in self.rows if row.checkState(0) == Qt.CheckState.Checked]
        undone = [task for task, row in self.rows if row.checkState(0) != Qt.CheckState.Checked]
        return with_whole_bays(self._plan, done_skus(done, undone) & self._skus)

    def accept(self) -> None:
        super().accept()
        document, said, ticked = self._workspace.document, self._workspace.said, self.ticked
        project, day = document.project, self.day.day()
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

    def _list(self) -> None:
        """List the checklist's tasks, less those that are all about items outside the section."""
        text = TaskText(self._plan, self._workspace.formats)
        for sheet in checklist(self._plan):
            own = [task for task in sheet.tasks if any(step.change.sku in self._skus for step in task.steps)]
            if not own and any(task.steps for task in sheet.tasks):
                continue
            # Its packs cannot stand as planned without its shelves, so such a bay is ticked as a whole.
            is_whole = any(task.board for task in sheet.tasks)
            tasks = sheet.tasks if is_whole else own
            if not tasks:
                continue
            group = QTreeWidgetItem(self.tree, [sheet_title(sheet)])
            group.setFlags(_FLAGS if is_whole else _FLAGS | Qt.ItemFlag.ItemIsAutoTristate)
            # The first row sets the height of all.
            group.setSizeHint(0, QSize(0, self.fontMetrics().height() + 8))
            if is_whole:
                group.setText(_WHAT, self.tr("Its shelves move, so all of these are ticked together"))
            for task in tasks:
                line = text.line(task, sheet)
                row = QTreeWidgetItem(group, [line.verb, line.shelf, line.what, line.facings])
                row.setFlags(_FLAGS)
                row.setToolTip(_WHAT, tooltip(line.what))
                self.rows.append((task, group if is_whole else row))
        for _, row in self.rows:
            row.setCheckState(0, Qt.CheckState.Checked)
        if len(self.rows) <= _LISTED_OPEN:
            self.tree.expandAll()
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Make room for every verb, in closed groups too, and hide the shelves where they are not known."""
        metrics = self.fontMetrics()
        groups = [self.tree.topLevelItem(n) for n in range(self.tree.topLevelItemCount())]
        rows = [group.child(n) for group in groups if group for n in range(group.childCount())]
        for column in _DO, _SHELF, _FACINGS:
            texts = {row.text(column) for row in rows if row} - {""}
            self.tree.setColumnHidden(column, column != _DO and not texts)
            texts.add(self.tree.headerItem().text(column))
            # The first column holds the indent and the tick box too.
            spare = metrics.height() * (6 if column == _DO else 2)
            self.tree.setColumnWidth(column, max(map(metrics.horizontalAdvance, texts)) + spare)

    def _sum_up(self) -> None:
        plan, ticked = self._plan, self.ticked
        text = share_text(share_of(plan, ticked), plan, self._workspace.formats) if ticked else ""
        if plan.placements and not plan.store.positions and len(ticked) < len(plan.changes.changes):
            text += " " + self.tr("Only facings are recorded until the whole plan is ticked off, or a bay is scanned.")
        self.summary.setText(text.strip())
        self._warn(ticked)
        self.go.setEnabled(bool(ticked) or not self._skus)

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
