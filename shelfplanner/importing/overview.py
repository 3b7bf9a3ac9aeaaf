"""The figures that a manager knows by heart, each with its source, so that a misreading shows at once."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from heapq import nlargest
from typing import NamedTuple

from shelfplanner.importing.assembling import Imported, TableReading
from shelfplanner.importing.cells.grid import column_letter
from shelfplanner.importing.items.joining import label_of
from shelfplanner.importing.items.totals import FileTotal
from shelfplanner.store.cells import usable_number
from shelfplanner.store.columns import ITEMS, SETTINGS
from shelfplanner.store.draft import Draft, Row
from shelfplanner.store.values import Store, unit_profit

_LISTED = 10
_ROWS_TRACED = 500
_UNITS = ("units_sold", "base_demand")
_FIELDS = {
    "takings": ("price", *_UNITS),
    "margin": ("margin_percent", "cost", "tax_percent"),
    "items": ("sku",),
    "top_sellers": _UNITS,
    "categories": ("category",),
}


class Share(NamedTuple):
    """What an item or a category sells in a week."""

    name: str
    units: float
    takings: float


class Source(NamedTuple):
    """The column that a figure came from."""

    file: str
    sheet: str | None
    # Counted from 0. None for what stands outside the columns, such as a title.
    column: int | None
    label: str
    field: str

    def __str__(self) -> str:
        place = f"{self.file}, sheet {self.sheet}" if self.sheet else self.file
        return f"“{self.label}” in {place}" if self.label else place


@dataclass(frozen=True)
class Overview:
    """The headline figures of what was read."""

    # A week's, over the items that have the figures for them; None if none has.
    takings: float | None
    margin: float | None
    units: float | None
    first_day: date | None
    last_day: date | None
    # What Units sold covers; None where nothing says, so that 7 are assumed.
    days: float | None
    items: int
    top_sellers: tuple[Share, ...]
    categories: tuple[Share, ...]
    # By the names of the figures above.
    sources: Mapping[str, tuple[Source, ...]]
    totals: tuple[FileTotal, ...]
    # The margin as a share of the takings before tax, as plans give it. None if nothing is taken.
    margin_share: float | None = None


def item_figures(row: Row, category: Row) -> tuple[float | None, float | None, float | None]:
    """An item's price, profit on one unit and units, as far as they are known while its store cannot be built."""
    price = usable_number(ITEMS, row, "price")
    units = usable_number(ITEMS, row, "units_sold" if "units_sold" in row.cells else "base_demand")
    return price, _profit_on_one(row, category, price), units


def _profit_on_one(row: Row, category: Row, price: float | None) -> float | None:
    """The profit on one unit, from the item's margin or cost, else its category's typical margin."""
    has_faulty_rate = any(
        row.get(key) is not None and usable_number(ITEMS, row, key) is None for key in ("margin_percent", "tax_percent")
    )
    margin = usable_number(ITEMS, row, "margin_percent")
    cost = usable_number(ITEMS, row, "cost")
    if row.get("margin_percent") is None and row.get("cost") is None:
        margin = usable_number(ITEMS, Row({"margin_percent": category.get("typical_margin_percent")}), "margin_percent")
    if price is None or has_faulty_rate or (margin is None and cost is None):
        return None
    return round(unit_profit(price, margin, cost, usable_number(ITEMS, row, "tax_percent")), 9)


