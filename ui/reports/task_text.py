"""The words for a reset's tasks, the same on paper and in Tick off."""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from shelfplanner.analysis.changes import RunKey, position_numbers
from shelfplanner.analysis.checklist import Sheet, Task
from shelfplanner.analysis.steps import Step
from shelfplanner.comparison import ItemChange
from shelfplanner.plan import Plan
from shelfplanner.store.board_changes import BoardChange
from shelfplanner.store.values import Placement
from ui.reports.contents import bay_text
from ui.widgets.formats import Formats
from ui.widgets.messages import tr


class TaskLine(NamedTuple):
    """A task as the cells of a row. The signs before the verbs tell the kinds apart on any printer."""

    shelf: str
    verb: str
    # The run's number in the drawing: today's for packs that are taken, the plan's for those that are put down.
    number: str = ""
    what: str = ""
    facings: str = ""
    sku: str = ""


def task_headers() -> TaskLine:
    return TaskLine(tr("Shelf"), tr("Do"), tr("No."), tr("What"), tr("Facings"), tr("SKU"))


def sheet_title(sheet: Sheet) -> str:
    return bay_text(*sheet.bay) if sheet.bay else sheet.category


class TaskText:
    """Words the tasks of one plan."""

    def __init__(self, plan: Plan, formats: Formats) -> None:
        self._length = formats.length
        self._items = {item.sku: item for item in plan.store.items}
        self._today = position_numbers(plan.store.positions)
        self._planned = position_numbers(plan.placements or ())

    def line(self, task: Task, sheet: Sheet) -> TaskLine:
        if task.board:
            return self._board(task.board)
        if task.kind == "lower_stack":
            numbers = _ranges(self._today[run.board, run.x_mm, run.sku] for run in task.runs)
            what = self._name(task.runs[0].sku) if len(task.runs) == 1 else tr("each of these")
            return TaskLine(str(task.runs[0].shelf), tr("▼ Stack only {0} high").format(task.stack), numbers, what)
        step = task.steps[0]
        if step.place is None:
            return self._without_positions(step.change)
        shelf = _shelf(step.place, sheet)
        if task.kind == "empty":
            return TaskLine(shelf, tr("↑ Empty the shelf"), what=tr("onto the trolley"))
        if task.kind == "clear":
            what = tr("nos. {0}, onto the trolley").format(_ranges(map(self._old_number, task.steps)))
            return TaskLine(shelf, tr("↑ Set aside"), what=what)
        if task.kind == "fill":
            return TaskLine(shelf, tr("↓ Fill as drawn"), what=self._put_back(task.steps))
        if task.kind == "slide":
            return TaskLine(shelf, tr("↔ Close up as drawn"), what=self._slides(task.steps))
        return self._single(step, sheet)

    def _name(self, sku: str) -> str:
        return self._items[sku].label if sku in self._items else tr("Not among your items")

    def _old_number(self, step: Step) -> int:
        return _number(step.source, step.change.before, self._today)

    def _new_number(self, step: Step) -> int:
        return _number(step.target, step.change.after, self._planned)

    def _put_back(self, steps: Iterable[Step]) -> str:
        entry = tr("no.\u00a0{0} {1} ×{2}")
        runs = (
            entry.format(self._new_number(step), self._name(step.change.sku), step.target.facings)
            for step in steps
            if step.target
        )
        return tr("from the trolley: {0}").format("; ".join(runs))

    def _slides(self, steps: Iterable[Step]) -> str:
        ways: dict[str, list[int]] = {tr("{0} to the left"): [], tr("{0} to the right"): []}
        left, right = ways.values()
        for step in steps:
            assert step.source and step.target
            (left if step.target.x_mm < step.source.x_mm else right).append(self._old_number(step))
        parts = [way.format(_ranges(numbers)) for way, numbers in ways.items() if numbers]
        text = tr("slide today's no. {0}") if len(left + right) == 1 else tr("slide today's nos. {0}")
        return text.format("; ".join(parts))

    def _single(self, step: Step, sheet: Sheet) -> TaskLine:
        source, target = step.source, step.target
        old = _run_with(source, step.change.before)
        new = _run_with(target, step.change.after)
        if step.action == "take_off" and source and old:
            facings = _from_to(old.facings, old.facings - source.facings)
        elif step.action == "bring_in" and target and new:
            facings = _from_to(new.facings - target.facings, new.facings)
        else:
            counts = [run.facings for run in (source, target) if run]
            facings = _from_to(counts[0], counts[-1])
        what = self._name(step.change.sku)
        if source and target:
            what = tr("{0}, from {1}, no.\u00a0{2}").format(what, _place(source, sheet), self._old_number(step))
        elif step.action == "lift":
            what = tr("{0}, onto the trolley").format(what)
        elif step.action == "move":
            what = tr("{0}, from the trolley").format(what)
        number = self._new_number(step) if target else self._old_number(step)
        assert step.place is not None
        return TaskLine(
            _shelf(step.place, sheet), _verb(step, old, new), str(number or ""), what, facings, step.change.sku
        )

    def _without_positions(self, change: ItemChange) -> TaskLine:
        verbs = {
            "out": tr("× Take off"),
            "fewer": tr("▼ Fewer facings"),
            "more": tr("▲ More facings"),
            "in": tr("● Bring in"),
        }
        facings = _from_to(change.facings_before, change.facings_after)
        return TaskLine("", verbs[change.kind], "", self._name(change.sku), facings, change.sku)

    def _board(self, change: BoardChange) -> TaskLine:
        start, end = (self._length(mm or 0) for mm in (change.from_mm, change.to_mm))
        if change.after is None:
            assert change.before is not None
            what = tr("it is {0} from the floor").format(start)
            return TaskLine(str(change.before.shelf), tr("− Take the shelf out"), what=what)
        goal = tr("{0} from the floor, as the new shelf {1}").format(end, change.after.shelf)
        if change.before is None:
            return TaskLine("", tr("+ Add a shelf"), what=tr("at {0}").format(goal))
        is_raised = (change.to_mm or 0) > (change.from_mm or 0)
        verb = tr("↑ Raise the shelf") if is_raised else tr("↓ Lower the shelf")
        return TaskLine(str(change.before.shelf), verb, what=tr("from {0} to {1}").format(start, goal))


