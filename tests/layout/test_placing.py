"""Plans stand on their boards and keep every rule, and only stores without such a plan are refused."""

import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import NoFeasiblePlan, Plan, SearchSettings, load_store, optimise
from shelfplanner.demand.model import build_model
from shelfplanner.layout import placing
from shelfplanner.layout.annealing import schedule
from shelfplanner.layout.geometry.stretches import whole_space
from shelfplanner.layout.milp_fallback import Undecided, some_layout
from shelfplanner.store.values import Board, Category, Placement
from tests.helpers import layout_checker as checker
from tests.helpers.shared_files import expected_for, shared_file
from tests.helpers.shelved_stores import (
    awkward_store,
    grocery,
    pack,
    roomy_store,
    shelved,
    small_store,
    standard_boards,
)
from tests.helpers.stores import feasible_plans, worked_example


def assert_sound(plan):
    assert checker.misfits(plan) == []
    assert checker.broken(plan) == []


def exactly(store, max_changes, should_stop=lambda: False):
    model = build_model(store)
    return some_layout(model, whole_space(model), max_changes, 60, should_stop)


def best_by_brute_force(store, max_changes=None):
    """The most that any placed plan earns, or None. Boards must have no pillars."""
    model = build_model(store)
    plans, profits = feasible_plans(model)
    for n in np.argsort(-profits):
        if max_changes is not None and (plans[n] != model.current_facings).sum() > max_changes:
            continue
        for choice in itertools.product(*(itertools.combinations_with_replacement(store.boards, f) for f in plans[n])):
            reached, placements = Counter(), []
            for item, boards in zip(store.items, choice, strict=True):
                for board, count in Counter(boards).items():
                    placements.append(Placement(item.sku, board.aisle, board.bay, board.shelf, reached[board], count))
                    reached[board] += count * item.width_mm + store.finger_gap_mm
            plan = Plan(model, plans[n], tuple(placements))
            if not checker.misfits(plan) and not checker.broken(plan):
                return profits[n]
    return None


def tiny_store(seed):
    store = awkward_store(seed, most_items=4)
    return shelved(store, [replace(board, blocked_from_mm=None, blocked_width_mm=None) for board in store.boards[:2]])


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_random_shelves_hold_their_plans(seed):
    store = awkward_store(seed)
    try:
        plan = optimise(store, SearchSettings(generations=2))
    except NoFeasiblePlan:
        assert exactly(store, None) is None
    else:
        assert_sound(plan)
        assert plan.model.store is store


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([None, None, 1, 2]))
def test_refusals_and_bounds_agree_with_brute_force(seed, max_changes):
    store = tiny_store(seed)
    if store.items[0].current_facings is None:
        max_changes = None
    best = best_by_brute_force(store, max_changes)
    assert (exactly(store, max_changes) is None) == (best is None)
    if best is None:
        with pytest.raises(NoFeasiblePlan):
            optimise(store, SearchSettings(max_changes=max_changes))
        return
    plan = optimise(store, SearchSettings(max_changes=max_changes))
    assert_sound(plan)
    assert plan.profit - 1e-6 <= best <= plan.upper_bound + 1e-6
    assert max_changes is None or (plan.facings != plan.model.current_facings).sum() <= max_changes


def test_the_checker_sees_each_kind_of_misfit():
    store = small_store(
        [pack("a", height_mm=200, depth_mm=200), pack("b")],
        [
            Board("A", 1, 1, 500, 300, 300, blocked_from_mm=300, blocked_width_mm=50),
            Board("A", 1, 2, 500, 199, 300),
            Board("A", 1, 3, 500, 300, 199),
            Board("A", 1, 4, 500, category="B"),
        ],
        finger_gap_mm=5,
    )

    def faults(shelf, x, facings=1):
        places = Placement("a", "A", 1, shelf, x, facings), Placement("b", "A", 1, 1, 0, 1)
        return checker.misfits(Plan(build_model(store), np.array([1, 1]), places))

    assert faults(1, 105) == faults(1, 400) == []
    for wrong in ((1, 99), (1, 104), (1, 201), (1, 401), (2, 0), (3, 0), (4, 0), (1, 105, 0)):
        assert faults(*wrong)


@pytest.mark.parametrize("name", ["study", "aalto-small", "aalto-large"])
def test_sample_stores_keep_their_profit(name):
    plan = optimise(load_store(shared_file(f"stores/{name}-shelves.xlsx")))
    best = expected_for(name)["best_known"]
    assert_sound(plan)
    assert 0.99 * best <= plan.profit <= plan.upper_bound
    assert checker.blocks(plan).total() <= len(plan.store.categories) + 5 * (name == "study")
    assert checker.share_in_several_places(plan) <= 0.1


def test_one_board_holds_the_best_strip_plan():
    plan = optimise(shelved(worked_example(), [Board("A", 1, 1, 700)]))
    assert plan.facings.tolist() == [0, 2, 3, 0, 2, 0]
    assert [place.sku for place in plan.placements] == ["002", "003", "005"]


@pytest.mark.parametrize("width", [1000, 2400])
def test_the_layout_looks_like_a_merchandisers(width):
    plan = optimise(grocery(boards=standard_boards(4, width=width), categories=8, per_category=30))
    assert_sound(plan)
    assert plan.profit >= 0.99 * plan.upper_bound
    assert set(checker.blocks(plan).values()) == {1}
    assert checker.bays_out_of_order(plan) == []
    brands = checker.blocks(plan, lambda item: (item.category, item.brand))
    assert brands.total() <= 1.3 * len(brands)


