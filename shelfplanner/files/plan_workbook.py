"""A plan as a workbook: the printed pack's tables, then the store that the plan was made for."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from shelfplanner.analysis.changes import board_table, change_table
from shelfplanner.analysis.shares import GROUPINGS, space_against_sales
from shelfplanner.analysis.tables import HEADERS, category_table, item_table, shelf_table, summary_table
from shelfplanner.analysis.trade import WEEKS_A_YEAR, Trade, trade_offs, weekly_trade
from shelfplanner.files.sheet_writing import TEXT, Book, Heading, Styled, add_sheet, new_workbook
from shelfplanner.files.workbook import add_draft
from shelfplanner.plan import Plan
from shelfplanner.settings import ShouldStop
from shelfplanner.store.columns import PLAN_SHEETS
from shelfplanner.store.draft import draft_of

SUMMARY, BY_CATEGORY, BY_ITEM, CHANGES, SHELF_LIST, MOVED_BOARDS, SPACE_AND_SALES = PLAN_SHEETS

_WHOLE, _TENTHS, _MONEY, _SHARE = "#,##0", "#,##0.0", "#,##0.00", "0.0%"
_TEXTS: tuple[str, ...] = (
    "sku",
    "name",
    "category",
    "barcode",
    "aisle",
    "from_aisle",
    "change",
    "new",
    "moved",
    "places",
)
_TEXTS += ("brand", "grouping")
_FRACTIONS = ("units", "weekly_units", "days", "average_facings", "items_per_category", "facings_per_category")
# Sums of these would mean nothing.
_NOT_SUMMED = ("average_facings", "days", "min_width_cm", "max_width_cm", "capacity")


def write_plan(
    plan: Plan, path: str | Path, shelved: Plan | None = None, *, should_stop: ShouldStop | None = None
) -> None:
    """Write the plan as a workbook, which reads back as the plan's store.

    `shelved` is the plan now on the shelves, for a store without positions; with it, the changes include moves.
    Raises SaveError if the file cannot be written, and Cancelled if stopped. Either leaves any earlier file whole.
    """
    store = plan.store
    if shelved is not None and not plan.store.positions:
        plan = _from_shelves(plan, shelved)
    title = store.name
    with new_workbook(path, should_stop) as book:
        _add_summary(book, plan)
        add_table(book, BY_CATEGORY, category_table(plan), title, totals=True)
        add_table(book, BY_ITEM, item_table(plan), title, totals=True)
        if plan.today is not None:
            add_table(book, CHANGES, change_table(plan), title)
        add_table(book, SHELF_LIST, shelf_table(plan), title)
        if plan.changes.moved_boards:
            add_table(book, MOVED_BOARDS, board_table(plan), title)
        add_table(book, SPACE_AND_SALES, _space_table(plan), title)
        add_draft(book, draft_of(store, book.watched))


def _from_shelves(plan: Plan, shelved: Plan) -> Plan:
    """The plan, for its store with `shelved` as today's shelves."""
    store, facings, boards = plan.store, shelved.facings_by_sku, {board.key for board in plan.store.boards}
    if plan.today is not None:
        facings = plan.today.facings_by_sku
    items = tuple(replace(item, current_facings=facings.get(item.sku, 0)) for item in store.items)
    runs = (run for run in shelved.placements or () if run.sku in plan.model.index_of and run.board in boards)
    today = np.array([item.current_facings for item in items], dtype=np.int64)
    store = replace(store, items=items, positions=tuple(runs))
    return replace(plan, model=replace(plan.model, store=store, current_facings=today))


def _number_format(key: str) -> str:
    if key in _TEXTS:
        return TEXT
    if key.endswith("_share"):
        return _SHARE
    if key.endswith(("profit", "price", "takings")):
        return _MONEY
    return _TENTHS if key.endswith("_cm") or key in _FRACTIONS else _WHOLE


def add_table(book: Book, name: str, table: pd.DataFrame, title: str, totals: bool = False) -> None:
    """Add the table as a sheet, without the columns that hold nothing for this store."""
    columns = {str(key): table[key].tolist() for key in table.columns}
    if len(table):
        columns = {key: cells for key, cells in columns.items() if any(map(_is_given, cells))}
    total: list[object] = []
    if totals:
        total = [None if key in (*_TEXTS, *_NOT_SUMMED) else _sum(cells) for key, cells in columns.items()]
        total[0] = "Total"
    headings = [Heading(HEADERS[key], _number_format(key)) for key in columns]
    add_sheet(book, name, headings, list(zip(*columns.values(), strict=True)), title=title, total=total)


def _sum(cells: list[float]) -> float:
    return math.fsum(filter(_is_given, cells))


