"""Reports with a column for each month, week or day: which columns belong together, and how long they cover."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, lru_cache

from shelfplanner.importing.cells.dates import Span, datings
from shelfplanner.importing.dictionary import LONGEST_HEADER, Rank, dictionary, plain_digits, words
from shelfplanner.importing.fields import ADDED
from shelfplanner.importing.headers.meaning import Meaning, is_only_units, meaning
from shelfplanner.store.columns import ITEMS

_DAY = re.compile(r"(?<!\d)(?:\d{4}[-./]\d\d?[-./]\d\d?|\d\d?[-./]\d\d?[-./](?:\d{4}|\d\d))(?!\d)")
_YEAR = r"(?:19|20|13|14)\d\d"
_CURRENT = 9999
# It has 53 weeks and no leap day, and its 5 January is a Monday.
_SOME_YEAR = 2026
_MONTH = re.compile(rf"(?<!\d)(?:{_YEAR}[-./](0?[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-./]{_YEAR})(?!\d)")
_MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
# Periods that go by number, as in "Week 12", with their days.
_NUMBERED = {"week_number": 7, "month_number": 30.4, "quarter_number": 91.25}
_SUMMABLE = frozenset({*ADDED, "quantity", "sales", "amount", "profit"})


@dataclass(frozen=True, slots=True)
class Period:
    """The month, week or day that a header names."""

    kind: str
    # 0 for a date, whose neighbours tell how long it stands for.
    days: float
    # The rest of the header: what was counted.
    rest: str


@cache
def _months() -> dict[str, int]:
    """The days of each month, by its names."""
    lists = {f"month_{month}": days for month, days in enumerate(_MONTH_DAYS, 1)}
    lists |= {f"solar_month_{days}": days for days in (29, 30, 31)}
    return {name: days for kind, days in lists.items() for name in dictionary().lists[kind]}


@lru_cache(maxsize=8192)
def period_of(label: str) -> Period | None:
    """Returns the period that a header names, if any."""
    if len(label) > LONGEST_HEADER:
        return None
    text = plain_digits(label)
    if _DAY.search(text):
        rest = _without_numbers(words(_DAY.sub(" ", text)))
        return Period("date", 0, "" if dictionary().says("week_number", rest) else rest)
    if found := _MONTH.search(text):
        return Period(
            "month", _MONTH_DAYS[int(found[1] or found[2]) - 1], _without_numbers(words(_MONTH.sub(" ", text)))
        )
    parts = words(text)
    for index, word in enumerate(parts):
        before = parts[:index]
        after = parts[index + 1 :]
        if word in _months():
            others = [each for each in before + after if each not in _months() and each != "to"]
            return Period("month", _months()[word], _without_numbers(others))
        for kind, days in _NUMBERED.items():
            if after and after[0].isdecimal() and len(after[0]) < 3 and word in dictionary().lists[kind]:
                return Period(kind, days, _without_numbers(before + after))
    return None


def _without_numbers(parts: Sequence[str]) -> str:
    """Returns the words of a header without its numbers, and without the mark of a year, as in "2026 г."."""
    marks = dictionary().lists["year_mark"]
    return " ".join(word for word in parts if not word.isdecimal() and word not in marks)


def with_series(labels: Sequence[str], meanings: Sequence[Meaning | None]) -> tuple[Meaning | None, ...]:
    """Marks as a series the columns that count one thing over several periods."""
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for column, (label, entry) in enumerate(zip(labels, meanings, strict=True)):
        if (entry is None or entry.rank != Rank.CHOSEN) and (period := period_of(label)):
            groups[period.kind, period.rest].append(column)
    marked = list(meanings)
    for (_, rest), columns in groups.items():
        entry = _counted_by(rest, meanings[columns[0]] if len(columns) > 1 else None)
        if entry is None or entry.field not in _SUMMABLE:
            continue
        if len(columns) > 1 and len({labels[column] for column in columns}) == len(columns):
            for column in columns:
                marked[column] = Meaning(entry.field, Rank.LOOSE, with_tax=entry.with_tax, series=columns[0])
        elif len(columns) == 1 and marked[columns[0]] is None and entry.field == "units_sold":
            spans = undated_spans([label := labels[columns[0]]])
            marked[columns[0]] = replace(entry, rank=Rank.GUESS, period_days=spans[label].days if spans else None)
    return tuple(marked)


def _counted_by(rest: str, own: Meaning | None) -> Meaning | None:
    """Returns what a period's column counts, by the rest of its header or else by the header's lower row alone."""
    if is_only_units(rest):
        # "Jan" alone says as little as "Sales" does: its values must tell units from money.
        return meaning(ITEMS.key, rest) or meaning(ITEMS.key, f"Sales {rest}")
    return meaning(ITEMS.key, rest) or own


def with_comparisons(labels: Sequence[str], meanings: Sequence[Meaning | None]) -> tuple[Meaning | None, ...]:
    """Keeps only the latest of the columns that compare one figure over years or periods."""
    groups: dict[str, dict[int, int]] = defaultdict(dict)
    for column, (label, entry) in enumerate(zip(labels, meanings, strict=True)):
        if len(label) <= LONGEST_HEADER and (entry is None or (entry.rank != Rank.CHOSEN and entry.series is None)):
            rest, age = _aged(label)
            groups[rest][column] = age
    marked = list(meanings)
    for rest, ages in groups.items():
        entry = meaning(ITEMS.key, rest) if any(ages.values()) else None
        if entry is None or period_of(rest):
            continue
        latest = max(ages, key=lambda column: ages[column] or _CURRENT)
        if len(set(ages.values())) > 1 or ages[latest] == _CURRENT:
            for column in ages:
                marked[column] = Meaning("other", Rank.FIRM)
            # The latest year may not be over, so that is asked about.
            is_year = ages[latest] not in (0, _CURRENT)
            marked[latest] = replace(entry, rank=Rank.GUESS if is_year else max(entry.rank, Rank.FIRM))
            marked[latest] = meanings[latest] if not ages[latest] else marked[latest]
    return tuple(marked)


def _aged(label: str) -> tuple[str, int]:
    """Splits a header into its words without a year, TY or LY, and a number that is higher for later ones, or 0."""
    parts = words(label)
    if years := [word for word in parts if re.fullmatch(_YEAR, word)]:
        return " ".join(word for word in parts if word not in years), int(years[-1])
    for kind, age in (("previous", 1), ("current", _CURRENT)):
        if (rest := dictionary().without(kind, parts)) != parts:
            return " ".join(rest), age
    return " ".join(parts), 0


def undated_spans(labels: Sequence[str]) -> dict[str, Span] | None:
    """Lays periods that name no year, such as "Jan", end to end. Returns None unless every label is one."""
    periods = {label: period_of(label) for label in labels}
    if not labels or not all(period and period.days for period in periods.values()):
        return None
    # "Mar 2" and "Mar 9" are weeks, not months.
    found = datings([f"{label} {_SOME_YEAR}" for label in periods])
    is_read = bool(found) and len(found[0].spans) == len(periods)
    spans = {}
    exact = float(date(_SOME_YEAR, 1, 5).toordinal())
    for label, period in periods.items():
        days = found[0].spans[f"{label} {_SOME_YEAR}"].days if is_read else period.days if period else 0
        spans[label] = Span(round(exact), round(exact + days) - round(exact))
        exact += days
    return spans
