"""What the draft has on record of a bay that is to be measured. The draft may still have errors."""

from dataclasses import dataclass, replace

from shelfplanner.errors import InputError
from shelfplanner.routine.scanning import read_bay
from shelfplanner.store.columns import ITEMS, SETTINGS, SHELVES
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.rows import read_row
from shelfplanner.store.shelving import USUAL_WIDTH_MM
from shelfplanner.store.values import Store


@dataclass(frozen=True)
class RunOnRecord:
    """A scanned run. Its code may be no item's."""

    sku: str
    name: str
    facings: int
    # One pack's, measured or guessed.
    width_mm: int
    is_width_measured: bool


@dataclass(frozen=True)
class ShelfOnRecord:
    # 1 is the lowest.
    number: int
    width_mm: int
    height_mm: int | None
    runs: tuple[RunOnRecord, ...]


@dataclass(frozen=True)
class BayOnRecord:
    aisle: str
    bay: int
    # From the top down.
    shelves: tuple[ShelfOnRecord, ...]
    thickness_mm: int

    @property
    def width_mm(self) -> int:
        return max(shelf.width_mm for shelf in self.shelves)

    @property
    def height_mm(self) -> int | None:
        """From the top of the lowest board to the top of the bay; None unless every clear height is known."""
        if not all(shelf.height_mm for shelf in self.shelves):
            return None
        return sum(shelf.height_mm or 0 for shelf in self.shelves) + self.thickness_mm * (len(self.shelves) - 1)

    def with_width(self, width_mm: int) -> "BayOnRecord":
        """The bay with its widest boards at this width, and none wider."""
        shelves = (
            replace(shelf, width_mm=width_mm if shelf.width_mm == self.width_mm else min(shelf.width_mm, width_mm))
            for shelf in self.shelves
        )
        return replace(self, shelves=tuple(shelves))


def scanned_bays(draft: Draft) -> list[tuple[str, int]]:
    """The bays that have positions, in the order of the Shelves table."""
    scanned = {(row.text("aisle"), row.get("bay")) for row in draft.positions}
    boards = (read_row(SHELVES, row).fields for row in draft.shelves)
    bays: dict[tuple[str, int], None] = dict.fromkeys(
        (board["aisle"], board["bay"]) for board in boards if {"aisle", "bay"} <= board.keys()
    )
    return [bay for bay in bays if bay in scanned]


def bay_on_record(draft: Draft, aisle: str, bay: int) -> BayOnRecord:
    """Read a bay. Raises InputError unless it has been scanned, and its shelves have widths."""
    scanned = read_bay(draft, aisle, bay)
    if not any(shelf.scans for shelf in scanned.shelves):
        raise InputError(f"It is not known what stands in aisle {aisle}, bay {bay}. Scan it first.")
    items = {row.text("sku"): row for row in draft.items}
    shelves = []
    for shelf in scanned.shelves:
        board = read_row(SHELVES, shelf.board).fields
        if not {"shelf", "width_mm"} <= board.keys():
            raise InputError(f"A shelf of aisle {aisle}, bay {bay} lacks its number or its width. Add it under Data.")
        runs = tuple(_run(scan.sku, scan.facings, items.get(scan.sku, Row())) for scan in shelf.scans)
        shelves.append(ShelfOnRecord(board["shelf"], board["width_mm"], board.get("height_mm"), runs))
    settings = read_row(SETTINGS, draft.settings).fields
    return BayOnRecord(aisle, bay, tuple(shelves), settings.get("board_thickness_mm", Store.board_thickness_mm))


def _run(sku: str, facings: int, row: Row) -> RunOnRecord:
    fields = read_row(ITEMS, row).fields
    is_measured = "width_mm" in fields and not fields.get("width_estimated")
    return RunOnRecord(sku, row.text("name") or sku, facings, fields.get("width_mm", USUAL_WIDTH_MM), is_measured)
