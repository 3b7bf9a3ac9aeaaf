"""The runs on a board fit its width, clear of its blocked part and a finger gap from each other."""

from collections import defaultdict
from collections.abc import Iterator

from shelfplanner.demand.model import item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import Arrangement, first_few
from shelfplanner.rules.fit import free_spans
from shelfplanner.store.boards import BoardName
from shelfplanner.store.positions import RunsOverlap, ShelfOverflows
from shelfplanner.store.values import Board, Store


class GapTooNarrow(Note):
    template = "On {board}, there is less than the Finger gap of {gap_mm} to the left of {items}."
    board: Note
    gap_mm: int
    items: tuple[ItemRef, ...]


def broken(shelves: Arrangement) -> Iterator[Note]:
    store = shelves.model.store
    rows: dict[Board, list[tuple[int, int, int]]] = defaultdict(list)
    for run, index, board in shelves.runs:
        rows[board].append((run.x_mm, run.x_mm + run.facings * store.items[index].width_mm, index))
    faults = (_fault(store, board, sorted(row)) for board, row in rows.items())
    return first_few(fault for fault in faults if fault)


def _fault(store: Store, board: Board, row: list[tuple[int, int, int]]) -> Note | None:
    """The worst fault of one board. `row` has each run's left edge, right edge and item, from left to right."""
    used = sum(right - left for left, right, _ in row)
    if used > board.usable_mm:
        return ShelfOverflows(*board.key, used_mm=used, width_mm=board.usable_mm)
    spans = free_spans(board)
    overlapping, crowded = [], []
    for (left, right, index), after in zip(row, [*row[1:], None], strict=True):
        span_end = next((end for start, end in spans if start <= left and right <= end), None)
        if span_end is None or (after and after[0] < right):
            overlapping.append(index)
        elif after and after[2] != index and after[0] < min(right + store.finger_gap_mm, span_end):
            crowded.append(after[2])
    if overlapping:
        return RunsOverlap(*board.key, items=item_refs(store, overlapping))
    if crowded:
        return GapTooNarrow(BoardName(*board.key), store.finger_gap_mm, item_refs(store, crowded))
    return None
