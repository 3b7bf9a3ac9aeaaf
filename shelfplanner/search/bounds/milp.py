"""The model as an integer program, solved by HiGHS.

A binary says that item i has at least k facings. Each item is credited with all the demand it could receive, and a
variable for each link takes back what a stocked source does not send.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from shelfplanner.arrays import Floats, Ints
from shelfplanner.search.bounds.relaxation import earning_sizes
from shelfplanner.search.highs import Milp, solve_milp
from shelfplanner.search.incremental_profit import ProfitTables, choices_of, owners_of
from shelfplanner.search.problem import ANY_CHANGES, Limits

# A link's inequality at the target's maximum makes the program exact; these make its relaxation tight.
_FACINGS_CUT_AT = (1, 2, 3, 5, 8, 13, 21, 34)


class MilpSolution(NamedTuple):
    # The best facings that HiGHS met, rounded and not yet checked against the rules.
    facings: Ints | None
    bound: float
    infeasible: bool


class AssortmentMilp:
    """The integer program. Its columns are those of ProfitTables.earning, then the links; k = 0 is the constant 1."""

    def __init__(self, tables: ProfitTables, limits: Limits) -> None:
        self._tables = tables
        self._owner, self._k = owner, k = choices_of(tables.first_earning)
        self._target = target = owners_of(tables.first_in)
        self._blocks: list[tuple[sparse.coo_array, Floats, Floats]] = []
        self._unit = np.maximum(earning_sizes(tables), 1e-300)
        self._losing = tables.earning[tables.first_earning[:-1] + tables.max_facings] < 0
        offered = tables.demand + np.bincount(target, tables.in_flow, len(tables.width))
        taken_back = tables.in_flow * self._unit[target] * np.where(self._losing[target], 1, -1)
        self._objective = np.concatenate((self._increments(offered[owner] * tables.earning + limits.bonus), taken_back))
        # HiGHS's tolerances are absolute, and currencies differ a millionfold.
        self._scale = float(np.abs(self._objective).max()) / 100 or 1.0
        self._lower = np.concatenate((k <= tables.min_facings[owner], np.zeros(len(target))), dtype=np.float64)
        self._upper = np.concatenate((k <= tables.max_facings[owner], np.full(len(target), np.inf)), dtype=np.float64)
        later = np.flatnonzero(k > 1)
        rows = np.arange(len(later))
        self._add(np.r_[rows, rows], np.r_[later - 1, later], np.repeat([1.0, -1.0], len(later)), 0 * rows, np.inf)
        self._add_limits(limits)
        self._add_links()

    def _increments(self, by_choice: Floats) -> Floats:
        """What each binary adds, given what each number of facings is worth."""
        return np.where(self._k > 0, by_choice - np.roll(by_choice, 1), by_choice)

    def _add(self, rows: Ints, columns: Ints, values: np.ndarray, lower: np.ndarray, upper: np.ndarray | float) -> None:
        """Add constraints, given as a sparse matrix's entries and each row's bounds."""
        block = sparse.coo_array((values.astype(np.float64), (rows, columns)), shape=(len(lower), len(self._objective)))
        self._blocks.append((block, lower.astype(np.float64), np.broadcast_to(upper, len(lower)).astype(np.float64)))

    def _add_limits(self, limits: Limits) -> None:
        """Add the limits on widths, item counts, fixtures and changes."""
        columns = np.arange(len(self._k))
        category = self._tables.category[self._owner]
        width = self._tables.width[self._owner] * (self._k > 0)
        unlimited = np.array([-np.inf])
        self._add(category, columns, width, limits.min_width, limits.max_width)
        self._add(category, columns, self._k == 1, limits.min_items, limits.max_items)
        self._add(0 * columns, columns, width, unlimited, limits.shelf_length)
        for widths, length in zip(limits.fixture_width, limits.fixture_length, strict=True):
            self._add(0 * columns, columns, widths[self._owner] * (self._k > 0), unlimited, length)
        if limits.max_changes != ANY_CHANGES:
            changed = self._increments((self._k != limits.today[self._owner]).astype(np.float64))
            self._add(0 * columns, columns, changed, unlimited, limits.max_changes)
        sides, terms = limits.sides.sides, limits.sides.terms
        item = owners_of(limits.sides.first_term)
        lower = np.full(len(sides), -np.inf)
        self.add_terms(terms["side"], item, terms["per_facing"], terms["when_stocked"], lower, sides["bound"])

    def add_terms(
        self, row: Ints, item: Ints, per_facing: Ints, when_stocked: Ints, lower: np.ndarray, upper: np.ndarray
    ) -> None:
        """Add linear limits, given by their terms and each row's bounds."""
        first = self._tables.first_earning
        count = np.diff(first)[item] - 1
        term = np.repeat(np.arange(len(item)), count)
        k = np.arange(len(term)) - (np.cumsum(count) - count)[term] + 1
        self._add(row[term], first[item][term] + k, per_facing[term] + when_stocked[term] * (k == 1), lower, upper)

    def _add_links(self) -> None:
        """Add the inequalities that tie each link's variable to its source's and its target's facings."""
        tables = self._tables
        target = self._target
        first = tables.first_earning[target]
        most = tables.max_facings[target]
        losing = self._losing[target]
        size = np.abs(tables.earning) / self._unit[self._owner]
        step = self._increments(size)
        for cut in (0, *_FACINGS_CUT_AT, None):
            links = np.flatnonzero(np.ones_like(losing) if cut is None else (cut < most) & (losing | (cut > 0)))
            upto = most[links] if cut is None else np.full(len(links), cut)
            loses = losing[links]
            rows = np.arange(len(links))
            # A gain is taken back for the facings up to the cut; a loss is given back for those beyond it.
            start = np.where(loses, upto + 1, 1)
            count = np.where(loses, most[links] - upto, upto)
            row = np.repeat(rows, count)
            column = (first[links] + start - np.cumsum(count) + count)[row] + np.arange(len(row))
            reach = size[first[links] + upto]
            source = tables.in_item[links]
            stockable = tables.max_facings[source] > 0
            self._add(
                np.r_[rows, row, rows],
                np.r_[len(self._k) + links, column, tables.first_earning[source] + stockable],
                np.r_[np.ones(len(links)), -step[column], -reach * stockable],
                np.where(loses, -np.inf, -reach),
                np.where(loses, 0, np.inf),
            )

    def cap_categories(self, space_price: float, bounds: Floats) -> None:
        """Add cuts from what is already proven: a bound on each category's objective, less the price of its width."""
        tables = self._tables
        objective = self._objective.copy()
        objective[: len(self._k)] -= space_price * tables.width[self._owner] * (self._k > 0)
        category = tables.category[np.r_[self._owner, self._target]]
        upper = bounds / self._scale + 1e-6
        self._add(category, np.arange(len(objective)), objective / self._scale, np.full(len(upper), -np.inf), upper)

    def solve(
        self,
        start: Ints | None,
        tolerance: float,
        should_stop: Callable[[], object],
        on_improved: Callable[[float], None] | None = None,
        seed: int = 0,
        max_nodes: int | None = None,
    ) -> MilpSolution:
        """Solve until the bound is within `tolerance` of the best objective, or `should_stop`."""
        blocks, row_lower, row_upper = zip(*self._blocks, strict=True)
        matrix = sparse.vstack(blocks, format="csr")
        matrix.eliminate_zeros()
        milp = Milp(
            cost=-self._objective / self._scale,
            lower=self._lower,
            upper=self._upper,
            is_integer=np.arange(len(self._objective)) < len(self._k),
            matrix=matrix,
            row_lower=np.concatenate(row_lower),
            row_upper=np.concatenate(row_upper),
        )
        result = solve_milp(
            milp,
            should_stop,
            gap=tolerance / self._scale,
            start=None if start is None else (self._k <= start[self._owner]).astype(np.float64),
            seed=seed,
            max_nodes=max_nodes,
            on_improved=None if on_improved is None else lambda cost: on_improved(-cost * self._scale),
        )
        facings = None
        if result.values is not None:
            facings = np.bincount(self._owner, np.rint(result.values[: len(self._k)]) * (self._k > 0)).astype(np.int64)
        return MilpSolution(facings, -result.bound * self._scale, result.status == "infeasible")
