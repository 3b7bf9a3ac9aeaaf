"""A kept layout is judged as a shopkeeper would, and against every plan that keeps it."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import NoFeasiblePlan, Plan, SearchSettings, Section, optimise, rank_sections
from shelfplanner.analysis.steps import work_steps
from shelfplanner.layout import edits
from shelfplanner.store.values import Board, Category, Placement, ShopRule
from tests.helpers.layout_checker import misfits
from tests.helpers.plans import carry_out
from tests.helpers.shelved_stores import pack, shelved, small_store
from tests.helpers.tidy_shops import in_pieces, tidy_shop
from tests.reset.stores import awkward_shelves, row, standing, stocked_grocery

QUICK = SearchSettings(cores=1)


def kept_shop(seed=1, **more):
    return replace(tidy_shop(seed, **more), layout="")


def with_item(store, item):
    return replace(store, items=(*store.items, item))


def order_on(runs, board):
    return [run.sku for run in sorted(runs, key=lambda run: run.x_mm) if run.board == board]


def shelf_of(plan, sku):
    (run,) = [run for run in plan.placements if run.sku == sku]
    return run.board


@pytest.mark.parametrize("seed", range(3))
def test_items_keep_their_shelf_and_their_order_and_the_memetic_search_proves_it(seed):
    store, curve = kept_shop(seed), []
    plan = optimise(store, QUICK, on_progress=curve.append)
    assert plan.profit > plan.current_profit and misfits(plan) == []
    for board in store.boards:
        staying = [sku for sku in order_on(store.positions, board.key) if plan.facings_by_sku[sku]]
        assert order_on(plan.placements, board.key) == staying
    assert (plan.search.method, plan.search.generations > 0, plan.gap < 0.005) == ("tuned", True, True)
    best = [point.best for point in curve if point.best is not None]
    assert best[-1] == pytest.approx(plan.profit - plan.work_cost, rel=0.02)
    carry_out(plan, [step for job in work_steps(plan) for step in job.steps])


def test_literal_planning_rearranges_unless_it_is_told_to_keep():
    store = replace(kept_shop(), planning="literal")
    assert optimise(store, QUICK).search.method == "annealing"
    assert optimise(replace(store, layout="keep"), QUICK).changes.kinds["move"] == 0


def test_a_line_comes_in_beside_its_kind_and_brand():
    store = kept_shop()
    like = next(item for item in store.items if item.sku == "2-4-0")
    plan = optimise(with_item(store, replace(like, sku="new", units_sold=90.0, current_facings=0)), QUICK)
    assert shelf_of(plan, "new") == ("A", 2, 4)
    assert in_pieces(plan, "sub_category", "brand") == []


def test_a_line_whose_kind_is_in_another_bay_stays_out_of_this_one():
    store = kept_shop()
    store = replace(store, items=tuple(replace(i, category="All", sub_category=i.sku[:3]) for i in store.items))
    store = replace(store, categories=(Category("All"),))
    store = with_item(store, replace(store.items[-1], sku="new", units_sold=90.0, current_facings=0))
    assert optimise(store, replace(QUICK, section=Section(bays=(("A", 1),)))).facings_by_sku["new"] == 0
    assert optimise(store, replace(QUICK, section=Section(bays=(("A", 3),)))).facings_by_sku["new"] > 0


def test_a_kind_grows_into_its_neighbours_space_on_the_same_shelf():
    items = [pack("fast", demand=90.0, sub_category="Hot"), pack("slow", demand=2.0, sub_category="Cold")]
    store = standing(small_store(items, [Board("A", 1, 1, 600)]), row(1, ("fast", 0, 2), ("slow", 200, 4)))
    plan = optimise(replace(store, planning="careful"), QUICK)
    assert plan.placements == tuple(row(1, ("fast", 0, 5), ("slow", 500, 1)))


def test_an_empty_shelf_is_filled_from_the_one_next_to_it():
    store = kept_shop()
    plan = optimise(shelved(store, [*store.boards, Board("A", 3, 6, 1000, 200)]), QUICK)
    assert {sku[:3] for sku in order_on(plan.placements, ("A", 3, 6))} == {"3-5"}
    assert in_pieces(plan, "sub_category") == [] and misfits(plan) == []
    assert plan.upper_bound is None


def test_an_empty_bay_can_be_a_section_and_says_which_bay_fills_it():
    store = kept_shop()
    store = shelved(store, [*store.boards, *(replace(board, bay=4) for board in store.boards[:5])])
    plan = optimise(store, replace(QUICK, section=Section(bays=(("A", 4),))))
    assert all(order_on(plan.placements, ("A", 4, shelf)) for shelf in range(1, 6))
    assert plan.changes.bays == {("A", 3), ("A", 4)} and misfits(plan) == []
    assert any("filled from bay A:3" in warning for warning in plan.warnings)
    assert rank_sections(store, with_bays=True)[0].section == Section(bays=(("A", 4),))
    assert all(each.section.categories for each in rank_sections(store))


def test_an_empty_bay_takes_the_category_that_has_no_place():
    store = kept_shop(bays=1)
    seeds = [pack(f"seed {n}", category="Seeds", current_facings=0) for n in range(8)]
    store = replace(store, items=(*store.items, *seeds), categories=(*store.categories, Category("Seeds")))
    store = shelved(store, [*store.boards, Board("B", 1, 1, 1000), Board("B", 1, 2, 1000)])
    plan = optimise(store, replace(QUICK, section=Section(aisles=("B",))))
    assert plan.changes.bays == {("B", 1)}
    assert {run.board for run in plan.placements if run.sku.startswith("seed")} == {("B", 1, 1), ("B", 1, 2)}


def test_a_rule_on_shelves_makes_two_kinds_change_places_whole():
    rule = ShopRule(rule="shelves", column="Sub-category", value="Kind 5", category="Category 1", amount="3")
    plan = optimise(replace(kept_shop(), rules=(rule,)), QUICK)
    assert plan.broken_rules == () and in_pieces(plan, "sub_category") == []
    assert {sku[:3] for sku in order_on(plan.placements, ("A", 1, 3))} == {"1-5"}
    assert {sku[:3] for sku in order_on(plan.placements, ("A", 1, 5))} == {"1-3"}


def test_a_limit_that_this_layout_cannot_meet_is_named_and_the_others_are_met():
    store = kept_shop()
    first, second, third = store.categories
    plan = optimise(
        replace(store, categories=(replace(first, min_width_mm=6000), replace(second, max_items=20), third)), QUICK
    )
    assert ["below its minimum of 600 cm" in each for each in plan.broken_rules] == [True]
    assert any("while these items keep their shelves" in warning for warning in plan.warnings)


@pytest.mark.parametrize("asked", [{"max_changes": 0}, {"max_changes": 5}, {"hours": 0.3}])
def test_the_work_allowed_is_used_and_never_exceeded(asked):
    plan = optimise(kept_shop(), replace(QUICK, **asked))
    assert plan.changes.count <= asked.get("max_changes", 99) and plan.work_hours <= asked.get("hours", 9)
    assert plan.changes.count >= min(asked.get("max_changes", 2), 2)


def test_limits_that_contradict_each_other_are_refused():
    store = kept_shop(keep_top_sellers_percent=50.0)
    with pytest.raises(NoFeasiblePlan, match="Max items"):
        optimise(replace(store, categories=(replace(store.categories[0], max_items=2), *store.categories[1:])), QUICK)


def test_what_is_pinned_stays():
    store = kept_shop()
    first = optimise(store, replace(QUICK, max_changes=0))
    changed = next(change for change in optimise(store, QUICK).changes.changes if change.kind == "fewer")
    plan = optimise(store, QUICK, start=edits.pin(first, changed.sku))
    assert changed.sku not in plan.changes.by_sku and misfits(plan) == []


def test_a_section_delivers_what_the_ranking_shows():
    store = kept_shop()
    best = rank_sections(store, QUICK)[0]
    plan = optimise(store, replace(QUICK, section=best.section))
    assert (plan.profit - plan.current_profit, plan.work_hours) == pytest.approx((best.gain, best.hours))


def test_stop_leaves_the_shelves_as_they_are():
    plan = optimise(kept_shop(), should_stop=lambda: True)
    assert (plan.changes.count, plan.search.stopped_by) == (0, "stop")


def test_finger_gaps_and_several_categories_on_a_shelf_are_kept():
    plan = optimise(stocked_grocery(finger_gap_mm=8, layout="keep"), QUICK)
    assert misfits(plan) == [] and plan.profit > plan.current_profit


@settings(max_examples=30)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([None, 2]))
def test_on_any_shelves_no_board_gets_fuller_than_it_can_be_and_the_limit_holds(seed, moves, most):
    store = replace(awkward_shelves(seed, overflowing=seed % 2), layout="keep")
    if not store.positions:
        return
    # As a section, since the whole store is refused where its random limits contradict each other.
    everywhere = Section(aisles=tuple({board.aisle for board in store.boards}))
    plan = optimise(store, replace(QUICK, max_changes=most, move_shelves=moves, section=everywhere))
    width = {item.sku: item.width_mm for item in store.items}

    def load(runs, board):
        return sum(width[run.sku] * run.facings for run in runs if run.board == board.key)

    for board in plan.boards:
        today = max(load(store.positions, each) for each in store.boards if each.key[:2] == board.key[:2])
        assert load(plan.placements, board) <= max(board.usable_mm, today)
    assert most is None or plan.changes.count <= most
    assert not any("add up" in fault for fault in plan.broken_rules)
    assert plan.upper_bound is None or plan.profit <= plan.upper_bound + 1e-6


RULES = [
    (),
    (ShopRule(rule="min share", column="Brand", value="Own", amount="45"),),
    (ShopRule(rule="max share", column="Brand", value="Own", amount="20"),),
    (ShopRule(rule="min items", column="Brand", value="Own", amount="3"),),
    (ShopRule(rule="min days", amount="4"),),
    (ShopRule(rule="max days", amount="9"),),
    (ShopRule(rule="min cases", column="Brand", value="Own", amount="1"),),
]


def two_shelves(seed, rules):
    """Five items on two shelves, and a sixth that could join its kind."""
    chance = random.Random(seed)
    items = [
        pack(
            str(n), chance.choice([90, 110, 130]), demand=chance.uniform(3, 25), brand="Own" if n % 2 else "Famous",
            sub_category=f"Kind {n // 3}", depth_mm=80, case_pack=8, max_facings=3,
        )
        for n in range(6)
    ]  # fmt: skip
    boards = [Board("A", 1, shelf, 560, 300, 400) for shelf in (1, 2)]
    store = small_store(items, boards, layout="keep", rules=rules, hourly_cost=chance.choice([0.0, 40.0]))
    return standing(store, in_order(store, [1, 2, 1, 1, 2, 0]))


def in_order(store, facings):
    runs, reached = [], {1: 0, 2: 0}
    for n, (item, count) in enumerate(zip(store.items, facings, strict=True)):
        if count:
            runs.append(Placement(item.sku, "A", 1, 1 + n // 3, reached[1 + n // 3], count))
            reached[1 + n // 3] += count * item.width_mm
    return runs


@pytest.mark.parametrize("rules", RULES, ids=lambda rules: rules[0].rule if rules else "no rule")
@pytest.mark.parametrize("seed", range(2))
def test_no_plan_that_keeps_the_layout_and_the_rules_beats_the_bound(seed, rules):
    store = two_shelves(seed, rules)
    try:
        plan = optimise(store, QUICK)
    except NoFeasiblePlan:
        pytest.fail("These rules can hold.")
    model, width = plan.model, plan.model.width
    best = -np.inf
    for facings in map(np.array, itertools.product(range(4), repeat=6)):
        if max(facings[:3] @ width[:3], facings[3:] @ width[3:]) <= 560:
            other = Plan(model, facings, tuple(in_order(store, facings.tolist())))
            net = other.profit - model.change_cost * np.count_nonzero(facings != model.current_facings)
            if net > best and not other.broken_rules:
                best = net
    assert plan.broken_rules == ()
    assert best <= plan.upper_bound - plan.work_cost + 1e-6
    assert plan.profit - model.change_cost * plan.changes.count >= 0.98 * best
