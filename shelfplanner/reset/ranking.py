"""Where the next hour of work is best spent: each category's reset, ranked by its gain for each hour."""

from dataclasses import dataclass

from shelfplanner.demand.model import build_model
from shelfplanner.errors import Cancelled
from shelfplanner.layout.pins import Pins, pins_of
from shelfplanner.plan import Plan
from shelfplanner.reset.planner import best_reset
from shelfplanner.reset.scope import scope_of
from shelfplanner.reset.shelves import Shelves
from shelfplanner.reset.warm_up import wait_for_reset
from shelfplanner.search.clock import SearchClock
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
) -> tuple[SectionWorth, ...]:
    """Every category that has positions, the best gain for each hour first. Raises Cancelled once told to stop.

    Each is planned as `optimise` would with these settings and `start`, except that hand edits not yet on the shelves
    are left out: they belong to no one section.
    """
    settings = (settings or SearchSettings()).lasting()
    clock = SearchClock(None, on_progress, should_stop)
    validate_store(store)
    if not store.positions:
        return ()
    model = build_model(store)
    shelves = Shelves(model, pins_of(start, model))
    if shelves.edited:
        kept = {index: count for index, count in shelves.pins.facings.items() if index not in shelves.edited}
        shelves = Shelves(model, Pins(tuple(run for index in kept for run in shelves.runs[index]), kept))
    if not wait_for_reset(clock):
        raise Cancelled
    found = []
    items_done = 0
    for category, members in zip(store.categories, model.members, strict=True):
        clock.report(Progress("searching", clock.seconds, items_done / len(store.items)))
        items_done += len(members)
        if bays := sorted({run.board[:2] for index in members.tolist() for run in shelves.today[index]}):
            section = Section(categories=(category.name,))
            plan = best_reset(scope_of(shelves, section), settings, lambda: bool(clock.interruption()))
            if clock.interruption():
                raise Cancelled
            gain = plan.profit - (plan.current_profit or 0.0)
            found.append(SectionWorth(section, gain, plan.work_hours, plan.changes.count, tuple(bays)))
    return tuple(sorted(found, key=lambda each: (-each.gain_per_hour, -each.gain)))
