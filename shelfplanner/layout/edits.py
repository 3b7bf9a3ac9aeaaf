"""Changes by hand. Each takes a plan and returns a new one, or raises EditRefused with the reason.

Only what cannot stand on the shelves is refused. A broken rule, such as a category above its maximum, shows in
the new plan's warnings. Without placements, edits work on facings alone, within the store's length.

The item that an edit names is pinned by it, so that the next Optimise keeps it until it is released.

`source` picks one of an item's places. With `make_room`, unpinned neighbours on the board give up their least
profitable facings, though never their last, rather than the edit being refused. With `overfill`, a board that
is still too full takes the packs all the same, and the plan breaks that rule until a later edit ends it.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from shelfplanner.layout import edit_refusals as why
from shelfplanner.layout.edit_refusals import EditRefused, NoRoom
from shelfplanner.layout.edited_shelves import EditedShelves, index_of, ref_of, runs_on
from shelfplanner.plan import Plan
from shelfplanner.store.values import Board, Placement


def move(
    plan: Plan,
    sku: str,
    board: Board,
    x_mm: int | None = None,
    *,
    source: Placement | None = None,
    make_room: bool = False,
    overfill: bool = False,
) -> Plan:
    """Stand all the item's facings, or those of `source`, with their left edge near `x_mm`. Neighbours slide aside."""
    shelves = EditedShelves(plan, make_room, overfill)
    places = shelves.places(sku, source)
    for place in places:
        shelves.take(place)
    shelves.put({sku: sum(place.facings for place in places)}, board, x_mm)
    return _finished(plan, shelves, sku)


def move_together(
    plan: Plan,
    places: Sequence[Placement],
    board: Board,
    x_mm: int | None = None,
    *,
    make_room: bool = False,
    overfill: bool = False,
) -> Plan:
    """Stand several runs side by side in this order, with their left edge near `x_mm`."""
    shelves = EditedShelves(plan, make_room, overfill)
    facings = Counter[str]()
    for place in places:
        shelves.take(*shelves.places(place.sku, place))
        facings[place.sku] += place.facings
    shelves.put(facings, board, x_mm)
    return _finished(plan, shelves, *facings)


def make_room_on(plan: Plan, board: Board) -> Plan:
    """Take facings from the unpinned runs on an overfull board until the rest fit."""
    shelves = EditedShelves(plan)
    shelves.relieve(board)
    return _finished(plan, shelves)


def excess_on(plan: Plan, board: Board) -> int:
    """The length by which a board is too full, finger gaps included; 0 if all fits."""
    runs = runs_on(plan, board, [run for run in plan.placements or () if run.board == board.key], slide_pins=True)
    return sum(max(0, -runs.room(span) - plan.store.finger_gap_mm) for span in runs.spans)


def overfull_since(before: Plan, after: Plan) -> dict[Board, int]:
    """The boards that an edit changed and left too full, each with its excess."""
    changed = {run.board for run in set(before.placements or ()).symmetric_difference(after.placements or ())}
    return {board: excess for board in after.boards if board.key in changed and (excess := excess_on(after, board))}


def swap(plan: Plan, first: Placement, second: Placement, *, make_room: bool = False, overfill: bool = False) -> Plan:
    """Exchange two placements."""
    shelves = EditedShelves(plan, make_room, overfill)
    for place in (first, second):
        shelves.take(*shelves.places(place.sku, place))
    for place, other in ((first, second), (second, first)):
        shelves.put({place.sku: place.facings}, shelves.board(other), other.x_mm)
    return _finished(plan, shelves, first.sku, second.sku)


def add_facing(
    plan: Plan, sku: str, *, source: Placement | None = None, make_room: bool = False, overfill: bool = False
) -> Plan:
    return set_facings(
        plan, sku, int(plan.facings[index_of(plan, sku)]) + 1, source=source, make_room=make_room, overfill=overfill
    )


def remove_facing(plan: Plan, sku: str, *, source: Placement | None = None) -> Plan:
    return set_facings(plan, sku, int(plan.facings[index_of(plan, sku)]) - 1, source=source)


def drop(plan: Plan, sku: str) -> Plan:
    return set_facings(plan, sku, 0)


