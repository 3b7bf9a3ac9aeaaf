from dataclasses import replace

import pytest

from shelfplanner.analysis.trade import FewerUnits, trade_offs, weekly_trade, yearly_trade
from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.store.values import Category, Item, Store


def shop(**more):
    items = (
        Item("cheap", "Tea", 100, 1.2, cost=0.9, tax_percent=20, units_sold=1200, current_facings=2),
        Item("dear", "Tea", 100, 6.0, margin_percent=50, units_sold=120, current_facings=1),
    )
    return build_model(Store(items, (Category("Tea"),), 300, period_days=84, **more))


def test_todays_figures_are_the_tills_for_a_week_and_a_year():
    today = Plan(shop(), [2, 1])
    week = weekly_trade(today)
    assert (week.units, week.takings, week.profit) == pytest.approx((110, 180, 40))
    assert week.margin == pytest.approx(40 / 160)
    year = yearly_trade(today)
    assert (year.units, year.takings, year.profit, year.margin) == pytest.approx((5720, 9360, 2080, week.margin))


def test_a_plan_that_gains_profit_and_loses_units_says_so():
    (note,) = trade_offs(Plan(shop(), [1, 2]))
    assert isinstance(note, FewerUnits)
    assert "6.6% more profit but sells 9.0% fewer units" in str(note)
    assert not trade_offs(Plan(shop(), [3, 2]))
    assert not trade_offs(Plan(shop(), [1, 1]))


def test_a_discount_in_the_profit_is_in_the_takings_too():
    model = shop()
    discounted = replace(model, unit_profit=model.unit_profit - [0.05, 1.0])
    assert weekly_trade(Plan(discounted, [2, 1])).takings == pytest.approx(180 - 100 * 0.06 - 10)


def test_empty_shelves_have_no_margin():
    assert weekly_trade(Plan(shop(), [0, 0])).margin is None
