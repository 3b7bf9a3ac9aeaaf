"""Give each category a rectangle on each of its fixtures, and each of its brands a rectangle within that."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints, record_type
from shelfplanner.layout.blocks.cutting import cut_bands, cut_columns
from shelfplanner.layout.blocks.grid import CutCosts, Grid, new_grid
from shelfplanner.layout.blocks.groups import Groups
from shelfplanner.layout.geometry.stretches import AISLE_GAP_MM, ShelfSpace
from shelfplanner.layout.target import Target

CATEGORY_COSTS = CutCosts(ragged=0.02, narrow=0.005, flat=0.001, level=0.003, uneven=0.001)
COLUMN_COSTS = CutCosts(ragged=0.04, narrow=0.02, flat=0.012, level=0.02, uneven=0.005)
BAND_COSTS = COLUMN_COSTS._replace(flat=-0.02)
_CATEGORY_STEP_MM = 83
_BRAND_STEP_MM = 100
# Categories, and brands, stand one above another only in columns up to this wide, or a bay.
_CATEGORY_STACK_MM = 4100
_BRAND_STACK_MM = 1500
# Keeping a category in one aisle is worth this share of the store's profit, if it fits in one.
_ONE_AISLE = 0.03
# Brands narrower than this share a rectangle.
_SMALL_BRAND_MM = 300

# From `left` to `right` along the walk, and from row `low` to row `high`, both included.
RECTANGLE = record_type("left right low high")
# For what has no place of its own: every board is far from it.
_NOWHERE = (-AISLE_GAP_MM, -AISLE_GAP_MM, 0, 0)


class Blocks(NamedTuple):
    # The categories' rectangles, then the brands'.
    rectangles: Any
    # By item, the numbers of its two rectangles.
    category: Ints
    brand: Ints
    # By item, the share of its category's boards that the category has a use for.
    fill: Floats


def cut_blocks(target: Target, order: Sequence[int], hurried: bool = False) -> Blocks:
    """New blocks, with the categories in this order along the walk. In a hurry, fewer cuts are tried."""
    family, owners = _families(target, _choose_fixtures(target))
    groups = Groups(target)
    outer = _cut_categories(target, groups, family, owners, order, _CATEGORY_STEP_MM * (3 if hurried else 1))
    brand, parents = _pool_brands(target, family)
    brands = groups.summed(brand)
    inner = outer[parents]
    brands["apart"] = brands["ideal"] / 10
    starts = np.searchsorted(parents, np.arange(len(outer) + 1))
    regions = [_cells(target.space, *each) for each in zip(outer.tolist(), owners, strict=True)]
    for cells, first, last in zip(regions, starts, starts[1:], strict=False):
        if len(cells) and brands["ideal"][first]:
            inner[first:last] = _cut_brands(target, groups, cells, brands[first:last])
    return _blocks(target, groups, outer, inner, family, brand, regions)


def blocks_around(target: Target, runs: Ints) -> Blocks | None:
    """The blocks that these rows of item, stretch and facings stand in. None if they lack a category."""
    item = runs[:, 0]
    cells = target.space.stretches[runs[:, 1]]
    fixture = _choose_fixtures(target)
    fixture[item] = np.where(target.space.fit.allowed[item, cells["kind"]], cells["fixture"], fixture[item])
    family, owners = _families(target, fixture)
    brand = np.unique(target.brand * len(owners) + family, return_inverse=True)[1]
    # Each stretch is shared out in proportion to what stands on it, from left to right.
    widths = runs[:, 2] * target.model.width[item]
    loads = np.bincount(runs[:, 1], widths)
    ends = np.cumsum(widths)
    ends -= (np.cumsum(loads) - loads).astype(np.int64)[runs[:, 1]]
    scale = (cells["right"] - cells["left"]) / np.maximum(loads[runs[:, 1]], 1)
    cells["right"] = cells["left"] + ends * scale
    cells["left"] = cells["left"] + (ends - widths) * scale
    outer = _outlines(family[item], cells, np.full(len(owners), np.array(_NOWHERE, RECTANGLE)))
    if (outer["left"][family[target.loose > 0]] < 0).any():
        return None
    inner = np.zeros(brand.max() + 1, RECTANGLE)
    inner[brand] = outer[family]
    regions = [_cells(target.space, *each) for each in zip(outer.tolist(), owners, strict=True)]
    return _blocks(target, Groups(target), outer, _outlines(brand[item], cells, inner), family, brand, regions)


def _blocks(
    target: Target, groups: Groups, outer: Any, inner: Any, family: Ints, brand: Ints, regions: list[Any]
) -> Blocks:
    lengths = np.array([max((cells["right"] - cells["left"]).sum(), 1) for cells in regions])
    model = target.model
    useful = np.minimum(np.bincount(family, groups.useful_widths())[family], model.max_width[model.category])
    fill = (useful + model.store.finger_gap_mm * np.bincount(family, target.loose > 0)[family]) / lengths[family]
    return Blocks(np.concatenate((outer, inner)), family, len(outer) + brand, fill)


def _outlines(group: Ints, cells: Any, rectangles: Any) -> Any:
    """The rectangles, with that of each group which has cells drawn round them."""
    lower = (("left", "left"), ("low", "row"))
    upper = (("right", "right"), ("high", "row"))
    for (side, field), extreme in (*product(lower, [np.minimum]), *product(upper, [np.maximum])):
        rectangles[side][group] = cells[field]
        extreme.at(rectangles[side], group, cells[field])
    return rectangles


def _choose_fixtures(target: Target) -> Ints:
    """A fixture for each item. One that has a choice stays with its category for as long as there is room."""
    space = target.space
    model = target.model
    free = np.bincount(space.stretches["fixture"], space.lengths, space.fixture_of_kind.max() + 1)
    options = np.array([space.fit.open_to[:, space.fixture_of_kind == n].any(axis=1) for n in range(len(free))]).T
    options &= free > 0
    chosen = options.argmax(axis=1)
    widths = target.loose * model.width
    settled = options.sum(axis=1) < 2
    free = free - np.bincount(chosen, widths * settled, len(free))
    used = set(
        zip(model.category[settled & (widths > 0)].tolist(), chosen[settled & (widths > 0)].tolist(), strict=True)
    )
    flexible = model.by_category(widths * ~settled)
    for i in sorted(np.flatnonzero(~settled), key=lambda i: (-flexible[model.category[i]], target.brand[i])):
        category = model.category[i]
        chosen[i] = fixture = max(
            np.flatnonzero(options[i]).tolist(),
            key=lambda n: ((category, n) in used and free[n] > -flexible[category] / 10, free[n]),
        )
        free[fixture] -= widths[i]
        used.add((category, fixture))
    return chosen


def _families(target: Target, fixture: Ints) -> tuple[Ints, list[tuple[int, int]]]:
    """Each item's number for its category and fixture, and the category and fixture of each number."""
    count = fixture.max() + 1
    keys, family = np.unique(target.model.category * count + fixture, return_inverse=True)
    return family, [divmod(key, count) for key in keys.tolist()]


