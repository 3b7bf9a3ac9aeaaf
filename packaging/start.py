"""Sets Shelfplanner up in this checkout and opens the example store, or runs the tests."""

import argparse
import subprocess
import sys

import system_libraries
from environment import PYTHON, ROOT, set_up

# The pinned numpy and scipy have wheels for no others.
OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 14)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="With --test, other arguments go to pytest.")
    task = parser.add_mutually_exclusive_group()
    task.add_argument("--test", action="store_true", help="set up, then run the tests")
    task.add_argument("--develop", action="store_true", help="only set up, with the tools for tests and checks")
    args, others = parser.parse_known_args()
    if others and not args.test:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    if not OLDEST_PYTHON <= sys.version_info[:2] <= NEWEST_PYTHON or sys.maxsize < 2**32:
        versions = "{}.{} to {}.{}".format(*OLDEST_PYTHON, *NEWEST_PYTHON)
        sys.exit(f"Shelfplanner needs 64-bit Python {versions}, from python.org. This is {sys.version}.")
    system_libraries.provide(window=not args.test)
    if args.develop:
        set_up("test", "lint")
        return 0
    if args.test:
        set_up("test")
        # Each worker compiles kernels for itself at first, so more than a few only cost memory.
        return subprocess.call([PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *others], cwd=ROOT)
    set_up()
    return subprocess.call([PYTHON.with_stem("shelfplanner"), ROOT / "resources" / "example.xlsx"])


if __name__ == "__main__":
    sys.exit(main())
