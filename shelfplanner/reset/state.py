"""The state that the reset's annealer changes, as arrays of records, and its conversion from and to placements.

Each item has a run for every place where it stands today, and two spare runs for new places. A run with no facings
stands nowhere. Items are in order of category, sub-category and brand, so the runs of a block lie side by side.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Ints, record_type
from shelfplanner.demand.model import NO_LIMIT
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.reset.scope import Scope
from shelfplanner.rules.clearance import clearance_of
from shelfplanner.rules.kernel import OPEN, RuleTables, rule_tables_of
from shelfplanner.search.incremental_profit import (
    ProfitTables,
    SolutionState,
    new_solution_state,
    profit_tables_of,
)
from shelfplanner.store.values import Placement

NOWHERE = -1
BELOW = 0
# The most runs that one move may alter.
MAX_STEPS = 48
SPARE_RUNS = 2
# A stretch may come to hold this many more runs than the fullest has today.
_SPARE_PLACES = 24

# `stretch` is NOWHERE for a run outside the section, and for a spare one not in use. `home_…` is as it stands today.
# `strayed` is the square of its distance from its sub-category's boards of today, in careful planning.
RUN = record_type("item stretch board facings x home_facings home_x strayed")
# Its runs are first_run up to end_run, the spare ones last. `fault` measures the rules that it breaks. An `excused`
# item may keep today's wrong place or stock while it is left alone; `astray_today` is how wrong that stock is.
# A `spared` one is not judged on either for now.
# It is at most `tall`, and the boards that take it even so are first_vouched up to end_vouched in `vouched`.
ITEM = record_type(
    "first_run end_run sub_category brand fixed changed slid standing fault excused spared first_vouched end_vouched",
    "astray_today tall",
)
# `used` counts a finger gap after each run, and `length` allows for the last. `margin` is free today at its left end.
# `altered` counts the runs that differ from today's. An `excused` stretch may stay overfull while it is left alone.
# `breaks` counts the times that a sub-category or a brand on it is interrupted by another.
STRETCH = record_type("board kind owner left length count used margin altered excused fault touched breaks")
# `left` is its edge along the aisle. `touched` counts its stretches that are not as today. It has at least `clear`
# above it. `block_…` is scratch: the edges there of the block in hand, and its last run.
BOARD = record_type(
    "aisle shelf left kind first_stretch end_stretch strays touched block_left block_right block_run", "clear"
)
# The categories' blocks, then the sub-categories', then the brands'. `square` is its length times its squareness, and
# `pieces` counts its parts that stand apart from the rest.
BLOCK = record_type("first_run end_run dirty pieces", "square")
# How to take one step of a move back.
STEP = record_type("run stretch place facings strayed")
# A run's part in the search for the longest chain of runs that need not slide.
LINK = record_type("offset score previous")
TOTALS = record_type("changes slides fault width pieces splits strayed steps", "profit category_square brand_square")


class ResetState(NamedTuple):
    """All that the reset's annealer reads and changes."""

    # Record arrays, of the types above. `totals` has one record.
    runs: Any
    items: Any
    stretches: Any
    boards: Any
    blocks: Any
    journal: Any
    chain: Any
    totals: Any
    # Each stretch's runs from left to right.
    order: Ints
    # By board: the boards below, above, left and right, or NOWHERE.
    beside: Ints
    vouched: Ints
    rules: RuleTables
    tables: ProfitTables
    solution: SolutionState
    gap: int
    # Whether any item has a rule on its stock.
    on_stock: bool
    # Whether groups and items must come no further apart than they are today.
    careful: bool


