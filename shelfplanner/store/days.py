"""Days, and lists of date ranges, as a cell holds them. A text that could mean two days is refused."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_YEARS = range(1990, 2200)
_LEAP_YEAR = 2000
_TIME = re.compile(r"[ T]\d\d?:\d\d(:\d\d)?$")
_YEAR_FIRST = re.compile(r"(?:(\d{4})[-/.]|--)(\d\d?)[-/.](\d\d?)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)(?:\2(\d{4})?)?")
_NAMED_MONTH = re.compile(r"(\d\d?)?[ .-]*([a-z]{3,9})[ .-]*(?(1)|(\d\d?))(?:[, -]+(\d{4}))?")


class Day(NamedTuple):
    """A day of the calendar. Without a year, it comes round every year."""

    year: int | None
    month: int
    day: int

    def in_year(self, year: int) -> date:
        """Its date in this year. 29 February is the 28th where there is none."""
        try:
            return date(year, self.month, self.day)
        except ValueError:
            return date(year, self.month, self.day - 1)


class DateRange(NamedTuple):
    """The days from `first` to `last`, both included."""

    first: date
    last: date

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first} to {self.last}"


@lru_cache(maxsize=4096)
def read_day(text: str) -> Day | None:
    """Read a day such as 2026-11-01, 1 Nov, 1.11.2026 or 24/12; None if it is no day, or could be either of two."""
    text = _TIME.sub("", text.strip()).casefold()
    if found := _YEAR_FIRST.fullmatch(text):
        return _checked(found[1], int(found[2]), int(found[3]))
    if found := _YEAR_LAST.fullmatch(text):
        first, mark, second, year = found.groups()
        day_first = _checked(year, int(second), int(first))
        month_first = _checked(year, int(first), int(second))
        # Dots are written only with the day first. A month and a day alone, with a hyphen, are in ISO's order.
        if mark == ".":
            return day_first
        if mark == "-" and year is None:
            return month_first or day_first
        readings = {day_first, month_first} - {None}
        return readings.pop() if len(readings) == 1 else None
    if found := _NAMED_MONTH.fullmatch(text):
        month = next((number for number, name in enumerate(_MONTHS, 1) if name.startswith(found[2])), 0)
        return _checked(found[4], month, int(found[1] or found[3]))
    return None


def read_date(text: str) -> date | None:
    """Read a day that has its year."""
    day = read_day(text)
    return None if day is None or day.year is None else day.in_year(day.year)


def read_ranges(text: str) -> tuple[DateRange, ...] | None:
    """Read a list such as "2026-03-02 to 2026-03-15; 2026-04-01". None if any part of it cannot be read."""
    ranges = []
    for part in filter(str.strip, text.split(";")):
        ends = [read_date(each) for each in re.split(r" to | - |–|\.\.", part, maxsplit=1)]
        first = ends[0]
        last = ends[-1]
        if first is None or last is None or last < first:
            return None
        ranges.append(DateRange(first, last))
    return joined(ranges)


def joined(ranges: Iterable[DateRange]) -> tuple[DateRange, ...]:
    """Sort ranges, and join those that overlap or touch."""
    result: list[DateRange] = []
    for first, last in sorted(ranges):
        if result and first <= result[-1].last + timedelta(1):
            result[-1] = DateRange(result[-1].first, max(last, result[-1].last))
        else:
            result.append(DateRange(first, last))
    return tuple(result)


def ranges_text(ranges: Iterable[DateRange]) -> str:
    """Write ranges as `read_ranges` reads them."""
    return "; ".join(map(str, joined(ranges)))


def day_text(day: date, every_year: bool = False) -> str:
    """Write a day as `read_day` reads it."""
    return f"{day.day} {_MONTHS[day.month - 1][:3].capitalize()}" if every_year else day.isoformat()


def _checked(year: str | None, month: int, day: int) -> Day | None:
    """The day, if the calendar has it."""
    try:
        known = date(int(year or _LEAP_YEAR), month, day)
    except ValueError:
        return None
    return Day(int(year) if year else None, month, day) if known.year in _YEARS else None
