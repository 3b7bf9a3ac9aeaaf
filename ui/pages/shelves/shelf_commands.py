"""What the menu and the keys do to one shelf of the drawing."""

from PySide6.QtCore import QObject, QPointF, Qt
from PySide6.QtWidgets import QWidget

from shelfplanner.store.values import Board
from ui.pages.shelves import editing
from ui.pages.shelves.board_drag import boards_of
from ui.pages.shelves.controls import Controls
from ui.pages.shelves.editing import Editor
from ui.pages.shelves.fixture_editor import FixtureEditor
from ui.pages.shelves.heights_dialog import HeightsDialog
from ui.pages.shelves.plan_canvas import PlanCanvas
from ui.planogram.scene import Shelf, Unit
from ui.session.workspace import Workspace


class ShelfCommands(QObject):
    """They act on the shelf that was last clicked, or that holds the item chosen since."""

    def __init__(
        self,
        workspace: Workspace,
        editor: Editor,
        fixtures: FixtureEditor,
        canvas: PlanCanvas,
        controls: Controls,
        page: QWidget,
    ) -> None:
        super().__init__(page)
        self._workspace = workspace
        self._editor = editor
        self._fixtures = fixtures
        self._canvas = canvas
        self._controls = controls
        self._page = page
        self._clicked: tuple[str, int, int] | None = None
        controls.raise_shelf.triggered.connect(lambda: fixtures.step(self._board(), 1))
        controls.lower_shelf.triggered.connect(lambda: fixtures.step(self._board(), -1))
        controls.add_shelf.triggered.connect(lambda: fixtures.add_above(self._shelf()))
        controls.remove_shelf.triggered.connect(lambda: fixtures.remove(self._shelf()))
        controls.shelf_heights.triggered.connect(lambda: self._ask_heights(self._board()))
        controls.whole_shelf.triggered.connect(lambda: canvas.choose_together(self._shelf().runs))
        controls.make_room.triggered.connect(lambda: editor.make(editing.make_room(self._board())))
        fixtures.heights_wanted.connect(self._ask_heights)
        canvas.clicked.connect(self._note_click)

    def refresh(self) -> None:
        """Enable what can be done to the shelf in hand."""
        controls = self._controls
        found = self._in_hand()
        for action in controls.shelf_actions:
            action.setEnabled(found is not None)
        if found is not None:
            unit, shelf = found
            for action in (controls.raise_shelf, controls.lower_shelf, controls.remove_shelf):
                action.setEnabled(shelf is not unit.shelves[-1])
            controls.whole_shelf.setEnabled(len(shelf.runs) > 1)
            controls.make_room.setEnabled(self._editor.is_overfull(self._board()))

    def _note_click(self, point: QPointF) -> None:
        shelf = self._canvas.drawing.scene.shelf_at(point) if self._canvas.drawing else None
        self._clicked = shelf.board.key if shelf and shelf.board else None
        self.refresh()

    def _in_hand(self) -> tuple[Unit, Shelf] | None:
        chosen = self._canvas.chosen
        return self._find(chosen.placement.board if chosen and chosen.placement else self._clicked)

    def _find(self, key: tuple[str, int, int] | None) -> tuple[Unit, Shelf] | None:
        units = self._canvas.drawing.scene.units if self._canvas.drawing and key else []
        shelves = ((unit, shelf) for unit in units if key and unit.key == key[:2] for shelf in unit.shelves)
        return next(((unit, shelf) for unit, shelf in shelves if shelf.board and shelf.board.key == key), None)

    def _shelf(self) -> Shelf:
        found = self._in_hand()
        assert found is not None
        return found[1]

    def _board(self) -> Board:
        board = self._shelf().board
        assert board is not None
        return board

    def _ask_heights(self, board: Board) -> None:
        if (found := self._find(board.key)) is None:
            return
        boards = boards_of(found[0])
        dialog = HeightsDialog(boards, self._workspace.formats, self._page)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def apply() -> None:
            if dialog.heights_mm != [each.height_mm for each in boards]:
                self._fixtures.set_heights(board, dialog.heights_mm)

        dialog.accepted.connect(apply)
        # What it lists would be out of date.
        self._workspace.document.changed.connect(dialog.reject)
        dialog.open()
