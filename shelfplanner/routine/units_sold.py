"""Keep each item's Units sold in step with the history: it is the rate in the latest reports that cover the item."""

from collections.abc import Collection
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from shelfplanner.demand.model import build_model
from shelfplanner.store.build import check_draft
from shelfplanner.store.cells import usable_number
from shelfplanner.store.columns import ITEMS, SETTINGS
from shelfplanner.store.draft import Cell, Draft, Row
from shelfplanner.store.history import FirstFigures, History
from shelfplanner.store.reports import FIRST_BATCH
from shelfplanner.store.values import Store

_RATES = ("units_sold", "units_reported", "base_demand")


class _Sold(NamedTuple):
    """What a batch of reports says of an item."""

    units_a_day: float
    # The mean facings meanwhile; 0 if it was never stocked for a whole period.
    facings: int
    # Those in the batch's last period.
    last_facings: int


def period_days(draft: Draft) -> float:
    return usable_number(SETTINGS, draft.settings, "period_days") or Store.period_days


def latest_batches(history: History) -> dict[str, int]:
    """For each SKU, the batch with the latest sales that cover it."""
    batches: dict[str, int] = {}
    for report in sorted(history.reports, key=lambda report: (report.end or 0, report.id)):
        batches |= dict.fromkeys(report.skus, report.batch)
    return batches


def with_history(draft: Draft, history: History, changed_batch: int, keep_typed: bool) -> Draft:
    """The draft with a history in which one batch was added or changed, and with Units sold as that now gives it.

    With `keep_typed`, a figure that the manager typed over the till's stays.
    """
    before = latest_batches(draft.history or History())
    latest = latest_batches(history)
    affected = {sku for batches in (before, latest) for sku, batch in batches.items() if batch == changed_batch}
    store = check_draft(draft).store
    today = {item.sku: item.current_facings or 0 for item in store.items} if store and _knows_facings(store) else {}
    sold: dict[str, _Sold] = {}
    for batch in {latest[sku] for sku in affected if sku in latest}:
        sold |= _sold_in(history, batch, [sku for sku in affected if latest.get(sku) == batch], today)
    first_figures = {each.sku: each for each in history.first_figures}
    if changed_batch == FIRST_BATCH:
        # They came from that batch as it was.
        first_figures = {sku: each for sku, each in first_figures.items() if each.base_demand is not None}
    days = period_days(draft)
    dropped = _demand_of_dropped(store, [sku for sku, each in sold.items() if not each.facings])
    # What an item sells without a place is its figure too, unless that is only the last of its stock.
    taken_off = history.taken_off
    sold_before = _sellers(draft.history or History(), changed_batch)
    rows = []
    for row in draft.items:
        if (sku := row.text("sku")) not in affected:
            rows.append(row)
            continue
        is_first = latest.get(sku, FIRST_BATCH) == FIRST_BATCH
        if is_first and sku in first_figures:
            cells = _restored(first_figures.pop(sku), days, sold.get(sku), today.get(sku, 1))
        elif sku in sold:
            has_sold = sold[sku].units_a_day > 0 or sku in sold_before
            sells_without_place = has_sold and _is_tills(row) and sku not in taken_off
            if sold[sku].facings or sells_without_place or row.get("units_sold") is None:
                cells = _stated(sold[sku], days, today.get(sku, 1))
            else:
                cells = _off_the_shelves(row, dropped.get(sku), today.get(sku, 1))
            if not is_first and before.get(sku, FIRST_BATCH) == FIRST_BATCH:
                first_figures.setdefault(sku, _first_figures(row, days))
        else:
            cells = {}
        if keep_typed and _is_typed(row):
            cells = {"units_reported": cells["units_reported"]} if cells.get("units_reported") is not None else {}
        rows.append(row.with_cells(cells) if cells else row)
    history = replace(history, first_figures=tuple(first_figures.values()))
    return replace(draft, items=tuple(rows), history=history if history.reports or history.resets else None)


def _knows_facings(store: Store) -> bool:
    return any(item.current_facings is not None for item in store.items)


