"""Re-planning: carry over from the last search all that an edit has left true."""

from dataclasses import dataclass

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.plan import Plan
from shelfplanner.search.memetic.evolution import Evolution
from shelfplanner.search.memetic.population import HASHED, layouts_of
from shelfplanner.search.memetic.proof import CategoryBounds
from shelfplanner.search.problem import ANY_CHANGES, SearchProblem
from shelfplanner.search.sides import part_of, sides_in


@dataclass(frozen=True, eq=False)
class WarmStart:
    """The layouts, prices and bounds that a later search can reuse. Read-only: several may start from one."""

    names: tuple[str, ...]
    seed: int
    evolution: Evolution
    bounds: CategoryBounds


def warm_start_of(plan: Plan | None) -> WarmStart | None:
    return plan.warm_start if plan is not None and isinstance(plan.warm_start, WarmStart) else None


def facings_from(start: Plan, model: Model, problem: SearchProblem) -> Ints:
    """An earlier plan's facings for today's items, each within its present limits."""
    earlier = start.facings_by_sku
    facings = np.array([earlier.get(item.sku, 0) for item in model.store.items], dtype=np.int64)
    return np.clip(facings[problem.order], problem.tables.min_facings, problem.tables.max_facings)


def restore_warm_start(evolution: Evolution, model: Model, seed: int, warm: WarmStart) -> CategoryBounds | None:
    """Fill a new search from an old one. Returns the bounds that still hold, if the old ones can serve at all."""
    new = evolution.problem
    old = warm.evolution.problem
    if (new.limits.max_changes == ANY_CHANGES) != (old.limits.max_changes == ANY_CHANGES):
        return None
    bounds = CategoryBounds(warm.bounds.prices, np.where(evolution.sizes > 0, np.inf, 0.0))
    position = {name: index for index, name in enumerate(warm.names)}
    # Fixture prices are settled anew, so only the layouts can serve.
    repriced = new.has_fixtures or old.has_fixtures
    if not repriced:
        evolution.prices[:] = warm.evolution.prices
    stale = np.zeros(new.categories, dtype=np.bool_)
    for c, category in enumerate(model.store.categories):
        was = position.get(category.name)
        if was is None or not evolution.sizes[c]:
            continue
        if not repriced:
            _restore_relaxation(evolution, c, warm.evolution, was)
        if not _same(_shape(new, c), _shape(old, was)):
            continue
        _restore_layouts(evolution, c, warm.evolution, was)
        if not repriced:
            side_prices = warm.evolution.relaxation.side_price[sides_in(old.limits.sides, was)]
            evolution.relaxation.side_price[sides_in(new.limits.sides, c)] = side_prices
        same_profit = not repriced and _same(_profit_data(new, c), _profit_data(old, was))
        stale[c] = not same_profit or new.linked[c] or old.linked[was]
        if same_profit and _category_limits(new, c) == _category_limits(old, was):
            evolution.searched_width[c] = warm.evolution.searched_width[was]
            if seed == warm.seed and new.limits.max_changes == old.limits.max_changes:
                evolution.patience[c] = warm.evolution.patience[was]
            if not stale[c]:
                bounds.values[c] = warm.bounds.values[was]
    evolution.rescore(stale)
    if 2 * evolution.sizes[evolution.initialised].sum() > evolution.sizes.sum():
        evolution.mark_warm()
    return None if new.linked.any() or repriced else bounds


def _restore_relaxation(evolution: Evolution, c: int, earlier: Evolution, was: int) -> None:
    """Copy the category's variables wherever they fit: any values are a valid start."""
    new = evolution.relaxation
    old = earlier.relaxation
    new.width_price[c] = old.width_price[was]
    new.item_price[c] = old.item_price[was]
    new.width[c] = old.width[was]
    now = evolution.problem
    then = earlier.problem
    if _same(_facing_limits(now, c), _facing_limits(then, was)):
        new.at_least[_span(now, c, "first_earning")] = old.at_least[_span(then, was, "first_earning")]
    here = new.threshold[_span(now, c, "first_in")]
    there = old.threshold[_span(then, was, "first_in")]
    if len(here) == len(there):
        here[:] = there


def _restore_layouts(evolution: Evolution, c: int, earlier: Evolution, was: int) -> None:
    """Copy the category's layouts, dropping those that break its present limits."""
    problem = evolution.problem
    limits = evolution.problem.limits
    new = evolution.population
    old = earlier.population
    layouts = layouts_of(old, earlier.problem, was)[:HASHED]
    width = old.width[was, :HASHED]
    changes = old.changes[was, :HASHED]
    legal = (limits.min_width[c] <= width) & (width <= limits.max_width[c]) & (changes <= max(limits.max_changes, 0))
    if _category_limits(problem, c)[2:] != _category_limits(earlier.problem, was)[2:]:
        stocked = (layouts > 0).sum(axis=1)
        legal &= (limits.min_items[c] <= stocked) & (stocked <= limits.max_items[c])
    least, most = _facing_limits(problem, c)
    if not _same((least, most), _facing_limits(earlier.problem, was)):
        legal &= ((least <= layouts) & (layouts <= most)).all(axis=1)
    new.profit[c, :HASHED] = np.where(legal, old.profit[was, :HASHED], -np.inf)
    new.width[c, :HASHED] = width
    new.changes[c, :HASHED] = changes
    layouts_of(new, problem, c)[:HASHED] = layouts
    evolution.initialised[c] = np.isfinite(new.profit[c, :HASHED]).any()


def _span(problem: SearchProblem, c: int, starts: str) -> slice:
    """The slice of a category's choices or links, by the name of the table of their starts."""
    first = getattr(problem.tables, starts)
    items = problem.items_of(c)
    return slice(first[items.start], first[items.stop])


def _same(these: tuple[np.ndarray, ...], those: tuple[np.ndarray, ...]) -> bool:
    return all(this.tobytes() == that.tobytes() for this, that in zip(these, those, strict=True))


def _shape(problem: SearchProblem, c: int) -> tuple[np.ndarray, ...]:
    """What a layout's width, its number of changes and its keeping of further limits depend on."""
    items = problem.items_of(c)
    counted = problem.limits.max_changes != ANY_CHANGES
    return problem.tables.width[items], problem.limits.today[items] * counted, *part_of(problem.limits.sides, c, items)


def _facing_limits(problem: SearchProblem, c: int) -> tuple[np.ndarray, ...]:
    return problem.tables.min_facings[problem.items_of(c)], problem.tables.max_facings[problem.items_of(c)]


def _profit_data(problem: SearchProblem, c: int) -> tuple[np.ndarray, ...]:
    """What a layout's profit depends on, within its category."""
    tables = problem.tables
    items = problem.items_of(c)
    links = _span(problem, c, "first_in")
    choices = _span(problem, c, "first_earning")
    return (
        *_facing_limits(problem, c), tables.demand[items], tables.earning[choices], problem.limits.bonus[choices],
        tables.first_in[items] - links.start, tables.in_item[links] - items.start, tables.in_flow[links],
    )  # fmt: skip


def _category_limits(problem: SearchProblem, c: int) -> tuple[int, ...]:
    limits = problem.limits
    return limits.min_width[c], limits.max_width[c], limits.min_items[c], limits.max_items[c]