def _cut_categories(
    target: Target, groups: Groups, family: Ints, owners: list[tuple[int, int]], order: Sequence[int], step: int
) -> Any:
    model = target.model
    space = target.space
    stretches = target.space.stretches
    families = groups.summed(family)
    (category, fixture) = np.array(owners).T
    others = model.by_category((target.loose + space.fixed) * model.width)[category] - families["ideal"]
    families["least"] = np.maximum(families["least"], model.min_width[category] - others)
    families["most"] = model.max_width[category] - others
    reserved: dict[tuple[int, int], list[int]] = defaultdict(list)
    for index in np.flatnonzero(stretches["owner"] >= 0).tolist():
        reserved[stretches["owner"][index], stretches["fixture"][index]].append(index)
    lengths = space.lengths
    for n, owner in enumerate(owners):
        if owner in reserved:
            kept = stretches[reserved[owner]]
            families["reserved"][n] = lengths[reserved[owner]].sum()
            families["home_row"][n] = kept["row"].mean()
            families["home_x"][n] = (kept["left"] + kept["right"]).mean() / 2
    families["share"] = families["ideal"] / families["fill"] - families["reserved"]
    needy = families["share"] > np.where(
        families["least"] > families["reserved"] * families["fill"], 0, families["reserved"] / 10
    )
    rank = np.argsort(order)[category]
    rectangles = np.full(len(owners), np.array(_NOWHERE, RECTANGLE))
    for own in np.unique(fixture[needy]):
        cells = stretches[(stretches["fixture"] == own) & (stretches["owner"] < 0)]
        if not len(cells):
            continue
        chosen = sorted(np.flatnonzero(needy & (fixture == own)).tolist(), key=lambda n: rank[n])
        homes = {n: families["home_x"][n] for n in chosen if owners[n] in reserved}
        chosen = _beside_reserved(chosen, homes, families["share"], cells)
        wanting = families[chosen]
        grid = _grid(groups, cells, wanting, step, CATEGORY_COSTS)
        aisle = np.cumsum(np.diff(cells["left"], prepend=0) > AISLE_GAP_MM / 2)
        longest = np.bincount(aisle, cells["right"] - cells["left"]).max()
        wanting["apart"] = np.where(wanting["ideal"] <= longest, _ONE_AISLE * families["ideal"].sum(), 0.005 * longest)
        # To keep whole categories in an aisle, the cuts may have to shift by as much as one of them.
        reach = max(
            1.2 * min(wanting["share"].max(), longest) * (aisle[-1] > 0), longest / len(np.unique(cells["bay"])), 8000
        )
        rectangles[chosen] = _columns(grid, wanting, reach, _CATEGORY_STACK_MM)
    return rectangles


