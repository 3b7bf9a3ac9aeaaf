"""Why an item has its facings, or none."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from shelfplanner.advice.marginal import MarginalValues
from shelfplanner.advice.section import in_section
from shelfplanner.errors import InputError
from shelfplanner.layout.edits import is_pinned
from shelfplanner.plan import Plan
from shelfplanner.rules.arrangement import fit_of
from shelfplanner.rules.facing_range import range_anywhere
from shelfplanner.rules.linear import further_limits
from shelfplanner.rules.safeguards import safeguards_of

Reason = Literal[
    # Stocked or not.
    "breaks its limits", "pinned", "as today", "compromise", "elsewhere", "outside the section", "refused",
    "shop rule",
    # Stocked.
    "locked", "must stock", "top seller", "on trial", "fills min items", "fills min width", "at max facings",
    "earns its space", "safeguard", "in season",
    # Not stocked.
    "never stock", "fits nowhere", "no sales", "no margin", "shoppers switch", "at max items", "earns too little",
    "top seller left out", "trial cut short", "out of season",
]  # fmt: skip
Obstacle = Literal[
    "max facings", "max items", "max width", "shelf length", "min facings", "min items", "min width", "shop rule",
]  # fmt: skip


@dataclass(frozen=True)
class Step:
    """One facing more or fewer, with nothing else changed."""

    profit: float
    # The first rule that this step alone would break.
    obstacle: Obstacle | None


@dataclass(frozen=True)
class Switch:
    """Shoppers who move between this item and another, in units a period at one facing."""

    sku: str
    units: float


@dataclass(frozen=True)
class Why:
    """The reason for an item's facings in a plan, with the figures behind it."""

    sku: str
    facings: int
    current_facings: int | None
    reason: Reason
    units: float
    profit: float
    # What it adds to the store for each millimetre it takes; if not stocked, at the facings that suit it best.
    worth_per_mm: float
    # What the next best use of a millimetre earns in its category.
    going_rate: float
    one_more: Step
    one_fewer: Step | None
    # Its own demand, and where that goes when it is not stocked. The largest flows come first.
    shoppers: float
    switch_to: tuple[Switch, ...]
    # Unstocked items whose shoppers it takes.
    taken_from: tuple[Switch, ...]

    @property
    def lost(self) -> float:
        """Shoppers who buy nothing when it is not stocked."""
        return max(0.0, self.shoppers - sum(switch.units for switch in self.switch_to))


def explain(plan: Plan, sku: str) -> Why:
    """Say what decided the item's facings, and where its shoppers go."""
    model, item = plan.model, index_of(plan, sku)
    marginal = MarginalValues(model, plan.facings)
    facings = int(plan.facings[item])
    counts = np.arange(max(facings, model.max_facings[item]) + 2)
    worth = marginal.worth(np.full(len(counts), item), counts)
    per_mm = worth[1:-1] / (counts[1:-1] * model.width[item]) if len(counts) > 2 else worth[1:] / model.width[item]
    rate = marginal.shadow_prices(int(model.category[item]), 0)[0]
    source, target, share = model.links
    flow = model.base_demand[source] * share
    out = np.flatnonzero((source == item) & (plan.facings[target] > 0) & (flow > 0))
    into = np.flatnonzero((target == item) & (plan.facings[source] == 0) & (flow > 0) & (facings > 0))

    def switches(links: np.ndarray, other: np.ndarray) -> tuple[Switch, ...]:
        ranked = links[np.argsort(-flow[links], kind="stable")]
        return tuple(Switch(plan.store.items[other[link]].sku, float(flow[link])) for link in ranked)

    def step(by: int) -> Step:
        return Step(float(worth[facings + by] - worth[facings]), _obstacle(plan, item, by))

    return Why(
        sku=sku,
        facings=facings,
        current_facings=None if model.current_facings is None else int(model.current_facings[item]),
        reason=_reason(plan, item, worth, rate, float(marginal.demand[item])),
        units=float(plan.earnings.units[item]),
        profit=float(plan.earnings.by_item[item]),
        worth_per_mm=float(per_mm[facings - 1] if facings else per_mm.max()),
        going_rate=rate,
        one_more=step(1),
        one_fewer=step(-1) if facings else None,
        shoppers=float(model.base_demand[item]),
        switch_to=switches(out, target),
        taken_from=switches(into, source),
    )


def index_of(plan: Plan, sku: str) -> int:
    """The item's index in the plan. Raises InputError for an unknown SKU."""
    if sku not in plan.model.index_of:
        raise InputError(f"No item in this plan has the SKU “{sku}”. Check it, or optimise again.")
    return plan.model.index_of[sku]


