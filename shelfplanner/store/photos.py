"""Find the pack photo that belongs to each item, by the files' names."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PureWindowsPath

from shelfplanner.store.codes import Catalogue
from shelfplanner.store.draft import Draft

# Pictures that usually cannot be read, such as an iPhone's. They count as photos, so that the user is told what to do.
_UNREADABLE = (".heic", ".heif", ".avif")
PHOTO_SUFFIXES = (".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".bmp", ".gif", ".webp", ".tif", ".tiff", *_UNREADABLE)
# What suppliers and Explorer put after the code: "5012345_front", "5012345 (2)", "5012345-1".
_AFTER_CODE = re.compile(r"[ _\-(.]")


def are_photos(paths: Iterable[Path]) -> bool:
    """Whether more than half of the dropped files are pictures, or folders that hold some."""
    paths = list(paths)
    return 2 * len(other_files(paths)) < len(paths)


def other_files(paths: Iterable[Path]) -> list[Path]:
    """Those that are neither pictures nor folders that hold some."""
    return [path for path in paths if not any(photo_files([path]))]


def is_photo_of_bay(draft: Draft, paths: Sequence[Path]) -> bool:
    """Whether dropped files are one picture that is named after no item, in a shop that has been scanned."""
    if len(paths) != 1 or not draft.positions:
        return False
    is_picture = paths[0].suffix.lower() in PHOTO_SUFFIXES
    return is_picture and not match_photos(draft, paths)[0]


def photo_files(paths: Iterable[Path]) -> Iterator[Path]:
    """These pictures, and those in these folders at any depth."""
    for path in paths:
        for file in path.rglob("*") if path.is_dir() else (path,):
            if file.suffix.lower() in PHOTO_SUFFIXES and not file.name.startswith("."):
                yield file


def match_photos(draft: Draft, files: Iterable[Path]) -> tuple[dict[str, Path], list[Path]]:
    """A file for each SKU that has one, and the files that are no item's.

    A file is named by SKU, by barcode or as under Image. Of several, the readable one with the plainest name wins.
    """
    catalogue = Catalogue(draft)
    named: dict[str, list[str]] = {}
    for row in draft.items:
        named.setdefault(PureWindowsPath(row.text("image")).name.casefold(), []).append(row.text("sku"))
    found: dict[str, Path] = {}
    unmatched = []
    for file in sorted(files, key=lambda file: (file.suffix.lower() in _UNREADABLE, len(file.stem), file)):
        stem = file.stem
        codes = [stem, *(stem[: cut.start()] for cut in reversed(list(_AFTER_CODE.finditer(stem))))]
        sku = next(filter(None, map(catalogue.sku_of, codes)), None)
        skus = named.get(file.name.casefold()) or ([sku] if sku else [])
        for each in skus:
            found.setdefault(each, file)
        if not skus:
            unmatched.append(file)
    return found, unmatched


def linked_photo(name: str, folder: Path | None) -> Path | None:
    """The file that an Image cell names, if it is there."""
    name = name.replace("\\", "/")
    # A workbook from outside must not make this PC call a server, unless it was itself opened from there.
    if "://" in name or (name.startswith("//") and (folder is None or Path(name).anchor != folder.anchor)):
        return None
    path = Path(name) if folder is None else folder / name
    try:
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None
