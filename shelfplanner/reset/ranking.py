"""Where the next hour of work is best spent: each category's reset, ranked by its gain for each hour."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from shelfplanner.demand.model import Model, build_model
from shelfplanner.errors import Cancelled
from shelfplanner.layout.pins import Pins, pins_of
from shelfplanner.plan import Plan
from shelfplanner.reset.kept.lineups import leaving
from shelfplanner.reset.kept.planner import best_kept
from shelfplanner.reset.kept.spreading import with_lenders
from shelfplanner.reset.planner import best_reset
from shelfplanner.reset.scope import scope_of
from shelfplanner.reset.shelves import Shelves
from shelfplanner.reset.warm_up import wait_for_reset
from shelfplanner.rules.guarding import guarded_store, planned_items
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.warm_up import wait_for_kernels
from shelfplanner.settings import OnProgress, Progress, SearchSettings, Section, ShouldStop
from shelfplanner.store.validation import validate_store
from shelfplanner.store.values import Store


@dataclass(frozen=True)
class SectionWorth:
    """What planning one section delivers. With no changes, nothing in it is worth the work."""

    section: Section
    # For one period, before the cost of the work.
    gain: float
    hours: float
    changes: int
    # The bays in which it stands, each an aisle and a number.
    bays: tuple[tuple[str, int], ...]
    # It is planned with `SearchSettings.move_shelves`.
    move_shelves: bool = False

    @property
    def gain_per_hour(self) -> float:
        return self.gain / self.hours if self.hours else 0.0


def rank_sections(
    store: Store,
    settings: SearchSettings | None = None,
    *,
    start: Plan | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
    with_bays: bool = False,
) -> tuple[SectionWorth, ...]:
    """Every category that has positions, the best gain for each hour first. Raises Cancelled once told to stop.

    Each is planned as `optimise` would with these settings and `start`, except that hand edits not yet on the shelves
    are left out: they belong to no one section. `with_bays` adds the bays that have a bare shelf, or air worth one.
    """
    settings = (settings or SearchSettings()).lasting()
    clock = SearchClock(None, on_progress, should_stop)
    validate_store(store)
    if not store.positions:
        return ()
    model = build_model(store)
    pins = _pins_in_place(model, start)
    kept = Shelves(model, pins)
    rearranged = None if store.keeps_layout else Shelves(guarded_store(model, planned_items(model, None, ())), pins)
    if not (wait_for_kernels(clock) and (rearranged is None or wait_for_reset(clock))):
        raise Cancelled

    def stops() -> bool:
        return bool(clock.interruption())

    def worth(section: Section, where: Iterable[tuple[str, int]], moves: bool = False) -> SectionWorth:
        asked = replace(settings, move_shelves=moves)
        if rearranged is None or moves:
            scope = scope_of(kept, with_lenders(kept, section)[0])
            plan = best_kept(scope, asked, SearchClock(should_stop=stops))
        else:
            plan = best_reset(scope_of(rearranged, section), asked, stops)
        if stops():
            raise Cancelled
        gain = plan.profit - (plan.current_profit or 0.0)
        is_rehung = bool(plan.changes.moved_boards)
        return SectionWorth(section, gain, plan.work_hours, plan.changes.count, tuple(sorted(where)), is_rehung)

    found = []
    items_done = 0
    for category, members in zip(store.categories, model.members, strict=True):
        clock.report(Progress("searching", clock.seconds, items_done / len(store.items)))
        items_done += len(members)
        if where := {run.board[:2] for index in members.tolist() for run in kept.today[index]}:
            found.append(worth(Section(categories=(category.name,)), where))
    if with_bays:
        # A board whose lines must all come off, as after a season, is as good as bare.
        is_leaving = leaving(model)
        staying = {run.board for run in store.positions if not is_leaving[model.index_of[run.sku]]}
        bare = dict.fromkeys(key[:2] for key in kept.boards if key not in staying)
        found += [worth(Section(bays=(bay,)), [bay]) for bay in bare]
        airy = (worth(Section(bays=(bay,)), [bay], moves=True) for bay in _bays_with_air(kept))
        found += [each for each in airy if each.move_shelves]
    return tuple(sorted(found, key=lambda each: (-each.gain_per_hour, -each.gain)))


def _pins_in_place(model: Model, start: Plan | None) -> Pins:
    """The pins of an earlier plan that hold items where they stand today."""
    pins = pins_of(start, model)
    if not pins.facings:
        return Pins()
    shelves = Shelves(model, pins)
    facings = {index: count for index, count in shelves.pins.facings.items() if index not in shelves.edited}
    return Pins(tuple(run for index in facings for run in shelves.runs[index]), facings)


def _bays_with_air(shelves: Shelves) -> list[tuple[str, int]]:
    """The bays in which the air above the packs adds up to another shelf for the lowest of them."""
    model = shelves.model
    store = model.store
    air: Counter[tuple[str, int]] = Counter()
    lowest: dict[tuple[str, int], int] = {}
    for key, board in shelves.boards.items():
        heights = [store.items[model.index_of[run.sku]].height_mm for run in shelves.on_board[key]]
        if board.height_mm and (known := [height for height in heights if height]) == heights and known:
            air[key[:2]] += board.height_mm - max(known) - store.headroom_mm
            lowest[key[:2]] = min(lowest.get(key[:2], board.height_mm), *known)
    return [bay for bay, mm in air.items() if mm >= lowest[bay] + store.headroom_mm + store.board_thickness_mm]
