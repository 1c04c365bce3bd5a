"""A whole position in one cell: WKT, WKB, GeoJSON, a pair of numbers, or a UTM reference."""

import json
import re
import warnings
from typing import Any

import shapely

from wcsg.fields.geography import DEGREES
from wcsg.importing.parsing.angles import to_angle
from wcsg.importing.parsing.numerals import is_number, usual_characters

_WKT = re.compile(
    r"(?:SRID=(?P<srid>\d{1,7}); ?)?"
    r"(?P<wkt>(?:MULTI|GEOMETRY)?(?:POINT|LINESTRING|POLYGON|COLLECTION) ?[ZM]{0,2} ?(?:\(|EMPTY))",
    re.IGNORECASE,
)
_WKB = re.compile(r"0[01]0[0-7](?:[0-9A-Fa-f]{2}){19,}")
_UTM = re.compile(r"(\d\d? ?[C-X]),? +(\d{6}(?:\.\d+)?) ?(?:m?E)?,? +(\d+(?:\.\d+)?) ?(?:m?N)?")
_BRACKETED = re.compile(r"[(\[] *([^()\[\]]+?) *[)\]]$")  # perhaps after an address
_DECIMALS = re.compile(r"([+-]?\d+\.\d+) *[ ,] *([+-]?\d+\.\d+)(?: *[ ,] *[+-]?[\d.]+){0,2}")
_SEPARATORS = (";", "/", ", ", ",", " ", r"(?<=[NSEW]) ?(?=\d)", r" (?=[NSEW] ?\d)")
_MOST_NESTED = 20


def is_shape(text: str) -> bool:
    """Return whether the text looks like WKT, WKB or a GeoJSON geometry."""
    is_json = text.startswith("{") and '"coordinates"' in text
    return is_json or bool(_WKT.match(text) or _WKB.fullmatch(text))


def is_position(text: str) -> bool:
    """Return whether the text is evidently a position. "3,5" and "1 200" are numbers."""
    if is_shape(text) or utm_parts(text):
        return True
    if len(text) < 5 or is_number(text) or not (pair := pair_parts(text)):
        return False
    return text[0] in "([" or all(re.search(r"\d[.,]\d{2}|°", part) for part in pair)


def to_shape(text: str) -> tuple[Any, str | None]:
    """Return the shapely geometry, and the coordinate system if the text states one."""
    try:
        if text.upper().count("COLLECTION") > _MOST_NESTED:
            raise ValueError(text)
        with warnings.catch_warnings(action="ignore"):  # about NaN, which is refused later
            if text.startswith("{"):
                return geojson_shape(json.loads(text)), DEGREES
            if _WKB.fullmatch(text):
                shape = shapely.from_wkb(str(text))
                srid = int(shapely.get_srid(shape))
            else:
                found = _WKT.match(text)
                shape = shapely.from_wkt(text[found.start("wkt") if found else 0 :])
                srid = int(found["srid"] or 0) if found else 0
    except (shapely.errors.ShapelyError, NotImplementedError, RecursionError):
        raise ValueError(text) from None
    return shape, f"EPSG:{srid}" if srid > 0 else None


def geojson_shape(geometry: Any) -> Any:
    """Return a GeoJSON geometry as a flat shape, or raise ValueError whatever is wrong with it."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about NaN, which is refused later
            return shapely.geometry.shape(_flat_geometry(geometry.get("geometry", geometry)))
    except (
        TypeError,
        LookupError,
        AttributeError,
        ArithmeticError,
        RecursionError,
        shapely.errors.ShapelyError,
    ):
        raise ValueError from None


def _flat_geometry(geometry: Any) -> dict[str, Any]:
    if "geometries" in geometry:
        return {**geometry, "geometries": list(map(_flat_geometry, geometry["geometries"]))}
    return {**geometry, "coordinates": _flat(geometry["coordinates"])}


def _flat(coordinates: Any) -> Any:
    if len(coordinates) and isinstance(coordinates[0], list | tuple):
        return list(map(_flat, coordinates))
    return coordinates[:2]


def utm_parts(text: str) -> tuple[str, ...] | None:
    """Return the zone, easting and northing of a text such as "32U 710000 5540000"."""
    found = _UTM.fullmatch(text)
    return found.groups() if found else None


def pair_parts(text: str) -> tuple[str, str] | None:
    """Return the two numbers or angles of a text such as "(41.88, -87.63)", in its own order."""
    text = usual_characters(text[-200:])
    if bracketed := _BRACKETED.search(text):
        text = bracketed[1]
    if decimals := _DECIMALS.fullmatch(text):  # a height and an accuracy may follow
        return decimals[1], decimals[2]
    for separator in _SEPARATORS:
        parts = [part.strip() for part in re.split(separator, text)]
        if len(parts) == 2 and all(map(_is_angle, parts)):
            return parts[0], parts[1]
    return None


def _is_angle(text: str) -> bool:
    try:
        to_angle(text, "NSEW", "W")
    except ValueError:
        return False
    return True
