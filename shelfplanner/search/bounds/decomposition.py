"""Lagrangian decomposition: one subproblem for each category, whose optima add up to a bound on the whole.

The store's and the fixtures' lengths, the limit on changes and the links across categories become prices in each
subproblem's bonus.
"""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.search.bounds.relaxation import CHANGE, FIXTURES, SPACE, Relaxation, Steps, dual_bound, steps_for
from shelfplanner.search.incremental_profit import ProfitTables, choices_of
from shelfplanner.search.problem import ANY_CHANGES, Limits, SearchProblem
from shelfplanner.search.sides import part_of, sides_in


class Subproblem(NamedTuple):
    """A problem for branching or for HiGHS, with its relaxation as far as it has been solved."""

    tables: ProfitTables
    limits: Limits
    relaxation: Relaxation
    steps: Steps


def bound_terms(tables: ProfitTables, limits: Limits, relaxation: Relaxation) -> tuple[float, Floats, Floats]:
    """The bound, each choice's term in it, and each category's."""
    value = np.empty(len(tables.earning))
    by_category = np.empty(len(limits.min_width))
    return dual_bound(tables, limits, relaxation, value, by_category), value, by_category


class Decomposition:
    """Makes each category's subproblem at the given store prices."""

    def __init__(self, problem: SearchProblem, relaxation: Relaxation, steps: Steps, prices: Floats) -> None:
        tables = problem.tables
        limits = problem.limits
        owner, facings = choices_of(tables.first_earning)
        self.bonus = -prices[SPACE] * tables.width[owner] * facings - prices[CHANGE] * (facings != limits.today[owner])
        self.bonus += limits.bonus - (prices[FIXTURES:] @ limits.fixture_width)[owner] * facings
        self._problem = problem
        self._relaxation = relaxation
        self._steps = steps
        self._space_price = prices[SPACE]
        if problem.linked.any():
            inside = tables.category[tables.in_item] == np.repeat(tables.category, np.diff(tables.first_in))
            self._relaxation = relaxation._replace(threshold=relaxation.threshold[inside])
            self.bonus += (
                bound_terms(tables, limits, relaxation)[1] - bound_terms(problem.within, limits, self._relaxation)[1]
            )

    def subproblem(self, category: int) -> Subproblem:
        """Cut one category's tables, limits and relaxation out of the store's."""
        full = self._problem.within
        limits = self._problem.limits
        relaxation = self._relaxation
        steps = self._steps
        items = self._problem.items_of(category)
        one = slice(category, category + 1)

        def cut(starts: Ints) -> tuple[Ints, slice]:
            own = starts[items.start : items.stop + 1]
            return own - own[0], slice(own[0], own[-1])

        (first_earning, choices), (first_out, outs), (first_in, ins) = map(
            cut, (full.first_earning, full.first_out, full.first_in)
        )
        count = items.stop - items.start
        sides = sides_in(limits.sides, category)
        tables = ProfitTables(
            category=np.zeros(count, np.int64), width=full.width[items], demand=full.demand[items],
            min_facings=full.min_facings[items], max_facings=full.max_facings[items],
            first_earning=first_earning, earning=full.earning[choices],
            first_out=first_out, out_item=full.out_item[outs] - items.start, out_flow=full.out_flow[outs],
            first_in=first_in, in_item=full.in_item[ins] - items.start, in_flow=full.in_flow[ins],
        )  # fmt: skip
        return Subproblem(
            tables,
            Limits(
                first_item=np.array([0, count], np.int64), min_width=limits.min_width[one],
                max_width=limits.max_width[one], min_items=limits.min_items[one], max_items=limits.max_items[one],
                shelf_length=int(limits.max_width[category]), today=limits.today[items], max_changes=ANY_CHANGES,
                bonus=self.bonus[choices], change_cost=limits.change_cost, surcharge=limits.surcharge[items],
                fixture_width=np.zeros((0, count), np.int64), fixture_length=np.zeros(0, np.int64),
                sides=part_of(limits.sides, category, items), side_prices=limits.side_prices[sides],
            ),
            Relaxation(
                at_least=relaxation.at_least[choices].copy(), threshold=relaxation.threshold[ins].copy(),
                width_price=relaxation.width_price[one] - self._space_price, width=relaxation.width[one].copy(),
                item_price=relaxation.item_price[one].copy(), store_prices=np.zeros(FIXTURES),
                side_price=relaxation.side_price[sides].copy(),
            ),
            steps_for(
                tables, steps.item[items], steps.threshold[items], steps.width_price[one], steps.item_price[one],
                np.zeros(FIXTURES), steps.side_price[sides],
            ),
        )  # fmt: skip
