"""Headings that are known only by the sums that they carry."""

import pytest

from shelfplanner.importing.tables.group_sums import heading_rows
from tests.helpers.shop_files import Read, read_texts, text_file
from tests.helpers.tea_shop import SHOP, figures


def test_headings_known_only_by_their_sums(tmp_path):
    text = "Товар;Продано;Выручка\nЧай;15;1 500,00\nЧёрный;10;1 000,00\nЗелёный;5;500,00\nСоль;4;80,00\nМорская;4;80,00"
    read = Read(text_file(tmp_path, text))
    assert (read.column("category"), read.column("units_sold")) == (["Чай", "Чай", "Соль"], [10, 5, 4])
    assert Read(text_file(tmp_path, "Item,Sold\nA,3\nB,2\nC,1")).column("units_sold") == [3, 2, 1]


WHOLE = {
    "a pivot table": """Row Labels,Sum of Qty,Sum of Net sales,Sum of COGS
        Tea,9,39,28.5\nBlack tea,6,24,18\nGreen tea,3,15,10.5\nSalt,10,15,5\nSea salt,10,15,5
        Grand Total,19,54,33.5""",
    "a pivot table of three levels": """Row Labels,Sum of Qty,Sum of Net sales,Sum of COGS\nFood,19,54,33.5
        Tea,9,39,28.5\nBlack tea,6,24,18\nGreen tea,3,15,10.5\nSalt,10,15,5\nSea salt,10,15,5""",
}  # fmt: skip


@pytest.mark.parametrize("case", WHOLE)
def test_one_kind_of_file(tmp_path, case):
    assert figures(read_texts(tmp_path, WHOLE[case])) == SHOP


def test_a_row_that_equals_the_next_ones_by_chance_heads_nothing():
    units = [42, 30, 15, 10, 5, 12, 7, 5, 9, 9, 4, 5]
    assert heading_rows([units, [2 * count for count in units]]) == [0, 1, 5, 8, 9]
