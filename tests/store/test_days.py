"""Days in cells: every usual spelling is read, and none is guessed."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shelfplanner.store.days import DateRange, day_text, ranges_text, read_day, read_ranges

DATES = st.dates(date(2024, 1, 1), date(2024, 3, 31))


@pytest.mark.parametrize(
    ("texts", "day"),
    [
        (
            ["2026-11-01", "2026/11/1", "2026-11-01 00:00:00", "1.11.2026", "1 Nov 2026", "November 1, 2026"],
            (2026, 11, 1),
        ),
        (["1 Nov", "nov 1", "1-Nov", "1.11.", "11-01", "--11-01"], (None, 11, 1)),
        (["24/12", "12/24", "24-12"], (None, 12, 24)),
        (["01/11/2026", "1/11", "31 Nov", "soon", "2026", "45000", "1 Nov 26", "0001-01-01", "Nov", ""], None),
    ],
)
def test_spellings(texts, day):
    assert {text: read_day(text) for text in texts} == dict.fromkeys(texts, day)


@given(st.lists(st.tuples(DATES, DATES).map(sorted), max_size=5), DATES)
def test_ranges_and_days_are_read_as_they_were_written(pairs, day):
    ranges = read_ranges(ranges_text(DateRange(*pair) for pair in pairs))
    assert sum(first <= day <= last for first, last in ranges) == any(first <= day <= last for first, last in pairs)
    assert read_day(day_text(day, every_year=True)).in_year(day.year) == day


@given(st.text(max_size=30))
def test_any_text_is_read_or_refused_without_an_error(text):
    ranges = read_ranges(text)
    assert ranges is None or all(first <= last for first, last in ranges)
