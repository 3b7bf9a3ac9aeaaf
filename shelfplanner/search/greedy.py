"""The rule of thumb: give each next facing to the item that earns most by it per centimetre."""

import heapq

import numpy as np

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model


def fill_greedily(model: Model, start: Ints) -> Ints:
    """Add facings to a feasible plan, counting direct profit only. The result is feasible."""
    facings = start.tolist()
    width, category, most = model.width.tolist(), model.category.tolist(), model.max_facings.tolist()
    rate, elasticity = (
        (model.unit_profit * model.base_demand / model.width).tolist(),
        model.elasticity.tolist(),
    )
    room = (model.max_width - model.by_category(start * model.width)).tolist()
    places = (model.max_items - model.by_category(start > 0)).tolist()
    spare = model.shelf_length - int(start @ model.width)

    def offer(item: int) -> tuple[float, int]:
        now = facings[item]
        return -rate[item] * ((now + 1) ** elasticity[item] - (now ** elasticity[item] if now else 0)), item

    offers = sorted(offer(item) for item in range(len(facings)))
    while offers:
        loss, item = heapq.heappop(offers)
        home, new = category[item], facings[item] == 0
        if loss < 0 and facings[item] < most[item] and width[item] <= min(spare, room[home]) and places[home] >= new:
            facings[item] += 1
            spare -= width[item]
            room[home] -= width[item]
            places[home] -= new
            heapq.heappush(offers, offer(item))
    return np.array(facings, dtype=np.int64)
