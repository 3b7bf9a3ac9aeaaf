"""What the commands that change a saved project share, and the flags that choose a section."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import SUFFIX, is_project, open_project
from shelfplanner.project import Project
from shelfplanner.settings import Section
from shelfplanner.store.groups import GROUP_COLUMNS, Group
from ui.cli.outputs import check_output, locked_for_writing


def add_project_arguments(parser: argparse.ArgumentParser, name: str) -> None:
    parser.add_argument("project", type=Path, metavar=name + SUFFIX, help="a saved project")
    parser.add_argument("--out", type=Path, required=True, metavar="NEW" + SUFFIX, help="may be the same file")


@contextmanager
def project_to_change(args: argparse.Namespace) -> Iterator[Project]:
    """The project, while `--out` is locked and known to be writable."""
    check_output(args.out, [SUFFIX])
    with locked_for_writing(args.out):
        yield project_to_read(args)


def project_to_read(args: argparse.Namespace) -> Project:
    if args.project.is_file() and not is_project(args.project):
        raise InputError(
            f"{args.project} is not a saved project. Make one with: shelfplanner optimize FILE --out PLAN{SUFFIX}"
        )
    return open_project(args.project)


def add_section_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "section", "Each may be repeated; the section is all of them together."
    ).add_argument
    add("--category", action="append", default=[], metavar="NAME")
    add("--sub-category", action="append", default=[], metavar="NAME", help='in one category only: "Cereals > Kids"')
    add("--brand", action="append", default=[], metavar="NAME")
    add("--supplier", action="append", default=[], metavar="NAME")
    add("--aisle", action="append", default=[], metavar="A")
    add("--bay", action="append", default=[], metavar="A:3", type=_bay)


def section_of(args: argparse.Namespace) -> Section | None:
    groups = tuple(_group(column, text) for column in GROUP_COLUMNS for text in getattr(args, column))
    return Section(tuple(args.category), tuple(args.aisle), tuple(args.bay), groups) or None


def _group(column: str, text: str) -> Group:
    """The group that "Kids", or "Cereals > Kids", names."""
    category, _, name = text.rpartition(" > ")
    return Group(column, name.strip(), category.strip())


def _bay(text: str) -> tuple[str, int]:
    aisle, _, number = text.rpartition(":")
    if not aisle.strip() or not number.strip().isdecimal():
        raise argparse.ArgumentTypeError(f"“{text}” is not a bay. Write its aisle, a colon and its number: A:3.")
    return aisle.strip(), int(number)
