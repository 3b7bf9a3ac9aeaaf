"""Keep two programs from writing one project, and notice a project that changed on disk."""

import hashlib
import os
from pathlib import Path

from PySide6.QtCore import QLockFile, QSysInfo

from shelfplanner.notes import Note

# Time enough for a program that has just made a lock file to write its name in it.
_NAMING_MS = 500


class OpenHere(Note):
    template = "{name} is open in another Shelfplanner window."
    name: str


class OpenElsewhere(Note):
    template = "{name} is open on the computer {computer}."
    name: str
    computer: str


class LockDamaged(Note):
    template = "{name} is held by the damaged lock file {lock}, which could not be removed. Delete that file."
    name: str
    lock: str


def try_lock(file: QLockFile) -> bool:
    """Take a lock. One that names no owner, as a power cut leaves it, is replaced: Qt would respect it for ever."""
    if file.tryLock(0):
        return True
    if file.error() != QLockFile.LockError.LockFailedError or _computer_of(file) is not None:
        return False
    if file.tryLock(_NAMING_MS):
        return True
    return _computer_of(file) is None and file.removeStaleLockFile() and file.tryLock(0)


def _computer_of(file: QLockFile) -> str | None:
    """The computer that holds a lock; None if the file does not say."""
    try:
        # Qt's lock file holds the process's number, its name and the computer's, a line each.
        process, _, computer, *_ = Path(file.fileName()).read_text(encoding="utf-8", errors="replace").splitlines()
    except (OSError, ValueError):
        return None
    return computer if process.isdecimal() and int(process) > 0 else None


class ProjectLock:
    """A hidden file beside the project. That of a program which died on this computer is taken over by itself."""

    def __init__(self, project: Path) -> None:
        self.project = Path(os.path.realpath(project))
        self.path = self.project.with_name(f".{self.project.name}.lock")
        self._file = QLockFile(str(self.path))
        # Age says nothing: a window may be open for weeks.
        self._file.setStaleLockTime(0)

    def holds(self, project: Path) -> bool:
        return self.project == Path(os.path.realpath(project))

    def acquire(self) -> OpenHere | OpenElsewhere | LockDamaged | None:
        """Take the lock, or say who has it. A folder that refuses writes needs none: no one can save there."""
        if try_lock(self._file) or self._file.error() != QLockFile.LockError.LockFailedError:
            return None
        if (computer := _computer_of(self._file)) is None:
            return LockDamaged(self.project.name, str(self.path))
        if computer.casefold() in (
            QSysInfo.machineHostName().casefold(),
            os.environ.get("COMPUTERNAME", "").casefold(),
        ):
            return OpenHere(self.project.name)
        return OpenElsewhere(self.project.name, computer)

    def take_over(self) -> bool:
        """Break the lock of another computer, whose program cannot be seen from here. False if it is still in use."""
        return self._file.removeStaleLockFile() and self.acquire() is None

    def release(self) -> None:
        self._file.unlock()


def disk_stamp(path: Path) -> str | None:
    """A digest of the file as it is now, or None if it cannot be read. Times cannot be trusted on a shared drive."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None