def new_state(scope: Scope, lenient: bool) -> ResetState:
    """The state at today's shelves. The sums in it are still to be worked out, by `settle_all`.

    If `lenient`, what is wrong today may stay wrong for as long as it is left alone.
    """
    shelves = scope.shelves
    own = [shelves.runs[index] for index in scope.items[scope.in_blocks].tolist()]
    keys = dict.fromkeys([*(each.board.key for each in scope.stretches), *(run.board for runs in own for run in runs)])
    board_index = {key: index for index, key in enumerate(keys)}
    runs, order = _runs(scope, own, board_index)
    items = _items(scope, own, lenient)
    boards = _boards(scope, board_index)
    careful = scope.model.store.is_careful
    vouched = _note_clearance(scope, board_index, items, boards) if careful else np.zeros(0, np.int64)
    tables = _tables(scope)
    rules = rule_tables_of(scope.model, shelves.fit.allowed[scope.items], shelves.fit.kinds, scope.start)
    rules.items["most"] = np.minimum(rules.items["most"], tables.max_facings)
    return ResetState(
        runs=runs,
        items=items,
        stretches=_stretches(scope, board_index, lenient),
        boards=boards,
        blocks=_blocks(scope, items),
        journal=np.zeros(MAX_STEPS, STEP),
        chain=np.zeros(order.shape[1], LINK),
        totals=np.zeros(1, TOTALS),
        order=order,
        beside=_beside(board_index),
        vouched=vouched,
        rules=rules,
        tables=tables,
        solution=new_solution_state(tables, scope.start),
        gap=int(scope.model.store.finger_gap_mm),
        on_stock=bool(rules.items["on_stock"].any()),
        careful=careful,
    )


def changing_arrays(state: ResetState) -> list[np.ndarray]:
    """The arrays that moves change, and that outlast a move."""
    records = [state.runs, state.items, state.stretches, state.boards, state.blocks, state.totals, state.rules.limits]
    return [*records, state.order, *state.solution]


def placements_of(scope: Scope, runs: Any) -> list[Placement]:
    """What stands in the stretches, given a state's runs."""
    items = scope.model.store.items
    standing = runs[(runs["stretch"] != NOWHERE) & (runs["facings"] > 0)]
    return [
        Placement(items[item].sku, board.aisle, board.bay, board.shelf, x, facings)
        for item, s, x, facings in standing[["item", "stretch", "x", "facings"]].tolist()
        for board in [scope.stretches[s].board]
    ]


def _runs(scope: Scope, own: list[list[Placement]], board_index: dict[BoardKey, int]) -> tuple[Any, Ints]:
    """The records of each item's runs, and their order in each stretch."""
    places = {run: (s, n) for s, stretch in enumerate(scope.stretches) for n, run in enumerate(stretch.runs)}
    fullest = max((len(stretch.runs) for stretch in scope.stretches), default=0)
    order = np.zeros((len(scope.stretches), fullest + _SPARE_PLACES), np.int64)
    records: list[tuple[int, ...]] = []
    for item, runs in enumerate(own):
        for run in runs:
            s, place = places.get(run, (NOWHERE, 0))
            if s != NOWHERE:
                order[s, place] = len(records)
            records.append((item, s, board_index[run.board], run.facings, run.x_mm, run.facings, run.x_mm, 0))
        records += [(item, NOWHERE, NOWHERE, 0, 0, 0, 0, 0)] * SPARE_RUNS
    return np.array(records, RUN), order


def _items(scope: Scope, own: list[list[Placement]], lenient: bool) -> Any:
    """The records of the items that have these runs. Those that are here only for their links have none."""
    items = np.zeros(len(own), ITEM)
    items["end_run"] = np.cumsum([len(runs) + SPARE_RUNS for runs in own])
    items["first_run"][1:] = items["end_run"][:-1]
    items["standing"] = [len(runs) for runs in own]
    items["fixed"] = scope.fixed[: len(own)]
    items["excused"] = (lenient | (scope.start == scope.fixed))[: len(own)]
    return items


