"""A plan names the rule for which it drops lines or earns less."""

from dataclasses import replace

import pytest

from shelfplanner import evaluate, optimise
from shelfplanner.advice.change_reasons import change_reasons
from shelfplanner.advice.why import explain
from shelfplanner.rules.losses import RuleCausesLoss, RuleDropsLines, RuleLeavesShelfBare, RuleShutsOut
from shelfplanner.store.values import Category, Item, ShopRule, Store
from tests.rules.test_routes import BASE, ROUTES, ruled


def notes(plan, kind):
    return [note for note in plan.all_notes if isinstance(note, kind)]


@pytest.mark.parametrize("route", ["fresh layout", "own space", "reset"])
@pytest.mark.parametrize(
    ("store", "name"),
    [
        (replace(BASE, min_days_of_supply=9.0), "Min days of supply: 9"),
        (ruled("min days", "9", "Brand", "Hill"), "Every line of Hill holds at least 9 days of sales"),
        (ruled("max share", "0", "SKU", "star"), "SKU star gets at most 0% of each category that it is in"),
        (ruled("shelves", "5", "SKU", "star"), "SKU star stands on shelf 5"),
    ],
)
def test_the_rule_that_drops_a_best_seller_is_named(route, store, name):
    plan = ROUTES[route](store)
    (dropping,) = notes(plan, RuleDropsLines)
    assert (str(dropping.rule), dropping.items[0].sku) == (name, "star")
    assert [str(note.rule) for note in notes(plan, RuleCausesLoss)] == [name]


def test_without_todays_facings_the_lines_that_a_rule_shuts_out_are_named():
    items = tuple(replace(item, current_facings=None) for item in BASE.items)
    (note,) = notes(optimise(replace(BASE, items=items, positions=(), min_days_of_supply=9.0)), RuleShutsOut)
    assert [item.sku for item in note.items] == ["star"]


def test_a_rule_that_today_keeps_is_not_blamed_and_today_blames_none():
    for plan in (optimise(ruled("min days", "1")), evaluate(ruled("min days", "9"))):
        assert notes(plan, RuleDropsLines | RuleCausesLoss) == []


def test_the_reasons_for_an_items_facings_name_the_rule():
    plan = optimise(ruled("max share", "15", "SKU", "star", "A"))
    why = explain(plan, "star")
    assert (why.reason, why.one_more.obstacle) == ("shop rule", "shop rule")
    assert "for your rule “SKU star gets at most 15% of A”" in str(change_reasons(plan)["star"])


def test_a_rule_is_blamed_for_no_more_lines_than_it_needs_room_from():
    today = evaluate(ruled("min days", "6", "SKU", "fair"))
    (note,) = notes(replace(today, facings=[0, 0, 3, 0, 0], placements=None), RuleDropsLines)
    assert [item.sku for item in note.items] == ["star"]
    assert "1 of the 3 lines in A" in str(note)


@pytest.mark.parametrize(("facings", "percents"), [([5, 3], [20]), ([6, 4], [])])
def test_a_share_that_is_kept_by_leaving_shelf_bare_says_so(facings, percents):
    cells = {"margin_percent": 30, "units_sold": 9.0, "current_facings": 5}
    items = tuple(Item(brand, "Jam", 100, 2.0, brand=brand, **cells) for brand in ("Hill", "Dale"))
    rule = ShopRule(rule="min share", column="Brand", value="Hill", amount="60")
    plan = replace(evaluate(Store(items, (Category("Jam"),), 1000, rules=(rule,))), facings=facings)
    assert [note.percent for note in notes(plan, RuleLeavesShelfBare)] == percents