def _verb(step: Step, old: Placement | None, new: Placement | None) -> str:
    source, target = step.source, step.target
    if source and old and source.facings < old.facings:
        parts = {"take_off": tr("▼ Take {0} off its {1}"), "lift": tr("↑ Set aside {0} from its {1}")}
        end = tr("left") if source.x_mm == old.x_mm else tr("right")
        return parts.get(step.action, tr("→ Move {0} from its {1}")).format(source.facings, end)
    if step.action == "bring_in" and target and new and target.facings < new.facings:
        end = tr("▲ Add {0} on its left") if target.x_mm == new.x_mm else tr("▲ Add {0} on its right")
        return end.format(target.facings)
    verbs = {"take_off": tr("× Take off"), "lift": tr("↑ Set aside"), "bring_in": tr("● Bring in")}
    return verbs.get(step.action, tr("→ Move here") if source else tr("↓ Put back"))


def _shelf(run: Placement, sheet: Sheet) -> str:
    """A run's shelf, for the column of that name."""
    return str(run.shelf) if run.board[:2] == sheet.bay else _place(run, sheet)


def _place(run: Placement, sheet: Sheet) -> str:
    """A run's shelf, with its bay and aisle where they are not the sheet's."""
    assert sheet.bay is not None
    parts = [tr("aisle {0}").format(run.aisle)] if run.aisle != sheet.bay[0] else []
    if run.board[:2] != sheet.bay:
        parts.append(tr("bay {0}").format(run.bay))
    return ", ".join([*parts, tr("shelf {0}").format(run.shelf)])


def _run_with(part: Placement | None, runs: Iterable[Placement]) -> Placement | None:
    """The run that these facings belong to."""
    if part is None:
        return None
    own = (run for run in runs if run.board == part.board and run.x_mm <= part.x_mm)
    return max(own, key=lambda run: run.x_mm)


def _number(part: Placement | None, runs: Iterable[Placement], numbers: dict[RunKey, int]) -> int:
    """The number in the drawing of the run that these facings belong to. A stray has none, and gets 0."""
    run = _run_with(part, runs)
    return numbers.get((run.board, run.x_mm, run.sku), 0) if run else 0


def _from_to(before: int, after: int) -> str:
    return str(after) if before == after else f"{before} → {after}"


def _ranges(numbers: Iterable[int]) -> str:
    """Numbers as "1–3, 5"."""
    parts = []
    for _, own in groupby(enumerate(sorted(set(numbers))), lambda pair: pair[1] - pair[0]):
        first, *rest = (number for _, number in own)
        parts.append(f"{first}–{rest[-1]}" if rest else str(first))
    return ", ".join(parts)
