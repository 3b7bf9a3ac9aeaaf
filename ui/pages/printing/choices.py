"""The left of the Print page: what to print, which part of the store, which paper."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from shelfplanner.layout.geometry.walk import aisles
from shelfplanner.plan import Plan
from ui.reports.contents import DEFAULT_SECTIONS, is_reset
from ui.reports.label_choice import LabelChoice
from ui.reports.paper import PAPERS, Paper
from ui.widgets import messages, theme

_CHECKED, _UNCHECKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class Choices(QWidget):
    changed = Signal()

    def __init__(self, paper: Paper, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._names: dict[str, list[str]] = {"store": [], "categories": [], "aisles": []}
        # Kept by name, so that the choice outlives a new plan.
        self._unticked: dict[str, set[str]] = {scope: set() for scope in self._names}
        self.work_order_button = QRadioButton(self.tr("Work order: what to change"))
        self.planogram_button = QRadioButton(self.tr("Planogram: the finished shelves"))
        self.whole_pack_button = QRadioButton(self.tr("Whole pack: every bay and item"))
        self.whole_pack_button.setChecked(True)
        kinds = QButtonGroup(self)
        for button in (self.work_order_button, self.planogram_button, self.whole_pack_button):
            kinds.addButton(button)
        self.labels_box = QCheckBox(self.tr("With shelf-edge labels"))
        self.labels_box.setChecked(True)
        self.label_choice = LabelChoice()
        self.label_choice.setContentsMargins(22, 0, 0, 0)
        self.charts_box = QCheckBox(self.tr("With charts"))
        # Whether the plan on offer is a reset; the choice between the two follows when that changes.
        self._is_reset = False
        self.scope = QComboBox()
        self.scope.setAccessibleName(self.tr("Part of the store"))
        self.scope.addItem(self.tr("Everything"), "store")
        self.scope.addItem(self.tr("Chosen categories"), "categories")
        self.picks = QListWidget()
        self.picks.setAccessibleName(self.tr("Categories or aisles to print"))
        self.picks.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.picks.setMinimumHeight(60)
        self.all_button = theme.with_role(QPushButton(self.tr("Tick all")), "link")
        self.none_button = theme.with_role(QPushButton(self.tr("Tick none")), "link")
        self.paper_box = QComboBox()
        self.paper_box.setAccessibleName(self.tr("Paper"))
        self.paper_box.addItems(list(PAPERS))
        self.paper_box.setCurrentText(paper.name)
        self._arrange()
        self.labels_box.toggled.connect(self._offer_extras)
        self.label_choice.changed.connect(self.changed)
        self.charts_box.toggled.connect(self.changed)
        kinds.buttonToggled.connect(self._offer_extras)
        self.scope.currentIndexChanged.connect(self._relist)
        self.picks.itemChanged.connect(self._note_tick)
        self.all_button.clicked.connect(lambda: self._untick(set()))
        self.none_button.clicked.connect(lambda: self._untick(set(self._names[self._scope])))
        self.paper_box.currentIndexChanged.connect(self.changed)
        self._offer_extras()
        self._relist()

    @property
    def work_order(self) -> bool:
        """Whether only the reset is printed. A planogram then shows the section that was planned."""
        return self.work_order_button.isChecked() or (self.planogram_button.isChecked() and self._is_reset)

    @property
    def sections(self) -> frozenset[str]:
        if self.planogram_button.isChecked():
            return frozenset({"planogram"})
        extras = {"labels": self.labels_box, "charts": self.charts_box}
        ticked = {key for key, box in extras.items() if box.isChecked() and not box.isHidden()}
        return DEFAULT_SECTIONS.difference(extras) | ticked

    @property
    def paper(self) -> Paper:
        return PAPERS[self.paper_box.currentText()]

    def ticked(self, scope: str) -> frozenset[str] | None:
        """The ticked "categories" or "aisles"; None when that leaves nothing out."""
        names, unticked = frozenset(self._names[scope]), self._unticked[scope]
        return names - unticked if scope == self._scope and names & unticked else None

    def offer(self, plan: Plan | None) -> None:
        """Lists this plan's categories and aisles, and starts with the work order if it is a reset."""
        reset = plan is not None and is_reset(plan)
        placed = plan is not None and plan.placements is not None
        self.work_order_button.setEnabled(plan is not None and plan.today is not None)
        self.planogram_button.setEnabled(placed)
        offered = (self.work_order_button, self.planogram_button)
        if reset != self._is_reset or any(each.isChecked() and not each.isEnabled() for each in offered):
            self._is_reset = reset
            (self.work_order_button if reset else self.whole_pack_button).setChecked(True)
        categories = [category.name for category in plan.store.categories] if plan else []
        walked = [aisle.name for aisle in aisles(plan.store)] if plan and placed else []
        if (categories, walked) == (self._names["categories"], self._names["aisles"]):
            return
        self._names.update(categories=categories, aisles=walked)
        at = self.scope.findData("aisles")
        if placed and at < 0:
            self.scope.addItem(self.tr("Chosen aisles"), "aisles")
        elif not placed and at >= 0:
            if self._scope == "aisles":
                self.scope.setCurrentIndex(0)
            self.scope.removeItem(at)
        self._relist()

    def forget_picks(self) -> None:
        self._unticked = {scope: set() for scope in self._names}
        self.scope.setCurrentIndex(0)
        (self.work_order_button if self._is_reset else self.whole_pack_button).setChecked(True)

    @property
    def _scope(self) -> str:
        return self.scope.currentData()

    def _arrange(self) -> None:
        self._picker = QWidget()
        links = QHBoxLayout()
        links.addWidget(self.all_button)
        links.addWidget(self.none_button)
        links.addStretch()
        picker = QVBoxLayout(self._picker)
        picker.setContentsMargins(0, 0, 0, 0)
        picker.setSpacing(0)
        picker.addWidget(self.picks)
        picker.addLayout(links)
        paper = QHBoxLayout()
        paper.addWidget(messages.plain_label(self.tr("Paper"), "heading"))
        paper.addWidget(self.paper_box, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(messages.plain_label(self.tr("What to print"), "heading"))
        column.addWidget(self.work_order_button)
        column.addWidget(self.planogram_button)
        column.addWidget(self.whole_pack_button)
        column.addSpacing(6)
        column.addWidget(self.labels_box)
        column.addWidget(self.label_choice)
        column.addWidget(self.charts_box)
        column.addSpacing(6)
        column.addWidget(messages.plain_label(self.tr("Part of the store"), "heading"))
        column.addWidget(self.scope)
        column.addWidget(self._picker, 1)
        column.addSpacing(6)
        column.addLayout(paper)
        column.addStretch()

    def _offer_extras(self) -> None:
        self.labels_box.setHidden(self.planogram_button.isChecked())
        self.label_choice.setHidden("labels" not in self.sections)
        self.charts_box.setHidden(not self.whole_pack_button.isChecked())
        self.changed.emit()

    def _relist(self) -> None:
        scope = self._scope
        with QSignalBlocker(self.picks):
            self.picks.clear()
            for name in self._names[scope]:
                entry = QListWidgetItem(self.tr("Aisle {0}").format(name) if scope == "aisles" else name, self.picks)
                entry.setToolTip(messages.tooltip(entry.text()))
                entry.setCheckState(_UNCHECKED if name in self._unticked[scope] else _CHECKED)
        self._picker.setVisible(scope != "store")
        self.changed.emit()

    def _note_tick(self, entry: QListWidgetItem) -> None:
        name, unticked = self._names[self._scope][self.picks.row(entry)], self._unticked[self._scope]
        (unticked.discard if entry.checkState() == _CHECKED else unticked.add)(name)
        self.changed.emit()

    def _untick(self, names: set[str]) -> None:
        self._unticked[self._scope] = names
        self._relist()
