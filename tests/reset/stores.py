"""Synthetic stores with today's positions."""

import random
from collections import Counter
from dataclasses import replace

from shelfplanner.rules.fit import free_spans
from shelfplanner.store.values import Placement
from tests.helpers.shelved_stores import awkward_store, grocery, standard_boards


def standing(store, runs, **more):
    """The store with these runs as today's shelves."""
    facings = Counter()
    for run in runs:
        facings[run.sku] += run.facings
    items = tuple(replace(item, current_facings=facings[item.sku]) for item in store.items)
    return replace(store, items=items, positions=tuple(runs), **more)


def row(shelf, *runs, bay=1):
    """Runs on a shelf of aisle A, each a SKU, a left edge and its facings."""
    return [Placement(sku, "A", bay, shelf, x, facings) for sku, x, facings in runs]


def stocked_grocery(seed=1, categories=4, per_category=30, **settings):
    """Each category fills a bay and a half, brand after brand, with facings that ignore its sales."""
    chance, boards = random.Random(seed), standard_boards(3, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[: categories // 2])
    store, runs = grocery(seed, categories, per_category, boards, **settings), []
    gap = store.finger_gap_mm
    for number, category in enumerate(store.categories):
        waiting = sorted((item for item in store.items if item.category == category.name), key=lambda item: item.brand)
        for shelf in range(1, 7):
            for bay, x, end in ((2, 500, 1000), (3, 0, 1000)) if number % 2 else ((1, 0, 1000), (2, 0, 500 - gap)):
                while item := next(
                    (i for i in waiting if i.width_mm <= end - x and (shelf < 6 or i.height_mm <= 300)), None
                ):
                    waiting.remove(item)
                    facings = min(chance.choice([0, 3, 4, 5, 6, 8]), (end - x) // item.width_mm)
                    if facings:
                        runs.append(Placement(item.sku, boards[number // 2 * 18].aisle, bay, shelf, x, facings))
                        x += facings * item.width_mm + gap
    return standing(store, runs)


def jumbled(store, seed=1):
    """The store with its brands dealt out anew, so that none stands in a block."""
    brands = random.Random(seed).sample([item.brand for item in store.items], len(store.items))
    return replace(store, items=tuple(replace(i, brand=brand) for i, brand in zip(store.items, brands, strict=True)))


def awkward_shelves(seed, overflowing=False):
    """Every kind of rule and board, stocked with no regard to the rules."""
    chance, store, runs = random.Random(seed), awkward_store(seed), []
    for board in store.boards:
        for x, end in free_spans(board):
            for item in chance.sample(store.items, min(len(store.items), chance.randint(0, 3))):
                facings, x = chance.randint(1, 2), x + chance.choice([0, 0, 11])
                if x + facings * item.width_mm <= end or (overflowing and chance.random() < 0.3):
                    runs.append(Placement(item.sku, *board.key, x, facings))
                    x += facings * item.width_mm + store.finger_gap_mm
    strays = tuple(Placement(f"stray {n}", *board.key, 0, 1) for n, board in enumerate(store.boards[: seed % 3]))
    return standing(store, runs, strays=strays, hourly_cost=chance.choice([None, 40.0]))
