"""An invented shop of three items, which tests write in layouts that are easily misread."""

import pytest

from shelfplanner.importing.overview import item_figures
from shelfplanner.store.draft import Row
from tests.helpers.shop_files import read_texts

CATALOGUE = """Item code,Barcode,Name,Category,Price,Cost,Case pack
    T1,4006381333931,Black tea,Tea,4.00,3.00,3
    T2,036000291452,Green tea,Tea,5.00,3.50,6
    S1,5012345678900,Sea salt,Salt,1.50,0.50,5"""
# By name: price, profit on one, units.
SHOP = {"Black tea": (4, 1, 6), "Green tea": (5, 1.5, 3), "Sea salt": (1.5, 1, 10)}


def figures(result):
    """The items that were read, in the form of SHOP."""
    rows = (row for row in result.draft.items if row.in_use)
    return {row.text("name"): pytest.approx(item_figures(row, Row()), abs=1e-4) for row in rows}


def assert_sales_of_the_shop(folder, sales):
    """Reads one or more reports beside the catalogue. They must give the shop's figures, in its history too."""
    result = read_texts(folder, sales, CATALOGUE)
    assert figures(result) == SHOP
    if history := result.draft.history:
        assert history.units.sum() == 19
