"""Find the top of a run's packs, and how many stand on each other."""

import numpy as np

from shelfplanner.arrays import Floats
from shelfplanner.photo import edges
from shelfplanner.photo.perspective import Straightened

LOWEST_MM = 15
_SIDE_MM = 3
# An outline or a change of hue below this is background.
_PLAIN = 0.4
# A top is marked down by what looks like a pack above it, summed and divided by this.
_ROWS_FOR_AN_EDGE_MM = 8
_MOST_STACKED = 5
# Layers count as alike if they differ by less than this share of what they do when out of step.
_ALIKE = 0.68


def find_top(picture: Straightened, ceiling: float, level: float, left: float, right: float, facings: int) -> float:
    """The edge above which the packs' outlines and print give way to a plain background."""
    first = picture.pixel(ceiling + 6)
    last = picture.pixel(level - LOWEST_MM)
    if last - first < 8:
        return ceiling
    width = (right - left) / facings
    middles = left + width * (np.arange(min(facings, 6)) + 0.5)
    # A bottle's top is its cap, so only the packs' middles are looked at.
    columns = [
        column for x in middles for column in range(picture.pixel(x - width / 8), picture.pixel(x + width / 8) + 1)
    ]
    colours = picture.tones[first:last, np.minimum(columns, picture.tones.shape[1] - 1)].mean(axis=1)
    across = edges.steps(picture, colours[None])[0]
    # Shadows and the corners of the shelving change only the brightness.
    hues = 2 * (colours - colours.mean(axis=1, keepdims=True))
    is_coloured = edges.difference(hues, np.median(hues[: picture.span(10)], axis=0))

    part = picture.tones[first:last, picture.pixel(left - _SIDE_MM) : picture.pixel(right + _SIDE_MM)]
    upright = edges.steps(picture, edges.bands(part, len(part) // 8 + 1))
    # Every facing must show an upright edge, so that a neighbour's side or a post behind does not pass for a pack.
    halves = np.array_split(upright, min(2 * facings, upright.shape[1]), axis=1)
    outlined = np.quantile([half.max(axis=1) for half in halves], 0.3, axis=0)
    outlined = np.interp(np.arange(last - first), np.linspace(0, last - first - 1, len(outlined)), outlined)

    def above(signs: Floats) -> Floats:
        """By row: how much of a pack these signs show above it."""
        return np.cumsum(np.clip(signs - _PLAIN, -_PLAIN / 16, _PLAIN)) / picture.span(_ROWS_FOR_AN_EDGE_MM)

    # At a shelf's ends the uprights behind look like an outline all the way up, so that alone never decides.
    worth = across + edges.steps(picture, hues[None])[0] - above(is_coloured) - np.minimum(above(outlined), _PLAIN)
    return picture.mm(first + int(worth.argmax()))


def count_layers(picture: Straightened, top: float, level: float, left: float, right: float) -> int:
    """How many times the run's picture repeats from its top down to the shelf."""
    part = picture.tones[picture.pixel(top) : picture.pixel(level), picture.pixel(left) : picture.pixel(right)]
    if min(part.shape[:2]) < 8:
        return 1
    banded = edges.bands(part.swapaxes(0, 1), 1 + part.shape[1] // 8)
    rows = banded.shape[1]

    def unlike(lag: int) -> float:
        return float(edges.difference(banded[:, lag:], banded[:, :-lag]).mean())

    # The shelf's edge hides the pile's foot, or the lid shows too, so a layer is not quite its share of the whole.
    lags = range(max(picture.span(2 * LOWEST_MM), rows // _MOST_STACKED), round(0.56 * rows))
    if not lags:
        return 1
    by_lag = {lag: unlike(lag) for lag in lags}
    alike = [lag for lag in lags if by_lag[lag] < _ALIKE * min(unlike(round(0.7 * lag)), unlike(round(1.3 * lag)))]
    if not alike:
        return 1
    layer = min((lag for lag in alike if lag < 1.3 * alike[0]), key=by_lag.__getitem__)
    return max(2, round(rows / layer - 0.2))
