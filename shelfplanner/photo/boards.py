"""Find the front edges of a bay's boards in its straightened picture."""

from collections.abc import Sequence

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.photo import edges
from shelfplanner.photo.perspective import Straightened

# A board's front, with its price strip.
_FRONT_MM = range(18, 52, 2)
_LEAST_PITCH_MM = 90
# Corners that were clicked a little out leave the boards this far from level, and from the frame.
_TILT_MM = 3
_CORNER_ERROR_MM = 14
# How far a base may stick out beyond the boards above it. Less than the first is within the corners' error.
_BASE_OUT_MM = np.arange(40, 205, 5)


def find_levels(picture: Straightened, count: int, thickness_mm: int) -> list[float]:
    """The top of the bay's room, then the top of each board's front edge, from the top down."""
    across = edges.level_edges(picture, 0, picture.width_mm)
    top = edges.snapped(picture, across, 0, _CORNER_ERROR_MM)
    base = edges.snapped(picture, across, picture.height_mm, _CORNER_ERROR_MM)
    pitch = picture.span(min(_LEAST_PITCH_MM, picture.height_mm / (count + 1)))
    worth = _board_likeness(picture, base, thickness_mm)
    rows = _best_spaced(worth, count - 1, picture.pixel(top) + pitch, picture.pixel(base) - pitch, pitch)
    return [top, *(edges.snapped(picture, across, picture.mm(row), _TILT_MM + 1) for row in rows), base]


def find_ends(picture: Straightened, levels: Sequence[float], widths: Sequence[int]) -> list[tuple[float, float]]:
    """Where each board's front begins and ends.

    They are the frame's sides, unless the base sticks out. The frame then leans, and the lower a board is, the
    further it stands behind the frame and the narrower it looks. One distance must explain the ends of all.
    """
    camera = picture.camera
    along = [edges.widened(edges.upright_edges(picture, level + 4, level + 26), picture.span(2)) for level in levels]

    # The lower corners were clicked a little out, which shows at the base's own ends.
    base = edges.upright_edges(picture, levels[-1] + 6, levels[-1] + 24)
    slips = [edges.snapped(picture, base, end, _CORNER_ERROR_MM / 2) - end for end in (0, widths[-1])]

    def ends(base_out: float) -> list[tuple[float, float]]:
        found = []
        for level, width in zip(levels, widths, strict=True):
            behind = 0 if level == levels[-1] else base_out * level / picture.height_mm
            shrink = camera.distance / (camera.distance + behind)
            left, right = (camera.x + (end - camera.x) * shrink for end in (0, width))
            share = level / picture.height_mm
            found.append((left + slips[0] * share, right + slips[1] * share))
        return found

    def support(base_out: float) -> float:
        pairs = zip(along[:-1], ends(base_out), strict=False)
        return sum(own[min(picture.pixel(x), len(own) - 1)] for own, both in pairs for x in both)

    base_out = max(_BASE_OUT_MM.tolist(), key=support)
    return ends(base_out if support(base_out) > 1.05 * support(0) else 0)


def _board_likeness(picture: Straightened, base: float, thickness_mm: int) -> Floats:
    """By row: how much the strip below it looks like a board's front.

    That has an edge above and below it all the way across, the lowest board's hue, packs above it and shade below.
    """
    inside = picture.tones[:, picture.pixel(0) : picture.pixel(picture.width_mm)]
    banded = edges.bands(inside.swapaxes(0, 1), 32)
    across = edges.widened(edges.steps(picture, banded), picture.span(_TILT_MM))
    # Packs of one height make long edges too, but seldom unbroken ones.
    unbroken = (np.quantile(across, 0.2, axis=0) + across.mean(axis=0)) / 2
    tint = banded - np.median(banded[:, picture.pixel(base + 3) : picture.pixel(base + 18)], axis=(0, 1))
    lighter = tint.mean(axis=2, keepdims=True)
    # The light changes a board's brightness far more than its hue. Quantiles, since price labels cover a part of it.
    other_hue = np.quantile(edges.difference(2 * (tint - lighter), np.zeros(3)), 0.4, axis=0)
    brightness = np.median(lighter, axis=(0, 2))
    rows = np.arange(len(unbroken))

    def mean_of(values: Floats, start_mm: float, end_mm: float) -> Floats:
        """By row: the mean over the rows that lie so far below it."""
        total = np.concatenate([[0], np.cumsum(values)])
        start, end = (np.clip(rows + round(mm * picture.pixels_per_mm), 0, len(rows)) for mm in (start_mm, end_mm))
        return (total[end] - total[start]) / np.maximum(end - start, 1)

    best = np.full(len(rows), -np.inf)
    for front in _FRONT_MM:
        lower = unbroken[np.minimum(rows + picture.span(front), len(rows) - 1)]
        shade = np.clip(mean_of(brightness, 3, front - 3) - mean_of(brightness, front + 3, front + 15), -0.4, 0.4)
        unusual = 0.4 * abs(np.log(front / max(thickness_mm, _FRONT_MM[0])))
        edged = unbroken + lower + np.minimum(unbroken, lower)
        best = np.maximum(best, edged + shade - 2 * mean_of(other_hue, 2, front - 2) - unusual)
    return best + 1.5 * mean_of(other_hue, -28, -3)


def _best_spaced(worth: Floats, count: int, first: int, last: int, pitch: int) -> list[int]:
    """The `count` rows from `first` to `last`, at least `pitch` apart, whose worth sums highest."""
    own = worth[first : last + 1]
    if (count - 1) * pitch >= len(own):
        return np.linspace(first, last, count).round().astype(int).tolist()
    totals = []
    before = np.zeros(len(own))
    for _ in range(count):
        totals.append(own + before)
        before = np.concatenate([np.full(pitch, -np.inf), np.maximum.accumulate(totals[-1])])[: len(own)]
    rows: list[int] = []
    end = len(own)
    for total in reversed(totals):
        rows.insert(0, int(total[:end].argmax()))
        end = rows[0] - pitch + 1
    return [first + row for row in rows]
