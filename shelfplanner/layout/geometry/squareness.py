"""How nearly groups of items stand in rectangles."""

from collections import defaultdict
from collections.abc import Iterable

from shelfplanner.demand.model import Model
from shelfplanner.layout.geometry.walk import aisles
from shelfplanner.layout.grouping import grouping_of
from shelfplanner.store.values import Placement


def squareness(model: Model, placements: Iterable[Placement], by_brand: bool = False) -> float:
    """Each category's, or brand's, length over that of the smallest rectangle round it in each of its aisles.

    The mean is weighted by length: 1 is perfect.
    """
    bay_starts = {}
    for aisle in aisles(model.store):
        reached = 0
        for bay in aisle.bays:
            bay_starts[aisle.name, bay.number] = reached
            reached += bay.width_mm
    group_of = (grouping_of(model.store).brand if by_brand else model.category).tolist()
    runs = defaultdict(list)
    for place in placements:
        item = model.store.items[model.index_of[place.sku]]
        left = bay_starts[place.aisle, place.bay] + place.x_mm
        runs[group_of[model.index_of[place.sku]], place.aisle].append(
            (place.shelf, left, left + place.facings * item.width_mm)
        )
    lengths: dict[object, int] = defaultdict(int)
    boxes: dict[object, int] = defaultdict(int)
    for (group, _), own in runs.items():
        shelves, lefts, rights = zip(*own, strict=True)
        lengths[group] += sum(rights) - sum(lefts)
        boxes[group] += (max(rights) - min(lefts)) * (max(shelves) - min(shelves) + 1)
    total = sum(lengths.values())
    return sum(length**2 / boxes[group] for group, length in lengths.items() if length) / total if total else 1.0
