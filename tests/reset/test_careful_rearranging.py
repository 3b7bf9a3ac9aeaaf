"""Careful planning that may move things about keeps groups whole, and moves no pack to where it may be too tall."""

from collections import Counter
from dataclasses import replace

import pytest

from shelfplanner import SearchSettings, Section, optimise
from shelfplanner.store.values import Board, Item
from tests.helpers.layout_checker import misfits
from tests.helpers.shelved_stores import shelved
from tests.helpers.tidy_shops import HEADROOM_MM, PACKS, in_pieces, tidy_shop


def rearranged(store, **asked):
    return optimise(store, SearchSettings(cores=1, **asked))


def moved(plan):
    today = {(run.sku, run.board) for run in plan.store.positions}
    return [run for run in plan.placements if (run.sku, run.board) not in today]


@pytest.mark.parametrize("seed", range(5))
def test_sub_categories_brands_and_items_stay_in_one_piece_though_packs_move(seed):
    plan = rearranged(tidy_shop(seed))
    assert moved(plan) and plan.profit > plan.current_profit and misfits(plan) == []
    assert in_pieces(plan, "sub_category") == in_pieces(plan, "sub_category", "brand") == []
    assert max(Counter(run.sku for run in plan.placements).values()) == 1


def test_literal_planning_would_break_them_up():
    assert in_pieces(rearranged(replace(tidy_shop(0), planning="literal")), "sub_category")


@pytest.mark.parametrize("seed", range(3))
def test_without_heights_no_pack_leaves_the_shelves_of_its_kind(seed):
    assert moved(rearranged(tidy_shop(seed, measured=False))) == []


def test_the_shelves_heights_alone_let_a_pack_move_to_a_taller_one():
    store = tidy_shop(0, bays=4)
    plan = rearranged(replace(store, items=tuple(replace(item, height_mm=None) for item in store.items)))
    assert moved(plan)
    assert all(PACKS[int(run.sku[2]) - 1][2] <= PACKS[run.shelf - 1][2] + HEADROOM_MM for run in moved(plan))


def test_a_line_that_must_come_in_joins_its_kind_and_brand():
    store = tidy_shop(2, measured=False)
    new = Item("new", "Category 2", 68, 2.0, cost=1.0, units_sold=3.0, brand="Arlo", sub_category="Kind 4")
    plan = rearranged(replace(store, items=(*store.items, replace(new, current_facings=0, min_facings=1))))
    assert [run.board for run in moved(plan)] == [("A", 2, 4)]
    assert in_pieces(plan, "sub_category", "brand") == []


def test_the_record_says_what_ran_and_why_it_ended():
    record = rearranged(tidy_shop(0), section=Section(bays=(("A", 1),))).search
    assert (record.method, record.stopped_by) == ("annealing", "schedule")


@pytest.mark.parametrize("section", [None, Section(bays=(("A", 4),))])
def test_an_empty_bay_is_filled(section):
    store = tidy_shop(1)
    bay = [Board("A", 4, shelf, 1000, 300) for shelf in range(1, 5)]
    plan = rearranged(shelved(store, (*store.boards, *bay)), section=section)
    assert any(run.bay == 4 for run in plan.placements) and misfits(plan) == []
