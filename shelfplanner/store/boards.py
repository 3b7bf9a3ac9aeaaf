"""A board's name, its height above the floor, and the notches that can hold it."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from shelfplanner.notes import Note
from shelfplanner.store.values import Board, Store

# Aisle, bay and shelf.
BoardKey = tuple[str, int, int]
# Aisle and bay.
BayKey = tuple[str, int]

PLINTH_MM = 120
# Assumed where a board's clear height is not given.
USUAL_CLEAR_MM = 350


class BoardName(Note):
    template = "aisle {aisle}, bay {bay}, shelf {shelf}"
    aisle: str
    bay: int
    shelf: int


def boards_in(boards: Iterable[Board], bay: BayKey) -> tuple[Board, ...]:
    """A bay's boards, from the lowest."""
    return tuple(sorted((board for board in boards if board.key[:2] == bay), key=lambda board: board.shelf))


def heights_above_floor(boards: Iterable[Board], thickness_mm: int) -> dict[BoardKey, int]:
    """The height at which the packs on each board stand."""
    heights = {}
    for _, bay in groupby(sorted(boards, key=lambda board: board.key), lambda board: board.key[:2]):
        height = PLINTH_MM
        for board in bay:
            heights[board.key] = height
            height += (board.height_mm or USUAL_CLEAR_MM) + thickness_mm
    return heights


def bay_levels(bay: Sequence[Board], thickness_mm: int) -> list[int]:
    """The height of each of a bay's boards above its base, from the lowest, and last that of a board on top of all."""
    levels = [0]
    for board in bay:
        levels.append(levels[-1] + (board.height_mm or USUAL_CLEAR_MM) + thickness_mm)
    return levels


def notches(bay: Sequence[Board], store: Store) -> list[int]:
    """The heights above the base at which a bay can hold a board. Today's second board shows where they lie."""
    levels = bay_levels(bay, store.board_thickness_mm)
    pitch = store.notch_pitch_cm * 10
    anchor = levels[1] if len(bay) > 1 else 0
    steps = range(-int(anchor / pitch), int((levels[-1] - anchor) / pitch) + 1)
    heights = (round(anchor + step * pitch) for step in steps)
    return [height for height in heights if store.board_thickness_mm < height < levels[-1] - store.board_thickness_mm]
