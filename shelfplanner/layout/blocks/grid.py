"""A region of shelving as a grid of upright slices and rows, and what a rectangle of it is worth to a group."""

from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, record_type
from shelfplanner.jit.compiler import inlined, kernel
from shelfplanner.layout.blocks.groups import CURVE_POINTS, CURVE_STEP
from shelfplanner.layout.geometry.stretches import TOP_LEVEL

# An edge lies between two slices. `left` is where the next begins and `right` where the last ended: they differ across
# a gap. `to_end` and `from_start` are its distances within a bay, 0 at a bay's own edge.
# `bay` is that of the next slice. `width` and `gaps` are sums over the slices before it.
EDGE = record_type("bay", "left right to_end from_start width gaps")
# The layers of `Grid.sums`: board length, the same weighed by two measures of height, that below the top board, then
# that of each class.
_LENGTH, _OFF_EYE, _LEVEL, _BELOW_TOP, _FIRST_CLASS = range(5)
_WIDE_GAP_MM = 3000.0
# A part of a rectangle that is narrower than this, in a bay that the rest is not in, is a sliver.
_SLIVER_MM = 400.0
_AWAY_FROM_RESERVED = 0.1
_HEFTY_ON_TOP = 0.2


class CutCosts(NamedTuple):
    """What a rectangle's shape costs, in average millimetres' profit for each millimetre concerned."""

    # An upright edge within a bay, which packs leave ragged.
    ragged: float
    # Being narrower than an item's facings, which splits items.
    narrow: float
    # Lying flat; below 0, standing upright.
    flat: float
    # Best earners away from eye level, or large packs high up.
    level: float
    # Differing from its share, which spreads spare room out.
    uneven: float
    # Running on into another bay, and doing so by a sliver.
    crossing: float = 0.0
    sliver: float = 0.0
    # Boards that none of its packs may stand on. Above 0, such boards also earn it nothing.
    unfit: float = 0.0
    # No costs, but the least and the most of its share that a group is tried with.
    least_share: float = 0.55
    most_share: float = 1.8


class Grid(NamedTuple):
    edges: Any
    # Summed-area tables, by edge, row and layer.
    sums: Floats
    costs: CutCosts


@kernel
def new_grid(cells: Any, classes: Flags, step: float, costs: CutCosts) -> Grid:
    """`cells` are stretches, or parts of them, in walking order. Slices are about `step` wide."""
    rows = 0
    size = 1
    for n in range(len(cells)):
        rows = max(rows, cells[n].row + 1)
        size += 2 + int((cells[n].right - cells[n].left) / step)
    edges = np.zeros(size, EDGE)
    count = 0
    first = 0
    while first < len(cells):
        last = first
        left = cells[first].left
        right = cells[first].right
        while last < len(cells) and cells[last].bay == cells[first].bay:
            left = min(left, cells[last].left)
            right = max(right, cells[last].right)
            last = last + 1
        slices = max(1, min(int((right - left) / step + 0.5), size - count - 1 - (len(cells) - last)))
        for n in range(slices):
            # A cut next to a bay's edge would leave a sliver.
            if slices < 7 or (n != 1 and n != slices - 1):
                edge = edges[count]
                edge.bay = cells[first].bay
                edge.left = left + (right - left) * n // slices
                if n:
                    edge.right = edge.left
                    edge.to_end = right - edge.left
                    edge.from_start = edge.left - left
                count += 1
        edges[count].right = right
        first = last
    edges = edges[: count + 1]
    edges[count].left = edges[count].right
    for n in range(count):
        gap = edges[n].left - edges[n].right if n else 0.0
        edges[n + 1].width = edges[n].width + edges[n + 1].right - edges[n].left
        edges[n + 1].gaps = edges[n].gaps + min(gap / _WIDE_GAP_MM, 1.0) ** 2
    sums = np.zeros((count + 1, rows + 1, _FIRST_CLASS + len(classes)))
    _sum_up(cells, classes, edges, sums)
    return Grid(edges, sums, costs)


