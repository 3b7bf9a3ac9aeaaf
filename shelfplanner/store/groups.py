"""Items grouped by sub-category, brand or supplier, given or guessed, and the renaming of whole groups."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Draft
from shelfplanner.store.editing import with_changes, with_rule_values_renamed
from shelfplanner.store.values import Store

# The keys of the item columns that make groups.
GROUP_COLUMNS = ("sub_category", "brand", "supplier")


class Group(NamedTuple):
    """The items with one label in one of `GROUP_COLUMNS`: in one category or, if that is empty, in all."""

    column: str
    name: str
    category: str = ""


def labels_of(store: Store, column: str) -> list[str]:
    """Each item's label in one of `GROUP_COLUMNS`, given or guessed; empty where it has none."""
    # The window makes sections before numpy has loaded.
    from shelfplanner.store.traits import traits_of

    if column == "supplier":
        return [item.supplier for item in store.items]
    pairs = zip(store.items, traits_of(store), strict=True)
    return [getattr(item, column) or own.guess(column) for item, own in pairs]


def groups_of(store: Store, column: str) -> dict[Group, list[int]]:
    """The indices of each group's items. A sub-category belongs to its category; a brand or supplier spans them.

    The items without a label make a group with no name, in each category.
    """
    groups = defaultdict(list)
    for index, (item, label) in enumerate(zip(store.items, labels_of(store, column), strict=True)):
        by_category = column == "sub_category" or not label
        groups[Group(column, label, item.category if by_category else "")].append(index)
    return dict(groups)


def members_of(store: Store, group: Group) -> list[int]:
    """The indices of a group's items. Case does not matter."""
    name = group.name.casefold()
    category = group.category.casefold()
    return [
        index
        for index, (item, label) in enumerate(zip(store.items, labels_of(store, group.column), strict=True))
        if label.casefold() == name and category in ("", item.category.casefold())
    ]


def with_groups_named(draft: Draft, store: Store, column: str, names: Mapping[Group, str]) -> Draft:
    """The draft of `store` with a name written into every item of each of these groups. Rules follow the new names."""
    groups = groups_of(store, column)
    labels = {store.items[index].sku: name.strip() for group, name in names.items() for index in groups[group]}
    changes = {
        index: {column: labels[row.text("sku")] or None}
        for index, row in enumerate(draft.items)
        if row.in_use and row.text("sku") in labels
    }
    # Two categories may have a sub-category of one name, and a rule on it must not follow just one of them.
    outcomes = defaultdict(set)
    for group in groups:
        outcomes[group.name].add(names.get(group, group.name).strip())
    renamed = {old: new for old, (new, *others) in outcomes.items() if old and new and not others}
    return with_rule_values_renamed(with_changes(draft, ITEMS.key, changes), column, renamed)
