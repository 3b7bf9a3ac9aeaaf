"""What each pack is: its kind, brand and size, as the shop gave them or else guessed.

Guesses rest on an item's neighbours, so ask about the whole store. `with_traits` gives one that is safe to cut down.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.store.brands import guess_brands
from shelfplanner.store.kinds import guess_kinds
from shelfplanner.store.sizes import PackSize, size_in
from shelfplanner.store.values import Store

# The keys of the item columns that may be guessed.
GUESSED_COLUMNS = ("sub_category", "brand", "size")


@dataclass(frozen=True, slots=True)
class Traits:
    """One item's kind, brand and size."""

    # Never empty, and unique only within its category. With no evidence at all, it is the category's name.
    kind: str
    # Empty if it is not known.
    brand: str
    size: PackSize | None
    # The columns whose values here are guesses.
    guessed: frozenset[str]

    def guess(self, key: str) -> str:
        """The guess for one of `GUESSED_COLUMNS`, as its cell would hold it; empty if there is none."""
        if key not in self.guessed:
            return ""
        if key == "size":
            return self.size.text if self.size else ""
        return self.kind if key == "sub_category" else self.brand


def traits_of(store: Store) -> tuple[Traits, ...]:
    """Each item's traits, in the order of `store.items`."""
    return _traits(_Evidence(store))


def guesses_of(store: Store) -> dict[str, dict[str, str]]:
    """Every guess, by the key of its column and the item's SKU. A column with no guess is left out."""
    guesses: dict[str, dict[str, str]] = {}
    for item, own in zip(store.items, traits_of(store), strict=True):
        for key in own.guessed:
            guesses.setdefault(key, {})[item.sku] = own.guess(key)
    return guesses


def kind_numbers(store: Store) -> Ints:
    """A number for each item's kind, from 0 in the order of the items. No two categories share one."""
    return _numbered((item.category, own.kind) for item, own in zip(store.items, traits_of(store), strict=True))


def brand_numbers(store: Store) -> Ints:
    """A number for each item's brand within its kind. A kind's items without a brand share one."""
    brands = (own.brand.strip().casefold() for own in traits_of(store))
    return _numbered(zip(kind_numbers(store).tolist(), brands, strict=True))


def with_traits(store: Store) -> Store:
    """The store with every guess written into its items, as if the shop had given it."""
    items = (
        replace(item, sub_category=own.kind, brand=own.brand, size=item.size or own.guess("size"))
        for item, own in zip(store.items, traits_of(store), strict=True)
    )
    return replace(store, items=tuple(items))


class _Evidence:
    """A store's items and positions as a key for the cache. It compares them by identity: hashing them is slow."""

    def __init__(self, store: Store) -> None:
        self.items = store.items
        self.positions = store.positions

    def __hash__(self) -> int:
        return id(self.items)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Evidence) and other.items is self.items and other.positions is self.positions


@lru_cache(maxsize=8)
def _traits(evidence: _Evidence) -> tuple[Traits, ...]:
    items = evidence.items
    brands = guess_brands(items)
    sizes = [size_in(item.size) or size_in(item.name) for item in items]
    kinds = guess_kinds(items, evidence.positions, brands, sizes)
    traits = []
    for item, kind, brand, size in zip(items, kinds, brands, sizes, strict=True):
        found = (kind != item.category, brand, size)
        guessed = (key for key, value in zip(GUESSED_COLUMNS, found, strict=True) if value and not getattr(item, key))
        traits.append(Traits(kind, brand, size, _shared(frozenset(guessed))))
    return tuple(traits)


@lru_cache
def _shared(keys: frozenset[str]) -> frozenset[str]:
    """One copy of each set, for a store's many thousand items."""
    return keys


def _numbered(keys: Iterable[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
