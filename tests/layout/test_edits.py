"""Hand edits leave shelves that stand, or are refused with the reason."""

import random
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import NoFeasiblePlan, Plan, SearchSettings, optimise
from shelfplanner.demand.model import build_model
from shelfplanner.layout import edits
from shelfplanner.layout.edit_refusals import EditRefused, NoRoom
from shelfplanner.store.values import Board, Placement
from tests.helpers import layout_checker as checker
from tests.helpers.shelved_stores import awkward_boards, grocery, pack, small_store
from tests.helpers.stores import worked_example

LOW, HIGH = Board("A", 1, 1, 1000, 300, 400), Board("A", 1, 2, 500, 150, 400)


def shelves():
    """a and b on the low board, c on the high one, d not stocked."""
    items = [pack("a", height_mm=200), pack("b", demand=1.0), pack("c", depth_mm=100, demand=100.0), pack("d")]
    places = Placement("a", "A", 1, 1, 0, 3), Placement("b", "A", 1, 1, 300, 4), Placement("c", "A", 1, 2, 0, 2)
    return Plan(build_model(small_store(items, [LOW, HIGH])), np.array([3, 4, 2, 0]), places)


def row(plan, shelf):
    return [(place.sku, place.x_mm, place.facings) for place in plan.placements if place.shelf == shelf]


@cache
def awkward_plan(seed):
    boards = awkward_boards(random.Random(seed), ["Category 0", "Category 1"], 3, [400, 700, 1000])
    store = grocery(seed, 3, 8, boards, finger_gap_mm=seed % 3 * 6)
    return optimise(store, SearchSettings(generations=1))


def random_edit(plan, chance):
    sku, board = chance.choice(plan.store.items).sku, chance.choice(plan.store.boards)
    x, squeeze = chance.choice([None, chance.randint(-100, 1100)]), chance.random() < 0.5
    one, other = (chance.choice(plan.placements or [Placement(sku, "A", 1, 1, 0, 1)]) for _ in range(2))
    return chance.choice(
        [
            lambda: edits.move(plan, sku, board, x, make_room=squeeze),
            lambda: edits.move(plan, one.sku, board, x, source=one, make_room=squeeze),
            lambda: edits.swap(plan, one, other, make_room=squeeze),
            lambda: edits.add_facing(plan, sku, make_room=squeeze),
            lambda: edits.remove_facing(plan, one.sku, source=one),
            lambda: edits.set_facings(plan, sku, chance.randint(0, 5), make_room=squeeze),
            lambda: edits.stock(plan, sku, chance.choice([None, board]), x, make_room=squeeze),
            lambda: edits.drop(plan, sku),
            lambda: edits.pin(plan, sku, chance.random() < 0.7),
        ]
    )()


@settings(max_examples=30)
@given(st.integers(0, 11), st.integers(0, 10**6))
def test_shelves_stand_after_random_edits_and_pins_survive(shop, seed):
    plan, chance = awkward_plan(shop), random.Random(seed)
    for _ in range(60):
        with suppress(EditRefused):
            plan = random_edit(plan, chance)
        assert checker.misfits(plan) == []
    if plan.broken_rules:
        return
    rest = optimise(plan.store, SearchSettings(generations=1), start=plan)
    assert checker.misfits(rest) == checker.broken(rest) == []
    assert {place for place in rest.placements if place.pinned} == {place for place in plan.placements if place.pinned}
    assert edits.pinned_skus(rest) == edits.pinned_skus(plan)
    assert all(rest.facings_by_sku[sku] == plan.facings_by_sku[sku] for sku in edits.pinned_skus(plan))


def test_neighbours_slide_aside_even_pinned_ones():
    for plan in (shelves(), edits.pin(shelves(), "b")):
        assert row(edits.move(plan, "c", LOW, 250), 1) == [("a", 0, 3), ("c", 300, 2), ("b", 500, 4)]


