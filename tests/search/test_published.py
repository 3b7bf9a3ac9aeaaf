"""The paper's method keeps every rule, however tight, and comes as near as the paper's approach allows."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from shelfplanner import SearchSettings, load_store
from shelfplanner.demand.model import build_model
from shelfplanner.demand.profit import profit_of
from shelfplanner.jit.rng import new_rng
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.problem import search_problem_of
from shelfplanner.search.published.operators import cross_and_mutate, hill_climb, random_start
from shelfplanner.search.strip import search
from tests.helpers.shared_files import expected_for, shared_file
from tests.helpers.stores import feasible_plans, random_store, worked_example
from tests.helpers.synthetic import synthetic_store


@given(st.integers(0, 10**6))
def test_every_operator_keeps_every_rule_and_counts_profit_truly(seed):
    model = build_model(random_store(seed))
    assume(len(feasible_plans(model)[0]))
    problem, rng = search_problem_of(model, narrowest_plan(model)), new_rng(seed)
    for _ in range(10):
        first_parent, second_parent = (
            random_start(problem.tables, problem.limits, problem.narrowest, rng) for _ in range(2)
        )
        child = cross_and_mutate(problem.tables, problem.limits, first_parent, second_parent, rng)
        improved = child.copy()
        profit = hill_climb(problem.tables, problem.limits, improved, rng)
        assert [broken_rules(model, problem.in_model_order(plan)) for plan in (first_parent, child, improved)] == [
            ()
        ] * 3
        assert profit == pytest.approx(profit_of(model, problem.in_model_order(improved)).total, abs=1e-9)
        assert profit >= profit_of(model, problem.in_model_order(child)).total - 1e-9


def test_it_solves_the_worked_example_and_claims_no_bound():
    plan = search(build_model(worked_example()), SearchSettings("published"))
    assert plan.facings.tolist() == [0, 2, 3, 0, 2, 0]
    assert (plan.upper_bound, plan.search.stopped_by) == (None, "stagnation")


def test_a_seed_repeats_its_plan():
    model = build_model(synthetic_store(5, 30))
    first, again, other = (search(model, SearchSettings("published", seed, generations=4)) for seed in (1, 1, 2))
    assert np.array_equal(first.facings, again.facings)
    assert not np.array_equal(first.facings, other.facings)
    assert (first.search.generations, first.search.stopped_by) == (4, "generations")


@pytest.mark.parametrize("name", ["awkward", "aalto-small", "aalto-large"])
def test_it_ends_within_two_percent(name):
    plan = search(build_model(load_store(shared_file(f"stores/{name}.xlsx"))), SearchSettings("published"))
    assert plan.profit >= 0.98 * expected_for(name)["best_known"]


def test_proving_its_plan_gives_a_bound():
    plan = search(build_model(worked_example()), SearchSettings("published", prove=True))
    assert plan.upper_bound == pytest.approx(97.965017, abs=1e-6)
