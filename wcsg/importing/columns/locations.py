"""Where each row of a table is: from its shape, from one column, or from x and y."""

import re
from collections import Counter
from enum import Enum
from typing import Any, NamedTuple

import numpy as np
import shapely

from wcsg.fields.geography import (
    DEGREES,
    PLAIN,
    convert,
    coordinate_system,
    place_name,
    within_area,
)
from wcsg.importing.columns.degrees import holds_angles, read_degrees
from wcsg.importing.columns.reader import TableReader
from wcsg.importing.parsing.angles import side_letters, side_named, to_angle
from wcsg.importing.parsing.column_names import words
from wcsg.importing.parsing.decoding import naming_file
from wcsg.importing.parsing.positions import is_shape, pair_parts, to_shape, utm_parts
from wcsg.importing.parsing.utm import fits_utm, into_one_zone, is_zone, named_zone, zone_parts
from wcsg.model.arrays import Floats
from wcsg.model.errors import LARGEST_NUMBER, Message, Remedy, show


class CrsSource(Enum):
    """How a layer's coordinate system is known."""

    STATED = "the file states it"
    IMPLIED = "the format implies it"
    GUESSED = "the columns' names or values suggest it"


class Locations(NamedTuple):
    """The places of a table's rows, with their coordinate system."""

    shapes: Any  # one for each row of the table
    system: str | None = None
    crs_source: CrsSource = CrsSource.GUESSED


def locate(reader: TableReader, crs: str | None) -> Locations:
    """Find each row's place. `crs` is the system that the user has named; it settles doubts."""
    table = reader.table
    named = reader.layout.columns.keys()  # on a map, only if the user has picked them
    if table.shapes is not None and not ({"x", "y"} <= named or "geometry" in named):
        shapes = np.full(len(table.rows), None)
        shapes[:] = table.shapes
        found = Locations(
            shapes, table.crs, CrsSource.IMPLIED if table.crs_is_implied else CrsSource.STATED
        )
    elif "geometry" in reader.layout.columns:
        found = _from_one_column(reader, crs)
    else:
        reader.leave_out_blanks("x", "y", why="for lack of coordinates")
        if holds_angles(reader):
            degrees = read_degrees(reader, may_be_degrees=not _is_flat(crs))
            found = Locations(_points_of(reader, degrees), DEGREES)
        else:
            found = _from_numbers(reader, crs)
    missing = shapely.is_missing(found.shapes) | shapely.is_empty(found.shapes)
    reader.leave_out(missing[reader.rows], "for lack of a geometry")
    points, owner = shapely.get_coordinates(found.shapes, return_index=True)
    unusable = np.zeros(len(table.rows), bool)
    unusable[owner[~(np.abs(points) <= LARGEST_NUMBER).all(axis=1)]] = True
    reader.reject_where(
        unusable, None, "a coordinate is not a number, or far too large. Correct it."
    )
    if reader.layout.swapped:
        reader.note("x and y were swapped, as asked.")
        return found._replace(shapes=shapely.transform(found.shapes, np.fliplr))
    return found


def _from_numbers(reader: TableReader, crs: str | None) -> Locations:
    """Read two columns of plain or projected coordinates."""
    points = np.column_stack([reader.numbers("x"), reader.numbers("y")])
    if "zone" in reader.layout.columns and _has_zones(reader, points, crs):
        return _from_zones(reader, points, _zones(reader), crs)
    if "zone" in reader.layout.columns and crs is None and len(reader.rows):
        _note_possible_zone(reader, points[reader.rows])
    if crs and _is_flat(crs) and crs != PLAIN and _x_is_north(reader, points, crs):
        points = points[:, ::-1]
    return Locations(_points_of(reader, points))


def _has_zones(reader: TableReader, points: Floats, crs: str | None) -> bool:
    """Return whether the column of zones holds UTM zones.

    A column "zone" may number anything, so bare numbers count only near a named UTM zone.
    """
    if crs == PLAIN or not len(reader.rows) or not fits_utm(points[reader.rows]):
        return False
    column, named = reader.table.column(reader.layout.columns["zone"]), named_zone(crs)
    zones = {zone_parts(column[row]) for row in reader.rows if is_zone(column[row])}
    numbers = {number for number, _ in zones}
    if named:
        return all(min((n - named[0]) % 60, (named[0] - n) % 60) <= 2 for n in numbers)
    lettered = all(letter for _, letter in zones) or "y_side" in reader.layout.columns
    said = "utm" in "".join(words(reader.header("zone")))
    return crs is None and ((lettered and len(numbers) <= 3) or (said and len(numbers) > 1))


