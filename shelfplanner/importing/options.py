"""What the user has said about how to read their files, and what they may be asked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from shelfplanner.errors import Problem

NOT_USED = "Not used"
# What a row below the header can be, with the words that the user chooses by.
ROW_ROLES = {
    "data": "Items or their sales",
    "total": "Subtotals",
    "category": "Headings that name a category",
    "item": "Headings that name the item",
    "shop": "Headings that name a store",
    "date": "Headings that give the day",
    "remark": NOT_USED,
}


def is_not_used(name: str) -> bool:
    """Tells whether the right side of a mapping leaves its column out."""
    return name.strip().casefold() in ("", NOT_USED.casefold())


@dataclass(frozen=True)
class Answer:
    """The user's answer for one layout of headers."""

    # A field for each column, or "" for one that is not used.
    fields: tuple[str, ...]
    unit: str | None = None
    # For numbers such as 1.234, where nothing in the table tells.
    decimal_mark: str | None = None


class Choice(NamedTuple):
    value: str
    label: str


@dataclass(frozen=True)
class Doubt:
    """Figures that make little sense as they stand: the likely cause, and the ways to read them."""

    # The table's layout, a colon and the topic. `ImportOptions.choices` answers under it.
    key: str
    text: str
    # The same with its place, the reading in force and the command's flag. It is reported unless `answered`.
    problem: Problem
    # Empty where only other columns or another file can help.
    choices: tuple[Choice, ...] = ()
    # The value of the choice in force.
    chosen: str = ""
    answered: bool = False
    # Whether the answer also holds for the next file of this layout.
    lasting: bool = True

    @property
    def topic(self) -> str:
        return self.key.partition(":")[2]


@dataclass(frozen=True)
class ImportOptions:
    shelf_length_cm: float | None = None
    # mm, cm, m or in: for lengths whose header names no unit.
    unit: str | None = None
    # Their header to our column's header.
    mapping: Mapping[str, str] = field(default_factory=dict)
    # By `DetectedTable.layout`.
    answers: Mapping[str, Answer] = field(default_factory=dict)
    # By file and sheet: whether to read a table, where the user has overruled the reader.
    used: Mapping[tuple[str, str | None], bool] = field(default_factory=dict)
    # A choice's value by `Doubt.key`, or by `Doubt.topic` for every table.
    choices: Mapping[str, str] = field(default_factory=dict)
    # What a sales report without dates covers.
    first_day: date | None = None
    days: int | None = None
    # Keeps only this shop's rows, and those that name none, in every table that has a Store column.
    shop: str | None = None
    # For an update: the id of the sales report whose place these sales take.
    replaces: int | None = None
    # For an update: whether an item that the sales do not list sold nothing. None: judge from its history.
    complete: bool | None = None
