"""The marks that show a plan's changes on its packs, and on today's."""

from dataclasses import replace
from typing import NamedTuple

from shelfplanner.comparison import Comparison, ItemChange
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.store.values import Placement
from ui.widgets.formats import Formats
from ui.widgets.messages import tr

# The SKU; then, where there are positions, the board and the left edge.
RunKey = tuple[object, ...]


class Mark(NamedTuple):
    """What happens to one run: a kind of `comparison.Kind`, and the flag that says so without colour."""

    kind: str
    flag: str


def run_key(sku: str, place: Placement | None) -> RunKey:
    return (sku,) if place is None else (sku, place.board, place.x_mm)


def change_marks(changes: Comparison, formats: Formats, is_today: bool) -> dict[RunKey, Mark]:
    """A mark for each run that is touched. Of an item in two places, a run that stays has none."""
    marks = {}
    for change in changes.changes:
        own = change.before if is_today else change.after
        if change.kind != "slide":
            marks[run_key(change.sku, None)] = _mark(change, change.facings_after - change.facings_before, formats)
        # Runs are compared by the numbers that their boards will have.
        renumbered = replace(change, before=changes.rehanging.renumbered(change.before))
        for run, same in zip(own, renumbered.before if is_today else own, strict=True):
            if same not in (change.after if is_today else renumbered.before):
                marks[run_key(run.sku, run)] = _run_mark(renumbered, same, formats, is_today)
    return marks


def board_flags(changes: Comparison, formats: Formats, is_today: bool) -> dict[BoardKey, str]:
    """A flag for each board that is raised, lowered, added or removed."""
    flags = {}
    for change in changes.moved_boards:
        board = change.before if is_today else change.after
        if board is None:
            continue
        if change.before is None or change.after is None:
            flags[board.key] = tr("SHELF OUT") if is_today else tr("NEW SHELF")
        elif rise := (change.to_mm or 0) - (change.from_mm or 0):
            flags[board.key] = f"{'↑' if rise > 0 else '↓'} {formats.length(abs(rise))}"
    return flags


def _run_mark(change: ItemChange, run: Placement, formats: Formats, is_today: bool) -> Mark:
    before, after = ([each for each in runs if each.board == run.board] for runs in (change.before, change.after))
    if change.kind in ("in", "out") or not (change.before and change.after):
        return _mark(change, change.facings_after - change.facings_before, formats)
    more = sum(each.facings for each in after) - sum(each.facings for each in before)
    if change.kind == "move" and not (before and after):
        return Mark("move", tr("MOVED"))
    if more:
        return Mark("more" if more > 0 else "fewer", formats.signed(more))
    nearest = min(after if is_today else before, key=lambda each: abs(each.x_mm - run.x_mm))
    return Mark("slide", "→" if (nearest.x_mm > run.x_mm) == is_today else "←")


def _mark(change: ItemChange, more: int, formats: Formats) -> Mark:
    words = {"in": tr("NEW"), "out": tr("OFF"), "move": tr("MOVED")}
    return Mark(change.kind, words.get(change.kind) or formats.signed(more))