def test_rich_items_stand_at_eye_level_and_large_packs_low():
    plan = optimise(grocery(categories=1, per_category=90, boards=standard_boards(3)))
    earned, volume = {}, {}
    for place in plan.placements:
        item = plan.store.items[index := plan.model.index_of[place.sku]]
        earned.setdefault(place.shelf, []).append(plan.earnings.by_item[index])
        volume.setdefault(place.shelf, []).append(item.width_mm * item.height_mm * item.depth_mm)
    assert np.median(earned[3] + earned[4]) > 1.4 * np.median(earned[1] + earned[6])
    assert np.median(volume[1]) > 1.5 * np.median(volume[6])


def test_a_store_with_room_to_spare_has_no_bare_boards():
    plan = optimise(grocery(per_category=20, max_facings=2, boards=standard_boards(6)))
    assert plan.width_mm < 0.8 * plan.store.shelf_length_mm
    assert plan.profit == pytest.approx(plan.upper_bound, rel=5e-4)
    assert len({(place.bay, place.shelf) for place in plan.placements}) >= 34


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([(3, 2), (5, 6), (12, 15)]))
def test_roomy_shelves_hold_the_whole_strip_plan(seed, size):
    store = roomy_store(seed, *size)
    strip, plan = optimise(replace(store, boards=())), optimise(store)
    assert_sound(plan)
    assert plan.profit >= 0.99 * strip.profit
    assert set(plan.model.category[plan.facings > 0]) == set(strip.model.category[strip.facings > 0])


def test_bare_boards_are_not_filled_with_what_earns_nothing():
    items = [pack("a", 80), pack("idle", 80, demand=0.0), pack("b", 90, "B", demand=200.0)]
    store = small_store(items, standard_boards(2), max_facings=12)
    assert optimise(store).facings.tolist() == optimise(replace(store, boards=())).facings.tolist() == [12, 0, 12]


def test_a_roomy_store_that_cannot_hold_everything_keeps_the_rest():
    items = [pack("tall", 300, height_mm=370), pack("slow", 150, "B", demand=0.5), pack("fast", 90, "C", demand=50.0)]
    assert optimise(small_store(items, standard_boards(2), max_facings=12)).facings.tolist() == [6, 12, 12]


def test_a_full_store_keeps_a_category_that_earns_little():
    items = [pack("slow", 100, demand=1.0, max_facings=1), pack("fast", 300, "B", demand=100.0)]
    assert optimise(small_store(items, standard_boards(1, heights=(300, 300)))).facings.tolist() == [1, 6]


def test_a_category_goes_on_beside_its_reserved_boards():
    boards = [replace(b, category="Category 0") if (b.bay, b.shelf) == (4, 3) else b for b in standard_boards(4)]
    plan = optimise(grocery(boards=boards))
    assert_sound(plan)
    assert {place.bay for place in plan.placements if place.sku.startswith("0-")} <= {3, 4}
    assert checker.blocks(plan)["Category 0"] == 1


@pytest.mark.parametrize(
    "change",
    [
        {"finger_gap_mm": 20},
        {"min_days_of_supply": 6.0},
        {"categories": tuple(Category(f"Category {c}", 3700, 3703) for c in range(6))},
        {"categories": tuple(Category(f"Category {c}", 3000, None, None, None, 9, 10) for c in range(6))},
    ],
    ids=["finger gap", "days of supply", "tight bounds", "item counts"],
)
def test_rules_that_bind_hold_as_placed(change):
    plan = optimise(replace(grocery(), **change))
    assert_sound(plan)
    assert plan.profit >= 0.9 * plan.upper_bound


def test_a_limit_on_changes_holds_as_placed():
    store = grocery()
    today = optimise(store).facings
    items = [
        replace(item, current_facings=int(count), base_demand=other.base_demand)
        for item, count, other in zip(store.items, today, reversed(store.items), strict=True)
    ]
    plan = optimise(replace(store, items=tuple(items)), SearchSettings(max_changes=15))
    assert_sound(plan)
    assert (plan.facings != today).sum() <= 15
    assert plan.profit > 1.03 * plan.current_profit


def perfect_fit():
    """Every board must be filled to the millimetre, the tall packs on the tall boards."""
    widths = [(310, 290, 400), (455, 345, 200), (333, 334, 333), (501, 250, 249)]
    items = [
        pack(f"{shelf}-{n}", width, height_mm=300 - 50 * shelf, min_facings=1)
        for shelf, row in enumerate(widths)
        for n, width in enumerate(row)
    ]
    return small_store(items, standard_boards(1, heights=(300, 250, 200, 150)))


def test_must_stock_items_are_placed_where_heights_bind():
    assert_sound(optimise(perfect_fit()))


def test_the_exact_program_places_what_the_annealer_cannot(monkeypatch):
    monkeypatch.setattr(schedule, "anneal", lambda *arguments: None)
    monkeypatch.setattr(placing, "fill", lambda state: None)
    assert_sound(optimise(perfect_fit()))


def test_the_exact_program_answers_stop():
    store = perfect_fit()
    asked = itertools.count()
    with pytest.raises(Undecided):
        exactly(store, None, lambda: next(asked) >= len(store.items) - 1)
