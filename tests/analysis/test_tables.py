import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.analysis.shares import cumulative_by_item, space_against_sales
from shelfplanner.analysis.tables import HEADERS, category_table, item_table, shelf_table, summary_table
from shelfplanner.analysis.trade import weekly_trade
from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from tests.helpers.plans import best_plan, placed_plan
from tests.helpers.stores import random_store, worked_example


def test_the_summary_sets_today_against_the_plan():
    table = summary_table(best_plan())
    assert table.loc["profit", ["today", "plan", "change_share"]].tolist() == pytest.approx(
        [66.4, 97.965017, 0.475377], abs=1e-6
    )
    assert table.loc["items", ["today", "plan", "difference"]].tolist() == [4, 3, -1]
    assert table.loc["facings_per_category", ["today", "plan"]].tolist() == [3.5, 3.5]
    assert table.loc["width_cm", "plan"] == 66.3


def test_without_current_facings_no_gain_is_claimed():
    store = worked_example()
    plan = best_plan(replace(store, items=tuple(replace(item, current_facings=None) for item in store.items)))
    assert summary_table(plan)[["today", "difference", "change_share"]].isna().all(axis=None)
    assert not shelf_table(plan)["new"].any()


def test_a_category_row_has_its_bounds_range_and_shares():
    tea = category_table(best_plan()).iloc[0]
    columns = ["category", "items_offered", "min_width_cm", "max_width_cm", "width_cm", "items", "facings"]
    assert tea[columns].tolist() == ["Tea", 3, 20, 50, 49.3, 2, 5]
    assert (tea["average_facings"], tea["space_share"]) == pytest.approx((2.5, 493 / 663))


def test_the_shelf_list_follows_the_walk_and_counts_from_the_left():
    table = shelf_table(placed_plan())
    assert table[["aisle", "bay", "shelf", "position", "sku", "facings", "capacity", "new"]].to_numpy().tolist() == [
        ["Z", 1, 1, 1, "003", 3, 24, True],
        ["Z", 1, 1, 2, "002", 1, 8, False],
        ["Z", 1, 2, 1, "002", 1, 8, False],
        ["A", 1, 1, 1, "005", 2, 16, False],
    ]


def test_without_shelves_each_category_is_one_run():
    rows = shelf_table(best_plan())[["category", "position", "x_cm", "sku"]].to_numpy().tolist()
    assert rows == [["Tea", 1, 0, "002"], ["Tea", 2, 28, "003"], ["Salt", 1, 0, "005"]]


@given(st.integers(0, 10**6))
def test_every_table_adds_up_to_the_plan(seed):
    model = build_model(random_store(seed))
    plan = Plan(model, np.random.default_rng(seed).integers(0, 3, len(model.width)))
    categories, items, shelves = category_table(plan), item_table(plan), shelf_table(plan)
    for table in (categories, items):
        assert table["profit"].sum() == pytest.approx(plan.profit)
        assert (table["direct_profit"] + table["substitution_profit"]).tolist() == pytest.approx(
            table["profit"].tolist()
        )
        assert table["width_cm"].sum() == pytest.approx(plan.width_mm / 10)
    assert categories["facings"].sum() == items["facings"].sum() == shelves["facings"].sum() == plan.facings.sum()
    assert {*categories, *items, *shelves, *summary_table(plan)} <= set(HEADERS)
    running = cumulative_by_item(plan)
    if plan.profit > 1e-6:
        assert running.iloc[-1][["space_so_far", "profit_so_far"]].tolist() == pytest.approx([1, 1])
    elif plan.profit < -1e-6:
        assert all(map(math.isnan, running["profit_so_far"]))
    for by in ("category", "brand", "supplier"):
        groups = space_against_sales(plan, by)
        assert groups["width_cm"].sum() == pytest.approx(plan.width_mm / 10)
        assert groups["weekly_takings"].sum() == pytest.approx(weekly_trade(plan).takings)


def test_cumulative_shares_start_with_the_largest():
    plan = best_plan()
    items = cumulative_by_item(plan)
    assert items["name"].tolist() == ["Green tea 100 g", "Black tea 400 g", "Sea salt 500 g"]
    assert items["profit_share"].is_monotonic_decreasing


def test_shelves_that_were_never_scanned_have_no_width_and_use_none():
    store = worked_example()
    items = tuple(replace(item, elsewhere=item.category == "Salt") for item in store.items)
    plan = Plan(build_model(replace(store, items=items, shelf_length_mm=500)), [0, 2, 3, 2, 1, 0])
    assert summary_table(plan).loc["width_cm", ["today", "plan"]].tolist() == [38, 49.3]
    salt = category_table(plan).iloc[1]
    assert salt[["width_cm", "today_width_cm", "space_share"]].isna().all() and salt["profit"] > 0


def test_no_more_shelf_is_used_than_there_is():
    plan = Plan(build_model(replace(worked_example(), shelf_length_mm=400)), [0, 2, 3, 0, 2, 0])
    assert summary_table(plan).loc["width_cm", ["today", "plan"]].tolist() == [40, 40] and plan.violations


def test_a_supplier_spelt_in_two_cases_is_one():
    store = worked_example()
    items = tuple(replace(item, supplier=("Acme", "ACME ")[n % 2]) for n, item in enumerate(store.items))
    table = space_against_sales(best_plan(replace(store, items=items)), "supplier")
    assert table[["name", "space_share", "takings_share"]].to_numpy().tolist() == [["Acme", 1, 1]]
