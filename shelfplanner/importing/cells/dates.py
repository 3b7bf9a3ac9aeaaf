"""The days that dates, weeks, months and ranges stand for. Days are `date.toordinal()` numbers."""

import re
from calendar import monthrange
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from shelfplanner.importing.dictionary import compact, dictionary, plain_digits

_ZONE = r"Z| ?UTC| (?-i:[A-Z]{1,3}T)\b| ?[+-]\d\d:?\d\d(?![-./])"
_TIME = re.compile(rf"[T ,]+\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[AP]M)?(?:{_ZONE})?", re.I)
_DATE = re.compile(r"(?<!\d)(\d{4}|\d\d?)([-./_])(\d\d?)\2(\d{4}|\d\d?)(?!\d)")
# Names of months, weeks and quarters are first replaced by §3, ¶ and ¤.
_D = r"(?<![\d§])(\d\d?)(?:st|nd|rd|th|\.)?"
_M = r"§(\d\d?)\.?"
_YEAR = r"((?:20|14)\d\d)"
_Y = _YEAR + r"(?!\d)"
_TO = r" ?(?:[-–—]|to|bis|au|al) ?"
_GAP = r"[-./, ]*(?:de |of )?"
# Each way to write a date, a month or a range, and its replacement in figures. They are applied in order.
_IN_FIGURES = tuple(
    (re.compile(pattern, re.IGNORECASE), figures)
    for pattern, figures in (
        (rf"(?<![\d.])(\d\d?)\. (\d\d?)\. {_Y}", r"\3-\2-\1"),
        (rf"{_D} ?{_M}{_TO}{_D} ?{_M},? {_Y}", r"\5-\2-\1 \5-\4-\3"),
        (rf"{_D}{_TO}{_D} ?{_M},? {_Y}", r"\4-\3-\1 \4-\3-\2"),
        (rf"{_M} {_D}{_TO}{_M} {_D},? {_Y}", r"\5-\1-\2 \5-\3-\4"),
        (rf"{_M} {_D}{_TO}{_D},? {_Y}", r"\4-\1-\2 \4-\1-\3"),
        (rf"{_M}{_TO}{_M},? {_Y}", r"\3-\1 \3-\2"),
        (rf"{_D}{_GAP}{_M}(?!\d){_GAP}(?:20)?(\d\d)(?!\d)", r"20\3-\2-\1"),
        (rf"{_M}[-. ]+{_D}[-., ]+(?:20)?(\d\d)(?!\d)", r"20\3-\1-\2"),
        (rf"{_M}(?!\d)[-./,' ]*(?:de )?(?:20)?([1-3]\d)(?!\d)", r"20\2-\1"),
        (rf"(?<!\d){_Y}[-./ ]*{_M}", r"\1-\2"),
        (rf"([¶¤]) ?(\d\d?)[-./, ]+{_Y}", r"\3\1\2"),
        (rf"(?<![\d./-])(\d\d?)[-./]{_Y}", r"\2-\1"),
        (rf"(?<!\d){_YEAR}(0[1-9]|1[0-2])([0-3]\d)(?:[0-2]\d[0-5]\d(?:[0-5]\d)?)?(?!\d)", r"\1-\2-\3"),
    )
)
_PERIOD = re.compile(rf"(?<!\d){_Y}(?:[-./_ ]*([¶¤]) ?|[-./_])(\d\d?)(?!\d)")
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_UNIX_DAY_ZERO = date(1970, 1, 1)
_SOLAR_HIJRI_YEARS = range(1300, 1500)
_LONGEST_DAYS = 6 * 366


class Span(NamedTuple):
    """A range of days: its first day and its length."""

    first: int
    days: int

    @property
    def end(self) -> int:
        """The day after its last."""
        return self.first + self.days

    def __str__(self) -> str:
        first, last = (f"{date.fromordinal(day):%d %b %Y}".lstrip("0") for day in (self.first, self.end - 1))
        return first if self.days == 1 else f"{first} to {last}"


def whole_span(spans: Collection[Span]) -> Span:
    """The shortest span that covers all of these."""
    first = min(span.first for span in spans)
    return Span(first, max(span.end for span in spans) - first)


@dataclass(frozen=True)
class Dating:
    """One way to read some texts: the span of each that could be read."""

    spans: dict[str, Span]
    day_first: bool

    @property
    def whole(self) -> Span:
        return whole_span(set(self.spans.values()))


class _Fit(NamedTuple):
    """How badly a reading fits a column. Of two, the smaller is the likelier."""

    unread: int
    are_single_days: bool
    days: int


def datings(texts: Collection[str], header: str = "", are_receipts: bool = False) -> list[Dating]:
    """The readings of a column of dates, the likeliest first: two if day and month could be either way round.

    Dates a week or a month apart each stand for that long, unless they are those of receipts.
    """
    unit = next((kind for kind in ("week", "month") if dictionary().mentions(f"{kind}_number", header)), "")
    without_time = {text: _TIME.sub("", text) if ":" in text else text for text in texts}
    figures = {text: _in_figures(text, unit) for text in set(without_time.values())}
    found: list[tuple[_Fit, Dating]] = []
    for day_first in (True, False):
        spans = {text: span for text, written in figures.items() if (span := _span_in(written, day_first))}
        if not spans:
            continue
        may_be_swapped = unit != "month" and _share_a_day_of_month(spans.values())
        if not are_receipts:
            spans = _stretched(spans, unit, dictionary().mentions("ending", header))
        whole = whole_span(spans.values())
        if whole.days <= _LONGEST_DAYS:
            are_single_days = may_be_swapped or all(span.days == 1 for span in spans.values())
            dating = Dating({text: spans[key] for text, key in without_time.items() if key in spans}, day_first)
            found.append((_Fit(len(figures) - len(spans), are_single_days, whole.days), dating))
    if len(found) < 2:
        return [dating for _, dating in found]
    (best_fit, best), (other_fit, other) = sorted(found, key=lambda pair: pair[0])
    is_open = best_fit.unread == other_fit.unread and best.spans != other.spans
    return [best, other] if is_open else [best]


