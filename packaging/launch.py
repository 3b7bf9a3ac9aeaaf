"""The entry point of both frozen programs."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    # The shipped kernels were compiled for any x86-64 processor, and are found only when numba asks for the same.
    os.environ.update(NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
    multiprocessing.freeze_support()

    from ui.cli import main

    sys.exit(main())
