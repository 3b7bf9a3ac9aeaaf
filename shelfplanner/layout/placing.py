"""From a strip plan to a plan that stands on the boards and keeps every rule."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model
from shelfplanner.errors import Cancelled, NoFeasiblePlan
from shelfplanner.layout import refusals
from shelfplanner.layout.annealing.first_fill import fill, stand
from shelfplanner.layout.annealing.schedule import Layout, improve, layout_of
from shelfplanner.layout.annealing.state import AnnealState, new_anneal_state
from shelfplanner.layout.arrange import arrange
from shelfplanner.layout.blocks.nesting import blocks_around, cut_blocks
from shelfplanner.layout.geometry.squareness import squareness
from shelfplanner.layout.geometry.stretches import ShelfSpace
from shelfplanner.layout.limits import most_days_of_supply
from shelfplanner.layout.target import Target, target_of
from shelfplanner.plan import Plan
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.problem import net_profit
from shelfplanner.settings import SearchSettings
from shelfplanner.store.values import Placement, Store

# Tidy blocks of an earlier plan stay if they lose no more than this share of the guide's profit.
_LOSS_TO_GUIDE = 0.012
_TIDY = 0.85
# Otherwise new blocks must earn this much more, or be this much squarer.
_GAIN_OF_NEW_BLOCKS = 0.003
_SQUARER = 0.05
# Where work is priced or limited, tidy blocks may cost this share of the gain on today.
_LOSS_OF_GAIN = 0.5
# Packs that cannot give way seldom fit boards that they would fill beyond this.
_FULLEST = 0.985
_RESTART_TEMPERATURE = 0.3
_EXACT_SECONDS = 120.0
_FAULTS_SHOWN = 3


class Placed(NamedTuple):
    facings: Ints
    placements: tuple[Placement, ...]
    keeps_rules: bool


@dataclass(frozen=True)
class Placer:
    # With the fixed facings as limits.
    model: Model
    space: ShelfSpace
    settings: SearchSettings
    clock: SearchClock
    # Told the share done of the present attempt, and the facings of a layout that keeps the rules, if there is one.
    on_round: Callable[[float, Ints | None], None] | None = None

    def place(self, guides: Iterable[Ints], start: Plan | None) -> tuple[Ints, tuple[Placement, ...]]:
        """The facings as placed, and their places. Each guide is facings to aim for, tried if the last fell short."""
        best = None
        for guide in guides:
            if best and best.keeps_rules and self._nearly(best.facings, guide, 0.0):
                continue
            best = self._better(best, self._follow(guide, start))
            if self._work_counts and not self._will_do(best, guide) and self._may_fit(guide):
                # Few changes gain little, and tidy blocks would eat that up: here the look gives way to the guide.
                best = self._better(best, self.in_new_blocks(guide, range(len(self.model.members)), insist=True))
                # Firm blocks always cost some of the gain, and a tighter guide would not win it back.
                if best.keeps_rules and self.model.store.is_careful and self.settings.max_changes is None:
                    break
            if self._will_do(best, guide):
                break
        assert best
        if not best.keeps_rules:
            best = self._last_resort(guide, best)
        return best.facings, best.placements

    def in_new_blocks(
        self, guide: Ints, order: Sequence[int], earlier: Sequence[Placement] = (), insist: bool = False
    ) -> Placed:
        """A layout with the categories in this order. Items that stood within their new blocks tend to stay."""
        target = replace(self._target(guide), insists=insist)
        blocks = cut_blocks(target, order, self._stopped())
        runs = self.space.runs_at(self.model, earlier)
        own = blocks.rectangles[blocks.brand[runs[:, 0]]]
        cells = self.space.stretches[runs[:, 1]]
        inside = (own["low"] <= cells["row"]) & (cells["row"] <= own["high"])
        inside &= (own["left"] < cells["right"]) & (cells["left"] < own["right"])
        state = new_anneal_state(target, blocks, runs[inside])
        fill(state)
        layout = self._improve(state)
        return Placed(layout.facings, arrange(target, blocks, layout.runs), layout.keeps_rules)

    @property
    def _work_counts(self) -> bool:
        return self.model.current_facings is not None and (
            self.settings.max_changes is not None or self.model.change_cost > 0
        )

    def _will_do(self, placed: Placed, guide: Ints) -> bool:
        """Whether to look no further. Where work counts, a layout must deliver enough of the guide's gain on today."""
        if not placed.keeps_rules:
            return self._stopped()
        if self.model.current_facings is None or not self._work_counts or self.clock.interruption():
            return True
        today, aim, got = (net_profit(self.model, f) for f in (self.model.current_facings, guide, placed.facings))
        return aim - got <= _LOSS_OF_GAIN * abs(aim - today)

    def _may_fit(self, guide: Ints) -> bool:
        return bool((guide - self.space.fixed) @ self.model.width <= _FULLEST * self.space.lengths.sum())

    def _better(self, one: Placed | None, other: Placed) -> Placed:
        if one is None:
            return other
        return max(one, other, key=lambda placed: (placed.keeps_rules, net_profit(self.model, placed.facings)))

    def _follow(self, guide: Ints, start: Plan | None) -> Placed:
        earlier = start.placements or () if start else ()
        kept = (
            self._in_earlier_blocks(guide, earlier) if start and _same_setting(start.store, self.model.store) else None
        )
        tidiness = squareness(self.model, kept.placements) if kept else 0.0
        if kept and (
            self.clock.interruption() or (tidiness >= _TIDY and self._nearly(kept.facings, guide, _LOSS_TO_GUIDE))
        ):
            return kept
        new = self.in_new_blocks(guide, range(len(self.model.members)), earlier)
        if kept is None or (new.keeps_rules and squareness(self.model, new.placements) > tidiness + _SQUARER):
            return new
        return new if new.keeps_rules and not self._nearly(kept.facings, new.facings, _GAIN_OF_NEW_BLOCKS) else kept

    def _in_earlier_blocks(self, guide: Ints, earlier: Sequence[Placement]) -> Placed | None:
        """The earlier layout, improved where it stands, if that keeps the rules. Nothing moves unless profit rises."""
        runs = self.space.runs_at(self.model, earlier)
        target = self._target(guide)
        if not len(runs) or (blocks := blocks_around(target, runs)) is None:
            return None
        layouts = []
        # Under a limit on changes, the earlier plan may have spent them on other items than the guide.
        for spent in (guide, self._facings(runs))[: 1 + (self.settings.max_changes is not None)]:
            state = new_anneal_state(self._target(spent), blocks, runs)
            stand(state, runs)
            layouts += [layout_of(state), self._improve(state, _RESTART_TEMPERATURE)]
        lawful = [layout for layout in layouts if layout.keeps_rules]
        best = max(lawful, key=lambda layout: net_profit(self.model, layout.facings), default=None)
        return best and Placed(best.facings, arrange(target, blocks, best.runs, earlier), True)

    def _last_resort(self, guide: Ints, nearest: Placed) -> Placed:
        # HiGHS is slow to load, and seldom needed.
        from shelfplanner.layout.milp_fallback import Undecided, some_layout

        try:
            runs = some_layout(self.model, self.space, self.settings.max_changes, _EXACT_SECONDS, self._stopped)
        except Undecided:
            if self._stopped():
                raise Cancelled("Stopped before a plan was found that fits the shelves and keeps every rule.") from None
            raise self._refusal(nearest) from None
        if runs is None:
            raise self._refusal(nearest, proved=True)
        target = self._target(guide, self._facings(runs))
        blocks = cut_blocks(target, range(len(self.model.members)))
        state = new_anneal_state(target, blocks, runs[:0])
        # Dear enough that the annealer keeps to the rules, now that they hold.
        for records in (state.items, state.rules.limits):
            records["weight"] *= 1000
        stand(state, runs)
        layout = self._improve(state)
        if not layout.keeps_rules:
            raise self._refusal(nearest)
        return Placed(layout.facings, arrange(target, blocks, layout.runs), True)

    def _target(self, guide: Ints, spent: Ints | None = None) -> Target:
        """Under a limit on changes, all but that many items are locked: those changed in `spent`, then the widest."""
        model = self.model
        limit = self.settings.max_changes
        today = self.model.current_facings
        if limit is not None and today is not None:
            loose = model.min_facings < model.max_facings
            forced = (today < model.min_facings) | (today > model.max_facings)
            unchanged = (guide if spent is None else spent) == today
            locked = np.lexsort((-today * model.width, ~loose, unchanged, ~forced))[max(limit, forced.sum()) :]
            least = model.min_facings.copy()
            most = model.max_facings.copy()
            least[locked] = most[locked] = today[locked]
            model = replace(model, min_facings=least, max_facings=most)
        return target_of(model, self.space, np.clip(guide, model.min_facings, model.max_facings))

    def _improve(self, state: AnnealState, start_temperature: float = 1.0) -> Layout:
        def on_round(share: float, layout: Layout) -> None:
            if self.on_round:
                self.on_round(share, layout.facings if layout.keeps_rules else None)

        return improve(state, self.settings, self.clock, on_round, start_temperature)

    def _refusal(self, nearest: Placed, proved: bool = False) -> NoFeasiblePlan:
        model = self.model
        store = self.model.store
        limit = self.settings.max_changes
        needed = np.maximum(model.min_width, model.by_category(model.min_facings * model.width)).sum()
        reason = refusals.BoardsTooTight(needed_mm=needed, offered_mm=store.shelf_length_mm)
        remedies = (
            (limit is not None, refusals.AllowMoreChanges(limit or 0)),
            (store.min_days_of_supply, refusals.LowerMinDays(most_days_of_supply(store))),
            (store.finger_gap_mm, refusals.NarrowTheGap(store.finger_gap_mm)),
            (any(board.category for board in store.boards), refusals.ReserveFewer()),
            (self.space.pins, refusals.UnpinSome()),
        )
        return NoFeasiblePlan(
            refusals.NoLayout(reason) if proved else refusals.NoLayoutFound(reason),
            *(remedy for applies, remedy in remedies if applies),
            *map(refusals.NearestFellShort, broken_rules(model, nearest.facings)[:_FAULTS_SHOWN]),
        )

    def _facings(self, runs: Ints) -> Ints:
        return np.bincount(runs[:, 0], runs[:, 2], len(self.space.fixed)).astype(np.int64) + self.space.fixed

    def _nearly(self, facings: Ints, other: Ints, loss: float) -> bool:
        aim = net_profit(self.model, other)
        return net_profit(self.model, facings) >= aim - loss * abs(aim)

    def _stopped(self) -> bool:
        return self.clock.interruption() == "stop"


def _same_setting(before: Store, now: Store) -> bool:
    """Whether the blocks of a plan for one store may serve the other: the same shelves, order and kind of blocks."""
    common = {category.name for category in before.categories} & {category.name for category in now.categories}
    old, new = (
        (
            [category.name for category in store.categories if category.name in common],
            {(board.key, board.fixture_kind, board.category) for board in store.boards},
            store.brand_blocks,
            store.block_order,
        )
        for store in (before, now)
    )
    return old == new