def _zones(reader: TableReader) -> np.ndarray:
    zones = reader.read("zone", zone_parts, "is no UTM zone.")
    if "y_side" in reader.layout.columns:
        for row, text in zip(reader.rows, reader.texts("y_side"), strict=True):
            half = {"N": "NORTH", "S": "SOUTH"}.get(side_named(text, "E") or "")
            zones[row] = zones[row][0], half or zones[row][1]
    return zones


def _note_possible_zone(reader: TableReader, points: Floats) -> None:
    column = reader.table.column(reader.layout.columns["zone"])
    if fits_utm(points):
        number = zone_parts(next(filter(is_zone, column)))[0] if any(map(is_zone, column)) else 1
        phrase = f": {{}} in the north, EPSG:{32700 + number} in the south"
        reader.note(
            f"if {show(reader.header('zone'))} is a UTM zone, name the system to place the field "
            "on Earth",
            Remedy("crs", (f"EPSG:{32600 + number}",), phrase=phrase),
            ".",
        )


def _from_zones(
    reader: TableReader, points: Floats, zones: np.ndarray, crs: str | None
) -> Locations:
    rows = reader.rows
    with naming_file(reader.table.name):
        points[rows], system = into_one_zone(points[rows], zones[rows].tolist(), crs)
    if not named_zone(crs):
        reader.note(
            "its UTM zones were taken to be of WGS 84. For another datum, name one",
            Remedy("crs"),
            ".",
        )
    return Locations(_points_of(reader, points), system, CrsSource.STATED)


def _x_is_north(reader: TableReader, points: Floats, crs: str) -> bool:
    """Return whether the column X holds northings, and note it if so.

    Surveyors in Poland, Germany, Japan and elsewhere call the northing X. A GIS does not.
    """
    first = coordinate_system(crs).axis_info[0]
    bare = all(axis in words(reader.header(axis)) for axis in "xy")
    if not (
        bare and len(reader.rows) and (first.abbrev.lower(), first.direction) == ("x", "north")
    ):
        return False
    middle = np.median(points[reader.rows], axis=0)
    readings = convert(np.array([middle, middle[::-1]]), crs, DEGREES)
    east, north = within_area(readings, crs, margin=0.1)
    if north:
        otherwise = Message(
            f" If X is east, they are at {place_name(readings[0])}: then swap x and y",
            Remedy("swap", file=reader.layout.purpose),
            ".",
        )
        reader.note(
            f"X was taken as north, as {crs} defines it, which puts the places at "
            f"{place_name(readings[1])}.",
            otherwise if east else "",
        )
    return bool(north)


def _from_one_column(reader: TableReader, crs: str | None) -> Locations:
    """Read a column of UTM references, pairs of coordinates or shapes."""
    reader.leave_out_blanks("geometry", why="for lack of a position")
    texts = reader.texts("geometry")[:50]
    if 2 * sum(utm_parts(text) is not None for text in texts) > len(texts):
        parts = reader.read("geometry", _utm, "is no UTM reference. Correct it.")
        points, zones = np.full((len(parts), 2), np.nan), np.full(len(parts), None)
        for row in reader.rows:
            zones[row], points[row] = parts[row]
        return _from_zones(reader, points, zones, crs)
    if 2 * sum(pair_parts(text) is not None and not is_shape(text) for text in texts) > len(texts):
        return _from_pairs(reader, crs)
    read = reader.read("geometry", to_shape, "is no geometry (WKT or GeoJSON). Correct it.")
    shapes, systems = np.full((2, len(read)), None)
    for row in reader.rows:
        shapes[row], systems[row] = read[row]
    if stated := Counter(filter(None, systems)).most_common(1):
        system = stated[0][0]
        other = np.array([each not in (None, system) for each in systems])
        reader.reject_where(other, "geometry", f"is not in {system}, as the others are.")
        return Locations(
            shapes, system, CrsSource.IMPLIED if system == DEGREES else CrsSource.STATED
        )
    points = shapely.get_coordinates(shapes)
    if crs is None and _is_finely_placed(points):
        reader.note(
            "its shapes state no coordinate system, and were taken as longitude and latitude. "
            "If they are plain units, say so",
            Remedy("crs", (PLAIN,)),
            ".",
        )
        return Locations(shapes, DEGREES)
    return Locations(shapes)


