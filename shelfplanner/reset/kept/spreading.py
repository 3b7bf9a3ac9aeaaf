"""Fill the boards that would stay bare, each with a part of another lineup: a neighbour's where that can be."""

from dataclasses import replace
from heapq import nlargest

import numpy as np

from shelfplanner.notes import Note
from shelfplanner.reset.kept.lineups import Lines, Lineup, Slot, leaving
from shelfplanner.reset.kept.worth import Split, Worth
from shelfplanner.reset.shelves import Shelves
from shelfplanner.settings import Section
from shelfplanner.store.values import Board

# Of the lineups that do not touch a bare board, only so many of the busiest are tried.
_FAR_LINEUPS = 20


class SectionWidened(Note):
    template = "The empty shelves are filled from {bays}, so the plan covers that too."
    bays: str


def with_lenders(shelves: Shelves, section: Section | None) -> tuple[Section | None, tuple[Note, ...]]:
    """The section, with what it takes to fill its bare bays: lines that have no place, or else a bay's goods."""
    if not section or not (section.aisles or section.bays):
        return section, ()
    model = shelves.model
    store = model.store
    is_leaving = leaving(model)
    busy: dict[tuple[str, int], list[int]] = {}
    for run in store.positions:
        if not is_leaving[index := model.index_of[run.sku]]:
            busy.setdefault(run.board[:2], []).append(index)
    inside = [board for board in store.boards if section.holds_bay(board.aisle, board.bay)]
    bare = [board for board in inside if board.key[:2] not in busy]
    if not bare:
        return section, ()

    def fitting(items: list[int]) -> list[int]:
        return [item for item in items if any(shelves.fit.misfit_at(item, board) is None for board in bare)]

    placed = np.isin(model.category, model.category[[item for items in busy.values() for item in items]])
    homeless = fitting(np.flatnonzero(~placed & ~is_leaving & (shelves.facings == 0)).tolist())
    categories = dict.fromkeys([*section.categories, *(store.items[item].category for item in homeless)])
    section = replace(section, categories=tuple(categories))
    lenders = {bay: own for bay, items in busy.items() if (own := fitting(items))}
    if len(homeless) >= len(bare) or any(section.holds_bay(*bay) for bay in lenders) or not lenders:
        return section, ()
    beside = {(board.aisle, board.bay + step) for board in bare for step in (-1, 1)}
    earning = model.base_demand * model.unit_profit
    lender = max(lenders, key=lambda bay: (bay in beside, earning[lenders[bay]].sum()))
    return replace(section, bays=(*section.bays, lender)), (SectionWidened(f"bay {lender[0]}:{lender[1]}"),)


def fill_bare_boards(lines: Lines, lineups: list[Lineup], worth: Worth, changes: float) -> bool:
    """Share other lineups with the vacant ones, moving at most `changes` items. True if any item moves."""
    vacant = [lineup for lineup in lineups if lines.is_vacant(lineup) and 2 * lineup.length > lineup.board.width_mm]
    filled: list[Lineup] = []
    # What touches a bare board fills it if it can, and a board that is filled can pass some on to the next.
    for may_be_far in (False, True):
        waiting = None
        while vacant and waiting != vacant:
            waiting = list(vacant)
            for bare in waiting:
                lenders = _busiest(lines, lineups, bare) if may_be_far else _touching(lineups, bare)
                offers = [offer for lender in lenders if (offer := _offer(lines, worth, lender, bare))]
                offers = [offer for offer in offers if len(offer[2].left) + len(offer[2].right) <= changes]
                if offers:
                    # A board that was bare itself lends last, or one line would end up with a whole shelf.
                    _, lender, split, left_goes = max(offers, key=lambda offer: (offer[1] not in filled, offer[0]))
                    going = split.left if left_goes else split.right
                    lender.slots = [slot for slot in lender.slots if slot not in going]
                    bare.slots += [slot.moved() for slot in going]
                    changes -= len(split.left) + len(split.right)
                    vacant.remove(bare)
                    filled.append(bare)
    return bool(filled)


def _touching(lineups: list[Lineup], bare: Lineup) -> list[Lineup]:
    """The lineups just above and below a board, and those at its shelf number in the bays beside it."""
    return [lineup for lineup in lineups if _steps(lineup.board, bare.board) == 1]


def _steps(board: Board, other: Board) -> float:
    return abs(board.bay - other.bay) + abs(board.shelf - other.shelf) if board.aisle == other.aisle else np.inf


def _busiest(lines: Lines, lineups: list[Lineup], bare: Lineup) -> list[Lineup]:
    """The lineups with most to gain from more room, of those that could give a bare board anything."""
    earning = lines.model.base_demand * lines.model.unit_profit
    able = (each for each in lineups if any(lines.may_join(slot.item, bare) for slot in each.slots))
    return nlargest(_FAR_LINEUPS, able, key=lambda lineup: sum(earning[slot.item] for slot in lineup.slots))


def _offer(lines: Lines, worth: Worth, lender: Lineup, bare: Lineup) -> tuple[float, Lineup, Split, bool] | None:
    """What a lender gains by its best split with a bare board, that split, and whether its left part goes."""

    def may_go(slots: list[Slot]) -> bool:
        return all(lines.may_join(slot.item, bare) for slot in slots)

    splits = {
        False: worth.best_split(lender.slots, (lender.length, bare.length), lambda _, right: may_go(right)),
        True: worth.best_split(lender.slots, (bare.length, lender.length), lambda left, _: may_go(left)),
    }
    # The part nearer to a neighbouring bay goes there, so that the order along the aisle is kept.
    prefers_left = bare.board.bay < lender.board.bay
    for left_goes in (prefers_left, not prefers_left):
        if split := splits[left_goes]:
            return split.worth - worth.in_place(lines.lasting(lender.slots), lender.length), lender, split, left_goes
    return None
