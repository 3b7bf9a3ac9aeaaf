"""Turn barcodes, scanned shelf by shelf, into today's positions. It works on a draft, which may still have errors."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import median

from shelfplanner.errors import InputError
from shelfplanner.store.cells import usable_number
from shelfplanner.store.codes import Catalogue, Scan, codes_in
from shelfplanner.store.columns import ITEMS, MOST_FACINGS, POSITIONS, SETTINGS, SHELVES
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.rows import positions_are_partial, read_categories, read_items, read_row
from shelfplanner.store.shelving import USUAL_WIDTH_MM
from shelfplanner.store.unscanned import with_all_scanned, with_unscanned_recorded
from shelfplanner.store.values import PLAIN_SHELF
from shelfplanner.store.weight import weight_in

_NARROWEST_MM = 15
# A size read from a name may be a bin bag's capacity, so it at most doubles or halves a width.
_MOST_BULK = 2.0


@dataclass(frozen=True)
class ScannedShelf:
    # Its row of the Shelves table.
    board: Row
    scans: tuple[Scan, ...] = ()
    # Its packs fill it, so that unknown widths can be told from its own.
    full: bool = True

    @property
    def width_mm(self) -> int:
        fields = read_row(SHELVES, self.board).fields
        return fields.get("width_mm", 0) - fields.get("blocked_width_mm", 0)


@dataclass(frozen=True)
class ScannedBay:
    aisle: str
    bay: int
    # From the top down.
    shelves: tuple[ScannedShelf, ...]
    # Not yet described, so it gains shelves as they are scanned.
    is_new: bool
    # Codes that the manager has told to be these items': SKU and barcode.
    barcodes: tuple[tuple[str, str], ...] = ()

    def with_scans(self, shelf: int, scans: Iterable[Scan]) -> "ScannedBay":
        """With these on the shelf at this index, which in a new bay may be one more. Like neighbours join up."""
        shelves = list(self.shelves)
        if shelf == len(shelves):
            if not self.is_new:
                raise InputError(
                    f"This bay has no shelf below the last of its {len(shelves)}. "
                    "If it has more, add them under Fixtures on the Data page."
                )
            shelves.append(ScannedShelf(shelves[-1].board))
        joined: list[Scan] = []
        for scan in scans:
            more = joined.pop().facings if joined and joined[-1].sku == scan.sku else 0
            joined.append(Scan(scan.sku, min(MOST_FACINGS, scan.facings + more)))
        shelves[shelf] = replace(shelves[shelf], scans=tuple(joined))
        return replace(self, shelves=tuple(shelves))

    def with_board_cells(self, cells: dict[str, Cell]) -> "ScannedBay":
        return replace(self, shelves=tuple(replace(each, board=each.board.with_cells(cells)) for each in self.shelves))

    def with_code_named(self, code: str, sku: str) -> "ScannedBay":
        """With an unknown code linked to this item."""
        bay = replace(self, barcodes=(*self.barcodes, (sku, code)))
        for index, shelf in enumerate(self.shelves):
            bay = bay.with_scans(index, (replace(scan, sku=sku) if scan.sku == code else scan for scan in shelf.scans))
        return bay


def read_bay(draft: Draft, aisle: str, bay: int, width_cm: float = 100) -> ScannedBay:
    """A bay as the draft has it; or one empty shelf of this width, if the bay is not described or only assumed."""
    boards = [row for row in draft.shelves if _place(row)[:2] == (aisle, bay)]
    positions = [row for row in draft.positions if _place(row)[:2] == (aisle, bay)]
    if not boards or (not positions and draft.settings.get("shelves_assumed") is True):
        board = Row({"aisle": aisle, "bay": bay, "width_cm": width_cm})
        return ScannedBay(aisle, bay, (ScannedShelf(board),), is_new=True)
    boards.sort(key=lambda row: -_place(row)[2])
    found = ScannedBay(aisle, bay, tuple(map(ScannedShelf, boards)), is_new=False)
    for index, board in enumerate(boards):
        own = [read_row(POSITIONS, row).value for row in positions if _place(row) == _place(board)]
        own = [fields for fields in own if fields and fields["facings"]]
        if order := next((key for key in ("x_mm", "position") if all(key in fields for fields in own)), None):
            own.sort(key=lambda fields: fields[order])
        found = found.with_scans(index, (Scan(fields["sku"], fields["facings"]) for fields in own))
    return found


def next_bay(draft: Draft) -> tuple[str, int]:
    """The first described bay with no positions; else the one after the last."""
    scanned = {_place(row)[:2] for row in draft.positions}
    bays = [_place(row)[:2] for row in draft.shelves if row.cells]
    aisle, last = max((bay for bay in bays if bay[0] == bays[-1][0]), default=("A", 0))
    return next((bay for bay in bays if bay not in scanned), (aisle, last + 1))


class BayWidths:
    """The widths of a bay's packs: those that the draft gives, and estimates for the others."""

    def __init__(self, draft: Draft, catalogue: Catalogue, aisle: str, bay: int) -> None:
        self._rows, self._before = catalogue.rows, read_bay(draft, aisle, bay)
        self._outside = {row.text("sku") for row in draft.positions if _place(row)[:2] != (aisle, bay)}
        self.gap_mm = read_row(SETTINGS, draft.settings).fields.get("finger_gap_mm", 0)

    def changed(self, bay: ScannedBay) -> list[ScannedShelf]:
        return [shelf for shelf in bay.shelves if shelf not in self._before.shelves]

    def known(self, bay: ScannedBay) -> dict[str, int]:
        """An earlier estimate is made again, unless a shelf that stays as it was depends on it."""
        changed = self.changed(bay)
        fixed = self._outside | {scan.sku for shelf in bay.shelves if shelf not in changed for scan in shelf.scans}
        skus = {scan.sku for shelf in bay.shelves for scan in shelf.scans} & self._rows.keys()
        fields = {sku: read_row(ITEMS, self._rows[sku]).fields for sku in skus}
        return {
            sku: own["width_mm"]
            for sku, own in fields.items()
            if "width_mm" in own and (sku in fixed or not own.get("width_estimated"))
        }

    def estimates(self, bay: ScannedBay) -> dict[str, int]:
        """The room that a full shelf has left, shared among its facings of unknown width by their bulk.

        The most crowded shelf goes first, so that an item on two shelves overflows neither.
        """
        known, bulk = self.known(bay), self._bulk(bay)
        found: dict[str, int] = {}

        def share(shelf: ScannedShelf) -> tuple[float, list[str]]:
            """The width that a pack of middling bulk would have there, and the packs that have none."""
            widths = known | found
            unknown = [scan for scan in shelf.scans if scan.sku not in widths]
            room = shelf.width_mm - self.gap_mm * (len(shelf.scans) - 1)
            room -= sum(scan.facings * widths.get(scan.sku, 0) for scan in shelf.scans)
            return room / (sum(scan.facings * bulk[scan.sku] for scan in unknown) or 1), [scan.sku for scan in unknown]

        for full in (True, False):
            usual = median([width / bulk[sku] for sku, width in (known | found).items()] or [USUAL_WIDTH_MM])
            while shares := [each for shelf in bay.shelves if shelf.full == full and (each := share(shelf))[1]]:
                width, skus = min(shares)
                # Where the known widths leave no room, some of them are wrong, and the shelf says nothing.
                width = usual if width < _NARROWEST_MM else width if full else min(width, usual)
                found |= {sku: max(1, int(width * bulk[sku])) for sku in skus}
        return found

    def _bulk(self, bay: ScannedBay) -> dict[str, float]:
        """Each pack's likely width against the bay's middling one: the cube root of its size, where that is told."""
        skus, sides = {scan.sku for shelf in bay.shelves for scan in shelf.scans}, {}
        for sku in skus & self._rows.keys():
            row = self._rows[sku]
            kg = usable_number(ITEMS, row, "weight_kg") or weight_in(row.text("size")) or weight_in(row.text("name"))
            if kg:
                sides[sku] = kg ** (1 / 3)
        middle = median(sides.values()) if sides else 1.0
        return {sku: min(_MOST_BULK, max(1 / _MOST_BULK, sides.get(sku, middle) / middle)) for sku in skus}


