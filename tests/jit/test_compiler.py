"""The kernel cache must never serve stale or damaged code, and must spare the compiler whenever it can."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from shelfplanner.jit import compiler as compiled

PARTS = """
from typing import NamedTuple
from shelfplanner.jit.compiler import inner

RATE = 2

class Pair(NamedTuple):
    left: int
    right: int

@inner
def scaled(value):
    return value * RATE + 0

@inner
def unused(value):
    return value + 100
"""
WHOLE = """
import sample_parts
from shelfplanner.jit.compiler import kernel

@kernel
def total(pair):
    return sample_parts.scaled(pair.left)
"""
CALL = "import sample_parts as p, sample_whole as w; print(w.total(p.Pair(left=3, right=5)), *w.total.stats.cache_hits)"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Import two kernel modules afresh from a new folder. Gives the result, and whether it had to be compiled."""
    monkeypatch.setattr(compiled, "USER_KERNELS", tmp_path / "user")
    monkeypatch.setattr(compiled, "SHIPPED_KERNELS", tmp_path / "shipped")

    def run(parts=PARTS):
        folder = tmp_path / f"source{len(list(tmp_path.glob('source*')))}"
        folder.mkdir()
        (folder / "sample_parts.py").write_text(parts)
        (folder / "sample_whole.py").write_text(WHOLE)
        monkeypatch.syspath_prepend(folder)
        try:
            whole = importlib.import_module("sample_whole")
            return whole.total(whole.sample_parts.Pair(left=3, right=5)), bool(whole.total.stats.cache_misses)
        finally:
            del sys.modules["sample_parts"], sys.modules["sample_whole"]

    return run


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("RATE + 0", "RATE + 1", (7, True)),
        ("RATE = 2", "RATE = 3", (9, True)),
        ("left: int\n    right: int", "right: int\n    left: int", (6, True)),
        ("value + 100", "value + 200", (6, False)),
        ("RATE = 2", "# A comment moves every line.\nRATE = 2", (6, False)),
    ],
)
def test_only_an_edit_that_reaches_a_kernel_compiles_it_again(run, old, new, expected):
    assert run() == (6, True)
    assert run(PARTS.replace(old, new)) == expected


def test_shipped_kernels_are_used_and_nothing_is_written(run):
    run()
    compiled.USER_KERNELS.rename(compiled.SHIPPED_KERNELS)
    assert run() == (6, False)
    assert not compiled.USER_KERNELS.exists()


def test_a_damaged_file_is_replaced(run):
    run()
    for file in compiled.USER_KERNELS.iterdir():
        content = file.read_bytes()
        file.write_bytes(content[:500] + bytes(50) + content[550:])
    assert run() == (6, True)
    assert run() == (6, False)


def test_kernels_run_where_nothing_can_be_written(run):
    compiled.USER_KERNELS.write_text("A file stands where the folder should be.")
    assert run() == (6, True)


def test_old_versions_are_cleared_away(run):
    run()
    for file in compiled.USER_KERNELS.iterdir():
        os.utime(file, (0, 0))
    run(PARTS.replace("RATE = 2", "RATE = 3"))
    assert len(list(compiled.USER_KERNELS.iterdir())) == 1


def test_processes_that_compile_at_once_leave_a_cache_that_the_next_can_use(tmp_path):
    (tmp_path / "sample_parts.py").write_text(PARTS)
    (tmp_path / "sample_whole.py").write_text(WHOLE)
    code = f"import sys; sys.path[:0] = {[str(tmp_path), str(Path(compiled.__file__).parents[1])]!a}; {CALL}"
    environment = {**os.environ, "SHELFPLANNER_KERNELS": str(tmp_path / "user")}

    def start():
        return subprocess.Popen([sys.executable, "-c", code], env=environment, stdout=subprocess.PIPE, text=True)

    assert [process.communicate()[0].split()[0] for process in [start(), start()]] == ["6", "6"]
    assert start().communicate()[0].startswith("6 (Pair(")


def test_a_function_that_kernels_call_is_compiled_once_and_only_into_them(run):
    @compiled.inlined
    def add(value, step):
        return value + step

    @compiled.kernel
    def twice(value):
        return add(add(value, 1), 2)

    assert twice(4) == 7
    assert len(add.callee.overloads) == 1
    assert [file.name.split("-")[0] for file in compiled.USER_KERNELS.iterdir()] == ["test_compiler.twice"]
    assert add(4, 1) == 5


def test_other_code_in_the_process_can_use_what_numba_compiled_for_a_kernel(run):
    def ordered(values):
        return np.sort(values)[0]

    values = np.array([3, 1, 2], dtype=np.int16)
    assert compiled.kernel(ordered)(values) == numba.njit(ordered)(values) == 1


def test_a_kernels_key_does_not_depend_on_which_others_have_been_imported(monkeypatch):
    from shelfplanner import planning  # noqa: F401
    from shelfplanner.jit import compiler
    from shelfplanner.jit.fingerprint import fingerprint

    kernels = list(compiler.KERNELS)
    before = [fingerprint(each) for each in kernels]
    monkeypatch.setattr(compiler, "KERNELS", [])
    assert [fingerprint(each) for each in kernels] == before
