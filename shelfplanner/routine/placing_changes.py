"""Apply some of a plan's changes to the positions as they are now, which may not be those that it was made from."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from shelfplanner.notes import ItemRef, Note
from shelfplanner.plan import Plan
from shelfplanner.store.columns import POSITIONS
from shelfplanner.store.draft import Draft, Row, row_of
from shelfplanner.store.positions import BoardKey
from shelfplanner.store.rows import read_row
from shelfplanner.store.values import Placement, Store


class LeftOverfull(Note):
    template = (
        "That leaves {used_mm} of packs on aisle {aisle}, bay {bay}, shelf {shelf}, which is {width_mm} wide. "
        "Tick off what made room there, or scan the shelf."
    )
    aisle: str
    bay: int
    shelf: int
    used_mm: int
    width_mm: int


class ShelvesGone(Note):
    template = "These stay open, because the shop no longer has the shelves that they were planned on: {items}."
    items: tuple[ItemRef, ...]


class AlsoStandElsewhere(Note):
    template = (
        "These were found on another shelf after the plan was made, and keep that place too: {items}. "
        "If they have left it, scan that shelf."
    )
    items: tuple[ItemRef, ...]


@dataclass(frozen=True)
class PlacedChanges:
    """What ticking off does to the shelves. Everything else stays where it is."""

    # The SKUs whose changes can be applied.
    done: frozenset[str]
    # The boards on which anything changes, each with all of its runs afterwards, from the left.
    boards: Mapping[BoardKey, tuple[Placement, ...]]
    warnings: tuple[Note, ...]


def place_changes(
    shop: Store, plan: Plan, skus: Collection[str], rehung: Collection[tuple[str, int]] = ()
) -> PlacedChanges:
    """Give these items their planned runs in `shop`, on just the boards where the plan changes them.

    In the `rehung` bays, the shop has the plan's boards already.
    """
    moving = {change.bay for change in plan.changes.moved_boards}
    planned, today = _by_sku(plan.placements or ()), _by_sku((*shop.positions, *shop.strays))
    seen = _by_sku((*plan.store.positions, *plan.store.strays))
    known, planned_on = {board.key for board in shop.boards}, {board.key for board in plan.store.boards}
    removed: set[Placement] = set()
    added: list[Placement] = []
    impossible, found_since = set(), set()
    for sku in skus:
        own_boards = {run.board for run in planned[sku]}
        if not plan.store.positions:
            # A first layout does not know where the item stood, so it replaces any place on its own boards.
            changed = own_boards | {run.board for run in today[sku] if run.board in planned_on}
        else:
            changed = plan.changes.by_sku[sku].boards
        if bays := {key[:2] for key in changed} & moving:
            # Shelf numbers have changed there, so all of the item's places in those bays are set anew.
            changed = {key for key in changed if key[:2] not in bays} | {key for key in known if key[:2] in bays}
        if not changed <= known or not bays <= set(rehung):
            impossible.add(sku)
            continue
        removed.update(run for run in today[sku] if run.board in changed)
        added += [replace(run, pinned=False) for run in planned[sku] if run.board in changed]
        if {run.board for run in today[sku]} - changed - {run.board for run in seen[sku]}:
            found_since.add(sku)
    boards = _boards_after(shop, removed, added)
    warnings: list[Note] = [*_overfull(shop, boards)]
    for kind, named in ((ShelvesGone, impossible), (AlsoStandElsewhere, found_since)):
        if refs := tuple(ItemRef(item.sku, item.name) for item in plan.store.items if item.sku in named):
            warnings.append(kind(refs))
    return PlacedChanges(frozenset(skus) - impossible, boards, tuple(warnings))


def with_boards_replaced(draft: Draft, boards: Mapping[BoardKey, tuple[Placement, ...]]) -> Draft:
    """The draft with these runs on these boards. The rows of all other boards stay as they were typed."""
    waiting = dict(boards)
    rows: list[Row] = []
    for row in draft.positions:
        fields = read_row(POSITIONS, row).fields
        key = (fields.get("aisle", ""), fields.get("bay", 0), fields.get("shelf", 0))
        if key in boards:
            rows += [row_of(run, POSITIONS) for run in waiting.pop(key, ())]
        else:
            rows.append(row)
    rows += [row_of(run, POSITIONS) for runs in waiting.values() for run in runs]
    return replace(draft, positions=tuple(rows))


def with_facings_in_place(draft: Draft, facings: Mapping[str, int]) -> Draft:
    """The draft with these facings in the items' own rows of Positions, for a plan that gives no places.

    Facings are taken from an item's last rows, and added to its last. An item without a row gets one only if no
    shelves are described, since the rows then say no more than how many facings there are.
    """
    left = dict(facings)
    last_row = {row.text("sku"): index for index, row in enumerate(draft.positions)}
    rows = []
    for index, row in enumerate(draft.positions):
        if (sku := row.text("sku")) not in left:
            rows.append(row)
            continue
        count = left[sku] if index == last_row[sku] else min(left[sku], read_row(POSITIONS, row).fields["facings"])
        left[sku] -= count
        if count:
            rows.append(row.with_cells({"facings": count}))
    if draft.positions and not draft.has_shelves:
        last = draft.positions[-1].with_cells({"x_cm": None})
        rows += [last.with_cells({"sku": sku, "facings": count}) for sku, count in sorted(left.items()) if count]
    return replace(draft, positions=tuple(rows))


def _by_sku(runs: Iterable[Placement]) -> defaultdict[str, list[Placement]]:
    found = defaultdict(list)
    for run in runs:
        found[run.sku].append(run)
    return found


def _boards_after(
    shop: Store, removed: set[Placement], added: list[Placement]
) -> dict[BoardKey, tuple[Placement, ...]]:
    touched = {run.board for run in (*removed, *added)}
    runs: dict[BoardKey, list[Placement]] = {board.key: [] for board in shop.boards if board.key in touched}
    kept = [run for run in (*shop.strays, *shop.positions) if run.board in touched and run not in removed]
    for run in (*kept, *added):
        runs[run.board].append(run)
    return {key: tuple(sorted(own, key=lambda run: run.x_mm)) for key, own in runs.items()}


def _overfull(shop: Store, boards: Mapping[BoardKey, tuple[Placement, ...]]) -> list[Note]:
    """A note for each board that would hold more than fits, and more than it holds today."""
    width = {item.sku: item.width_mm for item in shop.items}
    today: Counter[BoardKey] = Counter()
    for run in shop.positions:
        today[run.board] += run.facings * width[run.sku]
    notes: list[Note] = []
    for board in shop.boards:
        used = sum(run.facings * width.get(run.sku, 0) for run in boards.get(board.key, ()))
        if used > max(board.usable_mm, today[board.key]):
            notes.append(LeftOverfull(*board.key, used_mm=used, width_mm=board.usable_mm))
    return notes
