"""Fills the kernel cache with all that a frozen program must ship, and checks that the warm-ups miss nothing."""

import pkgutil
import sys
from dataclasses import replace
from importlib import import_module

import shelfplanner
from resources.example_store import example_store
from shelfplanner import SearchSettings, optimise
from shelfplanner.advice import changes_curve, cost_to_keep, space_worth
from shelfplanner.jit.compiler import KERNELS
from shelfplanner.plan import Plan
from shelfplanner.reset.ranking import rank_sections
from shelfplanner.search.warm_up import start_warm_up
from shelfplanner.settings import Section
from shelfplanner.store.values import Category, Link, Store
from ui.session.libraries import WARM_UPS


def warm_up() -> None:
    """Run the warm-ups that the window starts as it opens, and the published method's."""
    started = [import_module(name).start_warm_up() for name in WARM_UPS]
    for each in (*started, start_warm_up("published")):
        each.result()


def plan_in_every_way() -> None:
    store = _small_store()
    section = Section(categories=(store.categories[0].name,))
    plan = optimise(store)
    optimise(replace(store, finger_gap_mm=3, min_days_of_supply=0.1), start=plan)
    careful = replace(store, planning="careful")
    for settings in (SearchSettings(), SearchSettings(max_changes=20), SearchSettings(section=section)):
        optimise(careful, settings, start=plan)
    boards = tuple(replace(board, fixture="chilled") if board.bay == 1 else board for board in store.boards)
    either = tuple(replace(category, fixture="shelf, chilled") for category in store.categories[1:])
    chilled = replace(store, boards=boards, categories=(store.categories[0], *either))
    for surveyed in (_carried_out(plan), _carried_out(optimise(chilled))):
        rank_sections(surveyed)
        for settings in (SearchSettings(hours=1), SearchSettings(section=section, tidy=True), None):
            optimise(surveyed, settings)
    strip = replace(store, boards=())
    optimise(strip, SearchSettings("published", generations=3))
    pairs = zip(strip.items[:20], strip.items[-20:], strict=True)
    linked = replace(strip, links=tuple(Link(first.sku, second.sku, 0.5) for first, second in pairs))
    optimise(linked, SearchSettings(prove=True, time_limit=1))
    changes_curve(strip)
    space_worth(plan)
    cost_to_keep(plan, store.items[int(plan.facings.argmin())].sku)


def _small_store() -> Store:
    """Three of the example's smaller categories, on two bays."""
    example = example_store()
    sizes = {each.name: sum(item.category == each.name for item in example.items) for each in example.categories}
    names = sorted((name for name in sizes if sizes[name] >= 20), key=sizes.__getitem__)[:3]
    boards = tuple(board for board in example.boards if board.aisle == example.boards[0].aisle and board.bay <= 2)
    items = tuple(item for item in example.items if item.category in names)
    length = sum(board.usable_mm for board in boards)
    return Store(items, tuple(map(Category, names)), length, boards=boards)


def _carried_out(plan: Plan) -> Store:
    """The plan as today's shelves, in a careful store whose prices have since changed."""
    items = tuple(
        replace(item, current_facings=facings, price=item.price * (1 + number % 3))
        for number, (item, facings) in enumerate(zip(plan.store.items, plan.facings.tolist(), strict=True))
    )
    return replace(plan.store, items=items, positions=plan.placements or (), planning="careful")


def versions() -> dict[str, int]:
    """How many sets of argument types each kernel is ready for, as Python calls it."""
    for each in pkgutil.walk_packages(shelfplanner.__path__, "shelfplanner."):
        import_module(each.name)
    return {kernel.full_name: len(kernel.signatures) for kernel in KERNELS}


def missed_by_warm_ups() -> list[str]:
    """The kernels that a run has to load or compile for itself, when Stop cannot answer. Needs a fresh process."""
    warm_up()
    warm = versions()
    plan_in_every_way()
    return [name for name, count in versions().items() if count > warm[name]]


if __name__ == "__main__":
    if missed := missed_by_warm_ups():
        sys.exit(f"Users would wait for these kernels. Make a warm-up reach them: {', '.join(missed)}")
