"""Hand edits: each is tried, described, and then made as one undo step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QObject, Signal

from shelfplanner.demand.model import item_refs
from shelfplanner.errors import ShelfplannerError
from shelfplanner.layout import edits
from shelfplanner.plan import Plan
from shelfplanner.store.positions import RunsOverlap, ShelfOverflows
from shelfplanner.store.values import Board, Placement
from ui.pages.shelves.descriptions import place_text
from ui.pages.shelves.message import Message
from ui.pages.shelves.sources import PlanSources
from ui.session.workspace import Workspace
from ui.widgets.formats import Formats
from ui.widgets.messages import tr
from ui.widgets.theme import Tone


@dataclass(frozen=True)
class Edit:
    # As it reads after "Undo".
    verb: str
    sku: str
    # Takes the plan, and whether neighbours may give up facings.
    change: Callable[[Plan, bool], Plan]
    # Where the item is sent, if anywhere.
    board: Board | None = None
    # Said in place of the effect on profit, for an edit that has none.
    remark: str = ""
    # The items that go with it.
    others: tuple[str, ...] = ()


@dataclass(frozen=True)
class Outcome:
    edit: Edit
    # None if the edit is refused.
    plan: Plan | None
    # Why it is refused, or its effect on profit, on neighbours and on the rules.
    text: str
    breaks_rule: bool = False
    # The board that it leaves too full, and the making of room there afterwards, if that can be done.
    overfull: Board | None = None
    squeezed: "Outcome | None" = None

    @property
    def tone(self) -> Tone:
        return "error" if self.plan is None or self.overfull else "warning" if self.breaks_rule else "info"


def add_facing(sku: str, source: Placement | None) -> Edit:
    def change(plan: Plan, room: bool) -> Plan:
        return edits.add_facing(plan, sku, source=source, make_room=room, overfill=True)

    return Edit(tr("add a facing"), sku, change)


def remove_facing(sku: str, source: Placement | None) -> Edit:
    return Edit(tr("remove a facing"), sku, lambda plan, room: edits.remove_facing(plan, sku, source=source))


def stock(sku: str, board: Board | None = None, x_mm: int | None = None) -> Edit:
    def change(plan: Plan, room: bool) -> Plan:
        return edits.stock(plan, sku, board, x_mm, make_room=room, overfill=True)

    return Edit(tr("stock an item"), sku, change, board)


def drop(sku: str) -> Edit:
    return Edit(tr("take an item off"), sku, lambda plan, room: edits.drop(plan, sku))


def pin(sku: str, pinned: bool) -> Edit:
    verb = tr("pin an item") if pinned else tr("release an item")
    remark = tr("Pinned: planning keeps it as it is.") if pinned else tr("Released: planning may change it.")
    return Edit(verb, sku, lambda plan, room: edits.pin(plan, sku, pinned), remark=remark)


def release_all() -> Edit:
    return Edit(
        tr("release all pins"), "", lambda plan, room: edits.release_all(plan), remark=tr("Nothing is pinned now.")
    )


def put(plan: Plan, sku: str, source: Placement | None, board: Board, x_mm: int | None) -> Edit:
    """Move the item there, or stock it there if it is not on the shelves."""
    if not plan.facings[plan.model.index_of[sku]]:
        return stock(sku, board, x_mm)

    def change(plan: Plan, room: bool) -> Plan:
        return edits.move(plan, sku, board, x_mm, source=source, make_room=room, overfill=True)

    return Edit(tr("move an item"), sku, change, board)


def put_together(sku: str, places: Sequence[Placement], board: Board, x_mm: int | None) -> Edit:
    """Move these runs there, side by side. `sku` is the chosen one among them."""

    def change(plan: Plan, room: bool) -> Plan:
        return edits.move_together(plan, places, board, x_mm, make_room=room, overfill=True)

    return Edit(tr("move several items"), sku, change, board, others=tuple(run.sku for run in places if run.sku != sku))


def swap(first: Placement, second: Placement, board: Board) -> Edit:
    def change(plan: Plan, room: bool) -> Plan:
        return edits.swap(plan, first, second, make_room=room, overfill=True)

    return Edit(tr("swap two items"), first.sku, change, board)


def make_room(board: Board) -> Edit:
    return Edit(tr("make room"), "", lambda plan, room: edits.make_room_on(plan, board))


def attempt(plan: Plan, edit: Edit, formats: Formats, squeeze: bool = False) -> Outcome:
    """What the edit would do, with neighbours giving up facings if `squeeze`. Nothing is changed."""
    try:
        after = edit.change(plan, squeeze)
    except ShelfplannerError as refusal:
        return Outcome(edit, None, refusal.text(formats.wording))
    overfull = {} if edit.remark else edits.overfull_since(plan, after)
    text = tr("{shelf} is {length} too full for now.")
    sentences = [text.format(shelf=place_text(b.key), length=formats.length(mm)) for b, mm in overfull.items()]
    sentences.append(edit.remark or profit_effect(plan, after, formats))
    if not edit.remark and edits.is_pinned(after, edit.sku) and not edits.is_pinned(plan, edit.sku):
        pinned = (
            tr("They are pinned until you release them.") if edit.others else tr("It is pinned until you release it.")
        )
        sentences.append(pinned)
    lost = np.flatnonzero(after.facings < plan.facings)
    if len(lost := lost[lost != plan.model.index_of.get(edit.sku, -1)]):
        sentences.append(
            tr("Fewer facings for {names}.").format(names=formats.wording.items(item_refs(plan.store, lost)))
        )
    said = (ShelfOverflows, RunsOverlap) if overfull else ()
    new = (rule for rule in after.violations if rule not in plan.violations and not isinstance(rule, said))
    broken = formats.wording.lines(new)
    sentences += [tr("Rule broken: {rule}").format(rule=rule) for rule in broken]
    board = next(iter(overfull), None)
    squeezed = attempt(after, make_room(board), formats) if board and edit.sku else None
    return Outcome(
        edit, after, " ".join(sentences), bool(broken), board, squeezed if squeezed and squeezed.plan else None
    )


def profit_effect(before: Plan, after: Plan, formats: Formats) -> str:
    gain, currency = after.profit - before.profit, after.store.currency
    if abs(gain) < 1e-9:
        return tr("Profit is unchanged.")
    text = tr("Profit rises by {gain}, to {total}.") if gain > 0 else tr("Profit falls by {gain}, to {total}.")
    shown = formats.money(abs(gain), currency, 4 if abs(gain) < 0.005 else None)
    return text.format(gain=shown, total=formats.money(after.profit, currency, 0 if abs(gain) >= 1000 else 2))


class Editor(QObject):
    # An edit was made or refused.
    ended = Signal(object)

    def __init__(self, workspace: Workspace, sources: PlanSources, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._workspace, self._sources = workspace, sources

    @property
    def plan(self) -> Plan | None:
        """What an edit starts from: the new plan, or else today's shelves if their positions are known."""
        drawn = self._sources.plan
        return self._sources.planned or (drawn if drawn and drawn.store.positions else None)

    def attempt(self, edit: Edit, make_room: bool = False) -> Outcome:
        if (plan := self.plan) is None:
            return Outcome(edit, None, tr("There is no plan to change yet. Optimise first."))
        return attempt(plan, edit, self._workspace.formats, make_room)

    def make(self, edit: Edit, make_room: bool = False) -> None:
        plan, outcome = self.plan, self.attempt(edit, make_room)
        if outcome.plan is not None and plan is not None:
            if _same_layout(outcome.plan, plan):
                return
            self._workspace.document.change_plan(edit.verb, outcome.plan)
        self.ended.emit(outcome)

    def is_overfull(self, board: Board) -> bool:
        return self.plan is not None and edits.excess_on(self.plan, board) > 0

    def message(self, outcome: Outcome) -> Message:
        """What to say of an edit that has ended, with the offer to make room if it left a shelf too full."""
        text = outcome.text
        if outcome.plan is not None and outcome.edit.board is not None and outcome.overfull is None:
            text = f"{place_text(outcome.edit.board.key)}. {text}"
        if (squeezed := outcome.squeezed) is None:
            return Message(outcome.tone, text)
        text = tr("{effect}\nWith room made: {more}").format(effect=text, more=squeezed.text)
        return Message(outcome.tone, text, tr("Make &room"), lambda: self.make(squeezed.edit))


def _same_layout(first: Plan, second: Plan) -> bool:
    return (
        np.array_equal(first.facings, second.facings)
        and set(first.placements or ()) == set(second.placements or ())
        and edits.pinned_skus(first) == edits.pinned_skus(second)
    )
