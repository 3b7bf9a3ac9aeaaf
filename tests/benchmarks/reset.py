"""What a reset gains, and how long it takes: `python -m tests.benchmarks.reset`. Times are by the clock."""

import time
from dataclasses import replace
from functools import partial
from statistics import median

from resources import resource
from shelfplanner import SearchSettings, Section, load_store, optimise
from shelfplanner.reset.ranking import rank_sections
from tests.benchmarks.layout import SEEDS, times_larger
from tests.helpers import layout_checker as checker
from tests.helpers.shared_files import SHARED_DATA

BISCUITS = "Biscuits & Cookies"
# Each kind of run, with its best gain as one strip by the README of the shared data.
RUNS = {
    "whole store": ({}, 234.06),
    "80 changes": ({"max_changes": 80}, 159.12),
    BISCUITS: ({"section": Section(categories=(BISCUITS,))}, 23.41),
}


def gains(store):
    for name, (options, best) in RUNS.items():
        plans = [optimise(store, SearchSettings(seed=seed, **options)) for seed in SEEDS]
        assert not any(map(checker.misfits, plans))
        shares = [(plan.profit - plan.current_profit) / best for plan in plans]
        print(f"| {name} | {median(shares):.0%} ({min(shares):.0%}) | {max(plan.changes.count for plan in plans)} |")
    bays = dict.fromkeys(board.key[:2] for board in store.boards)
    plans = [optimise(store, SearchSettings(section=Section(bays=(bay,)))) for bay in bays]
    print(f"The least gain of {len(bays)} single bays is {min(p.profit - p.current_profit for p in plans):+.2f}.")


def seconds(work):
    times = []
    for _ in range(3):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return median(times)


def speeds(store):
    section = SearchSettings(section=Section(categories=(f"{BISCUITS} 0",)))
    kept = replace(store, layout="keep")
    works = (
        lambda: optimise(store),
        lambda: optimise(store, section),
        lambda: rank_sections(store),
        lambda: optimise(kept),
    )
    return [seconds(work) for work in works]


def moving_shelves():
    store = load_store(resource("example.xlsx"))
    still, moved = (seconds(partial(optimise, store, SearchSettings(move_shelves=moves))) for moves in (False, True))
    print(f"The example takes {still:.2f} s with its layout kept, and {moved / still:.1f} times that to move shelves.")


def main():
    moving_shelves()
    store = load_store(SHARED_DATA / "stores" / "study-today.xlsx")
    print("| run | share of the strip's gain | most changes |")
    gains(store)
    small, large = (speeds(times_larger(store, times)) for times in (1, 10))
    print("| run | time | against the whole store | at ten times the size |")
    for name, one, ten in zip(("whole store", BISCUITS, "ranking", "layout kept"), small, large, strict=True):
        print(f"| {name} | {one:.2f} s | {one / small[0]:.2f} | × {ten / one:.1f} |")


if __name__ == "__main__":
    main()
