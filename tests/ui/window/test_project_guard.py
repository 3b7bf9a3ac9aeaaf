"""No window or command destroys another's work, and a dropped file outlasts its source."""

import struct
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from tests.helpers.driving import ROOT, Answer, drop, edit, files, open_window, python, save_dialog_gives, settle, shut
from tests.helpers.stores import worked_example
from ui.cli import main
from ui.cli.outputs import locked_for_writing
from ui.system.project_lock import ProjectLock


@pytest.fixture
def path(tmp_path):
    save_project(Project(draft_of(worked_example())), tmp_path / "shop.shelfplan")
    return tmp_path / "shop.shelfplan"


@pytest.fixture
def second(qtbot):
    yield (window := open_window())
    shut(window)


def opened(qtbot, window, path=None):
    if path:
        window.file_actions.open_paths([path])
    qtbot.waitUntil(lambda: window.document.is_open, timeout=60_000)
    settle(qtbot, window)
    return window


def price(path):
    return open_project(path).draft.items[0].get("price")


def test_a_second_window_gets_a_copy_and_cannot_save_over_the_first(qtbot, window, second, path, monkeypatch):
    opened(qtbot, window, path)
    answer = Answer(second, "Open a copy")
    assert opened(qtbot, second, path).document.path is None and "another Shelfplanner window" in answer.asked
    edit(second, "items", 0, price=9)
    save_dialog_gives(monkeypatch, path)
    Answer(second, "Cancel")
    assert not second.file_actions.save() and price(path) == 4
    window.file_actions.close()
    assert second.file_actions.save() and price(path) == 9


def test_a_command_refuses_a_project_that_a_window_has_open(qtbot, window, path, capsys):
    opened(qtbot, window, path)
    assert main(["adopt", str(path), "--out", str(path)]) == 2
    assert "open in another Shelfplanner window" in capsys.readouterr().err


def test_the_lock_of_a_dead_program_is_recovered(path):
    code = "import os, pathlib, sys; from ui.system.project_lock import *; (lock := ProjectLock(pathlib.Path(sys.argv[1]))).acquire(); os._exit(0)"  # noqa: E501
    assert python(code, path).returncode == 0 and list(path.parent.glob(".*.lock"))
    assert ProjectLock(path).acquire() is None


def test_another_computers_lock_can_be_taken_over(qtbot, window, path):
    path.with_name(".shop.shelfplan.lock").write_text("4242\nshelfplanner\nOFFICE-2\nanother-machine\n\n")
    answer = Answer(window, "That computer is off: take it over")
    assert opened(qtbot, window, path).document.path == path and "OFFICE-2" in answer.asked


@pytest.mark.parametrize("content", [b"", b"\0" * 64, b"4242\n", b"one\ntwo\nthree\n"])
def test_a_lock_file_that_names_no_owner_blocks_nothing(path, content):
    lock = ProjectLock(path)
    lock.path.write_bytes(content)
    with locked_for_writing(path):
        assert ProjectLock(path).acquire() is not None
    assert not lock.path.exists()


@pytest.mark.parametrize("make", [Path.mkdir, lambda lock: lock.write_text("42\nshelfplanner\nOFFICE-2\nother\n\n")])
def test_a_lock_that_a_command_cannot_clear_is_named(path, make):
    make(ProjectLock(path).path)
    with pytest.raises(InputError, match=r"\.shop\.shelfplan\.lock"), locked_for_writing(path):
        pass


def test_a_file_that_changed_on_disk_is_not_written_over_unasked(qtbot, window, path):
    edit(opened(qtbot, window, path), "items", 0, price=9)
    assert window.file_actions.save()
    save_project(Project(draft_of(worked_example())), path)
    edit(window, "items", 0, price=8)
    answer = Answer(window, "Cancel")
    assert not window.file_actions.save() and "changed by someone else" in answer.asked and price(path) == 4
    Answer(window, "Replace their work")
    assert window.file_actions.save() and price(path) == 8


def test_a_file_that_vanishes_as_the_drop_returns_still_opens(qtbot, window, path):
    drop(window, mime := files(path))
    path.unlink()
    assert mime.hasUrls() and len(opened(qtbot, window).document.draft.items) == 6 and window.document.path is None


def test_a_dropped_project_that_stays_is_saved_where_it_was(qtbot, window, path):
    drop(window, mime := files(path))
    assert mime.hasUrls() and opened(qtbot, window).document.path == path


def test_an_attachment_is_read_from_the_drop_itself(qtbot, window, path):
    """The formats are planted as Qt presents Outlook's on Windows."""
    mime, kind = QMimeData(), 'application/x-qt-windows-mime;value="{}"'
    descriptor = bytes(72) + "..\\shop.shelfplan".encode("utf-16-le").ljust(520, b"\0")
    mime.setData(kind.format("FileGroupDescriptorW"), struct.pack("<I", 1) + descriptor)
    mime.setData(kind.format("FileContents") + ";index=0", path.read_bytes())
    drop(window, mime)
    assert len(opened(qtbot, window).document.draft.items) == 6


KILLED_AT_A_STEP = """
import os, sys
from ui.cli import main
left = int(sys.argv[1])
def count(frame, event, argument):
    global left
    if any(name in frame.f_code.co_filename for name in ("atomic_write", "zipfile", "project_lock")):
        left -= 1
        if not left:
            os._exit(9)
def start_counting(event, arguments):
    if event == "open" and ".part.shelfplan" in str(arguments[0]):
        sys.setprofile(count)
sys.addaudithook(start_counting)
status = main(sys.argv[2:])
print(int(sys.argv[1]) - left)
"""


@pytest.mark.parametrize("command", ["adopt", "update"])
def test_killed_at_any_moment_the_project_is_as_before_or_as_after(tmp_path, path, command):
    project, sales = tmp_path / "planned.shelfplan", tmp_path / "sales.csv"
    assert main(["optimize", str(path), "--out", str(project)]) == 0
    sales.write_text("Date,SKU,Units sold\n2026-01-05,001,3\n2026-01-11,002,4\n")
    arguments = [command, project, *[sales] * (command == "update"), "--out", project]
    start, before = project.read_bytes(), open_project(project).draft

    def run(steps):
        project.write_bytes(start)
        words = [sys.executable, "-c", KILLED_AT_A_STEP, str(steps), *map(str, arguments)]
        return subprocess.run(words, cwd=ROOT, capture_output=True, check=False)

    steps, after = int(run(10**9).stdout.split()[-1]), open_project(project).draft
    seen = []
    for share in (0.3, 0.9, 0.999):
        assert run(int(steps * share)).returncode == 9
        seen.append(open_project(project).draft)
    assert before != after and all(draft in (before, after) for draft in seen) and before in seen and after in seen
