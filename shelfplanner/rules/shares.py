"""A group takes at least, or at most, a share of the length that its category's stocked items take."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note
from shelfplanner.rules.coverage import categories_of, rules_of_kind
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.shop_rules import SHARE_RULES, amount_of
from shelfplanner.store.values import ShopRule


class ShareBroken(Note):
    template = "The rule “{rule}” is broken: the share in {category} is {percent:.4g}%."
    rule: Note
    category: str
    percent: float


def limits(model: Model) -> Iterator[Limit]:
    for rule, in_group in rules_of_kind(model, SHARE_RULES):
        yield from limits_of(model, rule, in_group)


def limits_of(model: Model, rule: ShopRule, in_group: Flags) -> Iterator[Limit]:
    """For a share of p/q: q × the group's width, less p × the category's, is on one side of 0."""
    share = Fraction(f"{amount_of(rule):.3f}") / 100
    is_minimum = rule.rule == "min share"
    for category in categories_of(model, rule, in_group):
        items = model.members[category]
        width = model.width[items]
        group_width = width * in_group[items]
        yield Limit(
            items=items,
            per_facing=share.denominator * group_width - share.numerator * width,
            when_stocked=np.zeros_like(items),
            low=0 if is_minimum else -NO_LIMIT,
            high=NO_LIMIT if is_minimum else 0,
            mm_per_unit=1 / share.denominator,
            describe=partial(_describe, rule, model.store.categories[category].name, width, group_width),
            rule=rule,
        )


def _describe(rule: ShopRule, category: str, width: Ints, group_width: Ints, limit: Limit, facings: Ints) -> Note:
    return ShareBroken(sentence(rule), category, 100 * float(facings @ group_width) / max(int(facings @ width), 1))
