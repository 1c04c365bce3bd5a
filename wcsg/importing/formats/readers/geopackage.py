"""GeoPackage, through pyogrio.

It is an SQLite database, whose schema can name other files and hold endless queries. So it is
checked in Python's own SQLite, which has no such extensions, before GDAL sees it.
"""

import re
import sqlite3
import time
from contextlib import closing

from wcsg.fields.geography import is_known, system_named
from wcsg.importing.formats.archive import check_unpacked_size
from wcsg.importing.formats.content import Content
from wcsg.importing.formats.layer_choice import NO_SHAPES, as_layer, choose_layer
from wcsg.importing.formats.readers.gdal import check_self_contained, read_layer
from wcsg.importing.formats.table import Table, check_size
from wcsg.importing.parsing.decoding import refusing_damaged
from wcsg.model.errors import InputError, show
from wcsg.model.words import listing

_SIGNATURE = b"SQLite format 3\0"

_STORED = re.compile(r"CREATE\s+(TABLE|(UNIQUE\s+)?INDEX|TRIGGER|VIEW)\b", re.IGNORECASE)
_SEARCH_INDEX = re.compile(
    r"""CREATE VIRTUAL TABLE\s+("[^"]+"|'[^']+'|\[[^]]+\]|\w+)\s+USING\s+(rtree|fts\d)\s*\(""",
    re.IGNORECASE,
)
_DIMENSIONS = {"POINT": 0, "LINE": 1, "POLYGON": 2, "CURVE": 1, "SURFACE": 2}
_SECONDS = 10


def is_own(content: Content) -> bool:
    return content.file.data.startswith(_SIGNATURE)


def read_table(content: Content, purpose: str, wanted: str | None) -> Table:
    file = content.file
    check_self_contained(file.data)
    data = file.data[:18] + b"\1\1" + file.data[20:]  # as if it had no log file beside it
    with refusing_damaged("GeoPackage"), closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(data)
        deadline = time.monotonic() + _SECONDS
        database.set_progress_handler(lambda: time.monotonic() > deadline, 1000)
        tables = _stored_tables(database)
        if "gpkg_contents" not in tables:
            raise InputError("This SQLite database is no GeoPackage. Export it as one.")
        layers, others = _layers(database, tables)
        if not layers:
            raise InputError(
                "It holds no layer of features. If it holds a raster, export that as GeoTIFF."
            )
        dimensions = {title: dimension for title, (dimension, _) in layers.items()}
        layer = choose_layer(dimensions, purpose, wanted)
        _check_size(database, layer)
        crs = _system(database, layers[layer][1])
    table = read_layer(file.name, data, "GPKG", crs, layer=layer)
    if others:
        unread = listing(list(map(show, others)), 10)
        table = table.noting(f"{file.name}: its rasters and views cannot be used: {unread}.")
    return as_layer(table, layer, layers)


def _stored_tables(database: sqlite3.Connection) -> set[str]:
    """Return the tables' names in lower case, and refuse whatever else GDAL might query."""
    tables = set()
    for kind, name, sql in database.execute("SELECT type, name, sql FROM sqlite_master").fetchall():
        own = name.lower().startswith(("gpkg", "rtree"))
        stored = sql is None or _STORED.match(sql)
        if (kind == "view" and own) or not (stored or _SEARCH_INDEX.match(sql)):
            raise InputError(
                f"Its table {show(name)} is virtual, and so might read other files, which is "
                "refused. Export the layer that you need to a new GeoPackage."
            )
        if kind == "table" and stored:
            tables.add(name.lower())
            if own:
                _check_size(database, name)
    return tables


def _layers(
    database: sqlite3.Connection, tables: set[str]
) -> tuple[dict[str, tuple[int | None, int | None]], list[str]]:
    """Return each layer's dimension and the number of its system, and the names of all else."""
    shapes = {}
    if "gpkg_geometry_columns" in tables:
        query = "SELECT table_name, geometry_type_name, srs_id FROM gpkg_geometry_columns"
        for title, kind, system in database.execute(query):
            dimension = next((d for word, d in _DIMENSIONS.items() if word in kind.upper()), None)
            shapes[title.lower()] = dimension, system
    layers, others = {}, []
    for title, kind in database.execute("SELECT table_name, data_type FROM gpkg_contents"):
        if title == "layer_styles":  # QGIS keeps its colours there
            continue
        if title.lower() in tables and kind in ("features", "attributes"):
            layers[title] = shapes.get(title.lower(), (NO_SHAPES, None))
        else:
            others.append(title)
    return layers, others


def _check_size(database: sqlite3.Connection, table: str) -> None:
    def quoted(name: str) -> str:
        return '"' + name.replace('"', '""') + '"'

    columns = database.execute(f"PRAGMA table_xinfo({quoted(table)})").fetchall()
    if any(column[-1] == 2 for column in columns):
        raise InputError(f"Its table {show(table)} computes a column. Export it with the values.")
    (rows,) = database.execute(f"SELECT count(*) FROM {quoted(table)}").fetchone()
    if not table.lower().startswith("rtree"):
        check_size(rows, rows * len(columns), len(columns))
    lengths = ", ".join(f"total(length({quoted(column[1])}))" for column in columns)
    check_unpacked_size(sum(database.execute(f"SELECT {lengths} FROM {quoted(table)}").fetchone()))


def _system(database: sqlite3.Connection, number: int | None) -> str | None:
    query = (
        "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys "
        "WHERE srs_id = ? AND srs_id > 0"
    )
    found = database.execute(query, [number]).fetchone()
    if found is None:
        return None
    code = f"{found[0].upper()}:{found[1]}"
    return system_named(code if is_known(code) else found[2])
