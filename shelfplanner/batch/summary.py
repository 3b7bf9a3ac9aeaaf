"""The summary workbook of a batch: a row for each store, and a sheet of problems."""

from collections.abc import Sequence
from pathlib import Path

from shelfplanner.batch.outcome import Outcome
from shelfplanner.files.sheet_writing import TEXT, Heading, add_sheet, new_workbook

_MONEY = "#,##0.00"
_COUNT = "#,##0"
_RESULTS = {"planned": "Planned", "kept": "Planned", "failed": "Failed: see Problems", "waiting": "Not done yet"}
_HEADINGS = (
    Heading("File", TEXT),
    Heading("Store", TEXT),
    Heading("Result", TEXT),
    Heading("Profit", _MONEY),
    Heading("Profit today", _MONEY),
    Heading("Gain", _MONEY),
    Heading("Gain %", "0.0%"),
    Heading("Currency", TEXT),
    Heading("Period (days)"),
    Heading("Gap to best possible", "0.00%", "No plan that keeps the rules earns more than this much extra."),
    Heading("Items", _COUNT),
    Heading("Items stocked", _COUNT),
    Heading("Items changed", _COUNT),
    Heading("Shelf used", "0.0%"),
    Heading("Warnings", _COUNT, "They are listed on the sheet Problems."),
)


def write_summary(outcomes: Sequence[Outcome], path: Path) -> None:
    with new_workbook(path) as book:
        add_sheet(book, "Stores", _HEADINGS, list(map(_row, outcomes)), title="All stores", total=_total(outcomes))
        problems = [
            (outcome.file, kind, message)
            for outcome in outcomes
            for kind, messages in (("Error", (outcome.error or "").splitlines()), ("Warning", outcome.warnings))
            for message in messages
        ]
        headings = [Heading("File", TEXT), Heading("Kind", TEXT), Heading("Problem", TEXT, width=100)]
        add_sheet(book, "Problems", headings, sorted(problems, key=lambda row: row[1]), title="All stores")


def _row(store: Outcome) -> list[object]:
    used = (store.width_cm or 0) / store.shelf_length_cm if store.shelf_length_cm else None
    return [
        store.file, store.name, _RESULTS[store.status], store.profit, store.current_profit, store.gain,
        store.gain_share, store.currency, store.period_days, store.gap, store.items, store.items_stocked,
        store.items_changed, used, len(store.warnings) or None,
    ]  # fmt: skip


def _total(outcomes: Sequence[Outcome]) -> list[object]:
    """The total row. It needs one currency and period throughout, and shows a gain only if every store has one."""
    planned = [store for store in outcomes if store.profit is not None]
    if len({(store.currency, store.period_days) for store in planned}) != 1:
        return []
    todays = [store.current_profit for store in planned if store.current_profit is not None]
    total = Outcome(
        "Total",
        currency=planned[0].currency,
        period_days=planned[0].period_days,
        profit=sum(store.profit or 0 for store in planned),
        current_profit=sum(todays) if len(todays) == len(planned) else None,
    )
    return ["Total", None, f"{len(planned):,} of {len(outcomes):,}", *_row(total)[3:]]
