"""A first fresh layout and a first reset of the large test store with nothing cached, against another checkout.

python -m tests.benchmarks.first_run [OTHER_CHECKOUT]

Both checkouts run with this Python and its libraries. Run it on an idle machine: compiling uses several cores.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.helpers.large_store import large_workbook

ROOT = Path(__file__).parents[2]
# Only what release 2 had, too.
PLAN_TWICE = """
import sys
import time
from dataclasses import replace
from shelfplanner import SearchSettings, load_store, optimise

# Literal, so that the reset rearranges the shelves and needs its own kernels.
store = replace(load_store(sys.argv[1]), planning="literal")
began = time.perf_counter()
plan = optimise(store)
laid_out = time.perf_counter()
items = tuple(
    replace(item, current_facings=facings, price=item.price * (1 + number % 3 / 10))
    for number, (item, facings) in enumerate(zip(plan.store.items, plan.facings.tolist()))
)
optimise(replace(plan.store, items=items, positions=plan.placements), SearchSettings(hours=4))
print(f"layout {laid_out - began:.1f} s, reset {time.perf_counter() - laid_out:.1f} s", end="")
"""


def measure(checkout, cache, label):
    """Print and return the seconds by the clock. Windows does not report the CPU time of children."""
    environment = {**os.environ, "SHELFPLANNER_KERNELS": cache, "PYTHONPATH": str(checkout)}
    command = [sys.executable, "-c", PLAN_TWICE, large_workbook(Path(cache))]
    before = os.times()
    began = time.perf_counter()
    parts = subprocess.check_output(command, cwd=checkout, env=environment, text=True)
    seconds = time.perf_counter() - began
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    print(f"{checkout}, {label}: {seconds:.1f} s ({parts}); CPU {cpu:.1f} s", flush=True)
    return seconds


def first_and_second_run(checkout):
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache:
        return measure(checkout, cache, "first run"), measure(checkout, cache, "second run")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?", type=Path, help="a checkout to compare with")
    other = parser.parse_args().other
    first, second = first_and_second_run(ROOT)
    if other:
        other_first, other_second = first_and_second_run(other.resolve())
        print(f"Ratio by the clock: first run {first / other_first:.2f}, second run {second / other_second:.2f}")


if __name__ == "__main__":
    main()
