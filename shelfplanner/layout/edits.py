"""Changes by hand. Each takes a plan and returns a new one, or raises EditRefused with the reason.

Only what cannot stand on the shelves is refused. A broken rule, such as a category above its maximum, shows in
the new plan's warnings. Without placements, edits work on facings alone, within the store's length.

The item that an edit names is pinned by it, so that the next Optimise keeps it until it is released.

`source` picks one of an item's places. With `make_room`, unpinned neighbours on the board give up their least
profitable facings, though never their last, rather than the edit being refused.
"""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import item_refs
from shelfplanner.demand.response import lift
from shelfplanner.errors import ShelfplannerError
from shelfplanner.layout import edit_refusals as why
from shelfplanner.layout.geometry.sliding import BoardRuns
from shelfplanner.layout.geometry.walk import board_key, board_name, boards, placements_by_board
from shelfplanner.notes import ItemRef
from shelfplanner.plan import Plan
from shelfplanner.rules.fit import Fit, Span
from shelfplanner.store.values import Board, Item, Placement


class EditRefused(ShelfplannerError):
    """The edit cannot stand on the shelves."""


class NoRoom(EditRefused):
    """The board is too full. The same edit with `make_room` may succeed."""


def move(
    plan: Plan,
    sku: str,
    board: Board,
    x_mm: int | None = None,
    *,
    source: Placement | None = None,
    make_room: bool = False,
) -> Plan:
    """Stand all the item's facings, or those of `source`, with their left edge near `x_mm`. Neighbours slide aside."""
    shelves = _Shelves(plan, make_room)
    places = shelves.places(sku, source)
    for place in places:
        shelves.take(place)
    shelves.put(sku, sum(place.facings for place in places), board, x_mm)
    return shelves.plan(sku)


def swap(plan: Plan, first: Placement, second: Placement, *, make_room: bool = False) -> Plan:
    """Exchange two placements."""
    shelves = _Shelves(plan, make_room)
    for place in (first, second):
        shelves.take(*shelves.places(place.sku, place))
    for place, other in ((first, second), (second, first)):
        shelves.put(place.sku, place.facings, shelves.board(other), other.x_mm)
    return shelves.plan(first.sku, second.sku)


def add_facing(plan: Plan, sku: str, *, source: Placement | None = None, make_room: bool = False) -> Plan:
    return set_facings(plan, sku, int(plan.facings[_index(plan, sku)]) + 1, source=source, make_room=make_room)


def remove_facing(plan: Plan, sku: str, *, source: Placement | None = None) -> Plan:
    return set_facings(plan, sku, int(plan.facings[_index(plan, sku)]) - 1, source=source)


def drop(plan: Plan, sku: str) -> Plan:
    return set_facings(plan, sku, 0)


def set_facings(
    plan: Plan, sku: str, facings: int, *, source: Placement | None = None, make_room: bool = False
) -> Plan:
    """Give the item this many facings in all."""
    index = _index(plan, sku)
    change = facings - int(plan.facings[index])
    if facings < 0:
        raise EditRefused(why.NotStocked(_ref(plan, sku)))
    if change == 0:
        return plan
    if plan.placements is None:
        return _without_shelves(plan, index, facings)
    if change == facings:
        return stock(plan, sku, facings=facings, make_room=make_room)
    shelves = _Shelves(plan, make_room)
    if change > 0:
        place = max(shelves.places(sku, source), key=shelves.room_beside)
        shelves.take(place)
        shelves.put(sku, place.facings + change, shelves.board(place), place.x_mm, beside=place)
    else:
        chosen = shelves.places(sku, source)
        for place in sorted(shelves.places(sku), key=lambda place: (place not in chosen, place.facings)):
            fewer = min(-change, place.facings)
            shelves.shrink(place, fewer)
            change += fewer
    return shelves.plan(sku)


def stock(
    plan: Plan,
    sku: str,
    board: Board | None = None,
    x_mm: int | None = None,
    *,
    facings: int | None = None,
    make_room: bool = False,
) -> Plan:
    """Bring in an item that is not stocked: on `board`, or else with its brand or its category."""
    index = _index(plan, sku)
    item = plan.store.items[index]
    facings = max(1, int(plan.model.min_facings[index]) if facings is None else facings)
    if plan.facings[index]:
        raise EditRefused(why.AlreadyStocked(_ref(plan, sku)))
    if plan.placements is None:
        return _without_shelves(plan, index, facings)
    choices = [(board, x_mm)] if board else _Shelves(plan).candidate_boards(item)
    refusals = []
    for squeeze in (False, True)[: 1 + make_room]:
        shelves = _Shelves(plan, squeeze)
        for candidate, x in choices:
            try:
                shelves.put(sku, facings, candidate, x)
            except EditRefused as refusal:
                refusals.append(refusal)
            else:
                return shelves.plan(sku)
    if board:
        raise refusals[-1]
    raise NoRoom(why.CategoryFull(_ref(plan, sku), item.category, needed_mm=facings * item.width_mm))


