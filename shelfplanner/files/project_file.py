"""The project file: a zip archive of two JSON documents, described in docs/reference/project-file.md."""

import io
import json
import zipfile
from collections.abc import Iterator
from pathlib import Path

from shelfplanner import __version__
from shelfplanner.atomic_write import replacing
from shelfplanner.errors import InputError, Problem
from shelfplanner.project import Project

SUFFIX = ".shelfplan"
FORMAT = "Shelfplanner project"
VERSION = 3

_LABEL, _CONTENT = "format.json", "project.json"
_MOST_BYTES = 2**30
_ROWS_AT_ONCE = 500


def _refusal(path: str | Path, message: str) -> InputError:
    return InputError([Problem("error", message, Path(path).name)])


def is_project(path: str | Path) -> bool:
    return Path(path).suffix.lower() == SUFFIX


def save_project(project: Project, path: str | Path) -> None:
    """Raises SaveError, leaving any earlier file whole."""
    # Here and below, a late import keeps numpy out of the window's start.
    from shelfplanner.files.project_json import project_to_json

    content = project_to_json(project)
    with replacing(path) as beside, zipfile.ZipFile(beside, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr(_LABEL, json.dumps({"format": FORMAT, "version": VERSION, "written_by": __version__}))
        with archive.open(_CONTENT, "w") as member:
            for piece in _pieces(content):
                member.write(piece.encode("ascii"))


def open_project(path: str | Path) -> Project:
    """Raises InputError for a file that is missing, damaged or from a newer version."""
    from shelfplanner.files.json_codec import UnknownName
    from shelfplanner.files.migrations import READERS

    newer = "This project was saved by a newer Shelfplanner ({}). Install the newer version to open it."
    try:
        with zipfile.ZipFile(io.BytesIO(_read(Path(path)))) as archive:
            if _LABEL not in archive.namelist() or (label := _member(archive, _LABEL, path))["format"] != FORMAT:
                message = "This is not a Shelfplanner project. If it is a spreadsheet, give it back its own ending."
                raise _refusal(path, message)
            if label["version"] > VERSION:
                raise _refusal(path, newer.format(f"its format is {label['version']}; this reads {VERSION}"))
            return READERS[label["version"]](_member(archive, _CONTENT, path))
    except InputError:
        raise
    except UnknownName as error:
        raise _refusal(path, newer.format(f"it holds “{error}”, which this one does not know")) from error
    except MemoryError as error:
        raise _refusal(path, "There is too little memory to open this project. Close other programs.") from error
    # Damage can surface as almost any error of zipfile, zlib, json or numpy.
    except Exception as error:
        raise _refusal(
            path,
            "This project is damaged or incomplete, and has been left as it is. "
            "Open an earlier copy, or start again from the spreadsheets.",
        ) from error


def _read(path: Path) -> bytes:
    """All at once, so that the file is never held open."""
    try:
        if path.is_dir():
            raise _refusal(path, "This is a folder. Choose a project file.")
        if path.stat().st_size > _MOST_BYTES:
            raise _refusal(path, "At over 1 GB, this is too large to be a project. Choose another file.")
        return path.read_bytes()
    except FileNotFoundError as error:
        raise _refusal(path, f"There is no such file in {path.parent}. Check its name.") from error
    except OSError as error:
        message = f"The file could not be read: {error.strerror}. Close it in other programs, or copy it to this PC."
        raise _refusal(path, message) from error


def _member(archive: zipfile.ZipFile, name: str, path: str | Path) -> dict:
    if (size := archive.getinfo(name).file_size) > _MOST_BYTES:
        raise _refusal(path, "This unpacks to over 1 GB, too much for a project. Open an earlier copy.")
    with archive.open(name) as member:
        # One byte more reaches the end, where the checksum is compared.
        return json.loads(member.read(size + 1))


def _pieces(value: object) -> Iterator[str]:
    """JSON in short pieces: one long call to `dumps` would hold the GIL, and freeze the window."""
    if isinstance(value, dict) and value:
        for index, (key, each) in enumerate(value.items()):
            yield f"{',' if index else '{'}{json.dumps(key)}:"
            yield from _pieces(each)
        yield "}"
    elif isinstance(value, list) and len(value) > _ROWS_AT_ONCE:
        for start in range(0, len(value), _ROWS_AT_ONCE):
            yield ("," if start else "[") + _dumps(value[start : start + _ROWS_AT_ONCE])[1:-1]
        yield "]"
    else:
        yield _dumps(value)


def _dumps(value: object) -> str:
    # The only strangers are numpy's numbers.
    return json.dumps(value, separators=(",", ":"), default=lambda number: number.item())
