"""Plans rest on the ordinary rate and margin, however the till or the manager tells of an offer."""

import numpy as np
import pytest

from tests.helpers.daily_shop import PRICE, DailyShop, day, found

LINES = slice(0, 3)


@pytest.mark.parametrize("told", [("offer_units",), ("takings",), ()], ids=["column", "price", "mark"])
@pytest.mark.parametrize("days", [range(56, 84), range(24, 45), range(21)], ids=["last", "middle", "first"])
@pytest.mark.parametrize("period", [7, 28])
def test_an_offer_leaves_the_forecast_and_the_margin_ordinary(told, days, period):
    shop = DailyShop()
    shop.offer(LINES, slice(days[0], days[-1] + 1))
    if not told:
        shop.cells = {n: {"offer_dates": f"{day(days[0])} to {day(days[-1])}"} for n in range(3)}
    model, units = shop.forecast(told=told, period=period)
    # Four weeks' totals blur an offer that straddles them.
    assert units[LINES].mean() == pytest.approx(28, rel=0.1 if period == 7 else 0.3)
    assert found(model) == {"had_offers": [0, 1, 2]}
    assert model.unit_profit[LINES].tolist() == [1, 1, 1]


def test_high_sales_alone_are_no_offer():
    shop = DailyShop()
    shop.offer(0, slice(56, 84))
    model, units = shop.forecast(told=())
    assert units[0] > 40 and not found(model)


def test_takings_without_tax_a_price_rise_a_lasting_cut_and_weighed_goods_are_no_offers():
    shop = DailyShop()
    shop.paid[0, :63] = 0.8 * PRICE
    shop.paid[1, :21] = 0.88 * PRICE
    shop.paid[2, :42] = 1.3 * PRICE
    shop.paid[3] = np.repeat(shop.rng.uniform(0.1, 0.3, 12), 7) * PRICE
    shop.offer(4, slice(70, 84))
    shop.paid /= 1.25
    assert found(shop.forecast(told=("takings",))[0]) == {"had_offers": [4]}


@pytest.mark.parametrize(("price", "margin"), [(1.8, 0.85), (1.0, 0.5)])
def test_a_line_that_is_on_offer_half_of_the_year_keeps_its_offers_and_is_not_starved(price, margin):
    shop = DailyShop(weeks=26)
    shop.offer(0, np.arange(182) // 14 % 2 == 1, price)
    model, units = shop.forecast()
    assert found(model) == {"often_on_offer": [0]}
    assert units[0] == pytest.approx(54, rel=0.12)
    assert model.unit_profit[0] == pytest.approx(margin, abs=0.05)


def test_a_price_that_was_averaged_over_an_offer_gives_way_to_the_ordinary_one():
    shop = DailyShop()
    shop.offer(0, slice(56, 84))
    shop.cells = {0: {"price": 1.7, "price_source": "average"}}
    assert shop.forecast(told=("takings",))[0].unit_profit[0] == pytest.approx(1, abs=0.01)


def test_an_offer_does_not_make_a_top_seller():
    shop = DailyShop()
    shop.rate[0] = 1
    shop.offer(0, slice(56, 84))
    model, _ = shop.forecast()
    assert model.usual_units[0] < 0.75 * model.store.items[0].units
