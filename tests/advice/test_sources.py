from dataclasses import replace

import numpy as np
import pytest

from shelfplanner import Plan, optimise
from shelfplanner.advice import gain_sources, with_categories
from shelfplanner.demand.model import build_model
from tests.helpers.resets import SyntheticShop
from tests.helpers.stores import worked_example
from tests.helpers.tidy_shops import tidy_shop


def said(plan):
    return " ".join(map(str, gain_sources(plan)))


def test_the_parts_add_up_to_the_gain():
    plan = Plan(build_model(worked_example()), np.array([0, 2, 3, 0, 2, 0]))
    shares = [float(word[:-1]) for word in str(gain_sources(plan)[-1]).split() if word.endswith("%")]
    assert len(shares) == 4
    assert sum(shares) == pytest.approx(100 * (97.965 / 66.4 - 1), abs=0.2)


def test_a_gain_from_filling_empty_shelf_is_named_with_its_share():
    store = replace(SyntheticShop(1).trade(4).store(), planning="literal")
    full, roomy = optimise(store), optimise(replace(store, shelf_length_mm=2 * store.shelf_length_mm))
    note = gain_sources(roomy)[0]
    assert note.filled == pytest.approx(0.5)
    assert note.share == pytest.approx((roomy.profit - full.profit) / (roomy.profit - roomy.current_profit), abs=0.1)
    assert "fill" not in said(full)


def test_without_todays_facings_a_profit_above_the_tills_is_no_promise():
    store = SyntheticShop(1).trade(4).store()
    plan = optimise(replace(store, items=tuple(replace(item, current_facings=None) for item in store.items)))
    assert "no promise" in said(plan)


def test_a_mostly_empty_plan_says_what_limits_it():
    store = replace(worked_example(), shelf_length_mm=20_000)
    assert "Max width or Max items, such as" in said(optimise(store))
    store = with_categories(store, {name: {"max_width_mm": None} for name in ("Tea", "Salt")})
    assert "Max facings" in said(optimise(store))
    assert "pay for the work" in said(optimise(replace(store, hourly_cost=1e6)))


def test_nothing_to_change_is_said():
    assert said(optimise(replace(worked_example(), hourly_cost=1e6))).startswith("No change would pay")


def test_a_gain_in_profit_that_costs_units_is_said_first():
    plan = Plan(build_model(worked_example()), np.array([0, 2, 3, 0, 2, 0]))
    assert "47.5% more profit but sells 21.1% fewer units" in str(gain_sources(plan)[0])


def test_the_gain_from_added_shelves_is_not_blamed_on_a_wrong_shelf_length():
    store = tidy_shop(1)
    model = build_model(store)
    added = tuple(replace(board, shelf=board.shelf + 10) for board in store.boards)
    doubled = Plan(model, 2 * model.current_facings, new_boards=store.boards + added)
    assert "the shelves that the plan adds" in said(doubled)
    assert "correct the shelf length" not in said(doubled)
