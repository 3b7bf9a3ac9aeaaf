"""`shelfplanner adopt PLAN.shelfplan --out NEW.shelfplan [SECTION]`."""

import argparse
from datetime import date

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import SUFFIX, save_project
from ui.cli.console import print_json, print_warnings, say
from ui.cli.projects import add_project_arguments, add_section_arguments, project_to_change, section_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project_arguments(parser, "PLAN")
    add_section_arguments(parser)
    parser.add_argument("--date", type=_day, metavar="YYYY-MM-DD", help="the first day on the new shelves")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")


def run(args: argparse.Namespace) -> int:
    from shelfplanner.routine.adoption import tick_off

    with project_to_change(args) as project:
        if (plan := project.plan) is None:
            raise InputError(
                f"{args.project} holds no plan. Make one with: shelfplanner optimize FILE --out PLAN{SUFFIX}"
            )
        adoption = tick_off(project, section_of(args), day=args.date)
        save_project(adoption.project, args.out)
    changes = sum(plan.changes.by_sku[sku].kind != "slide" for sku in adoption.done)
    left = plan.changes.count - changes
    warnings = list(map(str, adoption.warnings))
    if not adoption.done and not warnings:
        warnings.append("The plan changes nothing there, so the shelves stay as they are.")
    print_warnings(warnings)
    if args.json:
        print_json({"changes": changes, "changes_left": left, "warnings": warnings})
    else:
        when = f"from {args.date}" if args.date else "for all sales that are added from now on (--date gives the day)"
        say(f"Wrote {args.out}. {changes:,} changes are on the shelves, {when}. {left:,} stay open.")
    return 0


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"“{text}” is not a date. Write it as 2026-01-31.") from None
