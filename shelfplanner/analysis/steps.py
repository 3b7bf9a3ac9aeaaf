"""The steps of a reset, in the order that a person works: take off, hang the boards, slide, move, bring in.

No step needs space that is not yet free. Packs wait on a trolley only when they are in the way before their own new
place is clear.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import product
from typing import Literal

from shelfplanner.comparison import ItemChange
from shelfplanner.layout.geometry import walk
from shelfplanner.plan import Plan
from shelfplanner.rules.supply import stack_height
from shelfplanner.store.board_changes import BoardChange
from shelfplanner.store.values import Placement

# "lift" puts packs on the trolley, and a "move" with no source takes them from it.
Action = Literal["take_off", "lift", "slide", "move", "bring_in"]
STAGES: dict[Action, int] = {"take_off": 0, "lift": 0, "slide": 1, "move": 2, "bring_in": 3}


@dataclass(frozen=True)
class Step:
    """One thing for a person to do: clear the facings at `source`, then fill those at `target`.

    Both are None where positions are not known. A source has today's shelf number, and a target the plan's.
    """

    action: Action
    change: ItemChange
    source: Placement | None = None
    target: Placement | None = None

    @property
    def place(self) -> Placement | None:
        """Where the work is done: the target, else the source."""
        return self.target or self.source


@dataclass(frozen=True)
class Job:
    """A group of steps that can be done on its own.

    It holds the steps of bays that exchange packs or, without positions, those of one category.
    """

    steps: tuple[Step, ...]
    # Each is an aisle and a bay's number, in walking order.
    bays: tuple[tuple[str, int], ...] = ()
    category: str = ""
    # To be done, in this order, once the steps of the first stage have cleared them and the stacks are lowered.
    boards: tuple[BoardChange, ...] = ()
    # Today's runs that stay on their board under a lower one, each with the packs that may then stand on each other.
    lowered_stacks: tuple[tuple[Placement, int], ...] = ()


def has_positions(plan: Plan) -> bool:
    """Whether it is known where things stand, both today and in the plan."""
    return bool(plan.store.positions) and plan.placements is not None


def work_steps(plan: Plan, check_stop: Callable[[], None] = lambda: None) -> tuple[Job, ...]:
    """List the steps that turn today's shelves into the plan, as jobs in walking order. `check_stop` may raise."""
    if not has_positions(plan):
        return _jobs_by_category(plan)
    return _jobs_by_bay(plan, _Scheduler(plan, check_stop).steps())


def _jobs_by_category(plan: Plan) -> tuple[Job, ...]:
    """Make a job of each category's changes. What comes off goes first, to make room."""
    category = {item.sku: item.category for item in plan.store.items}
    walked = {sku: n for n, sku in enumerate(walk.placements_by_sku(plan))}
    steps: dict[str, list[Step]] = {category[sku]: [] for sku in walked}
    steps |= {each.name: [] for each in plan.store.categories}

    def grows(change: ItemChange) -> bool:
        return change.kind in ("in", "more")

    for change in sorted(plan.changes.changes, key=lambda change: (grows(change), walked.get(change.sku, -1))):
        action: Action = "bring_in" if grows(change) else "take_off"
        steps[category[change.sku]].append(Step(action, change))
    return tuple(Job(tuple(own), category=name) for name, own in steps.items() if own)


def _jobs_by_bay(plan: Plan, steps: list[Step]) -> tuple[Job, ...]:
    """Group the steps into jobs, joining the bays between which packs move."""
    bays = [(bay.aisle, bay.number) for bay in walk.bays(plan.store) if (bay.aisle, bay.number) in plan.changes.bays]
    # Each bay's job is named after one of its bays.
    job_of = {bay: bay for bay in bays}
    for change in plan.changes.changes:
        if len(linked := {job_of[board[:2]] for board in change.boards}) > 1:
            name = min(linked)
            job_of = {bay: name if job in linked else job for bay, job in job_of.items()}
    job_bays = defaultdict(list)
    for bay in bays:
        job_bays[job_of[bay]].append(bay)
    job_steps = defaultdict(list)
    for step in steps:
        bay = min(step.change.boards)[:2]
        job_steps[job_of[bay]].append(step)
    job_boards = defaultdict(list)
    for moved in plan.changes.moved_boards:
        job_boards[job_of[moved.bay]].append(moved)
    job_stacks = defaultdict(list)
    for run, stack in _lowered_stacks(plan):
        job_stacks[job_of[run.aisle, run.bay]].append((run, stack))
    return tuple(
        Job(tuple(job_steps[job]), tuple(own), boards=tuple(job_boards[job]), lowered_stacks=tuple(job_stacks[job]))
        for job, own in job_bays.items()
    )


