"""Lineups as a model for the strip search: each stretch takes the place of a category, with its length as the bound.

The real categories' limits and the shop's rules become limits on groups of items.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from shelfplanner.arrays import Flags, Ints
from shelfplanner.demand.limits import NO_LIMIT, Limit
from shelfplanner.demand.model import Model
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.reset.kept.lineups import Lines, Lineup, extra_facings
from shelfplanner.reset.notes import RulesStillBroken
from shelfplanner.rules.facing_range import FacingRange, range_holding
from shelfplanner.rules.guarding import can_hold, guarded
from shelfplanner.rules.linear import group_limits
from shelfplanner.rules.safeguards import Safeguard
from shelfplanner.rules.stock import only_for, stock_needs
from shelfplanner.rules.supply import DAYS_SLACK, UNKNOWN_UNITS, units_per_facing
from shelfplanner.store.values import Category


@dataclass(frozen=True, eq=False)
class Terms:
    """What one search is asked to keep."""

    safeguards: tuple[Safeguard, ...]
    limits: tuple[Limit, ...]
    # By item: its stock must last whatever else is stocked, and not only at best.
    is_wary: Flags
    # Leave as they are the stretches that are a little too full today; and all that is wrong today, however much.
    allows_squeeze: bool = False
    is_lenient: bool = False


class StretchModel:
    """A scope's items, each with the lineup that it is in."""

    def __init__(self, lines: Lines, lineups: Sequence[Lineup]) -> None:
        model = lines.model
        self.lines = lines
        self.lineups = lineups
        self.extra = extra_facings(lines, lineups)
        # Items without a lineup share a last group of their own, in which nothing can change.
        self.home = np.full(len(model.width), len(lineups))
        self.units = np.full(len(model.width), UNKNOWN_UNITS)
        self.is_moved = np.zeros(len(model.width), np.bool_)
        self._is_barred = np.zeros(len(model.width), np.bool_)
        for number, lineup in enumerate(lineups):
            for slot in lineup.slots:
                self.is_moved[slot.item] |= slot.is_moved
                if not slot.is_extra:
                    self.home[slot.item] = number
                    self.units[slot.item] = units_per_facing(lines.items[slot.item], lineup.board) or UNKNOWN_UNITS
                    self._is_barred[slot.item] = slot.is_barred
        self.has_home = self.home < len(lineups)

    def usual_terms(self, *, allows_squeeze: bool) -> Terms:
        """Every rule and safeguard."""
        lines = self.lines
        # An item that is carried to another board is not then left off it.
        carried = (
            each._replace(least=self.is_moved.astype(np.int64), most=np.full_like(self.home, NO_LIMIT))
            for each in lines.safeguards[:1]
        )
        return Terms((*lines.safeguards, *carried), group_limits(lines.model), ~self.has_home, allows_squeeze)

    def model(self, terms: Terms, changes: float) -> Model:
        """The model to search, in which the safeguards force at most `changes` items to change."""
        scoped = self.lines.model
        count = len(self.lineups) + 1
        # Counting a moved item as a new one charges its change whatever facings it gets.
        model = replace(
            scoped,
            store=replace(scoped.store, categories=tuple(Category(str(number)) for number in range(count)), rules=()),
            category=self.home,
            current_facings=np.where(self.is_moved, 0, self.lines.scope.start),
            min_width=np.zeros(count, np.int64),
            max_width=np.array([*self._rooms(terms), NO_LIMIT]),
            min_items=np.zeros(count, np.int64),
            max_items=np.full(count, NO_LIMIT),
            limits=terms.limits,
            stock_needs=only_for(stock_needs(scoped), np.zeros_like(self.has_home)),
        )
        model, if_stocked = self._bounded(model, terms)
        room = np.minimum(model.max_width, model.by_category(model.max_facings * model.width))
        model = replace(model, shelf_length=max(int(room.sum()), 1))
        gaps = self._gap_limits(model, terms)
        # The safeguards leave room for a gap beside every item.
        spare = scoped.store.finger_gap_mm * np.maximum(model.by_category(self.has_home) - 1, 0)
        within = guarded(replace(model, max_width=model.max_width - spare), terms.safeguards, if_stocked, changes)
        model = replace(within, max_width=model.max_width)
        limits = (*terms.limits, *gaps, *_all_or_nothing(model, if_stocked))
        return replace(model, limits=tuple(each for each in limits if _can_bind(each, model)))

    def out_of_stock_range(self, plan: Plan) -> Flags:
        """The items that hold too little or too much for what they sell under this plan."""
        model = self.lines.model
        needs = stock_needs(model)
        with np.errstate(divide="ignore", invalid="ignore"):
            days = self.units * plan.facings * model.store.period_days / plan.earnings.units
        too_few = days < needs.min_days * (1 - DAYS_SLACK)
        too_many = (days > needs.max_days * (1 + DAYS_SLACK)) & (plan.facings > 1)
        too_few |= self.units * plan.facings < needs.min_units
        return (too_few | too_many) & (self.units != UNKNOWN_UNITS) & (plan.facings > 0)

    def _rooms(self, terms: Terms) -> list[int]:
        """For each lineup, the width that all the facings of its own items may take, wherever they stand."""
        width = self.lines.model.width
        rooms = []
        for lineup in self.lineups:
            room = lineup.length
            today = lineup.today
            if today and (terms.is_lenient or (terms.allows_squeeze and not today.overfull)):
                room = max(room, sum(end - start for start, end in map(self.lines.scope.shelves.span, today.runs)))
            for slot in lineup.slots:
                if slot.is_extra and slot.run:
                    room -= slot.run.facings * width[slot.item]
                else:
                    room += self.extra[slot.item] * width[slot.item]
            rooms.append(max(int(room), 0))
        return rooms

    def _bounded(self, model: Model, terms: Terms) -> tuple[Model, Ints]:
        """The model with each item's bounds on its own board, and the fewest facings of each if it is stocked.

        What a rule asks but the stretch cannot hold is not asked. The judge names it.
        """
        today = self.lines.scope.start
        idle = np.where(self.lines.scope.movable, self.extra, today)
        least = np.where(self.has_home, np.maximum(model.min_facings, self.extra), idle)
        most = np.where(self.has_home, np.maximum(model.max_facings, least), idle)
        most = np.where(self._is_barred, np.maximum(np.minimum(most, today), least), most)
        stock = self._stock_range(terms)
        if terms.is_lenient:
            stocked = today > 0
            least = np.minimum(least, today)
            most = np.maximum(most, today)
            stock = FacingRange(
                np.where(stocked, np.minimum(stock.least, today), stock.least), np.maximum(stock.most, today)
            )
        if_stocked = np.maximum(stock.least, 1)
        highest = np.minimum(most, stock.most)
        is_possible = np.maximum(if_stocked, least) <= highest
        most = np.where(is_possible, highest, most * (least > 0))
        if_stocked = np.where(is_possible, if_stocked, 1)
        required = np.where(least > 0, np.maximum(least, if_stocked), 0)
        for fewer in (least, np.where(today > 0, least, 0), np.minimum(least, np.maximum(self.extra, today > 0))):
            is_crowded = (model.by_category(required * model.width) > model.max_width)[self.home]
            required = np.where(is_crowded, np.minimum(required, fewer), required)
        widest = np.maximum(model.max_width, model.by_category(required * model.width))
        if_stocked = np.where(required > 0, np.minimum(if_stocked, required), if_stocked)
        return replace(model, min_facings=required, max_facings=most, max_width=widest), if_stocked

    def _stock_range(self, terms: Terms) -> FacingRange:
        """By item, the facings with which its board keeps the rules on stock."""
        model = self.lines.model
        needs = stock_needs(model)
        if not needs.ruled.any():
            return FacingRange(np.ones_like(model.width), model.max_facings)
        possible = range_holding(model, needs, self.units[:, None])
        safe = range_holding(model, needs, self.units[:, None], safe=True)
        return FacingRange(*(np.where(terms.is_wary, a[:, 0], b[:, 0]) for a, b in zip(safe, possible, strict=True)))

    def _gap_limits(self, model: Model, terms: Terms) -> list[Limit]:
        """For each lineup, that its runs fit with a finger gap between each two."""
        gap = model.store.finger_gap_mm
        limits = []
        for number, lineup in enumerate(self.lineups) if gap else ():
            items = model.members[number]
            runs = sum(slot.is_extra for slot in lineup.slots)
            limit = Limit(
                items=items,
                per_facing=model.width[items],
                when_stocked=np.full(len(items), gap),
                high=int(model.max_width[number]) + gap * (1 - runs),
                describe=_breach,
            ).loosened(model.min_facings)
            leaves_today = lineup.today and (terms.is_lenient or terms.allows_squeeze)
            limits.append(limit.loosened(self.lines.scope.start) if leaves_today else limit)
        return limits


