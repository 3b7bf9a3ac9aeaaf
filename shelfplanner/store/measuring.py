"""Write measured sizes into the tables, and keep the widths that are still guesses in step with them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from shelfplanner.store.boards import BoardKey
from shelfplanner.store.columns import ITEMS, POSITIONS, SHELVES
from shelfplanner.store.draft import Cell, Draft
from shelfplanner.store.editing import with_changes
from shelfplanner.store.rows import read_row
from shelfplanner.store.values import Placement, Store

# A board with at least this share of its length taken was full when it was scanned.
_FULL = 0.95
# A guess is corrected by at most this factor: beyond it, something else on the shelf is wrong.
_MOST_CORRECTION = 2.0


@dataclass(frozen=True)
class Measures:
    """What the manager measured, in millimetres."""

    # By SKU.
    widths: Mapping[str, int] = field(default_factory=dict)
    depths: Mapping[str, int] = field(default_factory=dict)
    # By aisle and bay, for the boards that have no depth yet.
    bay_depths: Mapping[tuple[str, int], int] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.widths or self.depths or self.bay_depths)


def with_measures(draft: Draft, store: Store, measures: Measures) -> Draft:
    """The draft of `store` with these sizes in it.

    A full shelf stays full: its other guessed widths take up the difference, or a plan would find a false gap.
    """
    runs = defaultdict(list)
    for run in store.positions:
        runs[run.board].append(run)
    touched = {board: own for board, own in runs.items() if any(run.sku in measures.widths for run in own)}
    cells: dict[str, dict[str, Cell]] = defaultdict(dict)
    for sku, width in _corrected_guesses(store, touched, measures.widths).items():
        cells[sku] |= {"width_cm": width / 10, "width_estimated": True}
    for sku, width in measures.widths.items():
        cells[sku] |= {"width_cm": width / 10, "width_estimated": None}
    for sku, depth in measures.depths.items():
        cells[sku]["depth_cm"] = depth / 10
    rows = ((index, row.text("sku")) for index, row in enumerate(draft.items) if row.in_use)
    draft = with_changes(draft, ITEMS.key, {index: cells[sku] for index, sku in rows if sku in cells})
    return _with_bay_depths(_closed_up(draft, store, touched), measures.bay_depths)


def _corrected_guesses(
    store: Store, touched: Mapping[BoardKey, list[Placement]], measured: Mapping[str, int]
) -> dict[str, int]:
    """New guesses for the unmeasured packs on these boards, so that none is overfull and a full one stays so."""
    old = {item.sku: item.width_mm for item in store.items}
    guessed = {item.sku for item in store.items if "width_cm" in item.guessed} - measured.keys()
    lengths = {board.key: board.usable_mm for board in store.boards}
    corrected: dict[str, int] = {}
    for board, runs in touched.items():
        widths = old | corrected | dict(measured)
        free = {run.sku for run in runs if run.sku in guessed and run.sku not in corrected}
        room = lengths[board] - store.finger_gap_mm * (len(runs) - 1)
        before = sum(run.facings * old[run.sku] for run in runs)
        now = sum(run.facings * widths[run.sku] for run in runs)
        in_doubt = sum(run.facings * widths[run.sku] for run in runs if run.sku in free)
        wanted = min(before if before >= _FULL * room else now, room)
        if in_doubt and wanted != now:
            factor = min(max(1 + (wanted - now) / in_doubt, 1 / _MOST_CORRECTION), _MOST_CORRECTION)
            corrected |= {sku: max(1, int(widths[sku] * factor)) for sku in free}
    return corrected


def _closed_up(draft: Draft, store: Store, touched: Mapping[BoardKey, list[Placement]]) -> Draft:
    """The draft in which these boards' runs keep their order but lose their left edges, which the old widths gave."""
    # Only an edge says where the run after an unknown code starts.
    boards = touched.keys() - {run.board for run in store.strays}
    rows = list(draft.positions)
    on_board = defaultdict(list)
    for index, row in enumerate(rows):
        fields = read_row(POSITIONS, row).fields
        if (board := (fields.get("aisle"), fields.get("bay"), fields.get("shelf"))) in boards:
            on_board[board].append((fields.get("x_mm"), index))
    for edges in on_board.values():
        if all(x_mm is not None for x_mm, _ in edges):
            for position, (_, index) in enumerate(sorted(edges), 1):
                rows[index] = rows[index].with_cells({"x_cm": None, "position": position})
    return draft.with_rows(POSITIONS.key, rows)


def _with_bay_depths(draft: Draft, depths: Mapping[tuple[str, int], int]) -> Draft:
    changes = {}
    for index, row in enumerate(draft.shelves):
        fields = read_row(SHELVES, row).fields
        depth = depths.get((fields.get("aisle", ""), fields.get("bay", 0)))
        if depth is not None and "depth_mm" not in fields:
            changes[index] = {"depth_cm": depth / 10}
    return with_changes(draft, SHELVES.key, changes)
