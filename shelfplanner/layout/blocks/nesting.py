"""Nest the blocks: a rectangle for each category, in that one for each sub-category, and in that one for each brand."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.layout.blocks.categories import choose_fixtures, cut_categories, families_of, region_of
from shelfplanner.layout.blocks.grid import CutCosts
from shelfplanner.layout.blocks.groups import Groups
from shelfplanner.layout.blocks.regions import NOWHERE, RECTANGLE, clipped, grid_of, in_bands, in_columns
from shelfplanner.layout.target import Target

_COLUMN_COSTS = CutCosts(ragged=0.04, narrow=0.02, flat=0.012, level=0.02, uneven=0.005)
_CAREFUL_COLUMN_COSTS = _COLUMN_COSTS._replace(flat=0.03, level=0.1, crossing=0.01, sliver=0.1, unfit=0.1)
_FLAT_IN_BANDS = -0.02
# A sub-category's packs are alike and may fit few boards, so it is tried with far more or less than its share.
_SUB_CATEGORY_COSTS = CutCosts(
    ragged=0.1,
    narrow=0.05,
    flat=0.0,
    level=0.06,
    uneven=0.005,
    crossing=0.03,
    sliver=0.2,
    unfit=3.0,
    least_share=0.3,
    most_share=3.0,
)
_CATEGORY_STEP_MM = 83
_SUB_CATEGORY_STEP_MM = 200
_BRAND_STEP_MM = 100
# Within a category, groups stand one above another only in columns up to this wide, or a bay.
_STACK_MM = 1500
# Sub-categories, and brands, that are narrower than this share a rectangle.
_SMALL_MM = 300
# Keeping a sub-category in one bay is worth this many times its length, unless it needs over this share of a bay.
_ONE_BAY = 1.5
_SQUEEZED = 1.25
# The orders of sub-categories that are tried in the whole store.
_ORDERS_TRIED = 400


class Blocks(NamedTuple):
    """Where each group of items should stand."""

    # The categories' rectangles, then the sub-categories', then the brands'.
    rectangles: Any
    # By item, the numbers of its three rectangles.
    category: Ints
    sub_category: Ints
    brand: Ints
    # By item, the share of its category's boards that the category has a use for.
    fill: Floats


class _Tier(NamedTuple):
    """The blocks at one depth of the nesting."""

    rectangles: Any
    # By item, the number of its rectangle.
    of_item: Ints


def cut_blocks(target: Target, order: Sequence[int], hurried: bool = False) -> Blocks:
    """New blocks, with the categories in this order along the walk. In a hurry, fewer cuts are tried."""
    family, owners = families_of(target, choose_fixtures(target))
    groups = Groups(target)
    outer = cut_categories(target, groups, family, owners, order, _CATEGORY_STEP_MM * (3 if hurried else 1))
    regions = [region_of(target.space, *each) for each in zip(outer.tolist(), owners, strict=True)]
    categories = _Tier(outer, family)
    sub_categories, inner_regions = _cut_sub_categories(target, groups, categories, regions, hurried)
    brands = _cut_brands(target, groups, sub_categories, inner_regions)
    return _blocks(target, groups, regions, categories, sub_categories, brands)


def blocks_around(target: Target, runs: Ints) -> Blocks | None:
    """The blocks that these rows of item, stretch and facings stand in. None if they lack a category."""
    item = runs[:, 0]
    cells = target.space.stretches[runs[:, 1]]
    fixture = choose_fixtures(target)
    fixture[item] = np.where(target.space.fit.allowed[item, cells["kind"]], cells["fixture"], fixture[item])
    family, owners = families_of(target, fixture)
    # Each stretch is shared out in proportion to what stands on it, from left to right.
    widths = runs[:, 2] * target.model.width[item]
    loads = np.bincount(runs[:, 1], widths)
    ends = np.cumsum(widths)
    ends -= (np.cumsum(loads) - loads).astype(np.int64)[runs[:, 1]]
    scale = (cells["right"] - cells["left"]) / np.maximum(loads[runs[:, 1]], 1)
    cells["right"] = cells["left"] + ends * scale
    cells["left"] = cells["left"] + (ends - widths) * scale
    outer = _outlines(family[item], cells, np.full(len(owners), np.array(NOWHERE, RECTANGLE)))
    if (outer["left"][family[target.loose > 0]] < 0).any():
        return None
    tiers = [_Tier(outer, family)]
    for group in (target.grouping.sub_category, target.grouping.brand):
        of_item = np.unique(group * len(owners) + family, return_inverse=True)[1]
        # A group with nothing on the shelves may stand anywhere in the block round it.
        rectangles = np.zeros(of_item.max() + 1, RECTANGLE)
        rectangles[of_item] = tiers[-1].rectangles[tiers[-1].of_item]
        tiers.append(_Tier(_outlines(of_item[item], cells, rectangles), of_item))
    regions = [region_of(target.space, *each) for each in zip(outer.tolist(), owners, strict=True)]
    return _blocks(target, Groups(target), regions, *tiers)


def _blocks(target: Target, groups: Groups, regions: list[Any], *tiers: _Tier) -> Blocks:
    """The three tiers as one table. `regions` are the categories'."""
    model = target.model
    family = tiers[0].of_item
    lengths = np.array([max((cells["right"] - cells["left"]).sum(), 1) for cells in regions])
    useful = np.minimum(np.bincount(family, groups.useful_widths())[family], model.max_width[model.category])
    fill = (useful + model.store.finger_gap_mm * np.bincount(family, target.loose > 0)[family]) / lengths[family]
    starts = np.cumsum([len(tier.rectangles) for tier in tiers])
    rectangles = np.concatenate([tier.rectangles for tier in tiers])
    return Blocks(rectangles, family, starts[0] + tiers[1].of_item, starts[1] + tiers[2].of_item, fill)


