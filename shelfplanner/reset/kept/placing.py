"""From the search's facings to runs on the boards: undo what does not pay for its sliding, close holes, and place."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from scipy import sparse

from shelfplanner.arrays import Ints
from shelfplanner.comparison import SLIDE_SHARE
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import received
from shelfplanner.layout.geometry.sliding import slide_apart
from shelfplanner.reset.kept.lineups import Lineup, Slot
from shelfplanner.reset.kept.stretch_model import StretchModel
from shelfplanner.rules.linear import further_limits, table_of
from shelfplanner.store.values import Placement


class Placing:
    """The facings of a stretch model, which can be changed within its limits and then placed."""

    def __init__(self, stretches: StretchModel, model: Model, facings: Ints, *, spaces_out: bool) -> None:
        """`spaces_out` allows sliding that only shares out a shelf's bare length."""
        self._spaces_out = spaces_out
        self.facings = facings.copy()
        self._stretches = stretches
        self._model = model
        source, target, share = model.links
        self._sent = sparse.csr_array((model.base_demand[source] * share, (source, target)), (len(facings),) * 2)
        self._demand = model.base_demand + received(model.links, model.base_demand, facings)
        self._today = stretches.lines.scope.start
        self._limits = table_of(further_limits(model), len(facings))
        self._sums = self._limits.values(facings)

    def runs(self) -> list[Placement]:
        """Every run in the stretches."""
        return [run for lineup in self._stretches.lineups for run in self._runs(lineup)]

    def undo_idle_changes(self) -> None:
        """Leave as it is each lineup whose changes do not pay once the sliding is counted, if it may stay so."""
        model = self._model
        for number, lineup in enumerate(self._stretches.lineups):
            items = model.members[number]
            today = self._today[items]
            changed = items[self.facings[items] != today]
            is_allowed = (model.min_facings[items] <= today) & (today <= model.max_facings[items])
            may_stay = self._has_todays_slots(lineup) and lineup.today and not lineup.today.overfull
            if not len(changed) or not may_stay or not is_allowed.all():
                continue
            gain = -self._gain(changed, self._today[changed])
            before = {slot.run for slot in lineup.slots}
            touched = sum(run not in before for run in self._runs(lineup))
            slides = touched - np.count_nonzero(self.facings[changed])
            if gain <= model.change_cost * (len(changed) + SLIDE_SHARE * slides):
                self._change(changed, self._today[changed])

    def close_holes(self, changes: float) -> None:
        """Face over the room that the plan has freed, changing at most `changes` more items.

        The search leaves it bare where filling it would not pay for the work, but no shopkeeper would.
        """
        model = self._model
        for number, lineup in enumerate(self._stretches.lineups):
            items = model.members[number]
            used_today = self._today[items] @ model.width[items] if self._has_todays_slots(lineup) else lineup.length
            while len(items):
                own = self.facings[items]
                free = min(used_today, model.max_width[number]) - own @ model.width[items]
                is_unchanged = (own == self._today[items]) & ~self._stretches.is_moved[items]
                can_grow = (own > 0) & (own < model.max_facings[items]) & (model.width[items] <= free)
                can_grow &= ~is_unchanged | (changes >= 1)
                gains = {
                    place: self._gain(items[[place]], own[[place]] + 1) - model.change_cost * is_unchanged[place]
                    for place in np.flatnonzero(can_grow & (model.unit_profit[items] > 0)).tolist()
                }
                best_first = sorted(gains, key=gains.__getitem__, reverse=True)
                grown = next((place for place in best_first if self._change(items[[place]], own[[place]] + 1)), None)
                if grown is None:
                    break
                changes -= is_unchanged[grown]

    def _gain(self, items: Ints, facings: Ints) -> float:
        """What the store would earn more if these items had these facings."""
        model = self._model
        switched = self._switched(items, facings)
        counts = dict(zip(items.tolist(), facings.tolist(), strict=True))
        gain = 0.0
        for item in counts.keys() | switched.keys():
            elasticity = model.elasticity[item]
            before = self._demand[item] * lift(self.facings[item], elasticity)
            after = (self._demand[item] + switched[item]) * lift(counts.get(item, self.facings[item]), elasticity)
            gain += model.unit_profit[item] * (after - before)
        return gain

    def _switched(self, items: Ints, facings: Ints) -> defaultdict[int, float]:
        """The demand that others would gain or lose as these items are left out or brought in."""
        sent = self._sent
        switched: defaultdict[int, float] = defaultdict(float)
        for item, count in zip(items.tolist(), facings.tolist(), strict=True):
            if sign := int(count == 0) - int(self.facings[item] == 0):
                for link in range(sent.indptr[item], sent.indptr[item + 1]):
                    switched[int(sent.indices[link])] += sign * sent.data[link]
        return switched

    def _change(self, items: Ints, facings: Ints) -> bool:
        """Give these items these facings, unless that would break a limit."""
        limits = self._limits
        sums = self._sums.copy()
        for item, count in zip(items.tolist(), facings.tolist(), strict=True):
            entries = slice(limits.first[item], limits.first[item + 1])
            stocked = int(count > 0) - int(self.facings[item] > 0)
            added = count - self.facings[item]
            sums[limits.limit[entries]] += limits.per_facing[entries] * added + limits.when_stocked[entries] * stocked
        if ((sums < limits.low) | (sums > limits.high)).any():
            return False
        self._sums = sums
        for item, units in self._switched(items, facings).items():
            self._demand[item] += units
        self.facings[items] = facings
        return True

    def _has_todays_slots(self, lineup: Lineup) -> bool:
        """Whether all that stands in the stretch today may stay there, and nothing has to join it."""
        staying = [slot.run for slot in lineup.slots if slot.run]
        is_same = lineup.today is not None and staying == list(lineup.today.runs)
        return is_same and not any(slot.is_moved for slot in lineup.slots)

    def _count(self, slot: Slot) -> int:
        if slot.is_extra and slot.run:
            return slot.run.facings
        return int(self.facings[slot.item] - self._stretches.extra[slot.item])

    def _runs(self, lineup: Lineup) -> list[Placement]:
        """A lineup's runs, as near to where they stand today as they fit."""
        lines = self._stretches.lines
        board = lineup.board
        is_unchanged = all(self._count(slot) == (slot.run.facings if slot.run else 0) for slot in lineup.slots)
        slots = [slot for slot in lineup.slots if self._count(slot)]
        lengths = [self._count(slot) * int(lines.model.width[slot.item]) for slot in slots]
        spare = lineup.length - sum(lengths)
        if (
            lineup.today
            and is_unchanged
            and self._has_todays_slots(lineup)
            and (not lineup.today.overfull or spare < 0)
        ):
            return [replace(run, shelf=board.shelf) for run in lineup.today.runs]
        gap = max(0, min(lines.model.store.finger_gap_mm, spare // max(len(slots) - 1, 1)))
        wanted = [slot.run.x_mm if slot.run and slot.stays else 0 for slot in slots]
        if self._spaces_out and spare > max((lines.model.width[slot.item] for slot in slots), default=spare):
            # Room that no facing may take is shared out, so that it does not look like a missing line.
            wanted = (lineup.span[0] + np.cumsum([0, *lengths[:-1]]) + _shares(spare, len(slots))).tolist()
        edges = slide_apart(wanted, lengths, (lineup.span[0], lineup.span[1] - min(spare, 0)), gap)
        return [
            Placement(lines.items[slot.item].sku, *board.key, x_mm, self._count(slot))
            for slot, x_mm in zip(slots, edges, strict=True)
        ]


def _shares(spare: int, runs: int) -> Ints:
    """For each of so many runs, the spare length to its left, if each has an equal share on either side."""
    return spare * (2 * np.arange(runs) + 1) // (2 * runs)
