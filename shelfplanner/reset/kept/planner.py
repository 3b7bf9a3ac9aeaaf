"""Plan a section with its layout kept: choose the lineups, let the strip search choose the facings, and place them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shelfplanner.demand.limits import Limit
from shelfplanner.demand.model import Model, item_refs
from shelfplanner.errors import Cancelled, NoFeasiblePlan
from shelfplanner.notes import Note
from shelfplanner.plan import Plan
from shelfplanner.reset import notes
from shelfplanner.reset.budget import budget_of, is_within_budget
from shelfplanner.reset.kept.homes import give_homes
from shelfplanner.reset.kept.lineups import Lines, Lineup, todays_lineups
from shelfplanner.reset.kept.placing import Placing
from shelfplanner.reset.kept.refitting import adjustable_bays, refit_bays
from shelfplanner.reset.kept.spreading import fill_bare_boards
from shelfplanner.reset.kept.stretch_model import StretchModel, Terms
from shelfplanner.reset.kept.worth import Worth
from shelfplanner.reset.scope import Scope
from shelfplanner.rules.guarding import can_hold, gave_way
from shelfplanner.rules.judge import broken_rules
from shelfplanner.search.clock import SearchClock
from shelfplanner.search.repair import without_profit
from shelfplanner.search.strip import search
from shelfplanner.settings import SearchRecord, SearchSettings

# What an item sells depends on the others, so its stock is checked after a search, which may be repeated so often.
_STOCK_ROUNDS = 3
# So many of the limits that today's shelves break are tried one by one, if they cannot all be put right.
_LIMITS_TRIED = 12


def best_kept(scope: Scope, settings: SearchSettings, clock: SearchClock) -> Plan:
    """The best plan that keeps the layout, for the scope's own model. Its `new_boards` are of the changed bays only."""
    return _KeptLayout(scope, settings, clock).plan()


