"""Did it pay, and elasticity from the history, on synthetic shops whose true gain is known."""

from dataclasses import replace

import numpy as np
import pytest

from shelfplanner import Plan, optimise
from shelfplanner.advice import did_it_pay, learn_from_history, with_categories
from shelfplanner.advice.payoff import payoffs, review_resets
from shelfplanner.demand.model import build_model
from shelfplanner.project import Project
from shelfplanner.routine.adoption import adopt
from shelfplanner.routine.new_sales import add_sales
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from tests.helpers.large_store import large_store
from tests.helpers.resets import SyntheticShop
from tests.helpers.sales import report


def reset(shop, categories, edit=lambda facings: np.where(np.arange(len(facings)) % 2, facings * 3, facings)):
    """Changes these categories' facings, and returns the true gain."""
    facings = np.where(np.isin(shop.truth.category, categories), edit(shop.facings), shop.facings)
    gain = shop.gain(facings)
    shop.reset(Plan(build_model(shop.store()), facings))
    return gain


def test_the_measured_gain_is_the_true_one_whatever_the_categories_season_and_its_range_holds_it():
    rows = []
    for seed in range(30):
        shop = SyntheticShop(seed, categories=8, items=30).trade(8)
        gain = 0.6 * reset(shop, [0, 1])
        found = did_it_pay(shop.trade(6, season=np.where(shop.truth.category < 2, 0.6, 1.2)).store())
        assert (found.categories, found.controls, found.weeks, found.more, found.fewer) == (("C0", "C1"), 6, 6, 30, 0)
        rows.append((found.measured / gain, found.low <= gain <= found.high, found.low > 0))
    ratio, held, paid = np.mean(rows, axis=0)
    # Three standard errors of a mean of 30.
    assert ratio == pytest.approx(1, abs=0.15)
    assert min(held, paid) >= 0.85


def test_space_given_to_the_lucky_where_space_does_nothing_shows_neither_gain_nor_loss():
    rows = []
    for seed in range(30):
        shop = SyntheticShop(seed, elasticity=0, scatter=0.8).trade(2)
        sold = shop.units.mean(axis=1) / shop.facings**0.17
        factor = 1 + (sold > np.quantile(sold, 0.7))
        reset(shop, [0], lambda facings, factor=factor: facings * factor)
        found = did_it_pay(shop.trade(8).store())
        rows.append((2 * found.measured / (found.high - found.low), found.verdict == "too early"))
    error_in_half_ranges, undecided = np.mean(rows, axis=0)
    assert undecided >= 0.85 and abs(error_in_half_ranges) < 0.5


def test_other_resets_narrow_the_answer_and_all_add_up():
    def last_of(earlier):
        shop = SyntheticShop(3, categories=8, items=8).trade(8)
        gain = 0
        for category in (*earlier, 7):
            gain += reset(shop, [category])
            shop.trade(2)
        return review_resets(shop.trade(4).store()), gain

    alone, _ = last_of([])
    pooled, gain = last_of(range(7))
    widths = [(each.payoffs[0].high - each.payoffs[0].low) / each.payoffs[0].promised for each in (alone, pooled)]
    assert alone.together is None and widths[1] < 0.8 * widths[0]
    assert pooled.together.verdict == "paid" and pooled.together.low < gain < pooled.together.high
    assert pooled.together.measured == pytest.approx(sum(each.measured for each in pooled.payoffs))


def test_what_dropped_lines_sold_is_told_at_once_and_what_new_lines_sell_with_the_first_report():
    shop = SyntheticShop(1)
    shop.facings[0] = 0
    shop.trade(8)
    reset(shop, [0], lambda facings: np.array([2, 0, *facings[2:]]))
    found = did_it_pay(shop.store())
    assert [(line.item.sku, line.units) for line in found.new_lines] == [("0000", None)]
    assert [(line.item.sku, line.units) for line in found.dropped_lines] == [("0001", shop.units[1].mean())]
    assert "Dropped lines (1) used to sell" in str(found.note) and "New lines" not in str(found.note)
    (line,) = did_it_pay(shop.trade(1).store()).new_lines
    assert (line.units, line.profit) == (shop.units[0, -1], pytest.approx(line.units * shop.truth.unit_profit[0]))


