"""Every worth that rests on re-planning, against brute force."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import optimise
from shelfplanner.advice import cost_to_keep, explain, space_worth, with_categories, with_length
from shelfplanner.advice.space import loosened_store
from shelfplanner.advice.variants import with_item_kept
from shelfplanner.demand.model import build_model
from shelfplanner.errors import Cancelled, NoFeasiblePlan
from shelfplanner.plan import Plan
from shelfplanner.settings import SearchSettings, Section
from shelfplanner.store.values import Board
from tests.helpers.stores import feasible_plans, random_store, worked_example


def best(store):
    profits = feasible_plans(build_model(store))[1]
    return profits.max() if len(profits) else None


def any_plan(store):
    """Seldom the best, so a worth measured from it would be wrong."""
    model = build_model(store)
    plans = feasible_plans(model)[0]
    return Plan(model, plans[0]) if len(plans) else None


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_the_cost_to_keep_is_the_difference_of_two_optima(seed):
    store = random_store(seed, 5)
    plan, item = any_plan(store), store.items[seed % len(store.items)]
    if plan is None or item.max_facings == 0:
        return
    kept = best(with_item_kept(store, item.sku))
    if kept is None:
        with pytest.raises(NoFeasiblePlan):
            cost_to_keep(plan, item.sku)
    else:
        assert cost_to_keep(plan, item.sku).cost == pytest.approx(best(store) - kept, abs=1e-6)


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_each_gain_from_space_is_real_and_no_width_bound_that_pays_is_missed(seed):
    store = random_store(seed, 5)
    if (plan := any_plan(store)) is None:
        return
    found, now = space_worth(plan), best(store)
    assert found.metre_gain == pytest.approx(best(with_length(store, store.shelf_length_mm + 1000)) - now, abs=1e-6)
    for bound in found.bounds:
        assert bound.gain == pytest.approx(best(loosened_store(store, bound)) - now)
    gains = [bound.gain for bound in found.bounds]
    assert gains == sorted(gains, reverse=True)
    listed = {(bound.category, bound.limit) for bound in found.bounds}
    for each in store.categories:
        for limit, value in (("min_width", 0), ("max_width", (each.max_width_mm or 10**6) + 1000)):
            if best(with_categories(store, {each.name: {f"{limit}_mm": value}})) > now + 0.01:
                assert (each.name, limit) in listed


def test_a_limit_on_changes_holds_on_both_sides_of_the_comparison():
    plan = Plan(build_model(worked_example()), np.array([0, 2, 3, 0, 2, 0]))
    keep_cost = cost_to_keep(plan, "006", SearchSettings(max_changes=2))
    assert keep_cost.baseline.profit == pytest.approx(82.206453)
    assert (keep_cost.plan.facings != plan.model.current_facings).sum() <= 2
    assert keep_cost.plan.facings[5] > 0


def test_a_stopped_search_quotes_nothing():
    plan = any_plan(replace(worked_example(), shelf_length_mm=600))
    with pytest.raises(Cancelled):
        space_worth(plan, should_stop=lambda: True)


def test_no_worth_counts_on_an_item_that_fits_no_board():
    store = with_categories(worked_example(), {"Tea": {"max_width_mm": 300}})
    tall = replace(store.items[2], height_mm=500)
    boards = (Board("A", 1, 1, 700, height_mm=300),)
    plan = optimise(replace(store, items=(*store.items[:2], tall, *store.items[3:]), boards=boards))
    found = space_worth(plan)
    assert found.bounds
    assert not any(each.facings[2] for each in (found.metre_plan, *(bound.plan for bound in found.bounds)))
    assert explain(plan, "003").reason == "fits nowhere"
    with pytest.raises(NoFeasiblePlan, match="fits on no shelf"):
        cost_to_keep(plan, "003")


def test_no_worth_counts_on_changing_a_pinned_item():
    store = replace(worked_example(), boards=(Board("A", 1, 1, 700),))
    plan = optimise(store)
    plan = replace(plan, placements=tuple(replace(each, pinned=each.sku == "003") for each in plan.placements))
    assert cost_to_keep(plan, "001").plan.facings[2] == space_worth(plan).metre_plan.facings[2] == plan.facings[2] > 0
    assert explain(plan, "003").reason == "pinned"


@pytest.mark.parametrize("section", [None, Section(categories=("Tea",))])
def test_one_more_metre_may_be_of_whichever_fixture_is_full(section):
    store = worked_example()
    categories = tuple(
        replace(each, min_width_mm=None, max_width_mm=None, fixture="chilled" if each.name == "Tea" else "")
        for each in store.categories
    )
    boards = (Board("A", 1, 1, 400, fixture="chilled"), Board("A", 2, 1, 300))
    plan = optimise(replace(store, categories=categories, boards=boards), SearchSettings(section=section))
    found = space_worth(plan)
    tea = plan.model.members[0]
    assert found.metre_gain > 0
    assert found.metre_plan.facings[tea] @ plan.model.width[tea] > 400
