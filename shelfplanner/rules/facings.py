"""An item has between its least and its most facings. Top sellers and products on trial have at least one."""

from collections.abc import Iterator

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.notes import ItemRef, Note
from shelfplanner.store.values import Store


class BelowMinFacings(Note):
    template = "Fewer facings than the minimum: {items}."
    items: tuple[ItemRef, ...]


class TopSellersMissing(Note):
    template = "Left out, though Keep top sellers % keeps them: {items}. Put them back, or mark them Never stock."
    items: tuple[ItemRef, ...]


class TrialCutShort(Note):
    template = "Left out, though they are new and still on trial: {items}. Put them in, or untick New product."
    items: tuple[ItemRef, ...]


class AboveMaxFacings(Note):
    template = "More facings than the maximum: {items}."
    items: tuple[ItemRef, ...]


def _minimum_from(store: Store, index: int) -> type[BelowMinFacings | TrialCutShort | TopSellersMissing]:
    """The note for the rule that gives this item its minimum."""
    item = store.items[index]
    if item.new_product and not item.min_facings:
        return TrialCutShort
    kept = store.keep_top_sellers_percent and not item.min_facings and not item.elsewhere
    return TopSellersMissing if kept else BelowMinFacings


def broken(model: Model, facings: Ints) -> Iterator[Note]:
    store = model.store
    few = np.flatnonzero(facings < model.min_facings).tolist()
    for missing in (BelowMinFacings, TopSellersMissing, TrialCutShort):
        if own := [index for index in few if _minimum_from(store, index) is missing]:
            yield missing(item_refs(store, own))
    if len(many := np.flatnonzero(facings > model.max_facings)):
        yield AboveMaxFacings(item_refs(store, many))
