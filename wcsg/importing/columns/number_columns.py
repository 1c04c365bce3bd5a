"""Places as two columns of plain or projected coordinates."""

import numpy as np

from wcsg.fields.geography import (
    DEGREES,
    PLAIN,
    convert,
    coordinate_system,
    place_name,
    within_area,
)
from wcsg.importing.columns.located import Basis, Located, is_flat, points_of
from wcsg.importing.columns.values import Values
from wcsg.importing.parsing.angles import side_named
from wcsg.importing.parsing.column_names import words
from wcsg.importing.parsing.raw import naming
from wcsg.importing.parsing.zones import fits_utm, into_one_zone, is_zone, named_zone, zone_parts
from wcsg.model.arrays import Floats
from wcsg.model.errors import Message, Remedy, show


def from_numbers(values: Values, crs: str | None) -> Located:
    points = np.column_stack([values.numbers("x"), values.numbers("y")])
    if "zone" in values.layout.columns and _has_zones(values, points, crs):
        return from_zones(values, points, _zones(values), crs)
    if "zone" in values.layout.columns and crs is None and len(values.rows):
        _note_possible_zone(values, points[values.rows])
    if crs and is_flat(crs) and crs != PLAIN and _x_is_north(values, points, crs):
        points = points[:, ::-1]
    return Located(points_of(values, points))


def _has_zones(values: Values, points: Floats, crs: str | None) -> bool:
    """A column "zone" may number anything, so bare numbers count only near a named UTM zone."""
    if crs == PLAIN or not len(values.rows) or not fits_utm(points[values.rows]):
        return False
    column, named = values.table.column(values.layout.columns["zone"]), named_zone(crs)
    zones = {zone_parts(column[row]) for row in values.rows if is_zone(column[row])}
    numbers = {number for number, _ in zones}
    if named:
        return all(min((n - named[0]) % 60, (named[0] - n) % 60) <= 2 for n in numbers)
    lettered = all(letter for _, letter in zones) or "y_side" in values.layout.columns
    said = "utm" in "".join(words(values.header("zone")))
    return crs is None and ((lettered and len(numbers) <= 3) or (said and len(numbers) > 1))


def _zones(values: Values) -> np.ndarray:
    zones = values.read("zone", zone_parts, "is no UTM zone.")
    if "y_side" in values.layout.columns:
        for row, text in zip(values.rows, values.texts("y_side"), strict=True):
            half = {"N": "NORTH", "S": "SOUTH"}.get(side_named(text, "E") or "")
            zones[row] = zones[row][0], half or zones[row][1]
    return zones


def _note_possible_zone(values: Values, points: Floats) -> None:
    column = values.table.column(values.layout.columns["zone"])
    if fits_utm(points):
        number = zone_parts(next(filter(is_zone, column)))[0] if any(map(is_zone, column)) else 1
        phrase = f": {{}} in the north, EPSG:{32700 + number} in the south"
        values.note(
            f"if {show(values.header('zone'))} is a UTM zone, name the system to place the field "
            "on Earth",
            Remedy("crs", (f"EPSG:{32600 + number}",), phrase=phrase),
            ".",
        )


def from_zones(values: Values, points: Floats, zones: np.ndarray, crs: str | None) -> Located:
    rows = values.rows
    with naming(values.table.name):
        points[rows], system = into_one_zone(points[rows], zones[rows].tolist(), crs)
    if not named_zone(crs):
        values.note(
            "its UTM zones were taken to be of WGS 84. For another datum, name one",
            Remedy("crs"),
            ".",
        )
    return Located(points_of(values, points), system, Basis.STATED)


def _x_is_north(values: Values, points: Floats, crs: str) -> bool:
    """Surveyors in Poland, Germany, Japan and elsewhere call the northing X. A GIS does not."""
    first = coordinate_system(crs).axis_info[0]
    bare = all(axis in words(values.header(axis)) for axis in "xy")
    if not (
        bare and len(values.rows) and (first.abbrev.lower(), first.direction) == ("x", "north")
    ):
        return False
    middle = np.median(points[values.rows], axis=0)
    readings = convert(np.array([middle, middle[::-1]]), crs, DEGREES)
    east, north = within_area(readings, crs, margin=0.1)
    if north:
        otherwise = Message(
            f" If X is east, they are at {place_name(readings[0])}: then swap x and y",
            Remedy("swap", file=values.layout.purpose),
            ".",
        )
        values.note(
            f"X was taken as north, as {crs} defines it, which puts the places at "
            f"{place_name(readings[1])}.",
            otherwise if east else "",
        )
    return bool(north)
