"""At least so many of a group's items are stocked in a category."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import Limit
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note
from shelfplanner.rules.coverage import categories_of, rules_of_kind
from shelfplanner.rules.item_count import mm_per_item
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import amount_of
from shelfplanner.store.values import ShopRule


class TooFewLines(Note):
    template = "The rule “{rule}” is broken: {category} stocks {count:,}."
    rule: Note
    category: str
    count: int


def limits(model: Model) -> Iterator[Limit]:
    for rule, in_group in rules_of_kind(model, ("min items",)):
        yield from limits_of(model, rule, in_group)


def limits_of(model: Model, rule: ShopRule, in_group: Flags) -> Iterator[Limit]:
    """One rule's limit in each of its categories."""
    for category in categories_of(model, rule, in_group):
        items = model.members[category]
        yield Limit(
            items=items,
            per_facing=np.zeros_like(items),
            when_stocked=in_group[items].astype(np.int64),
            low=int(amount_of(rule)),
            mm_per_unit=mm_per_item(model, items),
            describe=partial(_describe, rule, model.store.categories[category].name),
            rule=rule,
        )


def _describe(rule: ShopRule, category: str, limit: Limit, facings: Ints) -> Note:
    return TooFewLines(sentence(rule), category, limit.value(facings))
