"""Plans every store of a folder, or every shop of a chain, on all cores."""

import logging
import os
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from shelfplanner.atomic_write import probe_folder
from shelfplanner.batch.chain import Shop
from shelfplanner.batch.folder import output_stems, shop_stems, stores_in
from shelfplanner.batch.job import RECORDS, Recipe, StoreJob, waiting
from shelfplanner.batch.outcome import Outcome
from shelfplanner.batch.summary import write_summary
from shelfplanner.batch.workers import Crash, run_jobs
from shelfplanner.errors import InputError
from shelfplanner.settings import ShouldStop

log = logging.getLogger(__name__)

SUMMARY = "summary.xlsx"


@dataclass(frozen=True)
class Batch:
    """Every store's outcome so far, in the folder's order."""

    stores: tuple[Outcome, ...]

    def count(self, *statuses: str) -> int:
        return sum(store.status in statuses for store in self.stores)

    @property
    def fraction(self) -> float:
        return 1 - self.count("waiting") / len(self.stores)


def run_batch(
    folder: Path,
    out: Path,
    recipe: Recipe,
    on_progress: Callable[[Batch], object] = lambda batch: None,
    should_stop: ShouldStop = lambda: False,
) -> Batch:
    """Plan each store in `folder`, and write the plans and a summary to `out`.

    Stores finished by an earlier call are passed over. The summary is written even when the batch is stopped.
    """
    files = stores_in(folder)
    _prepare(folder, out)
    jobs = [StoreJob(file, out, stem, recipe) for file, stem in zip(files, output_stems(files), strict=True)]
    batch = _run(jobs, recipe, on_progress, should_stop)
    write_summary(batch.stores, out / SUMMARY)
    return batch


def run_chain(
    shops: Sequence[Shop],
    folder: Path | None,
    out: Path,
    recipe: Recipe,
    on_progress: Callable[[Batch], object] = lambda batch: None,
    should_stop: ShouldStop = lambda: False,
) -> Batch:
    """Plan each shop of a chain whose files are in `folder`, as `run_batch` does. The summary gets their facings."""
    _prepare(folder, out)
    stems = shop_stems([shop.name for shop in shops])
    jobs = [StoreJob(shop, out, stem, recipe) for shop, stem in zip(shops, stems, strict=True)]
    batch = _run(jobs, recipe, on_progress, should_stop)
    pairs = zip(jobs, batch.stores, strict=True)
    facings = {store.label: job.facings() if store.outputs else [] for job, store in pairs}
    write_summary(batch.stores, out / SUMMARY, facings)
    return batch


def _run(
    jobs: Sequence[StoreJob], recipe: Recipe, on_progress: Callable[[Batch], object], should_stop: ShouldStop
) -> Batch:
    """Run the jobs that no earlier batch finished, sharing the cores among them."""
    outcomes = [job.finished_earlier() or waiting(job.source) for job in jobs]
    on_progress(Batch(tuple(outcomes)))
    open_places = [place for place, outcome in enumerate(outcomes) if outcome.status == "waiting"]
    cores = recipe.settings.cores or _cores()
    cores_each = max(1, cores // max(1, len(open_places)))
    shared = replace(recipe, settings=replace(recipe.settings, cores=cores_each))
    open_jobs = [replace(jobs[place], recipe=shared) for place in open_places]
    with closing(run_jobs(open_jobs, cores, should_stop)) as results:
        for index, result in results:
            place = open_places[index]
            outcomes[place] = _crashed(jobs[place], result) if isinstance(result, Crash) else result
            on_progress(Batch(tuple(outcomes)))
    return Batch(tuple(outcomes))


def _prepare(folder: Path | None, out: Path) -> None:
    """Create the output folder. Raises InputError if it is the stores' own, or cannot be written to."""
    try:
        if folder is not None and out.exists() and out.samefile(folder):
            raise InputError(
                f"The plans cannot go into {folder} itself, where they would be taken for stores. "
                f"Choose another folder, such as {folder / 'Plans'}."
            )
        (out / RECORDS).mkdir(parents=True, exist_ok=True)
        probe_folder(out)
    except OSError as error:
        raise InputError(f"{out} cannot be written to: {error.strerror}. Choose another folder.") from error


def _crashed(job: StoreJob, crash: Crash) -> Outcome:
    """Log a job's crash, and give it as a failed outcome."""
    log.error("Planning %s failed: %s\n%s", job.source.name, crash.reason, crash.details)
    return job.failed(f"Something unexpected went wrong ({crash.reason}). Open this store on its own to see more.")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
