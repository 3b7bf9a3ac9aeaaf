"""The lettering on a run of facings: as much of its name as there is room for, or else its position's number."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF

from shelfplanner.store.values import Item
from ui.planogram.text_fitting import FittedText, TextFitter

# "500 g" or "6 x 330ML", perhaps with the kind of pack after it: "330ML CAN".
_SIZE_AT_END = re.compile(r"[ ,]+(\d+ ?[x×] ?)?\d[\d.,]*( ?[^\W\d]{1,7}|(?i: ?(?:[mc]?l|k?g|oz)) [^\W\d]{1,7})$")

# Pieces of text, each with its centre.
Lettering = list[tuple[FittedText, QPointF]]


class PackName(NamedTuple):
    """What can be written on a pack."""

    item: Item
    # Given or guessed.
    brand: str
    # Written where no name fits; empty if the drawing has the number elsewhere.
    number: str


def short_names(item: Item, brand: str) -> Iterator[str]:
    """The name, then ever shorter ones: without the brand, the size, and the category that its neighbours share."""
    yield (short := item.label)
    for shared in (brand, item.category):
        rest = short[len(shared) :].strip(" -–,:")
        if shared and short.casefold().startswith(f"{shared.casefold()} ") and rest[:1].isalpha():
            short = rest
    if short != item.label:
        yield short
    if (bare := _SIZE_AT_END.sub("", short)) and bare != short:
        yield (short := bare)
    if item.category and short.casefold().endswith(f" {item.category.casefold()}"):
        yield short[: -len(item.category)].rstrip()


def letter_pack(fitter: TextFitter, name: PackName, pack: QRectF, room: QRectF, sizes: tuple[int, ...]) -> Lettering:
    """The brand in bold over the name; else as much of the name as fits, if need be rising into the `room` above."""
    names = list(short_names(name.item, name.brand))
    face = pack & room
    width = 0.94 * face.width() - 0.5
    height = 0.94 * face.height() - 1.5
    centre = face.center()
    for text in (text for text in names if not text.casefold().startswith(name.brand.casefold())):
        for nth, size in enumerate(sizes):
            if (rest := fitter.fit(text, width, height - size, (size,))) and (
                head := fitter.fit(name.brand, width, min(height - rest.depth, 1.5 * size), sizes[nth : nth + 2], True)
            ):
                return [(head, centre - QPointF(0, rest.depth / 2)), (rest, centre + QPointF(0, head.depth / 2))]
    for text in names:
        if fitted := fitter.fit(text, width, height, sizes, turn=True):
            return [(fitted, centre)]
    if fitted := _shortest(fitter, name, room, sizes[-1]):
        lowest = pack.bottom() - 1 - fitted.box(centre).height() / 2
        return [(fitted, QPointF(centre.x(), min(centre.y(), lowest)))]
    return []


def letter_photo(fitter: TextFitter, name: PackName, pack: QRectF, room: QRectF, size: int) -> Lettering:
    """A caption in the `room` above a photo; else the number, which may cover the photo's top."""
    *_, text = short_names(name.item, name.brand)
    caption = fitter.fit(text, room.width() - 1, pack.top() - room.top() - 2, (size,))
    if fitted := caption or _number(fitter, name, room, size):
        half = fitted.box(QPointF()).height() / 2
        return [(fitted, QPointF(pack.center().x(), max(pack.top() - 1 - half, room.top() + 1 + half)))]
    return []


def _shortest(fitter: TextFitter, name: PackName, room: QRectF, size: int) -> FittedText | None:
    """The shortest name; else its beginning; else the number."""
    *_, text = short_names(name.item, name.brand)
    width = room.width() - 1
    height = room.height() - 2
    return (
        fitter.fit(text, width, height, (size,), turn=True)
        or fitter.fit_part(text, width, height, size, turn=True)
        or _number(fitter, name, room, size)
    )


def _number(fitter: TextFitter, name: PackName, room: QRectF, size: int) -> FittedText | None:
    height = max(room.height() - 2, size)
    return fitter.fit(name.number, room.width(), height, (size + 1, size, size - 1), bold=True, turn=True)
