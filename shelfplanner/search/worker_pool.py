"""Runs independent jobs on the machine's cores. Kernels release the GIL, so threads are enough."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from shelfplanner.search.clock import SearchClock

_POLL_SECONDS = 0.05
_MAX_CORES = 16


class WorkerPool:
    def __init__(self, cores: int | None, clock: SearchClock, on_poll: Callable[[], object] | None = None) -> None:
        """`on_poll` is called now and then while jobs run."""
        self.cores = cores or min(os.cpu_count() or 1, _MAX_CORES)
        # Set once the run is interrupted. Long kernels read it, as they cannot ask the clock.
        self.interrupted = np.zeros(1, dtype=np.bool_)
        self._clock, self._on_poll = clock, on_poll
        self._executor = ThreadPoolExecutor(self.cores, "search")

    def run(self, jobs: Sequence[Callable[[], object]]) -> None:
        """Run the jobs and wait. None may write what another reads. An interruption skips those not begun."""
        futures = [self._executor.submit(self._do, job) for job in jobs]
        while wait(futures, _POLL_SECONDS).not_done:
            self.interrupted[0] = self._clock.interruption() is not None
            if self._on_poll is not None:
                self._on_poll()
        for future in futures:
            future.result()

    def _do(self, job: Callable[[], object]) -> None:
        if not self._clock.interruption():
            job()

    def close(self) -> None:
        self.interrupted[0] = True
        self._executor.shutdown(cancel_futures=True)