def _all_or_nothing(model: Model, if_stocked: Ints) -> list[Limit]:
    """For each item that may be left out but needs several facings if it is not, a limit that says so."""
    items = np.flatnonzero((if_stocked > 1) & (model.min_facings == 0) & (model.max_facings > 0))
    return [
        Limit(items=item, per_facing=np.ones(1, np.int64), when_stocked=-if_stocked[item], low=0, describe=_breach)
        for item in items[:, None]
    ]


def _can_bind(limit: Limit, model: Model) -> bool:
    """Whether any facings that fit their stretches could break a limit. The search is quicker without the others."""
    least = model.min_facings
    most = model.max_facings
    if (limit.when_stocked < 0).any() or can_hold(replace(limit, low=-NO_LIMIT, high=limit.low - 1), least, most):
        return True
    if np.array_equal(limit.per_facing, model.width[limit.items]) and not limit.when_stocked.any():
        widest = np.bincount(model.category[limit.items], most[limit.items] * limit.per_facing)
        return bool(np.minimum(widest, model.max_width[: len(widest)]).sum() > limit.high)
    return can_hold(replace(limit, low=limit.high + 1, high=NO_LIMIT), least, most)


def _breach(limit: Limit, facings: Ints) -> Note:
    return RulesStillBroken()
