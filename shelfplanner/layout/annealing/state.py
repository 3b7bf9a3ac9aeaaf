"""The shelves and what stands on them, in the form that kernels read. A run is one item's facings on one segment."""

from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.layout.blocks.nesting import Blocks
from shelfplanner.layout.geometry.segments import SEGMENT, record_type
from shelfplanner.layout.target import Target
from shelfplanner.rules.supply import units_by_kind
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState, new_solution_state

# The most steps in one move, and the most runs that a move adds to a segment before it takes any away.
MOST_STEPS = 48
_SPARE_RUNS = 16

# `outer` and `inner` are its category's block and its brand's. `home` and `second_home` are boards that it had, or -1.
# `bays`, `rows` and `squares` sum its places' coordinates and their squares, to tell how far apart those are.
# `need` is the units that it must hold at one facing, and `bonus` a reward for each facing up to `wanted`.
# `weight` is the cost of each millimetre by which it breaks a rule.
ITEM = record_type(
    "part category outer inner width least most wanted today facings places capacity "
    "home second_home bays rows squares",
    "elasticity need rich bulky bonus weight",
)
# Each run takes its width and one finger gap, so `free` starts a gap above `length`.
SHELF = np.dtype(SEGMENT.descr + record_type("part length free first_run runs").descr)
CATEGORY = record_type("width items min_width max_width min_items max_items first_member members", "weight")
# `used` is scratch: the block's width on the segment in hand. `quota` is the share of its boards that it should fill,
# and `weight` the cost of each millimetre of board that its outline grows by.
BLOCK = record_type("left right low high first_bay last_bay used", "quota weight")
RUN = record_type("item facings")
STEP = record_type("item segment facings")


class Costs(NamedTuple):
    """What the look of the shelves is worth giving up, in average facings' profit. It only steers the layout."""

    # An average facing's width added to the outline of a category, or of a brand.
    category: float
    brand: float
    # Each further place of one item.
    split: float
    # An item leaving the board that it had.
    moved: float
    # A profitable item far from eye level, or a large pack high up.
    level: float


COSTS = Costs(category=0.015, brand=0.004, split=0.045, moved=0.15, level=0.04)
_RULE_WEIGHT = 1.5
# A category that the guide fills less than this has room to spare.
_ROOMY = 0.9
# The reward for each facing of a guide that is insisted on, in average facings' profit.
_INSISTENCE = 0.5


class AnnealState(NamedTuple):
    # Record arrays, of the types above.
    items: Any
    segments: Any
    categories: Any
    blocks: Any
    runs: Any
    steps: Any
    # By item and kind of board: whether it may stand there, and under Min days of supply, what a facing holds.
    allowed: Flags
    units: Ints
    # As in `ShelfSpace`.
    first_at: Ints
    # The part of the shelves that moves keep to, and its segments.
    part: int
    within: Ints
    # The categories' items, one category after another.
    members: Ints
    tables: ProfitTables
    solution: SolutionState
    # In money.
    costs: Costs
    change_cost: float
    gap: int
    # Min days of supply, in periods.
    periods: float
    usual_width: float
    usual_profit: float


