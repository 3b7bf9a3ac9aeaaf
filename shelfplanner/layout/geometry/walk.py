"""The shelves in the order a shopper meets them, and what stands on each board."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby

from shelfplanner.plan import Plan
from shelfplanner.store.boards import BoardKey, BoardName
from shelfplanner.store.values import Board, Placement, Store


@dataclass(frozen=True)
class Bay:
    aisle: str
    number: int
    # The lowest first.
    boards: tuple[Board, ...]

    @property
    def width_mm(self) -> int:
        return max(board.width_mm for board in self.boards)


@dataclass(frozen=True)
class Aisle:
    name: str
    # From left to right.
    bays: tuple[Bay, ...]


def board_key(place: Board | Placement) -> BoardKey:
    return place.aisle, place.bay, place.shelf


def board_name(place: Board | Placement) -> BoardName:
    return BoardName(*board_key(place))


def aisles(store: Store) -> tuple[Aisle, ...]:
    """Aisles in the order the Shelves table first names them; bays and shelves by number."""
    by_aisle: dict[str, list[Board]] = defaultdict(list)
    for board in store.boards:
        by_aisle[board.aisle].append(board)
    found = []
    for name, own in by_aisle.items():
        by_bay = groupby(sorted(own, key=board_key), lambda board: board.bay)
        found.append(Aisle(name, tuple(Bay(name, number, tuple(stack)) for number, stack in by_bay)))
    return tuple(found)


def bays(store: Store) -> tuple[Bay, ...]:
    return tuple(bay for aisle in aisles(store) for bay in aisle.bays)


def boards(store: Store) -> tuple[Board, ...]:
    """Bay by bay, the lowest shelf first."""
    return tuple(board for bay in bays(store) for board in bay.boards)


def placements_by_board(plan: Plan) -> dict[BoardKey, tuple[Placement, ...]]:
    """Every board in walking order, empty ones too, with its placements from left to right."""
    found: dict[BoardKey, list[Placement]] = {board_key(board): [] for board in boards(plan.fitted_store)}
    for placement in sorted(plan.placements or (), key=lambda placement: placement.x_mm):
        found[board_key(placement)].append(placement)
    return {key: tuple(row) for key, row in found.items()}


def placements_by_sku(plan: Plan) -> dict[str, tuple[Placement, ...]]:
    """The placed items only, each with its places in walking order."""
    found: dict[str, list[Placement]] = defaultdict(list)
    for row in placements_by_board(plan).values():
        for placement in row:
            found[placement.sku].append(placement)
    return {sku: tuple(places) for sku, places in found.items()}
