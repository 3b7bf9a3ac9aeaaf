"""Reports are records: each can be removed, re-dated or replaced, and a doubtful one is questioned."""

import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shelfplanner
from shelfplanner.demand.evidence import evidence_of
from shelfplanner.errors import InputError
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.files.workbook import write_workbook
from shelfplanner.importing.options import ImportOptions
from shelfplanner.project import Project
from shelfplanner.routine.adoption import adopt
from shelfplanner.routine.new_sales import add_sales, redate_report, remove_report
from shelfplanner.routine.report_checks import DaysInFuture, ReportDoubt, TopSellersOnly, UnusualLevel
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import draft_of
from shelfplanner.store.editing import with_changes
from shelfplanner.store.values import Category, Item, Store
from tests.helpers.plans import best_plan
from tests.helpers.sales import MONDAY, daily, report
from tests.helpers.shop_files import Read, text_file
from tests.helpers.stores import worked_example

RATES = {f"{number:02}": number + 1 for number in range(20)}
DAY = date.fromordinal(MONDAY)


def shop():
    """Twenty items that sell 1 to 20 a day, with four weeks of history."""
    items = (
        Item(sku, "Tea", 80, 2.0, margin_percent=25.0, units_sold=7.0 * n, current_facings=2)
        for sku, n in RATES.items()
    )
    return add_sales(draft_of(Store(tuple(items), (Category("Tea"),), 5000)), daily(RATES, 0, 28))[0]


def totals(first, days, times=1.0, rates=RATES):
    return report(*((sku, first, days, times * days * rate) for sku, rate in rates.items()))


def doubts(notes):
    return [type(note) for note in notes if isinstance(note, ReportDoubt)]


def sold_since(history, day):
    return np.nansum(history.units[:, [period.first_day >= MONDAY + day for period in history.periods]])


def table_of(draft):
    """The sales by day and SKU, whatever the order of the rows."""
    history = draft.history
    return (
        (history.periods, np.nan_to_num(history.units_of(sorted(history.skus)), nan=-1).tolist()) if history else None
    )


def some_report(chance, first):
    rates = {sku: chance.randint(0, 9) for sku in chance.sample(sorted(worked_rates()), chance.randint(2, 6))}
    days = chance.randint(2, 31)
    return daily(rates, first, days) if chance.random() < 0.5 else totals(first, days, rates=rates)


def worked_rates():
    return {item.sku: item.units for item in worked_example().items}


@settings(max_examples=120, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans())
def test_any_order_of_adding_replacing_and_removing_gives_the_history_of_what_remains(seed, overlapping):
    chance, start = random.Random(seed), draft_of(worked_example())
    firsts = chance.sample(range(0, 60, 5) if overlapping else range(0, 420, 35), 12)
    draft, remaining = start, {}
    for _ in range(chance.randint(1, 10)):
        action = chance.choice(["add", "add", "remove", "replace"]) if remaining else "add"
        if action != "add":
            number = chance.choice(sorted(remaining))
            draft, _ = remove_report(draft, number)
            del remaining[number]
        if action != "remove":
            new = some_report(chance, firsts.pop())
            draft, _ = add_sales(draft, new, complete=True)
            remaining[draft.history.reports[-1].id] = new
    # Only where reports disagree on a day does the later one count for more.
    order = list(remaining.values()) if overlapping else chance.sample(list(remaining.values()), len(remaining))
    direct = start
    for each in order:
        direct, _ = add_sales(direct, each, complete=True)
    assert table_of(draft) == table_of(direct)
    assert [item.units for item in build_store(draft).items] == pytest.approx(
        [i.units for i in build_store(direct).items]
    )


@pytest.mark.parametrize("order", [(7, 30), (30, 7)])
def test_a_month_given_as_a_week_too_counts_once(order):
    draft = shop()
    for days in order:
        draft, _ = add_sales(draft, totals(28, days, times=30 / days))
    assert sold_since(draft.history, 28) == pytest.approx(30 * 210)


