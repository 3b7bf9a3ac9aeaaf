import zipfile
from dataclasses import replace

import openpyxl
import pytest

from shelfplanner.demand.model import build_model
from shelfplanner.files.supplier_workbook import write_supplier_plan
from tests.helpers.plans import best_plan, placed_plan, reset_plan


def parts_of(path):
    """Every part of the file but the one that holds the time of writing."""
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name != "docProps/core.xml"}


def with_items(plan, change):
    items = tuple(replace(item, **change(n)) for n, item in enumerate(plan.store.items))
    return replace(plan, model=build_model(replace(plan.store, items=items)))


@pytest.mark.parametrize("make", [best_plan, placed_plan, reset_plan])
def test_other_costs_margins_and_sales_give_the_very_same_file(tmp_path, make):
    write_supplier_plan(make(), tmp_path / "a.xlsx")
    other = with_items(make(), lambda n: {"margin_percent": None, "cost": 0.37 * n, "units_sold": 7.0 ** (n + 1)})
    write_supplier_plan(other, tmp_path / "b.xlsx")
    assert parts_of(tmp_path / "a.xlsx") == parts_of(tmp_path / "b.xlsx")


def test_it_lists_the_shelves_and_only_prices_that_the_shop_charges(tmp_path):
    plan = with_items(placed_plan(), lambda n: {"price_source": "guessed" * (n == 1)})
    write_supplier_plan(plan, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Shelf list", "Range", "Space by brand"]
    assert book["Shelf list"].max_row == 1 + len(plan.placements)
    header, *rows = book["Range"].values
    items = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert (items["002"]["Price"], items["003"]["Price"]) == (None, plan.store.items[2].price)
    assert items["003"]["Facings"] == 3
