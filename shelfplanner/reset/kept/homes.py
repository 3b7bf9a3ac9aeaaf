"""Give a lineup to each item that lacks one: lines that may come in, and those that a rule bars from their board."""

import math
from collections import defaultdict
from collections.abc import Container
from dataclasses import replace
from itertools import groupby

import numpy as np

from shelfplanner.reset.kept.lineups import Lines, Lineup, Slot, extra_facings
from shelfplanner.rules.fit import TooDeep, TooTall, TooWide
from shelfplanner.rules.linear import called_for

# Lines that fill bare boards get about this many facings each, where there are boards enough.
_USUAL_FACINGS = 2


def give_homes(lines: Lines, lineups: list[Lineup], adjustable: Container[tuple[str, int]] = ()) -> None:
    """Change the lineups so that every item that could be stocked is in one that it may stand in, if any will do.

    In the `adjustable` bays a pack may be too tall for now, since their boards can still move.
    """
    _drop_extra_places(lines, lineups)
    _exchange_barred_lineups(lines, lineups)
    barred = _take_out_barred(lines, lineups, adjustable)
    model = lines.model
    is_wanted = (model.base_demand * model.unit_profit > 0) | (model.min_facings > 0) | called_for(model)
    is_absent = lines.scope.movable & (lines.scope.start == 0) & ~lines.is_leaving
    newcomers = [Slot(item) for item in np.flatnonzero(is_absent & is_wanted).tolist()]
    waiting = _stock_bare_boards(lines, lineups, [*(slot.moved() for slot, _ in barred), *newcomers])
    homes = _Homes(lines, lineups, adjustable)
    # Lines that must come in, and then the best sellers, have the first choice.
    waiting.sort(key=lambda slot: (not model.min_facings[slot.item], -model.base_demand[slot.item]))
    homeless = {slot.item for slot in waiting if not homes.place(slot)}
    for slot, lineup in barred:
        if slot.item in homeless and _stays_if_homeless(lines, slot, lineup):
            assert slot.run is not None
            before = [each for each in lineup.slots if each.stays and each.run and each.run.x_mm < slot.run.x_mm]
            lineup.slots.insert(lineup.slots.index(before[-1]) + 1 if before else 0, replace(slot, is_barred=True))


def _drop_extra_places(lines: Lines, lineups: list[Lineup]) -> None:
    """Take out the further places that an item may not have, or that hold more than its most facings."""
    too_many = lines.is_leaving | (extra_facings(lines, lineups) > lines.model.max_facings)
    for lineup in lineups:
        lineup.slots = [
            slot
            for slot in lineup.slots
            if not slot.is_extra or (lines.may_stay(slot.item, lineup.board) and not too_many[slot.item])
        ]


def _exchange_barred_lineups(lines: Lines, lineups: list[Lineup]) -> None:
    """Where a rule bars all that is on a board, let it change places with the nearest board of the bay that suits."""
    for _, group in groupby(sorted(lineups, key=lambda each: each.bay), lambda each: each.bay):
        bay = list(group)
        for lineup in bay:
            own = lines.lasting(lineup.slots)
            if not own or any(lines.may_stay(slot.item, lineup.board) for slot in own):
                continue
            for other in sorted(bay, key=lambda each: abs(each.board.shelf - lineup.board.shelf)):
                pairs = [(slot, other) for slot in own] + [(slot, lineup) for slot in lines.lasting(other.slots)]
                is_alike = 2 * other.length > lineup.length and 2 * lineup.length > other.length
                if is_alike and all(lines.may_join(slot.item, target, must=True) for slot, target in pairs):
                    lineup.slots = [slot.moved() for slot in lines.lasting(other.slots)]
                    other.slots = [slot.moved() for slot in own]
                    break


def _take_out_barred(
    lines: Lines, lineups: list[Lineup], adjustable: Container[tuple[str, int]]
) -> list[tuple[Slot, Lineup]]:
    """Remove the slots whose items may not stand on their board, and return each with its lineup."""
    barred = []
    for lineup in lineups:
        for slot in lines.lasting(lineup.slots):
            reason = lines.misfit(slot.item, lineup.board)
            if reason and not (lineup.bay in adjustable and isinstance(reason, TooTall)):
                lineup.slots.remove(slot)
                barred.append((slot, lineup))
    return barred


def _stays_if_homeless(lines: Lines, slot: Slot, lineup: Lineup) -> bool:
    """Whether a barred item with nowhere to go is left where it is, and named, instead of coming off.

    A pack that is too large by the data, but stands there, more likely has a wrong size.
    """
    reason = lines.misfit(slot.item, lineup.board)
    return lines.model.min_facings[slot.item] > 0 or isinstance(reason, TooTall | TooDeep | TooWide)


