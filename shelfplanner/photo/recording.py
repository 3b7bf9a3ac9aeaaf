"""Write a photo's sizes into the draft. A size that was measured before is replaced only where the manager says so."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from shelfplanner.photo.scanned_bay import BayOnRecord
from shelfplanner.photo.sizes import PackSize, ShelfSize
from shelfplanner.store.columns import ITEMS, POSITIONS, SETTINGS, SHELVES
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.editing import with_changes
from shelfplanner.store.rows import read_row

Measure = Literal["width", "height", "clear height"]

# A photo that is this near to a measured size agrees with it.
_AGREES_SHARE = 0.05
_AGREES_MM: dict[Measure, int] = {"width": 2, "height": 15, "clear height": 15}
# A smaller gap may be the photo's error, and a work order would ask for packs to be slid across it.
_LEAST_GAP_MM = 15


class Size(NamedTuple):
    """One size that the photo gives, beside what was measured before."""

    measure: Measure
    # An item's SKU, or a shelf's number.
    of: str | int
    photo_mm: int
    measured_mm: int | None

    @property
    def disagrees(self) -> bool:
        if self.measured_mm is None:
            return False
        share = 0 if self.measure == "clear height" else _AGREES_SHARE
        return abs(self.photo_mm - self.measured_mm) > max(_AGREES_MM[self.measure], share * self.measured_mm)


def sizes_found(draft: Draft, bay: BayOnRecord, shelves: Sequence[ShelfSize]) -> list[Size]:
    """Each shelf's and each item's sizes. Of an item's several runs the least counts, which fits them all."""
    found = [
        Size("clear height", shelf.number, shelf.height_mm, record.height_mm)
        for shelf, record in zip(shelves, bay.shelves, strict=True)
    ]
    rows = {row.text("sku"): row for row in draft.items}
    for sku, packs in _by_sku(shelves).items():
        if sku in rows:
            fields = read_row(ITEMS, rows[sku]).fields
            width = None if fields.get("width_estimated") else fields.get("width_mm")
            found.append(Size("width", sku, min(pack.width_mm for pack in packs), width))
            found.append(Size("height", sku, min(pack.height_mm for pack in packs), fields.get("height_mm")))
    return found


def with_sizes(
    draft: Draft, bay: BayOnRecord, shelves: Sequence[ShelfSize], replacing: Collection[Size] = (), trusted: bool = True
) -> Draft:
    """The draft with the sizes that it lacked, those in `replacing`, and the packs' places.

    A photo that is not trusted only improves the guessed widths, which stay guesses.
    """
    taken = {
        (size.measure, size.of): size.photo_mm
        for size in sizes_found(draft, bay, shelves)
        if (size.measured_mm is None or size in replacing) and (trusted or size.measure == "width")
    }
    clear = {record.number: taken.get(("clear height", record.number), record.height_mm) for record in bay.shelves}
    headroom: dict[str, int] = {}
    for shelf in shelves:
        for pack in shelf.packs:
            room = (clear[shelf.number] or shelf.height_mm) // pack.layers
            headroom[pack.sku] = min(room, headroom.get(pack.sku, room))

    packs = _by_sku(shelves)
    changes: dict[int, dict[str, Cell]] = defaultdict(dict)
    for index, row in enumerate(draft.items):
        sku = row.text("sku")
        if width := taken.get(("width", sku)):
            changes[index] |= {"width_cm": width / 10, "width_estimated": None if trusted else True}
        if height := taken.get(("height", sku)):
            # It stands there, so it is no taller than the shelf is on record.
            changes[index]["height_cm"] = min(height, headroom[sku]) / 10
        if trusted and sku in packs and row.get("max_stack") is None:
            layers = max(pack.layers for pack in packs[sku])
            changes[index] |= {"max_stack": layers} if layers > 1 else {}
    draft = with_changes(draft, ITEMS.key, changes)

    widths = {shelf.number: shelf.width_mm for shelf in shelves}
    boards = list(draft.shelves)
    for index, row in enumerate(boards):
        if (number := _shelf_in(bay, row)) in widths:
            cells: dict[str, Cell] = {}
            if read_row(SHELVES, row).fields.get("width_mm") != widths[number]:
                cells["width_cm"] = widths[number] / 10
            if height := taken.get(("clear height", number)):
                cells["height_cm"] = height / 10
            boards[index] = row.with_cells(cells)
    return _with_places(replace(draft, shelves=tuple(boards)), bay, shelves)


def _with_places(draft: Draft, bay: BayOnRecord, shelves: Sequence[ShelfSize]) -> Draft:
    """The draft with the bay's runs where the photo shows them, moved just enough for their widths on record."""
    widths = {row.text("sku"): read_row(ITEMS, row).fields.get("width_mm") for row in draft.items}
    gap = read_row(SETTINGS, draft.settings).fields.get("finger_gap_mm", 0)
    rows = [row for row in draft.positions if _shelf_in(bay, row) is None]
    for shelf in reversed(shelves):
        lengths = [pack.facings * (widths.get(pack.sku) or pack.width_mm) + gap for pack in shelf.packs]
        end = 0
        for position, pack in enumerate(shelf.packs):
            latest = shelf.width_mm + gap - sum(lengths[position:])
            x_mm = min(pack.x_mm, latest)
            if x_mm < end + _LEAST_GAP_MM:
                x_mm = end
            end = x_mm + lengths[position]
            place = {"aisle": bay.aisle, "bay": bay.bay, "shelf": shelf.number, "position": position + 1}
            rows.append(Row({"sku": pack.sku, **place, "facings": pack.facings, "x_cm": x_mm / 10}))  # type: ignore[dict-item]
    return draft.with_rows(POSITIONS.key, rows)


def _shelf_in(bay: BayOnRecord, row: Row) -> int | None:
    """The shelf's number, if this row of Shelves or Positions is on one of the bay's."""
    is_in_bay = (row.text("aisle"), row.get("bay")) == (bay.aisle, bay.bay)
    return next((shelf.number for shelf in bay.shelves if is_in_bay and shelf.number == row.get("shelf")), None)


def _by_sku(shelves: Sequence[ShelfSize]) -> dict[str, list[PackSize]]:
    packs = defaultdict(list)
    for shelf in shelves:
        for pack in shelf.packs:
            packs[pack.sku].append(pack)
    return packs
