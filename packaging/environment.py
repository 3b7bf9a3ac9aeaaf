"""Makes the checkout's virtual environment. It needs nothing but Python itself."""

import hashlib
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def set_up(*extras: str) -> None:
    """Install the project and these extras of pyproject.toml. Does nothing, and needs no network, the second time."""
    if not _works():
        if importlib.util.find_spec("ensurepip") is None:
            sys.exit(
                "This Python cannot make virtual environments. Run this first:\n\n    sudo apt-get install python3-venv"
            )
        print(f"Making {VENV}", flush=True)
        for mark in VENV.glob("installed-*"):
            mark.unlink()
        run(sys.executable, "-m", "venv", VENV)
    stamp = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    marks = [VENV / f"installed-{name}" for name in ("program", *extras)]
    if all(mark.exists() and mark.read_text() == stamp for mark in marks):
        return
    print("Installing the libraries. This happens once, and takes a few minutes.", flush=True)
    run(PYTHON, "-m", "pip", "install", "--quiet", "--editable", f".[{','.join(extras)}]" if extras else ".")
    for mark in marks:
        mark.write_text(stamp)


def run(*command: object) -> None:
    """Run a step in the checkout, and end the script if it fails."""
    words = [str(word) for word in command]
    if status := subprocess.call(words, cwd=ROOT):
        sys.exit(f"This step failed with status {status}, for the reason given above:\n    {' '.join(words)}")


def _works() -> bool:
    """Not so if making it was interrupted, or its Python has since been removed."""
    try:
        return subprocess.call([PYTHON, "-c", "import pip"], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False
