"""The synthetic example's shelves, set out by a shopkeeper's rules of thumb and not by the optimiser."""

import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, groupby
from statistics import mean

from shelfplanner.store.boards import BoardKey
from shelfplanner.store.values import Board, Category, Item, Placement, Store

MAX_FACINGS = 8
_BAY_MM = 1000
# The height of each aisle's bays. One whose packs need more has taller uprights.
_HEIGHTS_MM = {"A": 1800, "B": 1800, "C": 1500, "D": 1500, "E": 1750}
_BASE_DEPTH_MM = 500
_DEPTH_MM = 400
_NOTCH_MM = round(Store.notch_pitch_cm * 10)
# Single facings take at most this share of a category's shelves, so that its best sellers can have more.
# The slowest sellers that this leaves out are only on the supplier's list.
_SINGLE_FACINGS = 0.9
# How far the shopkeeper misjudges what a line earns: the deviation of its logarithm.
_MISJUDGED = 0.15
# A line whose shelf would empty sooner than this gets another facing first.
_FEWEST_DAYS = 1.5

# Each aisle's bays, and in each bay the categories' numbers of shelves, from the floor up.
_AISLES: dict[str, list[dict[str, int]]] = {
    "A": [
        {"Soft Drinks": 1, "Bottled Water": 4},
        *[{"Soft Drinks": 5}] * 2,
        *[{"Non-Alcoholic Malt Beverages": 5}] * 2,
        {"Fruit Juices": 6},
        {"Syrups & Concentrates": 3, "Fruit Juices": 2, "Instant Drink Powders": 1},
    ],
    "B": [*[{"Potato Chips": 6}] * 3, *[{"Savory Snacks": 6}] * 2, {"Popcorn": 4, "Crackers": 2}],
    "C": [
        *[{"Biscuits & Cookies": 6}] * 3,
        {"Chocolate": 6},
        {"Dessert & Jelly Mixes": 3, "Candies & Toffees": 2, "Chewing Gum": 2},
        *[{"Tea": 7}] * 2,
    ],
    "D": [
        {"Sugar & Cube Sugar": 4, "Flour": 2},
        {"Jam & Preserves": 3, "Breakfast Spreads & Nut Butters": 2, "Honey": 2},
        {"Canned Vegetables": 2, "Ready-to-Eat Canned Meals": 3, "Canned Fruits": 2},
        {"Tomato Paste": 2, "Sauces & Dressings": 3, "Canned Fish": 2},
        {"Salted Preserves": 3, "Pickles": 2, "Lemon Juice, Verjuice & Vinegar": 2},
        {"Salt": 2, "Spices & Seasonings": 3, "Sesame Paste & Syrups": 1},
        *[{"Cooking Oil": 5}] * 2,
    ],
    "E": [{"Pasta": 6}, {"Spaghetti": 6}, {"Legumes & Pulses": 6}, {"Iranian Rice": 6}, *[{"Imported Rice": 6}] * 3],
}

# The items on each board, from left to right.
Lineups = dict[BoardKey, list[Item]]
# How much the shopkeeper wants to add a facing to an item that has this many.
Claim = Callable[[Item, int], float]


def claim_by_profit(categories: Sequence[Category], items: Sequence[Item], rng: random.Random) -> Claim:
    """Facings go where they seem to earn most for their width."""
    elasticity = {category.name: category.elasticity or 0.0 for category in categories}
    profit = {item.sku: item.units * item.unit_profit * rng.lognormvariate(0, _MISJUDGED) for item in items}

    def claim(item: Item, facings: int) -> float:
        if _runs_short(item, facings):
            return item.units / facings
        power = elasticity[item.category]
        return float(profit[item.sku] * ((facings + 1) ** power - facings**power) / item.width_mm)

    return claim


def claim_by_leftovers(item: Item, facings: int) -> float:
    """On a neglected shelf, the lines that sell least have spread into the gaps that the others left."""
    return item.units / facings if _runs_short(item, facings) else 1 / (item.units * facings * item.width_mm)