@pytest.mark.parametrize("first_day", [None, DAY + timedelta(28)])
def test_the_same_totals_with_other_days_re_date_their_report(tmp_path, first_day):
    path = text_file(tmp_path, "\n".join(["SKU,Units sold", *(f"{sku},{30 * n}" for sku, n in RATES.items())]), "a.csv")
    store = build_store(shop())
    for days in (7, 30):
        store = shelfplanner.update(store, path, options=ImportOptions(first_day=first_day, days=days))
    assert shelfplanner.sales_reports(store)[2:] == ((3, "a.csv", DAY + timedelta(28), 30, 6300),)
    assert store.items[0].units_sold == 7


@pytest.mark.parametrize("figure", ["units_sold", "base_demand"])
def test_removing_the_only_report_leaves_the_store_as_it_was(figure):
    store = worked_example()
    store = replace(store, items=tuple(replace(i, **{"units_sold": None, figure: i.units}) for i in store.items))
    added, _ = add_sales(draft_of(store), daily({"001": 50, "002": 3}, 0, 7), silent=["004"])
    assert build_store(remove_report(added, added.history.reports[-1].id)[0]) == store


def test_removing_a_report_keeps_a_typed_figure_and_the_facings_that_earned_the_others():
    plan = best_plan()
    draft, _ = add_sales(draft_of(plan.store), daily({"001": 9, "002": 9, "005": 9}, 0, 7))
    draft = with_changes(adopt(Project(draft, plan)).draft, "items", {4: {"units_sold": 5.0}})
    items = build_store(remove_report(draft, 2)[0]).items
    assert [(item.units_sold, item.sold_facings) for item in items[:2]] == [(40, 3), (6, 1)]
    assert items[4].units_sold == 5


def test_a_total_takes_any_days_but_a_daily_report_only_moves():
    draft, _ = add_sales(shop(), totals(28, 7, times=4))
    draft, _ = redate_report(draft, 3, days=28)
    assert build_store(draft).items[0].units_sold == 7
    moved, _ = redate_report(draft, 2, DAY - timedelta(7))
    assert moved.history.reports[1].span == (MONDAY - 7, MONDAY + 21)
    with pytest.raises(InputError, match="dates of its own"):
        redate_report(draft, 2, days=5)
    with pytest.raises(InputError, match="Choose from 1, 2, 3"):
        remove_report(draft, 9)


def test_a_sound_report_raises_no_doubt_and_each_fault_raises_its_own():
    assert doubts(add_sales(shop(), totals(28, 28, times=1.2))[1]) == []
    assert doubts(add_sales(shop(), totals(28, 7, times=4))[1]) == [UnusualLevel]
    assert doubts(add_sales(shop(), totals(28, 28, times=0.25))[1]) == [UnusualLevel]
    assert doubts(add_sales(shop(), totals(date.today().toordinal() - MONDAY, 7))[1]) == [DaysInFuture]


def test_a_list_of_top_sellers_leaves_the_others_as_they_were():
    top = totals(28, 28, rates=dict(list(RATES.items())[12:]))
    draft, notes = add_sales(shop(), top, silent=list(RATES)[:12])
    assert doubts(notes) == [TopSellersOnly] and draft.items[0].get("units_sold") == 7
    draft, _ = add_sales(draft, top, silent=list(RATES)[:12], complete=True)
    assert draft.items[0].get("units_sold") == 0


@pytest.mark.parametrize("by_day", [True, False])
def test_a_reset_on_the_second_leaves_the_month_as_evidence_on_a_new_line(by_day):
    plan, rates = best_plan(), {"002": 2, "003": 5}
    draft = adopt(Project(draft_of(plan.store), plan), day=DAY + timedelta(1)).draft
    sales = daily(rates, 0, 30) if by_day else report(("002", 0, 30, 60), ("003", 0, 30, 145))
    store = build_store(add_sales(draft, sales)[0])
    assert evidence_of(store).weeks[2].sum() == pytest.approx(29 / 7)
    assert store.items[2].units_sold == pytest.approx(35)


