"""The judge sees a plan's placements and boards, not only its facings."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import evaluate
from shelfplanner.rules.room import GapTooNarrow
from shelfplanner.rules.standing import FitsNowhere, Misplaced, PlacesDisagree, StockedWithoutRoom
from shelfplanner.store.positions import RunsOverlap, ShelfOverflows
from shelfplanner.store.values import Board
from tests.helpers.layout_checker import broken, misfits
from tests.helpers.shelved_stores import pack, small_store
from tests.reset.stores import awkward_shelves, row, standing

BOARDS = [Board("A", 1, 1, 500, 300, 400), Board("A", 1, 2, 500, 150, 400, blocked_from_mm=300, blocked_width_mm=50)]
STORE = small_store([pack("a", height_mm=200), pack("b"), pack("c")], BOARDS, finger_gap_mm=10)


def kinds(notes):
    return [type(note) for note in notes]


@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        (row(1, ("a", 0, 2), ("b", 210, 2)), []),
        (row(1, ("a", 0, 3), ("b", 0, 3)), [ShelfOverflows]),
        (row(1, ("a", 0, 2), ("b", 150, 2)), [RunsOverlap]),
        (row(1, ("a", 450, 1)), [RunsOverlap]),
        (row(2, ("b", 250, 1)), [RunsOverlap]),
        (row(1, ("a", 0, 2), ("b", 205, 2)), [GapTooNarrow]),
        (row(2, ("a", 0, 1)), [Misplaced]),
    ],
)
def test_evaluate_keeps_todays_positions_and_judges_them(runs, expected):
    plan = evaluate(standing(STORE, runs))
    assert plan.placements == tuple(runs)
    assert kinds(plan.violations) == expected


def test_facings_without_a_place_are_named():
    plan = evaluate(standing(STORE, row(1, ("a", 0, 2))))
    assert kinds(replace(plan, facings=[2, 1, 0]).violations) == [PlacesDisagree]


def test_a_plan_is_judged_on_its_own_boards():
    plan = evaluate(standing(STORE, row(2, ("a", 0, 1))))
    raised = replace(plan, new_boards=(BOARDS[0], replace(BOARDS[1], height_mm=220)))
    assert "aisle A, bay 1, shelf 2: it is 20 cm tall, with only 15 cm clear" in plan.broken_rules[0]
    assert raised.broken_rules == ()


def test_an_item_that_is_stocked_is_not_said_to_be_left_out():
    store = small_store([pack("giant", height_mm=900, current_facings=1)], BOARDS)
    assert kinds(evaluate(store).all_notes) == [StockedWithoutRoom]
    assert FitsNowhere in kinds(replace(evaluate(store), facings=[0]).all_notes)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans())
def test_the_judge_agrees_with_the_independent_checker(seed, overflowing):
    plan = evaluate(awkward_shelves(seed, overflowing))
    if plan.placements:
        assert bool(plan.violations) == bool(misfits(plan) or broken(plan))
