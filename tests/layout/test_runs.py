"""Placing as a part of Optimise: seeds, progress, Stop, and starting from an earlier plan."""

import random
from dataclasses import replace
from functools import cache

import pytest

from shelfplanner import SearchSettings, optimise
from shelfplanner.layout.geometry import walk
from shelfplanner.store.values import Board
from tests.helpers import layout_checker as checker
from tests.helpers.large_store import large_store
from tests.helpers.shelved_stores import grocery, pack, shelved, small_store, standard_boards


@cache
def first_plan():
    return optimise(grocery())


def share_left_on_its_board(before, after):
    was = {(place.sku, *walk.board_key(place)) for place in before.placements}
    stocked = {sku for sku, *_ in was}
    stayed = [(place.sku, *walk.board_key(place)) in was for place in after.placements if place.sku in stocked]
    return sum(stayed) / len(stayed)


def test_the_walk_follows_the_tables_aisles_and_the_bays_numbers():
    keys = [("Z", 10, 1), ("A", 1, 2), ("Z", 2, 1), ("A", 1, 1)]
    store = small_store([pack("a")], [Board(*key, 500) for key in keys])
    assert [walk.board_key(board) for board in walk.boards(store)] == [keys[2], keys[0], keys[3], keys[1]]


def test_the_same_seed_gives_the_same_layout():
    assert optimise(grocery()).placements == first_plan().placements
    assert optimise(grocery(), SearchSettings(seed=2)).placements != first_plan().placements


def test_the_run_tells_of_the_plan_as_placed():
    heard = []
    plan = optimise(grocery(), on_progress=heard.append)
    assert heard[-1].phase == "placing"
    assert heard[-1].seconds <= plan.search.seconds
    seconds, profits = zip(*plan.search.history, strict=True)
    assert list(seconds) == sorted(seconds)
    assert list(profits) == sorted(profits)
    assert (seconds[-1], profits[-1]) == (plan.search.seconds, plan.profit)
    assert plan.search.stopped_by != "proof"


@pytest.mark.parametrize("phase", ["searching", "placing"])
def test_stop_leaves_a_plan_that_fits(phase):
    first_plan()
    heard = set()
    plan = optimise(grocery(), on_progress=lambda now: heard.add(now.phase), should_stop=lambda: phase in heard)
    assert plan.search.stopped_by == "stop"
    assert checker.misfits(plan) == checker.broken(plan) == []


def test_a_time_limit_leaves_a_plan_that_fits():
    plan = optimise(grocery(), SearchSettings(time_limit=1e-4))
    assert plan.search.stopped_by == "time limit"
    assert checker.misfits(plan) == checker.broken(plan) == []


def test_optimising_again_loses_nothing_and_moves_little():
    again = optimise(grocery(), SearchSettings(seed=2), start=first_plan())
    assert again.profit >= first_plan().profit
    assert share_left_on_its_board(first_plan(), again) >= 0.97


def test_optimising_again_under_a_limit_on_changes_never_earns_less():
    store, plan, profits = large_store(), None, []
    for limit in (200, 200, 200, 100):
        plan = optimise(store, SearchSettings(max_changes=limit), start=plan)
        assert checker.misfits(plan) == checker.broken(plan) == []
        assert (plan.facings != plan.model.current_facings).sum() <= limit
        profits.append(plan.profit)
    assert profits[:3] == sorted(profits[:3])


def test_items_stay_on_their_boards_when_sales_shift():
    store, chance = grocery(), random.Random(1)
    items = [replace(item, base_demand=item.base_demand * chance.lognormvariate(0, 0.3)) for item in store.items]
    store = replace(store, items=(*items[1:], pack("new", category="Category 2", demand=30.0)))
    reset, fresh = optimise(store, start=first_plan()), optimise(store)
    assert checker.misfits(reset) == []
    assert reset.facings_by_sku["new"] > 0
    assert reset.profit >= 0.99 * fresh.profit
    assert share_left_on_its_board(first_plan(), reset) >= 0.9 > share_left_on_its_board(first_plan(), fresh)


def test_a_new_order_of_categories_outranks_the_earlier_plan():
    store = grocery()
    plan = optimise(replace(store, categories=store.categories[::-1]), start=first_plan())
    assert checker.bays_out_of_order(plan) == []


def test_new_bays_are_used():
    plan = optimise(shelved(grocery(), standard_boards(3, "AB")), start=first_plan())
    assert plan.width_mm > 0.97 * plan.store.shelf_length_mm
    assert checker.blocks(plan).total() <= 7
