"""The items that each of the shop's rules covers."""

from collections.abc import Container, Iterator

import numpy as np

from shelfplanner.arrays import Flags
from shelfplanner.demand.model import Model
from shelfplanner.rules.arrangement import surveyed
from shelfplanner.rules.caching import per_model
from shelfplanner.store.shop_rules import covered_by
from shelfplanner.store.values import ShopRule, Store


def covered(rule: ShopRule, store: Store) -> Flags:
    return np.array(covered_by(rule, store), np.bool_)


@per_model
def _coverage(model: Model) -> dict[ShopRule, Flags]:
    return {rule: covered(rule, model.store) for rule in model.store.rules}


def rules_of_kind(model: Model, kinds: Container[str]) -> Iterator[tuple[ShopRule, Flags]]:
    """Each of the shop's rules of these kinds, once, with its items."""
    return ((rule, items) for rule, items in _coverage(model).items() if rule.rule in kinds)


def categories_of(model: Model, rule: ShopRule, items: Flags) -> list[int]:
    """The categories in which a rule on a group must hold: the one that it names, or else each that has its items.

    A category that stands wholly on shelves that are not surveyed is passed over: its facings are not known.
    """
    if rule.category:
        found = [index for index, category in enumerate(model.store.categories) if category.name == rule.category]
    else:
        found = np.unique(model.category[items]).tolist()
    return [category for category in found if surveyed(model)[model.members[category]].any()]
