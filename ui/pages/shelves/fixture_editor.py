"""Changes to a bay's shelves on the drawing. Each changes the shop's fixture and the open plan as one undo step."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from shelfplanner.errors import ShelfplannerError
from shelfplanner.layout import fixture_edits
from shelfplanner.layout.edit_refusals import HeightsUnknown
from shelfplanner.layout.fixture_edits import BayEdit
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.routine.fixture import Change, edit_bay
from shelfplanner.store.values import Board
from ui.pages.shelves.message import Message
from ui.planogram.scene import Shelf
from ui.session.workspace import Workspace
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

_RULES_NAMED = 2


class FixtureEditor(QObject):
    """Makes the changes in a worker, since the tables are checked again."""

    # A change was made or refused: a Message.
    ended = Signal(object)
    # The Board of a bay whose heights must be entered first.
    heights_wanted = Signal(object)

    def __init__(self, workspace: Workspace, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workspace = workspace

    def move(self, board: Board, level_mm: int) -> None:
        self._make(
            tr("move a shelf"), board, lambda bay, shop: fixture_edits.move_board(bay, board.shelf, level_mm, shop)
        )

    def step(self, board: Board, step: int) -> None:
        self._make(tr("move a shelf"), board, lambda bay, shop: fixture_edits.step_board(bay, board.shelf, step, shop))

    def add_above(self, shelf: Shelf) -> None:
        board = shelf.board
        assert board is not None
        tallest = tallest_pack(shelf)
        self._make(tr("add a shelf"), board, lambda bay, shop: fixture_edits.add_board(bay, board.shelf, tallest, shop))

    def remove(self, shelf: Shelf) -> None:
        board = shelf.board
        assert board is not None
        remark = tr("Its packs are now on the shelf below.") if shelf.runs or shelf.strays else ""
        self._make(
            tr("remove a shelf"), board, lambda bay, shop: fixture_edits.remove_board(bay, board.shelf, shop), remark
        )

    def set_heights(self, board: Board, heights_mm: Sequence[int | None]) -> None:
        self._make(tr("change shelf heights"), board, lambda bay, shop: fixture_edits.set_heights(bay, heights_mm))

    def refuse(self, board: Board, refusal: ShelfplannerError) -> None:
        """Say why a change cannot be made, with the remedy if there is one."""
        text = refusal.text(self._workspace.formats.wording)
        if any(isinstance(note, HeightsUnknown) for note in refusal.args):
            self.ended.emit(Message("error", text, tr("&Enter them…"), lambda: self.heights_wanted.emit(board)))
        else:
            self.ended.emit(Message("error", text))

    def _make(self, verb: str, board: Board, change: Change, remark: str = "") -> None:
        document = self._workspace.document
        formats = self._workspace.formats
        before = document.project

        def work(task: object) -> tuple[Project, Message] | ShelfplannerError:
            try:
                after, edit = edit_bay(before, board.key[:2], change)
            except ShelfplannerError as refusal:
                return refusal
            broken = _newly_broken(before.plan, after.plan, formats)
            text = " ".join(filter(None, [_heights_text(edit, formats), remark, *broken]))
            return after, Message("warning" if broken else "info", text)

        def finish(result: tuple[Project, Message] | ShelfplannerError) -> None:
            if document.project is not before:
                # Another change landed meanwhile, such as the last press of a key that is held down.
                self._make(verb, board, change, remark)
            elif isinstance(result, ShelfplannerError):
                self.refuse(board, result)
            else:
                document.change(verb, result[0])
                self.ended.emit(result[1])

        self._workspace.tasks.start("", work, finish)


def tallest_pack(shelf: Shelf) -> int | None:
    """The height of the tallest pack on a shelf, among those whose height is known."""
    return max((run.item.height_mm or 0 for run in shelf.runs), default=0) or None


def _heights_text(edit: BayEdit, formats: Formats) -> str:
    aisle, bay = edit.bay
    heights = [board.height_mm for board in edit.boards]
    names = {"aisle": aisle, "bay": bay, "count": len(heights)}
    if not all(heights):
        return tr("Aisle {aisle}, bay {bay} has {count} shelves.").format(**names)
    listed = ", ".join(formats.length(height or 0) for height in heights)
    return tr("Aisle {aisle}, bay {bay}: clear heights from the floor up are {heights}.").format(
        heights=listed, **names
    )


def _newly_broken(before: Plan | None, after: Plan | None, formats: Formats) -> list[str]:
    # A rule that was broken already reads differently once its shelf has another number.
    if before is None or after is None or len(after.violations) <= len(before.violations):
        return []
    new = [rule for rule in after.violations if rule not in before.violations]
    return [tr("Rule broken: {rule}").format(rule=rule) for rule in formats.wording.lines(new[:_RULES_NAMED])]
