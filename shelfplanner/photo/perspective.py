"""Straighten a photo of a bay to scale, from its four corners, and tell where the camera stood.

Places on the bay's front are in millimetres, right and down from its top left corner.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shelfplanner.arrays import Floats
from shelfplanner.errors import InputError
from shelfplanner.notes import Note

# Rows by columns by red, green and blue.
Pixels = NDArray[np.uint8]
Point = tuple[float, float]

# So much is shown around the bay, for shelves that stick out and corners that were missed.
MARGIN_MM = 80
# A straightened picture has a pixel to the millimetre, up to this size.
_MOST_PIXELS = (1500, 2600)
# A phone's main camera: its focal length over the picture's longer side.
_FOCAL_LENGTH = 0.75
# A twentieth of a slim pack is then one pixel.
_LEAST_PIXELS_PER_MM = 0.4
_MOST_SLANT_DEGREES = 30
# The photo's own idea of the bay's shape is no better than this, since the lens is only assumed.
_SHAPE_TOLERANCE = 1.25


class TooSmall(Note):
    template = "The bay is too small in this photo to trust. Stand closer, or send the photo at its full size."


class TooSlanted(Note):
    template = "This photo is too slanted to trust ({degrees:.0f}°). Take it again from straight in front of the bay."
    degrees: float


class WrongShape(Note):
    template = "In the photo, a bay {width_mm} wide looks about {height_mm} high. Check its size and its corners."
    width_mm: int
    height_mm: int


class Camera(NamedTuple):
    """The point of the bay's front that is straight ahead of the camera, and the distance to it."""

    x: float
    y: float
    distance: float

    def true_y(self, y: float, scale: float) -> float:
        """The true place of what shows at `y`, if it stands so far back that it is `scale` times what it looks."""
        return self.y + (y - self.y) * scale


@dataclass(frozen=True, eq=False)
class Straightened:
    """A bay as seen from straight ahead, with a margin."""

    pixels: Pixels
    pixels_per_mm: float
    width_mm: int
    height_mm: int
    camera: Camera
    # Why its measures should not be trusted.
    doubts: tuple[Note, ...]

    @cached_property
    def tones(self) -> NDArray[np.float32]:
        """The pixels' logarithms, whose differences are the same in light and in shade."""
        return np.log(self.pixels.astype(np.float32) + 24)

    def pixel(self, mm: float) -> int:
        """The row or the column at this place."""
        return max(0, round((mm + MARGIN_MM) * self.pixels_per_mm))

    def mm(self, pixel: float) -> float:
        """The place of this row or column."""
        return float(pixel / self.pixels_per_mm - MARGIN_MM)

    def span(self, mm: float) -> int:
        """A length in pixels, at least one."""
        return max(1, round(mm * self.pixels_per_mm))


def in_order(corners: Sequence[Point]) -> list[Point]:
    """Four corners, clicked in any order, clockwise from the top left."""
    middle_x, middle_y = np.mean(corners, axis=0)
    around = sorted(corners, key=lambda corner: math.atan2(corner[1] - middle_y, corner[0] - middle_x))
    # The top side is the one that runs most nearly to the right.
    sides = np.roll(around, -1, axis=0) - around
    first = int(np.argmax(sides[:, 0] / np.maximum(np.hypot(*sides.T), 1e-9)))
    return around[first:] + around[:first]


def straighten(photo: Pixels, corners: Sequence[Point], width_mm: int, height_mm: int) -> Straightened:
    """Warp the photo so that these corners, in its pixels, frame a bay of this size."""
    ordered = np.array(in_order(corners), np.float64)
    sides = np.roll(ordered, -1, axis=0) - ordered
    following = np.roll(sides, -1, axis=0)
    turns = sides[:, 0] * following[:, 1] - sides[:, 1] * following[:, 0]
    if turns.min() < 100:
        raise InputError("These four points do not frame a bay. Drag each to one of its corners.")
    to_photo = _homography(np.array([(0, 0), (width_mm, 0), (width_mm, height_mm), (0, height_mm)], float), ordered)
    size = np.array([width_mm, height_mm]) + 2 * MARGIN_MM
    pixels_per_mm = float(min(1.0, *(_MOST_PIXELS / size)))
    xs, ys = (np.arange(round(length * pixels_per_mm)) / pixels_per_mm - MARGIN_MM for length in size)
    camera, stretch = _camera(to_photo, photo.shape)

    doubts: list[Note] = []
    if (np.hypot(*sides.T) / [width_mm, height_mm, width_mm, height_mm]).min() < _LEAST_PIXELS_PER_MM:
        doubts.append(TooSmall())
    if not 1 / _SHAPE_TOLERANCE < stretch < _SHAPE_TOLERANCE:
        doubts.append(WrongShape(width_mm, int(round(height_mm * stretch, -2))))
    else:
        aside = math.hypot(camera.x - width_mm / 2, camera.y - height_mm / 2)
        if (slant := math.degrees(math.atan2(aside, camera.distance))) > _MOST_SLANT_DEGREES:
            doubts.append(TooSlanted(slant))
    return Straightened(_warp(photo, to_photo, xs, ys), pixels_per_mm, width_mm, height_mm, camera, tuple(doubts))


def _homography(source: Floats, target: Floats) -> Floats:
    """The 3 × 3 projective map that takes four points to four others."""
    equations = []
    for (x, y), (u, v) in zip(source, target, strict=True):
        equations += [(x, y, 1, 0, 0, 0, -u * x, -u * y), (0, 0, 0, x, y, 1, -v * x, -v * y)]
    return np.append(np.linalg.solve(equations, target.ravel()), 1).reshape(3, 3)


def _camera(to_photo: Floats, shape: tuple[int, ...]) -> tuple[Camera, float]:
    """The camera's place, and the height that the photo suggests over the height that was given."""
    focal = _FOCAL_LENGTH * max(shape[:2])
    lens = np.array([(focal, 0, shape[1] / 2), (0, focal, shape[0] / 2), (0, 0, 1)])
    across, down, origin = np.linalg.solve(lens, to_photo).T
    unit = float(np.linalg.norm(across))
    inwards = np.cross(across, down)
    axes = np.column_stack([across, down, inwards * unit / np.linalg.norm(inwards)])
    x, y, z = np.linalg.solve(axes, -origin).tolist()
    return Camera(x, y, abs(z)), float(np.linalg.norm(down)) / unit


def _warp(photo: Pixels, to_photo: Floats, xs: Floats, ys: Floats) -> Pixels:
    """Sample the photo bilinearly at each place. Beyond its edge, the edge goes on. scipy.ndimage is not shipped."""
    height, width = photo.shape[:2]
    warped = np.empty((len(ys), len(xs), 3), np.uint8)
    # A band at a time keeps the temporary arrays small.
    for band in np.array_split(np.arange(len(ys)), 24):
        u, v, depth = (row[0] * xs + row[1] * ys[band, None] + row[2] for row in to_photo)
        depth = np.maximum(depth, 1e-6)
        u = np.clip(u / depth - 0.5, 0, width - 1.001)
        v = np.clip(v / depth - 0.5, 0, height - 1.001)
        column = u.astype(np.intp)
        row = v.astype(np.intp)
        right = (u - column).astype(np.float32)[..., None]
        below = (v - row).astype(np.float32)[..., None]
        upper = photo[row, column] * (1 - right) + photo[row, column + 1] * right
        lower = photo[row + 1, column] * (1 - right) + photo[row + 1, column + 1] * right
        warped[band] = upper * (1 - below) + lower * below + 0.5
    return warped
