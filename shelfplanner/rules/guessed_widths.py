"""The few guessed widths that decide whether a plan fits its shelves.

Today's packs do fit, whatever their widths. So on a full board only the facings that come and go can make it overflow,
and two packs of one brand and size cancel. A plan that fills a gap, or knows no positions, rests on every guess there.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from shelfplanner.demand.model import Model, item_refs
from shelfplanner.notes import Note
from shelfplanner.rules.arrangement import Arrangement
from shelfplanner.store.traits import kind_numbers, traits_of

# A guessed width may well be this far out: on real packs, two in five are over a quarter out.
_ERROR = 0.4
# Packs give, and a row is seldom tight, so a board takes this share more than is planned.
_GIVE = 0.02
# Nobody measures more in one go, so the rest wait for the next plan.
MOST_ASKED = 30


class WidthsDecideFit(Note):
    template = "Whether this plan fits depends on guessed widths. Measure these packs, and plan again: {packs}."
    # All of them, where a list of items would name only the first few.
    packs: str


class WidthDoubt(NamedTuple):
    """One pack to measure."""

    # The indices of the items that come in this pack. The first is the one to measure.
    items: tuple[int, ...]
    # The board on which its width matters most; None where the plan has no boards.
    board: tuple[str, int, int] | None
    # How much length is in doubt there.
    doubt_mm: float


class _Space(NamedTuple):
    """A board, or without boards a category's length, with the facings by item that it holds."""

    board: tuple[str, int, int] | None
    length_mm: int
    # None where it is not known what stands there today.
    before: Counter[int] | None
    after: Counter[int]


def width_doubts(shelves: Arrangement) -> list[WidthDoubt]:
    """The packs to measure before the plan is carried out, the most doubtful first."""
    model = shelves.model
    packs = _guessed_packs(model)
    found: dict[tuple[int, ...], WidthDoubt] = {}
    for space in _spaces(shelves) if packs else ():
        for doubt in _doubts(model, space, packs):
            pack = packs[doubt.items[0]]
            if pack not in found or doubt.doubt_mm > found[pack].doubt_mm:
                found[pack] = doubt
    return sorted(found.values(), key=lambda doubt: -doubt.doubt_mm)[:MOST_ASKED]


def warnings(shelves: Arrangement) -> Iterator[Note]:
    """A note that names every pack to measure, if there is any."""
    if doubts := width_doubts(shelves):
        named = item_refs(shelves.model.store, (doubt.items[0] for doubt in doubts))
        yield WidthsDecideFit(", ".join(map(str, named)))


def _guessed_packs(model: Model) -> dict[int, tuple[int, ...]]:
    """For each item of guessed width, all the items in the same pack: one kind, brand and size."""
    store = model.store
    guessed = [index for index, item in enumerate(store.items) if "width_cm" in item.guessed and not item.elsewhere]
    if not guessed:
        return {}
    traits = traits_of(store)
    kinds = kind_numbers(store)
    alike: dict[Hashable, list[int]] = defaultdict(list)
    for index in guessed:
        own = traits[index]
        alike[(kinds[index], own.brand.casefold(), own.size) if own.brand and own.size else index].append(index)
    return {index: pack for pack in map(tuple, alike.values()) for index in pack}


def _spaces(shelves: Arrangement) -> Iterator[_Space]:
    """The spaces whose contents the plan changes."""
    model = shelves.model
    today = model.current_facings
    if shelves.is_placed:
        before: dict[object, Counter[int]] = defaultdict(Counter)
        after: dict[object, Counter[int]] = defaultdict(Counter)
        for contents, runs in ((before, model.store.positions), (after, shelves.placements or ())):
            for run in runs:
                contents[run.board][model.index_of[run.sku]] += run.facings
        for board in shelves.boards:
            if after[board.key] and after[board.key] != before[board.key]:
                known = before[board.key] if model.store.positions else None
                yield _Space(board.key, board.usable_mm, known, after[board.key])
    elif today is not None:
        for members in model.members:
            if (shelves.facings[members] != today[members]).any():
                old, new = (Counter({n: int(each[n]) for n in members.tolist()}) for each in (today, shelves.facings))
                yield _Space(None, max(_length(model, old), _length(model, new)), old, new)


def _doubts(model: Model, space: _Space, packs: dict[int, tuple[int, ...]]) -> Iterator[WidthDoubt]:
    """The packs of one space, the most doubtful first, until what is left in doubt would fit all the same."""
    give = _GIVE * space.length_mm
    planned = _length(model, space.after)
    facings = Counter(space.after)
    takes_gap = space.before is None or (space.board and planned > _length(model, space.before) + give)
    if space.before and not takes_gap:
        facings.subtract(space.before)
    by_pack: Counter[tuple[int, ...]] = Counter()
    for index, count in facings.items():
        if index in packs:
            by_pack[packs[index]] += count * int(model.width[index])
    errors = sorted(((_ERROR * abs(length), pack) for pack, length in by_pack.items()), reverse=True)
    spare = max(0, space.length_mm - planned) + give
    for asked, (error, pack) in enumerate(errors):
        # The errors of different packs are independent.
        if math.hypot(*(each for each, _ in errors[asked:])) <= spare:
            return
        first = max(pack, key=lambda index: abs(facings[index]))
        yield WidthDoubt((first, *(index for index in pack if index != first)), space.board, error)


def _length(model: Model, facings: Counter[int]) -> int:
    return sum(count * int(model.width[index]) for index, count in facings.items())
