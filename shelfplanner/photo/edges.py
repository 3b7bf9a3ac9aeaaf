"""How much of an edge there is at each row or column of a part of a straightened picture."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shelfplanner.arrays import Floats
from shelfplanner.photo.perspective import Straightened

# A step in tone of this size counts as half an edge. No step counts as more than one, so length outweighs contrast.
_HALF_EDGE = 0.12
_REACH_MM = 2
# A snapped line gives up this share of the strongest edge for each whole reach that it moves.
_PULL = 0.5


def bands(tones: np.ndarray, count: int) -> Floats:
    """The mean of each of so many bands of rows: bands by columns by colours."""
    return np.array([band.mean(axis=0) for band in np.array_split(tones, min(count, len(tones)))])


def difference(first: Floats, second: Floats) -> Floats:
    """How unlike two arrays of colours are, from 0 towards 1."""
    apart = np.abs(first - second)
    # Several times quicker than a mean along so short an axis.
    step = apart[..., 0] + apart[..., 1] + apart[..., 2]
    return step / (step + 3 * _HALF_EDGE)


def steps(picture: Straightened, banded: Floats) -> Floats:
    """The edge across each column of each band. A thin dark seam between like colours is an edge too."""
    reach = picture.span(_REACH_MM)
    padded = np.pad(banded, ((0, 0), (2 * reach, 2 * reach), (0, 0)), "edge")
    far_left, left, _, right, far_right = (padded[:, n * reach :][:, : banded.shape[1]] for n in range(5))
    seam = np.maximum(np.minimum(far_left, far_right) - banded, 0)
    return np.maximum(difference(left, right), difference(1.5 * seam, np.zeros(3)))


def upright_edges(picture: Straightened, top: float, bottom: float) -> Floats:
    """By column: the edge between these two heights."""
    rows = picture.tones[picture.pixel(top) : max(picture.pixel(bottom), picture.pixel(top) + 1)]
    return steps(picture, bands(rows, 16)).mean(axis=0)


def level_edges(picture: Straightened, left: float, right: float) -> Floats:
    """By row: the edge between these two places along the bay."""
    columns = picture.tones[:, picture.pixel(left) : max(picture.pixel(right), picture.pixel(left) + 1)]
    return steps(picture, bands(columns.swapaxes(0, 1), 1 + columns.shape[1] // 24)).mean(axis=0)


def widened(values: Floats, reach: int) -> Floats:
    """The largest value within `reach` of each, along the last axis."""
    padding = [(0, 0)] * (values.ndim - 1) + [(reach, reach)]
    return sliding_window_view(np.pad(values, padding, "edge"), 2 * reach + 1, axis=-1).max(axis=-1)


def snapped(picture: Straightened, edges: Floats, place: float, reach_mm: float) -> float:
    """The place of the best edge within reach: strong, and near. Where all is flat, `place` itself."""
    at = picture.pixel(place)
    reach = picture.span(reach_mm)
    near = np.arange(max(0, at - reach), min(len(edges), at + reach + 1))
    if not len(near) or np.ptp(edges[near]) < 0.05:
        return place
    worth = edges[near] - _PULL * np.ptp(edges[near]) * np.abs(near - at) / reach
    return picture.mm(near[worth.argmax()])
