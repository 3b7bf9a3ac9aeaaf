"""The default method against brute force, and its promises: repeatable, stoppable, never infeasible."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from shelfplanner import NoFeasiblePlan, SearchSettings, load_store
from shelfplanner.demand.model import build_model
from shelfplanner.search import strip
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.memetic import proof
from shelfplanner.search.strip import search
from shelfplanner.store.values import Category
from tests.helpers.shared_files import expected_for, shared_file
from tests.helpers.stores import feasible_plans, random_store, worked_example
from tests.helpers.synthetic import odd_store, synthetic_store

seeds = st.integers(0, 10**6)


def solvable(seed, most_items=7):
    model = build_model(random_store(seed, most_items))
    _, profits = feasible_plans(model)
    assume(len(profits))
    return model, profits.max()


def test_the_worked_example_is_solved_and_proven():
    plan = search(build_model(worked_example()), SearchSettings())
    assert plan.facings.tolist() == [0, 2, 3, 0, 2, 0]
    assert plan.upper_bound == pytest.approx(97.965017, abs=1e-6)
    assert plan.search.stopped_by == "proof"


@settings(max_examples=150)
@given(seeds)
def test_the_plan_is_the_optimum_and_the_bound_is_never_below_it(seed):
    model, best = solvable(seed)
    plan = search(model, SearchSettings(seed=seed))
    assert plan.profit == pytest.approx(best, abs=1e-7)
    assert plan.upper_bound >= best - 1e-10


@settings(max_examples=100)
@given(seeds)
def test_the_bound_that_large_stores_get_holds_even_beside_a_poor_plan(seed):
    # Branching on the whole of a small store would hide a fault in the bound by categories.
    model, best = solvable(seed, most_items=8)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "_SMALL_STORE", 0)
        plan = search(model, SearchSettings(generations=1, population=2))
    assert plan.upper_bound >= best - 1e-10


@settings(max_examples=40)
@given(seeds)
def test_highs_closes_the_gap_that_prices_leave(seed):
    model, best = solvable(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "_SMALL_STORE", 0)
        plan = search(model, SearchSettings(generations=1, prove=True))
    assert plan.profit == pytest.approx(best, rel=1e-4, abs=1e-6)
    assert best - 1e-6 <= plan.upper_bound <= best + 1e-4 * abs(best) + 1e-6


@pytest.mark.parametrize(
    ("name", "short", "gap"),
    [("study", 2e-4, 15e-4), ("study-strong", 5e-4, 5e-3), ("aalto-small", 2e-4, 15e-4),
     ("aalto-large", 2e-4, 15e-4), ("awkward", 1e-3, 2e-2)],
)  # fmt: skip
def test_the_sample_stores(name, short, gap):
    plan = search(build_model(load_store(shared_file(f"stores/{name}.xlsx"))), SearchSettings())
    expected = expected_for(name)
    assert expected["best_known"] * (1 - short) <= plan.profit <= expected["upper_bound"] + 1e-6
    assert plan.upper_bound >= expected["best_known"] - 1e-6
    assert plan.gap <= gap


@settings(max_examples=25)
@given(seeds)
def test_oddly_shaped_stores_get_the_same_profit_from_any_seed(seed):
    model = build_model(odd_store(seed)[0])
    try:
        one, other = (search(model, SearchSettings(seed=each)) for each in (1, 2))
    except NoFeasiblePlan:
        assume(False)
    assert one.profit == pytest.approx(other.profit, rel=2e-3)
    assert min(one.upper_bound, other.upper_bound) >= max(one.profit, other.profit)


@pytest.mark.parametrize("seed", range(3))
def test_layouts_that_fit_the_store_survive_a_slightly_wrong_price(seed):
    # One of two large categories is held at its minimum, though wider layouts of it look better at the price.
    assert search(build_model(synthetic_store(2, 400, rate=0.85)), SearchSettings(seed=seed)).gap < 5e-3


@pytest.mark.parametrize("across", [0.0, 0.2])
def test_the_number_of_cores_changes_nothing(across):
    model = build_model(synthetic_store(12, 40, across=across))
    one, five = (search(model, SearchSettings(seed=7, generations=3, cores=cores)) for cores in (1, 5))
    assert one.facings.tolist() == five.facings.tolist()
    assert (one.upper_bound, one.search.stopped_by) == (five.upper_bound, "generations")


@pytest.mark.parametrize("method", ["tuned", "published"])
@pytest.mark.parametrize("phase", ["preparing", "searching"])
def test_stop_returns_the_best_plan_so_far(method, phase):
    model, seen = build_model(synthetic_store(6, 40)), []
    clock = SearchClock(None, seen.append, lambda: any(progress.phase == phase for progress in seen))
    plan = search(model, SearchSettings(method), clock)
    assert (plan.search.stopped_by, plan.broken_rules) == ("stop", ())
    assert plan.profit >= plan.search.history[-1][1] - 1e-9


def test_stop_during_the_proof_keeps_a_true_bound():
    model, seen = build_model(synthetic_store(4, 30, across=0.3)), []
    best = search(model, SearchSettings()).profit
    clock = SearchClock(None, seen.append, lambda: any(progress.fraction > 0.7 for progress in seen))
    plan = search(model, SearchSettings(prove=True, generations=1), clock)
    assert plan.search.stopped_by == "stop"
    assert plan.upper_bound >= best


@pytest.mark.parametrize("method", ["tuned", "published"])
def test_a_time_limit_ends_the_run_with_a_feasible_plan(method):
    plan = search(build_model(synthetic_store(6, 40)), SearchSettings(method, time_limit=1e-9))
    assert (plan.search.stopped_by, plan.broken_rules) == ("time limit", ())


def test_a_run_cut_short_is_no_worse_than_today_or_a_rule_of_thumb():
    model = build_model(synthetic_store(6, 40))
    best, hurried = search(model, SearchSettings()), SearchSettings(time_limit=1e-9)
    assert search(model, hurried).profit >= best.current_profit
    assert search(replace(model, current_facings=None), hurried).profit >= 0.85 * best.profit


@pytest.mark.parametrize("method", ["tuned", "published"])
def test_spare_shelf_is_not_filled_at_a_loss(method):
    store = worked_example()
    items = tuple(replace(item, margin_percent=-10.0) if item.category == "Salt" else item for item in store.items)
    store = replace(store, items=items, categories=(Category("Tea"), Category("Salt")), shelf_length_mm=9000)
    assert search(build_model(store), SearchSettings(method)).facings[3:].tolist() == [0, 0, 0]


def test_facings_that_earn_nothing_are_left_off():
    store = worked_example()
    flat = (Category("Tea", elasticity=0.0), Category("Salt", elasticity=0.0), Category("Empty"))
    plan = search(build_model(replace(store, categories=flat, shelf_length_mm=9000)), SearchSettings())
    assert plan.facings.max() == 1


@pytest.mark.parametrize("price", [1e-4, 1e7])
def test_the_currency_does_not_matter(price):
    store = synthetic_store(5, 30)
    plan = search(build_model(store), SearchSettings())
    scaled = replace(store, items=tuple(replace(item, price=item.price * price) for item in store.items))
    other = search(build_model(scaled), SearchSettings())
    assert other.profit / price == pytest.approx(plan.profit, rel=2e-4)
    assert other.gap < 1e-3


def test_progress_is_monotone():
    seen = []
    plan = search(build_model(synthetic_store(6, 40)), SearchSettings(), SearchClock(None, seen.append))
    seen = [progress for progress in seen if progress.best is not None]
    for rising in ([p.best for p in seen], [p.fraction for p in seen], [-p.upper_bound for p in seen]):
        assert (np.diff(rising) >= -1e-9).all()
    assert (seen[-1].fraction, seen[-1].best) == (1, pytest.approx(plan.profit))


def test_only_a_guide_for_placing_is_searched_roughly(monkeypatch):
    model = build_model(synthetic_store(12, 30))
    full = search(model, SearchSettings())
    monkeypatch.setattr(strip, "_GUIDE_GAP", 0.01)
    rough = search(model, SearchSettings(), as_guide=True)
    assert rough.search.generations < full.search.generations and full.gap < rough.gap < 0.01
    assert rough.profit <= full.upper_bound and rough.upper_bound >= full.profit
    assert search(model, SearchSettings(generations=500), as_guide=True).search.generations == full.search.generations
