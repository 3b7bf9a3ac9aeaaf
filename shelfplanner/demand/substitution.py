"""Where an unstocked item's shoppers go: as the shop gave it, or estimated."""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.store.traits import kind_numbers
from shelfplanner.store.values import DEFAULT_SUBSTITUTION_RATE, Store

NEIGHBOURS = 10
_ATTRIBUTES = ("brand", "size", "quality", "colour")
# In careful planning, this share of the shoppers who switch stay within the item's sub-category.
WITHIN_KIND = 0.85
# Being of one kind counts as more matches than the width and all the attributes together.
_KIND_MATCHES = len(_ATTRIBUTES) + 2
_PAIRS_AT_ONCE = 2_000_000


class Links(NamedTuple):
    """Where the shoppers of unstocked items go. Link k sends `share[k]` of `source[k]`'s demand to `target[k]`."""

    source: Ints
    target: Ints
    share: Floats


def links_of(store: Store, members: tuple[Ints, ...], units: Floats) -> Links:
    """The store's own links, or else an estimate from each category's `members` and each item's `units`."""
    if not store.links:
        return _estimate(store, members, units)
    index = {item.sku: i for i, item in enumerate(store.items)}
    return Links(
        np.array([index[link.from_sku] for link in store.links], dtype=np.int64),
        np.array([index[link.to_sku] for link in store.links], dtype=np.int64),
        np.array([link.probability for link in store.links], dtype=np.float64),
    )


def received(links: Links, demand: Floats, facings: np.ndarray) -> Floats:
    """The demand that each item receives from those not stocked. `facings` may have a column for each period."""
    if facings.ndim == 2:
        # Facings change only at resets, so most periods repeat the one before.
        missing = facings == 0
        changed = np.append(True, (missing[:, 1:] != missing[:, :-1]).any(axis=0))
        distinct = np.column_stack([received(links, demand, each) for each in facings.T[changed]])
        return distinct[:, np.cumsum(changed) - 1]
    sent = demand[links.source] * links.share * (facings[links.source] == 0)
    return np.bincount(links.target, sent, len(demand)).astype(np.float64)


def switching_shares(links: Links, members: tuple[Ints, ...]) -> list[float]:
    """For each category, the share of a missing item's shoppers that these links send elsewhere.

    It is the median over the items that have links, and 0 if none has.
    """
    leaving = np.bincount(links.source, links.share, sum(map(len, members)))
    linked = (leaving[group][leaving[group] > 0] for group in members)
    return [float(np.median(shares)) if len(shares) else 0.0 for shares in linked]


def scaled_shares(source: np.ndarray, share: Floats, factor: float) -> Floats:
    """Substitution shares times a factor, but never more shoppers leaving an item than it has."""
    leaving = np.bincount(source, share)[source]
    return share * np.minimum(factor, 1 / np.clip(leaving, 1e-12, 1))


def _estimate(store: Store, members: tuple[Ints, ...], units: Floats) -> Links:
    """Link each item to the most similar items of its category, in proportion to their similarity and sales."""
    items = store.items
    # Literal planning knows no kinds: each category is one.
    kinds = kind_numbers(store) if store.is_careful else np.zeros(len(items), np.int64)
    traits = np.array([[item.width_mm for item in items], kinds, *_attribute_codes(store)], dtype=np.int32).T
    weight = units / [item.stores_selling or 1 for item in items]
    parts = [Links(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
    for category, group in zip(store.categories, members, strict=True):
        if len(group) < 2:
            continue
        # Among equally similar items, pull ranks as weight does: one ordering settles every tie.
        ranked = np.array(sorted(group.tolist(), key=lambda i: (-weight[i], items[i].sku)), dtype=np.int64)
        nearest, matches = _most_similar(traits[ranked])
        same_kind = matches >= _KIND_MATCHES
        # Similarity's divisor is the same for all pairs, and cancels.
        pull = (1 + matches % _KIND_MATCHES) * weight[ranked[nearest]]
        rate = DEFAULT_SUBSTITUTION_RATE if category.substitution_rate is None else category.substitution_rate
        leaving = np.where((pull * ~same_kind).any(axis=1, keepdims=True), 1 - WITHIN_KIND, 0.0)
        share = _shared_out(rate * (1 - leaving), pull * same_kind) + _shared_out(rate * leaving, pull * ~same_kind)
        rows, columns = np.nonzero(share > 0)
        parts.append(Links(ranked[rows], ranked[nearest[rows, columns]], share[rows, columns]))
    return Links(*(np.concatenate(part) for part in zip(*parts, strict=True)))


def _shared_out(rate: np.ndarray, pull: Floats) -> np.ndarray:
    """Each row's rate, divided in proportion to its pulls."""
    total = pull.sum(axis=1, keepdims=True)
    return rate * pull / np.where(total > 0, total, 1)


def _attribute_codes(store: Store) -> list[list[int]]:
    """A number for each distinct value of each attribute in use; 0 is blank."""
    coded = []
    for attribute in _ATTRIBUTES:
        codes = {"": 0}
        column = [codes.setdefault(getattr(item, attribute).strip().casefold(), len(codes)) for item in store.items]
        if len(codes) > 1:
            coded.append(column)
    return coded


def _most_similar(traits: np.ndarray) -> tuple[Ints, Ints]:
    """For each row, the other rows with most matches (earlier rows first), and their matches.

    A row holds a width, a kind, and the codes of the attributes.
    """
    count = len(traits)
    keep = min(NEIGHBOURS + 1, count)
    distinct, row_of = np.unique(traits, axis=0, return_inverse=True)
    width = traits[:, 0]
    scores = np.empty((len(distinct), keep), dtype=np.int64)
    step = max(1, _PAIRS_AT_ONCE // count)
    for start in range(0, len(distinct), step):
        block = distinct[start : start + step]
        own = block[:, :1]
        matches = (5 * np.abs(own - width) <= np.maximum(own, width)).astype(np.int32)
        matches += np.int32(_KIND_MATCHES) * (block[:, 1:2] == traits[:, 1])
        for trait in range(2, traits.shape[1]):
            own = block[:, trait : trait + 1]
            matches += (own == traits[:, trait]) & (own != 0)
        score = np.arange(count, dtype=np.int32) - matches * count
        scores[start : start + step] = np.sort(np.partition(score, keep - 1, axis=1)[:, :keep], axis=1)
    scores = scores[row_of.ravel()]
    # Drop the item itself from its list, or else the list's last.
    drop = scores % count == np.arange(count)[:, None]
    drop[~drop.any(axis=1), -1] = True
    scores = scores[~drop].reshape(count, keep - 1)
    return scores % count, -(scores // count)
