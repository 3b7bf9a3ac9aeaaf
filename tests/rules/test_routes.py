"""Every rule crossed with every route to a plan: it holds, or the plan names it.

Each case is a store whose plan breaks the rule when the rule is left out, so a route that ignores it fails.
`holds` is written from the rule's definition, and reads only the store and the plan's facings and placements.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import pytest

from shelfplanner import SearchSettings, Section, evaluate, optimise
from shelfplanner.store.values import Board, ShopRule
from tests.helpers.layout_checker import days_held, misfits
from tests.helpers.shelved_stores import pack, shelved, small_store
from tests.reset.stores import row, standing

# "star" earns most and "dud" least. Today "star" stands on shelf 2, and the second bay is another category's.
ITEMS = [
    pack("star", demand=90.0, brand="Hill", height_mm=100, depth_mm=50),
    pack("good", demand=40.0, brand="Hill", height_mm=100, depth_mm=50),
    pack("fair", demand=20.0, brand="Leaf", height_mm=100, depth_mm=50, case_pack=24),
    pack("dud", demand=0.01, brand="Leaf", height_mm=100, depth_mm=50),
    pack("salt", category="B", demand=30.0, height_mm=100, depth_mm=50),
]
BOARDS = [Board("A", 1, 1, 620, 1500, 400), Board("A", 1, 2, 620, 300, 400), Board("A", 2, 1, 620, 300, 400)]
TODAY = [*row(1, ("good", 0, 4), ("fair", 400, 2)), *row(2, ("star", 0, 6)), *row(1, ("salt", 0, 3), bay=2)]
BASE = standing(small_store(ITEMS, BOARDS), TODAY)


def with_item(store, sku, **changes):
    return replace(store, items=tuple(replace(item, **changes) if item.sku == sku else item for item in store.items))


def with_category(store, **changes):
    return replace(store, categories=(replace(store.categories[0], **changes), *store.categories[1:]))


def with_boards(store, first=None, others=None):
    """The store with these changes to shelf 1 of bay 1, and to the other boards."""
    boards = [replace(store.boards[0], **first or {}), *(replace(each, **others or {}) for each in store.boards[1:])]
    return shelved(store, boards)


def width(plan, *skus):
    return sum(100 * plan.facings_by_sku[sku] for sku in skus or ("star", "good", "fair", "dud"))


def stocked(plan, *skus):
    return sum(plan.facings_by_sku[sku] > 0 for sku in skus or ("star", "good", "fair", "dud"))


def boards_of(plan, sku):
    return {(run.bay, run.shelf) for run in plan.placements if run.sku == sku}


def star_stays_down(plan):
    return boards_of(plan, "star") <= {(1, 1)}


def ruled(*rule, store=BASE):
    return replace(store, rules=(ShopRule(*rule),))


class Case(NamedTuple):
    store: object
    holds: Callable
    # Words of the sentence that names its breach.
    named: str
    needs_places: bool = False


CASES = {
    "min facings": Case(with_item(BASE, "dud", min_facings=2), lambda plan: width(plan, "dud") >= 200, "Fewer facings"),
    "max facings": Case(
        with_item(BASE, "star", max_facings=2), lambda plan: width(plan, "star") <= 200, "More facings"
    ),
    "top sellers": Case(
        replace(BASE, keep_top_sellers_percent=100.0), lambda plan: stocked(plan, "dud"), "top sellers"
    ),
    "trial": Case(with_item(BASE, "dud", new_product=True), lambda plan: stocked(plan, "dud"), "on trial"),
    "min width": Case(
        replace(BASE, categories=(BASE.categories[0], replace(BASE.categories[1], min_width_mm=600))),
        lambda plan: width(plan, "salt") >= 600,
        "below its minimum of 60 cm",
    ),
    "max width": Case(with_category(BASE, max_width_mm=700), lambda plan: width(plan) <= 700, "above its maximum"),
    "min items": Case(with_category(BASE, min_items=4), lambda plan: stocked(plan) >= 4, "too few items"),
    "max items": Case(with_category(BASE, max_items=1), lambda plan: stocked(plan) <= 1, "too many items"),
    "height": Case(with_item(BASE, "star", height_mm=350), star_stays_down, "35 cm tall", True),
    "depth": Case(with_boards(with_item(BASE, "star", depth_mm=450), {"depth_mm": 900}), star_stays_down, "deep", True),
    "weight": Case(
        with_item(BASE, "star", weight_kg=9.0), lambda plan: (1, 2) not in boards_of(plan, "star"), "9 kg", True
    ),
    "fixture": Case(
        with_boards(with_item(BASE, "star", fixture="chilled"), {"fixture": "chilled"}),
        star_stays_down,
        "chilled",
        True,
    ),
    "reserved": Case(with_boards(BASE, others={"category": "B"}), star_stays_down, "reserved for B", True),
    "finger gap": Case(replace(BASE, finger_gap_mm=30), lambda plan: not misfits(plan), "Finger gap", True),
    "board width": Case(with_boards(BASE, {"width_mm": 450}), lambda plan: not misfits(plan), "45 cm wide", True),
    "min days": Case(
        with_item(replace(BASE, min_days_of_supply=4.0), "star", depth_mm=150),
        lambda plan: min(days_held(plan).values()) >= 4 - 1e-6,
        "Min days of supply",
        True,
    ),
    "min share": Case(
        ruled("min share", "60", "Brand", "Leaf", "A"),
        lambda plan: width(plan, "fair", "dud") >= 0.6 * width(plan) > 0,
        "Leaf gets at least 60% of A",
    ),
    "max share": Case(
        ruled("max share", "15", "SKU", "star"),
        lambda plan: width(plan, "star") <= 0.15 * width(plan),
        "SKU star gets at most 15%",
    ),
    "least lines": Case(
        ruled("min items", "2", "Brand", "Leaf"), lambda plan: stocked(plan, "fair", "dud") == 2, "at least 2 lines"
    ),
    "least days": Case(
        ruled("min days", "8", "SKU", "fair"), lambda plan: days_held(plan).get("fair", 8) >= 8, "at least 8 days", True
    ),
    "most days": Case(
        ruled("max days", "2", "SKU", "star"),
        lambda plan: width(plan, "star") <= 100 or days_held(plan)["star"] <= 2,
        "at most 2 days",
        True,
    ),
    "least cases": Case(
        ruled("min cases", "1.5", "Brand", "Leaf"),
        lambda plan: width(plan, "fair") not in (100, 200, 300, 400),
        "1.5 cases",
        True,
    ),
    "shelves": Case(
        ruled("shelves", "2", "SKU", "good"), lambda plan: boards_of(plan, "good") <= {(1, 2)}, "on shelf 2", True
    ),
}


def unplaced(store):
    return replace(store, positions=())


def as_strip(store):
    return replace(store, positions=(), boards=())


QUICK = SearchSettings(cores=1)
ROUTES = {
    "strip": lambda store: optimise(as_strip(store), QUICK),
    "published": lambda store: optimise(unplaced(store), replace(QUICK, method="published", generations=5)),
    "fresh layout": lambda store: optimise(store, replace(QUICK, afresh=True)),
    "own space": lambda store: optimise(unplaced(store), replace(QUICK, section=Section(("A",)))),
    "reset": lambda store: optimise(store, QUICK),
    "kept layout": lambda store: optimise(replace(store, layout="keep"), QUICK),
    "kept layout, shelves moved": lambda store: optimise(
        replace(store, layout="keep"), replace(QUICK, move_shelves=True)
    ),
    "careful": lambda store: optimise(replace(store, planning="careful"), QUICK),
    "reset of a section": lambda store: optimise(store, replace(QUICK, section=Section(aisles=("A",)))),
}


@pytest.mark.parametrize("rule", CASES)
@pytest.mark.parametrize("route", ROUTES)
def test_every_route_keeps_every_rule(route, rule):
    case = CASES[rule]
    plan = ROUTES[route](case.store)
    if route == "strip" and case.needs_places:
        assert plan.placements is None and not plan.broken_rules
        is_asked_for = case.store.min_days_of_supply or case.store.rules
        assert not is_asked_for or any("cannot be checked" in warning for warning in plan.warnings)
    elif (route, rule) == ("kept layout, shelves moved", "reserved"):
        # The open board is given a second one, so the shelf numbers of the case no longer apply.
        assert plan.broken_rules == () and misfits(plan) == []
    elif (route, rule) == ("own space", "min width"):
        # That limit is another category's, which this route leaves alone.
        assert [case.named in each for each in plan.broken_rules] == [True]
    elif route.startswith("reset") and rule == "finger gap":
        # Packs that touch today are left so on a shelf that the reset does not change.
        assert case.holds(plan) or [case.named in each for each in plan.broken_rules] == [True]
    else:
        assert case.holds(plan)
        assert plan.broken_rules == ()
        assert route == "strip" or misfits(plan) == []
    assert plan.upper_bound is None or plan.profit <= plan.upper_bound + 1e-6


@pytest.mark.parametrize("rule", CASES)
def test_todays_shelves_name_every_rule_that_they_break(rule):
    case = CASES[rule]
    plan = evaluate(case.store)
    assert not case.holds(plan)
    assert any(case.named in each for each in plan.broken_rules)


def test_without_these_rules_today_breaks_none():
    assert evaluate(BASE).broken_rules == ()


def test_one_category_keeps_min_days_and_its_places_though_others_run_empty():
    store = with_item(CASES["min days"].store, "salt", depth_mm=400)
    plan = ROUTES["own space"](store)
    assert misfits(plan) == []
    assert [sku for sku, days in days_held(plan).items() if days < 4] == ["salt"]
    (named,) = plan.violations
    assert [item.sku for item in named.items] == ["salt"]
