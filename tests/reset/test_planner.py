"""Resets stand physically, stay inside their section and their budget, and are no untidier than today."""

import itertools
import random
from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from shelfplanner import InputError, NoFeasiblePlan, Plan, SearchSettings, evaluate, load_store, optimise
from shelfplanner.analysis.tables import item_table
from shelfplanner.layout.geometry.squareness import squareness
from shelfplanner.reset import notes
from shelfplanner.rules.stock import EmptyWithinADay
from shelfplanner.settings import Section
from shelfplanner.store.values import Board, Category, Link, Placement
from tests.helpers.layout_checker import broken, misfits
from tests.helpers.shared_files import shared_file
from tests.helpers.shelved_stores import pack, small_store, standard_boards
from tests.reset.stores import awkward_shelves, jumbled, row, standing, stocked_grocery

SECTIONS = [
    None,
    Section(("Category 1",)),
    Section(aisles=("B",)),
    Section(bays=(("A", 2),)),
    Section(("Category 0", "Category 1"), bays=(("B", 1),)),
]
ONE_SHELF, TWO_SHELVES = standard_boards(1, heights=(400,)), standard_boards(1, heights=(400, 400))


def reset(store, start=None, **asked):
    return optimise(store, SearchSettings(cores=1, **asked), start=start)


def gain(plan):
    return plan.profit - plan.current_profit


def outside(store, runs, section):
    category = {item.sku: item.category for item in store.items}
    return {run for run in runs if not (category[run.sku] in section.categories or section.holds_bay(*run.board[:2]))}


def kinds(plan):
    return {type(note) for note in plan.notes}


@pytest.mark.parametrize("section", SECTIONS)
def test_a_reset_gains_stands_and_is_as_tidy_as_today(section):
    store = stocked_grocery(finger_gap_mm=5)
    plan = reset(store, section=section)
    assert misfits(plan) == broken(plan) == []
    assert gain(plan) > 0 and plan.profit <= plan.upper_bound
    assert plan.search.section == section
    if section:
        assert outside(store, plan.placements, section) == outside(store, store.positions, section)
    for by_brand in (False, True):
        before, after = (squareness(plan.model, runs, by_brand) for runs in (store.positions, plan.placements))
        # Packs never fill a shelf exactly.
        assert (before - after) * plan.width_mm < 50


def test_a_category_stays_on_its_own_shelves_even_beside_another_in_the_section():
    store = stocked_grocery()
    plan = reset(store, section=Section(("Category 0", "Category 1")))
    assert {run.bay for run in plan.placements if run.sku.startswith("0-")} == {1, 2}
    assert {run.bay for run in plan.placements if run.sku.startswith("1-")} == {2, 3}


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=60, deadline=None)
def test_any_shelves_give_a_plan_that_is_no_worse_than_they_are(seed, overflowing):
    store, chance = awkward_shelves(seed, overflowing), random.Random(seed)
    assume(store.positions)
    board, limit, hours = chance.choice(store.boards), chance.choice([None, 0, 1, 3]), chance.choice([None, None, 0.12])
    section = chance.choice([None, Section((store.categories[0].name,)), Section(bays=(board.key[:2],))])
    try:
        plan = reset(store, section=section, max_changes=limit, hours=hours, tidy=(tidy := chance.random() < 0.3))
    except NoFeasiblePlan:
        assert section is None
        return
    assert plan.changes.count <= (10**9 if limit is None else limit) and plan.work_hours <= (hours or 10**9) + 1e-9
    assert plan.profit <= plan.upper_bound + 1e-9
    if section:
        assert outside(store, plan.placements, section) == outside(store, store.positions, section)
    if not tidy and not kinds(plan) & {notes.RulesPutRight, notes.RulesStillBroken}:
        assert gain(plan) >= plan.work_cost - 1e-9
    if not overflowing:
        physical = [
            fault for fault in misfits(plan) if not any(word in fault for word in ("too tall", "too deep", "reserved"))
        ]
        assert physical == []
    if section is None and hours is None and notes.RulesStillBroken not in kinds(plan):
        assert broken(plan) == [] and (overflowing or misfits(plan) == [])


