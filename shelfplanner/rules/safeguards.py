"""The safeguards of careful planning: what a shopkeeper would keep, bring in or take off, whatever the model says.

Each is a least or a most facings for some items, so every planner keeps them as it keeps any such bound. Unlike a rule,
a safeguard never makes a plan impossible: it gives way to the rules, to the room and to the work allowed.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Flags, Floats, Ints
from shelfplanner.demand.limits import NO_LIMIT, StockNeeds
from shelfplanner.demand.model import Model
from shelfplanner.demand.response import lift
from shelfplanner.demand.substitution import received
from shelfplanner.notes import ItemRef, Note
from shelfplanner.rules.arrangement import surveyed
from shelfplanner.rules.caching import per_model
from shelfplanner.rules.facing_range import range_holding
from shelfplanner.rules.supply import units_per_facing
from shelfplanner.store.draft import Cell
from shelfplanner.store.traits import kind_numbers
from shelfplanner.store.values import Board, Item

# The setting behind each safeguard that can be lifted, and the cell that lifts it.
SAFEGUARDS: dict[str, Cell] = {
    "keep_sub_categories": "no",
    "keep_cheapest": "no",
    "keep_daily_sellers": "no",
    "cut_to_days": 0,
    "heap_weeks": 0,
}
# These two are lifted for one line at a time, by refusing its change.
DEAD_LINES = "dead_lines"
NEW_LINES = "new_lines"

# Units a week. Many shops open on six days.
_DAILY = 6.0
# Without depths, a shelf is this deep and a pack as deep as it is wide, but a facing holds at least so many.
_CAUTIOUS_DEPTH_MM = 350
_FEWEST_UNITS = 3
# The days of stock are reckoned on demand that is this many standard deviations above the forecast.
_CAUTION = 0.5


class _GaveWay(Note):
    items: tuple[ItemRef, ...]


class KindNotKept(_GaveWay):
    template = "The room or the rules did not allow keeping the best seller of each sub-category. Left out: {items}."


class CheapestNotKept(_GaveWay):
    template = "The room or the rules did not allow keeping the cheapest line of each sub-category. Left out: {items}."


class DailySellersNotKept(_GaveWay):
    template = "The room or the rules did not allow keeping every line that sells daily. Left out: {items}."


class CutShort(_GaveWay):
    template = "To make room, these are cut to less stock than Never cut below (days) asks: {items}. Refill them often."


class Heaped(_GaveWay):
    template = "To meet the rules, these get more stock than Never heap above (weeks) allows: {items}."


class DeadLinesKept(_GaveWay):
    template = "These have stopped selling, but a rule or the limit on work keeps them on the shelves: {items}."


class NewLinesLeftOut(_GaveWay):
    template = (
        "These have begun to sell, but the room, the rules or the limit on work leave them no place: {items}. "
        "Allow more work, or mark a line on their shelf Never stock."
    )


class Safeguard(NamedTuple):
    """The facings that one safeguard asks for, by item."""

    key: str
    least: Ints
    most: Ints
    # Where not all items can have their way, those with more of this come first.
    urgency: Floats
    gave_way: type[_GaveWay]

    def of_items(self, items: Ints) -> "Safeguard":
        """The safeguard for a model that holds only these items."""
        return self._replace(least=self.least[items], most=self.most[items], urgency=self.urgency[items])

    def without(self, items: Flags) -> "Safeguard":
        """The safeguard, asking nothing of these items."""
        return self._replace(least=self.least * ~items, most=np.where(items, NO_LIMIT, self.most))


@per_model
def safeguards_of(model: Model) -> tuple[Safeguard, ...]:
    """The safeguards in force for a whole store, the most important first. Literal planning has none."""
    store = model.store
    if not store.is_careful:
        return ()
    findings = model.findings
    today = np.ones_like(model.width) if model.current_facings is None else model.current_facings
    demand = model.base_demand + received(model.links, model.base_demand, today)
    weekly = demand * lift(np.maximum(today, 1), model.elasticity) * 7 / store.period_days
    selling = (today > 0) & (weekly > 0) & ~findings.not_selling & (model.max_facings > 0) & ~model.displaced
    price = np.array([item.price for item in store.items])
    kind = kind_numbers(store)
    # A list with neither sub-categories nor positions shows no range to keep: Keep top sellers % alone guards it.
    has_kind = selling & np.array([bool(item.sub_category or store.positions) for item in store.items], np.bool_)
    unbounded = np.full(len(today), NO_LIMIT)

    def keeping(key: str, least: np.ndarray, gave_way: type[_GaveWay]) -> Safeguard:
        return Safeguard(key, least.astype(np.int64), unbounded, weekly, gave_way)

    def capping(key: str, items: Flags, most: Ints, gave_way: type[_GaveWay]) -> Safeguard:
        return Safeguard(key, 0 * today, np.where(items, most, NO_LIMIT), today * model.width * 1.0, gave_way)

    for_days, within_weeks = _stock_range(model, demand)
    is_dear = price > np.median(price[selling]) if selling.any() else selling
    found = (
        capping(DEAD_LINES, findings.dead, 0 * today, DeadLinesKept),
        keeping("keep_sub_categories", _first_of_each(kind, has_kind, -weekly), KindNotKept),
        keeping("keep_cheapest", _first_of_each(kind, has_kind, price, -weekly), CheapestNotKept),
        keeping(NEW_LINES, findings.unplaced & (today == 0) & (model.unit_profit > 0), NewLinesLeftOut),
        # Whether a line that lasts with one facing may go altogether is for the other safeguards to say.
        keeping("cut_to_days", np.minimum(today, for_days) * (selling & (for_days > 1) & (today > 1)), CutShort),
        keeping("keep_daily_sellers", has_kind & (weekly >= _DAILY), DailySellersNotKept),
        capping("heap_weeks", is_dear & bool(store.boards), np.maximum(today, within_weeks), Heaped),
    )
    in_force = (each for each in found if each.key not in SAFEGUARDS or getattr(store, each.key) not in ("no", 0))
    return tuple(each.without(~surveyed(model)) for each in in_force)


def _first_of_each(group: Ints, among: Flags, *keys: Floats) -> Flags:
    """Flag one item of each group: the first by these keys."""
    order = np.lexsort((*reversed(keys), group))
    order = order[among[order]]
    chosen = np.zeros(len(group), np.bool_)
    chosen[order[np.unique(group[order], return_index=True)[1]]] = True
    return chosen


def _stock_range(model: Model, demand: Floats) -> tuple[Ints, Ints]:
    """By item, the fewest facings that hold the days of stock, and the most that stay within the weeks."""
    store = model.store
    count = len(demand)
    if not store.boards:
        return np.ones(count, np.int64), model.max_facings
    boards = {board.key: board for board in store.boards}
    home = {run.sku: boards.get(run.board) for run in store.positions}
    shallowest = min(store.boards, key=lambda board: board.depth_mm or math.inf)
    units = np.array([cautious_units(item, home.get(item.sku) or shallowest) for item in store.items])
    needs = StockNeeds(np.full(count, store.cut_to_days), np.full(count, 7.0 * store.heap_weeks), 0 * units)
    # With no links left, a range is for the given demand alone.
    alone = replace(model, links=model.links._replace(share=0 * model.links.share))
    # The days must hold in a good month too.
    brisk = demand + _CAUTION * (0 if model.demand_variance is None else np.sqrt(model.demand_variance))
    least = range_holding(replace(alone, base_demand=brisk), needs, units[:, None]).least
    most = range_holding(replace(alone, base_demand=demand), needs, units[:, None]).most
    return least[:, 0], most[:, 0]


def cautious_units(item: Item, board: Board) -> int:
    """What one facing holds: as measured, or else a guess on the low side."""
    depth = board.depth_mm or _CAUTIOUS_DEPTH_MM
    if item.depth_mm:
        return max(1, units_per_facing(item, replace(board, depth_mm=depth)) or 0)
    return max(_FEWEST_UNITS, depth // item.width_mm)
