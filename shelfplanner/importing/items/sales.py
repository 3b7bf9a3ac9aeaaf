"""The days that a table's sales belong to, from its rows, its headers or its title."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import numpy as np

from shelfplanner.arrays import Floats, Ints
from shelfplanner.importing.cells.dates import Dating, Span, datings, span_named, whole_span
from shelfplanner.importing.cells.texts import counted, text_of
from shelfplanner.importing.dictionary import Rank, dictionary
from shelfplanner.importing.headers.series import undated_spans
from shelfplanner.importing.tables.reading import ReadTable, figures
from shelfplanner.store.sales_report import SalesReport

# With more of its dates unreadable than this, a column is not one of dates.
_UNREADABLE_SHARE = 0.2
# So few rows, so long before or after all others, are misdated or late refunds.
_STRAY_SHARE = 0.01
_STRAY_DAYS = 28
_NO_OFFER = ("none", "n/a", "regular", "normal", "standard")


@dataclass(frozen=True, eq=False)
class Records:
    """Sales in parallel arrays. `item` counts the entries of a list."""

    item: Ints
    first_day: Ints
    days: Ints
    units: Floats
    # False for "Week 1" and "Jan", whose days only follow each other.
    dated: bool = True
    # These three are as in `SalesReport`.
    takings: Floats | None = None
    offer_units: Floats | None = None
    files: tuple[tuple[int, str], ...] = ((0, ""),)

    @classmethod
    def of_totals(cls, units: Floats, span: Span) -> "Records":
        return cls(np.arange(len(units)), np.full(len(units), span.first), np.full(len(units), span.days), units)

    @property
    def span(self) -> Span:
        first = int(self.first_day.min())
        return Span(first, int((self.first_day + self.days).max()) - first)

    @property
    def is_one_period(self) -> bool:
        return bool((self.days == self.span.days).all())

    def starting(self, first_day: int) -> "Records":
        return replace(self, first_day=self.first_day + first_day - self.span.first, dated=True)

    def report(self, skus: Sequence[str | None]) -> SalesReport | None:
        """The records under these SKUs, one for each item. Items without one are left out."""
        places = {sku: place for place, sku in enumerate(dict.fromkeys(filter(None, skus)))}
        item = np.array([places.get(sku or "", -1) for sku in skus], np.int64)[self.item]
        # They stay as records of no sale, so that the report still covers their days.
        own = self.scaled(item >= 0)
        if not places:
            return None
        return SalesReport(
            tuple(places), item.clip(0), own.first_day, own.days, own.units, own.takings, own.offer_units, own.files
        )

    def scaled(self, shares: np.ndarray) -> "Records":
        """The records with each one's figures multiplied by its share."""
        return replace(
            self,
            units=self.units * shares,
            takings=None if self.takings is None else self.takings * shares,
            offer_units=None if self.offer_units is None else self.offer_units * shares,
        )


@dataclass(frozen=True)
class Calendar:
    """When a table's sales took place."""

    # The days that Units sold covers.
    days: int | None = None
    dated: bool = True
    # The span of each text in the date column, of each column of a series, or of the whole report.
    of_rows: dict[str, Span] | None = None
    of_columns: list[Span] | None = None
    of_all: Span | None = None


def read_calendar(table: ReadTable) -> Calendar:
    """Finds the days of a table's sales, and reports them. It leaves a readable date in every row."""
    entry = table.mapping.meanings.get("units_sold") or table.mapping.meanings.get("base_demand")
    if not table.data.rows or (entry is None and "units_sold" not in table.columns):
        return Calendar()
    if "units_sold" in table.mapping.series:
        return _of_series(table)
    calendar = _of_rows(table) if "date" in table.columns and "units_sold" in table.columns else None
    label = table.detected.label(table.sources["units_sold"]) if "units_sold" in table.sources else ""
    span = None if calendar else span_named(label)
    if calendar is None and span is None and entry is not None and entry.period_days:
        return Calendar(entry.period_days)
    if calendar is None and (span := span or _span_of_title(table)):
        calendar = Calendar(span.days, of_all=span)
    if calendar is not None and calendar.days:
        whole = calendar.of_all or whole_span((calendar.of_rows or {}).values())
        when = f", {whole}" if calendar.dated else ""
        table.issues.warn(f"By their dates, the sales cover {counted(calendar.days, 'day')}{when}.")
    elif "date" in table.mapping:
        table.issues.warn("These dates do not tell which days the sales cover.", table.mapping.columns["date"])
    return calendar or Calendar()