@pytest.mark.parametrize("switching", [0, 1])
def test_a_change_of_range_is_measured_with_the_shoppers_who_really_switched(switching):
    errors = []
    for seed in range(16):
        shop = SyntheticShop(seed, categories=3)
        links = shop.truth.links
        shop.truth = replace(shop.truth, links=links._replace(share=links.share * switching))
        shop.facings[:3] = 0
        shop.trade(6)
        gain = reset(shop, [0], lambda facings: np.array([1] * 3 + [0] * 15 + [*facings[18:]]))
        found = did_it_pay(shop.trade(6).store())
        errors.append(2 * (found.measured - gain) / (found.high - found.low))
    # In half ranges.
    assert np.sum(np.abs(errors) <= 1) >= 13 and abs(np.mean(errors)) < 0.45


def test_the_answer_waits_for_sales_and_then_names_a_loss():
    shop = SyntheticShop(1, demand=100).trade(8)
    assert did_it_pay(shop.store()) is None
    reset(shop, [0], lambda facings: np.arange(len(facings)) % 2)
    assert "too early to tell" in str(did_it_pay(shop.store()).note)
    assert did_it_pay(shop.trade(1).store()).verdict == "too early"
    assert str(did_it_pay(shop.trade(3).store()).note).startswith("It did not pay. The reset of 03 Mar 2025 promised")


def test_more_space_for_all_alike_cannot_be_told_from_the_season():
    shop = SyntheticShop(1, demand=500, elasticity=0).trade(13)
    reset(shop, range(5), lambda facings: facings * 3)
    found = did_it_pay(shop.trade(13, season=1.3).store())
    assert (found.controls, found.verdict) == (0, "too small")
    assert abs(found.measured) < found.promised / 100


def test_each_reset_is_measured_only_until_its_categories_change_again_and_against_those_left_alone():
    shop = SyntheticShop(1).trade(8)
    for categories in ([0], [1], [0]):
        reset(shop, categories, lambda facings: facings + 1)
        shop.trade(3)
    found = [(each.categories, each.weeks, each.controls) for each in payoffs(shop.store())]
    assert found == [(("C0",), 3, 3), (("C1",), 6, 3), (("C0",), 6, 3)]


def test_the_history_teaches_a_planted_elasticity_and_teaches_it_once():
    shop = SyntheticShop(1, items=80, demand=100, elasticity=0.4).trade(8)
    assert learn_from_history(shop.store()) is None
    reset(shop, [0, 1], lambda facings: shop.rng.integers(0, 7, len(facings)))
    store = shop.trade(8).store()
    found = learn_from_history(store).estimates
    assert [each.differs for each in found[:2]] == [True, True]
    # The others borrow from them, with less certainty.
    assert all(each.elasticity > 0.25 and each.weight < found[0].weight for each in found[2:])
    assert [each.elasticity for each in found[:2]] == pytest.approx([0.4, 0.4], abs=0.05)
    taught = with_categories(store, {each.category: {"elasticity": each.elasticity} for each in found})
    assert not any(each.differs for each in learn_from_history(taught).estimates)


@pytest.mark.parametrize("planning", ["careful", "literal"])
def test_sales_exactly_as_the_plan_forecast_confirm_the_assumption_and_the_promise(planning):
    store = replace(large_store(), boards=(), positions=(), planning=planning)
    if planning == "literal":
        store = replace(store, history=None, items=tuple(replace(item, units_reported=None) for item in store.items))
    plan = optimise(store)
    sold = zip(plan.facings_by_sku, np.round(4 * plan.earnings.units).tolist(), strict=True)
    draft = adopt(Project(draft_of(store), plan)).draft
    after = build_store(add_sales(draft, report(*((sku, 0, 28, units) for sku, units in sold)))[0])
    found = learn_from_history(after).estimates
    assert not any(each.differs for each in found)
    assert sum(each.telling for each in found) >= 10
    assert max(abs(each.elasticity - each.assumed) for each in found) < 0.04
    payoff = did_it_pay(after)
    assert payoff.low < payoff.promised < payoff.high
    assert payoff.measured == pytest.approx(payoff.promised, rel=0.2)
