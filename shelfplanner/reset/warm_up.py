"""Load or compile the reset's kernels aside, so that Stop answers even meanwhile."""

from functools import cache

from shelfplanner.demand.model import build_model
from shelfplanner.layout.pins import Pins
from shelfplanner.reset.annealing import Annealer
from shelfplanner.reset.budget import Budget
from shelfplanner.reset.scope import scope_of
from shelfplanner.reset.shelves import Shelves
from shelfplanner.reset.state import new_state
from shelfplanner.search import warm_up as search_warm_up
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.warm_up import WarmUp
from shelfplanner.store.values import Board, Category, Item, Placement, Store


@cache
def start_warm_up() -> WarmUp:
    """Start loading the reset's kernels, unless that has begun."""
    return WarmUp("reset", _rehearse)


def wait_for_reset(clock: SearchClock) -> bool:
    """Wait until they are loaded. False if the user stops first."""
    # A reset's bound is a search, so the two compile side by side.
    search_warm_up.start_warm_up()
    return start_warm_up().wait(clock)


def _rehearse() -> None:
    item, run = Item("1", "A", 100, 2.0, cost=1.0, base_demand=1.0, current_facings=1), Placement("1", "A", 1, 1, 0, 1)
    store = Store((item,), (Category("A"),), 500, boards=(Board("A", 1, 1, 500),), positions=(run,))
    scope = scope_of(Shelves(build_model(store), Pins()), None)
    Annealer(scope, new_state(scope, lenient=False), Budget(), 1, lambda: False).run(lambda done, gain: 1.0)
