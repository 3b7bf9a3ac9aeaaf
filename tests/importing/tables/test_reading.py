"""Tables other than the items."""

from tests.helpers.shop_files import HEADER, ROWS, Read, workbook


def test_the_other_sheets_of_a_clean_workbook_saved_carelessly(tmp_path):
    sheets = {
        "items ": [HEADER, *ROWS],
        "CATEGORIES": [["Bounds"], [], ["category", "min width (mm)", "Substitution rate"], ["TEA", "200", "50%"]],
        "store": [["Settings"], ["setting", "value"], ["shelf length (m)", "0,7"], ["Shelf colour", "red"]],
        "substitution": [["from sku", "to sku", "probability"], [1, 2, "0,25"]],
    }
    read = Read(workbook(tmp_path, sheets), shelf_length_cm=None)
    store = read.checked.store
    assert (store.shelf_length_mm, store.links[0].to_sku, store.links[0].probability) == (700, "002", 0.25)
    assert (store.categories[0].min_width_mm, store.categories[0].substitution_rate) == (200, 0.5)
    assert store.items[0].category == store.categories[0].name
    assert read.said("Shelf colour").cell == "B4"
