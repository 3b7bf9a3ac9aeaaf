"""The steps that staff tick off as they reset the shelves, and the stock left to sell through."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby

from shelfplanner.analysis.changes import RunKey, position_numbers, sell_through_table
from shelfplanner.analysis.steps import STAGES, Job, Step, has_positions
from shelfplanner.analysis.tables import records
from shelfplanner.comparison import ItemChange
from shelfplanner.store.board_changes import BoardChange
from shelfplanner.store.values import Placement
from ui.reports.contents import Contents, bays_text
from ui.reports.flow import Flow
from ui.reports.paper import MM
from ui.reports.table_layout import COMPACT, Column, GroupHeading, Row, TableLayout, without_empty_columns
from ui.reports.typography import NOTE
from ui.widgets.messages import tr

_HEADING_ROOM = 26 * MM
# A longer job gets a heading for each stage.
_SHORT_JOB = 12
# Where widths are guessed, a shorter slide than this is within the error, and staff make room by eye.
_LEAST_GUESSED_SLIDE_MM = 20


def add_steps(flow: Flow, contents: Contents) -> None:
    if contents.plan.today is None:
        _add_left_out(flow, contents)
        return
    if not contents.jobs and contents.work_order and flow.pages:
        # The summary has said so.
        return
    sell_through, (note, table) = _sell_through(flow, contents), _steps(flow, contents)
    # A work order's summary leaves room, which may save a page.
    shares_page = contents.work_order and bool(flow.pages)
    if sell_through and shares_page and sell_through.height + _HEADING_ROOM <= flow.room:
        _add_sell_through(flow, sell_through)
        sell_through = None
    legend = contents.legend(tr("Tick each line when it is done."), contents.changes)
    # Steps that fit on one page stay together.
    is_long = table and table.height + _HEADING_ROOM > flow.paper.bottom - flow.paper.top
    if is_long and shares_page and flow.room > 2 * _HEADING_ROOM:
        flow.page.legend = legend
        flow.heading(tr("Steps"))
        flow.paragraph(note, NOTE)
        flow.continue_as(tr("Steps"))
    else:
        flow.new_page(tr("Steps"), legend=legend)
        flow.title(tr("Steps"), note)
    if table:
        table.add()
    if sell_through:
        _add_sell_through(flow, sell_through)


def _steps(flow: Flow, contents: Contents) -> tuple[str, TableLayout | None]:
    """How to read the steps, and their table."""
    if not contents.jobs:
        return tr("Nothing changes."), None
    rows: Iterable[Row]
    if has_positions(contents.plan):
        note = tr(
            "Follow the order: each step then finds its space free. Shelf 1 is the lowest. “No.” is the number in the "
            "drawing, today's under From and the new one under To. “At” is from the shelf's left end to the first pack."
        )
        places = [Column(tr("From")), Column(tr("To"))]
        rows = step_rows = _StepRows(contents)
        if step_rows.guessed_boards:
            note += " " + tr("Shelves with guessed widths have no distances: close the packs up as drawn.")
    else:
        note = tr("In each category, take off first, to make room.")
        if contents.placed:
            note += " " + tr("Today's positions are not known, so moves are not listed: follow the drawings.")
        places, rows = [Column(tr("Where"))], _change_rows(contents)
    columns = [Column(tr("Do")), *_item_columns(), Column(tr("Facings"), "number"), *places]
    return note, _checklist(flow, columns, list(flow.stoppable(rows)))


def _item_columns() -> list[Column]:
    return [Column(tr("SKU")), Column(tr("Name"), "name")]


def _checklist(flow: Flow, columns: list[Column], rows: Sequence[Row]) -> TableLayout:
    columns, rows = without_empty_columns(columns, rows)
    ticked = [row if isinstance(row, GroupHeading) else ("", *row) for row in rows]
    return TableLayout(flow, [Column("", "tick"), *columns], ticked, COMPACT)


def _from_to(before: int, after: int) -> str:
    return str(after) if before == after else f"{before} → {after}"


def board_step(change: BoardChange, length: Callable[[float], str]) -> tuple[str, str, str]:
    """What to do with a board, where it is, and where it goes."""
    place = tr("shelf {0}, {1} from the floor")
    origin = place.format(change.before.shelf, length(change.from_mm or 0)) if change.before else tr("spare shelves")
    goal = place.format(change.after.shelf, length(change.to_mm or 0)) if change.after else tr("spare shelves")
    if change.from_mm is None or change.to_mm is None:
        return tr("+ Add a shelf") if change.after else tr("− Take the shelf out"), origin, goal
    way = tr("↑ Raise the shelf {0}") if change.to_mm > change.from_mm else tr("↓ Lower the shelf {0}")
    return way.format(length(abs(change.to_mm - change.from_mm))), origin, goal


class _StepRows:
    """The rows of the steps. Neighbours that slide the same distance are pushed together, so they share a row."""

    def __init__(self, contents: Contents) -> None:
        self._contents, self._length = contents, contents.options.formats.length
        self._today = position_numbers(contents.plan.store.positions)
        self._planned = position_numbers(contents.plan.placements or ())
        plan = contents.plan
        guessed = {item.sku for item in plan.store.items if "width_cm" in item.guessed}
        changed = {board for change in contents.changes.values() for board in change.boards}
        runs = (*plan.store.positions, *(plan.placements or ()))
        # The boards on which every distance rests on a guess.
        self.guessed_boards = {run.board for run in runs if run.sku in guessed} & changed

    def __iter__(self) -> Iterator[Row]:
        stages = tr("take off"), tr("slide"), tr("move"), tr("bring in")
        for job in self._contents.jobs:
            listed = [step for step in job.steps if not self._is_within_error(step)]
            by_stage = groupby(listed, lambda step: stages[STAGES[step.action]])
            boards_wait = bool(job.boards)
            for stage, own in by_stage if len(listed) > _SHORT_JOB or job.boards else [("", iter(listed))]:
                if boards_wait and stage != stages[0]:
                    yield from self._board_rows(job)
                    boards_wait = False
                yield GroupHeading(f"{bays_text(job.bays)}: {stage}" if stage else bays_text(job.bays))
                for steps in self._pushed_together(own):
                    steps.sort(key=lambda step: step.place.x_mm if step.place else 0)
                    yield self._row(job, steps[0]) if len(steps) == 1 else self._slide_row(job, steps)
            if boards_wait:
                yield from self._board_rows(job)

    def _board_rows(self, job: Job) -> Iterator[Row]:
        yield GroupHeading(tr("{0}: move the shelves, which then have their new numbers").format(bays_text(job.bays)))
        for (board, stack), own in groupby(job.lowered_stacks, lambda pair: (pair[0].board, pair[1])):
            runs = [run for run, _ in own]
            name = self._contents.name(runs[0].sku) or runs[0].sku
            if len(runs) > 1:
                name = tr("{0} and the next {1}").format(name, len(runs) - 1)
            yield tr("▼ Stack only {0} high").format(stack), "", name, "", tr("shelf {0}").format(board[2]), ""
        for change in job.boards:
            verb, origin, goal = board_step(change, self._length)
            yield verb, "", bays_text([change.bay]) * (len(job.bays) > 1), "", origin, goal

    def _is_within_error(self, step: Step) -> bool:
        """Whether the step is a slide so short that it may be nothing but the error of guessed widths."""
        slide = _slide_of(step)
        return slide is not None and slide[0] in self.guessed_boards and abs(slide[1]) < _LEAST_GUESSED_SLIDE_MM

    def _slide_alike(self, *steps: Step) -> bool:
        """Whether all slide along the same shelf: the same distance or, where that is a guess, the same way."""
        ways = set()
        for step in steps:
            if (slide := _slide_of(step)) is None:
                return False
            board, distance = slide
            ways.add((board, distance > 0 if board in self.guessed_boards else distance))
        return len(ways) == 1

    def _pushed_together(self, steps: Iterable[Step]) -> list[list[Step]]:
        groups: list[list[Step]] = []
        for step in steps:
            last = groups[-1][-1] if groups else None
            if last and self._slide_alike(last, step) and abs(self._number(last) - self._number(step)) == 1:
                groups[-1].append(step)
            else:
                groups.append([step])
        return groups

    def _number(self, slide: Step) -> int:
        """The number, in today's drawing, of the run that slides."""
        run = self._run_with(slide.source, slide.change.before)
        assert run is not None
        return self._today[run.board, run.x_mm, run.sku]

    def _row(self, job: Job, step: Step) -> tuple[str, ...]:
        sku, source, target = step.change.sku, step.source, step.target
        old, new = self._run_with(source, step.change.before), self._run_with(target, step.change.after)
        if step.action == "take_off" and source and old:
            facings = _from_to(old.facings, old.facings - source.facings)
        elif step.action == "bring_in" and target and new:
            facings = _from_to(new.facings - target.facings, new.facings)
        else:
            counts = [run.facings for run in (source, target) if run]
            facings = _from_to(counts[0], counts[-1])
        origin = self._place(job, old, self._today) if old else tr("trolley") * (step.action == "move")
        goal = tr("trolley") * (step.action == "lift")
        if new and target:
            goal = self._place(job, new, self._planned)
            if target.board not in self.guessed_boards:
                goal = tr("{0}, at {1}").format(goal, self._length(target.x_mm))
        return self._verb(step, old, new), sku, self._contents.name(sku), facings, origin, goal

    def _slide_row(self, job: Job, steps: list[Step]) -> Row:
        first, last = steps[0], steps[-1]
        verb, *_, origin, goal = self._row(job, first)
        names = [self._contents.name(step.change.sku) or step.change.sku for step in (first, last)]
        name = tr("{0} and {1}") if len(steps) == 2 else tr("{2} items, from {0} to {1}")
        origin = tr("{0} to {1}").format(origin, self._number(last))
        return verb, "", name.format(*names, len(steps)), "", origin, goal

    def _verb(self, step: Step, old: Placement | None, new: Placement | None) -> str:
        """What to do. The signs tell the kinds apart at a glance, on any printer."""
        source, target = step.source, step.target
        if step.action == "slide" and source and target:
            if source.board in self.guessed_boards:
                return tr("◄ Slide left") if target.x_mm < source.x_mm else tr("► Slide right")
            way = tr("◄ Slide {0} left") if target.x_mm < source.x_mm else tr("► Slide {0} right")
            return way.format(self._length(abs(target.x_mm - source.x_mm)))
        if source and old and source.facings < old.facings:
            parts = {"take_off": tr("▼ Take {0} off its {1}"), "lift": tr("↑ Set aside {0} from its {1}")}
            end = tr("left") if source.x_mm == old.x_mm else tr("right")
            return parts.get(step.action, tr("→ Move {0} from its {1}")).format(source.facings, end)
        if step.action == "bring_in" and target and new and target.facings < new.facings:
            end = tr("▲ Add {0} on its left") if target.x_mm == new.x_mm else tr("▲ Add {0} on its right")
            return end.format(target.facings)
        verbs = {"take_off": tr("× Take off"), "lift": tr("↑ Set aside"), "bring_in": tr("● Bring in")}
        return verbs.get(step.action, tr("→ Move") if source else tr("↓ Put back"))

    def _run_with(self, part: Placement | None, runs: Iterable[Placement]) -> Placement | None:
        """The run that these facings belong to."""
        if part is None:
            return None
        own = (run for run in runs if run.board == part.board and run.x_mm <= part.x_mm)
        return max(own, key=lambda run: run.x_mm)

    def _place(self, job: Job, run: Placement, numbers: dict[RunKey, int]) -> str:
        """A run's place, without the aisle or the bay where the job has only one."""
        parts = [tr("aisle {0}").format(run.aisle)] * (job.bays[0][0] != job.bays[-1][0])
        parts += [tr("bay {0}").format(run.bay)] * (len(job.bays) > 1) + [tr("shelf {0}").format(run.shelf)]
        if number := numbers.get((run.board, run.x_mm, run.sku)):
            parts.append(tr("no.\u00a0{0}").format(number))
        return ", ".join(parts)


