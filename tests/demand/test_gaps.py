"""Empty days: which are gaps, which are death, and which are only a slow line's luck."""

from dataclasses import replace

import numpy as np
import pytest

from shelfplanner import evaluate, optimise
from shelfplanner.demand.model import build_model
from shelfplanner.files.project_file import open_project
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.history import FacingChange, Reset
from shelfplanner.store.marks import with_silence_marked
from tests.helpers.daily_shop import DailyShop, day, found
from tests.helpers.sales import MONDAY
from tests.helpers.shared_files import shared_file


def test_chance_alone_makes_next_to_no_findings():
    findings = found(DailyShop(count=600).forecast()[0])
    assert findings.keys() <= {"had_gaps", "silent"} and len(findings.get("had_gaps", [])) <= 4


@pytest.mark.parametrize("told", [("sale_days",), ()], ids=["daily", "weekly"])
def test_a_good_sellers_empty_weeks_are_no_evidence_of_low_demand(told):
    shop = DailyShop()
    shop.rate[:3, 49:70] = 0
    model, units = shop.forecast(told=told)
    assert units[:3].mean() == pytest.approx(28, rel=0.1)
    assert found(model) == {"had_gaps": [0, 1, 2]}


def test_repeated_short_gaps_are_found_even_beside_a_dead_best_seller():
    shop = DailyShop(weeks=20, count=24)
    shop.rate[0, np.arange(140) % 21 > 14] = 0
    shop.rate[0, -6:] = 4
    shop.rate[1] = np.where(np.arange(140) < 49, 12, 0)
    model, units = shop.forecast()
    assert found(model) == {"dead": [1], "runs_out": [0], "had_gaps": [0]}
    assert units[0] == pytest.approx(28, rel=0.15)


def test_a_sunday_paper_does_not_run_out_six_days_a_week():
    shop = DailyShop()
    shop.rate[0] = np.where(np.arange(84) % 7 == 6, 40, 0)
    model, units = shop.forecast()
    assert units[0] == pytest.approx(40, rel=0.15) and not found(model)


def test_days_when_the_shop_was_shut_are_no_gap():
    shop = DailyShop()
    shop.rate[:, 30:40] = 0
    assert "had_gaps" not in found(shop.forecast()[0])


def test_a_mark_excuses_a_slow_line_whose_gap_could_be_luck():
    forecasts = []
    for cells in ({}, {"out_of_stock_dates": f"{day(42)} to {day(83)}"}):
        shop = DailyShop()
        shop.cells = {0: cells}
        store = shop.store(told=())
        store.history.units[0] = [1, 0, 2, 1, 0, 1] + [0] * 6
        forecasts.append(build_model(store).base_demand[0])
    assert forecasts[1] > 1.6 * forecasts[0] > 0


def test_one_blank_month_is_silence_and_a_longer_one_death_unless_it_was_out_of_stock():
    shop = DailyShop()
    shop.rate[0, -28:] = 0
    shop.rate[1, -42:] = 0
    shop.rate[2] = 0
    model, units = shop.forecast()
    assert found(model) == {"silent": [0], "had_gaps": [0], "dead": [1, 2]}
    assert units[:3] == pytest.approx([28, 0, 0], rel=0.15)
    excused = build_model(build_store(with_silence_marked(draft_of(model.store), ["1"])))
    assert found(excused)["dead"] == [2]
    assert excused.base_demand[1] == pytest.approx(28, rel=0.15)


def test_a_dead_line_is_no_top_seller_draws_no_shoppers_and_a_typed_figure_revives_it():
    shop = DailyShop()
    shop.rate[0] = np.where(np.arange(84) < 35, 50, 0)
    store = replace(shop.store(), keep_top_sellers_percent=20)
    model = build_model(store)
    assert (model.min_facings[0], model.base_demand[0]) == (0, 0) and 0 not in model.links.target
    assert optimise(store).facings[0] == 0
    typed = replace(store, items=(replace(store.items[0], units_sold=9.0), *store.items[1:]))
    assert build_model(typed).base_demand[0] == pytest.approx(9)


def test_in_a_shop_of_very_slow_lines_twelve_empty_weeks_are_no_death():
    shop = DailyShop()
    shop.rate[:] = 0.1 / 7
    model, units = shop.forecast()
    assert "dead" not in found(model) and units.min() > 0


def test_a_dear_slow_line_is_not_taken_for_its_peers():
    shop = DailyShop()
    shop.rate[0] = 0
    shop.cells = {0: {"price": 30.0, "cost": 20.0}}
    store = shop.store(told=())
    store.history.units[0, [2, 9]] = 1
    assert 2 < 12 * build_model(store).base_demand[0] < 3.5


def test_a_line_that_sells_without_a_place_is_forecast_from_its_launch_but_old_stock_is_not_one():
    shop = DailyShop()
    shop.rate[0, :56] = 0
    shop.rate[1, 70:] = 0
    shop.cells = {0: {"current_facings": 0}, 1: {"current_facings": 0}}
    store = shop.store()
    taken_off = Reset(MONDAY + 56, (FacingChange("1", 1, 0),))
    model = build_model(replace(store, history=store.history.with_reset(taken_off)))
    assert found(model) == {"unplaced": [0]}
    assert model.base_demand[:2] == pytest.approx([28, 28], rel=0.2)


@pytest.mark.parametrize(("daily_units", "needs_a_place"), [(0.3, False), (4, True)])
def test_a_dropped_line_needs_a_place_only_once_it_has_outsold_its_old_stock(daily_units, needs_a_place):
    shop = DailyShop()
    shop.rate[0] = daily_units
    shop.cells = {0: {"current_facings": 0}}
    store = shop.store()
    taken_off = Reset(MONDAY + 42, (FacingChange("0", 2, 0),))
    model = build_model(replace(store, history=store.history.with_reset(taken_off)))
    assert model.findings.unplaced[0] == needs_a_place


def test_the_lines_that_died_in_a_saved_project_are_forecast_at_nothing():
    today = evaluate(build_store(open_project(shared_file("faults/dead-items.shelfplan")).draft))
    dead = today.model.findings.dead
    assert dead.sum() == 8 and not today.earnings.units[dead].any()
