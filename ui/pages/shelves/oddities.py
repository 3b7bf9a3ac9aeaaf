"""What is odd on today's shelves, listed for the chosen section. Each line leads to its place."""

from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy, QVBoxLayout, QWidget

from shelfplanner.demand.model import item_refs
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.fit import Fit
from shelfplanner.settings import Section
from shelfplanner.store.build import Checked
from shelfplanner.store.positions import RunsOverlap, ShelfOverflows
from ui.pages.shelves.descriptions import place_text
from ui.session.latest_task import LatestTask
from ui.session.workspace import Workspace
from ui.widgets.messages import plain_label

_LISTED = 100


class UnknownCode(Note):
    template = "no item has the code {code}"
    code: str


class TooFull(Note):
    template = "{over_mm} too full"
    over_mm: int


class Overlapping(Note):
    template = "no room where it is listed for {items}"
    items: tuple[ItemRef, ...]


class Misplaced(Note):
    template = "not the place for {items}, as {reason}"
    items: tuple[ItemRef, ...]
    reason: Note


class Oddity(NamedTuple):
    board: BoardKey
    note: Note
    # The categories whose reset would meet it.
    categories: frozenset[str]
    sku: str = ""


def oddities_of(checked: Checked) -> list[Oddity]:
    """In walking order: shelves that overflow, unknown codes, and packs on a shelf that is not for them."""
    store = checked.store
    assert store is not None
    fit, boards = Fit(store), {board.key: board for board in store.boards}
    index_of = {item.sku: index for index, item in enumerate(store.items)}
    shared: dict[BoardKey, frozenset[str]] = dict.fromkeys(boards, frozenset())
    found = []
    for run in store.positions:
        item = store.items[index_of[run.sku]]
        shared[run.board] |= {item.category}
        if reason := fit.misfit(item, boards[run.board]):
            note = Misplaced(item_refs(store, [index_of[run.sku]]), reason)
            found.append(Oddity(run.board, note, frozenset({item.category}), run.sku))
    notes: list[tuple[BoardKey, Note]] = [(run.board, UnknownCode(run.sku[:40])) for run in store.strays]
    for fault in (problem.note for problem in checked.problems):
        if isinstance(fault, ShelfOverflows):
            notes.append(((fault.aisle, fault.bay, fault.shelf), TooFull(fault.used_mm - fault.width_mm)))
        elif isinstance(fault, RunsOverlap):
            notes.append(((fault.aisle, fault.bay, fault.shelf), Overlapping(fault.items)))
    order = {key: number for number, key in enumerate(boards)}
    found += [Oddity(key, note, shared[key]) for key, note in notes]
    return sorted(found, key=lambda oddity: order[oddity.board])


class OddityList(QWidget):
    """Hidden while nothing is odd."""

    # The Oddity that was clicked.
    chosen = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._task = workspace, LatestTask(workspace.tasks, self)
        self._checked: Checked | None = None
        self._section, self._all, self._listed = Section(), list[Oddity](), list[Oddity]()
        self.heading, self.lines = plain_label(role="heading"), QListWidget()
        self.lines.setWordWrap(True)
        self.lines.setSpacing(2)
        self.lines.setAccessibleName(self.tr("What is odd on today's shelves"))
        self.lines.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.lines.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.lines.setMinimumHeight(5 * self.fontMetrics().height())
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.lines.setResizeMode(QListWidget.ResizeMode.Adjust)
        for signal in (self.lines.itemClicked, self.lines.itemActivated):
            signal.connect(lambda line: self.chosen.emit(self._listed[self.lines.row(line)]))
        workspace.formats_changed.connect(self._word)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.addWidget(self.heading)
        column.addWidget(self.lines)
        self.hide()

    def show_section(self, section: Section) -> None:
        self._section, checked = section, self._workspace.document.checked
        if checked is not None and checked is not self._checked:
            self._checked, self._all = checked, []
            self._task.cancel()
            if checked.store is not None and (checked.store.positions or checked.store.strays):
                self._task.start("", lambda task: oddities_of(checked), self._take)
        self._list()

    def _take(self, found: list[Oddity]) -> None:
        self._all = found
        self._list()

    def _list(self) -> None:
        section = self._section
        own = [
            oddity
            for oddity in self._all
            if not section or section.holds_bay(*oddity.board[:2]) or oddity.categories & set(section.categories)
        ]
        self.heading.setText(self.tr("Odd today: {count}").format(count=self._workspace.formats.number(len(own))))
        self.setVisible(bool(own))
        if own[:_LISTED] != self._listed:
            self._listed = own[:_LISTED]
            self._word()

    def _word(self) -> None:
        self.lines.clear()
        for oddity in self._listed:
            said = oddity.note.text(self._workspace.formats.wording)
            QListWidgetItem(f"{place_text(oddity.board)}:\n{said}", self.lines)
