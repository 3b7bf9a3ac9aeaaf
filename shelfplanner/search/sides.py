"""The further limits that lie within one category, in the form that the search's kernels read.

A side is one bound of a limit, written as `sum <= bound`. Its excess is the sum less the bound, and a term is one
item's part in the sum.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints, record_type, whole
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model
from shelfplanner.jit.compiler import inlined
from shelfplanner.rules.linear import further_limits
from shelfplanner.search.incremental_profit import ProfitTables, choices_of, owners_of

# Its items lie from `first_item` up to `end_item`.
SIDE = record_type("bound first_item end_item", "mm_per_unit")
TERM = record_type("side per_facing when_stocked")


class Sides(NamedTuple):
    # Category c's sides are first_side[c] up to first_side[c + 1], and item i's terms likewise.
    first_side: Ints
    sides: Any
    first_term: Ints
    terms: Any
    # By item: the fewest facings that it may have if it is stocked. Moves jump over those below.
    fewest: Ints


def is_within_a_category(model: Model, limit: Limit) -> bool:
    categories = model.category[limit.items]
    return len(categories) > 0 and bool((categories == categories[0]).all())


def sides_of(model: Model, position: Ints) -> Sides:
    """The model's sides. `position` gives each item's place in the search's order."""
    limits = [limit for limit in further_limits(model) if is_within_a_category(model, limit)]
    limits.sort(key=lambda limit: model.category[limit.items[0]])
    categories: list[int] = []
    sides: list[tuple[int, int, int, float]] = []
    rows = [np.zeros((0, 4), np.int64)]
    for limit in limits:
        counts = (limit.per_facing != 0) | (limit.when_stocked != 0)
        for sign, bound in ((1, limit.high), (-1, -limit.low)):
            if bound < NO_LIMIT:
                side = np.full(len(limit.items), len(sides))
                columns = position[limit.items], side, sign * limit.per_facing, sign * limit.when_stocked
                rows.append(np.column_stack(columns)[counts])
                sides.append((bound, columns[0].min(), columns[0].max() + 1, limit.mm_per_unit))
                categories.append(model.category[limit.items[0]])
    table = np.concatenate(rows)
    table = table[np.argsort(table[:, 0], kind="stable")]
    terms = np.zeros(len(table), TERM)
    terms["side"], terms["per_facing"], terms["when_stocked"] = table[:, 1:].T
    return Sides(
        first_side=np.searchsorted(categories, np.arange(len(model.min_width) + 1)).astype(np.int64),
        sides=np.array(sides, SIDE),
        first_term=np.searchsorted(table[:, 0], np.arange(len(position) + 1)).astype(np.int64),
        terms=terms,
        fewest=_fewest(limits, position),
    )


def _fewest(limits: Iterable[Limit], position: Ints) -> Ints:
    fewest = np.ones(len(position), np.int64)
    for limit in limits:
        if len(limit.items) == 1 and limit.per_facing[0] > 0:
            item = position[limit.items[0]]
            fewest[item] = max(fewest[item], -((limit.when_stocked[0] - limit.low) // limit.per_facing[0]))
    return fewest


def gap_penalties(tables: ProfitTables, sides: Sides, change_cost: float) -> Floats:
    """By choice, a price on the facings between 0 and an item's fewest that is higher than they could ever earn.

    No lawful plan pays it, so the bound stays true, and becomes as tight as if those choices were not there.
    """
    owner, facings = choices_of(tables.first_earning)
    most = np.abs(tables.earning[tables.first_earning[:-1] + tables.max_facings])
    offered = tables.demand + np.bincount(owners_of(tables.first_in), tables.in_flow, len(most))
    elsewhere = np.bincount(owners_of(tables.first_out), tables.out_flow * most[tables.out_item], len(most))
    return 2 * (offered * most + elsewhere + change_cost)[owner] * ((facings > 0) & (facings < sides.fewest[owner]))


def part_of(sides: Sides, category: int, items: slice) -> Sides:
    """One category's sides, numbered from 0."""
    own = sides_in(sides, category)
    first_term = sides.first_term[items.start : items.stop + 1]
    terms = sides.terms[first_term[0] : first_term[-1]].copy()
    terms["side"] -= own.start
    records = sides.sides[own].copy()
    records["first_item"] -= items.start
    records["end_item"] -= items.start
    first_side = np.array([0, own.stop - own.start], np.int64)
    return Sides(first_side, records, first_term - first_term[0], terms, sides.fewest[items])


def sides_in(sides: Sides, category: int) -> slice:
    return slice(sides.first_side[category], sides.first_side[category + 1])


def excess_at(sides: Sides, facings: Ints) -> Ints:
    """Each side's excess at these facings."""
    excess = -sides.sides["bound"]
    if len(sides.terms):
        own = facings[owners_of(sides.first_term)]
        np.add.at(
            excess, sides.terms["side"], sides.terms["per_facing"] * own + sides.terms["when_stocked"] * (own > 0)
        )
    return excess


@inlined
def added(term: Any, before: int, after: int) -> int:
    """What an item's change of facings adds to a side's excess."""
    return term.per_facing * (after - before) + term.when_stocked * (int(after > 0) - int(before > 0))


@inlined
def count_change(sides: Sides, excess: Ints, item: int, before: int, after: int) -> None:
    """Bring the excesses up to an item's change of facings."""
    for index in range(sides.first_term[item], sides.first_term[item + 1]):
        excess[sides.terms[index].side] += added(sides.terms[index], before, after)


@inlined
def would_break(sides: Sides, excess: Ints, item: int, before: int, after: int) -> bool:
    """Whether one of the item's sides would be broken after this change."""
    for index in range(sides.first_term[item], sides.first_term[item + 1]):
        if excess[sides.terms[index].side] + added(sides.terms[index], before, after) > 0:
            return True
    return False


@inlined
def are_kept(sides: Sides, excess: Ints, category: int) -> bool:
    for side in range(sides.first_side[category], sides.first_side[category + 1]):  # noqa: SIM110
        if excess[side] > 0:
            return False
    return True


@inlined
def side_costs(sides: Sides, prices: Floats, item: int) -> tuple[float, float]:
    """What the item pays at these prices for each facing, and for being stocked."""
    per_facing = 0.0
    when_stocked = 0.0
    for index in range(sides.first_term[item], sides.first_term[item + 1]):
        term = sides.terms[index]
        per_facing += prices[term.side] * term.per_facing
        when_stocked += prices[term.side] * term.when_stocked
    return per_facing, when_stocked


@inlined
def may_be_kept(sides: Sides, least: Ints, most: Ints) -> bool:
    """Whether each side could hold with facings between `least` and `most`. Exact where the two are equal."""
    none = whole(0)
    for side in range(len(sides.sides)):
        lowest = 0
        for i in range(sides.sides[side].first_item, sides.sides[side].end_item):
            for index in range(sides.first_term[i], sides.first_term[i + 1]):
                term = sides.terms[index]
                if term.side == side:
                    ends = min(added(term, none, least[i]), added(term, none, most[i]))
                    lowest += min(ends, added(term, none, min(max(least[i], 1), most[i])))
        if lowest > sides.sides[side].bound:
            return False
    return True
