"""`shelfplanner report PLAN.shelfplan --out PACK.pdf`"""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import is_project, open_project
from shelfplanner.project import Project
from shelfplanner.store.build import build_store, check_draft
from ui.cli.console import print_json, print_warnings, progress_bar, say, stop_on_interrupt
from ui.cli.outputs import check_output
from ui.cli.printing import add_printing_arguments, pack_options
from ui.system.offscreen import start_offscreen_qt

if TYPE_CHECKING:
    from shelfplanner.plan import Plan
    from ui.reports.contents import PackOptions

_STALE = "The data has changed since this plan was made. Optimise again before using it."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="PLAN.shelfplan", help="a saved project that holds a plan")
    add("--out", type=Path, required=True, metavar="PACK.pdf", help="the PDF to write; for a supplier, a .xlsx will do")
    add("--paper", type=str.lower, choices=("a4", "letter"), help="by default, your country's")
    add("--whole-pack", action="store_true", help="print every bay and label, not only a reset's")
    add("--changed-prices", action="store_true", help="print only the labels whose prices changed; needs no plan")
    add_printing_arguments(parser)
    add("--json", action="store_true", help="print the result as one JSON object")


def run(args: argparse.Namespace) -> int:
    check_output(args.out, [".pdf", ".xlsx"] if args.for_supplier else [".pdf"], [args.file])
    if args.changed_prices and (args.for_supplier or args.whole_pack):
        raise InputError("--changed-prices prints only those labels. Drop --for-supplier and --whole-pack.")
    if args.file.is_file() and not is_project(args.file):
        raise InputError(
            f"{args.file} is not a saved project. To plan and print from a spreadsheet, "
            "use: shelfplanner optimize FILE --report PACK.pdf"
        )
    project = open_project(args.file)
    warnings: list[str] = []
    pages: int | None
    if args.changed_prices:
        pages = _write_price_labels(project, args, warnings)
    else:
        pages = _write_plan(project, args, warnings)
    print_warnings(warnings)
    if args.json:
        print_json({"pages": pages, "warnings": warnings})
    elif pages is None:
        say(f"Wrote {args.out}.")
    else:
        say(f"Wrote {args.out}: {pages:,} {'page' if pages == 1 else 'pages'}.")
    return 0


def _write_plan(project: Project, args: argparse.Namespace, warnings: list[str]) -> int | None:
    """Write the project's plan, and return its pages; None for a workbook."""
    plan = project.plan
    if plan is None:
        raise InputError(f"{args.file} holds no plan yet. Make one with: shelfplanner optimize FILE --report PACK.pdf")
    store = check_draft(project.draft).store
    if stale := store is None or not store.plans_like(plan.store):
        warnings.append(_STALE)
    warnings += plan.warnings
    if args.out.suffix.lower() == ".xlsx":
        from shelfplanner.files.supplier_workbook import write_supplier_plan

        write_supplier_plan(plan, args.out)
        return None
    start_offscreen_qt()
    options = replace(pack_options(args, project), stale=stale, work_order=False if args.whole_pack else None)
    return _write_pdf(plan, options, args, warnings)


def _write_price_labels(project: Project, args: argparse.Namespace, warnings: list[str]) -> int:
    from shelfplanner.routine.this_month import this_month

    store = build_store(project.draft)
    skus = frozenset(chore.sku for chore in this_month(store) if chore.kind == "new label")
    if not skus:
        raise InputError(f"{args.file} has no changed prices. Add a new price list with: shelfplanner update")
    start_offscreen_qt()
    from ui.reports.price_labels import price_labels

    return _write_pdf(*price_labels(store, skus, pack_options(args, project)), args, warnings)


def _write_pdf(plan: Plan, options: PackOptions, args: argparse.Namespace, warnings: list[str]) -> int:
    from ui.reports.pack import write_pdf
    from ui.reports.paper import PAPERS

    with stop_on_interrupt() as should_stop, progress_bar("Writing the pack") as show:
        return write_pdf(
            plan,
            args.out,
            replace(options, paper=PAPERS[args.paper.capitalize()] if args.paper else None),
            on_progress=show,
            should_stop=should_stop,
            on_note=lambda note: warnings.append(str(note)),
        )
