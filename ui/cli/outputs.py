"""Checks on the files that a command is about to write."""

import argparse
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from shelfplanner.atomic_write import probe_folder
from shelfplanner.errors import InputError
from shelfplanner.files.project_file import is_project
from ui.cli.console import print_warnings


def add_workbook_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", type=Path, metavar="OUT.xlsx", help="the workbook to write")


def check_new_workbook(path: Path, inputs: Iterable[Path] = ()) -> None:
    check_output(path, [".xlsx"], inputs)
    if path.exists():
        print_warnings([f"{path} was already there, and is replaced."])


def check_output(path: Path, suffixes: Iterable[str], inputs: Iterable[Path] = ()) -> None:
    """Refuse a path that cannot be written, or that is one of the inputs, before any long work is done."""
    suffixes = tuple(suffixes)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path} has the wrong ending. End the name with {' or '.join(suffixes)}.")
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if not path.parent.is_dir():
            raise InputError(f"{path} cannot be written: there is no folder {path.parent}. Create it first.")
        if path.exists():
            if any(each.exists() and path.samefile(each) for each in inputs):
                raise InputError(f"{path} is also an input, and would be overwritten. Choose another name.")
            path.open("rb+").close()
        probe_folder(path.parent)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Close it if it is open, or choose another name or folder."
        ) from error


@contextmanager
def locked_for_writing(path: Path | None) -> Iterator[None]:
    """Hold the lock of a project that is about to be written, or refuse while a window has it open."""
    if path is None or not is_project(path):
        yield
        return
    from ui.system.project_lock import LockDamaged, OpenElsewhere, ProjectLock

    lock = ProjectLock(path)
    holder = lock.acquire()
    if isinstance(holder, LockDamaged):
        raise InputError(str(holder))
    if holder is not None:
        remedy = f" If that computer is off, delete {lock.path}." if isinstance(holder, OpenElsewhere) else ""
        raise InputError(f"{holder} Close it there, or write to another name.{remedy}")
    try:
        yield
    finally:
        lock.release()
