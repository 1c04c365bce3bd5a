"""Eastings and northings that name their UTM zone row by row."""

import re
from collections import Counter

import numpy as np

from wcsg.fields.geography import convert, coordinate_system, is_known
from wcsg.model.arrays import Floats
from wcsg.model.errors import InputError, Message, Remedy

_ZONE = re.compile(r"(?:UTM|zone)? ?(\d\d?)(?:\.0)? ?([C-HJ-NP-X]|north|south)?", re.IGNORECASE)
_BAND_S = (3.5e6, 4.45e6)  # the northings from 32 to 40 degrees north


def is_zone(text: str) -> bool:
    found = _ZONE.fullmatch(text)
    return found is not None and 1 <= int(found[1]) <= 60


def zone_parts(text: str) -> tuple[int, str]:
    """Return a zone's number, and the letter or word after it, if any."""
    found = _ZONE.fullmatch(text)
    if found is None or not is_zone(text):
        raise ValueError(text)
    return int(found[1]), (found[2] or "").upper()


def fits_utm(points: Floats) -> bool:
    x, y = np.median(points, axis=0)
    return bool(1e5 < x < 9e5 and 0 <= y <= 1e7)


def named_zone(crs: str | None) -> tuple[int, bool] | None:
    """Return the zone of a UTM system and whether it is southern, or None for another system."""
    zone = coordinate_system(crs).utm_zone if crs and is_known(crs) else None
    return (int(zone[:-1]), zone.endswith("S")) if zone else None


def into_one_zone(
    points: Floats, zones: list[tuple[int, str]], crs: str | None
) -> tuple[Floats, str]:
    """Return the points in one system, and that system.

    It is `crs` if that is a UTM zone, and else the commonest of their zones, in WGS 84.
    """
    named = named_zone(crs)
    own = [
        (number, _is_southern(letter, northing, named))
        for (number, letter), northing in zip(zones, points[:, 1].tolist(), strict=True)
    ]
    datum = crs if named else None
    common = named or Counter(own).most_common(1)[0][0]
    target, moved = datum or _system(*common, None), points.copy()
    for zone in set(own) - {common}:
        inside = np.array([each == zone for each in own])
        moved[inside] = convert(points[inside], _system(*zone, datum), target)
    return moved, target


def _is_southern(letter: str, northing: float, named: tuple[int, bool] | None) -> bool:
    """Return whether a point is south of the equator.

    A letter is a band of latitude, but S may also stand for the southern hemisphere.
    """
    if letter and not (letter == "S" and _BAND_S[0] < northing < _BAND_S[1]):
        return letter in ("S", "SOUTH") or letter < "N"
    if named is None:
        phrase = " ({} for 33 north or EPSG:32733 for 33 south)"
        remedy = Remedy("crs", ("EPSG:32633",), is_example=True, phrase=phrase)
        raise InputError(
            Message("Its UTM zones do not tell north from south. Name one of them", remedy, ".")
        )
    return named[1]


def _system(number: int, southern: bool, datum_of: str | None) -> str:
    if datum_of is None:
        return f"EPSG:{(32700 if southern else 32600) + number}"
    from pyproj.crs import ProjectedCRS
    from pyproj.crs.coordinate_operation import UTMConversion

    zone = UTMConversion(str(number), "S" if southern else "N")
    datum = coordinate_system(datum_of).geodetic_crs
    return str(ProjectedCRS(zone, geodetic_crs=datum).to_wkt("WKT1_GDAL"))
