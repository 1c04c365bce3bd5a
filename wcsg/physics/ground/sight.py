"""Sight lines."""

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
    eyes: Array,
    site: int,
    reach: float,
    targets: Targets,
    seen: NDArray[np.int32],
) -> int:
    """Lists the cells that a site sees, and returns how many."""
    eye, size, count, hider = eyes[site], targets.size, 0, _NOTHING
    u, v, span = (eye[0] - targets.x) / size, (eye[1] - targets.y) / size, reach / size + 1
    first, last = lines_between(v - span - 1, v + span, len(targets.row_start) - 1)
    for row in range(first, last + 1):
        y, end = targets.y + (row + 0.5) * size, targets.row_start[row + 1]
        north = abs(eye[1] - y) + targets.corner
        wide = math.sqrt(max(reach * reach - north * north, 0.0)) / size + 1
        for cell in range(_first_from(targets.col, targets.row_start[row], end, u - wide), end):
            if targets.col[cell] > u + wide:
                break
            x = targets.x + (targets.col[cell] + 0.5) * size
            if not _is_within(abs(eye[0] - x) + targets.corner, north, reach):
                continue
            ray = ray_between((eye[0], eye[1], eye[2]), (x, y, targets.z[cell]), LIGHT_RADIUS)
            # What hid the last cell most likely hides this one too.
            found = _terrain_hider(surface, ray, hider)
            if found != _NOTHING:
                hider = found
            elif not len(barriers.owner) or _passes(surface, barriers, work, ray, (site, -1)):
                seen[count] = cell
                count += 1
    return count


@helper
def sites_see(
    surface: Surface, barriers: Barriers, work: Scratch, ray: Ray, ends: tuple[int, int]
) -> tuple[bool, bool]:
    """Whether the ray clears the terrain, and whether it clears the obstacles."""
    clear = _terrain_hider(surface, ray, _NOTHING) == _NOTHING
    return clear, not clear or not len(barriers.owner) or _passes(
        surface, barriers, work, ray, ends
    )


@inline
def _first_from(values: Numbers, low: int, high: int, least: float) -> int:
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if values[middle] < least else (low, middle)
    return low


@inline
def _is_within(east: float, north: float, reach: float) -> bool:
    """Exactly as for discs, but without the slow root where the answer is plain."""
    squared = east * east + north * north
    if abs(squared - reach * reach) > 1e-12 * squared:
        return squared < reach * reach
    return math.hypot(east, north) <= reach


@inline
def _passes(
    surface: Surface, barriers: Barriers, work: Scratch, ray: Ray, ends: tuple[int, int]
) -> bool:
    work.path_at[0], work.path_at[1] = 0.0, 1.0
    work.path_z[0], work.path_z[1] = ray.z, ray.z + ray.dz
    return obstruction(surface, barriers, work, ray, ends, True) == 0


@inline
def _terrain_hider(surface: Surface, ray: Ray, likeliest: int) -> int:
    """A line of pixel centres on which the ground is above the ray, or `_NOTHING`.

    It tests the very places that `sample_profile` lists.
    """
    u, v = (ray.x - surface.x) / surface.step, (ray.y - surface.y) / surface.step
    du, dv = ray.dx / surface.step, ray.dy / surface.step
    rows, cols = surface.heights.shape
    first_col, last_col = lines_between(u, u + du, cols)
    first_row, last_row = lines_between(v, v + dv, rows)
    if abs(du) >= abs(dv):
        found = _hiding_line(surface.heights.T, ray, u, du, v, dv, first_col, last_col, likeliest)
        if found == _NOTHING:
            found = _hiding_line(surface.heights, ray, v, dv, u, du, first_row, last_row, _NOTHING)
    else:
        found = _hiding_line(surface.heights, ray, v, dv, u, du, first_row, last_row, likeliest)
        if found == _NOTHING:
            found = _hiding_line(
                surface.heights.T, ray, u, du, v, dv, first_col, last_col, _NOTHING
            )
    lines = max(0, last_col - first_col + 1) + max(0, last_row - first_row + 1)
    if found == _NOTHING and lines < FEWEST_SAMPLES:
        for i in range(1, FEWEST_SAMPLES):
            if height_along(surface, ray, i / FEWEST_SAMPLES) > _highest(ray, i / FEWEST_SAMPLES):
                return 0
    return found


@inline
def _highest(ray: Ray, t: float) -> float:
    """That the ground may be."""
    return ray.z + t * (ray.dz - ray.sag * (1 - t)) + GRAZE


@inline
def _hiding_line(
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
    """Among the rows of `heights`. The ray crosses them by `span`, and moves along by `drift`."""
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
        if near + (along - i) * (far - near) > _highest(ray, t):
            return line
        line += step
        if not first <= line <= last:
            line = last if step < 0 else first
    return _NOTHING
