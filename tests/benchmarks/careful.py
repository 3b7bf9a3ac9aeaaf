"""What a history costs, in time and memory: `python -m tests.benchmarks.careful`. Not for Windows.

The stores are copies of the synthetic `study`, with two years of Poisson sales. Times are processor time.
"""

import resource
import tempfile
import time
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from shelfplanner import load_store, optimise, remove_report, this_month, update
from shelfplanner.files.project_file import open_project, save_project
from shelfplanner.project import Project
from shelfplanner.store.draft import draft_of
from shelfplanner.store.history import History
from shelfplanner.store.reports import Report
from tests.benchmarks.layout import times_larger
from tests.helpers.resets import weekly_history
from tests.helpers.shared_files import SHARED_DATA

WEEKS = 104


def seconds(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def with_history(study, times):
    store, chance = times_larger(study, times), np.random.default_rng(1)
    store = replace(store, boards=(), links=(), shelf_length_mm=times * study.shelf_length_mm)
    means = np.array([item.base_demand * item.current_facings**0.17 for item in store.items])
    units = chance.poisson(means[:, None], (len(means), WEEKS)).astype(np.float32)
    items = tuple(
        replace(item, base_demand=None, units_sold=mean) if item.current_facings else item
        for item, mean in zip(store.items, units.mean(1).tolist(), strict=True)
    )
    return replace(store, items=items, history=monthly_reports(items, units, chance))


def monthly_reports(items, units, chance):
    """A report for every four weeks, with all that a till can give: takings, offers and the days of sale."""
    weeks = weekly_history([item.sku for item in items], units)
    prices = np.array([[item.price] for item in items], np.float32)
    reports = []
    for number, first in enumerate(range(0, WEEKS, 4), 1):
        own = units[:, first : first + 4].copy()
        sold_on = chance.random((*own.shape, 7)) > np.exp(-own / 7)[:, :, None]
        days = np.packbits(sold_on, axis=2, bitorder="little")[:, :, 0] | (own > 0) * ~sold_on.any(axis=2)
        figures = {"takings": own * prices, "offer_units": own * (chance.random(own.shape) < 0.03), "sale_days": days}
        reports.append(
            Report(weeks.skus, weeks.periods[first : first + 4], own, number, "sales.csv", number, **figures)
        )
    return History.of(reports)


def planning(store):
    careful = replace(store, planning="careful")
    literal_seconds, careful_seconds = seconds(lambda: optimise(store)), seconds(lambda: optimise(careful).gain_range)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"| {len(store.items):,} | {literal_seconds:.2f} s | {careful_seconds / literal_seconds:.2f} | {peak} MB |")


def updating(store, folder):
    """A file of 28 days, for a tenth of the items and for all."""
    days = [date.fromordinal(store.history.end + day) for day in range(28)]
    for items in (store.items[: len(store.items) // 10], store.items):
        rows = [f"{day},{item.sku},2\n" for day in days for item in items if item.current_facings]
        (folder / "month.csv").write_text("Date,SKU,Units sold\n" + "".join(rows))
        taken = seconds(lambda: update(store, folder / "month.csv"))
        print(f"Updating {len(store.items):,} items from {len(rows):,} rows takes {taken:.2f} s.")


def keeping(store, folder):
    """What else a month asks of the history."""
    path = folder / "shop.shelfplan"
    for name, work in (
        ("This month's list", lambda: this_month(store)),
        ("Removing a report", lambda: remove_report(store, WEEKS // 4)),
        ("Saving", lambda: save_project(Project(draft_of(store)), path)),
        ("Opening", lambda: open_project(path)),
    ):
        print(f"{name} takes {seconds(work):.2f} s.")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"The file has {path.stat().st_size / 2**20:.0f} MB. Memory has peaked at {peak} MB.")


def main():
    study = load_store(SHARED_DATA / "stores" / "study-today.xlsx")
    study = replace(study, positions=())
    optimise(replace(with_history(study, 1), planning="careful"))
    print("| items | literal | careful ÷ literal | peak memory |")
    for times in (1, 27):
        planning(with_history(study, times))
    with tempfile.TemporaryDirectory() as folder:
        for times in (3, 27):
            updating(with_history(study, times), Path(folder))
        keeping(with_history(study, 27), Path(folder))


if __name__ == "__main__":
    main()
