"""Cells under their number formats."""

from datetime import date

from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.helpers.shop_files import Read, workbook


def test_dates_counted_from_1904(tmp_path):
    rows = [["Date", "SKU", "Qty"], [date(2026, 3, 2), "A", 1], [date(2026, 3, 4), "A", 2]]
    path = workbook(tmp_path, rows, edit=lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert Read(path).draft.history.periods[0].first_day == date(2026, 3, 2).toordinal()
