"""Sight lines from a site to cells, and between two sites."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wcsg.compiling.decorators import helper, inline, kernel
from wcsg.physics.ground.barriers import Barriers, Numbers, Scratch, obstruction
from wcsg.physics.ground.surface import (
    FEWEST_SAMPLES,
    GRAZE,
    LIGHT_RADIUS,
    Array,
    Ray,
    Surface,
    height_along,
    lines_between,
    ray_between,
)

_NOTHING = -1


class Targets(NamedTuple):
    """Cells of a square grid, row by row."""

    row_start: Numbers
    col: Numbers
    z: Array
    x: float  # of the grid's south-west corner
    y: float
    size: float
    corner: float  # how far east and north of its centre a cell must still be in range


@kernel
def see_cells(
    surface: Surface,
    barriers: Barriers,
    work: Scratch,
    positions: Array,
    site: int,
    reach: float,
    targets: Targets,
    seen: NDArray[np.int32],
) -> int:
    """List in `seen` the cells that a site sees, and return how many there are."""
    sensor, size, count, last_blocker = positions[site], targets.size, 0, _NOTHING
    u, v, span = (sensor[0] - targets.x) / size, (sensor[1] - targets.y) / size, reach / size + 1
    first, last = lines_between(v - span - 1, v + span, len(targets.row_start) - 1)
    for row in range(first, last + 1):
        y, end = targets.y + (row + 0.5) * size, targets.row_start[row + 1]
        north = abs(sensor[1] - y) + targets.corner
        wide = math.sqrt(max(reach * reach - north * north, 0.0)) / size + 1
        for cell in range(_first_at_least(targets.col, targets.row_start[row], end, u - wide), end):
            if targets.col[cell] > u + wide:
                break
            x = targets.x + (targets.col[cell] + 0.5) * size
            if not _is_within(abs(sensor[0] - x) + targets.corner, north, reach):
                continue
            ray = ray_between(
                (sensor[0], sensor[1], sensor[2]), (x, y, targets.z[cell]), LIGHT_RADIUS
            )
            # What hid the last cell most likely hides this one too.
            found = _blocking_line(surface, ray, last_blocker)
            if found != _NOTHING:
                last_blocker = found
            elif not len(barriers.owner) or _clears_obstacles(
                surface, barriers, work, ray, (site, -1)
            ):
                seen[count] = cell
                count += 1
    return count


@helper
def sites_see(
    surface: Surface, barriers: Barriers, work: Scratch, ray: Ray, ends: tuple[int, int]
) -> tuple[bool, bool]:
    """Return whether the ray clears the terrain, and whether it clears the obstacles.

    The obstacles are not tested, and count as clear, if the terrain is in the way.
    """
    clear = _blocking_line(surface, ray, _NOTHING) == _NOTHING
    if not clear or not len(barriers.owner):
        return clear, True
    return True, _clears_obstacles(surface, barriers, work, ray, ends)


@inline
def _first_at_least(values: Numbers, low: int, high: int, least: float) -> int:
    """Return the index of the first value of at least `least` in a sorted stretch."""
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if values[middle] < least else (low, middle)
    return low


@inline
def _is_within(east: float, north: float, reach: float) -> bool:
    """Test the range exactly as `discs` does, but skip the slow root where the answer is plain."""
    squared = east * east + north * north
    if abs(squared - reach * reach) > 1e-12 * squared:
        return squared < reach * reach
    return math.hypot(east, north) <= reach


@inline
def _clears_obstacles(
    surface: Surface, barriers: Barriers, work: Scratch, ray: Ray, ends: tuple[int, int]
) -> bool:
    work.path_at[0], work.path_at[1] = 0.0, 1.0
    work.path_z[0], work.path_z[1] = ray.z, ray.z + ray.dz
    return obstruction(surface, barriers, work, ray, ends, True) == 0


@inline
def _blocking_line(surface: Surface, ray: Ray, likeliest: int) -> int:
    """Return a line of pixel centres on which the ground is above the ray, or `_NOTHING`.

    It tests the very places that `sample_profile` lists.
    """
    u, v = (ray.x - surface.x) / surface.step, (ray.y - surface.y) / surface.step
    du, dv = ray.dx / surface.step, ray.dy / surface.step
    rows, cols = surface.heights.shape
    first_col, last_col = lines_between(u, u + du, cols)
    first_row, last_row = lines_between(v, v + dv, rows)
    if abs(du) >= abs(dv):
        found = _blocking_row(surface.heights.T, ray, u, du, v, dv, first_col, last_col, likeliest)
        if found == _NOTHING:
            found = _blocking_row(surface.heights, ray, v, dv, u, du, first_row, last_row, _NOTHING)
    else:
        found = _blocking_row(surface.heights, ray, v, dv, u, du, first_row, last_row, likeliest)
        if found == _NOTHING:
            found = _blocking_row(
                surface.heights.T, ray, u, du, v, dv, first_col, last_col, _NOTHING
            )
    lines = max(0, last_col - first_col + 1) + max(0, last_row - first_row + 1)
    if found == _NOTHING and lines < FEWEST_SAMPLES:
        for i in range(1, FEWEST_SAMPLES):
            if height_along(surface, ray, i / FEWEST_SAMPLES) > _max_ground(
                ray, i / FEWEST_SAMPLES
            ):
                return 0
    return found


@inline
def _max_ground(ray: Ray, t: float) -> float:
    """Return how high the ground may be at `t` without blocking the ray."""
    return ray.z + t * (ray.dz - ray.sag * (1 - t)) + GRAZE


@inline
def _blocking_row(
    heights: NDArray[np.float32],
    ray: Ray,
    start: float,
    span: float,
    beside: float,
    drift: float,
    first: int,
    last: int,
    likeliest: int,
) -> int:
    """Return a row of `heights` on which the ground is above the ray, or `_NOTHING`.

    The ray crosses the rows by `span` from `start`, and moves along them by `drift` from `beside`.
    """
    if last < first:
        return _NOTHING
    per_line, width = 1 / span, heights.shape[1]
    # From the likeliest on, or else from the far end, where the ray is lowest; then round again.
    step = -1 if span > 0 else 1
    line = likeliest if first <= likeliest <= last else last if span > 0 else first
    for _ in range(last - first + 1):
        t = (line - start) * per_line
        along = min(max(beside + t * drift, 0.0), width - 1.0)
        i = min(int(along), width - 2)
        near, far = (
            float(heights[np.uint64(line), np.uint64(i)]),
            heights[np.uint64(line), np.uint64(i + 1)],
        )
        if near + (along - i) * (far - near) > _max_ground(ray, t):
            return line
        line += step
        if not first <= line <= last:
            line = last if step < 0 else first
    return _NOTHING
