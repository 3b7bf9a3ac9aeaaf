"""The search problem: the model, with each category's items side by side in every array."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.profit import profit_of
from shelfplanner.demand.substitution import Links
from shelfplanner.search.incremental_profit import ProfitTables, choices_of, profit_tables_of
from shelfplanner.search.sides import Sides, gap_penalties, sides_of

ANY_CHANGES = -1


class Limits(NamedTuple):
    """The constraints, in the form that kernels read."""

    # Category c holds items first_item[c] up to first_item[c + 1].
    first_item: Ints
    # By category, tightened to what can be reached.
    min_width: Ints
    max_width: Ints
    min_items: Ints
    max_items: Ints
    shelf_length: int
    # Today's facings, and how many may differ from them.
    today: Ints
    max_changes: int
    # Aligned with ProfitTables.earning: money added for each choice. It holds the price on work, `change_cost` for
    # any choice but today's; in a subproblem, the store's prices too.
    bonus: Floats
    change_cost: float
    # A row for each limit on a fixture's length: the width of each item that counts towards it, and that length.
    fixture_width: Ints
    fixture_length: Ints
    # By item: the fixtures' price for a millimetre. The population's profits are net of it; the objective is not.
    surcharge: Floats
    sides: Sides
    # By side: the price that steers this generation's children. No profit is net of it.
    side_prices: Floats


@dataclass(frozen=True, eq=False)
class SearchProblem:
    """The tables and limits that the kernels read, and the way back to the model's order."""

    # Item i here is the model's item order[i].
    order: Ints
    tables: ProfitTables
    # The same without links across categories: moves in one category then write nothing of another's.
    within: ProfitTables
    # By category: its profit depends on another category's facings, or the reverse.
    linked: Flags
    limits: Limits
    narrowest: Ints

    @property
    def categories(self) -> int:
        return len(self.linked)

    @property
    def has_fixtures(self) -> bool:
        return len(self.limits.fixture_length) > 0

    def items_of(self, category: int) -> slice:
        return slice(self.limits.first_item[category], self.limits.first_item[category + 1])

    def by_category(self, values: np.ndarray) -> np.ndarray:
        sums = np.bincount(self.tables.category, values, self.categories)
        return sums if values.dtype.kind == "f" else sums.astype(np.int64)

    def in_model_order(self, facings: Ints) -> Ints:
        restored = np.empty_like(facings)
        restored[self.order] = facings
        return restored


def net_profit(model: Model, facings: Ints) -> float:
    """What the search maximises: profit, less the price on work for each item whose facings change."""
    changes = 0 if model.current_facings is None else int((facings != model.current_facings).sum())
    return profit_of(model, facings).total - model.change_cost * changes


def fixture_arrays(model: Model) -> tuple[Ints, Ints]:
    """The limits on fixtures as `widths @ facings <= lengths`."""
    limits = model.fixture_limits
    widths = np.array([limit.items * model.width for limit in limits], np.int64).reshape(len(limits), len(model.width))
    return widths, np.array([limit.length_mm for limit in limits], np.int64)


def search_problem_of(model: Model, narrowest: Ints, max_changes: int | None = None) -> SearchProblem:
    order = np.argsort(model.category, kind="stable")
    position = np.argsort(order)
    source, target, share = model.links
    by_item = ("category", "width", "unit_profit", "elasticity", "base_demand", "min_facings", "max_facings")
    links = Links(position[source], position[target], share)
    sorted_model = replace(model, links=links, **{name: getattr(model, name)[order] for name in by_item})
    tables = within = profit_tables_of(sorted_model)
    across = (model.category[source] != model.category[target]) & (share > 0)
    linked = np.zeros(len(model.min_width), dtype=np.bool_)
    if across.any():
        within = profit_tables_of(replace(sorted_model, links=Links(*(part[~across] for part in links))))
        linked[model.category[source[across]]] = linked[model.category[target[across]]] = True
    least = model.by_category(narrowest * model.width)
    sizes = np.bincount(model.category, minlength=len(linked))
    full = sorted_model.by_category(tables.max_facings * tables.width)
    today = np.zeros_like(order) if model.current_facings is None else model.current_facings[order]
    # Where widths are round numbers, the odd millimetres of a limit can never be used.
    gcd = np.zeros_like(least)
    np.gcd.at(gcd, model.category, model.width)
    length = model.shelf_length - model.shelf_length % int(np.gcd.reduce(gcd))
    widest = np.minimum(np.minimum(model.max_width, full), least + length - least.sum())
    fixture_width, fixture_length = fixture_arrays(model)
    for width, offered in zip(fixture_width, fixture_length, strict=True):
        inside = model.by_category(width == 0) == 0
        widest = np.where(inside, np.minimum(widest, least + offered - least[inside].sum()), widest)
    change_cost = 0.0 if model.current_facings is None else float(model.change_cost)
    owner, facings = choices_of(tables.first_earning)
    sides = sides_of(model, position)
    bonus = 0.0 - change_cost * (facings != today[owner])
    if (sides.fewest > 1).any():
        bonus -= gap_penalties(tables, sides, change_cost)
    limits = Limits(
        first_item=np.concatenate(([0], np.cumsum(sizes))),
        min_width=least,
        max_width=widest - widest % np.maximum(gcd, 1),
        min_items=model.min_items.copy(),
        max_items=np.minimum(model.max_items, sizes),
        shelf_length=int(length),
        today=today,
        max_changes=ANY_CHANGES if max_changes is None else int(max_changes),
        bonus=bonus,
        change_cost=change_cost,
        fixture_width=np.ascontiguousarray(fixture_width[:, order]),
        fixture_length=fixture_length,
        surcharge=np.zeros(len(order)),
        sides=sides,
        side_prices=np.zeros(len(sides.sides)),
    )
    return SearchProblem(order, tables, within, linked, limits, narrowest[order])
