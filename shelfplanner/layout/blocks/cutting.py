"""Cut a region into one rectangle for each group, in their order, by dynamic programming over guillotine cuts.

Either the region is cut into columns, in which small groups stand one above another, or into bands, in which they
stand side by side. A rectangle is a row of its first edge, last edge, lowest row and the row above its highest.
"""

from typing import Any

import numpy as np

from shelfplanner.arrays import Floats, Ints, whole
from shelfplanner.jit.compiler import inlined, kernel
from shelfplanner.layout.blocks.grid import Grid, area, rectangle_value

# A shared column that is wider than this takes whole bays.
_NARROW_MM = 1500.0


@kernel
def cut_columns(grid: Grid, groups: Any, low: int, high: int, reach: float, stack_width: float, out: Ints) -> float:
    """Write the rectangles within these rows, and return their value.

    A cut lies within `reach` of board length from where the shares put it. Only columns up to `stack_width` are shared.
    """
    count = len(groups)
    last = len(grid.edges) - 1
    lengths = np.zeros(last + 1)
    shares = np.zeros(count + 1)
    for edge in range(last + 1):
        lengths[edge] = area(grid, 0, edge, low, high)
    for g in range(count):
        shares[g + 1] = shares[g] + groups[g].share
    # For each cut: its first edge, its number of edges, and the even one, which is always open so that a way exists.
    window = np.zeros((count + 1, 3), np.int64)
    most = 1
    for g in range(1, count + 1):
        even = shares[g] * lengths[last] / shares[count]
        start = min(_edge_at(lengths, even - reach), last)
        end = min(_edge_at(lengths, even + reach), last)
        window[g, 0], window[g, 2] = (start, _edge_at(lengths, even)) if g < count else (last, last)
        window[g, 1] = end - start + 1 if g < count else 1
        most = max(most, window[g, 1])
    window[0, 1] = 1
    best = np.full((count + 1, most), -np.inf)
    came_from = np.zeros((count + 1, most, 3), np.int64)
    best[0, 0] = 0.0
    stack = np.zeros((high - low + 1, high - low + 1))
    heights = np.zeros((high - low + 1, high - low + 1), np.int64)
    for g in range(count):
        for a in range(window[g, 0], window[g, 0] + window[g, 1]):
            so_far = best[g, a - window[g, 0]]
            for b in range(a, last + 1 if so_far > -np.inf else a):
                length = lengths[b] - lengths[a]
                width = grid.edges[b].width - grid.edges[a].width
                widest = stack_width if grid.edges[a].to_end == 0 else min(stack_width, _NARROW_MM)
                if width > widest and length > grid.costs.most_share * groups[g].share and b > window[g + 1, 2]:
                    break
                shared = width <= (widest if grid.edges[b].to_end == 0 else min(widest, _NARROW_MM))
                for way in range(3 if shared and g + 1 < count and length > groups[g].share else 1):
                    depth = 1
                    if way:
                        depth = _stack(grid, groups, g, a, b, low, high, way == 1, stack, heights)
                    elif (
                        grid.costs.least_share <= length / groups[g].share <= grid.costs.most_share
                        or b == window[g + 1, 2]
                    ):
                        stack[1, high - low] = rectangle_value(grid, groups[g], a, b, low, high)
                    else:
                        continue
                    for k in range(2 if way else 1, depth + 1):
                        at = b - window[g + k, 0]
                        value = so_far + stack[k, high - low]
                        if 0 <= at < window[g + k, 1] and value > best[g + k, at]:
                            best[g + k, at] = value
                            came_from[g + k, at, 0] = g
                            came_from[g + k, at, 1] = a
                            came_from[g + k, at, 2] = way
    end = count
    b = last
    while end:
        g, a, way = came_from[end, b - window[end, 0]]
        if way:
            _stack(grid, groups, g, a, b, low, high, way == 1, stack, heights)
        used = high - low
        for k in range(end - g, 0, -1):
            before = used - heights[k, used] if way else 0
            out[g + k - 1, 0] = a
            out[g + k - 1, 1] = b
            out[g + k - 1, 2], out[g + k - 1, 3] = _rows(low, high, before, used, way == 1)
            used = before
        end = g
        b = a
    return best[count, 0]


@inlined
def _edge_at(lengths: Floats, length: float) -> int:
    """The edge nearest to this length from the start."""
    low = 0
    high = len(lengths) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if lengths[middle] < length else (low, middle)
    return low if length - lengths[low] < lengths[high] - length else high


@inlined
def _rows(low: int, high: int, before: int, after: int, downwards: bool) -> tuple[int, int]:
    return (high - after, high - before) if downwards else (low + before, low + after)


@inlined
def _stack(
    grid: Grid, groups: Any, g: int, a: int, b: int, low: int, high: int, downwards: bool, values: Floats, heights: Ints
) -> int:
    """Stack groups from g on in one column. Returns the most that were tried.

    values[k, r] becomes the best value of the first k in r rows, and heights[k, r] the rows of the last of them.
    """
    rows = high - low
    for used in range(rows + 1):
        values[0, used] = -np.inf if used else 0.0
    for k in range(1, min(rows, len(groups) - g) + 1):
        group = groups[g + k - 1]
        found = False
        for used in range(rows + 1):
            values[k, used] = -np.inf
        for before in range(k - 1, rows):
            for after in range(before + 1, rows + 1 if values[k - 1, before] > -np.inf else 0):
                bottom, top = _rows(low, high, before, after, downwards)
                length = area(grid, a, b, bottom, top)
                if length >= grid.costs.least_share * group.share:
                    value = values[k - 1, before] + rectangle_value(grid, group, a, b, bottom, top)
                    if value > values[k, after]:
                        values[k, after] = value
                        heights[k, after] = after - before
                        found = True
                    if length * (after - before + 1) > grid.costs.most_share * group.share * (after - before):
                        break
        if not found:
            return k - 1
    return min(rows, len(groups) - g)


@kernel
def cut_bands(grid: Grid, groups: Any, out: Ints) -> float:
    """Write the rectangles, the first groups in the top band, and return their value."""
    count = len(groups)
    last = len(grid.edges) - 1
    rows = grid.sums.shape[1] - 1
    reach = 0.15 * area(grid, 0, last, 0, rows)
    best = np.full((count + 1, rows + 1), -np.inf)
    came_from = np.zeros((count + 1, rows + 1, 2), np.int64)
    best[0, rows] = 0.0
    for g in range(count):
        for high in range(rows, 0, -1):
            share = 0.0
            for end in range(g + 1, count + 1 if best[g, high] > -np.inf else 0):
                share += groups[end - 1].share
                for low in range(high):
                    # The last band takes all that is left.
                    if low == 0 if end == count else low > 0 and 0.7 <= area(grid, 0, last, low, high) / share <= 1.5:
                        value = best[g, high] + cut_columns(grid, groups[g:end], low, high, reach, -1.0, out[g:end])
                        if value > best[end, low]:
                            best[end, low] = value
                            came_from[end, low, 0] = g
                            came_from[end, low, 1] = high
    end = count
    low = whole(0)
    while end:
        g, high = came_from[end, low]
        cut_columns(grid, groups[g:end], low, high, reach, -1.0, out[g:end])
        end = g
        low = high
    return best[count, 0]