def _space_table(plan: Plan) -> pd.DataFrame:
    """Space against sales by category, then by brand and by supplier where any item has one."""
    tables = []
    for by in GROUPINGS:
        table = space_against_sales(plan, by)
        if by == "category" or table["name"].any():
            table.insert(0, "grouping", by.capitalize())
            tables.append(table.replace({"name": {"": "Not given"}}))
    return pd.concat(tables, ignore_index=True)


def _is_given(cell: object) -> bool:
    return cell is not False and cell != "" and cell is not None and cell == cell


def _add_summary(book: Book, plan: Plan) -> None:
    table = summary_table(plan)
    keys = ["plan"] if plan.today is None else ["today", "plan", "difference", "change_share"]
    rows: list[list[object]] = []
    for measure, figures in table.to_dict("index").items():
        formats = (_SHARE if key == "change_share" else _number_format(str(measure)) for key in keys)
        cells = (Styled(figures[key], form, bold=measure == "profit") for key, form in zip(keys, formats, strict=True))
        rows.append([Styled(figures["measure"], bold=measure == "profit"), *cells])
    if plan.store.period_days != 7:
        rows.append([f"The profits above are for {_span(plan)}.", *[None] * len(keys)])
    for heading, weeks in (("A week", 1), ("A year", WEEKS_A_YEAR)):
        rows += [[None] * (1 + len(keys)), [Styled(heading, bold=True), *[None] * len(keys)]]
        rows += _trade_rows(plan, weeks, heading.lower())
    for heading, lines in _summary_lines(plan).items():
        if lines:
            for label, value in [(None, None), (Styled(heading, bold=True), None), *lines]:
                rows.append([label, *(value if key == "plan" else None for key in keys)])
    headings = [Heading(HEADERS["measure"], width=60), *(Heading(HEADERS[key]) for key in keys)]
    add_sheet(book, SUMMARY, headings, rows, title=plan.store.name, filters=False)


def _span(plan: Plan) -> str:
    """The store's period, in weeks."""
    days = plan.store.period_days
    return "one week" if days == 7 else f"{days / 7:.3g} weeks"


def _trade_rows(plan: Plan, weeks: int, span: str) -> list[list[object]]:
    """Profit, takings, units and margin over so many weeks, in the summary's columns."""
    new = weekly_trade(plan).times(weeks)
    old: Trade | None = None if plan.today is None else weekly_trade(plan.today).times(weeks)
    measures = {"profit": (f"Profit {span}", _MONEY), "takings": (f"Takings {span}", _MONEY)}
    measures |= {"units": (f"Units {span}", _WHOLE), "margin": ("Margin, of takings before tax", _SHARE)}
    rows: list[list[object]] = []
    for key, (label, form) in measures.items():
        after = getattr(new, key)
        if old is None:
            rows.append([label, Styled(after, form)])
            continue
        before = getattr(old, key)
        difference = None if before is None or after is None else after - before
        share = difference / abs(before) if difference is not None and before and key != "margin" else None
        rows.append([label, *(Styled(each, form) for each in (before, after, difference)), Styled(share, _SHARE)])
    return rows


def _summary_lines(plan: Plan) -> dict[str, list[tuple[object, object]]]:
    """The summary's labelled lines below its table, by heading."""
    store, moved = plan.store, plan.changes
    changes: list[tuple[object, object]] = []
    if plan.today is not None:
        changes = [
            ("Items brought in", moved.kinds["in"]),
            ("Items taken off", moved.kinds["out"]),
            ("Facings added", moved.facings_added),
            ("Facings removed", moved.facings_removed),
        ]
        if store.positions:
            changes += [("Items moved to another shelf", moved.kinds["move"]), ("Items slid along", moved.slides)]
        changes.append(("Hours of work", Styled(plan.work_hours, _TENTHS)))
    proof: list[tuple[object, object]] = []
    if plan.change_limit is not None:
        proof.append(("Most items that the rules let change", plan.change_limit))
    if plan.upper_bound is not None:
        proof.append(("No plan that keeps the rules earns more than", Styled(plan.upper_bound, _MONEY)))
    if plan.gap is not None:
        proof.append(("Gap between this plan and that bound", Styled(plan.gap, "0.000%")))
    money = f". Money is in {store.currency}" if store.currency else ""
    notes = [
        f"Profit and units not marked a week or a year are for {_span(plan)}, as the store's sales are{money}. "
        f"A year is {WEEKS_A_YEAR} average weeks, with no seasons.",
        "Every figure is an expectation, not a promise: it rests on how much extra facings lift sales, and on what "
        "shoppers take when their item is missing.",
        "The sheets from Items on hold the store's data. Drop this workbook on Shelfplanner to plan from them again.",
    ]
    return {
        "Changes on today": changes,
        "How close to the best possible": proof,
        "Warnings": [(str(note), None) for note in (*trade_offs(plan), *plan.all_notes)],
        "Notes": [(note, None) for note in notes],
    }
