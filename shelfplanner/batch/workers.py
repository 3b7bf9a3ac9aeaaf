"""Runs jobs in other processes. A job that brings its process down costs only itself.

`concurrent.futures` would fail every waiting job instead, and could not say which one was to blame.
"""

import multiprocessing
import os
import pickle
import queue
import signal
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any

from shelfplanner.atomic_write import discard_unfinished

# It is sent to another process, so it must pickle. It is handed `should_stop`.
Job = Callable[[Callable[[], bool]], object]

# Windows cannot wait on many more pipes at once.
_MOST_WORKERS = 60
_SECONDS_BETWEEN_LOOKS = 0.1
# A worker that outlasts the first ends itself. One that outlasts the second is killed.
_SECONDS_TO_STOP = 0.4
_SECONDS_TO_TIDY_UP = 0.8


@dataclass(frozen=True)
class Crash:
    """Takes the place of the result of a job that raised, or whose process died."""

    reason: str
    details: str = ""


def run_jobs(
    jobs: Sequence[Job], processes: int, should_stop: Callable[[], bool]
) -> Generator[tuple[int, Any], None, None]:
    """Run jobs in worker processes, and yield each one's index and result as it ends. Stopping abandons the rest."""
    waiting = deque(enumerate(jobs))
    busy: list[_Worker] = []
    idle: list[_Worker] = []
    try:
        while (waiting or busy) and not should_stop():
            while waiting and len(busy) < min(processes, _MOST_WORKERS):
                busy.append(idle.pop() if idle else _Worker())
                busy[-1].give(*waiting.popleft())
            ready = wait([worker.pipe for worker in busy], _SECONDS_BETWEEN_LOOKS)
            for worker in [worker for worker in busy if worker.pipe in ready]:
                result = worker.take()
                busy.remove(worker)
                if isinstance(result, Crash):
                    _dismiss([worker])
                else:
                    idle.append(worker)
                yield worker.index, result
    finally:
        _dismiss(busy + idle)


class _Worker:
    """A process that runs one job at a time, and the pipe to it."""

    def __init__(self) -> None:
        # A fork of a process that runs Qt or other threads can hang.
        context = multiprocessing.get_context("spawn")
        self.index = -1
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end,), daemon=True)
        self.process.start()
        far_end.close()

    def give(self, index: int, job: Job) -> None:
        self.index = index
        # If the process has died, `take` says so.
        with suppress(OSError):
            self.pipe.send(job)

    def take(self) -> object:
        """Receive the job's result, or a Crash if the process has died."""
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            self.process.join(_SECONDS_TO_TIDY_UP)
            return Crash(f"its process ended with status {self.process.exitcode}")


def _dismiss(workers: list[_Worker]) -> None:
    """End these workers: ask by closing their pipes, wait a moment, then kill them."""
    for worker in workers:
        worker.pipe.close()
    deadline = time.monotonic() + _SECONDS_TO_TIDY_UP
    for worker in workers:
        worker.process.join(max(0.0, deadline - time.monotonic()))
        worker.process.kill()
        worker.process.join()
        worker.process.close()


def _serve(pipe: Any) -> None:
    """A worker's main loop: run each job that arrives, and send back its result."""
    # Ctrl+C reaches every process of a console. The parent decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    stop = threading.Event()

    def listen() -> None:
        """Queue the jobs until the pipe closes, as it does when the parent stops or is killed; then exit."""
        with suppress(EOFError, OSError):
            while True:
                inbox.put(pipe.recv_bytes())
        stop.set()
        inbox.put(b"")
        # HiGHS, the compiler or a long file would keep the process alive, perhaps with no parent left to kill it.
        time.sleep(_SECONDS_TO_STOP)
        discard_unfinished()
        os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while message := inbox.get():
        try:
            result = pickle.loads(message)(stop.is_set)
        except Exception as error:
            result = Crash(f"{type(error).__name__}: {error}", traceback.format_exc())
        with suppress(OSError):
            pipe.send(result)
