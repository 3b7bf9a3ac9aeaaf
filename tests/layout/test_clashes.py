"""Rules that cannot all hold are refused, with the ones that clash."""

from dataclasses import replace

import pytest

from shelfplanner import NoFeasiblePlan, SearchSettings, Section, optimise
from shelfplanner.store.shop_rules import RulesRefused
from shelfplanner.store.values import ShopRule
from tests.rules.test_routes import BASE, ROUTES, with_category, with_item

HARMLESS = ShopRule("min items", "1", "SKU", "salt")
HILL = ShopRule("min share", "60", "Brand", "Hill", "A")
LEAF = ShopRule("min share", "60", "Brand", "Leaf", "A")


def refusal(store, *rules, route="reset"):
    with pytest.raises(RulesRefused) as caught:
        ROUTES[route](replace(store, rules=rules))
    return caught.value


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_names_only_the_rules_that_clash(route):
    error = refusal(BASE, HILL, HARMLESS, LEAF, route=route)
    assert error.exit_status == 3
    assert str(error).splitlines() == [
        "These 2 rules cannot all hold. Loosen or delete one of them:",
        "• Hill gets at least 60% of A",
        "• Leaf gets at least 60% of A",
        "The clash is in A.",
    ]


@pytest.mark.parametrize(
    ("store", "rules"),
    [
        (BASE, [ShopRule("min items", "3", "Brand", "Leaf")]),
        (with_category(BASE, max_items=1), [ShopRule("min items", "2", "Brand", "Leaf")]),
        (with_item(BASE, "star", min_facings=1), [ShopRule("min days", "90", "SKU", "star")]),
        (BASE, [ShopRule("min items", "2", "Brand", "Hill"), ShopRule("min days", "90", "SKU", "star")]),
        (BASE, [ShopRule("shelves", "1", "Brand", "Hill"), ShopRule("shelves", "2", "SKU", "star")]),
        (BASE, [ShopRule("min days", "4", "SKU", "star"), ShopRule("max days", "1", "Brand", "Hill")]),
    ],
)
def test_a_clash_may_involve_stock_shelves_and_the_stores_own_limits(store, rules):
    assert refusal(store, HARMLESS, *rules).rules == tuple(rules)


def test_a_clash_elsewhere_does_not_stop_a_section():
    plan = optimise(replace(BASE, rules=(HILL, LEAF)), SearchSettings(section=Section(("B",))))
    assert "Leaf gets at least 60% of A" in plan.broken_rules[0]


def test_the_rules_are_not_blamed_for_a_store_that_has_no_plan_anyway():
    with pytest.raises(NoFeasiblePlan, match="Min items is 9") as caught:
        ROUTES["strip"](replace(with_category(BASE, min_items=9), rules=(HILL,)))
    assert not isinstance(caught.value, RulesRefused)


def test_the_setting_min_days_is_named_when_it_is_one_side_of_the_clash():
    error = refusal(replace(BASE, min_days_of_supply=90.0), ShopRule("min items", "2", "Brand", "Hill"))
    assert "• Min days of supply: 90" in str(error).splitlines()


@pytest.mark.parametrize(
    ("store", "remedy"),
    [
        (with_item(BASE, "fair", min_facings=12), "Or free some items of A"),
        (with_category(BASE, min_items=4), "Or loosen the limits"),
    ],
)
def test_a_refusal_names_the_limits_in_the_rules_way(store, remedy):
    assert remedy in str(refusal(store, ShopRule("min share", "95", "Brand", "Hill")))