@pytest.mark.parametrize("seed", range(6))
def test_one_shelf_gets_its_best_plan_and_the_bound_covers_every_other(seed):
    """All facings of one category are tried, with shoppers who also switch to and from a category outside it."""
    chance = random.Random(seed)
    items = [pack(sku, chance.randint(90, 200), demand=chance.uniform(1, 20), max_facings=4) for sku in "abcd"]
    items += [pack("x", category="B", demand=1.0), pack("y", category="B", demand=30.0)]
    links = Link("a", "x", 0.9), Link("y", "d", 0.6), Link("b", "c", 0.5)
    runs = row(1, ("a", 0, 2), ("b", 400, 2)) + row(2, ("x", 0, 9))
    store = standing(small_store(items, TWO_SHELVES, links=links), runs)
    plan = reset(store, section=Section(("A",)))
    plans = (Plan(plan.model, [*facings, 9, 0]) for facings in itertools.product(range(5), repeat=4))
    best = max(each.profit for each in plans if each.width_mm <= 1900)
    assert plan.profit == pytest.approx(best, rel=2e-3) and plan.upper_bound >= best - 1e-9


@pytest.mark.parametrize("limit", [0, 1, 2, 10])
def test_moves_count_against_the_limit_on_changes(limit):
    plan = reset(stocked_grocery(), max_changes=limit)
    before, after = (
        {(run.sku, run.board, run.facings) for run in runs} for runs in (plan.store.positions, plan.placements)
    )
    assert len({sku for sku, *_ in before ^ after}) == plan.changes.count == limit
    assert (gain(plan) > 0) == (limit > 0)


def test_more_hours_earn_more_and_the_work_fits_in_them():
    plans = {hours: reset(stocked_grocery(), hours=hours) for hours in (0.25, 1.0)}
    assert all(0.8 * hours < plan.work_hours <= hours for hours, plan in plans.items())
    assert 0 < gain(plans[0.25]) < gain(plans[1.0])


def test_dearer_work_orders_less_and_at_last_nothing():
    plans = [reset(stocked_grocery(hourly_cost=cost)) for cost in (None, 100.0, 1e6)]
    assert plans[0].changes.count > plans[1].changes.count > 0 and gain(plans[1]) > plans[1].work_cost
    assert set(plans[2].placements) == set(plans[2].store.positions)


def test_nothing_is_touched_for_no_gain():
    items = [pack("a", max_facings=2), pack("idle", demand=0.0), pack("unsold", demand=0.0)]
    store = standing(small_store(items, ONE_SHELF), row(1, ("a", 30, 2), ("idle", 500, 3)))
    assert reset(store).placements == store.positions


def test_a_new_item_takes_the_freed_space_beside_its_brand_and_nothing_slides():
    items = [pack(sku, max_facings=3, brand=sku[0]) for sku in ("x1", "y1", "z1")]
    items += [pack("y2", demand=0.01, brand="y"), pack("y3", max_facings=1, brand="y")]
    store = standing(
        small_store(items, ONE_SHELF), row(1, ("x1", 0, 3), ("y1", 300, 3), ("y2", 600, 1), ("z1", 700, 3))
    )
    plan = reset(store, max_changes=2)
    assert [(run.sku, run.x_mm) for run in plan.placements] == [("x1", 0), ("y1", 300), ("y3", 600), ("z1", 700)]


def test_an_overflowing_shelf_is_put_right_inside_the_section_and_left_alone_outside_it():
    items = [pack("a"), pack("b", category="B")]
    store = standing(small_store(items, TWO_SHELVES), row(1, ("a", 0, 12)) + row(2, ("b", 0, 12)))
    plan = reset(store, section=Section(("A",)))
    assert plan.facings_by_sku == {"a": 10, "b": 12} and notes.RulesPutRight in kinds(plan)
    assert notes.RulesStillBroken in kinds(reset(store, max_changes=1))
    assert reset(store, hours=2.0).changes.count == 0


