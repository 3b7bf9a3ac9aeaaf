"""`shelfplanner history PROJECT.shelfplan [--remove ID | --redate ID --from DAY [--days N]] [--out NEW.shelfplan]`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import SUFFIX, save_project
from ui.cli.console import print_json, print_warnings, say
from ui.cli.inputs import add_day_flags
from ui.cli.projects import project_to_change, project_to_read

if TYPE_CHECKING:
    from shelfplanner.notes import Note
    from shelfplanner.routine.new_sales import ReportSummary
    from shelfplanner.store.draft import Draft


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", type=Path, metavar="PROJECT" + SUFFIX, help="a saved project")
    change = parser.add_mutually_exclusive_group()
    change.add_argument("--remove", type=int, metavar="ID", help="take this report out")
    change.add_argument("--redate", type=int, metavar="ID", help="give this report the days of --from and --days")
    add_day_flags(parser)
    parser.add_argument("--out", type=Path, metavar="NEW" + SUFFIX, help="where to save a change; may be the same file")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def run(args: argparse.Namespace) -> int:
    from shelfplanner.routine.new_sales import summaries

    _check_flags(args)
    notes: tuple[Note, ...] = ()
    if args.out is None:
        draft = project_to_read(args).draft
    else:
        with project_to_change(args) as project:
            draft, notes = _changed(project.draft, args)
            save_project(replace(project, draft=draft), args.out)
    reports, warnings = summaries(draft.history), list(map(str, notes))
    print_warnings(warnings)
    if args.json:
        listed = [each._asdict() | {"first_day": each.first_day and each.first_day.isoformat()} for each in reports]
        print_json({"reports": listed, "warnings": warnings})
    else:
        say("\n".join([*_table(reports), *([f"Wrote {args.out}."] if args.out else [])]))
    return 0


def _check_flags(args: argparse.Namespace) -> None:
    changes = args.remove is not None or args.redate is not None
    if changes and args.out is None:
        raise InputError(f"Say where to save the change, with --out NEW{SUFFIX}. It may be the project itself.")
    if args.out is not None and not changes:
        raise InputError("--out saves a change. Give --remove ID or --redate ID with it, or drop it.")
    if (args.redate is not None) != bool(args.first_day or args.days):
        raise InputError("--redate ID goes with --from, --days or both, as in: --redate 3 --from 2026-04-01 --days 30")


def _changed(draft: "Draft", args: argparse.Namespace) -> "tuple[Draft, tuple[Note, ...]]":
    from shelfplanner.routine.new_sales import redate_report, remove_report

    if args.remove is not None:
        return remove_report(draft, args.remove)
    return redate_report(draft, args.redate, args.first_day, args.days)


def _table(reports: "tuple[ReportSummary, ...]") -> list[str]:
    if not reports:
        return ["The project has no sales reports. Add one with: shelfplanner update"]
    lines = [f"{'ID':>4}  {'From':<10}  {'Days':>5}  {'Units':>12}  File"]
    for each in reports:
        day = str(each.first_day or "no dates")
        lines.append(
            f"{each.id:>4}  {day:<10}  {each.days:>5,}  {each.units:>12,.0f}  {each.file or '(earlier sales)'}"
        )
    return lines
