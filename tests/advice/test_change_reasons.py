"""Every change has a reason in the shop's words, and a refused change is not made again."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import NoFeasiblePlan, load_store, optimise, write_plan
from shelfplanner.advice.change_reasons import change_reasons
from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.refusing import with_refusal, without_refusals
from shelfplanner.store.values import Category, Item, Store
from tests.helpers.resets import weekly_history
from tests.helpers.stores import random_store, worked_example


def test_reasons_quote_the_till():
    weeks = {
        "Slow": [0, 0, 0, 0, 0, 0, 1, 0],
        "Gone": [30, 30, 0, 0, 0, 0, 0, 0],
        "Fast": [50] * 8,
        "New": [0, 0, 0, 0, 0, 9, 9, 9],
    }
    items = tuple(
        Item(name, "Tea", 80, 2.0, name, 25, units_sold=sum(units) / 8, current_facings=int(name != "New"))
        for name, units in weeks.items()
    )
    history = weekly_history(weeks, np.array([*weeks.values()]))
    store = Store(items, (Category("Tea"),), 240, history=history, planning="careful")
    assert {sku: str(why) for sku, why in change_reasons(Plan(build_model(store), [0, 0, 2, 1])).items()} == {
        "Slow": "Sold 1 in 8 weeks; makes room for New",
        "Gone": "None sold in 6 weeks",
        "Fast": "Sold 400 in 8 weeks; fills the gap that Gone leaves",
        "New": "Sold 27 in 3 weeks; it has no place yet",
    }


def test_a_figure_that_no_till_gave_is_called_expected_and_a_limit_is_named():
    store = worked_example()
    store = replace(store, items=(replace(store.items[0], max_facings=2), *store.items[1:]))
    reasons = change_reasons(Plan(build_model(store), [2, 2, 3, 0, 2, 0]))
    assert str(reasons["001"]) == "Sold 40 in a week; Max facings is 2"
    assert str(reasons["003"]).startswith("Expected to sell ")


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.sampled_from(["literal", "careful"]))
def test_every_change_has_a_reason_and_can_be_refused(seed, planning):
    store = replace(random_store(seed), planning=planning)
    try:
        plan = optimise(store)
        if plan.today is None or not plan.changes.count:
            return
        assert change_reasons(plan).keys() == plan.changes.by_sku.keys()
        assert all(map(str, change_reasons(plan).values()))
        change = plan.changes.changes[seed % plan.changes.count]
        draft = with_refusal(draft_of(store), change.sku, change.kind)
        facings = optimise(build_store(draft)).facings_by_sku[change.sku]
    except NoFeasiblePlan:
        return
    assert (facings - change.facings_before) * (change.facings_after - change.facings_before) <= 0
    assert without_refusals(draft, [change.sku]) == draft_of(store)


@pytest.mark.parametrize(("changes", "least", "most"), [(["out"], 3, 12), (["more"], 0, 3), (["out", "more"], 3, 3)])
def test_a_refusal_survives_the_workbook(tmp_path, changes, least, most):
    draft = draft_of(worked_example())
    for change in changes:
        draft = with_refusal(draft, "001", change)
    write_plan(optimise(build_store(draft)), tmp_path / "plan.xlsx")
    model = build_model(load_store(tmp_path / "plan.xlsx"))
    assert (model.min_facings[0], model.max_facings[0]) == (
        least,
        min(most, build_model(worked_example()).max_facings[0]),
    )
