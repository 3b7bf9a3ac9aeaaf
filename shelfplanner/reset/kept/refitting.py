"""Move a bay's boards: close them up on their notches, so that a lineup gets a second board or a taller one.

Lineups keep their order from the floor up. A dynamic program over the notches weighs what each gains against the work
of emptying the boards that move.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from shelfplanner.reset.kept.lineups import Lines, Lineup, Slot
from shelfplanner.reset.kept.worth import Worth
from shelfplanner.rules.fit import Fit
from shelfplanner.rules.stock import stock_needs
from shelfplanner.rules.supply import stack_height, units_per_facing
from shelfplanner.store.boards import BayKey, bay_levels, notches
from shelfplanner.store.values import Board

# No board is hung closer than this below another: a hand must get in.
_LEAST_CLEAR_MM = 100
# A stack is lowered only while the stock still lasts this many times the days that careful planning keeps.
_STOCK_MARGIN = 1.5


class _Part(NamedTuple):
    """What one board of the new bay holds, and the clear height that this needs."""

    slots: list[Slot]
    clear_mm: int


class _Option(NamedTuple):
    """What may become of one lineup: no board, one or two."""

    parts: tuple[_Part, ...]
    # If its own board stays where it is, and if not.
    worth_staying: float
    worth_moving: float
    # It needs no headroom between today's two boards, since it stands there already.
    fits_today: bool = False


class _Hung(NamedTuple):
    """A board of the new bay."""

    level: int
    # The number of today's lineup that it takes over, or a part of.
    origin: int
    slots: list[Slot]


@dataclass(frozen=True)
class _Refit:
    """One way to hang a bay's boards."""

    lineups: list[Lineup]
    gain: float
    added: int
    # The items and boards that move.
    changes: int


def adjustable_bays(lines: Lines, lineups: list[Lineup]) -> dict[BayKey, list[Lineup]]:
    """The bays whose boards can move, each with its lineups from the lowest.

    Such a bay lies wholly in the section, its clear heights are known, and it has no pillar, pin or unknown pack.
    """
    shelves = lines.scope.shelves
    found: dict[BayKey, list[Lineup]] = defaultdict(list)
    for lineup in sorted(lineups, key=lambda each: each.board.key):
        board = lineup.board
        has_all_runs = lineup.today and len(lineup.today.runs) == len(shelves.on_board[board.key])
        if board.height_mm and lineup.span == (0, board.width_mm) and has_all_runs and not shelves.strays[board.key]:
            found[lineup.bay].append(lineup)
    boards = Counter(key[:2] for key in shelves.boards)
    return {bay: own for bay, own in found.items() if len(own) == boards[bay]}


def refit_bays(
    lines: Lines, lineups: list[Lineup], bays: dict[BayKey, list[Lineup]], worth: Worth, spare: float, changes: float
) -> list[Lineup]:
    """The lineups once these bays are hung in the way that pays best, with at most `spare` more boards."""
    offers = {bay: _Bay(lines, own, worth).refits() for bay, own in bays.items()}
    chosen = {bay: own[0] for bay, own in offers.items()}
    # Step by step, take the improvement that gains most for each further board.
    while True:
        steps = [
            ((refit.gain - now.gain) / max(refit.added - now.added, 0.5), bay, number)
            for bay, now in chosen.items()
            for number, refit in enumerate(offers[bay])
            if refit.gain > now.gain and refit.added - now.added <= spare and refit.changes - now.changes <= changes
        ]
        if not steps:
            break
        _, bay, number = max(steps)
        spare -= offers[bay][number].added - chosen[bay].added
        changes -= offers[bay][number].changes - chosen[bay].changes
        chosen[bay] = offers[bay][number]
    others = [lineup for lineup in lineups if lineup.bay not in bays]
    return others + [lineup for refit in chosen.values() for lineup in refit.lineups]


