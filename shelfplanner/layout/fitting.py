"""Search the store as one strip, then fit that plan to the boards and pins."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from shelfplanner.arrays import Ints
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.errors import NoFeasiblePlan
from shelfplanner.layout.geometry.stretches import ShelfSpace, whole_space
from shelfplanner.layout.limits import placeable, workable
from shelfplanner.layout.pins import Pins
from shelfplanner.layout.placing import Placer
from shelfplanner.layout.refusals import PinsBlockRules
from shelfplanner.layout.warm_up import wait_for_layout
from shelfplanner.plan import Plan
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.problem import net_profit
from shelfplanner.search.strip import search
from shelfplanner.search.warm_up import wait_for_kernels
from shelfplanner.settings import OnProgress, Progress, SearchRecord, SearchSettings, ShouldStop

# The search's share of the progress bar and of a time limit, where placing or pins come after it.
_SEARCH_SHARE = 0.6
# Of a long time limit, what comes after the search needs only about this much, and a second.
_SECONDS_PER_ITEM = 0.001
# A search that only guides the layout need not be a long one.
_GUIDE_GENERATIONS = 4
_SHARES_WITH_FEW_CHANGES = (0.975, 0.96, 0.9)


class Fitting:
    """A run in two parts: the best strip plan and its bound, then the nearest plan that fits the boards and pins."""

    def __init__(
        self,
        model: Model,
        pins: Pins,
        settings: SearchSettings,
        start: Plan | None,
        clock: SearchClock,
        on_progress: OnProgress | None,
        should_stop: ShouldStop | None,
    ) -> None:
        self._model, self._pins, self._settings, self._start = model, pins, settings, start
        self._clock, self._should_stop = clock, should_stop
        self._fraction = 0.0
        # Refuse a pin that breaks its item's own limits before any time is spent.
        pins.locking(model)
        self._placeable = placeable(model) if model.store.boards else model

        def pass_on(progress: Progress) -> None:
            self._fraction = _SEARCH_SHARE * progress.fraction
            clock.report(replace(progress, seconds=clock.seconds, fraction=self._fraction), always=True)

        if model.store.boards:
            wait_for_layout(clock)
        wait_for_kernels(clock, settings.method)
        self._began, limit = clock.seconds, settings.time_limit
        limit = limit and max(limit * _SEARCH_SHARE, limit - 1 - _SECONDS_PER_ITEM * len(model.width))
        searching = SearchClock(limit, on_progress and pass_on, should_stop)
        self._strip = search(
            self._placeable, replace(settings, time_limit=limit), searching, start, as_guide=bool(model.store.boards)
        )
        assert self._strip.search is not None
        self._record = self._strip.search

    def plan(self) -> Plan:
        model, pins = self._model, self._pins
        guide, locked = self._pinned_strip()
        facings, placements = guide.facings, None
        if model.store.boards:
            self._on_round(0.0, None)
            space = whole_space(locked, pins.placements)
            placer = Placer(locked, space, self._settings, self._clock, self._on_round)
            facings, placements = placer.place(self._guides(guide, locked, space), self._start)
        unplaced = {model.store.items[index].sku for index in pins.facings} - {pin.sku for pin in pins.placements}
        plan = replace(self._strip, model=model, facings=facings, placements=placements)
        plan = replace(plan, notes=(*plan.notes, *pins.notes), pinned=frozenset(unplaced))
        return replace(plan, search=self._whole_record(net_profit(model, facings)))

    def _pinned_strip(self) -> tuple[Plan, Model]:
        """The best strip plan that keeps the pinned facings, and the model that locks them."""
        pinned, strip = self._pins.facings, self._strip
        locked = self._pins.locking(self._placeable)
        if all(strip.facings[index] == count for index, count in pinned.items()):
            return strip, locked
        try:
            return self._search_again(locked, strip, thorough=not self._model.store.boards), locked
        except NoFeasiblePlan as error:
            raise NoFeasiblePlan(PinsBlockRules(item_refs(self._model.store, pinned)), *error.args) from None

    def _guides(self, strip: Plan, locked: Model, space: ShelfSpace) -> Iterator[Ints]:
        """Facings to aim for. Where work counts, few items can give way, so room must be left beforehand."""
        limited, priced, tried = self._settings.max_changes is not None, locked.change_cost > 0, None
        shares = (1.0,) * (not limited) + _SHARES_WITH_FEW_CHANGES * (limited or priced)
        for share in shares:
            tighter = workable(locked, space, strip.facings, share)
            if tighter is not locked and broken_rules(tighter, strip.facings):
                # If it cannot be met, only the guess was too tight.
                with suppress(NoFeasiblePlan):
                    strip = self._search_again(tighter, strip)
            if strip is not tried:
                tried = strip
                yield strip.facings
        today = locked.current_facings
        if (limited or priced) and today is not None and not broken_rules(locked, today):
            yield today

    def _search_again(self, model: Model, start: Plan, thorough: bool = False) -> Plan:
        settings, clock = self._settings, self._clock
        left = settings.time_limit and max(
            1e-3, (settings.time_limit + self._began - clock.seconds) / (1 if thorough else 2)
        )
        settings = replace(settings, time_limit=left, prove=False)
        if not thorough:
            settings = replace(settings, method="tuned", generations=_GUIDE_GENERATIONS, population=None)
        return search(model, settings, SearchClock(left, None, self._should_stop), start)

    def _on_round(self, share: float, facings: Ints | None) -> None:
        model, clock, best, widths = self._model, self._clock, None, ()
        if facings is not None:
            clock.record_profit(net_profit(model, facings))
            best, widths = clock.history[-1][1], tuple(model.by_category(facings * model.width).tolist())
        self._fraction = max(self._fraction, _SEARCH_SHARE + (1 - _SEARCH_SHARE) * share)
        record = self._record
        clock.report(
            Progress(
                "placing", clock.seconds, self._fraction, record.generations, best, None, record.upper_bound, widths
            )
        )

    def _whole_record(self, profit: float) -> SearchRecord:
        """Its history holds only plans that fit, and none that was given up for a tidier one."""
        record, seconds = self._record, self._clock.seconds
        history = [point for point in self._clock.history if point[1] < profit]
        proved = record.stopped_by == "proof"
        stopped_by = (
            "stagnation"
            if proved and profit < net_profit(self._model, self._strip.facings) - 1e-9 * abs(profit)
            else record.stopped_by
        )
        return replace(
            record,
            stopped_by=self._clock.interruption() or stopped_by,
            seconds=seconds,
            history=(*history, (seconds, profit)),
        )