def test_a_reset_without_a_day_follows_the_reports_that_remain():
    plan = best_plan()
    draft, _ = add_sales(adopt(Project(draft_of(plan.store), plan)).draft, daily({"002": 1}, 700, 7))
    draft, _ = add_sales(remove_report(draft, 2)[0], daily({"002": 1}, 0, 7))
    assert draft.history.resets[0].day == MONDAY


@pytest.mark.parametrize("cells", [("abc", "abc"), ("4", "abc")])
def test_units_that_are_no_number_are_refused_by_their_cell(tmp_path, cells):
    path = text_file(tmp_path, "SKU,Name,Category,Price,Units sold\n00,a,Tea,2,{}\n01,b,Tea,2,{}".format(*cells))
    with pytest.raises(InputError, match=r"items\.csv, cell E3"):
        shelfplanner.update(build_store(shop()), path, options=ImportOptions(days=7))


def till_file(folder, name, first, days):
    lines = (f"{DAY + timedelta(day)},00,4,7.5,{day % 2}" for day in range(first, first + days) if day != 2)
    others = (f"{DAY + timedelta(day)},01,1,2,0" for day in range(first, first + days))
    return text_file(folder, "\n".join(["Date,SKU,Qty Sold,Sales Inc VAT,Promo Qty", *lines, *others]), name)


def test_each_file_is_a_report_with_its_takings_offers_and_days_and_all_of_it_is_saved(tmp_path):
    files = till_file(tmp_path, "b.csv", 10, 4), till_file(tmp_path, "a.csv", 0, 10)
    store = shelfplanner.update(build_store(remove_report(shop(), 2)[0]), *files, options=ImportOptions(complete=False))
    assert [each[1:] for each in shelfplanner.sales_reports(store)[1:]] == [
        ("a.csv", DAY, 10, 46), ("b.csv", DAY + timedelta(10), 4, 20),
    ]  # fmt: skip
    week = [store.history.figures_of(name, ["00"])[0, 1] for name in ("takings", "offer_units", "sale_days")]
    assert week == [45, 3, 0b1111011]
    draft = with_changes(add_sales(draft_of(store), totals(5, 20))[0], "items", {0: {"sku": "new"}})
    save_project(Project(draft), tmp_path / "a.shelfplan")
    write_workbook(draft, tmp_path / "a.xlsx")
    assert open_project(tmp_path / "a.shelfplan").draft == draft
    assert shelfplanner.load_store(tmp_path / "a.xlsx") == build_store(draft)
    assert build_store(remove_report(draft, 4)[0]).history.units_of(["new"])[0, 1] == 24


def test_a_replacement_takes_the_days_of_the_report_that_it_replaces(tmp_path):
    store = build_store(add_sales(shop(), totals(28, 14, times=9))[0])
    path = text_file(tmp_path, "\n".join(["SKU,Units sold", *(f"{sku},{28 * n}" for sku, n in RATES.items())]), "r.csv")
    store = shelfplanner.update(store, path, options=ImportOptions(replaces=3))
    assert shelfplanner.sales_reports(store)[2:] == ((3, "r.csv", DAY + timedelta(28), 14, 5880),)


def test_a_new_shops_first_sales_are_questioned_too(tmp_path):
    items = ["SKU,Category,Price,Cost,Width (cm)", *(f"{sku},Tea,2,1,8" for sku in RATES)]
    sales = ["Date,SKU,Qty", *(f"2150-03-{day},{sku},9" for day in (20, 21) for sku in list(RATES)[:4])]
    read = Read(text_file(tmp_path, "\n".join(items)), text_file(tmp_path, "\n".join(sales), "top.csv"))
    assert read.said("still to come") and read.said("list of top sellers")
