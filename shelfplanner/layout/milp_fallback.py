"""The last resort: an integer program that finds some layout within the rules, or proves that there is none."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from scipy import sparse

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.layout.geometry.stretches import ShelfSpace
from shelfplanner.rules.kernel import RuleTables, items_of_terms, may_be_needed, open_to, rule_tables_of
from shelfplanner.rules.supply import UNKNOWN_UNITS
from shelfplanner.search.highs import Milp, solve_milp
from shelfplanner.settings import ShouldStop

# A program with more choices of item and stretch than this would not be solved in time.
_MOST_CHOICES = 150_000

Terms = list[tuple[int, float]]


class Undecided(Exception):
    """Neither a layout nor a proof was found."""


def some_layout(
    model: Model, space: ShelfSpace, max_changes: int | None, seconds: float, should_stop: ShouldStop
) -> Ints | None:
    """Find a layout, as rows of item, stretch and facings without the pins. None if no layout can keep the rules."""
    program = _MilpBuilder()
    runs = _describe(program, model, space, max_changes, should_stop)
    values = program.solve(seconds, should_stop)
    if values is None:
        return None
    rows = [(item, stretch, values[column]) for item, stretch, column in runs if values[column] > 0]
    return np.array(rows, dtype=np.int64).reshape(-1, 3)


def _describe(
    program: "_MilpBuilder", model: Model, space: ShelfSpace, max_changes: int | None, should_stop: ShouldStop
) -> list[tuple[int, int, int]]:
    """Write the program. Returns the item, stretch and column of every run that there could be."""
    rules = rule_tables_of(model, space.fit.allowed, space.fit.kinds, np.zeros_like(space.fixed))
    today = model.current_facings if max_changes is not None else None
    # An item that no rule calls for is left out.
    needed = may_be_needed(model) | (model.min_facings > 0) | (False if today is None else today > 0)
    most = np.minimum(model.max_facings, model.shelf_length // np.maximum(model.width, 1)) * needed
    most = np.maximum(most, space.fixed)
    facings = [program.column(low, high) for low, high in zip(model.min_facings, most, strict=True)]
    stocked = [program.column(0, 1) for _ in facings]
    # By item: the kind of board and the column of each of its places.
    places: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for pin in space.pins:
        places[model.index_of[pin.sku]].append((space.fit.kind_of[pin.board], program.column(pin.facings, pin.facings)))
    runs = _fill_stretches(program, model, space, rules, most * (space.fixed == 0), should_stop)
    for i, s, column in runs:
        places[i].append((space.stretches["kind"][s], column))
    for i, item in enumerate(model.store.items):
        if should_stop():
            raise Undecided
        program.row([(facings[i], 1), (stocked[i], -most[i])], high=0)
        program.row([(facings[i], 1), (stocked[i], -1)], low=0)
        if item.elsewhere:
            continue
        program.row([(facings[i], -1), *((column, 1) for _, column in places[i])], 0, 0)
        if rules.items["on_stock"][i]:
            holds = [(column, rules.holds[i, kind]) for kind, column in places[i]]
            _keep_stock(program, model, rules, i, int(most[i]), facings[i], stocked, holds)
    _keep_limits(program, rules, facings, stocked)
    program.row(zip(facings, model.width, strict=True), high=model.shelf_length)
    if today is not None and max_changes is not None:
        changed = [program.column(0, 1) for _ in facings]
        for i, column in enumerate(changed):
            program.row([(facings[i], 1), (column, -most[i])], high=today[i])
            program.row([(facings[i], 1), (column, today[i])], low=today[i])
        program.row(((column, 1) for column in changed), high=max_changes)
    return runs


def _fill_stretches(
    program: "_MilpBuilder", model: Model, space: ShelfSpace, rules: RuleTables, most: Ints, should_stop: ShouldStop
) -> list[tuple[int, int, int]]:
    """Add a column for each item on each stretch where it may stand, and a row for each stretch's length."""
    gap = model.store.finger_gap_mm
    runs: list[tuple[int, int, int]] = []
    for s, (stretch, length) in enumerate(zip(space.stretches, space.lengths.tolist(), strict=True)):
        if should_stop() or len(runs) > _MOST_CHOICES:
            raise Undecided
        room = np.minimum(most, length // rules.items["width"]) * open_to(rules, stretch["kind"], stretch["owner"])
        load: Terms = []
        for i in np.flatnonzero(room).tolist():
            column = program.column(0, room[i])
            runs.append((i, s, column))
            load.append((column, model.width[i]))
            if gap:
                there = program.column(0, 1)
                program.row([(column, 1), (there, -room[i])], high=0)
                load.append((there, gap))
        program.row(load, high=length + gap)
    return runs


def _keep_limits(program: "_MilpBuilder", rules: RuleTables, facings: list[int], stocked: list[int]) -> None:
    """Add a row for each limit. The tables must be those of an empty store."""
    rows: list[Terms] = [[] for _ in rules.limits]
    for i, (limit, per_facing, when_stocked) in zip(items_of_terms(rules), rules.terms.tolist(), strict=True):
        rows[limit] += [(facings[i], per_facing), (stocked[i], when_stocked)]
    for row, excess in zip(rows, rules.limits["excess"], strict=True):
        program.row(row, high=-excess)


def _keep_stock(
    program: "_MilpBuilder",
    model: Model,
    rules: RuleTables,
    i: int,
    most: int,
    facings: int,
    stocked: list[int],
    holds: list[tuple[int, int]],
) -> None:
    """Add the rows that bound item i's stock. `holds` has the column of each place, and the units in a facing there.

    Its sales depend on its facings, so there is a column for each number of them, which switches that number's rows on.
    """
    own = rules.items[i]
    source, target, share = model.links
    senders = source[target == i]
    flows = model.base_demand[senders] * share[target == i]
    # Demand is this, less the flow of each sender that is stocked.
    fullest = model.base_demand[i] + flows.sum()
    plenty = max(own["min_periods"] * lift(most, own["elasticity"]) * fullest, own["min_units"])
    at_least = [(column, plenty if units >= UNKNOWN_UNITS else units) for column, units in holds]
    at_most = [(column, units) for column, units in holds if units < UNKNOWN_UNITS]
    heaped = most * max((units for _, units in at_most), default=0)
    chosen = {count: program.column(0, 1) for count in range(1, most + 1)}
    program.row([(stocked[i], -1), *((column, 1) for column in chosen.values())], 0, 0)
    program.row([(facings, -1), *((column, count) for count, column in chosen.items())], 0, 0)
    program.row([*at_least, (stocked[i], -own["min_units"])], low=0)

    def spared(rate: float) -> Terms:
        return [(stocked[j], rate * flow) for j, flow in zip(senders, flows, strict=True)]

    for count, column in chosen.items():
        if rate := own["min_periods"] * lift(count, own["elasticity"]):
            program.row([*at_least, *spared(rate), (column, -rate * fullest)], low=0)
        if count > 1 and np.isfinite(own["max_periods"]):
            rate = own["max_periods"] * lift(count, own["elasticity"])
            program.row([*at_most, *spared(rate), (column, heaped)], high=rate * fullest + heaped)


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
