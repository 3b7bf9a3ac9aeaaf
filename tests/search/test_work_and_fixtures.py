"""The price on work and the fixtures' lengths, against brute force and HiGHS."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from shelfplanner import NoFeasiblePlan, SearchSettings, load_store
from shelfplanner.demand.model import build_model
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.memetic import proof
from shelfplanner.search.problem import net_profit
from shelfplanner.search.strip import search
from shelfplanner.store.values import Board, Category
from tests.helpers.shared_files import shared_file
from tests.helpers.stores import feasible_plans, random_store, worked_example
from tests.helpers.synthetic import odd_store, synthetic_store, with_fixtures

seeds = st.integers(0, 10**6)


def fitting(model, plans):
    fits = np.ones(len(plans), dtype=bool)
    for limit in model.fixture_limits:
        fits &= plans @ (model.width * limit.items) <= limit.length_mm
    return fits


def small_case(seed):
    """A model with a price on work and often fixtures, a limit on changes, and every legal plan's net profit."""
    rng = random.Random(seed)
    store = random_store(seed)
    model = build_model(with_fixtures(store, rng.choice([0, 0.5]), seed) if rng.random() < 0.7 else store)
    plans, profits = feasible_plans(model)
    legal, most = fitting(model, plans), None
    if model.current_facings is not None:
        model, most = replace(model, change_cost=rng.choice([0, 0.3, 3, 30])), rng.choice([None, None, 2])
        changes = (plans != model.current_facings).sum(axis=1)
        profits, legal = profits - model.change_cost * changes, legal & (changes <= (99 if most is None else most))
    return model, most, profits[legal]


@settings(max_examples=200)
@given(seeds)
def test_the_plan_is_the_optimum_and_only_an_impossible_store_is_refused(seed):
    model, most, profits = small_case(seed)
    if not len(profits):
        with pytest.raises(NoFeasiblePlan):
            search(model, SearchSettings(max_changes=most))
        return
    plan = search(model, SearchSettings(max_changes=most))
    assert fitting(model, plan.facings[None]).all()
    assert net_profit(model, plan.facings) == pytest.approx(profits.max(), abs=1e-7)


@settings(max_examples=120)
@given(seeds, st.sampled_from([False, False, True]))
def test_the_bound_that_large_stores_get_holds(seed, prove):
    model, most, profits = small_case(seed)
    assume(len(profits))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(proof, "_SMALL_STORE", 0)
        plan = search(model, SearchSettings(max_changes=most, generations=1, population=2, prove=prove))
    assert plan.search.upper_bound >= profits.max() - 1e-6
    assert not prove or plan.search.upper_bound <= profits.max() + 1e-4 * abs(profits.max()) + 1e-5


@pytest.mark.parametrize("method", ["tuned", "published"])
def test_noise_on_an_optimal_shelf_is_not_worth_the_work(method):
    store = synthetic_store(6, 30)
    best, noise = search(build_model(store), SearchSettings()), np.random.default_rng(1).lognormal(0, 0.05, 180)
    items = tuple(
        replace(item, current_facings=int(facings), base_demand=item.base_demand * factor)
        for item, facings, factor in zip(store.items, best.facings, noise, strict=True)
    )
    model = build_model(replace(store, items=items))
    assert search(model, SearchSettings()).changes.count > 10
    assert search(replace(model, change_cost=0.1 * best.profit / 180), SearchSettings(method)).changes.count == 0


@pytest.mark.parametrize("mixed", [0, 0.3])
@pytest.mark.parametrize("change_cost", [0, 0.2])
def test_a_middling_store_is_proven_within_a_thousandth(mixed, change_cost):
    model = replace(build_model(with_fixtures(synthetic_store(12, 30), mixed)), change_cost=change_cost)
    plan = search(model, SearchSettings())
    assert fitting(model, plan.facings[None]).all() and plan.gap < 1e-3
    free = search(replace(model, store=replace(model.store, boards=())), SearchSettings())
    assert not fitting(model, free.facings[None]).all()


@pytest.mark.parametrize("seed", [6, 89])
def test_one_category_on_several_fixtures_gets_a_good_plan(seed):
    # No layout that is best at the prices fits every fixture. With seed 89, the category is at its minimum width too.
    assert search(build_model(with_fixtures(odd_store(seed)[0], 0.3, seed)), SearchSettings()).gap < 1e-2


def test_replanning_notices_a_new_price_on_work_and_a_shorter_fixture():
    store = with_fixtures(synthetic_store(8, 20), 0.2)
    shorter = replace(store, boards=tuple(replace(b, width_mm=b.width_mm * 19 // 20) for b in store.boards))
    plain = build_model(replace(store, boards=()))
    plan = None
    for model in (plain, replace(plain, change_cost=0.3), plain, build_model(store), build_model(shorter), plain):
        fresh, plan = search(model, SearchSettings()), search(model, SearchSettings(), start=plan)
        assert plan.search.upper_bound >= net_profit(model, fresh.facings) - 1e-9
        assert net_profit(model, plan.facings) == pytest.approx(net_profit(model, fresh.facings), rel=1e-3)


def test_the_sample_with_a_chiller_reaches_its_two_strips():
    plan = search(build_model(load_store(shared_file("stores/study-fixtures.xlsx"))), SearchSettings())
    assert 10_015.34 * (1 - 1e-4) <= plan.profit <= plan.upper_bound <= 10_015.34 * (1 + 1e-4)


def test_a_fixture_that_is_too_short_is_named_with_its_numbers():
    store = worked_example()
    boards = (Board("A", 1, 1, 600, 300, 400), Board("A", 1, 2, 100, 300, 400, fixture="chilled"))
    store = replace(store, boards=boards, categories=(Category("Tea", 200, fixture="chilled"), Category("Salt")))
    with pytest.raises(NoFeasiblePlan, match=r"“chilled” need at least 21.1 cm, but it has 10 cm.* of Tea"):
        narrowest_plan(build_model(store))


@pytest.mark.parametrize("method", ["tuned", "published"])
def test_a_run_cut_short_still_keeps_the_fixtures(method):
    model = build_model(with_fixtures(synthetic_store(6, 40), 0.3))
    plan = search(model, SearchSettings(method), SearchClock(should_stop=lambda: True))
    assert fitting(model, plan.facings[None]).all()
