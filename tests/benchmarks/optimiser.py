"""The optimiser's benchmark: python -m tests.benchmarks.optimiser [SECTION ...]

Times are wall-clock, from the loaded store to the judged plan, with kernels already loaded. Run it on an idle machine.
Each row runs in a process of its own, so that its peak memory is its own.
"""

import json
import math
import multiprocessing
import random
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cache
from statistics import median

import numpy as np

from shelfplanner import NoFeasiblePlan, SearchSettings, load_store
from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.search.change_curve import gain_curve
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.greedy import fill_greedily, profit_per_width
from shelfplanner.search.memetic.breeding import BreedingParams
from shelfplanner.search.memetic.tuned import TunedSearch
from shelfplanner.search.problem import search_problem_of
from shelfplanner.search.strip import search
from shelfplanner.search.warm_up import start_warm_up
from shelfplanner.store.values import Link
from tests.helpers.edits import EDITS
from tests.helpers.shared_files import SHARED_DATA
from tests.helpers.synthetic import odd_store, synthetic_store, with_fixtures

STORES = ("study", "study-relaxed", "study-strong", "aalto-small", "aalto-large", "awkward")
SEEDS = (1, 2, 3, 4, 5)
NEAR = 0.001
HIGHS_SECONDS = 30


@cache
def sample(name):
    return load_store(SHARED_DATA / "stores" / f"{name}.xlsx")


def best_known(name, key="best_known"):
    return json.loads((SHARED_DATA / "stores" / "expected.json").read_text())[f"{name}.xlsx"][key]


def timed(store, start=None, **settings):
    start_warm_up(settings.get("method", "tuned")).result()
    clock = SearchClock()
    plan = search(build_model(store), SearchSettings(**settings), clock, start)
    return plan, clock.seconds


def peak_mb():
    # Not getrusage: its figure is inherited from the parent process.
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) // 1024