def new_anneal_state(target: Target, blocks: Blocks, homes: Ints) -> AnnealState:
    """Empty shelves. `homes` has rows of item and segment: where items stood before."""
    model, space, store = target.model, target.space, target.model.store
    periods, costs = store.min_days_of_supply / store.period_days, Costs(*(c * target.usual_profit for c in COSTS))
    items, categories = _items(target, blocks), _categories(target)
    boards = space.segments["board"][homes[:, 1]]
    items["home"][homes[::-1, 0]], items["second_home"][homes[:, 0]] = boards[::-1], boards
    items["weight"] = categories["weight"] = _RULE_WEIGHT * target.usual_profit / target.usual_width
    units = units_by_kind(store, space.fit.kinds) if periods else np.zeros((0, 0), np.int64)
    # What is fixed but not pinned is no part of this layout, so its supply cannot be helped.
    items["capacity"] = (space.fixed > 0) * 2**48
    for pin in space.pins:
        items["capacity"][model.index_of[pin.sku]] = 0
    for pin in space.pins if periods else ():
        index = model.index_of[pin.sku]
        items["capacity"][index] += pin.facings * units[index, space.fit.kind_of[pin.board]]
    solution = new_solution_state(target.tables, items["facings"])
    items["need"] = solution.received * periods
    segments = np.zeros(len(space.segments), SHELF)
    segments[list(SEGMENT.names or ())] = space.segments
    segments["length"], segments["free"] = space.lengths, space.lengths + store.finger_gap_mm
    room = np.minimum(space.lengths // model.width[model.width > 0].min(initial=10**6), len(items)) + _SPARE_RUNS
    segments["first_run"] = np.cumsum(room) - room
    return AnnealState(
        items=items, segments=segments, categories=categories, blocks=_blocks(target, blocks, costs),
        runs=np.zeros(room.sum(), RUN), steps=np.zeros(MOST_STEPS, STEP), allowed=space.fit.allowed, units=units,
        first_at=space.first_at, members=np.concatenate(model.members), tables=target.tables, solution=solution,
        part=0, within=np.arange(len(segments)),
        costs=costs, change_cost=float(model.change_cost), gap=int(store.finger_gap_mm), periods=float(periods),
        usual_width=target.usual_width, usual_profit=float(target.usual_profit),
    )  # fmt: skip


def runs_of(state: AnnealState) -> Ints:
    """Rows of item, segment and facings, by segment."""
    counts = state.segments["runs"]
    segment = np.repeat(np.arange(len(counts)), counts)
    runs = state.runs[np.arange(len(segment)) + (state.segments["first_run"] - np.cumsum(counts) + counts)[segment]]
    return np.column_stack((runs["item"], segment, runs["facings"]))


def _items(target: Target, blocks: Blocks) -> Any:
    model, fixed = target.model, target.space.fixed
    items = np.zeros(len(model.width), ITEM)
    items["category"], items["outer"], items["inner"] = model.category, blocks.category, blocks.brand
    items["width"], items["elasticity"] = np.maximum(model.width, 1), model.elasticity
    items["rich"], items["bulky"], items["today"] = target.rich, target.bulky, target.today
    items["facings"], items["wanted"] = fixed, target.loose + fixed
    items["least"], items["most"] = model.min_facings, np.maximum(fixed, target.tables.max_facings)
    # What earns nothing is not brought in just to fill a board, unless a rule may call for it.
    idle = (model.unit_profit * model.base_demand <= 0) & (model.min_width + model.min_items == 0)[model.category]
    if not model.store.min_days_of_supply:
        items["most"][idle] = np.maximum(items["wanted"], items["least"])[idle]
    items["home"] = items["second_home"] = -1
    # Where there is room for the whole guide, the look may not cost a facing.
    insistence = np.maximum(blocks.fill < _ROOMY, _INSISTENCE * target.insists)
    items["bonus"] = insistence * target.usual_profit * model.width / target.usual_width
    return items


def _categories(target: Target) -> Any:
    model, fixed = target.model, target.space.fixed
    categories = np.zeros(len(model.members), CATEGORY)
    for name in ("min_width", "max_width", "min_items", "max_items"):
        categories[name] = getattr(model, name)
    categories["width"], categories["items"] = model.by_category(fixed * model.width), model.by_category(fixed > 0)
    categories["members"] = [len(group) for group in model.members]
    categories["first_member"] = np.cumsum(categories["members"]) - categories["members"]
    return categories


def _blocks(target: Target, blocks: Blocks, costs: Costs) -> Any:
    records, segments = np.zeros(len(blocks.rectangles), BLOCK), target.space.segments
    records[["left", "right", "low", "high"]] = blocks.rectangles
    for which, cost in ((blocks.category, costs.category), (blocks.brand, costs.brand)):
        records["weight"][which] = cost / target.usual_width
        records["quota"][which] = np.minimum(blocks.fill / _ROOMY, 1)
    if len(segments):
        ends, starts = np.maximum.accumulate(segments["right"]), np.minimum.accumulate(segments["left"][::-1])[::-1]
        first = segments["bay"][np.minimum(ends.searchsorted(records["left"], "right"), len(segments) - 1)]
        last = segments["bay"][np.maximum(starts.searchsorted(records["right"], "left") - 1, 0)]
        records["first_bay"], records["last_bay"] = np.minimum(first, last), np.maximum(first, last)
    return records
