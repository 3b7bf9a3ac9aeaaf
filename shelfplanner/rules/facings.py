"""An item has between its least and its most facings. Top sellers and products on trial have at least one."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.notes import ItemRef, Note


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


class OutOfSeason(Note):
    template = "On the shelves, though out of season on {day:%d %b %Y}: {items}. Take them off, or change their dates."
    day: date
    items: tuple[ItemRef, ...]


class SeasonMissed(Note):
    template = "Left out, though their season has begun: {items}. Put them in, or change their dates."
    items: tuple[ItemRef, ...]


def _minimum_from(model: Model, index: int) -> type[Note]:
    """The note for the rule that gives this item its minimum."""
    item = model.store.items[index]
    if item.min_facings:
        return BelowMinFacings
    if item.new_product:
        return TrialCutShort
    if model.findings.in_season[index]:
        return SeasonMissed
    return TopSellersMissing if model.store.keep_top_sellers_percent and not item.elsewhere else BelowMinFacings


def broken(model: Model, facings: Ints) -> Iterator[Note]:
    store = model.store
    few = np.flatnonzero(facings < model.min_facings).tolist()
    for missing in (BelowMinFacings, TopSellersMissing, TrialCutShort, SeasonMissed):
        if own := [index for index in few if _minimum_from(model, index) is missing]:
            yield missing(item_refs(store, own))
    too_many = facings > model.max_facings
    out_of_season = model.findings.out_of_season
    if len(many := np.flatnonzero(too_many & ~out_of_season)):
        yield AboveMaxFacings(item_refs(store, many))
    if len(late := np.flatnonzero(too_many & out_of_season)):
        yield OutOfSeason(store.planning_day, item_refs(store, late))
