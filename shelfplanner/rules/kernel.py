"""The rules as kernels read them, and what breaking each one costs. Both annealers ask only here.

There is code for each of the package's four forms, so a new rule in one of them needs no new kernel. A fault measures
how badly a rule is broken, in millimetres of shelf, and is 0 while it holds.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Ints, record_type
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.jit.compiler import inlined
from shelfplanner.rules.linear import called_for, group_limits, table_of
from shelfplanner.rules.stock import stock_needs
from shelfplanner.rules.supply import DAYS_SLACK, UNKNOWN_UNITS, units_by_kind
from shelfplanner.store.values import Board

# A stretch with this owner is open to every category.
OPEN = -1
# What `tightest_term` gives for an item that no limit holds back.
NO_TERM = -1
# However slightly a rule is broken, its fault is this many millimetres.
BROKEN_MM = 10
_PLENTY = 2**30

# An item's facings lie from `least` to `most`. If `on_stock` is set, its shelf must hold at least `min_units`, and last
# from `min_periods` to `max_periods`. Its terms in the limits are `first_term` up to `end_term`.
ITEM_RULES = record_type(
    "category width least most on_stock min_units first_term end_term", "elasticity min_periods max_periods"
)
# One side of a linear limit, broken while `excess` is above 0. `weight` is what an annealer charges for a millimetre.
LIMIT = record_type("excess", "mm_per_unit weight")
# What an item adds to a limit's excess.
TERM = record_type("limit per_facing when_stocked")

_lift = inlined(lift)


class RuleTables(NamedTuple):
    """Record arrays of the types above. The limits follow the plan in hand, through `count_facings`."""

    items: Any
    limits: Any
    terms: Any
    # By item and kind of board: 0 where it may not stand; else 1, or under a rule on stock the units in one facing.
    holds: Ints


def rule_tables_of(model: Model, allowed: Flags, kinds: list[Board], facings: Ints) -> RuleTables:
    """The model's rules at these facings. `allowed` says which of the `kinds` of board each item may stand on."""
    needs = stock_needs(model)
    items = np.zeros(len(facings), ITEM_RULES)
    items["category"] = model.category
    items["width"] = np.maximum(model.width, 1)
    items["least"] = model.min_facings
    items["most"] = model.max_facings
    items["elasticity"] = model.elasticity
    items["min_periods"] = needs.min_days / model.store.period_days
    items["max_periods"] = needs.max_days / model.store.period_days
    items["min_units"] = needs.min_units
    items["on_stock"] = needs.ruled
    holds = allowed.astype(np.int64)
    if items["on_stock"].any():
        holds *= np.maximum(units_by_kind(model.store, kinds), 1)
    limits, terms, owner = _one_sided_limits(model, facings)
    items["first_term"] = np.searchsorted(owner, np.arange(len(items)), "left")
    items["end_term"] = np.searchsorted(owner, np.arange(len(items)), "right")
    return RuleTables(items, limits, terms, holds)


def _one_sided_limits(model: Model, facings: Ints) -> tuple[Any, Any, Ints]:
    """A LIMIT for each side of a limit that some plan could break, their TERMs in order of item, and those items."""
    table = table_of(group_limits(model), len(facings))
    count = len(table.low)
    owner = np.tile(table.item, 2)
    # A lower bound is an upper bound on the negated sum.
    terms = np.zeros(len(owner), TERM)
    terms["limit"] = np.r_[table.limit, table.limit + count]
    terms["per_facing"] = np.r_[table.per_facing, -table.per_facing]
    terms["when_stocked"] = np.r_[table.when_stocked, -table.when_stocked]
    bounds = np.r_[table.high, -table.low]

    most = np.maximum(model.max_facings, facings)[owner].astype(np.float64)
    highest = np.maximum(terms["per_facing"], 0) * most + np.maximum(terms["when_stocked"], 0)
    breakable = np.bincount(terms["limit"], highest, 2 * count) > bounds
    values = table.values(facings)
    limits = np.zeros(2 * count, LIMIT)
    limits["excess"] = np.r_[values, -values] - bounds
    limits["mm_per_unit"] = np.tile(table.mm_per_unit, 2)
    kept = np.flatnonzero(breakable[terms["limit"]])
    kept = kept[np.argsort(owner[kept], kind="stable")]
    terms["limit"] = (np.cumsum(breakable) - 1)[terms["limit"]]
    return limits[breakable], terms[kept], owner[kept]


def items_of_terms(rules: RuleTables) -> Ints:
    """The item of each term."""
    return np.repeat(np.arange(len(rules.items)), rules.items["end_term"] - rules.items["first_term"])


def in_broken_limits(rules: RuleTables) -> Ints:
    """The items of each limit that is broken."""
    return items_of_terms(rules)[rules.limits["excess"][rules.terms["limit"]] > 0]


def may_be_needed(model: Model) -> Flags:
    """By item: whether stocking it can help to keep a limit, or to keep another item's stock from running out."""
    return called_for(model) | stock_needs(model).min_days.any()


def open_to(rules: RuleTables, kind: int, owner: int) -> Flags:
    """`may_stand` for every item at once."""
    return (rules.holds[:, kind] > 0) & ((owner == OPEN) | (owner == rules.items["category"]))


