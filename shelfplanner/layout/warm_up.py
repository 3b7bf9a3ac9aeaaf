"""Load or compile the layout's kernels aside, so that Stop answers even meanwhile."""

from functools import cache

import numpy as np

from shelfplanner.demand.model import build_model
from shelfplanner.errors import Cancelled
from shelfplanner.layout.geometry.stretches import whole_space
from shelfplanner.layout.placing import Placer
from shelfplanner.search import warm_up as search_warm_up
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.warm_up import WarmUp
from shelfplanner.settings import SearchSettings
from shelfplanner.store.values import Board, Category, Item, Store

# Nothing can be placed without the kernels, so Stop gives them the time that loading usually takes.
_GRACE_SECONDS = 0.8


@cache
def start_warm_up() -> WarmUp:
    """Start loading the layout's kernels, unless that has begun."""
    return WarmUp("layout", _rehearse)


def wait_for_layout(clock: SearchClock) -> None:
    """Wait until they are loaded. Raises Cancelled if the user stops first."""
    # A layout follows a search, so the two compile side by side.
    search_warm_up.start_warm_up()
    if not start_warm_up().wait(clock, _GRACE_SECONDS):
        raise Cancelled("Stopped before any plan was placed on the shelves.")


def _rehearse() -> None:
    item = Item("1", "A", 100, 2.0, cost=1.0, base_demand=1.0)
    store = Store((item,), (Category("A"),), 500, boards=(Board("A", 1, 1, 500),), brand_blocks="bands")
    model = build_model(store)
    # Bands are cut into columns, so this reaches every kernel.
    Placer(model, whole_space(model), SearchSettings(), SearchClock()).in_new_blocks(np.ones(1, dtype=np.int64), [0])
