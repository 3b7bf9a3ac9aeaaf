"""What a manager must know before boards are moved: the spare boards that it takes, and the stacks that it lowers."""

from collections import Counter
from collections.abc import Iterator

from shelfplanner.demand.model import item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import Arrangement
from shelfplanner.rules.supply import stack_height
from shelfplanner.store.board_changes import BoardChange


class SpareBoardsNeeded(Note):
    template = "Spare shelves needed, {width_mm} wide: {count:,}. Have them at hand, with their brackets."
    count: int
    width_mm: int


class StacksLowered(Note):
    template = "With the shelves closer together, these stack lower and hold less stock a facing: {items}."
    items: tuple[ItemRef, ...]


def board_notes(shelves: Arrangement, changes: tuple[BoardChange, ...]) -> Iterator[Note]:
    if not changes:
        return
    added = Counter(change.after.width_mm for change in changes if change.after and not change.before)
    yield from (SpareBoardsNeeded(count, width_mm) for width_mm, count in sorted(added.items()))
    store = shelves.model.store
    boards = {board.key: board for board in store.boards}
    today = {run.sku: boards[run.board] for run in store.positions}
    lowered = {
        index: None
        for run, index, board in shelves.runs
        if run.sku in today
        and stack_height(store.items[index], board) < stack_height(store.items[index], today[run.sku])
    }
    if lowered:
        yield StacksLowered(item_refs(store, lowered))
