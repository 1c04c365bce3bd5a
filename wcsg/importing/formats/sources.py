"""Opening a file of places or weights. Its content tells its format; its name may be anything."""

import re
from collections.abc import Mapping
from contextlib import suppress
from xml.etree.ElementTree import Element

from wcsg.importing.formats import archive, geopackage, geotiff, ods, shapefile, xls
from wcsg.importing.formats.archive import unpack
from wcsg.importing.formats.bundles import bundle_of
from wcsg.importing.formats.choosing import NO_SHAPES, as_layer, choose_layer
from wcsg.importing.formats.delimited import read_delimited
from wcsg.importing.formats.esri_grid import is_esri_grid, read_esri_grid
from wcsg.importing.formats.gdal import neighbouring_system
from wcsg.importing.formats.geojson import read_geojson
from wcsg.importing.formats.gpx import read_gpx
from wcsg.importing.formats.kml import KML_ROOTS, read_kml, read_kmz
from wcsg.importing.formats.raster import Raster
from wcsg.importing.formats.table import WITHOUT_PLACES, Table
from wcsg.importing.formats.xlsx import read_xlsx
from wcsg.importing.parsing.column_names import is_header
from wcsg.importing.parsing.raw import File, decode, naming, parse_json, parse_xml
from wcsg.model.errors import InputError, show
from wcsg.model.words import listing

Source = Table | Raster

_ZIP = archive.SIGNATURE
_OTHER_ARCHIVES = (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!")
_BINARY = (_ZIP, xls.SIGNATURE, shapefile.SIGNATURE, geopackage.SIGNATURE, *geotiff.SIGNATURES)
_WITH_LAYERS = (_ZIP, xls.SIGNATURE, geopackage.SIGNATURE)
_MAPS = (".shp", ".gpkg", ".geojson", ".gpx", ".tif", ".tiff", ".asc")
_TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_TEXTS = (".json", ".txt")  # in an archive, these are more often a description than the data
_FEATURE_A_LINE = re.compile(r"\{.*\}\s*\n\x1e?\{")  # GeoJSONSeq
_SHAPE_DIMENSIONS = {1: 0, 8: 0, 3: 1, 5: 2}  # by the last digit of a Shapefile's type


def is_binary(file: File) -> bool:
    return file.data.startswith(_BINARY)


def open_source(file: File, purpose: str, layer: str | None = None) -> Source:
    """The named layer or sheet, or else the one that best fits the purpose."""
    with naming(file.name):
        source = _open(file, purpose, layer, may_unpack=True)
    if layer and source.layer is None and not file.data.startswith(_WITH_LAYERS):
        note = f"{file.name} offers no choice of layers, so {show(layer)} was not looked for."
        return source.noting(note)
    return source


def _open(file: File, purpose: str, layer: str | None, may_unpack: bool) -> Source:
    data = file.data
    if data.startswith(_ZIP):
        members = unpack(data)
        if "[Content_Types].xml" in members:
            return read_xlsx(file.name, members, purpose, layer)
        if members.get("mimetype", b"").startswith(ods.MIME_TYPE):
            return ods.read_ods(file.name, members, purpose, layer)
        if not may_unpack:
            raise InputError("It holds an archive within an archive. Unpack it first.")
        return _open_archive(file, members, purpose, layer)
    if data.startswith(xls.SIGNATURE):
        return xls.read_xls(file, purpose, layer)
    if data.startswith(shapefile.SIGNATURE):
        return shapefile.read_shapefile(file)
    if data.startswith(geopackage.SIGNATURE):
        return geopackage.read_geopackage(file, purpose, layer)
    if data.startswith(geotiff.SIGNATURES):
        return geotiff.read_geotiff(file)
    if data.startswith(_OTHER_ARCHIVES):
        raise InputError("This kind of archive is not read. Unpack it, or pack it as a zip.")
    return _open_text(file, purpose, layer)


def _open_archive(
    file: File, members: Mapping[str, bytes], purpose: str, wanted: str | None
) -> Source:
    members = {name: data for name, data in members.items() if not name.startswith("__MACOSX/")}

    def ending_in(*endings: str) -> list[str]:
        return [name for name, data in members.items() if data and name.lower().endswith(endings)]

    if ending_in(".kml") and not ending_in(".shp", ".gpkg"):
        return read_kmz(file.name, members, wanted)
    located = [name for name in ending_in(*_TEXTS) if _names_places(members[name])]
    names = ending_in(*_MAPS) + ending_in(*_TABLES) + located or ending_in(*_TEXTS)
    if not names:
        raise InputError(
            "This archive holds no Shapefile, GeoPackage, KML, table or grid. Export the places "
            "as one of those."
        )
    if len(names) == 1:
        source = _open(bundle_of(names[0], members, file.encoding), purpose, wanted, False)
        texts = listing([show(name) for name in ending_in(*_TEXTS) if name != names[0]], 10)
        return source.noting(f"{file.name}: not used: {texts}.") if texts else source
    name = choose_layer({name: _dimension(name, members[name]) for name in names}, purpose, wanted)
    source = _open(bundle_of(name, members, file.encoding), purpose, None, False)
    return as_layer(source, name, names)


def _names_places(data: bytes) -> bool:
    return _has_header(data[:5000].decode(errors="replace"))


def _has_header(text: str) -> bool:
    return any(is_header(re.split("[,;\t|]", line)) for line in text[:5000].splitlines()[:10])


def _dimension(name: str, data: bytes) -> int | None:
    if name.lower().endswith((".csv", ".tsv", *_TEXTS)):
        return None if _names_places(data) else NO_SHAPES
    is_shapefile = data.startswith(shapefile.SIGNATURE) and len(data) > 32
    return _SHAPE_DIMENSIONS.get(data[32] % 10) if is_shapefile else None


def _open_text(file: File, purpose: str, layer: str | None) -> Source:
    text, guessed = decode(file)
    start = text.lstrip()
    if is_esri_grid(start):
        return read_esri_grid(file.name, start, neighbouring_system(file))
    if start.startswith("<"):
        table = _open_xml(file.name, parse_xml(start), purpose, layer)
    elif _FEATURE_A_LINE.match(start):
        features = [parse_json(line.strip("\x1e")) for line in start.split("\n") if line.strip()]
        table = read_geojson(file.name, {"type": "FeatureCollection", "features": features})
    elif start.startswith("{") or (start.startswith("[") and start[1:].lstrip()[:1] in "[{"):
        table = read_geojson(file.name, parse_json(text))
    else:
        if guessed and not file.encoding and (page := _page_of_the_header(file.data, text)):
            text, guessed = file.data.decode(page), page
        table = read_delimited(file.name, text, has_places=purpose not in WITHOUT_PLACES)
    note = f"{file.name} is not clean UTF-8 and was read as {guessed}. Check its names."
    return table.noting(note) if guessed else table


def _page_of_the_header(data: bytes, text: str) -> str | None:
    """A few words are too few for a detector, but only one page makes known names of them."""
    if not _has_header(text):
        for page in ("gb18030", "big5", "cp932", "cp949", "cp1251", "cp1250", "cp1253", "cp1256"):
            with suppress(UnicodeDecodeError):
                if _has_header(data.decode(page)):
                    return page
    return None


def _open_xml(name: str, root: Element, purpose: str, layer: str | None) -> Table:
    if root.tag in KML_ROOTS:
        return read_kml(name, root, layer)
    if root.tag == "gpx":
        return read_gpx(name, root, purpose, layer)
    raise InputError(
        f"This XML is {show(root.tag)}, not KML or GPX. Export it as GeoPackage, GeoJSON or CSV."
    )
