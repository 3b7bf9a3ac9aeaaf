import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.advice.sell_through import sell_through_table
from shelfplanner.analysis.changes import change_table
from shelfplanner.analysis.tables import HEADERS
from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from tests.helpers.plans import best_plan, placed, placed_plan, reset_plan, shelved_store, standing
from tests.helpers.stores import random_store


def rows(table, *columns):
    return [tuple(row) for row in table[list(columns)].astype(object).fillna("").to_numpy()]


def test_each_category_starts_with_what_comes_off():
    assert rows(change_table(best_plan()), "change", "sku", "today_facings", "facings") == [
        ("Take off", "001", 3, 0),
        ("More facings", "002", 1, 2),
        ("Bring in", "003", 0, 3),
        ("Take off", "004", 2, 0),
        ("More facings", "005", 1, 2),
    ]


def test_with_no_known_place_an_item_comes_off_where_its_category_begins():
    table = change_table(placed_plan())
    assert rows(table, "sku", "aisle", "bay", "shelf") == [
        ("001", "Z", 1, ""),
        ("003", "Z", 1, 1),
        ("002", "Z", 1, 1),
        ("004", "A", 1, ""),
        ("005", "A", 1, 1),
    ]
    assert not table["moved"].any()
    assert set(table) <= set(HEADERS)


def test_todays_positions_give_moves_and_the_places_to_clear():
    assert rows(change_table(reset_plan()), "sku", "aisle", "bay", "shelf", "moved", "from_bay") == [
        ("001", "Z", 1, 2, False, 1),
        # It spreads to a second board, but leaves none.
        ("002", "Z", 1, 1, False, ""),
        ("003", "Z", 1, 1, False, ""),
        ("004", "A", 2, 1, False, 2),
        ("005", "A", 1, 1, True, 2),
    ]


def test_an_item_on_two_shelves_is_listed_with_both():
    places = dict(rows(change_table(reset_plan()), "sku", "places"))
    assert (places["002"], places["003"]) == ("1 at aisle Z, bay 1, shelf 1; 1 at aisle Z, bay 1, shelf 2", "")


def test_the_table_has_the_comparisons_slides_and_strays():
    store = standing(shelved_store(), ("001", "Z", 1, 1, 0, 2), ("gone", "Z", 1, 1, 200, 1))
    table = change_table(placed(store, ("001", "Z", 1, 1, 90, 2)))
    assert rows(table, "change", "sku", "shelf") == [("Take off", "gone", 1), ("Slide", "001", 1)]


def test_stock_to_sell_through_is_what_todays_shelf_holds():
    # Four deep and two high on each facing.
    assert sell_through_table(reset_plan()).round(2).to_numpy().tolist() == [
        ["001", 24, 40, 0.6],
        ["004", 16, 30, 0.53],
    ]
    assert sell_through_table(best_plan())["capacity"].isna().all()


@given(st.integers(0, 10**6))
def test_doing_the_changes_turns_today_into_the_plan(seed):
    model = build_model(random_store(seed))
    plan = Plan(model, np.random.default_rng(seed).integers(0, 3, len(model.width)))
    table = change_table(plan)
    if plan.today is None:
        assert table.empty
    else:
        assert plan.today.facings_by_sku | dict(rows(table, "sku", "facings")) == plan.facings_by_sku
        assert len(table) == (plan.facings != plan.today.facings).sum()