def _sold_in(history: History, batch: int, skus: list[str], today: dict[str, int]) -> dict[str, _Sold]:
    """Each item's rate over those of a batch's periods in which it was stocked, or over all if there were none."""
    reports = [report for report in history.reports if report.batch == batch]
    is_dated = any(report.end for report in reports)
    own = [
        column
        for column, period in enumerate(history.periods)
        if (any(period.days_within(*report.span) for report in reports) if is_dated else not period.dated)
    ]
    periods = [history.periods[column] for column in own]
    units = history.units_of(skus)[:, own]
    index_of = {sku: index for index, sku in enumerate(skus)}
    known = {sku: index for sku, index in index_of.items() if sku in today}
    facings = history.facings(known, np.array([today.get(sku, 1) for sku in skus]), periods)
    counted = ~np.isnan(units)
    stocked = counted & (facings > 0)
    counted = np.where(stocked.any(axis=1, keepdims=True), stocked, counted)
    weights = counted * np.array([period.trading_days for period in periods])
    days = np.maximum(weights.sum(axis=1), 1e-9)
    rates = np.where(counted, units, 0).sum(axis=1, dtype=np.float64) / days
    means = np.rint((weights * facings).sum(axis=1) / days).clip(0).astype(int)
    last = np.rint(facings[:, -1]).clip(0).astype(int)
    return dict(zip(skus, map(_Sold, rates.tolist(), means.tolist(), last.tolist()), strict=True))


def _demand_of_dropped(store: Store | None, skus: Collection[str]) -> dict[str, float]:
    """The demand at one facing of those of these items whose Units sold dates from when they were stocked."""
    wanted = set(skus)
    if store is None or not any(item.sold_facings and item.sku in wanted for item in store.items):
        return {}
    demand = build_model(replace(store, planning="literal")).base_demand.tolist()
    return {
        item.sku: base
        for item, base in zip(store.items, demand, strict=True)
        if item.sku in wanted and item.sold_facings and item.base_demand is None
    }


def _sellers(history: History, batch: int) -> set[str]:
    """The SKUs that sold in a batch of reports."""
    reports = (report for report in history.reports if report.batch == batch)
    return {sku for report in reports for sku in compress(report.skus, np.nansum(report.units, axis=1).tolist())}


def _is_tills(row: Row) -> bool:
    """Whether the Units sold of an item without facings is no one's guess, nor earned by facings that it once had."""
    return row.get("units_sold") in (0, row.get("units_reported")) and not row.get("sold_facings")


def _stated(sold: _Sold, days: float, facings_today: int) -> dict[str, Cell]:
    """The cells that state what an item sold."""
    rate = round(sold.units_a_day * days, 6)
    facings = None if sold.facings == facings_today else sold.facings
    return {"units_sold": rate, "units_reported": rate, "base_demand": None, "sold_facings": facings}


def _off_the_shelves(row: Row, demand: float | None, facings_today: int) -> dict[str, Cell]:
    """The cells of an item on which a report is no evidence. One that was taken off keeps its demand at one facing."""
    if demand is None:
        return {}
    cells: dict[str, Cell] = {"units_sold": round(demand, 6), "sold_facings": 0 if facings_today else None}
    return cells if _is_typed(row) else cells | {"units_reported": round(demand, 6)}


def _is_typed(row: Row) -> bool:
    return row.get("units_reported") not in (None, row.get("units_sold"))


def _first_figures(row: Row, days: float) -> FirstFigures:
    units, reported, base = (usable_number(ITEMS, row, key) for key in _RATES)
    weekly = [None if rate is None else round(rate * 7 / days, 9) for rate in (units, reported, base)]
    facings = usable_number(ITEMS, row, "sold_facings")
    return FirstFigures(row.text("sku"), weekly[0], weekly[1], weekly[2], None if facings is None else int(facings))


def _restored(first: FirstFigures, days: float, sold: _Sold | None, facings_today: int) -> dict[str, Cell]:
    cells: dict[str, Cell] = {
        key: None if (weekly := getattr(first, key)) is None else round(weekly * days / 7, 6) for key in _RATES
    }
    facings = first.sold_facings
    if facings is None and sold is not None and sold.last_facings != facings_today:
        facings = sold.last_facings
    return cells | {"sold_facings": facings}