def _beside_reserved(order: list[int], homes: dict[int, float], shares: Floats, cells: Any) -> list[int]:
    """The order, but with each category that outgrows its reserved boards where those are."""
    lengths = cells["right"] - cells["left"]
    scale = shares[order].sum() / lengths.sum()
    order = [n for n in order if n not in homes]
    for n in sorted(homes, key=lambda n: homes[n]):
        start = scale * (lengths[cells["left"] < homes[n]].sum() + lengths[cells["left"] <= homes[n]].sum()) - shares[n]
        order.insert(int(np.abs(np.cumsum([0, *shares[order]]) - start / 2).argmin()), n)
    return order


def _cells(space: ShelfSpace, rectangle: tuple[int, int, int, int], owner: tuple[int, int]) -> Any:
    """A category's boards on one fixture: those reserved for it, and the parts of open ones within its rectangle."""
    (left, right, low, high) = rectangle
    (category, fixture) = owner
    stretches = space.stretches
    inside = (stretches["left"] < right) & (stretches["right"] > left) & (stretches["owner"] < 0)
    cells = stretches[np.flatnonzero(inside | (stretches["owner"] == category))]
    own = cells["owner"] >= 0
    cells["left"] = np.where(own, cells["left"], np.maximum(cells["left"], left))
    cells["right"] = np.where(own, cells["right"], np.minimum(cells["right"], right))
    rows = cells["row"]
    return cells[(cells["fixture"] == fixture) & (own | ((rows >= low) & (rows <= high) & (left < right)))]


def _pool_brands(target: Target, family: Ints) -> tuple[Ints, Ints]:
    """Each item's number among the brands that get a rectangle, and each of those's family, widest first within it."""
    _, first, brand = np.unique(family * len(family) + target.brand, return_index=True, return_inverse=True)
    widths = np.bincount(brand, target.loose * target.model.width)
    pools = np.zeros(len(first), np.int64)
    parents = [-1]
    pooled = 0.0
    for n in np.lexsort((-widths, family[first])).tolist():
        if (own := int(family[first[n]])) != parents[-1] or (pooled >= _SMALL_BRAND_MM and widths[n] > 0):
            parents.append(own)
            pooled = 0.0
        pools[n] = len(parents) - 2
        pooled = pooled + widths[n]
    return pools[brand], np.array(parents[1:])


def _cut_brands(target: Target, groups: Groups, cells: Any, brands: Any) -> Any:
    lowest = cells["row"].min()
    cells["row"] -= lowest
    in_bands = target.model.store.brand_blocks == "bands"
    brands["share"] = brands["ideal"]
    grid = _grid(groups, cells, brands, _BRAND_STEP_MM, BAND_COSTS if in_bands else COLUMN_COSTS)
    rectangles = (
        _bands(grid, brands) if in_bands else _columns(grid, brands, 0.2 * brands["share"].sum(), _BRAND_STACK_MM)
    )
    rectangles["low"] += lowest
    rectangles["high"] += lowest
    return rectangles


def _grid(groups: Groups, cells: Any, wanting: Any, step: float, costs: CutCosts) -> Grid:
    """The grid of these cells. The groups' shares are scaled to fill it."""
    length = float((cells["right"] - cells["left"]).sum())
    wanting["share"] *= length / wanting["share"].sum()
    fine = length / (cells["row"].max() + 1) / len(wanting) / 2
    return new_grid(cells, groups.classes, max(10.0, min(float(step), fine)), costs)


def _columns(grid: Grid, groups: Any, reach: float, stack: float) -> Any:
    found = np.zeros((len(groups), 4), np.int64)
    bay = float((grid.edges["to_end"] + grid.edges["from_start"]).max())
    cut_columns(grid, groups, 0, grid.sums.shape[1] - 1, float(reach), max(float(stack), bay), found)
    return _rectangles(grid, found)


def _bands(grid: Grid, groups: Any) -> Any:
    """The best of a few orders from top to bottom."""
    rich = groups["rich"]
    bulky = groups["bulky"]
    share = groups["share"]
    # Best earners in the middle, and the rest outwards: small packs up, large ones down.
    by_level = (rich - 1) * np.where(bulky < np.median(bulky), 1, -1)
    best = -np.inf
    rectangles = np.zeros(len(groups), RECTANGLE)
    for order in {tuple(np.argsort(key, kind="stable").tolist()): None for key in (by_level, bulky, share, -share)}:
        found = np.zeros((len(groups), 4), np.int64)
        if (value := cut_bands(grid, groups[list(order)], found)) > best:
            best = value
            rectangles[list(order)] = _rectangles(grid, found)
    return rectangles


def _rectangles(grid: Grid, found: Ints) -> Any:
    rectangles = np.zeros(len(found), RECTANGLE)
    rectangles["left"] = grid.edges["left"][found[:, 0]]
    rectangles["right"] = np.maximum(grid.edges["right"][found[:, 1]], rectangles["left"])
    rectangles["low"] = found[:, 2]
    rectangles["high"] = found[:, 3] - 1
    return rectangles
