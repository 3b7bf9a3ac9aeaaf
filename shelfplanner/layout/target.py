"""The facings that a layout aims for, with what decides where each item would best stand."""

from dataclasses import dataclass

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.model import Model
from shelfplanner.demand.profit import profit_of
from shelfplanner.layout.geometry.squareness import brand_of
from shelfplanner.layout.geometry.stretches import ShelfSpace
from shelfplanner.search.incremental_profit import ProfitTables, profit_tables_of


@dataclass(frozen=True, eq=False)
class Target:
    """What placing aims for: the strip plan's facings, and each item's brand, size and preferred level, by item."""

    model: Model
    space: ShelfSpace
    tables: ProfitTables
    # The strip plan's facings, and those of them that are still to be placed.
    guide: Ints
    loose: Ints
    # A number for each brand of each category, and one for each size of each brand.
    brand: Ints
    size: Ints
    # How strongly it is drawn to eye level, and downwards: about -1 to 1.
    rich: Floats
    bulky: Floats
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
    items = model.store.items
    tables = profit_tables_of(model)
    earned = profit_of(model, guide).by_item
    loose = np.maximum(np.minimum(guide, tables.max_facings) - space.fixed, 0)
    brand = _numbered([(item.category, brand_of(item)) for item in items])
    size = _numbered([(own, item.size or item.width_mm) for own, item in zip(brand.tolist(), items, strict=True)])
    # Where a side is not given, the width stands in for it.
    volume = np.array([i.width_mm * (i.height_mm or i.width_mm) * (i.depth_mm or i.width_mm) for i in items], float)
    volume = _mean_by(size, volume)
    stocked = loose > 0
    # Packs of one size are drawn to much the same level, so that they stay together.
    rich = _rank_within(model.category, earned, stocked)
    rich = np.mean([rich, _mean_by(size, rich, np.where(stocked, 1.0, 1e-3))], axis=0)
    bulky = _rank_within(model.category, volume, stocked)
    bulky += 2 * np.maximum(0, _rank_within(np.zeros_like(brand), volume, stocked) - 0.5)
    count = loose.sum()
    width = loose @ model.width / count if count else model.width.mean()
    profit = np.abs(earned[stocked]).sum() / max(count, 1)
    return Target(model, space, tables, guide, loose, brand, size, rich, bulky, max(float(width), 1.0), profit or 1.0)


def _numbered(keys: list) -> Ints:
    numbers: dict[object, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.int64)


def _mean_by(group: Ints, values: Floats, weights: Floats | None = None) -> Floats:
    return (np.bincount(group, values if weights is None else values * weights) / np.bincount(group, weights))[group]


def _rank_within(group: Ints, values: Floats, among: Flags) -> Floats:
    """From -1 to 1, among the flagged items of the same group."""
    keys = group * len(values) + np.unique(values, return_inverse=True)[1]
    known = np.sort(keys[among])
    counts = np.bincount(group, among)
    below = (known.searchsorted(keys, "left") + known.searchsorted(keys, "right")) / 2 - (counts.cumsum() - counts)[
        group
    ]
    return (2 * below - counts[group]) / np.maximum(counts[group], 1)
