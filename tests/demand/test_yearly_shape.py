"""Last year's shape is used where it has been repeating itself, and only there."""

from dataclasses import replace

import numpy as np
import pytest

from shelfplanner.demand.model import build_model
from tests.helpers.daily_shop import DailyShop, day


def category_ratios(model, shop):
    return model.by_category(model.base_demand) / model.by_category(shop.weekly)


def summer_shop(weeks):
    """The first category sells from a half to one and a half times its mean, most in week 26 of the year."""
    shop = DailyShop(weeks)
    shop.rate[::3] *= 1 - 0.5 * np.cos(2 * np.pi * np.arange(7 * weeks) / 365.25)
    return shop


def test_a_category_that_peaks_every_summer_is_forecast_for_the_weeks_ahead_or_for_a_later_day():
    shop = summer_shop(52 + 24)
    store = shop.store()
    assert category_ratios(build_model(store), shop) == pytest.approx([1.5, 1, 1], rel=0.08)
    winter = replace(store, plan_for=str(day(7 * 102)))
    assert category_ratios(build_model(winter), shop) == pytest.approx([0.5, 1, 1], rel=0.12)


def test_under_a_year_of_sales_has_no_shape():
    store = summer_shop(50).store()
    later = replace(store, plan_for=str(day(7 * 76)))
    assert build_model(later).base_demand.tolist() == build_model(store).base_demand.tolist()


def test_swings_that_did_not_repeat_are_not_carried_into_this_year():
    shop = DailyShop(80)
    shop.rate[::3, : 7 * 40] *= np.repeat(shop.rng.choice([0.5, 2], 10), 28)
    shop.rate[::3, 7 * 28 : 7 * 32] = 3 * shop.weekly[::3, None] / 7
    assert category_ratios(build_model(shop.store()), shop) == pytest.approx([1, 1, 1], rel=0.1)
