"""The ways into the import wizard: dropped, opened or pasted tables, and the gaps of the open project.

The reader and the wizard are imported on first use, so that the window need not wait for them.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.widgets.messages import choose_files, tr

if TYPE_CHECKING:
    from shelfplanner.importing.cells.grid import Book
    from ui.pages.importing.outcome import Outcome

Consent = Callable[[], bool]
SPREADSHEETS = "*.xlsx *.xlsm *.xls *.xlsb *.ods *.csv *.tsv *.txt"


def import_files(
    workspace: Workspace,
    paths: Sequence[str | Path],
    parent: QWidget | None,
    *,
    may_replace: Consent | None = None,
    replaces: int | None = None,
) -> None:
    """Read files into a new project or the open one. `replaces` is the id of a report whose place their sales take.

    `may_replace` is asked before the open project is closed. Without it, replacing one can be undone instead.
    """

    def open_them(task: Task) -> "Sequence[Book]":
        from shelfplanner.importing.loading import open_books

        return open_books(paths, on_progress=task.report, should_stop=task.should_stop)

    if paths:
        _begin(workspace, parent, open_them, Path(paths[0]).absolute().parent, may_replace, replaces)


def add_sales(workspace: Workspace, parent: QWidget | None, replaces: int | None = None) -> None:
    """Ask for the till's reports, and read them."""
    kinds = tr("Spreadsheets ({endings});;All files (*)").format(endings=SPREADSHEETS)
    title = tr("Add sales") if replaces is None else tr("Replace a sales report")
    import_files(workspace, choose_files(parent, title, kinds, workspace.document.folder), parent, replaces=replaces)


def import_text(workspace: Workspace, text: str, parent: QWidget | None, *, may_replace: Consent | None = None) -> None:
    name = tr("Pasted table")

    def open_it(task: Task) -> "Sequence[Book]":
        from shelfplanner.importing.formats.opening import book_of_text

        return [book_of_text(text, name)]

    _begin(workspace, parent, open_it, None, may_replace)


def fill_gaps(workspace: Workspace, parent: QWidget | None) -> None:
    """Open the wizard's last steps on the open project."""
    _begin(workspace, parent, lambda task: (), None, None)


def _begin(
    workspace: Workspace,
    parent: QWidget | None,
    open_books: "Callable[[Task], Sequence[Book]]",
    folder: Path | None,
    may_replace: Consent | None,
    replaces: int | None = None,
) -> None:
    before = workspace.document.draft

    def work(task: Task) -> "Outcome":
        from ui.pages.importing.memory import remembered_options
        from ui.pages.importing.outcome import Request, first_outcome

        request = Request(tuple(open_books(task)), remembered_options()).with_options(replaces=replaces)
        return first_outcome(request, before, task.should_stop)

    def take(outcome: "Outcome") -> None:
        from ui.pages.importing.landing import Landing
        from ui.pages.importing.wizard import ImportWizard

        landing = Landing(workspace, folder, may_replace)
        if outcome.is_ready_made:
            landing.put(outcome, outcome.draft)
        else:
            ImportWizard(workspace, outcome, landing, parent).open()

    workspace.tasks.start(tr("Reading"), work, take)
