"""Finding the few rows whose place cannot be right, or is far from all others.

Where most rows are like that, it is the coordinate system that is wrong, and `coordinate_systems`
says so.
"""

from typing import Any

import numpy as np
import shapely

from wcsg.fields.geography import DEGREES, PLAIN, convert, coordinate_system, is_known, within_area
from wcsg.importing.building.coordinate_systems import FARTHEST, fit_degrees, point_text
from wcsg.importing.layers.places import Places
from wcsg.model.arrays import Flags, Floats
from wcsg.model.errors import show

_EARTH_RADIUS = 6_371_000
_FEWEST_NEIGHBOURS = 4  # among fewer, none is a stray


def misplaced(layer: Places, crs: str | None) -> dict[int, str]:
    """Return why each misplaced row cannot be used. `crs` is the system that the user has named."""
    system = layer.crs or crs
    if system is None or crs == PLAIN or not is_known(system):
        return {}
    points, owner = shapely.get_coordinates(layer.shapes, return_index=True)
    rows, faults = layer.rows[owner], dict[int, str]()
    geographic = coordinate_system(system).is_geographic

    def reject(bad: Flags, problem: str, most: float = 0.5) -> None:
        nonlocal points, rows
        if 0 < len(set(rows[bad])) <= most * len(set(rows)):
            for row, point in zip(rows[bad].tolist(), points[bad], strict=True):
                text = f"{point_text(point)} {problem}"
                faults.setdefault(row, layer.table.problem(row, None, text))
            kept = ~np.isin(rows, rows[bad])
            points, rows = points[kept], rows[kept]

    zero = "has a zero, which stands for a missing position."
    reject(_zeros(points, 0.5 if geographic else 50_000), zero, most=0.999)
    if not geographic:
        outside = ~within_area(convert(points, system, DEGREES), system)
        reject(outside, f"lies outside the area of {show(system)}. Correct it.")
    elif not _all_swapped(points):
        huge = (np.abs(points) > 1000).any(axis=1)
        reject(huge, "cannot be longitude and latitude: a decimal mark may be lost. Correct it.")
        reject(~fit_degrees(points), "cannot be longitude and latitude. Are they swapped there?")
        if fit_degrees(points).all():
            reject(_far_away(points), "lies thousands of kilometres from the rest.", most=0.49)
    return faults


def _zeros(points: Floats, near: float) -> Flags:
    """Mark the points with a coordinate of exactly 0, unless the others are around there too."""
    others = points[points.all(axis=1)]
    if not len(others):
        return np.zeros(len(points), bool)
    low, high = others.min(axis=0), others.max(axis=0)
    outside = np.maximum(low - points, points - high) > np.maximum(near, (high - low) / 2)
    missing: Flags = ((points == 0) & outside).any(axis=1)
    return missing


def _all_swapped(degrees: Floats) -> bool:
    """Return whether the latitudes run on past 90 without a jump, and so are all longitudes."""
    only_swapped = fit_degrees(degrees[:, ::-1]).all() and not fit_degrees(degrees).all()
    return bool(only_swapped and np.ptp(degrees[:, 1]) < 25)


def _far_away(degrees: Floats) -> Flags:
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    ball = np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
    distance: Floats = _EARTH_RADIUS * np.linalg.norm(ball - np.median(ball, axis=0), axis=1)
    return distance > FARTHEST


def strays(shapes: Any, anchored: Flags) -> Floats:
    """Return the distance of each shape that is many times farther out than the rest, else 0.

    The `anchored` shapes, such as a required site, belong where they are.
    """
    size, bounds = len(shapes), shapely.bounds(shapes)
    far = np.zeros(size)
    if size <= _FEWEST_NEIGHBOURS:
        return far
    centres = (bounds[:, :2] + bounds[:, 2:]) / 2
    radius = np.hypot(*(bounds[:, 2:] - centres).T)
    distance = np.hypot(*(centres - np.median(centres, axis=0)).T)
    nearest = np.where(anchored, 0, distance - radius)
    order = np.argsort(nearest)
    reach = np.maximum.accumulate((distance + radius)[order])
    times = 10 if size >= 10 else 30  # a few places may huddle by chance
    for rest in range(size - max(1, size // 10), size):
        if nearest[order[rest]] > times * reach[rest - 1] > 0:
            far[order[rest:]] = nearest[order[rest:]]
            break
    return far
