"""Record the boards that a plan has moved. A bay's boards and packs are ticked off together, or not at all."""

from collections.abc import Collection
from dataclasses import replace

from shelfplanner.plan import Plan
from shelfplanner.store.boards import BayKey, BoardKey, boards_in
from shelfplanner.store.columns import POSITIONS, SHELVES
from shelfplanner.store.draft import Draft, Row, row_of
from shelfplanner.store.rows import read_row
from shelfplanner.store.values import Placement, Store


def with_whole_bays(plan: Plan, ticked: Collection[str]) -> set[str]:
    """The ticked SKUs, and all others that change in a bay whose boards move with them."""
    found = set(ticked)
    bays_of = {change.sku: _rehung_bays(plan, [change.sku]) for change in plan.changes.changes}
    while True:
        bays = _rehung_bays(plan, found)
        more = {sku for sku, own in bays_of.items() if own & bays} - found
        if not more:
            return found
        found |= more


def bays_to_rehang(shop: Store, plan: Plan, ticked: Collection[str]) -> set[BayKey]:
    """The bays whose boards these ticks move, less any whose boards have been edited since the plan was made."""
    bays = _rehung_bays(plan, ticked)
    return {bay for bay in bays if boards_in(shop.boards, bay) == boards_in(plan.store.boards, bay)}


def rehung_store(shop: Store, plan: Plan, bays: Collection[BayKey]) -> Store:
    """The store as `with_bays_rehung` leaves it, without the time that checking a draft takes."""
    if not bays:
        return shop
    kept = (board for board in shop.boards if board.key[:2] not in bays)
    boards = (*kept, *(board for board in plan.boards if board.key[:2] in bays))

    def renumbered(runs: tuple[Placement, ...]) -> tuple[Placement, ...]:
        return tuple(replace(run, shelf=_new_shelf(plan, run.board)) if run.board[:2] in bays else run for run in runs)

    return replace(shop, boards=boards, positions=renumbered(shop.positions), strays=renumbered(shop.strays))


def with_bays_rehung(draft: Draft, plan: Plan, bays: Collection[BayKey]) -> Draft:
    """The draft with the plan's boards in these bays. What stands on a board that stays takes its new number."""
    waiting = {bay: boards_in(plan.boards, bay) for bay in bays}
    shelves: list[Row] = []
    for row in draft.shelves:
        fields = read_row(SHELVES, row).fields
        bay = fields.get("aisle", ""), fields.get("bay", 0)
        shelves += [row_of(board, SHELVES) for board in waiting.pop(bay, ())] if bay in bays else [row]
    positions = []
    for row in draft.positions:
        fields = read_row(POSITIONS, row).fields
        key = fields.get("aisle", ""), fields.get("bay", 0), fields.get("shelf", 0)
        if key[:2] in bays:
            row = row.with_cells({"shelf": _new_shelf(plan, key)})
        positions.append(row)
    return replace(draft, shelves=tuple(shelves), positions=tuple(positions))


def _new_shelf(plan: Plan, key: BoardKey) -> int:
    """The shelf number that today's packs get. The plan's own changes then replace those on a board that has moved."""
    number = plan.changes.rehanging.shelves.get(key, key[2])
    return number if number >= 0 else min(key[2], boards_in(plan.boards, key[:2])[-1].shelf)


def _rehung_bays(plan: Plan, skus: Collection[str]) -> set[BayKey]:
    rehung = {change.bay for change in plan.changes.moved_boards}
    if not rehung:
        return rehung
    changes = (plan.changes.by_sku[sku] for sku in skus if sku in plan.changes.by_sku)
    return rehung & {run.board[:2] for change in changes for run in (*change.before, *change.after)}
