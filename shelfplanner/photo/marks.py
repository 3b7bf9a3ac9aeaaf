"""The lines on a straightened bay: our best guess at them, and the manager's corrections."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from shelfplanner.photo import edges
from shelfplanner.photo.boards import find_ends, find_levels
from shelfplanner.photo.dividers import NARROWEST_MM, Expected, find_runs
from shelfplanner.photo.pack_tops import LOWEST_MM, count_layers, find_top
from shelfplanner.photo.perspective import MARGIN_MM, Straightened
from shelfplanner.photo.scanned_bay import BayOnRecord, RunOnRecord

# Two runs nearer than this share one divider.
TOUCHING_MM = 4
_LEAST_ROOM_MM = 50
# A shelf's line that moves further than this was on the wrong edge, so its packs are looked for again.
_ANOTHER_EDGE_MM = 25


@dataclass(frozen=True)
class RunMarks:
    """A box around one run's packs."""

    run: RunOnRecord
    left: float
    right: float
    top: float
    # How many packs stand on each other.
    layers: int = 1
    # Which of "left", "right", "top" and "layers" the manager has set.
    by_hand: frozenset[str] = frozenset()


@dataclass(frozen=True)
class ShelfMarks:
    """A line along the top of a board's front edge, and the runs on it from the left."""

    level: float
    left: float
    right: float
    runs: tuple[RunMarks, ...] = ()


class Line(NamedTuple):
    """One line that can be dragged. Without a run, "left" and "right" are the board's ends."""

    side: Literal["ceiling", "level", "left", "right", "top"]
    shelf: int = 0
    run: int | None = None

    @property
    def is_upright(self) -> bool:
        return self.side in ("left", "right")


@dataclass(frozen=True)
class BayMarks:
    """All the lines on one picture. Shelves go from the top down."""

    picture: Straightened
    bay: BayOnRecord
    ceiling: float
    shelves: tuple[ShelfMarks, ...]

    def room_top(self, shelf: int) -> float:
        """The underside of what is above a shelf."""
        return self.shelves[shelf - 1].level + self.bay.thickness_mm if shelf else self.ceiling

    def place_of(self, line: Line) -> float:
        if line.side == "ceiling":
            return self.ceiling
        shelf = self.shelves[line.shelf]
        return float(getattr(shelf if line.run is None else shelf.runs[line.run], line.side))

    def with_shelf(self, index: int, shelf: ShelfMarks) -> "BayMarks":
        return replace(self, shelves=(*self.shelves[:index], shelf, *self.shelves[index + 1 :]))

    def with_run(self, shelf: int, index: int, **by_hand: float) -> "BayMarks":
        """The marks with these fields of one run set by hand."""
        runs = list(self.shelves[shelf].runs)
        runs[index] = replace(runs[index], by_hand=runs[index].by_hand.union(by_hand), **by_hand)  # type: ignore[arg-type]
        return self.with_shelf(shelf, replace(self.shelves[shelf], runs=tuple(runs)))


def guess_marks(picture: Straightened, bay: BayOnRecord) -> BayMarks:
    """Find the bay's shelves, and on each the runs that were scanned."""
    ceiling, *levels = find_levels(picture, len(bay.shelves), bay.thickness_mm)
    ends = find_ends(picture, levels, [shelf.width_mm for shelf in bay.shelves])
    shelves = tuple(
        ShelfMarks(level, left, right, tuple(RunMarks(run, 0, 0, 0) for run in shelf.runs))
        for level, (left, right), shelf in zip(levels, ends, bay.shelves, strict=True)
    )
    marks = BayMarks(picture, bay, ceiling, shelves)
    for index in range(len(shelves)):
        marks = _with_runs_found(marks, index)
    return marks


def snap(marks: BayMarks, line: Line, place: float, reach_mm: float) -> float:
    """The edge of the picture nearest to where a line is being dragged."""
    shelf = marks.shelves[line.shelf]
    if line.run is None and line.is_upright:
        found = edges.upright_edges(marks.picture, shelf.level + 6, shelf.level + 16)
    elif line.run is None:
        found = edges.level_edges(marks.picture, shelf.left, shelf.right)
    elif line.is_upright:
        found = edges.upright_edges(marks.picture, shelf.runs[line.run].top, shelf.level)
    else:
        found = edges.level_edges(marks.picture, shelf.runs[line.run].left, shelf.runs[line.run].right)
    return edges.snapped(marks.picture, found, place, reach_mm)