def with_bay(draft: Draft, bay: ScannedBay, partial: bool) -> Draft:
    """The draft with this bay's positions, and its shelves and estimated widths where it lacked them.

    `partial` says that other bays are still to be scanned. A shelf that was not touched keeps its rows.
    """
    draft = with_unscanned_recorded(draft)
    catalogue = Catalogue(draft)
    measure = BayWidths(draft, catalogue, bay.aisle, bay.bay)
    if bay.is_new:
        used = max((index for index, shelf in enumerate(bay.shelves) if shelf.scans), default=0) + 1
        boards = (shelf.board.with_cells({"shelf": used - index}) for index, shelf in enumerate(bay.shelves[:used]))
        bay = replace(bay, shelves=tuple(replace(bay.shelves[index], board=row) for index, row in enumerate(boards)))
    changed, estimates = measure.changed(bay), measure.estimates(bay)
    widths, places = measure.known(bay) | estimates, {_place(shelf.board) for shelf in changed}
    positions = [row for row in draft.positions if _place(row) not in places]
    for shelf in reversed(changed):
        positions += _position_rows(shelf, widths, catalogue, measure.gap_mm)
    touched = {row.text("sku") for row in (*draft.positions, *positions) if _place(row) in places}
    after = replace(
        draft,
        shelves=_with_boards(draft, bay),
        positions=tuple(positions),
        settings=draft.settings.with_cells({"positions_partial": partial}),
    )
    after = replace(after, items=_item_rows(after, bay, touched, estimates))
    return with_unscanned_recorded(after) if partial else with_all_scanned(after)


