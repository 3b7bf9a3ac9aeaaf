"""Which item of one list is which item of another: by SKU, then by barcode, then by name."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from shelfplanner.importing.cells.texts import is_gtin, loose_code
from shelfplanner.importing.dictionary import folded
from shelfplanner.store.codes import codes_of, filing_keys, search_keys
from shelfplanner.store.draft import Cell

# A shorter one could be some other item's own code.
_SHORTEST_STEM = 7
_CODE_IN_NAME = re.compile(r"[(\[]#?([^][() ]{1,40})[)\]]|^(\S{1,40}?)(?: [-–|]|:) ")


class Identified(Protocol):
    @property
    def cells(self) -> Mapping[str, Cell]: ...


Keys = Callable[[Identified], Iterable[str]]


@dataclass(frozen=True)
class Matches:
    """Which items of a second list are items of a first, and how surely."""

    # From an index in the second list to one in the first. No item is matched twice.
    pairs: dict[int, int]
    # The indexes in the second list that only their name matched.
    by_name: list[int]
    # The two lists number their items differently, so equal SKUs mean nothing.
    skus_differ: bool
    # The indexes in the second list that matched once a barcode's check digit was left off.
    by_stem: list[int]


def _sku(item: Identified) -> list[str]:
    """The SKU, unless it is only the name standing in for one."""
    sku = item.cells.get("sku")
    return [str(sku)] if sku is not None and sku != item.cells.get("name") else []


def _loose_sku(item: Identified) -> list[str]:
    return list(map(loose_code, _sku(item)))


def _barcode(item: Identified) -> list[str]:
    return list(map(loose_code, codes_of(item.cells)))


def _any_code(item: Identified) -> list[str]:
    return [*_loose_sku(item), *_barcode(item), *map(loose_code, getattr(item, "aliases", ()))]


def _long_codes(item: Identified) -> list[str]:
    return [code for code in _any_code(item) if len(code) >= _SHORTEST_STEM and code.isdigit()]


def _codes_in_name(item: Identified) -> list[str]:
    """The codes that an item without one may have in its name: all of it, or a part in brackets or before a dash."""
    name = "" if _any_code(item) else str(item.cells.get("name", ""))
    parts = [name, *(found[1] or found[2] for found in reversed(list(_CODE_IN_NAME.finditer(name))))]
    return [loose_code(part) for part in parts if part]


def _stems(item: Identified) -> list[str]:
    """Its barcodes without their check digits, as some tills keep them."""
    codes = (str(item.cells.get(key, "")) for key in ("barcode", "sku"))
    return [stem for code in codes if is_gtin(code) and len(stem := loose_code(code[:-1])) >= _SHORTEST_STEM]


def _filed_as(item: Identified) -> list[str]:
    """The keys under which the scanner would file its barcodes."""
    return [key for code in _long_codes(item) for key in filing_keys(code)]


def _scanned_as(item: Identified) -> list[str]:
    """The keys by which the scanner would look its barcodes up, such as a short UPC's long form."""
    return [key for code in _long_codes(item) for key in search_keys(code)]


def _name(item: Identified) -> list[str]:
    return [folded(str(name))] if (name := item.cells.get("name")) else []


def _name_in_category(item: Identified) -> list[str]:
    return [f"{name}\n{folded(str(item.cells.get('category', '')))}" for name in _name(item)]


def _pairs(
    first: Sequence[Identified], second: Mapping[int, Identified], keys: Keys, first_keys: Keys | None = None
) -> dict[int, int]:
    """Match by one kind of key. A key that two items of the first list share matches neither."""
    wanted = [(index, key) for index, item in second.items() for key in reversed(list(keys(item)))]
    owners: dict[str, int | None] = {}
    for index, item in enumerate(first if wanted else ()):
        for key in (first_keys or keys)(item):
            owners[key] = index if owners.get(key, index) == index else None
    return {index: owner for index, key in wanted if (owner := owners.get(key)) is not None}


def match(first: Sequence[Identified], items: Sequence[Identified], trust_names: bool = False) -> Matches:
    """Match a second list's items to a first's. With `trust_names`, equal names match even where the SKUs differ."""
    second = dict(enumerate(items))
    by_sku = _pairs(first, second, _sku)
    by_loose_sku = _pairs(first, second, _loose_sku) if len(by_sku) < len(second) else {}
    by_barcode = _pairs(first, second, _barcode)
    by_name = _pairs(first, second, _name)
    by_name |= _pairs(first, {n: item for n, item in second.items() if n not in by_name}, _name_in_category)
    others = by_name | by_barcode
    votes = [owner == others[index] for index, owner in (by_loose_sku | by_sku).items() if index in others]
    skus_differ = 2 * sum(votes) < len(votes)
    pairs: dict[int, int] = {}
    taken: set[int] = set()

    def accept(candidates: dict[int, int]) -> list[int]:
        accepted = []
        for index, owner in candidates.items():
            if index not in pairs and owner not in taken:
                pairs[index] = owner
                taken.add(owner)
                accepted.append(index)
        return accepted

    def rest() -> dict[int, Identified]:
        return {index: item for index, item in second.items() if index not in pairs}

    shares_skus = not skus_differ and bool(accept(by_sku) + accept(by_loose_sku)) and not trust_names
    accept(by_barcode)
    if not skus_differ:
        accept(_pairs(first, rest(), _any_code))
        embedded = _pairs(first, rest(), _codes_in_name, _any_code)
        # The 12 of "Eggs (12)" may be another item's SKU by chance, but not in most of the names.
        if 2 * len(embedded) > len(rest()):
            accept({index: owner for index, owner in embedded.items() if by_name.get(index, owner) == owner})
    by_stem = accept(_pairs(first, rest(), _long_codes, _stems)) + accept(_pairs(first, rest(), _stems, _long_codes))
    accept(_pairs(first, rest(), _scanned_as, _filed_as))

    def may_be_one(index: int, owner: int) -> bool:
        """Where the lists share their SKUs, two items with different ones are different, whatever their names."""
        return not (shares_skus and _sku(second[index]) and _sku(first[owner]))

    named = accept({index: owner for index, owner in by_name.items() if may_be_one(index, owner)})
    return Matches(pairs, named, skus_differ, by_stem)
