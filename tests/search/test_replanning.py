"""Nothing remembered from the last search may outlive the edit that made it untrue."""

import random
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from shelfplanner import NoFeasiblePlan, SearchSettings
from shelfplanner.demand.model import build_model
from shelfplanner.search.strip import search
from tests.helpers.edits import EDITS
from tests.helpers.synthetic import synthetic_store


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.lists(st.sampled_from(sorted(EDITS)), min_size=1, max_size=2), st.booleans())
def test_replanning_matches_a_fresh_run_and_its_bound_holds(seed, edits, linked):
    store, rng = synthetic_store(6, 12, across=0.1 * linked, seed=seed), random.Random(seed)
    plan = search(build_model(store), SearchSettings())
    for edit in edits:
        store = EDITS[edit](store, rng)
        try:
            fresh = search(build_model(store), SearchSettings())
        except NoFeasiblePlan:
            assume(False)
        plan = search(build_model(store), SearchSettings(), start=plan)
        assert plan.upper_bound >= fresh.profit - 1e-9
        assert fresh.upper_bound >= plan.profit - 1e-9
        assert plan.profit == pytest.approx(fresh.profit, rel=2e-3)
        assert plan.search.history[-1][1] == pytest.approx(plan.profit)


def test_an_edit_needs_fewer_generations_than_a_fresh_run():
    store = synthetic_store(20, 25)
    first = search(build_model(store), SearchSettings())
    again = search(build_model(store), SearchSettings(), start=first)
    assert again.search.generations < first.search.generations / 2
    assert again.profit >= first.profit - 1e-9


def test_a_saved_plan_without_memory_is_still_a_start():
    model = build_model(synthetic_store(8, 25))
    first = search(model, SearchSettings())
    again = search(model, SearchSettings(generations=1), start=replace(first, warm_start=None))
    assert again.profit >= first.profit - 1e-9