def _runs_short(item: Item, facings: int) -> bool:
    packs = facings * (_DEPTH_MM // (item.depth_mm or _DEPTH_MM))
    return packs < item.units * _FEWEST_DAYS / 7


def lineups_of(items: Sequence[Item], claim: Claim) -> Lineups:
    """Which items stand on each board: a category's kinds from bay to bay, and in each bay the large packs low."""
    lineups: Lineups = {}
    for category, bays in _boards_by_category().items():
        length_mm = _BAY_MM * sum(map(len, bays))
        stocked = _best_sellers([item for item in items if item.category == category], _SINGLE_FACINGS * length_mm)
        facings = _facings(stocked, length_mm, claim)
        # No line counts for a whole board, or the cuts could leave one empty.
        weights = {item.sku: min(item.width_mm * facings[item.sku], _BAY_MM * 2 // 3) for item in stocked}
        by_kind = sorted(stocked, key=lambda item: (item.sub_category, item.brand))
        for boards, in_bay in zip(bays, _cut(by_kind, weights, [len(bay) for bay in bays]), strict=True):
            for key, on_board in zip(boards, _cut(_largest_first(in_bay), weights, [1] * len(boards)), strict=True):
                fitting = _best_sellers(on_board, _BAY_MM)
                lineups[key] = sorted(fitting, key=lambda item: (item.sub_category, item.brand, item.size, item.sku))
    return dict(sorted(lineups.items()))


def runs_on(key: BoardKey, lineup: Sequence[Item], claim: Claim) -> Iterator[Placement]:
    """A board filled with these items."""
    facings = _facings(lineup, _BAY_MM, claim)
    left_mm = 0
    for item in lineup:
        yield Placement(item.sku, *key, left_mm, facings[item.sku])
        left_mm += item.width_mm * facings[item.sku]


def boards_of(lineups: Lineups) -> Iterator[Board]:
    """Boards on notches, each clear of its tallest pack. The rest of a bay's height is shared out among them."""
    for (aisle, _), bay in groupby(lineups, lambda key: key[:2]):
        keys = list(bay)
        notches = [_notches_for(lineups[key]) for key in keys]
        while sum(notches) < _HEIGHTS_MM[aisle] // _NOTCH_MM:
            notches[notches.index(min(notches))] += 1
        for key, count in zip(keys, notches, strict=True):
            depth_mm = _BASE_DEPTH_MM if key[2] == 1 else _DEPTH_MM
            yield Board(*key, _BAY_MM, count * _NOTCH_MM - Store.board_thickness_mm, depth_mm)


def _notches_for(lineup: Sequence[Item]) -> int:
    tallest_mm = max(item.height_mm or 0 for item in lineup)
    return math.ceil((tallest_mm + Store.headroom_mm + Store.board_thickness_mm) / _NOTCH_MM)


def _boards_by_category() -> dict[str, list[list[BoardKey]]]:
    """Each category's boards, bay by bay."""
    found = defaultdict(list)
    for aisle, bays in _AISLES.items():
        for number, bay in enumerate(bays, 1):
            lowest = 1
            for category, count in bay.items():
                found[category].append([(aisle, number, shelf) for shelf in range(lowest, lowest + count)])
                lowest += count
    return found


def _best_sellers(items: Sequence[Item], length_mm: float) -> list[Item]:
    """As many of the best sellers as fit with one facing each, the best first."""
    ranked = sorted(items, key=lambda item: -item.units)
    ends = accumulate(item.width_mm for item in ranked)
    return [item for item, end in zip(ranked, ends, strict=True) if end <= length_mm]


def _facings(items: Sequence[Item], length_mm: int, claim: Claim) -> dict[str, int]:
    """One facing each, then more by their claims until no other fits."""
    facings = {item.sku: 1 for item in items}
    free_mm = length_mm - sum(item.width_mm for item in items)
    while able := [item for item in items if item.width_mm <= free_mm and facings[item.sku] < MAX_FACINGS]:
        chosen = max(able, key=lambda item: claim(item, facings[item.sku]))
        facings[chosen.sku] += 1
        free_mm -= chosen.width_mm
    return facings


def _largest_first(items: Sequence[Item]) -> list[Item]:
    """The items by the bulk of their kind and size of pack, with each brand's together."""
    volumes = defaultdict(list)
    for item in items:
        volumes[item.sub_category, item.size].append(item.width_mm * (item.height_mm or 0) * (item.depth_mm or 0))
    bulk = {pack: mean(each) for pack, each in volumes.items()}
    by_brand = sorted(items, key=lambda item: item.brand)
    return sorted(by_brand, key=lambda item: -bulk[item.sub_category, item.size])


def _cut(items: Sequence[Item], weights: dict[str, int], shares: Sequence[int]) -> list[list[Item]]:
    """The items, in their order, cut into parts whose weights are in proportion to `shares`."""
    total = sum(weights[item.sku] for item in items)
    ends = [total * end / sum(shares) for end in accumulate(shares)]
    parts: list[list[Item]] = [[] for _ in shares]
    passed = 0
    for item in items:
        middle = passed + weights[item.sku] / 2
        parts[sum(end < middle for end in ends)].append(item)
        passed += weights[item.sku]
    return parts