def within_limits(marks: BayMarks, line: Line, place: float) -> float:
    """The nearest place that keeps the lines in order. A divider may pass those that were only guessed."""
    picture = marks.picture
    shelf = marks.shelves[line.shelf]
    low = 20.0 - MARGIN_MM
    high = (picture.width_mm if line.is_upright else picture.height_mm) - low
    if line.side == "ceiling":
        high = shelf.level - _LEAST_ROOM_MM
    elif line.side == "level":
        low = marks.room_top(line.shelf) + _LEAST_ROOM_MM
        if line.shelf + 1 < len(marks.shelves):
            high = marks.shelves[line.shelf + 1].level - marks.bay.thickness_mm - _LEAST_ROOM_MM
    elif line.side == "top":
        low = marks.room_top(line.shelf) - marks.bay.thickness_mm
        high = shelf.level - LOWEST_MM
    elif line.run is None:
        middle = (shelf.left + shelf.right) / 2
        low, high = (low, middle - _LEAST_ROOM_MM) if line.side == "left" else (middle + _LEAST_ROOM_MM, high)
    else:
        split = line.run + (line.side == "right")
        low = _room_needed(shelf.runs[:split], low, 1)
        high = _room_needed(shelf.runs[split:][::-1], high, -1)
    return max(low, min(place, high))


def moved(marks: BayMarks, line: Line, place: float, alone: bool = False) -> BayMarks:
    """The marks with one line set by hand, and the guesses that depended on it made again.

    A divider takes the touching end of its neighbour along, unless `alone`.
    """
    place = within_limits(marks, line, place)
    shelf = marks.shelves[line.shelf]
    if line.side == "ceiling":
        return replace(marks, ceiling=place)
    if line.run is None:
        is_far = abs(place - marks.place_of(line)) > _ANOTHER_EDGE_MM
        marks = marks.with_shelf(line.shelf, replace(shelf, **{line.side: place}))  # type: ignore[arg-type]
        for index in range(line.shelf, min(line.shelf + 2, len(marks.shelves))) if is_far else ():
            marks = _with_runs_found(marks, index)
        return marks
    if line.side == "top":
        return marks.with_run(line.shelf, line.run, top=place)
    beside, facing, direction = (line.run - 1, "right", -1) if line.side == "left" else (line.run + 1, "left", 1)
    if 0 <= beside < len(shelf.runs):
        other = getattr(shelf.runs[beside], facing)
        is_touching = abs(other - marks.place_of(line)) <= TOUCHING_MM
        is_pushed = (place - other) * direction > 0
        if is_pushed or (is_touching and not alone):
            marks = marks.with_run(line.shelf, beside, **{facing: place})
    return _with_runs_found(marks.with_run(line.shelf, line.run, **{line.side: place}), line.shelf, keeps_tops=True)


def _room_needed(runs: tuple[RunMarks, ...], start: float, direction: int) -> float:
    """How far these runs must reach from one end of the shelf. The last one's near end is the one being moved."""
    outer, inner = ("left", "right") if direction > 0 else ("right", "left")
    reach = start
    for run in runs:
        reach = getattr(run, outer) if outer in run.by_hand else reach
        reach += direction * run.run.facings * (NARROWEST_MM + 2)
        if inner in run.by_hand and run is not runs[-1]:
            reach = getattr(run, inner)
    return reach


def _with_runs_found(marks: BayMarks, index: int, keeps_tops: bool = False) -> BayMarks:
    """The marks with one shelf's runs looked for, keeping whatever was set by hand.

    With `keeps_tops`, a run that hardly moves keeps its top and its layers.
    """
    picture = marks.picture
    shelf = marks.shelves[index]
    ceiling = marks.room_top(index)
    room = shelf.level - ceiling
    expected = [
        Expected(
            each.run.facings,
            each.run.width_mm,
            each.run.is_width_measured,
            each.left if "left" in each.by_hand else None,
            each.right if "right" in each.by_hand else None,
        )
        for each in shelf.runs
    ]
    # Low enough for short packs, and clear of the shadow of the board above.
    strip_top = shelf.level - min(0.7 * room, 200)
    spans = find_runs(picture, strip_top, shelf.level - 8, (shelf.left, shelf.right), expected)
    runs = []
    for each, (left, right) in zip(shelf.runs, spans, strict=True):
        if keeps_tops and max(abs(left - each.left), abs(right - each.right)) <= TOUCHING_MM:
            runs.append(replace(each, left=left, right=right))
            continue
        top = (
            each.top
            if "top" in each.by_hand
            else find_top(picture, ceiling, shelf.level, left, right, each.run.facings)
        )
        layers = each.layers if "layers" in each.by_hand else count_layers(picture, top, shelf.level, left, right)
        runs.append(replace(each, left=left, right=right, top=top, layers=layers))
    return marks.with_shelf(index, replace(shelf, runs=tuple(runs)))
