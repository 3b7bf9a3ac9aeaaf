"""What placing costs, in profit and in time: `python -m tests.benchmarks.layout`.

The ratio is of a run with shelves to one without, taken in turn and by the clock, so the machine must be idle.
"""

import time
from dataclasses import replace
from statistics import median

from shelfplanner import SearchSettings, load_store, optimise
from shelfplanner.layout.geometry.squareness import squareness
from shelfplanner.store.validation import validate_store
from tests.helpers import layout_checker as checker
from tests.helpers.large_store import large_store
from tests.helpers.shared_files import SHARED_DATA, expected_for
from tests.helpers.shelved_stores import shelved

SEEDS = range(1, 6)
# As two strips, by the README of the shared data.
BEST_WITH_FIXTURES = 10_015.34


def timed(store, seed):
    began = time.perf_counter()
    plan = optimise(store, SearchSettings(seed=seed))
    return plan, time.perf_counter() - began


def times_larger(store, times):
    def copies(rows, *names):
        return tuple(
            replace(row, **{name: f"{getattr(row, name)} {copy}" for name in names})
            for copy in range(times)
            for row in rows
        )

    store = replace(store, items=copies(store.items, "sku", "category"), categories=copies(store.categories, "name"))
    store = replace(store, links=copies(store.links, "from_sku", "to_sku"))
    store = replace(store, positions=copies(store.positions, "sku", "aisle"))
    return shelved(store, copies(store.boards, "aisle"))


def measure(name, store, best, seeds):
    """Prints a row. Without `best`, profit is held against the same store as one strip."""
    rows, bare = [], replace(store, boards=())
    for each in (store, bare):
        # A store made in code is checked at its first use, which is no part of a run.
        validate_store(each)
    for seed in seeds:
        strip, strip_seconds = timed(bare, seed)
        plan, seconds = timed(store, seed)
        assert checker.misfits(plan) == checker.broken(plan) == []
        square = (squareness(plan.model, plan.placements, by_brand) for by_brand in (False, True))
        split = 100 * checker.share_in_several_places(plan)
        rows.append((100 * plan.profit / (best or strip.profit), *square, split, seconds, seconds / strip_seconds))
    kept, categories, brands, split, seconds, ratio = zip(*rows, strict=True)
    print(
        f"| {name} | {median(kept):.2f}% ({min(kept):.2f}%) | {median(categories):.2f} ({min(categories):.2f}) "
        f"| {median(brands):.2f} ({min(brands):.2f}) | {median(split):.0f}% | {median(seconds):.2f} s "
        f"| {median(ratio):.2f} |",
        flush=True,
    )


def main():
    study = load_store(SHARED_DATA / "stores" / "study-shelves.xlsx")
    timed(study, 0)
    timed(replace(study, boards=()), 0)
    print("| store | profit kept | category squareness | brand squareness | items split | whole run | ratio |")
    for name in ("study", "aalto-small", "aalto-large"):
        store = load_store(SHARED_DATA / "stores" / f"{name}-shelves.xlsx")
        measure(name, store, expected_for(name)["best_known"], SEEDS)
    measure("study-fixtures", load_store(SHARED_DATA / "stores" / "study-fixtures.xlsx"), BEST_WITH_FIXTURES, SEEDS)
    measure("large store", large_store(), None, SEEDS)
    for times in (10, 27):
        measure(f"study × {times}", times_larger(study, times), times * expected_for("study")["best_known"], SEEDS[:3])


if __name__ == "__main__":
    main()