def _outlines(group: Ints, cells: Any, rectangles: Any) -> Any:
    """The rectangles, with that of each group which has cells drawn round them."""
    lower = (("left", "left"), ("low", "row"))
    upper = (("right", "right"), ("high", "row"))
    for (side, field), extreme in (*product(lower, [np.minimum]), *product(upper, [np.maximum])):
        rectangles[side][group] = cells[field]
        extreme.at(rectangles[side], group, cells[field])
    return rectangles


def _cut_sub_categories(
    target: Target, groups: Groups, categories: _Tier, regions: list[Any], hurried: bool
) -> tuple[_Tier, list[Any]]:
    """Cut each category's region into its sub-categories. Returns their blocks and their regions."""
    of_item, parents = _pooled(target, categories.of_item, target.grouping.sub_category)
    rectangles = categories.rectangles[parents]
    inner_regions = [regions[parent] for parent in parents]
    divided = [n for n in np.flatnonzero(np.bincount(parents) > 1) if len(regions[n])]
    wanting = _summed(groups, of_item) if divided else None
    for parent in divided:
        assert wanting is not None
        own = np.flatnonzero(parents == parent)
        cells, lowest = _from_row_0(regions[parent])
        if _order_of(target) == "best":
            own = own[_large_packs_low(wanting[own], len(np.unique(cells["bay"])))]
        chosen = wanting[own]
        grid = grid_of(cells, groups.classes, chosen, _SUB_CATEGORY_STEP_MM, _SUB_CATEGORY_COSTS)
        longest_bay = np.bincount(cells["bay"], cells["right"] - cells["left"]).max()
        chosen["one_bay"] = _ONE_BAY * chosen["share"] * (chosen["share"] < _SQUEEZED * longest_bay)
        trials = 0 if hurried or _order_of(target) == "listed" else _ORDERS_TRIED // len(divided)
        rectangles[own] = _raised(in_columns(grid, chosen, 0.25 * chosen["share"].sum(), _STACK_MM, trials), lowest)
        for n in own:
            inner_regions[n] = clipped(regions[parent], rectangles[n].tolist())
    return _Tier(rectangles, of_item), inner_regions


