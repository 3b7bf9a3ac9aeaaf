"""Checking the rows against a report's own totals."""

from tests.helpers.shop_files import HEADER, ROWS, Read, workbook


def test_a_total_that_the_rows_do_not_reach_is_reported(tmp_path):
    assert Read(workbook(tmp_path, [HEADER, *ROWS, ["Total", *[None] * 5, 2000]])).said("add up to 1,422").cell == "G5"
