"""A season brings a line in and takes it out, and a bay is lent to it and given back."""

import json
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

from shelfplanner import (
    InputError,
    SearchSettings,
    Section,
    adopt,
    evaluate,
    load_store,
    optimise,
    rank_sections,
    update,
    write_plan,
)
from shelfplanner.advice.change_reasons import change_reasons
from shelfplanner.demand.model import build_model
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.project import Project
from shelfplanner.routine.this_month import by_kind, section_of, this_month, with_chores_done
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.editing import with_settings
from shelfplanner.store.history import History, Reset
from shelfplanner.store.seasons import season_changes, season_of, with_seasonal_boards
from shelfplanner.store.values import Board, Category, Item, Placement, Store
from tests.helpers.daily_shop import DailyShop, day
from ui.cli import main

ADVENT = {"on_sale_from": "1 Nov", "on_sale_until": "24 Dec"}


def on(store, when):
    return build_store(with_settings(draft_of(store), {"plan_for": str(when)}))


def garden_shop(**settings):
    """Tea in bay 1 and garden lines in bay 2, which is lent to the Christmas lines."""
    items, runs = [], []
    for bay, category in enumerate(("Tea", "Garden", "Christmas"), 1):
        for n in range(4):
            cells = ADVENT | {"current_facings": 0} if bay == 3 else {"current_facings": 2}
            items.append(Item(f"{category}{n}", category, 100, 3.0, margin_percent=30, units_sold=10.0 + n, **cells))
            runs += [Placement(f"{category}{n}", "A", bay, 1 + n // 2, 200 * (n % 2), 2)] * (bay < 3)
    boards = tuple(Board("A", bay, shelf, 400) for bay in (1, 2) for shelf in (1, 2))
    categories = tuple(map(Category, ("Tea", "Garden", "Christmas")))
    store = Store(
        tuple(items), categories, 1600, boards=boards, positions=tuple(runs), plan_for="2026-10-01", **settings
    )
    return build_store(with_seasonal_boards(draft_of(store), [2, 3], "Christmas"))


def bays_of(plan):
    return {(run.sku.rstrip("0123"), run.bay) for run in plan.placements}


@pytest.mark.parametrize(
    ("cells", "inside", "outside"),
    [
        (ADVENT, ["2026-11-01", "2031-12-24"], ["2026-10-31", "2026-12-25"]),
        ({"on_sale_from": "1 Dec", "on_sale_until": "29 Feb"}, ["2027-01-03", "2027-02-28"], ["2027-03-01"]),
        ({"on_sale_from": "2026-11-01", "on_sale_until": "2026-12-24"}, ["2026-12-01"], ["2027-12-01"]),
        ({"on_sale_from": "2026-11-01", "on_sale_until": "2027-01-06", "every_year": True},
         ["2029-01-03"], ["2029-01-07"]),
        ({"on_sale_until": "2026-12-24"}, ["2020-01-01"], ["2027-12-01"]),
        ({"on_sale_from": "2026-11-01"}, ["2040-01-01"], ["2026-10-31"]),
    ],
)  # fmt: skip
def test_the_days_of_a_season(cells, inside, outside):
    season = season_of(Item("a", "c", 1, 1, **cells))
    assert [text for text in inside + outside if season.holds(date.fromisoformat(text))] == inside


def test_the_seasons_that_are_about_to_turn():
    store = garden_shop()
    assert {change[1:] for change in season_changes(store)} == {(date(2026, 11, 1), True)}
    assert {change[1:] for change in season_changes(on(store, "2026-12-01"))} == {(date(2026, 12, 25), False)}
    assert not season_changes(on(store, "2027-01-03"))


@pytest.mark.parametrize("section", [None, Section(bays=(("A", 2),))], ids=["store", "bay"])
@pytest.mark.parametrize(
    "settings", [{}, {"planning": "careful"}, {"planning": "careful", "layout": "rearrange"}], ids=str
)
def test_a_bay_is_lent_for_the_season_and_given_back(settings, section):
    # Locked, so that no garden line takes refuge among the tea.
    store = garden_shop(keep_top_sellers_percent=20, **settings)
    store = replace(store, items=(*(replace(item, min_facings=2) for item in store.items[:4]), *store.items[4:]))
    search = SearchSettings(section=section)
    assert not any(sku.startswith("Christmas") and count for sku, count in optimise(store).facings_by_sku.items())
    winter = optimise(on(store, "2026-11-01"), search)
    assert {name for name, bay in bays_of(winter) if bay == 2} == {"Christmas"} and not winter.broken_rules
    store = adopt(winter, day=date(2026, 11, 1))
    assert not evaluate(store).broken_rules
    store = on(store, "2027-01-03")
    assert any("out of season" in rule for rule in evaluate(store).broken_rules)
    assert rank_sections(store, with_bays=True)[0].bays == (("A", 2),)
    spring = optimise(store, search)
    assert {name for name, bay in bays_of(spring) if bay == 2} == {"Garden"} and not spring.broken_rules
    assert not any(name == "Christmas" for name, _ in bays_of(spring))


@pytest.mark.parametrize("are_measured", [True, False])
def test_the_months_list_lends_the_bay_and_gives_it_back(are_measured):
    draft = with_settings(draft_of(garden_shop(planning="careful")), {"positions_partial": True})
    if not are_measured:
        unmeasured = (row.with_cells({"width_cm": None}) for row in draft.items[8:])
        draft = replace(draft, items=(*draft.items[:8], *unmeasured))
    for kind, when, expected in ("season begins", "2026-10-20", "Christmas"), ("season ends", "2026-12-20", "Garden"):
        draft = with_settings(draft, {"plan_for": when})
        store = build_store(draft)
        chores = by_kind(this_month(store))[kind]
        store = build_store(with_chores_done(draft, store, chores))
        plan = optimise(store, SearchSettings(section=section_of(store, chores)))
        assert {name for name, bay in bays_of(plan) if bay == 2} == {expected} and not plan.broken_rules
        draft = draft_of(adopt(plan, day=store.planning_day))


def test_a_line_that_gives_way_is_told_that_its_shelf_is_lent():
    plan = optimise(
        on(garden_shop(planning="careful"), "2026-11-01"), SearchSettings(section=Section(bays=(("A", 2),)))
    )
    assert "its shelf is lent to Christmas" in str(change_reasons(plan)["Garden0"])


def test_lines_that_were_never_scanned_can_be_planned_once_a_shelf_is_lent_to_them():
    draft = with_settings(draft_of(garden_shop()), {"positions_partial": True})
    draft = replace(draft, items=(*draft.items[:8], *(row.with_cells({"width_cm": None}) for row in draft.items[8:])))
    assert all(item.elsewhere for item in build_store(draft).items[8:])
    lines = build_store(with_seasonal_boards(draft, [2, 3], "Christmas")).items[8:]
    assert {(item.elsewhere, item.width_mm, item.width_estimated) for item in lines} == {(False, 100, True)}


def test_a_line_is_forecast_at_nothing_after_its_season_and_from_that_season_when_it_returns():
    shop = DailyShop(weeks=52)
    first, last = (date(2025, 11, 1) - day(0)).days, (date(2025, 12, 24) - day(0)).days
    shop.rate[0, :first] = shop.rate[0, last + 1 :] = 0
    shop.cells = {0: ADVENT | {"min_facings": 2}}
    january = build_model(shop.store())
    assert (january.base_demand[0], january.max_facings[0], january.findings.dead[0]) == (0, 0, False)
    november = build_model(replace(january.store, plan_for="2026-11-01"))
    assert november.base_demand[0] == pytest.approx(28, rel=0.15) and november.min_facings[0] == 2


def test_a_line_that_has_never_had_a_season_borrows_its_demand_and_comes_in():
    shop = DailyShop()
    shop.rate[0] = 0
    shop.cells = {0: ADVENT | {"current_facings": 0}}
    plan = optimise(replace(shop.store(), plan_for="2025-11-01", shelf_length_mm=6100))
    assert plan.facings[0] > 0 and plan.model.base_demand[0] > 3


def test_seasons_marks_and_loans_survive_the_project_file_and_the_workbook(tmp_path):
    store = on(garden_shop(), "2026-11-01")
    marked = replace(store.items[0], offer_dates="2026-03-02 to 2026-03-15", out_of_stock_dates="2026-04-01")
    store = replace(store, items=(marked, *store.items[1:]))
    save_project(Project(draft_of(store), evaluate(store)), tmp_path / "shop.shelfplan")
    project = open_project(tmp_path / "shop.shelfplan")
    write_plan(evaluate(store), tmp_path / "shop.xlsx")
    assert build_store(project.draft) == project.plan.store == load_store(tmp_path / "shop.xlsx") == store


def test_excels_own_dates_are_read_and_an_unclear_one_names_its_cell(tmp_path):
    def updated(until):
        book = openpyxl.Workbook()
        book.active.append(["SKU", "On sale from", "On sale until", "Every year"])
        book.active.append(["Tea0", datetime(2026, 5, 1), until, "Yes"])
        book.save(tmp_path / "seasons.xlsx")
        return update(garden_shop(), tmp_path / "seasons.xlsx")

    season = season_of(updated(date(2026, 8, 31)).items[0])
    assert season.holds(date(2028, 8, 31)) and not season.holds(date(2028, 9, 1))
    with pytest.raises(InputError, match=r"C2.*not one clear day"):
        updated("01/09/2026")


def test_the_commands_plan_for_a_day(tmp_path, capsys):
    save_project(
        Project(draft_of(replace(garden_shop(), history=History(resets=(Reset(date(2026, 10, 1).toordinal(), ()),))))),
        path := tmp_path / "a.shelfplan",
    )
    assert main(["optimize", str(path), "--for", "2026-11-01", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["facings"]["Christmas3"] > 0
    assert main(["evaluate", str(path), "--for", "2026-09-01"]) == 2
    assert "2026-10-01 or later" in capsys.readouterr().err
