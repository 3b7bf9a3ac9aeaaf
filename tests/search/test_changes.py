"""A limit on changes: exact on small stores, and honest when today's shelves break a rule."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from shelfplanner import InputError, NoFeasiblePlan, SearchSettings, load_store
from shelfplanner.demand.model import build_model
from shelfplanner.search.change_curve import gain_curve
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.memetic import proof
from shelfplanner.search.repair import repaired_plan
from shelfplanner.search.strip import search
from tests.helpers.shared_files import expected_for, shared_file
from tests.helpers.stores import feasible_plans, random_store, worked_example
from tests.helpers.synthetic import synthetic_store


def fewest_changes(model):
    return (repaired_plan(model, narrowest_plan(model), SearchClock()) != model.current_facings).sum()


def changes(plan):
    return int((plan.facings != plan.model.current_facings).sum())


@pytest.mark.parametrize(("most", "profit"), [(2, 82.206453), (3, 89.457120), (6, 97.965017)])
def test_the_worked_example(most, profit):
    plan = search(build_model(worked_example()), SearchSettings(max_changes=most))
    assert plan.profit == pytest.approx(profit, abs=1e-6)


@given(st.integers(0, 10**6), st.integers(0, 4))
def test_it_agrees_with_brute_force(seed, most):
    model = build_model(random_store(seed))
    plans, profits = feasible_plans(model)
    assume(len(plans) and model.current_facings is not None)
    counts = (plans != model.current_facings).sum(axis=1)
    assert fewest_changes(model) == counts.min()
    if counts.min() > most:
        with pytest.raises(NoFeasiblePlan, match=f"Allow at least {counts.min()},"):
            search(model, SearchSettings(max_changes=most))
        return
    best = profits[counts <= most].max()
    plan = search(model, SearchSettings(max_changes=most))
    assert changes(plan) <= most
    assert plan.profit == pytest.approx(best, abs=1e-7)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "_SMALL_STORE", 0)
        assert search(model, SearchSettings(max_changes=most, generations=1)).upper_bound >= best - 1e-10


def test_a_hundred_changes_to_the_study():
    plan = search(build_model(load_store(shared_file("stores/study.xlsx"))), SearchSettings(max_changes=100))
    expected = expected_for("study")
    assert changes(plan) <= 100
    assert plan.profit - plan.current_profit >= 0.98 * (expected["best_known_100_changes"] - plan.current_profit)


def test_the_curve_rises_from_the_repaired_shelves_to_the_best_plan():
    store = synthetic_store(5, 30)
    model = build_model(replace(store, shelf_length_mm=store.shelf_length_mm - 1500))
    curve = gain_curve(model)
    assert changes(curve[0]) == fewest_changes(model) > 0
    assert len(curve) >= 5 and not any(plan.broken_rules for plan in curve)
    assert (np.diff([changes(plan) for plan in curve]) > 0).all()
    assert (np.diff([plan.profit for plan in curve]) > 0).all()
    assert curve[-1].profit == pytest.approx(search(model, SearchSettings()).profit, rel=1e-3)


def test_changes_need_todays_facings():
    store = worked_example()
    store = replace(store, items=tuple(replace(item, current_facings=None) for item in store.items))
    with pytest.raises(InputError, match="Current facings"):
        search(build_model(store), SearchSettings(max_changes=2))


def test_the_published_method_gives_way_and_says_so():
    plan = search(build_model(worked_example()), SearchSettings("published", max_changes=2))
    assert (changes(plan), plan.search.method) == (2, "tuned")
    assert any("published method cannot" in warning for warning in plan.warnings)