class _KeptLayout:
    def __init__(self, scope: Scope, settings: SearchSettings, clock: SearchClock) -> None:
        self._scope = scope
        self._settings = settings
        self._clock = clock
        self._lines = Lines(scope)
        self._worth = Worth(self._lines, max((each.span[1] - each.span[0] for each in scope.stretches), default=0))
        self._unchanged = scope.plan_of([run for stretch in scope.stretches for run in stretch.runs])
        # Hand edits that are pinned have used some of the work allowed.
        changes, work = budget_of(scope.model.store, settings)
        edits = self._unchanged.changes
        self._changes = min(changes - edits.count, work - edits.work)

    def plan(self) -> Plan:
        if not self._scope.movable.any() or not self._scope.stretches:
            record = SearchRecord("tuned", self._settings.seed, 0, "proof", 0.0, (), self._net(self._unchanged))
            return replace(self._unchanged, search=record, notes=(notes.NothingToPlan(),))
        try:
            plan = self._mending() or self._lenient()
        except Cancelled:
            record = SearchRecord("tuned", self._settings.seed, 0, "stop", 0.0, ())
            plan = replace(self._unchanged, search=record)
        shelves = self._scope.shelves
        loose = [run for run in plan.placements or () if not run.pinned]
        if shelves.edited and (shelves.clash(loose) or not is_within_budget(plan, self._settings)):
            if self._clock.interruption():
                raise Cancelled("Stopped before room was found for what is pinned.")
            raise NoFeasiblePlan(notes.NoRoomForPins(item_refs(shelves.model.store, shelves.edited)))
        return plan

    def _mending(self) -> Plan | None:
        """The best plan that also puts right what is wrong today. None if the work allowed is too little for that."""
        lines = self._lines
        lineups = todays_lineups(lines)
        bays = adjustable_bays(lines, lineups) if self._settings.move_shelves else {}
        give_homes(lines, lineups, bays)
        is_spread = fill_bare_boards(lines, lineups, self._worth, self._changes)
        if bays:
            spare = math.inf if self._settings.spare_boards is None else self._settings.spare_boards
            lineups = refit_bays(lines, lineups, bays, self._worth, spare, self._changes / 2)
        stretches = StretchModel(lines, lineups)
        # The hours that a manager has go on what pays, and not on shelves that merely look wrong in the data.
        usual = stretches.usual_terms(allows_squeeze=self._changes < math.inf)
        for terms in self._easier_terms(stretches, usual):
            if plan := self._planned(stretches, terms):
                # A bound on one way to spread out or hang the boards says nothing of the others.
                is_bounded = not (is_spread or bays or stretches.is_moved.any())
                if self._settings.move_shelves and not bays:
                    plan = replace(plan, notes=(notes.NoBayAdjustable(), *plan.notes))
                return plan if is_bounded else _with_bound(plan, None)
        return None

    def _lenient(self) -> Plan:
        """The best plan that may leave as it is whatever is wrong today."""
        lines = self._lines
        lineups = todays_lineups(lines)
        for lineup in lineups:
            lineup.slots = [replace(s, is_barred=not lines.may_stay(s.item, lineup.board)) for s in lineup.slots]
        stretches = StretchModel(lines, lineups)
        usual = stretches.usual_terms(allows_squeeze=True)
        terms = replace(usual, limits=tuple(each.loosened(self._scope.start) for each in usual.limits), is_lenient=True)
        for safeguards in (terms.safeguards, ()):
            if plan := self._planned(stretches, replace(terms, safeguards=safeguards)):
                return replace(_with_bound(plan, None), notes=(notes.RulesStillBroken(), *plan.notes))
        record = SearchRecord("tuned", self._settings.seed, 0, "proof", 0.0, ())
        return replace(self._unchanged, search=record, notes=(notes.RulesStillBroken(),))

    def _easier_terms(self, stretches: StretchModel, usual: Terms) -> Iterator[Terms]:
        """The terms to try in turn. Safeguards give way first, and then the limits that this layout cannot meet."""
        yield usual
        today = self._scope.start
        broken = [limit for limit in usual.limits if not limit.holds(today)]
        bare = replace(usual, safeguards=())
        loose = replace(usual, limits=tuple(limit.loosened(today) for limit in usual.limits))
        if not broken:
            yield bare
            return
        met: list[Limit] = []
        if self._is_feasible(stretches, bare):
            met = broken
        for limit in () if met else broken[:_LIMITS_TRIED]:
            if self._is_feasible(stretches, replace(bare, limits=(*loose.limits, *met, limit))):
                met.append(limit)
        terms = replace(loose, limits=(*loose.limits, *met))
        yield terms
        covered = np.zeros(len(today), np.bool_)
        for limit in met:
            covered[limit.items] = True
        # The safeguards give way one more at a time, the least important first.
        safeguards = list(terms.safeguards)
        for number in reversed(range(len(safeguards))):
            safeguards[number] = safeguards[number].without(covered)
            yield replace(terms, safeguards=tuple(safeguards))
        yield replace(terms, safeguards=())

    def _is_feasible(self, stretches: StretchModel, terms: Terms) -> bool:
        quick = SearchSettings(generations=1, cores=1)
        clock = SearchClock(should_stop=lambda: bool(self._clock.interruption()))
        return self._searched(without_profit(stretches.model(terms, math.inf)), quick, self._changes, clock) is not None

    def _planned(self, stretches: StretchModel, terms: Terms) -> Plan | None:
        """The best plan on these terms that keeps the rules on stock and fits the work allowed, if there is one."""
        changes = self._changes
        first: SearchRecord | None = None
        rounds = _STOCK_ROUNDS
        while True:
            model = stretches.model(terms, changes)
            found = self._searched(model, self._settings, changes, self._clock)
            if found is None or found.search is None:
                return None
            first = first or found.search
            plan = self._placed(stretches, model, found, changes)
            if rounds and (unsafe := stretches.out_of_stock_range(plan) & ~terms.is_wary).any():
                terms = replace(terms, is_wary=terms.is_wary | unsafe)
                rounds -= 1
            elif is_within_budget(plan, self._settings):
                # Only the first search was free enough for its bound to hold for every plan.
                bound = first.upper_bound
                if bound is not None:
                    bound = max(bound - self._unchanged.work_cost, self._net(plan))
                record = replace(found.search, upper_bound=bound)
                return replace(plan, search=record, notes=(*found.notes, *self._notes(stretches, plan)))
            elif changes < 1:
                return None
            else:
                allowed = budget_of(plan.store, self._settings)
                excess = max(plan.changes.count - allowed.changes, (plan.changes.work - allowed.work) / 1.5, 1)
                changes = max(0, min(int(changes), plan.changes.count) - math.floor(excess))

    def _searched(self, model: Model, settings: SearchSettings, changes: float, clock: SearchClock) -> Plan | None:
        """The strip search's plan for a stretch model; None if there is none within so many changes."""
        if not all(can_hold(limit, model.min_facings, model.max_facings) for limit in model.limits or ()):
            return None
        most = None if changes >= len(model.width) else max(int(changes), 0)
        try:
            return search(model, replace(settings, max_changes=most), clock)
        except NoFeasiblePlan:
            return None

    def _placed(self, stretches: StretchModel, model: Model, found: Plan, changes: float) -> Plan:
        """The search's facings on their boards."""
        placing = Placing(stretches, model, found.facings, spaces_out=self._settings.hours is None)
        placing.undo_idle_changes()
        if self._scope.shelves.model.store.is_careful:
            placing.close_holes(changes - np.count_nonzero(placing.facings != model.current_facings))
        return _on_boards(self._scope.plan_of(placing.runs()), self._scope, list(stretches.lineups))

    def _notes(self, stretches: StretchModel, plan: Plan) -> Iterator[Note]:
        scope = self._scope
        breaks_limits = broken_rules(replace(scope.model, shelf_length=plan.width_mm), plan.facings)
        if breaks_limits or stretches.out_of_stock_range(plan).any():
            yield notes.NotWithLayoutKept()
        whole = scope.shelves.model
        facings = scope.shelves.facings.copy()
        facings[scope.items] = plan.facings
        planned = np.zeros(len(facings), np.bool_)
        # A line whose kind stands only outside the section is another section's concern.
        lines = self._lines
        is_outside = lines.kind_has_place & ~np.isin(lines.kind, lines.kind[stretches.has_home])
        planned[scope.items] = scope.movable & ~is_outside
        yield from gave_way(whole, facings, planned)

    @staticmethod
    def _net(plan: Plan) -> float:
        return plan.profit - plan.work_cost


def _with_bound(plan: Plan, bound: float | None) -> Plan:
    return replace(plan, search=plan.search and replace(plan.search, upper_bound=bound))


def _on_boards(plan: Plan, scope: Scope, lineups: list[Lineup]) -> Plan:
    """The plan with the boards of the bays that it hangs anew, as they are today and as it leaves them."""
    today = scope.shelves.boards
    bays = {lineup.bay for lineup in lineups if today.get(lineup.board.key) != lineup.board}
    if not bays:
        return plan
    before = tuple(board for key, board in today.items() if key[:2] in bays)
    after = tuple(lineup.board for lineup in lineups if lineup.bay in bays)
    return replace(plan, model=replace(plan.model, store=replace(plan.store, boards=before)), new_boards=after)
