"""Dates in any spelling."""

import re
from datetime import date

import pytest

from tests.helpers.shop_files import Read, read_texts, text_file


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Date", "%a %b %d 10:00:00 GMT %Y"),
        ("Date", "%Y%m%d103000"),
        ("Datum", "%d. %m. %Y"),
        ("Дата", "%d марта %Y г."),
        ("Date", "%m/%d/%y"),
        ("Time", "%Y-%m-%d 10:00"),
    ],
)
def test_dates(tmp_path, header, form):
    # Code by code, since Windows' strftime takes no letters beyond the locale's.
    days = (date(2026, 3, day) for day in range(2, 12))
    lines = [re.sub("%.", lambda code, day=day: day.strftime(code[0]), form) + ",A,1" for day in days]
    assert read_texts(tmp_path, "\n".join([f"{header},SKU,Qty", *lines])).draft.settings.get("period_days") == 10


@pytest.mark.parametrize(
    "dates",
    [
        ("2026-02-03T09:00", "2026-02-15"), ("03.02.26", "15.02.26"), ("2/3/2026", "2/15/2026"), ("46056", "46068.5"),
        ("3-Feb-26", "15 February 2026"), ("Feb 3, 2026", "February 15, 2026"), ("20260203", "20260215"),
        ("۱۴۰۴/۰۶/۲۵", "۱۴۰۴/۰۷/۰۶"),
    ],
)  # fmt: skip
def test_the_dates_of_receipts_give_the_period(tmp_path, dates):
    read = Read(text_file(tmp_path, "Date;SKU;Qty\n{};A;1\n{};A;2".format(*dates)))
    assert read.draft.settings.get("period_days") == 13
