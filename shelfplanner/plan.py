"""A plan, judged by the profit function and the rules."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.comparison import Comparison, compare_layouts
from shelfplanner.demand.gain import likely_gain
from shelfplanner.demand.model import Model, item_refs, top_sellers
from shelfplanner.demand.profit import Profit, profit_of
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules import judge
from shelfplanner.rules.arrangement import Arrangement, surveyed
from shelfplanner.rules.losses import rule_losses
from shelfplanner.rules.moved_boards import board_notes
from shelfplanner.rules.supply import Supply, supply_of
from shelfplanner.settings import SearchRecord
from shelfplanner.store.values import Board, Placement, Store

TOP_SELLER_WARNING_PERCENT = 20
# Rounding noise, not a gap.
PROVEN_GAP = 1e-9


class TopSellersDropped(Note):
    template = (
        "The plan drops top sellers (the top fifth of their category): {items}. It counts on their shoppers "
        "taking other items. To keep them, set Keep top sellers % to 20, or mark them Must stock."
    )
    items: tuple[ItemRef, ...]


@dataclass(frozen=True, eq=False)
class Plan:
    """Every figure is derived from the facings, so `dataclasses.replace` cannot leave one stale."""

    model: Model
    # In the order of `store.items`; 0 means not stocked.
    facings: Ints
    # None when the store has no shelves, or the plan was not placed.
    placements: tuple[Placement, ...] | None = None
    search: SearchRecord | None = None
    # Warnings that the shelves alone do not show, such as a pin that was let go.
    notes: tuple[Note, ...] = ()
    # SKUs whose facings the next Optimise keeps although they have no placement to pin.
    pinned: frozenset[str] = frozenset()
    # What the search learnt, which makes re-planning quick. Never saved.
    warm_start: object = field(default=None, repr=False, metadata={"saved": False})
    # All the boards, where the plan moves, adds or removes any. None leaves the store's as they are.
    new_boards: tuple[Board, ...] | None = None

    def __post_init__(self) -> None:
        facings = np.array(self.facings, dtype=np.int64)
        facings.flags.writeable = False
        object.__setattr__(self, "facings", facings)

    @property
    def store(self) -> Store:
        return self.model.store

    @property
    def boards(self) -> tuple[Board, ...]:
        """The boards as the plan leaves them."""
        return self.store.boards if self.new_boards is None else self.new_boards

    @cached_property
    def fitted_store(self) -> Store:
        """The store with the plan's boards, for walking them. Today's positions hold only for `store`."""
        if self.new_boards is None:
            return self.store
        length = sum(board.usable_mm for board in self.new_boards)
        return replace(self.store, boards=self.new_boards, shelf_length_mm=length)

    @cached_property
    def earnings(self) -> Profit:
        return profit_of(self.model, self.facings)

    @property
    def profit(self) -> float:
        return self.earnings.total

    @cached_property
    def today(self) -> "Plan | None":
        """The store's current facings as a plan, if it gave them, with their positions where known."""
        current = self.model.current_facings
        return None if current is None else Plan(self.model, current, self.store.positions or None)

    @property
    def current_profit(self) -> float | None:
        return None if self.today is None else self.today.profit

    @cached_property
    def gain_range(self) -> tuple[float, float] | None:
        """The likely range of the gain on today."""
        return likely_gain(self.model, self.facings)

    @property
    def gain_low(self) -> float | None:
        return None if self.gain_range is None else self.gain_range[0]

    @property
    def gain_high(self) -> float | None:
        return None if self.gain_range is None else self.gain_range[1]

    @cached_property
    def changes(self) -> Comparison:
        """What must be done to today's shelves. Where they are not known, every stocked item comes in."""
        return compare_layouts(self.store, self.facings_by_sku, self.placements, self.new_boards)

    @property
    def work_hours(self) -> float:
        return self.changes.work * self.store.minutes_per_change / 60

    @property
    def work_cost(self) -> float:
        """What the search charges for the work, for one period."""
        return self.model.change_cost and self.model.change_cost * self.changes.work

    @property
    def upper_bound(self) -> float | None:
        """No plan earns more than this, once it has paid for any work beyond this plan's."""
        return (
            None if self.search is None or self.search.upper_bound is None else self.search.upper_bound + self.work_cost
        )

    @property
    def change_limit(self) -> int | None:
        """If set, the bound and the gap speak only of plans with at most this many changes."""
        return None if self.search is None else self.search.max_changes

    @property
    def gap(self) -> float | None:
        """The most that any plan could earn beyond this one, as a share of the bound."""
        bound = self.upper_bound
        if bound is None:
            return None
        if bound == 0:
            return 0.0 if self.profit == 0 else None
        return max(0.0, (bound - self.profit) / abs(bound))

    @property
    def is_proven_best(self) -> bool:
        return self.gap is not None and self.gap <= PROVEN_GAP

    @property
    def width_mm(self) -> int:
        return int(self.facings @ self.model.width)

    @property
    def used_mm(self) -> int:
        """The length that it takes of the shelves that are described. `width_mm` counts the unscanned ones too.

        Guessed widths can add up to more shelf than there is. That is a violation, and here the shelves are full.
        """
        packs_mm = int((self.facings * surveyed(self.model)) @ self.model.width)
        return min(packs_mm, self.fitted_store.shelf_length_mm)

    @property
    def facings_by_sku(self) -> dict[str, int]:
        return {item.sku: count for item, count in zip(self.store.items, self.facings.tolist(), strict=True)}

    @cached_property
    def arrangement(self) -> Arrangement:
        """The shelves as the rules see them."""
        return Arrangement(self.model, self.facings, self.earnings.units, self.placements, self.boards)

    @cached_property
    def supply(self) -> Supply:
        """What a full shelf holds of each item, and how long that lasts."""
        return supply_of(self.arrangement)

    @cached_property
    def violations(self) -> tuple[Note, ...]:
        """The rules that it breaks as it stands. Today's shelves can break some, and a reset may leave them so."""
        return judge.violations(self.arrangement, self.supply)

    @cached_property
    def all_notes(self) -> tuple[Note, ...]:
        """All that the manager must be told about it."""
        on_shelves = judge.warnings(self.arrangement, self.supply)
        dropped = (*self._rule_losses(), *self._top_seller_warning())
        return (
            *self.violations,
            *dropped,
            *self.notes,
            *board_notes(self.arrangement, self.changes.moved_boards if self.new_boards else ()),
            *on_shelves,
            *self.model.warnings,
        )

    def _rule_losses(self) -> Iterator[Note]:
        today = self.today
        if today is None:
            return rule_losses(self.arrangement, None, earns_less=False)
        earns_less = self.profit < today.profit - PROVEN_GAP * abs(today.profit)
        return rule_losses(self.arrangement, today.arrangement, earns_less)

    @property
    def broken_rules(self) -> tuple[str, ...]:
        """`violations`, in English and centimetres."""
        return tuple(map(str, self.violations))

    @property
    def warnings(self) -> tuple[str, ...]:
        """`all_notes`, in English and centimetres."""
        return tuple(map(str, self.all_notes))

    @property
    def answers_for(self) -> Flags:
        """The items that it must warn of. A reset is not to blame for those whose facings it leaves as they stand."""
        today = self.model.current_facings
        return self.facings != today if self.store.positions and today is not None else np.ones_like(self.facings, bool)

    def _top_seller_warning(self) -> tuple[Note, ...]:
        items = self.store.items
        top = top_sellers(self.model, TOP_SELLER_WARNING_PERCENT)
        # One that must be stocked breaks a rule, which is said already.
        dropped = (self.facings == 0) & (self.model.min_facings == 0) & self.answers_for
        left_out = [i for i in np.flatnonzero(top & dropped).tolist() if items[i].units > 0]
        left_out.sort(key=lambda i: -items[i].units)
        return (TopSellersDropped(item_refs(self.store, left_out)),) if left_out else ()
