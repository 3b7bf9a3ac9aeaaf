"""Refuse shop rules that cannot all hold, and name the fewest that clash."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import NO_LIMIT
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.layout.limits import placeable
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import fit_of, surveyed
from shelfplanner.rules.coverage import categories_of, covered, rules_of_kind
from shelfplanner.rules.facing_range import range_anywhere
from shelfplanner.rules.linear import widened
from shelfplanner.rules.stock import MinDaysSetting, only_for, stock_needs
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.notes import LimitsClash
from shelfplanner.search.repair import feasible_plan
from shelfplanner.settings import Section, ShouldStop
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import SHARE_RULES, STOCK_RULES, RulesRefused, amount_of, min_days_rule
from shelfplanner.store.values import ShopRule


class RuleCannotHold(Note):
    template = "This rule cannot hold with your items, shelves and limits. Loosen it, or delete it:"


class RulesClash(Note):
    template = "These {count} rules cannot all hold. Loosen or delete one of them:"
    count: int


class ClashingRule(Note):
    template = "• {rule}"
    rule: Note


class ClashIn(Note):
    template = "The clash is in {category}."
    category: str


class OrFreeItems(ClashIn):
    template = "Or free some items of {category} that must be stocked, by Min facings or Keep top sellers %."


class OrWidenCategory(ClashIn):
    template = "Or loosen the limits on the width and the number of items of {category}."


class OrMoreFacings(ClashIn):
    template = "Or raise Max facings in {category}."


class NothingLeft(Note):
    template = "Together they leave no way to stock {items}."
    items: tuple[ItemRef, ...]


def refuse_clashes(model: Model, section: Section | None = None, should_stop: ShouldStop | None = None) -> None:
    """Raise RulesRefused if no facings keep the shop's rules. A section answers only for its own categories.

    A store that has no plan even without those rules passes: its planner gives the plainer reason.
    """
    rules = list(dict.fromkeys(model.store.rules))
    if not rules:
        return
    clock = SearchClock(should_stop=should_stop)
    planned = _planned_categories(model, section)
    # The setting can be one side of a clash, so here it is one more rule.
    setting = [rule for rule in [min_days_rule(model.store)] if rule is not None]
    model = replace(model, store=replace(model.store, min_days_of_supply=0.0))
    rules = list(dict.fromkeys([*rules, *setting]))
    error = _refusal(model, rules, planned, clock)
    if error is None or _refusal(model, setting, planned, clock) is not None:
        return
    for rule in reversed(list(rules)):
        others = [other for other in rules if other != rule]
        if others and (without := _refusal(model, others, planned, clock)) is not None:
            rules = others
            error = without
    names = [MinDaysSetting(amount_of(rule)) if rule in setting else sentence(rule) for rule in rules]
    reasons = list(error.args)
    if isinstance(reasons[0], LimitsClash):
        reasons = [_remedy(model, rules, planned, clock, reasons[0].category)]
    heading = RulesClash(len(rules)) if len(rules) > 1 else RuleCannotHold()
    raise RulesRefused(heading, *map(ClashingRule, names), *reasons, rules=tuple(rules))


def _remedy(model: Model, rules: Sequence[ShopRule], planned: Flags, clock: SearchClock, category: str) -> Note:
    """Name the other limits, if any, without which the rules could hold in this category."""
    unlimited = np.full_like(model.max_width, NO_LIMIT)
    free = model.max_facings > model.min_facings
    remedies = {
        OrFreeItems: replace(model, min_facings=model.min_facings * ~surveyed(model)),
        OrWidenCategory: replace(
            model, min_width=0 * unlimited, max_width=unlimited, min_items=0 * unlimited, max_items=unlimited
        ),
        OrMoreFacings: replace(model, max_facings=np.where(free, 4 * model.max_facings, model.max_facings)),
    }
    only_there = planned & [each.name == category for each in model.store.categories]
    working = (note for note, variant in remedies.items() if _refusal(variant, rules, only_there, clock) is None)
    return next(working, ClashIn)(category)


def _planned_categories(model: Model, section: Section | None) -> Flags:
    """The categories of which the plan may change something."""
    store = model.store
    inside = surveyed(model)
    if section:
        in_bays = {run.sku for run in store.positions if section.holds_bay(run.aisle, run.bay)}
        named = section.named_skus(store)
        inside = inside & [item.sku in named or item.sku in in_bays for item in store.items]
    return model.by_category(inside) > 0


def _refusal(model: Model, rules: Sequence[ShopRule], planned: Flags, clock: SearchClock) -> NoFeasiblePlan | None:
    """Why no facings keep these rules in the planned categories, or None if some do."""
    model = _with_rules(model, rules)
    model = replace(model, min_items=np.maximum(model.min_items, _has_a_share(model)))
    inside = planned[model.category]
    if len(shut_out := _shut_out_together(model, inside)):
        return NoFeasiblePlan(NothingLeft(item_refs(model.store, shut_out)))
    # The other categories ask for nothing here.
    least = model.min_facings * inside
    model = replace(
        widened(model, least, ~planned),
        min_facings=least,
        max_facings=model.max_facings * inside,
        stock_needs=only_for(stock_needs(model), inside),
    )
    try:
        model = placeable(model) if model.store.boards else model
        feasible_plan(model, narrowest_plan(model), clock)
    except NoFeasiblePlan as error:
        return error
    return None


def _with_rules(model: Model, rules: Sequence[ShopRule]) -> Model:
    return replace(model, store=replace(model.store, rules=tuple(rules)), limits=None, stock_needs=None)


def _shut_out_together(model: Model, inside: Flags) -> Ints:
    """A rule's items, if other rules contradict it for every one, as shelves 1 and 2 do shelves 3 and 4."""

    def stockable(model: Model) -> Flags:
        least, most = range_anywhere(model, fit_of(model))
        return inside & (least <= most)

    rules = [rule for rule in model.store.rules if rule.rule in (*STOCK_RULES, "shelves")]
    if len(rules) > 1 and model.store.boards:
        left = stockable(model)
        emptied = [items for rule in rules if not (left & (items := covered(rule, model.store))).any()]
        if emptied:
            under_each = np.logical_and.reduce([stockable(_with_rules(model, [rule])) for rule in rules])
            return np.flatnonzero(under_each & np.logical_or.reduce(emptied))
    return np.zeros(0, np.int64)


def _has_a_share(model: Model) -> Flags:
    """The categories with a rule on shares that could stock something. An empty shelf is no way to keep such a rule."""
    ruled = np.zeros(len(model.min_width), np.bool_)
    for rule, items in rules_of_kind(model, SHARE_RULES):
        ruled[categories_of(model, rule, items)] = True
    stockable = (model.max_facings > 0) & (model.width <= model.max_width[model.category])
    return ruled & (model.by_category(stockable) > 0) & (model.max_items > 0)
