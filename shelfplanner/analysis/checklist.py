"""The checklist of a reset: its steps folded into what a person does, with a sheet for each bay.

Paper and Tick off both show this list. If the sheets are done in order, no task needs room that is not yet free.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal

from shelfplanner.analysis.steps import STAGES, Action, Job, Step, has_positions, work_steps
from shelfplanner.layout.geometry import walk
from shelfplanner.plan import Plan
from shelfplanner.store.board_changes import BoardChange
from shelfplanner.store.boards import BayKey, BoardKey
from shelfplanner.store.values import Placement

# Besides a step's own actions: "empty" and "clear" lift all or several of a board's runs, and "fill" puts several back.
TaskKind = Action | Literal["empty", "clear", "fill", "lower_stack", "board"]

# From this many runs on one board, lifting them is one task even if others stay.
_FOLDED_FROM = 3
# With more moves than this in a bay, it is easier to put them all on the trolley than to follow their order.
_MOST_DIRECT_MOVES = 8


@dataclass(frozen=True)
class Task:
    """One line to tick. A "slide" holds all the slides of a board."""

    kind: TaskKind
    steps: tuple[Step, ...] = ()
    # For "board".
    board: BoardChange | None = None
    # For "lower_stack": today's runs, and how many packs may stand on each other.
    runs: tuple[Placement, ...] = ()
    stack: int = 0

    @property
    def skus(self) -> set[str]:
        """The items whose change is not done without this task. A slide counts only for an item that just slides."""
        return {step.change.sku for step in self.steps if step.action != "slide" or step.change.kind == "slide"}


@dataclass(frozen=True)
class Sheet:
    """The tasks of one bay or, without positions, of one category."""

    tasks: tuple[Task, ...]
    bay: BayKey | None = None
    category: str = ""


def checklist(plan: Plan, jobs: Iterable[Job] | None = None) -> tuple[Sheet, ...]:
    """The sheets of these jobs, by default all the plan's, in the order in which they are done."""
    jobs = work_steps(plan) if jobs is None else jobs
    if not has_positions(plan):
        rehung = groupby(plan.changes.moved_boards, lambda change: change.bay)
        sheets = [Sheet(tuple(Task("board", board=change) for change in own), bay) for bay, own in rehung]
        sheets += [Sheet(tuple(map(_alone, job.steps)), category=job.category) for job in jobs]
        return tuple(sheets)
    order = {(bay.aisle, bay.number): n for n, bay in enumerate(walk.bays(plan.store))}
    facings: Counter[BoardKey] = Counter()
    for run in (*plan.store.positions, *plan.store.strays):
        facings[run.board] += run.facings
    by_bay: dict[BayKey, tuple[Task, ...]] = {}
    for job in jobs:
        steps = _steps_by_bay(job, order)
        by_bay |= {bay: tuple(_tasks(job, bay, steps[bay], facings)) for bay in job.bays}
    return tuple(Sheet(by_bay[bay], bay) for bay in order if bay in by_bay)


def done_skus(done: Iterable[Task], undone: Iterable[Task]) -> set[str]:
    """The items all of whose tasks are done."""
    return {sku for task in done for sku in task.skus} - {sku for task in undone for sku in task.skus}


def _alone(step: Step) -> Task:
    return Task(step.action, (step,))


def _bay_of(run: Placement | None) -> BayKey:
    assert run is not None
    return run.aisle, run.bay


def _by_trolley(move: Step) -> tuple[Step, Step]:
    """A move as its two halves."""
    return Step("lift", move.change, move.source), replace(move, source=None)