def sales_records(table: ReadTable, calendar: Calendar, groups: list[list[int]]) -> Records | None:
    """The sales of each group of rows, less refunds; None if nothing tells their days."""
    if not groups or "units_sold" not in table.columns:
        return None
    records = _records(table, calendar, groups)
    return records and replace(records, files=((0, table.detected.file),))


def takings_and_offers(table: ReadTable, units: Floats) -> tuple[Floats | None, Floats | None]:
    """Each row's money paid and units sold on promotion; None for either that the table does not give."""
    columns = table.columns
    takings = offer_units = None
    if total := next((name for name in ("gross_sales", "net_sales") if name in columns), None):
        takings = np.where([isinstance(cell, int | float) for cell in columns[total]], figures(columns[total]), np.nan)
    elif "price" in columns and table.is_transactions:
        takings = np.abs(figures(columns["price"])) * units
    if takings is not None and "discount" in columns and total != "net_sales":
        takings = takings - np.abs(figures(columns["discount"])) * np.sign(units)
    if takings is not None:
        takings = np.where(units == 0, 0.0, takings)
    if "promo_units" in columns:
        offer_units = figures(columns["promo_units"])
    elif "promo_flag" in columns:
        on_offer = {cell: _names_an_offer(text_of(cell)) for cell in set(columns["promo_flag"])}
        offer_units = units * [on_offer[cell] for cell in columns["promo_flag"]]
    return takings, offer_units


def _names_an_offer(text: str) -> bool:
    """Whether a cell says yes, or holds a promotion's name."""
    return any(map(str.isalnum, text)) and text.casefold() not in _NO_OFFER and not dictionary().says("no", text)


def _records(table: ReadTable, calendar: Calendar, groups: list[list[int]]) -> Records | None:
    rows = np.fromiter(chain.from_iterable(groups), np.int64)
    item = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    if calendar.of_columns and table.series_units is not None:
        spans = np.array(calendar.of_columns)
        units = table.series_units[rows]
        kept = units != 0
        kept[0] = True
        row, column = np.nonzero(kept)
        return Records(item[row], spans[column, 0], spans[column, 1], units[row, column], calendar.dated)
    units = figures(table.columns["units_sold"])
    if table.counts_refunds_apart:
        units -= np.abs(figures(table.columns["refunded"]))
    takings, offer_units = takings_and_offers(table, units)
    if calendar.of_all:
        totals = Records.of_totals(np.bincount(item, units[rows]).astype(float), calendar.of_all)
        takings, offer_units = (
            None if each is None else np.bincount(item, each[rows]).astype(float) for each in (takings, offer_units)
        )
        return replace(totals, takings=takings, offer_units=offer_units)
    if calendar.of_rows is None:
        return None
    known = sorted(set(calendar.of_rows.values()))
    places = {span: place for place, span in enumerate(known)}
    place_of = {text: places[span] for text, span in calendar.of_rows.items()}
    own = np.fromiter(map(place_of.__getitem__, table.columns["date"]), np.int64)[rows]  # type: ignore[arg-type]
    # The first and last days count even if all their sales were cancelled.
    spans = np.array(known)[np.r_[own, 0, -1]]
    takings, offer_units = (None if each is None else np.r_[each[rows], 0, 0] for each in (takings, offer_units))
    item, units = np.r_[item, 0, 0], np.r_[units[rows], 0, 0]
    return Records(item, spans[:, 0], spans[:, 1], units, calendar.dated, takings, offer_units)