def _slide_of(step: Step) -> tuple[tuple[str, int, int], int] | None:
    """A slide's board, and how far it goes to the right. None for any other step."""
    if step.action == "slide" and step.source and step.target:
        return step.source.board, step.target.x_mm - step.source.x_mm
    return None


def _change_rows(contents: Contents) -> Iterator[Row]:
    """A row for each board that moves, and for each changed item with every place that it has in the plan."""
    for bay, moved in groupby(contents.plan.changes.moved_boards, lambda change: change.bay):
        yield GroupHeading(bays_text([bay]))
        for verb, origin, goal in (board_step(change, contents.options.formats.length) for change in moved):
            yield verb, "", "", "", f"{origin} → {goal}"
    verbs = {
        "out": tr("× Take off"),
        "fewer": tr("▼ Fewer facings"),
        "more": tr("▲ More facings"),
        "in": tr("● Bring in"),
    }
    runs: dict[str, list] = {}
    for run in contents.all_runs:
        runs.setdefault(run.sku, []).append(run)

    def where(change: ItemChange) -> str:
        own = runs.get(change.sku, [])
        if not contents.placed:
            return "".join(tr("no. {0}").format(run.position) for run in own)
        place = tr("aisle {0}, bay {1}, shelf {2}, no.\u00a0{3}")
        places = [place.format(run.aisle, run.bay, run.shelf, run.position) for run in own]
        if len(own) > 1:
            places = [tr("{0} at {1}").format(run.facings, text) for run, text in zip(own, places, strict=True)]
        return "; ".join(places)

    for job in contents.jobs:
        yield GroupHeading(job.category)
        for change in (step.change for step in job.steps):
            facings = _from_to(change.facings_before, change.facings_after)
            yield verbs[change.kind], change.sku, contents.name(change.sku), facings, where(change)


