"""Shelf-edge labels for some items, where they stand today. They need no plan."""

import numpy as np

from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.settings import ShouldStop
from shelfplanner.store.values import Store
from ui.reports.contents import PackOptions
from ui.reports.pack import compose_pack
from ui.reports.page import Compose, Report
from ui.reports.paper import Paper
from ui.widgets.formats import Formats


def price_labels(store: Store, skus: frozenset[str], formats: Formats) -> Compose:
    def compose(paper: Paper, should_stop: ShouldStop) -> Report:
        facings = np.array([1 if item.current_facings is None else item.current_facings for item in store.items])
        # An item on an unscanned shelf has no place to print, and would get no label among those that have.
        are_placed = skus <= {run.sku for run in store.positions}
        today = Plan(build_model(store), facings, store.positions if are_placed else None)
        options = PackOptions(frozenset({"labels"}), paper=paper, formats=formats, work_order=False, labelled=skus)
        return compose_pack(today, options, should_stop)

    return compose
