"""A chain's files: each value of Store is a shop, and the rest is shared."""

import openpyxl
import pytest

from shelfplanner.batch.chain import shops_in
from shelfplanner.batch.folder import chain_files, shop_stems
from shelfplanner.batch.job import Recipe
from shelfplanner.batch.run import SUMMARY, run_batch, run_chain
from shelfplanner.errors import InputError
from shelfplanner.files.project_file import open_project
from shelfplanner.importing.loading import ImportOptions, check_imported, load_store, open_books
from shelfplanner.scripting import update
from shelfplanner.settings import SearchSettings
from tests.helpers.batch_jobs import CATALOGUE, CHAIN_SALES, NamePack, write_chain
from tests.helpers.shop_files import text_file

SHELVES = [
    ["Store", "Aisle", "Bay", "Shelf", "Width (cm)"],
    ["North", "A", 1, 1, 60],
    ["North", "A", 1, 2, 60],
    ["South/2", "B", 1, 1, 40],
]
POSITIONS = [
    ["Store", "SKU", "Aisle", "Bay", "Shelf", "Facings"],
    ["North", "T1", "A", 1, 1, 3],
    ["North", "S1", "A", 1, 2, 1],
    ["South/2", "T1", "B", 1, 1, 2],
    ["South/2", "S1", "B", 1, 1, 4],
]
RULES = [["Rule", "Column", "Value", "Category", "Amount"], ["min items", None, None, "Tea", 2]]
LENGTH = ImportOptions(shelf_length_cm=60)
ONE_AT_A_TIME = Recipe(NamePack(), SearchSettings(cores=1))


def shops_of(folder, options=LENGTH):
    return shops_in(open_books(chain_files(folder)), options)


def stores_of(folder, options=LENGTH):
    checks = [check_imported(shop.imported) for shop in shops_of(folder, options)]
    assert all(checked.store for checked in checks), [list(map(str, checked.problems)) for checked in checks]
    return [checked.store for checked in checks]


def rows(path, sheet):
    return list(openpyxl.load_workbook(path)[sheet].values)


def test_each_shop_has_its_own_sales_shelves_and_positions_and_shares_the_rules(tmp_path):
    north, south = stores_of(write_chain(tmp_path, Shelves=SHELVES, Positions=POSITIONS, Rules=RULES), ImportOptions())
    assert (north.name, south.name) == ("North", "South/2")
    assert [[item.units_sold for item in store.items] for store in (north, south)] == [[40, 30, 2], [3, 0, 90]]
    assert (north.shelf_length_mm, south.shelf_length_mm) == (1200, 400)
    assert [(run.sku, run.aisle, run.facings) for run in south.positions] == [("T1", "B", 2), ("S1", "B", 4)]
    assert north.rules == south.rules and len(north.rules) == 1


def test_shops_that_list_their_items_differently_get_one_order(tmp_path):
    lines = [
        "North,T1,Tea",
        "North,T2,Tea",
        "North,S1,Salt",
        "South,S1,Salt",
        "South,J1,Jam",
        "South,T2,Tea",
        "South,T1,Tea",
    ]
    header = "Store,SKU,Category,Width (cm),Price,Cost,Units sold"
    text_file(tmp_path, "\n".join([header, *(f"{line},8,2,1,10" for line in lines)]))
    north, south = stores_of(tmp_path)
    assert [category.name for category in north.categories] == ["Tea", "Salt"]
    assert [category.name for category in south.categories] == ["Tea", "Salt", "Jam"]
    assert [item.sku for item in south.items] == ["T1", "T2", "S1", "J1"]


def test_shops_that_share_no_item_are_still_shops(tmp_path):
    text_file(
        tmp_path, "Store,SKU,Category,Width (cm),Price,Cost,Units sold\nNorth,T1,Tea,8,2,1,5\nSouth,S1,Salt,8,2,1,5"
    )
    assert [[item.sku for item in store.items] for store in stores_of(tmp_path)] == [["T1"], ["S1"]]


def test_files_of_one_shop_are_refused_as_a_chain(tmp_path):
    text_file(tmp_path, CATALOGUE)
    with pytest.raises(InputError, match=r"No Store column names several shops in items\.csv"):
        shops_of(tmp_path)


def test_a_chain_is_planned_named_summed_up_and_resumed(tmp_path):
    folder, out = write_chain(tmp_path / "chain"), tmp_path / "plans"
    batch = run_chain(shops_of(folder), folder, out, ONE_AT_A_TIME)
    assert [(store.shop, store.status) for store in batch.stores] == [("North", "planned"), ("South/2", "planned")]
    assert (out / "South_2.pdf").read_text(encoding="utf-8") == "South/2"
    plans = [open_project(out / f"{stem}.shelfplan").plan.facings_by_sku for stem in ("North", "South_2")]
    header, *facings = rows(out / SUMMARY, "Facings")
    assert header == ("SKU", "Name", "Category", "North", "South/2") and plans[0] != plans[1]
    assert [(row[0], *row[3:]) for row in facings] == [(sku, plans[0][sku], plans[1][sku]) for sku in plans[0]]

    assert run_chain(shops_of(folder), folder, out, ONE_AT_A_TIME).count("kept") == 2
    assert rows(out / SUMMARY, "Facings")[1:] == facings
    text_file(folder, CATALOGUE.replace("Rock,6,2", "Rock,6,ask"), "catalogue.csv")
    assert run_chain(shops_of(folder), folder, out, ONE_AT_A_TIME).count("failed") == 2
    assert rows(out / SUMMARY, "Facings")[1:] == []
    assert [row[0] for row in rows(out / SUMMARY, "Problems") if row[1] == "Error"] == ["All shops"]


def test_a_chains_file_is_never_taken_for_one_shop(tmp_path):
    folder = write_chain(tmp_path / "chain")
    files = chain_files(folder)
    with pytest.raises(InputError, match=r"sales\.csv, cell A1: “Store” has 2 stores.*--by-store"):
        load_store(*files, options=LENGTH)
    north = load_store(*files, options=ImportOptions(shelf_length_cm=60, choices={"shop": "north"}))
    assert [item.units_sold for item in north.items] == [40, 30, 2]
    with pytest.raises(InputError, match="2 stores"):
        update(north, text_file(tmp_path, CHAIN_SALES.replace("2025-01", "2025-02")))
    (_, sales) = run_batch(folder, tmp_path / "plans", ONE_AT_A_TIME).stores
    assert sales.status == "failed" and "--by-store" in sales.error


def test_any_shops_name_makes_a_file_name_of_its_own():
    names = ["A/B", "a:b", "..", "CON", "St. Ives.", "x" * 300]
    assert shop_stems(names) == ["A_B", "a_b+", "_", "_CON", "St. Ives", "x" * 60]
