"""The terrain as the kernels read it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcsg.compiling.decorators import helper, inline, kernel

EARTH_RADIUS = 6_371_000.0
# The air bends rays downwards, as if the earth were larger.
LIGHT_RADIUS, RADIO_RADIUS = 7 / 6 * EARTH_RADIUS, 4 / 3 * EARTH_RADIUS
GRAZE = 0.01  # metres: a ray that dips no deeper into anything still passes
FEWEST_SAMPLES = 16  # along a ray, for the earth's curve and the shape within a large pixel

Array = NDArray[np.float64]
Place = tuple[float, float, float]


class Surface(NamedTuple):
    heights: NDArray[np.float32]  # at least 2 x 2
    x: float  # of the first pixel's centre
    y: float
    step: float


class Ray(NamedTuple):
    """A straight line between two points. `t` is the fraction of the way along it."""

    x: float
    y: float
    z: float
    dx: float
    dy: float
    dz: float
    length: float  # on the map
    sag: float  # times t (1 - t), how far the earth's curve raises the ground at t


@inline
def ray_between(start: Place, end: Place, radius: float) -> Ray:
    dx, dy = end[0] - start[0], end[1] - start[1]
    squared = dx * dx + dy * dy
    sag = squared / (2 * radius)
    return Ray(start[0], start[1], start[2], dx, dy, end[2] - start[2], math.sqrt(squared), sag)


@inline
def height_at(surface: Surface, x: float, y: float) -> float:
    rows, cols = surface.heights.shape
    u = min(max((x - surface.x) / surface.step, 0.0), cols - 1.0)
    v = min(max((y - surface.y) / surface.step, 0.0), rows - 1.0)
    col, row = min(int(u), cols - 2), min(int(v), rows - 2)
    south_west, south_east = float(surface.heights[row, col]), surface.heights[row, col + 1]
    north_west, north_east = float(surface.heights[row + 1, col]), surface.heights[row + 1, col + 1]
    south = south_west + (u - col) * (south_east - south_west)
    north = north_west + (u - col) * (north_east - north_west)
    return float(south + (v - row) * (north - south))


@inline
def height_along(surface: Surface, ray: Ray, t: float) -> float:
    return height_at(surface, ray.x + t * ray.dx, ray.y + t * ray.dy)


@kernel
def heights_at(surface: Surface, points: Array, heights: Array) -> None:
    for i in range(len(points)):
        heights[i] = height_at(surface, points[i, 0], points[i, 1])


@inline
def lines_between(start: float, end: float, count: int) -> tuple[int, int]:
    """Return the first and the last of `count` lines of pixel centres between two places."""
    low, high = min(max(min(start, end), -1.0), count), min(max(max(start, end), -1.0), count)
    return math.floor(low) + 1, math.ceil(high) - 1


@inline
def _crossings(start: float, span: float, count: int) -> tuple[float, float, int]:
    """Return where a ray first crosses a line of centres, the crossings' spacing and number."""
    first, last = lines_between(start, start + span, count)
    if last < first:
        return math.inf, 0.0, 0
    return ((first if span > 0 else last) - start) / span, 1 / abs(span), last - first + 1


@helper
def sample_profile(surface: Surface, ray: Ray, at: Array, heights: Array) -> int:
    """Sample the ground at both ends and wherever the ray crosses a line of centres.

    Ridges lie on those lines. Fill in each sample's t and height, and return their number.
    """
    rows, cols = surface.heights.shape
    across, across_step, across_left = _crossings(
        (ray.x - surface.x) / surface.step, ray.dx / surface.step, cols
    )
    up, up_step, up_left = _crossings(
        (ray.y - surface.y) / surface.step, ray.dy / surface.step, rows
    )
    even = 1 / FEWEST_SAMPLES if across_left + up_left < FEWEST_SAMPLES else math.inf
    at[0], heights[0], count = 0.0, height_along(surface, ray, 0.0), 1
    while min(across, up, even) < 1 - 1e-6:
        t = min(across, up, even)
        if t > at[count - 1] + 1e-6:
            at[count], heights[count] = t, height_along(surface, ray, t)
            count += 1
        if t == across:
            across_left -= 1
            across = across + across_step if across_left else math.inf
        elif t == up:
            up_left -= 1
            up = up + up_step if up_left else math.inf
        else:
            even += 1 / FEWEST_SAMPLES
    at[count], heights[count] = 1.0, height_along(surface, ray, 1.0)
    return count + 1
