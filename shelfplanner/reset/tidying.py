"""Set a section out anew in square blocks, within the space that it holds."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.layout.geometry.squareness import squareness
from shelfplanner.layout.geometry.walk import BoardKey
from shelfplanner.layout.tidy import lay_out_in_blocks
from shelfplanner.plan import Plan
from shelfplanner.reset.scope import Scope
from shelfplanner.rules.fit import Span
from shelfplanner.rules.linear import covering
from shelfplanner.settings import SearchSettings, ShouldStop
from shelfplanner.store.traits import with_traits
from shelfplanner.store.values import Placement

# Packs never fill a shelf exactly, so one kind of block may lose this much squareness where the other gains more.
_SLACK = 0.005


def tidied(scope: Scope, runs: list[Placement], settings: SearchSettings, should_stop: ShouldStop) -> Plan | None:
    """Nearly the facings of a reset with these runs, in blocks. None unless they keep its rules and stand squarer."""
    room = _room(scope, runs)
    kept = [run for run in runs if run.board not in room]
    if len(kept) == len(runs):
        return None
    reset = scope.plan_of(runs)
    aisles = {aisle for aisle, _, _ in room}
    boards = tuple(board for board in scope.shelves.boards.values() if board.aisle in aisles)
    today = tuple(run for stretch in scope.stretches for run in stretch.runs if run.board in room)
    store = scope.model.store
    if store.is_careful:
        # Guesses at sub-categories and brands need the whole store.
        items = with_traits(scope.shelves.model.store).items
        store = replace(store, items=tuple(items[index] for index in scope.items.tolist()))
    store = replace(store, boards=boards, positions=today)
    model = replace(covering(scope.model, reset.facings), store=store)
    laid_out = lay_out_in_blocks(model, reset.facings, scope.plan_of(kept).facings, room, settings, should_stop)
    if laid_out is None:
        return None
    plan = scope.plan_of([*kept, *laid_out[1]])
    before, after = (_squareness(scope, each) for each in (reset, plan))
    return plan if all(after > before - _SLACK) and after.sum() > before.sum() else None


def _room(scope: Scope, runs: list[Placement]) -> dict[BoardKey, list[Span]]:
    """The stretches, but that of a category only within its block: to fill the gaps beside it would make it ragged."""
    shelves = scope.shelves
    items = scope.model.store.items
    index_of = scope.model.index_of
    edges: dict[tuple[str, str], list[int]] = defaultdict(list)
    for run in runs:
        origin = shelves.bay_origin[run.aisle, run.bay][1]
        edges[items[index_of[run.sku]].category, run.aisle] += (origin + edge for edge in shelves.span(run))
    blocks = {key: (min(own), max(own)) for key, own in edges.items()}
    room: dict[BoardKey, list[Span]] = defaultdict(list)
    for stretch in scope.stretches:
        board = stretch.board
        (left, right) = stretch.span
        if block := blocks.get((stretch.category, board.aisle)):
            origin = shelves.bay_origin[board.aisle, board.bay][1]
            left = max(left, block[0] - origin)
            right = min(right, block[1] - origin)
        # Other sections' items may stand on a board that made way for a hand edit.
        if left < right and board.key not in shelves.crowded:
            room[board.key].append((left, right))
    return room


def _squareness(scope: Scope, plan: Plan) -> Floats:
    """That of the categories and of the brands. A pin, which no layout can help, is left out."""
    runs = [run for run in plan.placements or () if not run.pinned]
    return np.array([squareness(scope.shelves.model, runs, by_brand) for by_brand in (False, True)])
