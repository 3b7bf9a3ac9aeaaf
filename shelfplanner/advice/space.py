"""Which category bounds hold profit back, and what one more metre is worth."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from shelfplanner.advice.marginal import MarginalValues
from shelfplanner.advice.replanning import Replanner
from shelfplanner.advice.request import PlanRequest
from shelfplanner.advice.section import in_section
from shelfplanner.advice.variants import with_categories
from shelfplanner.demand.model import Model
from shelfplanner.plan import Plan
from shelfplanner.rules.judge import broken_rules
from shelfplanner.settings import SearchSettings, ShouldStop
from shelfplanner.store.values import Store

METRE = 1000
# Each bound tried costs a search, so a store with very many gets its likeliest.
MOST_BOUNDS = 60
# A smaller share of the store's profit cannot be told from the search's own scatter.
_NOISE = 2e-5

Limit = Literal["max_width", "min_width", "max_items", "min_items"]


@dataclass(frozen=True)
class BoundWorth:
    """One bound loosened, all others as they are. Widths are millimetres."""

    category: str
    limit: Limit
    value: int
    # What the plan below needs, in whole centimetres.
    loosened: int
    gain: float
    plan: Plan


@dataclass(frozen=True)
class SpaceWorth:
    """What one more metre would gain, and what each bound costs."""

    # The best plan under the present rules, as one strip. Every gain is measured from it.
    baseline: Plan
    metre_gain: float
    metre_plan: Plan
    # The largest gain first. Bounds that gain nothing are left out.
    bounds: tuple[BoundWorth, ...]
    # How many bounds have been re-planned, of those that the plan presses against.
    tried: int
    pressing: int

    @property
    def fraction(self) -> float:
        return (self.tried + 1) / (min(self.pressing, MOST_BOUNDS) + 1)


def space_worth(
    plan: Plan,
    settings: SearchSettings | None = None,
    *,
    on_progress: Callable[[SpaceWorth], None] | None = None,
    should_stop: ShouldStop | None = None,
) -> SpaceWorth:
    """Loosen each width by up to a metre and each item count by a tenth, and plan the same section again.

    `on_progress` gets the answer so far after each bound, the likeliest coming first.
    """
    request = PlanRequest.like(plan, settings)
    replanner = Replanner(plan, request, should_stop)
    model = plan.model
    longer = replanner.plan_for(model, METRE)
    planned = model.by_category(in_section(model, request.settings.section)) > 0
    binding = [(category, limit) for category, limit in _binding_limits(model, replanner.baseline) if planned[category]]
    found: list[tuple[int, Limit, Plan]] = []

    def answer() -> SpaceWorth:
        baseline = replanner.baseline
        bounds = [worth for entry in found if (worth := _bound_worth(model, baseline, *entry))]
        gain = longer.profit - baseline.profit
        # A gain that needs no more shelf is the search's luck.
        real = gain > 0 and bool(broken_rules(baseline.model, longer.facings))
        bounds.sort(key=lambda worth: -worth.gain)
        metre_plan = longer if real else baseline
        return SpaceWorth(baseline, gain * real, metre_plan, tuple(bounds), tried=len(found), pressing=len(binding))

    for category, limit in binding[:MOST_BOUNDS]:
        if on_progress is not None:
            on_progress(answer())
        found.append((category, limit, replanner.plan_for(_loosened(model, category, limit))))
    longer = replanner.polished(longer)
    found = [(category, limit, replanner.polished(each)) for category, limit, each in found]
    if plan.store.positions and plan.store.keeps_layout and not request.settings.afresh:
        return _in_kept_layout(answer(), plan.store, request, should_stop)
    return answer()


def _in_kept_layout(
    worth: SpaceWorth, store: Store, request: PlanRequest, should_stop: ShouldStop | None
) -> SpaceWorth:
    """The answer with each bound's gain taken from whole plans. A strip moves space between shelves; these cannot."""
    if not worth.bounds:
        return worth
    baseline = request.answer(store, should_stop=should_stop)
    bounds = []
    for bound in worth.bounds:
        plan = replace(request.answer(loosened_store(store, bound), should_stop=should_stop), warm_start=None)
        if (gain := plan.profit - baseline.profit) > _NOISE * abs(baseline.profit):
            bounds.append(replace(bound, gain=gain, plan=plan))
    return replace(worth, bounds=tuple(sorted(bounds, key=lambda bound: -bound.gain)))


def loosened_store(store: Store, bound: BoundWorth) -> Store:
    """The store with that bound loosened."""
    field = f"{bound.limit}_mm" if bound.limit.endswith("width") else bound.limit
    return with_categories(store, {bound.category: {field: bound.loosened}})


def _loosened(model: Model, category: int, limit: Limit) -> Model:
    values = getattr(model, limit).copy()
    step = METRE if limit.endswith("width") else max(1, math.ceil(values[category] / 10))
    values[category] = values[category] + step if limit.startswith("max") else max(0, values[category] - step)
    return replace(model, **{limit: values})


def _binding_limits(model: Model, plan: Plan) -> list[tuple[int, Limit]]:
    """The limits that the plan touches, or is within one pack of, the likeliest to pay first."""
    marginal = MarginalValues(plan.model, plan.facings)
    width, stocked = model.by_category(plan.facings * model.width), model.by_category(plan.facings > 0)
    price = (plan.search and plan.search.space_price) or 0.0
    ranked: list[tuple[float, int, Limit]] = []
    for c, members in enumerate(model.members):
        if not len(members):
            continue
        # Twice the widest pack, since an item may be worth stocking only with two facings or more.
        reach = 2 * int(model.width[members].max())
        more, less = marginal.shadow_prices(c, METRE // 2, -min(METRE, int(width[c])) // 2)
        if model.max_width[c] < min(width[c] + reach, model.shelf_length):
            ranked.append((more - price, c, "max_width"))
        if model.min_width[c] > max(width[c] - reach, 0):
            ranked.append((price - less, c, "min_width"))
        if stocked[c] == model.max_items[c] < len(members):
            ranked.append((0.0, c, "max_items"))
        if stocked[c] == model.min_items[c] > 0:
            ranked.append((0.0, c, "min_items"))
    return [(c, limit) for _, c, limit in sorted(ranked, key=lambda entry: -entry[0])]


def _bound_worth(model: Model, baseline: Plan, category: int, limit: Limit, plan: Plan) -> BoundWorth | None:
    members, value = model.members[category], int(getattr(model, limit)[category])
    facings, upper = plan.facings[members], limit.startswith("max")
    used = int(facings @ model.width[members] if limit.endswith("width") else np.count_nonzero(facings))
    gain = plan.profit - baseline.profit
    if (used <= value if upper else used >= value) or gain <= _NOISE * abs(baseline.profit):
        return None
    if limit.endswith("width"):
        used = min(-(-used // 10) * 10, value + METRE) if upper else max(used // 10 * 10, value - METRE)
    return BoundWorth(model.store.categories[category].name, limit, value, used, gain, plan)
