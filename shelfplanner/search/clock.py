"""The clock of one run: when to stop, and who hears of progress."""

import time

from shelfplanner.settings import OnProgress, Progress, ShouldStop

_SECONDS_BETWEEN_REPORTS = 0.1


class SearchClock:
    def __init__(
        self,
        time_limit: float | None = None,
        on_progress: OnProgress | None = None,
        should_stop: ShouldStop | None = None,
    ) -> None:
        self.history: list[tuple[float, float]] = []
        self._started = time.perf_counter()
        self._time_limit = time_limit
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._last: Progress | None = None

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def interruption(self) -> str | None:
        """ "stop" or "time limit" once the run must end. Any thread may ask."""
        if self._should_stop is not None and self._should_stop():
            return "stop"
        if self._time_limit is not None and self.seconds >= self._time_limit:
            return "time limit"
        return None

    def extend_limit(self, seconds: float) -> None:
        """Do not count these seconds against the time limit. They stay on the clock."""
        if self._time_limit is not None:
            self._time_limit += seconds

    def record_profit(self, profit: float) -> bool:
        """Note the profit of a feasible plan. True if it is the best so far."""
        best = not self.history or profit > self.history[-1][1]
        if best:
            self.history.append((self.seconds, float(profit)))
        return bool(best)

    def report(self, progress: Progress, always: bool = False) -> None:
        """Pass on about ten snapshots a second, and the first of each phase."""
        last = self._last
        recent = last and last.phase == progress.phase and progress.seconds - last.seconds < _SECONDS_BETWEEN_REPORTS
        if self._on_progress is not None and (always or not recent):
            self._last = progress
            self._on_progress(progress)