@inlined
def _sum_up(cells: Any, classes: Flags, edges: Any, sums: Floats) -> None:
    n = 0
    for cell in cells:
        while n > 0 and edges[n].left > cell.left:
            n -= 1
        while n < len(edges) - 1 and edges[n].left < cell.right:
            length = max(0.0, min(edges[n + 1].right, cell.right) - max(edges[n].left, cell.left))
            n += 1
            sums[n, cell.row + 1, _LENGTH] += length
            sums[n, cell.row + 1, _OFF_EYE] += length * cell.off_eye
            sums[n, cell.row + 1, _LEVEL] += length * cell.level
            sums[n, cell.row + 1, _BELOW_TOP] += length * (cell.level < TOP_LEVEL)
            for each in range(len(classes)):
                sums[n, cell.row + 1, _FIRST_CLASS + each] += length * classes[each, cell.kind]
    for n in range(1, sums.shape[0]):
        for row in range(1, sums.shape[1]):
            for layer in range(sums.shape[2]):
                sums[n, row, layer] += sums[n - 1, row, layer] + sums[n, row - 1, layer] - sums[n - 1, row - 1, layer]


@inlined
def area(grid: Grid, a: int, b: int, low: int, high: int, layer: int = _LENGTH) -> float:
    """The sum from edge a to edge b, over the rows from `low` up to but not including `high`."""
    sums = grid.sums
    return sums[b, high, layer] - sums[a, high, layer] - sums[b, low, layer] + sums[a, low, layer]


@inlined
def rectangle_value(grid: Grid, group: Any, a: int, b: int, low: int, high: int) -> float:
    """What the group would earn there, less what the rectangle's shape costs."""
    costs = grid.costs
    first = grid.edges[a]
    last = grid.edges[b]
    length = area(grid, a, b, low, high, _LENGTH)
    width = max(last.width - first.width, 1.0)
    rows = length / width
    usable = length
    cost = 0.0
    crossings = grid.edges[b - 1].bay - first.bay if b > a else 0
    cost += crossings * (costs.crossing * group.share + group.one_bay)
    for reach in (first.to_end, last.from_start):
        if crossings and 0 < reach < _SLIVER_MM:
            cost += costs.sliver * rows * _SLIVER_MM
        if reach > 0:
            sliver = min(reach, width)
            usable -= rows * sliver * max(0.0, 1 - sliver / (2 * group.pack + 1))
            cost += costs.ragged * (rows - 0.7) * group.pack
    usable = min((max(usable, 0.0) + group.reserved) * group.fill, group.most)
    cost += costs.narrow * length * max(0.0, group.run / width - 1)
    cost += costs.flat * group.share * (1 - rows / (grid.sums.shape[1] - 1))
    cost += costs.uneven * (length - group.share) ** 2 / group.share
    cost += costs.level * group.rich * area(grid, a, b, low, high, _OFF_EYE)
    cost += costs.level * group.bulky * area(grid, a, b, low, high, _LEVEL)
    if group.hefty > 0:
        cost += _HEFTY_ON_TOP * max(0.0, group.hefty - group.reserved - area(grid, a, b, low, high, _BELOW_TOP))
    if group.reserved > 0:
        rows_off = max(low - 1 - group.home_row, group.home_row - high, 0.0)
        beside = min(max(first.left - group.home_x, group.home_x - last.right, 0.0), _WIDE_GAP_MM)
        cost += _AWAY_FROM_RESERVED * (rows_off * group.reserved + beside)
    if b > a:
        cost += group.apart * (last.gaps - grid.edges[a + 1].gaps)
    # Neighbours can lend a little room to what the rules require, but not much.
    short = max(0.0, group.least - usable)
    cost += short * (0.2 + short / 300)
    worst = unfit = 0.0
    for each in range(grid.sums.shape[2] - _FIRST_CLASS):
        if group.needs[each] > 0:
            suitable = area(grid, a, b, low, high, _FIRST_CLASS + each)
            lacking = group.needs[each] - group.reserved - 0.9 * suitable
            # Its other packs can spread over the rest, up to twice their share of the rectangle.
            unfit = max(unfit, length - suitable - 2 * length * (1 - group.needs[each] / group.ideal))
            worst = max(worst, lacking * (0.1 + 0.5 * max(lacking, 0.0) / group.needs[each]))
    if costs.unfit > 0:
        cost += costs.unfit * unfit
        usable = min(usable, (length - unfit + group.reserved) * group.fill)
    at = min(usable / (group.ideal * CURVE_STEP), CURVE_POINTS - 1.001)
    point = int(at)
    return group.curve[point] + (at - point) * (group.curve[point + 1] - group.curve[point]) - cost - worst
