"""The few sizes worth asking for before a plan is carried out."""

from dataclasses import dataclass
from typing import NamedTuple

from shelfplanner.plan import Plan
from shelfplanner.rules.guessed_widths import MOST_ASKED, WidthDoubt, width_doubts
from shelfplanner.rules.safeguards import cautious_units
from shelfplanner.rules.stock import stock_needs
from shelfplanner.store.values import Board


class TightStock(NamedTuple):
    """A line that may run out too soon, and whose facing holds an unknown number of packs."""

    item: int
    board: Board
    # The cautious guess of what a facing holds, and the days that the line's facings would then last.
    units: int
    days: float


@dataclass(frozen=True)
class SizeQuestions:
    """What to ask: the widths that decide the fit, and the depths that decide whether stock lasts."""

    widths: tuple[WidthDoubt, ...] = ()
    tight: tuple[TightStock, ...] = ()
    # The aisle and number of each bay with a pack to ask about, and no depth.
    bays: tuple[tuple[str, int], ...] = ()

    def __bool__(self) -> bool:
        return bool(self.widths or self.tight or self.bays)


def size_questions(plan: Plan) -> SizeQuestions:
    """The questions for a plan. There are none where it changes nothing, or rests on no guess that matters."""
    widths = width_doubts(plan.arrangement)
    short = _short_of_stock(plan)
    asked = {doubt.board[:2] for doubt in widths if doubt.board} | {each.board.key[:2] for each in short}
    bays = dict.fromkeys(board.key[:2] for board in plan.boards if board.depth_mm is None and board.key[:2] in asked)
    tight = [each for each in short if not plan.store.items[each.item].depth_mm]
    return SizeQuestions(tuple(widths), tuple(tight[:MOST_ASKED]), tuple(bays))


def _short_of_stock(plan: Plan) -> list[TightStock]:
    """The lines that the plan changes, and that by a cautious guess hold too few days of sales. The shortest first."""
    store = plan.store
    needed = stock_needs(plan.model).min_days.clip(min=store.cut_to_days * store.is_careful)
    boards = {board.key: board for board in plan.boards}
    found = []
    for change in plan.changes.changes if store.positions else ():
        if change.kind == "slide" or not change.after:
            continue
        index = plan.model.index_of[change.sku]
        item = store.items[index]
        board = boards[change.after[0].board]
        daily = plan.earnings.units[index] / store.period_days
        if daily <= 0 or (item.depth_mm and board.depth_mm):
            continue
        # A cut line counts if the guess is what stopped the cut.
        facings = change.facings_after - (change.kind == "fewer" and change.facings_after > 1)
        units = cautious_units(item, board)
        days = float(facings * units / daily)
        if days < needed[index]:
            found.append(TightStock(index, board, units, days))
    return sorted(found, key=lambda each: each.days)
