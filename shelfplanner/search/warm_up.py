"""Load or compile the search's kernels on a thread of their own, so that Stop answers even meanwhile."""

import threading
from concurrent.futures import Future, wait

from shelfplanner.search.settings import Progress, SearchSettings
from shelfplanner.search.watch import Watch

_POLL_SECONDS = 0.05
_lock = threading.Lock()
_warming: dict[str, Future[None]] = {}


def start_warm_up(method: str = "tuned") -> Future[None]:
    """Returns at once. Later calls do nothing more."""
    with _lock:
        if method not in _warming:
            _warming[method] = Future()
            threading.Thread(target=_warm, args=(method, _warming[method]), name="kernels", daemon=True).start()
        return _warming[method]


def wait_for_kernels(watch: Watch, method: str = "tuned") -> bool:
    """False if the user stops first. The wait does not count against a time limit."""
    warming, began = start_warm_up(method), watch.seconds
    while not warming.done():
        watch.report(Progress("preparing", watch.seconds))
        if watch.interruption() == "stop":
            return False
        wait([warming], _POLL_SECONDS)
    watch.excuse(watch.seconds - began)
    warming.result()
    return True


def _warm(method: str, outcome: Future[None]) -> None:
    try:
        _rehearse(method)
    except BaseException as error:
        outcome.set_exception(error)
    else:
        outcome.set_result(None)


def _rehearse(method: str) -> None:
    """Search a store that reaches every kernel: it has a link across categories, and prices leave it a gap."""
    from shelfplanner.demand.model import build_model
    from shelfplanner.search.feasibility import narrowest_plan
    from shelfplanner.store.values import Category, Item, Link, Store

    items = tuple(Item(str(n), "AB"[n % 2], 70 + 9 * n, 1.0 + n, cost=0.5, base_demand=9.0 - n) for n in range(4))
    model = build_model(Store(items, (Category("A"), Category("B")), 500, (Link("0", "1", 0.5),)))
    narrowest, settings = narrowest_plan(model), SearchSettings(method, generations=1, cores=1)
    if method == "published":
        from shelfplanner.search.published import published

        published(model, narrowest, settings, Watch())
    else:
        from shelfplanner.search.tuned import TunedSearch

        TunedSearch(model, narrowest, narrowest, settings, Watch()).run()
