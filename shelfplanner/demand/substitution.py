"""Where an unstocked item's shoppers go: as the shop gave it, or estimated."""

from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.store.values import DEFAULT_SUBSTITUTION_RATE, Store

NEIGHBOURS = 10
_ATTRIBUTES = ("brand", "size", "quality", "colour")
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


def scaled_shares(source: np.ndarray, share: Floats, factor: float) -> Floats:
    """Substitution shares times a factor, but never more shoppers leaving an item than it has."""
    leaving = np.bincount(source, share)[source]
    return share * np.minimum(factor, 1 / np.clip(leaving, 1e-12, 1))


def _estimate(store: Store, members: tuple[Ints, ...], units: Floats) -> Links:
    """Link each item to the most similar items of its category, in proportion to their similarity and sales."""
    items = store.items
    traits = np.array([[item.width_mm for item in items], *_attribute_codes(store)], dtype=np.int32).T
    weight = units / [item.stores_selling or 1 for item in items]
    parts = [Links(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))]
    for category, group in zip(store.categories, members, strict=True):
        if len(group) < 2:
            continue
        # Among equally similar items, pull ranks as weight does: one ordering settles every tie.
        ranked = np.array(sorted(group.tolist(), key=lambda i: (-weight[i], items[i].sku)), dtype=np.int64)
        nearest, matches = _most_similar(traits[ranked])
        # Similarity's divisor is the same for all pairs, and cancels.
        pull = (1 + matches) * weight[ranked[nearest]]
        total = pull.sum(axis=1, keepdims=True)
        rate = DEFAULT_SUBSTITUTION_RATE if category.substitution_rate is None else category.substitution_rate
        share = rate * pull / np.where(total > 0, total, 1)
        rows, columns = np.nonzero(share > 0)
        parts.append(Links(ranked[rows], ranked[nearest[rows, columns]], share[rows, columns]))
    return Links(*(np.concatenate(part) for part in zip(*parts, strict=True)))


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
    """For each row, the other rows with most matches (earlier rows first), and their matches."""
    count = len(traits)
    keep = min(NEIGHBOURS + 1, count)
    kinds, kind_of = np.unique(traits, axis=0, return_inverse=True)
    width = traits[:, 0]
    scores = np.empty((len(kinds), keep), dtype=np.int64)
    step = max(1, _PAIRS_AT_ONCE // count)
    for start in range(0, len(kinds), step):
        block = kinds[start : start + step]
        own = block[:, :1]
        matches = (5 * np.abs(own - width) <= np.maximum(own, width)).astype(np.int32)
        for trait in range(1, traits.shape[1]):
            own = block[:, trait : trait + 1]
            matches += (own == traits[:, trait]) & (own != 0)
        score = np.arange(count, dtype=np.int32) - matches * count
        scores[start : start + step] = np.sort(np.partition(score, keep - 1, axis=1)[:, :keep], axis=1)
    scores = scores[kind_of.ravel()]
    # Drop the item itself from its kind's list, or else the list's last.
    drop = scores % count == np.arange(count)[:, None]
    drop[~drop.any(axis=1), -1] = True
    scores = scores[~drop].reshape(count, keep - 1)
    return scores % count, -(scores // count)
