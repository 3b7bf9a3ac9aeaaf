"""Warnings and errors as typed values, worded only where they are shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from math import ceil
from typing import ClassVar, NamedTuple, dataclass_transform
from unicodedata import bidirectional

MM_PER_INCH = 25.4
_ITEMS_NAMED = 5


class ItemRef(NamedTuple):
    """An item that a note is about."""

    sku: str
    name: str = ""

    def __str__(self) -> str:
        # A left-to-right mark ends a Persian or Hebrew name, which would else pull the SKU after it to its left.
        mark = "\u200e" * any(bidirectional(letter) in ("R", "AL") for letter in self.name)
        return f"{self.name}{mark} ({self.sku})" if self.name else self.sku


@dataclass(frozen=True)
class Wording:
    """How notes become text: the unit of length, and the translation of their templates."""

    inches: bool = False
    translate: Callable[[str], str] = str

    def length(self, mm: float) -> str:
        """A length such as "1,250.5 cm" or "492.33 in"."""
        if self.inches:
            # Rounded up, so that a suggested maximum, once typed in, offers the whole millimetre.
            return f"{ceil(round(mm / MM_PER_INCH * 100, 6)) / 100:,.2f}".rstrip("0").removesuffix(".") + " in"
        return f"{mm / 10:,.1f}".removesuffix(".0") + " cm"

    def items(self, items: tuple[ItemRef, ...]) -> str:
        """The first few of these items, and the number of the rest."""
        names = ", ".join(map(str, items[:_ITEMS_NAMED]))
        rest = len(items) - _ITEMS_NAMED
        return self.translate("{names} and {rest:,} more").format(names=names, rest=rest) if rest > 0 else names

    def lines(self, notes: Iterable["Note"]) -> tuple[str, ...]:
        return tuple(note.text(self) for note in notes)


# English and centimetres, as the commands and the public API word things.
PLAIN = Wording()


@dataclass_transform(frozen_default=True)
@dataclass(frozen=True)
class Note:
    """One thing to tell the user. Each kind is a subclass with a template, and a field for each placeholder.

    A field named `…_mm` is worded as a length, one named `items` as a list of `ItemRef`, and one that holds
    another note as that note. Fields named `items` and `category` also link the note to its cells.
    """

    template: ClassVar[str]

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)

    def text(self, wording: Wording = PLAIN) -> str:
        values = {each.name: _worded(each.name, getattr(self, each.name), wording) for each in fields(self)}
        return wording.translate(self.template).format(**values)

    def __str__(self) -> str:
        return self.text()


class TextNote(Note):
    """A note that is text already, such as one read from a saved project."""

    template = "{message}"
    message: str


def _worded(name: str, value: object, wording: Wording) -> object:
    if isinstance(value, Note):
        return value.text(wording)
    if name == "items" and isinstance(value, tuple):
        return wording.items(value)
    return wording.length(value) if name.endswith("_mm") else value  # type: ignore[arg-type]


def rough_time(hours: float) -> tuple[float, str]:
    """A time for work, as roughly as it is known: a count, and its unit of "min" or "h"."""
    if hours < 0.95:
        minutes = hours * 60
        return (max(1, round(minutes)) if minutes < 10 else 5 * round(minutes / 5)), "min"
    return (round(2 * hours) / 2 if hours < 10 else round(hours)), "h"
