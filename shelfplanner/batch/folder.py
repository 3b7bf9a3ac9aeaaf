"""Which files of a folder are stores, and what their outputs are called."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from shelfplanner.errors import InputError
from shelfplanner.files.project_file import is_project

STORE_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv", ".shelfplan")
# What Windows allows in no file's name, and the names that it keeps for devices.
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(?:CON|PRN|AUX|NUL|COM\d|LPT\d)(?:\..*)?", re.IGNORECASE)
_LONGEST_STEM = 60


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


def chain_files(folder: Path) -> list[Path]:
    """The spreadsheets in a folder, to be joined. A file stands for itself. Raises InputError for a project."""
    files = [folder] if folder.is_file() else stores_in(folder)
    if projects := [path for path in files if is_project(path)]:
        raise InputError(f"{projects[0]} is a saved project, which cannot be joined to a chain's files. Move it away.")
    return files


def output_stems(files: Sequence[Path]) -> list[str]:
    """Name each file's outputs so that no two clash: North.csv and north.xlsx would, on Windows."""
    shared = Counter(path.stem.casefold() for path in files)
    return _distinct(
        path.stem if shared[path.stem.casefold()] == 1 else f"{path.stem} ({path.suffix[1:]})" for path in files
    )


def shop_stems(names: Sequence[str]) -> list[str]:
    """Name each shop's outputs after it, as nearly as a file's name allows."""
    stems = (_FORBIDDEN.sub("_", name)[:_LONGEST_STEM].strip(". ") or "_" for name in names)
    return _distinct(f"_{stem}" if _DEVICE.fullmatch(stem) else stem for stem in stems)


def _distinct(stems: Iterable[str]) -> list[str]:
    """The stems, each lengthened until it differs from those before it in more than case."""
    taken: dict[str, str] = {}
    for stem in stems:
        while stem.casefold() in taken:
            stem += "+"
        taken[stem.casefold()] = stem
    return list(taken.values())


def _padded(digits: re.Match[str]) -> str:
    return digits[0].zfill(20)