def _of_series(table: ReadTable) -> Calendar:
    """Returns the calendar of a report with a column for each month, week or day."""
    columns = table.mapping.series["units_sold"]
    labels = [table.detected.label(column) for column in columns]
    if table.series_units is not None and len(table.series_units) > 1:
        # A yearly form has zeros in the months that are still to come.
        count = 1 + max(np.flatnonzero(table.series_units.any(axis=0)), default=len(labels) - 1)
        labels = labels[:count]
        table.series_units = table.series_units[:, :count]
    found = [each for each in datings(labels, labels[0]) if len(each.spans) == len(set(labels))]
    spans = _chosen(table, found, columns[0]).spans if found else undated_spans(labels)
    if spans is None:
        return Calendar()
    days = sum(span.days for span in set(spans.values()))
    if found and all(span.days == 1 for span in spans.values()):
        days = whole_span(spans.values()).days
    table.issues.warn(f"By their headers, the sales cover {counted(days, 'day')}.", columns[0])
    return Calendar(days, dated=bool(found), of_columns=[spans[label] for label in labels])


def _of_rows(table: ReadTable) -> Calendar | None:
    """Returns the calendar of a table with dated rows, from the finest of its columns of dates."""
    if (texts := _from_parts(table)) and (found := datings(set(texts), are_receipts=True)):
        _fill_dates(table, texts, found[0].spans, table.sources["date"])
        return Calendar(found[0].whole.days, of_rows=found[0].spans)
    finest = _finest_dates(table)
    if finest is None:
        return _of_numbered_periods(table)
    found, texts, column = finest
    dating = _chosen(table, found, column)
    is_firm = "date" in table.from_headings or table.mapping.meanings["date"].rank <= Rank.FIRM
    if dating.whole.days == 1 == len(dating.spans) and "receipt" not in table.columns and not is_firm:
        # It may be the day of the export.
        return None
    dating = _without_strays(table, dating, texts, column)
    _fill_dates(table, texts, dating.spans, column)
    return Calendar(dating.whole.days, of_rows=dating.spans)


def _finest_dates(table: ReadTable) -> tuple[list[Dating], list[str], int] | None:
    """Returns the readings, the texts and the place of the column of dates whose periods are the shortest."""
    best = None
    for column in (table.sources["date"], *table.mapping.fallbacks.get("date", ())):
        texts = _date_texts(table, column)
        distinct = dict.fromkeys(filter(None, texts))
        readings = datings(distinct, table.detected.label(column), "receipt" in table.columns)
        found = [each for each in readings if len(each.spans) >= (1 - _UNREADABLE_SHARE) * len(distinct)]
        if found and (best is None or _longest(found[0]) < _longest(best[0][0])):
            best = found, texts, column
            if _longest(found[0]) == 1:
                break
    return best


def _date_texts(table: ReadTable, column: int) -> list[str]:
    """Returns each row's date as text, with its last day or its year where another column gives that."""
    columns = table.columns
    cells = columns["date"] if column == table.sources["date"] else map(text_of, table.data.column(column))
    texts = [str(cell or "") for cell in cells]
    if ends := columns.get("date_end"):
        return [f"{text} - {end}" if text and end else text for text, end in zip(texts, ends, strict=True)]
    if years := columns.get("year"):
        pairs = zip(texts, years, strict=True)
        return [f"{text} {year}" if text and year and str(year) not in text else text for text, year in pairs]
    return texts


def _of_numbered_periods(table: ReadTable) -> Calendar | None:
    """Returns the calendar of rows such as "Week 3" or "Jan", which name no year."""
    column = table.sources["date"]
    texts = _date_texts(table, column)
    header = table.detected.label(column)
    labels = {text: f"{header} {text}" if text.isdecimal() else text for text in texts if text}
    numbered = undated_spans(list(labels.values()))
    if not numbered:
        return None
    spans = {text: numbered[label] for text, label in labels.items()}
    _fill_dates(table, texts, spans, column)
    return Calendar(whole_span(spans.values()).days, dated=False, of_rows=spans)


