"""Other tools' lists of positions."""

import pytest

from tests.helpers.shop_files import read_texts
from tests.helpers.tea_shop import CATALOGUE

POSITIONS = {
    "twice on one shelf": "Shelf No,Seq,Product ID,HFacings\n1,1,T1,2\n1,2,S1,1\n1,3,T1,1\n2,1,T2,4",
    "a row for each facing": "Bay,Shelf,EAN\n" + "1,1,4006381333931\n" * 3 + "1,1,5012345678900\n"
    + "1,2,036000291452\n" * 4,
    "by name, with no shelf": "Product,Facings\nBlack tea,2\nSea salt,1\nGreen tea,4\nBlack tea,1",
    "named shelves": "Fixture,Shelf,SKU,Facings\nF1,Top,T1,2\nF1,Top,S1,1\nF1,Bottom,T2,4\nF2,Top,T1,1",
    "alternatives": "Planogram,Shelf,SKU,Facings\nNow,1,T1,3\nNow,1,S1,1\nNow,2,T2,4\nTrial,1,T1,7\nTrial,1,T2,1",
}  # fmt: skip


@pytest.mark.parametrize("case", POSITIONS)
def test_facings_from_a_list_of_positions(tmp_path, case):
    assert read_texts(tmp_path, [POSITIONS[case], CATALOGUE]).column("current_facings") == [3, 4, 1]
