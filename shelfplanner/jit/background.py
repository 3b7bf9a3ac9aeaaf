"""Compile kernels in a child process, which hands them over through the cache.

numba compiles one function at a time in a process, and cannot be interrupted. Children compile side by side, and end
with their parent. They are plain subprocesses: `multiprocessing` would run the user's script again.
"""

import gc
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from shelfplanner.atomic_write import discard_unfinished, probe_folder
from shelfplanner.jit import compiler

log = logging.getLogger(__name__)

_REPORT_SECONDS = 0.2
_CHILD = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import serve; serve(*sys.argv[1:3])"
# The names of the functions that children have compiled, or None while no child has been needed.
_compiled_aside: set[str] | None = None


def prepare_kernels(rehearse: Callable[[], object]) -> None:
    """Load every kernel that `rehearse` calls, and have a child compile those that are not cached.

    The child finds `rehearse` by its module and name. Whatever it fails to deliver is compiled here.
    """
    try:
        with compiler.cached_only():
            rehearse()
        return
    except compiler.NotCached:
        pass
    if _can_use_child():
        _compile_in_child(rehearse)
    if not _is_exiting():
        rehearse()


def compiled_share() -> float | None:
    """Roughly how much of the kernels' code is ready, or None as long as all has come from the cache."""
    kernels = list(compiler.KERNELS)
    if _compiled_aside is None and not any(each.stats.cache_misses for each in kernels):
        return None
    aside = _compiled_aside or set()
    ready = [each for each in kernels if each.is_compiled or each.full_name in aside]
    return sum(each.size for each in ready) / sum(each.size for each in kernels)


def serve(module: str, name: str) -> None:
    """Be the child: call the rehearsal, and report on standard output until it is done or nobody listens."""
    # Looking for cycles takes a tenth of a compile, and this process is short-lived.
    gc.disable()
    done = threading.Event()
    reporter = threading.Thread(target=_report, args=(done,))
    reporter.start()
    try:
        getattr(import_module(module), name)()
    finally:
        done.set()
        reporter.join()
    os._exit(0)


def _report(done: threading.Event) -> None:
    """Write a line of newly compiled functions at each beat. The write fails once the parent is gone."""
    reported: set[str] = set()
    last = False
    while not last:
        last = done.wait(_REPORT_SECONDS)
        compiled = {each.full_name for each in list(compiler.KERNELS) if each.is_compiled}
        try:
            os.write(1, f"{' '.join(compiled - reported)}\n".encode())
        except OSError:
            discard_unfinished()
            os._exit(1)
        reported = compiled


def _can_use_child() -> bool:
    """Whether there is a Python to start, and a cache for it to write to. A frozen program ships its kernels."""
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    if getattr(sys, "frozen", False) or not is_python:
        return False
    try:
        compiler.USER_KERNELS.mkdir(parents=True, exist_ok=True)
        probe_folder(compiler.USER_KERNELS)
    except OSError:
        return False
    return True


def _compile_in_child(rehearse: Callable[[], object]) -> None:
    global _compiled_aside
    if _compiled_aside is None:
        _compiled_aside = set()
    try:
        child = subprocess.Popen(
            [sys.executable, "-c", _CHILD, rehearse.__module__, rehearse.__qualname__, *map(str, sys.path)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "SHELFPLANNER_KERNELS": str(compiler.USER_KERNELS)},
            # It shows no console, and Ctrl+C is for the parent to answer.
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,
        )
    except OSError as error:
        log.info("No process could be started to compile: %s", error)
        return
    # Leaving the block closes the pipe, which ends the child, and waits for that.
    with child:
        for line in child.stdout or ():
            _compiled_aside.update(line.decode(errors="replace").split())
            if _is_exiting():
                return
    if child.returncode:
        log.info("The process that compiles for %s ended with status %s", rehearse.__module__, child.returncode)


def _is_exiting() -> bool:
    return not threading.main_thread().is_alive()
