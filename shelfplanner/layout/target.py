"""The facings that a layout aims for, with what decides where each item would best stand."""

from dataclasses import dataclass

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.profit import profit_of
from shelfplanner.layout.geometry.stretches import ShelfSpace
from shelfplanner.layout.grouping import Grouping, grouping_of, volumes
from shelfplanner.search.incremental_profit import ProfitTables, profit_tables_of
from shelfplanner.store.weight import pack_weight

# A pack of this many times the usual volume in its category is drawn downwards with a strength of 1.
_LARGE = 2.5
# A pack of this weight is kept off the top board, if lighter ones make up this share of its category's width.
_HEFTY_KG = 1.2
_LEFT_FOR_THE_TOP = 0.1


@dataclass(frozen=True, eq=False)
class Target:
    """What placing aims for: the strip plan's facings, and each item's groups and preferred level, by item."""

    model: Model
    space: ShelfSpace
    tables: ProfitTables
    # The strip plan's facings, and those of them that are still to be placed.
    guide: Ints
    loose: Ints
    # The most facings that blocks are cut for.
    useful: Ints
    grouping: Grouping
    # How strongly it is drawn to eye level, and downwards: about -1 to 1.
    rich: Floats
    bulky: Floats
    # Whether it is kept off the top board of a bay.
    hefty: Flags
    # An average facing's width and profit, the units of every cost of untidiness.
    usual_width: float
    usual_profit: float
    # Whether the blocks are cut to hold the whole guide, and their look gives way to it.
    insists: bool = False

    @property
    def today(self) -> Ints:
        """Today's facings; -1 where they are not known."""
        current = self.model.current_facings
        return np.full(len(self.guide), -1) if current is None else current.copy()


def target_of(model: Model, space: ShelfSpace, guide: Ints) -> Target:
    tables = profit_tables_of(model)
    earned = profit_of(model, guide).by_item
    useful = tables.max_facings
    if model.store.is_careful:
        # An item stands in one place unless a rule needs more, so no block is made larger for it than a board.
        one_place = space.fixed + space.lengths.max(initial=0) // np.maximum(model.width, 1)
        useful = np.minimum(useful, np.maximum(one_place, model.min_facings))
    loose = np.maximum(np.minimum(guide, useful) - space.fixed, 0)
    grouping = grouping_of(model.store)
    size = grouping.size
    volume = _mean_by(size, volumes(model.store))
    stocked = loose > 0
    # Packs of one size are drawn to much the same level, so that they stay together.
    rich = _rank_within(model.category, earned, stocked)
    rich = np.mean([rich, _mean_by(size, rich, np.where(stocked, 1.0, 1e-3))], axis=0)
    if model.store.is_careful:
        # The pull is strong, so it goes by how much packs differ: a rank would sort those that are nearly alike.
        logs = np.log(volume) / np.log(_LARGE)
        bulky = np.clip(logs - _mean_by(model.category, logs, np.where(stocked, loose * model.width, 1e-3)), -1.5, 1.5)
        hefty = _hefty(model, loose)
    else:
        bulky = _rank_within(model.category, volume, stocked)
        bulky += 2 * np.maximum(0, _rank_within(np.zeros_like(size), volume, stocked) - 0.5)
        hefty = np.zeros_like(stocked)
    count = loose.sum()
    width = loose @ model.width / count if count else model.width.mean()
    profit = np.abs(earned[stocked]).sum() / max(count, 1)
    return Target(
        model, space, tables, guide, loose, useful, grouping, rich, bulky, hefty, max(float(width), 1.0), profit or 1.0
    )


def _hefty(model: Model, facings: Ints) -> Flags:
    """The packs to keep off the top board: the heavy ones that leave their category lighter packs to put there."""
    weights = np.array([pack_weight(item) or 0.0 for item in model.store.items])
    widths = facings * model.width
    hefty = weights >= _HEFTY_KG
    for category in np.unique(model.category[hefty]):
        own = model.members[category]
        own = own[np.argsort(weights[own], kind="stable")]
        lighter = np.cumsum([0, *widths[own]])[np.searchsorted(weights[own], weights[own])]
        hefty[own] &= lighter >= _LEFT_FOR_THE_TOP * widths[own].sum()
    return hefty


def _mean_by(group: Ints, values: Floats, weights: Floats | None = None) -> Floats:
    """By item, the mean over its group."""
    return (np.bincount(group, values if weights is None else values * weights) / np.bincount(group, weights))[group]


def _rank_within(group: Ints, values: Floats, among: Flags) -> Floats:
    """Each value's rank among the flagged items of its group, from -1 to 1."""
    keys = group * len(values) + np.unique(values, return_inverse=True)[1]
    known = np.sort(keys[among])
    counts = np.bincount(group, among)
    starts = counts.cumsum() - counts
    below = (known.searchsorted(keys, "left") + known.searchsorted(keys, "right")) / 2 - starts[group]
    return (2 * below - counts[group]) / np.maximum(counts[group], 1)
