"""Newer files onto an open project."""

from dataclasses import replace
from datetime import date, timedelta

import pytest

from shelfplanner import optimise
from shelfplanner.importing.loading import ImportOptions, read_files
from shelfplanner.importing.updating import update_draft
from shelfplanner.project import Project
from shelfplanner.routine.adoption import adopt
from shelfplanner.store.build import build_store, check_draft
from shelfplanner.store.draft import Draft, Row
from tests.helpers.shop_files import HEADER, ROWS, Read, read_texts, text_file, workbook
from tests.helpers.taxed_shop import table

MONDAY = date(2026, 3, 2)


@pytest.fixture
def project():
    shared = {"price": 4, "margin_percent": 25, "width_cm": 8, "units_sold": 10, "current_facings": 1}
    return Draft(
        items=(
            Row({**shared, "sku": "001", "name": "Black tea", "category": "Tea", "min_facings": 2, "base_demand": 9}),
            Row({**shared, "sku": "002", "name": "Green tea", "category": "Tea"}),
            Row({**shared, "sku": "003", "name": "White tea", "category": "Tea", "current_facings": 0}),
            Row({**shared, "sku": "004", "name": "Sea salt", "category": "Salt"}),
        ),
        categories=(Row({"name": "Tea", "max_width_cm": 50}),),
        settings=Row({"shelf_length_cm": 70}),
    )


def updated(project, folder, text, take_averages=False, **options):
    return update_draft(project, read_files([text_file(folder, text)], ImportOptions(**options)), take_averages)


def said(update):
    return " ".join([*map(str, update.notes), *update.summary])


def daily(first, days, **units):
    rows = (f"{first + timedelta(day)},{sku[1:]},{count}" for day in range(days) for sku, count in units.items())
    return "\n".join(["Date,SKU,Qty", *rows])


def test_next_months_sales_keep_what_the_manager_decided(tmp_path, project):
    text = "SKU,Item,Category,Price,Cost,Sold,Width (cm),Min facings\n1,BLK TEA,Hot,4.5,3,120,9,0\n7,Chai,Tea,3,2,5,,"
    update = updated(project, tmp_path, text, first_day=MONDAY, days=28)
    first, second, *others, new = update.draft.items
    assert first.cells == {
        "sku": "001", "name": "Black tea", "category": "Tea", "width_cm": 8, "min_facings": 2, "current_facings": 1,
        "price": 4.5, "cost": 3, "units_sold": 30, "units_reported": 30, "label_price": 4,
    }  # fmt: skip
    assert second.get("units_sold") == 0
    assert tuple(others) == project.items[2:]
    assert (new.get("sku"), new.in_use, new.get("width_estimated")) == ("7", True, True)
    assert (update.draft.categories, update.draft.settings) == (project.categories, project.settings)
    for words in ("Price changes for 1", "Width stays", "1 new item", "28 days"):
        assert words in said(update)


def test_sales_without_dates_wait_for_their_days(tmp_path, project):
    update = updated(project, tmp_path, "SKU,Sold\n001,41\n002,38\n004,42")
    assert update.needs_days.days == 28
    assert update.draft == project


def test_the_same_days_twice_count_once(tmp_path, project):
    once = updated(project, tmp_path, daily(MONDAY, 14, _001=2, _002=1)).draft
    again = updated(once, tmp_path, daily(MONDAY, 14, _001=2, _002=1))
    assert [row.get("units_sold") for row in once.items] == [14, 7, 10, 10]
    assert again.draft == once
    assert "already had 14 of those days" in said(again)


def test_a_new_item_that_sells_is_on_trial_with_its_own_sales(tmp_path, project):
    text = "SKU,Item,Category,Price,Cost,Sold,Width (cm)\n001,Black tea,Tea,4,3,20,8\n7,Chai,Tea,3,2,6,5"
    store = check_draft(updated(project, tmp_path, text, first_day=MONDAY, days=14).draft).store
    new = store.items[-1]
    assert (new.sku, new.new_product, new.units_sold, new.current_facings) == ("7", True, 3, 1)


def test_a_suppliers_list_puts_nothing_on_trial(tmp_path, project):
    def new_rows(count):
        rows = (f"N{n},Tea {n},Tea,3,2,{5 + n % 3}" for n in range(count))
        return updated(project, tmp_path, "\n".join(["SKU,Item,Category,Price,Cost,Width (cm)", *rows])).draft.items[4:]

    assert all(row.get("new_product") and row.in_use for row in new_rows(3))
    assert not any(row.get("new_product") or row.in_use for row in new_rows(200))


