"""A synthetic careful shop with one sub-category a shelf, and a count of the groups that a plan leaves in pieces."""

import random
from collections import defaultdict
from dataclasses import replace

from shelfplanner.store.values import Board, Item, Placement
from tests.helpers.shelved_stores import small_store
from tests.reset.stores import standing

# From the floor up: each sub-category's millilitres, and its packs' width and height.
PACKS = ((2000, 105, 330), (1000, 85, 280), (200, 55, 130), (500, 68, 220), (330, 66, 115))
HEADROOM_MM = 40


def tidy_shop(seed, bays=3, measured=True, **settings):
    """Each bay is a category. Some sub-categories sell far more than others, so they would gain from more shelf."""
    chance = random.Random(seed)
    items, boards, runs = [], [], []
    for bay in range(1, bays + 1):
        for shelf, (size, width, height) in enumerate(PACKS, 1):
            boards.append(Board("A", bay, shelf, 1000, height + HEADROOM_MM if measured else None))
            pace = chance.lognormvariate(2, 0.9)
            for n in range(1000 // width // 2):
                brand = ("Arlo", "Brix")[n >= 2]
                item = Item(
                    f"{bay}-{shelf}-{n}", f"Category {bay}", width, 2.0, f"{brand} Flavour{'abcdefghi'[n]} {size} ml",
                    cost=1.0, units_sold=pace * chance.lognormvariate(0, 0.7), brand=brand, size=f"{size} ml",
                    height_mm=height if measured else None, sub_category=f"Kind {shelf}",
                )  # fmt: skip
                items.append(item)
                runs.append(Placement(item.sku, "A", bay, shelf, 2 * n * width, 2))
    return standing(small_store(items, boards, planning="careful", layout="rearrange", **settings), runs)


def unplaced(store):
    """The store without today's positions and facings."""
    return replace(store, positions=(), items=tuple(replace(item, current_facings=None) for item in store.items))


def in_pieces(plan, *columns):
    """The groups that are interrupted along a shelf, or are not on one run of shelves in one bay."""
    items = {item.sku: item for item in plan.store.items}
    places = defaultdict(lambda: defaultdict(list))
    for order, run in enumerate(sorted(plan.placements, key=lambda run: (run.board, run.x_mm))):
        places[tuple(getattr(items[run.sku], column) for column in ("category", *columns))][run.board].append(order)
    broken = []
    for group, boards in places.items():
        interrupted = any(orders[-1] - orders[0] >= len(orders) for orders in boards.values())
        if interrupted or min(boards)[:2] != max(boards)[:2] or max(boards)[2] - min(boards)[2] >= len(boards):
            broken.append(group)
    return broken


def airy_shop(seed, **more):
    """A tidy shop whose layout is kept, with boards on notches and air for another in each bay."""
    store = tidy_shop(seed, **more)
    boards = [replace(board, height_mm=-(-(board.height_mm + 90) // 25) * 25 - 30) for board in store.boards]
    return replace(store, boards=tuple(boards), layout="")
