"""Twenty stores against one, through the command: `python -m tests.benchmarks.batch`. Not for Windows."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from shelfplanner.files.workbook import write_workbook
from shelfplanner.store.draft import draft_of
from tests.helpers.large_store import large_store

# One store is timed on both sides of the long run, so that a change in the machine's load shows.
RUNS = (1, 4, 20, 1, 1)


def measure(folder, out):
    """Seconds on the clock, seconds of processor time in all processes, and the peak megabytes of the largest."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "ui", "batch", folder, "--out", out]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0 and len(list(out.glob("*.pdf"))) == len(list(folder.iterdir()))
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch)
        for count in set(RUNS):
            (root / f"{count}").mkdir()
            for seed in range(1, count + 1):
                write_workbook(draft_of(large_store(seed)), root / f"{count}" / f"Store {seed}.xlsx")
        measure(root / "1", root / "to compile the kernels")
        figures = [(count, measure(root / f"{count}", root / f"run {run}")) for run, count in enumerate(RUNS)]
    one = [median(row[column] for count, row in figures if count == 1) for column in range(3)]
    print("stores   clock (× one)   processor (× one)   largest process")
    for count, (clock, processor, peak) in figures:
        times = f"{clock:6.1f} s ({clock / one[0]:4.1f}) {processor:10.1f} s ({processor / one[1]:4.1f})"
        print(f"{count:6} {times} {peak:14.0f} MB")


if __name__ == "__main__":
    main()
