"""The monthly routine for a script, on plans and stores: put a plan on the shelves, and add newer files."""

import warnings
from collections.abc import Collection, Sequence
from datetime import date
from pathlib import Path

from shelfplanner.errors import InputError, Problem
from shelfplanner.importing.loading import read_files, reading_problems
from shelfplanner.importing.options import ImportOptions
from shelfplanner.importing.updating import Update, update_draft
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.routine import new_sales
from shelfplanner.routine.adoption import tick_off
from shelfplanner.routine.new_sales import ReportSummary
from shelfplanner.settings import Section
from shelfplanner.store.build import build_store
from shelfplanner.store.draft import Draft, draft_of
from shelfplanner.store.values import Store


def adopt(
    plan: Plan,
    section: Section | None = None,
    *,
    skus: Collection[str] | None = None,
    day: date | None = None,
    store: Store | None = None,
) -> Store:
    """The store once the plan is on its shelves: all of it, or only its changes in a section or to some items.

    `store` is the shop as it is now, if it has been updated since the plan was made. Without a day, the new facings
    hold for all sales that are added afterwards. A part that leaves a shelf overfull gives a `UserWarning`.
    """
    adoption = tick_off(Project(draft_of(store or plan.store), plan), section, skus, day)
    for note in adoption.warnings:
        warnings.warn(str(note), stacklevel=2)
    return build_store(adoption.project.draft)


def update(store: Store, *paths: str | Path, options: ImportOptions | None = None) -> Store:
    """The store with the sales, prices, measures or positions in these spreadsheets. Raises InputError."""
    updated, _ = update_unasked(draft_of(store), paths, options)
    return build_store(updated.draft)


def sales_reports(store: Store) -> tuple[ReportSummary, ...]:
    """The sales reports in the store's history, in the order added."""
    return new_sales.summaries(store.history)


def remove_report(store: Store, id: int) -> Store:
    """The store without the sales of that report. Raises InputError if it has none with this id."""
    return build_store(new_sales.remove_report(draft_of(store), id)[0])


def redate_report(store: Store, id: int, first_day: date | None = None, days: int | None = None) -> Store:
    """The store with that report on other days. Only a report of totals can be given another number of them."""
    return build_store(new_sales.redate_report(draft_of(store), id, first_day, days)[0])


def update_unasked(
    draft: Draft, paths: Sequence[str | Path], options: ImportOptions | None
) -> tuple[Update, tuple[Problem, ...]]:
    """The update, and the reader's warnings. Raises InputError for whatever the window would ask about."""
    imported = read_files(paths, options)
    problems = tuple(reading_problems(imported))
    if any(problem.severity == "error" for problem in problems):
        raise InputError(problems)
    updated = update_draft(draft, imported, options=options)
    if updated.unreadable:
        raise InputError(updated.unreadable)
    if options and options.replaces is not None and not any("units_sold" in row.cells for row in imported.draft.items):
        raise InputError(f"These files hold no sales to put in the place of report {options.replaces}.")
    if (unknown := updated.needs_days) is not None:
        raise InputError(f"{unknown} Say so with, for example: --from {unknown.first_day} --days {unknown.days}")
    if not updated.matched and draft.items and any(row.get("units_sold") for row in imported.draft.items):
        raise InputError("None of these items is in the project. Check that the files are this shop's.")
    return updated, problems
