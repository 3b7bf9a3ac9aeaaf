"""Divide a shelf's picture among the runs that were scanned on it.

Edges alone do not tell one pack from the next. But the scan gives the runs' order and facings, and a run's facings
look alike. Dynamic programming finds the division in which each run repeats itself, with edges where its packs meet.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.photo import edges
from shelfplanner.photo.perspective import Straightened

NARROWEST_MM = 15
_WIDEST_MM = 600
_STEP_MM = 2
# Packs that stand back from the edge, seen from one side, show beyond the shelf's end.
_OVERHANG_MM = 12
# The standard deviation of a width's logarithm, where it was measured and where it is a guess.
_MEASURED_SPREAD = 0.06
_GUESSED_SPREAD = 0.45
_SAME_SIZE_SPREAD = 0.03

# What each sign is worth, where a clear edge at a run's end is worth about 0.5.
_REPEAT_PER_MM = 0.03
_SEAM = 1.0
_SYMMETRY = 0.6
_PRIOR = 0.5
_SAME_SIZE = 0.35
_GAP_PER_MM = 0.012
_EMPTY_END_PER_MM = 0.03
_BEYOND_PER_MM = 0.5
_OFF_THE_MANAGERS_PER_MM = 10


class Expected(NamedTuple):
    """What is known of a run before it is looked for."""

    facings: int
    width_mm: float
    is_measured: bool = False
    # Its ends, where the manager has set them.
    left: float | None = None
    right: float | None = None


def find_runs(
    picture: Straightened, top: float, bottom: float, ends: tuple[float, float], runs: Sequence[Expected]
) -> list[tuple[float, float]]:
    """The left and right of each run, from the strip of the picture between these heights."""
    if not runs:
        return []
    strip = _strip(picture, top, bottom)
    # Neighbours are often of one size, so the runs that repeat show what to expect of the others.
    spans = _best_division(strip, ends, runs, ())
    sure = [
        (right - left) / run.facings if run.facings > 1 else 0 for run, (left, right) in zip(runs, spans, strict=True)
    ]
    return _best_division(strip, ends, runs, sure)


def _best_division(
    strip: "_Strip", ends: tuple[float, float], runs: Sequence[Expected], usual_mm: Sequence[float]
) -> list[tuple[float, float]]:
    """The division of the highest worth. `usual_mm` holds each run's pack width, where that is fairly sure, or 0."""
    mm = strip.mm
    beyond = np.maximum(np.maximum(ends[0] - mm, mm - ends[1]) - _OVERHANG_MM, 0)
    outside = -_BEYOND_PER_MM * beyond
    apart = np.abs(np.arange(len(mm)) - np.arange(len(mm))[:, None])
    length = mm - mm[:, None]
    left_out = np.interp(np.clip(mm, *ends), mm, strip.busy_total[strip.places]) * _EMPTY_END_PER_MM
    gap = np.where(length >= 0, -_GAP_PER_MM * length - (left_out - left_out[:, None]), -np.inf)

    # By place: the best worth of the runs so far, if the next one starts there.
    ready = outside - left_out - _GAP_PER_MM * np.maximum(mm - ends[0], 0) / 4
    choices = []
    for number, run in enumerate(runs):
        others = [width for n, width in enumerate(usual_mm) if width and 0 < abs(n - number) <= 3]
        worth = ready[:, None] + strip.worth(run.facings) + _width_prior(run, (mm - mm[0]) / run.facings, others)[apart]
        for end, axis in ((run.left, mm[:, None]), (run.right, mm)):
            if end is not None:
                worth = worth - _OFF_THE_MANAGERS_PER_MM * np.abs(axis - end)
        ended = worth.max(axis=0) + outside
        onward = ended[:, None] + gap
        ready = onward.max(axis=0)
        choices.append((worth.argmax(axis=0), onward.argmax(axis=0)))
    if not np.isfinite(ended.max()):
        return _evenly(ends, runs)

    found: list[tuple[float, float]] = []
    right = int((ended + left_out).argmax())
    for number in reversed(range(len(runs))):
        left = choices[number][0][right]
        run = runs[number]
        found.insert(0, (mm[left] if run.left is None else run.left, mm[right] if run.right is None else run.right))
        right = choices[number - 1][1][left]
    if any(right - left < run.facings for run, (left, right) in zip(runs, found, strict=True)):
        return _evenly(ends, runs)
    return [(float(left), float(right)) for left, right in found]


