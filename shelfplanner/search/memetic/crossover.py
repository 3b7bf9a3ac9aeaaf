"""Optimal recombination: pick one layout for each category so that the store earns most.

That is a multiple-choice knapsack. At the store's prices each layout has a loss against its category's best, and
a better plan's losses add up to less than the present plan's. Dynamic programming follows only such sums, and only
within a window of widths (and changes) around a reference plan.
"""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints, whole
from shelfplanner.jit.compiler import inlined, kernel
from shelfplanner.search.bounds.relaxation import CHANGE, SPACE
from shelfplanner.search.memetic.population import CURRENT, SLOTS, Population, priced_profit
from shelfplanner.search.problem import ANY_CHANGES, Limits

_MAX_OPTIONS = 48
_BISECTIONS = 16


class Options(NamedTuple):
    """Each category's most promising slots."""

    listed: Ints
    slot: Ints
    loss: Floats


class Window(NamedTuple):
    """How far partial plans may stray from the reference, in cells, and a cell's width."""

    widths: int
    changes: int
    cell_mm: int


def window_for(limits: Limits) -> Window:
    """The window to use: narrower with many categories, and coarser where changes are counted."""
    if limits.max_changes != ANY_CHANGES:
        return Window(widths=40, changes=min(limits.max_changes, 8), cell_mm=24)
    return Window(widths=min(max(20_000 // len(limits.min_width), 512), 4096), changes=0, cell_mm=1)


@inlined
def _list_options(population: Population, limits: Limits, prices: Floats, free: Flags, options: Options) -> float:
    """List each category's slots, the present one first, and return the most that a better plan can lose."""
    allowed = prices[SPACE] * limits.shelf_length + prices[CHANGE] * limits.max_changes
    for c in range(len(free)):
        best = priced_profit(population, prices, c, whole(CURRENT))
        for slot in range(SLOTS if free[c] else 0):
            best = max(best, priced_profit(population, prices, c, slot))
        options.slot[c, 0], options.loss[c, 0] = CURRENT, best - priced_profit(population, prices, c, whole(CURRENT))
        allowed += best - population.profit[c, CURRENT]
    for c in range(len(free)):
        best = options.loss[c, 0] + priced_profit(population, prices, c, whole(CURRENT))
        count = 1
        for slot in range(SLOTS if free[c] else 0):
            loss = best - priced_profit(population, prices, c, slot)
            if loss < allowed and slot != CURRENT:
                options.slot[c, count] = slot
                options.loss[c, count] = loss
                count += 1
        options.listed[c] = count
    return allowed


@inlined
def _shorten(options: Options, allowed: float) -> None:
    """Keep each category's present layout and, in order, its least losses."""
    for c in range(len(options.listed)):
        count = 1
        for n in range(1, options.listed[c]):
            slot = options.slot[c, n]
            loss = options.loss[c, n]
            if loss >= allowed or (count == _MAX_OPTIONS and loss >= options.loss[c, count - 1]):
                continue
            count = min(count + 1, _MAX_OPTIONS)
            place = count - 1
            while place > 1 and options.loss[c, place - 1] > loss:
                options.slot[c, place] = options.slot[c, place - 1]
                options.loss[c, place] = options.loss[c, place - 1]
                place -= 1
            options.slot[c, place] = slot
            options.loss[c, place] = loss
        options.listed[c] = count


@inlined
def _best_slots(population: Population, prices: Floats, options: Options, slots: Ints, use: Ints) -> int:
    """Give each category its best slot at these prices, and return the sum of `use` over them."""
    total = 0
    for c in range(len(slots)):
        best = -np.inf
        for n in range(options.listed[c]):
            value = priced_profit(population, prices, c, options.slot[c, n])
            if value > best:
                best = value
                slots[c] = options.slot[c, n]
        total += use[c, slots[c]]
    return total


@inlined
def _bisect_price(
    population: Population, prices: Floats, which: int, options: Options, slots: Ints, use: Ints, limit: int,
    scale: float,
) -> None:  # fmt: skip
    """Set one price to the least at which the best slots stay within the limit."""
    low = 0.0
    high = max(2 * prices[which], scale)
    prices[which] = 0.0
    if _best_slots(population, prices, options, slots, use) <= limit:
        return
    for _ in range(_BISECTIONS):
        prices[which] = high
        if _best_slots(population, prices, options, slots, use) <= limit:
            break
        low = high
        high = 4 * high
    for _ in range(_BISECTIONS):
        prices[which] = (low + high) / 2
        if _best_slots(population, prices, options, slots, use) <= limit:
            high = prices[which]
        else:
            low = prices[which]
    prices[which] = high
    _best_slots(population, prices, options, slots, use)


@kernel
def recombine(
    population: Population, limits: Limits, prices: Floats, free: Flags, window: Window, near_current: bool
) -> Ints:
    """Pick a slot for each category: CURRENT throughout if no better plan is found. Only `free` categories change.

    Unless `near_current`, `prices` become those at which the population's layouts just fit the store.
    """
    categories = len(free)
    options = Options(
        listed=np.empty(categories, np.int64),
        slot=np.empty((categories, SLOTS), np.int64),
        loss=np.empty((categories, SLOTS)),
    )
    slots = np.empty(categories, np.int64)
    allowed = _list_options(population, limits, prices, free, options)
    if near_current:
        for c in range(categories):
            slots[c] = CURRENT
    else:
        if limits.max_changes != ANY_CHANGES:
            scale = 1e-12 + allowed / (limits.max_changes + 1)
            _bisect_price(
                population, prices, whole(CHANGE), options, slots, population.changes, limits.max_changes, scale
            )
        scale = 1e-12 + allowed / (limits.shelf_length + 1)
        _bisect_price(population, prices, whole(SPACE), options, slots, population.width, limits.shelf_length, scale)
        allowed = _list_options(population, limits, prices, free, options)
        # The best slots are often a better plan already, and then leave less to lose.
        width = changes = 0
        for c in range(categories):
            width += population.width[c, slots[c]]
            changes += population.changes[c, slots[c]]
        if width <= limits.shelf_length and changes <= max(limits.max_changes, 0):
            spare = prices[SPACE] * (limits.shelf_length - width) + prices[CHANGE] * (limits.max_changes - changes)
            allowed = min(allowed, spare * (1 + 1e-9) + 1e-3 * allowed)
    _shorten(options, allowed)
    _best_path(population, limits, prices, options, window, allowed, slots)
    return slots


@kernel
def _best_path(
    population: Population, limits: Limits, prices: Floats, options: Options, window: Window, allowed: float,
    slots: Ints,
) -> None:  # fmt: skip
    """Run the dynamic program. `slots` holds the reference plan on entry, and the answer on return."""
    categories = len(slots)
    row = 2 * window.widths + 1
    cells = row * (2 * window.changes + 1)
    loss = np.empty(cells)
    next_loss = np.empty(cells)
    offset = np.zeros(cells, np.int64)
    next_offset = np.zeros(cells, np.int64)
    # By category and cell: the cell before it times _MAX_OPTIONS, plus the option taken.
    came_by = np.zeros((categories, cells), np.int32)
    wider = np.empty(_MAX_OPTIONS, np.int64)
    more_changes = np.empty(_MAX_OPTIONS, np.int64)
    for cell in range(cells):
        loss[cell] = allowed
    loss[cells // 2] = 0.0
    spare_width = limits.shelf_length
    spare_changes = max(limits.max_changes, 0)
    reach = window.widths * window.cell_mm
    for c in range(categories):
        width = population.width[c, slots[c]]
        changes = population.changes[c, slots[c]]
        spare_width = spare_width - width
        spare_changes = spare_changes - changes
        losses = options.loss[c, : options.listed[c]]
        ways = came_by[c]
        for n in range(len(losses)):
            slot = options.slot[c, n]
            wider[n] = population.width[c, slot] - width
            more_changes[n] = population.changes[c, slot] - changes
        for cell in range(cells):
            next_loss[cell] = allowed
        for line in range(2 * window.changes + 1):
            most_profit = -np.inf
            for cell in range(line * row, (line + 1) * row):
                so_far = loss[cell]
                here = offset[cell]
                # Skip a partial plan that is wider than another and earns no more.
                if so_far >= allowed or prices[SPACE] * here - so_far <= most_profit:
                    continue
                most_profit = prices[SPACE] * here - so_far
                for n in range(len(losses)):
                    total = so_far + losses[n]
                    if total >= allowed and n:
                        break
                    place = here + wider[n] + reach
                    to_line = line + more_changes[n]
                    if 0 <= place <= 2 * reach and 0 <= to_line <= 2 * window.changes:
                        # Unsigned, to spare the check for an index from the end.
                        to = np.uint64(to_line * row + (place if window.cell_mm == 1 else place // window.cell_mm))
                        if total < next_loss[to]:
                            next_loss[to] = total
                            ways[to] = cell * _MAX_OPTIONS + n
        for cell in range(cells):
            if next_loss[cell] < allowed:
                next_offset[cell] = offset[ways[cell] // _MAX_OPTIONS] + wider[ways[cell] % _MAX_OPTIONS]
        loss, next_loss, offset, next_offset = next_loss, loss, next_offset, offset
    best = allowed
    end = -1
    for cell in range(cells):
        width = spare_width - offset[cell]
        changes = spare_changes - (cell // row - window.changes)
        if width >= 0 and changes >= 0 and loss[cell] + prices[SPACE] * width + prices[CHANGE] * changes < best:
            best = loss[cell] + prices[SPACE] * width + prices[CHANGE] * changes
            end = cell
    for c in range(categories - 1, -1, -1):
        slots[c] = CURRENT if end < 0 else options.slot[c, came_by[c, end] % _MAX_OPTIONS]
        end = end if end < 0 else whole(came_by[c, end] // _MAX_OPTIONS)
