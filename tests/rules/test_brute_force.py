"""The shop's rules against brute force on small stores: plans keep them, bounds are true, refusals are right."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from shelfplanner import NoFeasiblePlan, SearchSettings, Section, optimise
from shelfplanner.demand.limits import Limit
from shelfplanner.demand.model import build_model
from shelfplanner.notes import TextNote
from shelfplanner.plan import Plan
from shelfplanner.rules.facing_range import fewest_limits
from shelfplanner.search.strip import search
from shelfplanner.store.shop_rules import RulesRefused
from shelfplanner.store.values import Board, Placement, ShopRule
from tests.helpers.layout_checker import days_held, misfits
from tests.helpers.shelved_stores import pack, small_store
from tests.helpers.stores import feasible_plans, random_store
from tests.reset.stores import standing


def with_group_rules(store, seed):
    chance = random.Random(seed)
    rules = []
    for _ in range(chance.randint(1, 3)):
        item = chance.choice(store.items)
        column, value = ("Brand", item.brand) if item.brand else ("SKU", item.sku)
        kind = chance.choice(["min share", "max share", "min items"])
        amount = chance.choice([1, 1, 2]) if kind == "min items" else chance.choice([10, 25, 33.3, 50, 70])
        rules.append(ShopRule(kind, str(amount), column, value, chance.choice(["", item.category])))
    return replace(store, rules=tuple(rules))


def keeps_group_rules(store, plans):
    """For each plan, whether it keeps the shares and counts, written out from their definition."""
    keeps = np.ones(len(plans), bool)
    width = np.array([item.width_mm for item in store.items])
    for rule in store.rules:
        field = rule.column.lower()
        for category in [rule.category] if rule.category else [each.name for each in store.categories]:
            inside = np.array([item.category == category for item in store.items])
            group = inside & [not rule.value or getattr(item, field) == rule.value for item in store.items]
            if group.any() and rule.rule == "min items":
                keeps &= (plans > 0) @ group.astype(int) >= int(rule.amount)
            elif group.any() and rule.rule.endswith("share"):
                over = 100 * plans @ (width * group) - float(rule.amount) * (plans @ (width * inside))
                keeps &= over >= -1e-6 if rule.rule == "min share" else over <= 1e-6
    return keeps


def check_against(model, settings, plans, profits, is_best=True):
    """Returns whether there is a plan."""
    if settings.max_changes is not None:
        profits = profits[(plans != model.current_facings).sum(axis=1) <= settings.max_changes]
    if not len(profits):
        with pytest.raises(NoFeasiblePlan):
            search(model, settings)
        return False
    plan = search(model, settings)
    assert (plans == plan.facings).all(axis=1).any()
    if plan.search.method == "tuned":
        assert not is_best or plan.profit == pytest.approx(profits.max(), rel=1e-6, abs=1e-6)
        assert plan.upper_bound >= profits.max() - 1e-6
    return True


@pytest.mark.parametrize(
    "settings",
    [{}, {"prove": True}, {"max_changes": 2}, {"method": "published", "generations": 3}],
    ids=["tuned", "proved", "few changes", "published"],
)
def test_a_strip_is_the_best_that_keeps_shares_and_counts(settings):
    outcomes = []
    for seed in range(80):
        store = with_group_rules(random_store(seed), seed)
        model = build_model(store)
        if model.current_facings is not None or "max_changes" not in settings:
            plans, profits = feasible_plans(model)
            keeps = keeps_group_rules(store, plans)
            outcomes.append(check_against(model, SearchSettings(cores=1, **settings), plans[keeps], profits[keeps]))
    assert 10 < sum(outcomes) < len(outcomes) - 10


def test_a_strip_skips_the_facings_between_none_and_an_items_fewest():
    for seed in range(80):
        model = build_model(random_store(seed))
        fewest = np.random.default_rng(seed).integers(1, 4, len(model.width))
        plans, profits = feasible_plans(model)
        keeps = ((plans == 0) | (plans >= fewest)).all(axis=1)
        model = replace(model, limits=fewest_limits(model, fewest))
        check_against(model, SearchSettings(cores=1), plans[keeps], profits[keeps])


@pytest.mark.parametrize("max_changes", [None, 3])
def test_a_limit_may_cross_categories(max_changes):
    crossed = 0
    for seed in range(80):
        model = build_model(random_store(seed))
        if max_changes and model.current_facings is None:
            continue
        chance = np.random.default_rng(seed)
        items = np.flatnonzero(chance.random(len(model.width)) < 0.6)
        low = int(chance.integers(0, 200))
        limit = Limit(
            items=items, per_facing=model.width[items], when_stocked=0 * items, low=low, high=low + 90,
            describe=lambda *_: TextNote("Crossed."),
        )  # fmt: skip
        plans, profits = feasible_plans(model)
        keeps = np.abs(plans[:, items] @ model.width[items] - low - 45) <= 45
        settings = SearchSettings(cores=1, max_changes=max_changes)
        is_planned = check_against(replace(model, limits=(limit,)), settings, plans[keeps], profits[keeps], False)
        crossed += is_planned and len(set(model.category[items])) > 1
    assert crossed > 3


def shelved_store_with_rules(seed):
    """Four items on two boards, standing anyhow, under two rules of any kind."""
    chance = random.Random(seed)
    items = [
        pack(
            str(n), chance.choice([50, 70, 90]), demand=chance.uniform(2, 40), brand=chance.choice(["Hill", "Leaf"]),
            depth_mm=chance.choice([50, 100]), case_pack=chance.choice([6, 12]),
            min_facings=chance.choice([0] * 7 + [1]),
        )
        for n in range(4)
    ]  # fmt: skip
    amounts = {
        "min share": ["30", "60"], "max share": ["30", "60"], "min items": ["1", "2"], "min days": ["2", "4"],
        "max days": ["3", "6"], "min cases": ["1"], "shelves": ["1", "2"],
    }  # fmt: skip
    rules = [
        ShopRule(kind, chance.choice(amounts[kind]), "Brand", chance.choice(items).brand)
        for kind in chance.choices(list(amounts), k=2)
    ]
    boards = [Board("A", 1, 1, 250, 300, 400), Board("A", 1, 2, 250, 300, 300)]
    runs = [Placement(item.sku, "A", 1, 1 + n // 2, n % 2 * 125, 1) for n, item in enumerate(items)]
    return standing(small_store(items, boards, max_facings=3, rules=tuple(rules)), runs)


def keeps_every_rule(plan):
    store = plan.store
    keeps = keeps_group_rules(store, np.array([plan.facings]))[0]
    days = days_held(plan)
    for rule, (item, facings) in itertools.product(store.rules, zip(store.items, plan.facings, strict=True)):
        runs = [run for run in plan.placements if run.sku == item.sku]
        keeps &= facings >= item.min_facings
        if facings and item.brand == rule.value:
            amount = float(rule.amount)
            units = sum(run.facings * (store.boards[run.shelf - 1].depth_mm // item.depth_mm) for run in runs)
            keeps &= {
                "min days": days[item.sku] >= amount - 1e-9,
                "max days": days[item.sku] <= amount + 1e-9 or facings == 1,
                "min cases": units >= amount * item.case_pack,
                "shelves": all(run.shelf == amount for run in runs),
            }.get(rule.rule, True)
    return keeps


def best_on_the_boards(store, widest=500, is_kept=False):
    """The most that any placed plan earns within the rules, or None."""
    model = build_model(store)
    rows = [row for row in itertools.product(range(4), repeat=4) if np.dot(row, model.width) <= 250]
    plans, profits = feasible_plans(model)
    for n in np.argsort(-profits):
        for low in rows if plans[n] @ model.width <= widest else ():
            high = tuple(plans[n] - low)
            if high in rows and not (is_kept and any((*low[2:], *high[:2]))):
                runs = [
                    Placement(item.sku, "A", 1, shelf, 0, count)
                    for shelf, row in ((1, low), (2, high))
                    for item, count in zip(store.items, row, strict=True)
                    if count
                ]
                if keeps_every_rule(Plan(model, plans[n], tuple(runs))):
                    return profits[n]
    return None


@pytest.mark.parametrize("route", ["fresh layout", "reset", "own space", "kept layout"])
def test_placed_plans_keep_every_rule_under_a_true_bound(route):
    shortfalls = []
    for seed in range(25):
        store = shelved_store_with_rules(seed)
        settings = SearchSettings(cores=1, afresh=route == "fresh layout")
        best = best_on_the_boards(store)
        if route == "own space":
            best = best_on_the_boards(store, sum(item.width_mm for item in store.items))
            store = replace(store, positions=())
            settings = replace(settings, section=Section(("A",)))
        if route == "kept layout":
            best = best_on_the_boards(store, is_kept=True)
            store = replace(store, layout="keep")
        try:
            plan = optimise(store, settings)
        except NoFeasiblePlan as error:
            # Rules that hold only if all their lines go are refused too.
            assert not best or (isinstance(error, RulesRefused) and len(error.rules) == 2), seed
            continue
        if best is None:
            assert plan.broken_rules or plan.placements is None or keeps_every_rule(plan), seed
            continue
        assert keeps_every_rule(plan) and not misfits(plan) and not plan.broken_rules, seed
        assert plan.upper_bound is None or best <= plan.upper_bound + 1e-6, seed
        # A kept layout moves a line only where a rule bars it from its shelf.
        assert plan.profit <= best + 1e-6 or (route == "kept layout" and plan.upper_bound is None), seed
        shortfalls.append(1 - plan.profit / best if best else 0)
    assert len(shortfalls) > 10
    assert np.mean(shortfalls) < 0.03
