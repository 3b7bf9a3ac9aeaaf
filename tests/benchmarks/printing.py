"""The pack and the Excel export against a default optimisation: `python -m tests.benchmarks.printing`."""

import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np

from shelfplanner import optimise
from shelfplanner.demand.model import build_model
from shelfplanner.files.plan_workbook import write_plan
from shelfplanner.plan import Plan
from tests.helpers.large_store import large_store
from ui.reports.pack import PackOptions, write_pdf
from ui.system.offscreen import start_offscreen_qt

ROUNDS = 5
SUPERMARKET = 26


def repeated(plan, times):
    """Copies of the store side by side. Every name and code differs, so that no cache helps."""
    store, copies = plan.store, range(times)

    def renamed(values, *fields):
        return tuple(
            replace(value, **{field: f"{n}{getattr(value, field)}" for field in fields if getattr(value, field)})
            for n in copies
            for value in values
        )

    items = renamed(store.items, "sku", "name", "category")
    large = replace(
        store,
        items=tuple(replace(item, barcode=ean13(n)) for n, item in enumerate(items)),
        categories=renamed(store.categories, "name"),
        boards=renamed(store.boards, "aisle", "category"),
        positions=renamed(store.positions, "sku", "aisle"),
        links=renamed(store.links, "from_sku", "to_sku"),
        shelf_length_mm=store.shelf_length_mm * times,
    )
    return Plan(build_model(large), np.tile(plan.facings, times), renamed(plan.placements, "sku", "aisle"))


def ean13(number):
    digits = f"2{number:011}"
    return digits + str(-sum(int(digit) * (1, 3)[place % 2] for place, digit in enumerate(digits)) % 10)


def timed(work):
    clock, processor = time.perf_counter(), time.process_time()
    work()
    return time.process_time() - processor, time.perf_counter() - clock


def stoppable_pack(plan, path, options):
    """Its pages, its processor time, and the longest that a Stop would have waited."""
    asked = [time.process_time()]
    pages = write_pdf(plan, path, options, should_stop=lambda: asked.append(time.process_time()))
    asked.append(time.process_time())
    return pages, asked[-1] - asked[0], np.diff(asked).max()


def main():
    start_offscreen_qt()
    store = large_store()
    plan = optimise(store)
    large = repeated(plan, 10)
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "pack.pdf")
        for name, each in (("large store", plan), ("ten times", large)):
            print(f"{name}: {write_pdf(each, path)} pages, {path.stat().st_size / 1e6:.2f} MB")
        works = {
            "default optimisation": lambda: optimise(store),
            "pack": lambda: write_pdf(replace(plan), path),
            "pack at ten times": lambda: write_pdf(replace(large), path),
            "Excel export": lambda: write_plan(replace(plan), path.with_suffix(".xlsx")),
        }
        # Interleaved, so that a change in the machine's load touches them all.
        rounds = [[timed(work) for work in works.values()] for _ in range(ROUNDS)]
        supermarket = repeated(plan, SUPERMARKET)
        for name, work_order in (("whole pack", False), ("work order", True)):
            pages, seconds, wait = stoppable_pack(replace(supermarket), path, PackOptions(work_order=work_order))
            print(f"{len(supermarket.facings):,} items, {name}: {pages} pages, {seconds:.1f} s; Stop in {wait:.2f} s")
    for column, name in enumerate(("processor time", "wall clock")):
        search, pack, ten, excel = (median(row[n][column] for row in rounds) for n in range(len(works)))
        print(f"{name}: optimisation {search:.2f} s, pack {pack:.2f} s (× {pack / search:.2f}), ", end="")
        print(f"pack at ten times {ten:.2f} s (× {ten / pack:.1f}), Excel export {excel:.2f} s")
    if sys.platform == "linux":
        from resource import RUSAGE_SELF, getrusage

        print(f"peak memory: {getrusage(RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
