"""An independent judge of placed plans. It reads the store and the placements, and imports nothing from the product."""

import itertools
from collections import Counter, defaultdict


def misfits(plan):
    """Every way in which the placements could not stand on the plan's boards."""
    store, faults = plan.store, []
    items = {item.sku: item for item in store.items}
    boards = {(board.aisle, board.bay, board.shelf): board for board in plan.boards}
    fixtures = {category.name: category.fixture for category in store.categories}
    rows, placed = defaultdict(list), Counter()
    for place in plan.placements:
        item, board = items[place.sku], boards[place.aisle, place.bay, place.shelf]
        left, right = place.x_mm, place.x_mm + place.facings * item.width_mm
        pillar = board.blocked_from_mm or 0
        kinds = [kind.strip().casefold() for kind in (item.fixture or fixtures[item.category] or "shelf").split(",")]
        for wrong, what in (
            (place.facings < 1, "has no facings"),
            (left < 0 or right > board.width_mm, "overhangs"),
            (None not in (item.height_mm, board.height_mm) and item.height_mm > board.height_mm, "is too tall"),
            (None not in (item.depth_mm, board.depth_mm) and item.depth_mm > board.depth_mm, "is too deep"),
            (board.category not in ("", item.category), "is on a reserved board"),
            (board.fixture_kind not in kinds, "is on the wrong fixture"),
            (board.blocked_width_mm and left < pillar + board.blocked_width_mm and right > pillar, "is in a pillar"),
        ):
            if wrong:
                faults.append(f"{place} {what}")
        rows[board].append((left, right, place.sku))
        placed[place.sku] += place.facings
    for board, row in rows.items():
        row.sort()
        for (_, end, one), (start, _, other) in itertools.pairwise(row):
            parted = board.blocked_width_mm and end <= (board.blocked_from_mm or 0) < start
            if start - end < (0 if parted or one == other else store.finger_gap_mm):
                faults.append(f"{one} and {other} are too close on {board}")
    faults += [
        f"{item.sku} has {count} facings, but {placed[item.sku]} are placed"
        for item, count in zip(store.items, plan.facings, strict=True)
        if placed[item.sku] != (0 if item.elsewhere else count)
    ]
    return faults


def broken(plan):
    """Every rule that the plan breaks, days of supply among them."""
    store, model, faults = plan.store, plan.model, []
    width, count = Counter(), Counter()
    for item, facings, least in zip(store.items, plan.facings, model.min_facings, strict=True):
        most = store.max_facings if item.max_facings is None else item.max_facings
        if not max(least, item.min_facings or 0) <= facings <= most:
            faults.append(f"{item.sku} has {facings} facings")
        width[item.category] += facings * item.width_mm
        count[item.category] += facings > 0
    for each in store.categories:
        for value, low, high in (
            (width[each.name], each.min_width_mm, each.max_width_mm),
            (count[each.name], each.min_items, each.max_items),
        ):
            if value < (low or 0) or (high is not None and value > high):
                faults.append(f"{each.name} has {value}, outside {low} to {high}")
    faults += [
        f"{sku} lasts {days} days" for sku, days in days_held(plan).items() if days < store.min_days_of_supply - 1e-6
    ]
    return faults


def days_held(plan):
    """For each placed item whose depths are known."""
    store, model = plan.store, plan.model
    boards = {(board.aisle, board.bay, board.shelf): board for board in plan.boards}
    demand = list(model.base_demand)
    for source, target, share in zip(*model.links, strict=True):
        if plan.facings[source] == 0:
            demand[target] += model.base_demand[source] * share
    index = {item.sku: n for n, item in enumerate(store.items)}
    held, unknown = Counter(), set()
    for place in plan.placements:
        item, board = store.items[index[place.sku]], boards[place.aisle, place.bay, place.shelf]
        if item.depth_mm is None or board.depth_mm is None:
            unknown.add(place.sku)
            continue
        high = min(item.max_stack or 1, board.height_mm // item.height_mm) if item.height_mm and board.height_mm else 1
        held[place.sku] += place.facings * high * (board.depth_mm // item.depth_mm)
    sold = {sku: demand[index[sku]] * plan.facings[index[sku]] ** model.elasticity[index[sku]] for sku in held}
    return {
        sku: held[sku] / sold[sku] * store.period_days if sold[sku] else float("inf")
        for sku in held
        if sku not in unknown
    }


def blocks(plan, group=lambda item: item.category):
    """How many blocks each group stands in. Boards touch above and below, and at the same shelf of the next bay."""
    items = {item.sku: item for item in plan.store.items}
    boards = defaultdict(set)
    for place in plan.placements:
        boards[group(items[place.sku])].add((place.aisle, place.bay, place.shelf))
    counts = Counter()
    for name, left in boards.items():
        while left:
            counts[name] += 1
            edge = [left.pop()]
            while edge:
                aisle, bay, shelf = edge.pop()
                steps = ((0, 1), (0, -1), (1, 0), (-1, 0))
                touching = left & {(aisle, bay + across, shelf + up) for across, up in steps}
                left -= touching
                edge += touching
    return counts


def share_in_several_places(plan):
    places = Counter(place.sku for place in plan.placements)
    return sum(count > 1 for count in places.values()) / len(places)


def bays_out_of_order(plan):
    """Neighbours in the Categories table where the later one's middle is over half a bay before the earlier one's."""
    store = plan.store
    aisles = list(dict.fromkeys(board.aisle for board in store.boards))
    category = {item.sku: item.category for item in store.items}
    bays = defaultdict(list)
    for place in plan.placements:
        bays[category[place.sku]].append(1000 * aisles.index(place.aisle) + place.bay)
    names = [each.name for each in store.categories if each.name in bays]
    middle = {name: (min(own) + max(own)) / 2 for name, own in bays.items()}
    return [(one, other) for one, other in itertools.pairwise(names) if middle[one] > middle[other] + 0.5]
