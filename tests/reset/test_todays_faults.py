"""What is wrong on today's shelves may stay wrong, but a reset never makes it worse."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from shelfplanner import NoFeasiblePlan, SearchSettings, Section, load_store, optimise
from shelfplanner.rules.fit import Fit
from shelfplanner.store.values import Board, Link
from tests.helpers.layout_checker import days_held
from tests.helpers.shared_files import shared_file
from tests.helpers.shelved_stores import pack, small_store
from tests.reset.stores import awkward_shelves, row, standing

BAY = Section(bays=(("A", 1),))
BOARD = Board("A", 1, 1, 1000, 200, 400)


def reset(store, **asked):
    return optimise(store, SearchSettings(cores=1, **asked))


def loads(store, runs):
    widths = {item.sku: item.width_mm for item in store.items}
    found = Counter()
    for run in runs:
        found[run.board] += run.facings * widths[run.sku]
    return found


@pytest.mark.parametrize("least", [1, 3])
@pytest.mark.parametrize(
    ("wrong", "board"),
    [({"height_mm": 250}, BOARD), ({"fixture": "chilled"}, BOARD), ({"category": "B"}, replace(BOARD, category="A"))],
)
def test_a_pack_that_must_stay_gains_no_facings_where_it_may_not_stand(wrong, board, least):
    items = [pack("best", demand=500.0, min_facings=least, **wrong), pack("b"), pack("c")]
    boards = [board, Board("A", 2, 1, 1000, fixture="chilled")]
    store = standing(small_store(items, boards), row(1, ("best", 0, 1), ("b", 100, 4), ("c", 500, 5)))
    assert reset(store, section=BAY).facings_by_sku["best"] == 1


def test_the_shared_store_with_a_pack_too_tall():
    assert reset(load_store(shared_file("faults/too-tall.xlsx"))).facings_by_sku["tall"] <= 1


def test_a_category_does_not_grow_into_a_gap_on_a_shelf_that_another_overfills():
    items = [pack("a", demand=500.0), pack("b", category="B")]
    store = standing(small_store(items, [BOARD]), row(1, ("a", 0, 2), ("b", 500, 9)))
    assert reset(store, section=Section(("A",))).facings_by_sku == {"a": 2, "b": 9}


def test_a_pack_that_cannot_hold_enough_is_not_cut_further():
    items = [pack("fast", demand=9000.0, depth_mm=200, min_facings=1, elasticity=0.0), pack("b", demand=50.0)]
    store = standing(small_store(items, [BOARD], min_days_of_supply=2.0), row(1, ("fast", 0, 5), ("b", 500, 5)))
    assert reset(store, section=BAY).facings_by_sku["fast"] >= 5


def test_with_few_hours_an_item_that_is_left_alone_is_not_sent_more_shoppers_than_it_holds():
    rich = replace(pack("rich", demand=4.0, depth_mm=100, min_facings=1, max_facings=1), price=9.0)
    store = small_store([rich, pack("b", demand=40.0)], [BOARD], links=(Link("b", "rich", 0.9),), period_days=7)
    store = standing(store, row(1, ("rich", 0, 1), ("b", 100, 9)))
    assert reset(store, hours=1.0).facings_by_sku["b"] == 0
    assert days_held(reset(replace(store, min_days_of_supply=3.0), hours=1.0))["rich"] >= 3


@given(st.integers(0, 10**6))
@settings(max_examples=60, deadline=None)
def test_no_shelf_gets_more_overfull_and_no_pack_gains_where_it_may_not_stand(seed):
    store = awkward_shelves(seed, overflowing=True)
    assume(store.positions)
    chance = random.Random(seed)
    section = chance.choice([None, Section((store.categories[0].name,)), Section(aisles=("B",))])
    try:
        plan = reset(store, section=section, max_changes=chance.choice([None, 2]), hours=chance.choice([None, 1.0]))
    except NoFeasiblePlan:
        assume(False)
    before = loads(store, store.positions)
    after = loads(store, plan.placements)
    fit = Fit(store)
    for board in store.boards:
        assert after[board.key] <= max(before[board.key], board.usable_mm)
        for item in (item for item in store.items if fit.misfit(item, board)):
            today, planned = (
                sum(run.facings for run in runs if (run.sku, run.board) == (item.sku, board.key))
                for runs in (store.positions, plan.placements)
            )
            assert planned <= today
