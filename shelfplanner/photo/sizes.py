"""Turn the lines on a straightened bay into true sizes, and cut out a picture of each pack."""

from dataclasses import dataclass

from shelfplanner.photo.marks import BayMarks, RunMarks
from shelfplanner.photo.perspective import Pixels

# Packs stand anywhere from the shelf's edge to a hand's breadth behind it, and look smaller for it.
_USUAL_SETBACK_MM = 25


@dataclass(frozen=True)
class PackSize:
    """One run's measures."""

    sku: str
    facings: int
    x_mm: int
    width_mm: int
    height_mm: int
    layers: int


@dataclass(frozen=True)
class ShelfSize:
    number: int
    width_mm: int
    # The clear height.
    height_mm: int
    packs: tuple[PackSize, ...]


def measure(marks: BayMarks) -> tuple[ShelfSize, ...]:
    """Every shelf's sizes, from the top down."""
    camera = marks.picture.camera
    # A board that looks narrower than it is stands that much further back.
    scales = [
        record.width_mm / (shelf.right - shelf.left)
        for shelf, record in zip(marks.shelves, marks.bay.shelves, strict=True)
    ]
    levels = [camera.true_y(shelf.level, scale) for shelf, scale in zip(marks.shelves, scales, strict=True)]
    # The bay's height was measured with a tape, so it outranks the clicks.
    fit = marks.picture.height_mm / max(levels[-1] - marks.ceiling, 1)
    # Where a base sticks out the frame leans, so what is behind the frame is also a little lower.
    drops = [
        ((scale - 1) * camera.distance) ** 2 / max(level, 300) for scale, level in zip(scales, levels, strict=True)
    ]
    heights = [round((level - marks.ceiling) * fit + drop) for level, drop in zip(levels, drops, strict=True)]
    undersides = [0, *(height + marks.bay.thickness_mm for height in heights)]

    sizes = []
    for index, (shelf, record) in enumerate(zip(marks.shelves, marks.bay.shelves, strict=True)):
        clear = max(heights[index] - undersides[index], 1)
        scale = scales[index] * (1 + _USUAL_SETBACK_MM / camera.distance)
        # What stands on the shelf fits it.
        across = min(scale, record.width_mm / (sum(run.right - run.left for run in shelf.runs) or 1))
        widths = _whole_widths(shelf.runs, across, record.width_mm)
        packs = []
        for run, width in zip(shelf.runs, widths, strict=True):
            pile = min(levels[index] - camera.true_y(run.top, scale), clear)
            x = camera.x + (run.left - camera.x) * scale - (camera.x + (shelf.left - camera.x) * scales[index])
            packs.append(
                PackSize(run.run.sku, run.run.facings, round(x), width, max(int(pile / run.layers), 1), run.layers)
            )
        sizes.append(ShelfSize(record.number, record.width_mm, clear, tuple(packs)))
    return tuple(sizes)


def pack_pictures(marks: BayMarks) -> dict[str, Pixels]:
    """One facing of each run, from the top layer: price strips hide the foot of the lowest."""
    picture = marks.picture
    found = {}
    for shelf in marks.shelves:
        for run in shelf.runs:
            width = (run.right - run.left) / run.run.facings
            left = run.left + width * ((run.run.facings - 1) // 2)
            bottom = run.top + (shelf.level - run.top) / run.layers
            part = picture.pixels[picture.pixel(run.top) : picture.pixel(bottom)]
            part = part[:, picture.pixel(left) : picture.pixel(left + width)]
            if part.size:
                found[run.run.sku] = part
    return found


def _whole_widths(runs: tuple[RunMarks, ...], scale: float, room_mm: int) -> list[int]:
    """Each pack's width to the millimetre, rounded down as far as is needed for them all to fit."""
    exact = [(run.right - run.left) * scale / run.run.facings for run in runs]
    widths = [max(round(width), 1) for width in exact]
    for index in sorted(range(len(runs)), key=lambda index: exact[index] - widths[index]):
        if sum(width * run.run.facings for width, run in zip(widths, runs, strict=True)) > room_mm:
            widths[index] = max(int(exact[index]), 1)
    return widths