def test_average_prices_replace_stated_ones_only_on_request(tmp_path, project):
    text = "SKU,Sold,Net sales\n001,10,35.00"
    update = updated(project, tmp_path, text, days=7)
    assert (update.draft.items[0].get("price"), update.kept_prices) == (4, 1)
    averaged = updated(project, tmp_path, text, take_averages=True, days=7).draft
    assert (averaged.items[0].get("price"), averaged.items[0].get("price_source")) == (3.5, "average")
    priced = updated(averaged, tmp_path, "SKU,Price\n001,3.60").draft.items[0]
    assert (priced.get("price"), priced.get("price_source")) == (3.6, None)


def test_a_measuring_sheet_replaces_widths_and_touches_nothing_else(tmp_path, project):
    guessed = replace(project, items=(project.items[0].with_cells({"width_estimated": True}), *project.items[1:]))
    update = updated(guessed, tmp_path, "SKU,Name,Width (cm)\n001,Black tea,8.5\n002,Green tea,")
    assert update.draft.items == (project.items[0].with_cells({"width_cm": 8.5}), *project.items[1:])
    assert [(change.item, change.before, change.after) for change in update.changes] == [("Black tea", 8, 8.5)]


def test_positions_replace_those_on_their_shelves_and_are_logged(tmp_path, project):
    shelves = tuple(Row({"aisle": "West", "bay": 1, "shelf": n, "width_cm": 90}) for n in (1, 2))
    runs = (("001", 1, 1), ("002", 1, 1), ("004", 2, 1))
    rows = (Row({"sku": sku, "aisle": "West", "bay": 1, "shelf": shelf, "facings": n}) for sku, shelf, n in runs)
    before = replace(project, shelves=shelves, positions=tuple(rows))
    draft = updated(before, tmp_path, "Shelf,Position,Item code,Facings\n1,1,3,2\n1,2,1,3\n1,3,999,1").draft
    store = check_draft(draft).store
    assert [(run.sku, run.shelf, run.x_mm) for run in store.positions] == [
        ("003", 1, 0),
        ("001", 1, 160),
        ("004", 2, 0),
    ]
    assert ([run.sku for run in store.strays], len(draft.items)) == (["999"], 4)
    assert set(draft.history.resets[0].changes) == {("001", 1, 3), ("002", 1, 0), ("003", 0, 2)}


def test_dropping_files_one_by_one_equals_dropping_them_together(tmp_path):
    catalogue = text_file(tmp_path, "Code,Name,Category,Price,Cost\n001,Tea,Tea,4,3\n002,Salt,Salt,1,0.6", "all.csv")
    sales = text_file(tmp_path, daily(MONDAY, 7, _1=2), "sales.csv")
    draft, together = (
        update_draft(read_files([catalogue]).draft, read_files([sales])).draft,
        read_files([catalogue, sales]),
    )
    assert (draft.items, draft.history) == (together.draft.items, together.draft.history)


def test_category_limits_alone(tmp_path, project):
    update = updated(project, tmp_path, "Category,Min width (cm)\ntea,20\nSalt,10")
    assert [row.cells for row in update.draft.categories] == [
        {"name": "Tea", "min_width_cm": 20, "max_width_cm": 50},
        {"name": "Salt", "min_width_cm": 10},
    ]
    assert update.draft.items == project.items


def test_a_plan_is_adopted_where_positions_have_no_shelves(tmp_path):
    listed = text_file(tmp_path, "Bay,Shelf,SKU,Facings\n1,1,001,1\n1,1,002,6\n1,2,002,1", "positions.csv")
    draft = Read(workbook(tmp_path, [HEADER, *ROWS]), listed).draft
    plan = optimise(build_store(draft))
    after = adopt(Project(draft, plan))
    assert plan.changes.count and not after.plan.changes.count
    assert [item.current_facings for item in build_store(after.draft).items] == plan.facings.tolist()


def test_a_reports_cost_of_nothing_does_not_fill_a_cost_that_is_not_known(tmp_path):
    project = read_texts(tmp_path, table("Item,Price", "{name},{price}")).draft
    month = read_texts(tmp_path, "Item,Sold,Net sales,Cost of goods\nOat milk,3,6.00,0\nSoup,2,2.00,1.20").imported
    costs = {row.get("name"): row.get("cost") for row in update_draft(project, month).draft.items}
    assert (costs["Oat milk"], costs["Soup"]) == (None, 0.6)


def test_a_new_line_that_sells_and_has_no_cost_takes_its_categorys_margin_as_a_guess(tmp_path, project):
    text = "SKU,Item,Category,Price,Sold\n1,Black tea,Tea,4,12\n7,Chai,Tea,3,5\n8,Fig jam,Jam,3,5"
    update = updated(project, tmp_path, text)
    chai = build_store(update.draft).items[-1]
    assert (chai.name, chai.margin_percent) == ("Chai", 25) and "margin_percent" in chai.guessed
    assert "usual margin of “Tea”" in said(update) and "Too little is known of 1 new item" in said(update)