def _stock_bare_boards(lines: Lines, lineups: list[Lineup], slots: list[Slot]) -> list[Slot]:
    """Spread over the bare boards the lines that have no kind to join, or boards of their own. Return the others."""
    vacant = [lineup for lineup in lineups if lines.is_vacant(lineup)]
    if not vacant:
        return slots
    reserved = {lineup.board.category for lineup in vacant}
    by_category: dict[str, list[Slot]] = defaultdict(list)
    for slot in sorted(slots, key=lambda slot: (lines.kind[slot.item], lines.brand[slot.item], slot.item)):
        category = lines.items[slot.item].category
        if category in reserved or not lines.kind_has_place[slot.item]:
            by_category[category].append(slot)
    placed = set()
    for category, own in sorted(by_category.items(), key=lambda pair: pair[0] not in reserved):
        open_to = [lineup for lineup in vacant if any(lines.may_join(slot.item, lineup) for slot in own)]
        boards = [lineup for lineup in open_to if lineup.board.category == category]
        width = np.cumsum([lines.model.width[slot.item] for slot in own])
        if not boards and open_to:
            # A bay is filled from the top down, before the next.
            open_to.sort(key=lambda lineup: (lineup.bay, -lineup.board.shelf))
            boards = open_to[: math.ceil(_USUAL_FACINGS * width[-1] / open_to[0].length)]
        for slot, reached in zip(own, width, strict=True) if boards else ():
            share = int((reached - 1) * len(boards) // width[-1])
            if home := next((each for each in boards[share:] + boards if lines.may_join(slot.item, each)), None):
                home.slots.append(slot)
                placed.add(slot)
        vacant = [lineup for lineup in vacant if lines.is_vacant(lineup)]
    return [slot for slot in slots if slot not in placed]


class _Homes:
    """The lineups in which each brand, kind and category stands."""

    def __init__(self, lines: Lines, lineups: list[Lineup], adjustable: Container[tuple[str, int]]) -> None:
        self._lines = lines
        self._adjustable = adjustable
        self._holding: dict[tuple[int, int], dict[Lineup, None]] = defaultdict(dict)
        # The length that is left if every item has one facing.
        self._spare = {lineup: lineup.length for lineup in lineups}
        for lineup in lineups:
            for slot in lines.lasting(lineup.slots):
                self._note(slot.item, lineup)
        self._vacant = list(filter(lines.is_vacant, lineups))

    def place(self, slot: Slot) -> bool:
        """Put an item beside its brand, else its kind, in the roomiest such lineup. False if it has no home."""
        lines = self._lines
        item = slot.item
        must = slot.is_moved or lines.model.min_facings[item] > 0
        brand, kind, category = self._groups(item)
        # A line does not leave its kind merely because that stands outside the section.
        wider = must or not lines.kind_has_place[item]
        choices = [self._holding[brand], self._holding[kind], self._holding[category] if wider else {}]

        def is_safe(lineup: Lineup) -> bool:
            return lines.may_join(item, lineup)

        def is_allowed(lineup: Lineup) -> bool:
            return must and lines.may_join(item, lineup, must=True)

        def could_be_raised(lineup: Lineup) -> bool:
            is_too_low = isinstance(lines.misfit(item, lineup.board), TooTall)
            return slot.run is None and lineup.bay in self._adjustable and is_too_low

        for suits in (is_safe, is_allowed, could_be_raised):
            for holding in (*choices, self._vacant if must else ()):
                if homes := list(filter(suits, holding)):
                    home = max(homes, key=self._spare.__getitem__)
                    home.slots.insert(self._place_in(home, item), slot)
                    self._note(item, home)
                    return True
        return False

    def _groups(self, item: int) -> list[tuple[int, int]]:
        lines = self._lines
        return list(enumerate((lines.brand[item], lines.kind[item], lines.model.category[item])))

    def _note(self, item: int, lineup: Lineup) -> None:
        self._spare[lineup] -= int(self._lines.model.width[item])
        for group in self._groups(item):
            self._holding[group][lineup] = None

    def _place_in(self, lineup: Lineup, item: int) -> int:
        """Where in a lineup an item goes: after its brand's pack of the nearest width, else after its whole kind."""
        lines = self._lines
        others = np.array([slot.item for slot in lineup.slots], np.int64)
        if len(same := np.flatnonzero(lines.brand[others] == lines.brand[item])):
            distance = np.abs(lines.model.width[others[same]] - lines.model.width[item])
            return int(same[distance == distance.min()][-1]) + 1
        for group in (lines.kind, lines.model.category):
            if len(same := np.flatnonzero(group[others] == group[item])):
                return int(same[-1]) + 1
        return len(others)
