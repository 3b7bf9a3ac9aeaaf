"""The reason for each change of a plan, in the shop's words: what the line sold, then what decided it."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from shelfplanner.advice.marginal import MarginalValues
from shelfplanner.advice.sold import RecentSales
from shelfplanner.comparison import ItemChange
from shelfplanner.demand.limits import Limit
from shelfplanner.layout.edits import pinned_skus
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.rules.arrangement import fit_of
from shelfplanner.rules.linear import further_limits
from shelfplanner.rules.stock import stock_needs
from shelfplanner.store.rule_sentences import sentence
from shelfplanner.store.traits import kind_numbers
from shelfplanner.store.values import ShopRule

# A shelf that holds fewer days of sales than this is worth mentioning.
_LOW_DAYS = 3.0
# A pack that earns less than this share of its category's median has a thin margin.
_THIN_SHARE = 0.5


class Because(Note):
    template = "{sales}; {cause}"
    sales: Note
    cause: Note


class ThinMargin(Note):
    template = "{sales}, at a thin margin"
    sales: Note


class UnknownCode(Note):
    template = "Its code is not among your items"


class SetByHand(Note):
    template = "You set this by hand"


class NeverStock(Note):
    template = "It is marked Never stock"


class OutOfSeason(Note):
    template = "It is out of season"


class InSeason(Note):
    template = "It is in season"


class NoProfit(Note):
    template = "it makes no profit"


class DoesNotFit(Note):
    template = "it may not stand on its shelf"


class ShelfIsLent(Note):
    template = "its shelf is lent to {category}"
    category: str


class OverMaxFacings(Note):
    template = "Max facings is {most}"
    most: int


class UnderMinFacings(Note):
    template = "Min facings is {least}"
    least: int


class MustStock(Note):
    template = "it is marked Must stock"


class OnTrial(Note):
    template = "a new product, on trial"


class TopSeller(Note):
    template = "one of its category's best sellers"


class HasNoPlace(Note):
    template = "it has no place yet"


class ShortOfStock(Note):
    template = "its shelf holds only {days:g} days of sales"
    days: float


class ShortOfRule(Note):
    template = "its shelf holds less stock than your rule asks"


class OverRule(Note):
    template = "its shelf holds more stock than your rule allows"


class EarnsItsSpace(Note):
    template = "it should earn its space"


class EarnsMore(Note):
    template = "more facings should pay"


class TakesSpaceFrom(Note):
    template = "earns more from the space than {name}"
    name: str


class FillsGap(Note):
    template = "fills the gap that {name} leaves"
    name: str


class MakesRoomFor(Note):
    template = "makes room for {name}"
    name: str


class MakesRoom(Note):
    template = "makes room for other lines"


class ShelfOverfull(Note):
    template = "its shelf is too full"


class ShoppersSwitch(Note):
    template = "its shoppers should take lines that earn more"


class ForARule(Note):
    template = "one of your rules needs this"


class ForTheRule(Note):
    template = "for your rule “{rule}”"
    rule: Note


class ShelvesMove(Note):
    template = "The shelves of its bay move"


class Tidied(Note):
    template = "It joins its kind and brand"


def change_reasons(plan: Plan) -> dict[str, Note]:
    """A reason for each item that comes, goes, moves or changes its facings, by SKU. Empty without today's facings."""
    if plan.today is None:
        return {}
    reasons = _Reasons(plan, plan.today)
    return {change.sku: reasons.of(change) for change in plan.changes.changes if change.kind != "slide"}


def change_reason(plan: Plan, sku: str) -> Note | None:
    """One item's entry of `change_reasons`, if it has one."""
    if plan.today is None or (change := plan.changes.by_sku.get(sku)) is None or change.kind == "slide":
        return None
    return _Reasons(plan, plan.today).of(change)


