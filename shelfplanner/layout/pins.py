"""The pins of an earlier plan, as far as they still hold for data that may have been edited since."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import dataclass, field, replace

from shelfplanner.demand.model import Model, item_refs
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.layout.edits import pinned_skus
from shelfplanner.layout.geometry.sliding import settled
from shelfplanner.layout.geometry.walk import BoardKey, board_key, board_name
from shelfplanner.layout.refusals import PinBreaksRule
from shelfplanner.notes import ItemRef, Note
from shelfplanner.plan import Plan
from shelfplanner.rules.fit import Fit, Span, free_spans
from shelfplanner.store.values import Placement


class PinReleased(Note):
    template = "The pin on {items} was let go: {reason}. Pin it again where it now stands."
    items: tuple[ItemRef, ...]
    reason: Note


class PlaceGone(Note):
    template = "it no longer has its place on {board}"
    board: Note


@dataclass(frozen=True)
class Pins:
    """What the next plan must keep."""

    placements: tuple[Placement, ...] = ()
    # By item's index, for every pinned item, with a place or without.
    facings: dict[int, int] = field(default_factory=dict)
    # Why a pin was let go.
    notes: tuple[Note, ...] = ()

    def locking(self, model: Model) -> Model:
        """The model with the pinned facings as its limits."""
        if not self.facings:
            return model
        least = model.min_facings.copy()
        most = model.max_facings.copy()
        for index, count in self.facings.items():
            if not least[index] <= count <= most[index]:
                items = item_refs(model.store, [index])
                raise NoFeasiblePlan(PinBreaksRule(items, facings=count, least=least[index], most=most[index]))
            least[index] = most[index] = count
        return replace(model, min_facings=least, max_facings=most)


def pins_of(start: Plan | None, model: Model) -> Pins:
    """The pins in `start`, and one where it stands today for each item of which any change was refused.

    A pin on any of an item's places holds them all. One that no longer fits is let go, with a note.
    """
    store = model.store
    by_hand = pinned_skus(start) & model.index_of.keys() if start else frozenset()
    refused = {item.sku for item in store.items if item.refused == "any" and store.positions} - by_hand
    if not (skus := by_hand | refused):
        return Pins()
    fit = Fit(model.store)
    boards = {board_key(board): board for board in store.boards}
    planned = _within_boards(start, by_hand) if start and boards else []
    # A place in a bay whose boards the earlier plan moves does not exist until that plan is ticked off.
    rehung = {change.bay for change in start.changes.moved_boards} if start and start.new_boards else set()
    places = defaultdict(list)
    for runs, owners in ((planned, by_hand), (store.positions, refused)):
        for place in runs:
            if place.sku in owners:
                places[place.sku].append(replace(place, pinned=True))
    taken: dict[BoardKey, list[Span]] = defaultdict(list)
    kept = []
    facings = {}
    notes = []
    for index in sorted(model.index_of[sku] for sku in skus if not store.items[model.index_of[sku]].elsewhere):
        item = store.items[index]
        reason: Note | None = None
        spans: list[tuple[BoardKey, Span]] = []
        for place in places[item.sku]:
            key = board_key(place)
            left = place.x_mm
            right = place.x_mm + place.facings * item.width_mm
            if key not in boards or key[:2] in rehung:
                reason = PlaceGone(board_name(place))
                break
            closed = [*taken[key], *(span for other, span in spans if other == key)]
            if not any(a <= left and right <= b for a, b in free_spans(boards[key], closed, store.finger_gap_mm)):
                reason = PlaceGone(board_name(place))
            reason = fit.misfit(item, boards[key]) or reason
            spans.append((key, (left, right)))
        if reason:
            notes.append(PinReleased(item_refs(store, [index]), reason))
            continue
        for key, span in spans:
            taken[key].append(span)
        kept += places[item.sku]
        if start and item.sku in by_hand:
            facings[index] = int(start.facings[start.model.index_of[item.sku]])
        else:
            facings[index] = item.current_facings or 0
    return Pins(tuple(kept), facings, tuple(notes))


def _within_boards(plan: Plan, skus: Container[str]) -> list[Placement]:
    """These items' runs. On a board left too full they slide back from its end, and the others must give way."""
    by_board: dict[BoardKey, list[Placement]] = defaultdict(list)
    for run in plan.placements or ():
        if run.sku in skus:
            by_board[run.board].append(run)

    def length(run: Placement) -> int:
        return run.facings * int(plan.model.width[plan.model.index_of[run.sku]])

    for board in plan.boards if by_board else ():
        if any(run.x_mm + length(run) > board.width_mm for run in by_board.get(board.key, ())):
            by_board[board.key] = settled(board, by_board[board.key], length, plan.store.finger_gap_mm)
    return [run for runs in by_board.values() for run in runs]
