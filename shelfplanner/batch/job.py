"""One store of a batch: from its file, or its part of a chain's files, to its plan and pack."""

import hashlib
import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from shelfplanner import __version__
from shelfplanner.batch.chain import Shop
from shelfplanner.batch.outcome import ItemFacings, Outcome, read_facings, read_record, write_record
from shelfplanner.errors import Cancelled, InputError, ShelfplannerError
from shelfplanner.files.plan_workbook import write_plan
from shelfplanner.files.project_file import SUFFIX, is_project, open_project, save_project
from shelfplanner.importing.loading import Imported, ImportOptions, check_imported, read_files
from shelfplanner.plan import Plan
from shelfplanner.project import Project
from shelfplanner.settings import SearchSettings, ShouldStop
from shelfplanner.store.editing import with_settings
from shelfplanner.store.overrides import with_planning
from shelfplanner.store.values import Store

RECORDS = ".finished"

# Printing needs Qt, so the caller brings it. It must pickle, and its repr must show all that changes a pack.
PackWriter = Callable[[Project, Path, ShouldStop], object]


@dataclass(frozen=True)
class Recipe:
    """The settings, reading options and pack writer that every store of a batch shares."""

    write_pack: PackWriter
    settings: SearchSettings = field(default_factory=SearchSettings)
    options: ImportOptions = field(default_factory=ImportOptions)
    # In place of each store's own settings of these names.
    planning: str | None = None
    layout: str | None = None


def waiting(source: Path | Shop) -> Outcome:
    """The outcome of a store that has not been reached."""
    return Outcome(source.files, shop=source.name) if isinstance(source, Shop) else Outcome(source.name)


@dataclass(frozen=True)
class StoreJob:
    """Plans one store and writes its outputs, when called in a worker process."""

    source: Path | Shop
    out: Path
    # What the names of its outputs start with.
    stem: str
    recipe: Recipe

    @property
    def outputs(self) -> tuple[str, str, str]:
        """The names of its project, its workbook and its pack."""
        return f"{self.stem}{SUFFIX}", f"{self.stem}-plan.xlsx", f"{self.stem}.pdf"

    def finished_earlier(self) -> Outcome | None:
        """The outcome of an earlier batch, if the file and the recipe are the same and its outputs are all there."""
        if not all(os.path.isfile(self.out / name) for name in self.outputs):
            return None
        return read_record(self._record, self._key())

    def __call__(self, should_stop: ShouldStop) -> Outcome:
        try:
            return self._plan(should_stop)
        except Cancelled:
            return waiting(self.source)
        except ShelfplannerError as error:
            return self.failed(str(error))

    def failed(self, error: str) -> Outcome:
        """The outcome of a failure, which names any outputs that an earlier batch left."""
        left = [name for name in self.outputs if os.path.isfile(self.out / name)]
        warnings = (f"These files may be out of date: {', '.join(left)}.",) if left else ()
        return replace(waiting(self.source), status="failed", error=error, warnings=warnings)

    def facings(self) -> list[ItemFacings]:
        """The facings of a chain's shop that is finished."""
        return read_facings(self._record)

    @property
    def _record(self) -> Path:
        return self.out / RECORDS / f"{self.stem}.json"

    def _key(self) -> str:
        """A hash of all that decides the outputs: the version, the data and the recipe."""
        recipe = replace(self.recipe, settings=replace(self.recipe.settings, cores=None))
        return hashlib.sha256(ascii((__version__, self.source.name, self._content(), recipe)).encode()).hexdigest()

    def _content(self) -> object:
        if isinstance(self.source, Shop):
            return self.source.digest, sorted(self.source.imported.draft.settings.cells.items())
        try:
            with self.source.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            # Reading it as a store gives the reason.
            return ""

    def _plan(self, should_stop: ShouldStop) -> Outcome:
        """Read, plan and write the store. Its record is written last, so an interrupted job is done again."""
        # Only the workers need the compiler.
        from shelfplanner.planning import optimise

        # Taken first: a file saved while it is being planned must not count as done.
        key = self._key()
        project, store, warnings = self._read(should_stop)
        plan = optimise(store, self.recipe.settings, start=project.plan, should_stop=should_stop)
        if should_stop():
            raise Cancelled
        project = replace(project, plan=plan, settings=replace(self.recipe.settings.lasting(), cores=None))
        saved, workbook, pack = (self.out / name for name in self.outputs)
        self._record.unlink(missing_ok=True)
        self.recipe.write_pack(project, pack, should_stop)
        write_plan(plan, workbook, should_stop=should_stop)
        save_project(project, saved)
        outcome = self._outcome(plan, warnings)
        write_record(self._record, key, outcome, _facings(plan) if isinstance(self.source, Shop) else ())
        return outcome

    def _read(self, should_stop: ShouldStop) -> tuple[Project, Store, list[str]]:
        """Read and check the store, and give its warnings. A store with no name takes its file's."""
        project = Project()
        if isinstance(self.source, Shop):
            imported = self.source.imported
        elif is_project(self.source):
            project = open_project(self.source)
            imported = Imported(project.draft)
        else:
            imported = read_files([self.source], self.recipe.options, should_stop=should_stop)
        draft = with_planning(imported.draft, self.recipe.planning, self.recipe.layout)
        if isinstance(self.source, Path) and not draft.settings.text("name"):
            # Packs for many stores come off one printer, so each must say whose it is.
            draft = with_settings(draft, {"name": self.source.stem})
        checked = check_imported(replace(imported, draft=draft))
        if checked.store is None:
            raise InputError(checked.problems)
        return replace(project, draft=draft), checked.store, list(map(str, checked.problems))

    def _outcome(self, plan: Plan, warnings: list[str]) -> Outcome:
        store = plan.store
        return replace(
            waiting(self.source),
            status="planned",
            name=store.name,
            currency=store.currency,
            period_days=store.period_days,
            profit=plan.profit,
            current_profit=plan.current_profit,
            upper_bound=plan.upper_bound,
            gap=plan.gap,
            items=len(store.items),
            items_stocked=int((plan.facings > 0).sum()),
            items_changed=None if plan.today is None else plan.changes.count,
            width_cm=plan.width_mm / 10,
            shelf_length_cm=store.shelf_length_mm / 10,
            shelf_used=plan.used_mm / plan.fitted_store.shelf_length_mm,
            warnings=tuple(dict.fromkeys([*warnings, *plan.warnings])),
            outputs=self.outputs,
        )


def _facings(plan: Plan) -> list[ItemFacings]:
    pairs = zip(plan.store.items, plan.facings.tolist(), strict=True)
    return [ItemFacings(item.sku, item.name, item.category, facings) for item, facings in pairs]