def _obstacle(plan: Plan, item: int, by: int) -> Obstacle | None:
    """The first rule that `by` more facings of the item would break."""
    model, category = plan.model, plan.model.category[item]
    members = model.members[category]
    before, after = plan.facings[item], plan.facings[item] + by
    width = plan.facings[members] @ model.width[members] + by * model.width[item]
    stocked = np.count_nonzero(plan.facings[members]) + int(after > 0) - int(before > 0)
    checks: list[tuple[Obstacle, bool]] = [
        ("max facings", by > 0 and after > model.max_facings[item]),
        ("shop rule", _breaks_a_shop_rule(plan, item, after)),
        ("max items", after == 1 and by > 0 and stocked > model.max_items[category]),
        ("max width", by > 0 and width > model.max_width[category]),
        ("shelf length", by > 0 and plan.width_mm + model.width[item] > model.shelf_length),
        ("min facings", by < 0 and after < model.min_facings[item]),
        ("min items", after == 0 and stocked < model.min_items[category]),
        ("min width", by < 0 and width < model.min_width[category]),
    ]
    return next((name for name, broken in checks if broken), None)


def _breaks_a_shop_rule(plan: Plan, item: int, after: int) -> bool:
    """Whether these facings of the item would break one of the shop's rules that the plan keeps."""
    model = plan.model
    if not model.store.rules:
        return False
    facings = plan.facings.copy()
    facings[item] = after
    if any(limit.holds(plan.facings) and not limit.holds(facings) for limit in further_limits(model)):
        return True
    least, most = (side[item] for side in range_anywhere(model, fit_of(model)))
    return 0 < after <= model.max_facings[item] and not least <= after <= most


def _reason(plan: Plan, item: int, worth: np.ndarray, rate: float, demand: float) -> Reason:
    """What decided the item's facings. `worth[k]` is what the item adds to the store at k facings."""
    model, given = plan.model, plan.store.items[item]
    facings, least, most = plan.facings[item], model.min_facings[item], model.max_facings[item]
    if given.elsewhere:
        return "elsewhere"
    planned_part = plan.search.section if plan.search else None
    if planned_part and facings == given.current_facings and not in_section(model, planned_part)[item]:
        return "outside the section"
    if given.refused and facings == given.current_facings:
        return "refused"
    if not facings and model.findings.out_of_season[item]:
        return "out of season"
    if facings < least and not given.min_facings:
        return "trial cut short" if given.new_product else "top seller left out"
    if not least <= facings <= most:
        return "breaks its limits"
    if given.max_facings == 0:
        return "never stock"
    if is_pinned(plan, given.sku):
        return "pinned"
    # The count it would have if it paid the going rate for shelf, and no minimum held it.
    wanted = int(np.argmax((worth - max(rate, 0) * model.width[item] * np.arange(len(worth)))[: most + 1]))
    unchanged = model.current_facings is not None and model.current_facings[item] == facings
    odd: Reason = "as today" if unchanged else "compromise"
    if facings == 0:
        too_wide = model.width[item] > min(model.max_width[model.category[item]], model.shelf_length)
        if too_wide or (plan.store.boards and item in fit_of(model).unplaceable):
            return "fits nowhere"
        if model.unit_profit[item] <= 0:
            return "no margin"
        if demand <= 0:
            return "no sales"
        if wanted == 0:
            return "shoppers switch" if worth[1] <= 0 else "earns too little"
        if _breaks_a_shop_rule(plan, item, wanted):
            return "shop rule"
        return "at max items" if _obstacle(plan, item, 1) == "max items" else odd
    if given.min_facings and given.min_facings == given.max_facings:
        return "locked"
    towards = facings + np.sign(wanted - facings)
    if towards != facings and towards >= least and _breaks_a_shop_rule(plan, item, towards):
        return "shop rule"
    if wanted < facings:
        if facings == least and model.findings.in_season[item] and not given.min_facings:
            return "in season"
        if facings > least and any(each.least[item] >= facings for each in safeguards_of(model)):
            return "safeguard"
        if facings == least:
            return "must stock" if given.min_facings else "on trial" if given.new_product else "top seller"
        obstacle = _obstacle(plan, item, -1)
        if obstacle == "min items":
            return "fills min items"
        if obstacle == "min width" and worth[facings] <= worth[facings - 1]:
            return "fills min width"
    # Whole facings must fill whole shelves, so one either way is still what the item earns.
    if abs(wanted - facings) > 1 or worth[facings] <= 0:
        return odd
    return "at max facings" if facings == most == wanted else "earns its space"
