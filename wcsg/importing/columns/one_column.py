"""Places that one column holds whole."""

import re
from collections import Counter

import numpy as np
import shapely

from wcsg.fields.geography import DEGREES, PLAIN, place_name
from wcsg.importing.columns.located import Basis, Located, is_flat, looks_like_degrees, points_of
from wcsg.importing.columns.number_columns import from_zones
from wcsg.importing.columns.values import Values
from wcsg.importing.parsing.angles import side_letters, side_named, to_angle
from wcsg.importing.parsing.column_names import words
from wcsg.importing.parsing.positions import is_shape, pair_parts, to_shape, utm_parts
from wcsg.importing.parsing.zones import zone_parts
from wcsg.model.arrays import Floats
from wcsg.model.errors import Remedy


def from_one_column(values: Values, crs: str | None) -> Located:
    values.leave_out_blanks("geometry", why="for lack of a position")
    texts = values.texts("geometry")[:50]
    if 2 * sum(utm_parts(text) is not None for text in texts) > len(texts):
        parts = values.read("geometry", _utm, "is no UTM reference. Correct it.")
        points, zones = np.full((len(parts), 2), np.nan), np.full(len(parts), None)
        for row in values.rows:
            zones[row], points[row] = parts[row]
        return from_zones(values, points, zones, crs)
    if 2 * sum(pair_parts(text) is not None and not is_shape(text) for text in texts) > len(texts):
        return _from_pairs(values, crs)
    read = values.read("geometry", to_shape, "is no geometry (WKT or GeoJSON). Correct it.")
    shapes, systems = np.full((2, len(read)), None)
    for row in values.rows:
        shapes[row], systems[row] = read[row]
    if stated := Counter(filter(None, systems)).most_common(1):
        system = stated[0][0]
        other = np.array([each not in (None, system) for each in systems])
        values.reject_where(other, "geometry", f"is not in {system}, as the others are.")
        return Located(shapes, system, Basis.IMPLIED if system == DEGREES else Basis.STATED)
    points = shapely.get_coordinates(shapes)
    if crs is None and _is_finely_placed(points):
        values.note(
            "its shapes state no coordinate system, and were taken as longitude and latitude. "
            "If they are plain units, say so",
            Remedy("crs", (PLAIN,)),
            ".",
        )
        return Located(shapes, DEGREES)
    return Located(shapes)


def _is_finely_placed(points: Floats) -> bool:
    """Many decimals on a small extent make sense only as degrees."""
    points = points[np.isfinite(points).all(axis=1) & points.any(axis=1)]
    if not len(points) or np.abs(points).max() > 180 or np.abs(points[:, 1]).max() > 90:
        return False
    fine = np.abs(points * 100 - (points * 100).round()) > 1e-6
    return looks_like_degrees(points) and bool(fine.mean() > 0.5 and np.ptp(points, 0).max() < 2)


def _utm(text: str) -> tuple[tuple[int, str], tuple[float, float]]:
    if (parts := utm_parts(text)) is None:
        raise ValueError(text)
    return zone_parts(parts[0]), (float(parts[1]), float(parts[2]))


def _from_pairs(values: Values, crs: str | None) -> Located:
    def read(text: str) -> tuple[float, float, bool]:
        """As they stand, or as longitude and latitude if letters tell which is which."""
        if (parts := pair_parts(text)) is None:
            raise ValueError(text)
        letters = side_letters(" ".join(parts))
        o_means = "E" if "W" in letters else ""
        if not letters:
            return to_angle(parts[0], ""), to_angle(parts[1], ""), False
        north_first = any(side_named(s, o_means) in ("N", "S") for s in side_letters(parts[0]))
        y, x = parts if north_first else parts[::-1]
        return to_angle(x, "EW", o_means), to_angle(y, "NS", o_means), True

    found = values.read("geometry", read, "is no pair of coordinates. Correct it.")
    table = np.array([entry or (np.nan, np.nan, False) for entry in found], float)
    points, lettered = table[:, :2], table[:, 2] > 0
    open_rows = values.rows[~lettered[values.rows]]
    if not len(open_rows):
        return Located(points_of(values, points), DEGREES)
    middle = np.abs(np.median(points[open_rows], axis=0))
    fits = middle.min() <= 90 and middle.max() <= 180 and (points[open_rows] % 1).any()
    in_degrees = bool(fits) and not is_flat(crs)
    if _y_is_first(values, points[open_rows], in_degrees):
        points[open_rows] = points[open_rows, ::-1]
    return Located(points_of(values, points), DEGREES if in_degrees else None)


def _y_is_first(values: Values, pairs: Floats, in_degrees: bool) -> bool:
    """As the header says, or the values; else as people write degrees, or as JSON does."""
    header = "".join(words(values.header("geometry")))
    if said := re.search(r"(lat\w*?l[on][ng]|^yx)|l[on][ng]\w*?lat|^xy", header):
        return bool(said[1])
    first, second = np.abs(np.median(pairs, axis=0))
    if not in_degrees or max(first, second) > 90:
        return in_degrees and bool(second > 90)
    y_first = not values.texts("geometry")[0].startswith("[")
    order = "latitude, longitude" if y_first else "longitude, latitude"
    middle = np.median(pairs, axis=0)
    taken = middle[::-1] if y_first else middle
    values.note(
        f"its pairs were read as {order}, at {place_name(taken)}. The other way round they are at "
        f"{place_name(taken[::-1])}: then swap x and y",
        Remedy("swap", file=values.layout.purpose),
        ".",
    )
    return y_first