@pytest.mark.parametrize(
    ("edit", "held"),
    [
        (lambda plan: edits.move(plan, "c", LOW, 250), {"c"}),
        (lambda plan: edits.move(plan, "c", HIGH, 0), set()),
        (lambda plan: edits.swap(plan, *plan.placements[1:]), {"b", "c"}),
        (lambda plan: edits.remove_facing(plan, "a"), {"a"}),
        (lambda plan: edits.stock(plan, "d"), {"d"}),
        (lambda plan: edits.drop(plan, "c"), {"c"}),
    ],
)
def test_hand_edits_hold_until_released(edit, held):
    edited = edit(shelves())
    again = optimise(edited.store, start=edited)
    assert edits.pinned_skus(edited) == edits.pinned_skus(again) == held
    assert {p for p in again.placements if p.sku in held} == {p for p in edited.placements if p.sku in held}
    assert not edits.pinned_skus(edits.release_all(again))


def test_facings_come_and_go_with_their_profit():
    plan = shelves()
    more = edits.add_facing(plan, "a")
    assert row(more, 1) == [("a", 0, 4), ("b", 400, 4)]
    assert more.profit > plan.profit == edits.remove_facing(more, "a").profit
    assert edits.drop(plan, "b").facings.tolist() == [3, 0, 2, 0]
    assert edits.stock(plan, "d").facings.tolist() == [3, 4, 2, 1]


def test_making_room_takes_the_least_profitable_facings():
    wide = edits.set_facings(shelves(), "c", 5)
    with pytest.raises(NoRoom, match="needs 50 cm, but aisle A, bay 1, shelf 1 has no gap for it wider than 30 cm"):
        edits.move(wide, "c", LOW)
    assert edits.move(wide, "c", LOW, make_room=True).facings.tolist() == [3, 2, 5, 0]


@pytest.mark.parametrize(
    ("edit", "reason"),
    [
        (lambda plan: edits.move(plan, "a", HIGH), "it is 20 cm tall, with only 15 cm clear"),
        (lambda plan: edits.move(plan, "b", HIGH), "needs 40 cm.*wider than 30 cm"),
        (lambda plan: edits.move(plan, "d", HIGH), "Stock it first"),
        (lambda plan: edits.move(plan, "b", replace(HIGH, bay=9)), "no aisle A, bay 9"),
        (lambda plan: edits.remove_facing(plan, "d"), "Stock it first"),
        (lambda plan: edits.stock(plan, "a"), "already stocked"),
        (lambda plan: edits.stock(plan, "d", facings=4), "No shelf of A has 40 cm free"),
        (lambda plan: edits.pin(plan, "z"), "no item with the SKU"),
    ],
)
def test_a_refusal_gives_its_reason(edit, reason):
    with pytest.raises(EditRefused, match=reason):
        edit(shelves())


def test_the_supply_warning_follows_the_edit():
    short = edits.remove_facing(shelves(), "c")
    assert [note for note in short.warnings if "lasts less than 1 day for c." in note]
    assert edits.set_facings(short, "c", 5).notes == ()


def test_without_shelves_edits_and_pins_work_on_facings():
    store = worked_example()
    best = optimise(store)
    with pytest.raises(EditRefused, match=r"needs 8 cm more, but the store has 3\.7 cm free"):
        edits.stock(best, "001")
    with pytest.raises(EditRefused, match="no shelves"):
        edits.move(best, "002", LOW)
    edited = edits.pin(edits.pin(edits.stock(edits.drop(best, "002"), "001"), "001"), "002")
    rest = optimise(store, start=edited)
    assert rest.facings[:2].tolist() == [1, 0]
    assert (rest.pinned, rest.broken_rules) == ({"001", "002"}, ())
    # The bound is the store's, so it still holds once the pins are gone.
    assert edited.profit < rest.profit < best.profit <= rest.upper_bound + 1e-9
    assert optimise(store, start=edits.pin(edits.pin(rest, "001", False), "002", False)).profit == best.profit


def test_a_pin_against_the_rules_is_refused_by_name():
    plan = edits.pin(shelves(), "b")
    with pytest.raises(NoFeasiblePlan, match=r"b is pinned at 4 facings.*Unpin it"):
        optimise(replace(plan.store, max_facings=3), start=plan)


def test_a_pin_that_no_longer_fits_is_let_go_with_a_note():
    plan = edits.pin(shelves(), "a")
    rest = optimise(
        small_store(plan.store.items, [replace(LOW, height_mm=150), replace(HIGH, height_mm=300)]), start=plan
    )
    assert checker.misfits(rest) == []
    assert [note for note in rest.warnings if note.startswith("The pin on a was let go: it is 20 cm tall")]
