"""What some files would do to the open project. It is worked out in a task, and then shown."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from shelfplanner.importing.assembling import Imported, assemble
from shelfplanner.importing.cells.grid import Book
from shelfplanner.importing.confirming import needs_confirming
from shelfplanner.importing.dictionary import folded
from shelfplanner.importing.loading import kept_shop
from shelfplanner.importing.options import Doubt, ImportOptions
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
    def to_confirm(self) -> list[str]:
        """The layouts that the manager must look at: the new ones, and those that raise a new doubt."""
        known = self.request.options.answers
        layouts = (
            reading.layout
            for reading in self.imported.readings
            if (reading.layout not in known and needs_confirming(reading))
            or any(not doubt.answered for doubt in self.doubts_about(reading.layout))
        )
        return list(dict.fromkeys(layouts))

    def doubts_about(self, layout: str) -> list[Doubt]:
        """The doubts whose answers hold for every file of a layout, and so are confirmed with it."""
        own = (doubt for doubt in self.imported.doubts if doubt.key.startswith(f"{layout}:"))
        return [doubt for doubt in own if doubt.lasting and doubt.choices]

    @property
    def shop(self) -> str | None:
        """The one shop whose rows were kept, where the files hold several."""
        return kept_shop(self.imported)

    @property
    def missing(self) -> tuple[str, ...]:
        """The names of the required item columns that hold nothing."""
        return tuple(ITEMS.by_key[need[0]].name for need in ITEM_NEEDS if need[0] in self.gaps.absent)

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
    def is_ready_made(self) -> bool:
        """The files are a whole store with our own Store or Shelves sheet, and raise no question."""
        imported = self.imported
        to_confirm = self.to_confirm
        is_new = any(each.layout in to_confirm and (each.questions or not each.is_clean) for each in imported.readings)
        asks = is_new or any(not doubt.answered for doubt in imported.doubts)
        fails = any(problem.severity == "error" for problem in imported.problems)
        return _is_whole(imported.draft) and not (self.is_update or asks or fails or self.missing or self.needs_days)


def first_outcome(request: Request, before: Draft, should_stop: Callable[[], bool]) -> Outcome:
    """Work out newly opened files. Of a chain's shops, the open project's own outranks the one chosen last time."""
    outcome = work_out(request, before, should_stop)
    name = folded(before.settings.text("name"))
    own = next((shop for shop in outcome.imported.shops if folded(shop) == name), None)
    if own is None:
        return outcome
    answers = {doubt.key: own for doubt in outcome.imported.doubts if doubt.topic == "shop"}
    if answers.items() <= request.options.choices.items():
        return outcome
    return work_out(request.with_options(choices={**request.options.choices, **answers}), before, should_stop)


def work_out(request: Request, before: Draft, should_stop: Callable[[], bool]) -> Outcome:
    imported = assemble(request.books, request.options, should_stop) if request.books else Imported(Draft())
    update = None
    if before != Draft() and not _is_whole(imported.draft):
        update = update_draft(before, imported, request.take_averages, request.options)
        if (likely := update.needs_days) is not None and request.options.days is None and update.matched:
            # The wizard shows these days, for the manager to correct or accept.
            return work_out(request.with_options(first_day=likely.first_day, days=likely.days), before, should_stop)
    belongs = update is not None and (update.matched > 0 or not imported.draft.items or not before.items)
    is_update = (update is not None and (belongs if request.into_project is None else request.into_project)) or (
        not request.books
    )
    draft = (update.draft if update else before) if is_update else as_new_project(imported.draft, kept_shop(imported))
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


def as_new_project(draft: Draft, shop: str | None = None) -> Draft:
    """A till's files with the window's choices for a new project. What a Store sheet states is left as it is."""
    if shop is not None:
        draft = with_settings(draft, {"name": shop})
    if not draft.settings.origins:
        draft = with_settings(draft, {**CAREFUL_SETTINGS, **draft.settings.cells})
    states_period = any("period_days" in origin.letters for origin in draft.settings.origins)
    has_sales = draft.history is not None and bool(draft.history.periods)
    return with_period(draft, 7) if has_sales and not states_period else draft


def _payoff(draft: Draft) -> Note | None:
    from shelfplanner.advice import did_it_pay

    if draft.history is None or not draft.history.resets or (store := check_draft(draft).store) is None:
        return None
    return payoff.note if (payoff := did_it_pay(store)) else None
