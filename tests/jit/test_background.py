"""Children compile for a script that has no __main__ guard, never outlive it, and are never needed."""

import os
import socket
import subprocess
import sys

import pytest

from tests.helpers.driving import PATIENCE_MS, ROOT

REHEARSALS = """
import os, socket, time
from shelfplanner.jit.compiler import kernel

@kernel
def double(value):
    return 2 * value

def quick():
    double(1)

def fails_in_the_child():
    assert os.environ["PARENT"] == str(os.getpid())
    double(1)

def endless():
    double(1)
    with socket.create_connection(("127.0.0.1", int(os.environ["PORT"]))):
        time.sleep(600)
"""
SCRIPT = """
import os, sys
import rehearsals
from shelfplanner.jit.background import compiled_share, prepare_kernels
print("started")
os.environ["PARENT"] = str(os.getpid())
{before}
prepare_kernels(rehearsals.{rehearsal})
print(rehearsals.double(21), "here" if rehearsals.double.stats.cache_misses else "aside", compiled_share())
"""
LEAVING = """
import os, sys, threading
import rehearsals
from shelfplanner.jit.background import prepare_kernels
threading.Thread(target=prepare_kernels, args=(rehearsals.endless,)).start()
sys.stdin.readline()
{leave}
"""


@pytest.fixture
def start(tmp_path):
    def start(script, **variables):
        (tmp_path / "rehearsals.py").write_text(REHEARSALS)
        (tmp_path / "script.py").write_text(script)
        environment = {**os.environ, "PYTHONPATH": str(ROOT), "SHELFPLANNER_KERNELS": str(tmp_path / "kernels")}
        command = [sys.executable, tmp_path / "script.py"]
        pipe = subprocess.PIPE
        return subprocess.Popen(command, env=environment | variables, stdin=pipe, stdout=pipe, text=True)

    return start


@pytest.mark.parametrize(
    ("before", "rehearsal", "where"),
    [
        ("", "quick", "aside"),
        ("", "fails_in_the_child", "here"),
        ("sys.frozen = True", "quick", "here"),
        ("sys.executable += '-is-gone'", "quick", "here"),
        ("open(os.environ['SHELFPLANNER_KERNELS'], 'x').close()", "quick", "here"),
    ],
)
def test_a_child_compiles_where_it_can_and_the_script_runs_once(start, before, rehearsal, where):
    output, _ = start(SCRIPT.format(before=before, rehearsal=rehearsal)).communicate(timeout=PATIENCE_MS / 1000)
    assert output.split() == ["started", "42", where, "1.0"]


@pytest.mark.parametrize("leave", ["", "os._exit(0)"])
def test_the_child_ends_with_its_parent(start, leave):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(PATIENCE_MS / 1000)
        parent = start(LEAVING.format(leave=leave), PORT=str(server.getsockname()[1]))
        child, _ = server.accept()
    with child:
        parent.communicate("\n", timeout=30)
        child.settimeout(30)
        try:
            assert child.recv(1) == b""
        except ConnectionResetError:
            assert sys.platform == "win32"
