"""From the user's files to a draft. Dropping, opening, pasting and the commands all read through here."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from shelfplanner.errors import InputError, Problem
from shelfplanner.importing.assembling import Imported, assemble
from shelfplanner.importing.cells.grid import Book, Progress, Stop
from shelfplanner.importing.formats.opening import open_book
from shelfplanner.importing.options import Doubt, ImportOptions
from shelfplanner.importing.repeats import said_once
from shelfplanner.notes import Note
from shelfplanner.routine.report_checks import first_doubts
from shelfplanner.store.build import Checked, check_draft
from shelfplanner.store.values import Store

__all__ = [
    "ImportOptions", "Imported", "check_imported", "kept_shop", "load_store", "open_books", "read_files",
    "reading_problems",
]  # fmt: skip


class WeekAssumed(Note):
    template = (
        "The sales have no dates, so they were taken to cover 7 days. "
        "If that is wrong, give --days and --from, or set Period (days)."
    )


def open_books(
    paths: Sequence[str | Path], *, on_progress: Progress | None = None, should_stop: Stop | None = None
) -> list[Book]:
    """Read the files' cells, leaving out a copy of another. Raises InputError naming each that cannot be opened."""
    files = list({Path(path).absolute(): Path(path) for path in paths}.values())
    names = Counter(path.name for path in files)
    books: list[Book] = []
    errors: list[Problem] = []
    for done, path in enumerate(files):

        def report(fraction: float, done: int = done) -> None:
            if on_progress is not None:
                on_progress((done + fraction) / len(files))

        try:
            book = open_book(path, str(path) if names[path.name] > 1 else "", report, should_stop)
        except InputError as error:
            errors += error.problems
            continue
        duplicate = next((index for index, other in enumerate(books) if other.sheets == book.sheets), None)
        if duplicate is None:
            books.append(book)
        else:
            # Its sales would count twice.
            other = books[duplicate]
            note = Problem("warning", f"This is a copy of {other.file}, so it was left out.", book.file)
            books[duplicate] = Book(other.file, other.sheets, (*other.problems, note))
    if errors:
        raise InputError(errors)
    return books


def read_files(
    paths: Sequence[str | Path],
    options: ImportOptions | None = None,
    *,
    on_progress: Progress | None = None,
    should_stop: Stop | None = None,
) -> Imported:
    """Read files into a draft. Raises InputError if they hold no table, and Cancelled once `should_stop` says so."""
    books = open_books(paths, on_progress=on_progress, should_stop=should_stop)
    imported = assemble(books, options or ImportOptions(), should_stop)
    if imported.readings and not any(reading.used for reading in imported.readings):
        raise InputError(imported.problems)
    return imported


def kept_shop(imported: Imported) -> str | None:
    """The one shop whose rows were kept, where the files hold several and the reader asked which."""
    return next((doubt.chosen for doubt in _shop_doubts(imported)), None)


def reading_problems(imported: Imported) -> list[Problem]:
    """What the reading found, for a caller that cannot ask. A chain's file is an error until one shop is named."""
    errors = {doubt.problem: _which_shop(doubt) for doubt in _shop_doubts(imported) if not doubt.answered}
    return said_once(errors.get(problem, problem) for problem in imported.problems)


def _shop_doubts(imported: Imported) -> list[Doubt]:
    """The doubts by which one of several shops was kept."""
    return [doubt for doubt in imported.doubts if doubt.topic == "shop" and doubt.chosen in imported.shops]


def _which_shop(doubt: Doubt) -> Problem:
    message = (
        f'{doubt.text} Give --answer "shop={doubt.chosen}" for that one, or shop=all to add them up. '
        "To plan each, use batch --by-store."
    )
    return replace(doubt.problem, severity="error", message=message)


def sales_doubts(imported: Imported) -> tuple[Note, ...]:
    """What is doubtful in the files' sales, taken as a new shop's first."""
    if imported.sales is None:
        return ()
    return first_doubts(imported.sales, imported.sales_are_dated, len(imported.draft.items))


def check_imported(imported: Imported) -> Checked:
    """Check the draft, and add what the reading found. An error of either kind leaves the result without a store."""
    checked = check_draft(imported.draft)
    found = reading_problems(imported)
    # The reader knows the cause, such as a formula's error, where the check sees only text or a gap.
    explained = {(p.file, p.sheet, p.cell) for p in found if p.severity == "error"}
    others = (p for p in checked.problems if p.cell is None or (p.file, p.sheet, p.cell) not in explained)
    assumed = [Problem("warning", str(WeekAssumed()), note=WeekAssumed())] if imported.undated else []
    doubts = [Problem("warning", str(note), note=note) for note in sales_doubts(imported)]
    problems = (*found, *assumed, *doubts, *others)
    return Checked(None if explained else checked.store, problems, checked.missing)


def load_store(
    *paths: str | Path,
    options: ImportOptions | None = None,
    on_progress: Progress | None = None,
    should_stop: Stop | None = None,
) -> Store:
    """Read and check the store in these spreadsheets. Raises InputError with every problem found."""
    checked = check_imported(read_files(paths, options, on_progress=on_progress, should_stop=should_stop))
    if checked.store is None:
        raise InputError(checked.problems)
    return checked.store
