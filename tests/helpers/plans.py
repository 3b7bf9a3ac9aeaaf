"""Plans written out by hand, so that tests of tables and paper do not depend on the search."""

from collections import Counter
from dataclasses import replace

from shelfplanner.demand.model import build_model
from shelfplanner.plan import Plan
from shelfplanner.settings import SearchRecord
from shelfplanner.store.values import Board, Placement
from tests.helpers.stores import worked_example

RUN = SearchRecord("tuned", 1, 12, "proof", 0.5, ((0.1, 90.0), (0.3, 97.965017)), upper_bound=98.0)


def best_plan(store=None):
    """The worked example's: 001 and 004 go, 003 comes in, and 002 and 005 gain a facing."""
    return Plan(build_model(store or worked_example()), [0, 2, 3, 0, 2, 0], search=RUN)


def shelved_store():
    """The worked example on four boards. Aisle Z is walked before aisle A."""
    store = worked_example()
    boards = tuple(Board(*place, 400, 300, 400) for place in (("Z", 1, 1), ("Z", 1, 2), ("A", 1, 1), ("A", 2, 1)))
    items = tuple(replace(item, height_mm=120, depth_mm=100, max_stack=2) for item in store.items)
    return replace(store, items=items, boards=boards, shelf_length_mm=1600)


def placed(store, *places):
    """Each place is SKU, aisle, bay, shelf, left edge and facings."""
    facings = [sum(place[-1] for place in places if place[0] == item.sku) for item in store.items]
    return Plan(build_model(store), facings, tuple(Placement(*place) for place in places))


def placed_plan():
    places = ("005", "A", 1, 1, 0, 2), ("002", "Z", 1, 1, 220, 1), ("003", "Z", 1, 1, 0, 3), ("002", "Z", 1, 2, 0, 1)
    return placed(shelved_store(), *places)


def todays_shelves():
    places = ("001", "Z", 1, 2, 0, 3), ("002", "Z", 1, 1, 0, 1), ("004", "A", 2, 1, 0, 2), ("005", "A", 2, 1, 200, 1)
    return placed(shelved_store(), *places)


def standing(store, *places):
    """The store with these places as today's positions. A place of an unknown SKU is a stray."""
    known = {item.sku for item in store.items}
    runs = [Placement(*place) for place in places]
    items = (
        replace(item, current_facings=sum(run.facings for run in runs if run.sku == item.sku)) for item in store.items
    )
    positions, strays = (tuple(run for run in runs if (run.sku in known) == kind) for kind in (True, False))
    return replace(store, items=tuple(items), positions=positions, strays=strays)


def reset_plan():
    """`placed_plan`, made from today's positions: 001 and 004 go, 003 comes in, 002 spreads and 005 moves."""
    today = ("002", "Z", 1, 1, 0, 1), ("001", "Z", 1, 2, 0, 3), ("004", "A", 2, 1, 0, 2), ("005", "A", 2, 1, 200, 1)
    return replace(placed_plan(), model=build_model(standing(shelved_store(), *today)))


def carry_out(plan, steps):
    """Do the steps on today's shelves, facing by facing.

    Fails if a step takes packs that are not there or needs space that is not free, or if the end is not the plan.
    """
    store = plan.store
    width, boards = {item.sku: item.width_mm for item in store.items}, {board.key: board for board in store.boards}
    shelves, trolley = Counter(), set()

    def packs(run):
        return Counter((run.board, run.sku, run.x_mm + n * width.get(run.sku, 0)) for n in range(run.facings))

    def span(run):
        return set(range(run.x_mm, run.x_mm + run.facings * width[run.sku]))

    for run in (*store.positions, *store.strays):
        shelves += packs(run)
    for step in steps:
        source, target = step.source, step.target
        if source:
            assert packs(source) <= shelves, step
            shelves -= packs(source)
        if step.action == "lift":
            trolley.add(source.sku)
        elif step.action == "move" and not source:
            assert any(each.action == "lift" and each.change is step.change for each in steps[: steps.index(step)])
            trolley.discard(target.sku)
        if target:
            board, needed = boards[target.board], span(target)
            if step.action == "slide":
                assert (source.board, source.facings) == (target.board, target.facings)
                # All the way there must be clear, but for any overlap that it starts with.
                needed = set(range(min(needed | span(source)), max(needed | span(source)) + 1)) - span(source)
            taken = set(range(board.blocked_from_mm or 0, (board.blocked_from_mm or 0) + (board.blocked_width_mm or 0)))
            for key, sku, x in shelves:
                if key == target.board:
                    assert sku in width, "a stray is still in the way"
                    taken |= set(range(x, x + width[sku]))
            assert not needed & taken and max(span(target)) < board.width_mm, step
            shelves += packs(target)
    assert not trolley
    planned = sum(map(packs, plan.placements), Counter())
    assert Counter({pack: n for pack, n in shelves.items() if pack[1] in width}) == planned
