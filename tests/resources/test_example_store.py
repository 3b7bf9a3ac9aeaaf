"""The example is the first store that anyone sees."""

import csv
from collections import defaultdict
from dataclasses import replace
from statistics import mean

import pytest

from resources import resource
from resources.example_store import DEAD_LINE, NEW_LINE, OFFER_LINE, RESET_CATEGORIES, example_store
from shelfplanner import SearchSettings, evaluate, load_store, optimise
from shelfplanner.advice.payoff import did_it_pay
from shelfplanner.importing.loading import read_files
from shelfplanner.reset.ranking import rank_sections
from shelfplanner.routine.this_month import this_month
from shelfplanner.store.build import check_draft
from tests.helpers.shared_files import shared_file


@pytest.fixture(scope="module")
def store():
    return example_store()


def test_the_shipped_file_is_what_the_generator_makes(store):
    """The reset's promise is the forecast's work, whose last digits depend on the machine."""
    shipped = load_store(resource("example.xlsx"))
    (reset,) = shipped.history.resets
    (made,) = store.history.resets
    assert dict(reset.promised) == pytest.approx(dict(made.promised), rel=0.05)
    assert (reset.day, reset.changes) == (made.day, made.changes)
    history = replace(store.history, resets=(reset,))
    assert shipped == replace(store, history=history), "run: python -m resources.example_store"


def test_it_opens_without_a_single_warning():
    imported = read_files([resource("example.xlsx")])
    assert imported.problems + check_draft(imported.draft).problems == ()


def test_it_has_the_size_of_the_study_and_says_that_it_is_synthetic(store):
    assert (len(store.items), len(store.categories), store.shelf_length_mm) == (1257, 39, 210_000)
    assert len({item.name for item in store.items}) == 1257
    assert "synthetic" in store.name
    assert store.keep_top_sellers_percent == 20


def test_its_categories_are_the_published_ones(store):
    rows = csv.DictReader(shared_file("study-categories.csv").read_text(encoding="utf-8").splitlines())
    published = {
        (row["category"], int(row["skus"]), int(row["min_width_cm"]) * 10, int(row["max_width_cm"]) * 10)
        for row in rows
    }
    assert published == {
        (each.name, sum(item.category == each.name for item in store.items), each.min_width_mm, each.max_width_mm)
        for each in store.categories
    }


def test_todays_shelves_keep_every_rule_and_are_full(store):
    today = evaluate(store)
    assert today.warnings == ()
    assert today.width_mm > 0.92 * store.shelf_length_mm
    assert all(item.sub_category and item.supplier and item.brand and item.height_mm for item in store.items)


def test_boards_hang_on_notches_and_a_categorys_large_packs_stand_low(store):
    assert all((board.height_mm + store.board_thickness_mm) % 25 == 0 for board in store.boards)
    items = {item.sku: item for item in store.items}
    volumes = defaultdict(lambda: defaultdict(list))
    for run in store.positions:
        item = items[run.sku]
        volumes[run.aisle, run.bay, item.category][run.shelf].append(item.width_mm * item.height_mm * item.depth_mm)
    for shelves in volumes.values():
        assert mean(shelves[min(shelves)]) > 0.8 * mean(shelves[max(shelves)])
    assert max(run.shelf for run in store.positions if items[run.sku].size in ("5 L", "10 kg")) <= 3


def test_its_sales_show_the_dead_line_the_new_one_and_the_offer_and_nothing_else(store):
    assert [report.first_day.month for report in store.history.reports] == [1, 2, 3]
    assert [(each.kind, each.item.name) for each in this_month(store)] == [("dead", DEAD_LINE), ("no place", NEW_LINE)]
    had_offers = evaluate(store).model.findings.had_offers
    assert [item.name for item, had in zip(store.items, had_offers, strict=True) if had] == [OFFER_LINE]


def test_its_reset_has_paid(store):
    payoff = did_it_pay(store)
    assert (payoff.categories, payoff.verdict) == (RESET_CATEGORIES, "paid")


def test_the_best_section_is_one_bay_and_some_bays_have_air_for_a_shelf(store):
    ranked = rank_sections(store, with_bays=True)
    assert (ranked[0].section.categories, len(ranked[0].bays)) == (("Chocolate",), 1)
    assert ranked[0].hours < 1
    assert 2 <= sum(each.move_shelves for each in ranked) <= 10


def test_its_plan_is_an_afternoons_work_that_pays_and_warns_of_nothing(store):
    plan = optimise(store)
    facings = {item.name: count for item, count in zip(store.items, plan.facings, strict=True)}
    assert plan.warnings == ()
    assert plan.gain_low > 0 and plan.work_hours < 6
    assert facings[DEAD_LINE] == 0 < facings[NEW_LINE]


def test_the_studys_scenarios_can_be_run(store):
    strip = replace(store, planning="literal", boards=(), positions=())
    wider = tuple(replace(each, max_width_mm=2 * each.max_width_mm) for each in store.categories)
    original = optimise(strip)
    relaxed = optimise(replace(strip, categories=wider))
    published = optimise(strip, SearchSettings("published", generations=3))
    assert not (original.broken_rules or relaxed.broken_rules or published.broken_rules)
    assert original.current_profit < original.profit < relaxed.profit
    assert 0 < published.profit <= original.profit


def test_barcodes_are_distinct_valid_and_in_the_range_for_shops_own_use(store):
    codes = {item.barcode for item in store.items}
    assert len(codes) == len(store.items)
    for code in codes:
        digits = [int(digit) for digit in code]
        assert len(digits) == 13 and digits[0] == 2
        assert (sum(digits[0::2]) + 3 * sum(digits[1::2])) % 10 == 0