def test_a_shelf_that_is_squeezed_by_a_few_millimetres_is_left_as_it_stands():
    store = standing(small_store([pack("a", 101)], ONE_SHELF), row(1, ("a", 0, 10)))
    assert reset(store).placements == store.positions


def test_rules_are_put_right_before_the_budget_goes_on_profit():
    store = stocked_grocery()
    banned = store.positions[0].sku
    wanted = next(item.sku for item in store.items if not item.current_facings)
    limits = {banned: {"max_facings": 0}, wanted: {"min_facings": 1}}
    store = replace(store, items=tuple(replace(item, **limits.get(item.sku, {})) for item in store.items))
    plan = reset(store, max_changes=4)
    assert plan.facings_by_sku[banned] == 0 < plan.facings_by_sku[wanted] and misfits(plan) == []


def test_a_rule_broken_outside_the_section_does_not_block_it():
    store = stocked_grocery()
    store = replace(store, categories=(Category("Category 0", min_width_mm=10**6), *store.categories[1:]))
    assert gain(reset(store, section=Section(("Category 1",)))) > 0
    with pytest.raises(NoFeasiblePlan):
        reset(store)


def test_heavy_packs_come_down_and_chilled_goods_stay_in_the_chiller():
    boards = [*standard_boards(1), Board("A", 2, 1, 1000, fixture="chilled")]
    items = [pack("rice", weight_kg=5.0), pack("milk", demand=500.0, fixture="chilled", max_facings=30), pack("tea")]
    store = standing(
        small_store(items, boards), row(6, ("rice", 0, 2)) + row(5, ("tea", 0, 2)) + row(1, ("milk", 0, 2), bay=2)
    )
    plan = reset(store)
    assert max(run.shelf for run in plan.placements if run.sku == "rice") <= 4
    assert {(run.sku, run.facings) for run in plan.placements if run.bay == 2} == {("milk", 10)}


def test_a_scanned_bay_is_planned_while_the_rest_of_its_category_is_elsewhere():
    items = [pack("slow", demand=1.0), pack("fast", demand=50.0), pack("away", demand=90.0)]
    store = standing(small_store(items, ONE_SHELF), row(1, ("slow", 0, 8), ("fast", 800, 2)), positions_partial=True)
    store = replace(store, items=(*store.items[:2], replace(items[2], current_facings=3, elsewhere=True)))
    plan = reset(store, section=Section(bays=(("A", 1),)))
    assert plan.facings_by_sku["fast"] >= 8 and plan.facings_by_sku["away"] == 3
    assert "away" not in {run.sku for run in plan.placements}


def test_an_empty_section_says_so():
    store = standing(small_store([pack("a")], standard_boards(2)), row(1, ("a", 0, 2)))
    plan = reset(store, section=Section(bays=(("A", 2),)))
    assert plan.placements == store.positions and notes.NothingToPlan in kinds(plan)


@pytest.mark.parametrize("section", [None, Section(("Category 0",)), Section(("Category 3",))])
def test_a_hand_edit_holds_and_its_neighbours_make_way(section):
    store = stocked_grocery()
    today, sku = evaluate(store), store.positions[0].sku
    pin = Placement(sku, "A", 1, 3, 400, store.positions[0].facings, pinned=True)
    plan = reset(store, replace(today, placements=(pin, *store.positions[1:])), section=section)
    assert [run for run in plan.placements if run.sku == sku] == [pin] and misfits(plan) == []
    with pytest.raises(NoFeasiblePlan, match="pinned"):
        reset(store, plan, section=section, max_changes=0)


def test_stop_returns_a_plan_that_stands():
    store, seen = stocked_grocery(), []
    reset(store, max_changes=0)
    plan = optimise(store, on_progress=seen.append, should_stop=lambda: any(now.phase == "searching" for now in seen))
    assert plan.search.stopped_by == "stop" and gain(plan) >= 0 and misfits(plan) == []


