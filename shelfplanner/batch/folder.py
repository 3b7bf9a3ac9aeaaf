"""Which files of a folder are stores, and what their outputs are called."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from shelfplanner.errors import InputError

STORE_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".shelfplan")


def stores_in(folder: Path) -> list[Path]:
    """The stores' files in a folder, in Explorer's order: 2 before 10. Raises InputError if there are none."""
    try:
        # Excel's lock files start with ~$, and LibreOffice's and macOS's own with a dot.
        files = [
            path
            for path in folder.iterdir()
            if path.suffix.lower() in STORE_SUFFIXES and not path.name.startswith(("~$", ".")) and not path.is_dir()
        ]
    except OSError as error:
        raise InputError(
            f"{folder} cannot be read as a folder: {error.strerror}. Choose the folder that holds the stores."
        ) from error
    if not files:
        raise InputError(
            f"{folder} holds no stores. Choose a folder with one file for each store ({', '.join(STORE_SUFFIXES)})."
        )
    return sorted(files, key=lambda path: (re.sub(r"\d+", _padded, path.stem.casefold()), path.name))


def output_stems(files: Sequence[Path]) -> list[str]:
    """Name each file's outputs so that no two clash: North.csv and north.xlsx would, on Windows."""
    shared = Counter(path.stem.casefold() for path in files)
    stems: dict[str, str] = {}
    for path in files:
        stem = path.stem if shared[path.stem.casefold()] == 1 else f"{path.stem} ({path.suffix[1:]})"
        while stem.casefold() in stems:
            stem += "+"
        stems[stem.casefold()] = stem
    return list(stems.values())


def _padded(digits: re.Match[str]) -> str:
    return digits[0].zfill(20)
