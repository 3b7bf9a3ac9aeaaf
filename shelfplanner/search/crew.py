"""Runs independent jobs on the machine's cores. Kernels release the GIL, so threads are enough."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from shelfplanner.search.watch import Watch


class Crew:
    def __init__(self, cores: int | None, watch: Watch) -> None:
        self.cores = cores or min(os.cpu_count() or 1, 16)
        self._watch = watch
        self._pool = ThreadPoolExecutor(self.cores, "search")

    def run(self, jobs: Sequence[Callable[[], object]]) -> None:
        """Jobs must not write to what another reads. Those not begun when the run is interrupted are skipped."""
        each = map if self.cores == 1 or len(jobs) == 1 else self._pool.map
        list(each(lambda job: self._watch.interruption() or job(), jobs))

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
