"""Record the boards that a plan has moved. A bay's boards and packs are ticked off together, or not at all."""

from collections.abc import Collection
from dataclasses import replace

from shelfplanner.plan import Plan
from shelfplanner.store.columns import POSITIONS, SHELVES
from shelfplanner.store.draft import Draft, Row, row_of
from shelfplanner.store.rows import read_row
from shelfplanner.store.values import Board, Store

Bay = tuple[str, int]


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


def bays_to_rehang(shop: Store, plan: Plan, ticked: Collection[str]) -> set[Bay]:
    """The bays whose boards these ticks move, less any whose boards have been edited since the plan was made."""
    bays = _rehung_bays(plan, ticked)
    return {bay for bay in bays if _boards_in(shop.boards, bay) == _boards_in(plan.store.boards, bay)}


def with_bays_rehung(draft: Draft, plan: Plan, bays: Collection[Bay]) -> Draft:
    """The draft with the plan's boards in these bays. What stands on a board that stays takes its new number."""
    waiting = {bay: _boards_in(plan.boards, bay) for bay in bays}
    top = {bay: boards[-1].shelf for bay, boards in waiting.items()}
    shelves: list[Row] = []
    for row in draft.shelves:
        fields = read_row(SHELVES, row).fields
        bay = fields.get("aisle", ""), fields.get("bay", 0)
        shelves += [row_of(board, SHELVES) for board in waiting.pop(bay, ())] if bay in top else [row]
    numbers = plan.changes.rehanging.shelves
    positions = []
    for row in draft.positions:
        fields = read_row(POSITIONS, row).fields
        key = fields.get("aisle", ""), fields.get("bay", 0), fields.get("shelf", 0)
        if key[:2] in top and key in numbers:
            # The plan's own changes then replace what stood on a board that has moved.
            row = row.with_cells({"shelf": numbers[key] if numbers[key] >= 0 else min(key[2], top[key[:2]])})
        positions.append(row)
    return replace(draft, shelves=tuple(shelves), positions=tuple(positions))


def _rehung_bays(plan: Plan, skus: Collection[str]) -> set[Bay]:
    rehung = {change.bay for change in plan.changes.moved_boards}
    if not rehung:
        return rehung
    changes = (plan.changes.by_sku[sku] for sku in skus if sku in plan.changes.by_sku)
    return rehung & {run.board[:2] for change in changes for run in (*change.before, *change.after)}


def _boards_in(boards: tuple[Board, ...], bay: Bay) -> list[Board]:
    return sorted((board for board in boards if board.key[:2] == bay), key=lambda board: board.shelf)