def _share_a_day_of_month(spans: Collection[Span]) -> bool:
    """Whether all days are, say, the third of a month, which is more likely a run of days in March."""
    days_of_month = {date.fromordinal(span.first).day for span in spans if span.days == 1}
    return len(days_of_month) == 1 and 1 < min(days_of_month) <= 12


def span_named(text: str) -> Span | None:
    """The range, week or month that a title names. A lone date is only the day of printing."""
    written = _in_figures(_TIME.sub("", text), "")
    spans = [span for day_first in (True, False) if (span := _span_in(written, day_first))]
    return min((span for span in spans if 1 < span.days <= _LONGEST_DAYS), key=lambda span: span.days, default=None)


@cache
def _signs() -> dict[str, str]:
    """The sign that stands for each name of a month, and for each word for week or quarter."""
    lists = dictionary().lists
    kinds = {"week_number": "¶", "quarter_number": "¤"} | {f"month_{month}": f"§{month}" for month in range(1, 13)}
    return {name: sign for kind, sign in kinds.items() for name in lists[kind]}


def _in_figures(text: str, unit: str) -> str:
    """The text with its dates as 2026-1-31, its months as 2026-1 and its weeks as 2026¶5."""
    text = plain_digits(text).strip()
    if _DATE.fullmatch(text):
        return text
    if re.fullmatch(r"[3-6]\d{4}(?:[.,]\d+)?", text):
        return str(_EXCEL_DAY_ZERO + timedelta(int(text[:5])))
    if re.fullmatch(r"1\d{9}(?:\d{3})?", text):
        return str(_UNIX_DAY_ZERO + timedelta(seconds=int(text[:10])))
    if bare := re.fullmatch(r"(20\d\d)[-./ ]?(\d\d?)|(\d\d?)[-./ ](20\d\d)", text):
        return f"{bare[1] or bare[4]}{'¶' if unit == 'week' else '-'}{bare[2] or bare[3]}"
    text = re.sub(r"[^\W\d_]+", lambda word: _signs().get(compact(word[0]), word[0]), text[:300].replace("_", "-"))
    for pattern, figures in _IN_FIGURES:
        text = pattern.sub(figures, text)
    return text


def _span_in(text: str, day_first: bool) -> Span | None:
    """The span that covers every date in a text from `_in_figures`; None if it has none, or an impossible one."""
    try:
        spans = [Span(_day(first, second, third, day_first), 1) for first, _, second, third in _DATE.findall(text)]
        spans = spans or [_period(int(year), sign, int(number)) for year, sign, number in _PERIOD.findall(text)]
    except ValueError:
        return None
    return whole_span(spans) if spans else None


def _day(first: str, second: str, third: str, day_first: bool) -> int:
    """The day number of a date's three parts, as written. Raises ValueError if there is no such day."""
    if len(first) == 4:
        parts = (first, second, third)
    elif day_first:
        parts = (third, second, first)
    else:
        parts = (third, first, second)
    year, month, day = map(int, parts)
    if year in _SOLAR_HIJRI_YEARS and 0 < month <= 12:
        # Eight leap years in 33; six months of 31 days, then months of 30.
        return 365 * (year - 1) + (8 * year + 21) // 33 + 226_893 + 31 * (month - 1) - max(0, month - 7) + day
    if 100 <= year <= _UNIX_DAY_ZERO.year:
        raise ValueError("The day zero of a till's clock stands for no date.")
    if year < 100:
        year += 2000
    return date(year, month, day).toordinal()


def _period(year: int, sign: str, number: int) -> Span:
    """The span of a year's numbered week (sign ¶), quarter (¤) or month (no sign)."""
    if sign == "¶":
        return Span(date.fromisocalendar(year, number, 1).toordinal(), 7)
    months = 3 if sign else 1
    first_month = months * (number - 1) + 1
    years_on, end_month = divmod(first_month - 1 + months, 12)
    first = _day(str(year), str(first_month), "1", day_first=True)
    end = _day(str(year + years_on), str(end_month + 1), "1", day_first=True)
    return Span(first, end - first)


def _stretched(spans: dict[str, Span], unit: str, are_last_days: bool) -> dict[str, Span]:
    """Widen single days to the months or weeks that they stand for, if they are spaced so."""
    if any(span.days > 1 for span in spans.values()):
        return spans
    days = [date.fromordinal(span.first) for span in sorted(set(spans.values()))]
    gaps = [(later - earlier).days for earlier, later in pairwise(days)]
    are_ends = all((day + timedelta(1)).day == 1 for day in days)
    are_monthly = are_ends or len({day.day for day in days}) == 1
    is_month_apart = 28 <= min(gaps, default=0) <= 31
    may_be_four_weeks = gaps == [28] and days[0].day != 1 and not are_ends
    if are_monthly and (unit == "month" or (is_month_apart and not may_be_four_weeks)):
        months = {
            day.toordinal(): Span(day.replace(day=1).toordinal(), monthrange(day.year, day.month)[1]) for day in days
        }
        return {text: months[span.first] for text, span in spans.items()}
    step = min(gaps, default=7)
    are_weekly = step in (7, 14, 28) and not any(gap % step for gap in gaps)
    may_be_chance = unit != "week" and len(days) <= 2 and step <= 14
    if are_weekly and not may_be_chance:
        days_before = step - 1 if are_last_days else 0
        return {text: Span(span.first - days_before, step) for text, span in spans.items()}
    return spans
