"""Give each category a rectangle on each of its fixtures. A category's items on one fixture are a family."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.layout.blocks.grid import CutCosts
from shelfplanner.layout.blocks.groups import Groups
from shelfplanner.layout.blocks.regions import NOWHERE, RECTANGLE, grid_of, in_columns
from shelfplanner.layout.geometry.stretches import AISLE_GAP_MM, ShelfSpace
from shelfplanner.layout.target import Target

_COSTS = CutCosts(ragged=0.02, narrow=0.005, flat=0.001, level=0.003, uneven=0.001)
_CAREFUL_COSTS = _COSTS._replace(ragged=0.15, flat=0.015, crossing=0.03, sliver=0.3, unfit=0.5)
# Categories stand one above another only in columns up to this wide, or a bay.
_STACK_MM = 4100
# Keeping a category in one aisle is worth this share of the store's profit, if it fits in one.
_ONE_AISLE = 0.03


def choose_fixtures(target: Target) -> Ints:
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
    for i in sorted(np.flatnonzero(~settled), key=lambda i: (-flexible[model.category[i]], target.grouping.brand[i])):
        category = model.category[i]
        chosen[i] = fixture = max(
            np.flatnonzero(options[i]).tolist(),
            key=lambda n: ((category, n) in used and free[n] > -flexible[category] / 10, free[n]),
        )
        free[fixture] -= widths[i]
        used.add((category, fixture))
    return chosen


def families_of(target: Target, fixture: Ints) -> tuple[Ints, list[tuple[int, int]]]:
    """Each item's family, and each family's category and fixture."""
    count = fixture.max() + 1
    keys, family = np.unique(target.model.category * count + fixture, return_inverse=True)
    return family, [divmod(key, count) for key in keys.tolist()]


def cut_categories(
    target: Target, groups: Groups, family: Ints, owners: list[tuple[int, int]], order: Sequence[int], step: int
) -> Any:
    """The rectangle of each family, with the categories in this order along the walk."""
    model = target.model
    space = target.space
    stretches = target.space.stretches
    families = groups.summed(family)
    category, fixture = np.array(owners).T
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
    rectangles = np.full(len(owners), np.array(NOWHERE, RECTANGLE))
    for own in np.unique(fixture[needy]):
        cells = stretches[(stretches["fixture"] == own) & (stretches["owner"] < 0)]
        if not len(cells):
            continue
        chosen = sorted(np.flatnonzero(needy & (fixture == own)).tolist(), key=lambda n: rank[n])
        homes = {n: families["home_x"][n] for n in chosen if owners[n] in reserved}
        chosen = _beside_reserved(chosen, homes, families["share"], cells)
        wanting = families[chosen]
        grid = grid_of(cells, groups.classes, wanting, step, _CAREFUL_COSTS if model.store.is_careful else _COSTS)
        aisle = np.cumsum(np.diff(cells["left"], prepend=0) > AISLE_GAP_MM / 2)
        longest = np.bincount(aisle, cells["right"] - cells["left"]).max()
        wanting["apart"] = np.where(wanting["ideal"] <= longest, _ONE_AISLE * families["ideal"].sum(), 0.005 * longest)
        # To keep whole categories in an aisle, the cuts may have to shift by as much as one of them.
        reach = max(
            1.2 * min(wanting["share"].max(), longest) * (aisle[-1] > 0), longest / len(np.unique(cells["bay"])), 8000
        )
        rectangles[chosen] = in_columns(grid, wanting, reach, _STACK_MM)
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


def region_of(space: ShelfSpace, rectangle: tuple[int, int, int, int], owner: tuple[int, int]) -> Any:
    """A category's boards on one fixture: those reserved for it, and the parts of open ones within its rectangle."""
    left, right, low, high = rectangle
    category, fixture = owner
    stretches = space.stretches
    inside = (stretches["left"] < right) & (stretches["right"] > left) & (stretches["owner"] < 0)
    cells = stretches[np.flatnonzero(inside | (stretches["owner"] == category))]
    own = cells["owner"] >= 0
    cells["left"] = np.where(own, cells["left"], np.maximum(cells["left"], left))
    cells["right"] = np.where(own, cells["right"], np.minimum(cells["right"], right))
    rows = cells["row"]
    return cells[(cells["fixture"] == fixture) & (own | ((rows >= low) & (rows <= high) & (left < right)))]