class _Bay:
    """The ways to hang one bay's boards."""

    def __init__(self, lines: Lines, lineups: list[Lineup], worth: Worth) -> None:
        self._lines = lines
        self._lineups = lineups
        self._worth = worth
        self._store = lines.scope.shelves.model.store
        self._boards = [lineup.board for lineup in lineups]
        self._levels = bay_levels(self._boards, self._store.board_thickness_mm)
        self._notches = notches(self._boards, self._store)

    def refits(self) -> list[_Refit]:
        """The bay as it is, and then the best way for each number of boards that pays and keeps the rules."""
        as_is = [replace(lineup, slots=self._under(lineup.slots, lineup.board)) for lineup in self._lineups]
        found = [_Refit(as_is, 0.0, 0, 0)]
        options = [list(self._options(number)) for number in range(len(as_is))]
        today = sum(own[0].worth_staying for own in options)
        for added, (worth, hung) in self._best_by_boards_added(options).items():
            moves = len({board.level for board in hung} - set(self._levels))
            if worth > today + 1e-9 and (lineups := self._hang(hung)):
                moved = sum(slot.is_moved for lineup in lineups for slot in lineup.slots)
                found.append(_Refit(lineups, worth - today, max(added, 0), moved + moves))
        return found

    def _best_by_boards_added(self, options: list[list[_Option]]) -> dict[int, tuple[float, list[_Hung]]]:
        """For each change in the number of boards: the most that the bay can earn, and its boards then."""
        # By the level at which the next board would hang, and the number of boards added so far.
        states: dict[tuple[int, int], tuple[float, list[_Hung]]] = {(0, 0): (0.0, [])}
        for number, own in enumerate(options):
            reached: dict[tuple[int, int], tuple[float, list[_Hung]]] = {}
            for (floor, added), (worth, hung) in states.items():
                for option in own:
                    earned = option.worth_staying if floor == self._levels[number] else option.worth_moving
                    for levels in self._hangings(number, floor, option):
                        boards = [_Hung(at, number, part.slots) for at, part in zip(levels, option.parts, strict=False)]
                        moves = sum(board.level not in self._levels for board in boards) + (not boards)
                        total = worth + earned - moves * self._board_cost
                        state = levels[-1], added + len(boards) - 1
                        if state not in reached or total > reached[state][0]:
                            reached[state] = total, hung + boards
            states = reached
        return {added: found for (level, added), found in states.items() if level == self._levels[-1]}

    @property
    def _board_cost(self) -> float:
        """A change's price. Where work is free it is still a little, so that no board moves for nothing."""
        return max(self._lines.model.change_cost, 1e-6)

    def _hangings(self, number: int, floor: int, option: _Option) -> list[tuple[int, ...]]:
        """The levels worth trying for an option's boards, and for the board above them."""
        hangings: list[tuple[int, ...]] = [(floor,)]
        for part in option.parts:
            rise = part.clear_mm + self._store.board_thickness_mm
            hangings = [(*levels, level) for levels in hangings for level in self._levels_from(levels[-1] + rise)]
        if option.fits_today and floor == self._levels[number]:
            hangings.append((floor, self._levels[number + 1]))
        return hangings

    def _levels_from(self, lowest: int) -> list[int]:
        """Where a board may hang at this level or above: on the first notch, or where one hangs today."""
        first = [notch for notch in self._notches if notch >= lowest][:1]
        return first + [level for level in self._levels if level >= lowest]

    def _options(self, number: int) -> Iterator[_Option]:
        """What may become of a lineup. The first keeps the packs that fit its board today."""
        lineup = self._lineups[number]
        length = lineup.length
        slots = self._lines.lasting(lineup.slots)
        fitting = [slot for slot in slots if not self._is_too_tall(slot, lineup.board)]
        # The price of taking off what must go is paid in every option, and what is left out sends its shoppers on.
        for own in (fitting, slots) if fitting != slots else (slots,):
            rest = sum(float(self._worth.of(slot.item, 0)) for slot in slots if slot not in own)
            worths = self._worth.in_place(own, length) + rest, self._worth.set_out(own, length) + rest
            yield _Option((self._part(own, lineup.board),), *worths, fits_today=own is fitting or fitting == slots)
        if split := self._worth.best_split(slots, (length, length), lambda left, right: True):
            # The taller packs stay below.
            halves = (self._part(half, lineup.board) for half in (split.left, split.right))
            yield _Option(tuple(sorted(halves, key=lambda part: -part.clear_mm)), split.worth, split.worth)
        if number and not slots:
            yield _Option((), 0.0, 0.0)

    def _part(self, slots: list[Slot], board: Board) -> _Part:
        return _Part(slots, max([_LEAST_CLEAR_MM, *(self._clear_for(slot, board) for slot in slots)]))

    def _clear_for(self, slot: Slot, board: Board) -> int:
        """The clear height that an item needs. A pack of unknown height keeps all that it has today."""
        item = self._lines.items[slot.item]
        if not item.height_mm:
            return board.height_mm or 0
        return item.height_mm * self._stack_needed(slot.item, board) + self._store.headroom_mm

    def _stack_needed(self, index: int, board: Board) -> int:
        """How much of today's stack an item must keep, so that giving up the rest costs it no stock that it needs."""
        lines = self._lines
        item = lines.items[index]
        stack = stack_height(item, board)
        units = units_per_facing(item, board)
        if stack == 1 or not units or stock_needs(lines.model).ruled[index]:
            return stack
        facings = max(1, lines.model.min_facings[index], *(each.least[index] for each in lines.safeguards))
        a_day = self._worth.units(index, facings) / self._store.period_days
        wanted = _STOCK_MARGIN * self._store.cut_to_days * a_day
        return min(stack, max(1, math.ceil(wanted * stack / (units * facings))))

    def _is_too_tall(self, slot: Slot, board: Board) -> bool:
        return (self._lines.items[slot.item].height_mm or 0) > (board.height_mm or 0)

    def _under(self, slots: list[Slot], board: Board) -> list[Slot]:
        """The slots for a board that may be too low for some: those stay without growing, or do not come in."""
        return [
            replace(slot, is_barred=True) if self._is_too_tall(slot, board) else slot
            for slot in slots
            if slot.stays or not self._is_too_tall(slot, board)
        ]

    def _hang(self, hung: list[_Hung]) -> list[Lineup] | None:
        """The lineups on these boards. None if a rule, as on weight or shelf numbers, bars an item from its own."""
        lineups = []
        ceilings = [*(board.level for board in hung[1:]), self._levels[-1]]
        for number, (each, ceiling) in enumerate(zip(hung, ceilings, strict=True)):
            origin = self._lineups[each.origin]
            # Only the base may be deeper than the other boards.
            like = self._boards[min(max(each.origin, 1), len(self._boards) - 1)]
            if each.level in self._levels:
                like = self._boards[self._levels.index(each.level)]
            clear = ceiling - each.level - self._store.board_thickness_mm
            board = replace(origin.board, shelf=self._boards[0].shelf + number, height_mm=clear, depth_mm=like.depth_mm)
            if each.level == self._levels[each.origin]:
                gone = {slot for other in hung if other is not each for slot in other.slots}
                slots = self._under([slot for slot in origin.slots if slot not in gone], board)
                lineups.append(replace(origin, board=board, slots=slots))
            else:
                lineups.append(Lineup(board, origin.span, origin.category, [slot.moved() for slot in each.slots]))
        fit = Fit(replace(self._store, boards=tuple(lineup.board for lineup in lineups)))
        for lineup in lineups:
            for slot in self._lines.lasting(lineup.slots):
                if not slot.is_barred and fit.misfit(self._lines.items[slot.item], lineup.board):
                    return None
        return lineups
