"""Files that hold several shops."""

from tests.helpers.shop_files import HEADER, ROWS, Read, read_texts, workbook

SALES = "Store,SKU,Sold\nAll stores,A,7\nAll stores,B,9\nNorth,A,2\nNorth,B,3\nSouth,A,5\nSouth,B,6"


def test_the_shops_are_listed_without_their_sum(tmp_path):
    read = read_texts(tmp_path, SALES)
    assert read.imported.shops == ("North", "South")
    assert read.said("has 2 stores")
    assert read_texts(tmp_path, SALES, choices={"shop": "all"}).column("units_sold") == [7, 9]


def test_a_named_shop_asks_nothing(tmp_path):
    read = read_texts(tmp_path, SALES, shop="south")
    assert (read.column("units_sold"), read.imported.doubts) == ([5, 6], ())


def test_every_table_keeps_the_same_shop(tmp_path):
    shelves = [["Store", "Aisle", "Bay", "Shelf", "Width (cm)"], ["North", "A", 1, 1, 90], ["South", "A", 1, 1, 120]]
    positions = [["Store", "SKU", "Aisle", "Bay", "Shelf", "Facings"]]
    positions += [[shop, "001", "A", 1, 1, facings] for shop, facings in (("North", 2), ("South", 5))]
    path = workbook(tmp_path, {"Items": [HEADER, *ROWS], "Shelves": shelves, "Positions": positions})
    store = Read(path, choices={"shop": "South"}).checked.store
    assert (store.shelf_length_mm, store.items[0].current_facings) == (1200, 5)


def test_the_floors_of_one_shop_are_all_kept(tmp_path):
    read = read_texts(tmp_path, "Location,SKU,Sold\nFront,A,2\nFront,B,3\nBack,C,5")
    assert (read.column("units_sold"), read.imported.shops) == ([2, 3, 5], ())


def test_shops_that_share_few_items_are_added_up_with_a_question(tmp_path):
    read = read_texts(tmp_path, "Store,SKU,Sold\nNorth,A,2\nNorth,B,3\nSouth,C,5")
    assert read.column("units_sold") == [2, 3, 5]
    assert read.said("has 2 stores", "warning")