def test_stop_before_the_search_leaves_the_shelves_as_they_are():
    store = stocked_grocery()
    plan = optimise(store, should_stop=lambda: True)
    assert set(plan.placements) == set(store.positions) and notes.StoppedBeforeReset in kinds(plan)


def test_the_published_method_is_not_dropped_in_silence():
    assert notes.OnlyAfresh in kinds(reset(stocked_grocery(), method="published", max_changes=2))


@pytest.mark.parametrize("section", [None, *SECTIONS[1:3]])
def test_tidying_squares_the_brands_and_moves_nothing_outside(section):
    store = jumbled(stocked_grocery(finger_gap_mm=5))
    pin = replace(store.positions[-1], pinned=True)
    plan = reset(store, replace(evaluate(store), placements=(*store.positions[:-1], pin)), section=section, tidy=True)
    assert misfits(plan) == broken(plan) == [] and pin in plan.placements and plan.profit <= plan.upper_bound
    usual = reset(store, section=section)
    assert squareness(plan.model, plan.placements, True) > squareness(plan.model, usual.placements, True) + 0.01
    if section:
        runs = [replace(run, pinned=False) for run in plan.placements]
        assert outside(store, runs, section) == outside(store, store.positions, section)


def test_tidying_that_takes_too_long_gives_way_to_the_reset_that_fits():
    plan = reset(jumbled(stocked_grocery()), tidy=True, hours=0.5)
    assert notes.TidyingTakesLonger in kinds(plan) and plan.work_hours <= 0.5 and gain(plan) > 0


def test_the_seed_decides_the_plan():
    store = stocked_grocery()
    assert reset(store, seed=5).placements == reset(store, seed=5).placements != reset(store, seed=6).placements


@pytest.mark.parametrize("shelved", [False, True])
def test_without_positions_a_category_keeps_its_width_and_the_rest_their_facings(shelved):
    store = replace(stocked_grocery(), positions=())
    plan = reset(store if shelved else replace(store, boards=()), section=Section(("Category 1",)))
    changed = plan.facings != plan.today.facings
    assert set(plan.model.category[changed]) == {1} and plan.width_mm <= plan.today.width_mm
    assert gain(plan) > 0 and plan.profit <= plan.upper_bound
    with pytest.raises(InputError, match="Scan it"):
        reset(store, section=Section(aisles=("A",)))


def test_without_positions_hours_limit_the_changes():
    assert reset(replace(stocked_grocery(), positions=(), boards=()), hours=0.5).changes.count == 10


@pytest.mark.parametrize(
    ("asked", "least"),
    [({"section": Section(("Biscuits & Cookies",))}, 0.75 * 23.41), ({"max_changes": 80}, 0.7 * 159.12)],
)
def test_the_study_store_keeps_most_of_its_strip_gain(asked, least):
    plan = reset(load_store(shared_file("stores/study-today.xlsx")), **asked)
    assert gain(plan) >= least and misfits(plan) == broken(plan) == []


def test_a_section_warns_of_every_item_that_the_table_shows_running_out():
    store = load_store(shared_file("stores/study-today.xlsx"))
    plan = optimise(store, SearchSettings(section=Section(categories=("Chewing Gum",))))
    (warning,) = (note for note in plan.all_notes if isinstance(note, EmptyWithinADay))
    table = item_table(plan)
    assert {item.sku for item in warning.items} == set(table.sku[table.days < 1])


def test_a_category_without_positions_is_not_cut_at_a_loss_merely_to_fit_the_described_shelves():
    items = [
        pack(sku, 100, category, current_facings=3, max_facings=3) for sku, category in zip("abc", "AAB", strict=True)
    ]
    plan = optimise(
        small_store(items, [Board("A", 1, shelf, 470) for shelf in (1, 2)]), SearchSettings(section=Section(("A",)))
    )
    assert plan.profit >= plan.current_profit and plan.placements is None
    assert any("gives facings but no places" in warning for warning in plan.warnings)