def pin(plan: Plan, sku: str, pinned: bool = True) -> Plan:
    """Have the next optimisation keep the item as it is: its facings and its places, or its absence."""
    _index(plan, sku)
    return _with_pins(plan, {sku}, pinned)


def release_all(plan: Plan) -> Plan:
    """Take every pin out."""
    return _with_pins(plan, pinned_skus(plan), pinned=False)


def pinned_skus(plan: Plan) -> frozenset[str]:
    return plan.pinned | {place.sku for place in plan.placements or () if place.pinned}


def is_pinned(plan: Plan, sku: str) -> bool:
    return sku in pinned_skus(plan)


def _with_pins(plan: Plan, skus: Collection[str], pinned: bool = True) -> Plan:
    """A placed item carries its pin on its placements, and any other is listed in `plan.pinned`."""
    placements = plan.placements and tuple(replace(p, pinned=pinned) if p.sku in skus else p for p in plan.placements)
    listed = plan.pinned.union(skus) if pinned else plan.pinned.difference(skus)
    return replace(plan, placements=placements, pinned=listed - {place.sku for place in placements or ()})


def _index(plan: Plan, sku: str) -> int:
    if sku not in plan.model.index_of:
        raise EditRefused(why.UnknownSku(sku))
    index = plan.model.index_of[sku]
    if plan.store.items[index].elsewhere:
        raise EditRefused(why.NotSurveyed(item_refs(plan.store, [index])))
    return index


def _ref(plan: Plan, sku: str) -> tuple[ItemRef, ...]:
    return item_refs(plan.store, [_index(plan, sku)])


def _without_shelves(plan: Plan, index: int, count: int) -> Plan:
    item = plan.store.items[index]
    needed, free = (count - int(plan.facings[index])) * item.width_mm, plan.model.shelf_length - plan.width_mm
    if needed > max(free, 0):
        raise EditRefused(why.StoreFull(_ref(plan, item.sku), needed_mm=needed, free_mm=max(free, 0)))
    facings = plan.facings.copy()
    facings[index] = count
    return _with_pins(replace(plan, facings=facings), {item.sku})