def apart(function, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def table(head, rows):
    print(f"\n| {' | '.join(head)} |\n|{' --- |' * len(head)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def percent(share):
    return "–" if share is None else f"{max(share, 0) * 100:.{4 if share < 0.001 else 2}f}%"


def seconds(value):
    return "never" if math.isinf(value) else f"{value:.{3 if value < 1 else 1}f} s"


def run_method(method, store, seed, target):
    """Profit, proven gap, history and seconds."""
    if method in ("tuned", "tuned --prove", "published"):
        plan, took = timed(store, method=method.split()[0], seed=seed, prove="prove" in method)
        return plan.profit, plan.gap, plan.search.history, took
    clock, model = SearchClock(HIGHS_SECONDS), build_model(store)
    narrowest, bound = narrowest_plan(model), None
    if method == "HiGHS":
        from shelfplanner.search.bounds.milp import AssortmentMilp

        problem = search_problem_of(model, narrowest)

        def near_enough():
            return clock.interruption() or (clock.history and clock.history[-1][1] >= target)

        solution = AssortmentMilp(problem.tables, problem.limits).solve(None, 0.0, near_enough, clock.found, seed)
        facings, bound = (
            narrowest if solution.facings is None else problem.in_model_order(solution.facings),
            solution.bound,
        )
    elif method == "greedy":
        facings = fill_greedily(model, narrowest, profit_per_width(model))
    else:
        units = [item.units / item.width_mm for item in store.items]
        facings = fill_greedily(model, narrowest, lambda item, now: units[item] / (now + 0.5))
    plan = Plan(model, facings)
    assert not plan.broken_rules
    clock.record_profit(plan.profit)
    gap = (bound - plan.profit) / abs(bound) if bound and math.isfinite(bound) else None
    result = plan.profit, gap, tuple(clock.history), clock.seconds
    # HiGHS notices late that it should stop, and must not slow the next run.
    for thread in threading.enumerate():
        if thread.name == "HiGHS":
            thread.join()
    return result


def method_row(name, method):
    best = best_known(name)
    runs = [run_method(method, sample(name), seed, best * (1 - NEAR)) for seed in SEEDS]
    profits, gaps, histories, took = zip(*runs, strict=True)
    near = [next((t for t, profit in history if profit >= best * (1 - NEAR)), math.inf) for history in histories]
    return (
        name, method, percent(1 - min(profits) / best), percent(None if None in gaps else max(gaps)),
        f"{seconds(median(near))} ({seconds(min(near))} to {seconds(max(near))})" if min(near) < math.inf else "never",
        seconds(median(took)), f"{peak_mb()} MB",
    )  # fmt: skip


def _methods(alone, others=()):
    """The other methods use one core each, and run two at a time afterwards."""
    head = ("store", "method", "worst shortfall", "worst gap", "within 0.1% after", "whole run", "peak memory")
    table(head, (apart(method_row, name, alone) for name in STORES))
    if others:
        with ThreadPoolExecutor(2) as pool:
            rows = [pool.submit(apart, method_row, name, method) for method in others for name in STORES]
            table(head, (row.result() for row in rows))


def methods():
    _methods("tuned", ("HiGHS", "published", "greedy", "by sales"))


def proving():
    _methods("tuned --prove")


def replanning():
    store = sample("study")

    def row(edit):
        ratios, shortfalls, gaps = [], [], []
        for seed in SEEDS:
            first, edited = timed(store, seed=seed)[0], EDITS[edit](store, random.Random(seed))
            (fresh, slow), (again, quick) = timed(edited, seed=seed), timed(edited, first, seed=seed)
            ratios.append(quick / slow)
            shortfalls.append(1 - again.profit / fresh.profit)
            gaps.append(again.gap)
        return edit, f"{median(ratios):.2f}", f"{max(ratios):.2f}", percent(max(shortfalls)), percent(max(gaps))

    edits = ("price", "lock", "never stock", "raise a maximum", "lower a maximum", "shelf length")
    table(("edit", "median time ÷ fresh run", "worst", "worst shortfall on fresh", "worst gap"), map(row, edits))


def copies(store, count):
    """The store's categories several times over, each copy with its own prices and demand."""
    rng, items, categories, links = np.random.default_rng(0), [], [], []
    for n in range(count):
        categories += [replace(each, name=f"{each.name} {n}") for each in store.categories]
        links += [Link(f"{link.from_sku} {n}", f"{link.to_sku} {n}", link.probability) for link in store.links]
        for item in store.items:
            price, demand = rng.lognormal(0, 0.1, 2) if n else (1, 1)
            changes = {"price": item.price * price, "base_demand": item.base_demand * demand}
            items.append(replace(item, sku=f"{item.sku} {n}", category=f"{item.category} {n}", **changes))
    parts = {"items": tuple(items), "categories": tuple(categories), "links": tuple(links)}
    return replace(store, shelf_length_mm=store.shelf_length_mm * count, **parts)


def size_row(count):
    store = copies(sample("study"), count) if count else synthetic_store(1, 5000)
    study, runs = [], []
    for seed in SEEDS:
        study.append(timed(sample("study"), seed=seed)[1])
        plan, took = timed(store, seed=seed)
        runs.append((took, plan.gap))
    took = median(took for took, _ in runs)
    return (
        f"{len(store.items):,}", f"{len(store.categories):,}", seconds(took), f"{took / median(study):.1f}",
        percent(max(gap for _, gap in runs)), f"{peak_mb()} MB",
    )  # fmt: skip


def sizes():
    head = ("items", "categories", "whole run", "÷ study", "worst gap", "peak memory")
    table(head, (apart(size_row, count) for count in (10, 27, 0)))


def changes():
    store, ratios, curves, kept = sample("study"), [], [], []
    for seed in SEEDS:
        default = timed(store, seed=seed)[1]
        plan, took = timed(store, seed=seed, max_changes=100)
        clock = SearchClock()
        gain_curve(build_model(store), SearchSettings(seed=seed), clock)
        ratios.append(took / default)
        curves.append(clock.seconds / default)
        today = plan.current_profit
        kept.append((plan.profit - today) / (best_known("study", "best_known_100_changes") - today))
    head = ("worst share of the best known gain", "time ÷ default run", "whole curve ÷ default run")
    table(head, [(f"{min(kept):.2%}", f"{median(ratios):.1f}", f"{median(curves):.1f}")])


def work_and_fixtures():
    """Each against the same store with no price on work and one fixture."""
    start_warm_up().result()

    def measured(model):
        runs = []
        for seed in SEEDS[:3]:
            clock = SearchClock()
            runs.append((search(model, SearchSettings(seed=seed), clock).gap, clock.seconds))
        return max(gap for gap, _ in runs), median(took for _, took in runs)

    rows = []
    for store in (sample("study"), copies(sample("study"), 10)):
        plain = build_model(store)
        usual = measured(plain)[1]
        for label, model in {
            "a change costs 3% of an item's profit": replace(plain, change_cost=0.25),
            "three fixtures": build_model(with_fixtures(store)),
            "three fixtures, mixed within categories": build_model(with_fixtures(store, 0.3)),
        }.items():
            gap, took = measured(model)
            rows.append((f"{len(store.items):,}", label, f"{took / usual:.1f}", percent(gap)))
    table(("items", "case", "time ÷ plain run", "worst gap"), rows)


def operators():
    """Each operator switched off in turn, without the branching that would make up for its lack."""
    start_warm_up().result()
    variants = {
        "all operators": BreedingParams(),
        "no refitting": BreedingParams(refits=False),
        "no immigrants": BreedingParams(immigrants=0.0),
        "no local search": BreedingParams(sweeps=0),
    }

    def cases(stores, seeds):
        """Each feasible store with each seed, and the profit of a whole default run."""
        found = []
        for store in stores:
            with suppress(NoFeasiblePlan):
                plan = timed(store)[0]
                found += [(plan.model, seed, plan.profit) for seed in seeds]
        return found

    def cell(cases, breeding):
        shortfalls = []
        for model, seed, best in cases:
            feasible, settings = narrowest_plan(model), SearchSettings(seed=seed, generations=8)
            plan = TunedSearch(model, feasible, feasible, settings, SearchClock(), breeding).run(max_nodes=0)
            shortfalls.append((best - plan.profit) / abs(best))
        return percent(np.mean(shortfalls))

    groups = {
        "study": cases([sample("study")], SEEDS),
        "study-strong": cases([sample("study-strong")], SEEDS),
        "one category of 2,000": cases([synthetic_store(1, 2000)], SEEDS),
        "odd stores": cases((odd_store(seed)[0] for seed in range(100)), SEEDS[:1]),
    }
    rows = ((label, *(cell(group, each) for group in groups.values())) for label, each in variants.items())
    table(("search", *groups), rows)


if __name__ == "__main__":
    sections = {
        each.__name__: each for each in (methods, proving, replanning, sizes, changes, work_and_fixtures, operators)
    }
    for section in sys.argv[1:] or sections:
        sections[section]()