def _tables(scope: Scope) -> ProfitTables:
    """The profit tables. They reach today's facings too, whatever rule those break."""
    model = scope.model
    start = scope.start
    longest = max((right - left for left, right in (each.span for each in scope.stretches)), default=0)
    reach = np.maximum(model.min_facings, start + longest // np.maximum(model.width, 1))
    most = np.maximum(start, np.minimum(model.max_facings, reach))
    unlimited = np.full_like(model.max_width, NO_LIMIT)
    least = np.minimum(model.min_facings, start) * ~scope.movable
    return profit_tables_of(
        replace(model, min_facings=least, max_facings=most, max_width=unlimited, shelf_length=NO_LIMIT)
    )


def _stretches(scope: Scope, board_index: dict[BoardKey, int], lenient: bool) -> Any:
    model = scope.model
    gap = model.store.finger_gap_mm
    owners = {category.name: index for index, category in enumerate(model.store.categories)} | {"": OPEN}
    records = np.zeros(len(scope.stretches), STRETCH)
    for record, stretch in zip(records, scope.stretches, strict=True):
        left, right = stretch.span
        runs = stretch.runs
        record["board"] = board_index[stretch.board.key]
        record["kind"] = scope.shelves.fit.kind_of[stretch.board.key]
        record["owner"] = owners.get(stretch.board.category or stretch.category, NO_LIMIT)
        record["left"] = left
        record["length"] = right - left + gap
        record["count"] = len(runs)
        record["used"] = sum(run.facings * model.width[model.index_of[run.sku]] + gap for run in runs)
        record["margin"] = max(0, runs[0].x_mm - left) if runs else 0
        record["excused"] = (lenient or not stretch.overfull) and stretch.board.key not in scope.shelves.crowded
    return records


def _boards(scope: Scope, board_index: dict[BoardKey, int]) -> Any:
    shelves = scope.shelves
    boards = np.zeros(len(board_index), BOARD)
    for record, key in zip(boards, board_index, strict=True):
        record["aisle"], record["left"] = shelves.bay_origin[key[:2]]
        record["shelf"] = key[2]
        record["strays"] = len({run.sku for run in shelves.strays[key]})
        record["kind"] = shelves.fit.kind_of[key]
    for s, stretch in enumerate(scope.stretches):
        record = boards[board_index[stretch.board.key]]
        if record["end_stretch"] == 0:
            record["first_stretch"] = s
        record["end_stretch"] = s + 1
    return boards


def _note_clearance(scope: Scope, board_index: dict[BoardKey, int], items: Any, boards: Any) -> Ints:
    """Write what is known of heights into the records, and return each item's vouched boards, one after another."""
    clearance = clearance_of(scope.shelves.model)
    boards["clear"] = [clearance.clear[key] for key in board_index]
    items["tall"] = clearance.tall[scope.items[: len(items)]]
    lowest = boards["clear"].min(initial=np.inf)
    vouched: list[int] = []
    for item in np.flatnonzero(scope.movable[: len(items)] & (items["tall"] > lowest)).tolist():
        items[item]["first_vouched"] = len(vouched)
        vouched += sorted(board_index[key] for key in clearance.vouched_for(scope.items[item]) if key in board_index)
        items[item]["end_vouched"] = len(vouched)
    return np.array(vouched, np.int64)


def _beside(board_index: dict[BoardKey, int]) -> Ints:
    # The board below comes first: `BELOW`.
    sides = ((0, -1), (0, 1), (-1, 0), (1, 0))
    found = [
        [board_index.get((aisle, bay + b, shelf + s), NOWHERE) for b, s in sides] for aisle, bay, shelf in board_index
    ]
    return np.array(found, np.int64).reshape(-1, len(sides))


def _blocks(scope: Scope, items: Any) -> Any:
    """The blocks' records. Each item is given the numbers of its sub-category's and its brand's."""
    own = scope.items[: len(items)]
    grouping = scope.shelves.grouping
    tiers = [scope.model.category[: len(items)]]
    count = len(scope.model.members)
    for name, group in (("sub_category", grouping.sub_category), ("brand", grouping.brand)):
        numbers, of_item = np.unique(group[own], return_inverse=True)
        items[name] = count + of_item
        tiers.append(items[name])
        count += len(numbers)
    blocks = np.zeros(count, BLOCK)
    for block in tiers:
        blocks["first_run"][block[::-1]] = items["first_run"][::-1]
        blocks["end_run"][block] = items["end_run"]
    return blocks