def set_facings(
    plan: Plan,
    sku: str,
    facings: int,
    *,
    source: Placement | None = None,
    make_room: bool = False,
    overfill: bool = False,
) -> Plan:
    """Give the item this many facings in all."""
    index = index_of(plan, sku)
    change = facings - int(plan.facings[index])
    if facings < 0:
        raise EditRefused(why.NotStocked(ref_of(plan, sku)))
    if change == 0:
        return plan
    if plan.placements is None:
        return _without_shelves(plan, index, facings)
    if change == facings:
        return stock(plan, sku, facings=facings, make_room=make_room, overfill=overfill)
    shelves = EditedShelves(plan, make_room, overfill)
    if change > 0:
        place = max(shelves.places(sku, source), key=shelves.room_beside)
        shelves.take(place)
        shelves.put({sku: place.facings + change}, shelves.board(place), place.x_mm, beside=place)
    else:
        chosen = shelves.places(sku, source)
        for place in sorted(shelves.places(sku), key=lambda place: (place not in chosen, place.facings)):
            fewer = min(-change, place.facings)
            shelves.shrink(place, fewer)
            change += fewer
    return _finished(plan, shelves, sku)


def stock(
    plan: Plan,
    sku: str,
    board: Board | None = None,
    x_mm: int | None = None,
    *,
    facings: int | None = None,
    make_room: bool = False,
    overfill: bool = False,
) -> Plan:
    """Bring in an item that is not stocked: on `board`, or else with its brand or its category."""
    index = index_of(plan, sku)
    item = plan.store.items[index]
    facings = max(1, int(plan.model.min_facings[index]) if facings is None else facings)
    if plan.facings[index]:
        raise EditRefused(why.AlreadyStocked(ref_of(plan, sku)))
    if plan.placements is None:
        return _without_shelves(plan, index, facings)
    choices = [(board, x_mm)] if board else EditedShelves(plan).candidate_boards(item)
    refusals = []
    # A board with room is better than any that must be squeezed, and that is better than one left too full.
    for ways in dict.fromkeys([(False, False), (make_room, False), (make_room, overfill)]):
        shelves = EditedShelves(plan, *ways)
        for candidate, x in choices:
            try:
                shelves.put({sku: facings}, candidate, x)
            except EditRefused as refusal:
                refusals.append(refusal)
            else:
                return _finished(plan, shelves, sku)
    if board:
        raise refusals[-1]
    raise NoRoom(why.CategoryFull(ref_of(plan, sku), item.category, needed_mm=facings * item.width_mm))


def pin(plan: Plan, sku: str, pinned: bool = True) -> Plan:
    """Have the next optimisation keep the item as it is: its facings and its places, or its absence."""
    index_of(plan, sku)
    return _with_pins(plan, {sku}, pinned)


def release_all(plan: Plan) -> Plan:
    """Take every pin out."""
    return _with_pins(plan, pinned_skus(plan), pinned=False)


def pinned_skus(plan: Plan) -> frozenset[str]:
    return plan.pinned | {place.sku for place in plan.placements or () if place.pinned}


def is_pinned(plan: Plan, sku: str) -> bool:
    return sku in pinned_skus(plan)


def _finished(plan: Plan, shelves: EditedShelves, *edited: str) -> Plan:
    """The plan with these shelves, and the edited items pinned. Putting an item back as it stood is no edit."""
    placements = shelves.placements()
    if _unpinned(placements) == _unpinned(plan.placements or ()):
        return plan
    return _with_pins(replace(plan, facings=shelves.facings(), placements=placements), edited)


def _unpinned(placements: Collection[Placement]) -> set[Placement]:
    return {replace(place, pinned=False) if place.pinned else place for place in placements}


def _with_pins(plan: Plan, skus: Collection[str], pinned: bool = True) -> Plan:
    """A placed item carries its pin on its placements, and any other is listed in `plan.pinned`."""
    placements = plan.placements and tuple(replace(p, pinned=pinned) if p.sku in skus else p for p in plan.placements)
    listed = plan.pinned.union(skus) if pinned else plan.pinned.difference(skus)
    return replace(plan, placements=placements, pinned=listed - {place.sku for place in placements or ()})


def _without_shelves(plan: Plan, index: int, count: int) -> Plan:
    item = plan.store.items[index]
    needed, free = (count - int(plan.facings[index])) * item.width_mm, plan.model.shelf_length - plan.width_mm
    if needed > max(free, 0):
        raise EditRefused(why.StoreFull(ref_of(plan, item.sku), needed_mm=needed, free_mm=max(free, 0)))
    facings = plan.facings.copy()
    facings[index] = count
    return _with_pins(replace(plan, facings=facings), {item.sku})
