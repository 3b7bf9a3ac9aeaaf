"""Synthetic stores of any size, for tests and benchmarks."""

from dataclasses import replace

import numpy as np

from shelfplanner.demand.model import build_model
from shelfplanner.store.values import Category, Item, Link, Store


def synthetic_store(categories, items_each, rate=0.6, across=0.0, seed=0):
    """`across` is the share of links sent to another category."""
    chance = np.random.default_rng(seed)
    items, groups = [], []
    for c in range(categories):
        width, price = chance.uniform(50, 200), chance.uniform(1, 9)
        for _ in range(items_each):
            items.append(
                Item(
                    f"{len(items):06}", f"Category {c}", int(width * chance.uniform(0.6, 1.5)),
                    price * chance.lognormal(0, 0.3), margin_percent=chance.uniform(10, 35),
                    base_demand=chance.lognormal(1.2, 0.9), brand="ABCDEF"[chance.integers(6)],
                    size="SML"[chance.integers(3)], current_facings=int(chance.integers(0, 4)),
                )
            )  # fmt: skip
        today = sum(item.width_mm * item.current_facings for item in items[-items_each:])
        low, high = int(today * chance.uniform(0.4, 0.9)), int(today * chance.uniform(1.05, 1.8))
        groups.append(Category(f"Category {c}", low, high, chance.uniform(0.13, 0.29), rate))
    store = Store(tuple(items), tuple(groups), sum(item.width_mm * item.current_facings for item in items))
    if not across:
        return store
    links = {}
    for source, target, share in zip(*build_model(store).links, strict=True):
        target = chance.integers(len(items)) if chance.random() < across else target
        if source != target:
            links[source, target] = Link(items[source].sku, items[target].sku, float(share))
    return replace(store, links=tuple(links.values()))
