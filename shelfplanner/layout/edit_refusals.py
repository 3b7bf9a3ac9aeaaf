"""The reasons why a hand edit is refused."""

from shelfplanner.errors import ShelfplannerError
from shelfplanner.notes import ItemRef, Note


class EditRefused(ShelfplannerError):
    """The edit cannot stand on the shelves."""


class NoRoom(EditRefused):
    """The board is too full. The same edit with `make_room` or `overfill` may succeed."""


class _ItemNote(Note):
    items: tuple[ItemRef, ...]


class AlreadyStocked(_ItemNote):
    template = "{items} is already stocked."


class NotStocked(_ItemNote):
    template = "{items} is not on the shelves. Stock it first."


class NotSurveyed(_ItemNote):
    template = "{items} stands on shelves that are not scanned yet. Scan its bay first."


class NotAtThatPlace(_ItemNote):
    template = "{items} is not at that place on {board}."
    board: Note


class FitsNoBoard(_ItemNote):
    template = "{items} fits on no shelf: {reason}."
    reason: Note


class CannotStand(_ItemNote):
    template = "{items} cannot stand on {board}: {reason}."
    board: Note
    reason: Note


class BoardFull(_ItemNote):
    template = (
        "{items} needs {needed_mm}, but {board} has no gap for it wider than {free_mm}. Take something off that shelf"
        " first, or use fewer facings."
    )
    board: Note
    needed_mm: int
    free_mm: int


class CategoryFull(_ItemNote):
    template = "No shelf of {category} has {needed_mm} free for {items}. Remove a facing of another item first."
    category: str
    needed_mm: int


class StoreFull(_ItemNote):
    template = (
        "{items} needs {needed_mm} more, but the store has {free_mm} free. Remove a facing of another item first."
    )
    needed_mm: int
    free_mm: int


class UnknownSku(Note):
    template = "The plan has no item with the SKU “{sku}”. Optimise again to include it."
    sku: str


class UnknownBoard(Note):
    template = "The plan has no {board}. Optimise again to use it."
    board: Note


class NoShelves(Note):
    template = "This plan has no shelves to move items on. Describe the shelves, then optimise."


class NothingCanGive(Note):
    template = "Too much on {board} is pinned or at its last facing. Move something off it, or take an item off."
    board: Note


class BaseStays(Note):
    template = "The bottom shelf is the bay's base, and stays where it is."


class HeightsUnknown(Note):
    template = "A shelf cannot be moved until the heights of this bay's shelves are known."


class NoNotchFree(Note):
    template = "No notch there leaves {clear_mm} clear above and below. Move the next shelf first."
    clear_mm: int


class BayChanged(Note):
    template = "This bay's shelves have changed since the plan was made. Optimise again, then change them."
