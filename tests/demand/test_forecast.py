"""Careful planning, on synthetic shops whose true demand is known."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shelfplanner import optimise
from shelfplanner.advice import explain, gain_range
from shelfplanner.demand.forecast import item_forecast
from shelfplanner.demand.model import build_model
from shelfplanner.demand.profit import profit_of
from shelfplanner.demand.work import hourly_cost
from shelfplanner.plan import Plan
from shelfplanner.rules.safeguards import SAFEGUARDS
from shelfplanner.store.history import History, SalesPeriod
from shelfplanner.store.values import Item, Link
from tests.helpers.resets import SyntheticShop, weekly_history
from tests.helpers.stores import random_store, worked_example


def with_item(store, index, **changes):
    return replace(store, items=tuple(replace(i, **changes) if n == index else i for n, i in enumerate(store.items)))


def with_units(store, edit):
    units = store.history.units.copy()
    edit(units)
    return replace(store, history=replace(store.history, units=units))


@pytest.mark.parametrize(("demand", "weeks"), [(1, 1), (1, 8), (20, 1), (20, 8)])
def test_a_careful_claim_is_what_the_plan_earns_and_its_range_holds_it(demand, weeks):
    rows = []
    for seed in range(6):
        shop = SyntheticShop(seed, demand=demand)
        store = shop.trade(weeks).store()
        for plan in (optimise(store), optimise(replace(store, planning="literal"))):
            gains = plan.profit - plan.current_profit, shop.gain(plan.facings), *(plan.gain_range or (0, 0))
            rows.append(np.array(gains) / plan.current_profit)
    (claimed, earned, low, high), literal = np.array(rows[::2]).T, np.array(rows[1::2]).T
    # These shops substitute in full, so a claim that counts on three quarters of it falls a little short.
    assert -0.025 < claimed.mean() - earned.mean() < 0.015
    assert earned.min() > 0
    assert np.sum((low <= earned) & (earned <= high)) >= 5
    assert claimed.mean() - earned.mean() < literal[0].mean() - literal[1].mean()


def test_noise_on_the_best_shelves_orders_few_changes():
    shop = SyntheticShop(1)
    store = shop.reset(optimise(shop.truth.store)).trade(4).store()
    careful, literal = (optimise(replace(store, planning=each)).changes.count for each in ("careful", "literal"))
    assert careful < literal / 3


def test_recent_weeks_count_for_more():
    store = SyntheticShop(1).trade(26).store()
    rising, falling = np.linspace(10, 50, 26), np.linspace(50, 10, 26)
    up, down = (
        item_forecast(with_units(store, lambda u, y=y: u.__setitem__(0, y))).units[0] for y in (rising, falling)
    )
    assert up > 1.2 * down


def test_weeks_before_a_launch_are_no_evidence_but_a_slow_sellers_empty_weeks_are():
    def edit(units):
        units[0], units[1] = [0] * 8 + [9, 30, 30, 30], [0] * 11 + [1]

    forecast = item_forecast(with_units(SyntheticShop(1).trade(12).store(), edit))
    assert 22 < forecast.units[0] < 32
    assert np.isnan(forecast.weeks[0]).tolist() == [True] * 9 + [False] * 3
    assert not np.isnan(forecast.weeks[1]).any()


def test_closed_and_part_weeks_do_not_pass_for_low_demand():
    store = SyntheticShop(1, demand=100).trade(8).store()
    usual = item_forecast(store).units.sum()
    for share in (0, 0.3):
        short = with_units(store, lambda units, share=share: units.__setitem__((..., -1), units[:, -1] * share))
        assert item_forecast(short).units.sum() == pytest.approx(usual, rel=0.02)
    periods = (*store.history.periods[:-1], store.history.periods[-1]._replace(days=5, trading_days=4.9))
    short = with_units(store, lambda units: units.__setitem__((..., -1), units[:, -1] * 0.7))
    short = replace(short, history=replace(short.history, periods=periods))
    assert item_forecast(short).units.sum() == pytest.approx(usual, rel=0.005)


def test_a_reset_leaves_demand_as_it_was_for_dropped_items_and_for_those_that_took_their_shoppers():
    shop = SyntheticShop(2, demand=200, scatter=0.05).trade(8)
    before = build_model(shop.store())
    facings = np.where(np.arange(len(shop.facings)) % 3, shop.facings + 2, 0)
    after = build_model(shop.reset(Plan(before, facings)).trade(8).store())
    ratio = after.base_demand / before.base_demand
    assert np.median(ratio[facings == 0]) == pytest.approx(np.median(ratio[facings > 0]), rel=0.03)
    assert np.median(ratio) == pytest.approx(1, abs=0.06)


def test_one_week_or_four_give_the_same_range_of_items():
    week = replace(SyntheticShop(3, categories=10).trade(1).store(), history=None, **SAFEGUARDS)
    units = np.array([item.units_sold for item in week.items])
    month = replace(week, period_days=28, items=tuple(replace(i, units_sold=4 * i.units_sold) for i in week.items))
    dated = replace(week, history=weekly_history([item.sku for item in week.items], np.tile(units[:, None], 4)))
    plans = [optimise(store) for store in (week, month, dated)]
    assert np.ptp([np.count_nonzero(plan.facings) for plan in plans]) <= 0.02 * len(units)
    assert plans[1].current_profit == pytest.approx(4 * plans[0].current_profit)
    assert plans[0].current_profit == pytest.approx(units @ plans[0].model.unit_profit)


def test_a_typed_figure_outranks_the_history():
    store = SyntheticShop(1).trade(8).store()
    assert item_forecast(with_item(store, 0, units_reported=20.0, units_sold=500.0)).units[0] == pytest.approx(500)
    assert build_model(with_item(store, 0, base_demand=77.0)).base_demand[0] == 77


def test_only_guessed_substitution_is_trusted_less():
    store = replace(worked_example(), planning="careful")
    links = build_model(store).links
    assert links.share[links.source == 0].sum() == pytest.approx(0.75 * 0.5)
    assert build_model(replace(store, links=(Link("001", "002", 0.6),))).links.share.tolist() == [0.6]


def test_the_price_on_work_suits_any_currency_and_follows_the_managers_terms():
    store = SyntheticShop(1).trade(4).store()
    yen = replace(store, items=tuple(replace(item, price=100 * item.price) for item in store.items))
    assert hourly_cost(yen) == pytest.approx(100 * hourly_cost(store))
    assert hourly_cost(replace(store, planning="literal")) == 0
    terms = replace(store, hourly_cost=30.0, minutes_per_change=4.0, payback_weeks=10.0, period_days=14)
    assert build_model(terms).change_cost == pytest.approx(0.4)
    assert optimise(replace(store, hourly_cost=1e6)).changes.count == 0


@pytest.mark.parametrize("planning", ["careful", "literal"])
def test_a_new_product_borrows_demand_and_is_stocked_through_its_trial(planning):
    store = replace(SyntheticShop(1).trade(8).store(), planning=planning)
    new = Item("new", "C0", 80, 0.01, margin_percent=25, units_sold=0.0, estimated=("units_sold",), new_product=True)

    def model_with(**changes):
        return build_model(replace(store, items=(*store.items, replace(new, **changes))))

    like, peers = model_with(like_sku="0003"), model_with()
    assert like.base_demand[-1] == pytest.approx(like.base_demand[3], rel=0.03)
    assert peers.base_demand[-1] == pytest.approx(np.median(peers.base_demand[peers.members[0][:-1]]), rel=0.03)
    assert profit_of(peers, peers.current_facings).total == pytest.approx(optimise(store).current_profit, rel=0.005)
    plan = optimise(peers.store)
    assert (plan.facings[-1], explain(plan, "new").reason) == (1, "on trial")
    tried = with_item(store, 0, new_product=True)
    assert [build_model(replace(tried, trial_weeks=weeks)).min_facings[0] for weeks in (9, 8)] == [1, 0]


def test_more_new_products_than_fit_do_not_make_planning_impossible():
    store = worked_example()
    new = [replace(store.items[2], sku=f"new {n}", new_product=True) for n in range(20)]
    assert not optimise(replace(store, items=(*store.items, *new))).violations


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(0, 6), st.sampled_from([0, 0.2, 5, 10**6]))
def test_any_history_gives_a_sound_forecast_and_a_range_around_the_claim(seed, count, level):
    store, rng = replace(random_store(seed), planning="careful"), np.random.default_rng(seed)
    units = rng.poisson(level, (len(store.items), count)) * rng.choice([0, 1, 1, np.nan], (len(store.items), count))
    periods = tuple(
        SalesPeriod(1 + 3000 * n, days, float(days)) for n, days in enumerate(rng.choice([1, 7, 365], count))
    )
    history = History(tuple(item.sku for item in store.items), periods, units.astype(np.float32))
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        plan = Plan(build_model(replace(store, history=history)), rng.integers(0, 4, len(store.items)))
    assert np.all((plan.model.base_demand >= 0) & np.isfinite(plan.model.base_demand))
    if plan.today is not None:
        gain = plan.profit - plan.current_profit
        assert plan.gain_low <= gain <= plan.gain_high
        assert gain_range(plan).cases[12].gain == pytest.approx(gain, abs=1e-6)
        assert plan.today.gain_range == (0, 0)