class _Reasons:
    def __init__(self, plan: Plan, today: Plan) -> None:
        self._plan = plan
        self._today = today
        self._model = plan.model
        self._sales = RecentSales(plan)
        self._pinned = pinned_skus(plan)
        self._kinds = kind_numbers(plan.store)
        self._needs = stock_needs(plan.model)
        self._rehung = {board.bay for board in plan.changes.moved_boards}
        self._boards = {board.key: board for board in plan.store.boards}
        # By board, or without positions by category: the length that each item gains there, or loses if below 0.
        self._gains: dict[object, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for change in plan.changes.changes:
            if (index := self._model.index_of.get(change.sku)) is not None and change.kind != "slide":
                for place, facings in self._shifts(change, index):
                    self._gains[place][index] += facings * int(self._model.width[index])

    def of(self, change: ItemChange) -> Note:
        index = self._model.index_of.get(change.sku)
        if index is None:
            return UnknownCode()
        if decided := self._decided(change, index):
            return decided
        if change.facings_after > change.facings_before:
            return Because(self._sales.of(index, change.kind == "in"), self._why_more(change, index))
        is_only_moved = change.facings_after == change.facings_before
        if is_only_moved and any(run.board[:2] in self._rehung for run in change.before):
            return ShelvesMove()
        if change.kind == "move" and self._plan.search and (self._plan.search.tidy or self._plan.search.afresh):
            return Tidied()
        sales = self._sales.of(index)
        is_thin = 0 < self._model.unit_profit[index] < _THIN_SHARE * self._usual_profit[self._model.category[index]]
        return Because(ThinMargin(sales) if is_thin and change.kind != "move" else sales, self._why_less(change, index))

    def _decided(self, change: ItemChange, index: int) -> Note | None:
        """The reason where the line's rate of sale played no part."""
        findings = self._model.findings
        if change.sku in self._pinned:
            return SetByHand()
        if change.kind == "in" and findings.in_season[index]:
            return InSeason()
        if change.kind != "out":
            return None
        if self._plan.store.items[index].max_facings == 0:
            return NeverStock()
        if findings.out_of_season[index]:
            return OutOfSeason()
        return self._sales.silence(index) if findings.dead[index] else None

    def _why_more(self, change: ItemChange, index: int) -> Note:
        item = self._plan.store.items[index]
        if change.facings_before < self._model.min_facings[index]:
            if item.min_facings:
                return UnderMinFacings(item.min_facings) if item.min_facings > 1 else MustStock()
            return OnTrial() if item.new_product else TopSeller()
        if rule := self._rule_mended(change, index):
            return rule
        if change.kind == "in":
            return HasNoPlace() if self._model.findings.unplaced[index] else EarnsItsSpace()
        if self._breaks_least_stock(index):
            return ShortOfRule()
        days = float(self._today.supply.days[index])
        if days < _LOW_DAYS:
            return ShortOfStock(max(int(days * 10), 1) / 10)
        giver = self._partner(change, index, -1)
        if giver is None:
            return EarnsMore()
        name = self._plan.store.items[giver].label
        return FillsGap(name) if self._model.findings.not_selling[giver] else TakesSpaceFrom(name)

    def _why_less(self, change: ItemChange, index: int) -> Note:
        model = self._model
        for board in (self._boards[run.board] for run in change.before):
            if board.lent_by is not None and board.category != model.store.items[index].category:
                return ShelfIsLent(board.category)
            if fit_of(model).misfit_at(index, board):
                return DoesNotFit()
        if change.facings_before > model.max_facings[index]:
            return OverMaxFacings(int(model.max_facings[index]))
        if change.kind == "out" and model.unit_profit[index] <= 0:
            return NoProfit()
        if self._breaks_least_stock(index):
            return ShortOfRule()
        if change.facings_before > 1 and self._today.supply.days[index] > self._needs.max_days[index]:
            return OverRule()
        if rule := self._rule_mended(change, index):
            return rule
        if (taker := self._partner(change, index, 1)) is not None:
            return MakesRoomFor(self._plan.store.items[taker].label)
        if any(run.board in self._overfull for run in change.before):
            return ShelfOverfull()
        if change.kind == "out" and self._pays_alone(index):
            return ShoppersSwitch()
        has_gainers = any(length > 0 for gains in self._gains.values() for length in gains.values())
        return MakesRoom() if has_gainers or not self._today.violations else ForARule()

    def _rule_mended(self, change: ItemChange, index: int) -> Note | None:
        """The rule on a share or a count that today's shelves break, and that this change helps to keep."""
        for rule, limit, value in self._broken_limits:
            own = limit.items == index
            before = self._today.facings[limit.items]
            after = limit.value(np.where(own, change.facings_after, before))
            if after > value if value < limit.low else after < value:
                return ForTheRule(sentence(rule))
        return None

    @cached_property
    def _broken_limits(self) -> list[tuple[ShopRule, Limit, int]]:
        """The limits of the shop's rules that today's facings break, each with its sum."""
        today = self._today.facings
        limits = further_limits(self._model)
        return [
            (each.rule, each, each.value(today[each.items])) for each in limits if each.rule and not each.holds(today)
        ]

    def _breaks_least_stock(self, index: int) -> bool:
        supply = self._today.supply
        needs = self._needs
        return bool(supply.days[index] < needs.min_days[index] or supply.capacity[index] < needs.min_units[index])

    def _pays_alone(self, index: int) -> bool:
        """Whether the store earns more without the item even if its space stays empty."""
        return bool(self._marginal.worth(np.array([index]), self._today.facings[[index]])[0] <= 0)

    @cached_property
    def _usual_profit(self) -> list[float]:
        """By category, the median profit on a pack."""
        return [float(np.median(self._model.unit_profit[own])) if len(own) else 0.0 for own in self._model.members]

    @cached_property
    def _marginal(self) -> MarginalValues:
        return MarginalValues(self._model, self._plan.facings)

    @cached_property
    def _overfull(self) -> set[object]:
        """The boards that hold more today than their length."""
        used: dict[tuple[str, int, int], int] = defaultdict(int)
        for run in self._plan.store.positions:
            used[run.board] += run.facings * int(self._model.width[self._model.index_of[run.sku]])
        return {key for key, length in used.items() if length > self._boards[key].usable_mm}

    def _shifts(self, change: ItemChange, index: int) -> Sequence[tuple[object, int]]:
        """Where the change adds facings, or takes them away."""
        if not (self._plan.store.positions and self._plan.placements is not None):
            return [(int(self._model.category[index]), change.facings_after - change.facings_before)]
        return [(run.board, -run.facings) for run in change.before] + [(run.board, run.facings) for run in change.after]

    def _partner(self, change: ItemChange, index: int, sign: int) -> int | None:
        """The item that gains most where this one loses (`sign` 1), or the reverse. Its own kind first."""
        places = [place for place, _ in self._shifts(change, index) if sign * self._gains[place][index] < 0]
        others = [
            (self._kinds[other] == self._kinds[index], sign * length, other)
            for place in places
            for other, length in self._gains[place].items()
            if sign * length > 0 and sign * (self._plan.facings[other] - self._today.facings[other]) > 0
        ]
        return max(others)[2] if others else None
