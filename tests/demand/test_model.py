"""The profit model against the worked example and against its definitions, written out slowly."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner import evaluate, load_store
from shelfplanner.demand.model import build_model, item_refs
from shelfplanner.demand.profit import profit_of
from shelfplanner.notes import PLAIN
from shelfplanner.plan import Plan
from shelfplanner.rules.judge import broken_rules
from shelfplanner.store.values import Category, Item, Store
from tests.helpers.shared_files import expected_for, shared_file
from tests.helpers.stores import feasible_plans, random_store, worked_example

seeds = st.integers(0, 10**6)


def shares(model):
    skus = [item.sku for item in model.store.items]
    return {(skus[j], skus[i]): share for j, i, share in zip(*model.links, strict=True)}


@pytest.mark.parametrize("source", ["built", "workbook"])
def test_the_worked_example(source):
    store = worked_example() if source == "built" else load_store(shared_file("stores/tiny.xlsx"))
    model = build_model(store)
    expected = {("001", "002"): 0.25, ("001", "003"): 0.25, ("002", "001"): 0.465116,
                ("004", "005"): 0.65625, ("006", "004"): 0.525}  # fmt: skip
    assert {pair: shares(model)[pair] for pair in expected} == pytest.approx(expected, abs=1e-6)
    assert model.base_demand == pytest.approx([24.812032, 5.581395, 12, 26.364944, 9.65, 2], abs=1e-6)
    assert evaluate(store).profit == pytest.approx(66.40)
    plans, profits = feasible_plans(model)
    assert len(plans) == 461
    assert plans[profits.argmax()].tolist() == [0, 2, 3, 0, 2, 0]
    assert Plan(model, plans[profits.argmax()]).profit == pytest.approx(97.965017, abs=1e-6)


@pytest.mark.parametrize("name", ["study", "study-strong"])
def test_todays_profit_of_the_sample_stores(name):
    plan = evaluate(load_store(shared_file(f"stores/{name}.xlsx")))
    assert plan.profit == pytest.approx(expected_for(name)["current_profit"], abs=1e-5)


@given(seeds)
def test_profit_and_rules_agree_with_brute_force(seed):
    model = build_model(random_store(seed))
    plans, profits = feasible_plans(model)
    feasible = {json.dumps(plan.tolist()) for plan in plans}
    for plan, profit in list(zip(plans, profits, strict=True))[:: 1 + len(plans) // 20]:
        assert profit_of(model, plan).total == pytest.approx(profit)
        assert broken_rules(model, plan) == ()
    for plan in np.random.default_rng(seed).integers(0, 4, (30, len(model.width))):
        assert (broken_rules(model, plan) == ()) == (json.dumps(plan.tolist()) in feasible)


@given(seeds)
def test_the_estimate_keeps_the_ten_most_similar_with_ties_settled(seed):
    chance = random.Random(seed)
    items = [
        Item(str(chance.random()), "A", chance.choice([40, 50, 51, 90]), 1.0, margin_percent=10,
             units_sold=chance.choice([0, 4, 8]), stores_selling=chance.choice([None, 2]),
             brand=chance.choice(["", "x", "y"]), size=chance.choice(["", "s"]))
        for _ in range(chance.randint(2, 30))
    ]  # fmt: skip
    expected = {}
    for j in items:
        offers = []
        for i in items:
            matches = sum(getattr(i, a) == getattr(j, a) != "" for a in ("brand", "size"))
            matches += abs(i.width_mm - j.width_mm) <= max(i.width_mm, j.width_mm) / 5
            if i is not j:
                offers.append((-matches, -(1 + matches) * i.units / (i.stores_selling or 1), i.sku))
        kept = sorted(offers)[:10]
        expected |= {(j.sku, sku): 0.5 * pull / sum(k[1] for k in kept) for _, pull, sku in kept if pull}
    assert shares(build_model(Store(tuple(items), (Category("A"),), 1000))) == pytest.approx(expected)


def test_tax_comes_off_the_price_first():
    assert Item("1", "A", 10, 12.0, margin_percent=25, tax_percent=20).unit_profit == pytest.approx(2.5)
    assert Item("1", "A", 10, 12.0, cost=7.0, tax_percent=20).unit_profit == pytest.approx(3.0)


def test_sales_too_low_to_explain_are_clipped_with_a_warning():
    store = worked_example()
    items = list(store.items)
    items[1], items[2] = replace(items[1], units_sold=0.1), replace(items[2], units_sold=4000.0)
    model = build_model(replace(store, items=tuple(items)))
    assert model.base_demand[1] == 0
    assert "clipped" in str(model.warnings[0]) and "Black tea 400 g" in str(model.warnings[0])


def test_dropping_a_top_seller_is_warned_of_and_keeping_them_forbids_it():
    best = np.array([0, 2, 3, 0, 2, 0])
    (warning,) = Plan(build_model(worked_example()), best).warnings
    assert "Black tea 100 g" in warning and "Table salt 1 kg" in warning
    kept = build_model(replace(worked_example(), keep_top_sellers_percent=20))
    assert kept.min_facings.tolist() == [1, 0, 0, 1, 0, 0]
    assert Plan(kept, best).broken_rules


def test_never_stock_outranks_keep_top_sellers():
    store = worked_example()
    items = (replace(store.items[0], max_facings=0), *store.items[1:])
    assert build_model(replace(store, items=items, keep_top_sellers_percent=20)).min_facings[0] == 0


def test_a_right_to_left_name_does_not_swap_places_with_its_sku():
    store = worked_example()
    store = replace(store, items=(replace(store.items[0], name="چای"), *store.items[1:]))
    assert PLAIN.items(item_refs(store, [0, 1])) == "چای\u200e (001), Black tea 400 g (002)"


def test_careful_planning_takes_no_dead_line_for_a_top_seller():
    store = replace(worked_example(), keep_top_sellers_percent=100, planning="careful")
    dead = replace(store.items[0], units_sold=0, base_demand=None)
    assert build_model(replace(store, items=(dead, *store.items[1:]))).min_facings.tolist() == [0, 1, 1, 1, 1, 1]
