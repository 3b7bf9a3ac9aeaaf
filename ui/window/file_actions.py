"""The File menu's work: open, save, export and close, without ever losing unsaved work unasked."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from resources import EXAMPLE, resource
from shelfplanner.atomic_write import SaveError
from shelfplanner.files.project_file import SUFFIX, is_project, open_project, save_project
from shelfplanner.project import Project
from shelfplanner.store.photos import are_photos, is_photo_of_bay
from ui.pages.importing.flow import SPREADSHEETS, add_sales
from ui.session.libraries import Libraries
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.system import preferences
from ui.system.dropped_files import lasting_path, secure_files
from ui.system.project_lock import disk_stamp
from ui.widgets import messages
from ui.window.project_guard import ProjectGuard


class FileActions(QObject):
    recent_changed = Signal()

    def __init__(self, workspace: Workspace, libraries: Libraries, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._document, self._tasks = workspace, workspace.document, workspace.tasks
        self._libraries, self._window = libraries, window
        self._saving = False
        self.guard = ProjectGuard(workspace, window)

    def choose_and_open(self) -> None:
        kinds = self.tr("Spreadsheets and projects ({endings});;All files (*)")
        kinds = kinds.format(endings=f"{SPREADSHEETS} *{SUFFIX}")
        self.open_paths(messages.choose_files(self._window, self.tr("Open"), kinds))

    def add_sales(self) -> None:
        self._libraries.when_loaded(partial(add_sales, self._workspace, self._window))

    def measure_bay(self, photo: Path | None = None) -> None:
        self._libraries.when_loaded(partial(self._workspace.measure_requested.emit, photo))

    def open_paths(self, paths: Sequence[Path]) -> None:
        """One project, spreadsheets to join, photos of packs, or a photo of a bay."""
        paths = [path.absolute() for path in paths]
        if self._document.is_open and is_photo_of_bay(self._document.draft, paths):
            self.measure_bay(paths[0])
        elif self._document.is_open and are_photos(paths):
            from ui.pages.shelves.photos import add_photos

            add_photos(self._workspace, paths, self._window)
        elif paths and are_photos(paths):
            messages.inform(self._window, self.tr("These are pictures. Open your store first, then drop them on it."))
        elif len(paths) > 1 and any(map(is_project, paths)):
            text = self.tr("A project opens by itself. Open it first, then drop any spreadsheets on it to update it.")
            messages.warn(self._window, text)
        elif paths == [resource(EXAMPLE).absolute()]:
            self.open_example()
        elif paths and is_project(paths[0]):
            self._open(lambda: open_project(paths[0]), paths[0])
        elif paths:
            self._libraries.when_loaded(partial(self._import_files, paths))

    def open_recent(self, path: Path) -> None:
        if path.exists():
            self.open_paths([path])
        else:
            self._note_recent(path, keep=False)
            text = self.tr("{path} is no longer there. If it was moved or renamed, use Open to find it.")
            messages.warn(self._window, text.format(path=path))

    def open_example(self) -> None:
        """The example as a project that is not yet saved anywhere, with its packs drawn."""

        def read() -> Project:
            from shelfplanner.importing.loading import read_files
            from shelfplanner.store.build import build_store
            from ui.planogram.example_packs import draw_packs

            draft = read_files([resource(EXAMPLE)]).draft
            return Project(draft, photos=draw_packs(build_store(draft).items))

        self._open(read, None)

    def new(self) -> None:
        def empty() -> Project:
            from shelfplanner.files.workbook import TEMPLATE

            return Project(TEMPLATE)

        self._open(empty, None)

    def paste(self) -> None:
        """Cells copied in Excel, or files copied in Explorer."""
        mime = QGuiApplication.clipboard().mimeData()
        if mime is not None and (paths := secure_files(mime)):
            self.open_paths(paths)
        elif mime is not None and mime.text().strip():
            self._libraries.when_loaded(partial(self._import_text, mime.text()))
        else:
            text = self.tr("There is no table to paste. In Excel, copy your items with their header row first.")
            messages.inform(self._window, text)

    def close(self) -> None:
        if self.may_discard():
            self._document.close()

    def may_discard(self) -> bool:
        """Ask about unsaved work. True once it is saved, or given up."""
        if not self._document.is_modified:
            return True
        question = self.tr("Save your changes to {name}?").format(name=self._document.name or self.tr("this store"))
        answer = messages.choose(self._window, question, [self.tr("&Save"), self.tr("Do&n't save")])
        return answer == 1 or (answer == 0 and self.save())

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        kinds = self.tr("Shelfplanner project (*{suffix})").format(suffix=SUFFIX)
        name = (self._document.name or self.tr("Store")) + SUFFIX
        folder = self._document.path.parent if self._document.path else self._document.folder
        path = messages.choose_save_path(self._window, self.tr("Save the project"), name, kinds, folder)
        return path is not None and self._save_to(path)

    def export(self) -> None:
        from shelfplanner.files.plan_workbook import write_plan
        from shelfplanner.files.workbook import write_workbook

        plan, name = self._document.plan, self._document.name or self.tr("Store")
        if self._document.plan_is_stale:
            question = self.tr("The data has changed since the plan was made. Which do you want in the workbook?")
            answers = [self.tr("The data as it is now"), self.tr("The plan, with its earlier data")]
            if (answer := messages.choose(self._window, question, answers)) is None:
                return
            plan = plan if answer == 1 else None
        if plan is None:
            self._write_workbook(
                self.tr("{name} data").format(name=name), partial(write_workbook, self._document.draft)
            )
        else:
            self._write_workbook(
                self.tr("{name} plan").format(name=name),
                partial(write_plan, plan),
            )

    def export_for_supplier(self) -> None:
        """Write the plan or, while there is none that is up to date, today's shelves."""
        from shelfplanner.files.supplier_workbook import write_supplier_plan

        plan = self._document.plan
        name = self.tr("{name} plan for a supplier")
        if plan is None or self._document.plan_is_stale:
            plan = self._workspace.today.plan
            name = self.tr("{name} shelves today for a supplier")
        if plan is None:
            messages.inform(self._window, self.tr("There are no shelves to export yet. Press Optimise first."))
        else:
            name = name.format(name=self._document.name or self.tr("Store"))
            self._write_workbook(name, partial(write_supplier_plan, plan))

    def save_template(self) -> None:
        def ask() -> None:
            from shelfplanner.files.workbook import write_template

            self._write_workbook(self.tr("Shelfplanner template"), write_template)

        self._libraries.when_loaded(ask)

    def _open(self, read: Callable[[], Project], source: Path | None) -> None:
        def take(result: tuple[str | None, Project]) -> None:
            stamp, project = result
            # Asked only now: a file that cannot be read costs nothing, and edits made meanwhile count.
            was_modified = self._document.is_modified
            if not self.may_discard():
                return
            if (path := source and lasting_path(source)) is None:
                # A project from an archive or a mail has nowhere to be saved to yet.
                self._document.open(project)
                return
            if path == self._document.path and was_modified and not self._document.is_modified:
                # The answer was Save, into this very file: what was read is already out of date.
                return
            if (lock := self.guard.claim(path)) is True:
                self._document.open(project, folder=path.parent)
            elif lock is not False:
                self._document.open(project, path)
                self.guard.keep(lock, stamp)
                self._note_recent(path)

        def work(task: Task) -> tuple[str | None, Project]:
            # Stamped first, so that a change made while it is being read is noticed later.
            return disk_stamp(source) if source else None, read()

        self._libraries.when_loaded(lambda: self._tasks.start(self.tr("Opening"), work, take))

    def _import_files(self, paths: list[Path]) -> None:
        from ui.pages.importing.flow import import_files

        def may_replace() -> bool:
            agreed = self.may_discard()
            if agreed and len(paths) == 1 and (path := lasting_path(paths[0])):
                self._note_recent(path)
            return agreed

        import_files(self._workspace, paths, self._window, may_replace=may_replace)

    def _import_text(self, text: str) -> None:
        from ui.pages.importing.flow import import_text

        import_text(self._workspace, text, self._window, may_replace=self.may_discard)

    def _save_to(self, path: Path) -> bool:
        """Returns when the file is written. The window keeps drawing meanwhile, and holds back keys and clicks."""
        if self._saving:
            return False
        if isinstance(lock := self.guard.claim_for_saving(path), bool):
            return lock and self.save_as()
        project, serial = self._document.project, self._document.serial
        waiting = QEventLoop()
        outcome: list[Exception | str | None] = []

        def land(result: Exception | str | None) -> None:
            outcome.append(result)
            waiting.quit()

        def work(task: Task) -> str | None:
            save_project(project, path)
            return disk_stamp(path)

        self._saving = True
        self._tasks.start(self.tr("Saving"), work, land, on_error=land, can_cancel=False)
        waiting.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        self._saving = False
        if outcome and not isinstance(outcome[0], Exception) and serial == self._document.serial:
            self.guard.keep(lock, outcome[0])
            self._document.mark_saved(project, path)
        self.guard.give_up(lock)
        if not outcome:
            return False
        if isinstance(outcome[0], SaveError):
            return messages.confirm(self._window, str(outcome[0]), self.tr("Save &as…")) and self.save_as()
        if isinstance(outcome[0], Exception):
            self._tasks.failed.emit(outcome[0])
            return False
        self._note_recent(path)
        self._say_saved(path)
        return True

    def _write_workbook(self, name: str, write: Callable[..., object]) -> None:
        kinds = self.tr("Excel workbook (*.xlsx)")
        title = self.tr("Save as an Excel workbook")
        if path := messages.choose_save_path(self._window, title, f"{name}.xlsx", kinds, self._document.folder):
            self._tasks.start(
                self.tr("Writing the workbook"),
                lambda task: write(path, should_stop=task.should_stop),
                lambda _: self._say_saved(path),
            )

    def _say_saved(self, path: Path) -> None:
        self._workspace.said.emit(self.tr("Saved {path}").format(path=path))

    def _note_recent(self, path: Path, keep: bool = True) -> None:
        preferences.note_recent_file(path, keep)
        self.recent_changed.emit()