def overview(imported: Imported, draft: Draft | None = None) -> Overview:
    """Sum up what the files say of the shop; with `draft`, the project that they updated gives what they lack."""
    reported = _weekly_units(imported.draft) if draft is not None else {}
    draft = draft or imported.draft
    days = usable_number(SETTINGS, draft.settings, "period_days")
    weeks = (days or Store.period_days) / 7
    rows = [row for row in draft.items if row.in_use]
    categories = {row.get("name"): row for row in draft.categories}
    no_category = Row()
    sellers = []
    takings = []
    margins = []
    before_tax = 0.0
    by_category: dict[str, list[Share]] = defaultdict(list)
    for row in rows:
        price, profit, units = item_figures(row, categories.get(row.get("category"), no_category))
        # The units of an item that is not stocked are a hope, not a sale.
        is_stocked = row.cells.get("sold_facings", row.get("current_facings")) != 0
        sold = units / weeks if units is not None and is_stocked else 0
        # A project's units are adjusted for resets and seasons, but the manager checks these against the till.
        sold = reported.get(row.text("sku"), sold)
        share = Share(label_of(row), sold, sold * (price or 0))
        by_category[row.text("category")].append(share)
        if units is not None:
            sellers.append(share)
            if price is not None:
                takings.append(share.takings)
            if profit is not None:
                margins.append(sold * profit)
                before_tax += share.takings / (1 + (usable_number(ITEMS, row, "tax_percent") or 0) / 100)
    by_category.pop("", None)
    groups = [Share(name, sum(s.units for s in own), sum(s.takings for s in own)) for name, own in by_category.items()]
    span = _days_covered(imported)
    if draft is not imported.draft:
        days = usable_number(SETTINGS, imported.draft.settings, "period_days") or days
    return Overview(
        takings=sum(takings) if takings else None,
        margin=sum(margins) if margins else None,
        units=sum(share.units for share in sellers) if sellers else None,
        first_day=date.fromordinal(span[0]) if span else None,
        last_day=date.fromordinal(span[1] - 1) if span else None,
        days=days,
        items=len(rows),
        top_sellers=tuple(nlargest(_LISTED, (share for share in sellers if share.units), key=lambda s: s.units)),
        categories=tuple(nlargest(_LISTED, groups, key=lambda s: (s.takings, s.units, len(by_category[s.name])))),
        sources=_sources(imported),
        totals=imported.totals,
        margin_share=sum(margins) / before_tax if before_tax else None,
    )


def _weekly_units(draft: Draft) -> dict[str, float]:
    """The units that each SKU sold in a week; empty unless the draft says how many days its sales cover."""
    days = usable_number(SETTINGS, draft.settings, "period_days")
    if not days:
        return {}
    units = {row.text("sku"): usable_number(ITEMS, row, "units_sold") for row in draft.items if row.in_use}
    return {sku: sold * 7 / days for sku, sold in units.items() if sku and sold is not None}


def _days_covered(imported: Imported) -> tuple[int, int] | None:
    """The first day of the files' dated sales and the day after their last; None if they have no dates."""
    if imported.sales is not None and imported.sales_are_dated and imported.sales.span is not None:
        return imported.sales.span
    history = imported.draft.history
    dated = [period for period in history.periods if period.dated] if history else []
    return (dated[0].first_day, max(period.end for period in dated)) if dated else None


def _sources(imported: Imported) -> dict[str, tuple[Source, ...]]:
    """The columns behind each of the overview's figures, traced through a sample of the items."""
    readings = {(reading.file, reading.sheet): reading for reading in imported.readings if reading.used}
    rows = imported.draft.items[:: max(1, len(imported.draft.items) // _ROWS_TRACED)]
    sources = {
        figure: tuple(dict.fromkeys(source for field in fields for source in _traced(rows, field, readings)))
        for figure, fields in _FIELDS.items()
    }
    sold = [readings[source.file, source.sheet] for source in sources["top_sellers"]]
    sources["days"] = tuple(
        _source(each, each.fields.index("date") if "date" in each.fields else None) for each in sold
    )
    if not sources["items"]:
        sources["items"] = tuple(_traced(rows, "barcode", readings) or _traced(rows, "name", readings))
    return sources


def _traced(rows: Sequence[Row], field: str, readings: Mapping[tuple[str, str | None], TableReading]) -> list[Source]:
    """The columns that gave these rows a field, the commonest first. Sales may be the sum of several files'."""
    found: Counter[tuple[str, str | None, str]] = Counter()
    for row in (row for row in rows if field in row.cells):
        own = [(origin.file, origin.sheet, origin.letters[field]) for origin in row.origins if field in origin.letters]
        found.update(own if field in _UNITS else own[:1])
    sources = []
    for (file, sheet, letter), _ in found.most_common():
        if reading := readings.get((file, sheet)):
            columns = [n for n, own in enumerate(reading.fields) if own and column_letter(n) == letter]
            sources.append(_source(reading, columns[0] if columns and not reading.is_transposed else None))
    return list(dict.fromkeys(sources))


def _source(reading: TableReading, column: int | None) -> Source:
    """Describe a table's column as a source. Columns of units by period are named by the first and the last."""
    if column is None:
        return Source(reading.file, reading.sheet, None, "", "")
    label = reading.labels[column]
    field = reading.fields[column]
    if field == "units_sold" and reading.fields.count(field) > 1:
        label += " … " + [name for name, own in zip(reading.labels, reading.fields, strict=True) if own == field][-1]
    return Source(reading.file, reading.sheet, column, label, field)
