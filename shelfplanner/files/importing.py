"""From the user's files to a draft."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import openpyxl
from openpyxl.utils import get_column_letter

from shelfplanner.errors import Problem
from shelfplanner.store.build import build_store
from shelfplanner.store.columns import SETTINGS, TABLES
from shelfplanner.store.draft import Draft, Origin, Row
from shelfplanner.store.values import Store


@dataclass(frozen=True)
class ImportOptions:
    shelf_length_cm: float | None = None
    # mm, cm, m or in: for lengths whose header names no unit.
    unit: str | None = None
    # Their header to our column's header.
    mapping: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Imported:
    draft: Draft
    # What the reading itself found. `check_draft` finds the rest.
    problems: tuple[Problem, ...] = ()


def read_files(paths: Sequence[str | Path], options: ImportOptions | None = None) -> Imported:
    draft = Draft()
    for path in map(Path, paths):
        book = openpyxl.load_workbook(path, read_only=True, data_only=True)
        for table in TABLES.values():
            if table.sheet not in book:
                continue
            keys = {column.header: column.key for column in table.columns}
            head, *body = book[table.sheet].values
            if table is SETTINGS:
                head, *body = zip(*body, strict=True)
            letters = {keys[str(name)]: get_column_letter(n) for n, name in enumerate(head, 1)}
            rows = [
                Row({}, (Origin(path.name, table.sheet, number, letters),)).with_cells(
                    dict(zip(letters, cells, strict=False))  # type: ignore[arg-type]
                )
                for number, cells in enumerate(body, 2)
            ]
            draft = draft.with_rows(table.key, rows)
        book.close()
    if options and options.shelf_length_cm:
        draft = draft.with_rows("settings", [draft.settings.with_cells({"shelf_length_cm": options.shelf_length_cm})])
    return Imported(draft)


def load_store(*paths: str | Path, options: ImportOptions | None = None) -> Store:
    """The store in these spreadsheets. Raises InputError with every problem found."""
    return build_store(read_files(paths, options).draft)