def _sell_through(flow: Flow, contents: Contents) -> TableLayout | None:
    number = contents.number
    rows = [
        (row.sku, contents.name(row.sku), number(row.capacity), number(row.weekly_units, 1), number(row.weeks, 1))
        for row in records(sell_through_table(contents.plan))
        if row.sku in contents.changes
    ]
    headers = tr("Units on a full shelf"), tr("Sold a week"), tr("Weeks to sell")
    figures = [Column(header.replace(" ", "\u00a0"), "number") for header in headers]
    return _checklist(flow, [*_item_columns(), *figures], rows) if rows else None


def _add_sell_through(flow: Flow, table: TableLayout) -> None:
    flow.heading(tr("Stock to sell through"))
    flow.paragraph(tr("These leave the range. Stop ordering them, and sell what is left, or return it."), NOTE)
    flow.continue_as(tr("Stock to sell through"))
    table.add()


def _add_left_out(flow: Flow, contents: Contents) -> None:
    plan = contents.plan
    rows: list[Row] = []
    chosen, skus = set(contents.categories), []
    for category, members in zip(plan.store.categories, plan.model.members, strict=True):
        left_out = [plan.store.items[index].sku for index in members[plan.facings[members] == 0]]
        if left_out and category.name in chosen:
            rows += [GroupHeading(category.name), *((sku, contents.name(sku)) for sku in left_out)]
            skus += left_out
    flow.new_page(tr("Steps"), legend=contents.legend(tr("Tick each line when it is done."), skus))
    flow.title(tr("Steps"), tr("The data has no Current facings, so the plan cannot be compared with today."))
    if rows:
        flow.paragraph(tr("The plan leaves these items out. Take off any that are on the shelves."))
        _checklist(flow, _item_columns(), rows).add()
    else:
        flow.paragraph(tr("The plan stocks every item, so there is nothing to take off."))
