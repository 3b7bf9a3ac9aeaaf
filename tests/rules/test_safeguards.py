"""Each safeguard holds on every route, can be lifted, and gives way with a word where it must."""

from dataclasses import replace

import numpy as np
import pytest

from shelfplanner import SearchSettings, optimise
from shelfplanner.rules.safeguards import SAFEGUARDS
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Board, Item
from tests.helpers.resets import weekly_history
from tests.helpers.shelved_stores import small_store
from tests.reset.stores import row, standing

QUICK = SearchSettings(cores=1)


def line(sku, demand, price=2.0, profit=1.0, kind="Cola", **more):
    more = {"depth_mm": 100} | more
    return Item(sku, "Drinks", 100, price, cost=price - profit, base_demand=demand, sub_category=kind, **more)


def shop(*lines, width=800, **settings):
    """One shelf, with each line and its facings from the left."""
    edges = np.cumsum([0, *(100 * facings for _, facings in lines)]).tolist()
    runs = row(1, *((item.sku, x, facings) for (item, facings), x in zip(lines, edges, strict=False) if facings))
    store = small_store([item for item, _ in lines], [Board("A", 1, 1, width, 300, 400)], planning="careful")
    return standing(store, runs, hourly_cost=0.0, **settings)


STAR = line("star", 10.0, price=1.9, profit=1.8), 4
CASES = {
    "keep_sub_categories": (shop(STAR, (line("it", 1.0, profit=0.01, kind="Kids"), 1), keep_cheapest="no"), 1, 0),
    "keep_cheapest": (shop(STAR, (line("it", 1.0, price=0.5, profit=0.01), 1)), 1, 0),
    "keep_daily_sellers": (shop(STAR, (line("it", 7.0, profit=0.01), 1)), 1, 0),
    "cut_to_days": (shop(STAR, (line("it", 24.0, profit=0.01, kind="Water"), 4)), 3, 1),
    "heap_weeks": (shop((line("it", 1.0, price=40.0, profit=30.0), 1), (line("other", 1.0, kind="Tea"), 7)), 1, 7),
}
ROUTES = {
    "kept": lambda store: optimise(store, QUICK),
    "rearranged": lambda store: optimise(replace(store, layout="rearrange"), QUICK),
    "afresh": lambda store: optimise(store, replace(QUICK, afresh=True)),
}


@pytest.mark.parametrize("key", SAFEGUARDS)
@pytest.mark.parametrize("route", ROUTES)
def test_a_safeguard_holds_and_lifting_it_earns_more(route, key):
    store, guarded, lifted = CASES[key]
    plan = ROUTES[route](store)
    without = ROUTES[route](replace(store, **{key: SAFEGUARDS[key]}))
    assert (plan.facings_by_sku["it"], without.facings_by_sku["it"]) == (guarded, lifted)
    assert without.profit > plan.profit and plan.broken_rules == ()


@pytest.mark.parametrize("key", SAFEGUARDS)
def test_literal_planning_has_none(key):
    store, _, lifted = CASES[key]
    facings = ROUTES["kept"](replace(store, planning="literal", layout="keep")).facings_by_sku["it"]
    assert facings >= lifted if key == "heap_weeks" else facings == 0


def test_without_a_depth_a_best_seller_is_not_cut_on_a_hopeful_guess():
    store = shop(STAR, (line("it", 30.0, profit=0.01, kind="Water", depth_mm=None), 4))
    assert ROUTES["kept"](store).facings_by_sku["it"] == 4


@pytest.mark.parametrize("route", ROUTES)
def test_a_safeguard_gives_way_to_a_rule_and_says_so(route):
    store = CASES["keep_daily_sellers"][0]
    plan = ROUTES[route](replace(store, categories=(replace(store.categories[0], max_items=1),)))
    assert plan.broken_rules == () and plan.facings_by_sku["it"] == 0
    assert any("sells daily. Left out: it" in warning for warning in plan.warnings)


def trading_shop():
    """Twelve weeks of a partly scanned shop: one line has died, and one without place or width has begun to sell."""
    weeks = {"star": [30] * 12, "dead": [9] * 3 + [0] * 9, "new": [0] * 8 + [4] * 4, "unseen": [5] * 12}
    lines = [replace(line(sku, None), units_sold=np.mean(units)) for sku, units in weeks.items()]
    store = shop(*zip(lines, (4, 4, 0, 0), strict=True), history=weekly_history(weeks, np.array([*weeks.values()])))
    draft = draft_of(replace(store, positions_partial=True, hourly_cost=500.0))
    unknown = {"current_facings": None, "width_cm": None}
    return build_store(
        replace(draft, items=(*draft.items[:2], *(each.with_cells(unknown) for each in draft.items[2:])))
    )


@pytest.mark.parametrize("route", ["kept", "rearranged"])
def test_a_dead_line_comes_off_and_a_new_one_is_placed_though_neither_pays_for_the_work(route):
    from shelfplanner import adopt

    plan = ROUTES[route](trading_shop())
    assert (plan.changes.by_sku["dead"].kind, plan.changes.by_sku["new"].kind) == ("out", "in")
    assert "unseen" not in plan.changes.by_sku and not any("break a rule" in each for each in plan.warnings)
    new = next(item for item in adopt(plan).items if item.sku == "new")
    assert (new.width_mm, new.width_estimated, new.current_facings > 0) == (100, True, True)


def test_with_no_changes_allowed_both_are_named():
    plan = optimise(trading_shop(), replace(QUICK, max_changes=0))
    assert plan.changes.count == 0
    assert all(any(words in each for each in plan.warnings) for words in ("stopped selling", "begun to sell"))


def test_a_short_time_is_not_all_spent_on_dead_lines():
    weeks = {"star": [30] * 12} | {f"dead {n}": [9] * 3 + [0] * 9 for n in range(4)}
    lines = [(replace(line(sku, None), units_sold=np.mean(units)), 1) for sku, units in weeks.items()]
    store = shop(*lines, width=500, history=weekly_history(weeks, np.array([*weeks.values()])))
    plan = optimise(store, replace(QUICK, max_changes=2))
    assert (plan.changes.kinds["out"], plan.changes.kinds["more"]) == (1, 1)