def _width_prior(run: Expected, widths: Floats, neighbours_mm: Sequence[float]) -> Floats:
    """What each of these pack widths is worth before the picture is looked at."""
    widths = np.maximum(widths, 1)
    misfit = np.log(widths / run.width_mm) / (_MEASURED_SPREAD if run.is_measured else _GUESSED_SPREAD)
    # Heavy tails, since a size on record may be plain wrong.
    prior = -_PRIOR * np.log1p(misfit**2 / 2)
    if neighbours_mm:
        nearest = np.abs(np.log(widths[:, None] / np.array(neighbours_mm))).min(axis=1)
        prior += _SAME_SIZE * np.exp(-((nearest / _SAME_SIZE_SPREAD) ** 2) / 2)
    return prior


@lru_cache(maxsize=2)
def _strip(picture: Straightened, top: float, bottom: float) -> "_Strip":
    """The strip between two heights. It is kept, since a shelf is divided again after each correction."""
    return _Strip(picture, top, bottom)


class _Strip:
    """The signs of packs along one shelf. A divider may stand at any of `places`, which are columns."""

    def __init__(self, picture: Straightened, top: float, bottom: float) -> None:
        self._picture = picture
        self._worths: dict[int, Floats] = {}
        self.places = np.arange(0, picture.pixels.shape[1], picture.span(_STEP_MM))
        self.mm = np.array([picture.mm(place) for place in self.places.tolist()])
        rows = picture.tones[picture.pixel(top) : max(picture.pixel(bottom), picture.pixel(top) + 1)]
        banded = edges.bands(rows, 20)
        edge = edges.steps(picture, banded).mean(axis=0)
        self._edge = edge - np.median(edge)
        # A seam may be a little off its place, since packs do not stand evenly.
        self._seam = edges.widened(self._edge, picture.span(2))
        # An empty stretch is alike from top to bottom, and a pack is not.
        busy = edges.difference(banded[1:], banded[:-1]).mean(axis=0) if len(banded) > 1 else np.zeros(len(edge))
        self.busy_total = np.cumsum(np.minimum(busy / (np.quantile(busy, 0.75) + 1e-6), 1)) / picture.pixels_per_mm

        # By lag and place: how unlike a column is to the one that far to its right.
        length = len(edge)
        self._unlike = np.full((min(picture.span(_WIDEST_MM), length), length), np.nan, np.float32)
        for lag in range(len(self._unlike)):
            self._unlike[lag, : length - lag] = edges.difference(banded[:, lag:], banded[:, : length - lag]).mean(0)
        usual = float(np.nanmedian(self._unlike[picture.span(NARROWEST_MM) :])) if length > 2 * NARROWEST_MM else 0.5
        self._unlike = np.nan_to_num(self._unlike / max(usual, 0.1), nan=1.0)
        repeats = (0.6 - self._unlike) * np.diff(self.busy_total, prepend=0)
        self._repeat_total = np.cumsum(repeats, axis=1)

    def worth(self, facings: int) -> Floats:
        """Lefts by rights: how well a run of so many facings would stand between the two."""
        if facings not in self._worths:
            self._worths[facings] = self._worth(facings)
        return self._worths[facings]

    def _worth(self, facings: int) -> Floats:
        picture = self._picture
        places = self.places
        pack = (places - places[:, None]) / facings
        lefts, rights = np.nonzero((pack >= picture.span(NARROWEST_MM)) & (pack < len(self._unlike) - 1))
        width = pack[lefts, rights]
        left = places[lefts]
        right = places[rights]
        lag = width.round().astype(np.intp)

        worth = self._edge[left] + self._edge[right]
        for seam in range(1, facings):
            worth += _SEAM * self._seam[(left + seam * width).round().astype(np.intp)]
        worth += _REPEAT_PER_MM * (self._repeat_total[lag, right - lag] - self._repeat_total[lag, left])
        # A pack's two sides are mostly of one colour.
        for inset in (picture.span(4), picture.span(7)):
            worth -= _SYMMETRY / 2 * self._unlike[np.maximum(lag - 2 * inset, 0), left + inset]
        table = np.full(pack.shape, -np.inf)
        table[lefts, rights] = worth
        return table


def _evenly(ends: tuple[float, float], runs: Sequence[Expected]) -> list[tuple[float, float]]:
    """A division by the widths on record, for a shelf that cannot hold what was scanned."""
    shares = np.cumsum([0, *(run.facings * run.width_mm for run in runs)])
    places = (ends[0] + (ends[1] - ends[0]) * shares / shares[-1]).tolist()
    return list(pairwise(places))