def is_partly_scanned(draft: Draft) -> bool:
    """Whether the positions leave out a part of the shop, as they do before the first scan."""
    return not any(row.cells for row in draft.positions) or positions_are_partial(draft, read_items(draft))


def _with_boards(draft: Draft, bay: ScannedBay) -> tuple[Row, ...]:
    """The bay's rows go where they were, or else after their aisle's."""
    rows = [(_place(row)[:2], row) for row in draft.shelves]
    own = [index for index, (place, _) in enumerate(rows) if place == (bay.aisle, bay.bay)]
    aisle = [index + 1 for index, (place, _) in enumerate(rows) if place[0] == bay.aisle]
    at = own[0] if own else max(aisle, default=len(rows))
    others = [row for place, row in rows if place != (bay.aisle, bay.bay)]
    return (*others[:at], *(shelf.board for shelf in reversed(bay.shelves)), *others[at:])


def _position_rows(shelf: ScannedShelf, widths: dict[str, int], catalogue: Catalogue, gap_mm: int) -> list[Row]:
    rows, x_mm, after_stray = [], 0, False
    aisle, bay, number = _place(shelf.board)
    for position, scan in enumerate(shelf.scans, 1):
        cells: dict[str, Cell] = {"sku": scan.sku, "aisle": aisle, "bay": bay, "shelf": number, "facings": scan.facings}
        # An unknown code has no width in the data, so the pack after it must say where it starts.
        rows.append(Row().with_cells({**cells, "position": position, "x_cm": x_mm / 10 if after_stray else None}))
        x_mm, after_stray = x_mm + scan.facings * widths[scan.sku] + gap_mm, scan.sku not in catalogue.rows
    return rows


def _item_rows(draft: Draft, bay: ScannedBay, touched: set[str], estimates: dict[str, int]) -> tuple[Row, ...]:
    """The items, with what the scan has shown of them: facings, widths, barcodes and the fixture they stand on."""
    facings: Counter[str] = Counter()
    for row in draft.positions:
        facings[row.text("sku")] += int(usable_number(POSITIONS, row, "facings") or 0)
    fixtures = {scan.sku: shelf.board.text("fixture") for shelf in bay.shelves for scan in shelf.scans}
    categories = read_categories(draft)
    rows = []
    for row in draft.items:
        row = _with_links(row, bay.barcodes)
        if (sku := row.text("sku")) in touched:
            cells: dict[str, Cell] = {}
            if row.get("current_facings") is not None:
                cells["current_facings"] = min(MOST_FACINGS, facings[sku])
            if sku in estimates:
                cells |= {"width_cm": estimates[sku] / 10, "width_estimated": True}
                # It may have been set aside only for want of a width.
                reading = read_row(ITEMS, row.with_cells(cells))
                cells |= {"set_aside": None} if reading.value and row.get("width_cm") is None else {}
            stated = row.get("fixture") or categories.get(row.text("category"), {}).get("fixture")
            if bay.is_new and not stated and fixtures.get(sku, "").casefold() not in ("", PLAIN_SHELF):
                cells["fixture"] = fixtures[sku]
            row = row.with_cells(cells) if cells else row
        rows.append(row)
    return tuple(rows)


def _with_links(row: Row, links: tuple[tuple[str, str], ...]) -> Row:
    """An item with the codes that were linked to it added to its Other codes. The till's Barcode stays as it is."""
    own = [code for sku, code in links if sku == row.text("sku")]
    if not own:
        return row
    return row.with_cells({"other_codes": ", ".join(dict.fromkeys([*codes_in(row.get("other_codes")), *own]))})


def _place(row: Row) -> tuple[str, int, int]:
    bay, shelf = (int(usable_number(SHELVES, row, key) or 0) for key in ("bay", "shelf"))
    return row.text("aisle"), bay, shelf
