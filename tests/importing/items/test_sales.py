"""The days that sales cover."""

from datetime import date, timedelta

import pytest

from tests.helpers.shop_files import Read, read_texts, text_file

PERIODS = {
    "weeks by number": ("Year,Week,SKU,Sold\n2026,9,T1,1\n2026,10,T1,1\n2026,11,T1,1", "2026-02-23", 21),
    "weeks run together": ("Week,SKU,Sold\n202652,T1,1\n202653,T1,1\n202701,T1,1", "2026-12-21", 21),
    "weeks as headers": ("SKU,2026-W01,2026-W02\nT1,1,2\nT2,3,4", "2025-12-29", 14),
    "weeks by their ends": ("Week ending,SKU,Sold\n08/03/2026,T1,1\n15/03/2026,T1,1", "2026-03-02", 14),
    "German weeks": ("KW;Artikelnummer;Absatz\nKW 09/2026;T1;1\nKW 10/2026;T1;1", "2026-02-23", 14),
    "first days, day first": ("Date,SKU,Sold\n01/01/2026,T1,1\n01/02/2026,T1,1\n01/03/2026,T1,1", "2026-01-01", 90),
    "last days": ("Period,SKU,Sold\n2026-01-31,T1,1\n2026-02-28,T1,1", "2026-01-01", 59),
    "months by name": ("Month,SKU,Sold\nJan-26,T1,1\nFeb-26,T1,1", "2026-01-01", 59),
    "year and month apart": ("YEAR,MONTH,ITEM CODE,Units sold\n2025,12,T1,1\n2026,1,T1,1", "2025-12-01", 62),
    "year, month and day apart": ("Year,Month,Day,SKU,Qty\n2026,3,2,T1,1\n2026,3,11,T1,1", "2026-03-02", 10),
    "months as headers": ("SKU,Feb 2026,Mar 2026\nT1,1,2\nT2,3,4", "2026-02-01", 59),
    "a range above": ("Sales from 1 March 2026 to 28 March 2026\nSKU,Sold\nT1,1", "2026-03-01", 28),
    "a range in two cells": ("From,01/03/2026\nTo,28/03/2026\nSKU,Sold\nT1,1", "2026-03-01", 28),
    "a range in two columns": ("Start date,End date,SKU,Sold\n2026-03-01,2026-03-14,T1,1", "2026-03-01", 14),
    "twelve-hour times": ('Date,SKU,Qty\n"Mar 2, 2026 1:05 PM",T1,1\n"Mar 9, 2026 9:00 AM",T1,1\n"Mar 10, 2026",T1,1',
                          "2026-03-02", 9),
}  # fmt: skip


@pytest.mark.parametrize("case", PERIODS)
def test_the_days_covered(tmp_path, case):
    text, first, days = PERIODS[case]
    draft = read_texts(tmp_path, text).draft
    assert draft.settings.get("period_days") == days
    start = date.fromisoformat(first).toordinal()
    assert (draft.history.periods[0].first_day, draft.history.end) == (start, start + days)


@pytest.mark.parametrize("stray", ["1970-01-01", "2025-03-02", "2026-09-01"])
def test_a_stray_date_does_not_stretch_the_period(tmp_path, stray):
    lines = [f"{date(2026, 3, 2) + timedelta(n % 14)},A,1" for n in range(140)]
    result = read_texts(tmp_path, "\n".join(["Date,SKU,Qty", *lines, f"{stray},A,1"]))
    assert (result.draft.settings.get("period_days"), result.column("units_sold")) == (14, [141])


def test_dates_that_cannot_be_read_are_mentioned(tmp_path):
    assert Read(text_file(tmp_path, "Date;SKU;Qty\nMonday;A;1\nFriday;A;2")).said("do not tell which days").cell == "A1"