def _is_finely_placed(points: Floats) -> bool:
    """Return whether points have many decimals on a small extent, which only suits degrees."""
    points = points[np.isfinite(points).all(axis=1) & points.any(axis=1)]
    if not len(points) or np.abs(points).max() > 180 or np.abs(points[:, 1]).max() > 90:
        return False
    fine = np.abs(points * 100 - (points * 100).round()) > 1e-6
    return looks_like_degrees(points) and bool(fine.mean() > 0.5 and np.ptp(points, 0).max() < 2)


def _utm(text: str) -> tuple[tuple[int, str], tuple[float, float]]:
    if (parts := utm_parts(text)) is None:
        raise ValueError(text)
    return zone_parts(parts[0]), (float(parts[1]), float(parts[2]))


def _from_pairs(reader: TableReader, crs: str | None) -> Locations:
    def read(text: str) -> tuple[float, float, bool]:
        """Return a pair's numbers, and whether letters have told longitude from latitude."""
        if (parts := pair_parts(text)) is None:
            raise ValueError(text)
        letters = side_letters(" ".join(parts))
        o_means = "E" if "W" in letters else ""
        if not letters:
            return to_angle(parts[0], ""), to_angle(parts[1], ""), False
        north_first = any(side_named(s, o_means) in ("N", "S") for s in side_letters(parts[0]))
        y, x = parts if north_first else parts[::-1]
        return to_angle(x, "EW", o_means), to_angle(y, "NS", o_means), True

    found = reader.read("geometry", read, "is no pair of coordinates. Correct it.")
    table = np.array([entry or (np.nan, np.nan, False) for entry in found], float)
    points, lettered = table[:, :2], table[:, 2] > 0
    open_rows = reader.rows[~lettered[reader.rows]]
    if not len(open_rows):
        return Locations(_points_of(reader, points), DEGREES)
    middle = np.abs(np.median(points[open_rows], axis=0))
    fits = middle.min() <= 90 and middle.max() <= 180 and (points[open_rows] % 1).any()
    in_degrees = bool(fits) and not _is_flat(crs)
    if _y_is_first(reader, points[open_rows], in_degrees):
        points[open_rows] = points[open_rows, ::-1]
    return Locations(_points_of(reader, points), DEGREES if in_degrees else None)


def _y_is_first(reader: TableReader, pairs: Floats, in_degrees: bool) -> bool:
    """Return whether y comes first in these pairs.

    The header decides, or else the values. Failing both, people write the latitude first and JSON
    the longitude.
    """
    header = "".join(words(reader.header("geometry")))
    if said := re.search(r"(lat\w*?l[on][ng]|^yx)|l[on][ng]\w*?lat|^xy", header):
        return bool(said[1])
    first, second = np.abs(np.median(pairs, axis=0))
    if not in_degrees or max(first, second) > 90:
        return in_degrees and bool(second > 90)
    y_first = not reader.texts("geometry")[0].startswith("[")
    order = "latitude, longitude" if y_first else "longitude, latitude"
    middle = np.median(pairs, axis=0)
    taken = middle[::-1] if y_first else middle
    reader.note(
        f"its pairs were read as {order}, at {place_name(taken)}. The other way round they are at "
        f"{place_name(taken[::-1])}: then swap x and y",
        Remedy("swap", file=reader.layout.purpose),
        ".",
    )
    return y_first


def _points_of(reader: TableReader, points: Floats) -> Any:
    shapes = np.full(len(points), None)
    shapes[reader.rows] = shapely.points(points[reader.rows])
    return shapes


def _is_flat(crs: str | None) -> bool:
    return crs is not None and (crs == PLAIN or coordinate_system(crs).is_projected)


def looks_like_degrees(points: Floats) -> bool:
    """Return whether points, in either order, are in range, have decimals and are far from 0."""
    size = np.abs(points)
    fits = size.max(axis=0).min() <= 90 and size.max() <= 180
    fine = (np.abs(points * 10 - (points * 10).round()) > 1e-6).any()
    return bool(fits and fine and size.min(axis=0).max() > 5)
