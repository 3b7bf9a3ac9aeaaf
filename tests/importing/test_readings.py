"""The account of a table that the user confirms."""

from shelfplanner.importing.readings import WorkedRow
from tests.helpers.shop_files import read_texts
from tests.helpers.tea_shop import CATALOGUE


def test_rows_are_worked_through_with_the_figures_of_all_the_files(tmp_path):
    sales = "Date,SKU,Qty\n2026-03-02,T1,2\n2026-03-02,S1,10\n2026-03-03,T1,4"
    reading = read_texts(tmp_path, sales, CATALOGUE).imported.readings[0]
    assert reading.worked == (WorkedRow(2, "Black tea", 2, 4, 1), WorkedRow(3, "Sea salt", 10, 1.5, 1))
    assert reading.kinds == ("date", "code", "count")


def test_a_line_is_worked_at_its_own_price(tmp_path):
    text = "Receipt,Item,Qty,Total,Unit cost\n1,Tea,2,8,3\n2,Tea,2,6,3"
    assert read_texts(tmp_path, text).imported.readings[0].worked == (WorkedRow(2, "Tea", 2, 4, 1),)


def test_the_preview_has_a_row_of_each_kind(tmp_path):
    lines = [f"A{n},{n % 7 + 1}" for n in range(100)]
    (reading,) = read_texts(tmp_path, "\n".join(["SKU,Sold", *lines, "Total,395"])).imported.readings
    assert (reading.preview[-1][0], reading.row_roles[-1].role, len(reading.preview)) == (102, "total", 31)