def _without_strays(table: ReadTable, dating: Dating, texts: list[str], column: int) -> Dating:
    """Moves a few dates that lie far from the rest, lest they stretch the period and thin out every week's sales."""
    spans = sorted(set(dating.spans.values()))
    gap, place = max(((b.first - a.end, n) for n, (a, b) in enumerate(pairwise(spans), 1)), default=(0, 0))
    if gap < max(_STRAY_DAYS, dating.whole.days / 4):
        return dating
    early = sum(dating.spans[text] < spans[place] for text in texts if text in dating.spans)
    count = min(early, len(texts) - early)
    if count > _STRAY_SHARE * len(texts):
        return dating
    strays, nearest = (spans[:place], spans[place]) if count == early else (spans[place:], spans[place - 1])
    moved = Dating({text: nearest if span in strays else span for text, span in dating.spans.items()}, dating.day_first)
    text = (
        f"{counted(gap, 'day')} without sales lie between the rest and {counted(count, 'row')} of {whole_span(strays)}."
    )
    choices = {"wrong": f"The sales cover {moved.whole}", "right": f"The sales cover {dating.whole}"}
    return moved if table.issues.decide("stray", text, column, choices, lasting=False) == "wrong" else dating


def _from_parts(table: ReadTable) -> list[str]:
    """The dates of a table that has a column each for the year, the month and the day; else none."""
    dates = (table.sources["date"], *table.mapping.fallbacks.get("date", ()))
    month, day = (
        next((column for column in dates if dictionary().says(kind, table.detected.label(column))), None)
        for kind in ("month_number", "day_number")
    )
    if month is None or day is None or "year" not in table.columns:
        return []
    days, months = (list(map(text_of, table.data.column(column))) for column in (day, month))
    if not all(text.isdecimal() and len(text) < 3 for text in set(days) - {""}):
        return []
    parts = zip(table.columns["year"], months, days, strict=True)
    return [f"{y}-{m}-{d}" if m.isdecimal() else f"{d} {m} {y}" for y, m, d in parts]


def _longest(dating: Dating) -> int:
    return max(span.days for span in dating.spans.values())


def _chosen(table: ReadTable, found: list[Dating], column: int) -> Dating:
    """Returns the reading of a column's dates, and asks if day and month could be either way round."""
    if len(found) == 1:
        return found[0]
    by_value = {"day-first" if dating.day_first else "month-first": dating for dating in found}
    text = f"The dates under “{table.detected.label(column)}” could have the day or the month first."
    return by_value[table.issues.decide("dates", text, column, {key: str(d.whole) for key, d in by_value.items()})]


def _fill_dates(table: ReadTable, texts: list[str], spans: dict[str, Span], column: int) -> None:
    """Gives each row without a readable date that of the row above: a receipt may show it only once."""
    lacking = [] if spans.keys() >= set(texts) else [index for index, text in enumerate(texts) if text not in spans]
    if faulty := [index for index in lacking if texts[index]]:
        message = f"“{texts[faulty[0]][:40]}” is not a date. The date above was used in {counted(len(faulty), 'row')}."
        table.issues.warn(f"{message} Correct it if that is wrong.", column, table.data.numbers[faulty[0]])
    for index in lacking:
        texts[index] = texts[index - 1] if index else next(text for text in texts if text in spans)
    table.columns["date"] = list(texts)


def _span_of_title(table: ReadTable) -> Span | None:
    """The days named above the table, or else in the name of its sheet or file."""
    detected = table.detected
    lines = [" ".join(map(text_of, row[:20])) for row in detected.sheet.rows[: detected.top]]
    texts = [*lines, " ".join(lines), detected.sheet.name or "", detected.file.replace("\\", "/").rpartition("/")[2]]
    span = next(filter(None, map(span_named, texts)), None)
    # A workbook of ours has its own Period (days), whatever month it is named after.
    return span if not table.mapping.is_clean or any(map(span_named, texts[:-2])) else None
