"""The state that the reset's annealer changes, as arrays of records, and its conversion from and to placements.

Each item has a run for every place where it stands today, and two spare runs for new places. A run with no facings
stands nowhere. Items are grouped by category and brand, so the runs of a block lie side by side.
"""

from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import NO_LIMIT
from shelfplanner.demand.response import lift
from shelfplanner.layout.geometry.squareness import brand_of
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.reset.scope import Scope
from shelfplanner.rules.supply import DAYS_SLACK, units_by_kind
from shelfplanner.search.incremental_profit import (
    ProfitTables,
    SolutionState,
    choices_of,
    new_solution_state,
    profit_tables_of,
)
from shelfplanner.store.values import Placement

NOWHERE = -1
# The most runs that one move may alter.
MAX_STEPS = 48
SPARE_RUNS = 2
# A row may come to hold this many more runs than the fullest has today.
_SPARE_PLACES = 24


def _record(whole: str, real: str = "") -> np.dtype:
    return np.dtype([(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()])


# `row` is NOWHERE for a run outside the section, and for a spare one not in use. `home_…` is as it stands today.
RUN = _record("item row board facings x home_facings home_x")
# Its runs are first_run up to end_run, the spare ones last. `fault` measures the rules that it breaks.
ITEM = _record("first_run end_run brand fixed least most changed slid standing fault")
# A stretch. `used` counts a finger gap after each run, and `length` allows for the last. `margin` is free today at
# its left end. `altered` counts the runs that differ from today's.
ROW = _record("board left length category count used margin altered excused fault touched")
# `left` is its edge along the aisle. Its rows are first_row up to end_row. `touched` counts those not as today.
BOARD = _record("aisle shelf left kind first_row end_row strays touched")
# A category's or a brand's block: categories come first. `square` is its length times its squareness.
BLOCK = _record("first_run end_run width items min_width max_width min_items max_items dirty loners fault", "square")
# How to take one step of a move back.
STEP = _record("run row place facings")
TOTALS = _record("changes slides fault width loners splits steps", "profit category_square brand_square")


class Rules(NamedTuple):
    gap: int
    # The share of a period that a full shelf must last; 0 for no such rule.
    supply: float
    # An item that is left alone may go on standing where it should not.
    lenient: bool


class ResetState(NamedTuple):
    runs: Any
    items: Any
    rows: Any
    boards: Any
    blocks: Any
    journal: Any
    # One record.
    totals: Any
    # Each row's runs from left to right.
    order: Ints
    # By board: the boards below, above, left and right, or NOWHERE.
    beside: Ints
    # By item and kind of board: 0 if it may not stand there; else the units in one facing, where supply is a rule.
    holds: Ints
    # By item and facings, aligned with `tables.earning`: the lift of sales.
    lifts: Any
    # Three lines as long as a row's.
    scratch: Ints
    tables: ProfitTables
    stock: SolutionState
    rules: Rules


def new_state(scope: Scope, lenient: bool) -> ResetState:
    """Today's shelves. The sums in it are still to be worked out, by `settle_all`."""
    shelves, model, store = scope.shelves, scope.model, scope.model.store
    own = [shelves.runs[index] for index in scope.items[scope.in_blocks].tolist()]
    keys = dict.fromkeys([*(each.board.key for each in scope.stretches), *(run.board for runs in own for run in runs)])
    board_index = {key: index for index, key in enumerate(keys)}

    places = {run: (r, n) for r, stretch in enumerate(scope.stretches) for n, run in enumerate(stretch.runs)}
    fullest = max((len(stretch.runs) for stretch in scope.stretches), default=0)
    order = np.zeros((len(scope.stretches), fullest + _SPARE_PLACES), np.int64)
    records: list[tuple[int, ...]] = []
    for item, runs in enumerate(own):
        for run in runs:
            row, place = places.get(run, (NOWHERE, 0))
            if row != NOWHERE:
                order[row, place] = len(records)
            records.append((item, row, board_index[run.board], run.facings, run.x_mm, run.facings, run.x_mm))
        records += [(item, NOWHERE, NOWHERE, 0, 0, 0, 0)] * SPARE_RUNS

    items = np.zeros(len(own), ITEM)
    items["end_run"] = np.cumsum([len(runs) + SPARE_RUNS for runs in own])
    items["first_run"][1:] = items["end_run"][:-1]
    items["standing"] = [len(runs) for runs in own]
    tables = _tables(scope)
    items["fixed"], items["least"] = scope.fixed[: len(own)], model.min_facings[: len(own)]
    items["most"] = np.minimum(model.max_facings, tables.max_facings)[: len(own)]
    holds = shelves.fit.allowed[scope.items].astype(np.int64)
    if store.min_days_of_supply and store.items:
        holds *= units_by_kind(store, shelves.fit.kinds)
    owner, facings = choices_of(tables.first_earning)
    supply = store.min_days_of_supply * (1 - DAYS_SLACK) / store.period_days
    return ResetState(
        runs=np.array(records, RUN),
        items=items,
        rows=_rows(scope, board_index, lenient),
        boards=_boards(scope, board_index),
        blocks=_blocks(scope, items),
        journal=np.zeros(MAX_STEPS, STEP),
        totals=np.zeros(1, TOTALS),
        order=order,
        beside=_beside(board_index),
        holds=holds,
        lifts=lift(facings, model.elasticity[owner]),
        scratch=np.zeros((3, order.shape[1]), np.int64),
        tables=tables,
        stock=new_solution_state(tables, scope.start),
        rules=Rules(store.finger_gap_mm, float(supply), lenient),
    )


def placements_of(scope: Scope, runs: Any) -> list[Placement]:
    """What stands in the stretches."""
    items, standing = scope.model.store.items, runs[(runs["row"] != NOWHERE) & (runs["facings"] > 0)]
    return [
        Placement(items[item].sku, board.aisle, board.bay, board.shelf, x, facings)
        for item, row, x, facings in standing[["item", "row", "x", "facings"]].tolist()
        for board in [scope.stretches[row].board]
    ]


def _tables(scope: Scope) -> ProfitTables:
    """Tables that reach today's facings too, whatever rule those break."""
    model, start = scope.model, scope.start
    longest = max((right - left for left, right in (each.span for each in scope.stretches)), default=0)
    reach = np.maximum(model.min_facings, start + longest // np.maximum(model.width, 1))
    most = np.maximum(start, np.minimum(model.max_facings, reach))
    unlimited = np.full_like(model.max_width, NO_LIMIT)
    least = np.minimum(model.min_facings, start) * ~scope.movable
    return profit_tables_of(
        replace(model, min_facings=least, max_facings=most, max_width=unlimited, shelf_length=NO_LIMIT)
    )


def _rows(scope: Scope, board_index: dict[BoardKey, int], lenient: bool) -> Any:
    model, gap = scope.model, scope.model.store.finger_gap_mm
    category_index = {category.name: index for index, category in enumerate(model.store.categories)}
    rows = np.zeros(len(scope.stretches), ROW)
    for row, stretch in zip(rows, scope.stretches, strict=True):
        (left, right), runs = stretch.span, stretch.runs
        row["board"], row["left"], row["length"] = board_index[stretch.board.key], left, right - left + gap
        owner = stretch.board.category or stretch.category
        row["category"], row["count"] = category_index.get(owner, len(category_index)) if owner else NOWHERE, len(runs)
        row["used"] = sum(run.facings * model.width[model.index_of[run.sku]] + gap for run in runs)
        row["margin"] = max(0, runs[0].x_mm - left) if runs else 0
        row["excused"] = (lenient or not stretch.overfull) and stretch.board.key not in scope.shelves.crowded
    return rows


def _boards(scope: Scope, board_index: dict[BoardKey, int]) -> Any:
    shelves, boards = scope.shelves, np.zeros(len(board_index), BOARD)
    for record, key in zip(boards, board_index, strict=True):
        record["aisle"], record["left"] = shelves.bay_origin[key[:2]]
        record["shelf"], record["strays"] = key[2], len({run.sku for run in shelves.strays[key]})
        record["kind"] = shelves.fit.kind_of[key]
    for row, stretch in enumerate(scope.stretches):
        record = boards[board_index[stretch.board.key]]
        if record["end_row"] == 0:
            record["first_row"] = row
        record["end_row"] = row + 1
    return boards


def _beside(board_index: dict[BoardKey, int]) -> Ints:
    sides = ((0, -1), (0, 1), (-1, 0), (1, 0))
    found = [
        [board_index.get((aisle, bay + b, shelf + s), NOWHERE) for b, s in sides] for aisle, bay, shelf in board_index
    ]
    return np.array(found, np.int64).reshape(-1, len(sides))


def _blocks(scope: Scope, items: Any) -> Any:
    """The blocks' records. Each item is given its brand's."""
    model, categories = scope.model, len(scope.model.min_width)
    listed = model.store.items[: len(items)]
    brands = [
        np.array([*own]) for _, own in groupby(range(len(items)), lambda i: (listed[i].category, brand_of(listed[i])))
    ]
    blocks = np.zeros(categories + len(brands), BLOCK)
    for block, own in enumerate([*model.members, *brands]):
        if len(own) and own[0] < len(items):
            blocks[block]["first_run"], blocks[block]["end_run"] = items[own[0]]["first_run"], items[own[-1]]["end_run"]
            items["brand"][own] = block
    for name in ("min_width", "max_width", "min_items", "max_items"):
        blocks[name][:categories] = getattr(model, name)
    blocks["width"][:categories] = model.by_category(scope.start * model.width)
    blocks["items"][:categories] = model.by_category(scope.start > 0)
    return blocks
