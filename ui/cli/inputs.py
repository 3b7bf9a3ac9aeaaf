"""The flags of commands that read files, and what they read."""

import argparse
import math
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import is_project, open_project
from shelfplanner.project import Project
from shelfplanner.store.values import Store

if TYPE_CHECKING:
    from shelfplanner.importing.loading import Imported, ImportOptions

_MOST_DAYS = 3660


@dataclass(frozen=True)
class Loaded:
    project: Project
    store: Store
    # From reading the files and from checking the data.
    warnings: tuple[str, ...]


def add_file_arguments(parser: argparse.ArgumentParser) -> None:
    """FILE... and the flags of `add_reading_flags`."""
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="spreadsheets, joined by SKU, or one .shelfplan project"
    )
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--shelf-length", type=_length, metavar="CM", help="the length of all shelves, in centimetres")
    add("--unit", choices=("mm", "cm", "m", "in"), help="for lengths whose header names no unit")
    add("--map", type=_pair, action="append", default=[], metavar='"THEIRS=OURS"',
        help='read their header as our column, or leave it out with "THEIRS=Not used"; may be repeated')  # fmt: skip
    add("--answer", type=_answer, action="append", default=[], metavar="TOPIC=CHOICE",
        help="settle a doubt that a warning names, such as shop=Harbour; may be repeated")  # fmt: skip
    add_day_flags(parser)


def add_day_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--from", type=_day, dest="first_day", metavar="YYYY-MM-DD", help="the first day of sales that have no dates")
    add("--days", type=_days, metavar="N", help="how many days such sales cover")


def import_options(args: argparse.Namespace) -> "ImportOptions":
    from shelfplanner.importing.loading import ImportOptions

    return ImportOptions(
        shelf_length_cm=args.shelf_length,
        unit=args.unit,
        mapping=dict(args.map),
        choices=dict(args.answer),
        first_day=args.first_day,
        days=args.days,
    )


def saved_project(args: argparse.Namespace) -> Project | None:
    """The project that FILE names, with `--shelf-length` applied; None if the files are spreadsheets."""
    projects = [path for path in args.files if is_project(path)]
    if not projects:
        return None
    if len(args.files) > 1:
        raise InputError(f"{projects[0]} is a saved project, which cannot be joined to other files. Give it alone.")
    if args.unit or args.map:
        raise InputError(f"--unit and --map are for spreadsheets, but {projects[0]} is a saved project. Drop them.")
    if args.answer or args.first_day or args.days:
        raise InputError(f"--answer, --from and --days are for spreadsheets, but {projects[0]} is a saved project.")
    project = open_project(projects[0])
    if args.shelf_length is None:
        return project
    if project.draft.shelves:
        raise InputError(f"{projects[0]} describes its shelves, and they set the length. Drop --shelf-length.")
    settings = project.draft.settings.with_cells({"shelf_length_cm": args.shelf_length})
    return replace(project, draft=replace(project.draft, settings=settings))


def read(args: argparse.Namespace) -> "tuple[Project | None, Imported]":
    """The saved project, if FILE is one, and the unchecked data."""
    from shelfplanner.importing.loading import Imported, read_files

    project = saved_project(args)
    return project, read_files(args.files, import_options(args)) if project is None else Imported(project.draft)


def load(args: argparse.Namespace) -> Loaded:
    """The checked store that FILE... holds. Raises InputError with every problem found."""
    from shelfplanner.importing.loading import check_imported

    project, imported = read(args)
    checked = check_imported(imported)
    if checked.store is None:
        raise InputError(checked.problems)
    return Loaded(project or Project(imported.draft), checked.store, tuple(map(str, checked.problems)))


def _length(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"“{text}” is not a length. Give centimetres above 0, such as 21000.")


def _day(text: str) -> date:
    try:
        if 1990 <= (day := date.fromisoformat(text)).year < 2200:
            return day
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"“{text}” is not a day of sales. Write it as 2026-03-02.")


def _days(text: str) -> int:
    if text.isdecimal() and 0 < int(text) <= _MOST_DAYS:
        return int(text)
    raise argparse.ArgumentTypeError(f"“{text}” is not a number of days. Give 1 to {_MOST_DAYS:,}, such as 28.")


def _answer(text: str) -> tuple[str, str]:
    # A shop's name may hold an equals sign; a topic never does.
    topic, _, choice = text.partition("=")
    if not topic.strip() or not choice.strip():
        raise argparse.ArgumentTypeError(f"“{text}” is not an answer. Write it as the warning does, such as tax=net.")
    return topic.strip(), choice.strip()


def _pair(text: str) -> tuple[str, str]:
    # Their header may hold an equals sign; ours never does.
    theirs, _, ours = text.rpartition("=")
    if not theirs.strip() or not ours.strip():
        raise argparse.ArgumentTypeError(f'“{text}” is not a pair. Write it as "Their header=Our column".')
    return theirs.strip(), ours.strip()
