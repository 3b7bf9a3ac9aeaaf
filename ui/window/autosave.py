"""A copy of unsaved work, kept until it is saved or given up, and offered back after a crash."""

import json
import time
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QDateTime, QLocale, QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from shelfplanner.atomic_write import replacing
from shelfplanner.files.project_file import SUFFIX, open_project, save_project
from shelfplanner.project import Project
from ui.session.libraries import Libraries
from ui.session.tasks import Task
from ui.session.workspace import Workspace
from ui.system import preferences
from ui.system.project_lock import ProjectLock, try_lock
from ui.widgets import messages
from ui.window.project_guard import ProjectGuard

_SHORTEST_PAUSE_MS, _LONGEST_PAUSE_MS = 3000, 60_000
# A large store is copied less often, so that copying takes about a twentieth of the time.
_PAUSE_PER_SAVE = 20


class Slot:
    """One window's copy, a note of where the work belongs, and a lock that ends with its process."""

    def __init__(self, copy: Path) -> None:
        self.copy, self._note = copy, copy.with_suffix(".json")
        self.lock = QLockFile(str(copy.with_suffix(".lock")))
        self.lock.setStaleLockTime(0)
        # Set when the copy is no longer wanted, perhaps while a worker is writing it.
        self.given_up = False

    def write(self, project: Project, note: dict[str, str]) -> None:
        with replacing(self._note) as beside:
            beside.write_text(json.dumps(note), encoding="ascii")
        save_project(project, self.copy)
        if self.given_up:
            self._delete()

    def note(self) -> dict[str, str]:
        try:
            return {key: str(value) for key, value in json.loads(self._note.read_bytes()).items()}
        except (OSError, ValueError, AttributeError):
            return {}

    def clear(self) -> None:
        self._delete()
        self.lock.unlock()

    def _delete(self) -> None:
        for path in (self.copy, self._note):
            with suppress(OSError):
                path.unlink()


class Autosave(QObject):
    def __init__(self, workspace: Workspace, libraries: Libraries, guard: ProjectGuard, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._document = workspace, workspace.document
        self._libraries, self._guard, self._window = libraries, guard, window
        self._folder = preferences.home() / "autosave"
        self._slot = Slot(self._folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self._copied: Project | None = None
        self._writing: Task | None = None
        self._timer = QTimer(self, singleShot=True, interval=_SHORTEST_PAUSE_MS)
        self._timer.timeout.connect(self.save_now)
        self._document.changed.connect(self._follow)
        self._document.saved.connect(self._follow)

    def save_now(self) -> None:
        document, slot = self._document, self._slot
        project = document.project
        if self._writing is not None or not document.is_modified or project is self._copied:
            return
        note = {"name": document.name, "path": str(document.path or ""), "folder": str(document.folder or "")}
        note["stamp"] = self._guard.stamp or ""
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        if not slot.lock.isLocked():
            slot.lock.tryLock(0)

        def work(task: Task) -> float:
            started = time.perf_counter()
            slot.write(project, note)
            return time.perf_counter() - started

        self._copied = project
        self._writing = self._workspace.tasks.start("", work, self._written, on_error=self._failed, can_cancel=False)

    def finish(self) -> None:
        """The window is closing, with its work saved or given up."""
        self._timer.stop()
        if self._writing is not None:
            self._writing.must_finish = False
        self._slot.given_up = True
        self._slot.clear()

    def offer_recovery(self) -> bool:
        """Ask about the work that crashed runs left behind, newest first. True if some is being opened."""
        for copy, saved in self._copies():
            slot = Slot(copy)
            if not try_lock(slot.lock):
                continue
            question = self.tr(
                "Shelfplanner closed before your work on {name} was saved. Recover it as it was on {time}?"
            )
            when = QLocale().toString(QDateTime.fromSecsSinceEpoch(int(saved)), "d MMM yyyy, HH:mm")
            question = question.format(name=slot.note().get("name") or self.tr("a store"), time=when)
            answers = [self.tr("&Recover"), self.tr("&Discard it")]
            answer = messages.choose(self._window, question, answers, self.tr("Ask me next time"))
            if answer == 0:
                self._recover(slot)
                return True
            if answer == 1:
                slot.clear()
            slot.lock.unlock()
        return False

    def _copies(self) -> list[tuple[Path, float]]:
        found = []
        for copy in self._folder.glob(f"[!.]*{SUFFIX}"):
            with suppress(OSError):
                found.append((copy, copy.stat().st_mtime))
        return sorted(found, key=lambda each: -each[1])

    def _recover(self, slot: Slot) -> None:
        def take(project: Project) -> None:
            path, folder = (Path(name) if (name := slot.note().get(key)) else None for key in ("path", "folder"))
            # The copy becomes this window's own, so that a second crash finds it again.
            self.finish()
            self._slot, self._copied = slot, project
            lock = path and self._guard.claim(path)
            self._document.open(project, path if isinstance(lock, ProjectLock) else None, folder, modified=True)
            if isinstance(lock, ProjectLock):
                self._guard.keep(lock, slot.note().get("stamp"))
            self._workspace.said.emit(self.tr("Your work is back. Save it to keep it."))

        def refuse(error: Exception) -> None:
            # Kept, but not offered at every start.
            with suppress(OSError):
                slot.copy.replace(slot.copy.with_suffix(".damaged"))
                slot.clear()
            tasks.failed.emit(error)

        tasks, title = self._workspace.tasks, self.tr("Recovering")
        self._libraries.when_loaded(
            lambda: tasks.start(title, lambda task: open_project(slot.copy), take, on_error=refuse)
        )

    def _follow(self) -> None:
        if self._document.is_modified:
            # Not restarted by each edit: steady typing would put the copy off for ever.
            if not self._timer.isActive() and self._document.project is not self._copied:
                self._timer.start()
        elif self._writing is None:
            self._copied = None
            self._slot.clear()

    def _written(self, seconds: float) -> None:
        self._writing = None
        pause = min(_LONGEST_PAUSE_MS, max(_SHORTEST_PAUSE_MS, round(seconds * 1000 * _PAUSE_PER_SAVE)))
        self._timer.setInterval(pause)
        self._follow()

    def _failed(self, error: Exception) -> None:
        self._copied = None
        self._workspace.said.emit(self.tr("No safety copy of your work could be made. Save it now."))
        self._written(_LONGEST_PAUSE_MS / 1000)
