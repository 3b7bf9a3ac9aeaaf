"""The groups that a layout keeps together: sub-categories within a category, brands within those, then products."""

import re
from collections.abc import Hashable, Iterable
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.store.traits import traits_of
from shelfplanner.store.values import Item, Store

# The words of a name from its first digit on, which give the size.
_SIZE_IN_NAME = re.compile(r"\s*(?<!\S)\S*\d.*$")


class Grouping(NamedTuple):
    """By item, the number of each group that it is in. Groups are numbered as the items first name them."""

    sub_category: Ints
    brand: Ints
    # The same goods in any size.
    product: Ints
    # A brand's packs of one size.
    size: Ints


def grouping_of(store: Store) -> Grouping:
    """Careful planning goes by guessed sub-categories and brands too; literal planning only by those that are given."""
    items = store.items
    if store.is_careful:
        labels = [(each.kind, each.brand) for each in traits_of(store)]
    else:
        labels = [(item.sub_category, item.brand) for item in items]
    sub_category = _numbered((item.category, _plain(kind)) for item, (kind, _) in zip(items, labels, strict=True))
    brand = _numbered(zip(sub_category.tolist(), (_plain(brand) for _, brand in labels), strict=True))
    return Grouping(
        sub_category=sub_category,
        brand=brand,
        product=_numbered(zip(brand.tolist(), map(_product_name, items), strict=True)),
        size=_numbered(zip(brand.tolist(), (item.size or item.width_mm for item in items), strict=True)),
    )


def volumes(store: Store) -> Floats:
    """How large each pack is, for comparing them. Where a side is not given, the width stands in for it."""
    sides = [(item.width_mm, item.height_mm or item.width_mm, item.depth_mm or item.width_mm) for item in store.items]
    return np.array(sides, np.float64).reshape(-1, 3).prod(axis=1)


def _product_name(item: Item) -> str:
    """The item's name without its size. A name may begin with a digit, so its first word stays."""
    first, _, rest = _plain(item.name).partition(" ")
    return f"{first} {_SIZE_IN_NAME.sub('', rest)}"


def _plain(text: str) -> str:
    return text.strip().casefold()


def _numbered(keys: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)
