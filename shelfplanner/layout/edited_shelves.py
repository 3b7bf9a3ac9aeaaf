"""A plan's boards and their runs while a hand edit is under way."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import item_refs
from shelfplanner.demand.response import lift
from shelfplanner.layout import edit_refusals as why
from shelfplanner.layout.edit_refusals import EditRefused, NoRoom
from shelfplanner.layout.geometry.sliding import BoardRuns, settled
from shelfplanner.layout.geometry.walk import BoardKey, board_key, board_name, boards, placements_by_board
from shelfplanner.notes import ItemRef
from shelfplanner.plan import Plan
from shelfplanner.rules.fit import Fit, Span
from shelfplanner.store.values import Board, Item, Placement

# While room is found for them, runs that move together are one placement of this SKU, with its length as its facings.
_TOGETHER = ""
# An overfull board holds at most this many times its length, beyond which it could not be drawn.
_FULLEST = 2


def index_of(plan: Plan, sku: str) -> int:
    """The index of an item that may be edited."""
    if sku not in plan.model.index_of:
        raise EditRefused(why.UnknownSku(sku))
    index = plan.model.index_of[sku]
    if plan.store.items[index].elsewhere:
        raise EditRefused(why.NotSurveyed(item_refs(plan.store, [index])))
    return index


def ref_of(plan: Plan, sku: str) -> tuple[ItemRef, ...]:
    return item_refs(plan.store, [index_of(plan, sku)])


def runs_on(plan: Plan, board: Board, placements: Sequence[Placement], slide_pins: bool = False) -> BoardRuns:
    return BoardRuns(board, placements, partial(_length, plan), plan.store.finger_gap_mm, slide_pins)


def _length(plan: Plan, place: Placement) -> int:
    if place.sku == _TOGETHER:
        return place.facings
    return place.facings * plan.store.items[plan.model.index_of[place.sku]].width_mm


class EditedShelves:
    """A plan's placements while an edit is under way."""

    def __init__(self, plan: Plan, make_room: bool = False, overfill: bool = False) -> None:
        if plan.placements is None:
            raise EditRefused(why.NoShelves())
        self._plan = plan
        self._make_room = make_room
        self._overfill = overfill
        # The boards that have lost facings.
        self._eased: set[BoardKey] = set()
        self._boards = {board_key(board): board for board in boards(plan.fitted_store)}
        self._runs = {key: list(runs) for key, runs in placements_by_board(plan).items()}

    def placements(self) -> tuple[Placement, ...]:
        """All the runs in walking order. On a board that has lost facings, any that passed its end slide back."""
        gap = self._plan.store.finger_gap_mm
        for key in self._eased:
            board = self._boards[key]
            if any(run.x_mm + self._length(run) > self._end_of(board) for run in self._runs[key]):
                self._runs[key] = settled(board, self._runs[key], self._length, gap)
        return tuple(place for runs in self._runs.values() for place in runs)

    @cached_property
    def _fit(self) -> Fit:
        return Fit(self._plan.fitted_store)

    def board(self, place: Board | Placement) -> Board:
        if board_key(place) not in self._boards:
            raise EditRefused(why.UnknownBoard(board_name(place)))
        return self._boards[board_key(place)]

    def places(self, sku: str, source: Placement | None = None) -> list[Placement]:
        index_of(self._plan, sku)
        found = [p for runs in self._runs.values() for p in runs if p.sku == sku and source in (None, p)]
        if not found:
            items = ref_of(self._plan, sku)
            raise EditRefused(why.NotAtThatPlace(items, board_name(source)) if source else why.NotStocked(items))
        return found

    def candidate_boards(self, item: Item) -> list[tuple[Board, int | None]]:
        """Boards that could take the item: beside its brand, then with its category, then empty ones near it."""
        fitting = [board for board in self._boards.values() if not self._fit.misfit(item, board)]
        if not fitting:
            raise EditRefused(why.FitsNoBoard(ref_of(self._plan, item.sku), self._fit.why_nowhere(item)))
        related = {
            key: found
            for key, runs in self._runs.items()
            if (found := [p for p in runs if self._item(p.sku).category == item.category])
        }
        own_bays = {key[:2] for key in related}
        ranked: list[tuple[int, Board, int | None]] = []
        for board in fitting:
            key = board_key(board)
            if key in related:
                same = [p for p in related[key] if self._item(p.sku).brand == item.brand]
                last = (same or related[key])[-1]
                ranked.append((0 if same else 1, board, last.x_mm + self._length(last) - item.width_mm // 2))
            elif board.category or not related or (key[:2] in own_bays and not self._runs[key]):
                ranked.append((2, board, None))
        ranked = ranked or [(0, board, None) for board in fitting]
        return [(board, x) for _, board, x in sorted(ranked, key=lambda choice: choice[0])]

    def room_beside(self, place: Placement) -> int:
        runs = runs_on(
            self._plan, self.board(place), [p for p in self._runs[board_key(place)] if p != place], slide_pins=True
        )
        return runs.room(runs.nearest_first(place)[0]) - self._length(place)

    def take(self, place: Placement) -> None:
        self._runs[board_key(place)].remove(place)
        self._eased.add(place.board)

    def shrink(self, place: Placement, fewer: int) -> None:
        self._runs[board_key(place)] = _shrunk(self._runs[board_key(place)], place, fewer)
        self._eased.add(place.board)

    def put(self, facings: Mapping[str, int], board: Board, x_mm: int | None, beside: Placement | None = None) -> None:
        """Stand these facings by SKU side by side, or refuse and leave everything as it was.

        `beside` is the place being widened, which keeps its span.
        """
        board = self.board(board)
        for sku in facings:
            if reason := self._fit.misfit(self._item(sku), board):
                raise EditRefused(why.CannotStand(ref_of(self._plan, sku), board_name(board), reason))
        standing = self._runs[board.key]
        if x_mm is None:
            x_mm = max((p.x_mm + self._length(p) for p in standing), default=0)
        if beside is None:
            # Facings of one item on one board join up.
            facings = {sku: n + sum(p.facings for p in standing if p.sku == sku) for sku, n in facings.items()}
            standing = [p for p in standing if p.sku not in facings]
        gap = self._plan.store.finger_gap_mm
        new = [Placement(sku, *board.key, 0, count) for sku, count in facings.items()]
        whole = Placement(_TOGETHER, *board.key, int(x_mm), sum(self._length(run) + gap for run in new) - gap)
        runs = self._with_room_for(whole, board, standing, beside or whole, list(facings))
        at = [run.sku for run in runs].index(_TOGETHER)
        x = runs.pop(at).x_mm
        for offset, run in enumerate(new):
            runs.insert(at + offset, replace(run, x_mm=x))
            x += self._length(run) + gap
        self._runs[board.key] = runs

    def relieve(self, board: Board) -> None:
        """Take facings from a board's unpinned runs until the rest fit."""
        board = self.board(board)
        gap = self._plan.store.finger_gap_mm
        runs = runs_on(self._plan, board, self._runs[board.key], slide_pins=True)
        for span in runs.spans:
            # `room` allows for a newcomer's finger gap.
            runs = self._squeezed(board, runs, span, -gap)
            if runs.room(span) < -gap:
                raise NoRoom(why.NothingCanGive(board_name(board)))
        self._runs[board.key] = settled(board, runs.placements, self._length, gap)

    def _with_room_for(
        self, new: Placement, board: Board, standing: list[Placement], near: Placement, skus: list[str]
    ) -> list[Placement]:
        """The board's runs with `new` among them, in the span nearest to `near` that has or can be given room."""
        needed = self._length(new)
        held = runs_on(self._plan, board, standing)
        loose = runs_on(self._plan, board, standing, slide_pins=True)
        spans = loose.nearest_first(near)
        # Pins bind Optimise, not the hand: they slide too, rather than the item landing elsewhere.
        choices = [(held, span) for span in held.nearest_first(near)[:1] if self._fits(loose)]
        choices += [(loose, span) for span in spans]
        if self._make_room:
            choices += [(self._squeezed(board, loose, span, needed), span) for span in spans]
        for choice, span in choices:
            if choice.room(span) >= needed:
                return choice.with_added(new, span)
        # Only the last span can overflow: what passed another's end would count to the next.
        for span in loose.spans[-1:] if self._overfill else ():
            length = span[1] - span[0]
            if needed <= min(length, loose.room(span) + (_FULLEST - 1) * length):
                return loose.with_added(new, span)
        free = max([0, *(choice.room(span) for choice, span in choices)])
        items = tuple(ref for sku in skus for ref in ref_of(self._plan, sku))
        raise NoRoom(why.BoardFull(items, board_name(board), needed_mm=needed, free_mm=free))

    def _fits(self, runs: BoardRuns) -> bool:
        """Whether no run passes the end of its span."""
        return all(run.x_mm + self._length(run) <= span[1] for span in runs.spans for run in runs.within(span))

    def _end_of(self, board: Board) -> int:
        spans = runs_on(self._plan, board, ()).spans
        return spans[-1][1] if spans else 0

    def _squeezed(self, board: Board, runs: BoardRuns, span: Span, needed: int) -> BoardRuns:
        """The runs, less their least profitable spare facings, until the span has this room or none is left."""
        model = self._plan.model
        earned = self._plan.earnings.by_item
        facings = self._plan.facings.tolist()

        def loss(place: Placement) -> float:
            i = model.index_of[place.sku]
            now = facings[i]
            power = model.elasticity[i]
            step = earned[i] * (lift(now, power) - lift(now - 1, power)) / lift(self._plan.facings[i], power)
            return float(step / min(model.width[i], needed - runs.room(span)))

        while runs.room(span) < needed:
            spare = [
                place
                for place in runs.within(span)
                if not place.pinned and facings[i := model.index_of[place.sku]] > max(1, model.min_facings[i])
            ]
            if not spare:
                break
            place = min(spare, key=loss)
            facings[model.index_of[place.sku]] -= 1
            runs = runs_on(self._plan, board, _shrunk(runs.placements, place, 1), slide_pins=True)
        return runs

    def facings(self) -> Ints:
        facings = self._plan.facings * np.array([item.elsewhere for item in self._plan.store.items])
        for runs in self._runs.values():
            for place in runs:
                index = self._plan.model.index_of[place.sku]
                facings[index] += place.facings * (not self._plan.store.items[index].elsewhere)
        return facings

    def _item(self, sku: str) -> Item:
        return self._plan.store.items[self._plan.model.index_of[sku]]

    def _length(self, place: Placement) -> int:
        return _length(self._plan, place)


def _shrunk(runs: list[Placement], place: Placement, fewer: int) -> list[Placement]:
    changed = [replace(p, facings=p.facings - fewer) if p == place else p for p in runs]
    return [p for p in changed if p.facings]
