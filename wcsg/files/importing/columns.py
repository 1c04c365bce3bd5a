"""Recognising a table's columns by their usual names."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_LONGITUDE = {"lon", "long", "lng", "longitude", "longitud", "lange", "langengrad", "longdd"}
_LATITUDE = {"lat", "latitude", "latitud", "breite", "breitengrad", "latdd"}

# Each role's names, the surest first. A name may be the whole header or one word of it.
_NAMES: dict[str, list[set[str]]] = {
    "x": [_LONGITUDE, {"x", "easting", "eastings", "xcoord", "xpos", "rechtswert"}, {"east"}],
    "y": [_LATITUDE, {"y", "northing", "northings", "ycoord", "ypos", "hochwert"}, {"north"}],
    "geometry": [{"wkt", "geometry", "geom"}],
    "row": [{"row"}],
    "col": [{"col", "column"}],
    "weight": [{"weight", "weights", "wt", "gewicht", "poids"}, {"priority", "importance"}],
    "cost": [{"cost", "costs", "kosten", "cout"}, {"price"}],
    "required": [{"required", "mandatory"}],
    "forbidden": [{"forbidden", "excluded", "prohibited"}],
}
# Too common as a word of a longer header, such as "assessed value".
_WHOLE_NAMES = {
    "x": {"e"},
    "y": {"n"},
    "weight": {"w", "value", "score", "demand"},
    "required": {"gateway"},
}
_NEGATIONS = {"not", "non", "no"}
_ROW_NUMBERS = {"objectid", "fid", "oid", "gid", "index", "featureid"}


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """ "Station_numBDQA" is station, num, bdqa."""
    bare = unicodedata.normalize("NFKD", header[:200]).encode("ascii", "ignore").decode()
    return tuple(w.lower() for w in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", bare))


def names_degrees(header: str) -> bool:
    return not (_LONGITUDE | _LATITUDE).isdisjoint(words(header))


def candidates(header: Sequence[str], role: str) -> list[int]:
    """The columns that fit the role equally well, and better than any other."""
    ranks = {i: rank for i, name in enumerate(header) if (rank := _rank(name, role))}
    return [i for i, rank in ranks.items() if rank == min(ranks.values())]


def _rank(name: str, role: str) -> tuple[int, int] | None:
    parts = words(name)
    if role in ("required", "forbidden") and not _NEGATIONS.isdisjoint(parts):
        return None
    for level, names in enumerate(_NAMES[role]):
        if "".join(parts) in names:
            return (0, level)
        # A plain word such as "long" or "east" is only trusted in a short header.
        if not names.isdisjoint(parts) and len(parts) <= 4:
            return (1, level)
    return (2, 0) if "".join(parts) in _WHOLE_NAMES.get(role, ()) else None


def recognise(header: Sequence[str]) -> dict[str, int]:
    """The column of each role that has one, but for the id."""
    found = {role: fits for role in _NAMES if (fits := candidates(header, role))}
    roles = {role: fits[0] for role, fits in found.items()}
    if "x" in roles and "y" in roles:
        x, y = header[roles["x"]], header[roles["y"]]
        if roles["x"] == roles["y"]:  # such as "lat/lon", which holds both
            del roles["x"], roles["y"]
        elif names_degrees(x) != names_degrees(y):  # one of two pairs: never mix them
            plain = ["" if names_degrees(name) else name for name in header]
            if candidates(plain, "x") and candidates(plain, "y"):
                roles.update(x=candidates(plain, "x")[0], y=candidates(plain, "y")[0])
    return roles


def locates(roles: dict[str, int]) -> bool:
    """Whether these columns say where a row is."""
    cell = {"row", "col"} <= roles.keys() and roles["row"] != roles["col"]
    return {"x", "y"} <= roles.keys() or cell or "geometry" in roles


def id_rank(name: str) -> int | None:
    """How surely a header names an id: lower is surer."""
    parts = words(name)
    whole = "".join(parts)
    if whole in _ROW_NUMBERS:
        return 4
    if whole in ("id", "site", "siteid", "identifier", "sensorid"):
        return 0
    if "id" in parts or (whole.endswith("id") and not whole.endswith(("grid", "valid", "oid"))):
        return 1
    if not {"num", "number", "no", "nr", "code", "ref"}.isdisjoint(parts):
        return 2
    if not {"name", "nom", "label", "site", "station", "node", "pole", "post"}.isdisjoint(parts):
        return 3
    return None
