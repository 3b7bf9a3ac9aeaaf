"""What a full shelf holds of each stocked item: Min days of supply, and the shop's rules on days and cases.

A depth or a case pack that is not given stops nothing.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags
from shelfplanner.demand.limits import StockNeeds
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import Arrangement, surveyed
from shelfplanner.rules.caching import per_model
from shelfplanner.rules.coverage import rules_of_kind
from shelfplanner.rules.supply import DAYS_SLACK, Supply
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import STOCK_RULES, amount_of
from shelfplanner.store.values import ShopRule


class MinDaysSetting(Note):
    template = "Min days of supply: {days:g}"
    days: float


class BelowMinDays(Note):
    template = (
        "A full shelf lasts less than Min days of supply ({days:g}) for {items}. "
        "Give them more facings or a deeper shelf."
    )
    items: tuple[ItemRef, ...]
    days: float


class StockRuleBroken(Note):
    template = "The rule “{rule}” is broken by {items}."
    items: tuple[ItemRef, ...]
    rule: Note


class EmptyWithinADay(Note):
    template = "A full shelf lasts less than 1 day for {items}. Refill them more often, or set Min days of supply."
    items: tuple[ItemRef, ...]


class SupplyUnknown(Note):
    template = "Min days of supply cannot be checked for {items}. Enter the depth of these items and of their shelves."
    items: tuple[ItemRef, ...]


class DepthUnknown(Note):
    template = "The rule “{rule}” cannot be checked for {items}. Enter the depth of these items and of their shelves."
    items: tuple[ItemRef, ...]
    rule: Note


class CaseUnknown(Note):
    template = "The rule “{rule}” cannot be checked for {items}. Enter their Case pack."
    items: tuple[ItemRef, ...]
    rule: Note


class SupplyNeedsPlaces(Note):
    template = (
        "Min days of supply cannot be checked, because it is not known which shelf each item stands on. "
        "Describe the shelves, and scan them."
    )


class RuleNeedsPlaces(Note):
    template = (
        "The rule “{rule}” cannot be checked, because it is not known which shelf each item stands on. "
        "Describe the shelves, and scan them."
    )
    rule: Note


class StockRule(NamedTuple):
    # None for the setting Min days of supply.
    rule: ShopRule | None
    name: Note
    # The items that it covers, less those on shelves that are not surveyed.
    items: Flags
    needs: StockNeeds


@per_model
def stock_rules(model: Model) -> tuple[StockRule, ...]:
    """The setting, if it is set, and then each of the shop's rules on stock."""
    found = []
    if days := model.store.min_days_of_supply:
        needs = _no_needs(model)._replace(min_days=np.full(len(model.width), float(days)))
        found.append(StockRule(None, MinDaysSetting(days), surveyed(model), only_for(needs, surveyed(model))))
    return (*found, *(stock_rule(model, rule, covered) for rule, covered in rules_of_kind(model, STOCK_RULES)))


def stock_rule(model: Model, rule: ShopRule, covered: Flags) -> StockRule:
    needs = _no_needs(model)
    amount = np.full(len(model.width), amount_of(rule))
    if rule.rule == "min days":
        needs = needs._replace(min_days=amount)
    elif rule.rule == "max days":
        needs = needs._replace(max_days=amount)
    else:
        units = amount * [item.case_pack or 0 for item in model.store.items]
        needs = needs._replace(min_units=np.ceil(units.round(9)).astype(np.int64))
    items = covered & surveyed(model)
    return StockRule(rule, sentence(rule), items, only_for(needs, items))


@per_model
def stock_needs(model: Model) -> StockNeeds:
    """What all the rules together ask the shelves to hold of each item."""
    if model.stock_needs is not None:
        return model.stock_needs
    needs = _no_needs(model)
    for rule in stock_rules(model):
        needs = StockNeeds(
            np.maximum(needs.min_days, rule.needs.min_days),
            np.minimum(needs.max_days, rule.needs.max_days),
            np.maximum(needs.min_units, rule.needs.min_units),
        )
    return needs


def _no_needs(model: Model) -> StockNeeds:
    count = len(model.width)
    return StockNeeds(np.zeros(count), np.full(count, np.inf), np.zeros(count, np.int64))


def only_for(needs: StockNeeds, items: Flags) -> StockNeeds:
    """The needs of these items, and none for the others."""
    return StockNeeds(needs.min_days * items, np.where(items, needs.max_days, np.inf), needs.min_units * items)


def breaking(needs: StockNeeds, shelves: Arrangement, supply: Supply) -> Flags:
    """The items whose shelves hold less, or more, than these needs allow."""
    too_little = (supply.days < needs.min_days * (1 - DAYS_SLACK)) | (supply.capacity < needs.min_units)
    too_much = (supply.days > needs.max_days * (1 + DAYS_SLACK)) & (shelves.facings > 1)
    return too_little | too_much


def broken(shelves: Arrangement, supply: Supply) -> Iterator[Note]:
    model = shelves.model
    # A variant of the model may excuse some items.
    at_fault = breaking(stock_needs(model), shelves, supply)
    for each in stock_rules(model):
        if (items := at_fault & breaking(each.needs, shelves, supply)).any():
            refs = _soonest_empty_first(shelves, supply, items)
            yield StockRuleBroken(refs, each.name) if each.rule else BelowMinDays(refs, model.store.min_days_of_supply)


def warnings(shelves: Arrangement, supply: Supply) -> Iterator[Note]:
    store = shelves.model.store
    if not store.min_days_of_supply and supply.short.any():
        yield EmptyWithinADay(_soonest_empty_first(shelves, supply, supply.short))
    for each in stock_rules(shelves.model):
        stocked = each.items & (shelves.facings > 0)
        if not shelves.is_placed:
            yield RuleNeedsPlaces(each.name) if each.rule else SupplyNeedsPlaces()
            continue
        if refs := item_refs(store, np.flatnonzero(stocked & np.isnan(supply.capacity))):
            yield DepthUnknown(refs, each.name) if each.rule else SupplyUnknown(refs)
        if each.rule and each.rule.rule == "min cases":
            unpacked = [index for index in np.flatnonzero(stocked).tolist() if store.items[index].case_pack is None]
            if unpacked:
                yield CaseUnknown(item_refs(store, unpacked), each.name)


def _soonest_empty_first(shelves: Arrangement, supply: Supply, items: Flags) -> tuple[ItemRef, ...]:
    indices = np.flatnonzero(items)
    return item_refs(shelves.model.store, indices[np.argsort(supply.days[indices], kind="stable")])
