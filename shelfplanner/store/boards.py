"""A board's name, and its height above the floor."""

from collections.abc import Iterable
from itertools import groupby

from shelfplanner.notes import Note
from shelfplanner.store.values import Board

# Aisle, bay and shelf.
BoardKey = tuple[str, int, int]

PLINTH_MM = 120
BOARD_THICKNESS_MM = 30
# Assumed where a board's clear height is not given.
USUAL_CLEAR_MM = 350


class BoardName(Note):
    template = "aisle {aisle}, bay {bay}, shelf {shelf}"
    aisle: str
    bay: int
    shelf: int


def heights_above_floor(boards: Iterable[Board]) -> dict[BoardKey, int]:
    """The height at which the packs on each board stand."""
    heights = {}
    for _, bay in groupby(sorted(boards, key=lambda board: board.key), lambda board: board.key[:2]):
        height = PLINTH_MM
        for board in bay:
            heights[board.key] = height
            height += (board.height_mm or USUAL_CLEAR_MM) + BOARD_THICKNESS_MM
    return heights
