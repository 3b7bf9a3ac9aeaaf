"""A plan as a workbook, followed by the store that it was made for."""

from pathlib import Path

from shelfplanner.files.sheet_writing import TEXT, Heading, add_sheet, new_workbook
from shelfplanner.files.workbook import add_draft
from shelfplanner.plan import Plan
from shelfplanner.store.draft import draft_of


def write_plan(plan: Plan, path: str | Path) -> None:
    with new_workbook(path) as book:
        add_sheet(book, "Summary", [Heading("Figure"), Heading("Plan")], [["Profit", plan.profit]], filters=False)
        rows = list(plan.facings_by_sku.items())
        add_sheet(book, "Plan by item", [Heading("SKU", TEXT), Heading("Facings")], rows)
        add_draft(book, draft_of(plan.store))
