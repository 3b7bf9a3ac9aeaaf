"""What the sales and the calendar show about each item, beyond its rate of sale."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags
from shelfplanner.store.seasons import season_of
from shelfplanner.store.values import Store

# The SKUs under each finding's name. Unlike flags by index, they hold for any part of the store.
FlaggedSkus = Mapping[str, frozenset[str]]


class Findings(NamedTuple):
    """A flag by item for each finding. Literal planning reads no history, so it finds only the seasons."""

    # It has stopped selling, or has never sold. Its demand is 0.
    dead: Flags
    # A good seller that has had no sale lately, but not yet for long enough to be dead. Its forecast stands.
    silent: Flags
    # It has had several gaps lately.
    runs_out: Flags
    # It sells, but has no place on the shelves.
    unplaced: Flags
    # It has dates of sale, and the day that plans are for is outside them, or inside.
    out_of_season: Flags
    in_season: Flags
    # Its forecast leaves out some sales on offer, or some days without stock.
    had_offers: Flags
    had_gaps: Flags
    # It is on offer so often that its forecast and its margin count the offers.
    often_on_offer: Flags

    @staticmethod
    def of_seasons(store: Store) -> "Findings":
        """The findings that need no sales."""
        day = store.planning_day
        seasons = [season_of(item) for item in store.items]
        holds = {season: season.holds(day) for season in set(seasons) if season}
        seasonal = np.array([season is not None for season in seasons], np.bool_)
        on_sale = np.array([season is None or holds[season] for season in seasons], np.bool_)
        return Findings.of_skus(store, {})._replace(out_of_season=~on_sale, in_season=seasonal & on_sale)

    @staticmethod
    def of_skus(store: Store, flagged: FlaggedSkus) -> "Findings":
        """Turn SKUs by finding into flags for the store's items."""

        def flags(skus: frozenset[str] | None) -> Flags:
            if not skus:
                return np.zeros(len(store.items), np.bool_)
            return np.array([item.sku in skus for item in store.items], np.bool_)

        return Findings._make(flags(flagged.get(name)) for name in Findings._fields)

    def skus(self, store: Store) -> FlaggedSkus:
        """The SKUs of each finding."""
        return {
            name: frozenset(store.items[index].sku for index in np.flatnonzero(flags).tolist())
            for name, flags in self._asdict().items()
        }

    @property
    def not_selling(self) -> Flags:
        """The items that will sell nothing, wherever they stand."""
        return self.dead | self.out_of_season
