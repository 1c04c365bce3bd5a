"""GeoJSON features.

Read here and not by GDAL, which drops a bad geometry in silence and follows links to a system.
"""

import re
from dataclasses import replace
from typing import Any

from wcsg.fields.geography import DEGREES, coordinate_system, is_known, system_named
from wcsg.importing.formats.content import Content, with_encoding_note
from wcsg.importing.formats.table import Table, Unreadable, feature_table
from wcsg.importing.parsing.decoding import parse_json
from wcsg.importing.parsing.json_records import typed_entry
from wcsg.importing.parsing.positions import geojson_shape
from wcsg.model.errors import InputError, show

_FEATURE_PER_LINE = re.compile(r"\{.*\}\s*\n\x1e?\{")  # GeoJSONSeq


def is_own(content: Content) -> bool:
    """Return whether this is JSON. A table, too, may start with a bracket, as in "[m]"."""
    text = content.text
    return text.startswith("{") or (text.startswith("[") and text[1:].lstrip()[:1] in "[{")


def read_table(content: Content, purpose: str, wanted: str | None) -> Table:
    if _FEATURE_PER_LINE.match(content.text):
        lines = (line for line in content.text.split("\n") if line.strip())
        features = [parse_json(line.strip("\x1e")) for line in lines]
        document = {"type": "FeatureCollection", "features": features}
    else:
        document = parse_json(content.decoded[0])  # the whole text, so that errors name its lines
    return with_encoding_note(read_geojson(content.name, document), content.guessed_encoding)


def read_geojson(name: str, document: Any) -> Table:
    if not isinstance(document, dict) or not isinstance(document.get("type"), str):
        raise InputError(
            "This JSON is not GeoJSON: it has no 'type'. An instance, a graph or a saved plan "
            "opens in the sidebar or with 'wcsg solve'; else export the places as GeoJSON or CSV."
        )
    if document["type"] == "FeatureCollection":
        features = typed_entry(document, "features", list, "The collection")
    else:
        features = [document if document["type"] == "Feature" else {"geometry": document}]
    crs = _declared_system(document)
    table = feature_table(name, map(_feature, features), "feature", crs or DEGREES)
    return replace(table, crs_is_implied=crs in (None, DEGREES))


def _declared_system(document: dict[str, Any]) -> str | None:
    """Return the system in the 'crs' member of GeoJSON's first edition, if there is one."""
    match document.get("crs"):
        case {"properties": {"name": str(name)}}:
            projected = is_known(name) and coordinate_system(name).is_projected
            return name if projected else system_named(name)
        case {"properties": {"code": int(code)}}:
            return f"EPSG:{code}"
        case {"properties": {"href": str(link)}}:
            return f"the link {link}"  # which is no known system, so the user is asked
    return None


def _feature(feature: Any) -> tuple[dict[str, Any], Any]:
    if not isinstance(feature, dict):
        return {}, Unreadable(f"{show(feature)} is not an object. Correct it.")
    properties = feature.get("properties")
    properties = properties if isinstance(properties, dict) else {}
    if "id" in feature:
        properties = properties | {"feature id": feature["id"]}
    geometry = feature.get("geometry")
    try:
        return properties, None if geometry is None else geojson_shape(geometry)
    except ValueError:
        return properties, Unreadable(f"its geometry cannot be read: {show(geometry)}. Correct it.")
