"""`shelfplanner update OLD.shelfplan FILE... --out NEW.shelfplan`."""

import argparse
from dataclasses import replace
from pathlib import Path

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import is_project, save_project
from shelfplanner.store.build import check_draft
from ui.cli.console import print_json, print_warnings, say
from ui.cli.inputs import add_reading_flags, import_options
from ui.cli.projects import add_project_arguments, project_to_change

_IF_WRONG = "`shelfplanner history` can re-date or remove a report."
_IF_COMPLETE = "If they did sell nothing, update again with --complete."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser, "OLD")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="new sales, prices, measures or positions")
    add_reading_flags(parser)
    parser.add_argument(
        "--replace", type=int, metavar="ID", help="the report, as `history` lists it, that these replace"
    )
    parser.add_argument("--complete", action=argparse.BooleanOptionalAction,
                        help="whether an item that the sales do not list sold nothing; else it is judged")  # fmt: skip


def run(args: argparse.Namespace) -> int:
    from shelfplanner.advice.payoff import did_it_pay
    from shelfplanner.routine.report_checks import ReportDoubt, TopSellersOnly
    from shelfplanner.routine.this_month import notes_of, this_month
    from shelfplanner.scripting import update_unasked

    if projects := [path for path in args.files if is_project(path)]:
        raise InputError(f"{projects[0]} is a saved project. Name the project first, and only spreadsheets after it.")
    with project_to_change(args) as project:
        options = replace(import_options(args), replaces=args.replace, complete=args.complete)
        update, problems = update_unasked(project.draft, args.files, options)
        checked = check_draft(update.draft)
        if checked.store is None and check_draft(project.draft).store is not None:
            # No command could correct the project afterwards.
            raise InputError(checked.problems)
        save_project(replace(project, draft=update.draft), args.out)
    payoff = checked.store and did_it_pay(checked.store)
    doubts = [note for note in update.notes if isinstance(note, ReportDoubt)]
    summary = [*(str(note) for note in update.notes if note not in doubts), *update.summary]
    warnings = [f"{note} {_IF_COMPLETE if isinstance(note, TopSellersOnly) else _IF_WRONG}" for note in doubts]
    warnings += dict.fromkeys(map(str, (*problems, *checked.problems)))
    print_warnings(warnings)
    chores = this_month(checked.store) if checked.store else ()
    to_do = list(map(str, notes_of(chores)))
    if args.json:
        listed = [{"kind": each.kind, "sku": each.sku, "day": each.day and each.day.isoformat()} for each in chores]
        verdict = str(payoff.note) if payoff else None
        print_json({"summary": summary + to_do, "payoff": verdict, "this_month": listed, "warnings": warnings})
    else:
        lines = [*summary, *([str(payoff.note)] if payoff else [])]
        if to_do:
            lines += ["This month:", *(f"- {line}" for line in to_do)]
        say("\n".join([*lines, f"Wrote {args.out}."]))
    return 0
