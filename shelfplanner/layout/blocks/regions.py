"""Cut a region of shelving into one rectangle for each of some groups. A region is an array of parts of stretches."""

from collections.abc import Iterator
from itertools import cycle, islice
from typing import Any

import numpy as np

from shelfplanner.arrays import Ints, record_type
from shelfplanner.layout.blocks.cutting import cut_bands, cut_columns
from shelfplanner.layout.blocks.grid import CutCosts, Grid, new_grid
from shelfplanner.layout.geometry.stretches import AISLE_GAP_MM

# From `left` to `right` along the walk, and from row `low` to row `high`, both included.
RECTANGLE = record_type("left right low high")
# For what has no place of its own: every board is far from it.
NOWHERE = (-AISLE_GAP_MM, -AISLE_GAP_MM, 0, 0)
# Another order of the groups must be worth this share of their length.
_WORTH_REORDERING = 0.001


def clipped(cells: Any, rectangle: tuple[int, int, int, int]) -> Any:
    """The part of a region that lies within a rectangle."""
    left, right, low, high = rectangle
    cells = cells[(cells["left"] < right) & (cells["right"] > left) & (cells["row"] >= low) & (cells["row"] <= high)]
    cells["left"] = np.maximum(cells["left"], left)
    cells["right"] = np.minimum(cells["right"], right)
    return cells[cells["left"] < cells["right"]]


def grid_of(cells: Any, classes: Any, groups: Any, step: float, costs: CutCosts) -> Grid:
    """The grid of a region. The groups' shares are scaled to fill it."""
    length = float((cells["right"] - cells["left"]).sum())
    groups["share"] *= length / groups["share"].sum()
    fine = length / (cells["row"].max() + 1) / len(groups) / 2
    return new_grid(cells, classes, max(10.0, min(float(step), fine)), costs)


def in_columns(grid: Grid, groups: Any, reach: float, stack: float, trials: int = 0) -> Any:
    """The groups' rectangles in columns, in their order, or in a better one of up to `trials` near it.

    A cut lies within `reach` of where the shares put it. Groups share a column only up to `stack` wide, or a bay.
    """
    bay = float((grid.edges["to_end"] + grid.edges["from_start"]).max())
    rectangles = np.zeros(len(groups), RECTANGLE)

    def cut(order: Ints) -> tuple[float, Ints]:
        found = np.zeros((len(groups), 4), np.int64)
        rows = grid.sums.shape[1] - 1
        return cut_columns(grid, groups[order], 0, rows, float(reach), max(float(stack), bay), found), found

    order = np.arange(len(groups))
    best, found = cut(order)
    shuffles = list(islice(_shuffles(len(groups)), trials))
    failures = 0
    for shuffle in islice(cycle(shuffles), trials):
        if failures >= len(shuffles):
            break
        tried = order[shuffle]
        value, cuts = cut(tried)
        failures += 1
        if value > best + _WORTH_REORDERING * groups["share"].sum():
            best = value
            found = cuts
            order = tried
            failures = 0
    rectangles[order] = _rectangles(grid, found)
    return rectangles


def _shuffles(count: int) -> Iterator[list[int]]:
    """The orders in which two of so many groups change places, or one moves, the shortest moves first."""
    for distance in range(1, count):
        for first in range(count - distance):
            last = first + distance
            before = range(first)
            between = range(first + 1, last)
            after = range(last + 1, count)
            yield [*before, last, *between, first, *after]
            if between:
                yield [*before, *between, last, first, *after]
                yield [*before, last, first, *between, *after]


def in_bands(grid: Grid, groups: Any, keep_order: bool) -> Any:
    """The groups' rectangles in bands from top to bottom: in their own order, or in the best of a few."""
    rich = groups["rich"]
    bulky = groups["bulky"]
    share = groups["share"]
    # Best earners in the middle, and the rest outwards: small packs up, large ones down.
    by_level = (rich - 1) * np.where(bulky < np.median(bulky), 1, -1)
    best = -np.inf
    rectangles = np.zeros(len(groups), RECTANGLE)
    keys = [np.arange(len(groups))] if keep_order else [by_level, bulky, share, -share]
    for order in {tuple(np.argsort(key, kind="stable").tolist()): None for key in keys}:
        found = np.zeros((len(groups), 4), np.int64)
        if (value := cut_bands(grid, groups[list(order)], found)) > best:
            best = value
            rectangles[list(order)] = _rectangles(grid, found)
    return rectangles


def _rectangles(grid: Grid, found: Ints) -> Any:
    """The RECTANGLE records for rows of the grid's edges and rows."""
    rectangles = np.zeros(len(found), RECTANGLE)
    rectangles["left"] = grid.edges["left"][found[:, 0]]
    rectangles["right"] = np.maximum(grid.edges["right"][found[:, 1]], rectangles["left"])
    rectangles["low"] = found[:, 2]
    rectangles["high"] = found[:, 3] - 1
    return rectangles
