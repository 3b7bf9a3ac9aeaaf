"""What some files would do to the open project. It is worked out in a task, and then shown."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from shelfplanner.errors import Problem
from shelfplanner.importing.assembling import Imported, TableReading, assemble
from shelfplanner.importing.cells.grid import Book
from shelfplanner.importing.options import ImportOptions
from shelfplanner.importing.overview import Overview, overview
from shelfplanner.importing.updating import Update, update_draft
from shelfplanner.notes import Note
from shelfplanner.routine.new_sales import with_period
from shelfplanner.store.build import check_draft
from shelfplanner.store.columns import ITEM_NEEDS, ITEMS
from shelfplanner.store.draft import Draft
from shelfplanner.store.editing import CAREFUL_SETTINGS, with_settings
from shelfplanner.store.remedies import Gaps, find_gaps


@dataclass(frozen=True)
class Request:
    """Files, and all that the manager has said about them."""

    books: tuple[Book, ...]
    options: ImportOptions
    # Whether they go into the open project. None: if some of their items are its own.
    into_project: bool | None = None
    # Prices and costs worked out from totals replace the project's.
    take_averages: bool = False

    def with_options(self, **changes: object) -> "Request":
        return replace(self, options=replace(self.options, **changes))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Outcome:
    request: Request
    imported: Imported
    # The project's draft at the time, and what the files make of it. None if they can only be a new store.
    before: Draft
    update: Update | None
    is_update: bool
    # The result: the updated draft, or the new store's.
    draft: Draft
    overview: Overview
    gaps: Gaps
    # The project could already be planned, so the files need only be checked.
    is_routine: bool
    # What the new sales say of the last reset.
    payoff: Note | None = None

    @property
    def questions(self) -> list[Problem]:
        return [question for reading in self._new_layouts for question in reading.questions]

    @property
    def missing(self) -> tuple[str, ...]:
        """The names of the required item columns that hold nothing."""
        return tuple(ITEMS.by_key[need[0]].name for need in ITEM_NEEDS if need[0] in self.gaps.absent)

    @property
    def needs_columns(self) -> bool:
        """A column's meaning is in doubt, or money or sales are missing while an unknown column might hold them."""
        may_hold = any(each.used and each.table == ITEMS.key and each.has_unknown_columns for each in self._new_layouts)
        lacks_basics = not self.gaps.absent.isdisjoint(("sku", "price", "units_sold"))
        return bool(self.questions) or (lacks_basics and may_hold) or self.is_empty

    @property
    def needs_days(self) -> bool:
        """The sales have no dates, and nobody has said what they cover."""
        if self.is_update and self.update is not None and self.update.needs_days is not None:
            return True
        draft = self.imported.draft
        # An item list that has sales in it is undated too. Only our own Store sheet may leave its days unsaid.
        unsaid = (
            not (self.is_update or draft.settings.origins or _is_whole(draft))
            and draft.settings.get("period_days") is None
        )
        has_units = unsaid and any("units_sold" in row.cells for row in draft.items)
        return (self.imported.undated or has_units) and self.request.options.days is None

    @property
    def is_empty(self) -> bool:
        readings = self.imported.readings
        return bool(readings) and not any(reading.used and any(reading.fields) for reading in readings)

    @property
    def is_remembered(self) -> bool:
        return len(self._new_layouts) < len(self.imported.readings)

    @property
    def is_ready_made(self) -> bool:
        """The files are a whole store with our own Store or Shelves sheet, and raise no question."""
        imported = self.imported
        asks = self.questions or any(not doubt.answered for doubt in imported.doubts)
        fails = any(problem.severity == "error" for problem in imported.problems)
        return _is_whole(imported.draft) and not (self.is_update or asks or fails or self.missing or self.needs_days)

    @property
    def _new_layouts(self) -> list[TableReading]:
        return [each for each in self.imported.readings if each.layout not in self.request.options.answers]


def work_out(request: Request, before: Draft, should_stop: Callable[[], bool]) -> Outcome:
    imported = assemble(request.books, request.options, should_stop) if request.books else Imported(Draft())
    update = None
    if before != Draft() and not _is_whole(imported.draft):
        update = update_draft(before, imported, request.take_averages)
        if (likely := update.needs_days) is not None and request.options.days is None and update.matched:
            # The wizard shows these days, for the manager to correct or accept.
            return work_out(request.with_options(first_day=likely.first_day, days=likely.days), before, should_stop)
    belongs = update is not None and (update.matched > 0 or not imported.draft.items or not before.items)
    is_update = (update is not None and (belongs if request.into_project is None else request.into_project)) or (
        not request.books
    )
    draft = (update.draft if update else before) if is_update else _as_new_project(imported.draft)
    is_routine = is_update and bool(request.books) and check_draft(before).store is not None
    return Outcome(
        request,
        imported,
        before,
        update,
        is_update,
        draft,
        overview(imported, draft if is_update else None),
        find_gaps(draft),
        is_routine,
        _payoff(draft) if is_routine and draft.history != before.history else None,
    )


def _is_whole(draft: Draft) -> bool:
    return bool(draft.items) and (draft.has_shelves or draft.settings.get("shelf_length_cm") is not None)


def _as_new_project(draft: Draft) -> Draft:
    """A till's files with the window's choices for a new project. A workbook's own Store sheet is left as it is."""
    if draft.settings.origins:
        return draft
    draft = with_settings(draft, {**CAREFUL_SETTINGS, **draft.settings.cells})
    return with_period(draft, 7) if draft.history is not None and draft.history.periods else draft


def _payoff(draft: Draft) -> Note | None:
    from shelfplanner.advice import did_it_pay

    if draft.history is None or not draft.history.resets or (store := check_draft(draft).store) is None:
        return None
    return payoff.note if (payoff := did_it_pay(store)) else None
