"""Load or compile the search's kernels on a thread of their own, so that Stop answers even meanwhile."""

import threading
from collections.abc import Callable
from dataclasses import replace

from shelfplanner.demand.model import Model, build_model
from shelfplanner.jit.background import prepare_kernels
from shelfplanner.search.bounds.branching import reduced_tables
from shelfplanner.search.bounds.decomposition import Subproblem
from shelfplanner.search.bounds.relaxation import new_relaxation, new_steps
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.feasibility import narrowest_plan
from shelfplanner.search.memetic.tuned import TunedSearch
from shelfplanner.search.problem import search_problem_of
from shelfplanner.search.published.algorithm import published
from shelfplanner.settings import Progress, SearchSettings
from shelfplanner.store.values import Board, Category, Item, Link, Store

_POLL_SECONDS = 0.05
_lock = threading.Lock()


class WarmUp(threading.Thread):
    """A thread, started at once, that loads the kernels which `rehearse` calls. See `prepare_kernels`.

    Python waits for it at exit, since shutting down beneath the compiler can crash or hang.
    """

    def __init__(self, name: str, rehearse: Callable[[], object]) -> None:
        super().__init__(name=f"{name} kernels", daemon=False)
        self._rehearse = rehearse
        self._error: BaseException | None = None
        self.start()

    def run(self) -> None:
        try:
            prepare_kernels(self._rehearse)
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
            _warm_ups[method] = WarmUp("search", _rehearse_published if method == "published" else _rehearse_tuned)
        return _warm_ups[method]


def wait_for_kernels(clock: SearchClock, method: str = "tuned") -> bool:
    """Wait until they are loaded. False if the user stops first."""
    return start_warm_up(method).wait(clock)


def _rehearse_tuned() -> None:
    """Search stores that reach every kernel: a link crosses categories, prices leave a gap, and one has a chiller."""
    model = _small_model()
    boards = tuple(Board("A", 1, 1 + n, 250, 300, 300, fixture=kind) for n, kind in enumerate(("", "chilled")))
    chilled = replace(model.store, categories=(Category("A", fixture="chilled"), Category("B")), boards=boards)
    narrowest = narrowest_plan(model)
    for each in (model, build_model(chilled)):
        TunedSearch(each, narrowest, narrowest, SearchSettings(generations=1, cores=1), SearchClock()).run()
    # What proving calls before HiGHS.
    problem = search_problem_of(model, narrowest)
    relaxation = new_relaxation(problem, problem.narrowest)
    reduced_tables(Subproblem(problem.tables, problem.limits, relaxation, new_steps(problem)), 0.0)


def _rehearse_published() -> None:
    model = _small_model()
    published(model, narrowest_plan(model), SearchSettings("published", generations=1, cores=1), SearchClock())


def _small_model() -> Model:
    items = tuple(
        Item(str(n), "AB"[n % 2], width_mm=70 + 9 * n, price=1.0 + n, cost=0.5, base_demand=9.0 - n) for n in range(4)
    )
    return build_model(Store(items, (Category("A"), Category("B")), shelf_length_mm=500, links=(Link("0", "1", 0.5),)))
