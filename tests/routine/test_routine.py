"""A plan goes on the shelves and new sales come in, with demand and money unharmed."""

from dataclasses import replace
from datetime import date

import pytest

from shelfplanner import evaluate
from shelfplanner.demand.model import build_model
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.routine.adoption import adopt
from shelfplanner.routine.new_sales import DaysRepeated, add_sales, with_facings_logged, with_period
from shelfplanner.settings import Section
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.values import Board, Placement
from tests.helpers.sales import daily, report
from tests.helpers.stores import worked_example

BEST = [0, 2, 3, 0, 2, 0]


def planned(store=None, placements=None):
    store = store or worked_example()
    return Project(draft_of(store), Plan(build_model(store), BEST, placements))


def facings(project):
    return [item.current_facings for item in build_store(project.draft).items]


def test_an_adopted_plan_is_today_and_earns_what_it_did():
    after = adopt(planned(), day=date(2025, 1, 6))
    store = build_store(after.draft)
    assert facings(after) == BEST and not after.plan.changes.changes and after.plan.store == store
    assert evaluate(store).profit == pytest.approx(97.965017)
    assert all(item.base_demand is None for item in store.items)
    (reset,) = store.history.resets
    assert sum(gain for _, gain in reset.promised) == pytest.approx(97.965017 - 66.4)


def test_the_rest_of_a_plan_stays_open_and_adopting_it_later_ends_in_the_same_place():
    part = adopt(planned(), Section(categories=("Tea",)))
    assert facings(part) == [0, 2, 3, 2, 1, 0] and set(part.plan.changes.by_sku) == {"004", "005"}
    assert facings(adopt(planned(), skus=["005"])) == [3, 1, 0, 2, 2, 0]
    assert evaluate(build_store(adopt(part).draft)).profit == pytest.approx(97.965017)


def test_a_placed_plan_becomes_todays_positions():
    runs = (
        Placement("002", "A", 1, 1, 0, 2, True),
        Placement("003", "A", 1, 1, 280, 3),
        Placement("005", "A", 1, 1, 493, 2),
    )
    after = adopt(planned(replace(worked_example(), boards=(Board("A", 1, 1, 700),)), runs))
    assert after.plan.store.positions == tuple(replace(run, pinned=False) for run in runs)
    assert not after.plan.changes.changes and not after.plan.store.positions_partial


@pytest.mark.parametrize("days", [7, 28])
def test_sales_just_as_the_plan_forecast_leave_profit_and_dropped_items_as_they_were(days):
    before = adopt(planned())
    units = zip(before.plan.facings_by_sku, before.plan.earnings.units * days / 7, strict=True)
    draft, _ = add_sales(before.draft, report(*((sku, 0, days, each) for sku, each in units)))
    after = build_store(draft)
    assert after.period_days == 7 and evaluate(after).profit == pytest.approx(97.965017)
    dropped = before.plan.facings == 0
    assert build_model(after).base_demand[dropped] == pytest.approx(before.plan.model.base_demand[dropped])
    assert not any(item.units_typed for item in after.items)
    assert [period.dated for period in after.history.periods] == [False, True]


def test_it_says_which_days_it_had():
    draft, _ = add_sales(planned().draft, daily({"002": 1}, 0, 7), silent=["001", "003"])
    again, notes = add_sales(draft, daily({"002": 1}, 0, 7), silent=["001", "003"])
    assert again == draft and DaysRepeated(7) in notes


def test_an_older_report_joins_the_history_but_leaves_units_sold():
    draft, _ = add_sales(planned().draft, daily({"002": 1}, 14, 7))
    older, _ = add_sales(draft, daily({"002": 5}, 0, 7))
    assert older.items == draft.items and older.history.units_of(["002"])[0, 1:].tolist() == [35, 7]


def test_another_period_scales_every_item():
    assert evaluate(build_store(with_period(planned().draft, 28))).profit == pytest.approx(4 * 66.4)


def test_facings_changed_in_the_shop_do_not_rewrite_the_past():
    before = planned().draft
    after = replace(before, items=(before.items[0].with_cells({"current_facings": 1}), *before.items[1:]))
    model = build_model(build_store(with_facings_logged(before, after)))
    assert model.base_demand == pytest.approx(build_model(worked_example()).base_demand)


def test_history_and_photos_are_saved(tmp_path):
    project = adopt(planned())
    project = replace(project, draft=add_sales(project.draft, daily({"002": 1}, 0, 9))[0], photos={"001": b"\x89PNG"})
    save_project(project, tmp_path / "a.shelfplan")
    opened = open_project(tmp_path / "a.shelfplan")
    assert (opened.draft, opened.plan.store, opened.photos) == (project.draft, project.plan.store, project.photos)