@inlined
def may_stand(rules: RuleTables, item: int, kind: int, owner: int) -> bool:
    """Whether the item may stand on a board of this kind, in a stretch that is kept for the category `owner`."""
    return rules.holds[item, kind] > 0 and (owner == OPEN or owner == rules.items[item].category)


@inlined
def facings_astray(own: Any, facings: int) -> int:
    """By how many facings an item, given by its ITEM_RULES, is outside its bounds."""
    return max(own.least - facings, facings - own.most, 0)


@inlined
def stock_shortage(own: Any, facings: int, units: int, demand: float) -> float:
    """The share by which a stocked item's `units` on the shelf must grow. `demand` is a period's, at one facing."""
    if facings == 0 or not own.on_stock:
        return 0.0
    needed = max(own.min_periods * demand * _lift(facings, own.elasticity) * (1 - DAYS_SLACK / 2), own.min_units)
    return needed / max(units, 1e-3) - 1 if units < needed else 0.0


@inlined
def stock_surplus(own: Any, facings: int, units: int, demand: float) -> float:
    """The share of an item's `units` on the shelf that is too much. One facing never is, nor an unknown depth."""
    if facings < 2 or own.max_periods == math.inf or units >= UNKNOWN_UNITS:
        return 0.0
    allowed = own.max_periods * demand * _lift(facings, own.elasticity) * (1 + DAYS_SLACK / 2)
    return 1 - allowed / units if units > allowed else 0.0


@inlined
def stock_astray(own: Any, facings: int, units: int, demand: float) -> float:
    """The share by which an item's stock is outside its bounds."""
    return stock_shortage(own, facings, units, demand) + stock_surplus(own, facings, units, demand)


@inlined
def item_fault(own: Any, facings: int, units: int, demand: float) -> float:
    """The fault of an item's facings and stock: about the width of the facings that it lacks or has too many of."""
    astray = float(facings_astray(own, facings))
    if own.on_stock:
        share = stock_astray(own, facings, units, demand)
        if share > 0:
            astray += facings * min(share, 3.0) + 0.5
    return astray * own.width + BROKEN_MM if astray > 0 else 0.0


@inlined
def limit_fault(limit: Any, excess: int) -> int:
    """The fault of a limit at this excess. It is whole, so that sums of faults compare exactly."""
    return int(excess * limit.mm_per_unit + 0.5) + BROKEN_MM if excess > 0 else 0


@inlined
def _added(term: Any, before: int, after: int) -> int:
    """What an item's change of facings adds to a limit's excess."""
    return term.per_facing * (after - before) + term.when_stocked * ((after > 0) - (before > 0))


@inlined
def limits_cost(rules: RuleTables, item: int, before: int, after: int) -> float:
    """What an item's change of facings would add to the weighted faults of its limits."""
    cost = 0.0
    for index in range(rules.items[item].first_term, rules.items[item].end_term):
        term = rules.terms[index]
        limit = rules.limits[term.limit]
        excess = limit.excess + _added(term, before, after)
        if excess > 0 or limit.excess > 0:
            cost += limit.weight * (limit_fault(limit, excess) - limit_fault(limit, limit.excess))
    return cost


@inlined
def count_facings(rules: RuleTables, item: int, before: int, after: int) -> int:
    """Bring the limits up to an item's change of facings. Returns what it adds to their faults."""
    added = 0
    for index in range(rules.items[item].first_term, rules.items[item].end_term):
        term = rules.terms[index]
        limit = rules.limits[term.limit]
        added -= limit_fault(limit, limit.excess)
        limit.excess += _added(term, before, after)
        added += limit_fault(limit, limit.excess)
    return added


@inlined
def tightest_term(rules: RuleTables, item: int) -> int:
    """The item's term in the limit that leaves room for the fewest further facings of it, or NO_TERM."""
    tightest = NO_TERM
    fewest = math.inf
    for index in range(rules.items[item].first_term, rules.items[item].end_term):
        term = rules.terms[index]
        if term.per_facing > 0:
            room = -rules.limits[term.limit].excess / term.per_facing
            if room < fewest:
                tightest = index
                fewest = room
    return tightest


@inlined
def excess_of(rules: RuleTables, term: int) -> int:
    """The excess of this term's limit; 0 for NO_TERM."""
    return 0 if term == NO_TERM else rules.limits[rules.terms[term].limit].excess


@inlined
def facings_allowed(rules: RuleTables, term: int, relief: int) -> int:
    """The further facings that this term's limit has room for, once its excess is less by `relief`; may be negative."""
    if term == NO_TERM:
        return _PLENTY
    own = rules.terms[term]
    return (relief - rules.limits[own.limit].excess) // own.per_facing


@inlined
def relief_per_facing(rules: RuleTables, term: int, other: int) -> int:
    """What the excess of this term's limit falls by for each facing that another item gives up."""
    if term != NO_TERM:
        for index in range(rules.items[other].first_term, rules.items[other].end_term):
            if rules.terms[index].limit == rules.terms[term].limit:
                return rules.terms[index].per_facing
    return 0


@inlined
def is_over_a_limit(rules: RuleTables, item: int) -> bool:
    """Whether a facing fewer of the item would ease a broken limit."""
    for index in range(rules.items[item].first_term, rules.items[item].end_term):
        term = rules.terms[index]
        if term.per_facing > 0 and rules.limits[term.limit].excess > 0:
            return True
    return False