def _cut_brands(target: Target, groups: Groups, sub_categories: _Tier, regions: list[Any]) -> _Tier:
    """Cut each sub-category's region into its brands."""
    store = target.model.store
    of_item, parents = _pooled(target, sub_categories.of_item, target.grouping.brand)
    rectangles = sub_categories.rectangles[parents]
    wanting = _summed(groups, of_item)
    costs = _CAREFUL_COLUMN_COSTS if store.is_careful else _COLUMN_COSTS
    starts = np.searchsorted(parents, np.arange(len(regions) + 1))
    for region, first, last in zip(regions, starts, starts[1:], strict=False):
        brands = wanting[first:last]
        if not len(region) or not brands["ideal"][0]:
            continue
        cells, lowest = _from_row_0(region)
        if store.brand_blocks == "bands":
            grid = grid_of(cells, groups.classes, brands, _BRAND_STEP_MM, costs._replace(flat=_FLAT_IN_BANDS))
            found = in_bands(grid, brands, keep_order=_order_of(target) == "listed")
        else:
            grid = grid_of(cells, groups.classes, brands, _BRAND_STEP_MM, costs)
            found = in_columns(grid, brands, 0.2 * brands["share"].sum(), _STACK_MM)
        rectangles[first:last] = _raised(found, lowest)
    return _Tier(rectangles, of_item)


def _summed(groups: Groups, of_item: Ints) -> Any:
    """The records of groups that share out a region among themselves."""
    records = groups.summed(of_item)
    records["apart"] = records["ideal"] / 10
    records["share"] = records["ideal"]
    return records


def _pooled(target: Target, parent: Ints, group: Ints) -> tuple[Ints, Ints]:
    """Pool the small groups within each parent block. Returns each item's pool, and each pool's parent.

    Pools are numbered in their order within the parent: as listed, as today, or else the widest first.
    """
    _, first, group = np.unique(parent * len(parent) + group, return_index=True, return_inverse=True)
    widths = np.bincount(group, target.loose * target.model.width)
    rank: np.ndarray = first if _order_of(target) == "listed" else -widths
    if _order_of(target) == "today":
        rank = _todays_order(target, group)
    pools = np.zeros(len(first), np.int64)
    parents = [-1]
    pooled = 0.0
    for n in np.lexsort((rank, widths == 0, parent[first])).tolist():
        own = int(parent[first[n]])
        if own != parents[-1] or (pooled >= _SMALL_MM and widths[n] > 0):
            parents.append(own)
            pooled = 0.0
        pools[n] = len(parents) - 2
        pooled += widths[n]
    return pools[group], np.array(parents[1:])


def _order_of(target: Target) -> str:
    """What orders the groups: "listed", "best", or "today", which is the manager's own and is known to fit."""
    store = target.model.store
    if store.block_order == "best" and store.is_careful and store.positions:
        return "today"
    return store.block_order


def _todays_order(target: Target, group: Ints) -> Floats:
    """Each group's mean place among today's runs, counted bay by bay from the top. Those with none come last."""
    model = target.model
    bays = {key: n for n, key in enumerate(dict.fromkeys(board.key[:2] for board in target.space.boards))}
    runs = sorted(model.store.positions, key=lambda run: (bays.get(run.board[:2], 0), -run.shelf, run.x_mm))
    own = group[[model.index_of[run.sku] for run in runs]]
    counts = np.bincount(own, minlength=group.max() + 1)
    return np.where(counts, np.bincount(own, np.arange(len(runs)), len(counts)) / np.maximum(counts, 1), len(runs))


def _large_packs_low(groups: Any, bays: int) -> Ints:
    """An order of the groups that deals them out among the bays by their packs, each bay's from small to large."""
    by_bulk = np.argsort(groups["bulky"], kind="stable")
    return by_bulk[np.argsort(np.arange(len(groups)) % bays, kind="stable")]


def _from_row_0(region: Any) -> tuple[Any, int]:
    """The region with its lowest row counted as 0, and the row that this is."""
    cells = region.copy()
    lowest = cells["row"].min()
    cells["row"] -= lowest
    return cells, lowest


def _raised(rectangles: Any, rows: int) -> Any:
    rectangles["low"] += rows
    rectangles["high"] += rows
    return rectangles
