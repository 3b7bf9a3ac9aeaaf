"""How a plan's shelves stand against one of the shop's rules, and what keeping each rule costs."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shelfplanner.advice.request import PlanRequest
from shelfplanner.arrays import Flags
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.rules import group_count, shares
from shelfplanner.rules.coverage import categories_of, covered
from shelfplanner.rules.stock import breaking, stock_rule
from shelfplanner.settings import ShouldStop
from shelfplanner.store.shop_rules import SHARE_RULES, STOCK_RULES, min_days_rule, shelves_in
from shelfplanner.store.values import ShopRule, Store


class Share(Note):
    template = "{percent:g}%"
    percent: float


class Lines(Note):
    template = "{count:,} of {total:,} lines"
    count: int
    total: int


class InWorstCategory(Note):
    template = "{figure} in {name}"
    figure: Note
    name: str


class LeastDays(Note):
    template = "{days:.1f} days at the least"
    days: float


class MostDays(Note):
    template = "{days:.1f} days at the most"
    days: float


class LeastCases(Note):
    template = "{cases:.1f} cases at the least"
    cases: float


class AllLines(Note):
    template = "{count:,} of {count:,} lines do"
    count: int


class SomeDoNot(Note):
    template = "{count:,} of {total:,} lines do not"
    count: int
    total: int


class NoneStocked(Note):
    template = "None is stocked"


class NoItems(Note):
    template = "Covers no scanned item"


class NeedsPlaces(Note):
    template = "Needs scanned shelves"


class NeedsDepths(Note):
    template = "Needs depths"


class NeedsCases(Note):
    template = "Needs depths and case packs"


class Standing(NamedTuple):
    # None if it cannot be told.
    holds: bool | None
    figure: Note


def standing(plan: Plan, rule: ShopRule) -> Standing:
    """The plan's figure for a rule, which need not be one of its store's."""
    items = covered(rule, plan.store)
    if rule.rule in (*SHARE_RULES, "min items"):
        return _of_group(plan, rule, items)
    if not items.any():
        return Standing(None, NoItems())
    if not plan.arrangement.is_placed:
        return Standing(None, NeedsPlaces())
    if not plan.facings[items].any():
        return Standing(True, NoneStocked())
    return _of_stock(plan, rule, items) if rule.rule in STOCK_RULES else _of_shelves(plan, rule, items)


def _of_group(plan: Plan, rule: ShopRule, items: Flags) -> Standing:
    """The share or the count, in the category that is furthest from keeping the rule."""
    model = plan.model
    categories = categories_of(model, rule, items)
    if not categories:
        return Standing(None, NoItems())
    is_share = rule.rule in SHARE_RULES
    limits = (shares if is_share else group_count).limits_of(model, rule, items)
    holds = all(limit.holds(plan.facings) for limit in limits)
    if is_share:
        width = plan.facings * model.width
        values = 100 * model.by_category(width * items) / np.maximum(model.by_category(width), 1)
    else:
        values = model.by_category((plan.facings > 0) & items)
    worst = (max if rule.rule == "max share" else min)(categories, key=lambda category: values[category])
    figure = (
        Share(round(values[worst], 1)) if is_share else Lines(int(values[worst]), int(model.by_category(items)[worst]))
    )
    return Standing(holds, figure if rule.category else InWorstCategory(figure, plan.store.categories[worst].name))


def _of_stock(plan: Plan, rule: ShopRule, items: Flags) -> Standing:
    supply = plan.supply
    cases = supply.capacity / np.array([item.case_pack or np.nan for item in plan.store.items])
    known = items & ~np.isnan(cases if rule.rule == "min cases" else supply.capacity)
    if not known.any():
        return Standing(None, NeedsCases() if rule.rule == "min cases" else NeedsDepths())
    if at_fault := int(breaking(stock_rule(plan.model, rule, items).needs, plan.arrangement, supply).sum()):
        return Standing(False, SomeDoNot(at_fault, int(known.sum())))
    if rule.rule == "min cases":
        return Standing(True, LeastCases(cases[known].min()))
    counted = known & np.isfinite(supply.days) & ((plan.facings > 1) | (rule.rule == "min days"))
    if not counted.any():
        return Standing(True, AllLines(int(known.sum())))
    days = supply.days[counted]
    return Standing(True, LeastDays(days.min()) if rule.rule == "min days" else MostDays(days.max()))


def _of_shelves(plan: Plan, rule: ShopRule, items: Flags) -> Standing:
    allowed = shelves_in(rule.amount)
    runs = [(index, run.shelf) for run, index, _ in plan.arrangement.runs if items[index]]
    placed = {index for index, _ in runs}
    if not placed:
        return Standing(None, NoItems())
    if astray := {index for index, shelf in runs if shelf not in allowed}:
        return Standing(False, SomeDoNot(len(astray), len(placed)))
    return Standing(True, AllLines(len(placed)))


def rule_costs(
    store: Store, request: PlanRequest, should_stop: ShouldStop | None = None
) -> Iterator[tuple[ShopRule, float | None]]:
    """For each rule, Min days of supply among them: how much more the whole store's plan earns without it, after work.

    The cost is None where no plan was found without the rule. Raises NoFeasiblePlan if there is none with them all.
    """
    request = request.with_settings(section=None, hours=None, tidy=False)
    ruled = request.answer(store, should_stop=should_stop)
    setting = min_days_rule(store)
    for rule in dict.fromkeys(filter(None, (*store.rules, setting))):
        freed = replace(
            store,
            rules=tuple(other for other in store.rules if other != rule),
            min_days_of_supply=0.0 if rule == setting else store.min_days_of_supply,
        )
        try:
            free = request.answer(freed, should_stop=should_stop)
        except NoFeasiblePlan:
            yield rule, None
            continue
        # Where the plan without a rule keeps it anyway, any difference is the search's luck.
        binds = standing(free, rule).holds is False
        yield rule, max(0.0, (free.profit - free.work_cost) - (ruled.profit - ruled.work_cost)) if binds else 0.0
