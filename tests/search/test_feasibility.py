"""No store with a feasible plan is refused, and every refusal gives its numbers."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner.demand.model import build_model
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.greedy import fill_greedily, profit_per_width
from shelfplanner.store.values import Category
from tests.helpers.stores import feasible_plans, random_store, worked_example
from tests.helpers.synthetic import synthetic_store


@settings(max_examples=400)
@given(st.integers(0, 10**6))
def test_it_agrees_with_brute_force(seed):
    model = build_model(random_store(seed))
    plans, _ = feasible_plans(model)
    if len(plans) == 0:
        with pytest.raises(NoFeasiblePlan):
            narrowest_plan(model)
    else:
        facings = narrowest_plan(model)
        assert broken_rules(model, facings) == ()
        assert facings @ model.width == (plans @ model.width).min()
        for hint in (facings, plans[-1], np.random.default_rng(seed).integers(0, 4, len(facings))):
            hinted = narrowest_plan(model, hint)
            assert (broken_rules(model, hinted), hinted @ model.width) == ((), facings @ model.width)
        assert broken_rules(model, fill_greedily(model, facings, profit_per_width(model))) == ()


@pytest.mark.parametrize(
    ("tea", "words"),
    [
        (Category("Tea", 600), "minimums add up to 75 cm, but the store has 70 cm"),
        (Category("Tea", 90, 100), "between 9 cm and 10 cm wide. Raise the maximum to 14 cm"),
        (Category("Tea", min_items=4), "Min items is 4, but only 3"),
        (Category("Tea", 0, 100, min_items=2), "needs 15.1 cm, but its maximum is 10 cm"),
        (Category("Tea", 100, max_items=0), "can fill only 0 cm"),
        (Category("Tea", 200, min_items=2, max_items=1), "Min items is 2, above Max items of 1"),
        (Category("Tea", 545), "need 73 cm, but the store has 70 cm"),
    ],
)
def test_a_refusal_gives_the_numbers(tea, words):
    store = worked_example()
    with pytest.raises(NoFeasiblePlan, match=words):
        narrowest_plan(build_model(replace(store, categories=(tea, store.categories[1]))))


@pytest.mark.parametrize("counts", [{"min_items": 1500}, {"max_items": 900}])
def test_a_huge_category_with_a_count_rule_needs_no_huge_table(counts):
    store = synthetic_store(1, 3000)
    model = build_model(replace(store, categories=(replace(store.categories[0], **counts),)))
    facings = narrowest_plan(model)
    assert broken_rules(model, facings) == ()
    assert facings @ model.width == model.min_width[0]
