"""Load or compile the search's kernels on a thread of their own, so that Stop answers even meanwhile."""

import threading
from collections.abc import Callable
from dataclasses import replace

from shelfplanner.search.clock import SearchClock
from shelfplanner.settings import Progress, SearchSettings

_POLL_SECONDS = 0.05
_lock = threading.Lock()


class WarmUp(threading.Thread):
    """A thread that loads kernels, started at once.

    Python waits for it at exit, since shutting down beneath the compiler can crash or hang.
    """

    def __init__(self, name: str, load: Callable[[], None]) -> None:
        super().__init__(name=f"{name} kernels", daemon=False)
        self._load = load
        self._error: BaseException | None = None
        self.start()

    def run(self) -> None:
        try:
            self._load()
        except BaseException as error:
            self._error = error

    def result(self) -> None:
        """Wait for the end, and raise what loading raised."""
        self.join()
        if self._error is not None:
            raise self._error

    def wait(self, clock: SearchClock, grace_seconds: float = 0.0) -> bool:
        """Wait, outside the time limit. False if the user stops and the grace runs out first."""
        began = clock.seconds
        while self.is_alive():
            clock.report(Progress("preparing", clock.seconds))
            stopped = clock.interruption() == "stop"
            self.join(grace_seconds if stopped else _POLL_SECONDS)
            if stopped and self.is_alive():
                return False
        clock.extend_limit(clock.seconds - began)
        self.result()
        return True


_warm_ups: dict[str, WarmUp] = {}


def start_warm_up(method: str = "tuned") -> WarmUp:
    """Start loading the method's kernels, unless that has begun."""
    with _lock:
        if method not in _warm_ups:
            _warm_ups[method] = WarmUp("search", lambda: _load(method))
        return _warm_ups[method]


def wait_for_kernels(clock: SearchClock, method: str = "tuned") -> bool:
    """Wait until they are loaded. False if the user stops first."""
    return start_warm_up(method).wait(clock)


def _load(method: str) -> None:
    """Search stores that reach every kernel: a link crosses categories, prices leave a gap, and one has a chiller."""
    from shelfplanner.demand.model import build_model
    from shelfplanner.search.feasibility import narrowest_plan
    from shelfplanner.store.values import Board, Category, Item, Link, Store

    items = tuple(
        Item(str(n), "AB"[n % 2], width_mm=70 + 9 * n, price=1.0 + n, cost=0.5, base_demand=9.0 - n) for n in range(4)
    )
    model = build_model(Store(items, (Category("A"), Category("B")), shelf_length_mm=500, links=(Link("0", "1", 0.5),)))
    narrowest, settings = narrowest_plan(model), SearchSettings(method, generations=1, cores=1)
    if method == "published":
        from shelfplanner.search.published.algorithm import published

        published(model, narrowest, settings, SearchClock())
    else:
        from shelfplanner.search.bounds.branching import reduced_tables
        from shelfplanner.search.bounds.decomposition import Subproblem
        from shelfplanner.search.bounds.relaxation import new_relaxation, new_steps
        from shelfplanner.search.memetic.tuned import TunedSearch
        from shelfplanner.search.problem import search_problem_of

        boards = tuple(Board("A", 1, 1 + n, 250, 300, 300, fixture=kind) for n, kind in enumerate(("", "chilled")))
        chilled = replace(model.store, categories=(Category("A", fixture="chilled"), Category("B")), boards=boards)
        for each in (model, build_model(chilled)):
            TunedSearch(each, narrowest, narrowest, settings, SearchClock()).run()
        # What proving calls before HiGHS.
        problem = search_problem_of(model, narrowest)
        relaxation = new_relaxation(problem, problem.narrowest)
        reduced_tables(Subproblem(problem.tables, problem.limits, relaxation, new_steps(problem)), 0.0)
