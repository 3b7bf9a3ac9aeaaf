"""This month's list: what the sales and the calendar ask of the manager, and the edit that deals with each thing.

The list is derived from the store, so an entry stays until the shelves, the data or the manager's word settle it.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Literal, get_args

import numpy as np

from shelfplanner.demand.model import Model, build_model
from shelfplanner.notes import ItemRef, Note
from shelfplanner.settings import Section
from shelfplanner.store.columns import ITEMS
from shelfplanner.store.draft import Cell, Draft
from shelfplanner.store.editing import with_changes, with_settings
from shelfplanner.store.guessed_widths import with_widths_guessed
from shelfplanner.store.marks import with_silence_marked
from shelfplanner.store.seasons import season_changes
from shelfplanner.store.validation import validate_store
from shelfplanner.store.values import Item, Store

# In the order of the list.
Kind = Literal["dead", "silent", "no place", "runs out", "season begins", "season ends", "new label"]
KINDS: tuple[Kind, ...] = get_args(Kind)

# What the manager has seen to comes up again after this long, if it is still so.
_QUIET_DAYS = 56
_DEALT_WITH = re.compile(r"([a-z ]+) until (\d{4}-\d\d-\d\d)")


class LinesDied(Note):
    template = "These have stopped selling: {items}. Mark them Never stock, so that the next plan takes them off."
    items: tuple[ItemRef, ...]


class LinesSilent(Note):
    template = "These usually sell, but have had no sale lately: {items}. Check that they are in stock."
    items: tuple[ItemRef, ...]


class LinesWithoutPlace(Note):
    template = "These new lines have no place on the shelves: {items}. Plan their categories."
    items: tuple[ItemRef, ...]


class LinesRunningOut(Note):
    template = "These keep running out: {items}. Give them another facing, or order more."
    items: tuple[ItemRef, ...]


class SeasonsBeginning(Note):
    template = "These are coming into season, and are not on the shelves: {items}. Plan for their first day."
    items: tuple[ItemRef, ...]


class SeasonsEnding(Note):
    template = "These are on the shelves at the end of their season: {items}. Plan for the day after it."
    items: tuple[ItemRef, ...]


class LabelsOutdated(Note):
    template = "These have a new price, and need a new label: {items}."
    items: tuple[ItemRef, ...]


_NOTES = dict(
    zip(
        KINDS,
        (LinesDied, LinesSilent, LinesWithoutPlace, LinesRunningOut, SeasonsBeginning, SeasonsEnding, LabelsOutdated),
        strict=True,
    )
)


@dataclass(frozen=True)
class Chore:
    """One entry of the list."""

    kind: Kind
    item: Item
    # For a line that has stopped: the last day on which it may have sold, if any. For a season: the day of the change.
    day: date | None = None
    # What it is expected to sell in a week, at one facing.
    weekly_units: float = 0.0

    @property
    def sku(self) -> str:
        return self.item.sku


def this_month(store: Store) -> tuple[Chore, ...]:
    """What needs doing, by kind, and within a kind the most pressing first."""
    validate_store(store)
    has_sales = store.history is not None and store.history.end is not None
    # Literal planning reads no history, but the shop's dead lines are as dead.
    model = build_model(replace(store, planning="careful" if has_sales else "literal"))
    today = store.planning_day
    chores = (*_of_sales(model, has_sales), *_of_seasons(model), *_of_labels(store))
    return tuple(chore for chore in chores if _quiet_until(chore.item).get(chore.kind, date.min) <= today)


def by_kind(chores: Sequence[Chore]) -> dict[Kind, list[Chore]]:
    return {kind: own for kind in KINDS if (own := [chore for chore in chores if chore.kind == kind])}


def notes_of(chores: Sequence[Chore]) -> tuple[Note, ...]:
    """The list in words, a sentence for each kind."""
    return tuple(
        _NOTES[kind](tuple(ItemRef(chore.sku, chore.item.name) for chore in own))
        for kind, own in by_kind(chores).items()
    )


def with_chores_done(draft: Draft, store: Store, chores: Sequence[Chore]) -> Draft:
    """The draft of `store` with the usual answer to these entries, which are of one kind.

    Where that answer needs work on the shelves, the next plan of the items' categories holds it.
    """
    kind = chores[0].kind
    if kind in ("no place", "season begins"):
        draft = with_widths_guessed(draft, {chore.sku for chore in chores if chore.item.elsewhere})
    if kind == "dead":
        return _with_cells(draft, {chore.sku: {"min_facings": None, "max_facings": 0} for chore in chores})
    if kind == "silent":
        return with_chores_left(with_silence_marked(draft, [chore.sku for chore in chores]), store, chores)
    if kind == "no place":
        return _with_cells(draft, {chore.sku: _on_trial(chore.item) for chore in chores})
    if kind == "runs out":
        wider = _with_cells(draft, {chore.sku: _one_more_facing(chore.item, store) for chore in chores})
        return with_chores_left(wider, store, chores)
    if kind == "new label":
        return with_chores_left(draft, store, chores)
    day = max(chore.day or date.min for chore in chores)
    return with_settings(draft, {"plan_for": day.isoformat()}) if day > store.planning_day else draft


def section_of(store: Store, chores: Sequence[Chore]) -> Section:
    """What to plan for these entries: their categories, and the bays lent to them, where other lines come and go."""
    categories = tuple(dict.fromkeys(chore.item.category for chore in chores))
    lent = ((board.aisle, board.bay) for board in store.boards if board.seasonal_category in categories)
    return Section(categories, bays=tuple(dict.fromkeys(lent)))


def with_chores_left(draft: Draft, store: Store, chores: Sequence[Chore]) -> Draft:
    """The draft of `store` with these entries, which are of one kind, taken off the list for a while."""
    if chores[0].kind == "new label":
        return _with_cells(draft, {chore.sku: {"label_price": None} for chore in chores})
    today = store.planning_day
    cells: dict[str, Mapping[str, Cell]] = {}
    for chore in chores:
        quiet = {kind: day for kind, day in _quiet_until(chore.item).items() if day > today}
        # A line that was out of stock and is still silent after the next report should be asked about again.
        quiet[chore.kind] = today + timedelta(7 if chore.kind == "silent" else _QUIET_DAYS)
        cells[chore.sku] = {"dealt_with": "; ".join(f"{kind} until {day}" for kind, day in quiet.items())}
    return _with_cells(draft, cells)


def _is_stocked(item: Item) -> bool:
    """Where the store gives no facings, every item may be on the shelves."""
    return item.current_facings != 0


def _of_sales(model: Model, has_sales: bool) -> Iterator[Chore]:
    store, findings = model.store, model.findings
    items = store.items
    weekly = model.base_demand * 7 / store.period_days
    stocked = np.array([_is_stocked(item) for item in items], np.bool_)
    wanted = np.array([item.max_facings != 0 for item in items], np.bool_) & ~findings.out_of_season
    # Once its trial is over, a new product that a plan has dropped needs no place.
    is_new = np.array([item.new_product for item in items], np.bool_) & ~stocked & (model.min_facings > 0)
    flags: dict[Kind, np.ndarray] = {
        "dead": findings.dead & stocked & has_sales,
        "silent": findings.silent & stocked,
        "no place": (findings.unplaced | is_new) & ~findings.in_season,
        "runs out": findings.runs_out & stocked & ~findings.silent & ~findings.dead,
    }
    # A dead line is the more pressing the more shelf it holds.
    held = np.array([item.width_mm * (item.current_facings or 1) for item in items])
    for kind, flagged in flags.items():
        indices = np.flatnonzero(flagged & wanted)
        indices = indices[np.argsort(-(held if kind == "dead" else weekly)[indices], kind="stable")].tolist()
        last_sales = _last_sales(store, [items[index].sku for index in indices]) if kind in ("dead", "silent") else {}
        for index in indices:
            yield Chore(kind, items[index], last_sales.get(items[index].sku), float(weekly[index]))


def _last_sales(store: Store, skus: Collection[str]) -> dict[str, date]:
    """The last day on which each of these items sold, or the last of the period in which it did."""
    history = store.history
    if history is None:
        return {}
    found = {}
    for sku, units, days in zip(skus, history.units_of(skus), history.figures_of("sale_days", skus), strict=True):
        sold = [column for column in np.flatnonzero(units > 0).tolist() if history.periods[column].dated]
        if sold:
            period = history.periods[sold[-1]]
            found[sku] = date.fromordinal(period.first_day + (int(days[sold[-1]]).bit_length() or period.days) - 1)
    return found


def _of_seasons(model: Model) -> Iterator[Chore]:
    store, findings = model.store, model.findings
    changes = {change.sku: change for change in season_changes(store)}
    chores = []
    for index in np.flatnonzero(findings.in_season | findings.out_of_season).tolist():
        item = store.items[index]
        change, is_on_sale = changes.get(item.sku), bool(findings.in_season[index])
        if item.current_facings is None:
            # Without facings, only the calendar can be told.
            if change is not None:
                chores.append(Chore("season begins" if change.begins else "season ends", item, change.day))
        elif item.current_facings and not is_on_sale and change is None:
            chores.append(Chore("season ends", item))
        elif item.current_facings and is_on_sale and change is not None:
            chores.append(Chore("season ends", item, change.day))
        elif not item.current_facings and item.max_facings != 0 and (is_on_sale or change is not None):
            chores.append(Chore("season begins", item, None if is_on_sale or change is None else change.day))
    yield from sorted(chores, key=lambda chore: (chore.kind, chore.day or date.min))


def _of_labels(store: Store) -> Iterator[Chore]:
    for item in store.items:
        if item.label_price not in (None, item.price) and _is_stocked(item):
            yield Chore("new label", item)


def _quiet_until(item: Item) -> dict[str, date]:
    """The day until which each kind of entry is left unsaid. Text that cannot be read silences nothing."""
    quiet = {}
    for kind, day in _DEALT_WITH.findall(item.dealt_with):
        try:
            quiet[kind.strip()] = date.fromisoformat(day)
        except ValueError:
            continue
    return quiet


def _on_trial(item: Item) -> dict[str, Cell]:
    """The cells that make the next plan give a new line a place."""
    cells: dict[str, Cell] = {} if item.new_product else {"new_product": True}
    if item.unscanned:
        cells |= {"current_facings": 0, "unscanned": None}
    return cells


def _one_more_facing(item: Item, store: Store) -> dict[str, Cell]:
    least = max((item.current_facings or 1) + 1, item.min_facings or 0)
    most = store.max_facings if item.max_facings is None else item.max_facings
    return {"min_facings": least} if least <= most else {"min_facings": least, "max_facings": least}


def _with_cells(draft: Draft, cells: Mapping[str, Mapping[str, Cell]]) -> Draft:
    changes = {n: cells[sku] for n, row in enumerate(draft.items) if row.in_use and (sku := row.text("sku")) in cells}
    return with_changes(draft, ITEMS.key, changes)
