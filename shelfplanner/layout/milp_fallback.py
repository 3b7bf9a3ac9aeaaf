"""The last resort: an integer program that finds some layout within the rules, or proves that there is none."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from scipy import sparse

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.layout.geometry.segments import ShelfSpace
from shelfplanner.rules.supply import units_per_facing
from shelfplanner.search.highs import Milp, solve_milp
from shelfplanner.settings import ShouldStop

# A program with more choices of item and segment than this would not be solved in time.
_MOST_CHOICES = 150_000

Terms = list[tuple[int, float]]


class Undecided(Exception):
    """Neither a layout nor a proof was found."""


def some_layout(
    model: Model, space: ShelfSpace, max_changes: int | None, seconds: float, should_stop: ShouldStop
) -> Ints | None:
    """Rows of item, segment and facings, leaving out what is pinned. None when no layout can keep the rules."""
    program = _MilpBuilder()
    runs = _describe(program, model, space, max_changes, should_stop)
    values = program.solve(seconds, should_stop)
    if values is None:
        return None
    rows = [(item, segment, values[column]) for item, segment, column in runs if values[column] > 0]
    return np.array(rows, dtype=np.int64).reshape(-1, 3)


def _describe(
    program: "_MilpBuilder", model: Model, space: ShelfSpace, max_changes: int | None, should_stop: ShouldStop
) -> list[tuple[int, int, int]]:
    store, gap, fit = model.store, model.store.finger_gap_mm, space.fit
    today = model.current_facings if max_changes is not None else None
    # An item that no rule calls for is left out. Under Min days of supply, stocking it may spare another.
    called_for = ((model.min_width > 0) | (model.min_items > 0))[model.category] | (model.min_facings > 0)
    called_for |= bool(store.min_days_of_supply) | (False if today is None else today > 0)
    most = np.minimum(model.max_facings, model.shelf_length // np.maximum(model.width, 1)) * called_for
    most = np.maximum(most, space.fixed)
    boards, pinned = {board.key: board for board in space.boards}, defaultdict(list)
    for pin in space.pins:
        pinned[model.index_of[pin.sku]].append((boards[pin.board], pin.facings))
    facings = [program.column(low, high) for low, high in zip(model.min_facings, most, strict=True)]
    stocked = [program.column(0, 1) for _ in facings]
    runs: list[tuple[int, int, int]] = []
    loads, changed = defaultdict(list), []
    segments = [
        (space.boards[n], right - left) for n, left, right in space.segments[["board", "left", "right"]].tolist()
    ]
    for i, item in enumerate(store.items):
        if should_stop() or len(runs) > _MOST_CHOICES:
            raise Undecided
        places = [(board, program.column(count, count)) for board, count in pinned[i]]
        for s, (board, length) in enumerate(segments if most[i] and not space.fixed[i] else ()):
            room = min(most[i], length // item.width_mm)
            if room and not fit.misfit(item, board):
                column = program.column(0, room)
                runs.append((i, s, column))
                places.append((board, column))
                loads[s].append((column, item.width_mm))
                if gap:
                    there = program.column(0, 1)
                    program.row([(column, 1), (there, -room)], high=0)
                    loads[s].append((there, gap))
        if not item.elsewhere:
            program.row([(facings[i], -1), *((column, 1) for _, column in places)], 0, 0)
        program.row([(facings[i], 1), (stocked[i], -most[i])], high=0)
        program.row([(facings[i], 1), (stocked[i], -1)], low=0)
        if store.min_days_of_supply and not item.elsewhere:
            holds = [(column, units_per_facing(item, board)) for board, column in places]
            _keep_days(program, model, i, int(most[i]), facings[i], stocked, holds)
        if today is not None:
            changed.append(program.column(0, 1))
            program.row([(facings[i], 1), (changed[-1], -most[i])], high=today[i])
            program.row([(facings[i], 1), (changed[-1], today[i])], low=today[i])
    for s, load in loads.items():
        program.row(load, high=segments[s][1] + gap)
    for c, group in enumerate(model.members):
        program.row(((facings[i], model.width[i]) for i in group), model.min_width[c], model.max_width[c])
        program.row(((stocked[i], 1) for i in group), model.min_items[c], model.max_items[c])
    program.row(zip(facings, model.width, strict=True), high=model.shelf_length)
    if max_changes is not None:
        program.row(((column, 1) for column in changed), high=max_changes)
    return runs


def _keep_days(
    program: "_MilpBuilder",
    model: Model,
    i: int,
    most: int,
    facings: int,
    stocked: list[int],
    holds: list[tuple[int, int | None]],
) -> None:
    """For each k: with at least k facings, the units held cover the sales at k."""
    periods = model.store.min_days_of_supply / model.store.period_days
    source, target, share = model.links
    senders = source[target == i]
    flows = model.base_demand[senders] * share[target == i]
    fullest = model.base_demand[i] + flows.sum()
    plenty = periods * lift(most, model.elasticity[i]) * fullest
    capacity = [(column, plenty if units is None else units) for column, units in holds]
    for k in range(1, most + 1):
        at_least, rate = program.column(0, 1), periods * lift(k, model.elasticity[i])
        program.row([(facings, 1), (at_least, k - 1 - most)], high=k - 1)
        spared = [(stocked[j], rate * flow) for j, flow in zip(senders, flows, strict=True)]
        program.row([*capacity, *spared, (at_least, -rate * fullest)], low=0)


class _MilpBuilder:
    """Whole-number columns, and rows over them. Any solution will do."""

    def __init__(self) -> None:
        self._columns: list[tuple[float, float]] = []
        self._rows: list[tuple[float, float]] = []
        self._starts = [0]
        self._terms: Terms = []

    def column(self, low: float, high: float) -> int:
        self._columns.append((low, high))
        return len(self._columns) - 1

    def row(self, terms: Iterable[tuple[int, float]], low: float = -np.inf, high: float = np.inf) -> None:
        self._terms += (term for term in terms if term[1])
        self._starts.append(len(self._terms))
        self._rows.append((low, high))

    def solve(self, seconds: float, should_stop: ShouldStop) -> list[int] | None:
        if any(low > high for low, high in self._columns):
            return None
        lower, upper = np.array(self._columns, dtype=np.float64).T.copy()
        row_lower, row_upper = np.array(self._rows, dtype=np.float64).T.copy()
        columns, values = np.array(self._terms, dtype=np.float64).reshape(-1, 2).T
        matrix = sparse.csr_array((values, columns.astype(np.int32), self._starts), (len(row_lower), len(lower)))
        milp = Milp(
            cost=np.zeros(len(lower)), lower=lower, upper=upper, is_integer=np.ones(len(lower), dtype=np.bool_),
            matrix=matrix, row_lower=row_lower, row_upper=row_upper,
        )  # fmt: skip
        result = solve_milp(milp, should_stop, time_limit=seconds)
        if result.status == "undecided":
            raise Undecided
        return None if result.values is None else [round(value) for value in result.values]