class _Shelves:
    """A plan's placements while an edit is under way."""

    def __init__(self, plan: Plan, make_room: bool = False) -> None:
        if plan.placements is None:
            raise EditRefused(why.NoShelves())
        self._plan, self._make_room = plan, make_room
        self._boards = {board_key(board): board for board in boards(plan.fitted_store)}
        self._rows = {key: list(row) for key, row in placements_by_board(plan).items()}

    def plan(self, *edited: str) -> Plan:
        placements = tuple(place for row in self._rows.values() for place in row)
        # An item put back where it stood was not placed by hand.
        if _unpinned(placements) == _unpinned(self._plan.placements or ()):
            return self._plan
        return _with_pins(replace(self._plan, facings=self._facings(), placements=placements), edited)

    @cached_property
    def _fit(self) -> Fit:
        return Fit(self._plan.fitted_store)

    def board(self, place: Board | Placement) -> Board:
        if board_key(place) not in self._boards:
            raise EditRefused(why.UnknownBoard(board_name(place)))
        return self._boards[board_key(place)]

    def places(self, sku: str, source: Placement | None = None) -> list[Placement]:
        _index(self._plan, sku)
        found = [p for row in self._rows.values() for p in row if p.sku == sku and source in (None, p)]
        if not found:
            items = _ref(self._plan, sku)
            raise EditRefused(why.NotAtThatPlace(items, board_name(source)) if source else why.NotStocked(items))
        return found

    def candidate_boards(self, item: Item) -> list[tuple[Board, int | None]]:
        """Boards that could take the item: beside its brand, then with its category, then empty ones near it."""
        fitting = [board for board in self._boards.values() if not self._fit.misfit(item, board)]
        if not fitting:
            raise EditRefused(why.FitsNoBoard(_ref(self._plan, item.sku), self._fit.why_nowhere(item)))
        related = {
            key: found
            for key, row in self._rows.items()
            if (found := [p for p in row if self._item(p.sku).category == item.category])
        }
        own_bays = {key[:2] for key in related}
        ranked: list[tuple[int, Board, int | None]] = []
        for board in fitting:
            key = board_key(board)
            if key in related:
                same = [p for p in related[key] if self._item(p.sku).brand == item.brand]
                last = (same or related[key])[-1]
                ranked.append((0 if same else 1, board, last.x_mm + self._length(last) - item.width_mm // 2))
            elif board.category or not related or (key[:2] in own_bays and not self._rows[key]):
                ranked.append((2, board, None))
        ranked = ranked or [(0, board, None) for board in fitting]
        return [(board, x) for _, board, x in sorted(ranked, key=lambda choice: choice[0])]

    def room_beside(self, place: Placement) -> int:
        row = self._row(self.board(place), [p for p in self._rows[board_key(place)] if p != place], slide_pins=True)
        return row.room(row.nearest_first(place)[0]) - self._length(place)

    def take(self, place: Placement) -> None:
        self._rows[board_key(place)].remove(place)

    def shrink(self, place: Placement, fewer: int) -> None:
        self._rows[board_key(place)] = _shrunk(self._rows[board_key(place)], place, fewer)

    def put(self, sku: str, facings: int, board: Board, x_mm: int | None, beside: Placement | None = None) -> None:
        """Leaves everything as it was if it refuses. `beside` is the place being widened, which keeps its span."""
        item, board = self._item(sku), self.board(board)
        if reason := self._fit.misfit(item, board):
            raise EditRefused(why.CannotStand(_ref(self._plan, sku), board_name(board), reason))
        standing = self._rows[board_key(board)]
        if x_mm is None:
            x_mm = max((p.x_mm + self._length(p) for p in standing), default=0)
        if beside is None:
            # Facings of one item on one board join up.
            facings += sum(p.facings for p in standing if p.sku == sku)
            standing = [p for p in standing if p.sku != sku]
        new = Placement(sku, *board_key(board), int(x_mm), facings)
        held, row, needed = self._row(board, standing), self._row(board, standing, slide_pins=True), self._length(new)
        spans = row.nearest_first(beside or new)
        # Pins bind Optimise, not the hand: they slide too, rather than the item landing elsewhere.
        choices = [(held, span) for span in held.nearest_first(beside or new)[:1]] + [(row, span) for span in spans]
        if self._make_room:
            choices += [(self._squeezed(board, row, span, needed), span) for span in spans]
        for choice, span in choices:
            if choice.room(span) >= needed:
                self._rows[board_key(board)] = choice.with_added(new, span)
                return
        free = max([0, *(choice.room(span) for choice, span in choices)])
        raise NoRoom(why.BoardFull(_ref(self._plan, sku), board_name(board), needed_mm=needed, free_mm=free))

    def _squeezed(self, board: Board, row: BoardRuns, span: Span, needed: int) -> BoardRuns:
        model, earned = self._plan.model, self._plan.earnings.by_item
        facings = self._plan.facings.tolist()

        def loss(place: Placement) -> float:
            i = model.index_of[place.sku]
            now, power = facings[i], model.elasticity[i]
            step = earned[i] * (lift(now, power) - lift(now - 1, power)) / lift(self._plan.facings[i], power)
            return float(step / min(model.width[i], needed - row.room(span)))

        while row.room(span) < needed:
            spare = [
                place
                for place in row.within(span)
                if not place.pinned and facings[i := model.index_of[place.sku]] > max(1, model.min_facings[i])
            ]
            if not spare:
                break
            place = min(spare, key=loss)
            facings[model.index_of[place.sku]] -= 1
            row = self._row(board, _shrunk(row.placements, place, 1), slide_pins=True)
        return row

    def _facings(self) -> Ints:
        facings = self._plan.facings * np.array([item.elsewhere for item in self._plan.store.items])
        for row in self._rows.values():
            for place in row:
                index = self._plan.model.index_of[place.sku]
                facings[index] += place.facings * (not self._plan.store.items[index].elsewhere)
        return facings

    def _row(self, board: Board, placements: list[Placement], slide_pins: bool = False) -> BoardRuns:
        return BoardRuns(board, placements, self._length, self._plan.store.finger_gap_mm, slide_pins)

    def _item(self, sku: str) -> Item:
        return self._plan.store.items[self._plan.model.index_of[sku]]

    def _length(self, place: Placement) -> int:
        return place.facings * self._item(place.sku).width_mm


def _unpinned(placements: Collection[Placement]) -> set[Placement]:
    return {replace(place, pinned=False) if place.pinned else place for place in placements}


def _shrunk(row: list[Placement], place: Placement, fewer: int) -> list[Placement]:
    changed = [replace(p, facings=p.facings - fewer) if p == place else p for p in row]
    return [p for p in changed if p.facings]
