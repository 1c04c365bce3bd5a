"""Taking shapely geometries apart, and joining them into one area."""

from typing import Any

import shapely


def simple_parts(shape: Any) -> list[Any]:
    """Return a shape's points, lines and polygons, however they are nested."""
    if hasattr(shape, "geoms"):
        return [part for inner in shape.geoms for part in simple_parts(inner)]
    return [] if shape.is_empty else [shape]


def whole_area(shapes: Any) -> Any:
    """Return the union of the shapes' polygons. Outlines that cross themselves are repaired."""
    parts = (
        part for shape in shapes for polygon in simple_parts(shape) for part in _valid(polygon)
    )
    area = shapely.union_all([part for part in parts if part.geom_type == "Polygon"])
    shapely.prepare(area)
    return area


def _valid(polygon: Any) -> list[Any]:
    return simple_parts(shapely.make_valid(polygon))
