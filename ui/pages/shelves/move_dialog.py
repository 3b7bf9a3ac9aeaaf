"""Send an item to any board, or several together, without the mouse."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from shelfplanner.layout.geometry.walk import aisles, board_key, placements_by_board
from shelfplanner.plan import Plan
from shelfplanner.store.values import Board, Placement
from ui.pages.shelves import editing
from ui.pages.shelves.editing import Edit, Editor
from ui.widgets.banner import Banner
from ui.widgets.formats import Formats
from ui.widgets.messages import plain_label


class MoveDialog(QDialog):
    """Chooses a place for an item, and says what the move would do. `start` is the board shown first.

    `together` are all the runs that move, if the item is one of several.
    """

    def __init__(
        self,
        editor: Editor,
        plan: Plan,
        sku: str,
        source: Placement | None,
        start: Board,
        formats: Formats,
        parent: QWidget,
        together: Sequence[Placement] = (),
    ) -> None:
        super().__init__(parent)
        self._editor, self._plan, self._sku, self._source, self._formats = editor, plan, sku, source, formats
        self._aisles, self._placed = aisles(plan.fitted_store), placements_by_board(plan)
        self._together = together
        self._edits: list[Edit] = []
        self.aisle, self.bay, self.shelf, self.position = (QComboBox() for _ in range(4))
        self.position.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.make_room = QCheckBox(self.tr("&Make room: neighbours give up facings"))
        self.verdict = Banner()
        self.verdict.setMinimumHeight(5 * self.fontMetrics().lineSpacing())
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.go = self.buttons.addButton(self.tr("Put it there"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        self.setWindowTitle(self.tr("Move an item"))
        self.setMinimumWidth(430)
        form = QFormLayout(self)
        name = plan.store.items[plan.model.index_of[sku]].label
        if together:
            name = self.tr("{name} and {count} more").format(name=name, count=len(together) - 1)
        form.addRow(plain_label(name, "heading", wrap=True))
        form.addRow(self.tr("&Aisle"), self.aisle)
        form.addRow(self.tr("&Bay"), self.bay)
        form.addRow(self.tr("&Shelf"), self.shelf)
        form.addRow(self.tr("&Position"), self.position)
        form.addRow("", self.make_room)
        form.addRow(self.verdict)
        form.addRow(self.buttons)
        self.aisle.currentIndexChanged.connect(self._list_bays)
        self.bay.currentIndexChanged.connect(self._list_shelves)
        self.shelf.currentIndexChanged.connect(self._list_positions)
        self.position.currentIndexChanged.connect(self._preview)
        self.make_room.toggled.connect(self._preview)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.aisle.addItems([aisle.name for aisle in self._aisles])
        self.aisle.setCurrentIndex([aisle.name for aisle in self._aisles].index(start.aisle))
        self.bay.setCurrentText(str(start.bay))
        self.shelf.setCurrentIndex(self._boards().index(start))

    def accept(self) -> None:
        super().accept()
        self._editor.make(self._edits[self.position.currentIndex()], self.make_room.isChecked())

    def _boards(self) -> tuple[Board, ...]:
        """The chosen bay's boards, from the top down."""
        return self._aisles[self.aisle.currentIndex()].bays[self.bay.currentIndex()].boards[::-1]

    def _list_bays(self) -> None:
        _set_choices(self.bay, [str(bay.number) for bay in self._aisles[self.aisle.currentIndex()].bays])

    def _list_shelves(self) -> None:
        def text(board: Board) -> str:
            free = board.usable_mm - sum(self._length(place) for place in self._placed[board_key(board)])
            return self.tr("{shelf} ({length} free)").format(shelf=board.shelf, length=self._formats.length(free))

        _set_choices(self.shelf, [text(board) for board in self._boards()])

    def _list_positions(self) -> None:
        plan, sku, source, board = self._plan, self._sku, self._source, self._boards()[self.shelf.currentIndex()]
        item = plan.store.items[plan.model.index_of[sku]]
        moving = self._together or ([source] if source else [])
        half = (sum(map(self._length, moving)) or item.width_mm) // 2

        def put(x_mm: int) -> Edit:
            if self._together:
                return editing.put_together(sku, self._together, board, x_mm)
            return editing.put(plan, sku, source, board, x_mm)

        others = {
            place: plan.store.items[plan.model.index_of[place.sku]].label
            for place in self._placed[board_key(board)]
            if place.sku != sku and place not in self._together
        }
        choices = [(self.tr("At the left end"), put(-half))]
        for place, name in others.items():
            edit = put(place.x_mm + self._length(place) - half)
            choices.append((self.tr("After {name}").format(name=name), edit))
        for place, name in others.items():
            if source is not None and not self._together:
                choices.append((self.tr("Swap with {name}").format(name=name), editing.swap(source, place, board)))
        self._edits = [edit for _, edit in choices]
        _set_choices(self.position, [text for text, _ in choices])

    def _preview(self) -> None:
        outcome = self._editor.attempt(self._edits[self.position.currentIndex()], self.make_room.isChecked())
        self.verdict.say(outcome.tone, outcome.text)
        self.go.setEnabled(outcome.plan is not None)

    def _length(self, place: Placement) -> int:
        return place.facings * int(self._plan.model.width[self._plan.model.index_of[place.sku]])


def _set_choices(box: QComboBox, texts: list[str]) -> None:
    """Refill the box. It signals its first entry once, and never the empty list in between."""
    box.blockSignals(True)
    box.clear()
    box.addItems(texts)
    box.blockSignals(False)
    box.currentIndexChanged.emit(0)
