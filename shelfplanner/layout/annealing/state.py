"""The shelves and what stands on them, in the form that kernels read. A run is one item's facings on one stretch."""

from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Ints, record_type
from shelfplanner.layout.blocks.nesting import Blocks
from shelfplanner.layout.geometry.stretches import STRETCH
from shelfplanner.layout.target import Target
from shelfplanner.rules.kernel import RuleTables, may_be_needed, rule_tables_of
from shelfplanner.rules.supply import UNKNOWN_UNITS
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState, new_solution_state

# The most steps in one move, and the most runs that a move adds to a stretch before it takes any away.
MOST_STEPS = 48
_SPARE_RUNS = 16

# `outer` and `inner` are its sub-category's block and its brand's.
# `home` and `second_home` are boards that it had, or -1.
# `bays`, `rows` and `squares` sum its places' coordinates and their squares, to tell how far apart those are.
# `units` are on its shelves and `demand` is a period's at one facing; both are kept up only under a rule on stock.
# `bonus` is a reward for each facing up to `wanted`, and `weight` the cost of each millimetre of its fault.
ITEM = record_type(
    "part category outer inner width most wanted today facings places units hefty home second_home bays rows squares",
    "demand rich bulky bonus weight",
)
# Each run takes its width and one finger gap, so `free` starts a gap above `length`.
# A `vacant` stretch is one that its own block left empty, so that any other in its bay may take it.
FILLED_STRETCH = np.dtype(STRETCH.descr + record_type("part length free first_run runs vacant").descr)
# `used` is scratch: the block's width on the stretch in hand. `quota` is the share of its boards that it should fill,
# and `weight` the cost of each millimetre of board that its outline grows by.
BLOCK = record_type("left right low high first_bay last_bay used", "quota weight")
RUN = record_type("item facings")
STEP = record_type("item stretch facings")


class Costs(NamedTuple):
    """What the look of the shelves is worth giving up, in average facings' profit. It only steers the layout."""

    # An average facing's width added to the outline of a sub-category, or of a brand.
    outer: float
    inner: float
    # A run on a stretch that its sub-category's block, or its brand's, has no part of.
    outside_outer: float
    outside_inner: float
    # Each further place of one item.
    split: float
    # An item leaving the board that it had.
    moved: float
    # A profitable item far from eye level, and a large pack high up.
    off_eye: float
    level: float
    # A hefty pack on the top board.
    on_top: float = 0.0


# Literal planning gives up little profit for the look; in careful planning the look hardly gives way but to a rule.
_COSTS = Costs(0.015, 0.004, outside_outer=0.0, outside_inner=0.0, split=0.045, moved=0.15, off_eye=0.04, level=0.04)
_CAREFUL_COSTS = Costs(
    outer=0.04,
    inner=0.01,
    outside_outer=8.0,
    outside_inner=0.3,
    split=3.0,
    moved=0.15,
    off_eye=0.02,
    level=0.4,
    on_top=6.0,
)
_RULE_WEIGHT = 1.5
# A category that the guide fills less than this has room to spare.
_ROOMY = 0.9
# The reward for each facing of a guide that is insisted on, in average facings' profit.
_INSISTENCE = 0.5


class AnnealState(NamedTuple):
    """All that the annealer reads and changes."""

    # Record arrays, of the types above.
    items: Any
    stretches: Any
    blocks: Any
    runs: Any
    steps: Any
    rules: RuleTables
    # As in `ShelfSpace`.
    first_at: Ints
    # The part of the shelves that moves keep to, and its stretches.
    part: int
    within: Ints
    # The categories' items, one category after another, and where each category's begin.
    first_member: Ints
    members: Ints
    tables: ProfitTables
    solution: SolutionState
    # In money.
    costs: Costs
    change_cost: float
    gap: int
    # Whether any item has a rule on its stock.
    on_stock: bool
    usual_width: float
    usual_profit: float


