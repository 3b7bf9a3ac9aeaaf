"""What a group of items, a category or a brand, needs of a rectangle and would earn in it."""

from functools import cached_property
from typing import Any

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints, record_type
from shelfplanner.jit.compiler import inner
from shelfplanner.layout.target import Target
from shelfplanner.search.incremental_profit import ProfitTables, SolutionState, new_solution_state, worth

# A group's earnings are tabled at these multiples of its width in the guide.
CURVE_STEP = 1 / 16
CURVE_POINTS = 49
# The most sets of boards, such as the tall or the low ones, whose length a rectangle is checked for.
CLASSES = 20
# Literal planning lets packs leave their blocks, so it needs fewer.
_LITERAL_CLASSES = 6
# Boards never fill to the last millimetre. The loss is a polynomial in an average facing's share of a board.
_WASTE = (0.4, 0.12, 0.0)

# Lengths are millimetres, and `curve` is in average millimetres' profit.
# `ideal` is its width in the guide, `share` the board length that it can expect, and `reserved` what it has besides.
# `pack` and `run` are the usual widths of a facing and of an item's facings; `fill` is the share of a board it uses.
# `needs` is its width that fits only each class of boards, and `apart` the cost of running into another aisle.
# `one_bay` is a further cost of running into another bay.
# `home_x` and `home_row` are the middle of its reserved boards. `hefty` is its width that is kept off the top board.
_MEASURES = record_type(
    "", "ideal share reserved least most pack run fill rich bulky hefty apart one_bay home_x home_row"
)
GROUP = np.dtype([*_MEASURES.descr, ("needs", np.float64, CLASSES), ("curve", np.float64, CURVE_POINTS)])


class Groups:
    """Sums items up, for any way of grouping them."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._widths = target.loose * target.model.width
        least = np.clip(target.model.min_facings - target.space.fixed, 0, target.loose)
        self._required = self._widths if target.insists else least * target.model.width

    @cached_property
    def classes(self) -> Flags:
        """By class and kind of board: the sets of boards to which the greatest widths of packs are confined."""
        allowed = self._target.space.fit.allowed
        packed = np.ascontiguousarray(np.packbits(allowed, axis=1))
        _, first, which = np.unique(packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_inverse=True)
        sets = allowed[first]
        fixtures = self._target.space.fixture_of_kind
        # A set that is all of its fixtures confines nothing.
        binding = np.array([np.isin(fixtures[~own], fixtures[own]).any() for own in sets])
        pressure = binding * np.bincount(which, self._widths) / np.maximum(sets.sum(axis=1), 1)
        most = CLASSES if self._target.model.store.is_careful else _LITERAL_CLASSES
        return sets[np.argsort(-pressure, kind="stable")[: min(most, np.count_nonzero(pressure))]]

    def summed(self, group: Ints) -> Any:
        """A GROUP record for each number in `group`, which is by item."""
        target = self._target
        model = self._target.model
        widths = self._widths
        groups = np.zeros(group.max() + 1, GROUP)
        ideal = groups["ideal"] = np.bincount(group, widths)

        def mean(values: np.ndarray) -> Floats:
            return np.bincount(group, widths * values) / np.maximum(ideal, 1)

        board = max(target.space.lengths.sum() / max(len(target.space.stretches), 1), 1)
        groups["pack"] = mean(model.width)
        groups["run"] = mean(np.minimum(widths, board))
        groups["rich"] = mean(target.rich)
        groups["bulky"] = mean(target.bulky)
        groups["hefty"] = np.bincount(group, widths * target.hefty)
        gaps = model.store.finger_gap_mm * np.bincount(group, widths > 0)
        groups["fill"] = (1 - np.polyval(_WASTE, np.minimum(groups["pack"] / board, 0.6))) / (1 + gaps / (ideal + 1))
        least = groups["least"] = np.bincount(group, self._required)
        groups["most"] = np.inf
        for n, kinds in enumerate(self.classes):
            groups["needs"][:, n] = np.bincount(group, widths * ~target.space.fit.allowed[:, ~kinds].any(axis=1))
        item, width, gain = self._steps
        order = np.argsort(group[item], kind="stable")
        spare = np.bincount(group[item], width, len(groups))[:, None]
        starts = np.cumsum(spare)[:, None] - spare
        tabled = np.clip(ideal[:, None] * CURVE_STEP * np.arange(CURVE_POINTS) - least[:, None], 0, spare)
        curve = np.interp(starts + tabled, np.cumsum(np.append(0, width[order])), np.cumsum(np.append(0, gain[order])))
        groups["curve"] = (curve - curve[:, :1]) * target.usual_width / target.usual_profit
        return groups

    def useful_widths(self) -> Floats:
        """By item: the width up to which more facings pay."""
        item, width, _ = self._steps
        return np.maximum(self._widths, self._required + np.bincount(item, width, len(self._widths)))

    @cached_property
    def _steps(self) -> tuple[Ints, Floats, Floats]:
        """The item, width and gain of each paying step up in facings, the best for its width first."""
        target = self._target
        tables = self._target.tables
        most = np.minimum(target.useful, 3 * target.guide + 3) * (tables.max_facings > target.space.fixed)
        steps = np.zeros((most.sum() + 1, 3))
        state = new_solution_state(tables, np.minimum(target.guide, tables.max_facings))
        item, width, gain = steps[: _hull_steps(tables, state, most, target.today, target.model.change_cost, steps)].T
        order = np.flatnonzero((gain > 0) & (width > 0))
        order = order[np.argsort(-gain[order] / width[order], kind="stable")]
        return item[order].astype(np.int64), width[order], gain[order]


@inner
def _hull_steps(
    tables: ProfitTables, state: SolutionState, most: Ints, today: Ints, change_cost: float, steps: Floats
) -> int:
    """Write the edges of the concave hull of each item's worth, and return their number."""
    count = 0
    for i in range(len(most)):
        first = count
        for facings in range(tables.min_facings[i], most[i]):
            width = float(tables.width[i])
            gain = worth(tables, state, i, facings + 1) - worth(tables, state, i, facings)
            gain += change_cost * ((facings + 1 == today[i]) - (facings == today[i]))
            while count > first and gain * steps[count - 1, 1] > steps[count - 1, 2] * width:
                count -= 1
                width = width + steps[count, 1]
                gain = gain + steps[count, 2]
            steps[count, 0] = i
            steps[count, 1] = width
            steps[count, 2] = gain
            count += 1
    return count