def _steps_by_bay(job: Job, order: dict[BayKey, int]) -> dict[BayKey, list[Step]]:
    """Share a job's steps among its bays, so that each bay is finished before the next is begun.

    Packs for a later bay wait on the trolley, and those from a later bay are fetched. Taking packs away earlier, or
    putting them down later, is never in another step's way.
    """
    moves = Counter(_bay_of(step.target) for step in job.steps if step.action == "move")
    steps: list[Step] = []
    for step in job.steps:
        if step.action == "move" and step.source:
            goal = _bay_of(step.target)
            waits = order[_bay_of(step.source)] < order[goal] or moves[goal] > _MOST_DIRECT_MOVES
            steps += _by_trolley(step) if waits else [step]
        else:
            steps.append(step)
    needed_in = defaultdict(list)
    for step in steps:
        if step.action == "move" and not step.source:
            needed_in[step.change.sku].append(_bay_of(step.target))
    by_bay = defaultdict(list)
    for step in steps:
        bays = [_bay_of(step.place), *(needed_in[step.change.sku] if step.action == "lift" else ())]
        by_bay[min(bays, key=order.__getitem__)].append(step)
    return by_bay


def _tasks(job: Job, bay: BayKey, steps: list[Step], facings: Counter[BoardKey]) -> Iterator[Task]:
    """One bay's tasks. `facings` is what stands on each board today."""
    by_action = defaultdict(list)
    for step in steps:
        by_action[step.action].append(step)
    boards = list(_board_tasks(job, bay))
    tasks = [
        *map(_alone, by_action["take_off"]),
        *_lifting_tasks(by_action["lift"], by_action["take_off"], facings),
        *boards,
        *(Task("slide", own) for own in _by_board(by_action["slide"])),
        *(_alone(step) for step in by_action["move"] if step.source),
        *_filling_tasks([step for step in by_action["move"] if not step.source]),
        *map(_alone, by_action["bring_in"]),
    ]
    if not boards and not by_action["move"] and not by_action["lift"]:
        # No shelf waits for another, so each is finished before the one below it is begun.
        tasks.sort(key=lambda task: (-_board_of(task.steps[0])[2], STAGES[task.steps[0].action]))
    yield from tasks


def _board_of(step: Step) -> BoardKey:
    assert step.place is not None
    return step.place.board


def _by_board(steps: Iterable[Step]) -> Iterator[tuple[Step, ...]]:
    """Group steps by board, from the top shelf down. Those of a board keep their order."""
    ordered = sorted(steps, key=lambda step: (*_board_of(step)[:2], -_board_of(step)[2]))
    return (tuple(own) for _, own in groupby(ordered, _board_of))


def _from_the_left(steps: Iterable[Step]) -> tuple[Step, ...]:
    return tuple(sorted(steps, key=lambda step: step.place.x_mm if step.place else 0))


def _lifting_tasks(lifts: list[Step], taken_off: Collection[Step], facings: Counter[BoardKey]) -> Iterator[Task]:
    """The tasks that put packs on the trolley. A part of a run always has a line of its own."""
    for own in map(_from_the_left, _by_board(lifts)):
        board = _board_of(own[0])
        sources = [step.source for step in (*own, *taken_off) if step.source and step.source.board == board]
        if len(own) > 1 and sum(run.facings for run in sources) >= facings[board]:
            yield Task("empty", own)
            continue
        whole = tuple(step for step in own if step.source in step.change.before)
        if len(whole) >= _FOLDED_FROM:
            yield Task("clear", whole)
            own = tuple(step for step in own if step not in whole)
        yield from map(_alone, own)


def _filling_tasks(moves: list[Step]) -> Iterator[Task]:
    """The tasks that put packs back from the trolley."""
    for own in map(_from_the_left, _by_board(moves)):
        yield Task("fill", own) if len(own) > 1 else _alone(own[0])


def _board_tasks(job: Job, bay: BayKey) -> Iterator[Task]:
    """Lower the stacks that are in the way, then hang the boards."""
    stacks = (pair for pair in job.lowered_stacks if _bay_of(pair[0]) == bay)
    for (_, stack), own in groupby(stacks, lambda pair: (pair[0].board, pair[1])):
        yield Task("lower_stack", runs=tuple(run for run, _ in own), stack=stack)
    yield from (Task("board", board=change) for change in job.boards if change.bay == bay)
