"""What cannot stand on the shelves is named, with the numbers and a remedy."""

from dataclasses import replace

import pytest

from shelfplanner import NoFeasiblePlan, optimise
from shelfplanner.store.values import Board, Category
from tests.helpers import layout_checker as checker
from tests.helpers.shelved_stores import grocery, pack, small_store

BOARDS = [Board("A", 1, 1, 1000, 300, 200), Board("A", 1, 2, 800, 200, 400)]


@pytest.mark.parametrize(
    ("sizes", "reason"),
    [
        ({"height_mm": 301}, "30.1 cm tall, with only 30 cm"),
        ({"depth_mm": 450}, "45 cm deep, with only 40 cm"),
        ({"width": 1001}, "100.1 cm wide, with only 100 cm"),
        ({"height_mm": 250, "depth_mm": 250}, "no one shelf open to it is tall, deep, wide and low enough"),
    ],
)
def test_an_item_that_fits_nowhere_is_named(sizes, reason):
    giant = pack("giant", demand=1000.0, name="Giant", **sizes)
    plan = optimise(small_store([giant, pack("small")], BOARDS))
    assert plan.facings[0] == 0
    assert [note for note in plan.warnings if "Giant (giant)" in note and reason in note]
    # The bound does not count on it either, but the plan carries the store's own limits.
    assert plan.upper_bound < 1000
    assert plan.model.max_facings[0] == 12
    with pytest.raises(NoFeasiblePlan, match=f"must be stocked.*{reason}"):
        optimise(small_store([replace(giant, min_facings=1), pack("small")], BOARDS))


@pytest.mark.parametrize(
    ("store", "words"),
    [
        (
            small_store([pack(str(n), 400, height_mm=250, min_facings=1) for n in range(3)], BOARDS),
            "120 cm for 0, 1, 2, but only 100 cm of shelf suits",
        ),
        (
            small_store(
                [pack("a", min_facings=9), pack("b", category="B")], [replace(BOARDS[0], category="B"), BOARDS[1]]
            ),
            "need 90 cm, but only 80 cm of shelf is not reserved",
        ),
        (
            small_store([pack(str(n), min_facings=1) for n in range(17)], BOARDS, finger_gap_mm=10),
            "170 cm of packs and 15 cm of finger gaps",
        ),
        (
            small_store([pack("a", depth_mm=200, demand=700.0, min_facings=1)], BOARDS, min_days_of_supply=2.0),
            "(?s)too fast to last 2 days.*: a.*these shelves can hold 0",
        ),
        (
            small_store([pack(str(n), 550, min_facings=1) for n in range(3)], BOARDS),
            "There is no plan.*at least 165 cm of the store's 180 cm.*Add or enlarge shelves",
        ),
        (
            small_store([pack("a", height_mm=400), pack("b")], BOARDS, [Category("A", min_items=2)]),
            "(?s)rule out.* a.*Min items is 2",
        ),
    ],
)
def test_a_refusal_gives_the_numbers(store, words):
    with pytest.raises(NoFeasiblePlan, match=words):
        optimise(store)


def test_supply_counts_rows_and_stacks():
    items = [
        pack(
            "stacked",
            height_mm=90,
            depth_mm=60,
            max_stack=5,
            demand=700.0,
            min_facings=2,
            max_facings=2,
            elasticity=0.0,
        ),
        pack("unmeasured", min_facings=1),
    ]
    plan = optimise(small_store(items, BOARDS[:1]))
    supply = plan.supply
    # Two facings, three deep and three high, selling 100 a day.
    assert (supply.capacity[0], supply.days[0]) == (18, pytest.approx(0.18))
    assert supply.short.tolist() == [True, False]
    assert [note for note in plan.warnings if "less than 1 day for stacked." in note]


def test_supply_agrees_with_the_checker():
    plan = optimise(grocery(categories=2))
    days = plan.supply.days
    held = checker.days_held(plan)
    assert {sku: days[plan.model.index_of[sku]] for sku in held} == pytest.approx(held)
    assert len(held) == (plan.facings > 0).sum()


def test_a_minimum_of_days_says_what_it_cannot_check():
    plan = optimise(small_store([pack("unmeasured")], BOARDS, min_days_of_supply=3.0))
    assert [note for note in plan.warnings if "cannot be checked for unmeasured" in note]


@pytest.mark.parametrize(
    ("items", "boards", "facings"),
    [
        ([pack("a")], [Board("A", 1, 1, 500, blocked_width_mm=500)], [0]),
        ([pack("a", demand=0.0)], BOARDS, None),
        ([replace(pack("a"), cost=3.0)], BOARDS, [0]),
        ([pack("a", 1, max_facings=999)], BOARDS, [999]),
        ([pack("a"), pack("b", category="B")], [replace(board, category="B") for board in BOARDS], [0, 12]),
    ],
    ids=["all blocked", "no sales", "sold at a loss", "a millimetre wide", "all reserved"],
)
def test_extreme_stores_are_placed(items, boards, facings):
    plan = optimise(small_store(items, boards))
    assert checker.misfits(plan) == []
    assert facings in (None, plan.facings.tolist())
