"""Taking shapely geometries apart, and into another coordinate system."""

from contextlib import suppress
from typing import Any

import numpy as np
import shapely

from wcsg.fields.geography import convert, coordinate_system, unwrapped

_MOST_ADDED_POINTS = 1_000_000


def simple_parts(shape: Any) -> list[Any]:
    """Its points, lines and polygons, however they are nested."""
    if hasattr(shape, "geoms"):
        return [part for inner in shape.geoms for part in simple_parts(inner)]
    return [] if shape.is_empty else [shape]


def whole_area(shapes: Any) -> Any:
    """Their union. Outlines that cross themselves are repaired."""
    parts = (
        part for shape in shapes for polygon in simple_parts(shape) for part in _valid(polygon)
    )
    area = shapely.union_all([part for part in parts if part.geom_type == "Polygon"])
    shapely.prepare(area)
    return area


def _valid(polygon: Any) -> list[Any]:
    return simple_parts(shapely.make_valid(polygon))


def converted(shapes: Any, source: str | None, target: str | None) -> Any:
    """A line that is straight in its own system, such as a parallel, bends in the other."""
    shapes = shapely.force_2d(shapes)
    if source == target or source is None or target is None:
        return shapes
    step = 500.0
    if coordinate_system(source).is_geographic:
        longitude, step = shapely.get_coordinates(shapes)[0, 0], 0.005  # about as far
        shapes = shapely.transform(shapes, lambda degrees: unwrapped(degrees, longitude))
    lengths = shapely.length(shapes)
    step = max(step, lengths.sum() / _MOST_ADDED_POINTS)
    for i in np.flatnonzero(lengths > step):
        with suppress(shapely.errors.ShapelyError):  # a ring without an area stays as it is
            longer = shapely.segmentize(shapes[i], step)
            if shapely.get_num_coordinates(longer) > shapely.get_num_coordinates(shapes[i]):
                shapes[i] = longer
    return shapely.transform(shapes, lambda points: convert(points, source, target))