def new_anneal_state(target: Target, blocks: Blocks, homes: Ints) -> AnnealState:
    """The state with empty shelves. `homes` has rows of item and stretch: where items stood before."""
    model = target.model
    space = target.space
    costs = Costs(*(cost * target.usual_profit for cost in (_CAREFUL_COSTS if model.store.is_careful else _COSTS)))
    rules = rule_tables_of(model, space.fit.allowed, space.fit.kinds, space.fixed)
    rules.items["most"] = np.maximum(model.max_facings, space.fixed)
    items = _items(target, blocks, rules)
    boards = space.stretches["board"][homes[:, 1]]
    items["home"][homes[::-1, 0]] = boards[::-1]
    items["second_home"][homes[:, 0]] = boards
    items["weight"] = rules.limits["weight"] = _RULE_WEIGHT * target.usual_profit / target.usual_width
    solution = new_solution_state(target.tables, items["facings"])
    items["demand"] = solution.received
    stretches = np.zeros(len(space.stretches), FILLED_STRETCH)
    stretches[list(STRETCH.names or ())] = space.stretches
    stretches["length"] = space.lengths
    stretches["free"] = space.lengths + model.store.finger_gap_mm
    room = np.minimum(space.lengths // model.width[model.width > 0].min(initial=10**6), len(items)) + _SPARE_RUNS
    stretches["first_run"] = np.cumsum(room) - room
    return AnnealState(
        items=items,
        stretches=stretches,
        blocks=_blocks(target, blocks, costs),
        runs=np.zeros(room.sum(), RUN),
        steps=np.zeros(MOST_STEPS, STEP),
        rules=rules,
        first_at=space.first_at,
        part=0,
        within=np.arange(len(stretches)),
        first_member=np.cumsum([0, *map(len, model.members)]),
        members=np.concatenate(model.members),
        tables=target.tables,
        solution=solution,
        costs=costs,
        change_cost=float(model.change_cost),
        gap=int(model.store.finger_gap_mm),
        on_stock=bool(rules.items["on_stock"].any()),
        usual_width=target.usual_width,
        usual_profit=float(target.usual_profit),
    )


def runs_of(state: AnnealState) -> Ints:
    """Rows of item, stretch and facings, by stretch."""
    counts = state.stretches["runs"]
    stretch = np.repeat(np.arange(len(counts)), counts)
    runs = state.runs[np.arange(len(stretch)) + (state.stretches["first_run"] - np.cumsum(counts) + counts)[stretch]]
    return np.column_stack((runs["item"], stretch, runs["facings"]))


def _items(target: Target, blocks: Blocks, rules: RuleTables) -> Any:
    """The items' records, with only the fixed facings on the shelves."""
    model = target.model
    space = target.space
    items = np.zeros(len(model.width), ITEM)
    items["category"] = model.category
    items["outer"] = blocks.sub_category
    items["inner"] = blocks.brand
    items["width"] = np.maximum(model.width, 1)
    items["rich"] = target.rich
    items["bulky"] = target.bulky
    items["hefty"] = target.hefty
    items["today"] = target.today
    items["facings"] = space.fixed
    items["wanted"] = target.loose + space.fixed
    items["most"] = np.maximum(space.fixed, target.tables.max_facings)
    # What earns nothing is not brought in just to fill a board, unless a rule may call for it.
    idle = (model.unit_profit * model.base_demand <= 0) & ~may_be_needed(model)
    items["most"][idle] = np.maximum(items["wanted"], model.min_facings)[idle]
    items["home"] = items["second_home"] = -1
    # Where there is room for the whole guide, the look may not cost a facing.
    insistence = np.maximum(blocks.fill < _ROOMY, _INSISTENCE * target.insists)
    items["bonus"] = insistence * target.usual_profit * model.width / target.usual_width
    # What is fixed but not pinned is no part of this layout, so its stock cannot be helped.
    items["units"] = (space.fixed > 0) * UNKNOWN_UNITS
    pinned = [model.index_of[pin.sku] for pin in space.pins]
    items["units"][pinned] = 0
    for index, pin in zip(pinned, space.pins, strict=True):
        items["units"][index] += pin.facings * rules.holds[index, space.fit.kind_of[pin.board]]
    return items


def _blocks(target: Target, blocks: Blocks, costs: Costs) -> Any:
    """The blocks' records."""
    records = np.zeros(len(blocks.rectangles), BLOCK)
    stretches = target.space.stretches
    records[["left", "right", "low", "high"]] = blocks.rectangles
    for which, cost in ((blocks.sub_category, costs.outer), (blocks.brand, costs.inner)):
        records["weight"][which] = cost / target.usual_width
        records["quota"][which] = np.minimum(blocks.fill / _ROOMY, 1)
    if len(stretches):
        ends = np.maximum.accumulate(stretches["right"])
        starts = np.minimum.accumulate(stretches["left"][::-1])[::-1]
        first = stretches["bay"][np.minimum(ends.searchsorted(records["left"], "right"), len(stretches) - 1)]
        last = stretches["bay"][np.maximum(starts.searchsorted(records["right"], "left") - 1, 0)]
        records["first_bay"] = np.minimum(first, last)
        records["last_bay"] = np.maximum(first, last)
    return records