def _lowered_stacks(plan: Plan) -> Iterator[tuple[Placement, int]]:
    """Each of today's runs that would be in the way of a board that comes down, and how high it may be stacked."""
    numbers = plan.changes.rehanging.shelves
    today = {board.key: board for board in plan.store.boards}
    planned = {board.key: board for board in plan.boards}
    for run in plan.store.positions if numbers else ():
        board = planned.get((run.aisle, run.bay, numbers.get(run.board, -1)))
        change = plan.changes.by_sku.get(run.sku)
        if board and (change is None or any(each.board == board.key for each in change.after)):
            item = plan.store.items[plan.model.index_of[run.sku]]
            if (stack := stack_height(item, board)) < stack_height(item, today[run.board]):
                yield run, stack


@dataclass(frozen=True)
class _Stay:
    """Facings that stay on their board: `source` is their part of `old_run`, and `target` their part of `new_run`."""

    old_run: Placement
    new_run: Placement
    source: Placement
    target: Placement

    @property
    def slides(self) -> bool:
        return self.source != self.target

    def passes(self, x_mm: int) -> bool:
        """Whether its slide crosses this point of the board."""
        left, right = sorted((self.source.x_mm, self.target.x_mm))
        return self.slides and left <= x_mm <= right


class _Scheduler:
    """Turns the changes of a plan with positions into steps, and orders them."""

    def __init__(self, plan: Plan, check_stop: Callable[[], None]) -> None:
        self._check_stop = check_stop
        self._originals = plan.changes.by_sku
        # All is worked out in the plan's shelf numbers.
        hanging = plan.changes.rehanging
        self._store = replace(plan.store, boards=plan.boards, positions=hanging.renumbered(plan.store.positions))
        self._changes = {
            sku: replace(change, before=hanging.renumbered(change.before)) for sku, change in self._originals.items()
        }
        self._todays_shelf = {(*key[:2], shelf): key[2] for key, shelf in hanging.shelves.items()}
        self._width = defaultdict(int, {item.sku: item.width_mm for item in plan.store.items})
        self._bay_order = {(bay.aisle, bay.number): n for n, bay in enumerate(walk.bays(plan.store))}

    def steps(self) -> list[Step]:
        """All the steps, in the order in which they are done."""
        stays = self._stays()
        slides = [
            Step("slide", self._changes[stay.source.sku], stay.source, stay.target) for stay in stays if stay.slides
        ]
        steps = self._in_safe_order([*slides, *self._transfers(stays)])
        return sorted(map(self._with_todays_source, steps), key=self._working_order)

    def _with_todays_source(self, step: Step) -> Step:
        """The step with today's shelf number for its source."""
        source = step.source
        if source and source.board in self._todays_shelf:
            source = replace(source, shelf=self._todays_shelf[source.board])
        return replace(step, change=self._originals[step.change.sku], source=source)

    def _stays(self) -> list[_Stay]:
        """The facings that can reach their new place by sliding: past no neighbour, and past no pillar."""
        wanted = defaultdict(list)
        for change in self._changes.values():
            self._check_stop()
            for old, new in _paired_runs(change):
                wanted[old.board].append(self._stay(old, new))
        # By board: the left edges of what does not move.
        fixed = defaultdict(list)
        for run in self._store.positions:
            if run.board in wanted and run.sku not in self._changes:
                fixed[run.board].append(run.x_mm)
        for board in self._store.boards:
            if board.blocked_width_mm:
                fixed[board.key].append(board.blocked_from_mm or 0)
        stays = []
        for key, own in wanted.items():
            edges = fixed[key] + [stay.source.x_mm for stay in own if not stay.slides]
            stays += _most_in_order(stay for stay in own if not any(map(stay.passes, edges)))
        return stays

    def _stay(self, old: Placement, new: Placement) -> _Stay:
        """Choose the facings that stay. The rest come off, or are added, at the end that leaves the shortest slide."""
        count = min(old.facings, new.facings)

        def starts(run: Placement) -> tuple[int, int]:
            return run.x_mm, run.x_mm + (run.facings - count) * self._width[run.sku]

        from_x, to_x = min(product(starts(old), starts(new)), key=lambda pair: abs(pair[0] - pair[1]))
        source = replace(old, x_mm=from_x, facings=count)
        return _Stay(old, new, source, replace(source, x_mm=to_x))

    def _transfers(self, stays: list[_Stay]) -> Iterator[Step]:
        """The steps for all facings that leave a board or arrive on one."""
        kept_of_old = {stay.old_run: stay.source for stay in stays}
        kept_of_new = {stay.new_run: stay.target for stay in stays}
        for change in self._changes.values():
            self._check_stop()
            sources = [rest for run in change.before if (rest := self._without(run, kept_of_old.get(run)))]
            targets = [rest for run in change.after if (rest := self._without(run, kept_of_new.get(run)))]
            if len(sources) == len(targets) == 1:
                yield Step("move", change, *sources, *targets)
            else:
                yield from (Step("lift" if targets else "take_off", change, source=run) for run in sources)
                yield from (Step("move" if sources else "bring_in", change, target=run) for run in targets)

    def _without(self, run: Placement, part: Placement | None) -> Placement | None:
        """What is left of a run without the facings at one of its ends."""
        if part is None:
            return run
        if run.facings <= part.facings:
            return None
        x = self._span(part)[1] if part.x_mm == run.x_mm else run.x_mm
        return replace(run, x_mm=x, facings=run.facings - part.facings)

    def _in_safe_order(self, steps: list[Step]) -> Iterator[Step]:
        """Order the moves so that each finds its place clear. One in the way of a slide, or in a ring, is lifted."""
        moves = sorted((step for step in steps if step.action == "move"), key=self._walking_order)
        standing = defaultdict(list)
        for n, move in enumerate(moves):
            if move.source:
                standing[move.source.board].append((n, *self._span(move.source)))

        def in_the_way(step: Step) -> set[int]:
            """The moves whose packs stand today in the space that this step needs."""
            self._check_stop()
            assert step.target is not None
            swept = (step.source, step.target) if step.action == "slide" else (step.target,)
            edges = [edge for run in swept if run for edge in self._span(run)]
            return {n for n, start, end in standing[step.target.board] if start < max(edges) and min(edges) < end}

        lifted = {n for step in steps if step.action == "slide" for n in in_the_way(step)}
        # Boards cannot be hung while packs that will move anyway are in the way.
        lifted |= {n for n, move in enumerate(moves) if move.source and move.source.board in self._todays_shelf}
        order = _move_order([in_the_way(move) - {n} for n, move in enumerate(moves)], lifted)
        yield from (step for step in steps if step.action != "move")
        yield from (Step("lift", moves[n].change, moves[n].source) for n in lifted)
        yield from (replace(moves[n], source=None) if n in lifted else moves[n] for n in order)

    def _working_order(self, step: Step) -> tuple[int, ...]:
        """A sort key: by stage, then along the walk. Moves tie, so that they keep their safe order."""
        *board, x = self._walking_order(step)
        if step.action == "move":
            return (STAGES["move"],)
        # Packs that slide right go last and rightmost first, so that each one has room.
        rightwards = step.source is not None and step.source.x_mm < x
        return STAGES[step.action], *board, rightwards, -x if rightwards else x

    def _walking_order(self, step: Step) -> tuple[int, int, int]:
        """A sort key: by bay, from the top shelf down as people work, and then from the left."""
        place = step.place
        assert place is not None
        return self._bay_order[place.aisle, place.bay], -place.shelf, place.x_mm

    def _span(self, run: Placement) -> tuple[int, int]:
        """A run's left and right edges."""
        return run.x_mm, run.x_mm + run.facings * self._width[run.sku]


