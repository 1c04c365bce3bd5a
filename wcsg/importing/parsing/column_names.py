"""Recognising a table's columns by their usual names, in the major languages."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

Rank = tuple[int, int]  # lower is surer
_NEVER = (9, 9)

FROM_DESCRIPTION = " (description)"  # ends the name of a column found inside a placemark's text

_UNACCENTED = str.maketrans({"ß": "ss", "ø": "o", "ł": "l", "æ": "ae", "đ": "d", "\u0131": "i"})
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\dA-Za-z_]+")
_UNSPACED = "\u1100"  # Korean, Chinese and Japanese start here, and need no space between words


@lru_cache(maxsize=4096)
def words(header: str) -> tuple[str, ...]:
    """Split a header into bare words: "Station_numBDQA" gives station, num and bdqa."""
    apart = unicodedata.normalize("NFKD", header[:200].translate(_UNACCENTED))
    bare = "".join(letter for letter in apart if not unicodedata.combining(letter))
    return tuple(word.lower() for word in _WORD.findall(bare))


def _names(listed: str) -> frozenset[str]:
    return frozenset("".join(words(name)) for name in listed.split())


_LONGITUDE = _names(
    "lon long lng longitude longitud longitudine längengrad laengengrad longdd lengtegraad "
    "xlon xlong xlongitude "
    "lengdegrad længdegrad pituusaste boylam bujur kinh-độ długość-geograficzna zeměpisná-délka "
    "geographische-länge geografische-länge γεωγραφικό-μήκος долгота довгота 经度 經度 経度 东经 "
    "東經 東経 西经 西経 경도 خط-الطول طول-جغرافیایی देशांतर ลองจิจูด"
)
_LATITUDE = _names(
    "lat latitude latitud latitudine breitengrad latdd breedtegraad breddegrad leveysaste enlem "
    "ylat ylatitude "
    "lintang vĩ-độ szerokość-geograficzna zeměpisná-šířka geographische-breite geografische-breite "
    "γεωγραφικό-πλάτος широта 纬度 緯度 北纬 北緯 南纬 南緯 위도 خط-العرض عرض-جغرافیایی अक्षांश ละติจูด"
)
# The same words mean a thing's length and width, so any other pair of coordinates outranks them.
_LENGTH = _names("länge laenge lengte długość délka hosszúság μήκος")
_WIDTH = _names("breite breedte szerokość šířka szélesség πλάτος")
_LENGTH_UNITS = _names("m cm mm km ft meter")

# Each role's names, the surest first. A name may be the whole header or one word of it.
_NAMES = {
    "x": [
        _LONGITUDE,
        _names("x easting eastings xcoord xcoordinate xpos xloc coordx utmx rechtswert ostwert"),
        _names("east"),
    ],
    "y": [
        _LATITUDE,
        _names("y northing northings ycoord ycoordinate ypos yloc coordy utmy hochwert nordwert"),
        _names("north"),
    ],
    "geometry": [_names("wkt geometry geom")],
    "row": [_names("row")],
    "col": [_names("col column")],
    "weight": [
        _names("weight weights wt gewicht poids gewichtung 权重 權重 重み 가중치"),
        _names("priority importance priorität priorité prioridad prioridade priorità приоритет"),
    ],
    "cost": [
        _names("cost costs kosten coût coste costo custo koszt стоимость 成本 费用 費用 비용"),
        _names("price preis prix precio preço prezzo prijs cena цена 价格 価格 가격"),
    ],
    "height": [_names("height höhe hoehe hauteur altura altezza hoogte korkeus высота 高度 高さ")],
    "levels": [_names("levels floors storeys stories geschosse stockwerke étages pisos этажность")],
    "loss": [_names("loss attenuation dämpfung")],
    "source": [_names("from source src sender tx transmitter von")],
    "target": [_names("to target dst dest destination receiver rx nach")],
    "quality": [_names("quality pdr prr delivery"), _names("lqi rssi snr")],
}
# Too common as a word of a longer header, such as "assessed value".
_WHOLE_NAMES = {
    "x": _names("e ost est este leste oost utme"),
    "y": _names("n nord norte noord utmn"),
    "height": _names("mast"),
    "devices": _names("device devices allowed-devices device-type"),
    "weight": _names("w value score demand peso waga вес"),
    "geometry": _names(
        "location position point coordinates coords coordinate shape geoshape geopoint geopoint2d "
        "geolocation gps latlon latlong latlng lonlat longlat lnglat xy utm koordinaten standort "
        "coordonnées coordenadas ubicación coordinaten координаты 坐标 经纬度 座標 좌표"
    ),
}
# These bind the plan, so the header must say nothing else: "Permit required" forces no site.
RULES = {
    "required": _names(
        "required mandatory gateway pflicht erforderlich obligatoire obligatorio obrigatório "
        "obbligatorio verplicht обязательный 必选 必須"
    ),
    "forbidden": _names(
        "forbidden excluded prohibited verboten ausgeschlossen interdit exclu prohibido excluido "
        "proibido vietato verboden запрещено 禁止"
    ),
    "uplink": _names("uplink backhaul"),
}
_FILLERS = _names("is site sites sensor node location flag y n yes no 0 1 true false description")
_FILLERS_OF = {
    "required": _names("must be"),
    "forbidden": _names("zone area"),
    "uplink": _names("has"),
}
# With one of these, a header speaks about its role, and does not hold it.
_ABOUT = _names(
    "error err accuracy uncertainty precision std stdev delta centre center code type category"
)
_ABOUT_OF = {
    **dict.fromkeys("xy", _ABOUT - _names("centre center")),
    "height": _ABOUT | _names("min sea asl amsl msl ellipsoid geoid terrain source"),
    "levels": _ABOUT | _names("min roof underground"),
    **dict.fromkeys(("source", "target"), _ABOUT | _names("x y lat lon power rssi count packets")),
}
_ROW_NUMBERS = _names("objectid fid oid gid index featureid")


def _holds(header: str, names: frozenset[str]) -> bool:
    """Return whether one of the names is the whole header, or a word of it."""
    parts = words(header)
    whole = "".join(parts)
    if whole in names or not names.isdisjoint(parts):
        return True
    return not whole.isascii() and any(n in whole for n in names if n[0] >= _UNSPACED)


def names_degrees(header: str) -> bool:
    """Return whether a header names a longitude or a latitude."""
    return _holds(header, _LONGITUDE | _LATITUDE | _LENGTH | _WIDTH)


def rank(name: str, role: str) -> Rank | None:
    """Return how surely a header names this role, or None if it does not."""
    parts = words(name)
    whole = "".join(parts)
    if role in RULES:
        said = [part for part in words(name.partition("(")[0]) if part not in _FILLERS]
        said = [part for part in said if part not in _FILLERS_OF[role]]
        clear = "".join(said) in RULES[role] or (said and RULES[role].issuperset(said))
        return (int(said == ["gateway"]), len(parts)) if clear and parts[0] != "no" else None
    if not _ABOUT_OF.get(role, _ABOUT).isdisjoint(parts):
        return None
    for level, names in enumerate(_NAMES.get(role, ())):
        if whole in names:
            return (0, level)
        # A plain word such as "long" or "east" is only trusted in a short header.
        if len(parts) <= 4 and _holds(name, names):
            return (1, level)
    if role in ("x", "y") and len(parts) <= 4 and _holds(name, _LENGTH if role == "x" else _WIDTH):
        return (3, 0) if _LENGTH_UNITS.isdisjoint(parts) else None
    return (2, 0) if whole in _WHOLE_NAMES.get(role, ()) else None


def candidates(header: Sequence[str], role: str) -> list[int]:
    """Return the columns that may have this role, the surest first."""
    ranks = {i: found for i, name in enumerate(header) if (found := rank(name, role))}
    return sorted(ranks, key=ranks.__getitem__)


def coordinate_pairs(header: Sequence[str]) -> list[tuple[int, int]]:
    """Return the pairs of columns that may be x and y, the surest first."""

    def doubt(pair: tuple[int, int]) -> tuple[object, ...]:
        x, y = (header[column] for column in pair)
        unlike = len(set(words(x)) ^ set(words(y))), x.isupper() != y.isupper()
        return names_degrees(x) != names_degrees(y), rank(x, "x"), rank(y, "y"), unlike

    across, up = (candidates(header, role)[:8] for role in "xy")

    def is_more(column: int, axis: str, other: str) -> bool:
        """Return whether a name fits `axis` better: "X_LAT" is y, and "lat/lon" is neither."""
        return (rank(header[column], axis) or _NEVER) < (rank(header[column], other) or _NEVER)

    pairs = [(x, y) for x in across for y in up if is_more(x, "x", "y") and is_more(y, "y", "x")]
    return sorted(pairs, key=doubt)


def recognise(header: Sequence[str]) -> dict[str, int]:
    """Return the column of each role that has one, except for the id."""
    others = (role for role in (*_NAMES, *RULES, "devices") if role not in ("x", "y"))
    roles = {role: fits[0] for role in others if (fits := candidates(header, role))}
    if pairs := coordinate_pairs(header):
        roles["x"], roles["y"] = pairs[0]
    return roles


def locates(roles: dict[str, int]) -> bool:
    """Return whether these columns say where a row is."""
    cell = {"row", "col"} <= roles.keys() and roles["row"] != roles["col"]
    return {"x", "y"} <= roles.keys() or cell or "geometry" in roles


def is_header(row: Sequence[str]) -> bool:
    """Return whether a row's names say where the rows below are.

    "Location" alone does not count, since it may be in any title.
    """
    if any(re.fullmatch(r"[+-]?\d+\.\d{3,}", cell) for cell in row[:200]):
        return False  # a row of values, whose N and E are sides
    roles = recognise(row[:200])
    if "geometry" in roles and rank(row[roles["geometry"]], "geometry") == (2, 0):
        del roles["geometry"]
    return locates(roles)


def id_rank(name: str) -> int | None:
    """Return how surely a header names an id, where lower is surer, or None if it does not."""
    parts = words(name)
    whole = "".join(parts)
    if name.endswith(FROM_DESCRIPTION):
        return None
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
