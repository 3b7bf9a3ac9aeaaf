"""Stand a plan's facings on the boards."""

from dataclasses import replace

import numpy as np

from shelfplanner.layout.fit import free_spans, misfit
from shelfplanner.layout.notes import with_shelf_notes
from shelfplanner.layout.walk import bays, board_key
from shelfplanner.plan import Plan
from shelfplanner.store.values import Placement


def place(plan: Plan) -> Plan:
    store, model = plan.store, plan.model
    left = plan.facings.copy()
    waiting = sorted(np.flatnonzero(left).tolist(), key=lambda i: (model.category[i], store.items[i].brand))
    placements = []
    for number, bay in enumerate(bays(store)):
        for board in bay.boards[:: 1 if number % 2 else -1]:
            for x, end in free_spans(board):
                for i in waiting[:12]:
                    item = store.items[i]
                    count = int(min(left[i], (end - x) // item.width_mm))
                    if count > 0 and not misfit(item, board):
                        placements.append(Placement(item.sku, *board_key(board), x, count))
                        x += count * item.width_mm + store.finger_gap_mm
                        left[i] -= count
                waiting = [i for i in waiting if left[i]]
    return with_shelf_notes(replace(plan, facings=plan.facings - left, placements=tuple(placements)))