def _paired_runs(change: ItemChange) -> Iterator[tuple[Placement, Placement]]:
    """Pair an item's runs today with its runs in the plan on the same board, the nearest first."""
    pairs = [(old, new) for old, new in product(change.before, change.after) if old.board == new.board]
    olds = set()
    news = set()
    for old, new in sorted(pairs, key=lambda pair: (abs(pair[0].x_mm - pair[1].x_mm), pair[0] != pair[1])):
        if old not in olds and new not in news:
            olds.add(old)
            news.add(new)
            yield old, new


def _most_in_order(stays: Iterable[_Stay]) -> list[_Stay]:
    """The largest set of one board's stays that keep their order, left to right: a longest increasing subsequence."""
    chains: list[list[_Stay]] = []
    for stay in sorted(stays, key=lambda stay: (stay.source.x_mm, stay.target.x_mm)):
        before = (chain for chain in chains if chain[-1].target.x_mm < stay.target.x_mm)
        chains.append([*max(before, key=len, default=[]), stay])
    return max(chains, key=len, default=[])


def _move_order(blockers: list[set[int]], lifted: set[int]) -> list[int]:
    """Sort the moves topologically, as near to walking order as can be.

    `blockers` holds the moves that each must wait for. To break a ring, one of its moves is added to `lifted`.
    """
    blockers = [own - lifted for own in blockers]
    waiting = defaultdict(list)
    for n, own in enumerate(blockers):
        for other in own:
            waiting[other].append(n)
    ready = [n for n, own in enumerate(blockers) if not own]
    order = []

    def clear(gone: int) -> None:
        for n in waiting.pop(gone, ()):
            blockers[n].remove(gone)
            if not blockers[n]:
                heappush(ready, n)

    for first, own in enumerate([*blockers, set()]):
        while ready or own:
            if ready:
                order.append(heappop(ready))
                clear(order[-1])
            else:
                stuck = _move_in_ring(blockers, first)
                lifted.add(stuck)
                clear(stuck)
    return order


def _move_in_ring(blockers: list[set[int]], start: int) -> int:
    """Follow who waits for whom from a blocked move, until one comes round again."""
    seen = set()
    move = start
    while move not in seen:
        seen.add(move)
        move = min(blockers[move])
    return move
